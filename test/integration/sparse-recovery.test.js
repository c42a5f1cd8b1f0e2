// The checks of the sparse recovery methods that take many draws or need scikit-learn.
import { expect, test } from 'vitest';
import { dense, leastSquares, selectColumns, transpose } from '../../src/index.js';
import {
  dtam,
  gpsr,
  jointSparseL2p,
  l0Simplex,
  mirrorProxL1,
  omp,
  pgrotp,
  qr,
  splitFarField,
} from '../../src/methods.js';
import { compressedSensing } from '../../src/problems/index.js';
import { field, priorDiscs, waveNumber } from '../support/far-field-scene.js';
import { python } from '../support/python.js';
import { mean, range } from '../support/reference.js';
import {
  errorOf,
  jointProblem,
  signProblem,
  simplexProblem,
  supportScore,
} from '../support/sparse-problems.js';
import { certificate, spikeProblem } from '../support/spike-problem.js';

test("jointSparseL2p reaches the minimum of scikit-learn's multi-task lasso", () => {
  const { A, B } = jointProblem(1, { noiseStd: 0.01 });
  const minimum = python(
    `import numpy as np
from sklearn.linear_model import MultiTaskLasso
A, B = np.array(given['A']), np.array(given['B']).T
X = MultiTaskLasso(alpha=0.05 / 64, fit_intercept=False, tol=1e-13, max_iter=100000).fit(A, B).coef_.T
result = ((A @ X - B) ** 2).sum() / 2 + 0.05 * np.linalg.norm(X, axis=1).sum()`,
    { A, B },
  );
  for (const innerSolver of ['woodbury', 'coordinate-descent'])
    expect(jointSparseL2p(A, B, { p: 1, lambda: 0.05, tolerance: 1e-8, innerSolver }).objective).toBeNear(
      minimum,
      1e-7,
    );
});

const draws = (count, options) =>
  range(count).map((seed) => compressedSensing({ rows: 200, cols: 1000, seed, ...options }));
const successes = (problems, method, options) =>
  problems.filter(({ A, b, truth }) => errorOf(method(A, b, options).x, truth) <= 1e-3).length;

test('dtam and pgrotp recover 40 non-zeros from 200 data in few steps', () => {
  const problems = draws(20, { nonzeros: 40 });
  expect(successes(problems, dtam, { nonzeros: 40, maxIterations: 25 })).toBeGreaterThanOrEqual(19);
  expect(successes(problems, pgrotp, { nonzeros: 40, maxIterations: 10 })).toBeGreaterThanOrEqual(19);
});

test('dtam recovers 60 non-zeros more often than omp', () => {
  const problems = draws(20, { nonzeros: 60 });
  expect(successes(problems, dtam, { nonzeros: 60 })).toBeGreaterThanOrEqual(
    Math.max(13, successes(problems, omp, { nonzeros: 60 }) + 1),
  );
});

test('under noise dtam comes near least squares on the true support', () => {
  const ratios = draws(11, { nonzeros: 40, noiseStd: 0.01 }).map(({ A, b, truth, support }) => {
    const oracle = errorOf(
      leastSquares(selectColumns(A, support), b).x,
      Array.from(support, (j) => truth[j]),
    );
    return errorOf(dtam(A, b, { nonzeros: 40, changeTolerance: 1e-3 }).x, truth) / oracle;
  });
  expect(ratios.sort((a, b) => a - b)[5]).toBeLessThan(1.6);
});

test("gpsr has the figures of Zhong's Tables 1 and 2", () => {
  const problem = spikeProblem({ dense, transpose, qr }, 1, 1024);
  const { A, b, lambda } = problem;
  for (const variant of ['basic', 'barzilai-borwein']) {
    for (const limit of [1e-4, 1e-5, 1e-6, 1e-7]) {
      const { x, iterations, objective } = gpsr(A, b, { lambda, variant, tolerance: limit / lambda });
      const [first, second] = certificate(problem, x).map(Math.abs);
      expect([first < 50 * limit, second < 0.5 * limit, objective > 5.7 && objective < 7.9]).toEqual([
        true,
        true,
        true,
      ]);
      if (limit === 1e-4) expect(Math.abs(iterations - 37.5)).toBeLessThanOrEqual(17.5);
    }
  }
});

test('the Galerkin split on large discs is singular, and says so', () => {
  const { condition, status, x } = splitFarField(field, {
    waveNumber,
    discs: priorDiscs,
    method: 'galerkin',
    orderFactor: 1,
  });
  expect(condition ** 2).toBeGreaterThan(1e14);
  expect([status, x.every(Number.isFinite)]).toEqual(['stalled', true]);
});

test.each([
  [{ warmTolerance: 2e-9, tolerance: 2e-9, accelerated: false }, 100],
  [{}, 20],
])("l0Simplex finds supports as well as in Pan and Yan's Table 3.2: %o", (options, runs) => {
  const scores = range(runs).map((seed) => {
    const { A, b, truth } = simplexProblem(seed, 50, 300, 12, 50);
    return supportScore(l0Simplex(A, b, { nonzeros: 12, ...options }).x, truth);
  });
  expect(Math.abs(mean(scores) - 0.949)).toBeLessThan(0.05);
});

test.each([
  [2, 2000],
  [Infinity, 20_000],
])("mirrorProxL1 needs the stages and calls of its guide's table at p = %f", (p, most) => {
  const { A, b, options } = signProblem(2, 256, 1024, p);
  const { converged, stages, calls } = mirrorProxL1(A, b, options);
  expect(converged).toBe(true);
  expect(stages).toBeLessThanOrEqual(10);
  expect(calls).toBeLessThan(most);
});
