import { expect, test } from 'vitest';
import { solve, solveMany } from '../../src/index.js';
import { seeded } from '../support/random.js';
import { dot, minus, norm, range, times, transpose } from '../support/reference.js';
import { withoutLeaks } from '../support/runtime.js';

const random = seeded(1);
const A = random.matrix(60, 20).map((row) => row.map((value, j) => value + 100 * j));
const rowWeights = range(60).map((i) => (i % 7 === 0 ? 0 : 1 + (i % 3)));
const planted = (values) => range(20).map((j) => values[j] ?? 0);
/** Rows of weight zero hold garbage. */
const dataOf = (x, level) => times(A, x).map((value, i) => (rowWeights[i] > 0 ? value + level : 1e20));

test.each([
  ...['omp', 'dtam', 'pgrotp', 'subspace-pursuit', 'stomp', 'ntp'].map((method) => ({ method })),
  { simplex: true },
])('nonzeros takes an intercept and row weights with %o', (choice) => {
  const truth = planted({ 2: 0.3, 9: 0.3, 15: 0.4 });
  const options = { ...choice, nonzeros: 3, intercept: true, rowWeights };
  const single = withoutLeaks(() => solve(A, dataOf(truth, 50), options));
  const many = solveMany(A, [dataOf(truth, 0), dataOf(truth, 50)], options);
  for (const { x, intercept } of [single, many.at(1)]) {
    expect(x).toBeNear(truth, 1e-5);
    expect(intercept).toBeNear(50, 1e-3);
  }
});

test.each([false, true])(
  'joint-sparse meets its conditions with intercepts (nonnegative: %s)',
  (nonnegative) => {
    const B = [dataOf(planted({ 2: 1, 9: 2 }), 5), dataOf(planted({ 2: 3, 9: 1 }), -7)];
    const lambda = 10;
    const { x, intercepts } = withoutLeaks(() =>
      solve(A, B, {
        penalty: 'joint-sparse',
        lambda,
        intercept: true,
        rowWeights,
        ...(nonnegative && { nonnegative }),
      }),
    );
    const X = [0, 1].map((k) => Array.from(x.subarray(20 * k, 20 * k + 20)));
    const pulls = B.map((b, k) =>
      minus(b, times(A, X[k])).map((r, i) => rowWeights[i] * (r - intercepts[k])),
    );
    for (const pull of pulls) expect(Math.abs(dot(pull, range(60).fill(1)))).toBeLessThan(1e-8);
    for (const [j, column] of transpose(A).entries()) {
      const [values, slopes] = [X.map((own) => own[j]), pulls.map((pull) => dot(column, pull))];
      if (j === 2 || j === 9)
        expect(slopes).toBeNear(
          values.map((value) => (lambda * value) / norm(values)),
          1e-4,
        );
      else expect([norm(values), norm(slopes) <= lambda]).toEqual([0, true]);
    }
  },
);

test('joint-sparse takes row weights for one b or for all', () => {
  const B = [dataOf(planted({ 2: 1 }), 0), dataOf(planted({ 2: 3 }), 0)].map((b) => b.map((v) => v % 1e10));
  const run = (weights) =>
    solve(A, B, { penalty: 'joint-sparse', lambda: 1e4, rowWeights: weights }).objective;
  expect(run(rowWeights)).toBeNear(run([...rowWeights, ...rowWeights]), 1e-6);
});
