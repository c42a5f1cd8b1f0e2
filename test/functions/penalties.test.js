import { describe, expect, it } from 'vitest';
import { penalties } from '../../src/methods.js';
import { seeded } from '../support/random.js';
import { minus, range, scaled, sum } from '../support/reference.js';
import { sameOnAnyThreads, withoutLeaks } from '../support/runtime.js';
import { CASES } from './cases.js';

const random = seeded(11);
const inputsOf = (n) => [random.vector(n), random.vector(n).map(Math.round), new Array(n).fill(0)];

describe.each(CASES)('$name', ({ make, value, breach, reference, sizes, degree, accuracy }) => {
  const size = sizes.at(-1);

  it('meets its optimality conditions, also with ties and zeros', () => {
    for (const n of sizes) {
      const penalty = make(n, 1);
      for (const x of inputsOf(n)) {
        for (const step of reference ? [0.3] : [0.05, 0.7, 30]) {
          const p = [...penalty.prox(x, step)];
          expect(value(p)).toBeLessThan(Infinity);
          if (reference) expect(p).toBeNear(reference(x, step), accuracy, 1);
          else
            expect(breach(p, scaled(minus(x, p), 1 / step))).toBeLessThan(accuracy * Math.max(1, 1 / step));
        }
      }
    }
  });

  it('has the right value, inside its domain and outside', () => {
    for (const n of sizes) {
      const x = random.vector(n);
      for (const point of [x, [...make(n, 1).prox(x, 0.1)]]) {
        if (value(point) === Infinity) expect(make(n, 1).value(point)).toBe(Infinity);
        else expect(make(n, 1).value(point)).toBeNear(value(point), 1e-12, 1);
      }
    }
  });

  it('works in place, and otherwise leaves x and the heap alone', () => {
    const penalty = make(size, 1);
    const x = Float64Array.from(random.vector(size));
    const before = x.slice();
    const p = withoutLeaks(() => penalty.prox(x, 0.4));
    expect(x).toEqual(before);
    expect(penalty.prox(x, 0.4, x)).toBe(x);
    expect(x).toEqual(p);
  });

  it('takes steps from zero to huge ones', () => {
    const x = random.vector(size);
    const penalty = make(size, 1);
    expect(penalty.prox(x, 1e-30)).toBeNear(penalty.prox(x, 0), 1e-12, 1);
    if (accuracy < 1e-9 || reference) expect(penalty.prox(x, 1e30)).toBeNear(penalty.prox(x, 1e12), 1e-9, 1);
  });

  it.each(degree ? [1e-100, 1e-12, 1e12, 1e100] : [])('rescales by %s', (unit) => {
    const x = random.vector(size);
    const p = make(size, unit).prox(scaled(x, unit), 0.4 * unit ** (2 - degree));
    expect(scaled(p, 1 / unit)).toBeNear(make(size, 1).prox(x, 0.4), accuracy, 1);
  });
});

it('gives the same bits on any threads', () => {
  const n = 66_000;
  const x = Float64Array.from(random.vector(n));
  const sizes = x.map(Math.abs);
  const all = [
    penalties.elasticNet({ weights: sizes }),
    penalties.l1({ complex: true }),
    penalties.group({ groups: 3 }),
    penalties.entropy(),
    penalties.huber({ threshold: 1 }),
    penalties.poisson({ counts: sizes }),
    penalties.box({ upper: sizes }),
    penalties.l1Ball({ radius: 100 }),
    penalties.tv({ shape: [200, 330], maxIterations: 10 }),
  ];
  sameOnAnyThreads(() =>
    all.flatMap((penalty) => {
      const p = penalty.prox(x, 0.5);
      return [penalty.value(p), sum(p.map((v, i) => v * x[i]))];
    }),
  );
});

it('solves the entropy equation over the whole range', () => {
  const x = range(1400).map((i) => (i < 1000 ? (i - 700) / 9.7 : 1.5 ** (i - 1000)));
  const p = penalties.entropy().prox(x, 1);
  for (const [i, v] of p.entries()) expect(v + Math.log(v)).toBeNear(x[i], 2e-15, 1);
});

it('keeps a small total beside large entries', () => {
  expect([...penalties.simplex().prox([1e20, 1e20, 0], 1)]).toEqual([0.5, 0.5, 0]);
});

it.each([2, 3, [0, 0, 1, 1, 2, 2]].map((groups) => [groups]))(
  'gives no negative zeros for groups %j',
  (groups) => {
    expect([...penalties.group({ groups }).prox([-1, 1, -1, -1, 1, -1], 9)]).toEqual([0, 0, 0, 0, 0, 0]);
  },
);

it('copies its options', () => {
  const weights = [1, 2];
  const penalty = penalties.l1({ weights });
  weights[0] = 5;
  expect(penalty.value([1, 1])).toBe(3);
});

it.each([
  [() => penalties.l1({ weight: [1] }), 'INVALID_ARGUMENT', /no option "weight"/],
  [() => penalties.l1({ weights: [1] }).value([1, 2]), 'SHAPE_MISMATCH', /weights has length 1/],
  [() => penalties.l1({ weights: [1, -1] }).value([1, 2]), 'INVALID_ARGUMENT', /weights\[1\]/],
  [() => penalties.l1({ complex: true }).value([1, 2, 3]), 'INVALID_ARGUMENT', /even/],
  [() => penalties.l1({ complex: true, nonnegative: true }).value([1, 2]), 'UNSUPPORTED', /nonnegative/],
  [() => penalties.l1({ simplex: true, upper: 1 }).value([1]), 'UNSUPPORTED', /upper and simplex/],
  [() => penalties.l1().prox([1], -1), 'INVALID_ARGUMENT', /step/],
  [() => penalties.l1().prox([Number.NaN], 1), 'NOT_FINITE', /x\[0\]/],
  [() => penalties.l1().prox([1], 1, new Float64Array(2)), 'SHAPE_MISMATCH', /out/],
  [() => penalties.group({ groups: 2 }).value([1, 2, 3]), 'INVALID_ARGUMENT', /divisor of 3/],
  [() => penalties.tv({ shape: [2, 2] }).value([1, 2, 3]), 'SHAPE_MISMATCH', /shape/],
  [() => penalties.box({ lower: [0, 2], upper: [1, 1] }).value([1, 1]), 'INVALID_ARGUMENT', /upper\[1\].*2/],
  [() => penalties.box({ lower: [0, Number.NaN] }).value([1, 1]), 'NOT_FINITE', /lower\[1\]/],
  [() => penalties.entropy({ prior: [1, 0] }).value([1, 1]), 'INVALID_ARGUMENT', /prior\[1\]/],
  [() => penalties.l2Ball({}), 'INVALID_ARGUMENT', /radius/],
])('refuses bad input %#', (action, code, pattern) => {
  withoutLeaks(() => expect(action).toFailWith(code, pattern));
});
