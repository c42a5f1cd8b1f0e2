import type { Control } from '../../iteration/control.js';
import type { Outcome } from '../../iteration/driver.js';
import type { BlockOutcome, PenalisedSolver } from '../../iteration/penalised.js';
import type { Matrix } from '../../linalg/matrix.js';
import type { Vector } from '../../linalg/vector.js';

/** A change of variables, and the way back. What is left out stays as it is. */
export interface Substitution {
  /** The inner solver's data. They last until the next call. */
  data?(b: Vector): Vector;
  /** The inner solver's start, given its data. */
  enter?(x0: Vector | undefined, b: Vector): Vector | undefined;
  /** The user's unknowns for the inner solver's. */
  leave?(z: Vector): Vector;
  intercept?(z: Vector): number | undefined;
  /** The same for blocks, in the current scope. Without this the solver takes none. */
  readonly blocks?: { data?(B: Matrix): Matrix; leave?(Z: Matrix): Matrix };
}

/** A solver that works on other unknowns or data than its caller's. */
export function substituted(inner: PenalisedSolver, change: Substitution): PenalisedSolver {
  const { data, enter, leave = (z) => z, intercept, blocks } = change;
  const solver: PenalisedSolver = {
    reset(b, x0): void {
      const own = data?.(b) ?? b;
      inner.reset(own, enter ? enter(x0, own) : x0);
    },
    solve(lambda: number, control: Control, slack?: number): Outcome {
      const outcome = control.showing(leave, () => inner.solve(lambda, control, slack));
      return { ...outcome, x: leave(outcome.x), intercept: intercept?.(outcome.x) ?? outcome.intercept };
    },
    guessLambda: (residualNorm) => inner.guessLambda(residualNorm),
    limit: () => inner.limit(),
    respond: change.leave ? undefined : inner.respond,
  };
  if (!blocks || !inner.solveBlock) return solver;
  return {
    ...solver,
    solveBlock(B, lambda, control): BlockOutcome | undefined {
      const block = inner.solveBlock?.(blocks.data?.(B) ?? B, lambda, control);
      return block && { ...block, x: blocks.leave?.(block.x) ?? block.x };
    },
  };
}
