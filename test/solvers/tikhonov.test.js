import { describe, expect, test } from 'vitest';
import { compose, convolution, dct, leastSquares, restriction, sparse, tikhonov } from '../../src/index.js';
import { Control } from '../../src/iteration/control.js';
import { Vector } from '../../src/linalg/vector.js';
import { readOperator } from '../../src/operators/convert.js';
import { scope } from '../../src/runtime/heap.js';
import { TikhonovSolver } from '../../src/solvers/least-squares/tikhonov.js';
import { seeded } from '../support/random.js';
import {
  definitionOf,
  matrixOf,
  minus,
  norm,
  plus,
  product,
  range,
  scaled,
  times,
  transpose,
  transposeTimes,
  tripletsOf,
} from '../support/reference.js';
import { differenceRows, ridge, withSingularValues } from '../support/ridge.js';
import { resident, withoutLeaks } from '../support/runtime.js';

const random = seeded(11);
const GENERAL = [undefined, 'cholesky', 'qr', 'svd', 'lsqr'];
const SHAPES = [
  [1, 1],
  [1, 4],
  [5, 1],
  [30, 12],
  [12, 30],
  [15, 15],
];

describe.each(GENERAL)('method %s', (method) => {
  test('solves the normal equations, at any scale and from any start', () => {
    for (const [m, n] of SHAPES) {
      const [A, b] = [random.matrix(m, n), random.vector(m)];
      const expected = ridge(A, b, 0.3);
      for (const [a, c] of [
        [1, 1],
        [1e12, 1e-12],
        [1e-12, 1e-12],
        [1e-12, 1e12],
      ]) {
        const options = { lambda: 0.3 * a * a, method, x0: scaled(random.vector(n), c / a) };
        const result = withoutLeaks(() =>
          tikhonov(
            A.map((row) => scaled(row, a)),
            scaled(b, c),
            options,
          ),
        );
        expect(result.status).toBe('converged');
        expect(scaled(result.x, a / c)).toBeNear(expected, 1e-8);
        const objective = (norm(minus(times(A, expected), b)) ** 2 + 0.3 * norm(expected) ** 2) / 2;
        expect(result.objective / c / c).toBeNear(objective, 1e-12);
        expect(result.gap).toBeLessThan(1e-10 * result.objective);
      }
    }
  });

  if (method === 'svd') return;

  test('takes a regulariser with a null space', () => {
    for (const [m, n] of [
      [20, 9],
      [6, 14],
    ]) {
      const [A, b, L] = [random.matrix(m, n), random.vector(m), differenceRows(n)];
      for (const lambda of [1e-3, 1, 1e5]) {
        const result = withoutLeaks(() => tikhonov(A, b, { lambda, method, regulariser: definitionOf(L) }));
        expect(result.status).toBe('converged');
        expect(result.x).toBeNear(ridge(A, b, lambda, L), 1e-7);
      }
    }
  });
});

describe('leastSquares', () => {
  test.each([undefined, 'qr', 'svd', 'lsqr'])('finds the shortest solution at any rank (%s)', (method) => {
    for (const [m, n, rank] of [
      [20, 8, 5],
      [8, 20, 5],
      [9, 9, 8],
      [6, 10, 6],
      [70, 50, 33],
    ]) {
      const [left, right, b] = [random.matrix(m, rank), random.matrix(rank, n), random.vector(m)];
      const shortest = transposeTimes(right, ridge(product(right, transpose(right)), ridge(left, b, 0), 0));
      const result = leastSquares(product(left, right), b, { method });
      expect(result.status).toBe('converged');
      expect(result.x).toBeNear(shortest, 1e-7);
    }
    expect([...leastSquares([[0, 0]], [1], { method }).x]).toEqual([0, 0]);
    expect(
      leastSquares(
        [
          [1, 0, 1],
          [2, 0, 2],
        ],
        [2, 4],
        { method },
      ).x,
    ).toBeNear([1, 0, 1], 1e-14);
  });

  test.each([
    [1e2, 'cholesky'],
    [1e5, 'cholesky'],
    [1e10, 'qr'],
  ])('loses no more digits than condition %s costs', (condition, method) => {
    const A = withSingularValues(
      random,
      40,
      range(12).map((k) => condition ** (-k / 11)),
    );
    const x = random.vector(12);
    const tall = leastSquares(A, times(A, x));
    expect(tall).toMatchObject({ method, converged: true });
    expect(tall.x).toBeNear(x, Math.max(1e-11, 1e-15 * condition));
    const shortest = times(A, x);
    const wide = leastSquares(transpose(A), transposeTimes(A, shortest));
    expect(wide).toMatchObject({ method, converged: true });
    expect(wide.x).toBeNear(shortest, Math.max(1e-11, 1e-15 * condition));
  });

  test('uses LU for a square system, and leaves it when elimination is unstable', () => {
    const [A, x] = [random.matrix(70, 70), random.vector(70)];
    expect(leastSquares(A, times(A, x)).method).toBe('lu');
    const growing = range(70).map((i) => range(70).map((j) => (i === 69 || i === j ? 1 : -Number(j > i))));
    for (const M of [A, growing, transpose(growing)])
      expect(leastSquares(M, times(M, x)).x).toBeNear(x, 1e-10);
  });
});

describe('the choice of method', () => {
  const blur = (boundary, kernel) => convolution({ kernel, kernelShape: [3, 3], shape: [5, 6], boundary });
  const symmetric = [1, 2, 1, 2, 9, 2, 1, 2, 1];
  const thin = random.matrix(90, 40).map((row) => row.map((value) => (Math.abs(value) > 1 ? value : 0)));

  test.each([
    ['fourier', () => blur('periodic', random.vector(9))],
    ['fourier', () => blur('reflect', symmetric)],
    ['orthonormal', () => compose(restriction([1, 4, 5], 8), dct([8]))],
    ['lsqr', () => sparse(tripletsOf(thin))],
  ])('is %s where that suits the operator', (method, build) => {
    const A = build();
    const b = random.vector(A.rows);
    const result = tikhonov(A, b, { lambda: 0.7 });
    expect(result).toMatchObject({ method, status: 'converged', lambda: 0.7 });
    expect(result.x).toBeNear(ridge(matrixOf(A), b, 0.7), 1e-8);
    expect(leastSquares(A, b).x).toBeNear(leastSquares(matrixOf(A), b).x, 1e-8);
  });

  test('divides by frequency with a regulariser, and where A has zeros', () => {
    const [A, L] = [
      [1, 1],
      [1, -1],
    ].map((kernel) => convolution({ kernel, shape: [8], boundary: 'periodic' }));
    const b = random.vector(8);
    const result = tikhonov(A, b, { lambda: 2, regulariser: L });
    expect(result.method).toBe('fourier');
    expect(result.x).toBeNear(ridge(matrixOf(A), b, 2, matrixOf(L)), 1e-12);
    expect(leastSquares(A, b).x).toBeNear(ridge(matrixOf(A), b, 1e-8), 1e-6);
  });

  test('tries LSQR on a large matrix, and factors it if that is slow', () => {
    const x = random.vector(410);
    const hard = random.matrix(410, 410);
    const easy = hard.map((row, i) => row.with(i, 200));
    for (const [A, method] of [
      [easy, 'lsqr'],
      [hard, 'lu'],
    ]) {
      const result = leastSquares(A, times(A, x));
      expect(result).toMatchObject({ method, converged: true });
      expect(result.iterations).toBeLessThan(30);
      expect(result.x).toBeNear(x, 1e-9);
    }
  });

  test('finds the shortest solution when A and L share a null space', () => {
    const L = differenceRows(7);
    const [A, b] = [product(random.matrix(9, 6), L), random.vector(9)];
    const anchored = [...L, new Array(7).fill(1)];
    expect(tikhonov(A, b, { lambda: 0.5, regulariser: L }).x).toBeNear(ridge(A, b, 0.5, anchored), 1e-10);
  });
});

describe('one solver for many problems', () => {
  test.each([
    [25, 10, 0.1],
    [10, 25, 0.1],
    [10, 10, 0],
    [25, 10, 0],
  ])('solves a block (%s x %s, λ = %s)', (m, n, lambda) => {
    const [A, B] = [random.matrix(m, n), random.matrix(40, m)];
    for (const method of [undefined, 'qr', 'svd'])
      scope(() => {
        const solver = new TikhonovSolver(readOperator(A), { method });
        const block = solver.solveBlock(resident(B), lambda, new Control({}, 'test'));
        expect(block.x.data.toArray()).toBeNear(
          B.flatMap((b) => ridge(A, b, lambda)),
          1e-9,
        );
        expect(block.measuresAt(7).residualNorm).toBeNear(
          norm(minus(times(A, ridge(A, B[7], lambda)), B[7])),
          1e-9,
          1,
        );
      });
  });

  test('moves to the SVD after many ill-conditioned values of λ', () => {
    const A = withSingularValues(
      random,
      20,
      range(10).map((k) => 10 ** -k),
    );
    const b = plus(times(A, random.vector(10)), random.vector(20), 1e-9);
    withoutLeaks(() =>
      scope(() => {
        const solver = new TikhonovSolver(readOperator(A));
        solver.reset(Vector.of(b));
        const outcomes = range(10).map((k) => solver.solve((k + 1) * 1e-15, new Control({}, 'test')));
        expect([outcomes[0].method, outcomes[9].method]).toEqual(['qr', 'svd']);
        expect(outcomes[9].x.toArray()).toBeNear(tikhonov(A, b, { lambda: 1e-14 }).x, 1e-7);
      }),
    );
  });
});

test('bad input is refused by name', () => {
  const [A, b] = [random.matrix(5, 3), random.vector(5)];
  withoutLeaks(() => {
    expect(() => tikhonov(A, b, {})).toFailWith('INVALID_ARGUMENT', /lambda/);
    expect(() => tikhonov(A, b, { lambda: -1 })).toFailWith('INVALID_ARGUMENT', /lambda/);
    expect(() => tikhonov(A, b, { lambda: 1, regulariser: [[1, 2]] })).toFailWith(
      'SHAPE_MISMATCH',
      /regulariser/,
    );
    expect(() => leastSquares(A, b, { lambda: 1 })).toFailWith('INVALID_ARGUMENT', /no option "lambda"/);
    expect(() => leastSquares(A, b, { method: 'magic' })).toFailWith('INVALID_ARGUMENT', /method/);
    for (const method of ['lu', 'fourier', 'orthonormal'])
      expect(() => leastSquares(A, b, { method })).toFailWith('UNSUPPORTED', new RegExp(method));
  });
});
