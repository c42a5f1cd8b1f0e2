import { Matrix } from '../linalg/matrix.js';
import { Random } from '../linalg/random.js';
import { Vector } from '../linalg/vector.js';
import { scope } from '../runtime/heap.js';
import { emptyIndices } from '../runtime/span.js';
import type { LinearMap } from './linear-map.js';
import { DenseMap } from './matrices/dense.js';
import { SparseMap } from './matrices/sparse.js';

/** The most products that are spent on exact norms. */
const MAX_PROBES = 1024;

/** The squared column norms where they are cheap, or else an estimate of their mean for each. Do not change them. */
export function roughColumnSquares(A: LinearMap): Vector {
  if (A instanceof DenseMap || A instanceof SparseMap || Math.min(A.rows, A.cols) <= MAX_PROBES)
    return A.columnSquares();
  const probe = new Random().fillNormal(Vector.empty(A.cols));
  return probe.fill(scope(() => (A.applyInto(probe, Vector.empty(A.rows)).norm() / probe.norm()) ** 2));
}

/** The lines that are looked at together. */
const BAND = 32;

/** The largest magnitude of an entry. A matrix-free operator takes min(rows, cols) products. */
export function largestEntry(A: LinearMap): number {
  if (A instanceof SparseMap) return Math.max(0, A.matrix.values.part(0, A.matrix.entries).maxAbs());
  return scope(() => {
    const lines = A instanceof DenseMap || A.rows <= A.cols ? 'rows' : 'columns';
    const [count, length] = lines === 'rows' ? [A.rows, A.cols] : [A.cols, A.rows];
    const [indices, band] = [emptyIndices(BAND), Matrix.empty(Math.min(BAND, count), length)];
    let largest = 0;
    for (let first = 0; first < count; first += BAND) {
      const height = Math.min(BAND, count - first);
      const chosen = indices.part(0, height).write(Array.from({ length: height }, (_, k) => first + k));
      A.copyLines(lines, chosen, band.window(0, height));
      largest = Math.max(largest, band.data.part(0, height * length).maxAbs());
    }
    return largest;
  });
}
