// The dual half of a step of the ramp iteration.
import { Vector } from '../../linalg/vector.js';
import type { RadonMap } from '../../operators/projections/radon.js';
import { coverageOf, pitchOf } from './coverage.js';
import { sampled, ViewFilter } from './view-filter.js';

/** About the norm of Aᵀ R A for evenly spread views, and the margin on a larger one that a step reveals. */
const USUAL_NORM = 1.8;
const NORM_MARGIN = 1.1;
/** The conjugate gradients end when their squared residual has fallen by this factor. */
const REDUCTION = 1e-3;
const MOST_STEPS = 30;

/** R, a ramp filter that levels off where the views no longer overlap, stands for the inverse of A Aᵀ. */
export class RayStep {
  private readonly ramp: ViewFilter;
  private readonly meanGain: number;
  private readonly work: Vector[];
  private norm = USUAL_NORM;

  constructor(
    private readonly A: RadonMap,
    private readonly weights: Vector,
  ) {
    const { shape, angles, detectors } = A.geometry;
    const chord = Math.max(...shape) / Math.min(1, pitchOf(A.geometry));
    const density = angles.length / coverageOf(angles, 180).arc;
    const gains = sampled((f) => 1 / (chord + 1 / (f / density + 1 / (angles.length * chord))));
    this.ramp = new ViewFilter(detectors, detectors >> 2, gains);
    this.meanGain = gains(64).reduce((sum, gain, _, all) => sum + gain / all.length, 0);
    this.work = Array.from({ length: 6 }, () => Vector.empty(A.rows));
  }

  /**
   * The change σ R s of the dual variable, where (W + σ R) s = W residual − dual and σ is as large as the primal step
   * allows. It overwrites `residual`, and writes Aᵀ times the change to `pull`.
   */
  take(primalStep: number, residual: Vector, dual: Vector, pull: Vector): Vector {
    const { weights } = this;
    const [shift, change, direction, filtered, product, diagonal] = this.work;
    const sigma = 1 / (primalStep * this.norm);
    const rest = residual.multiply(residual, weights).add(-1, dual);
    diagonal.scale(1, weights, sigma * this.meanGain);
    shift.fill(0);
    change.fill(0);
    direction.fill(0);
    for (let k = 0, first = 0, last = Infinity; k < MOST_STEPS; k++) {
      const size = product.divide(rest, diagonal).dot(rest);
      first ||= size;
      if (!(size > REDUCTION * first)) break;
      this.ramp.apply(direction.combine(1, product, size / last, direction), filtered);
      const length = size / product.multiply(weights, direction).add(sigma, filtered).dot(direction);
      shift.add(length, direction);
      change.add(length * sigma, filtered);
      rest.add(-length, product);
      last = size;
    }
    this.A.adjointInto(change, pull);
    // A mode that the steps amplify soon dominates this Rayleigh quotient, so the norm needs no estimate of its own.
    this.norm = Math.max(this.norm, (NORM_MARGIN * pull.dot(pull)) / (sigma * shift.dot(change)) || 0);
    return change;
  }
}
