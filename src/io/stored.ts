// Conversions between the forms that an array can have.
import { foreignEntries, isForeignMatrix } from '../operators/matrices/foreign.js';
import { checkArray, checkIndices, checkShape, checkSize, isNumberArray, sizeOf } from '../runtime/checks.js';
import { invalid, unsupported, wrongLength } from '../runtime/errors.js';
import { badFile, claimedSize, MAX_ENTRIES } from './limits.js';
import type { DenseArray, SparseArray, Stored, Writable } from './types.js';

export function isSparse(array: Stored): array is SparseArray {
  return 'value' in array;
}

/** How many numbers make one entry. */
export function partsOf(array: { complex?: boolean }): 1 | 2 {
  return array.complex ? 2 : 1;
}

export function interleaved(real: Float64Array, imaginary: Float64Array): Float64Array {
  return new Float64Array(2 * real.length).map((_, k) => (k % 2 ? imaginary : real)[k >> 1]);
}

export function shapeOf(array: Stored): number[] {
  return isSparse(array) ? [array.rows, array.cols] : array.shape;
}

/** Rows and columns, with a vector as one column. */
export function matrixShape(array: Stored, holder: string): [rows: number, cols: number] {
  const shape = shapeOf(array);
  if (shape.length > 2) throw unsupported(`${holder} has at most two axes; found ${shape.join(' × ')}`);
  return [shape[0], shape[1] ?? 1];
}

export function toDense(array: Stored): DenseArray {
  if (!isSparse(array)) return array;
  const { rows, cols, row, col, value } = array;
  const parts = partsOf(array);
  const data = new Float64Array(claimedSize([rows, cols], MAX_ENTRIES / parts) * parts);
  for (let k = 0; k < row.length; k++) {
    for (let p = 0; p < parts; p++) data[(row[k] * cols + col[k]) * parts + p] += value[k * parts + p];
  }
  return { data, shape: [rows, cols], ...(array.complex && { complex: true }) };
}

/** For formats without complex numbers. */
export function toReal(array: Stored, holder: string): DenseArray {
  if (array.complex)
    throw unsupported(`${holder} cannot hold complex numbers; use .npy, .npz, .mat, .mtx or .json`);
  return toDense(array);
}

/** Collects the entries of a sparse matrix from a file, which may give any index. */
export class SparseBuilder {
  private readonly array: SparseArray;
  private count = 0;

  constructor(shape: readonly number[], room: number, complex: boolean) {
    if (shape.length !== 2) throw badFile(`a sparse matrix has two axes; found ${shape.length}`);
    const [rows, cols] = shape.map((length) => claimedSize([length]));
    claimedSize([room + 1]);
    const value = new Float64Array(complex ? 2 * room : room);
    this.array = { rows, cols, row: new Int32Array(room), col: new Int32Array(room), value };
    if (complex) this.array.complex = true;
  }

  /** Adds an entry whose parts start at `values[at]`. */
  add(i: number, j: number, values: ArrayLike<number>, at: number): void {
    const { rows, cols, row, col, value, complex } = this.array;
    if (!(i >>> 0 === i && i < rows && j >>> 0 === j && j < cols))
      throw badFile(
        `an entry lies in row ${i + 1} and column ${j + 1}, outside the ${rows} × ${cols} matrix`,
      );
    const k = this.count++;
    row[k] = i;
    col[k] = j;
    value[complex ? 2 * k : k] = values[at];
    if (complex) value[2 * k + 1] = values[at + 1];
  }

  finish(): SparseArray {
    const { array, count } = this;
    if (count === array.row.length) return array;
    const value = array.value.slice(0, count * partsOf(array));
    return { ...array, row: array.row.slice(0, count), col: array.col.slice(0, count), value };
  }
}

/** Calls `visit` for each entry k of each row or column of a compressed matrix. */
export function eachCompressed(
  starts: Float64Array,
  lines: number,
  entries: number,
  visit: (line: number, k: number) => void,
): void {
  const rises = starts.every(
    (start, i) => Number.isInteger(start) && (i === 0 ? start === 0 : start >= starts[i - 1]),
  );
  if (starts.length !== lines + 1 || !rises || starts[lines] > entries)
    throw badFile(
      `the sparse matrix is damaged: expected ${lines + 1} offsets that rise from 0 to ${entries}`,
    );
  for (let line = 0; line < lines; line++)
    for (let k = starts[line]; k < starts[line + 1]; k++) visit(line, k);
}

export function toSparse(array: Stored): SparseArray {
  if (isSparse(array)) return array;
  const [rows, cols] = matrixShape(array, 'a matrix');
  const { data } = array;
  const parts = partsOf(array);
  const builder = new SparseBuilder(
    [rows, cols],
    data.reduce((n, v) => n + Number(v !== 0), 0),
    parts === 2,
  );
  for (let k = 0; k < rows * cols; k++) {
    if (data[k * parts] !== 0 || data[k * parts + parts - 1] !== 0)
      builder.add(Math.floor(k / cols), k % cols, data, k * parts);
  }
  return builder.finish();
}

/** The array with its axes in the opposite order, which turns row-major data into column-major and back. */
export function reverseAxes(array: DenseArray): DenseArray {
  const { data } = array;
  const shape = array.shape.toReversed();
  if (shape.filter((length) => length > 1).length < 2) return { ...array, shape };
  const parts = partsOf(array);
  const strides = shape.map((_, axis) => sizeOf(shape.slice(0, axis)) * parts);
  const out = new Float64Array(data.length);
  let to = 0;
  const copy = (axis: number, from: number): void => {
    for (let i = 0; i < shape[axis]; i++, from += strides[axis]) {
      if (axis < shape.length - 1) copy(axis + 1, from);
      else for (let p = 0; p < parts; p++) out[to++] = data[from + p];
    }
  };
  copy(0, 0);
  return { ...array, data: out, shape };
}

function doubles(value: unknown, name: string, length?: number, reason = ''): Float64Array {
  const array = checkArray(value, name);
  if (length !== undefined && array.length !== length) throw wrongLength(name, array.length, length, reason);
  return array instanceof Float64Array ? array : Float64Array.from(array);
}

/** Checks what a user wants written. */
export function toStored(value: Writable): Stored {
  if (isForeignMatrix(value)) return foreignEntries(value);
  if (isNumberArray(value) || Array.isArray(value)) {
    const first: unknown = value[0];
    if (!isNumberArray(first))
      return { data: doubles(value, 'array'), shape: checkShape(value.length, 'the shape') };
    const data = new Float64Array(value.length * first.length);
    for (let i = 0; i < value.length; i++)
      data.set(doubles(value[i], `array[${i}]`, first.length, 'the first row'), i * first.length);
    return { data, shape: checkShape([value.length, first.length], 'the shape') };
  }
  if (typeof value === 'object' && value !== null && 'value' in value) {
    const [rows, cols] = [checkSize(value.rows, 'rows'), checkSize(value.cols, 'cols')];
    const row = Int32Array.from(checkIndices(value.row, 'row', rows));
    const col = Int32Array.from(checkIndices(value.col, 'col', cols));
    if (col.length !== row.length) throw wrongLength('col', col.length, row.length, 'the length of row');
    const entries = doubles(value.value, 'value', row.length * partsOf(value), 'the length of row');
    return { rows, cols, row, col, value: entries, complex: value.complex };
  }
  if (typeof value !== 'object' || value === null || !('data' in value))
    throw invalid('array', 'a vector, an array of rows, { data, shape } or triplets', value);
  const shape = checkShape(
    value.shape ?? ('rows' in value && 'cols' in value ? [value.rows, value.cols] : undefined),
    'shape',
  );
  for (const [name, length] of [
    ['rowNames', shape[0]],
    ['columnNames', shape[1] ?? 1],
  ] as const) {
    const names = value[name];
    if (names && names.length !== length) throw wrongLength(name, names.length, length, 'from the shape');
  }
  return {
    ...value,
    shape,
    data: doubles(value.data, 'data', sizeOf(shape) * partsOf(value), 'from the shape'),
  };
}
