// Parts of arrays, chosen as NumPy chooses them.
import { sizeOf } from '../runtime/checks.js';
import { invalid, WellposedError } from '../runtime/errors.js';
import { partsOf } from './stored.js';
import type { DenseArray, Slice, Table } from './types.js';

/** The entries that are taken along one axis. */
export interface Run {
  readonly start: number;
  readonly count: number;
  readonly step: number;
}

/** An array of which only the parts that are asked for are read. */
export interface OnDemand {
  readonly shape: number[];
  /** Of the values, if the file names them. */
  readonly units?: string;
  /** There is a run for every axis, and the result keeps every axis. */
  read(runs: readonly Run[]): DenseArray;
}

export function checkSlice(slice: unknown): void {
  const isEnd = (end: unknown): boolean => end === null || Number.isInteger(end);
  const isPart = (part: unknown): boolean =>
    isEnd(part) ||
    (Array.isArray(part) && [2, 3].includes(part.length) && part.every(isEnd) && (part[2] ?? 1) > 0);
  if (!Array.isArray(slice) || !slice.every(isPart))
    throw invalid('slice', 'a list with an index, [start, stop, step > 0] or null for each axis', slice);
}

/** From text such as `0:10, 3, ::2`; undefined if it is something else. */
export function parseSlice(text: string): Slice | undefined {
  const parts = text.replaceAll(' ', '').split(',');
  if (!parts.every((part) => /^(-?\d+|(-?\d+)?:(-?\d+)?(:([1-9]\d*)?)?)$/.test(part))) return undefined;
  return parts.map((part) => {
    const [start, stop, step] = part.split(':').map((end) => (end === '' ? null : Number(end)));
    return part.includes(':') ? [start, stop, step ?? 1] : start;
  });
}

export function runsOf(shape: readonly number[], slice: Slice = []): Run[] {
  const misfit = (problem: string): WellposedError =>
    new WellposedError('SHAPE_MISMATCH', `the slice ${problem}; the array is ${shape.join(' × ')}`);
  if (slice.length > shape.length) throw misfit(`has ${slice.length} axes`);
  return shape.map((length, axis) => {
    const part = slice[axis] ?? [null, null];
    const fromStart = (end: number): number => (end < 0 ? end + length : end);
    const start = fromStart(typeof part === 'number' ? part : (part[0] ?? 0));
    const stop = typeof part === 'number' ? start + 1 : Math.min(length, fromStart(part[1] ?? length));
    if (!(start >= 0 && start < stop && stop <= length))
      throw misfit(`lies outside axis ${axis}, or takes nothing of it (both count from 0)`);
    const step = typeof part === 'number' ? 1 : (part[2] ?? 1);
    return { start, count: Math.ceil((stop - start) / step), step };
  });
}

export function indicesOf({ start, count, step }: Run): number[] {
  return Array.from({ length: count }, (_, i) => start + i * step);
}

export function isWhole(shape: readonly number[], runs: readonly Run[]): boolean {
  return runs.every(({ count }, axis) => count === shape[axis]);
}

export function partOf(array: Table, runs: readonly Run[]): DenseArray {
  if (isWhole(array.shape, runs)) return array;
  // Headers and compression blocks belong to the whole.
  const { data, segy: _segy, jpeg: _jpeg, texts: _texts, rowNames, columnNames, ...rest } = array;
  const parts = partsOf(array);
  const shape = runs.map(({ count }) => count);
  const strides = shape.map((_, axis) => sizeOf(array.shape.slice(axis + 1)) * parts);
  const out = new Float64Array(sizeOf(shape) * parts);
  let to = 0;
  const copy = (axis: number, corner: number): void => {
    const { start, count, step } = runs[axis];
    for (let i = 0; i < count; i++) {
      const from = corner + (start + i * step) * strides[axis];
      if (axis < shape.length - 1) copy(axis + 1, from);
      else for (let p = 0; p < parts; p++) out[to++] = data[from + p];
    }
  };
  copy(0, 0);
  return {
    ...rest,
    data: out,
    shape,
    ...(rowNames && { rowNames: indicesOf(runs[0]).map((i) => rowNames[i]) }),
    ...(columnNames && {
      columnNames: runs[1] ? indicesOf(runs[1]).map((j) => columnNames[j]) : columnNames,
    }),
  };
}

/** Drops the axes for which the slice gives one index. */
export function withoutIndexedAxes(array: DenseArray, slice: Slice): DenseArray {
  const isKept = (axis: number): boolean => typeof slice[axis] !== 'number';
  const shape = array.shape.filter((_, axis) => isKept(axis));
  if (shape.length === array.shape.length) return array;
  const { rowNames, columnNames, pageAxes = 0, ...rest } = array;
  const pages = array.shape.filter((_, axis) => axis < pageAxes && isKept(axis)).length;
  const names = isKept(0) ? rowNames : isKept(1) ? columnNames : undefined;
  return {
    ...rest,
    shape: shape.length > 0 ? shape : [1],
    ...(names && { rowNames: names }),
    ...(pages > 0 && shape.length > 2 && { pageAxes: Math.min(pages, shape.length - 2) }),
  };
}
