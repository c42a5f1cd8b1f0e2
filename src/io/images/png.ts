// PNG, through pngjs.
import { deflateSync, gzipSync } from 'node:zlib';
import { type ColorType, PNG } from 'pngjs';
import { unsupported } from '../../runtime/errors.js';
import { bytesOf } from '../arrays/elements.js';
import { badFile, decoding, expand, take } from '../limits.js';
import { toDense } from '../stored.js';
import type { Decoding, Encoding, Image, Stored } from '../types.js';
import { asPicture } from '../views.js';
import { orientationOf } from './orientation.js';
import { claimedShape, fromRgba, profileFor, toSamples } from './samples.js';

/** By the number of channels, from 1. */
const COLOUR_TYPES: readonly ColorType[] = [0, 4, 2, 6];
const PALETTE = 3;
/** The signature and the header. */
const HEAD_BYTES = 33;
const MAX_PROFILE_BYTES: number = 2 ** 25;
/** The first column, first row and the two steps of each pass of an interlaced picture. */
const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

function chunksOf(bytes: Buffer): { type: string; whole: Buffer }[] {
  const chunks = [];
  for (let at = 8, type = ''; type !== 'IEND'; ) {
    const whole = take(bytes, at, take(bytes, at, 8, 'a chunk').readUInt32BE(0) + 12, 'a chunk');
    type = whole.toString('latin1', 4, 8);
    chunks.push({ type, whole });
    at += whole.length;
  }
  return chunks;
}

function chunkOf(type: string, body: Uint8Array): Buffer {
  const chunk = Buffer.concat([Buffer.from(`\0\0\0\0${type}`), body, Buffer.alloc(4)]);
  chunk.writeUInt32BE(body.length);
  // A gzip stream ends in the same checksum and a length. Node has `crc32` only from 20.15.
  const packed = gzipSync(chunk.subarray(4, -4), { level: 0 });
  chunk.writeUInt32BE(packed.readUInt32LE(packed.length - 8), chunk.length - 4);
  return chunk;
}

/** After a name and the method of compression. */
function profileIn(chunk: Buffer): Uint8Array {
  return new Uint8Array(expand(chunk.subarray(chunk.indexOf(0, 8) + 2, -4), 'zlib', MAX_PROFILE_BYTES));
}

/** pngjs would fill a short stream with zeros, and inflate an interlaced one without limit. */
function checkStream(
  stream: Buffer,
  [height, width]: number[],
  bitsPerPixel: number,
  isInterlaced: boolean,
): void {
  let expected = 0;
  for (const [left, top, across, down] of isInterlaced ? ADAM7 : [[0, 0, 1, 1]]) {
    const [cols, rows] = [Math.ceil((width - left) / across), Math.ceil((height - top) / down)];
    if (cols > 0) expected += rows * (1 + Math.ceil((cols * bitsPerPixel) / 8));
  }
  take(expand(stream, 'zlib', expected + 1024), 0, expected, 'the pixels');
}

export function decode(bytes: Buffer, { note }: Decoding): Image {
  if (bytes.toString('latin1', 1, 4) !== 'PNG')
    throw badFile('this is not a PNG file: it lacks the signature');
  const chunks = chunksOf(bytes);
  const named = (...types: string[]): Buffer[] =>
    chunks.filter(({ type }) => types.includes(type)).map(({ whole }) => whole);
  if (named('IHDR').length !== 1) throw badFile(`found ${named('IHDR').length} headers; expected one`);
  const header = take(named('IHDR')[0], 8, 13, 'the header');
  const [bits, colourType, , , interlace] = header.subarray(8);
  const stored = colourType === PALETTE ? 1 : COLOUR_TYPES.indexOf(colourType as ColorType) + 1;
  if (stored === 0 || ![1, 2, 4, 8, 16].includes(bits))
    throw badFile(`PNG has no colour type ${colourType} in ${bits} bits`);
  const shape = claimedShape(
    header.readUInt32BE(4),
    header.readUInt32BE(0),
    colourType === PALETTE ? 3 : stored,
  );
  checkStream(
    Buffer.concat(named('IDAT').map((chunk) => chunk.subarray(8, -4))),
    shape,
    bits * stored,
    interlace !== 0,
  );
  if (named('tRNS').length > 0) note('transparent colours are read as opaque');
  if (named('acTL').length > 0) note('only the first picture of the animation is read');
  if (named('eXIf').some((chunk) => orientationOf(chunk.subarray(8, -4)) > 1))
    note('the rows are read as stored, without the turn that the file asks for');
  const essentials = Buffer.concat([bytes.subarray(0, 8), ...named('IHDR', 'PLTE', 'IDAT', 'IEND')]);
  const { data } = decoding('the picture', () => PNG.sync.read(essentials, { skipRescale: true }));
  const image = fromRgba(data, shape, bits === 16 ? 16 : 8, colourType === PALETTE ? 255 : 2 ** bits - 1);
  try {
    for (const chunk of named('iCCP').slice(0, 1)) image.profile = profileIn(chunk);
  } catch {
    note('the colour profile is damaged, and is left out');
  }
  return image;
}

export function encode(array: Stored, options: Pick<Encoding, 'depth'>): Buffer {
  const image = asPicture(array);
  const { data, shape } = image;
  if (image.alpha === false && shape[2] % 2 === 0)
    throw unsupported(`PNG would turn the last of ${shape[2]} bands into transparency; use .tif`);
  const bitDepth = (options.depth ?? toDense(array).depth ?? 8) === 8 ? 8 : 16;
  const colorType = COLOUR_TYPES[(shape[2] ?? 1) - 1];
  const picture = { height: shape[0], width: shape[1], data: bytesOf(toSamples(data, bitDepth)) };
  const inputHasAlpha = shape[2] % 2 === 0;
  const file = PNG.sync.write(picture as PNG, {
    bitDepth,
    colorType,
    inputColorType: colorType,
    inputHasAlpha,
  });
  const profile = profileFor(image, shape[2] > 2 ? 3 : 1);
  if (!profile) return file;
  const chunk = chunkOf('iCCP', Buffer.concat([Buffer.from('ICC profile\0\0'), deflateSync(profile)]));
  return Buffer.concat([file.subarray(0, HEAD_BYTES), chunk, file.subarray(HEAD_BYTES)]);
}
