// MathWorks, "MAT-File Format": level 5, which MATLAB writes up to version 7.
import { constants, inflateSync } from 'node:zlib';
import { sizeOf } from '../../runtime/checks.js';
import { type ElementType, noteRounding, readElements, viewOf, widthOf } from '../arrays/elements.js';
import { badFile, claimedSize, decoding, expand, MAX_ENTRIES, take } from '../limits.js';
import { eachCompressed, interleaved, reverseAxes, SparseBuilder } from '../stored.js';
import type { Decoding, Stored } from '../types.js';
import { fieldName, type Member, type Value } from './tree.js';

export const MATRIX = 14;
export const COMPRESSED = 15;
const NUMBER_TYPES: Record<number, ElementType | undefined> = {
  1: 'i1',
  2: 'u1',
  3: 'i2',
  4: 'u2',
  5: 'i4',
  6: 'u4',
  7: 'f4',
  9: 'f8',
  12: 'i8',
  13: 'u8',
};
export const SPARSE_CLASS = 5;
export const DOUBLE_CLASS = 6;
const [CELL_CLASS, STRUCT_CLASS, LAST_NUMBER_CLASS, OPAQUE_CLASS] = [1, 2, 15, 17];
export const COMPLEX_FLAG = 0x800;
const LOGICAL_FLAG = 0x200;

/** Steps through a sequence of tagged elements. */
class Elements {
  private at = 0;

  constructor(
    private readonly bytes: Buffer,
    readonly littleEndian: boolean,
  ) {}

  get isDone(): boolean {
    return this.at >= this.bytes.length;
  }

  next(): { type: number; body: Buffer } {
    const tag = take(this.bytes, this.at, 8, 'a tag');
    const [type, length] = [0, 4].map((at) => viewOf(tag).getUint32(at, this.littleEndian));
    this.at += 8;
    // Up to four bytes can share the tag.
    if (type > 0xffff) return { type: type & 0xffff, body: take(tag, 4, type >>> 16, 'a small element') };
    const body = take(this.bytes, this.at, length, 'an element');
    this.at += type === COMPRESSED ? length : Math.ceil(length / 8) * 8;
    return { type, body };
  }

  numbers(note?: Decoding['note'], forced?: (bytes: number) => ElementType | undefined): Float64Array {
    const { type, body } = this.next();
    const element = forced?.(body.length) ?? NUMBER_TYPES[type];
    if (!element) throw badFile(`found an element of type ${type}; expected numbers`);
    const count = Math.floor(body.length / widthOf(element));
    claimedSize([count + 1]);
    const values = readElements(body, element, count, this.littleEndian);
    if (note) noteRounding(element, values, note);
    return values;
  }
}

function readHead(elements: Elements): { flags: number; shape: number[]; name: string } {
  const [flags = 0] = elements.numbers();
  const shape = (flags & 0xff) === OPAQUE_CLASS ? [] : Array.from(elements.numbers().subarray(0, 64));
  return { flags, shape, name: elements.next().body.toString('latin1', 0, 256) };
}

function* membersOf(elements: Elements, note: Decoding['note']): Generator<Member> {
  const { flags, shape } = readHead(elements);
  const count = sizeOf(shape);
  const next = (name: string): Member => {
    const { body } = elements.next();
    const open = (): Elements => new Elements(body, elements.littleEndian);
    return [name, () => (body.length === 0 ? {} : inspect(open(), open, note))];
  };
  if ((flags & 0xff) === CELL_CLASS) {
    for (let index = 0; index < count; index++) yield next(`{${index + 1}}`);
    return;
  }
  const [width] = elements.numbers();
  const names = elements.next().body;
  if (names.length === 0) return;
  if (!(Number.isInteger(width) && width > 0)) throw badFile("the names of a struct's fields are damaged");
  for (let index = 0; index < count; index++)
    for (let at = 0; at < names.length; at += width)
      yield next(fieldName(names.toString('latin1', at, at + width).split('\0')[0], index, count));
}

/** `start` holds at least the head, so that a compressed variable is inflated only when it is opened. */
function inspect(start: Elements, open: () => Elements, note: Decoding['note']): Value {
  const { flags, shape } = readHead(start);
  const kind = flags & 0xff;
  if (kind === CELL_CLASS || kind === STRUCT_CLASS) return { members: () => membersOf(open(), note) };
  const isNumbers = kind >= SPARSE_CLASS && kind <= LAST_NUMBER_CLASS && !shape.includes(0);
  return isNumbers ? { read: () => readArray(open(), note) } : {};
}

export function variablesOf(bytes: Buffer, note: Decoding['note']): Member[] {
  const within = (body: Buffer): Elements => new Elements(body, bytes.toString('latin1', 126, 128) === 'IM');
  const variables: Member[] = [];
  for (const file = within(bytes.subarray(128)); !file.isDone; ) {
    const { type, body } = file.next();
    if (type !== MATRIX && type !== COMPRESSED)
      throw badFile(`found an element of type ${type}; expected a variable`);
    const peek = (): Buffer =>
      inflateSync(body.subarray(0, 1024), { finishFlush: constants.Z_SYNC_FLUSH }).subarray(8);
    const start = (): Elements => within(type === MATRIX ? body : decoding('a variable', peek));
    const open = (): Elements => within(type === MATRIX ? body : within(expand(body, 'zlib')).next().body);
    const { name } = readHead(start());
    // The workspace of functions and objects has no name.
    if (name) variables.push([name, () => inspect(start(), open, note)]);
  }
  return variables;
}

function readArray(elements: Elements, note: Decoding['note']): Stored {
  const { flags, shape } = readHead(elements);
  const complex = (flags & COMPLEX_FLAG) !== 0;
  const readValues = (count: number): Float64Array => {
    // MATLAB labels the bytes of a logical sparse matrix as doubles.
    const real = elements.numbers(note, (length) =>
      flags & LOGICAL_FLAG && length < 8 * count ? 'u1' : undefined,
    );
    const imaginary = complex ? elements.numbers(note) : real;
    const found = Math.min(real.length, imaginary.length);
    if (found < count) throw badFile(`the variable has ${found} entries; expected ${count}`);
    return complex ? interleaved(real.subarray(0, found), imaginary) : real;
  };
  if ((flags & 0xff) !== SPARSE_CLASS) {
    const count = claimedSize(shape, MAX_ENTRIES / (complex ? 2 : 1));
    const data = readValues(count);
    if (data.length !== (complex ? 2 : 1) * count)
      throw badFile(`the variable has more entries than its size, ${shape.join(' × ')}`);
    return reverseAxes({ data, shape: shape.toReversed(), ...(complex && { complex }) });
  }
  const [rows, starts] = [elements.numbers(), elements.numbers()];
  const count = Math.min(starts.at(-1) ?? 0, rows.length);
  const values = readValues(count);
  const matrix = new SparseBuilder(shape, count, complex);
  eachCompressed(starts, shape[1], count, (j, k) => matrix.add(rows[k], j, values, complex ? 2 * k : k));
  return matrix.finish();
}
