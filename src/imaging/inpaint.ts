import { refusal } from '../runtime/errors.js';
import { rangeOf, type Signal, splitChannels } from './channels.js';
import { withHoles } from './holes.js';
import { hasStrength, runTask, type Task } from './task.js';
import type { ImageLike, ImagingOptions, ImagingResult } from './types.js';

export interface InpaintOptions extends ImagingOptions {
  /** As large as the image, and white where that is to be filled. NaN in the image marks a hole too. */
  mask?: ImageLike;
}

/** The default λ, as a share of the range of the known values. Less changes little, and takes longer. */
const STRENGTH = 0.01;

function readMask(mask: Signal, shape: number[]): (index: number) => boolean {
  if (String(mask.shape) !== String(shape))
    throw refusal(`the mask is ${mask.shape.join(' × ')}; expected ${shape.join(' × ')}, like the input`);
  const half = Math.max(...mask.channels.map((channel) => rangeOf(channel)[1])) / 2;
  return (index) => mask.channels.some((channel) => channel[index] > half);
}

export function inpaintTask(signal: Signal, mask?: Signal): Task {
  const isMasked = mask === undefined ? () => false : readMask(mask, signal.shape);
  const isHole = (k: number): boolean =>
    isMasked(k) || signal.channels.some((channel) => !Number.isFinite(channel[k]));
  const task = withHoles(
    signal,
    isHole,
    'set mask to a picture that is white over the holes, or mark them with NaN',
  );
  const range = Math.max(...task.data.map(rangeOf).map(([least, most]) => most - least));
  return {
    ...task,
    defaults: (given) => ({
      penalty: 'tv',
      shape: signal.shape,
      ...(!hasStrength(given) && { lambda: STRENGTH * (range || 1) }),
    }),
  };
}

/** Fills the holes in a picture, signal or volume, and leaves the rest as it is. */
export function inpaint(image: ImageLike, { mask, ...options }: InpaintOptions = {}): ImagingResult {
  return runTask(inpaintTask(splitChannels(image), mask && splitChannels(mask, 'mask')), options);
}
