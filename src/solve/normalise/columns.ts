// Proximal methods crawl when the columns of A differ much in length, so they get unknowns in better units.

import { Rescaled } from '../../functions/penalties/rescaled.js';
import type { PenalisedSolver } from '../../iteration/penalised.js';
import { Vector } from '../../linalg/vector.js';
import { ProductMap } from '../../operators/algebra/compose.js';
import { borrowed } from '../../operators/algebra/composite.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { DenseMap } from '../../operators/matrices/dense.js';
import { DiagonalMap } from '../../operators/matrices/diagonal.js';
import { isStored } from '../../operators/matrices/stored.js';
import { temporary } from '../../runtime/heap.js';
import { ConvexProblem } from '../../solvers/convex-problem.js';
import { substituted } from './substitution.js';

/** Columns count as uneven if their lengths differ by more than this factor. */
const UNEVEN = 100;
/** A column this much shorter than the longest counts as empty. */
const EMPTY = 1e-30;

/** For every column the power of two that gives it about the length of the longest, so that bounds stay exact. */
function evenUnits(A: LinearMap): Vector | undefined {
  if (!isStored(A)) return undefined;
  const squares = A.columnSquares();
  const longest = squares.max();
  if (!(squares.min() * UNEVEN ** 2 < longest)) return undefined;
  const powers = squares
    .toArray()
    .map((square) => (square > EMPTY ** 2 * longest ? 2 ** Math.round(Math.log2(longest / square) / 2) : 1));
  const units = Vector.of(powers);
  return units.max() > UNEVEN ? units : undefined;
}

function inUnits(A: LinearMap, units: Vector): LinearMap {
  if (!(A instanceof DenseMap))
    return temporary(new ProductMap(borrowed(A, temporary(new DiagonalMap(A.cols, () => units)))));
  const matrix = A.matrix.clone().scale(undefined, units);
  return temporary(new DenseMap(A.rows, A.cols, () => matrix));
}

/** The solver that `build` makes, on even columns if they are uneven and the penalty allows. */
export function withEvenColumns(
  problem: ConvexProblem,
  build: (problem: ConvexProblem) => PenalisedSolver,
): PenalisedSolver {
  const { A, penalty, loss, isLeastSquares } = problem;
  const units = penalty.hasProxByEntry && evenUnits(A);
  if (!units) return build(problem);
  const [x, start] = [Vector.empty(A.cols), Vector.empty(A.cols)];
  const evened = new ConvexProblem(
    inUnits(A, units),
    new Rescaled(penalty, units),
    isLeastSquares ? undefined : loss,
  );
  return substituted(build(evened), {
    enter: (x0) => x0 && start.divide(x0, units),
    leave: (z) => x.multiply(z, units),
  });
}
