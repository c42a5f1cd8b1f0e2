import {
  checkStartValue,
  type ObjectiveLike,
  readOracle,
  readSize,
} from '../../functions/objectives/oracle.js';
import { Control } from '../../iteration/control.js';
import { type Restartable, Restarts, stagesFor } from '../../iteration/restarts.js';
import type { Result, SolverOptions } from '../../iteration/result.js';
import { defineSolver, type Solver } from '../../iteration/solver.js';
import {
  checkChoice,
  checkFunction,
  checkNonnegative,
  checkPositive,
  refuseOptions,
} from '../../runtime/checks.js';
import { unsupported } from '../../runtime/errors.js';
import {
  GEOMETRY_OPTIONS,
  type GeometryOptions,
  missing,
  readGeometry,
  recentre,
  refuseTolerance,
  requireDistance,
  requireRadius,
} from './geometry.js';
import { type Inequalities, readInequalities } from './inequalities.js';
import { Switching, type SwitchingProblem, type SwitchingVariant } from './switching.js';

export interface AdaptiveMirrorOptions extends Omit<SolverOptions, 'tolerance'>, GeometryOptions {
  /** The ε: how far the constraints may fail, and the scale of the error in the objective. */
  accuracy: number;
  inequalities?: Inequalities;
  /** The paper's Algorithms 1 (the default), 2, 5 and 6. */
  variant?: SwitchingVariant;
  /** The M_g that bounds the constraints' subgradients, for 'partially-adaptive'. */
  constraintLipschitz?: number;
  /** The μ of the objective and of every constraint. It turns on restarts: Algorithms 3 and 4. */
  strongConvexity?: number;
  /** For restarts: the Lipschitz constant L of the objective's gradient. Smooth ready-made objectives know theirs. */
  smoothness?: number;
  /** For restarts: a bound on the norm of the objective's gradient at the solution. By default one is derived. */
  optimalGradient?: number;
  /** For restarts, instead of those two: the accuracy to run a stage with, given the error that it should reach. */
  stageAccuracy?: (target: number) => number;
}

export interface AdaptiveMirrorResult extends Result {
  /** By how much the worst constraint fails at x; zero if all hold. */
  violation: number;
  /** Steps that followed the objective. */
  productiveSteps: number;
  /** With restarts: the stages that were completed. */
  stages?: number;
}

const RESTART_OPTIONS = ['smoothness', 'optimalGradient', 'stageAccuracy'];
const OPTIONS = [
  'accuracy',
  'inequalities',
  'variant',
  'constraintLipschitz',
  'strongConvexity',
  ...RESTART_OPTIONS,
  ...GEOMETRY_OPTIONS,
];

class RestartedSwitching extends Switching implements Restartable {
  private readonly smoothness: number = 0;
  private optimalGradient: number;

  constructor(
    problem: SwitchingProblem,
    private readonly modulus: number,
    private readonly options: AdaptiveMirrorOptions,
  ) {
    super(problem);
    const { optimalGradient, stageAccuracy } = options;
    this.optimalGradient =
      optimalGradient === undefined ? Infinity : checkNonnegative(optimalGradient, 'optimalGradient');
    if (stageAccuracy !== undefined) {
      checkFunction(stageAccuracy, 'stageAccuracy');
      refuseOptions(options, ['smoothness', 'optimalGradient'], 'together with stageAccuracy');
      return;
    }
    const smoothness =
      options.smoothness ?? problem.objective.gradientLipschitz(problem.geometry.map.space.exponent as 1 | 2);
    if (smoothness === undefined)
      throw missing('smoothness or stageAccuracy', 'the Lipschitz constant of the gradient');
    this.smoothness = checkPositive(smoothness, 'smoothness');
  }

  beginStage(_stage: number, radius: number): void {
    const { map, spread = 1 } = this.problem.geometry;
    recentre(map, this.point, this.x);
    this.aim(this.accuracyFor((this.modulus * radius ** 2) / 4, radius), (spread * radius ** 2) / 2);
  }

  private accuracyFor(target: number, radius: number): number {
    const { smoothness, options, problem } = this;
    if (options.stageAccuracy)
      return checkPositive(options.stageAccuracy(target), 'the result of stageAccuracy');
    if (options.optimalGradient === undefined) {
      const here = problem.geometry.map.dualNorm(problem.objective.gradient(this.x, this.gradient));
      if (here + smoothness * radius < this.optimalGradient)
        this.optimalGradient = here + smoothness * radius;
    }
    // Within this distance of the solution, the objective is within the target.
    const slope = this.optimalGradient;
    const near = (2 * target) / (slope + Math.sqrt(slope ** 2 + 2 * smoothness * target));
    return Math.min(
      target,
      near * (problem.variant === 'partially-adaptive' ? problem.constraintLipschitz : 1),
    );
  }
}

function restarted(
  problem: SwitchingProblem,
  accuracy: number,
  options: AdaptiveMirrorOptions,
): [Restarts, Switching] {
  const modulus = checkPositive(options.strongConvexity, 'strongConvexity');
  const { spread } = problem.geometry;
  if (spread === undefined)
    throw unsupported("restarts need geometry 'euclidean' or 'l1', which can be recentred");
  if (problem.variant === 'lipschitz') refuseOptions(options, ['strongConvexity'], "to variant 'lipschitz'");
  const radius = requireRadius(problem.geometry);
  const inner = new RestartedSwitching(problem, modulus, options);
  if (radius === 0) throw unsupported('restarts need a set of more than one point');
  return [new Restarts(inner, radius, stagesFor((modulus * radius ** 2) / 2, accuracy)), inner];
}

/**
 * Minimises a convex f over a simple set subject to convex gᵢ(x) ≤ 0, from subgradients alone: Stonyakin, Alkousa,
 * Stepanov and Titov, "Adaptive mirror descent algorithms for convex and strongly convex optimization problems with
 * functional constraints". A step takes the constraints' values, one subgradient and one value of f.
 *
 * It has converged when the paper's rule ends the run, Σ 1/Mₖ² ≥ 2 distanceBound / accuracy². Then every gᵢ(x) ≤
 * accuracy, and if the distance bound is true, f(x) is within `accuracy` of the least for variant 'lipschitz' and for
 * restarts, and otherwise within `accuracy` times the Lipschitz constant of f. If no point met the constraints the
 * status is 'infeasible', which a distance bound that is too small can also cause. The default limit is 10⁷ steps.
 */
export const adaptiveMirrorDescent: Solver<
  [objective: ObjectiveLike, options: AdaptiveMirrorOptions],
  AdaptiveMirrorResult
> = defineSolver(
  (definition: ObjectiveLike, options: AdaptiveMirrorOptions = {} as AdaptiveMirrorOptions) => {
    const control = new Control(options, 'adaptiveMirrorDescent', OPTIONS);
    refuseTolerance(options, 'adaptiveMirrorDescent');
    const accuracy = checkPositive(options.accuracy, 'accuracy');
    const variant = checkChoice(options.variant ?? 'adaptive', 'variant', [
      'adaptive',
      'partially-adaptive',
      'lipschitz',
      'first-violated',
    ]);
    const isPartial = variant === 'partially-adaptive';
    if (!isPartial) refuseOptions(options, ['constraintLipschitz'], `to variant '${variant}'`);
    const constraintLipschitz = isPartial
      ? checkPositive(options.constraintLipschitz, 'constraintLipschitz')
      : 1;
    const size = readSize(definition, options.x0);
    const objective = readOracle(definition, 'objective', size);
    const constraints = readInequalities(options.inequalities, size);
    const geometry = readGeometry(options, size, control.start(size));
    checkStartValue(objective, geometry.start.x);
    const problem = { objective, constraints, geometry, variant, constraintLipschitz };

    const [restarts, inner] =
      options.strongConvexity === undefined
        ? [undefined, new Switching(problem)]
        : restarted(problem, accuracy, options);
    if (!restarts) {
      refuseOptions(options, RESTART_OPTIONS, 'without strongConvexity');
      inner.aim(accuracy, requireDistance(geometry));
    }
    const extra = (): Omit<AdaptiveMirrorResult, keyof Result> => {
      const worst = constraints.pick(inner.x, Infinity);
      const violation = Number.isNaN(worst) ? Infinity : Math.max(0, worst);
      return {
        violation,
        productiveSteps: inner.productiveSteps,
        ...(restarts && { stages: restarts.completed }),
      };
    };
    return { iteration: restarts ?? inner, control, extra };
  },
);
