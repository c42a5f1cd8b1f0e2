// Row weights and an intercept leave a least-squares problem one: ‖T A x − T b‖² for a matrix T.
import { asBlock, Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import { scope, temporary } from '../../runtime/heap.js';
import type { Indices } from '../../runtime/span.js';
import { LinearMap } from '../linear-map.js';
import { DenseMap } from '../matrices/dense.js';
import { Float32DenseMap, MOST_WIDENED } from '../matrices/float32-dense.js';
import { Float32SparseMap, type SparseForm, SparseMap, type WithSparseForm } from '../matrices/sparse.js';
import { isWorthWriting } from '../shared-offset.js';
import { ProductMap } from './compose.js';
import { borrowed } from './composite.js';

/** A column with no more than this share of its squared length left is constant. */
const CONSTANT = (16 * Number.EPSILON) ** 2;

const CANCELLATION = 1e-13;

/** Only a column without zeros can have a mean that dwarfs its spread, and taking that out fills nothing in. */
export function withFullColumnsCentred(A: WithSparseForm): WithSparseForm {
  const { columns } = A.sparseForm();
  const starts = columns.starts.toArray();
  const full = starts.filter((start, j) => starts[j + 1] - start === A.rows);
  if (full.length === 0) return A;
  const centred = columns.widened();
  for (const start of full) {
    const values = centred.values.part(start, A.rows);
    values.scale(1, values, -values.sum() / A.rows);
  }
  return temporary(new SparseMap(A.rows, A.cols, () => centred.transposed()));
}

/** T A for a sparse A, which the lasso can still read column by column. */
class TransformedSparse extends ProductMap {
  constructor(
    private readonly transform: RowTransform,
    private readonly A: WithSparseForm,
  ) {
    super(borrowed(transform, A));
  }

  sparseForm(): SparseForm {
    const { roots, removed } = this.transform;
    const columns = this.A.sparseForm().columns.widened();
    const { values, indices } = columns;
    scope(() => values.multiply(values, Vector.empty(values.length).gather(roots, indices as Indices)));
    return { columns, removed };
  }

  protected override computeColumnSquares(out: Vector): Vector {
    return scope(() => {
      const { columns, removed } = this.sparseForm();
      columns.rowSquares(out);
      if (!removed) return out;
      const parts = columns.apply(removed, Vector.empty(this.cols));
      // Rounding must not make a length too short.
      return out.combine(1 + CANCELLATION, out, -1, parts.multiply(parts, parts)).clamp(0, Infinity);
    });
  }
}

/** T multiplies by the roots of the weights, and then, if it centres, removes the best multiple of those roots. */
export class RowTransform extends LinearMap {
  readonly roots: Vector;
  /** The unit vector along the roots, if it centres. */
  readonly removed: Vector | undefined;
  private readonly total: number;

  /** In the current scope. */
  constructor(
    rows: number,
    weights: Vector | undefined,
    private readonly centres: boolean,
    override readonly complexOutput: boolean = false,
  ) {
    super(rows, rows);
    this.roots = weights ? weights.clone().sqrt() : Vector.empty(rows).fill(1);
    this.total = this.roots.dot(this.roots) || 1;
    this.removed = centres ? this.roots.clone().scale(1 / Math.sqrt(this.total)) : undefined;
    temporary(this);
  }

  applyInto(x: Vector, out: Vector): Vector {
    return this.centre(out.multiply(this.roots, x));
  }

  adjointInto(y: Vector, out: Vector): Vector {
    return out.multiply(this.roots, this.centre(out.copy(y)));
  }

  /** T b. The mean goes first, since weighting would round away what an offset dwarfs. */
  applyExactly(b: Vector, out: Vector): Vector {
    if (!this.centres) return this.applyInto(b, out);
    return this.applyInto(out.scale(1, b, -out.multiply(this.roots, b).dot(this.roots) / this.total), out);
  }

  /** T A. A dense matrix stays dense and a sparse one sparse, and so they keep their fast solvers. */
  after(A: LinearMap): LinearMap {
    if (A instanceof SparseMap || A instanceof Float32SparseMap)
      return temporary(new TransformedSparse(this, this.centres ? withFullColumnsCentred(A) : A));
    const isDense =
      A instanceof DenseMap || (A instanceof Float32DenseMap && A.rows * A.cols <= MOST_WIDENED);
    if (!isDense && !(this.centres && isWorthWriting(A))) return temporary(new ProductMap(borrowed(this, A)));
    const matrix = A.copyRows(undefined, Matrix.empty(A.rows, A.cols));
    if (this.centres) scope(() => this.centreColumns(matrix));
    else matrix.scale(this.roots);
    return temporary(new DenseMap(A.rows, A.cols, () => matrix));
  }

  /** The weighted mean of b − A x. */
  intercept(A: LinearMap, x: Vector, b: Vector): number {
    const { roots } = this;
    return scope(() => {
      const residual = A.residual(x, b, Vector.empty(A.rows));
      return 0 - residual.multiply(residual, roots).dot(roots) / this.total;
    });
  }

  private centre(y: Vector): Vector {
    return this.centres ? y.add(-y.dot(this.roots) / this.total, this.roots) : y;
  }

  private centreColumns(matrix: Matrix): void {
    const [before, share] = [Vector.empty(matrix.cols), Vector.empty(matrix.cols)];
    matrix.columnSquares(before);
    const weights = this.roots.clone().multiply(this.roots, this.roots);
    const ones = new Matrix(Vector.empty(matrix.rows).fill(1), matrix.rows, 1);
    // The second pass removes the rounding error of the first, which is large where a mean dwarfs the spread.
    for (let pass = 0; pass < 2; pass++)
      matrix.product(ones, asBlock(matrix.adjoint(weights, share).scale(1 / this.total)), {
        alpha: -1,
        beta: 1,
      });
    share.divide(matrix.columnSquares(share), before);
    matrix.scale(this.roots, share.divide(share, share, CONSTANT));
  }
}
