// Pictures, signals and volumes, as the pipelines see them.

import type { Result } from '../iteration/result.js';
import { checkArray, checkShape, sizeOf } from '../runtime/checks.js';
import { invalid, unsupported, wrongLength } from '../runtime/errors.js';
import type { Raster } from './raster.js';
import type { ImageLike, Picture } from './types.js';

export interface Signal {
  readonly array: Picture;
  /** Of one channel: one to three axes. */
  readonly shape: number[];
  /** The same data, not copied. */
  readonly raster: Raster;
  /** Copied when first read. Grey, or red, green and blue. Alpha is left out, and put back by `output`. */
  readonly channels: Float64Array[];
  /** An array like the input, with the solutions as its channels. */
  output(solutions: readonly Pick<Result, 'x'>[]): Picture;
}

/** Puts off work that is as large as the picture until it is needed. */
export function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => {
    made ??= make();
    return made;
  };
}

export function columnsOf(data: Float64Array, count: number): Float64Array[] {
  if (count === 1) return [data];

  return Array.from({ length: count }, (_, j) =>
    new Float64Array(data.length / count).map((_, k) => data[k * count + j]),
  );
}

export function joinColumns(columns: readonly Float64Array[]): Float64Array {
  const count = columns.length;
  if (count === 1) return columns[0];
  return new Float64Array(count * columns[0].length).map((_, k) => columns[k % count][Math.floor(k / count)]);
}

/** Checks what a user gave as an image. Its other fields are kept. */
export function readImage(image: ImageLike, name: string, mayBeComplex = false): Picture {
  if (typeof image !== 'object' || image === null || !('data' in image))
    throw invalid(name, 'an object with data and shape', image);
  if (image.complex && !mayBeComplex) throw unsupported(`${name} must be real; found complex numbers`);
  const shape = checkShape(image.shape, `${name}.shape`);
  const data = checkArray(image.data, `${name}.data`);
  const length = sizeOf(shape) * (image.complex ? 2 : 1);
  if (data.length !== length) throw wrongLength(`${name}.data`, data.length, length, 'from the shape');
  return { ...image, shape, data: data instanceof Float64Array ? data : Float64Array.from(data) };
}

export function splitChannels(image: ImageLike, name = 'image', mayBeComplex = false): Signal {
  const array = readImage(image, name, mayBeComplex);
  const { data, depth, complex } = array;
  const count = !complex && array.shape.length === 3 && array.shape[2] <= 4 ? array.shape[2] : 1;
  const axes = (count > 1 ? array.shape.slice(0, 2) : array.shape).filter((length) => length > 1);
  if (axes.length > 3) throw invalid(name, 'an array of up to three axes', array.shape);
  const shape = axes.length > 0 ? axes : [1];
  const stride = complex ? 2 : count;
  const colours = depth !== undefined && array.alpha !== false && count % 2 === 0 ? count - 1 : stride;
  const step = depth !== undefined && depth < 32 ? 1 / (2 ** depth - 1) : 0;
  const planes = once(() => columnsOf(data, stride));
  return {
    array,
    shape,
    raster: { data, shape, stride, channels: colours, step, quantisation: array.jpeg?.quantisation },
    get channels(): Float64Array[] {
      return planes().slice(0, colours);
    },
    output: (solutions) => ({
      ...array,
      data: joinColumns([...solutions.map(({ x }) => x), ...planes().slice(colours)]),
    }),
  };
}

/** Whether the channels are one picture's colours or one number's parts, or there is only one. */
export function isOneScene({ array, raster: { channels, shape } }: Signal): boolean {
  return channels === 1 || array.complex === true || (channels === 3 && shape.length > 1);
}

/** One of the signal's channels by itself. */
export function channelOf({ raster, channels }: Signal, index: number): Raster {
  return { ...raster, data: channels[index], stride: 1, channels: 1 };
}

/** The least and the largest finite value. */
export function rangeOf(data: Float64Array): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (const value of data) {
    if (!Number.isFinite(value)) continue;
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return [least, most];
}
