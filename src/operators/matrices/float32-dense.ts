import { bandScratch, type Matrix } from '../../linalg/matrix.js';
import type { Vector } from '../../linalg/vector.js';
import * as kernels from '../../runtime/kernels.js';
import type { Indices, Span } from '../../runtime/span.js';
import { LinearMap, type Lines } from '../linear-map.js';

/** A float32 matrix that has to be changed is copied to float64 up to this many entries. */
export const MOST_WIDENED: number = 2 ** 25;

/** A dense matrix in half the memory. Products are computed in float64. */
export class Float32DenseMap extends LinearMap {
  /** Row after row. */
  readonly entries: Span<Float32Array>;
  private readonly stored: [
    rows: number,
    cols: number,
    single: true,
    entries: Span<Float32Array>,
    stride: number,
  ];

  /** The operator owns whatever `build` allocates. */
  constructor(rows: number, cols: number, build: () => Span<Float32Array>) {
    super(rows, cols);
    this.entries = this.keep(build);
    this.stored = [rows, cols, true, this.entries, cols];
  }

  applyInto(x: Vector, out: Vector): Vector {
    kernels.denseApply(...this.stored, x, out);
    return out;
  }

  adjointInto(y: Vector, out: Vector): Vector {
    kernels.denseAdjoint(...this.stored, y, out, bandScratch(this.rows, this.cols));
    return out;
  }

  override roundTrip(x: Vector, weight: number, y: Vector, residual: Vector, gradient: Vector): void {
    kernels.denseRoundTrip(
      ...this.stored,
      x,
      weight,
      y,
      residual,
      gradient,
      bandScratch(this.rows, this.cols),
    );
  }

  protected override extract(lines: Lines, indices: Indices | undefined, out: Matrix): Matrix {
    const gather = lines === 'rows' ? kernels.matrixGatherRows : kernels.matrixGatherColumns;
    gather(out.cols, true, this.entries, this.cols, out.rows, indices, out.data, out.stride);
    return out;
  }

  protected override computeSquares(lines: Lines, out: Vector): Vector {
    if (lines === 'rows') kernels.matrixRowSquares(...this.stored, out);
    else kernels.denseColumnSquares(...this.stored, out, bandScratch(this.rows, this.cols));
    return out;
  }
}
