import { log } from '../../functions/elementary.js';
import { defineSolver, type Solver } from '../../iteration/solver.js';
import { Vector } from '../../linalg/vector.js';
import type { OperatorLike } from '../../operators/types.js';
import type { NumberArray } from '../../runtime/checks.js';
import { controlFor } from './begin.js';
import { poissonTerm } from './data-term.js';
import { dualLoop } from './loop.js';
import { readProblem, requireLinear } from './problem.js';
import { readGeometry } from './read-mirror.js';
import { DualState } from './state.js';
import { Stopping } from './stopping.js';
import type { DualResult, QuadratureOptions, StopOptions } from './types.js';
import { columnSums, indicator } from './zero-data.js';

export interface ExpectationMaximizationOptions extends QuadratureOptions, StopOptions {}

/**
 * Minimises the Poisson misfit KL(b, A x) over x ≥ 0, for A ≥ 0 and b ≥ 0, by x ← x A*(b / A x) / A*1. It is also known
 * as MLEM and as the Richardson-Lucy iteration.
 *
 * It stops at ‖A x − b‖ ≤ tau δ, by default with tau = 1.1, or a priori, or at `objectiveTarget`, or once the residual or
 * the change of x is within `tolerance`, by default 1e-8. A step costs A and its adjoint.
 */
export const expectationMaximization: Solver<
  [A: OperatorLike, b: NumberArray, options?: ExpectationMaximizationOptions],
  DualResult
> = defineSolver((A, b, options = {}) => {
  const control = controlFor('expectationMaximization', options, []);
  const read = readProblem(A, b, { ...options, loss: 'poisson' });
  const { X, Y } = read;
  // No x explains counts in a row that sees nothing, so such rows are left out of the objective.
  const seen = requireLinear(read, 'expectationMaximization').applyInto(
    Vector.empty(X.size).fill(1),
    Vector.empty(Y.size),
  );
  indicator(seen, 0, seen);
  const problem = { ...read, term: poissonTerm(Y.shares ? Y.weigh(seen, seen) : seen) };
  const state = new DualState(problem, readGeometry(problem, { penalty: 'entropy' }, control.start(X.size)));
  const stopping = new Stopping(state, options, control, { settles: true });
  const { whole, point } = state;
  const sums = columnSums(whole);
  // An empty column keeps its start.
  const empty = indicator(sums, 0, sums.clone());
  empty.scale(-1, empty, 1);
  const [ratio, factor] = [Vector.empty(problem.b.length), sums.clone()];
  const advance = (): void => {
    whole.adjoint(ratio.divide(problem.b, whole.image), factor).divide(factor, sums).add(1, empty);
    whole.evaluate(point.x.multiply(point.x, factor.clamp(0, Infinity)));
    if (options.stop) log(point.x, point.dual);
  };
  return dualLoop('expectation-maximization', control, state, { stopping, advance });
});
