// A picture stays in its array, and only boxes of it enter the heap.
import { asVolume, type Shape } from '../linalg/fft.js';
import { Vector } from '../linalg/vector.js';
import { sizeOf } from '../runtime/checks.js';
import { scope } from '../runtime/heap.js';
import * as kernels from '../runtime/kernels.js';
import type { Mixing } from './colour.js';
import type { Box, Tile } from './tiling.js';

export interface Raster {
  readonly data: Float64Array;
  /** Of one channel. */
  readonly shape: Shape;
  /** Samples to a point, alpha included. */
  readonly stride: number;
  readonly channels: number;
  /** The step between integer samples, which run from 0 to 1. Zero for floating point. */
  readonly step: number;
  /** For each component of a JPEG file, the steps of its cosine coefficients in levels of 255. */
  readonly quantisation?: readonly (readonly number[])[];
}

/** Planes one after another, and the states of native/imaging/samples.h. */
export interface Samples {
  readonly shape: Shape;
  readonly planes: Vector;
  readonly states: Vector;
  readonly holes: number;
}

/** Calls `visit` with the range of each row of a box in the data, and its place in a copy. */
export function eachRow(
  { shape, stride }: Raster,
  box: Box,
  visit: (from: number, to: number, at: number) => void,
): void {
  const [, height, width] = asVolume(shape);
  const [z, y, x] = [0, 0, ...box.start].slice(-3);
  const [slices, rows, columns] = asVolume(box.shape);
  for (let line = 0; line < slices * rows; line++) {
    const from = (((z + Math.floor(line / rows)) * height + y + (line % rows)) * width + x) * stride;
    visit(from, from + columns * stride, line * columns * stride);
  }
}

function copyOf(raster: Raster, box: Box): Vector {
  const copy = Vector.empty(sizeOf(box.shape) * raster.stride);
  const view = copy.view();
  eachRow(raster, box, (from, to, at) => view.set(raster.data.subarray(from, to), at));
  return copy;
}

/** Holes get a first guess from their neighbours. A sample of `white` or more is saturated. */
export function readBox(raster: Raster, box: Box, { channels, mix }: Mixing, white = Infinity): Samples {
  const size = sizeOf(box.shape);
  const [planes, states] = [Vector.empty(channels * size), Vector.empty(size)];
  const holes = scope(() =>
    kernels.tilePlanes(
      size,
      raster.stride,
      channels,
      Vector.of(mix),
      white,
      copyOf(raster, box),
      planes,
      states,
    ),
  );
  const width = box.shape[box.shape.length - 1];
  for (let c = 0; c < channels && holes > 0; c++)
    kernels.tileBridge(size / width, width, states, planes.part(c * size, size));
  return { shape: box.shape, planes, states, holes };
}

/** Fades the raster into a tile's planes, except where `kept` is not zero. */
export function blendTile(
  raster: Raster,
  tile: Tile,
  { channels, unmix }: Mixing,
  planes: Vector,
  kept?: Vector,
): void {
  scope(() => {
    const copy = copyOf(raster, tile);
    const fades = Vector.of([[1], [1], ...tile.fades].slice(-3).flat());
    kernels.tileBlend(
      ...asVolume(tile.shape),
      raster.stride,
      channels,
      Vector.of(unmix),
      fades,
      kept,
      planes,
      copy,
    );
    const view = copy.view();
    eachRow(raster, tile, (from, to, at) => raster.data.set(view.subarray(at, at + to - from), from));
  });
}
