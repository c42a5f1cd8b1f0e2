// The noise of a random gradient changes with x, so one measurement at the start bounds nothing.
import { clonePoint } from '../../functions/mirror-maps/mirror-map.js';
import type { Warning } from '../../iteration/result.js';
import { Random } from '../../linalg/random.js';
import type { Vector } from '../../linalg/vector.js';
import { checkNonnegative } from '../../runtime/checks.js';
import type { Geometry } from './geometry.js';

/** Two estimates of the same noise rarely differ by more than this factor. */
const SCATTER = 2;

export interface NoiseGauge {
  /** The root mean square error of a gradient at x. */
  noiseAt(x: Vector, random: Random): number;
  /** Writes a rough gradient at x. */
  slopeAt(x: Vector, out: Vector, random: Random): Vector;
}

/** An estimate of the noise over the region of a run, which is checked where the run ends. */
export class NoiseSurvey {
  readonly noise: number;
  /** Its own, so that the survey does not change the run's draws. */
  private readonly random = new Random();
  private atEnd = 0;

  /** It measures at the start, and as far downhill from there as the solution can be. */
  constructor(
    private readonly gauge: NoiseGauge,
    { map, start, distanceBound = 0 }: Geometry,
    random: Random,
  ) {
    const atStart = checkNonnegative(
      gauge.noiseAt(start.x, random),
      'the spread of the gradient at the start',
    );
    const slope = gauge.slopeAt(start.x, start.x.clone(), this.random);
    const size = Math.sqrt(2 * distanceBound * map.modulus) / map.dualNorm(slope);
    const far =
      size < Infinity ? gauge.noiseAt(map.step(start, size, slope, clonePoint(start)).x, this.random) : 0;
    this.noise = far > SCATTER * atStart && far < Infinity ? far : atStart;
  }

  /** Whether the estimate still holds at x. */
  holdsAt(x: Vector): boolean {
    this.atEnd = this.gauge.noiseAt(x, this.random);
    return this.warning === undefined;
  }

  get warning(): Warning | undefined {
    if (this.atEnd <= SCATTER * this.noise) return undefined;
    const [found, assumed] = [this.atEnd, this.noise].map((noise) => noise.toPrecision(2));
    const message = `the gradient's noise is ${found} at x, where ${assumed} was assumed, so no bound holds; give gradientNoise`;
    return { code: 'unverified', message };
  }
}

/** For a run that its limit kept from the length at which the theory promises `accuracy`. */
export function tooShort(needed: number, taken: number): Warning {
  const message = `accuracy needs ${needed.toPrecision(2)} steps, and the limit is ${taken}; ask for less, or lower the noise by larger batches`;
  return { code: 'unfinished', message };
}
