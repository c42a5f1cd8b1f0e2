// JPEG files.
import { unsupported } from '../../runtime/errors.js';
import { decoding, MAX_PIXELS, take } from '../limits.js';
import type { Decoding, Encoding, Image, Stored } from '../types.js';
import { asPicture } from '../views.js';
import { frameOf, quantisationOf, type Segment, segmentOf, segmentsOf } from './jpeg-segments.js';
import { encodeJpeg, loadDecoder } from './mozjpeg.js';
import { orientationOf, upright } from './orientation.js';
import { claimedShape, fromRgba, profileFor, toSamples } from './samples.js';

const [EXIF_MARKER, PROFILE_MARKER] = [0xe1, 0xe2];
const [EXIF, PROFILE] = ['Exif\0\0', 'ICC_PROFILE\0'];
/** What a segment holds after its label, its number and the count of segments. */
const PROFILE_PIECE = 65_519;
const MAX_SIDE = 65_500;
const DEFAULT_QUALITY = 95;

function labelled(segments: readonly Segment[], marker: number, label: string): Buffer[] {
  return segments
    .filter(
      (segment) => segment.marker === marker && segment.body.toString('latin1', 0, label.length) === label,
    )
    .map(({ body }) => body.subarray(label.length));
}

/** MozJPEG does not turn inks into red, green and blue. */
async function decodeInks(bytes: Buffer, [height, width]: number[]): Promise<Uint8Array> {
  const { default: jpeg } = await import('jpeg-js');
  const limits = { maxResolutionInMP: (height * width + 1) / 1e6, maxMemoryUsageInMB: MAX_PIXELS / 2 ** 15 };
  return decoding('the picture', () =>
    jpeg.decode(bytes, { useTArray: true, tolerantDecoding: false, ...limits }),
  ).data;
}

export async function decode(bytes: Buffer, { note }: Decoding): Promise<Image> {
  const segments = segmentsOf(bytes);
  const frame = frameOf(segments);
  const shape = claimedShape(frame.height, frame.width, frame.tables.length === 1 ? 1 : 3);
  // A block of 64 pixels takes at least one bit.
  take(bytes, 0, Math.floor((shape[0] * shape[1]) / 512), `${shape[0]} × ${shape[1]} pixels`);
  const quantisation = quantisationOf(segments, frame);
  const hasInks = frame.tables.length === 4;
  if (hasInks) note('CMYK is turned into red, green and blue without a colour profile');
  const image = fromRgba(
    hasInks ? await decodeInks(bytes, shape) : (await loadDecoder())(bytes),
    shape,
    8,
    255,
  );
  const pieces = hasInks ? [] : labelled(segments, PROFILE_MARKER, PROFILE).sort((a, b) => a[0] - b[0]);
  if (pieces.length > 0)
    image.profile = new Uint8Array(Buffer.concat(pieces.map((piece) => piece.subarray(2))));
  const [exif] = labelled(segments, EXIF_MARKER, EXIF);
  const orientation = exif ? orientationOf(exif) : 1;
  if (orientation > 1) note('the picture is turned upright, as its EXIF data ask');
  return upright(image, quantisation, orientation);
}

export async function encode(array: Stored, { quality = DEFAULT_QUALITY }: Encoding): Promise<Uint8Array[]> {
  const image = asPicture(array);
  const [height, width, channels = 1] = image.shape;
  if (channels % 2 === 0)
    throw unsupported(`JPEG holds one or three channels; found ${channels}. Use .png or .tif`);
  if (Math.max(height, width) > MAX_SIDE)
    throw unsupported(`JPEG holds up to ${MAX_SIDE} pixels along a side`);
  const samples = toSamples(image.data, 8);
  const rgba = new Uint8Array(4 * height * width);
  for (let k = 0; k < height * width; k++)
    for (let c = 0; c < 3; c++) rgba[4 * k + c] = samples[channels === 1 ? k : 3 * k + c];
  const stream = await encodeJpeg(rgba, image.shape, quality);
  const profile = profileFor(image, channels) ?? new Uint8Array();
  const count = Math.ceil(profile.length / PROFILE_PIECE);
  const pieces = Array.from({ length: count < 256 ? count : 0 }, (_, k) => {
    const piece = profile.subarray(k * PROFILE_PIECE, (k + 1) * PROFILE_PIECE);
    return segmentOf(PROFILE_MARKER, Buffer.concat([Buffer.from(PROFILE), Buffer.of(k + 1, count), piece]));
  });
  // The JFIF segment must stay first.
  const at = 4 + stream[4] * 256 + stream[5];
  return [stream.subarray(0, at), ...pieces, stream.subarray(at)];
}
