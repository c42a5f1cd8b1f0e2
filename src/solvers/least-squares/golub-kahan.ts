import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';

/**
 * Golub and Kahan's bidiagonalisation: β u ← A v − α u, then α v ← Aᵀu − β v, in one pass over A.
 * The first `capacity` vectors v are kept, and later ones are made orthogonal to them.
 */
export class GolubKahan {
  alpha = 0;
  beta = 0;
  readonly v: Vector;
  private readonly u: Vector;
  private readonly image: Vector;
  private readonly store: Matrix;
  private readonly overlaps: Vector;
  private kept = 0;
  private largest = 0;

  constructor(
    private readonly A: Pick<LinearMap, 'rows' | 'cols' | 'roundTrip'>,
    capacity = 0,
  ) {
    this.u = Vector.empty(A.rows);
    this.v = Vector.empty(A.cols);
    this.image = Vector.empty(A.cols);
    this.store = Matrix.empty(capacity, A.cols);
    this.overlaps = Vector.empty(capacity);
  }

  /** The first vectors v, one a row. */
  basis(count: number): Matrix {
    return this.store.window(0, count);
  }

  /** Starts from the vector r, given Aᵀr. */
  start(r: Vector, image: Vector): void {
    this.kept = this.largest = 0;
    this.beta = r.norm();
    this.u.scale(inverse(this.beta), r);
    this.v.scale(inverse(this.beta), image);
    this.normalise();
  }

  /** Once α is zero, the subspace holds the solution and there is no further step. */
  advance(): void {
    const { u, v, image } = this;
    this.A.roundTrip(v, this.alpha, u, u, image);
    this.beta = u.norm();
    if (this.beta <= Number.EPSILON * this.largest) {
      this.alpha = this.beta = 0;
      return;
    }
    u.scale(1 / this.beta);
    v.combine(1 / this.beta, image, -this.beta, v);
    // A second pass is needed only where the first one cancelled much.
    if (this.kept > 0 && this.orthogonalise() > v.norm()) this.orthogonalise();
    this.normalise();
  }

  /** Returns the length of what it took away. */
  private orthogonalise(): number {
    const basis = this.basis(this.kept);
    const overlaps = basis.apply(this.v, this.overlaps.part(0, this.kept));
    this.v.add(-1, basis.adjoint(overlaps, this.image));
    return overlaps.norm();
  }

  private normalise(): void {
    const length = this.v.norm();
    this.alpha = length <= Number.EPSILON * this.largest ? 0 : length;
    this.largest = Math.max(this.largest, length);
    this.v.scale(inverse(this.alpha));
    if (this.kept < this.store.rows) this.store.row(this.kept++).copy(this.v);
  }
}

function inverse(length: number): number {
  return length > 0 ? 1 / length : 0;
}
