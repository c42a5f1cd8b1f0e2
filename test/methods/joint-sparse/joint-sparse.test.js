import { describe, expect, test } from 'vitest';
import { partialFourier } from '../../../src/index.js';
import { jointSparseL2p } from '../../../src/methods.js';
import { seeded } from '../../support/random.js';
import {
  dot,
  identityRows,
  mean,
  minus,
  norm,
  range,
  times,
  transpose,
  transposeTimes,
} from '../../support/reference.js';
import { errorOf, jointProblem } from '../../support/sparse-problems.js';

const rowsOf = (x, n) => range(n).map((k) => range(x.length / n).map((i) => x[i * n + k]));
const noisy = jointProblem(1, { noiseStd: 0.01 });
const small = jointProblem(2, { m: 21, n: 45, count: 3, rows: 4, noiseStd: 0.01 });

describe('jointSparseL2p', () => {
  test.each([
    [1, [4.5, 0.5, 0], 5.54],
    [0.5, [4.88691, 0.701516, 0], 3.190083],
    [0.1, [4.988229, 0.947514, 0]],
  ])('shrinks rows by the closed form at p = %f', (p, norms, twice) => {
    const B = [
      [3, 0.6, 0.12],
      [4, 0.8, 0.16],
    ];
    for (const innerSolver of ['woodbury', 'cholesky', 'cg', undefined]) {
      const result = jointSparseL2p(identityRows(3), B, {
        p,
        lambda: 0.5,
        x0: B.flat(),
        tolerance: 1e-14,
        innerSolver,
      });
      expect(rowsOf(result.x, 3).map(norm)).toBeNear(norms, 2e-7);
      if (twice) expect(2 * result.objective).toBeNear(twice, 3e-7);
      expect(result.converged).toBe(true);
    }
  });

  test('reweighting meets coordinate descent at p = 1, within its gap, and reports the support by a threshold', () => {
    const exact = jointSparseL2p(noisy.A, noisy.B, { p: 1, lambda: 0.05 });
    const result = jointSparseL2p(noisy.A, noisy.B, {
      p: 1,
      lambda: 0.05,
      innerSolver: 'woodbury',
      tolerance: 1e-8,
      maxIterations: 5000,
    });
    expect(exact.method).toBe('coordinate-descent');
    expect(result.objective).toBeNear(exact.objective, 1e-7);
    expect(result.objective - exact.objective).toBeLessThanOrEqual(result.gap);
    expect(result.support).toEqual(exact.support);
  });

  test.each([0, 1, 3])(
    'after %d steps the gap is that to the residual, scaled into the dual ball',
    (steps) => {
      const { A, B } = small;
      const [n, lambda] = [A[0].length, 0.05];
      const weights = range(n).map((k) => 1 + (k % 3));
      const options = { p: 1, lambda, weights, innerSolver: 'woodbury', maxIterations: steps };
      const { x, objective, gap } = jointSparseL2p(A, B, options);
      const R = B.map((b, i) => minus(b, times(A, x.slice(n * i, n * (i + 1)))));
      const pulls = transpose(R.map((r) => transposeTimes(A, r))).map((row, k) => norm(row) / weights[k]);
      const share = Math.min(1, lambda / Math.max(...pulls));
      const dual = share * dot(R.flat(), B.flat()) - (share * norm(R.flat())) ** 2 / 2;
      expect(gap).toBeNear(objective - dual, 1e-9);
    },
  );

  test.each([0.5, 0.1])('descends to a stationary point at p = %f', (p) => {
    const { A, B } = noisy;
    const lambda = 0.005;
    const { x, history } = jointSparseL2p(A, B, { p, lambda, tolerance: 1e-10, history: true });
    for (const [i, entry] of history.slice(1).entries())
      expect(entry.objective).toBeLessThan(history[i].objective * (1 + 1e-12));
    const gradients = transpose(
      B.map((b, i) => transposeTimes(A, minus(times(A, x.slice(256 * i, 256 * (i + 1))), b))),
    );
    const breach = rowsOf(x, 256).flatMap((row, k) =>
      norm(row) === 0
        ? []
        : row.map((value, i) => gradients[k][i] + lambda * p * value * norm(row) ** (p - 2)),
    );
    expect(norm(breach)).toBeLessThan(1e-8 * norm(B.flatMap((b) => transposeTimes(A, b))));

    const [first, ...others] = [
      { innerSolver: 'woodbury', activeSet: false },
      { innerSolver: 'woodbury' },
      { innerSolver: 'cholesky' },
      { innerSolver: 'cg', innerTolerance: 1e-13 },
    ].map((options) => jointSparseL2p(A, B, { p, lambda, maxIterations: 10, ...options }).x);
    for (const other of others) expect(other).toBeNear(first, 1e-9);
  });

  test('recovers together what cannot be recovered apart', () => {
    const { A, B, truth, support } = jointProblem(3, { rows: 32 });
    const run = (options) => jointSparseL2p(A, B, { lambda: 5e-5, tolerance: 1e-5, ...options });
    expect(errorOf(run().x, truth)).toBeLessThan(1e-4);
    expect([...run().support]).toEqual(support);
    expect(errorOf(run({ p: 1 }).x, truth)).toBeGreaterThan(0.03);
    expect(errorOf(run({ blockSize: 1 }).x, truth)).toBeGreaterThan(0.5);
  });

  test.each([0.5, 1])('has the error of Table 1 at p = %f', (p) => {
    const errors = range(5).map((seed) => {
      const { A, B, truth } = jointProblem(seed, { m: 128, count: 1, rows: 20, noiseStd: 0.01 });
      return errorOf(jointSparseL2p(A, B[0], { p, lambda: 0.005, tolerance: 1e-4 }).x, truth);
    });
    expect(mean(errors)).toBeLessThan(0.05);
  });

  test('does not cancel at a tiny lambda', () => {
    const { A, B, truth } = jointProblem(1);
    for (const innerSolver of ['woodbury', undefined])
      expect(
        errorOf(
          jointSparseL2p(A, B, { lambda: 5e-11, maxIterations: 30, tolerance: 0, innerSolver }).x,
          truth,
        ),
      ).toBeLessThan(1e-9);
  });

  test('solves blocks apart, the last one short', () => {
    const { A, B } = small;
    const apart = [B.slice(0, 2), B.slice(2)].flatMap((part) => [
      ...jointSparseL2p(A, part, { lambda: 0.01 }).x,
    ]);
    expect(jointSparseL2p(A, { data: B.flat(), count: 3 }, { lambda: 0.01, blockSize: 2 }).x).toBeNear(
      apart,
      1e-12,
    );
  });

  test('takes weights to the first power', () => {
    for (const innerSolver of ['cholesky', 'coordinate-descent'])
      expect(
        jointSparseL2p(identityRows(2), [3, 4], {
          p: 1,
          lambda: 1,
          weights: [2, 0.5],
          innerSolver,
          tolerance: 1e-12,
        }).x,
      ).toBeNear([1, 3.5], 1e-9);
  });

  test('leaves a zero start, and keeps zero rows of any other', () => {
    const { A, B, support } = small;
    const { x } = jointSparseL2p(A, B);
    expect(jointSparseL2p(A, B, { x0: x.map(() => 0) }).x).toEqual(x);
    const x0 = x.map((value, i) => (i % 45 === support[0] ? 0 : value));
    expect(jointSparseL2p(A, B, { x0 }).support).not.toContain(support[0]);
  });

  test.each([{}, { p: 1 }, { p: 1, innerSolver: 'cholesky' }, { innerSolver: 'cg' }])(
    'gives zero for a large lambda: %o',
    (options) => {
      const { status, x } = jointSparseL2p(small.A, small.B, { ...options, lambda: 1e3 });
      expect([status, norm(x)]).toEqual(['converged', 0]);
    },
  );

  test('a cut-off inner solve still descends, and is not called converged', () => {
    const options = {
      lambda: 0.005,
      innerSolver: 'cg',
      maxInnerIterations: 2,
      maxIterations: 20,
      tolerance: 0.5,
      history: true,
    };
    const { history, status } = jointSparseL2p(small.A, small.B, options);
    expect(status).toBe('max-iterations');
    for (const [i, entry] of history.slice(1).entries())
      expect(entry.objective).toBeLessThan(history[i].objective);
  });

  test('treats a complex unknown as one row', () => {
    const random = seeded(4);
    const A = partialFourier(64, random.subset(64, 24));
    const X = range(3).map(() => range(128).map((k) => ([5, 40].includes(k >> 1) ? random.normal() : 0)));
    const { x, support } = jointSparseL2p(
      A,
      X.map((own) => A.apply(own)),
    );
    expect([...support]).toEqual([5, 40]);
    expect(x).toBeNear(X.flat(), 1e-3);
  });

  test.each([
    { p: 0 },
    { p: 1.5 },
    { lambda: 0 },
    { blockSize: 0 },
    { weights: range(45) },
    { innerSolver: 'coordinate-descent' },
    { innerTolerance: 0.1 },
    { pruneTolerance: 1 },
    { supportTolerance: -1 },
    { activeSet: true, innerSolver: 'cg' },
    { alpha: 1 },
  ])('refuses %o', (options) => {
    expect(() => jointSparseL2p(small.A, small.B, options)).toRefuse(new RegExp(Object.keys(options)[0]));
  });
});
