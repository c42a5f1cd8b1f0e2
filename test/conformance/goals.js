// What the solvers minimise, in plain arithmetic. Each goal takes a point: the problem, x, r = Ax − b, g = Aᵀr, and
// the options together with the fields of the result.
//
//   objective     what the result must report
//   residualNorm  the same, where it is not ‖r‖
//   breach        a relative distance from the documented stopping test, which `converged` must keep small
import { farFieldCoefficients, farFieldWeights, translateFarField } from '../../src/methods.js';
import {
  dot,
  maxAbs,
  minus,
  norm,
  norm1,
  plus,
  range,
  scaled,
  soft,
  sum,
  times,
  transposeTimes,
} from '../support/reference.js';
import { totalVariationOf } from '../support/variation.js';

const divergence = (p, q) => (p === 0 ? q : p * Math.log(p / q) - p + q);
const lpNorm = (v, p) => (p === Infinity ? maxAbs(v) : sum(v.map((t) => Math.abs(t) ** p)) ** (1 / p));
const blocksOf = (x, size) => range(x.length / size).map((k) => x.slice(k * size, (k + 1) * size));
const offSimplex = (x) => Math.max(Math.abs(sum(x) - 1), -Math.min(...x));
const spread = (values) => Math.max(...values) - Math.min(...values);

const LOSSES = {
  squares: { value: ({ r }) => dot(r, r) / 2, slopes: ({ r }) => r },
  huber: {
    value: ({ r, huberThreshold: c }) => sum(r.map((t) => (t * t - soft(t, c) ** 2) / 2)),
    slopes: ({ r, huberThreshold: c }) => r.map((t) => t - soft(t, c)),
  },
  l1: { value: ({ r }) => norm1(r) },
  poisson: {
    value: ({ A, x, b }) => sum(times(A, x).map((z, i) => divergence(b[i], z))),
    // In the units of the squared loss, as is `breach`.
    slopes: ({ A, x, b, size }) => times(A, x).map((z, i) => size * (b[i] === 0 ? 1 : 1 - b[i] / z)),
    unit: ({ size }) => size,
  },
  // Counts in a row of zeros are left out.
  'seen poisson': {
    value: ({ A, x, b }) => sum(times(A, x).map((z, i) => maxAbs(A[i]) && divergence(b[i], z))),
  },
  'kullback-leibler': { value: ({ A, x, b }) => sum(times(A, x).map((z, i) => divergence(z, b[i]))) },
};

function onSimplex(v) {
  const falling = v.toSorted((p, q) => q - p);
  const level = Math.max(...falling.map((_, k) => (sum(falling.slice(0, k + 1)) - 1) / (k + 1)));
  return v.map((t) => Math.max(0, t - level));
}

/** The length of a prox-gradient step, which is zero at a minimum and nowhere else. */
const byProx = (prox) => (point, g, lambda) => {
  const { x, gain, size, nonnegative, simplex } = point;
  const free = prox(plus(x, g, -1 / gain ** 2), lambda / gain ** 2, point);
  const next = simplex ? onSimplex(free) : nonnegative ? free.map((t) => Math.max(0, t)) : free;
  return (norm(minus(x, next)) * gain) / size;
};

const PENALTIES = {
  none: { value: () => 0, breach: byProx((v) => v) },
  l2: { value: ({ x }) => dot(x, x) / 2, breach: byProx((v, t) => scaled(v, 1 / (1 + t))) },
  l1: { value: ({ x }) => norm1(x), breach: byProx((v, t) => v.map((entry) => soft(entry, t))) },
  'elastic-net': {
    value: ({ x, l1Ratio }) => l1Ratio * norm1(x) + ((1 - l1Ratio) * dot(x, x)) / 2,
    breach: byProx((v, t, { l1Ratio }) =>
      v.map((entry) => soft(entry, t * l1Ratio) / (1 + t * (1 - l1Ratio))),
    ),
  },
  group: {
    value: ({ x, groups }) => sum(blocksOf(x, groups).map(norm)),
    breach: byProx((v, t, { groups }) =>
      blocksOf(v, groups).flatMap((block) => scaled(block, Math.max(0, 1 - t / norm(block)))),
    ),
  },
  tv: {
    value: ({ x }) => totalVariationOf(x, [x.length]),
    // The partial sums of g are the dual field: within ±λ, at λ where x jumps, and zero at the end.
    breach({ x, gain, size }, g, lambda) {
      const field = g.map((_, j) => sum(g.slice(0, j + 1)));
      const slack = lambda * totalVariationOf(x, [x.length]) + dot(g, x);
      return Math.max(Math.max(maxAbs(field) - lambda, Math.abs(sum(g))) / gain / size, slack / size ** 2);
    },
  },
  entropy: {
    value: ({ x, prior }) => sum(x.map((t) => divergence(t, prior))),
    breach: ({ x, prior, reach }, g, lambda) =>
      norm(x.map((t, j) => t - prior * Math.exp(-g[j] / lambda))) / reach,
  },
};

/** h(Ax − b) + λ R(x). With a noise level, the residual must be at its target too, unless the data are within it. */
export function penalised(penalty, loss = 'squares') {
  const [R, h] = [PENALTIES[penalty], LOSSES[loss]];
  return {
    objective: (point) => h.value(point) + (point.lambda ?? 0) * R.value(point),
    breach(point) {
      const { A, b, r, lambda = 0, rule, noise } = point;
      if (rule === 'discrepancy' && norm(b) > 0 && Math.abs(norm(r) / (1.01 * noise) - 1) > 5e-4)
        return Infinity;
      return R.breach(point, transposeTimes(A, h.slopes(point)), lambda * (h.unit?.(point) ?? 1));
    },
  };
}

/** For a goal with kinks: the excess over the x of a `rival`, which is another algorithm. */
export function against(rival, objective) {
  return {
    objective,
    breach(point) {
      const { A, b, size } = point;
      const x = [...rival(point).x];
      return (objective(point) - objective({ ...point, x, r: minus(times(A, x), b) })) / size;
    },
  };
}

/** A fit that ends at `tau` times the noise level, or with exact data at zero. */
export function fitting(tau = 1, loss = 'squares') {
  return {
    objective: LOSSES[loss].value,
    breach: ({ r, x, noise, size, nonzeros = Infinity }) =>
      x.filter(Boolean).length > nonzeros ? Infinity : (norm(r) - tau * noise) / size,
  };
}

/** Least squares on the non-zero entries of x. */
export const refit = {
  objective: LOSSES.squares.value,
  breach: ({ x, g, gain, size }) => norm(g.filter((_, j) => x[j] !== 0)) / gain / size,
};

/** The data are exact, so the truth is a minimiser. */
export const withinAccuracy = {
  objective: LOSSES.squares.value,
  breach: ({ A, b, r, truth, accuracy }) =>
    (dot(r, r) - norm(minus(times(A, truth), b)) ** 2) / 2 / accuracy - 1,
};

export const lpFit = {
  objective: ({ r, p }) => lpNorm(r, p),
  breach({ A, r, p, gain, size }) {
    const slopes = r.map((t) => Math.sign(t) * Math.abs(t / maxAbs(r)) ** (p - 1));
    return norm(r) < 1e-12 * size ? 0 : norm(transposeTimes(A, slopes)) / gain;
  },
};

/** The least ‖x‖ₚ within the noise level. By Hölder's inequality, any y bounds it from below. */
export function leastNorm(p, dualOf) {
  return {
    objective: ({ x }) => lpNorm(x, p),
    breach(point) {
      const { A, b, r, x, noise, size, reach } = point;
      const y = dualOf(point);
      const least = (dot(b, y) - noise * norm(y)) / lpNorm(transposeTimes(A, y), 1 / (1 - 1 / p)) || 0;
      return Math.max((norm(r) - noise) / size, (lpNorm(x, p) - least) / reach);
    },
  };
}

/** The sparse solution of exact data is known. */
export const sparsest = {
  objective: ({ x }) => norm1(x),
  breach: ({ r, x, truth, size, reach }) => Math.max(norm(r) / size, (norm1(x) - norm1(truth)) / reach),
};

export const symmetricSystem = {
  objective: ({ x, b, r, shift }) => (dot(x, r) + shift * dot(x, x) - dot(x, b)) / 2,
  breach: ({ x, r, shift, size }) => norm(plus(r, x, shift)) / size,
};

export const shiftedEquation = {
  objective: ({ x, r, shift, prior }) => norm(plus(r, minus(x, prior), shift)),
  breach: (point) => shiftedEquation.objective(point) / point.size,
};

/** b is the field at first. The flow keeps its mass and its sign, and runs to the end. */
export const flow = {
  objective: ({ x, spacing }) => spacing * dot(x, x),
  residualNorm: () => 0,
  breach: ({ x, b, time, duration, size }) =>
    Math.max(Math.abs(sum(x) - sum(b)) / size, -Math.min(...x) / size, 1 - time / duration),
};

export const zeroOfField = {
  objective: ({ r }) => norm(r),
  residualNorm: () => 0,
  breach: ({ r, size }) => norm(r) / size,
};

/** Stationary on its support, where R(x) is the sum of `term`, which has the derivative `slope`. */
function onSupport(term, slope, isSimplex) {
  return {
    objective: (point) =>
      LOSSES.squares.value(point) + (point.lambda ?? 0) * sum(point.x.filter(Boolean).map(term)),
    breach({ x, g, lambda = 0, gain, size }) {
      const slopes = x.flatMap((t, j) => (t === 0 ? [] : [g[j] + lambda * slope(t)]));
      if (isSimplex) return Math.max(offSimplex(x), spread(slopes) / gain / size);
      // An entry on its way to zero has a steep slope, and changes little.
      return norm(x.filter(Boolean).map((t, k) => t * slopes[k])) / size ** 2;
    },
  };
}
const [root, rootSlope] = [(t) => Math.sqrt(Math.abs(t)), (t) => Math.sign(t) / Math.sqrt(Math.abs(t)) / 2];
export const halfPower = onSupport(root, rootSlope, false);
export const halfPowerOnSimplex = onSupport(root, rootSlope, true);
export const countOnSimplex = onSupport(
  () => 1,
  () => 0,
  true,
);

/** A is the covariance and b holds the means. */
export const portfolio = {
  objective: ({ A, b, x, riskAversion: eta }) => (eta / 2) * dot(x, times(A, x)) - (1 - eta) * dot(b, x),
  residualNorm: () => 0,
  breach({ A, b, x, riskAversion: eta, gain }) {
    const slopes = plus(scaled(times(A, x), eta), b, eta - 1);
    return Math.max(offSimplex(x), (dot(slopes, x) - Math.min(...slopes)) / gain);
  },
};

/** b is the distribution and x the matrix, row by row. */
const drift = ({ x, b }) => norm(minus(transposeTimes(blocksOf(x, b.length), b), b));
export const markovChain = {
  objective: (point) => drift(point) ** 2 / 2 + point.lambda * sum(point.x.map(Math.sqrt)),
  residualNorm: drift,
  breach: (point) =>
    Math.max(drift(point) / point.size, ...blocksOf(point.x, point.b.length).map(offSimplex)),
};

/** A holds the weights of the edges, and b the values at the `labelled` nodes. */
export const labelled = [0, 4, 9];
const energy = ({ A, x, p }, q = p) =>
  sum(A.flatMap((row, i) => row.slice(0, i).map((w, j) => (w ** (1 / p) * Math.abs(x[i] - x[j])) ** q))) **
  (1 / q);
export const graphEnergy = {
  objective: (point) => energy(point),
  residualNorm: (point) => energy(point, 2),
  breach({ A, b, x, p, gain, size }) {
    const pull = (i) =>
      sum(x.map((t, j) => A[i][j] * Math.sign(x[i] - t) * Math.abs((x[i] - t) / size) ** (p - 1)));
    return maxAbs(x.map((t, i) => (labelled.includes(i) ? (t - b[i]) / size : pull(i) / gain)));
  },
};

const unexplained = ({ x, b }) => blocksOf(x, b.length).reduce((rest, part) => minus(rest, part), b);
const moduliAbout = (field, { centre }, waveNumber) =>
  blocksOf([...farFieldCoefficients(translateFarField(field, { waveNumber, origin: centre }))], 2).map(norm);
const weightsIn = ({ radius }, { b, waveNumber }) => farFieldWeights(b.length / 2, { waveNumber, radius });
export const weightedSplit = {
  objective(point) {
    const { x, b, discs, waveNumber, lambda = 0 } = point;
    const costs = blocksOf(x, b.length).map((part, j) => {
      const weights = weightsIn(discs[j], point);
      // Rounding in the transforms leaves dust where the weights are astronomical.
      return sum(
        moduliAbout(part, discs[j], waveNumber).map((m, n) => (m > 1e-14 * point.size ? m * weights[n] : 0)),
      );
    });
    return norm(unexplained(point)) ** 2 / 2 + lambda * sum(costs);
  },
  residualNorm: (point) => norm(unexplained(point)),
  breach(point) {
    const { b, discs, waveNumber, lambda = 1 } = point;
    const pulls = discs.flatMap((disc) => {
      const weights = weightsIn(disc, point);
      return moduliAbout(unexplained(point), disc, waveNumber).map((m, n) => (m * b.length) / 2 / weights[n]);
    });
    return maxAbs(pulls) / lambda - 1;
  },
};
export const galerkinSplit = {
  objective: (point) => norm(unexplained(point)) ** 2 / 2,
  residualNorm: weightedSplit.residualNorm,
  breach: (point) => norm(unexplained(point)) / point.size,
};
