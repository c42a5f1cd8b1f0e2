import * as kernels from '../runtime/kernels.js';
import { emptyIndices, type Indices, scratch } from '../runtime/span.js';
import { solveTriangular } from './cholesky.js';
import { asBlock, Matrix } from './matrix.js';
import { Vector } from './vector.js';

/** An orthogonal Q as a product of reflectors, the k-th of which follows the diagonal in row k of `factors`. */
export class Reflectors {
  constructor(
    readonly factors: Matrix,
    private readonly tau: Vector,
  ) {}

  /** b ← Q b, for a vector or every row of a block. */
  applyQ<T extends Vector | Matrix>(b: T): T {
    this.reflect(asBlock(b), false);
    return b;
  }

  /** b ← Qᵀ b, for a vector or every row of a block. */
  applyQTransposed<T extends Vector | Matrix>(b: T): T {
    this.reflect(asBlock(b), true);
    return b;
  }

  /** The first columns of Q, one a row. By default those of the thin Q. */
  basis(count: number = this.tau.length): Matrix {
    const columns = Matrix.zeros(count, this.factors.cols).addDiagonal(1);
    this.reflect(columns, false, true);
    return columns;
  }

  private reflect(block: Matrix, transpose: boolean, fromIdentity = false): void {
    const { factors, tau } = this;
    if (block.cols !== factors.cols) throw new RangeError('the vectors do not fit the reflectors');
    const room = scratch(kernels.reflectorScratch(block.cols, block.rows));
    kernels.reflectorsApply(
      tau.length,
      block.cols,
      factors.data,
      factors.stride,
      tau,
      transpose,
      fromIdentity,
      block.rows,
      block.data,
      block.stride,
      room,
    );
  }
}

/** The size, relative to the largest, below which a singular value of such a matrix may be rounding error. */
export function rankTolerance(rows: number, cols: number): number {
  return Math.max(rows, cols) * Number.EPSILON;
}

/** A = Q R for an m × n matrix, or A[:, order] = Q R with pivoting. Q is m × m, and R is min(m, n) × n. */
export class Qr extends Reflectors {
  private constructor(
    factors: Matrix,
    tau: Vector,
    /** With pivoting, column k of Q R is column order[k] of A. */
    readonly order: Indices | undefined,
  ) {
    super(factors, tau);
  }

  /** Leaves A as it is. */
  static factor(A: Matrix, pivoting = false): Qr {
    return Qr.ofColumns(A.transposed(), pivoting);
  }

  /** Factors the matrix whose columns are the rows of `columns`, and overwrites them. */
  static ofColumns(columns: Matrix, pivoting = false): Qr {
    const { rows: count, cols: length, data, stride } = columns;
    const tau = Vector.empty(Math.min(count, length));
    const order = pivoting ? emptyIndices(count) : undefined;
    if (order) kernels.qrFactorPivoted(length, count, data, stride, tau, order, scratch(2 * count));
    else kernels.qrFactor(length, count, data, stride, tau, scratch(kernels.reflectorScratch(length, count)));
    return new Qr(columns, tau, order);
  }

  /** The same with pivoting, for columns of very different lengths whose rounding errors are given, and overwritten. */
  static ofGradedColumns(columns: Matrix, errors: Vector): Qr {
    const { rows: count, cols: length, data, stride } = columns;
    const [tau, order] = [Vector.empty(Math.min(count, length)), emptyIndices(count)];
    kernels.qrFactorGraded(length, count, data, stride, tau, order, errors);
    return new Qr(columns, tau, order);
  }

  /**
   * A window whose lower triangle is the transpose of R's leading block, as `solveTriangular` takes it:
   * `solveTriangular(qr.lower(), c, true)` solves R x = c.
   */
  lower(size: number = Math.min(this.factors.rows, this.factors.cols)): Matrix {
    return this.factors.window(0, size, 0, size);
  }

  /** A copy of the first rows of R, transposed. */
  transposedR(rows: number = Math.min(this.factors.rows, this.factors.cols)): Matrix {
    const copy = this.factors.window(0, this.factors.rows, 0, rows).clone();
    kernels.matrixClearUpper(copy.rows, copy.cols, copy.data, copy.stride);
    return copy;
  }

  /** out = a least-squares solution that leaves dependent columns out. It takes pivoting, and overwrites b. */
  basicSolution(b: Vector, out: Vector): Vector {
    const rank = this.rank();
    out.fill(0);
    if (rank === 0 || !this.order) return out;
    const values = solveTriangular(this.lower(rank), this.applyQTransposed(b).part(0, rank), true);
    return out.scatterAdd(values, this.order.part(0, rank));
  }

  /** How many leading entries of R's diagonal exceed `tolerance` times the first. It takes pivoting. */
  rank(tolerance: number = rankTolerance(this.factors.rows, this.factors.cols)): number {
    const diagonal = this.factors.diagonal();
    const floor = tolerance * Math.abs(diagonal.get(0, 0));
    let rank = 0;
    while (rank < diagonal.rows && Math.abs(diagonal.get(rank, 0)) > floor) rank++;
    return rank;
  }
}
