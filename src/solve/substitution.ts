// Solvers that work on other unknowns than the user's.
import { WithFreeEntry } from '../functions/penalties/free-entry.js';
import type { Penalty } from '../functions/penalty.js';
import type { Control } from '../iteration/control.js';
import type { Outcome } from '../iteration/driver.js';
import type { BlockOutcome, PenalisedSolver } from '../iteration/penalised.js';
import { Matrix } from '../linalg/matrix.js';
import { Vector } from '../linalg/vector.js';
import { borrowed } from '../operators/algebra/composite.js';
import { StackMap } from '../operators/algebra/stack.js';
import type { LinearMap } from '../operators/linear-map.js';
import { DenseMap } from '../operators/matrices/dense.js';
import { temporary } from '../runtime/heap.js';
import { RowTransform } from './row-transform.js';

interface Substitution {
  /** The inner solver's start. */
  enter(x0: Vector | undefined, b: Vector): Vector | undefined;
  /** The user's unknowns for the inner solver's. */
  leave(z: Vector): Vector;
  intercept?(z: Vector): number;
}

export function substituted(
  inner: PenalisedSolver,
  { enter, leave, intercept }: Substitution,
): PenalisedSolver {
  return {
    reset: (b, x0) => inner.reset(b, enter(x0, b)),
    solve(lambda: number, control: Control, slack?: number): Outcome {
      const outcome = control.showing(leave, () => inner.solve(lambda, control, slack));
      return { ...outcome, x: leave(outcome.x), intercept: intercept?.(outcome.x) };
    },
    guessLambda: (residualNorm) => inner.guessLambda(residualNorm),
    limit: () => inner.limit(),
  };
}

/** Solves for the coefficients W x in an orthonormal basis, with the matrix A Wᵀ written out. */
export function inCoefficients(
  A: DenseMap,
  W: LinearMap,
  build: (A: LinearMap) => PenalisedSolver,
): PenalisedSolver {
  const [x, coefficients] = [Vector.empty(A.cols), Vector.empty(A.cols)];
  const matrix = W.applyBlock(A.matrix, Matrix.empty(A.rows, A.cols));
  const inner = build(temporary(new DenseMap(A.rows, A.cols, () => matrix)));
  const solver = substituted(inner, {
    enter: (x0) => x0 && W.applyInto(x0, coefficients),
    leave: (z) => W.adjointInto(z, x),
  });
  return {
    ...solver,
    solveBlock(B, lambda, control): BlockOutcome | undefined {
      const block = inner.solveBlock?.(B, lambda, control);
      return block && { ...block, x: W.adjointBlock(block.x, Matrix.empty(B.rows, A.cols)) };
    },
  };
}

/** Makes the intercept one more unknown. The columns of A are centred, and so at right angles to its column. */
export function withIntercept(
  A: LinearMap,
  penalty: Penalty,
  build: (A: LinearMap, penalty: Penalty) => PenalisedSolver,
): PenalisedSolver {
  const { rows, cols } = A;
  const centred = new RowTransform(rows, undefined, true).after(A);
  const height = (centred.normBound() || 1) / Math.sqrt(rows);
  const column = Vector.empty(rows).fill(height);
  const means = A.adjointInto(column, Vector.empty(cols)).scale(1 / (rows * height));
  const constant = temporary(new DenseMap(rows, 1, () => new Matrix(column, rows, 1)));
  const extended = temporary(new StackMap(borrowed(centred, constant), 'rows'));
  const start = Vector.empty(cols + 1);
  return substituted(build(extended, new WithFreeEntry(penalty)), {
    enter(x0, b): Vector {
      start.fill(0).set(cols, b.sum() / (rows * height));
      if (x0) start.part(0, cols).copy(x0);
      return start;
    },
    leave: (z) => z.part(0, cols),
    intercept: (z) => height * z.get(cols) - means.dot(z.part(0, cols)),
  });
}
