// From a user's options to the parts of an iteration that takes some equations at a time.
import { Matrix } from '../../linalg/matrix.js';
import { checkNoNegatives, readVector, Vector } from '../../linalg/vector.js';
import {
  checkInteger,
  checkNonnegative,
  given,
  type NumberArray,
  refuseOptions,
} from '../../runtime/checks.js';
import { unsupported } from '../../runtime/errors.js';
import * as kernels from '../../runtime/kernels.js';
import type { Beginning } from './begin.js';
import { readDraws } from './draws.js';
import type { Parts, Sampler } from './loop.js';
import type { InverseProblem } from './problem.js';
import { batchSampler, blockFits, blockSampler } from './samplers.js';
import { type StepChoice, smoothnessOf, stepRule } from './steps.js';
import { StoredRows } from './stored-rows.js';
import { type RowSteps, rowSweep } from './sweep.js';
import { SystemMap } from './system.js';
import type { SamplingOptions } from './types.js';

export const SAMPLING_OPTIONS: readonly string[] = ['sampler', 'batchSize', 'blocks', 'seed'];

export interface GateOptions {
  /** A bound on the noise of each equation, or one for all. A step is skipped if its equations fit within `tau` times theirs. */
  noiseBounds?: number | NumberArray;
}

export interface Sampling {
  readonly sampler: Sampler;
  /** Present if every step takes one stored row. */
  readonly single?: Omit<RowSteps, 'choice'>;
  /** Whether single rows are drawn by their squared norms. */
  readonly isByNorm?: boolean;
}

export function asksForSampling(options: SamplingOptions & GateOptions): boolean {
  return given(options, [...SAMPLING_OPTIONS, 'noiseBounds']).length > 0;
}

function readBounds({ state, stopping }: Beginning, { noiseBounds }: GateOptions): Vector | undefined {
  if (noiseBounds === undefined) return undefined;
  const { F } = state.problem;
  if (F.complexOutput) throw unsupported('noiseBounds does not apply to complex data');
  const bounds =
    typeof noiseBounds === 'number'
      ? Vector.empty(F.rows).fill(checkNonnegative(noiseBounds, 'noiseBounds'))
      : checkNoNegatives(readVector(noiseBounds, 'noiseBounds', F.rows, 'the rows of A'), 'noiseBounds');
  const [upper, lower] = [stopping.tau, -stopping.tau].map((factor) => bounds.clone().scale(factor));
  stopping.isWithinBounds = () => kernels.boxViolation(F.rows, state.whole.residual, lower, upper, 0, 0) <= 0;
  return bounds;
}

/** Where the blocks begin, unless each would be a single equation. */
function readStarts({ F }: InverseProblem, options: SamplingOptions): number[] | undefined {
  if (F instanceof SystemMap) {
    refuseOptions(options, ['batchSize', 'blocks'], 'to a list of operators, each of which is a block');
    return F.starts;
  }
  if (options.blocks === undefined) return undefined;
  refuseOptions(options, ['batchSize'], 'to a call with blocks');
  const width = F.complexOutput ? 2 : 1;
  const total = F.rows / width;
  const count = checkInteger(options.blocks, 'blocks', 1, total);
  return count === total
    ? undefined
    : Array.from({ length: count + 1 }, (_, k) => width * Math.floor((k * total) / count));
}

/** The sampler, in the current scope. */
export function readSampling(beginning: Beginning, options: SamplingOptions & GateOptions): Sampling {
  const { state, stopping } = beginning;
  const { F, X, Y, linear, term } = state.problem;
  if (term.name === 'custom')
    throw unsupported('your own loss sees all the equations, so it does not go with a sampler');
  const starts = readStarts(state.problem, options);
  const bounds = readBounds(beginning, options);
  const rows = linear && StoredRows.of(linear, X);
  const rowSquares = (): Vector => {
    if (!linear) throw unsupported("the sampler 'row-norms' needs one linear operator");
    return Y.weigh(rows?.squares ?? linear.rowSquares(), Vector.empty(Y.size));
  };
  const sumsOver = (firsts: readonly number[]): Vector => {
    const squares = rowSquares();
    return Vector.of(firsts.slice(1).map((end, k) => squares.part(firsts[k], end - firsts[k]).sum()));
  };
  if (starts) {
    const draws = readDraws(options, starts.length - 1, 1, () => sumsOver(starts));
    return { sampler: blockSampler(blockFits(state, rows, starts, bounds), starts, draws) };
  }
  const total = F.complexOutput ? F.rows / 2 : F.rows;
  const size = checkInteger(options.batchSize ?? 1, 'batchSize', 1, total);
  const pairSquares = (): Vector => new Matrix(rowSquares().sqrt(), total, 2).rowSquares(Vector.empty(total));
  const draws = readDraws(options, total, size, F.complexOutput ? pairSquares : rowSquares);
  const sampler = batchSampler(state, rows, size, draws, bounds);
  if (!rows || size > 1 || F.complexOutput) return { sampler };
  const gates = bounds?.clone().scale(stopping.tau);
  return { sampler, single: { rows, draws, gates }, isByNorm: options.sampler === 'row-norms' };
}

/**
 * Fitting a short row exactly would magnify its noise, and uniform draws take such rows as often as any. So the
 * noise-aware rule gives no row a longer step than one of average length. Draws by norm already make short rows rare,
 * and shorter steps on top of that would head for a weighted fit that may miss the noise level.
 */
function guardShortRows(
  { state }: Beginning,
  { single, isByNorm }: Sampling,
  choice: StepChoice,
): StepChoice {
  const { Y, noise } = state.problem;
  if (!single || isByNorm || choice.step !== 'noise-aware' || noise === 0) return choice;
  const average =
    (choice.relaxation * Y.size) / (smoothnessOf(state, choice) * Y.integral(single.rows.squares));
  return { ...choice, maxStepSize: Math.min(choice.maxStepSize, average) };
}

/** The sampler with its step rule, and the kernel that stands in for both where there is one. */
export function sampledParts(
  beginning: Beginning,
  sampling: Sampling,
  asked: StepChoice,
  mayFuse = true,
): Parts {
  if (asked.step === 'exact' || asked.step === 'backtracking')
    throw unsupported(
      `the stepRule '${asked.step}' needs all the equations, so it does not go with a sampler`,
    );
  const { sampler, single } = sampling;
  const choice = guardShortRows(beginning, sampling, asked);
  const step = stepRule(beginning, choice);
  const sweep = single && mayFuse ? rowSweep(beginning, { ...single, choice }) : undefined;
  return { stopping: beginning.stopping, sampler, step, sweep, sparesNoise: choice.step === 'noise-aware' };
}
