// What a pipeline asks to have solved, and solving it.
import type { Progress, Result } from '../iteration/result.js';
import type { DenseData, Operator, OperatorLike } from '../operators/types.js';
import type { SolveSettings } from '../solve/options.js';
import { solveAny } from '../solve/solve.js';
import { joinColumns } from './channels.js';
import type { ImagingResult, Overall, Picture } from './types.js';

export type Method = (A: OperatorLike, b: Float64Array, options: SolveSettings) => Result;

export interface Task<Output = Picture> {
  readonly A: Operator | DenseData;
  /** One b for each channel of a picture or column of a table. Each is solved by itself. */
  readonly data: readonly Float64Array[];
  /** The shape of one x. */
  readonly shape: readonly number[];
  /** The shape of one b, if it is a picture. */
  readonly dataShape?: readonly number[];
  /** The options that the pipeline adds to the user's. */
  readonly defaults?: (given: SolveSettings) => SolveSettings;
  /** The array to write, from the solutions. */
  readonly output: (solutions: readonly Result[]) => Output;
  /** What the report shows beside the output. */
  readonly before?: Output;
}

export function hasStrength({ lambda, noise, noiseStd, relativeNoise }: SolveSettings): boolean {
  return (lambda ?? noise ?? noiseStd ?? relativeNoise) !== undefined;
}

/** The options for part k of a task that began at `start`. The noise's norm and the time limit are those of the whole. */
export function shareOf(options: SolveSettings, k: number, count: number, start: number): SolveSettings {
  const own = { ...options };
  if (own.noise !== undefined && own.noise > 0) own.noise /= Math.sqrt(count);
  if (own.timeLimit !== undefined && own.timeLimit > 0)
    own.timeLimit = Math.max(0, start + own.timeLimit - performance.now()) / (count - k);
  return own;
}

/** Solves for each b in turn. `watch` gives the `onIteration` of each. */
export function solveEach(
  { A, data }: Pick<Task, 'A' | 'data'>,
  solve: Method,
  options: SolveSettings,
  watch?: (index: number) => (progress: Progress) => void,
): Result[] {
  const start = performance.now();
  return data.map((b, k) =>
    solve(A, b, { ...shareOf(options, k, data.length, start), ...(watch && { onIteration: watch(k) }) }),
  );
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
      ...new Map(results.flatMap(({ warnings }) => warnings).map((one) => [one.message, one])).values(),
    ],
    rank: results.every((result) => result.rank === rank) ? rank : undefined,
    rule,
    lambda: results.every((result) => result.lambda === lambda) ? lambda : undefined,
    gap: results.every(({ gap }) => gap !== undefined) ? total(({ gap = 0 }) => gap) : undefined,
    parts: results.map(({ x: _, ...part }) => part),
  };
}

/** Runs a task for a user of the library. */
export function runTask(task: Task, given: SolveSettings): ImagingResult {
  const results = solveEach(task, solveAny, { ...task.defaults?.(given), ...given });
  return { ...overall(results, false), image: task.output(results) };
}
