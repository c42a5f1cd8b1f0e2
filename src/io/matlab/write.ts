// Writing a level 5 MAT-file with one variable.
import { bytesOf } from '../arrays/elements.js';
import { compress } from '../limits.js';
import { isSparse, partsOf, reverseAxes, shapeOf } from '../stored.js';
import type { Encoding, SparseArray, Stored } from '../types.js';
import { COMPLEX_FLAG, COMPRESSED, DOUBLE_CLASS, MATRIX, SPARSE_CLASS } from './level5.js';

const [INT8, INT32, UINT32, DOUBLE] = [1, 5, 6, 9];

function element(type: number, ...pieces: ArrayBufferView[]): Buffer[] {
  const length = pieces.reduce((sum, piece) => sum + piece.byteLength, 0);
  const padding = Buffer.alloc(type === COMPRESSED ? 0 : -length & 7);
  return [bytesOf(Uint32Array.of(type, length)), ...pieces.map(bytesOf), padding];
}

/** Column after column, with rising rows and duplicates summed, as MATLAB requires. */
function byColumns(matrix: SparseArray): { rows: Int32Array; starts: Int32Array; data: Float64Array } {
  const { row, col, value } = matrix;
  const parts = partsOf(matrix);
  const order = row.map((_, k) => k).sort((a, b) => col[a] - col[b] || row[a] - row[b]);
  const [rows, starts, data] = [
    new Int32Array(row.length),
    new Int32Array(matrix.cols + 1),
    new Float64Array(value.length),
  ];
  let count = 0;
  order.forEach((k, at) => {
    if (at === 0 || row[k] !== row[order[at - 1]] || col[k] !== col[order[at - 1]]) {
      rows[count++] = row[k];
      starts[col[k] + 1]++;
    }
    for (let p = 0; p < parts; p++) data[(count - 1) * parts + p] += value[k * parts + p];
  });
  for (let j = 0; j < matrix.cols; j++) starts[j + 1] += starts[j];
  return { rows: rows.subarray(0, count), starts, data: data.subarray(0, count * parts) };
}

export function encode(array: Stored, { variable = 'x' }: Encoding): Buffer[] {
  const shape = shapeOf(array);
  const content = isSparse(array) ? byColumns(array) : reverseAxes(array);
  const { data } = content;
  const flags = ('rows' in content ? SPARSE_CLASS : DOUBLE_CLASS) | (array.complex ? COMPLEX_FLAG : 0);
  const parts = array.complex
    ? [0, 1].map((p) => new Float64Array(data.length / 2).map((_, k) => data[2 * k + p]))
    : [data];
  const matrix = element(
    MATRIX,
    ...element(UINT32, Uint32Array.of(flags, 'rows' in content ? Math.max(1, content.rows.length) : 0)),
    ...element(INT32, Int32Array.from(shape.length > 1 ? shape : [...shape, 1])),
    ...element(INT8, Buffer.from(variable)),
    ...('rows' in content ? [...element(INT32, content.rows), ...element(INT32, content.starts)] : []),
    ...parts.flatMap((part) => element(DOUBLE, part)),
  );
  const header = Buffer.from(`${'MATLAB 5.0 MAT-file, written by wellposed'.padEnd(124)}\0\x01IM`, 'latin1');
  return [header, ...element(COMPRESSED, compress(Buffer.concat(matrix), 'zlib', 1))];
}
