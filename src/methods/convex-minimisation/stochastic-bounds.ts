// The step sizes, bounds and step counts of Lan, "An optimal method for stochastic composite optimization".
import { positiveRoot } from '../../linalg/roots.js';
import {
  checkChoice,
  checkFraction,
  checkInteger,
  checkNonnegative,
  checkOptions,
  checkPositive,
} from '../../runtime/checks.js';

export type ApproximationVariant = 'accelerated' | 'robust';

/** What the theory needs to know of a problem, in the norms of its geometry. */
export interface StochasticConstants {
  /** Default 'accelerated'. */
  variant?: ApproximationVariant;
  /** The Lipschitz constant L of the smooth part's gradient. Default 0. */
  smoothness?: number;
  /** The Lipschitz constant M of the nonsmooth part. Default 0. */
  lipschitz?: number;
  /** The Q that bounds the root mean square error of a gradient. Default 0. */
  gradientNoise?: number;
  /** The D² that bounds the Bregman distance from the start to a solution: ½ radius², or log n on the simplex. */
  distanceBound: number;
  /** The α of the mirror function. Default 1. */
  modulus?: number;
  /** With this, bounds hold with at least one minus this probability if the noise has light tails, and not in the mean. */
  failureProbability?: number;
}

export function readVariant(value: unknown): ApproximationVariant {
  return checkChoice(value ?? 'accelerated', 'variant', ['accelerated', 'robust']);
}

/** The λ with exp(−λ²/3) + exp(−λ) = probability. */
export function confidenceFactor(probability: unknown): number {
  if (probability === undefined) return 0;
  const share = checkFraction(probability, 'failureProbability');
  return positiveRoot((factor) => share - Math.exp(-(factor ** 2) / 3) - Math.exp(-factor), 3);
}

export class Theory {
  readonly isAccelerated: boolean;
  /** α / 2L */
  readonly stableStep: number;
  /** s = √(4M² + Q²) */
  private readonly roughness: number;
  /** The bound is smoothTerm / N or smoothTerm / N(N + 2), plus roughTerm / √N. */
  private readonly smoothTerm: number;
  private readonly roughTerm: number;

  constructor(readonly constants: StochasticConstants) {
    const { smoothness = 0, lipschitz = 0, gradientNoise = 0, distanceBound, modulus = 1 } = constants;
    const width = Math.sqrt((2 * distanceBound) / modulus);
    const deviation = confidenceFactor(constants.failureProbability) * gradientNoise;
    this.isAccelerated = readVariant(constants.variant) === 'accelerated';
    this.stableStep = modulus / (2 * smoothness);
    this.roughness = Math.hypot(2 * lipschitz, gradientNoise);
    this.smoothTerm = (this.isAccelerated ? 4 : 1) * smoothness * width ** 2;
    this.roughTerm =
      width * (this.isAccelerated ? 4 * this.roughness + 10 * deviation : 2 * this.roughness + 3 * deviation);
  }

  /** The γ of (20) and (30), for a run of so many steps. */
  stepSize(steps: number): number {
    const { distanceBound, modulus = 1 } = this.constants;
    if (this.roughness === 0) return this.stableStep;
    const share = this.isAccelerated ? 6 / (steps + 2) ** 3 : 1 / (2 * steps);
    return Math.min(this.stableStep, Math.sqrt(share * modulus * distanceBound) / this.roughness);
  }

  /** (21) and (31), or (22) and (32). */
  bound(steps: number): number {
    return (
      this.smoothTerm / (this.isAccelerated ? steps * (steps + 2) : steps) + this.roughTerm / Math.sqrt(steps)
    );
  }

  /** (19) and (27), for any admissible steps: `total` is the weight of the output and `squares` is Σ γ². */
  boundAfter(total: number, squares: number): number {
    const { distanceBound, modulus = 1 } = this.constants;
    return (distanceBound + (2 / modulus) * this.roughness ** 2 * squares) / total;
  }

  /** The fewest steps whose bound is within `accuracy`. */
  stepsFor(accuracy: number): number {
    if (this.bound(1) <= accuracy) return 1;
    const steps = Math.max(2, Math.floor(positiveRoot((count) => accuracy - this.bound(count), 1)));
    return this.bound(steps) <= accuracy ? steps : steps + 1;
  }

  /** (44) and (45), which give each term half of the accuracy. */
  stepsForHalves(accuracy: number): number {
    const smooth = (2 * this.smoothTerm) / accuracy;
    const rough = ((2 * this.roughTerm) / accuracy) ** 2;
    return Math.max(1, Math.ceil(Math.max(this.isAccelerated ? Math.sqrt(smooth) : smooth, rough)));
  }
}

const SIZES = ['smoothness', 'lipschitz', 'gradientNoise'] as const;

/** `own` lists the options that the caller reads itself. */
export function checkConstants<T extends StochasticConstants>(
  options: T,
  name: string,
  own: readonly string[],
): T {
  checkOptions(options, name, [
    ...own,
    ...SIZES,
    'variant',
    'distanceBound',
    'modulus',
    'failureProbability',
  ]);
  for (const key of SIZES) checkNonnegative(options[key] ?? 0, key);
  checkPositive(options.distanceBound, 'distanceBound');
  checkPositive(options.modulus ?? 1, 'modulus');
  return options;
}

/** The bound on f(x) − f* after a run of `steps` default steps of stochastic approximation. */
export function stochasticApproximationBound(options: StochasticConstants & { steps: number }): number {
  const theory = new Theory(checkConstants(options, 'stochasticApproximationBound', ['steps']));
  return theory.bound(checkInteger(options.steps, 'steps'));
}

/** The fewest steps for which that bound is within `accuracy`. */
export function stochasticApproximationSteps(options: StochasticConstants & { accuracy: number }): number {
  const theory = new Theory(checkConstants(options, 'stochasticApproximationSteps', ['accuracy']));
  return theory.stepsFor(checkPositive(options.accuracy, 'accuracy'));
}
