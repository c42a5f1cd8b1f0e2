// Between a file's samples and values from 0 to 1.
import { WellposedError } from '../../runtime/errors.js';
import { claimedSize, MAX_PIXELS } from '../limits.js';
import type { DenseArray, Depth, Image } from '../types.js';

/** The shape of a picture that a file claims. */
export function claimedShape(height: number, width: number, channels: number): number[] {
  claimedSize([height, width], MAX_PIXELS);
  const shape = channels === 1 ? [height, width] : [height, width, channels];
  claimedSize(shape);
  return shape;
}

/** Picks channels out of a decoder's red, green, blue and alpha. */
export function fromRgba(rgba: ArrayLike<number>, shape: number[], depth: Depth, white: number): Image {
  const picks = [[0], [0, 3], [0, 1, 2], [0, 1, 2, 3]][(shape[2] ?? 1) - 1];
  const data = new Float64Array(shape[0] * shape[1] * picks.length);
  for (let from = 0, to = 0; to < data.length; from += 4)
    for (const pick of picks) data[to++] = rgba[from + pick] / white;
  return { data, shape, depth };
}

/** The picture's colour profile, if it is one for so many colours. */
export function profileFor({ profile }: DenseArray, colours: number): Uint8Array | undefined {
  const space = String.fromCharCode(...(profile?.subarray(16, 20) ?? []));
  return space === (colours === 1 ? 'GRAY' : 'RGB ') ? profile : undefined;
}

export function checkSamples(data: Float64Array, depth: Depth): void {
  const at = depth < 32 ? data.findIndex(Number.isNaN) : -1;
  if (at >= 0) throw new WellposedError('NOT_FINITE', `data[${at}] is NaN; expected a number from 0 to 1`);
}

export function toSamples(
  data: Float64Array,
  depth: Depth,
): Uint8Array | Uint16Array | Float32Array | Float64Array {
  if (depth >= 32) return depth === 32 ? new Float32Array(data) : data;
  const samples = depth === 8 ? new Uint8Array(data.length) : new Uint16Array(data.length);
  const white = 2 ** depth - 1;
  checkSamples(data, depth);
  for (let i = 0; i < data.length; i++) samples[i] = Math.round(Math.min(1, Math.max(0, data[i])) * white);
  return samples;
}
