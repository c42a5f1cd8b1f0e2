// The one loop. A method supplies a step and a test; limits, callbacks and the best iterate are handled here.
import type { Vector } from '../linalg/vector.js';
import type { Control } from './control.js';
import { isSuccess, type Measures, type Result, type Status, type Warning } from './result.js';

/** A method in progress. It allocates when it is made, and not when it steps. */
export interface Iteration {
  readonly method: string;
  /** The limit when the user sets none. */
  readonly maxIterations: number;
  /** The current iterate. */
  readonly x: Vector;
  /** Why the method ends at the current iterate, if it does. Asked once before every step, the first included. */
  stop(): Status | undefined;
  /** Returns how many steps it took if that can be more than one; never more than `budget`. */
  // biome-ignore lint/suspicious/noConfusingVoidType: most steps return nothing
  step(budget: number): number | void;
  /** The measures of what `x` holds now, also after the best iterate was put back. It must not disturb the run. */
  measure(): Measures;
  /**
   * For a method whose iterates can get worse: a cheap figure for the current one, lower being better, or undefined
   * if there is none at this step (never at the last). Asked after `stop`. NaN or infinity ends the run as 'diverged'.
   */
  merit?(isLast: boolean): number | undefined;
  /** What to try if the method stalls, diverges or uses up its own limit. It becomes a warning. */
  readonly remedy?: string;
  /** What else its user should know of the iterate that it ended on. */
  warning?(status: Status): Warning | undefined;
}

/** A method's dual variables, from which a duality gap can be built. They last until its next step. */
export interface Duals {
  /** Near a subgradient of the data term at A x − b. */
  data?: Vector;
  /** Near a subgradient of λ times the penalty's outer part at K x. */
  penalty?: Vector;
  /** The multipliers of linear constraints. */
  linear?: Vector;
}

/** A result whose solution is still in the heap. */
export interface Outcome extends Measures {
  x: Vector;
  status: Status;
  iterations: number;
  method: string;
  intercept?: number;
  duals?: Duals;
  rank?: number;
  warnings?: readonly Warning[];
}

/** An iteration under the limits of a call, one step at a time. */
export class Run {
  status: Status | undefined;
  iterations = 0;
  private readonly limit: number;
  private readonly best: Vector | undefined;
  private bestMerit = Infinity;
  private isAtBest = true;

  constructor(
    readonly iteration: Iteration,
    private readonly control: Control,
  ) {
    const allowed =
      control.maxIterations === undefined
        ? iteration.maxIterations
        : control.maxIterations - control.iterations;
    this.limit = Math.min(allowed, control.runLimit);
    this.best = iteration.merit && iteration.x.clone();
    this.status = this.assess();
  }

  /** Takes one step, or several that the method runs together unless `singly` is set. */
  advance(singly: boolean = this.control.isObserved || this.control.residualTarget !== undefined): void {
    const { iteration, control } = this;
    const steps = iteration.step(singly ? 1 : this.limit - this.iterations) ?? 1;
    this.iterations += steps;
    control.iterations += steps;
    this.status = this.assess();
    if (control.isObserved && steps > 0 && this.status !== 'diverged') {
      control.report(iteration.x, iteration.measure());
      this.status ??= control.interruption();
    }
  }

  /** Ends the run. Short of success, the iterate is the best one seen. */
  outcome(): Outcome {
    const { iteration, best, iterations } = this;
    const status = this.status ?? 'aborted';
    if (best && !this.isAtBest && !isSuccess(status)) iteration.x.copy(best);
    const outcome = { ...iteration.measure(), x: iteration.x, status, iterations, method: iteration.method };
    const warning = iteration.warning?.(status) ?? this.shortfall(status);
    return warning ? { ...outcome, warnings: [warning] } : outcome;
  }

  private shortfall(status: Status): Warning | undefined {
    const { remedy, method, maxIterations } = this.iteration;
    const isAtOwnLimit = status === 'max-iterations' && this.iterations >= maxIterations;
    if (!remedy || !(isAtOwnLimit || status === 'stalled' || status === 'diverged')) return undefined;
    return { code: 'unfinished', message: `${method} ended as '${status}', short of its goal; ${remedy}` };
  }

  private assess(): Status | undefined {
    const { iteration } = this;
    const { residualTarget } = this.control;
    const fitsNoise = residualTarget !== undefined && iteration.measure().residualNorm <= residualTarget;
    const own = fitsNoise ? 'discrepancy' : iteration.stop();
    const status =
      own ?? this.control.interruption() ?? (this.iterations >= this.limit ? 'max-iterations' : undefined);
    const merit = iteration.merit?.(status !== undefined);
    if (merit !== undefined) {
      this.isAtBest = merit <= this.bestMerit && Number.isFinite(merit);
      if (!Number.isFinite(merit)) return 'diverged';
      if (this.isAtBest && own === undefined) {
        this.bestMerit = merit;
        this.best?.copy(iteration.x);
      }
    }
    return status;
  }
}

export function iterate(iteration: Iteration, control: Control): Outcome {
  const run = new Run(iteration, control);
  while (run.status === undefined) run.advance();
  return run.outcome();
}

export type Summary = Omit<Result, 'x'>;

/** What a result says beside its solution. */
export function summarise(outcome: Omit<Outcome, 'x'>, extra?: object): Summary {
  const { status, iterations, residualNorm, objective, method, gap, rank, warnings = [] } = outcome;
  const summary: Summary = {
    status,
    converged: isSuccess(status),
    iterations,
    residualNorm,
    objective,
    method,
    warnings: [...warnings],
  };
  if (rank !== undefined) summary.rank = rank;
  if (gap !== undefined) summary.gap = gap;
  return Object.assign(summary, extra);
}

/** Copies the solution out of the heap. `extra` holds what else the result should have, such as `lambda`. */
export function toResult<Extra extends object>(
  outcome: Outcome,
  control: Control,
  extra?: Extra,
): Result & Extra {
  const result: Result = { x: outcome.x.toArray(), ...summarise(outcome) };
  if (control.history) result.history = control.history;
  return Object.assign(result, extra);
}
