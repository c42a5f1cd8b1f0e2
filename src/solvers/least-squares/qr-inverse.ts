// Direct solves by QR, for any rank and for columns in any units.
import { solveTriangular } from '../../linalg/cholesky.js';
import { Matrix } from '../../linalg/matrix.js';
import { Qr, rankTolerance } from '../../linalg/qr.js';
import { Vector } from '../../linalg/vector.js';
import type { Indices } from '../../runtime/span.js';
import { eveningFactors, rowNorms, unevenness } from './column-lengths.js';
import { CLEAR_MARGIN, type DensePencil, EVEN, RANK_MARGIN } from './dense-pencil.js';
import { type Factors, type Refinement, resized } from './factors.js';

/** The solution of M x = c for each row c of a block, which it overwrites. */
type Solutions = (C: Matrix) => Matrix;

/** Puts the entries of each row back where pivoting took them from. */
function unpivoted(Z: Matrix, order: Indices | undefined): Matrix {
  if (!order) return Z;
  const X = Matrix.zeros(Z.rows, Z.cols);
  for (let i = 0; i < X.rows; i++) X.row(i).scatterAdd(Z.row(i), order);
  return X;
}

/** The shortest solutions for a wide M of full rank, from its rows, which it overwrites. */
function shortestOfEven(rows: Matrix): Solutions {
  const qr = Qr.ofColumns(rows);
  return (C) => qr.applyQ(resized(solveTriangular(qr.lower(), C), rows.cols));
}

/**
 * The same from M's columns, which may differ in length. Each has an error of `tolerance` times its length.
 * Undefined if the errors of the long ones hide the short ones.
 */
function shortestOfUneven(columns: Matrix, tolerance: number): Solutions | undefined {
  const qr = Qr.ofGradedColumns(columns, rowNorms(columns).scale(tolerance));
  if (qr.rank(0) < columns.cols) return undefined;
  const shortest = shortestOfEven(qr.transposedR().transposed());
  return (C) => unpivoted(shortest(qr.applyQTransposed(C)), qr.order);
}

/** x is the first part of the shortest z with [A, √λ I] z = b, and the rest of z is the misfit over √λ. */
function widenedInverse(dense: DensePencil, lambda: number): Factors | undefined {
  const A = dense.entries();
  const { rows, cols } = A;
  const [root, tolerance] = [Math.sqrt(lambda), rankTolerance(rows, cols)];
  const widened = resized(A, cols + rows);
  widened.window(0, rows, cols).addDiagonal(root);
  const isClear = dense.isEven() && root > CLEAR_MARGIN * tolerance * dense.norm();
  const shortest = isClear ? shortestOfEven(widened) : shortestOfUneven(widened.transposed(), tolerance);
  if (!shortest) return undefined;
  return {
    rank: cols,
    lengths: dense.lengths(lambda),
    error: (Number.EPSILON * dense.norm()) / root,
    solve(B, X): Refinement {
      const Z = shortest(B.clone());
      X.copy(Z.window(0, Z.rows, 0, cols));
      return {
        defects(residuals): Matrix {
          const defects = Z.window(0, Z.rows, cols).clone();
          defects.data.combine(root, defects.data, 1, residuals.data);
          return defects;
        },
        correct(defects): void {
          Z.data.add(-1, shortest(defects).data);
          X.copy(Z.window(0, Z.rows, 0, cols));
        },
      };
    },
  };
}

/** The shortest solutions, in the user's units, for the first rows of R: the complete orthogonal decomposition. */
function shortestOfTrapezoid(
  qr: Qr,
  rank: number,
  { units, lengths, tolerance }: { units: Vector; lengths: Vector; tolerance: number },
): { solutions: Solutions; mayBeLonger?: boolean } {
  const order = qr.order as Indices;
  const pivotedUnits = Vector.empty(units.length).gather(units, order);
  const undo = Vector.empty(units.length).fill(1);
  const columns = qr.transposedR(rank).scale(undo.divide(undo, pivotedUnits));
  const shortest =
    unevenness(lengths) <= EVEN ? shortestOfEven(columns.transposed()) : shortestOfUneven(columns, tolerance);
  if (shortest) return { solutions: (C) => unpivoted(shortest(C), order) };
  const evened = shortestOfEven(qr.transposedR(rank).transposed());
  return { solutions: (C) => unpivoted(evened(C), order).scale(undefined, units), mayBeLonger: true };
}

/** QR of A stacked on √λ L, with the columns evened, and pivoted where the rank is in doubt. */
export function qrInverse(dense: DensePencil, lambda: number): Factors {
  const { rows, cols } = dense.pencil.A;
  const widened = dense.isWide && lambda > 0 && widenedInverse(dense, lambda);
  if (widened) return widened;
  const tolerance = rankTolerance(rows, cols);
  const hasFullRank = !dense.pencil.L && Math.sqrt(lambda) > RANK_MARGIN * tolerance * dense.norm();
  // A wide matrix is left with a λ below the rounding error of A, which changes nothing that can be computed.
  const columns = dense.stackedColumns(dense.isWide ? 0 : lambda);
  const lengths = rowNorms(columns);
  const units = eveningFactors(lengths);
  const qr = Qr.ofColumns(columns.scale(units), !hasFullRank || dense.isWide);
  const rank = qr.order ? qr.rank(tolerance) : cols;
  if (rank === 0)
    return {
      rank,
      lengths,
      solve(_, X): Refinement {
        X.data.fill(0);
        return { defects: (_residuals, gradients) => gradients, correct(): void {} };
      },
    };
  const { solutions, mayBeLonger = false } =
    rank < cols
      ? shortestOfTrapezoid(qr, rank, { units, lengths, tolerance })
      : {
          solutions: (C: Matrix): Matrix =>
            unpivoted(solveTriangular(qr.lower(), C, true), qr.order).scale(undefined, units),
        };
  const pivots = rowNorms(qr.lower(rank).diagonal());
  return {
    rank,
    lengths,
    mayBeLonger,
    error: Number.EPSILON * unevenness(pivots),
    solve(B, X): Refinement {
      const projected = (Y: Matrix): Matrix => resized(qr.applyQTransposed(resized(Y, columns.cols)), rank);
      X.copy(solutions(projected(B)));
      return {
        defects(residuals, gradients): Matrix {
          if (dense.isWide && lambda > 0) return projected(residuals);
          const G = gradients.scale(undefined, units);
          if (!qr.order) return solveTriangular(qr.lower(), G);
          const leading = Matrix.empty(G.rows, rank);
          for (let i = 0; i < G.rows; i++) leading.row(i).gather(G.row(i), qr.order.part(0, rank));
          return solveTriangular(qr.lower(rank), leading);
        },
        correct: (defects) => X.data.add(-1, solutions(defects).data),
      };
    },
  };
}
