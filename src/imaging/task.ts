// What a pipeline asks to have solved, and solving it.

import type { Progress, Result, Warning } from '../iteration/result.js';
import type { DenseData, Operator, OperatorLike } from '../operators/types.js';
import { checkFunction, checkOptions } from '../runtime/checks.js';
import type { SolveSettings } from '../solve/options.js';
import { solveAny } from '../solve/solve.js';
import { joinColumns, type Signal } from './channels.js';
import type { Tiled } from './tiled-run.js';
import type { ImagingResult, Overall, Picture, Settings } from './types.js';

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
  /** The last word on the options for one b. */
  readonly advise?: (options: SolveSettings, index: number) => Advice;
}

export interface Advice {
  readonly options: SolveSettings;
  /** What the result is to say of the choice of λ. */
  readonly said?: Pick<Result, 'rule' | 'curve'>;
  readonly warnings?: readonly Warning[];
}

/** A pipeline on one picture. Some options it solves for itself, in tiles; the others make it a task for `solve`. */
export interface Pipeline {
  readonly signal: Signal;
  own(given: Settings): ((options: Settings) => Tiled) | undefined;
  task(): Task;
}

export function hasStrength({ lambda, noise, noiseStd, relativeNoise }: Settings): boolean {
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
  { A, data, advise }: Pick<Task, 'A' | 'data' | 'advise'>,
  solve: Method,
  options: SolveSettings,
  watch?: (index: number) => (progress: Progress) => void,
): Result[] {
  const start = performance.now();
  return data.map((b, k) => {
    const own = { ...shareOf(options, k, data.length, start), ...(watch && { onIteration: watch(k) }) };
    if (!advise) return solve(A, b, own);
    const { options: advised, said, warnings = [] } = advise(own, k);
    const result = solve(A, b, advised);
    return { ...result, ...said, warnings: [...warnings, ...result.warnings] };
  });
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

/** Without alpha, x and the image share their data. */
export function resultOf(
  { array, raster: { stride, channels } }: Signal,
  { data, summary }: Tiled,
): ImagingResult {
  const x = stride === channels ? data : data.filter((_, k) => k % stride < channels);
  return { x, ...summary, image: { ...array, data } };
}

export function checkSettings<T extends object>(options: T, name: string): T {
  return checkOptions(options, name, Object.keys(options ?? {}));
}

export function runPipeline(pipeline: Pipeline, settings: Settings): ImagingResult {
  const { onProgress, ...given } = settings;
  if (onProgress !== undefined) checkFunction(onProgress, 'onProgress');
  const own = pipeline.own(given);
  if (own) return resultOf(pipeline.signal, own(settings));
  onProgress?.(0);
  const result = runTask(pipeline.task(), given as SolveSettings);
  onProgress?.(1);
  return result;
}
