// The blur that a user describes, as a kernel.

import { type BlurKernel, diskKernel, gaussianKernel, motionKernel } from '../problems/blur-kernels.js';
import { checkChoice, checkNumber, sizeOf } from '../runtime/checks.js';
import { refusal } from '../runtime/errors.js';
import { splitChannels } from './channels.js';
import { centredOnPeak, type Note, trimmed, withoutOffset } from './psf.js';
import type { ImageLike } from './types.js';

/** Give exactly one of `gaussian`, `disk`, `motion` and `psf`. */
export interface BlurOptions {
  /** The standard deviation of a Gaussian blur, in pixels. */
  gaussian?: number;
  /** The radius of a defocus blur. */
  disk?: number;
  /** The length of a straight motion blur. */
  motion?: number;
  /** Of the motion, in degrees anticlockwise from the horizontal. */
  angle?: number;
  /** A point-spread function. A level background is taken off, and it is scaled to sum to 1. */
  psf?: ImageLike;
  /** Where its centre is. Default: 'middle', or 'peak' if it has the input's shape, as a picture of a bead does. */
  psfCentre?: 'middle' | 'peak';
}

function readPsf(psf: ImageLike, centre: unknown, frame: number[], note?: Note): BlurKernel {
  const axes = frame.length;
  const { array, shape, channels } = splitChannels(psf, 'psf');
  if (channels.some((channel) => channel.some((value, k) => value !== channels[0][k])))
    throw refusal(`the point-spread function is in colour; expected grey`);
  const kernelShape = shape.length === axes ? shape : array.shape.slice(0, axes);
  if (kernelShape.length !== axes || shape.length > axes)
    throw refusal(
      `the point-spread function is ${array.shape.join(' × ')}; expected ${axes} axes, like the input`,
    );
  if (!channels[0].every(Number.isFinite))
    throw refusal('the point-spread function has an entry that is not a finite number');
  const { kernel } = withoutOffset({ kernel: channels[0], kernelShape }, note);
  const total = kernel.reduce((sum, value) => sum + value);
  if (!(total > 0)) throw refusal(`the point-spread function sums to ${total}; expected a positive sum`);
  if (Math.abs(total - 1) > 1e-6)
    note?.(`the point-spread function sums to ${Number(total.toPrecision(5))}, and is scaled to sum to 1`);
  const scaled = { kernel: kernel.map((value) => value / total), kernelShape };
  const usual = String(kernelShape) === String(frame) ? 'peak' : 'middle';
  return trimmed(
    checkChoice(centre ?? usual, 'psfCentre', ['middle', 'peak']) === 'peak'
      ? centredOnPeak(scaled, note)
      : scaled,
  );
}

export function readBlur(
  { gaussian, disk, motion, angle, psf, psfCentre }: BlurOptions,
  shape: number[],
  note?: Note,
): BlurKernel {
  const given = Object.entries({ gaussian, disk, motion, psf }).filter(([, value]) => value !== undefined);
  if (given.length !== 1)
    throw refusal('describe the blur with exactly one of gaussian, disk, motion and psf');
  if (angle !== undefined && motion === undefined) throw refusal('angle needs the option motion');
  if (psfCentre !== undefined && psf === undefined) throw refusal('psfCentre needs the option psf');
  if (psf !== undefined) return readPsf(psf, psfCentre, shape, note);
  const [[name, value]] = given;
  const longest = Math.max(...shape);
  const size = checkNumber(
    value,
    name,
    `positive and at most the input's length, ${longest}`,
    (length) => length > 0 && length <= longest,
  );
  if (gaussian !== undefined) return gaussianKernel(size, { axes: shape.length });
  if (shape.length !== 2) throw refusal(`${name} is for pictures; the input is ${shape.join(' × ')}`);
  return disk === undefined ? motionKernel(size, { angle }) : diskKernel(size);
}

/** Along each axis, how far from its centre the kernel has nine tenths of its weight. */
export function reachOf({ kernel, kernelShape }: BlurKernel): number[] {
  return kernelShape.map((length, axis) => {
    const step = sizeOf(kernelShape.slice(axis + 1));
    const weights = new Float64Array(length);
    for (const [k, value] of kernel.entries())
      weights[Math.abs((Math.floor(k / step) % length) - (length >> 1))] += Math.abs(value);
    let left = 0.9 * weights.reduce((sum, weight) => sum + weight);
    return weights.findIndex((weight) => {
      left -= weight;
      return left <= 0;
    });
  });
}
