// Linear problems whose unknowns are not negative.
import { Vector } from '../linalg/vector.js';
import { denseFromEntries } from '../operators/matrices/dense.js';
import { quadrature } from '../operators/matrices/quadrature.js';
import { type RadonOptions, radon } from '../operators/projections/radon.js';
import type { Operator } from '../operators/types.js';
import { checkChoice, checkInteger, checkNumber, checkOptions } from '../runtime/checks.js';
import { scope } from '../runtime/heap.js';
import { streamFor } from './draws.js';
import { checkProblemOptions, type Problem, type ProblemOptions, tabulate } from './problem.js';
import { type WeightedProblem, weightedProblem } from './weighted.js';

const { PI, cos, exp, hypot, sin, sqrt } = Math;

const FREQUENCIES = 16;
const MEANS = [0, -1, 0.5];
const DEVIATIONS = [1, 0.1, 0.25];
const SHARES = { smooth: [0.1, 0.6, 0.3], peaks: [0.1, 0.4, 0.5] };

/**
 * Recovers a probability density on `size` nodes of [−10, 10] from its Fourier transform at 2πj / 16, j < 16, after
 * Burger, Resmerita and Benning. The 32 rows hold real and imaginary parts in turn. The `density` 'smooth', the default,
 * meets their source condition, and 'peaks' is a mixture of three Gaussians that does not.
 */
export function fourierDensity(
  size: number,
  options: ProblemOptions & { density?: 'smooth' | 'peaks' } = {},
): WeightedProblem<Operator> {
  checkProblemOptions(options, 'fourierDensity', ['density']);
  const density = checkChoice(options.density ?? 'smooth', 'density', ['smooth', 'peaks']);
  const { nodes, weights } = quadrature('trapezoid', checkInteger(size, 'size', 2), [-10, 10]);
  const A = denseFromEntries(2 * FREQUENCIES, size, (i, j) => {
    const phase = (2 * PI * (i >> 1) * nodes[j]) / FREQUENCIES;
    return ((i % 2 === 0 ? cos(phase) : -sin(phase)) * weights[j]) / sqrt(2 * PI);
  });
  const bell = (t: number, k: number): number =>
    exp(-(((t - MEANS[k]) / DEVIATIONS[k]) ** 2) / 2) / (DEVIATIONS[k] * sqrt(2 * PI));
  const mixture = nodes.map((t) => SHARES[density].reduce((sum, share, k) => sum + share * bell(t, k), 0));
  const shaped =
    density === 'peaks' ? mixture : A.adjoint(A.apply(mixture)).map((value, j) => exp(value / weights[j]));
  const mass = shaped.reduce((sum, value, j) => sum + value * weights[j], 0);
  const parts = {
    truth: shaped.map((value) => value / mass),
    shape: [size],
    gridWeights: weights,
    x0: nodes.map(() => 1 / 20),
  };
  return weightedProblem<Operator>({ A, ...parts, rowWeights: tabulate(A.rows, () => 1) }, options);
}

export interface FewAngleOptions extends Partial<Omit<RadonOptions, 'shape'>> {
  /** Each datum is multiplied by a number that is uniform within this much of 1. Default 0. */
  noiseFraction?: number;
  /** Default 0. */
  seed?: number;
}

/** The ends of each vessel in the unit square, and its radius. */
const VESSELS = [
  [0.92, 0.48, 0.6, 0.52, 0.05],
  [0.6, 0.52, 0.36, 0.3, 0.035],
  [0.6, 0.52, 0.4, 0.72, 0.035],
  [0.36, 0.3, 0.12, 0.36, 0.022],
  [0.36, 0.3, 0.3, 0.1, 0.02],
  [0.4, 0.72, 0.14, 0.64, 0.022],
  [0.4, 0.72, 0.42, 0.92, 0.02],
  [0.76, 0.5, 0.7, 0.18, 0.018],
];

function isInVessel(s: number, t: number): boolean {
  return VESSELS.some(([s0, t0, s1, t1, radius]) => {
    const [ds, dt] = [s1 - s0, t1 - t0];
    const along = Math.min(1, Math.max(0, ((s - s0) * ds + (t - t0) * dt) / (ds * ds + dt * dt)));
    return hypot(s - s0 - along * ds, t - t0 - along * dt) <= radius;
  });
}

/**
 * A binary image of branching vessels, `size` pixels a side, seen from few directions (by default 20) with the options
 * of `radon`. The noise is multiplicative, so the data keep their zeros; `noiseBounds` bounds it ray by ray.
 */
export function fewAngleTomography(
  size: number,
  options: FewAngleOptions = {},
): Problem & { readonly noiseBounds: Float64Array } {
  const known = ['angles', 'detectors', 'spacing', 'interpolation', 'sparse', 'noiseFraction', 'seed'];
  const {
    angles = 20,
    sparse = true,
    noiseFraction = 0,
    seed,
    ...rays
  } = checkOptions(options, 'fewAngleTomography', known);
  checkNumber(noiseFraction, 'noiseFraction', 'at least 0 and below 1', (share) => share >= 0 && share < 1);
  const random = streamFor('multiplicative', seed);
  const shape = [checkInteger(size, 'size'), size];
  const A = radon({ ...rays, shape, angles, sparse });
  const truth = tabulate(size * size, (i) =>
    Number(isInVessel((Math.floor(i / size) + 0.5) / size, ((i % size) + 0.5) / size)),
  );
  const exactData = A.apply(truth);
  return scope(() => {
    const exact = Vector.of(exactData);
    const error = random.fillUniform(exact.clone());
    error.multiply(exact, error.scale(2 * noiseFraction, error, -noiseFraction));
    const noiseBounds = exact.clone().scale(noiseFraction).toArray();
    return { A, truth, exactData, shape, b: exact.add(1, error).toArray(), noise: error.norm(), noiseBounds };
  });
}
