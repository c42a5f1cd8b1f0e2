// HDF5's own library, through h5wasm. Its build for browsers has no way to the disk, so a file cannot link to another.
import type { Dataset, File, Metadata } from 'h5wasm';
import { sizeOf } from '../../runtime/checks.js';
import { describe, unsupported, WellposedError } from '../../runtime/errors.js';
import type { Contents } from '../contents.js';
import { badFile, claimedSize, expansionLimit, MAX_ENTRIES, tooExpansive } from '../limits.js';
import type { Run } from '../slices.js';
import type { Decoding, DenseArray } from '../types.js';
import { type ElementType, isElementType, noteRounding, readElements, widthOf } from './elements.js';

export type Library = typeof import('h5wasm');

const [INTEGER, FLOAT, COMPOUND, ENUM] = [0, 1, 6, 8];
/** Deflate, shuffle, Fletcher's checksum, SZIP, N-bit and scale-offset. Others are plug-ins. */
const LAST_BUILT_IN_FILTER = 6;
/** The library's heap never shrinks, so large arrays pass through it in pieces. */
const PIECE_BYTES: number = 2 ** 25;

export async function loadLibrary(): Promise<Library> {
  const library = await import('h5wasm');
  await library.ready;
  return library;
}

/** What Emscripten keeps for a file in memory. */
interface FileNode {
  usedBytes: number;
  stream_ops: object;
}

let opened = 0;

/** Shows the contents to the library as a file, for as long as `body` runs. */
export function withFile<T>(library: Library, contents: Contents, body: (file: File) => T): T {
  const { Module } = library;
  const files = library.FS as NonNullable<Library['FS']>;
  const name = `/wellposed-${opened++}.h5`;
  files.writeFile(name, '');
  const node = files.lookupPath(name, {}).node as unknown as FileNode;
  node.usedBytes = contents.size;
  node.stream_ops = {
    ...node.stream_ops,
    read(_: unknown, heap: Int8Array, at: number, length: number, position: number): number {
      const count = Math.min(length, contents.size - position);
      if (count > 0) heap.set(contents.read(position, count, 'a block'), at);
      return Math.max(0, count);
    },
  };
  Module.activate_throwing_error_handler();
  let file: File | undefined;
  try {
    file = new library.File(name, 'r');
    return body(file);
  } catch (error) {
    if (error instanceof WellposedError) throw error;
    // The library reports its whole stack, with the cause at the end.
    const message = error instanceof Error ? error.message : String(error);
    const reason = [...message.matchAll(/\(\): (.*)/g)].at(-1)?.[1] ?? message.slice(0, 200);
    throw new WellposedError('BAD_FILE', `the HDF5 data cannot be decoded (${reason})`, { cause: error });
  } finally {
    file?.close();
    Module.deactivate_throwing_error_handler();
    files.unlink(name);
  }
}

function elementOf({ type, size, signed }: Metadata): ElementType | undefined {
  const kind = type === FLOAT ? 'f' : type === INTEGER || type === ENUM ? (signed ? 'i' : 'u') : '';
  const name = `${kind}${size}`;
  return isElementType(name) ? name : undefined;
}

/** The type of the numbers, and whether they come in pairs; undefined for text, references and records. */
export function numbersIn(metadata: Metadata): { type: ElementType; complex: boolean } | undefined {
  if (!metadata.shape || metadata.shape.includes(0)) return undefined;
  const members = metadata.type === COMPOUND ? (metadata.compound_type?.members ?? []) : undefined;
  const type = elementOf(members?.[0] ?? metadata);
  if (!type || !members) return type && { type, complex: false };
  const isPair =
    /^(r,i|re,im|real,imag)$/i.test(members.map(({ name }) => name).join()) &&
    elementOf(members[1]) === type &&
    members[1].offset === widthOf(type) &&
    metadata.size === 2 * widthOf(type);
  return isPair ? { type, complex: true } : undefined;
}

/** A single number counts as a vector of one. */
export function shapeOfDataset({ metadata: { shape } }: Dataset): number[] {
  return shape?.length ? shape : [1];
}

function checkReadable(dataset: Dataset, contents: Contents): void {
  const { virtual_sources: sources, chunks, size } = dataset.metadata;
  // The library would give the fill value for every source that it cannot find.
  if (sources?.length)
    throw unsupported(
      `${describe(dataset.path)} is a virtual dataset; read its sources, such as ${describe(`${sources[0].file_name}:${sources[0].dset_name}`)}`,
    );
  const filter = dataset.filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
  if (filter)
    throw unsupported(
      `${describe(dataset.path)} is compressed by the plug-in ${describe(filter.name || filter.id)}; save it with gzip, or run h5repack -f GZIP=1`,
    );
  const limit = expansionLimit(contents.size);
  if (chunks && sizeOf(chunks) * size > limit) throw tooExpansive(limit);
}

export function readDataset(
  { Module }: Library,
  contents: Contents,
  dataset: Dataset,
  runs: readonly Run[],
  note: Decoding['note'],
): DenseArray {
  const { metadata } = dataset;
  const numbers = numbersIn(metadata);
  if (!numbers) throw badFile(`${describe(dataset.path)} holds no numbers`);
  checkReadable(dataset, contents);
  const { type, complex } = numbers;
  const parts = complex ? 2 : 1;
  const shape = runs.map(({ count }) => count);
  const size = claimedSize(shape, MAX_ENTRIES / parts);
  const limit = expansionLimit(contents.size);
  if (size * metadata.size > limit) throw tooExpansive(limit);
  const data = new Float64Array(size * parts);
  const rowSize = size / shape[0];
  const chunkRows = metadata.chunks?.[0] ?? 1;
  const height = Math.min(
    shape[0],
    Math.ceil(PIECE_BYTES / (rowSize * metadata.size * chunkRows)) * chunkRows,
  );
  const address = Module._malloc(height * rowSize * metadata.size);
  if (address === 0) throw badFile('the array does not fit the memory of the HDF5 library; read a slice');
  try {
    for (let top = 0; top < shape[0]; top += height) {
      const rows = Math.min(height, shape[0] - top);
      const piece = runs.with(0, { ...runs[0], start: runs[0].start + top * runs[0].step, count: rows });
      const [counts, starts, steps] = (['count', 'start', 'step'] as const).map((key) =>
        metadata.shape?.length ? piece.map((run) => BigInt(run[key])) : null,
      );
      Module.get_dataset_data(dataset.file_id, dataset.path, counts, starts, steps, BigInt(address));
      const bytes = Buffer.from(Module.HEAPU8.buffer, address, rows * rowSize * metadata.size);
      data.set(readElements(bytes, type, rows * rowSize * parts, true), top * rowSize * parts);
    }
  } finally {
    Module._free(address);
  }
  noteRounding(type, data, note);
  return { data, shape, ...(complex && { complex }) };
}
