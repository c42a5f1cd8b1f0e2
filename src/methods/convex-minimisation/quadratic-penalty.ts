import { type ObjectiveLike, readOracle, readSize, SumOracle } from '../../functions/objectives/oracle.js';
import { MisfitOracle } from '../../functions/objectives/ready-oracles.js';
import type { Penalty } from '../../functions/penalty.js';
import { Control } from '../../iteration/control.js';
import type { Result, Status } from '../../iteration/result.js';
import { defineSolver, type Solver } from '../../iteration/solver.js';
import { Random } from '../../linalg/random.js';
import { Vector } from '../../linalg/vector.js';
import { checkNonnegative, checkPositive } from '../../runtime/checks.js';
import { type Equalities, type LinearConstraints, readLinearConstraints } from '../equalities.js';
import {
  APPROXIMATION_OPTIONS,
  Approximation,
  type ApproximationOptions,
  missingConstants,
  readConstants,
  readTheory,
} from './approximation-loop.js';
import { horizonOf, missing, readGeometry, refuseTolerance } from './geometry.js';
import {
  type ApproximationVariant,
  checkConstants,
  confidenceFactor,
  readVariant,
  type StochasticConstants,
  Theory,
} from './stochastic-bounds.js';

export interface PenaltyTargets {
  /** The ε₀ by which the objective may exceed its least value. */
  accuracy: number;
  /** The εₚ that ‖Ax − b‖₂ may reach. */
  maxViolation: number;
  /** The T that bounds the Euclidean norm of a Lagrange multiplier. */
  multiplierBound: number;
}

export interface QuadraticPenaltyOptions extends ApproximationOptions, PenaltyTargets {
  equalities: Equalities;
  /** Which stochastic approximation runs. Default 'accelerated'. */
  variant?: ApproximationVariant;
}

export interface QuadraticPenaltyPlan {
  /** The ρ of f(x) + ½ ρ ‖Ax − b‖². */
  penaltyWeight: number;
  /** The λ that `failureProbability` implies, or zero. */
  confidenceFactor: number;
  /** The steps after which the theory promises both targets. Far fewer usually do. */
  stepsNeeded: number;
}

export interface QuadraticPenaltyResult extends Result, Omit<QuadraticPenaltyPlan, 'confidenceFactor'> {
  /** ‖Ax − b‖₂ of the equalities. */
  violation: number;
}

const TARGETS = ['maxViolation', 'multiplierBound'];

/** Equation (43). */
function penaltyWeightFor(targets: PenaltyTargets): number {
  const accuracy = checkPositive(targets.accuracy, 'accuracy');
  const violation = checkPositive(targets.maxViolation, 'maxViolation');
  if (targets.multiplierBound === undefined)
    throw missing('multiplierBound', 'a bound on how fast the least objective changes with equalities.b');
  const multiplier = checkNonnegative(targets.multiplierBound, 'multiplierBound');
  return ((Math.sqrt(accuracy + 4 * violation * multiplier) + Math.sqrt(accuracy)) / violation) ** 2 / 2;
}

/** What `quadraticPenalty` would choose. `operatorNorm` is that of A, from the geometry's norm to the Euclidean one. */
export function quadraticPenaltyPlan(
  options: StochasticConstants & PenaltyTargets & { operatorNorm: number },
): QuadraticPenaltyPlan {
  checkConstants(options, 'quadraticPenaltyPlan', ['accuracy', ...TARGETS, 'operatorNorm']);
  const penaltyWeight = penaltyWeightFor(options);
  const smoothness =
    (options.smoothness ?? 0) + penaltyWeight * checkNonnegative(options.operatorNorm, 'operatorNorm') ** 2;
  return {
    penaltyWeight,
    confidenceFactor: confidenceFactor(options.failureProbability),
    stepsNeeded: new Theory({ ...options, smoothness }).stepsForHalves(options.accuracy),
  };
}

/** Whether the residual at x proves that no point of the set comes within `distance` of the equalities. */
function isSeparated(
  { C, c }: LinearConstraints,
  set: Penalty | undefined,
  x: Vector,
  distance: number,
): boolean {
  const residual = C.residual(x, c, Vector.empty(C.rows));
  const support = set?.conjugate(C.adjointInto(residual, x.clone()).scale(-1), 1) ?? Infinity;
  return -support - residual.dot(c) > distance * residual.norm();
}

/**
 * Minimises a convex f over a simple set subject to A x = b, from noisy subgradients, by stochastic approximation of
 * f(x) + ½ ρ ‖Ax − b‖²: Lan, "An optimal method for stochastic composite optimization", section 3.2. `objective` is f.
 *
 * It takes `maxIterations` steps, by default 100,000, or `stepsNeeded` if those are fewer. It has converged if it took
 * `stepsNeeded` and `violation` ≤ `maxViolation`. It is 'infeasible' if that test fails after so many steps, or if the
 * last residual proves that no point of the set can pass it.
 */
export const quadraticPenalty: Solver<
  [objective: ObjectiveLike, options: QuadraticPenaltyOptions],
  QuadraticPenaltyResult
> = defineSolver(
  (definition: ObjectiveLike, options: QuadraticPenaltyOptions = {} as QuadraticPenaltyOptions) => {
    const control = new Control(options, 'quadraticPenalty', [
      ...APPROXIMATION_OPTIONS,
      ...TARGETS,
      'equalities',
      'variant',
    ]);
    refuseTolerance(options, 'quadraticPenalty');
    const penaltyWeight = penaltyWeightFor(options);
    const size = readSize(definition, options.x0);
    const objective = readOracle(definition, 'objective', size);
    const equalities = readLinearConstraints(options.equalities, 'equalities', size);
    const misfit = new MisfitOracle(equalities.C, equalities.c);
    const geometry = readGeometry(options, size, control.start(size));
    const problem = {
      objective,
      geometry,
      variant: readVariant(options.variant),
      random: new Random(options.seed),
    };

    const constants = readConstants(problem, options);
    if (!constants) throw missingConstants();
    constants.smoothness += penaltyWeight * misfit.constants(geometry.map.space.exponent as 1 | 2).smoothness;
    const theory = readTheory(problem, constants, options);
    const stepsNeeded = theory.stepsForHalves(options.accuracy);
    const horizon = horizonOf(control.maxIterations, stepsNeeded, 100_000);
    const penalised = new SumOracle([objective, misfit], [1, penaltyWeight]);
    const inner = new Approximation({ ...problem, objective: penalised }, theory, horizon);
    if (control.maxIterations === undefined) inner.wanted = stepsNeeded;
    const { x } = inner;
    inner.ending = (): Status => {
      if (horizon === stepsNeeded)
        return misfit.residualNorm(x) <= options.maxViolation ? 'converged' : 'infeasible';
      return isSeparated(equalities, geometry.set, x, options.maxViolation) ? 'infeasible' : 'max-iterations';
    };
    return {
      control,
      iteration: {
        method: 'quadratic-penalty',
        maxIterations: horizon,
        x,
        stop: () => inner.stop(),
        step: () => inner.step(),
        warning: (status) => inner.warning(status),
        measure: () => objective.measure(x),
      },
      extra: () => ({ violation: misfit.residualNorm(x), penaltyWeight, stepsNeeded }),
    };
  },
);
