import { Matrix } from '../linalg/matrix.js';
import { Vector } from '../linalg/vector.js';
import { scope } from '../runtime/heap.js';
import type { LinearMap } from './linear-map.js';
import { DenseMap } from './matrices/dense.js';

/** AᵀA, in the current scope or the operator's own; do not change it. */
export function gramOf(A: LinearMap): Matrix {
  if (A instanceof DenseMap) return A.columnGram();
  const gram = Matrix.empty(A.cols, A.cols);
  scope(() => {
    const [unit, image] = [A.cols, A.rows].map(Vector.zeros);
    for (let j = 0; j < A.cols; j++) {
      unit.set(j, 1);
      A.roundTrip(unit, 0, image, image, gram.row(j));
      unit.set(j, 0);
    }
  });
  return gram;
}
