// What users see of a solver's run.
import type { NumberArray } from '../runtime/checks.js';

export type Status =
  | 'converged'
  | 'discrepancy'
  | 'max-iterations'
  | 'time-limit'
  | 'aborted'
  | 'stalled'
  | 'diverged'
  | 'infeasible';

/** How good an iterate is. */
export interface Measures {
  /** The value of what the solver minimises. */
  objective: number;
  /** ‖Ax − b‖₂ */
  residualNorm: number;
  /** A proven bound on `objective` minus its minimum, where the problem has a usable dual. */
  gap?: number;
}

export interface HistoryEntry extends Measures {
  /** Steps taken so far, from 1. */
  iteration: number;
}

export interface Progress extends HistoryEntry {
  /** A copy of the iterate, made when it is read. Read it before the callback returns. */
  readonly x: Float64Array;
}

/** One value of λ that a rule looked at. */
export interface CurvePoint {
  lambda: number;
  /** What the rule judged it by. */
  score: number;
  residualNorm?: number;
  /** R(x), for the L-curve. */
  penalty?: number;
  /** For GCV. */
  degreesOfFreedom?: number;
  /** Of the score, for cross-validation. */
  standardError?: number;
}

/** Something about a result that its user should know. */
export interface Warning {
  /** It never changes, and the manual lists it. */
  code: string;
  message: string;
}

export interface Result extends Measures {
  x: Float64Array;
  status: Status;
  /** Whether the solver's documented test holds for `x`: the status is 'converged' or 'discrepancy'. */
  converged: boolean;
  iterations: number;
  /** The algorithm that ran. */
  method: string;
  /** Empty if all is well. */
  warnings: Warning[];
  /** The number of independent columns, where a factorisation found it. */
  rank?: number;
  /** The λ of ½‖Ax − b‖² + λ R(x), given or chosen. */
  lambda?: number;
  /** The constant c of the fit A x + c, if one was asked for. */
  intercept?: number;
  /** With the penalty 'joint-sparse', that constant for each right-hand side. */
  intercepts?: Float64Array;
  /** The rule that chose λ. */
  rule?: string;
  /** What that rule looked at, from the largest λ down. */
  curve?: CurvePoint[];
  history?: HistoryEntry[];
}

/** The options of every solver. */
export interface SolverOptions {
  /** Relative. Each solver documents its test and its default. */
  tolerance?: number;
  maxIterations?: number;
  /** In milliseconds, from the start of the call. */
  timeLimit?: number;
  /** Where to start. */
  x0?: NumberArray;
  /** An AbortSignal, or anything with `aborted`. It is read between steps. */
  signal?: { readonly aborted: boolean };
  /** Called after every step. */
  onIteration?: (progress: Progress) => unknown;
  /** Whether to record the measures of every step in the result. */
  history?: boolean;
}

export function isSuccess(status: Status): boolean {
  return status === 'converged' || status === 'discrepancy';
}
