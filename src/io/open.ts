// From a path or bytes to the array that is stored there.
import { createReadStream, promises } from 'node:fs';
import { checkChoice, checkFlag, checkFunction, checkInteger, checkOptions } from '../runtime/checks.js';
import { invalid, WellposedError } from '../runtime/errors.js';
import { type Contents, headOf, inMemory, onDisk } from './contents.js';
import { accessError, checkPath, readStream } from './disk.js';
import { FORMAT_NAMES, FORMATS, formatOfContents, formatOfPath } from './formats.js';
import { badFile, expand } from './limits.js';
import { checkSlice, type OnDemand, partOf, runsOf, withoutIndexedAxes } from './slices.js';
import { shapeOf, toDense } from './stored.js';
import type { Decoding, FormatName, ReadOptions, Slice, Source, Stored } from './types.js';

const TABLE_OPTIONS = [
  'encoding',
  'delimiter',
  'decimal',
  'skip',
  'header',
  'labels',
  'ignore',
  'missing',
] as const;

const TEXT_OPTIONS: readonly string[] = ['encoding', 'delimiter', 'decimal'];

export interface OpenFile {
  /** For messages. */
  readonly name: string;
  readonly format: FormatName;
  readonly contents: Contents;
}

/** An array in a file. HDF5, version 7.3 MAT-files, TIFF, FITS and NPY are read only as far as a slice needs. */
export interface OpenArray {
  readonly shape: number[];
  readonly units?: string;
  read(slice?: Slice): Promise<Stored>;
}

export function checkReadOptions(options: ReadOptions, caller: string): ReadOptions {
  checkOptions(options, caller, ['format', 'variable', 'slice', 'onNote', ...TABLE_OPTIONS]);
  const { format, variable, onNote, delimiter, decimal, ignore } = options;
  if (format !== undefined) checkChoice(format, 'format', FORMAT_NAMES);
  if (variable !== undefined && typeof variable !== 'string') throw invalid('variable', 'a name', variable);
  if (options.slice !== undefined) checkSlice(options.slice);
  if (onNote !== undefined) checkFunction(onNote, 'onNote');
  if (decimal !== undefined) checkChoice(decimal, 'decimal', ['.', ',']);
  if (delimiter !== undefined && !(typeof delimiter === 'string' && /^[^\w"\r\n.+-]$/.test(delimiter)))
    throw invalid('delimiter', 'one character that cannot be part of a number', delimiter);
  if (options.skip !== undefined) checkInteger(options.skip, 'skip', 0);
  if (ignore !== undefined && !Array.isArray(ignore)) throw invalid('ignore', 'a list of columns', ignore);
  for (const flag of ['header', 'labels', 'missing'] as const) checkFlag(options[flag], flag);
  return options;
}

/** Puts the file's name in front of whatever `body` complains of. */
export async function about<T>(name: string, body: () => T | Promise<T>): Promise<T> {
  try {
    return await body();
  } catch (error) {
    if (!(error instanceof WellposedError) || error.code === 'FILE_ACCESS') throw error;
    throw new WellposedError(error.code, `${name}: ${error.message}`, { cause: error.cause });
  }
}

async function contentsAt(path: string): Promise<Contents> {
  try {
    const stats = await promises.stat(path);
    if (stats.isFile() && stats.size > 0) return onDisk(path, stats.size);
    return inMemory(await readStream(createReadStream(path), path));
  } catch (error) {
    throw accessError('read', path, error);
  }
}

export async function openFile(
  source: Source,
  format?: FormatName,
  nameOfBytes = 'the data',
): Promise<OpenFile> {
  const isBytes = source instanceof Uint8Array;
  const name = isBytes ? nameOfBytes : checkPath(source, 'source');
  const raw = isBytes
    ? inMemory(Buffer.from(source.buffer, source.byteOffset, source.length))
    : await contentsAt(name);
  return about(name, () => {
    const contents = headOf(raw, 2).toString('hex') === '1f8b' ? inMemory(expand(raw.whole(), 'gzip')) : raw;
    if (contents.size === 0) throw badFile('the file is empty');
    const found = format ?? formatOfContents(headOf(contents, 4096)) ?? formatOfPath(name);
    return { name, contents, format: found ?? 'table' };
  });
}

/** The names of the arrays in a file that can hold several. */
export async function variablesOf({ name, format, contents }: OpenFile): Promise<string[]> {
  const { variables } = await FORMATS[format].load();
  return about(name, () => variables?.(contents) ?? []);
}

function sliced(array: Stored | OnDemand, slice?: Slice): Stored {
  if (!('read' in array) && !slice) return array;
  const runs = runsOf('read' in array ? array.shape : shapeOf(array), slice);
  return withoutIndexedAxes('read' in array ? array.read(runs) : partOf(toDense(array), runs), slice ?? []);
}

export function heldArray(array: Stored): OpenArray {
  return { shape: shapeOf(array), read: async (slice) => sliced(array, slice) };
}

export async function openArray(
  { name, format, contents }: OpenFile,
  options: Omit<Decoding, 'note' | 'slice'>,
): Promise<OpenArray> {
  const codec = await FORMATS[format].load();
  const array = await about(name, () => {
    const applies = (key: (typeof TABLE_OPTIONS)[number]): boolean =>
      format === 'table' || key === 'missing' || (format === 'xlsx' && !TEXT_OPTIONS.includes(key));
    const stray =
      TABLE_OPTIONS.find((key) => !applies(key) && options[key] !== undefined) ??
      (options.variable !== undefined && !codec.variables ? 'variable' : undefined);
    if (stray)
      throw new WellposedError('UNSUPPORTED', `the option ${stray} does not apply to the format ${format}`);
    // An array that is read in parts would say the same of each.
    const told = new Set<string>();
    const note = (text: string): unknown =>
      told.size < told.add(text).size && options.onNote?.(`${name}: ${text}`);
    const decoding: Decoding = { ...options, note };
    return 'open' in codec ? codec.open(contents, decoding) : codec.decode(contents.whole(), decoding);
  });
  return {
    shape: 'read' in array ? array.shape : shapeOf(array),
    units: 'read' in array ? array.units : undefined,
    read: (slice) => about(name, () => sliced(array, slice)),
  };
}

export async function decodeFile(file: OpenFile, options: Omit<Decoding, 'note'>): Promise<Stored> {
  return (await openArray(file, options)).read(options.slice);
}
