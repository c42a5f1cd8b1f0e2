import { Matrix } from '../../linalg/matrix.js';
import { checkFinite, type Vector } from '../../linalg/vector.js';
import { checkArray, checkSize, type NumberArray } from '../../runtime/checks.js';
import { invalid, wrongLength } from '../../runtime/errors.js';
import type { Indices } from '../../runtime/span.js';
import { LinearMap } from '../linear-map.js';
import type { ForeignMatrix } from '../types.js';
import { unwrapMatrix } from './foreign.js';

export class DenseMap extends LinearMap {
  readonly matrix: Matrix;

  /** The operator owns whatever `build` allocates. It may also return a matrix that outlives the operator. */
  constructor(rows: number, cols: number, build: () => Matrix) {
    super(rows, cols);
    this.matrix = this.keep(build);
  }

  /** AᵀA; do not change it. */
  readonly columnGram: () => Matrix = this.cached(() =>
    Matrix.empty(this.cols, this.cols).gram(this.matrix, 'columns'),
  );

  applyInto(x: Vector, out: Vector): Vector {
    return this.matrix.apply(x, out);
  }

  adjointInto(y: Vector, out: Vector): Vector {
    return this.matrix.adjoint(y, out);
  }

  override roundTrip(x: Vector, weight: number, y: Vector, residual: Vector, gradient: Vector): void {
    this.matrix.roundTrip(x, weight, y, residual, gradient);
  }

  override applyBlock(X: Matrix, out: Matrix): Matrix {
    return X.rows < 3 ? super.applyBlock(X, out) : out.product(X, this.matrix, { transposeB: true });
  }

  override adjointBlock(Y: Matrix, out: Matrix): Matrix {
    return Y.rows < 3 ? super.adjointBlock(Y, out) : out.product(Y, this.matrix);
  }

  override copyColumns(indices: Indices | undefined, out: Matrix): Matrix {
    return out.copyColumns(this.matrix, indices);
  }

  override copyRows(indices: Indices | undefined, out: Matrix): Matrix {
    return indices ? out.copyRows(this.matrix, indices) : out.copy(this.matrix);
  }

  override toMatrix(): Matrix {
    return this.matrix;
  }

  protected override computeRowSquares(out: Vector): Vector {
    return this.matrix.rowSquares(out);
  }

  protected override computeColumnSquares(out: Vector): Vector {
    return this.matrix.columnSquares(out);
  }
}

function checkEntries(matrix: Matrix, name: string): Matrix {
  checkFinite(matrix.data, (index) => `${name}[${Math.floor(index / matrix.cols)}][${index % matrix.cols}]`);
  return matrix;
}

/** Checks a user's list of equally long arrays and copies them into the heap, one a row. */
export function readRows(given: unknown, name: string): Matrix {
  const value = unwrapMatrix(given, name);
  if (!Array.isArray(value) || value.length === 0) throw invalid(name, 'a non-empty array of rows', value);
  const cols = checkSize(checkArray(value[0], `${name}[0]`).length, `the length of ${name}[0]`);
  const matrix = Matrix.empty(value.length, cols);
  const entries = matrix.data.view();
  for (let i = 0; i < value.length; i++) {
    const row = checkArray(value[i], `${name}[${i}]`);
    if (row.length !== cols) throw wrongLength(`${name}[${i}]`, row.length, cols, `the length of ${name}[0]`);
    entries.set(row, i * cols);
  }
  return checkEntries(matrix, name);
}

/** Checks a user's flat, row-major array and copies it into the heap. */
function readMatrix(value: unknown, rows: number, cols: number, name: string): Matrix {
  checkSize(rows * cols, `the size of ${name} (${rows} x ${cols})`);
  const data = checkArray(value, `the data of ${name}`);
  if (data.length !== rows * cols)
    throw wrongLength(`the data of ${name}`, data.length, rows * cols, `${rows} x ${cols}`);
  const matrix = Matrix.empty(rows, cols);
  matrix.data.write(data);
  return checkEntries(matrix, name);
}

export function denseFromRows(given: readonly NumberArray[] | ForeignMatrix, name: string): DenseMap {
  const rows = unwrapMatrix(given, name);
  return new DenseMap(rows?.length, rows?.[0]?.length, () => readRows(rows, name));
}

export function denseFromData(data: unknown, rows: unknown, cols: unknown, name: string): DenseMap {
  const [m, n] = [checkSize(rows, 'rows'), checkSize(cols, 'cols')];
  return new DenseMap(m, n, () => readMatrix(data, m, n, name));
}

export function denseFromEntries(
  rows: number,
  cols: number,
  entry: (i: number, j: number) => number,
): DenseMap {
  checkSize(rows * cols, `the size of the matrix (${rows} x ${cols})`);
  return new DenseMap(rows, cols, () => {
    const matrix = Matrix.empty(rows, cols);
    const row = new Float64Array(cols);
    for (let i = 0; i < rows; i++) {
      for (let j = 0; j < cols; j++) row[j] = entry(i, j);
      matrix.row(i).write(row);
    }
    return checkEntries(matrix, 'A');
  });
}
