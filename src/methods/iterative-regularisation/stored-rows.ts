import type { LpSpace } from '../../functions/mirror-maps/lp-space.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { DenseMap } from '../../operators/matrices/dense.js';
import { SparseMap } from '../../operators/matrices/sparse.js';
import { RadonMap } from '../../operators/projections/radon.js';
import { temporary } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import type { Indices, Span } from '../../runtime/span.js';
import { embedding } from './operator-norm.js';

/** The most entries of a matrix-free operator that are worth storing for their rows: 256 MiB, or 480 MiB if sparse. */
const MAX_DENSE = 2 ** 25;
const MAX_RAY_ENTRIES = 4e7;

type Layout = readonly [
  cols: number,
  stride: number,
  starts: Indices | undefined,
  narrow: boolean,
  indices: Indices | Span<Uint16Array> | undefined,
  values: Vector,
];

/** The rows of a dense or sparse matrix, as the kernels for batches and sweeps take them. */
export class StoredRows {
  /** 1 / the weights of X, unless they are equal. */
  readonly inverseWeights: Vector | undefined;
  /** The squared norm of every row as a functional on X, or a bound on it if X is neither L¹ nor L². */
  readonly squares: Vector;

  private constructor(
    readonly layout: Layout,
    rows: number,
    X: LpSpace,
  ) {
    const ones = X.shares && Vector.empty(X.size).fill(1);
    this.inverseWeights = ones && X.unweigh(ones, ones);
    this.squares = Vector.empty(rows);
    kernels.rowDualSquares(...layout, rows, this.inverseWeights, X.exponent === 1, this.squares);
    this.squares.scale(X.exponent === 1 ? X.cell ** -2 : embedding(X, X.exponent, 2) ** 2 / X.cell);
  }

  get isDense(): boolean {
    return this.layout[2] === undefined;
  }

  /** In the current scope. Undefined if the operator is too large to store. */
  static of(A: LinearMap, X: LpSpace): StoredRows | undefined {
    const isTraced = A instanceof RadonMap && A.rows * Math.max(...A.inputShape) <= MAX_RAY_ENTRIES;
    const map = isTraced ? temporary(A.toSparse()) : A;
    if (map instanceof SparseMap) {
      const { starts, narrow, indices, values } = map.matrix;
      return new StoredRows([A.cols, 0, starts, narrow, indices, values], A.rows, X);
    }
    if (!(A instanceof DenseMap) && A.rows * A.cols > MAX_DENSE) return undefined;
    const { data, stride } = A.toMatrix();
    return new StoredRows([A.cols, stride, undefined, false, undefined, data], A.rows, X);
  }
}
