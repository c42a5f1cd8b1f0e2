// What a command asks to have solved, and solving it.

import type { DenseArray } from '../io/types.js';
import type { Progress, Result } from '../iteration/result.js';
import type { DenseData, Operator } from '../operators/types.js';
import type { SolveSettings } from '../solve/options.js';
import { rounded, worded } from './messages.js';
import type { Method } from './named-methods.js';
import type { Session } from './session.js';

export interface Task {
  readonly A: Operator | DenseData;
  /** One b for each channel of a picture or column of a table. Each is solved by itself. */
  readonly data: readonly Float64Array[];
  /** The shape of one x. */
  readonly shape: readonly number[];
  /** The shape of one b, if it is a picture. */
  readonly dataShape?: readonly number[];
  /** The options that the command adds to the user's. */
  readonly defaults?: (given: SolveSettings) => SolveSettings;
  /** The array to write, from the solutions. */
  readonly output: (solutions: readonly Result[]) => DenseArray;
  /** What the report shows beside the output. */
  readonly before?: DenseArray;
}

/** The result of the whole task. With several b, x has one column for each, and `parts` has their own measures. */
export interface Overall extends Result {
  parts?: Omit<Result, 'x'>[];
}

const REDRAW_MS = 100;
const CLEAR_LINE = '\r\x1b[K';

export function columnsOf(data: Float64Array, count: number): Float64Array[] {
  if (count === 1) return [data];

  return Array.from({ length: count }, (_, j) =>
    new Float64Array(data.length / count).map((_, k) => data[k * count + j]),
  );
}

export function joinColumns(columns: readonly Float64Array[]): Float64Array {
  const count = columns.length;
  if (count === 1) return columns[0];
  return new Float64Array(count * columns[0].length).map((_, k) => columns[k % count][Math.floor(k / count)]);
}

export function hasStrength({ lambda, noise, noiseStd, relativeNoise }: SolveSettings): boolean {
  return (lambda ?? noise ?? noiseStd ?? relativeNoise) !== undefined;
}

function progressLine(session: Session, label: string): (progress: Progress) => void {
  let drawn = performance.now();
  return ({ iteration, residualNorm, gap }) => {
    if (performance.now() - drawn < REDRAW_MS) return;
    drawn = performance.now();
    const line = `${label}iteration ${iteration}  residual ${rounded(residualNorm)}${gap === undefined ? '' : `  gap ${rounded(gap)}`}`;
    session.warn(CLEAR_LINE + line.slice(0, session.columns - 1));
  };
}

export function solveTask(
  { A, data }: Task,
  solve: Method,
  options: SolveSettings,
  session: Session,
): Result[] {
  const signal = session.catchInterrupts();
  const start = performance.now();
  try {
    return data.map((b, k) => {
      const own = { ...options, signal };
      // The noise's norm and the time limit are those of the whole task.
      if (own.noise !== undefined && own.noise > 0) own.noise /= Math.sqrt(data.length);
      if (own.timeLimit !== undefined && own.timeLimit > 0)
        own.timeLimit = Math.max(0, start + own.timeLimit - performance.now()) / (data.length - k);
      if (session.isTerminal)
        own.onIteration = progressLine(session, data.length > 1 ? `${k + 1} of ${data.length}: ` : '');
      return solve(A, b, own);
    });
  } finally {
    if (session.isTerminal) session.warn(CLEAR_LINE);
  }
}

/** One solve for all b. Each result has the measures of the whole, and its own x. */
export function solveJointly(task: Task, solve: Method, options: SolveSettings, session: Session): Result[] {
  const together: Method = (A, _, own) => solve(A, task.data as never, own);
  const [whole] = solveTask({ ...task, data: task.data.slice(0, 1) }, together, options, session);
  const { cols } = task.A;
  return task.data.map((_, k) => ({ ...whole, x: whole.x.subarray(k * cols, (k + 1) * cols) }));
}

export function overall(results: readonly Result[], isJoint: boolean): Overall {
  if (results.length === 1 || isJoint) return { ...results[0], x: joinColumns(results.map(({ x }) => x)) };
  const total = (measure: (result: Result) => number): number =>
    results.reduce((sum, result) => sum + measure(result), 0);
  const { status, converged, method, rule, lambda, rank } =
    results.find((result) => !result.converged) ?? results[0];
  return {
    x: joinColumns(results.map(({ x }) => x)),
    status,
    converged,
    iterations: total(({ iterations }) => iterations),
    residualNorm: Math.sqrt(total(({ residualNorm }) => residualNorm ** 2)),
    objective: total(({ objective }) => objective),
    method,
    warnings: [
      ...new Map(results.flatMap(({ warnings }) => warnings).map((one) => [worded(one), one])).values(),
    ],
    rank: results.every((result) => result.rank === rank) ? rank : undefined,
    rule,
    lambda: results.every((result) => result.lambda === lambda) ? lambda : undefined,
    gap: results.every(({ gap }) => gap !== undefined) ? total(({ gap = 0 }) => gap) : undefined,
    parts: results.map(({ x: _, ...part }) => part),
  };
}
