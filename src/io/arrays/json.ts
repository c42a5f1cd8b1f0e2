// Nested arrays of numbers, and objects for what those cannot say.
import { sizeOf } from '../../runtime/checks.js';
import { describe, WellposedError } from '../../runtime/errors.js';
import { type Contents, inMemory } from '../contents.js';
import { badFile, chooseVariable, claimedSize, decoding, MAX_AXES } from '../limits.js';
import { isSparse, toStored } from '../stored.js';
import { formatNumber } from '../table/numbers.js';
import { encodingOf, inPieces, piecesOf } from '../text.js';
import type { Decoding, DenseArray, Stored, Writable } from '../types.js';

const MAX_BYTES: number = 2 ** 28;
/** Of the objects that we write. */
const VERSION = 1;

type Fields = Record<string, unknown>;

function parse(bytes: Buffer): unknown {
  if (bytes.length > MAX_BYTES)
    throw badFile(`the file has ${bytes.length} bytes; the limit for JSON is 256 MiB`);
  const contents = inMemory(bytes);
  const text = [...piecesOf(contents, encodingOf(contents, { note: () => undefined }))].join('');
  return decoding('the JSON', () => JSON.parse(text));
}

const isObject = (value: unknown): value is Fields => typeof value === 'object' && value !== null;

function isArrayObject(value: unknown): value is Fields {
  return (
    isObject(value) &&
    (('data' in value && ('shape' in value || 'rows' in value)) || ('value' in value && 'rows' in value))
  );
}

function namesIn(root: unknown): string[] {
  if (!isObject(root) || Array.isArray(root) || isArrayObject(root)) return [];
  return Object.keys(root).filter((name) => Array.isArray(root[name]) || isArrayObject(root[name]));
}

function fromNested(root: unknown, room: number, missing: boolean): DenseArray {
  const shape: number[] = [];
  for (let level = root; Array.isArray(level) && shape.length <= MAX_AXES; level = level[0])
    shape.push(level.length);
  if (shape.length === 0) throw badFile(`found ${describe(root)}; expected an array of numbers`);
  const data = new Float64Array(Math.min(claimedSize(shape), room));
  const path: number[] = [];
  let count = 0;
  const visit = (value: unknown): void => {
    const length = shape[path.length];
    if (length === undefined && (typeof value === 'number' || (missing && value === null)))
      data[count++] = value ?? Number.NaN;
    else if (Array.isArray(value) && value.length === length) {
      const axis = path.push(0) - 1;
      for (; path[axis] < length; path[axis]++) visit(value[path[axis]]);
      path.pop();
    } else {
      const expected = length === undefined ? 'a number' : `an array of length ${length}`;
      throw badFile(`at [${path.join('][')}]: found ${describe(value)}; expected ${expected}`);
    }
  };
  visit(root);
  return { data, shape };
}

function fromObject(fields: Fields): Stored {
  const { version = VERSION, data, shape, rows, cols, row, col, value, columnNames, rowNames } = fields;
  if (version !== VERSION) throw badFile(`found version ${describe(version)}; expected ${VERSION}`);
  const names = Object.entries({ columnNames, rowNames }).filter(([, list]) => list !== undefined);
  if (!names.every(([, list]) => Array.isArray(list) && list.every((name) => typeof name === 'string')))
    throw badFile('columnNames and rowNames must be lists of strings');
  const array =
    data === undefined
      ? { rows, cols, row, col, value }
      : { data, shape: shape ?? [rows, cols], ...Object.fromEntries(names) };
  try {
    return toStored({ ...array, ...(fields.complex === true && { complex: true }) } as Writable);
  } catch (error) {
    throw error instanceof WellposedError ? badFile(error.message) : error;
  }
}

export function variables(contents: Contents): string[] {
  return namesIn(parse(contents.whole()));
}

export function decode(bytes: Buffer, { variable, missing = false }: Decoding): Stored {
  const root = parse(bytes);
  const names = namesIn(root);
  const value =
    names.length > 0 || variable !== undefined ? (root as Fields)[chooseVariable(names, variable)] : root;
  return isArrayObject(value) ? fromObject(value) : fromNested(value, bytes.length, missing);
}

function nested(data: ArrayLike<number>, shape: readonly number[]): Iterable<string> {
  const sizes = shape.map((_, axis) => sizeOf(shape.slice(axis)));
  const brackets = (k: number): number => sizes.filter((size) => k % size === 0).length;
  const entry = (k: number): string =>
    `${k ? ',' : ''}${'['.repeat(brackets(k))}${formatNumber(data[k])}${']'.repeat(brackets(k + 1))}`;
  return data.length === 0 ? ['[]'] : inPieces(data.length, entry);
}

function* objectOf(fields: Fields, lists: Record<string, ArrayLike<number>>): Generator<string> {
  yield JSON.stringify({ version: VERSION, ...fields }).slice(0, -1);
  for (const [name, list] of Object.entries(lists)) {
    yield `,"${name}":`;
    yield* nested(list, [list.length]);
  }
  yield '}\n';
}

export function encode(array: Stored): Iterable<string> {
  const bad = (isSparse(array) ? array.value : array.data).find((value) => !Number.isFinite(value));
  if (bad !== undefined)
    throw new WellposedError('NOT_FINITE', `JSON holds only finite numbers; found ${bad}`);
  if (isSparse(array)) {
    const { rows, cols, complex, row, col, value } = array;
    return objectOf({ rows, cols, complex }, { row, col, value });
  }
  const { data, shape, complex, columnNames, rowNames } = array;
  return complex || columnNames || rowNames
    ? objectOf({ shape, complex, columnNames, rowNames }, { data })
    : nested(data, shape);
}
