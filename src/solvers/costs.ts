// What solvers are estimated to cost, in multiply-adds of a product with a dense matrix.
import type { LinearMap } from '../operators/linear-map.js';
import { DenseMap } from '../operators/matrices/dense.js';
import { Float32DenseMap } from '../operators/matrices/float32-dense.js';
import { Float32SparseMap, SparseMap } from '../operators/matrices/sparse.js';
import type { ConvexProblem } from './convex-problem.js';
import { denseWork } from './interior-point/dense-system.js';

/** The dearest factorisation that a solve may repeat. */
export const MOST_WORK = 8e9;
/** The same beside an operator whose products are so much cheaper than a dense one's. */
const MOST_WORK_IF_FAST = 1e9;
/** What a step costs however small its problem. */
const FIRST_ORDER_OVERHEAD = 3e4;
const INTERIOR_OVERHEAD = 4e5;
const INTERIOR_STEPS = 20;
/** Products of matrices run this much faster than those with vectors. */
const BLOCKING = 2.5;
/** And sparse factorisations this much slower, beside what they cost for each row. */
const [SCATTERED, SPARSE_OVERHEAD] = [10, 2000];
/** A fast transform or a stencil, for each entry of its longer side. */
const MATRIX_FREE = 30;
/** A matrix-free operator this small is worth writing out: that takes fewer products than an iteration would. */
const MAX_PROBED_COLUMNS = 256;
const MAX_PROBED_ENTRIES = 2 ** 18;

export function isDense(A: LinearMap): boolean {
  return A instanceof DenseMap || A instanceof Float32DenseMap;
}

export function isSparse(A: LinearMap): A is SparseMap | Float32SparseMap {
  return A instanceof SparseMap || A instanceof Float32SparseMap;
}

export function isSmall({ rows, cols }: LinearMap): boolean {
  return cols <= MAX_PROBED_COLUMNS && rows * cols <= MAX_PROBED_ENTRIES;
}

function isDenseAffordable(problem: ConvexProblem): boolean {
  return denseWork(problem) <= (isDense(problem.A) ? MOST_WORK : MOST_WORK_IF_FAST);
}

/** Whether first-order methods are the only sure way to take the problem. */
export function isLarge(problem: ConvexProblem): boolean {
  return !isDenseAffordable(problem) && !problem.structure.isBanded;
}

export function prefersSparse(problem: ConvexProblem): boolean {
  const work = problem.structure.sparseSystem?.gram.work ?? Infinity;
  return work < Infinity && (SCATTERED * work < denseWork(problem) || !isDenseAffordable(problem));
}

export function canFactorWhole(problem: ConvexProblem): boolean {
  // Nothing else can take linear constraints, so they may cost whatever fits the memory.
  return (
    isDenseAffordable(problem) ||
    prefersSparse(problem) ||
    (!!problem.linear && denseWork(problem) < Infinity)
  );
}

/** The dearest dense factorisation that is worth a better dual point. */
export function repairWork(problem: ConvexProblem): number {
  return isDenseAffordable(problem) ? 2 * MOST_WORK : MOST_WORK_IF_FAST;
}

function productCost(A: LinearMap): number {
  if (isSparse(A)) return 3 * A.matrix.entries;
  return isDense(A) ? A.rows * A.cols : MATRIX_FREE * Math.max(A.rows, A.cols);
}

/** How many steps of a first-order method cost as much as a solve by the interior-point method. */
export function stepsPerInteriorSolve(problem: ConvexProblem): number {
  const { A, K } = problem;
  const sparse = prefersSparse(problem) && problem.structure.sparseSystem;
  const work = sparse ? SCATTERED * sparse.gram.work + SPARSE_OVERHEAD * sparse.rows : denseWork(problem);
  const interior = INTERIOR_OVERHEAD + work / BLOCKING + 30 * productCost(A);
  const step = FIRST_ORDER_OVERHEAD + 2 * productCost(A) + (K ? 2 * productCost(K) : 0) + 10 * A.cols;
  return Math.ceil((INTERIOR_STEPS * interior) / step);
}
