// The exact lasso solvers on hard matrices, against arithmetic of 200 digits.
import { describe, expect, test } from 'vitest';
import { lasso, lassoPath, nnls, solve, solveMany, sparse } from '../../src/index.js';
import { exactLasso } from '../support/exact-lasso.js';
import { seeded } from '../support/random.js';
import {
  dot,
  maxAbs,
  norm,
  plus,
  range,
  times,
  transpose,
  transposeTimes,
  tripletsOf,
} from '../support/reference.js';

const METHODS = ['active-set', 'coordinate-descent'];
const DRAWS = Number(process.env.LASSO_DRAWS ?? 12);
const table = (m, n, entry) => range(m).map((i) => range(n).map((j) => entry(i, j)));

const MATRICES = {
  blur: (m, n, random) => {
    const width = 1 + 3 * random.uniform();
    return table(m, n, (i, j) => Math.exp(-((((i * n) / m - j) / width) ** 2) / 2));
  },
  exponentials: (m, n) => table(m, n, (i, j) => Math.exp(-i / 100 ** (j / n))),
  polynomials: (m, n) => table(m, n, (i, j) => (i / m) ** j),
  'uneven columns': (m, n, random) => {
    const units = range(n).map(() => 10 ** (16 * random.uniform() - 8));
    return random.matrix(m, n).map((row) => row.map((value, j) => value * units[j]));
  },
  'a common offset': (m, n, random) => {
    const offset = 10 ** (2 + 10 * random.uniform());
    return table(m, n, () => offset + random.uniform());
  },
  'repeated columns': (m, n, random) =>
    random.matrix(m, n).map((row) => row.map((_, j) => row[j % 5] * (j % 3 || -1))),
};

function draw(kind, seed) {
  const random = seeded(seed);
  const [m, n] = [4 + random.below(36), 3 + random.below(20)];
  const A = MATRICES[kind](m, n, random);
  const lengths = transpose(A).map(norm);
  const share = 0.2 + random.uniform();
  const truth = lengths.map((length) => (random.uniform() < share ? random.uniform() / length : 0));
  const size = kind === 'a common offset' ? lengths[0] : 1;
  const b = plus(
    times(
      A,
      truth.map((value) => value * size),
    ),
    random.vector(m),
    [0, 1e-8, 1e-4, 0.1][random.below(4)],
  );
  const lambda =
    seed % 3 === 0 ? 0 : ((maxAbs(transposeTimes(A, b)) || 1) * 10 ** (-14 * random.uniform())) / size;
  const weights = seed % 3 === 2 ? lengths.map((_, j) => Number(j % 4 !== 1)) : undefined;
  const x0 = lengths.map((length) => (size * 10 ** (6 * random.uniform())) / length);
  return {
    A,
    b,
    x0,
    lengths,
    options: { lambda, weights, nonnegative: lambda === 0 || random.uniform() < 0.4 },
  };
}

describe.each(Object.keys(MATRICES))('with %s', (kind) => {
  test('every way in gives the minimum, and a gap that is true and tight', () => {
    for (const seed of range(DRAWS)) {
      const { A, b, x0, lengths, options } = draw(kind, seed);
      const { lambda, ...model } = options;
      const exact = exactLasso(A, b, options);
      const settings = lambda === 0 ? { nonnegative: true } : { penalty: 'l1', ...options };
      const results = { block: solveMany(A, [b, b], { ...settings, method: 'active-set' }).at(1) };
      for (const method of METHODS) {
        results[`cold ${method}`] = solve(A, b, { ...settings, method });
        results[`warm ${method}`] = solve(A, b, { ...settings, method, x0 });
        results[`sparse ${method}`] = solve(sparse(tripletsOf(A)), b, { ...settings, method });
        if (lambda === 0) continue;
        const lambdas = [1e6, 1e4, 100, 10, 3, 1].map((factor) => factor * lambda);
        results[`path ${method}`] = lassoPath(A, b, { ...model, lambdas, method }).at(-1);
      }
      // The error of a residual in float64, and what that does to an objective.
      const error = 32 * Number.EPSILON * (norm(b) + dot(lengths, exact.x.map(Math.abs)));
      const noise = error * (error + Math.sqrt(2 * exact.minimum));
      for (const [way, { x, status, gap }] of Object.entries(results)) {
        const label = `${way}, seed ${seed}`;
        expect.soft(status, label).toBe('converged');
        expect.soft(gap, label).toBeLessThanOrEqual(1e-7 * exact.minimum + error ** 2);
        expect.soft(exact.excess(x), label).toBeLessThanOrEqual(gap + noise);
        expect.soft(exact.excess(x), label).toBeLessThanOrEqual(1e-6 * exact.minimum + error ** 2);
      }
    }
  });
});

describe.each([60, 600])('a blur of %i columns that are all in use', (n) => {
  const A = table(n === 60 ? n : n + 1, n, (i, j) => Math.exp(-((i - j) ** 2) / 2));
  const truth = range(n).map((j) => 2 + Math.sin(j / 5));
  const b = times(A, truth);

  test('is undone in a block, from a start and along a path', () => {
    expect(solveMany(A, [b], { nonnegative: true, method: 'active-set' }).x).toBeNear(truth, 1e-11);
    for (const method of METHODS) {
      expect(nnls(A, b, { x0: truth, method }).x).toBeNear(truth, 1e-10);
      expect(lassoPath(A, b, { lambdas: [10, 1, 1e-3, 1e-10], method }).at(-1).x).toBeNear(truth, 1e-6);
    }
  });
});

test('a large blur whose Gram matrix has large pivots keeps its digits', () => {
  const A = table(2700, 100, (i, j) => Math.exp(-(((i / 27 - j) / 1.5) ** 2) / 2));
  const truth = range(100).map((j) => 2 + Math.sin(j / 5));
  const { x, gap } = nnls(A, times(A, truth));
  expect(x).toBeNear(truth, 1e-10);
  expect(gap).toBeLessThan(1e-22);
});

test('an exact answer at the step limit has converged', () => {
  const [A, b] = [table(3, 2, (i, j) => Number(i === j || i === 2)), [1, 2, 3]];
  const options = { lambda: 1, maxIterations: 2 };
  for (const { x, status } of [
    lasso(A, b, options),
    solveMany(A, [b], { ...options, penalty: 'l1' }).at(0),
  ]) {
    expect(x).toBeNear([2 / 3, 5 / 3], 1e-14);
    expect(status).toBe('converged');
  }
  expect(lasso(A, b, { ...options, maxIterations: 1 }).status).toBe('max-iterations');
});

test.each(METHODS)('the gap of NNLS by %s is true at every step that has one', (method) => {
  const random = seeded(3);
  const [A, b] = [random.matrix(40, 25), random.vector(40)];
  const { minimum } = exactLasso(A, b, { nonnegative: true });
  const { history, gap } = nnls(A, b, { method, history: true });
  for (const step of history)
    expect(step.objective - minimum).toBeLessThanOrEqual((step.gap ?? Infinity) + 1e-13);
  expect(gap).toBeLessThan(1e-8 * minimum);
});
