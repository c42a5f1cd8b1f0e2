// Dense factorisations for users. Any operator is written out as a matrix first.
import type { Matrix } from '../../linalg/matrix.js';
import { Qr, rankTolerance } from '../../linalg/qr.js';
import { singularValues, thinSvd } from '../../linalg/svd.js';
import { readOperator } from '../../operators/convert.js';
import type { OperatorLike } from '../../operators/types.js';
import { checkFlag, checkNonnegative, checkOptions } from '../../runtime/checks.js';
import { WellposedError } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';

/** A row-major matrix that the caller owns. It serves wherever A is expected. */
export interface DenseResult {
  data: Float64Array;
  rows: number;
  cols: number;
}

export interface RankOptions {
  /** What is at most this times the largest counts as zero. Default max(m, n) ε. */
  rankTolerance?: number;
}

export interface QrResult {
  /** m × min(m, n), with orthonormal columns. */
  Q: DenseResult;
  /** min(m, n) × n, upper triangular. */
  R: DenseResult;
}

export interface PivotedQrResult extends QrResult {
  /** Column k of Q R is column permutation[k] of A. */
  permutation: Int32Array;
  rank: number;
}

export interface SingularValues {
  /** min(m, n) values, largest first. */
  values: Float64Array;
  rank: number;
}

export interface SvdResult extends SingularValues {
  /** m × min(m, n), with orthonormal columns. */
  U: DenseResult;
  /** n × min(m, n), with orthonormal columns. */
  V: DenseResult;
}

function transposedResult(matrix: Matrix): DenseResult {
  return { data: matrix.transposed().data.toArray(), rows: matrix.cols, cols: matrix.rows };
}

function readTolerance(options: RankOptions, { rows, cols }: Matrix): number {
  return checkNonnegative(options.rankTolerance ?? rankTolerance(rows, cols), 'rankTolerance');
}

/** The thin factorisation A = Q R by Householder reflectors. With `pivoting`, R's diagonal falls and shows the rank. */
export function qr(A: OperatorLike, options: RankOptions & { pivoting: true }): PivotedQrResult;
export function qr(A: OperatorLike, options?: { pivoting?: boolean }): QrResult;
export function qr(
  A: OperatorLike,
  options: RankOptions & { pivoting?: boolean } = {},
): QrResult | PivotedQrResult {
  checkOptions(options, 'qr', ['pivoting', 'rankTolerance']);
  const pivoting = checkFlag(options.pivoting, 'pivoting');
  if (!pivoting && options.rankTolerance !== undefined)
    throw new WellposedError('INVALID_ARGUMENT', 'rankTolerance needs pivoting: true; found no pivoting');
  return scope(() => {
    const matrix = readOperator(A).toMatrix();
    const tolerance = readTolerance(options, matrix);
    const factors = Qr.factor(matrix, pivoting);
    const result = { Q: transposedResult(factors.basis()), R: transposedResult(factors.transposedR()) };
    return factors.order
      ? { ...result, permutation: factors.order.toArray(), rank: factors.rank(tolerance) }
      : result;
  });
}

/** The thin decomposition A = U diag(values) Vᵀ. Each value is accurate to a small multiple of ε times the largest. */
export function svd(A: OperatorLike, options?: RankOptions & { vectors?: true }): SvdResult;
export function svd(A: OperatorLike, options: RankOptions & { vectors: boolean }): SingularValues;
export function svd(
  A: OperatorLike,
  options: RankOptions & { vectors?: boolean } = {},
): SvdResult | SingularValues {
  checkOptions(options, 'svd', ['vectors', 'rankTolerance']);
  const vectors = checkFlag(options.vectors, 'vectors', true);
  return scope(() => {
    const matrix = readOperator(A).toMatrix();
    const tolerance = readTolerance(options, matrix);
    const full = vectors ? thinSvd(matrix) : undefined;
    const values = (full?.values ?? singularValues(matrix)).toArray();
    const rank = values.filter((value) => value > tolerance * values[0]).length;
    return full
      ? { values, rank, U: transposedResult(full.left), V: transposedResult(full.right) }
      : { values, rank };
  });
}

/** The largest singular value over the smallest, or Infinity. Beyond about 1e15 it says only that A is singular. */
export function conditionNumber(A: OperatorLike): number {
  return scope(() => {
    const map = readOperator(A);
    if (map.orthonormalRows || map.orthonormalColumns) return 1;
    const squares = map.diagonalisation()?.squares;
    const values = squares ? squares.clone().sqrt() : singularValues(map.toMatrix());
    return values.min() > 0 ? values.max() / values.min() : Infinity;
  });
}
