import { describe, expect, test } from 'vitest';
import { convolution, dense, totalVariation } from '../../src/index.js';
import { seeded } from '../support/random.js';
import {
  coordinates,
  identityRows,
  matrixOf,
  maxAbs,
  minus,
  norm,
  plus,
  range,
  scaled,
  sizeOf,
  sum,
  times,
  transpose,
  transposeTimes,
} from '../support/reference.js';
import { sameOnAnyThreads, withoutLeaks } from '../support/runtime.js';
import { differencesOf, totalVariationOf } from '../support/variation.js';

function blurred(shape, boundary, seed = 1) {
  const kernelShape = shape.map(() => 3);
  const kernel = range(sizeOf(kernelShape)).map((tap) =>
    coordinates(tap, kernelShape).reduce((w, i) => w * [0.2, 0.6, 0.2][i], 1),
  );
  const A = convolution({ kernel, kernelShape, shape, boundary });
  const truth = range(sizeOf(shape)).map((i) =>
    Number(coordinates(i, shape).every((k, axis) => 3 * k >= shape[axis] - 1)),
  );
  return { A, truth, b: plus(A.apply(truth), seeded(seed).vector(truth.length), 0.1) };
}

const objectiveOf = (A, b, x, { lambda, shape, boundary, isotropic }) =>
  norm(minus(A.apply(x), b)) ** 2 / 2 + lambda * totalVariationOf(x, shape, boundary, isotropic);

/** The textbook method of Condat and Vũ on dense matrices. */
function referenceSolution(M, b, { lambda, shape, boundary, isotropic, nonnegative }) {
  const n = sizeOf(shape);
  const D = transpose(identityRows(n).map((unit) => differencesOf(unit, shape, boundary).flat()));
  const Dt = transpose(D);
  let [x, p] = [new Array(n).fill(0), new Array(D.length).fill(0)];
  for (let step = 0; step < 2500; step++) {
    const moved = plus(x, plus(transposeTimes(M, minus(times(M, x), b)), times(Dt, p)), -0.5);
    const next = nonnegative ? moved.map((value) => Math.max(0, value)) : moved;
    const q = plus(p, times(D, minus(scaled(next, 2), x)), 0.3 / shape.length);
    const length = (i) =>
      isotropic ? Math.hypot(...shape.map((_, axis) => q[axis * n + (i % n)])) : Math.abs(q[i]);
    [x, p] = [next, q.map((value, i) => value / Math.max(1, length(i) / lambda))];
  }
  return x;
}

describe.each([
  [[9], 'periodic', 'periodic', true, false, 'admm-fourier'],
  [[1, 6], 'reflect', 'reflect', true, true, 'admm-cosine'],
  [[4, 5], 'periodic', 'reflect', true, false, 'admm-fourier'],
  [[5, 4], 'periodic', 'periodic', false, true, 'admm-fourier'],
  [[3, 7], 'reflect', 'reflect', true, true, 'admm-cosine'],
  [[6, 1], 'zero', 'reflect', true, false, 'admm-cholesky'],
  [[4, 4], 'reflect', 'periodic', true, true, 'admm-cholesky'],
  [[2, 3, 3], 'periodic', 'reflect', true, false, 'admm-fourier'],
  [[3, 2, 3], 'reflect', 'reflect', false, false, 'admm-cosine'],
])(
  'on %j, %s blur, %s TV, isotropic %s, non-negative %s',
  (shape, blurBoundary, boundary, isotropic, nonnegative, name) => {
    const { A, b } = blurred(shape, blurBoundary);
    const options = { lambda: 0.04, shape, boundary, isotropic, nonnegative };
    const reference = referenceSolution(matrixOf(A), b, options);
    const best = objectiveOf(A, b, reference, options);

    test.each([undefined, 'primal-dual'])(
      'method %s matches a reference, and its gap is a bound',
      (method) => {
        const result = withoutLeaks(() =>
          totalVariation(A, b, { ...options, method, tolerance: 1e-12, history: true }),
        );
        expect([result.method, result.status]).toEqual([method ?? name, 'converged']);
        expect(result.x).toBeNear(reference, 1e-6);
        expect(result.objective).toBeNear(objectiveOf(A, b, result.x, options), 1e-12);
        for (const { objective, gap } of result.history)
          expect(objective - best).toBeLessThanOrEqual(gap + 1e-12);
        expect(result.gap).toBeLessThan(1e-6 * best);
        expect(totalVariation(A, b, { ...options, method }).objective).toBeNear(best, 1e-6);
      },
    );
  },
);

describe.each(['admm', 'primal-dual'])('%s', (method) => {
  test('shrinks a step by λ over the lengths of its sides', () => {
    const { x } = totalVariation(identityRows(5), [1, 1, 4, 4, 4], { lambda: 0.6, method, tolerance: 1e-12 });
    expect(x).toBeNear([1.3, 1.3, 3.8, 3.8, 3.8], 1e-7);
  });

  test('gives the mean for a large λ, constant data and a single point; zero for zero; a fit for λ = 0', () => {
    const { A, b } = blurred([6, 7], 'reflect');
    const run = (map, data, lambda) => {
      const result = totalVariation(map, data, { lambda, method });
      expect(result.converged).toBe(true);
      return result.x;
    };
    for (const lambda of [10, 1e12])
      expect(run(A, b, lambda)).toBeNear(
        b.map(() => sum(b) / 42),
        1e-10,
      );
    expect(
      run(
        A,
        b.map(() => 3),
        0.01,
      ),
    ).toBeNear(
      b.map(() => 3),
      1e-8,
    );
    expect(run([[2]], [6], 1)).toBeNear([3], 1e-8);
    expect(maxAbs(run(A, scaled(b, 0), 1))).toBe(0);
    expect(maxAbs(run([[0, 0]], [1], 1))).toBe(0);
    expect(A.apply(run(A, b, 0))).toBeNear(b, 1e-9);
  });

  test('does not depend on units, and keeps an exact start', () => {
    const { A, b } = blurred([5, 6], 'zero');
    const options = { shape: [5, 6], method };
    const { x } = totalVariation(A, b, { ...options, lambda: 0.05, tolerance: 1e-13 });
    for (const [a, c] of [
      [1e12, 1],
      [1e-12, 1],
      [1, 1e-12],
    ]) {
      const map = dense(matrixOf(A).map((row) => scaled(row, a)));
      expect(totalVariation(map, scaled(b, c), { ...options, lambda: 0.05 * a * c }).x).toBeNear(
        scaled(x, c / a),
        1e-3,
      );
    }
    expect(totalVariation(A, b, { ...options, lambda: 0.05, x0: x }).x).toBeNear(x, 1e-3);
    expect(totalVariation(A, b, { ...options, lambda: 0.05, x0: x, maxIterations: 3 }).x).toBeNear(x, 1e-12);
  });

  test('copes with an operator that loses the mean', () => {
    const A = convolution({ kernel: [1, -1], shape: 8, boundary: 'periodic' });
    const b = [1, 0, -3, 0, 0, 2, 0, 0];
    const { x, converged } = totalVariation(A, b, {
      lambda: 0.5,
      boundary: 'periodic',
      method,
      tolerance: 1e-12,
    });
    expect(converged).toBe(true);
    expect(A.apply(x)).toBeNear([2 / 3, 0, -7 / 3, 0, 0, 5 / 3, 0, 0], 1e-6);
  });
});

test.each(['periodic', 'reflect', 'zero'])(
  'restores a picture under a %s blur, with the same bits on any threads',
  (boundary) => {
    const { A, b, truth } = blurred([90, 101], boundary);
    const x = sameOnAnyThreads(() => totalVariation(A, b, { lambda: 0.1, maxIterations: 60 }).x);
    expect(norm(minus(x, truth))).toBeLessThan(norm(minus(b, truth)) / 3);
  },
);

test('a bound that holds back a large gradient does not hide a small one', () => {
  const { x } = totalVariation(
    [
      [1000, 0],
      [0, 1],
    ],
    [-1000, 2],
    { lambda: 0.5, nonnegative: true, tolerance: 1e-4 },
  );
  expect(x).toBeNear([0, 1.5], 1e-2);
});

test('it ends at once where a constant fits exactly, and soon where the bound plays no part', () => {
  expect(totalVariation([seeded(2).vector(24)], [0.3], { lambda: 1e-3 }).iterations).toBeLessThan(20);
  const { x, iterations } = totalVariation([[1], [2], [3]], [1, 2, 3.000001], {
    lambda: 0.01,
    nonnegative: true,
  });
  expect(x).toBeNear([1 + 3e-6 / 14], 1e-9);
  expect(iterations).toBeLessThan(200);
});
