import { defineSolver, type Solver } from '../../iteration/solver.js';
import {
  checkChoice,
  checkFlag,
  checkNumber,
  type NumberArray,
  refuseOptions,
} from '../../runtime/checks.js';
import { begin, controlFor } from './begin.js';
import { conjugateDirection, customDirection, homotopyDirection } from './directions.js';
import { type Direction, dualLoop } from './loop.js';
import { MIRROR_OPTIONS } from './read-mirror.js';
import {
  asksForSampling,
  type GateOptions,
  readSampling,
  SAMPLING_OPTIONS,
  sampledParts,
} from './sampling.js';
import type { DualState } from './state.js';
import { readStep, STEP_OPTIONS, stepRule } from './steps.js';
import type {
  DataTermOptions,
  DualResult,
  ForwardModel,
  IterationState,
  MirrorOptions,
  QuadratureOptions,
  SamplingOptions,
  StepOptions,
  StopOptions,
} from './types.js';
import { fixZeros } from './zero-data.js';

export interface DualIterationOptions
  extends QuadratureOptions,
    MirrorOptions,
    DataTermOptions,
    StepOptions,
    SamplingOptions,
    GateOptions,
    StopOptions {
  /** The q and s of the mirror function ‖x‖_q^s / s. The degree defaults to the larger of 2 and q. */
  exponent?: number;
  degree?: number;
  /** The r and p of the data term ‖F(x) − b‖ᵣᵖ / p. They default to 2 and to r. */
  dataExponent?: number;
  dataDegree?: number;
  /** Default 'gradient'. Your own function writes d into `out`. */
  direction?: 'gradient' | 'conjugate' | 'homotopy' | ((state: IterationState, out: Float64Array) => unknown);
  /** The γ of the conjugate direction. Default 0.375. */
  momentum?: number;
  /** The α of a constant step that falls like (k + 1)^−α. Default 0. */
  decay?: number;
  /** Whether ξ is projected with x after each step, as in projected gradient descent. Default false. */
  project?: boolean;
  /** Whether the result has `multipliers`. */
  multipliers?: boolean;
}

const DUAL_ITERATION_OPTIONS: readonly string[] = [
  ...MIRROR_OPTIONS,
  ...STEP_OPTIONS,
  ...SAMPLING_OPTIONS,
  ...['noiseBounds', 'loss', 'exponent', 'degree', 'dataExponent', 'dataDegree'],
  ...['direction', 'momentum', 'decay', 'project', 'multipliers'],
];

export function readMomentum(value: unknown): number {
  return checkNumber(value, 'momentum', 'at least 0 and below 1', (share) => share >= 0 && share < 1);
}

function readDirection(state: DualState, options: DualIterationOptions): Direction | undefined {
  const { direction = 'gradient', momentum = 0.375 } = options;
  if (direction !== 'conjugate')
    refuseOptions(options, ['momentum'], "to a direction other than 'conjugate'");
  if (direction === 'gradient') return undefined;
  refuseOptions(options, ['multipliers'], "to a direction other than 'gradient'");
  if (typeof direction === 'function') return customDirection(state, direction);
  checkChoice(direction, 'direction, if it is not a function,', ['gradient', 'conjugate', 'homotopy']);
  if (direction === 'homotopy') return homotopyDirection(state, 'balanced');
  refuseOptions(options, [...SAMPLING_OPTIONS, 'noiseBounds'], "to the direction 'conjugate'");
  return conjugateDirection(state, readMomentum(momentum));
}

/**
 * The loop under the Landweber, Bregman and Kaczmarz methods, with every part open: ξ ← ξ − t d, x = mirror(ξ).
 *
 * It stops at ‖F(x) − b‖ ≤ tau δ, with `tau` 1.1 by default, or without a noise level at `tolerance` ‖b‖, by default
 * 1e-8. The default step is 'noise-aware' where the mirror function is strongly convex and the loss a norm, 'exact'
 * for the conjugate direction, and otherwise 'backtracking'. A step costs F, an adjoint and a mirror map at least.
 */
export const dualIteration: Solver<
  [F: ForwardModel | readonly ForwardModel[], b: NumberArray, options?: DualIterationOptions],
  DualResult
> = defineSolver((F, b, options = {}) => {
  const control = controlFor('dualIteration', options, DUAL_ITERATION_OPTIONS);
  const isGated = options.noiseBounds !== undefined;
  const beginning = begin(control, F, b, options, {
    tau: isGated && options.stepRule !== undefined ? 1 : 1.1,
  });
  const { state, stopping } = beginning;
  state.projects = checkFlag(options.project, 'project');
  if (state.projects) refuseOptions(options, ['multipliers'], 'to steps that project');
  const { verdict } = fixZeros(state);
  const direction = readDirection(state, options);
  const isSampled = asksForSampling(options);
  const isClosed = state.problem.term.name === 'norm' && (state.map.modulus > 0 || isSampled);
  const usual = options.direction === 'conjugate' ? 'exact' : isClosed ? 'noise-aware' : 'backtracking';
  const names = ['noise-aware', 'minimal-error', 'constant', 'line-search', 'backtracking', 'exact'] as const;
  const choice = readStep(options, names, isSampled, usual);
  const parts = isSampled
    ? sampledParts(beginning, readSampling(beginning, options), choice, direction === undefined)
    : { stopping, step: stepRule(beginning, choice) };
  return dualLoop('dual-iteration', control, state, {
    ...parts,
    direction,
    multipliers: options.multipliers,
    verdict,
  });
});
