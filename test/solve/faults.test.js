// Small problems with known answers, on which offsets, units and outliers can mislead a stopping test.
import { describe, expect, test } from 'vitest';
import { lasso, lassoPath, leastSquares, solve, solveMany } from '../../src/index.js';
import { objectiveAt } from '../support/objective.js';
import { seeded } from '../support/random.js';
import { dot, minus, norm, range, solveSquare, sum, times, transposeTimes } from '../support/reference.js';

function expectAnswer(result, x, tolerance = 1e-6) {
  expect(result.status).toBe('converged');
  expect(result.x).toBeNear(x, tolerance);
}

test('least squares finds a slope against timestamps', () => {
  const { x, status } = leastSquares(
    range(4).map((i) => [1, 1.76e9 + i]),
    [3, 7, 11, 15],
  );
  expect(status).toBe('converged');
  expect(x[1]).toBeNear(4, 1e-6);
  expect(x[0]).toBeNear(3 - 4 * 1.76e9, 1e-6);
});

describe('a mixture on a baseline of 30000', () => {
  const o = 30000;
  const A = [
    [o + 1, o],
    [o, o + 1],
    [o, o],
  ];
  const b = [o + 0.9, o + 0.1, o];

  test.each([{ simplex: true }, { lower: 0, upper: 1 }, { l1Radius: 1 }, { l2Radius: 1 }])(
    'is found with %o',
    (options) => {
      expectAnswer(solve(A, b, options), [0.9, 0.1]);
      expectAnswer(solveMany(A, [b, b], options).at(1), [0.9, 0.1]);
    },
  );

  test('can be fitted to a noise level within bounds', () => {
    const { x, status } = solve(A, b, { lower: 0, upper: 1, noise: 0.01 });
    expect(status).toBe('converged');
    expect(norm(minus(times(A, x), b))).toBeNear(0.0101, 5e-4);
  });
});

describe('clean data under a Gaussian blur', () => {
  const A = range(60).map((i) => range(60).map((j) => Math.exp(-((i - j) ** 2) / 2)));
  const truth = range(60).map((j) => 2 + Math.sin(j / 5));
  const b = times(A, truth);

  test('are inverted by solveMany with x ≥ 0', () => {
    for (const result of solveMany(A, [b, b], { nonnegative: true })) expectAnswer(result, truth);
  });

  test('are inverted from a start at the answer', () => {
    expectAnswer(solve(A, b, { nonnegative: true, x0: truth }), truth);
  });

  test('are inverted at the end of a lasso path', () => {
    expectAnswer(lassoPath(A, b, { lambdaRatio: 1e-12 }).at(99), truth);
  });

  test('can be fitted to a noise level with the l1 penalty', () => {
    const { x, status } = solve(A, b, { penalty: 'l1', noise: 0.001 });
    expect(status).toBe('converged');
    expect(norm(minus(times(A, x), b))).toBeNear(0.00101, 5e-4);
  });
});

test.each([
  [2048, 1e-6],
  [2049, 1e-3],
])('%i bounded columns with a common offset reach the minimum', (cols, promise) => {
  const random = seeded(4);
  const A = range(60).map(() => range(cols).map(() => 10 + random.uniform()));
  const b = times(
    A,
    range(cols).map((j) => Number(j % 7 === 0)),
  );
  const options = { penalty: 'l2', lambda: 0.01, lower: 0, upper: 1 };
  const result = solve(A, b, options);
  const { value } = objectiveAt({ A, b, options }, result);
  expect(result.status).toBe('converged');
  expect(value).toBeLessThanOrEqual((1 + promise) * boxedRidgeMinimum(A, b, options.lambda));
});

/** A lower bound from the dual of ridge regression within [0, 1], which Newton's method maximises. */
function boxedRidgeMinimum(A, b, lambda) {
  let y = b.map(() => 0);
  let x = A[0].map(() => 0.5);
  for (let step = 0; step < 20; step++) {
    const free = A.map((row) => row.filter((_, j) => x[j] > 0 && x[j] < 1));
    const rest = minus(
      b,
      times(
        A,
        x.map((value) => Number(value === 1)),
      ),
    );
    y = solveSquare(
      free.map((row, i) => free.map((other, k) => dot(row, other) / lambda + Number(i === k))),
      rest,
    );
    x = transposeTimes(A, y).map((g) => Math.min(1, Math.max(0, g / lambda)));
  }
  const dual =
    dot(y, b) - dot(y, y) / 2 - sum(transposeTimes(A, y).map((g, j) => x[j] * (g - (lambda * x[j]) / 2)));
  expect(objectiveAt({ A, b, options: { penalty: 'l2', lambda } }, { x }).value).toBeNear(dual, 1e-7);
  return dual;
}

describe('a robust line keeps its slope', () => {
  const A = range(8).map((i) => [i + 1]);
  const b = A.map(([t]) => 2 * t + 1);

  test('beside an outlier of 1e12', () => {
    const result = solve(A, b.with(3, 1e12), { intercept: true, loss: 'l1' });
    expectAnswer(result, [2]);
    expect(result.intercept).toBeNear(1, 1e-5);
  });

  test('on an offset of 1.7e12', () => {
    const raised = b.map((value, i) => value + 1.7e12 + (i === 3 ? 50 : 0));
    const result = solve(A, raised, { intercept: true, loss: 'l1' });
    expectAnswer(result, [2], 1e-5);
    expect(result.intercept - 1.7e12).toBeNear(1, 1e-3);
  });

  const rowWeights = range(8).map((i) => Number(i !== 3));
  test.each([{ loss: 'huber', huberThreshold: 1 }, { loss: 'l1' }, { loss: 'squares' }, { loss: 'poisson' }])(
    'when a row of weight zero holds 1e20, with %o',
    (options) => {
      const result = solve(A, b.with(3, 1e20), { ...options, intercept: true, rowWeights });
      expectAnswer(result, [2]);
      expect(result.intercept).toBeNear(1, 1e-5);
    },
  );
});

describe('a row of weight zero is dropped', () => {
  const random = seeded(7);
  const A = random.matrix(20, 4);
  const b = times(A, [1, -2, 0, 3]).map((z) => z + 0.1 * random.normal());

  test.each([{ noiseStd: 0.2 }, { relativeNoise: 0.1 }, { lambda: 'cv', folds: 5 }])(
    'before λ is chosen by %o',
    (options) => {
      const rowWeights = [0, 0, ...b.map(() => 1)];
      const masked = solve([...random.matrix(2, 4), ...A], [1e20, -1e20, ...b], { ...options, rowWeights });
      const dropped = solve(A, b, options);
      expectAnswer(masked, dropped.x, 1e-3);
      expect(masked.lambda).toBeNear(dropped.lambda, 1e-2);
    },
  );

  test('so that its Poisson mean may be negative', () => {
    expectAnswer(solve([[1], [2], [-1]], [2, 4, 1], { loss: 'poisson', rowWeights: [1, 1, 0] }), [2]);
  });
});

describe.each([1, 1e6])('a table of prices times %d, flags and rates', (unit) => {
  const random = seeded(8);
  const even = range(120).map(() => [0.1 + 0.9 * random.uniform(), random.below(2), random.uniform()]);
  const b = times(even, [20, 3, -5]).map((z, i) => z + 7 + 0.1 * random.normal() + (i % 17 === 0 ? 30 : 0));
  const A = even.map(([price, flag, rate]) => [price * 1e6 * unit, flag, rate * 0.05]);

  test.each([{ loss: 'huber', huberThreshold: 0.15 }, { loss: 'l1' }])(
    'fits as with even columns, with %o',
    (options) => {
      const withOnes = even.map((row) => [...row, 1]);
      const least = objectiveAt({ A: withOnes, b, options }, solve(withOnes, b, options)).value;
      const result = solve(A, b, { ...options, intercept: true });
      expect(result.status).toBe('converged');
      expect(objectiveAt({ A, b, options }, result).value).toBeNear(least, 1e-6);
    },
  );
});

test('a Poisson fit may end where a mean is zero', () => {
  const result = solve([[0], [1], [2], [3]], [0, 1, 1, 2], { loss: 'poisson', intercept: true, lower: 2 });
  expectAnswer(result, [2], 1e-5);
  expect(Math.abs(result.intercept)).toBeLessThan(1e-5);
});

test('an exact answer on the last allowed step has converged', () => {
  const result = lasso(
    [
      [1, 0],
      [0, 1],
      [1, 1],
    ],
    [1, 2, 3],
    { lambda: 1, maxIterations: 2 },
  );
  expectAnswer(result, [2 / 3, 5 / 3], 1e-12);
});
