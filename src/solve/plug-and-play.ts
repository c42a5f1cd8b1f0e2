// `solve` with a denoiser for a penalty.
import { Control } from '../iteration/control.js';
import { iterate, toResult } from '../iteration/driver.js';
import { NOISE_OPTIONS, type NoiseOptions, noiseNorm } from '../iteration/noise.js';
import type { Result, SolverOptions } from '../iteration/result.js';
import { readInto, Vector } from '../linalg/vector.js';
import { readData, readOperator } from '../operators/convert.js';
import type { LinearMap } from '../operators/linear-map.js';
import type { OperatorLike } from '../operators/types.js';
import { noiseByDifferences } from '../parameter/noise-estimate.js';
import {
  checkFlag,
  checkFunction,
  checkPositive,
  type NumberArray,
  refuseOptions,
} from '../runtime/checks.js';
import { refusal } from '../runtime/errors.js';
import { scope } from '../runtime/heap.js';
import { indicesOf } from '../runtime/span.js';
import { AnchoredFit } from '../solvers/plug-and-play/anchored-fit.js';
import {
  NO_OBJECTIVE,
  PlugAndPlay,
  type PlugAndPlayParts,
  scheduleFrom,
} from '../solvers/plug-and-play/iteration.js';
import { checkPatchShape, PatchDenoiser, whitePatchNoise } from '../solvers/plug-and-play/patches.js';
import { readShape } from './state.js';

/** A user's denoiser. It writes into `out` what x would be without white noise of this standard deviation. */
export interface Denoiser {
  denoise(x: Float64Array, noiseStd: number, out: Float64Array): unknown;
}

/** A denoiser in place of a penalty. Such a run has no objective to certify. */
export interface PlugAndPlayOptions extends NoiseOptions, Omit<SolverOptions, 'tolerance'> {
  /** 'patches' is the library's denoiser, for pictures and volumes. */
  penalty: 'patches' | Denoiser;
  /** Acts as the variance of the noise. By default it is that: given, or estimated from b along its axes. */
  lambda?: number;
  /** Of x. By default the operator's. */
  shape?: number | readonly number[];
  nonnegative?: boolean;
}

export function isPlugAndPlay(options: object): options is PlugAndPlayOptions {
  const penalty = (options as { penalty?: unknown } | null)?.penalty;
  return penalty === 'patches' || (typeof penalty === 'object' && penalty !== null && 'denoise' in penalty);
}

function denoiserOf({ penalty, shape }: PlugAndPlayOptions, A: LinearMap): PlugAndPlayParts['denoise'] {
  if (penalty !== 'patches') {
    checkFunction(penalty.denoise, 'penalty.denoise');
    const [given, taken] = [new Float64Array(A.cols), new Float64Array(A.cols)];
    return (x, deviation, out) => {
      given.set(x.view());
      penalty.denoise(given, deviation, taken.fill(Number.NaN));
      readInto(out, taken, "the denoiser's out", 'the cols of A');
    };
  }
  const whole = readShape(A, shape);
  const parts = A.complexInput ? 2 : 1;
  const axes = parts === 2 && whole.at(-1) === 2 ? whole.slice(0, -1) : whole;
  checkPatchShape(axes);
  const denoiser = new PatchDenoiser(axes, parts, 'quick');
  if (parts === 1) return (x, deviation, out) => denoiser.apply(x, whitePatchNoise(deviation, 1), out);
  const size = A.cols / 2;
  const order = indicesOf(new Int32Array(A.cols).map((_, k) => 2 * (k % size) + Math.floor(k / size)));
  const planes = Vector.empty(A.cols);
  return (x, deviation, out) =>
    out
      .fill(0)
      .scatterAdd(denoiser.apply(planes.gather(x, order), whitePatchNoise(deviation, 2), planes), order);
}

function varianceOf(options: PlugAndPlayOptions, A: LinearMap, b: Vector): number {
  const noise = noiseNorm(options, b);
  if (options.lambda !== undefined) {
    if (noise !== undefined) throw refusal('give either a number for lambda or a noise level; found both');
    return checkPositive(options.lambda, 'lambda, with a denoiser,');
  }
  if (noise !== undefined) return noise ** 2 / b.length;
  if (!A.outputShape || A.complexOutput)
    throw refusal(
      'a denoiser needs lambda or a noise level, since b has no axes along which to measure its noise',
    );
  return noiseByDifferences(b, A.outputShape) ** 2;
}

export function solvePlugAndPlay(
  operator: OperatorLike,
  data: NumberArray,
  options: PlugAndPlayOptions,
): Result {
  const control = new Control(options, 'solve with a denoiser', [
    'penalty',
    'lambda',
    'shape',
    'nonnegative',
    ...NOISE_OPTIONS,
  ]);
  refuseOptions(options, ['tolerance'], 'with a denoiser, whose run ends with its schedule');
  const nonnegative = checkFlag(options.nonnegative, 'nonnegative');
  return scope(() => {
    const A = readOperator(operator);
    const b = readData(data, A);
    const denoise = denoiserOf(options, A);
    const fit = new AnchoredFit(A, b);
    const x = control.start(A.cols) ?? fit.rough();
    const variance = varianceOf(options, A, b);
    const parts: PlugAndPlayParts = {
      fit: (anchor, weight, out) => fit.solve(anchor, weight, out),
      denoise(noisy, deviation, out): void {
        denoise(noisy, deviation, out);
        if (nonnegative) out.clamp(0, Infinity);
      },
      measure: (at) => fit.measure(at),
    };
    const schedule = scheduleFrom(variance, fit.curvature, x.max() - x.min() || x.maxAbs() || 1);
    const outcome = iterate(new PlugAndPlay(x, parts, schedule), control);
    return toResult({ ...outcome, warnings: [NO_OBJECTIVE] }, control, { lambda: variance });
  });
}
