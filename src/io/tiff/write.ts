// Writing TIFF: one uncompressed strip for each page, which every reader takes.
import { sizeOf } from '../../runtime/checks.js';
import { unsupported } from '../../runtime/errors.js';
import { bytesOf } from '../arrays/elements.js';
import { checkSamples, profileFor, toSamples } from '../images/samples.js';
import { toReal } from '../stored.js';
import type { DenseArray, Depth, Encoding, Stored } from '../types.js';
import { asImage } from '../views.js';
import { TAG } from './directory.js';

const [ASCII, SHORT, LONG, RATIONAL, BYTES] = [2, 3, 4, 5, 7];
const [BLACK_IS_ZERO, RGB] = [1, 2];
const [UNSIGNED, FLOAT] = [1, 3];
const [BAND, ALPHA] = [0, 2];

type Field = [tag: number, type: number, values: ArrayLike<number>];

/** A directory that will lie at `start`, with its long values after it. */
function directoryOf(fields: Field[], start: number, next: number): Buffer {
  const present = fields.filter(([, , values]) => values.length > 0);
  const table = Buffer.alloc(2 + 12 * present.length + 4);
  const pieces: Buffer[] = [table];
  let at = table.writeUInt16LE(present.length);
  let spill = start + table.length;
  for (const [tag, type, values] of present) {
    const Values =
      type === SHORT ? Uint16Array : type === LONG || type === RATIONAL ? Uint32Array : Uint8Array;
    const packed = bytesOf(new Values(values));
    table.writeUInt16LE(tag, at);
    table.writeUInt16LE(type, at + 2);
    table.writeUInt32LE(type === RATIONAL ? 1 : values.length, at + 4);
    if (packed.length <= 4) packed.copy(table, at + 8);
    else {
      table.writeUInt32LE(spill, at + 8);
      pieces.push(packed, Buffer.alloc(packed.length % 2));
      spill += packed.length + (packed.length % 2);
    }
    at += 12;
  }
  table.writeUInt32LE(next, at);
  return Buffer.concat(pieces);
}

/** A last axis of up to four counts as channels, unless the array says where its pages end. */
function pageAxesOf({ shape, pageAxes }: DenseArray): number {
  if (pageAxes !== undefined && [2, 3].includes(shape.length - pageAxes)) return pageAxes;
  return Math.max(0, shape.length - (shape[shape.length - 1] <= 4 ? 3 : 2));
}

function fieldsOf(array: DenseArray, depth: Depth, index: number, pixelsAt: number): Field[] {
  const pageAxes = pageAxesOf(array);
  const [height, width, channels = 1] = array.shape.slice(pageAxes);
  const colours = channels === 3 || (channels === 4 && array.alpha !== false) ? 3 : 1;
  const hasAlpha = channels === colours + 1 && array.alpha !== false;
  const description = `{"shape": [${array.shape.join(', ')}]}\0`;
  return [
    [TAG.width, LONG, [width]],
    [TAG.height, LONG, [height]],
    [TAG.bitsPerSample, SHORT, Array(channels).fill(depth)],
    [TAG.compression, SHORT, [1]],
    [TAG.photometric, SHORT, [colours === 3 ? RGB : BLACK_IS_ZERO]],
    [TAG.description, ASCII, index === 0 && pageAxes > 0 ? Buffer.from(description) : []],
    [TAG.stripOffsets, LONG, [pixelsAt]],
    [TAG.samplesPerPixel, SHORT, [channels]],
    [TAG.rowsPerStrip, LONG, [height]],
    [TAG.stripByteCounts, LONG, [(height * width * channels * depth) / 8]],
    [TAG.xResolution, RATIONAL, [1, 1]],
    [TAG.yResolution, RATIONAL, [1, 1]],
    [TAG.resolutionUnit, SHORT, [1]],
    [TAG.extraSamples, SHORT, Array(channels - colours).fill(hasAlpha ? ALPHA : BAND)],
    [TAG.sampleFormat, SHORT, Array(channels).fill(depth >= 32 ? FLOAT : UNSIGNED)],
    [TAG.profile, BYTES, (index === 0 && profileFor(array, colours)) || []],
  ];
}

/** Gives the bytes of each page in turn. Only the layout of `array` is read, so the pages need not exist yet. */
export function pageWriter(array: DenseArray, depth: Depth): (page: Float64Array) => Uint8Array[] {
  const count = sizeOf(array.shape.slice(0, pageAxesOf(array)));
  if ((sizeOf(array.shape) * depth) / 8 + 512 * count > 2 ** 32 - 2 ** 26)
    throw unsupported('a TIFF file holds up to 4 GiB; use .npy');
  let [index, at] = [0, 8];
  return (page) => {
    const pixels = bytesOf(toSamples(page, depth));
    const pixelsAt = at + directoryOf(fieldsOf(array, depth, index, 0), at, 0).length;
    const isLast = index === count - 1;
    const padding = Buffer.alloc(isLast ? 0 : pixels.length % 2);
    const next = pixelsAt + pixels.length + padding.length;
    const directory = directoryOf(fieldsOf(array, depth, index, pixelsAt), at, isLast ? 0 : next);
    at = next;
    return [Buffer.from(index++ === 0 ? 'II*\0\x08\0\0\0' : '', 'latin1'), directory, pixels, padding];
  };
}

function* pagesOf(
  { data }: DenseArray,
  size: number,
  write: ReturnType<typeof pageWriter>,
): Generator<Uint8Array> {
  for (let at = 0; at < data.length; at += size) yield* write(data.subarray(at, at + size));
}

export function encode(stored: Stored, options: Encoding): Iterable<Uint8Array> {
  const array = 'shape' in stored && stored.shape.length > 2 ? toReal(stored, 'a picture') : asImage(stored);
  const depth = options.depth ?? ('depth' in stored ? stored.depth : undefined) ?? 32;
  const write = pageWriter(array, depth);
  checkSamples(array.data, depth);
  return pagesOf(array, sizeOf(array.shape.slice(pageAxesOf(array))), write);
}
