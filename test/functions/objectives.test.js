import { expect, test } from 'vitest';
import { readOracle } from '../../src/functions/objectives/oracle.js';
import { leastSquares } from '../../src/index.js';
import { Vector } from '../../src/linalg/vector.js';
import { objectives } from '../../src/methods.js';
import { scope } from '../../src/runtime/heap.js';
import { seeded } from '../support/random.js';
import {
  dot,
  identityRows,
  minus,
  norm,
  norm1,
  plus,
  product,
  sum,
  times,
  transpose,
} from '../support/reference.js';
import { withoutLeaks } from '../support/runtime.js';

const random = seeded(1);
const [A, b, c, x] = [random.matrix(9, 4), random.vector(9), random.vector(4), random.vector(4)];
const Q = product(transpose(A), A);
const misfit = (z) => minus(times(A, z), b);
const huber = (t) => (Math.abs(t) <= 0.7 ? (t * t) / 2 : 0.7 * Math.abs(t) - 0.245);
const own = { value: (z) => dot(z, z), gradient: (z, out) => out.set(plus(z, z)) };

test.each([
  ['leastSquares', () => objectives.leastSquares(A, b), (z) => norm(misfit(z)) ** 2 / 2],
  ['huber', () => objectives.huber(A, b, { threshold: 0.7 }), (z) => sum(misfit(z).map(huber))],
  ['absoluteDeviations', () => objectives.absoluteDeviations(A, b), (z) => norm1(misfit(z))],
  ['quadratic', () => objectives.quadratic(Q, c), (z) => dot(z, times(Q, z)) / 2 + dot(c, z)],
  ['linear', () => objectives.linear(c), (z) => dot(c, z)],
  ['norm', () => objectives.norm({ centre: c }), (z) => norm(minus(z, c))],
  [
    'sum',
    () => objectives.sum([objectives.norm({ p: 1 }), own], { weights: [2, 3], offset: -1 }),
    (z) => 2 * norm1(z) + 3 * dot(z, z) - 1,
  ],
])('%s has the value of its formula, and its slope', (_, make, f) => {
  withoutLeaks(() => {
    const slopes = identityRows(4).map((unit) => (f(plus(x, unit, 1e-6)) - f(plus(x, unit, -1e-6))) / 2e-6);
    expect(make().value(x)).toBeNear(f(x), 1e-13);
    expect(make().gradient(x)).toBeNear(slopes, 1e-7);
  });
});

test('batches are unbiased, and a sample names one batch', () => {
  scope(() => {
    const oracle = readOracle(objectives.leastSquares(A, b, { batchSize: 3 }), 'objective', 4);
    const [point, mean, out] = [Vector.of(x), Vector.zeros(4), Vector.empty(4)];
    for (let sample = 0; sample < 4000; sample++) mean.add(1 / 4000, oracle.gradient(point, out, sample));
    expect(mean.toArray()).toBeNear(oracle.gradient(point, out).toArray(), 0.05);
    const values = [7, 8, 7].map((sample) => oracle.sampleValue(point, sample));
    expect([values[0] === values[1], values[0] === values[2]]).toEqual([false, true]);
  });
});

test('a callback gets the same plain arrays each time, and may use the library', () => {
  const seen = new Set();
  const gradient = (z, out) => {
    seen.add(z).add(out);
    out.set(leastSquares(identityRows(4), z).x);
  };
  scope(() => {
    const oracle = readOracle({ value: () => 0, gradient }, 'objective', 4);
    for (const z of [x, c])
      expect(oracle.gradient(Vector.of(z), Vector.empty(4)).toArray()).toBeNear(z, 1e-14);
  });
  expect(seen.size).toBe(2);
});

test('bad objectives are refused by name', () => {
  const read = (objective) => () => scope(() => readOracle(objective, 'objective', 4).value(Vector.of(x)));
  expect(read(() => 1)).toFailWith('INVALID_ARGUMENT', /objective.gradient/);
  expect(read({ ...own, value: () => {} })).toFailWith('INVALID_ARGUMENT', /result of objective.value/);
  expect(read({ ...own, size: 3 })).toFailWith('SHAPE_MISMATCH', /3 unknowns; expected 4/);
  expect(() => objectives.leastSquares(A, c)).toFailWith('SHAPE_MISMATCH', /b has length 4/);
  expect(() => objectives.quadratic(random.matrix(3, 3))).toFailWith(
    'INVALID_ARGUMENT',
    /Q must be symmetric/,
  );
});
