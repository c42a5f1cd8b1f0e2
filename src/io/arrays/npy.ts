// NumPy's format for one array, versions 1.0 to 3.0.
import { describe } from '../../runtime/errors.js';
import { type Contents, headOf } from '../contents.js';
import { badFile, claimedSize, MAX_ENTRIES, take } from '../limits.js';
import type { OnDemand } from '../slices.js';
import { reverseAxes, toDense } from '../stored.js';
import type { Decoding, DenseArray, Stored } from '../types.js';
import { bytesOf, type ElementType, isElementType, noteRounding, readElements, widthOf } from './elements.js';
import { rawArray } from './raw.js';

const MAGIC = '\x93NUMPY';
const MAX_HEADER = 65_535;

export function splitNpy(bytes: Buffer): { header: string; body: Buffer } {
  if (bytes.toString('latin1', 0, 6) !== MAGIC)
    throw badFile('this is not an NPY file: it lacks the signature');
  const version = take(bytes, 0, 12, 'the header')[6];
  if (version < 1 || version > 3) throw badFile(`found NPY version ${version}; expected 1, 2 or 3`);
  const [start, length] = version === 1 ? [10, bytes.readUInt16LE(8)] : [12, bytes.readUInt32LE(8)];
  if (length > MAX_HEADER) throw badFile(`the header claims ${length} bytes; the limit is ${MAX_HEADER}`);
  return {
    header: take(bytes, start, length, 'the header').toString('latin1'),
    body: bytes.subarray(start + length),
  };
}

interface NpyLayout {
  type: ElementType;
  complex: boolean;
  littleEndian: boolean;
  byColumns: boolean;
  shape: number[];
}

function layoutOf(header: string): NpyLayout {
  const descr = /['"]descr['"]\s*:\s*['"]([<>|=]?)(\w+)[^'"]*['"]/.exec(header);
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(header);
  const lengths = /['"]shape['"]\s*:\s*\(([\d\s,L]*)\)/.exec(header);
  if (!order || !lengths) throw badFile(`the header ${describe(header.trim())} lacks the order or the shape`);
  const name = descr?.[2] ?? 'a structured type';
  const complex = name[0] === 'c';
  const type = complex ? `f${Number(name.slice(1)) / 2}` : name;
  if (!isElementType(type))
    throw badFile(`the array holds ${describe(name)}; expected numbers (convert it with astype(float))`);
  const shape = lengths[1].match(/\d+/g)?.map(Number) ?? [1];
  return { type, complex, littleEndian: descr?.[1] !== '>', byColumns: order[1] === 'True', shape };
}

/** With `mayBeEmpty`, a vector may have no entries. */
export function decode(bytes: Buffer, { note }: Pick<Decoding, 'note'>, mayBeEmpty = false): DenseArray {
  const { header, body } = splitNpy(bytes);
  const { type, complex, littleEndian, byColumns, shape } = layoutOf(header);
  const parts = complex ? 2 : 1;
  const size = mayBeEmpty && shape[0] === 0 ? 0 : claimedSize(shape, MAX_ENTRIES / parts);
  const data = readElements(body, type, size * parts, littleEndian);
  noteRounding(type, data, note);
  const array = { data, shape, ...(complex && { complex }) };
  return byColumns ? reverseAxes({ ...array, shape: shape.toReversed() }) : array;
}

/** An array in C order is fetched a block of rows at a time. */
export function open(contents: Contents, options: Decoding): DenseArray | OnDemand {
  const head = headOf(contents, MAX_HEADER + 12);
  const { header, body } = splitNpy(head);
  const { type, complex, littleEndian, byColumns, shape } = layoutOf(header);
  if (byColumns) return decode(contents.whole(), options);
  const decodeBlock = (bytes: Buffer, count: number): Float64Array => {
    const values = readElements(bytes, type, count, littleEndian);
    noteRounding(type, values, options.note);
    return values;
  };
  return rawArray(contents, {
    start: head.length - body.length,
    shape,
    complex,
    width: widthOf(type),
    decode: decodeBlock,
  });
}

export function npyOf(descr: string, shape: readonly number[], data: ArrayBufferView): Buffer[] {
  const fields = `{'descr': '${descr}', 'fortran_order': False, 'shape': (${shape.map((n) => `${n},`).join(' ')}), }`;
  const length = Math.ceil((fields.length + 11) / 64) * 64 - 10;
  const header = Buffer.from(`${MAGIC}\x01\0\0\0${fields.padEnd(length - 1)}\n`, 'latin1');
  header.writeUInt16LE(length, 8);
  return [header, bytesOf(data)];
}

export function encode(array: Stored): Buffer[] {
  const { data, shape, complex } = toDense(array);
  return npyOf(complex ? '<c16' : '<f8', shape, data);
}
