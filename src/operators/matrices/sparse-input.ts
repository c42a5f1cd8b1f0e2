// Reading users' sparse matrices into compressed rows.
import { CompressedRows } from '../../linalg/compressed-rows.js';
import { checkFinite, Vector } from '../../linalg/vector.js';
import {
  checkArray,
  checkChoice,
  checkIndices,
  checkOptions,
  type NumberArray,
} from '../../runtime/checks.js';
import { invalid, wrongLength } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { emptyIndices } from '../../runtime/span.js';

/** Entry k is `value[k]`, at `row[k]` and `col[k]`. */
export interface Triplets {
  readonly rows: number;
  readonly cols: number;
  readonly row: NumberArray;
  readonly col: NumberArray;
  readonly value: NumberArray;
}

/** SciPy's layout: row i (or, for 'csc', column i) has the entries from `indptr[i]` to `indptr[i + 1]`. */
export interface CompressedData {
  readonly format: 'csr' | 'csc';
  readonly rows: number;
  readonly cols: number;
  readonly indptr: NumberArray;
  readonly indices: NumberArray;
  readonly data: NumberArray;
}

/** Triplets enter the heap this many at a time, so that it never holds the matrix twice. */
const PIECE = 2 ** 15;

export function piece(array: NumberArray, from: number, to: number): ArrayLike<number> {
  return ArrayBuffer.isView(array) ? array.subarray(from, to) : array.slice(from, to);
}

function checkCount(array: NumberArray, name: string, values: NumberArray, valuesName: string): NumberArray {
  if (array.length !== values.length)
    throw wrongLength(name, array.length, values.length, `the length of ${valuesName}`);
  return array;
}

/** `colsOf` gives the columns of a range of entries, and is asked for the ranges in order. */
function dealToRows(
  { rows, cols }: { rows: number; cols: number },
  row: NumberArray,
  colsOf: (from: number, to: number) => ArrayLike<number>,
  values: NumberArray,
  valuesName: string,
): CompressedRows {
  const matrix = new CompressedRows(rows, cols, values.length);
  const starts = matrix.starts.view().fill(0);
  for (let k = 0; k < row.length; k++) starts[row[k] + 1]++;
  for (let i = 0; i < rows; i++) starts[i + 1] += starts[i];
  scope(() => {
    const cursors = emptyIndices(rows + 1).write(matrix.starts.view());
    const room = Math.min(PIECE, values.length);
    const [rowPiece, colPiece, valueRoom] = [emptyIndices(room), emptyIndices(room), Vector.empty(room)];
    for (let from = 0; from < values.length; from += PIECE) {
      const to = Math.min(from + PIECE, values.length);
      const valuePiece = valueRoom.part(0, to - from).write(piece(values, from, to));
      checkFinite(valuePiece, (index) => `${valuesName}[${from + index}]`);
      rowPiece.write(piece(row, from, to));
      colPiece.write(colsOf(from, to));
      kernels.sparsePlace(
        to - from,
        rowPiece,
        colPiece,
        valuePiece,
        cursors,
        matrix.narrow,
        matrix.indices,
        matrix.values,
      );
    }
  });
  return matrix;
}

function readTriplets(input: Triplets): CompressedRows {
  checkOptions(input, 'sparse', ['rows', 'cols', 'row', 'col', 'value']);
  const value = checkArray(input.value, 'value');
  const row = checkCount(checkIndices(input.row, 'row', input.rows), 'row', value, 'value');
  const col = checkCount(checkIndices(input.col, 'col', input.cols), 'col', value, 'value');
  return dealToRows(input, row, (from, to) => piece(col, from, to), value, 'value');
}

function checkPointers(value: unknown, lines: number, entries: number, lineName: string): NumberArray {
  const indptr = checkIndices(value, 'indptr', entries + 1);
  if (indptr.length !== lines + 1) throw wrongLength('indptr', indptr.length, lines + 1, `${lineName} + 1`);
  if (indptr[0] !== 0) throw invalid('indptr[0]', '0', indptr[0]);
  if (indptr[lines] !== entries)
    throw invalid(`indptr[${lines}]`, `${entries}, the length of data`, indptr[lines]);
  for (let i = 1; i <= lines; i++) {
    if (indptr[i] < indptr[i - 1]) throw invalid(`indptr[${i}]`, `at least indptr[${i - 1}]`, indptr[i]);
  }
  return indptr;
}

function readCompressed(input: CompressedData): CompressedRows {
  const { rows, cols } = checkOptions(input, 'sparse', [
    'format',
    'rows',
    'cols',
    'indptr',
    'indices',
    'data',
  ]);
  const byRows = checkChoice(input.format, 'format', ['csr', 'csc']) === 'csr';
  const data = checkArray(input.data, 'data');
  const indices = checkCount(
    checkIndices(input.indices, 'indices', byRows ? cols : rows),
    'indices',
    data,
    'data',
  );
  const indptr = checkPointers(input.indptr, byRows ? rows : cols, data.length, byRows ? 'rows' : 'cols');
  if (byRows) {
    const matrix = new CompressedRows(rows, cols, data.length);
    matrix.starts.write(indptr);
    matrix.indices.write(indices);
    checkFinite(matrix.values.write(data), (index) => `data[${index}]`);
    return matrix;
  }
  let column = 0;
  const colsOf = (from: number, to: number): Int32Array => {
    const out = new Int32Array(to - from);
    for (let k = from; k < to; k++) {
      while (indptr[column + 1] <= k) column++;
      out[k - from] = column;
    }
    return out;
  };
  return dealToRows(input, indices, colsOf, data, 'data');
}

export function readSparse(input: Triplets | CompressedData): CompressedRows {
  const isCompressed = 'indptr' in input || 'format' in input;
  return (isCompressed ? readCompressed(input) : readTriplets(input)).sumDuplicates();
}
