import { readVector, type Vector } from '../linalg/vector.js';
import { checkFlag, checkFunction, checkInteger, checkNonnegative, checkOptions } from '../runtime/checks.js';
import { invalid } from '../runtime/errors.js';
import type { HistoryEntry, Measures, SolverOptions, Status } from './result.js';

export const SOLVER_OPTIONS: readonly string[] = [
  'tolerance',
  'maxIterations',
  'timeLimit',
  'x0',
  'signal',
  'onIteration',
  'history',
];

/** The checked options of one call. Every solve inside that call shares its deadline, its count and its history. */
export class Control {
  /** Undefined where the user left the choice to the method. */
  readonly tolerance: number | undefined;
  /** For all solves of the call together. */
  readonly maxIterations: number | undefined;
  readonly history: HistoryEntry[] | undefined;
  /** Steps taken in all. */
  iterations = 0;
  /** If set, a run ends as 'discrepancy' at its first iterate with no larger a residual norm. */
  residualTarget: number | undefined;
  /** No single run takes more steps than this. */
  runLimit: number = Infinity;
  private deadline = Infinity;
  private shown: ((iterate: Vector) => Vector) | undefined;

  /** `name` is the function that was called, and `ownOptions` lists what it takes beside the common options. */
  constructor(
    private readonly options: SolverOptions,
    name: string,
    ownOptions: readonly string[] = [],
  ) {
    checkOptions(options, name, [...ownOptions, ...SOLVER_OPTIONS]);
    const { tolerance, maxIterations, timeLimit = Infinity, signal, onIteration } = options;
    if (tolerance !== undefined) this.tolerance = checkNonnegative(tolerance, 'tolerance');
    if (maxIterations !== undefined) this.maxIterations = checkInteger(maxIterations, 'maxIterations', 0);
    if (timeLimit !== Infinity) this.deadline = performance.now() + checkNonnegative(timeLimit, 'timeLimit');
    if (signal !== undefined && typeof signal?.aborted !== 'boolean')
      throw invalid('signal', 'an AbortSignal', signal);
    if (onIteration !== undefined) checkFunction(onIteration, 'onIteration');
    if (checkFlag(options.history, 'history')) this.history = [];
  }

  /** Whether anybody looks at single steps. */
  get isObserved(): boolean {
    return this.history !== undefined || this.options.onIteration !== undefined;
  }

  /** The user's starting point, in the current scope. */
  start(length: number): Vector | undefined {
    const { x0 } = this.options;
    return x0 === undefined ? undefined : readVector(x0, 'x0', length, 'the number of unknowns');
  }

  /** Milliseconds until the deadline. */
  get timeLeft(): number {
    return Math.max(0, this.deadline - performance.now());
  }

  /** Why the call must end now, if it must. */
  interruption(): Status | undefined {
    if (this.options.signal?.aborted) return 'aborted';
    return this.deadline !== Infinity && performance.now() >= this.deadline ? 'time-limit' : undefined;
  }

  /** Whether the call can take no further step. */
  get isSpent(): boolean {
    return this.iterations >= (this.maxIterations ?? Infinity) || this.interruption() !== undefined;
  }

  report(x: Vector, measures: Measures): void {
    const entry = { iteration: this.iterations, ...measures };
    const { shown } = this;
    this.history?.push(entry);
    this.options.onIteration?.({
      ...entry,
      get x(): Float64Array {
        return (shown?.(x) ?? x).toArray();
      },
    });
  }

  /** Runs a solver that works on other unknowns. `shown` turns its iterates into the user's. */
  showing<T>(shown: (iterate: Vector) => Vector, run: () => T): T {
    const outer = this.shown;
    this.shown = outer ? (iterate) => outer(shown(iterate)) : shown;
    try {
      return run();
    } finally {
      this.shown = outer;
    }
  }

  /** Ends every run inside `body` after this many steps at most. */
  briefly<T>(steps: number, body: () => T): T {
    const { runLimit } = this;
    this.runLimit = Math.min(steps, runLimit);
    try {
      return body();
    } finally {
      this.runLimit = runLimit;
    }
  }

  /** A control for inner solves: it keeps this one's deadline and signal, and reports and counts nothing here. */
  inner(options: SolverOptions = {}): Control {
    const control = new Control({ ...options, signal: this.options.signal }, 'an inner solve');
    control.deadline = this.deadline;
    return control;
  }

  /** A control for one of several problems in a call: the same options and deadline, with its own count and history. */
  sibling(): Control {
    const { tolerance, maxIterations, x0, onIteration, history } = this.options;
    return this.inner({ tolerance, maxIterations, x0, onIteration, history });
  }
}
