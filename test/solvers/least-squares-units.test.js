import { describe, expect, test } from 'vitest';
import {
  compose,
  convolution,
  leastSquares,
  restriction,
  solveMany,
  sparse,
  tikhonov,
} from '../../src/index.js';
import { seeded } from '../support/random.js';
import {
  definitionOf,
  matrixOf,
  minus,
  norm,
  product,
  range,
  times,
  transpose,
  transposeTimes,
  tripletsOf,
} from '../support/reference.js';
import { differenceRows, ridge } from '../support/ridge.js';
import { withoutLeaks } from '../support/runtime.js';

const random = seeded(13);
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const inUnits = (A, units) => A.map((row) => Array.from(row, (value, j) => value * units[j]));
const entrywise = (x, units) => Array.from(x, (value, j) => value * units[j]);
const spread = (n) => range(n).map((j) => 10 ** (8 * Math.cos(2.4 * j)));
const objectiveAt = (A, b, x) => norm(minus(times(A, x), b)) ** 2 / 2;

const WAYS = {
  dense: (A, b) => leastSquares(A, b),
  qr: (A, b) => leastSquares(A, b, { method: 'qr' }),
  sparse(A, b) {
    const stored = sparse(tripletsOf(A));
    const result = leastSquares(stored, b);
    stored.dispose();
    return result;
  },
  'matrix-free': (A, b) => leastSquares(definitionOf(A), b),
  block: (A, b) => solveMany(A, [b, b, b, b]).at(2),
};

describe.each(Object.entries(WAYS))('%s', (_, fit) => {
  test.each([1.76e9, 1.76e12])('fits a line to timestamps from %s', (start) => {
    const result = withoutLeaks(() =>
      fit(
        range(4).map((i) => [1, start + i]),
        [3, 7, 11, 15],
      ),
    );
    expect(result).toMatchObject({ status: 'converged', rank: 2, warnings: [] });
    expect([result.x[0] / (3 - 4 * start), result.x[1] / 4]).toBeNear([1, 1], 1e-6);
  });

  test.each([
    [30, 7],
    [9, 9],
    [120, 40],
  ])('gives the same fit in any units (%s x %s)', (m, n) => {
    const [A, b, units] = [random.matrix(m, n), random.vector(m), spread(n)];
    const result = fit(inUnits(A, units), b);
    expect(result).toMatchObject({ status: 'converged', rank: n, warnings: [] });
    expect(entrywise(result.x, units)).toBeNear(ridge(A, b, 0), 1e-9);
    expect(result.gap).toBeLessThan(1e-20);
  });

  test("shares a repeated column's part by length in the user's units", () => {
    const [A, b] = [random.matrix(12, 3), random.vector(12)];
    const [p, q, r] = ridge(A, b, 0);
    const result = fit(
      A.map(([u, v, w]) => [1e8 * u, 1e-8 * v, 3e8 * u, w, 0, 2e-8 * v]),
      b,
    );
    expect(result).toMatchObject({ status: 'converged', rank: 3 });
    expect(codes(result)).toEqual(['rank-deficient']);
    expect(entrywise(result.x, [1e8, 1e-8, 1e8, 1, 1, 1e-8])).toBeNear(
      [p / 10, q / 5, (3 * p) / 10, r, 0, (2 * q) / 5],
      1e-12,
    );
  });

  test('sees that a duration is the difference of two timestamps', () => {
    const rows = range(20).map((i) => [1.76e9 + 1000 * i, 1.76e9 + 1000 * i + ((i * i) % 17), (i * i) % 17]);
    const result = fit(
      rows,
      rows.map((row) => 3 * row[2]),
    );
    expect(result).toMatchObject({ status: 'converged', rank: 2 });
    expect(result.x).toBeNear([-1, 1, 2], 1e-6);
  });

  test('needs the short columns of a wide matrix, and does not warn', () => {
    // Two long columns span one direction, which leaves the other to the two short ones.
    const A = [
      [1e8, 2e8, 1e-8, 2e-8],
      [1e8, 2e8, -1e-8, -2e-8],
    ];
    const result = fit(A, [6, 4]);
    expect(result).toMatchObject({ status: 'converged', rank: 2, warnings: [] });
    expect(entrywise(result.x, [1e8, 1e8, 1e-8, 1e-8])).toBeNear([1, 2, 0.2, 0.4], 1e-12);
  });
});

test('refinement finds the exact polynomial behind a large residual', () => {
  // Eighth differences annihilate polynomials of lower degree, so this residual leaves the fit as it is.
  const stencil = [1, -8, 28, -56, 70, -56, 28, -8, 1];
  const A = range(21).map((t) => range(8).map((k) => (t + 20) ** k));
  const b = A.map((row, t) => row.reduce((sum, value) => sum + value) + 1e6 * (stencil[t - 5] ?? 0));
  expect(leastSquares(A, b).x).toBeNear(new Array(8).fill(1), 1e-4);
});

describe('with a penalty', () => {
  test.each([undefined, 'qr', 'lsqr'])('a regulariser in the same units changes nothing (%s)', (method) => {
    for (const m of [20, 5]) {
      const [A, b, L, units] = [random.matrix(m, 8), random.vector(m), differenceRows(8), spread(8)];
      const result = tikhonov(inUnits(A, units), b, { lambda: 0.3, regulariser: inUnits(L, units), method });
      expect(result).toMatchObject({ status: 'converged', warnings: [] });
      expect(entrywise(result.x, units)).toBeNear(ridge(A, b, 0.3, L), 1e-8);
    }
  });

  test.each([20, 5])('a ridge keeps its effect on short columns (%s rows)', (m) => {
    const [A, b, units] = [random.matrix(m, 8), random.vector(m), [1e8, 1e8, 1e8, 1, 1e-8, 1e-8, 1e-8, 1e-8]];
    const L = units.map((unit, i) => units.map((_, j) => Number(i === j) / unit));
    const result = tikhonov(inUnits(A, units), b, { lambda: 1e-16 });
    expect(result.status).toBe('converged');
    expect(entrywise(result.x, units)).toBeNear(ridge(A, b, 1e-16, L), 1e-8);
    expect(result.gap).toBeLessThan(1e-10 * result.objective);
  });

  test('a tiny ridge does not fit the rounding error of a wide matrix that lacks rank', () => {
    const A = [1, 3].map((u) => [u, 2 * u, 7 * u]);
    const { x, status } = tikhonov(A, [4, 2], { lambda: 1e-23 });
    expect(status).toBe('converged');
    expect(x).toBeNear([1 / 54, 2 / 54, 7 / 54], 1e-12);
  });

  test('a null space that A and L share is reported', () => {
    const L = differenceRows(7);
    const result = tikhonov(product(random.matrix(9, 6), L), random.vector(9), { lambda: 1, regulariser: L });
    expect(codes(result)).toEqual(['rank-deficient']);
  });
});

describe('LSQR alone', () => {
  const lsqr = (A, b) => leastSquares(A, b, { method: 'lsqr' });

  test('evens the columns, and says when that may have lengthened x', () => {
    const [A, b, units] = [random.matrix(60, 12), random.vector(60), spread(12)];
    for (const wrap of [(M) => M, definitionOf]) {
      const result = withoutLeaks(() => lsqr(wrap(inUnits(A, units)), b));
      expect(result).toMatchObject({ status: 'converged', warnings: [] });
      expect(entrywise(result.x, units)).toBeNear(ridge(A, b, 0), 1e-8);
    }
    const repeated = inUnits(A, units).map((row) => [...row, 1e-3 * row[0]]);
    const result = lsqr(repeated, b);
    expect(codes(result)).toEqual(['not-shortest']);
    expect(result.objective).toBeNear(objectiveAt(A, b, ridge(A, b, 0)), 1e-9);
  });

  test('is not content with fitting an offset in b', () => {
    const A = random.matrix(60, 12).map((row) => [1, ...row]);
    const x = random.vector(13);
    const result = lsqr(
      A,
      times(A, x).map((value) => value + 1e12),
    );
    expect(result.status).toBe('converged');
    expect(result.x.slice(1)).toBeNear(x.slice(1), 1e-2);
  });

  test('is not content with fitting an offset in A', () => {
    const A = random.matrix(60, 12).map((row) => row.map((value) => value + 1e10));
    const b = random.vector(60);
    expect(lsqr(A, b).objective).toBeNear(leastSquares(A, b).objective, 1e-4);
  });
});

test('a direction that hides from LSQR is found by a factorisation', () => {
  const [A, b] = [random.matrix(300, 40), random.vector(300)];
  const hiding = A.map((row) => row.with(1, row[0] + 1e-11 * row[1]));
  const result = leastSquares(sparse(tripletsOf(hiding)), b);
  expect(result).toMatchObject({ status: 'converged', rank: 40 });
  expect(result.objective).toBeNear(objectiveAt(A, b, ridge(A, b, 0)), 1e-5);
});

test('the gap of LSQR bounds its error where the rank is full', () => {
  const [A, b] = [random.matrix(600, 60), random.vector(600)];
  const result = leastSquares(sparse(tripletsOf(A)), b, { tolerance: 1e-4 });
  expect(result).toMatchObject({ status: 'converged', method: 'lsqr' });
  const excess = norm(times(A, minus(result.x, ridge(A, b, 0)))) ** 2 / 2;
  expect(result.gap).toBeGreaterThan(excess);
  expect(result.gap).toBeLessThan(1e-4 * result.objective);
});

test("a transform's rounding error does not pass for a short column", () => {
  const kernel = Array.from(random.vector(40));
  const A = compose(restriction(range(12), 128), convolution({ kernel, shape: [128], boundary: 'periodic' }));
  const M = matrixOf(A).map((row) => row.map((value) => (Math.abs(value) < 1e-13 ? 0 : value)));
  const b = random.vector(12);
  expect(leastSquares(A, b).x).toBeNear(transposeTimes(M, ridge(product(M, transpose(M)), b, 0)), 1e-9);
});

test('a filter that removes frequencies has their number as its lack of rank', () => {
  const A = convolution({ kernel: [1, 1, 1, 1], shape: [16], boundary: 'periodic' });
  const result = leastSquares(A, random.vector(16));
  expect(result).toMatchObject({ method: 'fourier', status: 'converged', rank: 13 });
  expect(codes(result)).toEqual(['rank-deficient']);
  expect(result.gap).toBeLessThan(1e-20);
});
