// Pictures, signals and volumes, as the pipelines see them.
import type { Result } from '../iteration/result.js';
import { checkArray, checkShape, sizeOf } from '../runtime/checks.js';
import { invalid, unsupported, wrongLength } from '../runtime/errors.js';
import type { ImageLike, Picture } from './types.js';

export interface Signal {
  readonly array: Picture;
  /** Of one channel: one to three axes. */
  readonly shape: number[];
  /** Grey, or red, green and blue. Alpha is left out, and put back by `output`. */
  readonly channels: Float64Array[];
  /** An array like the input, with the solutions as its channels. */
  output(solutions: readonly Pick<Result, 'x'>[]): Picture;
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
export function readImage(image: ImageLike, name: string): Picture {
  if (typeof image !== 'object' || image === null || !('data' in image))
    throw invalid(name, 'an object with data and shape', image);
  if ('complex' in image && image.complex) throw unsupported(`${name} must be real; found complex numbers`);
  const shape = checkShape(image.shape, `${name}.shape`);
  const data = checkArray(image.data, `${name}.data`);
  if (data.length !== sizeOf(shape))
    throw wrongLength(`${name}.data`, data.length, sizeOf(shape), 'from the shape');
  return { ...image, shape, data: data instanceof Float64Array ? data : Float64Array.from(data) };
}

export function splitChannels(image: ImageLike, name = 'image'): Signal {
  const array = readImage(image, name);
  const count = array.shape.length === 3 && array.shape[2] <= 4 ? array.shape[2] : 1;
  const axes = (count > 1 ? array.shape.slice(0, 2) : array.shape).filter((length) => length > 1);
  if (axes.length > 3) throw invalid(name, 'an array of up to three axes', array.shape);
  const planes = columnsOf(array.data, count);
  const colours = array.depth !== undefined && count % 2 === 0 ? count - 1 : count;
  return {
    array,
    shape: axes.length > 0 ? axes : [1],
    channels: planes.slice(0, colours),
    output: (solutions) => ({
      ...array,
      data: joinColumns([...solutions.map(({ x }) => x), ...planes.slice(colours)]),
    }),
  };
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
