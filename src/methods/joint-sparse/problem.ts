import { signedPower } from '../../functions/elementary.js';
import { equalGroups } from '../../functions/penalties/groups.js';
import type { Measures } from '../../iteration/result.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import { roughColumnSquares } from '../../operators/column-sizes.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { scope } from '../../runtime/heap.js';
import { unevenness } from '../../solvers/least-squares/column-lengths.js';

const UNEVEN = 4;
const SHORTEST = 1e-4;

/** The penalty Σₖ wₖ ‖row k of X‖ᵖ on solutions that lie one after another, and what it needs of A. */
export class JointModel {
  /** A's squared column norms, or estimates. */
  readonly squares: Vector;
  /** Each column's length over the longest, if they are uneven and p < 1. */
  readonly lengths: Vector | undefined;
  private readonly ones: Vector;
  private readonly pairs: Vector;

  /** `weights` has an entry for each number, so two for a complex unknown. */
  constructor(
    readonly A: LinearMap,
    readonly p: number,
    readonly weights: Vector,
  ) {
    this.squares = roughColumnSquares(A);
    this.ones = Vector.empty(A.complexInput ? A.cols : 0).fill(1);
    this.pairs = Vector.empty(this.ones.length / 2);
    const lengths = this.rowNorms(this.squares.clone().sqrt(), Vector.empty(A.cols));
    if (p < 1 && unevenness(lengths) > UNEVEN)
      this.lengths = lengths.scale(1 / lengths.max()).clamp(SHORTEST, 1);
  }

  /** The λ for clean data. Its bias on a row grows with the inverse square of that column's length. */
  defaultLambda(B: Matrix): number {
    return 1e-4 * this.scales(B).lambda * (this.lengths ? (UNEVEN * this.lengths.min()) ** 2 : 1) || 1;
  }

  /** The norm of each row of X. Both parts of a complex unknown get the norm of the whole. */
  rowNorms(x: Vector, out: Vector): Vector {
    const { cols, complexInput } = this.A;
    equalGroups(cols, x.length / cols, 'columns').norms(x, out);
    if (!complexInput) return out;
    const pairs = equalGroups(cols / 2, 2);
    return pairs.scale(pairs.norms(out, this.pairs), this.ones, out);
  }

  /** The row norm with which the best single column explains B, were it the longest, and a λ that is about enough to forbid that. */
  scales(B: Matrix): { size: number; lambda: number } {
    return scope(() => {
      const { A, squares, p, weights } = this;
      const pulls = this.rowNorms(A.adjointBlock(B, Matrix.empty(B.rows, A.cols)).data, Vector.empty(A.cols));
      const sizes = Vector.empty(A.cols).divide(pulls, squares);
      const size = (this.lengths ? sizes.clone().multiply(sizes, this.lengths) : sizes).max();
      return {
        size,
        lambda: pulls
          .multiply(pulls, signedPower(sizes, 1 - p, sizes))
          .divide(pulls, weights)
          .max(),
      };
    });
  }
}

/** ½‖A X − B‖² + λ Σₖ wₖ ‖row k of X‖ᵖ, for one group of right-hand sides. */
export class JointProblem {
  /** B − A X, as of the last `measure`. */
  readonly residuals: Matrix;
  /** For p = 1, the row norms of Aᵀ(B − A X) over the weights, as of the last `measure`. */
  readonly pulls: Vector;
  private readonly correlations: Matrix;

  constructor(
    readonly model: JointModel,
    readonly B: Matrix,
    readonly lambda: number,
  ) {
    this.residuals = Matrix.empty(B.rows, B.cols);
    this.pulls = Vector.empty(model.A.cols);
    this.correlations = Matrix.empty(model.p === 1 ? B.rows : 0, model.A.cols);
  }

  block(x: Vector): Matrix {
    return new Matrix(x, this.B.rows, this.model.A.cols);
  }

  measure(x: Vector): Measures {
    const { model, residuals, B } = this;
    if (x.maxAbs() === 0) residuals.copy(B);
    else model.A.applyBlock(this.block(x), residuals).data.combine(-1, residuals.data, 1, B.data);
    return this.measureFromResiduals(x);
  }

  /** For a caller that has set `residuals` to those of x. */
  measureFromResiduals(x: Vector): Measures {
    const { model, residuals, pulls, lambda } = this;
    const { A, p, weights } = model;
    const residualNorm = residuals.data.norm();
    const penalty =
      (lambda * signedPower(model.rowNorms(x, pulls), p, pulls).dot(weights)) / (A.complexInput ? 2 : 1);
    const objective = residualNorm ** 2 / 2 + penalty;
    if (p < 1) return { objective, residualNorm };
    const correlations = A.adjointBlock(residuals, this.correlations).data;
    const share = Math.min(1, lambda / model.rowNorms(correlations, pulls).divide(pulls, weights).max());
    const gap = ((1 - share) * residualNorm) ** 2 / 2 + Math.max(0, penalty - share * correlations.dot(x));
    return { objective, residualNorm, gap };
  }
}
