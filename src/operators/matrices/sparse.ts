import type { CompressedRows } from '../../linalg/compressed-rows.js';
import type { Shape } from '../../linalg/fft.js';
import { Matrix } from '../../linalg/matrix.js';
import type { Vector } from '../../linalg/vector.js';
import { temporary } from '../../runtime/heap.js';
import type { Indices, Span } from '../../runtime/span.js';
import { LinearMap } from '../linear-map.js';

/** A matrix as sparse columns, from each of which its part along a unit vector may be removed. */
export interface SparseForm {
  readonly columns: CompressedRows;
  readonly removed?: Vector;
}

export interface WithSparseForm extends LinearMap {
  /** In the current scope or the operator's own; do not change it. */
  sparseForm(): SparseForm;
}

export function hasSparseForm(A: LinearMap): A is WithSparseForm {
  return 'sparseForm' in A;
}

abstract class CompressedMap<Values extends Vector | Span<Float32Array>> extends LinearMap {
  readonly matrix: CompressedRows<Values>;

  /** The operator owns whatever `build` allocates. */
  constructor(
    rows: number,
    cols: number,
    build: () => CompressedRows<Values>,
    override readonly inputShape: Shape | undefined = undefined,
  ) {
    super(rows, cols);
    this.matrix = this.keep(() => build().pairUp());
  }

  /** A second copy, compressed by columns, for methods that work column by column. */
  readonly byColumns: () => CompressedRows<Values> = this.cached(() => this.matrix.transposed());

  applyInto(x: Vector, out: Vector): Vector {
    return this.matrix.apply(x, out);
  }

  adjointInto(y: Vector, out: Vector): Vector {
    return this.matrix.adjoint(y, out);
  }

  override roundTrip(x: Vector, weight: number, y: Vector, residual: Vector, gradient: Vector): void {
    this.matrix.roundTrip(x, weight, y, residual, gradient);
  }

  override copyColumns(indices: Indices | undefined, out: Matrix): Matrix {
    return this.byColumns().expandRows(indices, out);
  }

  override copyRows(indices: Indices | undefined, out: Matrix): Matrix {
    return this.matrix.expandRows(indices, out);
  }

  override toMatrix(): Matrix {
    return this.matrix.expandRows(undefined, Matrix.empty(this.rows, this.cols));
  }

  override squaredEntries(): LinearMap {
    return temporary(new SparseMap(this.rows, this.cols, () => this.matrix.squared()));
  }

  protected override computeRowSquares(out: Vector): Vector {
    return this.matrix.rowSquares(out);
  }

  protected override computeColumnSquares(out: Vector): Vector {
    return this.matrix.columnSquares(out);
  }
}

export class SparseMap extends CompressedMap<Vector> {
  sparseForm(): SparseForm {
    return { columns: this.byColumns() };
  }
}

export class Float32SparseMap extends CompressedMap<Span<Float32Array>> {
  sparseForm(): SparseForm {
    return { columns: this.byColumns().widened() };
  }
}
