import { defineSolver, type Solver } from '../../iteration/solver.js';
import { checkChoice, type NumberArray } from '../../runtime/checks.js';
import { begin, controlFor } from './begin.js';
import { dualLoop } from './loop.js';
import { readStep, STEP_OPTIONS, stepRule } from './steps.js';
import type { DualResult, ForwardModel, QuadratureOptions, StepOptions, StopOptions } from './types.js';

export interface BanachLandweberOptions
  extends QuadratureOptions,
    Omit<StepOptions, 'stepRule'>,
    StopOptions {
  /** The q > 1 of the unknowns' L^q. Near 1 the solution is nearly sparse. Default 1.5. */
  exponent?: number;
  /** The r > 1 of the data's Lʳ. Default 2. */
  dataExponent?: number;
  /** The p > 1 of the data term ‖F(x) − b‖ᵖ / p. Default 2. */
  dataDegree?: number;
  /** Default 'line-search'. */
  stepRule?: 'line-search' | 'explicit' | 'constant';
  /** The G of the dual space. By default 1 / (q − 1), or 2^(2 − q*) for q > 2. */
  dualSmoothness?: number;
}

const BANACH_LANDWEBER_OPTIONS: readonly string[] = [
  ...STEP_OPTIONS,
  'exponent',
  'dataExponent',
  'dataDegree',
  'dualSmoothness',
];

/**
 * Solves F(x) = b, linear or not, for the x nearest the start in the Bregman distance of ‖x‖_q^s / s, s = max(2, q):
 * Hein and Kazimierski, "Accelerated Landweber iteration in Banach spaces".
 *
 * It stops at ‖F(x) − b‖ ≤ tau δ, by default with tau = 1.2 (1 + η) / (1 − η), or without a noise level at
 * `tolerance` ‖b‖. A step costs F, an adjoint, and about ten duality maps with the line search or one without.
 */
export const banachLandweber: Solver<
  [F: ForwardModel, b: NumberArray, options?: BanachLandweberOptions],
  DualResult
> = defineSolver((F, b, options = {}) => {
  const control = controlFor('banachLandweber', options, BANACH_LANDWEBER_OPTIONS);
  const { stepRule: rule, exponent = 1.5, dataDegree = 2 } = options;
  if (rule !== undefined) checkChoice(rule, 'stepRule', ['line-search', 'explicit', 'constant']);
  const choice = readStep({ ...options, stepRule: rule === 'explicit' ? 'noise-aware' : rule }, [
    'line-search',
    'noise-aware',
    'constant',
  ]);
  const beginning = begin(control, F, b, { ...options, exponent, dataDegree }, { tau: 1.2 });
  const { state, stopping } = beginning;
  return dualLoop('banach-landweber', control, state, { stopping, step: stepRule(beginning, choice) });
});
