import type { Measures } from '../../iteration/result.js';
import { fillAt } from '../../linalg/select.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { emptyIndices, type Indices } from '../../runtime/span.js';

/** Aiming this far inside the bound keeps rounding from carrying a residual beyond it. */
const INSIDE = 1 - 1e-13;
const MOST_ROUNDING = 1e-5;

/** Least ‖x‖₁ with ‖Ax − b‖ ≤ noise: its lower bounds and its stopping test. */
export class PursuitProblem {
  /** The best proven lower bound on ‖x‖₁. */
  lowerBound = 0;
  /** Whether the bound is so tight that the constraint is treated as A x = b. */
  readonly isEquality: boolean;
  /** The largest residual norm that counts as feasible. */
  readonly allowed: number;
  private readonly residual: Vector;
  private readonly image: Vector;
  private readonly direction: Vector;
  private readonly mask: Vector;
  private readonly room: Indices;

  constructor(
    readonly A: LinearMap,
    readonly b: Vector,
    readonly noise: number,
    readonly nonnegative: boolean,
    readonly tolerance: number,
  ) {
    this.allowed = Math.max(noise, tolerance * b.norm());
    this.isEquality = noise < this.allowed || noise === 0;
    [this.residual, this.image, this.direction, this.mask] = [A.rows, A.rows, A.cols, A.cols].map(
      Vector.empty,
    );
    this.room = emptyIndices(A.cols);
  }

  /** Any y bounds ‖x‖₁ from below. This takes −y, a residual of the form A x − b, and Aᵀ times it. */
  noteDual(residual: Vector, gradient: Vector): void {
    const pull = this.nonnegative ? -gradient.min() : gradient.maxAbs();
    const bound = (-this.b.dot(residual) - this.noise * residual.norm()) / pull;
    if (pull > 0 && bound > this.lowerBound) this.lowerBound = bound;
  }

  /**
   * The stopping test. It first moves x onto the constraint, if it can do so within the support.
   * `rounding` is the relative error that rounding leaves in the lower bound.
   */
  accepts(x: Vector, rounding = 0): boolean {
    if (!this.isEquality) this.moveToBound(x);
    const isNearBound =
      this.lowerBound >= (1 - this.tolerance - Math.min(rounding, MOST_ROUNDING)) * x.norm1();
    return isNearBound && this.A.residual(x, this.b, this.residual).norm() <= this.allowed;
  }

  measure(x: Vector): Measures {
    const objective = x.norm1();
    const residualNorm = this.A.residual(x, this.b, this.residual).norm();
    return { objective, residualNorm, gap: Math.max(0, objective - this.lowerBound) };
  }

  /** At the solution, the gradient on the support trades fit for ‖x‖₁ at the best rate, so little is lost along it. */
  private moveToBound(x: Vector): void {
    const { A, b, residual, image, direction, mask } = this;
    A.roundTrip(x, 1, b, residual, direction);
    direction.multiply(direction, fillAt(mask.fill(0), x.support(this.room), 1));
    const length = residual.norm();
    A.applyInto(direction.scale(1 / direction.norm()), image);
    const goal = INSIDE * this.noise - 4 * Number.EPSILON * b.norm();
    const [slope, excess] = [image.dot(residual), (length - goal) * (length + goal)];
    const step = excess / (slope + Math.sqrt(slope ** 2 - image.dot(image) * excess));
    if (!Number.isFinite(step)) return;
    x.add(-step, direction);
    if (this.nonnegative) x.clamp(0, Infinity);
  }
}
