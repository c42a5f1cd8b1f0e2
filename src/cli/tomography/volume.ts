// Writing slices as they come.

import { bytesOf } from '../../io/arrays/elements.js';
import { npyOf } from '../../io/arrays/npy.js';
import { writeAtomically } from '../../io/disk.js';
import { pageWriter } from '../../io/tiff/write.js';
import type { DenseArray } from '../../io/types.js';
import { encodeFor, outputFormat } from '../../io/write.js';
import { sizeOf } from '../../runtime/checks.js';
import type { Inputs } from '../inputs.js';
import { type OutputFlags, writeSolution } from '../solving-command.js';

export type Blank = Omit<DenseArray, 'data'>;

type Slices = AsyncIterable<Float64Array>;

export async function gathered(blank: Blank, slices: Slices): Promise<DenseArray> {
  const data = new Float64Array(sizeOf(blank.shape));
  let at = 0;
  for await (const slice of slices) {
    data.set(slice, at);
    at += slice.length;
  }
  return { ...blank, data };
}

/** Integer samples need the range of the whole volume first. */
function streamOf(
  path: string,
  blank: Blank,
  { stretch, depth = 32 }: OutputFlags,
  slices: Slices,
): AsyncIterable<Uint8Array> | undefined {
  const format = outputFormat(path);
  if (stretch || depth < 32 || /\.gz$/i.test(path) || !['tiff', 'npy'].includes(format)) return undefined;
  const none = new Float64Array(0);
  const page =
    format === 'tiff'
      ? pageWriter({ ...blank, data: none }, depth)
      : (slice: Float64Array) => [bytesOf(slice)];
  return (async function* (): AsyncGenerator<Uint8Array> {
    if (format === 'npy') yield* npyOf('<f8', blank.shape, none);
    for await (const slice of slices) yield* page(slice);
  })();
}

/** Whatever the format cannot hold is refused before the first slice is asked for. */
export async function writeSlices(
  path: string,
  blank: Blank,
  slices: Slices,
  flags: OutputFlags,
  inputs: Inputs,
): Promise<void> {
  const shape = blank.shape.length === 3 ? blank.shape.with(0, 2) : blank.shape;
  await encodeFor(path, { ...blank, shape, data: new Float64Array(sizeOf(shape)) }, { depth: flags.depth });
  const stream = blank.shape.length === 3 && streamOf(path, blank, flags, slices);
  if (stream) return writeAtomically(path, stream);
  if (blank.shape.length === 3)
    inputs.note(
      'the whole volume is held in memory; floating-point .tif and .npy files without --stretch are streamed',
    );
  return writeSolution(path, await gathered(blank, slices), flags, inputs);
}
