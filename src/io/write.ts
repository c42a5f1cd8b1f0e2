import { checkOptions } from '../runtime/checks.js';
import { invalid, unsupported } from '../runtime/errors.js';
import { checkPath, writeAtomically } from './disk.js';
import { extensionOf, FORMAT_NAMES, FORMATS, formatOfPath } from './formats.js';
import { compress } from './limits.js';
import { about } from './open.js';
import { toStored } from './stored.js';
import type { FormatName, Stored, Writable, WriteOptions } from './types.js';
import { asImage } from './views.js';

/** The format that a path's extension asks for. */
export function outputFormat(path: string): FormatName {
  const format = formatOfPath(path);
  if (format !== undefined && !FORMATS[format].isReadOnly) return format;
  const known = FORMAT_NAMES.filter((name) => !FORMATS[name].isReadOnly).flatMap(
    (name) => FORMATS[name].extensions,
  );
  throw unsupported(`cannot write ${path}: expected a name that ends in .${known.join(', .')}`);
}

/** The contents of the file, in pieces. Whatever the format cannot hold is refused before the first piece. */
export async function encodeFor(
  path: string,
  array: Stored,
  options: WriteOptions = {},
): Promise<Iterable<Uint8Array | string>> {
  const format = outputFormat(path);
  const { variable, depth, quality } = options;
  if (variable !== undefined && !(['npz', 'mat'].includes(format) && /^[A-Za-z]\w{0,62}$/.test(variable)))
    throw invalid(
      'variable',
      'a name of letters, digits and underscores, for an NPZ or MATLAB file',
      variable,
    );
  const depths =
    format === 'png' ? [8, 16] : format === 'tiff' ? [8, 16, 32, 64] : format === 'jpeg' ? [8] : [];
  if (depth !== undefined && !depths.includes(depth))
    throw invalid(
      'depth',
      depths.length ? `one of ${depths.join(', ')}` : `left out for the format ${format}`,
      depth,
    );
  if (
    quality !== undefined &&
    !(format === 'jpeg' && Number.isInteger(quality) && quality >= 1 && quality <= 100)
  )
    throw invalid('quality', 'a whole number from 1 to 100, for a JPEG file', quality);
  const { encode } = await FORMATS[format].load();
  const encoded = await about(
    path,
    () => encode?.(array, { ...options, extension: extensionOf(path) }) ?? [],
  );
  const chunks = encoded instanceof Uint8Array ? [encoded] : encoded;
  if (!/\.gz$/i.test(path)) return chunks;
  return [compress(Buffer.concat(Array.from(chunks, (chunk) => Buffer.from(chunk))), 'gzip')];
}

/** Writes an array in the format that the extension names. The file is replaced whole or not at all. */
export async function writeArray(
  path: string | URL,
  array: Writable,
  options: WriteOptions = {},
): Promise<void> {
  checkOptions(options, 'writeArray', ['variable', 'depth', 'quality']);
  const name = checkPath(path, 'path');
  await writeAtomically(name, await encodeFor(name, toStored(array), options));
}

/** Like `writeArray`, for a picture. Where samples are integers, values are clipped to the range from 0 to 1. */
export async function writeImage(
  path: string | URL,
  image: Writable,
  options: WriteOptions = {},
): Promise<void> {
  checkOptions(options, 'writeImage', ['variable', 'depth', 'quality']);
  const array = toStored(image);
  asImage(array);
  await writeArray(path, array, options);
}
