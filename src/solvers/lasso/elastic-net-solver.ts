// The elastic net is the lasso on A stacked on a diagonal, and b stacked on zeros.
import type { ElasticNet } from '../../functions/penalties/elastic-net.js';
import type { Control } from '../../iteration/control.js';
import type { Outcome } from '../../iteration/driver.js';
import { CompressedRows } from '../../linalg/compressed-rows.js';
import { Matrix } from '../../linalg/matrix.js';
import { fillAt } from '../../linalg/select.js';
import { Vector } from '../../linalg/vector.js';
import { LinearMap } from '../../operators/linear-map.js';
import { hasSparseForm, type SparseForm } from '../../operators/matrices/sparse.js';
import { scope, temporary } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { type Indices, indicesOf } from '../../runtime/span.js';
import { DenseColumns } from './dense-columns.js';
import { SparseColumns } from './sparse-columns.js';
import { WorkingSetSolver } from './working-set-solver.js';

/** A on top of diag(roots), which its owner may change. */
class Ridged extends LinearMap {
  readonly roots: Vector;
  private readonly spare: Vector;

  constructor(readonly top: LinearMap) {
    super(top.rows + top.cols, top.cols);
    [this.roots, this.spare] = [top.cols, top.cols].map(Vector.zeros);
  }

  applyInto(x: Vector, out: Vector): Vector {
    this.top.applyInto(x, out.part(0, this.top.rows));
    out.part(this.top.rows).multiply(this.roots, x);
    return out;
  }

  adjointInto(y: Vector, out: Vector): Vector {
    const { top, roots, spare } = this;
    return top.adjointInto(y.part(0, top.rows), out).add(1, spare.multiply(roots, y.part(top.rows)));
  }

  override copyColumns(indices: Indices | undefined, out: Matrix): Matrix {
    const { top, roots } = this;
    out.data.fill(0);
    scope(() =>
      out.window(0, out.rows, 0, top.rows).copy(top.copyColumns(indices, Matrix.empty(out.rows, top.rows))),
    );
    for (const [k, j] of (indices?.toArray() ?? new Int32Array(out.rows).map((_, i) => i)).entries())
      out.set(k, top.rows + j, roots.get(j));
    return out;
  }

  protected override computeColumnSquares(out: Vector): Vector {
    return out.copy(this.top.columnSquares());
  }
}

/** Each column ends in one more entry, on a row of its own. */
function withDiagonal({ columns, removed }: SparseForm): SparseForm {
  const { rows: count, cols: length, starts, indices, values } = columns;
  const out = new CompressedRows(count, length + count, columns.entries + count, false);
  kernels.columnsExtend(
    count,
    length,
    starts,
    indices as Indices,
    values,
    out.starts,
    out.indices as Indices,
    out.values,
  );
  const padded = removed && Vector.zeros(length + count);
  if (removed) padded?.part(0, length).copy(removed);
  return { columns: out, removed: padded };
}

export class ElasticNetSolver extends WorkingSetSolver {
  private readonly ridged: Ridged;
  private readonly data: Vector;
  private readonly squares: Vector;
  /** Where a sparse matrix keeps the diagonal. */
  private readonly stored: { values: Vector; places: Indices } | undefined;
  private strength = 0;

  constructor(
    A: LinearMap,
    private readonly net: ElasticNet,
  ) {
    const ridged = temporary(new Ridged(A));
    const form = hasSparseForm(A) ? withDiagonal(A.sparseForm()) : undefined;
    const weights = (net.weights?.clone() ?? Vector.empty(A.cols).fill(1)).scale(net.l1);
    super(
      ridged,
      { weights, nonnegative: net.nonnegative },
      form ? new SparseColumns(form) : new DenseColumns(A, ridged.roots),
    );
    this.ridged = ridged;
    [this.data, this.squares] = [ridged.rows, A.cols].map(Vector.zeros);
    const ends = form?.columns.starts.toArray().subarray(1);
    this.stored = form &&
      ends && { values: form.columns.values, places: indicesOf(ends.map((end) => end - 1)) };
  }

  override reset(b: Vector, x0?: Vector): void {
    const { rows } = this.ridged.top;
    this.data.part(0, rows).copy(b.part(0, rows));
    super.reset(this.data, x0);
  }

  override solve(lambda: number, control: Control, slack?: number): Outcome {
    if (lambda !== this.strength) this.retune(lambda);
    return super.solve(lambda, control, slack);
  }

  protected override misfit(): number {
    return this.residual.part(0, this.ridged.top.rows).norm();
  }

  /** The residual and the correlations follow without a pass over A. */
  private retune(lambda: number): void {
    const { net, squares, stored, x, correlations } = this;
    const { roots, top } = this.ridged;
    const tail = this.residual.part(top.rows);
    correlations.add(1, tail.multiply(x, squares.multiply(roots, roots)));
    if (net.weights) squares.scale(lambda * net.l2, net.weights);
    else squares.fill(lambda * net.l2);
    correlations.add(-1, tail.multiply(x, squares));
    tail.multiply(x, roots.sqrt(squares)).scale(-1);
    if (stored) fillAt(stored.values, stored.places, 0).scatterAdd(roots, stored.places);
    this.setColumnSquares(squares.add(1, top.columnSquares()));
    this.strength = lambda;
  }
}
