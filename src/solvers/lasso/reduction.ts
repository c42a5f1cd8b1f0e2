import { Cholesky, solveTriangular } from '../../linalg/cholesky.js';
import { Matrix } from '../../linalg/matrix.js';
import { Qr } from '../../linalg/qr.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { DenseMap } from '../../operators/matrices/dense.js';
import * as kernels from '../../runtime/kernels.js';
import type { Indices } from '../../runtime/span.js';

/** From this size on, the Gram matrix is tried first: it takes half the work of QR and no copy of A. */
const LARGE = 2 ** 18;
/** The Gram matrix serves if no column has less than this share of its square outside the span of those before. */
const INDEPENDENT = 1e-4;

/** ‖Ax − b‖² = ‖Cx − c‖² + a constant, where C has no more rows than columns. */
export interface Reduction {
  /** One column of C a row. */
  readonly columns: Matrix;
  /** c for every row of B. */
  project(B: Matrix, out: Matrix): Matrix;
}

function byGramMatrix(A: DenseMap): Reduction | undefined {
  const gram = A.columnGram();
  const lower = gram.clone();
  let isSound = Cholesky.factor(lower) !== undefined;
  for (let j = 0; isSound && j < A.cols; j++) isSound = lower.get(j, j) ** 2 >= INDEPENDENT * gram.get(j, j);
  if (!isSound) {
    lower.data.free();
    return undefined;
  }
  kernels.matrixClearUpper(lower.rows, lower.cols, lower.data, lower.stride);
  return { columns: lower, project: (B, out) => solveTriangular(lower, A.adjointBlock(B, out)) };
}

function byOrthogonalFactor(columns: Matrix): Reduction {
  const qr = Qr.ofColumns(columns);
  const reduced = qr.transposedR();
  const basis = qr.basis();
  columns.data.free();
  return {
    columns: reduced,
    project(B, out): Matrix {
      if (B.rows > 1) return out.product(B, basis, { transposeB: true });
      basis.apply(B.row(0), out.row(0));
      return out;
    },
  };
}

/** The reduction of A, or of some of its columns, in the current scope. */
export function reduce(A: LinearMap, indices?: Indices): Reduction {
  const count = indices?.length ?? A.cols;
  const isTall = A.rows > count;
  const fromGram = isTall && !indices && A instanceof DenseMap && A.rows * count >= LARGE && byGramMatrix(A);
  if (fromGram) return fromGram;
  const columns = A.copyColumns(indices, Matrix.empty(count, A.rows));
  return isTall ? byOrthogonalFactor(columns) : { columns, project: (B, out) => out.copy(B) };
}
