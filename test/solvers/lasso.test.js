import { describe, expect, test } from 'vitest';
import { compose, dct, dense, lasso, lassoPath, nnls, restriction, sparse } from '../../src/index.js';
import { Matrix } from '../../src/linalg/matrix.js';
import { selectLargest } from '../../src/linalg/select.js';
import { Vector } from '../../src/linalg/vector.js';
import { conditionNumber } from '../../src/methods.js';
import { scope } from '../../src/runtime/heap.js';
import * as kernels from '../../src/runtime/kernels.js';
import { emptyIndices } from '../../src/runtime/span.js';
import { lassoBreach, lassoObjective } from '../support/optimality.js';
import { seeded } from '../support/random.js';
import {
  definitionOf,
  dot,
  identityRows,
  maxAbs,
  minus,
  norm,
  plus,
  range,
  scaled,
  times,
  transposeTimes,
  tripletsOf,
} from '../support/reference.js';
import { poisoned, resident, sameOnAnyThreads, withoutLeaks } from '../support/runtime.js';

const METHODS = ['active-set', 'coordinate-descent', 'fista'];
const EXACT_METHODS = METHODS.slice(0, 2);

function problem(seed, m, n, correlation = 0, density = 1) {
  const random = seeded(seed);
  const A = random.matrix(m, n).map((row) => {
    for (let j = 1; j < n; j++) row[j] = correlation * row[j - 1] + Math.sqrt(1 - correlation ** 2) * row[j];
    return row.map((value) => (random.uniform() < density ? value : 0));
  });
  const b = plus(times(A, random.sparseVector(n, Math.ceil(Math.min(m, n) / 5))), random.vector(m), 0.3);
  return { A, b, random, largest: maxAbs(transposeTimes(A, b)) };
}

describe.each(METHODS)('lasso by %s', (method) => {
  test('is soft thresholding for the identity', () => {
    const { x, objective } = lasso(identityRows(4), [3, -0.5, -2, 1], { lambda: 1, method });
    expect(x).toBeNear([2, 0, -1, 0], 1e-7);
    expect(objective).toBeNear(4.625, 1e-9);
  });

  test('meets its optimality conditions on random problems', () => {
    for (const seed of range(60)) {
      const sizes = seeded(1000 + seed);
      const { A, b, largest, random } = problem(
        seed,
        1 + sizes.below(40),
        1 + sizes.below(90),
        0.7 * sizes.uniform(),
      );
      const weights = [
        undefined,
        A[0].map(() => 0.2 + random.uniform()),
        A[0].map((_, j) => Number(j % 17 !== 0)),
      ][seed % 3];
      const options = {
        lambda: largest * 10 ** (-2 * random.uniform()),
        weights,
        nonnegative: seed % 2 === 1,
      };
      const result = withoutLeaks(() => lasso(A, b, { ...options, method }));
      expect(result.status, `seed ${seed}`).toBe('converged');
      expect(lassoBreach(A, b, result.x, options), `seed ${seed}`).toBeLessThan(1e-6);
      expect(result.objective).toBeNear(lassoObjective(A, b, result.x, options), 1e-12, norm(b) ** 2);
      expect(result.residualNorm).toBeNear(norm(minus(times(A, result.x), b)), 1e-12, norm(b));
      if (method !== 'fista' || seed % 3 !== 2)
        expect(result.gap).toBeLessThan(1e-6 * result.objective + 1e-25);
    }
  });

  test.each([0.2, 0.5, 0.9])('keeps a column at the very edge of the safe rule (λ = %f)', (lambda) => {
    // From x = 0 the dual point moves almost the whole safe radius towards the second column.
    const length = (1.001 * lambda) / 20;
    const A = [
      [1, 0],
      [0, length],
    ];
    const { x } = lasso(A, [1, 20], { lambda, method, tolerance: 1e-13 });
    expect(x).toBeNear([1 - lambda, (0.001 * lambda) / length ** 2], 1e-4);
  });

  test('its gap bounds the error at every step', () => {
    const { A, b, largest } = problem(1, 60, 400, 0.8);
    const best = lasso(A, b, { lambda: largest / 50, method: 'active-set' }).objective;
    const { history } = lasso(A, b, { lambda: largest / 50, method, history: true });
    expect(history.length).toBeGreaterThan(1);
    for (const { objective, gap } of history)
      expect(objective - best).toBeLessThanOrEqual(gap + 1e-13 * best);
    expect(history.at(-1).gap).toBeLessThan(1e-6 * best);
  });

  test('copes with zero and repeated columns, zero data and a large λ', () => {
    const { A, b, largest } = problem(2, 20, 12);
    const awkward = A.map((row) => [0, ...row, ...row, -2 * row[3]]);
    const options = { lambda: largest / 30, method };
    const { x, converged } = lasso(awkward, b, { ...options, x0: awkward[0].map(() => 1) });
    expect([converged, x[0]]).toEqual([true, 0]);
    expect(lassoBreach(awkward, b, x, options)).toBeLessThan(1e-6);
    for (const result of [
      lasso(A, scaled(b, 0), options),
      lasso(A, b, { lambda: 1.001 * largest, method }),
      lasso([[0, 0]], [1], options),
    ]) {
      expect([result.converged, maxAbs(result.x)]).toEqual([true, 0]);
    }
  });
});

test.each([
  ['wide', 120, 900, 0.6, 1, 100],
  ['nearly collinear', 80, 400, 0.9999, 1, 1000],
  ['tall', 900, 150, 0.9, 1, 1e4],
  ['square, with a tiny λ', 130, 130, 0.5, 1, 1e7],
  ['sparse', 300, 1500, 0, 0.02, 100],
])(
  'the working set solves a %s problem, with the same bits on any threads',
  (_, m, n, correlation, density, ratio) => {
    const { A, b, largest } = problem(4, m, n, correlation, density);
    const map = density < 1 ? sparse(tripletsOf(A)) : dense(A);
    const options = { lambda: largest / ratio };
    const x = sameOnAnyThreads(() => {
      const result = lasso(map, b, options);
      expect([result.method, result.status]).toEqual(['coordinate-descent', 'converged']);
      expect(result.iterations).toBeLessThan(30);
      return result.x;
    });
    expect(lassoBreach(A, b, x, options)).toBeLessThan(1e-8);
    map.dispose();
  },
);

test('a large matrix-free operator goes to FISTA', () => {
  const random = seeded(5);
  const A = compose(restriction(random.subset(1024, 400), 1024), dct(1024));
  const b = A.apply(random.sparseVector(1024, 30));
  const { x, method } = lasso(A, b, { lambda: 0.01 });
  expect(method).toBe('fista');
  const pull = A.adjoint(minus(b, A.apply(x)));
  expect(
    maxAbs(
      pull.map((value, j) =>
        x[j] === 0 ? Math.max(0, Math.abs(value) - 0.01) : value - 0.01 * Math.sign(x[j]),
      ),
    ),
  ).toBeLessThan(1e-7);
});

test.each(METHODS)('every point of a path by %s is optimal, and the first is zero', (method) => {
  const { A, b, largest } = problem(6, 50, 300, 0.5);
  const path = withoutLeaks(() => lassoPath(A, b, { count: 15, method }));
  expect([path.count, path.converged, path.x.length]).toEqual([15, true, 15 * 300]);
  expect([path.lambdas[0], path.lambdas[14]]).toBeNear([largest, largest / 100], 1e-12);
  expect(maxAbs(path.at(0).x)).toBeLessThan(1e-14);
  for (const { x, lambda } of path) expect(lassoBreach(A, b, x, { lambda })).toBeLessThan(1e-6);
  const rising = lassoPath(A, b, { lambdas: path.lambdas.toReversed(), method });
  expect(rising.at(3).x).toBeNear(path.at(-4).x, 1e-5);
});

describe('nnls', () => {
  const peaks = (m, n, width) =>
    range(m).map((i) => range(n).map((j) => Math.exp(-(((i / m - j / n) / width) ** 2))));

  test.each(METHODS)('by %s meets its optimality conditions', (method) => {
    for (const seed of range(40)) {
      const { A, b } = problem(seed, 1 + ((seed * 7) % 50), 1 + ((seed * 11) % 30), 0.5);
      const result = withoutLeaks(() => nnls(seed % 2 ? A : definitionOf(A), b, { method }));
      expect(result.status, `seed ${seed}`).toBe('converged');
      expect(lassoBreach(A, b, result.x, { nonnegative: true })).toBeLessThan(
        method === 'active-set' ? 1e-12 : 1e-6,
      );
    }
  });

  test.each(EXACT_METHODS)('by %s is sound on nearly collinear columns', (method) => {
    for (const seed of range(10)) {
      const random = seeded(seed);
      const A = peaks(120, 40, 0.05 + 0.02 * seed);
      const clean = times(A, random.sparseVector(40, 8, random.uniform));
      for (const b of [clean, plus(clean, random.vector(120), 1e-3)]) {
        const result = nnls(A, b, { method });
        expect(result.status).toBe('converged');
        expect(lassoBreach(A, b, result.x, { nonnegative: true })).toBeLessThan(
          method === 'active-set' ? 1e-13 : 1e-9,
        );
      }
    }
  });

  test('does not square the condition number', () => {
    const A = peaks(60, 12, 0.4);
    const truth = range(12).map((j) => 1 + j / 10);
    expect(conditionNumber(A)).toBeGreaterThan(1e9);
    expect(nnls(A, times(A, truth)).x).toBeNear(truth, 10 * Number.EPSILON * conditionNumber(A));
  });

  test.each([
    [3000, 100],
    [400, 300],
    [100, 3000],
  ])('solves a dense %i x %i problem', (m, n) => {
    const { A, b } = problem(7, m, n, 0.3);
    const { x, converged } = nnls(A, b);
    expect(converged).toBe(true);
    expect(lassoBreach(A, b, x, { nonnegative: true })).toBeLessThan(1e-8);
  });
});

test('selectLargest agrees with sorting, ties included', () => {
  const random = seeded(8);
  for (const n of range(40)) {
    const scores = range(n).map(() => random.below(8));
    const most = random.below(n + 2);
    const expected = range(n)
      .filter((i) => scores[i] > 1)
      .sort((i, j) => scores[j] - scores[i])
      .slice(0, most)
      .sort((i, j) => i - j);
    expect([...scope(() => selectLargest(Vector.of(scores), 1, emptyIndices(most)).toArray())]).toEqual(
      expected,
    );
  }
});

describe('the Gram matrix of columns that are rounded to 16 bits', () => {
  function roundedGram(columns, first) {
    const [count, m] = [columns.length, columns[0].length];
    return scope(() => {
      const records = Matrix.empty(count, kernels.roundedRecordLength(m));
      records.data.fill(Number.NaN);
      records.window(0, count, 0, m).copy(resident(columns));
      const gram = new Matrix(poisoned(count * count), count, count);
      kernels.roundedGram(m, 0, first, records.data, gram.data, count);
      kernels.roundedGram(m, first, count, records.data, gram.data, count);
      gram.mirrorLower();
      return gram.data.toArray();
    });
  }

  test('is within its rounding of the exact one, at every short length', () => {
    for (const m of range(20).map((k) => k + 1)) {
      const random = seeded(m);
      const columns = range(1 + random.below(40)).map((j) =>
        scaled(random.vector(m), j === 2 ? 0 : 10 ** (j % 7)),
      );
      const gram = roundedGram(columns, random.below(columns.length + 1));
      const excess = columns.flatMap((a, i) =>
        columns.map(
          (c, j) =>
            Math.abs(gram[i * columns.length + j] - dot(a, c)) - (norm(a) * norm(c) * Math.sqrt(m)) / 31_000,
        ),
      );
      expect(Math.max(...excess)).toBeLessThanOrEqual(0);
    }
  });

  test('is the same on any number of threads', () => {
    const columns = seeded(1).matrix(600, 300);
    sameOnAnyThreads(() => roundedGram(columns, 70));
  });

  test.each([
    ['independent', 0, 0.02],
    ['correlated', 0.99, 1e-3],
    ['closer than the rounding', 1 - 1e-12, 1e-3],
    ['under a tiny lambda', 0.5, 1e-6],
  ])('costs the lasso no accuracy when they are %s', (_, correlation, share) => {
    const { A, b, largest } = problem(3, 130, 300, correlation);
    for (const nonnegative of [false, true]) {
      const options = { lambda: share * largest, nonnegative };
      const { x, status } = lasso(A, b, { ...options, method: 'coordinate-descent', tolerance: 1e-12 });
      expect(status).toBe('converged');
      expect(lassoBreach(A, b, x, options)).toBeLessThan(1e-11);
    }
  });
});
