import { defineSolver, type Solver } from '../../iteration/solver.js';
import { checkNumber, type NumberArray } from '../../runtime/checks.js';
import { begin, controlFor } from './begin.js';
import { dualLoop } from './loop.js';
import { MIRROR_OPTIONS } from './read-mirror.js';
import { readStep, STEP_OPTIONS, stepRule } from './steps.js';
import type {
  DualResult,
  ForwardModel,
  MirrorOptions,
  QuadratureOptions,
  StepOptions,
  StopOptions,
} from './types.js';

export interface LandweberOptions
  extends QuadratureOptions,
    MirrorOptions,
    StepOptions<'noise-aware' | 'minimal-error' | 'constant'>,
    StopOptions {}

const LANDWEBER_OPTIONS: readonly string[] = [...MIRROR_OPTIONS, ...STEP_OPTIONS];

/**
 * Solves F(x) = b, linear or not, for the x nearest the start in the Bregman distance of ½‖x‖² + β R(x) or of the
 * entropy: Jin, "Convergence rates of Landweber-type methods for inverse problems in Banach spaces".
 *
 * It stops at ‖F(x) − b‖ ≤ tau δ, by default with tau = 1.1 (1 + η) / (1 − η), or a priori, or without a noise level
 * at `tolerance` ‖b‖. The default step is 'noise-aware', the paper's Rule 3. A step costs F, an adjoint and a prox.
 */
export const landweber: Solver<[F: ForwardModel, b: NumberArray, options?: LandweberOptions], DualResult> =
  defineSolver((F, b, options = {}) => {
    const control = controlFor('landweber', options, LANDWEBER_OPTIONS);
    const choice = readStep(options, ['noise-aware', 'minimal-error', 'constant']);
    checkNumber(choice.relaxation, 'relaxation', 'below 2', (factor) => factor < 2);
    const beginning = begin(control, F, b, options);
    const { state, stopping } = beginning;
    return dualLoop('landweber', control, state, { stopping, step: stepRule(beginning, choice) });
  });
