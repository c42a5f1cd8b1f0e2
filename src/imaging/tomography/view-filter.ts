import { fastLength } from '../../linalg/fft.js';
import { Vector } from '../../linalg/vector.js';
import * as kernels from '../../runtime/kernels.js';
import { linePlan } from '../../runtime/plans.js';
import { scratch } from '../../runtime/span.js';

/** How a view continues past its ends. */
export interface Margins {
  /** The result has so many more rays at each end. */
  readonly width: number;
  /** The view falls from its last value to zero over so many of them. */
  readonly fade: number;
}

/** A symmetric filter along the rays of every view, in the current scope. */
export class ViewFilter {
  /** Rays in a filtered view. */
  readonly kept: number;
  private readonly length: number;
  private readonly gains: Vector;

  /** `gainsFor` lists the gains at 0, 1 / length, … cycles per ray. The filter reaches `reach` rays to each side. */
  constructor(
    private readonly rays: number,
    reach: number,
    gainsFor: (length: number) => ArrayLike<number>,
    private readonly margins: Margins = { width: 0, fade: 0 },
  ) {
    this.kept = rays + 2 * margins.width;
    this.length = fastLength(Math.max(2, this.kept + reach));
    this.gains = Vector.of(gainsFor(this.length)).scale(1 / this.length);
  }

  /** Without margins, `out` may be `views`. */
  apply(views: Vector, out: Vector): Vector {
    const { rays, margins, kept, gains } = this;
    const plan = linePlan('real', this.length);
    const work = scratch(kernels.filterViewsScratch(plan));
    kernels.filterViews(
      plan,
      views.length / rays,
      rays,
      margins.width,
      margins.fade,
      kept,
      gains,
      views,
      out,
      work,
    );
    return out;
  }
}

/** Gains from a function of the frequency, in cycles per ray. */
export function sampled(gain: (frequency: number) => number): (length: number) => Float64Array {
  return (length) => Float64Array.from({ length: length / 2 + 1 }, (_, k) => gain(k / length));
}

/** The gain of a Gaussian blur of this deviation, in rays. */
export function gaussianGain(deviation: number, frequency: number): number {
  return Math.exp(-2 * (Math.PI * deviation * frequency) ** 2);
}
