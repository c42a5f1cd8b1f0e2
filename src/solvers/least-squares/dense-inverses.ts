// Direct solves by dense factorisations. Each gives undefined where it could not be trusted.
import type { Lambdas } from '../../iteration/penalised.js';
import { Cholesky, solveTriangular } from '../../linalg/cholesky.js';
import { Lu } from '../../linalg/lu.js';
import { Matrix } from '../../linalg/matrix.js';
import { Qr, rankTolerance } from '../../linalg/qr.js';
import { Random } from '../../linalg/random.js';
import { lanczosEstimate } from '../../linalg/spectral-norm.js';
import { Vector } from '../../linalg/vector.js';
import { type DensePencil, ESTIMATE_STEPS } from './dense-pencil.js';
import type { Inverse } from './transform-inverses.js';

/** The normal equations are used if a solve leaves at most this relative error, which refinement then removes. */
const WORST_CONTRACTION = 1e-3;
const REFINED_ERROR = 1e-10;
/** How far a factorisation without column pivoting must stay from numerical singularity. */
const RANK_MARGIN = 100;

/** out = alpha X Mᵀ + beta out, or the same with M untransposed. One vector goes by the faster kernels. */
function multiply(out: Matrix, X: Matrix, M: Matrix, transposeB: boolean, alpha = 1, beta = 0): Matrix {
  if (X.rows > 1) return out.product(X, M, { transposeB, alpha, beta });
  const image = Vector.empty(out.cols);
  if (transposeB) M.apply(X.row(0), image);
  else M.adjoint(X.row(0), image);
  if (beta === 0) out.row(0).scale(alpha, image);
  else out.row(0).combine(alpha, image, beta, out.row(0));
  return out;
}

/** Factors a Gram matrix, and says how many refinements its solves need. */
export function factorGram(
  gram: Matrix,
  rankFloor: number,
): { factor: Cholesky; refinements: number } | undefined {
  const scales = Matrix.empty(gram.rows, 1).copy(gram.diagonal()).data.sqrt();
  const factor = scales.min() > rankFloor * scales.max() ? Cholesky.factor(gram) : undefined;
  if (!factor) return undefined;
  // Cholesky's error depends on the conditioning after the diagonal is scaled to one.
  const inverseNorm = lanczosEstimate(gram.rows, ESTIMATE_STEPS, (x, out) =>
    factor.solve(out.multiply(x, scales)).multiply(out, scales),
  ).value;
  const contraction = Number.EPSILON * gram.rows * inverseNorm;
  if (!(contraction <= WORST_CONTRACTION)) return undefined;
  return { factor, refinements: Math.ceil(Math.log(REFINED_ERROR) / Math.log(contraction)) - 1 };
}

/** The normal equations on the smaller Gram matrix, refined with residuals from A itself. */
export function choleskyInverse(dense: DensePencil, lambda: number): Inverse | undefined {
  const [A, L, penaltyGram] = [dense.entries(), dense.penaltyEntries(), dense.penaltyGram()];
  const gram = dense.gram().clone();
  if (penaltyGram) gram.data.add(lambda, penaltyGram.data);
  else gram.addDiagonal(lambda);
  const factored = factorGram(gram, rankTolerance(A.rows, A.cols));
  if (!factored) return undefined;
  const { factor, refinements } = factored;

  // x = Aᵀy, with (A Aᵀ + λ) y = b.
  const solveWide: Inverse = (B, X) => {
    const Y = factor.solve(B.clone());
    multiply(X, Y, A, false);
    for (let pass = 0; pass < refinements; pass++) {
      const change = multiply(B.clone(), X, A, true, -1, 1);
      change.data.add(-lambda, Y.data);
      Y.data.add(1, factor.solve(change).data);
      multiply(X, change, A, false, 1, 1);
      change.data.free();
    }
  };
  const solveTall: Inverse = (B, X) => {
    factor.solve(multiply(X, B, A, false));
    for (let pass = 0; pass < refinements; pass++) {
      const residual = multiply(B.clone(), X, A, true, -1, 1);
      const change = multiply(Matrix.empty(X.rows, X.cols), residual, A, false);
      residual.data.free();
      if (L) multiply(change, multiply(Matrix.empty(X.rows, L.rows), X, L, true), L, false, -lambda, 1);
      else change.data.add(-lambda, X.data);
      X.data.add(1, factor.solve(change).data);
    }
  };
  return dense.isWide ? solveWide : solveTall;
}

/** For a square A that is clearly not singular, and λ = 0. */
export function luInverse(dense: DensePencil, lambda: number): Inverse | undefined {
  const { rows, cols } = dense.pencil.A;
  const factor = lambda === 0 && rows === cols ? Lu.factor(dense.entries().clone()) : undefined;
  if (!factor) return undefined;
  // The solution for a standard normal vector is about as long as the inverse's Frobenius norm.
  const inverseNorm = factor.solve(new Random().fillNormal(Vector.empty(rows))).norm();
  if (!(RANK_MARGIN * rankTolerance(rows, cols) * dense.norm() * inverseNorm < 1)) return undefined;
  return (B, X) => factor.solve(X.copy(B));
}

/** The rows of B cut or padded with zeros to this length. */
function resized(B: Matrix, length: number): Matrix {
  const copy = Matrix.zeros(B.rows, length);
  const shared = Math.min(length, B.cols);
  copy.window(0, B.rows, 0, shared).copy(B.window(0, B.rows, 0, shared));
  return copy;
}

/** The shortest solutions of Mᵀ x = c for each row c of C, from the QR factorisation of a tall M of full rank. */
function shortestSolutions(qr: Qr, C: Matrix): Matrix {
  return qr.applyQ(resized(solveTriangular(qr.lower(), C), qr.factors.cols));
}

/**
 * QR of A stacked on √λ L. Where that may lack full rank, the columns are pivoted and a second factorisation gives
 * the shortest solution: the complete orthogonal decomposition.
 */
export function qrInverse(dense: DensePencil, lambda: number): Inverse {
  const { rows, cols } = dense.pencil.A;
  const floor = RANK_MARGIN * rankTolerance(rows, cols) * dense.norm();
  const hasFullRank = !dense.pencil.L && Math.sqrt(lambda) > floor;
  if (dense.isWide && hasFullRank) {
    // x is the first part of the shortest z with [A, √λ I] z = b.
    const widened = resized(dense.entries(), cols + rows);
    widened.window(0, rows, cols).addDiagonal(Math.sqrt(lambda));
    const transposed = Qr.ofColumns(widened);
    return (B, X) => X.copy(shortestSolutions(transposed, B.clone()).window(0, X.rows, 0, cols));
  }
  // A λ below the rounding error of A changes nothing that can be computed.
  const qr = Qr.ofColumns(dense.stackedColumns(dense.isWide ? 0 : lambda), !hasFullRank);
  const rank = hasFullRank ? cols : qr.rank(rankTolerance(rows, cols));
  if (rank === 0) return (_, X) => X.data.fill(0);
  const second = rank < cols ? Qr.factor(qr.transposedR(rank)) : undefined;
  return (B, X) => {
    const C = qr.applyQTransposed(resized(B, qr.factors.cols)).window(0, B.rows, 0, rank);
    const Z = second ? shortestSolutions(second, C) : solveTriangular(qr.lower(), C, true);
    if (!qr.order) X.copy(Z);
    else for (let i = 0; i < X.rows; i++) X.row(i).fill(0).scatterAdd(Z.row(i), qr.order);
  };
}

/**
 * Filters the singular values by σ / (σ² + λ), and drops those that may be rounding error. With a λ for each row,
 * it serves one block only.
 */
export function svdInverse(dense: DensePencil, lambda: Lambdas): Inverse | undefined {
  if (dense.pencil.L) return undefined;
  const { values, left, right } = dense.svd();
  const floor = rankTolerance(left.cols, right.cols) * values.get(0);
  const [squares, kept, gains] = [0, 1, 2].map(() => Vector.empty(values.length));
  squares.multiply(values, values);
  kept.multiply(values, kept.divide(values, values, floor));
  const gainsAt = (shift: number): Vector => gains.divide(kept, gains.scale(1, squares, shift));
  return (B, X) => {
    const coefficients = multiply(Matrix.empty(B.rows, values.length), B, left, true);
    if (typeof lambda === 'number') coefficients.scale(undefined, gainsAt(lambda));
    else
      for (const [i, own] of lambda.entries())
        coefficients.row(i).multiply(coefficients.row(i), gainsAt(own));
    multiply(X, coefficients, right, false);
  };
}
