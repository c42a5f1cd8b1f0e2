// Every penalty, with its value and its optimality condition written out independently.
// `breach(p, g)` is zero exactly if g is a subgradient at p. `make(n, unit)` scales its lengths by `unit`,
// and R then scales as unit ** degree.
import { dct, gradient } from '../../src/index.js';
import { penalties } from '../../src/methods.js';
import {
  dot,
  matrixOf,
  maxAbs,
  minus,
  norm,
  norm1,
  plus,
  range,
  scaled,
  sum,
  times,
  transposeTimes,
} from '../support/reference.js';
import { differencesOf, totalVariationOf } from '../support/variation.js';

const TINY = 1e-11;
const weightsOf = (n) => range(n).map((i) => (i % 4) / 2);
const lowerOf = (n) => range(n).map((i) => (i % 3 === 0 ? -Infinity : -0.3));
const upperOf = (n) => range(n).map((i) => (i % 2 === 0 ? Infinity : 0.1 * i));
const priorOf = (n) => range(n).map((i) => 0.5 + i);
const countsOf = (n) => range(n).map((i) => i % 3);
const labelsOf = (n) => range(n).map((i) => i % 3);
const within = (holds, value = 0) => (holds ? value : Infinity);
const isPositive = (x) => x.every((v) => v >= 0);

/** A sum of terms, each with one-sided derivatives [left, right]. */
function separable(term, slopes, box = () => [-Infinity, Infinity]) {
  return {
    value: (x) =>
      sum(x.map((v, i) => (v >= box(x.length, i)[0] && v <= box(x.length, i)[1] ? term(v, i) : Infinity))),
    breach: (p, g) =>
      maxAbs(
        p.map((v, i) => {
          const [[left, right], [low, high]] = [slopes(v, i), box(p.length, i)];
          return Math.max(0, v <= low + TINY ? 0 : left - g[i], v >= high - TINY ? 0 : g[i] - right);
        }),
      ),
  };
}

const weightAt = (i) => weightsOf(4)[i % 4];
const elastic = (l1, weight, box) =>
  separable(
    (v, i) => weight(i) * (l1 * Math.abs(v) + ((1 - l1) * v * v) / 2),
    (v, i) => [v > TINY ? 1 : -1, v < -TINY ? -1 : 1].map((sign) => weight(i) * (l1 * sign + (1 - l1) * v)),
    box,
  );
const smooth = (term, slope, box) => separable(term, (v, i) => [slope(v, i), slope(v, i)], box);
const one = () => 1;
const orthant = () => [0, Infinity];
const bounds = (n, i) => [lowerOf(n)[i], upperOf(n)[i]];
const boundsIn = (n, unit) => ({ lower: scaled(lowerOf(n), unit), upper: scaled(upperOf(n), unit) });
const divergence = (x, y) => (x === 0 ? y : x * Math.log(x / y) - x + y);

/** For a norm, g is a subgradient if it is in the dual ball and ⟨g, p⟩ = R(p). */
const normCase = (value, dual) => ({
  value,
  breach: (p, g) => Math.max(dual(g), Math.abs(dot(g, p) - value(p))),
});

/** For a set, if ⟨g, p⟩ reaches the support function. */
const setCase = (holds, support) => ({
  value: (x) => within(holds(x)),
  breach: (p, g) => support(g) - dot(g, p),
});

const normsBy = (label, x) =>
  range(label(x.length - 1) + 3).map((k) => norm(x.filter((_, i) => label(i) === k)));
const positivePart = (g) => g.map((v) => Math.max(v, 0));
const pair = (i) => i >> 1;

function grouped(label, weight = one, nonnegative = false) {
  return normCase(
    (x) => within(!nonnegative || isPositive(x), sum(normsBy(label, x).map((v, k) => weight(k) * v))),
    (g) => Math.max(...normsBy(label, nonnegative ? positivePart(g) : g).map((v, k) => v - weight(k))),
  );
}

/** On a line g = Dᵀq, so q is minus the partial sums of g, and on a ring that plus any constant. */
function line(boundary) {
  return normCase(
    (x) => totalVariationOf(x, [x.length], boundary),
    (g) => {
      const sums = g.map((_, i) => sum(g.slice(0, i + 1)));
      const reach = boundary === 'reflect' ? maxAbs(sums) : (Math.max(...sums) - Math.min(...sums)) / 2;
      return Math.max(reach - 1, Math.abs(sum(g)));
    },
  );
}

/** The prox map of a sum of norms of K x on a box, by plain projected gradient steps on its dual. */
function dualReference(K, label, [low, high] = [-Infinity, Infinity]) {
  return (x, step) => {
    let q = K.map(() => 0);
    const primal = () => plus(x, transposeTimes(K, q), -step).map((v) => Math.min(high, Math.max(low, v)));
    for (let k = 0; k < 1500; k++) {
      q = plus(q, times(K, primal()), 1 / (8 * step));
      const squares = [];
      for (const [i, v] of q.entries()) squares[label(i)] = (squares[label(i)] ?? 0) + v * v;
      q = q.map((v, i) => v / Math.max(1, Math.sqrt(squares[label(i)])));
    }
    return primal();
  };
}

function grid(shape, boundary, isotropic, box) {
  const size = shape.reduce((a, b) => a * b);
  const K = matrixOf({ cols: size, apply: (x) => differencesOf(x, shape, boundary).flat() });
  return {
    name: `${isotropic ? 'isotropic' : 'anisotropic'} ${boundary} tv on ${shape.join(' x ')}${box ? ' in a box' : ''}`,
    sizes: [size],
    make: (_, unit) =>
      penalties.tv({
        shape,
        boundary,
        isotropic,
        tolerance: 1e-15,
        ...(box && { lower: box[0] * unit, upper: box[1] * unit }),
      }),
    value: (x) =>
      within(
        !box || x.every((v) => v >= box[0] && v <= box[1]),
        totalVariationOf(x, shape, boundary, isotropic),
      ),
    reference: dualReference(K, (i) => (isotropic ? i % size : i), box),
    accuracy: 1e-6,
  };
}

const EVEN = [2, 4, 6, 10, 18];
const THREES = [3, 6, 9, 21];
const cosines = (n) => matrixOf(dct([n]));
const slopesOf = (x) => differencesOf(x, [x.length], 'reflect')[0];
const onSimplex = (x) => isPositive(x) && Math.abs(sum(x) - 2) < TINY;

export const CASES = [
  { name: 'l1', make: () => penalties.l1(), ...elastic(1, one) },
  { name: 'weighted l1', make: (n) => penalties.l1({ weights: weightsOf(n) }), ...elastic(1, weightAt) },
  { name: 'non-negative l1', make: () => penalties.l1({ nonnegative: true }), ...elastic(1, one, orthant) },
  { name: 'l1 in a box', make: (n, unit) => penalties.l1(boundsIn(n, unit)), ...elastic(1, one, bounds) },
  {
    name: 'complex l1',
    sizes: EVEN,
    make: (n) => penalties.l1({ complex: true, weights: weightsOf(n / 2) }),
    ...grouped(pair, weightAt),
  },
  {
    name: 'l1 in a basis',
    make: (n) => penalties.l1({ basis: dct([n]) }),
    ...normCase(
      (x) => norm1(times(cosines(x.length), x)),
      (g) => maxAbs(times(cosines(g.length), g)) - 1,
    ),
  },
  {
    name: 'l1 of differences',
    make: (n) => penalties.l1({ basis: gradient(n), tolerance: 1e-15 }),
    accuracy: 1e-6,
    ...line('reflect'),
  },
  {
    name: 'weighted l2',
    degree: 2,
    make: (n) => penalties.l2({ weights: weightsOf(n) }),
    ...elastic(0, weightAt),
  },
  {
    name: 'general-form l2',
    degree: 2,
    make: (n) => penalties.l2({ regulariser: gradient(n), tolerance: 1e-15 }),
    accuracy: 1e-6,
    value: (x) => norm(slopesOf(x)) ** 2 / 2,
    breach: (p, g) =>
      maxAbs(
        minus(
          g,
          slopesOf(p).map((v, i, all) => (all[i - 1] ?? 0) - v),
        ),
      ),
  },
  {
    name: 'l2 on the simplex',
    degree: 2,
    make: (_, unit) => penalties.l2({ simplex: 2 * unit, tolerance: 1e-15 }),
    accuracy: 1e-6,
    value: (x) => within(onSimplex(x), dot(x, x) / 2),
    breach: (p, g) => 2 * Math.max(...minus(g, p)) - dot(minus(g, p), p),
  },
  {
    name: 'elastic net',
    degree: undefined,
    make: (n) => penalties.elasticNet({ l1Ratio: 0.3, weights: weightsOf(n) }),
    ...elastic(0.3, weightAt),
  },
  {
    name: 'rows',
    sizes: THREES,
    make: () => penalties.group({ groups: 3 }),
    ...grouped((i) => Math.floor(i / 3)),
  },
  {
    name: 'labelled groups',
    sizes: [3, 4, 11],
    make: (n) => penalties.group({ groups: labelsOf(n), weights: weightsOf(3) }),
    ...grouped((i) => i % 3, weightAt),
  },
  {
    name: 'complex groups',
    sizes: [8, 14],
    make: (n) => penalties.group({ groups: labelsOf(n / 2), complex: true }),
    ...grouped((i) => pair(i) % 3),
  },
  {
    name: 'non-negative groups',
    sizes: EVEN,
    make: () => penalties.group({ groups: 2, nonnegative: true }),
    ...grouped(pair, one, true),
  },
  { name: 'tv on a line', make: () => penalties.tv(), ...line('reflect') },
  { name: 'tv on a ring', make: () => penalties.tv({ boundary: 'periodic' }), ...line('periodic') },
  grid([7], 'reflect', true, [-0.2, 0.4]),
  grid([3, 5], 'reflect', true),
  grid([4, 3], 'periodic', true, [-0.2, 0.4]),
  grid([3, 4], 'reflect', false),
  grid([2, 3, 2], 'reflect', true),
  grid([2, 2, 3], 'periodic', false),
  {
    name: 'entropy',
    make: (n, unit) => penalties.entropy({ prior: scaled(priorOf(n), unit) }),
    ...smooth(
      (v, i) => divergence(v, 0.5 + i),
      (v, i) => Math.log(v / (0.5 + i)),
      orthant,
    ),
  },
  {
    name: 'entropy on the simplex',
    make: (n, unit) => penalties.entropy({ prior: scaled(priorOf(n), unit), simplex: 2 * unit }),
    value: (x) => within(onSimplex(x), sum(x.map((v, i) => divergence(v, 0.5 + i)))),
    breach(p, g) {
      const multipliers = p.map((v, i) => g[i] - Math.log(v / (0.5 + i)));
      return Math.max(...multipliers) - Math.min(...multipliers);
    },
  },
  {
    name: 'huber',
    degree: 2,
    make: (n, unit) => penalties.huber({ threshold: 0.5 * unit, weights: weightsOf(n) }),
    ...smooth(
      (v, i) => weightAt(i) * (Math.abs(v) < 0.5 ? (v * v) / 2 : Math.abs(v) / 2 - 1 / 8),
      (v, i) => weightAt(i) * Math.min(0.5, Math.max(-0.5, v)),
    ),
  },
  {
    name: 'poisson',
    make: (n, unit) => penalties.poisson({ counts: scaled(countsOf(n), unit) }),
    ...smooth(
      (v, i) => divergence(i % 3, v),
      (v, i) => 1 - (i % 3 && (i % 3) / v),
      orthant,
    ),
  },
  { name: 'box', make: (n, unit) => penalties.box(boundsIn(n, unit)), ...elastic(1, () => 0, bounds) },
  {
    name: 'simplex',
    make: (_, unit) => penalties.simplex({ total: 2 * unit }),
    ...setCase(onSimplex, (g) => 2 * Math.max(...g)),
  },
  {
    name: 'l1 ball',
    make: (_, unit) => penalties.l1Ball({ radius: 2 * unit }),
    ...setCase(
      (x) => norm1(x) <= 2 + TINY,
      (g) => 2 * maxAbs(g),
    ),
  },
  {
    name: 'complex l1 ball',
    sizes: EVEN,
    make: (_, unit) => penalties.l1Ball({ radius: 2 * unit, complex: true }),
    ...setCase(
      (x) => sum(normsBy(pair, x)) <= 2 + TINY,
      (g) => 2 * maxAbs(normsBy(pair, g)),
    ),
  },
  {
    name: 'l2 ball',
    make: (_, unit) => penalties.l2Ball({ radius: 2 * unit }),
    ...setCase(
      (x) => norm(x) <= 2 + TINY,
      (g) => 2 * norm(g),
    ),
  },
  {
    name: 'non-negative l2 ball',
    make: (_, unit) => penalties.l2Ball({ radius: unit, nonnegative: true }),
    ...setCase(
      (x) => isPositive(x) && norm(x) <= 1 + TINY,
      (g) => norm(positivePart(g)),
    ),
  },
].map((entry) => ({ degree: 1, sizes: range(18).map((n) => n + 1), accuracy: 1e-10, ...entry }));
