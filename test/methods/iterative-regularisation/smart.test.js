import { describe, expect, test } from 'vitest';
import { divergence, fourViews, largestRise } from '../../support/iterative.js';
import { maxAbs, minus, scaled, sum, times, transposeTimes } from '../../support/reference.js';
import * as library from './library.js';

const { smart, nnls, leastSquares, convolution } = library;
const FORMS = ['plain', 'averaged', 'extrapolated'];
const SETS = { orthant: {}, box: { lower: 0, upper: 1 } };
const { A: rows, image, b, x0 } = fourViews();
const A = library.dense(rows);
const flipped = (x) => x.map((t) => 1 - t);
const distanceIn = (set, x) => divergence(x, x0) + (set === 'box' ? divergence(flipped(x), flipped(x0)) : 0);

test.each([
  ['orthant', 'plain', [0.21945989, 0.64474267, 0.63567137], 0.1421145, 0.0553046],
  ['orthant', 'averaged', [0.22001246, 0.65232929, 0.62771896], 0.0989476, 0.0551968],
  ['orthant', 'extrapolated', [0.22044161, 0.65205419, 0.62750267], 0.0700932, 0.0548253],
  ['box', 'plain', [0.21543713, 0.59079607, 0.71774231], 0.7643957, 0.0896898],
  ['box', 'averaged', [0.21665096, 0.60191346, 0.70008836], 0.4175376, 0.0767293],
  ['box', 'extrapolated', [0.21633491, 0.60229457, 0.70266085], 0.2152566, 0.0750624],
])(
  'on the %s with the variant %s, the iterates are the known ones',
  (set, variant, fourth, tenth, hundredth) => {
    const options = { ...SETS[set], variant };
    const small = smart(
      [
        [0.5, 0.25, 1],
        [0.5, 0.75, 0],
      ],
      [0.9, 0.6],
      { ...options, x0: [0.2, 0.5, 0.8], stopAfter: 4 },
    );
    expect(small.x).toBeNear(fourth, 1e-7);
    const { history, x, objective } = smart(A, b, { ...options, x0, stopAfter: 100, history: true });
    expect([history[9].objective, objective]).toBeNear([tenth, hundredth], 1e-6, 1);
    expect(objective).toBeNear(divergence(times(rows, x), b), 1e-10);
  },
);

test.each([
  ['orthant', 0.0548237, 99.37, 0.145],
  ['box', 0.07474821, 168.22, 0.113],
])('on the %s the minimum is %d, and Theorem 2 holds', (set, least, distance, ratio) => {
  expect(smart(A, b, { ...SETS[set], x0, variant: 'extrapolated', stopAfter: 6000 }).objective).toBeNear(
    least,
    1e-6,
    1,
  );
  const values = smart(A, b, { ...SETS[set], x0, stopAfter: 3000, history: true }).history.map(
    (entry) => entry.objective,
  );
  expect(largestRise(values)).toBeLessThan(1e-15);
  expect(Math.max(...values.map((value, k) => ((k + 1) * (value - least)) / distance))).toBeNear(ratio, 0.01);
});

test.each([
  ['orthant', 49.417211, 0.078, Math.log],
  ['box', 85.440146, 0.068, (t) => Math.log(t / (1 - t))],
])(
  'on the %s consistent data lead to the nearest solution, except by extrapolation',
  (set, distance, miss, toDual) => {
    const data = times(
      rows,
      image.map((t) => 0.1 + 0.8 * t),
    );
    const [plain, averaged, extrapolated] = FORMS.map(
      (variant) => smart(A, data, { ...SETS[set], x0, variant, stopAfter: 5000 }).x,
    );
    expect(distanceIn(set, plain)).toBeNear(distance, 1e-5 / distance);
    // The nearest solution is the one whose dual vector moved within the range of Aᵀ.
    const moved = plain.map((t) => toDual(t) - toDual(0.5));
    expect(leastSquares(library.transpose(A), moved).residualNorm).toBeLessThan(1e-8);
    expect(times(rows, plain)).toBeNear(data, 1e-12);
    expect(maxAbs(minus(averaged, plain))).toBeLessThan(1e-6);
    expect(maxAbs(minus(extrapolated, plain))).toBeNear(miss, 0.02);
  },
);

describe('zeros in the data', () => {
  test.each([
    ['plain', 2.45e-2],
    ['averaged', 1.2e-4],
    ['extrapolated', 5.6e-5],
  ])('fix unknowns, and the variant %s recovers a binary image to %d', (variant, error) => {
    const { x } = smart(A, times(rows, image), { upper: 1, variant, stopAfter: 1000 });
    expect(x.filter((t) => t > 0).length).toBeLessThanOrEqual(86);
    expect(maxAbs(minus(x, image))).toBeNear(error, 0.05);
  });

  test('can leave an empty row, which adds its datum, while an empty column keeps its start', () => {
    const result = smart(
      [
        [1, 0, 0],
        [1, 0, 0],
        [0, 2, 0],
      ],
      [0, 3, 4],
      { x0: [1, 1, 7] },
    );
    expect(result).toMatchObject({ status: 'converged', objective: 3 });
    expect(result.x).toBeNear([0, 2, 7], 1e-14);
  });

  test('are infeasible above a positive lower bound', () => {
    expect(
      smart(
        [
          [1, 0],
          [0, 1],
        ],
        [0, 1],
        { lower: 0.5, upper: 2 },
      ),
    ).toMatchObject({ status: 'infeasible', objective: Infinity });
  });

  test('work through an operator that rounds', () => {
    const blur = convolution({ kernel: new Array(41).fill(1), shape: 200, boundary: 'periodic' });
    const truth = Array.from({ length: 200 }, (_, j) => (j === 90 ? 2 : 0));
    expect(smart(blur, blur.apply(truth).map(Math.round)).x).toBeNear(truth, 1e-7);
  });
});

test('columns need not sum to one, and a step of 1.9 still converges', () => {
  const heavy = rows.map((row) => row.map((entry, j) => entry * (1 + (j % 7))));
  const { history } = smart(heavy, b, { stopAfter: 200, history: true });
  expect(largestRise(history.map((entry) => entry.objective))).toBeLessThan(0);
  expect(smart(A, b, { relaxation: 1.9, stopAfter: 3000 }).objective).toBeNear(0.0548237, 1e-3);
  const wild = smart(A, b, { smoothness: 0.2, maxIterations: 500 });
  expect([wild.converged, wild.x.every(Number.isFinite)]).toEqual([false, true]);
});

test.each(['plain', 'averaged'])(
  'on the simplex the variant %s meets the optimality conditions',
  (variant) => {
    const { x } = smart(A, b, { simplex: 60, variant, stopAfter: 3000 });
    const slopes = transposeTimes(
      rows,
      times(rows, x).map((z, i) => Math.log(z / b[i])),
    );
    expect(sum(x)).toBeNear(60, 1e-12);
    expect(sum(x.map((t, j) => t * slopes[j])) / 60 - Math.min(...slopes)).toBeLessThan(1e-3);
  },
);

test('the Euclidean mirror gives projected Landweber, for plain and for chi-squared misfits', () => {
  const options = { penalty: 'l2', nonnegative: true, variant: 'averaged', stopAfter: 3000 };
  expect(smart(A, b, options).objective).toBeNear(nnls(A, b).objective, 1e-3);
  const whitened = rows.map((row, i) => scaled(row, b[i] ** -0.5));
  expect(smart(A, b, { ...options, rowWeights: b.map((t) => 1 / t) }).objective).toBeNear(
    nnls(whitened, b.map(Math.sqrt)).objective,
    1e-2,
  );
});

test('your own mirror map needs its constant, and then takes the same steps', () => {
  const mirror = {
    toPrimal: (dual, out) => out.set(dual.map(Math.exp)),
    toDual: (x, out) => out.set(x.map(Math.log)),
  };
  expect(smart(A, b, { mirror, smoothness: 1, x0, stopAfter: 10 }).objective).toBeNear(0.1421145, 1e-6);
  expect(() => smart(A, b, { mirror })).toFailWith('UNSUPPORTED', /smoothness/);
});

test('what the theory excludes is refused by name', () => {
  expect(() => smart(A, b, { lower: -1, upper: 1 })).toFailWith('INVALID_ARGUMENT', /^lower/);
  expect(() => smart(A, scaled(b, -1))).toFailWith('INVALID_ARGUMENT', /^b\[0\]/);
  expect(() =>
    smart(
      [
        [1, -1],
        [1, 3],
      ],
      [1, 1],
    ),
  ).toFailWith('INVALID_ARGUMENT', /entry of A/);
  expect(() => smart(A, b, { upper: 0.5, x0 })).toFailWith('INVALID_ARGUMENT', /^x0\[0\]/);
  expect(() => smart(A, b, { relaxation: 2.1 })).toFailWith('INVALID_ARGUMENT', /^relaxation/);
  expect(() => smart(A, b, { simplex: true, variant: 'extrapolated' })).toFailWith('UNSUPPORTED', /orthant/);
});
