import { solveTriangular } from '../../linalg/cholesky.js';
import { Matrix } from '../../linalg/matrix.js';
import { Qr } from '../../linalg/qr.js';
import { Vector } from '../../linalg/vector.js';
import { DenseMap } from '../../operators/matrices/dense.js';
import { temporary } from '../../runtime/heap.js';
import { PursuitProblem } from './problem.js';

const MOST_ENTRIES = 2 ** 22;
/** R magnifies what is left of the residual. */
const TOLERANCE = 1e-14;

/**
 * The equality A x = b as Qᵀx = c, where Aᵀ = Q R with pivoting. It has the same solutions, and is well conditioned
 * whatever A is. Rows that depend on others are left out. Undefined if A is too large to factor.
 */
export function whitened({ A, b, nonnegative }: PursuitProblem): PursuitProblem | undefined {
  if (A.rows * A.cols > MOST_ENTRIES) return undefined;
  const qr = Qr.ofColumns(A.copyRows(undefined, Matrix.empty(A.rows, A.cols)), true);
  const rank = qr.rank();
  if (rank === 0 || !qr.order) return undefined;
  const data = solveTriangular(qr.lower(rank), Vector.empty(rank).gather(b, qr.order.part(0, rank)));
  const rows = qr.basis(rank);
  const map = temporary(new DenseMap(rank, A.cols, () => rows));
  return new PursuitProblem(map, data, 0, nonnegative, TOLERANCE);
}
