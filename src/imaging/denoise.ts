import { NOISE_OPTIONS } from '../iteration/noise.js';
import { identity } from '../operators/matrices/diagonal.js';
import type { SolveSettings } from '../solve/options.js';
import { type Signal, splitChannels } from './channels.js';
import { runTask, type Task } from './task.js';
import type { ImageLike, ImagingOptions, ImagingResult } from './types.js';

/** A residual as large as the noise smooths a picture too much, so a noise level goes to Stein's estimate instead. */
function suitsSure(given: SolveSettings): boolean {
  const { lambda, tau, loss = 'squares', penalty } = given;
  const hasNoise = NOISE_OPTIONS.some((name) => given[name] !== undefined);
  return hasNoise && lambda === undefined && tau === undefined && loss === 'squares' && penalty !== 'none';
}

export function denoiseTask({ array, shape, channels, output }: Signal): Task {
  return {
    A: identity(shape),
    data: channels,
    dataShape: shape,
    shape,
    defaults: (given) => ({
      penalty: 'tv',
      ...(suitsSure(given) && { lambda: 'sure' }),
    }),
    output,
    before: array,
  };
}

/** Removes noise from a picture, signal or volume. */
export function denoise(image: ImageLike, options: ImagingOptions = {}): ImagingResult {
  return runTask(denoiseTask(splitChannels(image)), options);
}
