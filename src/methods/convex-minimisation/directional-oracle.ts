// Gradient estimates from derivatives along one random direction, or from differences of values.
import { drawSample, type Oracle } from '../../functions/objectives/oracle.js';
import { Random } from '../../linalg/random.js';
import { Vector } from '../../linalg/vector.js';
import { VectorCallback } from '../../operators/callback.js';
import { checkFunction, checkNonnegative, checkPositive, checkSize } from '../../runtime/checks.js';
import { invalid } from '../../runtime/errors.js';

export interface DirectionOptions {
  /** The m: how many realisations are averaged at each step. By default one, or what `accuracy` needs. */
  batchSize?: number;
  /** The t of the difference quotient (F(x + t e) − F(x)) / t, which then replaces any derivative. */
  differenceStep?: number;
  /** The δ that bounds the error of a value. It turns on differences, by default with t = 4 √(δ / L). */
  valueError?: number;
  /** The root mean square of the random error in a derivative, √Δζ. It enters `expectedGap` only. */
  derivativeNoise?: number;
  /** The Δη that bounds any other error in a derivative. It enters `expectedGap` only. */
  derivativeError?: number;
  /** Writes the direction of step 1, 2, … in place of a random one. It need not have unit length. */
  direction?: (out: Float64Array, step: number) => unknown;
  seed?: number;
}

export const DIRECTION_OPTIONS: readonly string[] = [
  'batchSize',
  'differenceStep',
  'valueError',
  'derivativeNoise',
  'derivativeError',
  'direction',
  'seed',
];

const NOISE_PAIRS = 64;

export class DirectionalOracle {
  batchSize: number;
  /** Derivatives or difference quotients so far. */
  calls = 0;
  /** The size of the last estimate. */
  slope = 0;
  /** √Δζ and Δη, with what a fixed difference step adds to them. */
  private readonly statedNoise: number;
  private readonly statedError: number;
  /** The longest difference step that was chosen here. */
  private longestStep = 0;
  readonly random: Random;
  private readonly work: Vector;
  private readonly probe: Vector;
  private readonly usesDifferences: boolean;
  private readonly differenceStep: number | undefined;
  private readonly ownDirection: VectorCallback | undefined;
  private steps = 0;

  /** A Gaussian estimate keeps the length of its direction, where the others take a unit vector. */
  constructor(
    private readonly objective: Oracle,
    private readonly smoothness: number,
    private readonly isGaussian: boolean,
    private readonly start: Vector,
    options: DirectionOptions,
  ) {
    const { differenceStep, direction } = options;
    const [valueError, noise, error] = (['valueError', 'derivativeNoise', 'derivativeError'] as const).map(
      (name) => checkNonnegative(options[name] ?? 0, name),
    );
    this.batchSize = checkSize(options.batchSize ?? 1, 'batchSize');
    this.random = new Random(options.seed);
    this.work = Vector.empty(objective.size);
    this.probe = Vector.empty(objective.size);
    const step =
      differenceStep === undefined
        ? 4 * Math.sqrt(valueError / smoothness)
        : checkPositive(differenceStep, 'differenceStep');
    this.differenceStep = step || undefined;
    this.usesDifferences = step > 0 || !objective.hasDerivative;
    this.statedNoise = noise + (smoothness * step) / 2;
    this.statedError = error + (step > 0 ? (2 * valueError) / step : 0);
    if (direction === undefined) return;
    checkFunction(direction, 'direction');
    this.ownDirection = new VectorCallback('direction', (_, out) => direction(out, this.steps));
  }

  /** √Δζ so far. */
  get noise(): number {
    return this.statedNoise + (this.smoothness * this.longestStep) / 2;
  }

  /** Δη so far. A step that is chosen here keeps the effect of rounding well below that of curvature. */
  get error(): number {
    return this.statedError + (this.smoothness * this.longestStep) / 8;
  }

  /** out = the mean derivative along a new direction, times that direction. */
  estimate(x: Vector, out: Vector): Vector {
    this.steps++;
    const length = (this.ownDirection?.run(x, out) ?? this.random.fillNormal(out)).norm();
    if (!(length > 0 && length < Infinity))
      throw invalid('the length of a direction', 'positive and finite', length);
    out.scale(1 / length);
    let total = 0;
    for (let k = 0; k < this.batchSize; k++) total += this.derivative(x, out);
    const mean = (total / this.batchSize) * (this.isGaussian ? length ** 2 : 1);
    this.slope = Math.abs(mean);
    return out.scale(mean);
  }

  /** The σ of the gradient at x, from pairs of derivatives. */
  noiseAt(x: Vector, random: Random): number {
    const { probe: direction, longestStep } = this;
    let total = 0;
    for (let pair = 0; pair < NOISE_PAIRS; pair++) {
      random.fillNormal(direction).scale(1 / direction.norm());
      total = Math.hypot(
        total,
        this.derivative(x, direction, random) - this.derivative(x, direction, random),
      );
    }
    this.longestStep = longestStep;
    return total * Math.sqrt(x.length / (2 * NOISE_PAIRS));
  }

  slopeAt(x: Vector, out: Vector, random: Random): Vector {
    random.fillNormal(out).scale(1 / out.norm());
    return out.scale(this.derivative(x, out, random) < 0 ? -1 : 1);
  }

  private derivative(x: Vector, direction: Vector, random: Random = this.random): number {
    const { objective, work } = this;
    const sample = drawSample(random);
    this.calls++;
    if (!this.usesDifferences) return objective.derivative(x, direction, sample, work);
    const base = objective.sampleValue(x, sample);
    const step = this.differenceStep ?? this.chooseStep(x, base);
    return (objective.sampleValue(work.combine(1, x, step, direction), sample) - base) / step;
  }

  /** It balances curvature against the rounding of the value and of x. Far from the origin, only the latter grows. */
  private chooseStep(x: Vector, value: number): number {
    const size = x.maxAbs();
    const travelled = this.work.combine(1, x, -1, this.start).maxAbs();
    const reach = Math.max(4 * Math.sqrt(Math.abs(value) / this.smoothness), travelled, 2 ** -26 * size) || 1;
    const step = 2 ** -26 * Math.sqrt(reach) * Math.sqrt(Math.max(reach, size));
    this.longestStep = Math.max(this.longestStep, step);
    return step;
  }
}
