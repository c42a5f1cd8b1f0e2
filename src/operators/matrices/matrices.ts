// Users' dense and sparse matrices: real or complex, in either precision.
import { CompressedRows } from '../../linalg/compressed-rows.js';
import { Matrix } from '../../linalg/matrix.js';
import { readInto, readVector, Vector } from '../../linalg/vector.js';
import {
  checkArray,
  checkChoice,
  checkFlag,
  checkOptions,
  checkSize,
  type NumberArray,
} from '../../runtime/checks.js';
import { invalid, wrongLength } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { allocate, type Span } from '../../runtime/span.js';
import { ComplexMap } from '../algebra/complex.js';
import type { LinearMap } from '../linear-map.js';
import type { ForeignMatrix, Operator } from '../types.js';
import { DenseMap, denseFromData, denseFromRows } from './dense.js';
import { Float32DenseMap } from './float32-dense.js';
import { unwrapMatrix } from './foreign.js';
import { Float32SparseMap, SparseMap } from './sparse.js';
import { type CompressedData, piece, readSparse, type Triplets } from './sparse-input.js';

export interface MatrixOptions {
  /** The entries are complex and interleaved. The operator then has twice the matrix's rows and columns. */
  complex?: boolean;
  /** How the entries are stored; products are computed in float64 either way. Default 'float64'. */
  precision?: 'float64' | 'float32';
}

interface Storage {
  readonly complex: boolean;
  readonly single: boolean;
}

function readStorage(options: MatrixOptions = {}, name: string): Storage {
  const { complex, precision = 'float64' } = checkOptions(options, name, ['complex', 'precision']);
  return {
    complex: checkFlag(complex, 'complex'),
    single: checkChoice(precision, 'precision', ['float64', 'float32']) === 'float32',
  };
}

/** Above this range float32 overflows, and below it entries that matter lose their digits. */
function checkFitsFloat32(largest: number): void {
  if (largest === 0 || (largest >= 1e-30 && largest <= 3.4e38)) return;
  throw invalid(
    'the largest magnitude in the matrix',
    "from 1e-30 to 3.4e38 for the precision 'float32'",
    largest,
  );
}

/** `build` makes the real part (0) or the imaginary part (1). */
function fromParts(build: (part: number) => LinearMap): ComplexMap {
  const real = build(0);
  try {
    const maps = [real, build(1)];
    return new ComplexMap({ maps, owned: maps });
  } catch (error) {
    real.dispose();
    throw error;
  }
}

/** The rows enter the heap one at a time, so that it never holds the matrix in another form. */
function denseByRows(
  rows: number,
  width: number,
  rowAt: (i: number) => unknown,
  { complex, single }: Storage,
): LinearMap {
  if (complex && width % 2 !== 0)
    throw invalid('the length of A[0]', 'even, since its entries are complex', width);
  const cols = complex ? width / 2 : width;
  const fill = <T extends Span<Float32Array> | Vector>(entries: T, part: number): T =>
    scope(() => {
      const [row, parts] = [Vector.empty(width), Matrix.empty(2, cols)];
      let largest = 0;
      for (let i = 0; i < rows; i++) {
        largest = Math.max(largest, readInto(row, rowAt(i), `A[${i}]`, 'the length of A[0]').maxAbs());
        if (complex) kernels.complexSplit(cols, row, parts.row(0), parts.row(1));
        entries.write((complex ? parts.row(part) : row).view(), i * cols);
      }
      if (single) checkFitsFloat32(largest);
      return entries;
    });
  const build = (part: number): LinearMap =>
    single
      ? new Float32DenseMap(rows, cols, () => fill(allocate<Float32Array>(Float32Array, rows * cols), part))
      : new DenseMap(rows, cols, () => new Matrix(fill(Vector.empty(rows * cols), part), rows, cols));
  return complex ? fromParts(build) : build(0);
}

/** A dense matrix, from its rows or from a flat row-major array. The entries are copied. */
export function dense(rows: readonly NumberArray[] | ForeignMatrix, options?: MatrixOptions): Operator;
export function dense(data: NumberArray, rows: number, cols: number, options?: MatrixOptions): Operator;
export function dense(
  given: NumberArray | readonly NumberArray[] | ForeignMatrix,
  rows?: number | MatrixOptions,
  cols?: number,
  options?: MatrixOptions,
): Operator {
  const data = unwrapMatrix(given, 'A');
  const isFlat = typeof rows === 'number' || cols !== undefined;
  const storage = readStorage(isFlat ? options : rows, 'dense');
  const isPlain = !storage.complex && !storage.single;
  if (!isFlat) {
    if (isPlain) return denseFromRows(data as NumberArray[], 'A');
    if (!Array.isArray(data) || data.length === 0) throw invalid('A', 'a non-empty array of rows', data);
    return denseByRows(
      data.length,
      checkSize(checkArray(data[0], 'A[0]').length, 'the length of A[0]'),
      (i) => data[i],
      storage,
    );
  }
  if (isPlain) return denseFromData(data, rows, cols, 'A');
  const [height, width] = [checkSize(rows, 'rows'), checkSize(cols, 'cols') * (storage.complex ? 2 : 1)];
  const flat = checkArray(data, 'the data of A');
  if (flat.length !== height * width) {
    throw wrongLength(
      'the data of A',
      flat.length,
      height * width,
      `${rows} x ${cols}${storage.complex ? ' complex entries' : ''}`,
    );
  }
  return denseByRows(height, width, (i) => piece(flat, i * width, (i + 1) * width), storage);
}

function realSparse(input: Triplets | CompressedData, single: boolean): LinearMap {
  const [rows, cols] = [checkSize(input.rows, 'rows'), checkSize(input.cols, 'cols')];
  if (!single) return new SparseMap(rows, cols, () => readSparse(input));
  return scope(() => {
    const wide = readSparse(input);
    const { entries } = wide;
    checkFitsFloat32(wide.values.part(0, entries).maxAbs());
    return new Float32SparseMap(rows, cols, () => {
      const matrix = new CompressedRows<Span<Float32Array>>(rows, cols, entries, wide.narrow, true);
      matrix.starts.write(wide.starts.view());
      matrix.indices.write(wide.indices.view().subarray(0, entries));
      matrix.values.write(wide.values.view().subarray(0, entries));
      return matrix;
    });
  });
}

/** A sparse matrix from triplets, CSR or CSC. Indices count from zero, and entries at one place are summed. */
export function sparse(matrix: Triplets | CompressedData, options?: MatrixOptions): Operator {
  if (typeof matrix !== 'object' || matrix === null)
    throw invalid('the matrix', '{ rows, cols, row, col, value }', matrix);
  const { complex, single } = readStorage(options, 'sparse');
  if (!complex) return realSparse(matrix, single);
  const [name, places] = 'indptr' in matrix ? (['data', 'indices'] as const) : (['value', 'row'] as const);
  const fields: Partial<Triplets & CompressedData> = matrix;
  const count = checkArray(fields[places], places).length;
  const parts = scope(() => {
    const values = readVector(fields[name], name, 2 * count, `a complex entry for each of ${places}`);
    const [real, imaginary] = [Vector.empty(count), Vector.empty(count)];
    kernels.complexSplit(count, values, real, imaginary);
    return [real.toArray(), imaginary.toArray()];
  });
  return fromParts((part) => realSparse({ ...matrix, [name]: parts[part] }, single));
}
