// Moves matrices between ml-matrix and the heap. NaN and infinities pass, as they do in ml-matrix.
import type { AbstractMatrix, Matrix as TheirMatrix } from 'ml-matrix';
import { Matrix } from '../../linalg/matrix.js';
import { unwrapMatrix } from '../../operators/matrices/foreign.js';
import type { NumberArray } from '../../runtime/checks.js';

export type MaybeMatrix = AbstractMatrix | ArrayLike<ArrayLike<number>>;

export function toHeap(source: AbstractMatrix): Matrix {
  const matrix = Matrix.empty(source.rows, source.columns);
  const rows = unwrapMatrix<NumberArray[]>(source, 'the matrix');
  const entries = matrix.data.view();
  for (let i = 0; i < rows.length; i++) entries.set(rows[i], i * matrix.cols);
  return matrix;
}

/** A matrix of this class with a copy of the entries. Its rows are windows on one array, which is quicker to make. */
export function fromHeap<T extends TheirMatrix>(
  { data, rows, cols, stride }: Matrix,
  Class: new (rows: number, cols: number) => T,
): T {
  const entries = data.toArray();
  const lines = Array.from({ length: rows }, (_, i) => entries.subarray(i * stride, i * stride + cols));
  return Object.assign(new Class(0, cols), { rows, data: lines });
}
