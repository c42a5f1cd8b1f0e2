// Changes of variables that leave the problem as it is, and take from it what solvers would stumble over.
import { aboveBackground } from '../../functions/form.js';
import { InBasis } from '../../functions/penalties/combinations.js';
import { WithFreeEntry } from '../../functions/penalties/free-entry.js';
import type { Penalty } from '../../functions/penalty.js';
import type { PenalisedSolver } from '../../iteration/penalised.js';
import { CompressedRows } from '../../linalg/compressed-rows.js';
import { asBlock, Matrix } from '../../linalg/matrix.js';
import { median } from '../../linalg/select.js';
import { Vector } from '../../linalg/vector.js';
import { borrowed } from '../../operators/algebra/composite.js';
import { RowTransform, withFullColumnsCentred } from '../../operators/algebra/row-transform.js';
import { StackMap } from '../../operators/algebra/stack.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { DenseMap } from '../../operators/matrices/dense.js';
import { SparseMap } from '../../operators/matrices/sparse.js';
import { isStored } from '../../operators/matrices/stored.js';
import { sharedOffset } from '../../operators/shared-offset.js';
import { writeOutSparse } from '../../operators/sparsity.js';
import { scope, temporary } from '../../runtime/heap.js';
import { ConvexProblem } from '../../solvers/convex-problem.js';
import { isSparse } from '../../solvers/costs.js';
import { constraintsFrom } from '../../solvers/linear-constraints.js';
import { lassoOf } from '../../solvers/models.js';
import { substituted } from './substitution.js';

const MEAN_ROUNDING = 1e-9;

export type Build = (problem: ConvexProblem) => PenalisedSolver;

function denseMap(matrix: Matrix): DenseMap {
  return temporary(new DenseMap(matrix.rows, matrix.cols, () => matrix));
}

function restated(
  { loss, isLeastSquares, linear }: ConvexProblem,
  A: LinearMap,
  penalty: Penalty,
): ConvexProblem {
  const widened =
    linear && linear.E.cols < A.cols
      ? constraintsFrom([writeOutSparse(linear.E)], [linear.f], linear.equalities, A.cols)
      : linear;
  return new ConvexProblem(A, penalty, isLeastSquares ? undefined : loss, widened);
}

/** Whether a constant may be taken from b. Counts, labels and entropy's default prior, depend on its level. */
export function mayShiftData({ lossForm, form }: ConvexProblem): boolean {
  return !lossForm.isCounts && !lossForm.isLabels && !form?.entropy?.followsData;
}

/** A lasso in an orthonormal basis W is a plain one in the coefficients W x, with the matrix A Wᵀ written out. */
export function inCoefficients(problem: ConvexProblem, build: Build): PenalisedSolver {
  const { A, penalty } = problem;
  const isCandidate = penalty instanceof InBasis && penalty.isSquare && A instanceof DenseMap;
  if (!isCandidate || problem.linear || !lassoOf(restated(problem, A, penalty.outer))) return build(problem);
  const { W, outer } = penalty;
  const [x, coefficients] = [Vector.empty(A.cols), Vector.empty(A.cols)];
  const map = denseMap(W.applyBlock(A.matrix, Matrix.empty(A.rows, A.cols)));
  return substituted(build(restated(problem, map, outer)), {
    enter: (x0) => x0 && W.applyInto(x0, coefficients),
    leave: (z) => W.adjointInto(z, x),
    blocks: { leave: (Z) => W.adjointBlock(Z, Matrix.empty(Z.rows, A.cols)) },
  });
}

/** On a simplex, a vector c that all columns share only adds the total times c to A x, so it moves into b. */
export function withoutSharedOffset(problem: ConvexProblem, build: Build): PenalisedSolver {
  const { A, penalty, form } = problem;
  const budget = form?.budget;
  const shared = budget?.kind === 'simplex' && mayShiftData(problem) && sharedOffset(A);
  if (!shared) return build(problem);
  const { offset, centred } = shared;
  const data = Vector.empty(A.rows);
  return substituted(build(restated(problem, centred, penalty)), {
    data: (b) => data.combine(1, b, -budget.size, offset),
    blocks: {
      data: (B) =>
        B.clone().product(new Matrix(Vector.empty(B.rows).fill(budget.size), B.rows, 1), asBlock(offset), {
          alpha: -1,
          beta: 1,
        }),
    },
  });
}

function withColumn(A: LinearMap, column: Vector): LinearMap {
  const last = new Matrix(column, A.rows, 1);
  if (isSparse(A)) {
    const constant = CompressedRows.rowOfOnes(A.rows, A.rows);
    constant.values.copy(column);
    const columns = CompressedRows.stacked([A.sparseForm().columns, constant], A.rows);
    return temporary(new SparseMap(A.rows, A.cols + 1, () => columns.transposed()));
  }
  if (!(A instanceof DenseMap)) return temporary(new StackMap(borrowed(A, denseMap(last)), 'rows'));
  const matrix = Matrix.empty(A.rows, A.cols + 1);
  matrix.window(0, A.rows, 0, A.cols).copy(A.matrix);
  matrix.window(0, A.rows, A.cols).copy(last);
  return denseMap(matrix);
}

/** The best constant for labels, or zero if they are all alike. */
function logOdds(labels: Vector, weights: Vector | undefined): number {
  const ones = weights?.dot(labels) ?? labels.sum();
  const odds = Math.log(ones / ((weights?.sum() ?? labels.length) - ones));
  return Number.isFinite(odds) ? odds : 0;
}

/** Makes the intercept one more unknown. Columns are centred if that fills nothing in, and b loses its median if it may. */
export function withIntercept(problem: ConvexProblem, build: Build): PenalisedSolver {
  const { A, penalty } = problem;
  const { rows, cols } = A;
  const centred = isSparse(A) ? withFullColumnsCentred(A) : new RowTransform(rows, undefined, true).after(A);
  const height =
    ((isStored(centred) ? Math.sqrt(centred.columnSquares().max()) : centred.normBound()) || 1) /
    Math.sqrt(rows);
  const share = Vector.empty(rows).fill(1 / rows);
  const means = A.adjointInto(share, Vector.empty(cols));
  if (isSparse(A)) means.add(-1, centred.adjointInto(share, Vector.empty(cols)));
  const extended = withColumn(centred, Vector.empty(rows).fill(height));
  const [start, data] = [Vector.empty(cols + 1), Vector.empty(rows)];
  let shift = 0;
  return substituted(build(restated(problem, extended, new WithFreeEntry(penalty))), {
    data(b): Vector {
      shift = mayShiftData(problem) ? median(b) : 0;
      return data.scale(1, b, -shift);
    },
    enter(x0, b): Vector {
      start.fill(0);
      if (x0) start.part(0, cols).copy(x0);
      const typical = (): number => -median(extended.residual(start, b, Vector.empty(rows)));
      const { isCounts, isLabels, weights } = problem.lossForm;
      start.set(cols, (isCounts ? b.sum() / rows : isLabels ? logOdds(b, weights) : scope(typical)) / height);
      return start;
    },
    leave: (z) => z.part(0, cols),
    intercept(z): number {
      const x = z.part(0, cols);
      const intercept = shift + (height * z.get(cols) - means.dot(x));
      // Rounding on the way back must not take a mean of zero below that.
      const least = problem.lossForm.isCounts
        ? -scope(() => aboveBackground(problem.lossForm, A.applyInto(x, Vector.empty(rows))).min())
        : -Infinity;
      return least - intercept <= MEAN_ROUNDING * data.maxAbs() ? Math.max(least, intercept) : intercept;
    },
  });
}
