import type { Measures } from '../../iteration/result.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';

const MOST_STEPS = 30;
const TOLERANCE = 1e-2;
/** Over ‖A‖², for a first look at x. */
const ROUGH_WEIGHT = 1e-2;

/** min ½‖Ax − b‖² + weight/2 ‖x − anchor‖², by some steps of conjugate gradients from the last answer. */
export class AnchoredFit {
  /** ‖A‖² */
  readonly curvature: number;
  private readonly residual: Vector;
  private readonly image: Vector;
  private readonly gradient: Vector;
  private readonly direction: Vector;

  constructor(
    private readonly A: LinearMap,
    private readonly b: Vector,
  ) {
    this.curvature = A.normBound() ** 2 || 1;
    [this.residual, this.image] = [Vector.empty(A.rows), Vector.empty(A.rows)];
    [this.gradient, this.direction] = [Vector.empty(A.cols), Vector.empty(A.cols)];
  }

  solve(anchor: Vector, weight: number, x: Vector): void {
    const { A, residual, image, gradient, direction } = this;
    A.residual(x, this.b, residual);
    direction.fill(0);
    let [first, last] = [0, Infinity];
    for (let step = 0; step < MOST_STEPS; step++) {
      A.adjointInto(residual, gradient).add(weight, x).add(-weight, anchor);
      const squares = gradient.dot(gradient);
      first ||= squares;
      if (squares <= TOLERANCE ** 2 * first) return;
      direction.combine(squares / last, direction, -1, gradient);
      A.applyInto(direction, image);
      const length = squares / (image.dot(image) + weight * direction.dot(direction));
      x.add(length, direction);
      residual.add(length, image);
      last = squares;
    }
  }

  /** A damped fit around the best constant, in the current scope. */
  rough(): Vector {
    const { A, b, image } = this;
    const x = Vector.empty(A.cols).fill(1);
    A.applyInto(x, image);
    // An operator that hardly sees a constant cannot tell its level.
    const isSeen = image.dot(image) > ROUGH_WEIGHT * this.curvature * A.cols;
    x.fill(isSeen ? image.dot(b) / image.dot(image) : 0);
    this.solve(x.clone(), ROUGH_WEIGHT * this.curvature, x);
    return x;
  }

  measure(x: Vector): Measures {
    const residualNorm = this.A.residual(x, this.b, this.image).norm();
    return { objective: residualNorm ** 2 / 2, residualNorm };
  }
}
