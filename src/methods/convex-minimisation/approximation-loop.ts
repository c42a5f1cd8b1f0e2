// The loop of robust and accelerated stochastic approximation, and the reading of its constants.
import { type Constants, drawSample, type Oracle } from '../../functions/objectives/oracle.js';
import type { Measures, SolverOptions, Status, Warning } from '../../iteration/result.js';
import type { Random } from '../../linalg/random.js';
import type { Vector } from '../../linalg/vector.js';
import { checkFraction, checkFunction, checkNonnegative, checkPositive } from '../../runtime/checks.js';
import { ThreeSequence } from '../acceleration/three-sequence.js';
import {
  GEOMETRY_OPTIONS,
  type Geometry,
  type GeometryOptions,
  missing,
  requireDistance,
} from './geometry.js';
import { NoiseSurvey, tooShort } from './noise-survey.js';
import { type ApproximationVariant, Theory } from './stochastic-bounds.js';
import { Watchdog } from './watchdog.js';

export interface ApproximationOptions extends Omit<SolverOptions, 'tolerance'>, GeometryOptions {
  /** The Lipschitz constant L of the smooth part's gradient. Ready-made objectives know theirs. */
  smoothness?: number;
  /** The Lipschitz constant M of the nonsmooth part. Ready-made objectives know theirs. */
  lipschitz?: number;
  /** The Q that bounds the root mean square error of a gradient. By default it is estimated. */
  gradientNoise?: number;
  /** With this, `accuracy` is reached with at least one minus this probability, and not in the mean. */
  failureProbability?: number;
  seed?: number;
}

export const APPROXIMATION_OPTIONS: readonly string[] = [
  'accuracy',
  'smoothness',
  'lipschitz',
  'gradientNoise',
  'failureProbability',
  'seed',
  ...GEOMETRY_OPTIONS,
];

/** Step sizes and weights other than the paper's defaults. Steps count from 1. */
export interface Schedule {
  stepSize?: number | ((step: number) => number);
  stepWeight?: (step: number) => number;
}

export interface ApproximationProblem {
  readonly objective: Oracle;
  readonly geometry: Geometry;
  readonly random: Random;
  readonly variant: ApproximationVariant;
}

const NOISE_PAIRS = 16;

/** From the differences between pairs of gradients. Undefined if the user has given the noise. */
function surveyNoise(
  { objective, geometry, random }: ApproximationProblem,
  { gradientNoise }: ApproximationOptions,
): NoiseSurvey | undefined {
  if (gradientNoise !== undefined) return undefined;
  const { map, start } = geometry;
  const [first, second] = [start.x.clone(), start.x.clone()];
  const slopeAt = (x: Vector, out: Vector, draws: Random): Vector =>
    objective.gradient(x, out, drawSample(draws));
  const noiseAt = (x: Vector, draws: Random): number => {
    let total = 0;
    for (let pair = 0; pair < NOISE_PAIRS; pair++)
      total = Math.hypot(total, map.dualNorm(slopeAt(x, first, draws).add(-1, slopeAt(x, second, draws))));
    // Variances add only in the Euclidean norm. In the other, a difference is at least as large as an error.
    return total / Math.sqrt(NOISE_PAIRS * (map.space.exponent === 2 ? 2 : 1));
  };
  return new NoiseSurvey({ noiseAt, slopeAt }, geometry, random);
}

/** As given, or as the objective knows them. Of your own function's two constants, one that is left out is zero. */
export function readConstants(
  problem: ApproximationProblem,
  options: ApproximationOptions,
): Constants | undefined {
  const { smoothness, lipschitz } = options;
  const isComplete = smoothness !== undefined && lipschitz !== undefined;
  const known = isComplete
    ? undefined
    : problem.objective.constants(problem.geometry.map.space.exponent as 1 | 2);
  if ((known ?? smoothness ?? lipschitz) === undefined) return undefined;
  if (known?.smoothness === 0 && known.lipschitz === 0 && (smoothness ?? lipschitz) === undefined) {
    // A linear function sets no step size as a smooth one, but does as a Lipschitz one. A constant one takes any.
    const { map, start } = problem.geometry;
    const slope = map.dualNorm(problem.objective.gradient(start.x, start.x.clone()));
    return { smoothness: 0, lipschitz: slope || Number.EPSILON };
  }
  return {
    smoothness: checkNonnegative(smoothness ?? known?.smoothness ?? 0, 'smoothness'),
    lipschitz: checkNonnegative(lipschitz ?? known?.lipschitz ?? 0, 'lipschitz'),
  };
}

export function missingConstants(): Error {
  return missing(
    'smoothness or lipschitz',
    'the Lipschitz constant of the gradient, or of a nonsmooth function',
  );
}

type SurveyedTheory = Theory & { survey: NoiseSurvey | undefined };

export function readTheory(
  problem: ApproximationProblem,
  constants: Constants,
  options: ApproximationOptions,
): SurveyedTheory {
  const { geometry, variant } = problem;
  const distanceBound = requireDistance(geometry);
  const survey = surveyNoise(problem, options);
  const theory = new Theory({
    ...constants,
    variant,
    failureProbability: options.failureProbability,
    distanceBound,
    modulus: geometry.map.modulus,
    gradientNoise: survey?.noise ?? checkNonnegative(options.gradientNoise, 'gradientNoise'),
  });
  return Object.assign(theory, { survey });
}

const ROUNDING = 1 + 1e-12;

export class Approximation {
  readonly method: string;
  readonly x: Vector;
  /** The status after the last step. */
  ending: () => Status = () => 'max-iterations';
  /** The steps that `accuracy` needs, if they are more than the default limit allows. */
  wanted: number | undefined;
  private readonly scheme: ThreeSequence;
  private readonly watchdog: Watchdog;
  private readonly stepSize: (step: number) => number;
  private steps = 0;
  /** Σ γ, or the last β γ with acceleration. */
  private total = 0;
  private squares = 0;
  private isAdmissible = true;

  /** Without a `theory`, the schedule has a step size. */
  constructor(
    private readonly problem: ApproximationProblem,
    private readonly theory: SurveyedTheory | undefined,
    readonly maxIterations: number,
    private readonly schedule: Schedule = {},
  ) {
    const { objective, geometry, random, variant } = problem;
    this.method = `${variant}-stochastic-approximation`;
    this.scheme = new ThreeSequence(geometry.map, geometry.start, (x, out) =>
      objective.gradient(x, out, drawSample(random)),
    );
    this.x = this.scheme.x;
    this.watchdog = new Watchdog(objective, this.x);
    const { stepSize = (theory as Theory).stepSize(Math.max(1, maxIterations)), stepWeight } = schedule;
    if (stepWeight !== undefined) checkFunction(stepWeight, 'stepWeight');
    if (schedule.stepSize === undefined && stepSize === Infinity)
      throw missing('stepSize', 'a step size, since smoothness, lipschitz and gradientNoise are all zero');
    if (typeof stepSize === 'function') {
      this.stepSize = (step) => checkPositive(stepSize(step), 'the result of stepSize');
    } else {
      if (schedule.stepSize !== undefined) checkPositive(stepSize, 'stepSize');
      this.stepSize = (step) => (variant === 'robust' ? stepSize : stepSize / this.weightAt(step));
    }
  }

  /** The bound on the mean of f(x) − f* for the steps so far, if the theory covers them. */
  get expectedGap(): number | undefined {
    const isCovered = this.isAdmissible && this.total > 0 && !this.watchdog.hasDiverged;
    return isCovered ? this.theory?.boundAfter(this.total, this.squares) : undefined;
  }

  stop(): Status | undefined {
    if (this.watchdog.hasDiverged) return 'diverged';
    if (this.steps < this.maxIterations) return undefined;
    const status = this.ending();
    return status === 'converged' && this.theory?.survey?.warning ? 'stalled' : status;
  }

  warning(status: Status): Warning | undefined {
    const { wanted, steps } = this;
    return (
      this.theory?.survey?.warning ??
      (wanted && status === 'max-iterations' ? tooShort(wanted, steps) : undefined)
    );
  }

  step(): void {
    const { scheme, x, problem } = this;
    const { map, z, gradient } = scheme;
    const stepSize = this.stepSize(++this.steps);
    let longest = (this.theory?.stableStep ?? 0) * ROUNDING;
    if (problem.variant === 'robust') {
      map.step(z, stepSize, problem.objective.gradient(z.x, gradient, drawSample(problem.random)));
      this.total += stepSize;
      const share = stepSize > 0 ? stepSize / this.total : 1;
      x.combine(1 - share, x, share, z.x);
    } else {
      const weight = this.weightAt(this.steps);
      scheme.step(weight, stepSize);
      // Condition (26).
      longest = Math.min(
        longest / weight,
        weight < 1 ? (ROUNDING * this.total * weight) / (1 - weight) : Infinity,
      );
      this.total = stepSize / weight;
    }
    this.squares += stepSize ** 2;
    this.isAdmissible &&= stepSize <= longest;
    this.watchdog.check(gradient.norm(), this.steps >= this.maxIterations);
    if (this.steps >= this.maxIterations && this.theory?.survey?.holdsAt(x) === false)
      this.isAdmissible = false;
  }

  measure(): Measures {
    return this.problem.objective.measure(this.x);
  }

  private weightAt(step: number): number {
    const { stepWeight } = this.schedule;
    return stepWeight ? checkFraction(stepWeight(step), 'the result of stepWeight', '(]') : 2 / (step + 1);
  }
}
