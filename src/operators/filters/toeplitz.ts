// Both are convolutions, so narrow bands are applied directly and wide ones by FFT.

import { readVector, Vector } from '../../linalg/vector.js';
import { checkSize, type NumberArray } from '../../runtime/checks.js';
import { invalid } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import { SubsetMap } from '../algebra/subset.js';
import { recorded } from '../recipe.js';
import type { Operator } from '../types.js';
import { ConvolutionMap } from './convolution.js';

function readLine(values: NumberArray, name: string): Float64Array {
  const line = scope(() => readVector(values, name).toArray());
  checkSize(line.length, `the length of ${name}`);
  return line;
}

/** The matrix with this first column and first row, and constant diagonals. Without a row it is symmetric. */
export function toeplitz(column: NumberArray, row: NumberArray = column): Operator {
  const [below, above] = [readLine(column, 'column'), readLine(row, 'row')];
  if (above[0] !== below[0]) throw invalid('row[0]', `${below[0]}, like column[0]`, above[0]);
  const reach = Math.max(0, below.findLastIndex(Boolean), above.findLastIndex(Boolean));
  const kernel = Float64Array.from(
    { length: 2 * reach + 1 },
    (_, k) => (k < reach ? above[reach - k] : below[k - reach]) ?? 0,
  );
  const square = new ConvolutionMap(
    () => Vector.of(kernel),
    [kernel.length],
    [Math.max(below.length, above.length)],
    'zero',
  );
  if (below.length === above.length) return recorded('toeplitz', [column, row], square);
  const first = Int32Array.from({ length: Math.min(below.length, above.length) }, (_, k) => k);
  return recorded(
    'toeplitz',
    [column, row],
    new SubsetMap(
      { maps: [square], owned: [square] },
      below.length < above.length ? 'rows' : 'columns',
      first,
    ),
  );
}

/** The matrix with this first column, which every next column repeats, rotated down by one. */
export function circulant(column: NumberArray): Operator {
  const line = readLine(column, 'column');
  const n = line.length;
  const reach = line.reduce((most, value, k) => (value === 0 ? most : Math.max(most, Math.min(k, n - k))), 0);
  const kernel = Float64Array.from(
    { length: Math.min(n, 2 * reach + 1) },
    (_, k) => line[(k - reach + n) % n],
  );
  return recorded(
    'circulant',
    [column],
    new ConvolutionMap(() => Vector.of(kernel), [kernel.length], [n], 'periodic'),
  );
}
