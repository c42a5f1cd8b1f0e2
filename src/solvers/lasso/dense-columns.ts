import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { DenseMap } from '../../operators/matrices/dense.js';
import { currentRegion } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { emptyIndices, type Indices, indicesOf } from '../../runtime/span.js';
import { GramSubproblem } from './gram-subproblem.js';
import type { LassoTerms } from './terms.js';
import {
  type Products,
  type Subproblem,
  transposedProducts,
  type WorkingColumns,
} from './working-columns.js';

/** Room costs nothing until it is written, and growing costs a copy, so the first reservation is generous. */
const FIRST_CAPACITY = 2000;
const FIRST_ENTRIES = 2 ** 22;
const GROWTH = 1.5;
/** Shorter columns gain too little from rounding, and longer ones lose too much to it. */
const ROUNDED_ROWS = { least: 128, most: 2 ** 15 };

/**
 * Copies of the working set's columns, and their Gram matrix, which grows by the new rows alone. Until `makeExact`,
 * that is the Gram matrix of the columns rounded to 16 bits, which follow each copy in its row of `columns`.
 */
export class DenseColumns implements WorkingColumns {
  indices: Indices;
  isRounded: boolean;
  private readonly room: Indices;
  private readonly home = currentRegion();
  private columns: Matrix;
  private gram = Matrix.empty(0, 0);
  /** Set once the working set is every column of a tall A, in order. */
  private whole: DenseMap | undefined;

  /** With `roots`, subproblems are those of A stacked on that diagonal. */
  constructor(
    private readonly A: LinearMap,
    private readonly roots?: Vector,
  ) {
    this.room = emptyIndices(A.cols);
    this.columns = Matrix.empty(0, A.rows);
    this.indices = this.room.part(0, 0);
    this.isRounded = A.rows >= ROUNDED_ROWS.least && A.rows <= ROUNDED_ROWS.most;
  }

  update(places: Indices, incoming: Indices): void {
    const { A } = this;
    const [kept, size] = [places.length, places.length + incoming.length];
    if (this.whole) return;
    // Copies of most columns of a tall matrix would take more room than its whole Gram matrix.
    if (A instanceof DenseMap && A.rows >= 3 * A.cols && 4 * size > A.cols) {
      this.takeAll(A);
      return;
    }
    if (kept < this.indices.length) this.compact(places);
    if (size > this.gram.rows) {
      const generous = Math.min(2 * A.rows, FIRST_CAPACITY, Math.floor(FIRST_ENTRIES / A.rows));
      this.reserve(Math.min(A.cols, Math.max(generous, Math.ceil(GROWTH * size))), kept);
    }
    this.indices = this.room.part(0, size).write(incoming.view(), kept);
    if (size === kept) return;

    A.copyColumns(incoming, this.copies(kept, incoming.length));
    this.extendGram(kept);
  }

  makeExact(): void {
    if (!this.isRounded) return;
    this.isRounded = false;
    if (this.indices.length > 0) this.extendGram(0);
  }

  open(terms: LassoTerms, x: Vector, correlations: Vector, residual: Vector): Subproblem {
    const { whole } = this;
    const gram = whole?.columnGram() ?? this.gram.window(0, x.length, 0, x.length);
    const products = whole?.matrix ?? transposedProducts(this.copies(0, x.length));
    const open = (own: Matrix, columns: Products): Subproblem =>
      new GramSubproblem(own, terms, x, correlations, residual.dot(residual), columns);
    if (!this.roots) return open(gram, products);
    const { indices, A } = this;
    const [roots, spare] = [Vector.empty(x.length).gather(this.roots, indices), Vector.empty(x.length)];
    return open(gram.clone().addDiagonal(0, spare.multiply(roots, roots)), {
      apply(v, out): Vector {
        products.apply(v, out.part(0, A.rows));
        out.part(A.rows).fill(0).scatterAdd(spare.multiply(roots, v), indices);
        return out;
      },
      adjoint: (y, out) =>
        products
          .adjoint(y.part(0, A.rows), out)
          .add(1, spare.multiply(roots, spare.gather(y.part(A.rows), indices))),
    });
  }

  private copies(first: number, count: number): Matrix {
    return this.columns.window(first, count, 0, this.A.rows);
  }

  private extendGram(kept: number): void {
    const { A, gram } = this;
    const size = this.indices.length;
    if (this.isRounded) kernels.roundedGram(A.rows, kept, size, this.columns.data, gram.data, gram.stride);
    else {
      const fresh = this.copies(kept, size - kept);
      gram.window(kept, fresh.rows, 0, kept).product(fresh, this.copies(0, kept), { transposeB: true });
      gram.window(kept, fresh.rows, kept, fresh.rows).gram(fresh, 'rows');
    }
    gram.window(0, size, 0, size).mirrorLower(kept);
  }

  private takeAll(A: DenseMap): void {
    this.isRounded = false;
    this.whole = A;
    this.indices = this.room.write(Array.from({ length: A.cols }, (_, j) => j));
    this.columns.data.free();
    this.gram.data.free();
  }

  /** The last of the kept columns fill the gaps, so that the others need not move. */
  private compact(places: Indices): void {
    const { columns, gram } = this;
    const [kept, indices] = [places.toArray(), this.indices.toArray()];
    const size = kept.length;
    const gaps: number[] = [];
    for (let place = 0, k = 0; place < size; place++) {
      if (kept[k] === place) k++;
      else gaps.push(place);
    }
    const movers = places.part(size - gaps.length);
    for (const [k, gap] of gaps.entries()) {
      const from = kept[size - gaps.length + k];
      indices[gap] = indices[from];
      columns.row(gap).copy(columns.row(from));
    }
    this.room.write(indices);
    kernels.matrixMoveLines(
      indices.length,
      size,
      gaps.length,
      movers,
      indicesOf(gaps),
      gram.data,
      gram.stride,
    );
  }

  private reserve(capacity: number, kept: number): void {
    const { columns, gram } = this;
    this.home.run(() => {
      this.columns = Matrix.empty(capacity, kernels.roundedRecordLength(this.A.rows));
      this.gram = Matrix.empty(capacity, capacity);
    });
    if (kept > 0) {
      this.columns.window(0, kept).copy(columns.window(0, kept));
      this.gram.window(0, kept, 0, kept).copy(gram.window(0, kept, 0, kept));
    }
    columns.data.free();
    gram.data.free();
  }
}
