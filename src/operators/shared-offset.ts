// On a simplex, a vector that all columns share only adds a constant to A x, so it can move into b.
import { asBlock, Matrix } from '../linalg/matrix.js';
import { Vector } from '../linalg/vector.js';
import { temporary } from '../runtime/heap.js';
import type { LinearMap } from './linear-map.js';
import { DenseMap } from './matrices/dense.js';
import { Float32DenseMap } from './matrices/float32-dense.js';

/** Columns share an offset if taking out their mean leaves less than this share of their squares. */
const SHARED = 1 / 16;
const MOST_WRITTEN = 2 ** 20;

/** Whether a matrix-free operator is small enough to write out, so that offsets can be taken from its entries exactly. */
export function isWorthWriting({ rows, cols, complexInput, complexOutput }: LinearMap): boolean {
  return rows * cols <= MOST_WRITTEN && !complexInput && !complexOutput;
}

/** The mean column and A without it, in the current scope, if that column is most of A. */
export function sharedOffset(A: LinearMap): { offset: Vector; centred: LinearMap } | undefined {
  if (!(A instanceof DenseMap || A instanceof Float32DenseMap || isWorthWriting(A))) return undefined;
  const ones = Vector.empty(A.cols).fill(1);
  const offset = A.applyInto(ones, Vector.empty(A.rows)).scale(1 / A.cols);
  if (!(A.cols * offset.dot(offset) > (1 - SHARED) * A.columnSquares().sum())) return undefined;
  const matrix = A.copyRows(undefined, Matrix.empty(A.rows, A.cols));
  matrix.product(new Matrix(offset, A.rows, 1), asBlock(ones), { alpha: -1, beta: 1 });
  return { offset, centred: temporary(new DenseMap(A.rows, A.cols, () => matrix)) };
}
