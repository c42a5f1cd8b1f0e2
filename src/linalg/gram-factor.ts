import { scope } from '../runtime/heap.js';
import type { Indices } from '../runtime/span.js';
import { Cholesky, solveTriangular } from './cholesky.js';
import { asBlock, Matrix } from './matrix.js';
import { Qr } from './qr.js';
import { Vector } from './vector.js';

/** For a unit diagonal, Cholesky's method is trusted down to this entry on its factor's diagonal. */
const LEAST_PIVOT = 1e-6;
/** And QR without pivoting down to this one. */
const LEAST_UNPIVOTED = 1e-11;
const DEPENDENT = 8 * Number.EPSILON;

function leastPivot(lower: Matrix): number {
  return scope(() => {
    const pivots = Matrix.empty(lower.rows, 1).copy(lower.diagonal()).data;
    return Math.sqrt(pivots.multiply(pivots, pivots).min());
  });
}

/**
 * H = S Sᵀ + diag(d) as L Lᵀ, in the current scope, however its rows are scaled. Where forming H loses too much,
 * L comes from a QR factorisation of Sᵀ, and rows that depend on others are left out.
 */
export class GramFactor {
  /** Whether Cholesky's method was not enough. */
  readonly isOrthogonal: boolean;
  private readonly evening: Vector;
  private readonly lower: Matrix;
  private readonly order: Indices | undefined;

  /** `gram` is S Sᵀ, which it overwrites, or undefined to go straight to QR. `root` makes S in the current scope. */
  constructor(gram: Matrix | undefined, root: () => Matrix, d: Vector) {
    const n = d.length;
    const ones = Vector.empty(n).fill(1);
    const evened = (squares: Vector): Vector => squares.divide(ones, squares.add(1, d).sqrt());
    if (gram) {
      this.evening = evened(Matrix.empty(n, 1).copy(gram.diagonal()).data);
      const unseen = ones.clone().add(-1, ones.clone().divide(this.evening, this.evening));
      this.lower = gram.addDiagonal(0, d).scale(this.evening, this.evening).addDiagonal(0, unseen);
      this.isOrthogonal = !(Cholesky.factor(gram) && leastPivot(gram) >= LEAST_PIVOT);
      if (!this.isOrthogonal) return;
    }
    this.isOrthogonal = true;
    const S = root();
    const columns = Matrix.zeros(n, S.cols + n);
    columns.window(0, n, 0, S.cols).copy(S);
    columns.window(0, n, S.cols).addDiagonal(0, d.clone().sqrt());
    this.evening = evened(S.rowSquares(Vector.empty(n)));
    this.lower = Qr.ofColumns(columns.scale(this.evening)).transposedR();
    if (leastPivot(this.lower) >= LEAST_UNPIVOTED) return;
    const pivoted = Qr.ofColumns(this.lower, true);
    const rank = pivoted.rank(DEPENDENT);
    this.lower = pivoted.lower(rank);
    this.order = pivoted.order?.part(0, rank);
  }

  /** L⁻¹ times every row, in the current scope. */
  forward(rows: Matrix): Matrix {
    const evened = rows.clone().scale(undefined, this.evening);
    const { order } = this;
    const kept = order
      ? Matrix.empty(order.length, rows.rows).copyColumns(evened, order).transposed()
      : evened;
    return kept.cols > 0 ? solveTriangular(this.lower, kept) : kept;
  }

  /** out = L⁻ᵀ z. It overwrites z. */
  backward(z: Vector, out: Vector): Vector {
    if (z.length > 0) solveTriangular(this.lower, z, true);
    return out.multiply(this.order ? out.fill(0).scatterAdd(z, this.order) : z, this.evening);
  }

  /** b ← H⁻¹ b */
  solve(b: Vector): Vector {
    if (this.order) return scope(() => this.backward(this.forward(asBlock(b)).row(0), b));
    return this.backward(solveTriangular(this.lower, b.multiply(b, this.evening)), b);
  }
}
