import { expect, test } from 'vitest';
import { diagonal, identity, solve, uncertainty } from '../../src/index.js';
import { criticalValue } from '../../src/linalg/student.js';
import { image } from '../support/objective.js';
import { seeded } from '../support/random.js';
import { range, sum } from '../support/reference.js';

const random = seeded(5);
const A = random.matrix(40, 4).map((row) => row.map((value, j) => 2 + value * (j + 1)));
const b = image(A, [2, 1, 3, 1]).map((z) => 7 + z + random.normal());
const rowWeights = range(40).map((i) => (i === 3 ? 0 : 0.5 + random.uniform()));
const near = (values, digits) => Array.from(values, (value) => expect.closeTo(value, digits));

test.each([
  [0.95, 1, Math.tan(0.475 * Math.PI)],
  [0.5, 2, Math.sqrt(2 / 3)],
  [0.95, 10, 2.228138852],
  [0.99, 30, 2.749995654],
  [0.95, Infinity, 1.959963985],
])('the critical value at %s for %s degrees of freedom', (level, freedom, value) => {
  expect(criticalValue(level, freedom)).toBeCloseTo(value, 7);
});

test('a straight line has the errors of the textbook', () => {
  const result = uncertainty([[0], [1], [2], [3]], [0, 2, 1, 3], { intercept: true, level: 0.5 });
  const variance = 1.8 / 2;
  expect(result).toMatchObject({ uncertaintyMethod: 'exact', level: 0.5, warnings: [] });
  expect(result.noiseStd).toBeCloseTo(Math.sqrt(variance), 12);
  expect(result.standardErrors[0]).toBeCloseTo(Math.sqrt(variance / 5), 12);
  expect(result.interceptUncertainty.standardError).toBeCloseTo(Math.sqrt(variance * 0.7), 12);
  expect(result.interval.upper[0]).toBeCloseTo(0.8 + Math.sqrt((2 / 3) * (variance / 5)), 10);
  expect(result.resolution[0]).toBeCloseTo(1, 12);
});

test.each([
  {},
  { standardise: true },
  {
    regulariser: [
      [1, -1, 0, 0],
      [0, 1, -1, 0],
    ],
  },
])('Tikhonov with %j has the errors and the resolution that its answers to unit data show', (own) => {
  const options = { ...own, lambda: 30, intercept: true, rowWeights };
  const result = uncertainty(A, b, { ...options, noiseStd: 2 });
  const answers = rowWeights.map((weight, i) =>
    solve(
      A,
      b.map((_, k) => (k === i && weight ? 2 / Math.sqrt(weight) : 0)),
      options,
    ),
  );
  const spread = (pick) => Math.sqrt(sum(answers.map((each) => pick(each) ** 2)));
  expect([...result.standardErrors]).toEqual(
    near(
      range(4).map((j) => spread(({ x }) => x[j])),
      10,
    ),
  );
  expect(result.interceptUncertainty.standardError).toBeCloseTo(
    spread(({ intercept }) => intercept),
    10,
  );
  expect([...result.resolution]).toEqual(
    near(
      range(4).map(
        (j) =>
          solve(
            A,
            A.map((row) => row[j]),
            options,
          ).x[j],
      ),
      10,
    ),
  );
});

test('columns that cannot be told apart share their resolution', () => {
  const { resolution } = uncertainty(
    A.map((row) => [...row, row[0]]),
    b,
  );
  expect([...resolution]).toEqual(near([0.5, 1, 1, 1, 0.5], 10));
});

test('a large operator is probed', () => {
  const gains = range(3000).map((j) => 1 + (j % 3));
  const result = uncertainty(diagonal(gains), gains, { lambda: 2, noiseStd: 0.1, samples: 8 });
  expect(result.uncertaintyMethod).toBe('probing');
  expect([...result.standardErrors.slice(0, 3)]).toEqual(near([0.1 / 3, 0.2 / 6, 0.3 / 11], 6));
  expect([...result.resolution.slice(0, 3)]).toEqual(near([1 / 3, 4 / 6, 9 / 11], 6));
});

test('log odds have the errors of a two-by-two table', () => {
  const groups = [0, 0, 0, 0, 1, 1, 1, 1, 1].map((value) => [value]);
  const result = uncertainty(groups, [1, 0, 0, 0, 1, 1, 1, 0, 0], { loss: 'logistic', intercept: true });
  expect(result.uncertaintyMethod).toBe('asymptotic');
  expect(result.standardErrors[0]).toBeCloseTo(Math.sqrt(1 + 1 / 3 + 1 / 3 + 1 / 2), 6);
});

test('the bootstrap repeats with its seed, and under an idle constraint gives the exact errors', () => {
  const options = { intercept: true, rowWeights };
  const exact = uncertainty(A, b, options);
  const drawn = (seed) => uncertainty(A, b, { ...options, nonnegative: true, samples: 1000, seed });
  const [first, again, other] = [1, 1, 2].map(drawn);
  expect(first.uncertaintyMethod).toBe('bootstrap');
  expect(again).toEqual(first);
  expect(other.standardErrors).not.toEqual(first.standardErrors);
  for (const j of range(4))
    expect(Math.abs(first.standardErrors[j] / exact.standardErrors[j] - 1)).toBeLessThan(0.12);
});

test('counts vary as their roots, and intervals keep within the bounds', () => {
  const { standardErrors, interval } = uncertainty(identity(2), [400, 1], {
    loss: 'poisson',
    nonnegative: true,
    samples: 100,
  });
  expect(Math.abs(standardErrors[0] - 20)).toBeLessThan(4);
  expect(interval.lower[1]).toBe(0);
  const faint = uncertainty(identity(1), [400], { loss: 'poisson', background: 300, samples: 100 });
  expect(Math.abs(faint.standardErrors[0] - 20)).toBeLessThan(4);
});

test.each([
  { penalty: 'l1' },
  { penalty: 'l1', lambda: 'cv', folds: 4 },
  { noiseStd: 1, nonnegative: true },
  { nonzeros: 2 },
  { loss: 'quantile' },
])('the solution for %j is that of solve', (own) => {
  const options = { ...own, intercept: true };
  const result = uncertainty(A, b, { ...options, samples: 10 });
  expect(result).toMatchObject(solve(A, b, options));
  expect(Math.max(...result.standardErrors)).toBeGreaterThan(0);
});

test('a fit without a residual cannot know its noise', () => {
  const { standardErrors, warnings } = uncertainty(
    [
      [1, 0],
      [1, 1],
    ],
    [1, 2],
  );
  expect([...standardErrors]).toEqual([Infinity, Infinity]);
  expect(warnings.map(({ code }) => code)).toEqual(['noise-unknown']);
});

test.each([{ level: 95 }, { samples: 1 }, { seed: -1 }, { levle: 0.9 }])('%j is refused', (options) => {
  expect(() => uncertainty(A, b, options)).toThrow(Object.keys(options)[0]);
});
