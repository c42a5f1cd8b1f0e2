import { defineSolver, type Solver } from '../../iteration/solver.js';
import {
  checkChoice,
  checkInteger,
  checkNonnegative,
  checkPositive,
  type NumberArray,
  refuseOptions,
} from '../../runtime/checks.js';
import { type Beginning, begin, controlFor } from './begin.js';
import { type Correction, homotopyDirection, seriesDirection } from './directions.js';
import { dualLoop, type Parts, type StepRule } from './loop.js';
import { MIRROR_OPTIONS } from './read-mirror.js';
import {
  convexityDegree,
  explicitStep,
  readStep,
  STEP_OPTIONS,
  smoothnessOf,
  steadied,
  stepRule,
  stepUnit,
} from './steps.js';
import type {
  DualResult,
  ForwardModel,
  MirrorOptions,
  QuadratureOptions,
  StepOptions,
  StopOptions,
} from './types.js';

export interface HomotopyOptions
  extends QuadratureOptions,
    MirrorOptions,
    StepOptions<'minimal-error' | 'constant'>,
    StopOptions {
  /** The q of the mirror function ‖x‖_q^s / s, in place of a penalty. */
  exponent?: number;
  /** The r > 1 of the data's Lʳ. Near 1 it resists outliers. Default 2. */
  dataExponent?: number;
  /** The weight ν of the second-order term. Default 'balanced'. With 'none' the method is Landweber's. */
  correction?: Correction | 'none';
  /** Runs the Hilbert-space iteration of this order, with a constant step, instead. */
  order?: number;
}

const HOMOTOPY_OPTIONS: readonly string[] = [
  ...MIRROR_OPTIONS,
  ...STEP_OPTIONS,
  'exponent',
  'dataExponent',
  'correction',
  'order',
];

/** The paper's μ₀ = 1 − 1 / τ at its own τ = 1.1. A smaller one only slows the iteration. */
const LEAST_SHARE = 1 - 1 / 1.1;
/** Proposition 3.3 allows any μ₀ below (1 − 3 η − 3 (1 + η) / τ) / 9 for a penalty. */
const PROVED_SHARE = 0.05;

/** The paper's steps are measured against the gradient, and not against the direction. */
function homotopyStep(beginning: Beginning, options: HomotopyOptions): StepRule {
  const { state, stopping } = beginning;
  const choice = readStep(options, ['minimal-error', 'constant']);
  if (typeof choice.step !== 'string') return stepRule(beginning, choice);
  const { relaxation, maxStepSize, operatorNorm } = choice;
  const smoothness = smoothnessOf(state, choice);
  const { nonlinearity: eta, tau } = stopping;
  const share = Math.max((1 - eta) * LEAST_SHARE, 1 - eta - (1 + eta) / tau);
  const degree = convexityDegree(state);
  const size = (): number =>
    choice.step === 'constant'
      ? ((((1 - eta) * PROVED_SHARE) / smoothness) ** (degree - 1) * stepUnit(state)) /
        (operatorNorm ?? state.fit.operatorNorm()) ** degree
      : explicitStep(state, share, smoothness, state.map.dualNorm(state.fit.gradient()));
  return steadied(beginning, choice, () => Math.min(maxStepSize, relaxation * size()));
}

function ofOrder({ state, stopping }: Beginning, options: HomotopyOptions): Parts {
  const strays = [...MIRROR_OPTIONS, 'exponent', 'dataExponent', 'correction', 'relaxation', 'maxStepSize'];
  refuseOptions(options, strays, 'to the iteration of a given order');
  const { step, operatorNorm } = readStep(options, ['constant']);
  const fixed = step === 'constant' ? undefined : checkPositive(step, 'stepSize');
  const size = (): number =>
    fixed ?? (1 - stopping.nonlinearity) * (operatorNorm ?? state.fit.operatorNorm()) ** -2;
  return {
    stopping,
    step: size,
    direction: seriesDirection(state, checkInteger(options.order, 'order'), size),
  };
}

function secondOrder(beginning: Beginning, options: HomotopyOptions): Parts {
  const { correction = 'balanced' } = options;
  if (typeof correction === 'number') checkNonnegative(correction, 'correction');
  else
    checkChoice(correction, 'correction, if it is not a number,', ['balanced', 'proved', 'printed', 'none']);
  const direction = correction === 'none' ? undefined : homotopyDirection(beginning.state, correction);
  return { stopping: beginning.stopping, direction, step: homotopyStep(beginning, options) };
}

/**
 * Landweber's iteration with a second-order term, for F(x) = b with a convex penalty and data in Lʳ: Wang, Wang and
 * Han, "An iteration regularization method with general convex penalty for nonlinear inverse problems in Banach spaces".
 *
 * It stops at ‖F(x) − b‖ᵣ ≤ tau δ, by default with tau = 1.1, or without a noise level at `tolerance` ‖b‖ᵣ. A step
 * costs F, one product with F′, two with its adjoint, and a prox.
 */
export const homotopyPerturbation: Solver<
  [F: ForwardModel, b: NumberArray, options?: HomotopyOptions],
  DualResult
> = defineSolver((F, b, options = {}) => {
  const control = controlFor('homotopyPerturbation', options, HOMOTOPY_OPTIONS);
  const beginning = begin(control, F, b, options);
  const parts = (options.order === undefined ? secondOrder : ofOrder)(beginning, options);
  return dualLoop('homotopy-perturbation', control, beginning.state, parts);
});
