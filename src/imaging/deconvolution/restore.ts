// Deconvolution of a whole picture: one noise model and one λ, and then tile after tile.

import { Control } from '../../iteration/control.js';
import { iterate, type Outcome } from '../../iteration/driver.js';
import type { Warning } from '../../iteration/result.js';
import { deviationOf, gainAt, isWhite, mean, type NoiseModel } from '../../parameter/noise-model.js';
import type { BlurKernel } from '../../problems/blur-kernels.js';
import { checkFlag, checkNonnegative, checkPositive, sizeOf } from '../../runtime/checks.js';
import { invalid, refusal } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import { NO_OBJECTIVE, scheduleFor } from '../../solvers/plug-and-play/iteration.js';
import { checkPatchShape } from '../../solvers/plug-and-play/patches.js';
import { reachOf } from '../blur.js';
import { mixingOf } from '../colour.js';
import { structureIn } from '../diagnosis.js';
import { LinearModel } from '../linear-model.js';
import { hasNoiseLevel, measureNoise, noiseOf } from '../noise.js';
import type { Raster } from '../raster.js';
import { chooseStrength, RULE, type Strength } from '../strength.js';
import { runTiles, type Tiled } from '../tiled-run.js';
import { tilesOf } from '../tiling.js';
import type { Settings } from '../types.js';
import { DeconvolutionAdmm } from './admm.js';
import { Deconvolution, type Model } from './problem.js';
import { withPatches } from './with-patches.js';

const TOLERANCE = 1e-3;
/** For more points than these, unless they are counts. It halves the time, and costs at most a tenth of a decibel. */
const LARGE_TOLERANCE = 1e-2;
const MANY_POINTS = 2 ** 17;
/** For the total variation that plug-and-play starts from. */
const START_TOLERANCE = 3e-2;
const START_STEPS = 30;
/** In photographs, colour varies about this much less than brightness. */
const CHROMA_SCALE = 2;
const CHROMA_STIFFNESS = 1;
/** A channel's noise counts as one to this many times the first's variance. Less is mostly smoothing by the camera. */
const NOISE_RATIO = 9;
/** Tiles overlap by twice the reach of the blur, and by this much for that of the penalty. By the number of axes. */
const GUARDS = [256, 12, 4];

/** The options that this way of solving takes. Others go to `solve`. */
const OPTIONS = [
  'penalty',
  'lambda',
  'noise',
  'noiseStd',
  'relativeNoise',
  'nonnegative',
  'loss',
  'background',
  'seed',
  'onProgress',
];
const LIMITS = ['tolerance', 'maxIterations', 'timeLimit', 'signal', 'onIteration', 'history'];

export interface Degradation {
  readonly blur: BlurKernel;
  readonly periodic?: boolean;
  /** Whether only the holes are to change. */
  readonly keepsKnown?: boolean;
}

export function noBlur(axes: number): BlurKernel {
  return { kernel: Float64Array.of(1), kernelShape: new Array<number>(axes).fill(1) };
}

export function canDeconvolve(options: Settings): boolean {
  const { penalty = 'tv', lambda, loss = 'squares', background = 0 } = options;
  return (
    Object.entries(options).every(
      ([name, value]) => value === undefined || OPTIONS.includes(name) || LIMITS.includes(name),
    ) &&
    (penalty === 'tv' || penalty === 'patches') &&
    (lambda === undefined || (typeof lambda === 'number' && lambda > 0)) &&
    (loss === 'poisson'
      ? typeof background === 'number'
      : loss === 'squares' && options.background === undefined)
  );
}

/** Colour is weighed by its noise, except where each stored channel has a law or a bound of its own. */
function modelOf(
  raster: Raster,
  { blur, periodic = false }: Degradation,
  options: Settings,
  linear?: LinearModel,
): Model {
  const counts = options.loss === 'poisson';
  const nonnegative = checkFlag(options.nonnegative, 'nonnegative') || counts;
  const { channels } = raster;
  const opponent = channels === 3 && !nonnegative;
  const scale = opponent && options.penalty !== 'patches' ? CHROMA_SCALE : 1;
  // Colour is smoothed more than brightness, so its noise matters at lower frequencies.
  const ratio = (c: number): number =>
    linear && !counts
      ? Math.min(
          1,
          Math.max(
            1 / NOISE_RATIO,
            linear.variance(0) / linear.variance(c, CHROMA_STIFFNESS * linear.passed),
          ),
        )
      : 1;
  return {
    blur,
    periodic,
    counts,
    nonnegative,
    background: checkNonnegative(options.background ?? 0, 'background'),
    white: raster.step > 0 && blur.kernel.length > 1 ? 1 : Infinity,
    mixing: mixingOf(channels, opponent, [1, scale, scale]),
    weights: Array.from({ length: channels }, (_, c) => (c === 0 ? 1 : ratio(c) / scale ** 2)),
  };
}

/** The curvature of Poisson's loss where the noise has the model's variance, in whatever units the counts are. */
function curvatureOf(noise: NoiseModel, raster: Raster): number {
  const bright = noise.levels.filter((level) => level > 0);
  const variance = deviationOf(noise) ** 2;
  const units = bright.map((level) => (variance * gainAt(noise, level)) / level).sort((a, b) => a - b);
  const isWhole = raster.step === 0 && raster.data.every(Number.isInteger);
  return Math.max(units[units.length >> 1] ?? variance, isWhole ? 1 : 0) / variance;
}

interface Plan {
  readonly model: Model;
  readonly noise?: NoiseModel;
  readonly strength?: Strength;
  readonly curvature: number;
  readonly warnings: Warning[];
}

/** Without `strength` if λ is given for total variation, or if the picture is too small to show its noise. */
export function planFor(raster: Raster, degradation: Degradation, options: Settings, control: Control): Plan {
  const plain = modelOf(raster, degradation, options);
  const isSettled = options.lambda !== undefined && options.penalty !== 'patches';
  if (isSettled && (raster.channels === 1 || degradation.keepsKnown))
    return { model: plain, curvature: 1, warnings: [] };
  const { noise, warnings } = noiseOf(
    raster,
    mixingOf(raster.channels, raster.channels === 3 && !plain.nonnegative),
    // With patches, λ stands for the variance of the noise.
    typeof options.lambda === 'number' && !isSettled && !plain.counts
      ? { noiseStd: Math.sqrt(options.lambda) }
      : options,
  );
  if (!noise) return { model: plain, curvature: 1, warnings };
  const linear = new LinearModel(degradation.blur, noise, raster.shape);
  const model = modelOf(raster, degradation, options, linear);
  const curvature = model.counts ? curvatureOf(noise, raster) : 1;
  const strength = isSettled ? undefined : chooseStrength(raster, model, linear, curvature, control);
  return { model, noise, strength, curvature, warnings };
}

/** Without a blur, `solve` is faster and more exact, but takes one whole channel at a time. */
export function isBeyondSolve({ channels, shape }: Raster): boolean {
  return (
    channels > 1 ||
    (shape.length > 1 &&
      tilesOf(
        shape,
        shape.map(() => 0),
      ).length > 4)
  );
}

/** Patches cannot tell broad noise from shading. Total variation can, where there is no shading. */
export function isFlatUnderBroadNoise(raster: Raster, { signal, timeLimit }: Settings): boolean {
  const first = { ...raster, channels: 1 };
  const noise = measureNoise(first, mixingOf(1, false));
  if (!noise || isWhite(noise.spectra[0])) return false;
  const blur = noBlur(raster.shape.length);
  const control = new Control({ signal, timeLimit }, 'denoise');
  return chooseStrength(
    first,
    modelOf(first, { blur }, {}),
    new LinearModel(blur, noise, raster.shape),
    1,
    control,
  ).isFlat;
}

export function deconvolve(raster: Raster, degradation: Degradation, options: Settings): Tiled {
  const whole = new Control(options, 'the restoration', OPTIONS);
  const isPatches = options.penalty === 'patches';
  if (isPatches) checkPatchShape(raster.shape);
  const given = options.lambda === undefined ? undefined : checkPositive(options.lambda, 'lambda');
  if (given !== undefined && hasNoiseLevel(options))
    throw refusal('give either a number for lambda or a noise level from which to choose it; found both');
  const negative = options.loss === 'poisson' ? raster.data.find((value) => value < 0) : undefined;
  if (negative !== undefined) throw invalid("every count, for the loss 'poisson',", 'zero or more', negative);

  const guards = reachOf(degradation.blur).map((reach) => 2 * reach + GUARDS[raster.shape.length - 1]);
  const tiles = tilesOf(raster.shape, guards);
  const periodic = degradation.periodic && tiles.length === 1;
  const { model, noise, strength, curvature, warnings } = planFor(
    raster,
    { ...degradation, periodic },
    options,
    whole,
  );
  const lambda = strength?.lambda ?? given;
  if (lambda === undefined || (isPatches && !strength))
    throw refusal('too little of the picture is known to measure its noise; give lambda or a noise level');
  const schedule =
    isPatches && strength ? scheduleFor(given ?? curvature * strength.variance, curvature) : undefined;

  const usual = sizeOf(raster.shape) > MANY_POINTS && !model.counts ? LARGE_TOLERANCE : TOLERANCE;
  const tiled = runTiles(
    {
      raster,
      tiles,
      mixing: model.mixing,
      white: model.white,
      keepsKnown: degradation.keepsKnown,
      solve(samples, tile, control) {
        const problem = new Deconvolution(model, samples, tile.own);
        const admm = new DeconvolutionAdmm(
          problem,
          lambda,
          schedule ? START_TOLERANCE : (control.tolerance ?? usual),
        );
        if (schedule) iterate(admm, control.inner({ maxIterations: START_STEPS }));
        const iteration = schedule ? withPatches(problem, admm.x, schedule) : admm;
        const { x, ...outcome }: Outcome = control.showing(
          (at) => problem.framed(at),
          () => iterate(iteration, control),
        );
        const gap =
          schedule || tiles.length > 1 ? undefined : scope(() => problem.gap(x, admm.dual(), lambda));
        return {
          ...outcome,
          gap,
          planes: problem.framed(x),
          squares: problem.measure(x, lambda).squares,
          residual: () => problem.plane(problem.framed(problem.residual(x)), 0),
        };
      },
    },
    options,
    whole,
  );
  const { summary } = tiled;
  const isChosen = given === undefined && !model.counts && summary.converged;
  const said = {
    lambda: schedule?.variance ?? lambda,
    ...(given === undefined && { rule: RULE, ...(!schedule && { curve: strength?.curve }) }),
    warnings: [
      ...(given === undefined ? warnings : []),
      ...(schedule ? [NO_OBJECTIVE] : []),
      ...(noise && isChosen ? structureIn(tiled.sample, mean(noise.spectra[0]), strength?.surplus) : []),
    ],
  };
  for (const part of [summary, ...(summary.parts ?? [])]) Object.assign(part, said);
  if (noise) summary.noiseStd = deviationOf(noise);
  return tiled;
}
