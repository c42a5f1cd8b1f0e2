import { Extrapolation } from '../../linalg/extrapolation.js';
import { Vector } from '../../linalg/vector.js';
import * as kernels from '../../runtime/kernels.js';
import type { LassoTerms } from './terms.js';
import type { Subproblem } from './working-columns.js';

/** Sweeps between extrapolations and tests. */
const ROUND = 5;

export interface Goal {
  /** The error of `LassoTerms.appraise` to reach. */
  error: number;
  /** A breach of the optimality conditions that is only rounding. */
  breach: number;
  /** The multiply-adds after which to give up. */
  work: number;
  isInterrupted(): boolean;
}

/**
 * Cyclic coordinate descent, extrapolated as in Bertrand and Massias, "Anderson acceleration of coordinate descent".
 * When the sweeps still to come would cost more than a factorisation, it solves for the present signs.
 * False if the work ran out.
 */
export function descend(subproblem: Subproblem, terms: LassoTerms, goal: Goal): boolean {
  const { x, sweepWork } = subproblem;
  const extrapolation = new Extrapolation(ROUND, x.length);
  const target = Vector.empty(x.length);
  // A blocked factorisation does about six multiply-adds in the time that a sweep takes for one.
  const factorWork = x.length ** 3 / 36;
  let lastError = Infinity;
  let factoredWork = 0;

  const errorNow = (): number => {
    const { correlations, squares } = subproblem.state();
    return terms.breach(x, correlations) <= goal.breach ? 0 : terms.appraise(x, correlations, squares).error;
  };

  for (let work = 0; work < goal.work; work += ROUND * sweepWork) {
    extrapolation.points.row(0).copy(x);
    for (let sweep = 1; sweep <= ROUND; sweep++) {
      subproblem.sweep();
      extrapolation.points.row(sweep).copy(x);
    }
    const error = errorNow();
    if (error <= goal.error || goal.isInterrupted()) return true;

    const roundsLeft =
      error < lastError
        ? Math.log(error / Math.max(goal.error, 1e-16)) / Math.log(lastError / error)
        : Infinity;
    const isSlow = lastError < Infinity && roundsLeft * ROUND * sweepWork > factorWork;
    lastError = error;
    if (subproblem.solveOnSupport && isSlow && work >= factoredWork + factorWork / 2) {
      factoredWork = work;
      subproblem.solveOnSupport();
      if (errorNow() <= goal.error) return true;
    } else if (extrapolation.limit(target)) {
      kernels.lassoKeepSigns(x.length, x, target);
      subproblem.moveIfBetter(target);
    }
  }
  return false;
}
