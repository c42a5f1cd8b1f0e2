import { conjugateExponent } from '../../functions/mirror-maps/lp-space.js';
import { defineSolver, type Solver } from '../../iteration/solver.js';
import type { OperatorLike } from '../../operators/types.js';
import {
  checkChoice,
  checkFlag,
  checkNumber,
  checkPositive,
  type NumberArray,
  refuseOptions,
} from '../../runtime/checks.js';
import { type Beginning, begin, controlFor } from './begin.js';
import { conjugateDirection } from './directions.js';
import { readMomentum } from './dual-iteration.js';
import { exactSearch } from './line-searches.js';
import { dualLoop } from './loop.js';
import { requireLinear } from './problem.js';
import type { DualResult, QuadratureOptions, StopOptions } from './types.js';

export interface BanachConjugateGradientOptions extends QuadratureOptions, StopOptions {
  /** The p of ‖x‖ₚ, above 1 and at most 2. Default 1.5. */
  exponent?: number;
  /** The r > 1 of the data's Lʳ. Default 2. */
  dataExponent?: number;
  /** The γ that damps the last direction; zero gives steepest descent. Default 0.375, or 0.3455 with noise. */
  momentum?: number;
  /** Whether steps keep to the bound under which convergence is proved. It is much slower. Default false. */
  capped?: boolean;
  /** The paper's C, with C + 1 / tau < 1. It sets the momentum. When capped, default 0.5, or 0.25 with noise. */
  conjugacy?: number;
  /** The paper's d over its largest admissible value. Default 0.01. */
  safety?: number;
  /** The G_q of the cap. Default 0.5. */
  dualSmoothness?: number;
  /** A bound on ‖A‖ from Lᵖ to Lʳ, for the cap. By default it follows from the spectral norm. */
  operatorNorm?: number;
  /** Default 'secant'. With 'none' every step is the cap, and with no momentum that is Landweber's method. */
  lineSearch?: 'secant' | 'derivative-free' | 'none';
}

const CAP_OPTIONS = ['safety', 'dualSmoothness', 'operatorNorm'];
const BANACH_CG_OPTIONS: readonly string[] = [
  ...CAP_OPTIONS,
  'exponent',
  'dataExponent',
  'momentum',
  'capped',
  'conjugacy',
  'lineSearch',
];

/** In the paper's letters. */
interface Constants {
  t: number;
  k: number;
  gamma: number;
}

function readConstants({ state, stopping }: Beginning, options: BanachConjugateGradientOptions): Constants {
  const { noise, Y } = state.problem;
  const t = noise > 0 ? 1 / stopping.tau : 0;
  const k = ((2 + t) ** Y.exponent - 1) / Y.exponent;
  if (options.momentum !== undefined)
    refuseOptions(options, ['conjugacy'], 'to a call that gives the momentum');
  if (options.momentum !== undefined || (!options.capped && options.conjugacy === undefined))
    return { t, k, gamma: readMomentum(options.momentum ?? (noise > 0 ? 0.3455 : 0.375)) };
  const expected = `above 0 and below ${1 - t}${t > 0 ? ', which is 1 − 1 / tau' : ''}`;
  const C = checkNumber(
    options.conjugacy ?? (noise > 0 ? 0.25 : 0.5),
    'conjugacy',
    expected,
    (c) => c > 0 && c + t < 1,
  );
  return { t, k, gamma: C / (k + C) };
}

/** The T_n of the paper. */
function stepCap(
  { state }: Beginning,
  { t, k, gamma }: Constants,
  options: BanachConjugateGradientOptions,
): () => number {
  const { X, Y } = state.problem;
  const [p, q, r] = [X.exponent, conjugateExponent(X.exponent), Y.exponent];
  const room = (1 - gamma) * (1 - t) - k * gamma;
  checkNumber(gamma, 'momentum', `below ${(1 - t) / (1 - t + k)} when capped`, () => room > 0);
  const safety = checkNumber(
    options.safety ?? 0.01,
    'safety',
    'between 0 and 1',
    (share) => share > 0 && share < 1,
  );
  const G = checkPositive(options.dualSmoothness ?? 0.5, 'dualSmoothness');
  const L =
    options.operatorNorm === undefined
      ? state.whole.operatorNorm()
      : checkPositive(options.operatorNorm, 'operatorNorm');
  const Q = (n: number): number => (1 - gamma ** (n + 1)) / (1 - gamma);
  return () => {
    const [n, R, z] = [state.iterations, state.whole.residualNorm, X.dual.norm(state.point.dual)];
    if (z === 0) return ((q * (1 - t)) ** (p - 1) * R ** (p - r)) / L ** p;
    const slack = 1 - t - k * gamma * Q(n - 1) - safety * room * Q(n);
    // ‖z‖^(q − 1) is ‖x‖, which spares a power that could overflow.
    const curved = (R * slack) / (G * 2 ** (q - 2) * (q - 1) * X.norm(state.point.x) * L * Q(n));
    return (Math.min(curved, 1) * z) / (L * R ** (r - 1) * Q(n));
  };
}

/**
 * Finds the x of least ‖x‖ₚ with A x = b: Estatico, Gratton, Lenti and Titley-Peloquin, "A conjugate gradient like
 * method for p-norm minimization in functional spaces".
 *
 * It stops at ‖A x − b‖ᵣ ≤ tau δ, by default with tau = 1.1, or 2 when capped, or without a noise level at `tolerance`
 * ‖b‖ᵣ, by default 1e-8. The line search takes about eight products with A and with its adjoint for each step.
 */
export const banachConjugateGradient: Solver<
  [A: OperatorLike, b: NumberArray, options?: BanachConjugateGradientOptions],
  DualResult
> = defineSolver((A, b, options = {}) => {
  const control = controlFor('banachConjugateGradient', options, BANACH_CG_OPTIONS);
  const exponent = checkNumber(
    options.exponent ?? 1.5,
    'exponent',
    'above 1 and at most 2',
    (p) => p > 1 && p <= 2,
  );
  const capped = checkFlag(options.capped, 'capped');
  const searches = capped ? ['secant', 'derivative-free', 'none'] : ['secant', 'derivative-free'];
  const search = checkChoice(
    options.lineSearch ?? 'secant',
    `lineSearch${capped ? '' : ', unless capped,'}`,
    searches,
  );
  if (!capped) refuseOptions(options, CAP_OPTIONS, 'to steps that are not capped');
  const beginning = begin(
    control,
    A,
    b,
    { ...options, exponent, degree: exponent },
    { tau: capped ? 2 : 1.1 },
  );
  const { state, stopping } = beginning;
  requireLinear(state.problem, 'banachConjugateGradient');
  const constants = readConstants(beginning, options);
  const limit = capped ? stepCap(beginning, constants, options) : undefined;
  const step = search === 'none' ? limit : exactSearch(state, { limit, derivativeFree: search !== 'secant' });
  const direction = conjugateDirection(state, constants.gamma);
  return dualLoop('banach-conjugate-gradient', control, state, { stopping, direction, step });
});
