import { Cholesky, solveTriangular } from '../../linalg/cholesky.js';
import { Matrix } from '../../linalg/matrix.js';
import { Qr } from '../../linalg/qr.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { DenseMap } from '../../operators/matrices/dense.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import type { Indices } from '../../runtime/span.js';

/** From this size on, the Gram matrix is tried first: it takes half the work of QR and no copy of A. */
const LARGE = 2 ** 18;
/** The Gram matrix serves if, for columns of unit length, it has no eigenvalue below this. */
const LEAST_EIGENVALUE = 1e-5;
const INVERSE_ITERATIONS = 4;
/** Below this share of ‖b‖², a squared residual found by subtraction has lost too many digits. */
export const CANCELLED = 1e-6;

/** ‖Ax − b‖² = ‖Cx − c‖² + a constant, where C has no more rows than columns. */
export interface Reduction {
  /** One column of C a row. */
  readonly columns: Matrix;
  /** c for every row of B. */
  project(B: Matrix, out: Matrix): Matrix;
}

/** A reduction by an orthogonal change of basis, which can be undone. */
export interface OrthogonalReduction extends Reduction {
  /** Replaces the part of y that the reduced problem sees. */
  replace(y: Vector, reduced: Vector): Vector;
}

/** By inverse iteration. Large pivots prove nothing: a blur has them, however ill-conditioned it is. */
function isWellConditioned(factor: Cholesky, columnSquares: Vector): boolean {
  return scope(() => {
    const norms = columnSquares.clone().sqrt();
    const v = Vector.of(Array.from({ length: norms.length }, (_, j) => Math.sin((j + 1) ** 2)));
    for (let step = 0; step < INVERSE_ITERATIONS; step++)
      v.multiply(norms, factor.solve(v.multiply(norms, v.scale(1 / v.norm()))));
    return LEAST_EIGENVALUE * v.norm() <= 1;
  });
}

function byGramMatrix(A: DenseMap): Reduction | undefined {
  const lower = A.columnGram().clone();
  const factor = Cholesky.factor(lower);
  if (!factor || !isWellConditioned(factor, A.columnSquares())) {
    lower.data.free();
    return undefined;
  }
  kernels.matrixClearUpper(lower.rows, lower.cols, lower.data, lower.stride);
  const project = (B: Matrix, out: Matrix): Matrix => solveTriangular(lower, A.adjointBlock(B, out));
  return {
    columns: lower,
    project: (B, out) =>
      scope(() => {
        const [whole, seen] = [B, project(B, out)].map((rows) => rows.rowSquares(Vector.empty(B.rows)));
        if (seen.add(CANCELLED - 1, whole).max() <= 0) return out;
        // A close fit would show the error of the normal equations, which one refinement removes.
        const fits = solveTriangular(lower, out.clone(), true);
        const residuals = B.clone().product(fits, A.matrix, { transposeB: true, alpha: -1, beta: 1 });
        project(residuals, fits);
        for (let i = 0; i < B.rows; i++) out.row(i).add(1, fits.row(i));
        return out;
      }),
  };
}

function byOrthogonalFactor(columns: Matrix): OrthogonalReduction {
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
    replace: (y, wanted) =>
      scope(() => {
        const [excess, change] = [basis.rows, basis.cols].map(Vector.empty);
        for (let pass = 0; pass < 2; pass++)
          y.add(-1, basis.adjoint(basis.apply(y, excess).add(-1, wanted), change));
        return y;
      }),
  };
}

/** The reduction of some columns of A, or of all, in the current scope. */
export function reduceColumns(A: LinearMap, indices?: Indices): OrthogonalReduction {
  const columns = A.copyColumns(indices, Matrix.empty(indices?.length ?? A.cols, A.rows));
  if (columns.rows < A.rows) return byOrthogonalFactor(columns);
  return { columns, project: (B, out) => out.copy(B), replace: (y, reduced) => y.copy(reduced) };
}

/** The cheapest sound reduction of A, in the current scope. */
export function reduce(A: LinearMap): Reduction {
  const isLargeAndTall = A instanceof DenseMap && A.rows > A.cols && A.rows * A.cols >= LARGE;
  return (isLargeAndTall && byGramMatrix(A)) || reduceColumns(A);
}
