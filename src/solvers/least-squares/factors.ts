// What every direct method offers once it has factored a pencil at one λ.
import type { Warning } from '../../iteration/result.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';

/** The way from the solutions that were just written to better ones. */
export interface Refinement {
  /** For each solution, a vector whose squared length is twice its gap. It may be one of the arguments. */
  defects(residuals: Matrix, gradients: Matrix): Matrix;
  /** Takes the Newton steps that remove these defects, and overwrites them. */
  correct(defects: Matrix): void;
}

export interface Factors {
  /** Writes into each row of X the solution for that row of B. Call it inside a scope of its own. */
  solve(B: Matrix, X: Matrix): Refinement;
  /** Of A stacked on √λ L. */
  readonly rank: number;
  /** The lengths of that matrix's columns, or its norm. */
  readonly lengths: Vector | number;
  /** About the relative error of a solve. It is left out where refinement cannot better it. */
  readonly error?: number;
  /** The corrections that a solve needs, whatever its gap. */
  readonly refinements?: number;
  /** The Hessian's least eigenvalue, on the space in which the solutions lie. */
  readonly curvature?: number;
  /** Whether a minimiser that is not unique may be longer than need be. */
  readonly mayBeLonger?: boolean;
}

export const NOT_SHORTEST: Warning = {
  code: 'not-shortest',
  message:
    'the columns differ so much in length that they were rescaled; if several x fit equally well, this may not be the shortest',
};

export function rankDeficient(rank: number, cols: number): Warning {
  return {
    code: 'rank-deficient',
    message: `the columns are dependent (rank ${rank} of ${cols}), so many x fit equally well and the data do not determine every entry`,
  };
}

/** out = alpha X Mᵀ + beta out, or the same with M untransposed. One vector goes by the faster kernels. */
export function multiply(
  out: Matrix,
  X: Matrix,
  M: Matrix,
  transposeB: boolean,
  alpha = 1,
  beta = 0,
): Matrix {
  if (X.rows > 1) return out.product(X, M, { transposeB, alpha, beta });
  const image = Vector.empty(out.cols);
  if (transposeB) M.apply(X.row(0), image);
  else M.adjoint(X.row(0), image);
  if (beta === 0) out.row(0).scale(alpha, image);
  else out.row(0).combine(alpha, image, beta, out.row(0));
  return out;
}

/** The rows of B cut or padded with zeros to this length. */
export function resized(B: Matrix, length: number): Matrix {
  const copy = Matrix.zeros(B.rows, length);
  const shared = Math.min(length, B.cols);
  copy.window(0, B.rows, 0, shared).copy(B.window(0, B.rows, 0, shared));
  return copy;
}
