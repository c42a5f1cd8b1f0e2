import { CompressedRows } from '../../linalg/compressed-rows.js';
import { pickIndices } from '../../linalg/select.js';
import { Vector } from '../../linalg/vector.js';
import type { SparseForm } from '../../operators/matrices/sparse.js';
import * as kernels from '../../runtime/kernels.js';
import { emptyIndices, type Indices } from '../../runtime/span.js';
import { inverseNormsOf, type LassoTerms } from './terms.js';
import {
  OBJECTIVE_ROUNDING,
  type Products,
  type Subproblem,
  transposedProducts,
  type WorkingColumns,
} from './working-columns.js';

/** Coordinate descent on compressed columns, which keeps the residual. The multiple of `removed` is one more coordinate. */
class SparseSubproblem implements Subproblem {
  readonly sweepWork: number;
  readonly columns: Products;
  /** Of the stored columns. */
  private readonly inverseNorms: Vector;
  private readonly move: Vector;
  private readonly moved: Vector;

  constructor(
    private readonly transpose: CompressedRows,
    private readonly terms: LassoTerms,
    readonly x: Vector,
    private readonly correlations: Vector,
    private readonly current: Vector,
    private readonly removed: Vector | undefined,
  ) {
    this.sweepWork = 8 * transpose.entries + x.length;
    this.inverseNorms = removed
      ? inverseNormsOf(transpose.rowSquares(Vector.empty(x.length)))
      : terms.inverseNorms;
    const { apply, adjoint } = transposedProducts(transpose);
    this.columns = {
      apply: (v, out) => this.centre(apply(v, out)),
      adjoint: removed ? (y, out) => adjoint(this.centre(this.moved.copy(y)), out) : adjoint,
    };
    this.move = Vector.empty(x.length);
    this.moved = Vector.empty(current.length);
  }

  sweep(): void {
    const { transpose, terms, x, inverseNorms } = this;
    const { thresholds, nonnegative } = terms;
    const rows = transpose.indices as Indices;
    kernels.lassoSparseSweep(
      x.length,
      transpose.starts,
      rows,
      transpose.values,
      inverseNorms,
      thresholds,
      nonnegative,
      x,
      this.current,
    );
    this.centre(this.current);
  }

  moveIfBetter(target: Vector): boolean {
    const { x, current, moved, terms } = this;
    this.columns.apply(this.move.combine(1, target, -1, x), moved);
    const penalty = terms.penalty(x);
    const gain = moved.dot(current) - moved.dot(moved) / 2 + (penalty - terms.penalty(target));
    if (!(gain >= -OBJECTIVE_ROUNDING * penalty)) return false;
    x.copy(target);
    current.add(-1, moved);
    return true;
  }

  state(): { correlations: Vector; squares: number } {
    const { current } = this;
    return { correlations: this.columns.adjoint(current, this.correlations), squares: current.dot(current) };
  }

  private centre(y: Vector): Vector {
    return this.removed ? y.add(-y.dot(this.removed), this.removed) : y;
  }
}

export class SparseColumns implements WorkingColumns {
  indices: Indices;
  private readonly room: Indices;

  constructor(private readonly form: SparseForm) {
    this.room = emptyIndices(form.columns.rows);
    this.indices = this.room.part(0, 0);
  }

  update(places: Indices, incoming: Indices): void {
    this.room.write(pickIndices(this.indices, places).view()).write(incoming.view(), places.length);
    this.indices = this.room.part(0, places.length + incoming.length);
  }

  open(terms: LassoTerms, x: Vector, correlations: Vector, residual: Vector): Subproblem {
    const { indices } = this;
    const { columns: all, removed } = this.form;
    const own = new CompressedRows(
      x.length,
      all.cols,
      kernels.sparseCountEntries(all.starts, x.length, indices),
      false,
    );
    kernels.columnsSelect(
      all.starts,
      all.indices as Indices,
      all.values,
      x.length,
      indices,
      own.starts,
      own.indices as Indices,
      own.values,
    );
    return new SparseSubproblem(own, terms, x, correlations, residual.clone(), removed);
  }
}
