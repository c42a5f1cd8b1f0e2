import { asVolume, type Shape } from '../../linalg/fft.js';
import type { Vector } from '../../linalg/vector.js';
import * as kernels from '../../runtime/kernels.js';
import { type Indices, indicesOf } from '../../runtime/span.js';

/** How an array goes on beyond its ends. 'reflect' repeats the end value: c b a | a b c | c b a. */
export type Boundary = 'periodic' | 'zero' | 'reflect';
export const BOUNDARIES: readonly Boundary[] = ['periodic', 'zero', 'reflect'];

/** The index that stands for `index` on an axis of `length`, or -1 for a zero. */
export function extendedIndex(index: number, length: number, boundary: Boundary): number {
  if (boundary === 'zero') return index >= 0 && index < length ? index : -1;
  const period = boundary === 'periodic' ? length : 2 * length;
  const wrapped = ((index % period) + period) % period;
  return wrapped < length ? wrapped : period - 1 - wrapped;
}

/** The longest stretch of consecutive indices. If there is none, it starts beyond the end. */
function longestRun(map: readonly number[]): [number, number] {
  let [first, longest, length] = [map.length, 0, 0];
  for (let k = 0; k < map.length; k++) {
    length = map[k] < 0 ? 0 : map[k] === map[k - 1] + 1 ? length + 1 : 1;
    if (length <= longest) continue;
    first = k + 1 - length;
    longest = length;
  }
  return [first, longest];
}

/** Reads an array of one shape out of an array of another, axis by axis: padding, cropping, shifting. */
export class Remap {
  private readonly maps: Indices;
  private readonly run: [first: number, length: number];
  private readonly volume: [number, number, number];
  private readonly sourceVolume: [number, number, number];

  /** `sourceIndex` gives the index in the source, or -1 for a zero. Up to three axes. */
  constructor(shape: Shape, sourceShape: Shape, sourceIndex: (index: number, axis: number) => number) {
    const maps = shape.flatMap((length, axis) =>
      Array.from({ length }, (_, index) => sourceIndex(index, axis)),
    );
    this.maps = indicesOf(new Array<number>(3 - shape.length).fill(0).concat(maps));
    this.run = longestRun(maps.slice(-shape[shape.length - 1]));
    this.volume = asVolume(shape);
    this.sourceVolume = asVolume(sourceShape);
  }

  apply(source: Vector, out: Vector): Vector {
    kernels.remap(
      ...this.volume,
      this.maps,
      ...this.run,
      this.sourceVolume[1],
      this.sourceVolume[2],
      source,
      out,
    );
    return out;
  }

  adjoint(mapped: Vector, out: Vector): Vector {
    kernels.remapAdjoint(
      ...this.volume,
      this.maps,
      ...this.run,
      this.sourceVolume[1],
      this.sourceVolume[2],
      mapped,
      out.fill(0),
    );
    return out;
  }
}

/** Stretches a small array to `shape` by repeating its middle along every axis. Lengths that differ must be odd. */
export function stretchMiddle(values: Vector, small: Shape, shape: Shape, out: Vector): Vector {
  const place = (i: number, axis: number): number =>
    Math.max(Math.min(i, small[axis] >> 1), i - shape[axis] + small[axis]);
  return new Remap(shape, small, place).apply(values, out);
}
