// NumPy's archive of arrays, and the sparse matrices that SciPy stores in one.
import AdmZip from 'adm-zip';
import { describe, unsupported } from '../../runtime/errors.js';
import type { Contents } from '../contents.js';
import { badFile, chooseVariable, decoding, expansionLimit, tooExpansive } from '../limits.js';
import { eachCompressed, isSparse, partsOf, SparseBuilder } from '../stored.js';
import type { Decoding, DenseArray, Encoding, SparseArray, Stored } from '../types.js';
import * as npy from './npy.js';

const STORED = 0;

type Members = Map<string, () => Buffer>;

function membersOf(bytes: Buffer): Members {
  const entries = decoding('the archive', () => new AdmZip(bytes).getEntries());
  if (entries.some(({ entryName }) => /^(xl\/|content\.xml)/.test(entryName)))
    throw unsupported("this is a spreadsheet; save it as .xlsx or CSV, or give the format 'xlsx'");
  const limit = expansionLimit(bytes.length);
  const members: Members = new Map();
  for (const entry of entries.filter(({ entryName }) => entryName.endsWith('.npy'))) {
    members.set(entry.entryName.slice(0, -4), () => {
      // adm-zip inflates no further than the size that the entry states, and checks its CRC.
      if (entry.header.size > limit) throw tooExpansive(limit);
      if (entry.header.size === 0) throw badFile(`${describe(entry.entryName)} is empty`);
      return decoding('the archive', () => entry.getData());
    });
  }
  return members;
}

function holdsSparse(members: Members): boolean {
  return ['format', 'shape', 'data'].every((name) => members.has(name));
}

function decodeSparse(members: Members, options: Decoding): SparseArray {
  const bytesOf = (name: string): Buffer =>
    members.get(chooseVariable([...members.keys()], name))?.() as Buffer;
  const read = (name: string): DenseArray => {
    if (!members.has(name)) throw badFile(`the sparse matrix lacks its array ${name}`);
    return npy.decode(bytesOf(name), options, true);
  };
  const format = npy.splitNpy(bytesOf('format')).body.toString('latin1', 0, 64).replaceAll('\0', '');
  const shape = Array.from(read('shape').data.subarray(0, 3));
  const values = read('data');
  const parts = partsOf(values);
  const count = values.data.length / parts;
  const matrix = new SparseBuilder(shape, count, parts === 2);
  const add = (i: number, j: number, k: number): void => matrix.add(i, j, values.data, k * parts);
  if (format === 'coo') {
    const [row, col] = [read('row').data, read('col').data];
    for (let k = 0; k < count; k++) add(row[k], col[k], k);
  } else if (format === 'csc') {
    const indices = read('indices').data;
    eachCompressed(read('indptr').data, shape[1], count, (j, k) => add(indices[k], j, k));
  } else if (format === 'csr' || format === 'bsr') {
    const indices = read('indices').data;
    const [, height = 1, width = 1] = values.shape;
    const size = height * width;
    eachCompressed(read('indptr').data, shape[0] / height, count / size, (i, k) => {
      for (let p = 0; p < size; p++)
        add(i * height + Math.floor(p / width), indices[k] * width + (p % width), k * size + p);
    });
  } else if (format === 'dia') {
    const [offsets, length] = [read('offsets').data, values.shape[1]];
    for (let k = 0; k < count; k++) {
      const j = k % length;
      const i = j - offsets[Math.floor(k / length)];
      if (!(i < 0 || i >= shape[0] || j >= shape[1])) add(i, j, k);
    }
  } else throw badFile(`found the sparse format ${describe(format)}; expected csr, csc, coo, bsr or dia`);
  return matrix.finish();
}

export function variables(contents: Contents): string[] {
  const members = membersOf(contents.whole());
  return holdsSparse(members) ? [] : [...members.keys()];
}

export function decode(bytes: Buffer, options: Decoding): Stored {
  const members = membersOf(bytes);
  if (options.variable === undefined && holdsSparse(members)) return decodeSparse(members, options);
  const member = members.get(chooseVariable([...members.keys()], options.variable)) as () => Buffer;
  return npy.decode(member(), options);
}

export function encode(array: Stored, { variable = 'x' }: Encoding): Buffer {
  const members = isSparse(array)
    ? {
        format: npy.npyOf('|S3', [], Buffer.from('coo')),
        shape: npy.npyOf('<i4', [2], Int32Array.of(array.rows, array.cols)),
        row: npy.npyOf('<i4', [array.row.length], array.row),
        col: npy.npyOf('<i4', [array.row.length], array.col),
        data: npy.npyOf(array.complex ? '<c16' : '<f8', [array.row.length], array.value),
      }
    : { [variable]: npy.encode(array) };
  const zipped = (isStored: boolean): Buffer => {
    const archive = new AdmZip();
    for (const [name, pieces] of Object.entries(members)) {
      const entry = archive.addFile(`${name}.npy`, Buffer.concat(pieces));
      if (isStored) entry.header.method = STORED;
    }
    return archive.toBuffer();
  };
  const packed = zipped(false);
  // What would expand beyond our own limit is not compressed.
  const size = Object.values(members)
    .flat()
    .reduce((sum, piece) => sum + piece.length, 0);
  return size <= expansionLimit(packed.length) ? packed : zipped(true);
}
