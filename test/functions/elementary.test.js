import { expect, it } from 'vitest';
import { exp, log, signedPower } from '../../src/functions/elementary.js';
import { Vector } from '../../src/linalg/vector.js';
import { scope } from '../../src/runtime/heap.js';
import { seeded } from '../support/random.js';
import { range } from '../support/reference.js';
import { poisoned, sameOnAnyThreads } from '../support/runtime.js';

const random = seeded(5);
const map = (f, x) => scope(() => [...f(Vector.of(x), poisoned(x.length)).toArray()]);
const power = (p) => (x, out) => signedPower(x, p, out);
const ulp = (value) => Math.max(Number.MIN_VALUE, 2 ** (Math.floor(Math.log2(Math.abs(value))) - 52));
const uniform = (count, low, high) => range(count).map(() => low + (high - low) * random.uniform());

/** V8's own functions are within one ulp, so an error of 1.5 shows as at most 2 between doubles. */
function worstExcess(f, reference, x, allowed = () => 2) {
  const errors = map(f, x).map(
    (y, i) => Math.abs(y - reference(x[i])) / ulp(reference(x[i])) - allowed(x[i]),
  );
  return errors.reduce((a, b) => Math.max(a, b), -Infinity);
}

it('has an exp that is accurate over the whole range', () => {
  expect(
    worstExcess(exp, Math.exp, [...uniform(20_000, -745, 709.7), ...uniform(20_000, -1, 1)]),
  ).toBeLessThanOrEqual(0);
  expect(map(exp, [0, -Infinity, -800, 710, Infinity, Number.NaN])).toEqual([
    1,
    0,
    0,
    Infinity,
    Infinity,
    Number.NaN,
  ]);
});

it('has a log that is accurate over the whole range', () => {
  const x = [
    ...uniform(20_000, -744, 709).map(Math.exp),
    ...uniform(20_000, 0.5, 2),
    ...uniform(999, 1 - 1e-9, 1 + 1e-9),
  ];
  expect(worstExcess(log, Math.log, x)).toBeLessThanOrEqual(0);
  expect(map(log, [1, 0, Infinity, -1, Number.NaN])).toEqual([
    0,
    -Infinity,
    Infinity,
    Number.NaN,
    Number.NaN,
  ]);
});

it.each([-0.5, 0, 0.1, 0.5, 1, 1.5, 2, 7])('has a signed power %s within its bound', (p) => {
  const x = [...uniform(3000, -90, 90).map((t, i) => (-1) ** i * Math.exp(t)), ...uniform(3000, -2, 2)];
  const allowed = (v) => 2 + 3 * Math.abs(p * Math.log(Math.abs(v)));
  expect(worstExcess(power(p), (v) => Math.sign(v) * Math.abs(v) ** p, x, allowed)).toBeLessThanOrEqual(0);
  expect(map(power(p), [0, 1, -1])).toEqual([0, 1, -1]);
});

it.each([exp, log, power(1.3)])('gives the same at every length, in place and on any threads', (f) => {
  const x = uniform(20_001, 0.1, 3);
  const all = sameOnAnyThreads(() => map(f, x));
  for (const n of range(12)) expect(map((v) => f(v, v), x.slice(0, n))).toEqual([...all.slice(0, n)]);
});
