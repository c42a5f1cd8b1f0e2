// The blur that a user describes, as a kernel.
import { type BlurKernel, diskKernel, gaussianKernel, motionKernel } from '../problems/blur-kernels.js';
import { checkNumber } from '../runtime/checks.js';
import { refusal } from '../runtime/errors.js';
import { splitChannels } from './channels.js';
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
  /** A point-spread function. It is scaled to sum to 1. */
  psf?: ImageLike;
}

export type Note = (text: string) => void;

function readPsf(psf: ImageLike, axes: number, note?: Note): BlurKernel {
  const { array, shape, channels } = splitChannels(psf, 'psf');
  if (channels.some((channel) => channel.some((value, k) => value !== channels[0][k])))
    throw refusal(`the point-spread function is in colour; expected grey`);
  const kernelShape = shape.length === axes ? shape : array.shape.slice(0, axes);
  if (kernelShape.length !== axes || shape.length > axes)
    throw refusal(
      `the point-spread function is ${array.shape.join(' × ')}; expected ${axes} axes, like the input`,
    );
  const total = channels[0].reduce((sum, value) => sum + value);
  if (!(total > 0)) throw refusal(`the point-spread function sums to ${total}; expected a positive sum`);
  if (Math.abs(total - 1) > 1e-6)
    note?.(`the point-spread function sums to ${Number(total.toPrecision(5))}, and is scaled to sum to 1`);
  return { kernel: channels[0].map((value) => value / total), kernelShape };
}

export function readBlur(
  { gaussian, disk, motion, angle, psf }: BlurOptions,
  shape: number[],
  note?: Note,
): BlurKernel {
  const given = Object.entries({ gaussian, disk, motion, psf }).filter(([, value]) => value !== undefined);
  if (given.length !== 1)
    throw refusal('describe the blur with exactly one of the options gaussian, disk, motion and psf');
  if (angle !== undefined && motion === undefined) throw refusal('angle needs the option motion');
  if (psf !== undefined) return readPsf(psf, shape.length, note);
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
