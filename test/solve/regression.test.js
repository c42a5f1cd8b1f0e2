// The logistic and quantile losses, standardised columns, and paths.
import { describe, expect, test } from 'vitest';
import * as library from '../../src/index.js';
import { draw, operatorOf, solveDraw } from '../support/draws.js';
import { image, judge, upperBound } from '../support/objective.js';
import { seeded } from '../support/random.js';
import { maxAbs, range, sum, transpose } from '../support/reference.js';

const { solve, solveMany, solvePath } = library;
const sigmoid = (z) => 1 / (1 + Math.exp(-z));
const apart = (x, y) => maxAbs(Array.from(x, (value, j) => value - y[j])) / (maxAbs(Array.from(y)) || 1);

/** Columns of very different sizes, half of whose entries are zero. */
function table(seed, rows = 60, cols = 6) {
  const random = seeded(seed);
  const plain = range(rows).map(() =>
    range(cols).map(() => (random.uniform() < 0.5 ? 0 : 1 + random.normal())),
  );
  const signal = plain.map((row) => 1.5 * row[0] - row[1] + 0.5 * row[2]);
  return {
    A: plain.map((row) => row.map((value, j) => value * 10 ** (j - 2))),
    b: signal.map((z) => 3 + z + 0.5 * random.normal()),
    labels: signal.map((z) => Number(random.uniform() < sigmoid(z))),
    rowWeights: range(rows).map((i) => (i % 10 === 9 ? 0 : 0.5 + random.uniform())),
  };
}

function deviations(A, weights = A.map(() => 1)) {
  const mean = (values) => sum(values.map((value, i) => weights[i] * value)) / sum(weights);
  return transpose(A).map((column) => Math.sqrt(mean(column.map((value) => (value - mean(column)) ** 2))));
}

describe.each(['logistic', 'quantile'])('the %s loss', (loss) => {
  test('reaches the least objective that any method finds, with every penalty and constraint', () => {
    const complaints = range(Number(process.env.DRAWS ?? 30)).flatMap((seed) => {
      const problem = draw(seed, { loss, size: 6, rows: 50, ...(seed < 30 && { family: 'gaussian' }) });
      const results = [{}, { method: 'interior-point' }, { method: 'admm', maxIterations: 300 }].map(
        (extra) => solveDraw(library, problem, extra),
      );
      const [bound] = results.map((each) => upperBound(problem, each)).sort((p, q) => p.value - q.value);
      return results.slice(0, 2).flatMap((result) => {
        const { fault } = judge(problem, result, bound);
        const isFine = result.converged || result.warnings[0]?.code === 'separated';
        return isFine && !fault
          ? []
          : `${seed} ${problem.description} ${result.method}: ${result.status} ${fault}`;
      });
    });
    expect(complaints).toEqual([]);
  });

  test('is cross-validated by its own deviance, with the scales learnt inside each fold', () => {
    const { A, b: values, labels } = table(1);
    const b = loss === 'logistic' ? labels : values;
    const options = {
      loss,
      penalty: 'l1',
      intercept: true,
      standardise: true,
      ...(loss === 'quantile' && { quantile: 0.8 }),
    };
    const folds = A.map((_, i) => i % 3);
    const { curve, rule } = solve(A, b, { ...options, lambda: 'cv', folds, lambdaRange: [1, 4] });
    const { lambda, score } = curve[1];
    const deviance = (z, y) =>
      2 * (loss === 'logistic' ? Math.log1p(Math.exp(z)) - y * z : (y - z) * (y > z ? 0.8 : -0.2));
    const scores = range(3).flatMap((fold) => {
      const [held, kept] = [true, false].map(
        (side) => (all) => all.filter((_, i) => (folds[i] === fold) === side),
      );
      const { x, intercept } = solve(kept(A), kept(b), { ...options, lambda: (2 / 3) * lambda });
      return image(held(A), x).map((z, i) => deviance(z + intercept, held(b)[i]));
    });
    expect(rule).toBe('cv');
    expect(score).toBeCloseTo(sum(scores) / b.length, 4);
  });
});

describe('known answers', () => {
  test('many more columns than rows fit any quantile exactly', () => {
    const random = seeded(1);
    const A = random.matrix(20, 1000).map((row) => row.map((value) => Math.exp(6 + value)));
    const b = A.map(() => random.normal());
    const { x, intercept, converged } = solve(A, b, { loss: 'quantile', quantile: 0.3, intercept: true });
    expect(converged).toBe(true);
    expect(
      apart(
        image(A, x).map((z) => z + intercept),
        b,
      ),
    ).toBeLessThan(1e-10);
  });

  test('a logistic fit of two groups gives their log odds', () => {
    const A = [0, 0, 0, 0, 1, 1, 1, 1, 1].map((value) => [value]);
    const { x, intercept, warnings } = solve(A, [1, 0, 0, 0, 1, 1, 1, 0, 0], {
      loss: 'logistic',
      intercept: true,
    });
    expect(intercept).toBeCloseTo(Math.log(1 / 3), 7);
    expect(x[0]).toBeCloseTo(Math.log(4.5), 7);
    expect(warnings).toEqual([]);
  });

  test('the quantile of a constant is an order statistic', () => {
    const b = [5, 1, 9, 3, 7, 2, 8];
    expect(
      solve(
        b.map(() => [1]),
        b,
        { loss: 'quantile', quantile: 0.8 },
      ).x[0],
    ).toBeCloseTo(8, 8);
  });

  test.each([
    [{ loss: 'logistic' }, [0, 2, 1], /b\[1\] must be 0 or 1/],
    [{ loss: 'logistic', lambda: 'gcv' }, [0, 1, 1], /use 'cv'/],
    [{ loss: 'logistic', noise: 1 }, [0, 1, 1], /noise level does not apply/],
    [{ loss: 'quantile', quantile: 1 }, [0, 1, 1], /quantile must be above 0 and below 1/],
    [{ quantile: 0.5 }, [0, 1, 1], /quantile does not apply/],
    [{ standardise: 1 }, [0, 1, 1], /standardise/],
  ])('%j is refused', (options, b, message) => {
    expect(() => solve([[1], [2], [4]], b, options)).toThrow(message);
  });
});

describe('labels that are separated', () => {
  const { A, labels } = table(2);
  const options = { loss: 'logistic', intercept: true };
  const giveaway = A.map((row, i) => [...row, Number(i < 20 && labels[i] === 1)]);
  const bySign = A.map((row) => Number(row[0] > 0.01));

  test.each([
    ['all of them', A, bySign, {}],
    ['by a first-order method', A, bySign, { method: 'fista' }],
    [
      'by more columns than rows',
      seeded(1)
        .matrix(60, 3000)
        .map((row) => row.map((value) => Math.exp(6 + value))),
      labels,
      {},
    ],
    ['some of them', giveaway, labels, {}],
    [
      'by a column without penalty',
      giveaway,
      labels,
      { penalty: 'l1', lambda: 1, weights: [1, 1, 1, 1, 1, 1, 0] },
    ],
    ['as one class', A, labels.map(() => 1), { penalty: 'l2', lambda: 1 }],
  ])('get a warning: %s', (_, matrix, b, extra) => {
    const { converged, warnings, iterations, x } = solve(matrix, b, { ...options, ...extra });
    expect(warnings.map(({ code }) => code)).toEqual(['separated']);
    expect(converged).toBe(false);
    expect(iterations).toBeLessThan(2000);
    expect(x.every(Number.isFinite)).toBe(true);
  });

  test.each([{ lambda: 1e-4 }, { lower: -500, upper: 500 }, { l2Radius: 300 }])(
    'have a minimum under %j',
    (extra) => {
      expect(solve(A, bySign, { ...options, ...extra })).toMatchObject({ converged: true, warnings: [] });
    },
  );

  test('are not those that are merely sure', () => {
    const far = A.map((row, i) => (i === 0 ? row.with(0, labels[0] ? 1 : -1) : row));
    expect(solve(far, labels, options)).toMatchObject({ converged: true, warnings: [] });
  });
});

describe('standardise', () => {
  const { A, b, labels, rowWeights } = table(3);
  const cases = [
    { penalty: 'l1', intercept: true },
    { penalty: 'l2', rowWeights },
    { penalty: 'elastic-net', intercept: true, rowWeights, nonnegative: true },
    { penalty: 'group', groups: 2, intercept: true, loss: 'logistic' },
    { penalty: 'tv', loss: 'quantile' },
  ];
  test.each(['dense', 'sparse', 'matrix-free'])('solves for %s columns of unit variance', (kind) => {
    for (const options of cases) {
      const scales = deviations(A, options.rowWeights);
      const data = options.loss === 'logistic' ? labels : b;
      const even = solve(
        A.map((row) => row.map((value, j) => value / scales[j])),
        data,
        { ...options, lambda: 2 },
      );
      const own = solve(operatorOf(library, { A, kind }), data, { ...options, lambda: 2, standardise: true });
      expect(
        apart(
          own.x.map((value, j) => value * scales[j]),
          even.x,
        ),
      ).toBeLessThan(1e-5);
      expect(own.intercept ?? 0).toBeCloseTo(even.intercept ?? 0, 5);
      expect(own.objective).toBeCloseTo(even.objective, 6);
    }
  });

  test.each([
    { lower: -0.3, upper: range(6).map((j) => 0.7 + j) },
    { simplex: 3 },
    { l1Radius: 20 },
    { equalities: { A: [[1, 2, 0, 0, 0, 0]], b: [50] } },
  ])('keeps the units of %j', (limits) => {
    const options = { ...limits, penalty: 'l1', lambda: 2, intercept: true };
    const own = solve(A, b, { ...options, standardise: true });
    expect(apart(own.x, solve(A, b, { ...options, weights: deviations(A) }).x)).toBeLessThan(1e-6);
    expect(Math.min(...own.x)).toBeGreaterThanOrEqual(limits.lower ?? -Infinity);
  });

  test('gives a constant column no coefficient, and starts, steps and blocks the units of x', () => {
    const wider = A.map((row) => [...row, 0.1]);
    const options = { penalty: 'l1', lambda: 2, intercept: true, standardise: true };
    const { x } = solve(wider, b, options);
    expect(x[6]).toBe(0);
    let last;
    solve(wider, b, { ...options, method: 'fista', onIteration: (step) => (last = step.x) });
    expect(apart(last, x)).toBeLessThan(1e-5);
    expect(
      apart(solve(wider, b, { ...options, method: 'fista', x0: x, maxIterations: 0 }).x, x),
    ).toBeLessThan(1e-12);
    expect(apart(solveMany(wider, Array(9).fill(b), options).at(8).x, x)).toBeLessThan(1e-8);
  });
});

describe('solvePath', () => {
  const { A, b, labels, rowWeights } = table(4);
  test.each([
    [{ penalty: 'elastic-net' }, true],
    [{ loss: 'logistic', weights: [0, 1, 2, 1, 1, 1] }, true],
    [{ penalty: 'group', groups: 3, nonnegative: true, loss: 'huber', huberThreshold: 1 }, true],
    [{ penalty: 'l2' }, false],
    [{ penalty: 'tv', upper: 1 }, false],
    [{ loss: 'quantile', quantile: 0.3 }, false],
  ])('has the answers of solve for %j', (own, startsAtThreshold) => {
    const options = { penalty: 'l1', intercept: true, rowWeights, standardise: true, ...own };
    const data = own.loss === 'logistic' ? labels : b;
    const path = solvePath(A, data, { ...options, count: 5 });
    expect(path.converged).toBe(true);
    for (const point of path) {
      const alone = solve(A, data, { ...options, lambda: point.lambda });
      expect(point.objective / alone.objective).toBeCloseTo(1, 6);
      expect(point.intercept).toBeCloseTo(alone.intercept, 3);
    }
    expect(path.at(-1).residualNorm).not.toBeCloseTo(path.at(0).residualNorm, 1);
    if (!startsAtThreshold) return;
    const sizeAt = ({ x }) =>
      maxAbs(Array.from(x, (value, j) => value * 10 ** (j - 2) * (own.weights?.[j] ?? 1)));
    expect(sizeAt(path.at(0))).toBeLessThan(1e-7);
    expect(sizeAt(solve(A, data, { ...options, lambda: 0.999 * path.lambdas[0] }))).toBeGreaterThan(1e-5);
  });

  test('needs a penalty, and takes no single lambda', () => {
    expect(() => solvePath(A, b, { penalty: 'none' })).toThrow(/needs a penalty/);
    expect(() => solvePath(A, b, { lambda: 1 })).toThrow(/lambda/);
  });
});
