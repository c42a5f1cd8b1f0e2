import { convolution } from '../operators/filters/convolution.js';
import type { Boundary } from '../operators/filters/remap.js';
import { type BlurOptions, type Note, readBlur } from './blur.js';
import { type Signal, splitChannels } from './channels.js';
import { runTask, type Task } from './task.js';
import type { ImageLike, ImagingOptions, ImagingResult } from './types.js';

export interface DeblurOptions extends BlurOptions, Omit<ImagingOptions, 'boundary'> {
  /** What lies beyond the edges. */
  boundary?: Boundary;
}

export function deblurTask(
  { array, shape, channels, output }: Signal,
  { boundary = 'reflect', ...blur }: DeblurOptions,
  note?: Note,
): Task {
  return {
    A: convolution({ ...readBlur(blur, shape, note), shape, boundary }),
    data: channels,
    dataShape: shape,
    shape,
    defaults: ({ penalty = 'tv' }) => ({
      penalty,
      ...(penalty === 'tv' && boundary === 'periodic' && { boundary }),
    }),
    output,
    before: array,
  };
}

/** Restores a blurred picture, signal or volume. */
export function deblur(image: ImageLike, options: DeblurOptions = {}): ImagingResult {
  const { gaussian, disk, motion, angle, psf, boundary, ...rest } = options;
  return runTask(deblurTask(splitChannels(image), { gaussian, disk, motion, angle, psf, boundary }), rest);
}
