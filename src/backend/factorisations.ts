// Dense factorisations, computed in float64. Cholesky and LU factors stay resident for further solves.
import { Cholesky } from '../linalg/cholesky.js';
import { Lu } from '../linalg/lu.js';
import { Matrix } from '../linalg/matrix.js';
import { checkFinite } from '../linalg/vector.js';
import { readOperator } from '../operators/convert.js';
import type { LinearMap } from '../operators/linear-map.js';
import { DenseMap } from '../operators/matrices/dense.js';
import type { OperatorLike } from '../operators/types.js';
import { checkSize } from '../runtime/checks.js';
import { invalid, WellposedError } from '../runtime/errors.js';
import { scope, temporary } from '../runtime/heap.js';
import { Resource } from '../runtime/resource.js';
import { type Indices, indicesOf } from '../runtime/span.js';
import * as decompositions from '../solvers/least-squares/decompositions.js';
import { type ArrayOrBuffer, type FloatArray, Resident, type ResidentBuffer } from './buffer.js';
import { lengthOf, Operands } from './operands.js';
import { Panel } from './panel.js';
import { mapArray } from './transforms.js';
import { solveTriangle, type Triangle, transposeTriangle, triangularCopy } from './triangles.js';

type DenseResult = decompositions.DenseResult;

/** Whatever may stand for A elsewhere, or a row-major matrix in a resident buffer. */
export type MatrixLike =
  OperatorLike | { readonly data: ResidentBuffer; readonly rows: number; readonly cols: number };

/** P A = L U for a square A. For a Cholesky factorisation, P is the identity and U is Lᵀ. */
export interface TriangularFactors {
  /** A⁻¹ b, for a vector or a row-major matrix with one right-hand side a column. `out` may be b. */
  solve<Out extends ArrayOrBuffer = FloatArray>(b: ArrayOrBuffer, out?: Out): Out;
  /** A copy of L. */
  lower(): DenseResult;
  /** A copy of U. */
  upper(): DenseResult;
  /** Row k of L U is row permutation[k] of A. */
  readonly permutation: Int32Array;
  /** Frees the factors now. This is optional. */
  dispose(): void;
  [Symbol.dispose](): void;
}

function readMap(A: MatrixLike): LinearMap {
  const { data, rows, cols } = (A ?? {}) as { data?: unknown; rows: number; cols: number };
  if (!(data instanceof Resident)) return readOperator(A);
  const size = checkSize(rows, 'rows') * checkSize(cols, 'cols');
  const entries = new Operands().input(data, 'the data of A', size, `${rows} x ${cols}`);
  checkFinite(entries, (index) => `A[${Math.floor(index / cols)}][${index % cols}]`);
  return temporary(new DenseMap(rows, cols, () => new Matrix(entries, rows, cols)));
}

interface Parts {
  readonly L: Triangle;
  readonly U: Triangle;
  readonly order?: Indices;
}

class Factors extends Resource implements TriangularFactors {
  readonly permutation: Int32Array;
  private readonly parts: Parts;

  constructor(A: MatrixLike, factor: (matrix: Matrix) => Parts) {
    super();
    [this.parts, this.permutation] = scope(() => {
      const matrix = readMap(A).toMatrix();
      if (matrix.rows !== matrix.cols)
        throw new WellposedError('SHAPE_MISMATCH', `A must be square; found ${matrix.rows} x ${matrix.cols}`);
      const parts = this.keep(() => factor(matrix));
      return [parts, parts.order?.toArray() ?? Int32Array.from({ length: matrix.rows }, (_, i) => i)];
    });
  }

  solve<Out extends ArrayOrBuffer>(b: ArrayOrBuffer, out?: Out): Out {
    this.assertLive('the factorisation');
    const { L, U, order } = this.parts;
    const [n, length] = [L.panel.rows, lengthOf(b, 'b')];
    if (length % n !== 0) throw invalid('the length of b', `a multiple of ${n}, the rows of A`, length);
    return mapArray(b, out, [length, length], 'the length of b', (source, target) => {
      const X = new Matrix(target, n, length / n);
      if (order) X.copyRows(new Matrix(source.clone(), n, X.cols), order);
      else target.copy(source);
      for (const triangle of [L, U]) solveTriangle(triangle, Panel.of(X));
    });
  }

  lower(): DenseResult {
    return this.copyOf(this.parts.L);
  }

  upper(): DenseResult {
    return this.copyOf(this.parts.U);
  }

  private copyOf(triangle: Triangle): DenseResult {
    this.assertLive('the factorisation');
    const { rows, cols } = triangle.panel;
    return scope(() => ({ data: triangularCopy(triangle).toMatrix().data.toArray(), rows, cols }));
  }
}

/** A = L Lᵀ, for a symmetric positive definite A of which the lower triangle is used. */
export function cholesky(A: MatrixLike): TriangularFactors {
  return new Factors(A, (matrix) => {
    const factor = Cholesky.factor(matrix.clone());
    if (!factor)
      throw new WellposedError(
        'INVALID_ARGUMENT',
        'A must be positive definite; found a pivot that is not positive',
      );
    const L = { panel: Panel.of(factor.lower), lower: true };
    return { L, U: transposeTriangle(L) };
  });
}

/** P A = L U by Gaussian elimination with partial pivoting, for a square A. L has ones on its diagonal. */
export function lu(A: MatrixLike): TriangularFactors {
  return new Factors(A, (matrix) => {
    const factor = Lu.factor(matrix.transposed());
    if (!factor)
      throw new WellposedError('INVALID_ARGUMENT', 'A must not be singular; found a pivot that is zero');
    const pivots = factor.pivots.toArray();
    const order = pivots.map((_, i) => i);
    for (const [i, pivot] of pivots.entries()) [order[i], order[pivot - 1]] = [order[pivot - 1], order[i]];
    const panel = Panel.of(factor.factors).transposed;
    return { L: { panel, lower: true, unit: true }, U: { panel, lower: false }, order: indicesOf(order) };
  });
}

type QrOptions = decompositions.RankOptions & { pivoting?: boolean };

/** The thin factorisation A = Q R by Householder reflectors. With `pivoting`, R's diagonal falls and shows the rank. */
export function qr(A: MatrixLike, options: QrOptions & { pivoting: true }): decompositions.PivotedQrResult;
export function qr(A: MatrixLike, options?: QrOptions): decompositions.QrResult;
export function qr(A: MatrixLike, options?: QrOptions): decompositions.QrResult {
  return scope(() => decompositions.qr(readMap(A), options));
}

type SvdOptions = decompositions.RankOptions & { vectors?: boolean };

/** The thin decomposition A = U diag(values) Vᵀ, or with `vectors: false` the values alone. */
export function svd(A: MatrixLike, options?: SvdOptions & { vectors?: true }): decompositions.SvdResult;
export function svd(A: MatrixLike, options: SvdOptions): decompositions.SingularValues;
export function svd(A: MatrixLike, options?: SvdOptions): decompositions.SingularValues {
  return scope(() => decompositions.svd(readMap(A), options as { vectors: boolean }));
}
