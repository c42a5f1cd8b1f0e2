import { type ObjectiveLike, readOracle, readSize } from '../../functions/objectives/oracle.js';
import { Control } from '../../iteration/control.js';
import type { Iteration } from '../../iteration/driver.js';
import { type Restartable, Restarts, stagesFor } from '../../iteration/restarts.js';
import type { Result, SolverOptions, Status } from '../../iteration/result.js';
import { defineSolver, type Solver } from '../../iteration/solver.js';
import {
  checkChoice,
  checkInteger,
  checkNonnegative,
  checkPositive,
  refuseOptions,
} from '../../runtime/checks.js';
import { DirectionalTheory } from './directional-bounds.js';
import { type DirectionalProblem, DirectionalRun, type DirectionalVariant } from './directional-loop.js';
import { DIRECTION_OPTIONS, DirectionalOracle, type DirectionOptions } from './directional-oracle.js';
import {
  type DistanceOptions,
  type Geometry,
  horizonOf,
  L1Mirror,
  missing,
  readGeometry,
  recentre,
  refuseTolerance,
  requireDistance,
  requireRadius,
} from './geometry.js';
import { NoiseSurvey } from './noise-survey.js';

export interface DirectionalOptions
  extends Omit<SolverOptions, 'tolerance'>,
    DistanceOptions,
    DirectionOptions {
  /** ARDD (the default), RDD, or Ghadimi and Lan's RSGF. */
  variant?: DirectionalVariant;
  /** 'l1' pays when the solution differs from the start in few entries. Default 'euclidean'. */
  geometry?: 'euclidean' | 'l1';
  /** Where the l1 geometry is centred. Default 'start'. */
  centre?: 'start' | 'origin';
  /** The Lipschitz constant L of the gradient, in the Euclidean norm. Smooth ready-made objectives know theirs. */
  smoothness?: number;
  /** The γ that multiplies the theory's cautious step. Default 1, the only value with a guarantee. */
  stepFactor?: number;
  /** The σ that bounds the root mean square error of a realisation's gradient. By default it is estimated. */
  gradientNoise?: number;
  /** The run takes the steps and batches for which the paper bounds the mean of f(x) − f* by this. */
  accuracy?: number;
  /** The μ of f in the geometry's norm. It turns on restarts, which need `accuracy` and `radius`. */
  strongConvexity?: number;
  /** The most derivatives or difference quotients. Default 10⁸. */
  maxCalls?: number;
}

export interface DirectionalResult extends Result {
  /** Derivatives or difference quotients taken. */
  calls: number;
  /** The paper's bound on the mean of f(x) − f*, given a distance bound and `stepFactor` 1. It is as true as the constants. */
  expectedGap?: number;
  /** With restarts: the stages that were completed. */
  stages?: number;
}

const OPTIONS = [
  'variant',
  'geometry',
  'centre',
  'smoothness',
  'stepFactor',
  'gradientNoise',
  'accuracy',
  'strongConvexity',
  'maxCalls',
  'radius',
  'distanceBound',
  ...DIRECTION_OPTIONS,
];

interface Plan {
  iteration: Iteration;
  run: DirectionalRun;
  /** For the steps so far, if they are the theory's. */
  bound(): number | undefined;
  stages?(): number;
}

function readDirectionalGeometry(options: DirectionalOptions, size: number, control: Control): Geometry {
  const isL1 = checkChoice(options.geometry ?? 'euclidean', 'geometry', ['euclidean', 'l1']) === 'l1';
  if (!isL1) refuseOptions(options, ['centre'], "to geometry 'euclidean'");
  const geometry = readGeometry(options, size, control.start(size));
  const { map, start } = geometry;
  if (
    checkChoice(options.centre ?? 'start', 'centre', ['start', 'origin']) === 'origin' &&
    map instanceof L1Mirror
  ) {
    refuseOptions(options, ['radius', 'strongConvexity'], "with centre 'origin'");
    map.origin.fill(0);
    map.toDual(start.x, start.dual);
  }
  return geometry;
}

function single(problem: DirectionalProblem, theory: DirectionalTheory, options: DirectionalOptions): Plan {
  const { geometry, oracle } = problem;
  const { accuracy, maxIterations } = options;
  const needed =
    accuracy === undefined ? undefined : theory.stepsFor(requireDistance(geometry), accuracy / 3);
  const run = new DirectionalRun(problem, horizonOf(maxIterations, needed));
  const boundAt = (steps: number): number | undefined =>
    geometry.distanceBound === undefined || steps === 0
      ? undefined
      : theory.bound(steps, oracle.batchSize, geometry.distanceBound);
  if (accuracy !== undefined) {
    if (options.batchSize === undefined) oracle.batchSize = theory.batchFor(run.length, accuracy / 3);
    if (run.length === needed && (options.stepFactor ?? 1) === 1)
      run.ending = () => ((boundAt(needed) as number) <= accuracy ? 'converged' : 'stalled');
  }
  return { iteration: run, run, bound: () => boundAt(run.steps) };
}

function restarted(
  problem: DirectionalProblem,
  theory: DirectionalTheory,
  options: DirectionalOptions,
): Plan {
  const { geometry, oracle } = problem;
  const modulus = checkPositive(options.strongConvexity, 'strongConvexity');
  const accuracy = checkPositive(options.accuracy, 'accuracy');
  refuseOptions(options, ['batchSize'], 'to restarts, which choose their own');
  const radius = requireRadius(geometry);
  const spread = geometry.spread as number;
  const stages = stagesFor(modulus * radius ** 2, accuracy);
  const length = theory.stepsFor(spread, modulus / 8);
  const boundAt = (stage: number): number =>
    (modulus * radius ** 2) / 2 ** (stage + 1) + 2 * theory.bias(length, spread * radius ** 2);
  const guaranteed = (): Status => (boundAt(stages) <= accuracy ? 'converged' : 'stalled');

  class Stage extends DirectionalRun implements Restartable {
    private stage = 0;

    get completed(): number {
      return this.stage + Math.floor(this.steps / length);
    }

    beginStage(stage: number, within: number): void {
      recentre(geometry.map, this.scheme.z, this.x);
      oracle.batchSize = theory.batchFor(length, (modulus * within ** 2) / 8);
      [this.stage, this.steps, this.ending] = [stage, 0, () => 'converged'];
      if (stage === stages - 1)
        this.ending = (options.stepFactor ?? 1) === 1 ? guaranteed : () => 'max-iterations';
    }
  }
  const run = new Stage(problem, length);
  return {
    iteration: new Restarts(run, radius, stages),
    run,
    bound: () => (run.completed > 0 && run.steps % length === 0 ? boundAt(run.completed) : undefined),
    stages: () => run.completed,
  };
}

/** Ghadimi and Lan's step, which depends on the length of the run. */
function gaussianStep(
  size: number,
  smoothness: number,
  noise: number,
  geometry: Geometry,
  steps: number,
): number {
  const root = Math.sqrt(size + 4);
  const noisy = noise > 0 ? requireRadius(geometry) / (noise * Math.sqrt(steps)) : Infinity;
  return Math.min(1 / (4 * smoothness * root), noisy) / root;
}

/**
 * Minimises a smooth convex f, which may be random, from its derivatives along random directions or from its values
 * alone: Dvurechensky, Gorbunov and Gasnikov, "An accelerated directional derivative method for smooth stochastic
 * convex optimization". A step takes `batchSize` derivatives, or twice as many values.
 *
 * It takes `maxIterations` steps, by default 10,000, or what `accuracy` needs, by default at most 10⁷. It has converged
 * if it took those and `expectedGap` ≤ `accuracy`, and has 'stalled' if errors of the oracle keep the bound above that.
 */
export const directionalDescent: Solver<
  [objective: ObjectiveLike, options?: DirectionalOptions],
  DirectionalResult
> = defineSolver((definition: ObjectiveLike, options: DirectionalOptions = {}) => {
  const control = new Control(options, 'directionalDescent', OPTIONS);
  refuseTolerance(options, 'directionalDescent');
  const variant = checkChoice(options.variant ?? 'accelerated', 'variant', [
    'accelerated',
    'plain',
    'gaussian',
  ]);
  const isGaussian = variant === 'gaussian';
  if (isGaussian)
    refuseOptions(options, ['geometry', 'accuracy', 'strongConvexity'], "to variant 'gaussian'");
  if (options.accuracy !== undefined) checkPositive(options.accuracy, 'accuracy');
  const factor = checkPositive(options.stepFactor ?? 1, 'stepFactor');
  const maxCalls = checkInteger(options.maxCalls ?? 1e8, 'maxCalls', 0);
  const size = readSize(definition, options.x0);
  const objective = readOracle(definition, 'objective', size, false);
  const known = options.smoothness ?? objective.sampleLipschitz();
  if (known === undefined) throw missing('smoothness', 'the Lipschitz constant of the gradient');
  // Any constant holds for a gradient that does not change.
  const smoothness = checkPositive(options.smoothness ?? (known || 1), 'smoothness');
  const geometry = readDirectionalGeometry(options, size, control);
  const oracle = new DirectionalOracle(objective, smoothness, isGaussian, geometry.start.x.clone(), options);

  // The noise matters only where a distance is known.
  const isSurveyed = options.gradientNoise === undefined && geometry.distanceBound !== undefined;
  const survey = isSurveyed ? new NoiseSurvey(oracle, geometry, oracle.random) : undefined;
  const gradientNoise = checkNonnegative(options.gradientNoise ?? survey?.noise ?? 0, 'gradientNoise');
  const [isAccelerated, isL1] = [variant === 'accelerated', options.geometry === 'l1'];
  const theory = new DirectionalTheory({
    isAccelerated,
    isL1,
    size,
    smoothness,
    gradientNoise,
    oracle,
  });
  const horizon = horizonOf(control.maxIterations, undefined);
  const fixed = isGaussian ? gaussianStep(size, smoothness, gradientNoise, geometry, horizon) : undefined;
  const stepSize = (step: number): number => factor * (fixed ?? theory.stepSize(step));
  const problem = { objective, oracle, geometry, variant, smoothness, maxCalls, survey, stepSize };
  const plan = (options.strongConvexity === undefined ? single : restarted)(problem, theory, options);

  const extra = (): Omit<DirectionalResult, keyof Result> => {
    const isCovered = factor === 1 && !isGaussian && !options.direction && !plan.run.hasDiverged;
    const expectedGap = isCovered && !survey?.warning ? plan.bound() : undefined;
    return {
      calls: oracle.calls,
      ...(expectedGap !== undefined && { expectedGap }),
      ...(plan.stages && { stages: plan.stages() }),
    };
  };
  return { iteration: plan.iteration, control, extra };
});
