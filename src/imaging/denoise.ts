import { identity } from '../operators/matrices/diagonal.js';
import type { SolveSettings } from '../solve/options.js';
import { isPlugAndPlay } from '../solve/plug-and-play.js';
import { fitsPatches } from '../solvers/plug-and-play/patches.js';
import { adviseOn } from './advice.js';
import { channelOf, isOneScene, type Signal, splitChannels } from './channels.js';
import {
  canDeconvolve,
  deconvolve,
  isBeyondSolve,
  isFlatUnderBroadNoise,
  noBlur,
} from './deconvolution/restore.js';
import { hasNoiseLevel, showsNoise } from './noise.js';
import { denoiseByPatches, suitsPatches } from './patch-denoising.js';
import { type Advice, checkSettings, hasStrength, type Pipeline, runPipeline, type Task } from './task.js';
import type { Tiled } from './tiled-run.js';
import type { ImageLike, ImagingResult, RestoreOptions, Settings } from './types.js';

/** A residual as large as the noise smooths a picture too much, so a noise level goes to Stein's estimate instead. */
function suitsSure(given: SolveSettings): boolean {
  const { lambda, tau, loss = 'squares', penalty } = given;
  const hasRisk = loss === 'squares' && penalty !== 'none' && !isPlugAndPlay(given);
  return hasNoiseLevel(given) && lambda === undefined && tau === undefined && hasRisk;
}

function taskOf(signal: Signal): Task {
  const { array, shape, channels, output } = signal;
  return {
    A: identity(shape),
    data: channels,
    dataShape: shape,
    shape,
    defaults: () => ({ penalty: 'tv' }),
    advise(given, index): Advice {
      const advice = adviseOn(channelOf(signal, index), noBlur(shape.length), given);
      return advice.options === given && suitsSure(given)
        ? { options: { ...given, lambda: 'sure' } }
        : advice;
    },
    output,
    before: array,
  };
}

export function denoising(signal: Signal): Pipeline {
  const { raster, shape } = signal;
  return {
    signal,
    own(given): ReturnType<Pipeline['own']> {
      if (!isOneScene(signal) || !(hasStrength(given) || showsNoise(shape))) return undefined;
      const byVariation = (settings: Settings): Tiled =>
        deconvolve(raster, { blur: noBlur(shape.length) }, settings);
      if (suitsPatches(given) && fitsPatches(shape))
        return (settings) =>
          given.penalty === undefined && isFlatUnderBroadNoise(raster, settings)
            ? byVariation(settings)
            : denoiseByPatches(raster, settings);
      return canDeconvolve(given) && (isBeyondSolve(raster) || given.loss === 'poisson')
        ? byVariation
        : undefined;
    },
    task: () => taskOf(signal),
  };
}

/**
 * Removes noise from a picture, signal or volume of any size. Pictures and volumes are filtered in groups of similar
 * patches, unless an option of a penalised problem is given. Signals get total variation, and so do flat drawings
 * under correlated noise.
 */
export function denoise(image: ImageLike, options: RestoreOptions = {}): ImagingResult {
  return runPipeline(denoising(splitChannels(image, 'image', true)), checkSettings(options, 'denoise'));
}
