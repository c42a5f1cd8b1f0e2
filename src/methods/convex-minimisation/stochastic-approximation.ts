import { type ObjectiveLike, readOracle, readSize } from '../../functions/objectives/oracle.js';
import { Control } from '../../iteration/control.js';
import type { Result } from '../../iteration/result.js';
import { defineSolver, type Setup, type Solver } from '../../iteration/solver.js';
import { Random } from '../../linalg/random.js';
import { checkPositive, refuseOptions } from '../../runtime/checks.js';
import {
  APPROXIMATION_OPTIONS,
  Approximation,
  type ApproximationOptions,
  missingConstants,
  readConstants,
  readTheory,
} from './approximation-loop.js';
import { horizonOf, readGeometry, refuseTolerance } from './geometry.js';
import type { ApproximationVariant } from './stochastic-bounds.js';

export interface RobustApproximationOptions extends ApproximationOptions {
  /** The run takes the fewest steps for which the paper bounds f(x) − f* by this. */
  accuracy?: number;
  /** The γ, or a function from the step t = 1, 2, … to γₜ. By default the paper's, which depends on the run's length. */
  stepSize?: number | ((step: number) => number);
}

export interface AcceleratedApproximationOptions extends RobustApproximationOptions {
  /** The 1/βₜ, by default 2 / (t + 1). A `stepSize` that is a number is divided by it. */
  stepWeight?: (step: number) => number;
}

export interface ApproximationResult extends Result {
  /** The paper's bound on the mean of f(x) − f*. It is as true as the constants, and absent for steps it does not cover. */
  expectedGap?: number;
}

function begin(
  variant: ApproximationVariant,
  definition: ObjectiveLike,
  options: AcceleratedApproximationOptions,
): Setup<Omit<ApproximationResult, keyof Result>> {
  const name = `${variant}StochasticApproximation`;
  const schedule = variant === 'robust' ? ['stepSize'] : ['stepSize', 'stepWeight'];
  const control = new Control(options, name, [...APPROXIMATION_OPTIONS, ...schedule]);
  refuseTolerance(options, name);
  const accuracy = options.accuracy === undefined ? undefined : checkPositive(options.accuracy, 'accuracy');
  if (accuracy === undefined) refuseOptions(options, ['failureProbability'], 'without accuracy');
  else refuseOptions(options, schedule, 'together with accuracy');
  const size = readSize(definition, options.x0);
  const objective = readOracle(definition, 'objective', size);
  const geometry = readGeometry(options, size, control.start(size));
  const problem = { objective, geometry, variant, random: new Random(options.seed) };

  const constants = readConstants(problem, options);
  const needsTheory = options.stepSize === undefined;
  if (needsTheory && !constants) throw missingConstants();
  const hasTheory = constants && (needsTheory || geometry.distanceBound !== undefined);
  const theory = hasTheory ? readTheory(problem, constants, options) : undefined;
  const needed = accuracy === undefined ? undefined : theory?.stepsFor(accuracy);
  const horizon = horizonOf(control.maxIterations, needed);
  const iteration = new Approximation(problem, theory, horizon, options);
  if (horizon === needed) iteration.ending = () => 'converged';
  else if (control.maxIterations === undefined) iteration.wanted = needed;
  const extra = (): Omit<ApproximationResult, keyof Result> => {
    const { expectedGap } = iteration;
    return expectedGap === undefined ? {} : { expectedGap };
  };
  return { iteration, control, extra };
}

/**
 * Minimises a convex f, smooth or not, over a simple set from noisy subgradients, at the best possible rate
 * L/N² + (M + Q)/√N: Lan, "An optimal method for stochastic composite optimization". A step takes one subgradient.
 *
 * The number of steps N is fixed beforehand, and sets the step size: it is `maxIterations`, by default 10,000, or what
 * `accuracy` needs, by default at most 10⁷. It has converged if it took the steps that `accuracy` needs.
 */
export const acceleratedStochasticApproximation: Solver<
  [objective: ObjectiveLike, options?: AcceleratedApproximationOptions],
  ApproximationResult
> = defineSolver((objective: ObjectiveLike, options: AcceleratedApproximationOptions = {}) =>
  begin('accelerated', objective, options),
);

/**
 * The mean of the iterates of stochastic mirror descent, from the same paper and with the same options. Its rate is
 * L/N + (M + Q)/√N, and its bound on the effect of noise is half that of `acceleratedStochasticApproximation`.
 */
export const robustStochasticApproximation: Solver<
  [objective: ObjectiveLike, options?: RobustApproximationOptions],
  ApproximationResult
> = defineSolver((objective: ObjectiveLike, options: RobustApproximationOptions = {}) =>
  begin('robust', objective, options),
);
