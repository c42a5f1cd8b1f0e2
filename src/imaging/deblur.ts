import { convolution } from '../operators/filters/convolution.js';
import { BOUNDARIES, type Boundary } from '../operators/filters/remap.js';
import type { BlurKernel } from '../problems/blur-kernels.js';
import { checkChoice, sizeOf } from '../runtime/checks.js';
import { adviseOn } from './advice.js';
import { type BlurOptions, readBlur } from './blur.js';
import { channelOf, isOneScene, type Signal, splitChannels } from './channels.js';
import { canDeconvolve, deconvolve } from './deconvolution/restore.js';
import { showsNoise } from './noise.js';
import type { Note } from './psf.js';
import { eachRow } from './raster.js';
import { checkSettings, hasStrength, type Pipeline, runPipeline, type Task } from './task.js';
import type { ImageLike, ImagingResult, RestoreOptions } from './types.js';

export interface DeblurOptions extends BlurOptions, Omit<RestoreOptions, 'boundary'> {
  /** What lies beyond the edges. Default: 'unknown', or 'reflect' with options that only `solve` has. */
  boundary?: Boundary | 'unknown';
}

/** With an unknown surround, x is larger than the picture. */
function taskOf(signal: Signal, blur: BlurKernel, boundary: Boundary | 'unknown'): Task {
  const { array, shape: frame, channels, output, raster } = signal;
  const margins = blur.kernelShape.map((length) => (boundary === 'unknown' ? length - 1 : 0));
  const shape = frame.map((length, axis) => length + margins[axis]);
  const framed = (data: Float64Array): Float64Array => {
    const x = new Float64Array(sizeOf(frame));
    const box = { start: margins.map((margin) => margin >> 1), shape: frame };
    eachRow({ ...raster, shape, stride: 1 }, box, (from, to, at) => x.set(data.subarray(from, to), at));
    return x;
  };
  return {
    A: convolution({ ...blur, shape, ...(boundary === 'unknown' ? { mode: 'valid' } : { boundary }) }),
    data: channels,
    dataShape: frame,
    shape,
    defaults: ({ penalty = 'tv' }) => ({
      penalty,
      ...(penalty === 'tv' && boundary === 'periodic' && { boundary }),
    }),
    advise: (options, index) => adviseOn(channelOf(signal, index), blur, options),
    output: (results) => output(results.map(({ x }) => ({ x: framed(x) }))),
    before: array,
  };
}

export function deblurring(signal: Signal, options: DeblurOptions, note?: Note): Pipeline {
  const { boundary } = options;
  if (boundary !== undefined) checkChoice(boundary, 'boundary', ['unknown', ...BOUNDARIES]);
  const blur = readBlur(options, signal.shape, note);
  const isOwn = boundary !== 'reflect' && boundary !== 'zero' && isOneScene(signal);
  return {
    signal,
    own: (given) =>
      isOwn && canDeconvolve(given) && (hasStrength(given) || showsNoise(signal.shape))
        ? (settings) => deconvolve(signal.raster, { blur, periodic: boundary === 'periodic' }, settings)
        : undefined,
    task: () => taskOf(signal, blur, boundary ?? 'reflect'),
  };
}

/**
 * Restores a blurred picture, signal or volume of any size. By default it minimises ½‖H x − b‖² + λ TV(x) with the
 * scene beyond the frame unknown, colours coupled, NaN and saturated samples left out, and λ from a model of the noise.
 */
export function deblur(image: ImageLike, options: DeblurOptions = {}): ImagingResult {
  const { gaussian, disk, motion, angle, psf, psfCentre, boundary, ...rest } = checkSettings(
    options,
    'deblur',
  );
  return runPipeline(deblurring(splitChannels(image, 'image', true), options), rest);
}
