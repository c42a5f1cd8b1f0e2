// What the readers refuse, so that a damaged or hostile file costs little time and memory.
import { constants, deflateSync, gunzipSync, gzipSync, inflateSync } from 'node:zlib';
import { sizeOf } from '../runtime/checks.js';
import { WellposedError } from '../runtime/errors.js';

export const MAX_FILE_BYTES: number = 2 ** 31 - 1;
/** Numbers in one array: 2 GiB of doubles. */
export const MAX_ENTRIES: number = 2 ** 28;
export const MAX_PIXELS: number = 2 ** 27;
export const MAX_AXES = 32;
/** Names that are listed for one file. An array beyond them can still be asked for. */
export const MAX_VARIABLES = 10_000;

export function badFile(message: string): WellposedError {
  return new WellposedError('BAD_FILE', message);
}

/** Runs another library's decoder, whose complaints are about the file. */
export function decoding<T>(what: string, body: () => T): T {
  try {
    return body();
  } catch (error) {
    throw asBadFile(what, error);
  }
}

export function asBadFile(what: string, cause: unknown): WellposedError {
  if (cause instanceof WellposedError) return cause;
  const reason = cause instanceof Error ? cause.message : String(cause);
  return new WellposedError('BAD_FILE', `${what} cannot be decoded (${reason})`, { cause });
}

/** The number of entries of a shape that a file claims. */
export function claimedSize(shape: readonly number[], limit = MAX_ENTRIES): number {
  if (shape.length > MAX_AXES) throw badFile(`the array has ${shape.length} axes; the limit is ${MAX_AXES}`);
  const claim = `the size is given as ${shape.join(' × ')}`;
  if (!shape.every((length) => Number.isInteger(length) && length > 0))
    throw badFile(`${claim}; expected positive integers`);
  if (sizeOf(shape) > limit) throw badFile(`${claim}; the limit is ${limit} entries`);
  return sizeOf(shape);
}

export function cutShort(found: number, length: number, what: string): WellposedError {
  return badFile(
    `the file is cut short or damaged: found ${Math.max(0, found)} bytes for ${what}; expected ${length}`,
  );
}

/** `length` bytes from `start`, which must all be there. */
export function take(bytes: Buffer, start: number, length: number, what: string): Buffer {
  if (!(start >= 0 && length >= 0 && start + length <= bytes.length))
    throw cutShort(bytes.length - start, length, what);
  return bytes.subarray(start, start + length);
}

/** Any archive may expand to 256 MiB, and beyond that to 100 times its size. */
export function expansionLimit(compressedBytes: number): number {
  return Math.min(MAX_FILE_BYTES, Math.max(2 ** 28, 100 * compressedBytes));
}

export function tooExpansive(limit: number): WellposedError {
  return badFile(`the compressed data expand beyond the limit of ${limit} bytes`);
}

export function expand(
  bytes: Uint8Array,
  wrapper: 'gzip' | 'zlib',
  limit = expansionLimit(bytes.length),
): Buffer {
  try {
    return (wrapper === 'gzip' ? gunzipSync : inflateSync)(bytes, {
      maxOutputLength: limit,
      chunkSize: 2 ** 16,
    });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') throw tooExpansive(limit);
    throw asBadFile('the compressed data', error);
  }
}

/** What would expand beyond our own limit is packed by Huffman codes alone, which shrink it eightfold at most. */
export function compress(bytes: Uint8Array, wrapper: 'gzip' | 'zlib', level?: number): Buffer {
  const pack = wrapper === 'gzip' ? gzipSync : deflateSync;
  const packed = pack(bytes, { level });
  if (bytes.length <= expansionLimit(packed.length)) return packed;
  return pack(bytes, { strategy: constants.Z_HUFFMAN_ONLY });
}

/** The array that the user named, or the only one. */
export function chooseVariable(names: readonly string[], wanted: string | undefined): string {
  if (names.length === 0) throw badFile('the file holds no array of numbers');
  if (wanted === undefined ? names.length === 1 : names.includes(wanted)) return wanted ?? names[0];
  const problem =
    wanted === undefined
      ? 'the file holds several arrays'
      : `there is no array named ${JSON.stringify(wanted)}`;
  const list = `${names.slice(0, 30).join(', ')}${names.length > 30 ? ', ...' : ''}`;
  throw new WellposedError('INVALID_ARGUMENT', `${problem}; choose a variable from ${list}`);
}
