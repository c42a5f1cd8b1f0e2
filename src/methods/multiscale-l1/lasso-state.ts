import type { Measures } from '../../iteration/result.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { unsupported } from '../../runtime/errors.js';

/** An iterate of min ½ (Ax − b)ᵀ D (Ax − b) + λ‖x‖₁, with its residual A x − b and the data term's gradient. */
export class LassoState {
  readonly residual: Vector;
  readonly gradient: Vector;
  /** D times the residual. */
  private readonly weighted: Vector;

  /** D is the identity unless a `metric` is given. */
  constructor(
    readonly A: LinearMap,
    readonly b: Vector,
    readonly lambda: number,
    readonly x: Vector,
    readonly metric?: LinearMap,
  ) {
    if (A.complexInput)
      throw unsupported(
        'this method needs real unknowns; found an A whose input is complex (lasso takes it)',
      );
    this.residual = Vector.empty(A.rows);
    this.weighted = metric ? Vector.empty(A.rows) : this.residual;
    this.gradient = Vector.empty(A.cols);
  }

  refresh(): this {
    const { A, x, b, residual, gradient, metric } = this;
    if (metric) A.adjointInto(metric.applyInto(A.residual(x, b, residual), this.weighted), gradient);
    else A.roundTrip(x, 1, b, residual, gradient);
    return this;
  }

  /** The gap is against the feasible multiple of the residual, in a form that does not cancel against b. */
  measure(): Measures & { gap: number } {
    const { x, residual, gradient, lambda } = this;
    const [misfit, penalty] = [residual.dot(this.weighted) / 2, lambda * x.norm1()];
    const share = Math.min(1, lambda / gradient.maxAbs());
    const gap = (1 - share) ** 2 * misfit + Math.max(0, penalty + share * gradient.dot(x));
    return { objective: misfit + penalty, residualNorm: residual.norm(), gap };
  }
}
