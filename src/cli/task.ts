// Solving what a command asks, with progress on the terminal.

import { type Task as ArrayTask, type Method, shareOf, solveEach } from '../imaging/task.js';
import type { Tiled } from '../imaging/tiled-run.js';
import type { Settings } from '../imaging/types.js';
import type { DenseArray } from '../io/types.js';
import type { Progress, Result } from '../iteration/result.js';
import type { SolveSettings } from '../solve/options.js';
import { rounded } from './messages.js';
import type { Session } from './session.js';

export interface Task extends ArrayTask<DenseArray> {
  /** A task of its own for each b, where they share neither an operator nor a scale. */
  readonly parts?: readonly Task[];
  /** In place of `solve`. */
  readonly method?: Method;
  /** A pipeline's own run in place of `solve`, for the options that it has. */
  readonly ownMethod?: (given: Settings) => Method | undefined;
  /** What is written and printed, if that is more than the `output`. */
  readonly table?: (results: readonly Result[]) => DenseArray;
  /** Whether the rows of b are observations in no order, rather than a signal. */
  readonly isRegression?: boolean;
  /** Once it is solved: does what is left, and gives measures to add to the result. */
  readonly review?: (result: Result, options: SolveSettings) => Promise<object>;
}

const REDRAW_MS = 100;
export const CLEAR_LINE = '\r\x1b[K';

export function progressLine(session: Session, label: string): (progress: Progress) => void {
  let drawn = performance.now();
  return ({ iteration, residualNorm, gap }) => {
    if (performance.now() - drawn < REDRAW_MS) return;
    drawn = performance.now();
    const line = `${label}iteration ${iteration}  residual ${rounded(residualNorm)}${gap === undefined ? '' : `  gap ${rounded(gap)}`}`;
    session.warn(CLEAR_LINE + line.slice(0, session.columns - 1));
  };
}

function solveTask(task: Task, solve: Method, options: SolveSettings, session: Session): Result[] {
  const signal = session.catchInterrupts();
  if (!session.isTerminal) return solveEach(task, solve, { ...options, signal });
  const count = task.data.length;
  try {
    return solveEach(task, solve, { ...options, signal }, (k) =>
      progressLine(session, count > 1 ? `${k + 1} of ${count}: ` : ''),
    );
  } finally {
    session.warn(CLEAR_LINE);
  }
}

export function solveParts(
  task: Task,
  solve: Method,
  optionsOf: (part: Task) => SolveSettings,
  session: Session,
): Result[] {
  const { parts = [task] } = task;
  const start = performance.now();
  return parts.flatMap((part, k) =>
    solveTask(part, part.method ?? solve, shareOf(optionsOf(part), k, parts.length, start), session),
  );
}

/** One solve for all b. Each result has the measures of the whole, and its own x. */
export function solveJointly(task: Task, solve: Method, options: SolveSettings, session: Session): Result[] {
  const together: Method = (A, _, own) => solve(A, task.data as never, own);
  const [whole] = solveTask({ ...task, data: task.data.slice(0, 1) }, together, options, session);
  const { cols } = task.A;
  return task.data.map((_, k) => ({ ...whole, x: whole.x.subarray(k * cols, (k + 1) * cols) }));
}

/** A pipeline's own run. Watching the steps of a large one would slow it, so its line is redrawn when it looks at the signal. */
export function restoreShowing(
  run: (options: Settings) => Tiled,
  options: Settings,
  { label, isLarge }: { label: string; isLarge: boolean },
  session: Session,
): Tiled {
  const interrupts = session.catchInterrupts();
  if (!session.isTerminal) return run({ ...options, signal: interrupts });
  const start = performance.now();
  let [drawn, stage] = [start, 'measuring'];
  const signal = {
    get aborted(): boolean {
      if (performance.now() - drawn >= REDRAW_MS) {
        drawn = performance.now();
        session.warn(
          CLEAR_LINE +
            `${label}${stage}  ${Math.floor((drawn - start) / 1000)} s`.slice(0, session.columns - 1),
        );
      }
      return interrupts.aborted;
    },
  };
  try {
    if (!isLarge) return run({ ...options, signal: interrupts, onIteration: progressLine(session, label) });
    return run({
      ...options,
      signal,
      onProgress(share): void {
        stage = `restoring  ${Math.floor(100 * share)}%`;
      },
    });
  } finally {
    session.warn(CLEAR_LINE);
  }
}
