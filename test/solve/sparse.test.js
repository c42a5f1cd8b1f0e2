import { describe, expect, test } from 'vitest';
import { solve, solveMany } from '../../src/index.js';
import { maxAbs, minus, norm, range, scaled, sum, times, transposeTimes } from '../support/reference.js';
import { withoutLeaks } from '../support/runtime.js';
import { jointProblem, simplexFixture, sineMatrix, spikes, supportOf } from '../support/sparse-problems.js';

const A = sineMatrix();
const truth = spikes(50, { 2: 0.5, 16: -0.3, 40: 0.2 });
const b = times(A, truth);

test.each([undefined, 'dtam', 'pgrotp', 'subspace-pursuit', 'ntp'])(
  'a number of non-zeros is met by %s',
  (method) => {
    const result = solve(A, b, { nonzeros: 3, method, penalty: 'none', intercept: false });
    expect(result.x).toBeNear(truth, 1e-10);
    expect([result.method, result.converged]).toEqual([method ?? 'omp', true]);
  },
);

test('solveMany takes a number of non-zeros', () => {
  const results = withoutLeaks(() => solveMany(A, [b, scaled(b, -2)], { nonzeros: 3 }));
  expect(results.x).toBeNear([...truth, ...scaled(truth, -2)], 1e-10);
  expect(solve(A, b, { nonzeros: 3, x0: truth }).x).toBeNear(truth, 1e-10);
});

test('sparse weights on the simplex', () => {
  const { A, b, truth } = simplexFixture();
  for (const options of [{ nonzeros: 5 }, { method: 'l0-simplex', lambda: 0.5 }]) {
    const { x } = solve(A, b, { simplex: true, ...options });
    expect(supportOf(x)).toEqual(supportOf(truth));
    expect(sum(x)).toBeNear(1, 1e-14);
  }
});

test('a fit in the maximum norm', () => {
  const { x, objective } = solve(A, b, { penalty: 'l1', maxNoise: 0.05 });
  expect(maxAbs(minus(times(A, x), b))).toBeLessThan(0.0505);
  expect(objective).toBeNear(0.9364139, 1e-3);
  expect(solve(A, b, { loss: 'maximum', l1Radius: 0.5 }).objective).toBeNear(0.4043863, 1e-3);
  // The best constant is the middle of the range.
  expect(solve([[1], [1], [1]], [0, 1, 10], { loss: 'maximum' }).x).toBeNear([5], 1e-7);
});

describe('jointly sparse columns', () => {
  const { A, B, support } = jointProblem(1, { m: 24, n: 48, count: 3, rows: 4, noiseStd: 0.01 });
  const solutionsOf = (x) => range(3).map((i) => x.slice(48 * i, 48 * (i + 1)));

  test.each([{ lambda: 0.2 }, { lambda: 0.2, method: 'fista' }, { noiseStd: 0.01 }])(
    'are optimal with %o',
    (options) => {
      const { x, lambda, residualNorm } = withoutLeaks(() =>
        solve(A, B, { penalty: 'joint-sparse', ...options }),
      );
      const X = solutionsOf(x);
      const pulls = X.map((own, i) => transposeTimes(A, minus(B[i], times(A, own))));
      const rowOf = (columns, j) => columns.map((column) => column[j]);
      for (const j of support)
        expect(rowOf(pulls, j)).toBeNear(scaled(rowOf(X, j), lambda / norm(rowOf(X, j))), 1e-3);
      expect(Math.max(...range(48).map((j) => norm(rowOf(pulls, j))))).toBeNear(lambda, 1e-3);
      if (options.noiseStd) expect(residualNorm).toBeNear(1.01 * 0.01 * Math.sqrt(72), 1e-3);
    },
  );

  test('take constraints, and are one problem', () => {
    const { x } = solve(A, B, { penalty: 'joint-sparse', lambda: 0.2, nonnegative: true });
    expect([Math.min(...x), Math.max(...x) > 0]).toEqual([0, true]);
    expect(() => solveMany(A, B, { penalty: 'joint-sparse' })).toFailWith('UNSUPPORTED', /to solve$/);
  });
});

test.each([
  [{ nonzeros: 0 }, 'INVALID_ARGUMENT', /nonzeros/],
  [{ nonzeros: 3, lambda: 1 }, 'INVALID_ARGUMENT', /lambda/],
  [{ nonzeros: 3, penalty: 'tv' }, 'INVALID_ARGUMENT', /penalty/],
  [{ nonzeros: 3, method: 'fista' }, 'INVALID_ARGUMENT', /method.*omp/],
  [{ nonzeros: 3, nonnegative: true }, 'UNSUPPORTED', /nonnegative/],
  [{ nonzeros: 3, simplex: 2 }, 'UNSUPPORTED', /simplex/],
  [{ nonzeros: 3, maxNoise: 1 }, 'INVALID_ARGUMENT', /nonzeros/],
  [{ maxNoise: 1, penalty: 'tv' }, 'INVALID_ARGUMENT', /penalty/],
  [{ loss: 'maximum', penalty: 'l1', lambda: 1 }, 'UNSUPPORTED', /maxNoise/],
  [{ penalty: 'joint-sparse', intercept: true, loss: 'l1' }, 'UNSUPPORTED', /intercept/],
])('refuses %o', (options, code, message) => {
  expect(() => solve(A, b, options)).toFailWith(code, message);
});

test('a converged fit keeps within a tenth of maxNoise, though an offset dwarfs it', () => {
  const raised = A.map((row) => row.map((value) => value + 3));
  const data = times(raised, scaled(truth, 1000));
  const { x, converged } = solve(raised, data, { maxNoise: 0.2 });
  expect(converged).toBe(maxAbs(minus(times(raised, x), data)) <= 0.22);
});
