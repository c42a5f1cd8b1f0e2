// Direct solves by dense factorisations. Each gives undefined where it could not be trusted.
import { type Lambdas, lambdaAt } from '../../iteration/penalised.js';
import { Cholesky, solveTriangular } from '../../linalg/cholesky.js';
import { Lu } from '../../linalg/lu.js';
import { Matrix } from '../../linalg/matrix.js';
import { rankTolerance } from '../../linalg/qr.js';
import { Random } from '../../linalg/random.js';
import { lanczosEstimate } from '../../linalg/spectral-norm.js';
import { Vector } from '../../linalg/vector.js';
import { eveningFactors, indicator } from './column-lengths.js';
import { CLEAR_MARGIN, type DensePencil, ESTIMATE_STEPS, RANK_MARGIN, roughNorm } from './dense-pencil.js';
import { type Factors, multiply, type Refinement } from './factors.js';

/** The normal equations are used if a solve leaves at most this relative error, which refinement then removes. */
const WORST_CONTRACTION = 1e-3;
const REFINED_ERROR = 1e-10;
/** Below this length, a column's inner products may have lost digits to underflow. */
const SHORTEST = 1e-145;

/** Factors a Gram matrix, and says how many refinements its solves need. */
export function factorGram(
  gram: Matrix,
  rankFloor: number,
): { factor: Cholesky; refinements: number; scales: Vector; error: number } | undefined {
  const scales = Matrix.empty(gram.rows, 1).copy(gram.diagonal()).data.sqrt();
  const factor =
    scales.min() > Math.max(SHORTEST, rankFloor * scales.max()) ? Cholesky.factor(gram) : undefined;
  if (!factor) return undefined;
  // Cholesky's error depends on the conditioning after the diagonal is scaled to one.
  const inverseNorm = lanczosEstimate(gram.rows, ESTIMATE_STEPS, (x, out) =>
    factor.solve(out.multiply(x, scales)).multiply(out, scales),
  ).value;
  const contraction = Number.EPSILON * gram.rows * inverseNorm;
  if (!(contraction <= WORST_CONTRACTION)) return undefined;
  const refinements = Math.ceil(Math.log(REFINED_ERROR) / Math.log(contraction)) - 1;
  return { factor, refinements, scales, error: Number.EPSILON * inverseNorm };
}

/** The normal equations on the smaller Gram matrix. */
export function choleskyInverse(dense: DensePencil, lambda: number): Factors | undefined {
  const [A, penaltyGram] = [dense.entries(), dense.penaltyGram()];
  const gram = dense.gram().clone();
  if (penaltyGram) gram.data.add(lambda, penaltyGram.data);
  else gram.addDiagonal(lambda);
  const factored = factorGram(gram, dense.isWide ? rankTolerance(A.rows, A.cols) : 0);
  if (!factored) return undefined;
  const { factor, refinements, scales, error } = factored;
  if (!dense.isWide)
    return {
      rank: A.cols,
      lengths: scales,
      error,
      refinements,
      solve(B, X): Refinement {
        factor.solve(multiply(X, B, A, false));
        return {
          defects: (_, gradients) => solveTriangular(factor.lower, gradients),
          correct: (defects) => X.data.add(-1, solveTriangular(factor.lower, defects, true).data),
        };
      },
    };
  // x = Aᵀy, with (A Aᵀ + λ) y = b. The duality gap of x and y is ½‖A x − b + λ y‖².
  return {
    rank: lambda > 0 ? A.cols : A.rows,
    lengths: dense.lengths(lambda),
    error,
    refinements,
    solve(B, X): Refinement {
      const Y = factor.solve(B.clone());
      multiply(X, Y, A, false);
      return {
        defects(residuals): Matrix {
          residuals.data.add(lambda, Y.data);
          return residuals;
        },
        correct(defects): void {
          Y.data.add(-1, factor.solve(defects).data);
          multiply(X, defects, A, false, -1, 1);
        },
      };
    },
  };
}

/** For a square A that is clearly not singular once its columns are evened, and λ = 0. */
export function luInverse(dense: DensePencil, lambda: number): Factors | undefined {
  const { rows, cols } = dense.pencil.A;
  if (lambda !== 0 || rows !== cols) return undefined;
  const lengths = dense.lengths(0);
  const units = eveningFactors(lengths);
  const evened = dense.entries().clone().scale(undefined, units);
  const norm = roughNorm(evened);
  const factor = Lu.factor(evened);
  if (!factor) return undefined;
  // The solution for a standard normal vector is about as long as the inverse's Frobenius norm.
  const condition = norm * factor.solve(new Random().fillNormal(Vector.empty(rows))).norm();
  if (!(RANK_MARGIN * rankTolerance(rows, cols) * condition < 1)) return undefined;
  const solutions = (C: Matrix): Matrix => factor.solve(C).scale(undefined, units);
  return {
    rank: cols,
    lengths,
    error: (Number.EPSILON * condition) / rows,
    solve(B, X): Refinement {
      solutions(X.copy(B));
      return {
        defects: (residuals) => residuals,
        correct: (defects) => X.data.add(-1, solutions(defects).data),
      };
    },
  };
}

/**
 * Filters the singular values by σ / (σ² + λ), and drops those that may be rounding error. With a λ for each row,
 * it serves one block only.
 */
export function svdInverse(dense: DensePencil, lambda: Lambdas): Factors | undefined {
  if (dense.pencil.L) return undefined;
  const { values, left, right } = dense.svd();
  const floor = rankTolerance(left.cols, right.cols) * values.get(0);
  const least = typeof lambda === 'number' ? lambda : lambda.reduce((p, q) => Math.min(p, q));
  if (!dense.isEven() && Math.hypot(values.min(), Math.sqrt(least)) <= CLEAR_MARGIN * floor) return undefined;
  const [squares, kept] = [values.clone().multiply(values, values), indicator(values.clone(), floor)];
  const weights = Vector.empty(values.length);
  const weightsAt = (shift: number): Vector => weights.divide(kept, weights.scale(1, squares, shift).sqrt());
  /** Divides by √(σ² + λ). */
  const whiten = (C: Matrix): Matrix => {
    if (typeof lambda === 'number') return C.scale(undefined, weightsAt(lambda));
    for (let i = 0; i < C.rows; i++) C.row(i).multiply(C.row(i), weightsAt(lambdaAt(lambda, i)));
    return C;
  };
  const along = (Y: Matrix, basis: Matrix): Matrix =>
    multiply(Matrix.empty(Y.rows, values.length), Y, basis, true);
  return {
    rank: kept.sum(),
    lengths: dense.lengths(least),
    solve(B, X): Refinement {
      multiply(X, whiten(whiten(along(B, left).scale(undefined, values))), right, false);
      return {
        defects: (_, gradients) => whiten(along(gradients, right)),
        correct: (defects) => multiply(X, whiten(defects), right, false, -1, 1),
      };
    },
  };
}
