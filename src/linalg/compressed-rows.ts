import * as kernels from '../runtime/kernels.js';
import { allocate, emptyIndices, type Indices, type Span, scratch } from '../runtime/span.js';
import type { Matrix } from './matrix.js';
import { Vector } from './vector.js';

/** Rows shorter than this, on average, gain nothing from pairs. */
const PAIRING_LENGTH = 16;

/** A sparse matrix in the heap. Row i has the entries from starts[i] to starts[i + 1], in any order. */
export class CompressedRows<Values extends Vector | Span<Float32Array> = Vector> {
  readonly starts: Indices;
  readonly indices: Indices | Span<Uint16Array>;
  readonly values: Values;
  private paired: Indices | undefined;

  /** Uninitialised. Narrow indices take two bytes, which makes products faster. `single` must match `Values`. */
  constructor(
    readonly rows: number,
    readonly cols: number,
    capacity: number,
    readonly narrow: boolean = cols <= 2 ** 16,
    readonly single: boolean = false,
  ) {
    this.starts = emptyIndices(rows + 1);
    this.indices = narrow ? allocate<Uint16Array>(Uint16Array, capacity) : emptyIndices(capacity);
    this.values = (
      single ? allocate<Float32Array>(Float32Array, capacity) : Vector.empty(capacity)
    ) as Values;
  }

  /** One below the other, with wide indices, in the current scope. */
  static stacked(parts: readonly CompressedRows[], cols: number): CompressedRows {
    const total = (count: (part: CompressedRows) => number): number =>
      parts.reduce((sum, part) => sum + count(part), 0);
    const out = new CompressedRows(
      total(({ rows }) => rows),
      cols,
      total(({ entries }) => entries),
      false,
    );
    let [row, at] = [0, 0];
    for (const { rows, entries, starts, indices, values } of parts) {
      out.starts.part(row, rows + 1).write(starts.view().map((start) => start + at));
      out.indices.part(at, entries).write(indices.part(0, entries).view());
      out.values.part(at, entries).copy(values.part(0, entries));
      [row, at] = [row + rows, at + entries];
    }
    return out;
  }

  /** One row, whose first `count` entries are ones. */
  static rowOfOnes(count: number, cols: number): CompressedRows {
    const out = new CompressedRows(1, cols, count, false);
    out.starts.write([0, count]);
    out.indices.write(new Int32Array(count).map((_, j) => j));
    out.values.fill(1);
    return out;
  }

  get entries(): number {
    return this.starts.view()[this.rows];
  }

  /** Reorders each row so that products take neighbouring columns two at a time. The entries must be final. */
  pairUp(): this {
    const { rows, starts, narrow, indices, single, values } = this;
    if (this.entries < PAIRING_LENGTH * Math.max(rows, this.cols / 4)) return this;
    const paired = emptyIndices(rows);
    const count = kernels.sparsePairUp(rows, starts, narrow, indices, single, values, paired);
    if (2 * count >= this.entries) this.paired = paired;
    else paired.free();
    return this;
  }

  apply(x: Vector, out: Vector): Vector {
    this.assertFits(x, out);
    this.product(x, 0, undefined, out, undefined);
    return out;
  }

  adjoint(y: Vector, out: Vector): Vector {
    this.assertFits(out, y);
    this.product(undefined, 0, y, undefined, out);
    return out;
  }

  /** residual = this x − weight y and gradient = thisᵀ residual, in one pass. `residual` may be y. */
  roundTrip(x: Vector, weight: number, y: Vector, residual: Vector, gradient: Vector): void {
    this.assertFits(x, y);
    this.assertFits(gradient, residual);
    this.product(x, weight, y, residual, gradient);
  }

  columnSquares(out: Vector): Vector {
    kernels.sparseColumnSquares(
      this.entries,
      this.cols,
      this.narrow,
      this.indices,
      this.single,
      this.values,
      out,
    );
    return out;
  }

  rowSquares(out: Vector): Vector {
    kernels.sparseRowSquares(this.rows, this.starts, this.single, this.values, out);
    return out;
  }

  /** The matrix of the chosen rows, in the current scope. */
  selectRows(chosen: Indices): CompressedRows<Values> {
    const { cols, starts, narrow, indices, values } = this;
    const entries = kernels.sparseCountEntries(starts, chosen.length, chosen);
    const out = new CompressedRows<Values>(chosen.length, cols, entries, narrow, this.single);
    kernels.sparseSelectRows(
      starts,
      narrow,
      indices,
      this.single,
      values,
      chosen.length,
      chosen,
      out.starts,
      out.indices,
      out.values,
    );
    return out;
  }

  /** Row k of `out` = row chosen[k] of this; without `chosen`, row k. */
  expandRows(chosen: Indices | undefined, out: Matrix): Matrix {
    const { cols, starts, narrow, indices, values } = this;
    kernels.sparseExpandRows(
      cols,
      starts,
      narrow,
      indices,
      this.single,
      values,
      out.rows,
      chosen,
      out.data,
      out.stride,
    );
    return out;
  }

  /** The transpose, with wide indices in order, in the current scope. */
  transposed(): CompressedRows<Values> {
    const { rows, cols, starts, narrow, indices, values } = this;
    const out = new CompressedRows<Values>(cols, rows, this.entries, false, this.single);
    kernels.sparseTranspose(
      rows,
      cols,
      starts,
      narrow,
      indices,
      this.single,
      values,
      out.starts,
      out.indices as Indices,
      out.values,
    );
    return out;
  }

  /** The matrix of the squared entries, in the current scope. */
  squared(): CompressedRows {
    const out = this.widened();
    out.values.multiply(out.values, out.values);
    return out;
  }

  /** A copy with float64 entries, in the current scope. */
  widened(): CompressedRows {
    const { entries } = this;
    const out = new CompressedRows(this.rows, this.cols, entries, this.narrow);
    out.starts.write(this.starts.view());
    out.indices.write(this.indices.part(0, entries).view());
    out.values.write(this.values.part(0, entries).view());
    return out;
  }

  scaleRows(this: CompressedRows, factors: Vector): CompressedRows {
    kernels.sparseScaleRows(this.rows, this.starts, this.values, factors, this.values);
    return this;
  }

  free(): void {
    for (const part of [this.starts, this.indices, this.values]) part.free();
  }

  sumDuplicates(this: CompressedRows): CompressedRows {
    const lastPlace = emptyIndices(this.cols);
    kernels.sparseSumDuplicates(
      this.rows,
      this.cols,
      this.starts,
      this.narrow,
      this.indices,
      this.values,
      lastPlace,
    );
    lastPlace.free();
    return this;
  }

  private assertFits(x: Vector, y: Vector): void {
    if (x.length !== this.cols || y.length !== this.rows)
      throw new RangeError('the vectors do not fit the matrix');
  }

  private product(
    x: Vector | undefined,
    weight: number,
    y: Vector | undefined,
    residual: Vector | undefined,
    gradient: Vector | undefined,
  ): void {
    const { rows, cols, starts, paired, narrow, indices, single, values } = this;
    const room = scratch(kernels.sparseScratch(this.entries, cols, paired !== undefined));
    kernels.sparsePass(
      rows,
      cols,
      starts,
      paired,
      narrow,
      indices,
      single,
      values,
      x,
      weight,
      y,
      residual,
      gradient,
      room,
    );
  }
}
