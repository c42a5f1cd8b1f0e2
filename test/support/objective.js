// The objective and the constraints of a problem { A, b, options }, as the manual defines them, in plain JavaScript.
// A row of a matrix is an array, or { at, value } if it is sparse.
import { coordinates, position, range, sizeOf } from './reference.js';

const ROUNDING = 100 * Number.EPSILON;

/** Neumaier's compensated sum. */
export function exactSum(values) {
  let [total, lost] = [0, 0];
  for (const value of values) {
    const next = total + value;
    lost += Math.abs(total) >= Math.abs(value) ? total - next + value : value - next + total;
    total = next;
  }
  return Number.isFinite(total) ? total + lost : total;
}

/** row · x plus some numbers, and how far rounding may move that. */
function combine(row, x, ...others) {
  const terms = Array.isArray(row) ? row.map((a, j) => a * x[j]) : row.value.map((a, k) => a * x[row.at[k]]);
  terms.push(...others);
  return { value: exactSum(terms), slack: ROUNDING * terms.reduce((size, t) => size + Math.abs(t), 0) };
}

export const image = (A, x) => A.map((row) => combine(row, x).value);
export const entry = (values, i, otherwise) =>
  typeof values === 'number' ? values : (values?.[i] ?? otherwise);

/** p log(p/q) − p + q, without cancellation where p is near q. */
function divergence(p, q, difference = q - p) {
  if (p === 0) return q;
  const t = difference / p;
  if (Math.abs(t) < 1e-4) return p * t * t * (1 / 2 - t / 3 + (t * t) / 4);
  return Math.abs(t) < 0.5 ? p * (t - Math.log1p(t)) : difference + p * (Math.log(p) - Math.log(q));
}

const LOSSES = {
  squares: (r) => (r * r) / 2,
  l1: Math.abs,
  quantile: (r, _, { quantile = 0.5 }) => (r < 0 ? -quantile * r : (1 - quantile) * r),
  logistic(r, label) {
    const t = (1 - 2 * label) * (r + label);
    return Math.max(0, t) + Math.log1p(Math.exp(-Math.abs(t)));
  },
  huber: (r, _, { huberThreshold: h }) => (Math.abs(r) <= h ? (r * r) / 2 : h * (Math.abs(r) - h / 2)),
  poisson: (r, count) => divergence(count, Math.max(0, count + r), Math.max(r, -count)),
};

function differences({ shape, boundary, isotropic = true }) {
  const [rows, groups] = [[], []];
  for (const i of range(sizeOf(shape))) {
    const point = coordinates(i, shape);
    const group = [];
    for (const [axis, length] of shape.entries()) {
      if (point[axis] === length - 1 && boundary !== 'periodic') continue;
      group.push(rows.length);
      rows.push({ at: [i, position(point.with(axis, (point[axis] + 1) % length), shape)], value: [-1, 1] });
    }
    if (!isotropic) groups.push(...group.map((k) => [k]));
    else if (group.length > 0) groups.push(group);
  }
  return { rows, groups };
}

/** Any penalty but entropy as Σ linear ‖u‖ + ½ quadratic ‖u‖², over groups u of the entries of rows · x. */
export function penaltyTerms(options, cols) {
  const { penalty = 'none', weights, l1Ratio = 0.5 } = options;
  if (penalty === 'none' || penalty === 'entropy') return { rows: [], groups: [], linear: [], quadratic: [] };
  let rows = options.basis ?? options.regulariser ?? range(cols).map((j) => ({ at: [j], value: [1] }));
  let groups = rows.map((_, k) => [k]);
  if (penalty === 'tv') ({ rows, groups } = differences({ shape: [cols], ...options }));
  if (penalty === 'group') {
    groups = [];
    for (const k of rows.keys()) {
      const label = options.groups[k] ?? Math.floor(k / options.groups);
      groups[label] = [...(groups[label] ?? []), k];
    }
  }
  const share = { l2: 0, 'elastic-net': l1Ratio }[penalty] ?? 1;
  const weighted = (factor) => groups.map((_, g) => factor * entry(weights, g, 1));
  return { rows, groups, linear: weighted(share), quadratic: weighted(1 - share) };
}

/** R(x) as terms of [value, what rounding may add]. */
function penaltyParts(options, x) {
  if (options.penalty === 'entropy') {
    return Array.from(x, (value, j) => {
      const at = (v) => divergence(v, entry(options.prior, j));
      const moved = Math.max(at(value * (1 + ROUNDING)), at(value * (1 - ROUNDING)));
      return [at(value), Math.max(0, moved - at(value))];
    });
  }
  const { rows, groups, linear, quadratic } = penaltyTerms(options, x.length);
  return groups.map((group, g) => {
    const entries = group.map((k) => combine(rows[k], x));
    const [size, slack] = ['value', 'slack'].map((part) => Math.hypot(...entries.map((e) => e[part])));
    return [
      size * (linear[g] + (quadratic[g] * size) / 2),
      slack * (linear[g] + quadratic[g] * (size + slack / 2)),
    ];
  });
}

export const penaltyValue = (options, x) => exactSum(penaltyParts(options, x).map(([value]) => value));

/**
 * The objective at a point { x, intercept }, and the `rounding` that a change of 100 ε (|A||x| + |b|) in the residual,
 * and the like in the penalty, would add. A Poisson mean that is negative beyond rounding makes it infinite.
 */
export function objectiveAt({ A, b, options }, { x, intercept = 0 }) {
  const { loss = 'squares', lambda = 0, rowWeights } = options;
  const parts = penaltyParts(options, x).map((part) => part.map((value) => lambda * value));
  for (const [i, row] of A.entries()) {
    const weight = entry(rowWeights, i, 1);
    if (weight === 0) continue;
    const { value: r, slack } = combine(row, x, intercept, -b[i]);
    if (loss === 'poisson' && r + b[i] < -slack) return { value: Infinity, rounding: 0 };
    const at = (residual) => weight * LOSSES[loss](residual, b[i], options);
    const changes = [r + slack, r - slack].map((moved) => Math.abs(at(moved) - at(r)));
    parts.push([at(r), Math.max(0, ...changes.filter(Number.isFinite))]);
  }
  const [value, rounding] = [0, 1].map((k) => exactSum(parts.map((part) => part[k])));
  return { value, rounding };
}

export function boundsOf(options, cols) {
  const floor = options.nonnegative || options.simplex || options.penalty === 'entropy' ? 0 : -Infinity;
  return {
    lower: range(cols).map((j) => Math.max(floor, entry(options.lower, j, -Infinity))),
    upper: range(cols).map((j) => entry(options.upper, j, Infinity)),
  };
}

const norm1 = (x) => exactSum(x.map(Math.abs));
const norm2 = (x) => Math.sqrt(exactSum(x.map((value) => value * value)));

/** Whether x meets the constraints: bounds to rounding, and sums to ten digits. */
export function isFeasible(options, x) {
  const { lower, upper } = boundsOf(options, x.length);
  const { simplex, l1Radius = Infinity, l2Radius = Infinity } = options;
  const within = (value, limit) => value <= limit + ROUNDING * Math.abs(limit);
  return (
    x.every((value, j) => Number.isFinite(value) && within(value, upper[j]) && within(-value, -lower[j])) &&
    (!simplex || Math.abs(exactSum(x) / Number(simplex) - 1) <= 1e-10) &&
    norm1(x) <= l1Radius * (1 + 1e-10) &&
    norm2(x) <= l2Radius * (1 + 1e-10)
  );
}

/** Moves a nearly feasible x onto the constraints, by clipping and scaling, which respect uneven units. */
export function madeFeasible(options, x) {
  const { lower, upper } = boundsOf(options, x.length);
  const { simplex, l1Radius = Infinity, l2Radius = Infinity } = options;
  const clipped = Array.from(x, (value, j) => Math.min(upper[j], Math.max(lower[j], value)));
  const factor = simplex
    ? Number(simplex) / exactSum(clipped)
    : Math.min(1, l1Radius / norm1(clipped), l2Radius / norm2(clipped));
  return clipped.map((value) => value * factor);
}

/** The objective of a reference point once it is feasible, which bounds the minimum from above. */
export function upperBound(problem, { x, intercept = 0 }) {
  const { options } = problem;
  const point = { x: madeFeasible(options, x), intercept };
  if (!isFeasible(options, point.x)) return { value: Infinity, rounding: 0 };
  const objective = objectiveAt(problem, point);
  return Number.isNaN(objective.value) ? { value: Infinity, rounding: 0 } : objective;
}

/**
 * Holds a result against an upper bound on the minimum. `fault` says what would be wrong with calling it converged;
 * `agrees` says that the bound was tight enough to show a fault.
 */
export function judge(problem, result, bound, promise = 1e-6) {
  const own = objectiveAt(problem, result);
  const rounding = Math.max(own.rounding, bound.rounding);
  const excess = own.value - bound.value;
  const faults = {
    infeasible: !isFeasible(problem.options, result.x) || !Number.isFinite(own.value),
    'above the minimum': excess > promise * bound.value + rounding,
    'gap too small': result.gap < excess - rounding - 1e-12 * own.value,
    'objective misreported': !(Math.abs(result.objective - own.value) <= 1e-8 * own.value + own.rounding),
  };
  return {
    fault: Object.keys(faults).find((name) => faults[name]),
    agrees: -excess <= promise * own.value + rounding,
    excess: excess / bound.value,
    gap: result.gap / own.value,
  };
}
