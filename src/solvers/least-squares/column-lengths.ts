// The units of the unknowns, as the lengths of the columns show them.
import { asBlock, type Matrix } from '../../linalg/matrix.js';
import { Random } from '../../linalg/random.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { DenseMap } from '../../operators/matrices/dense.js';
import { SparseMap } from '../../operators/matrices/sparse.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';

const PROBES = 4;
/** A column that does not exceed its own rounding error by this factor is empty. */
const CLEAR_OF_ROUNDING = 100;

/**
 * The squared norms of the columns, in the current scope. Those of a matrix-free operator are estimated, and are
 * zero where a column is only the rounding error of a product, which shows by not being linear.
 */
export function estimatedSquares(A: LinearMap): Vector {
  if (A instanceof DenseMap || A instanceof SparseMap) return A.columnSquares().clone();
  const squares = Vector.zeros(A.cols);
  return scope(() => {
    const random = new Random();
    const [probe, total] = [Vector.empty(A.rows), Vector.zeros(A.rows)];
    const [image, error] = [Vector.empty(A.cols), Vector.zeros(A.cols)];
    for (let k = 0; k < PROBES; k++) {
      total.add(1, random.fillNormal(probe));
      error.add(1, A.adjointInto(probe, image));
      squares.add(1 / PROBES, image.multiply(image, image));
    }
    error.add(-1, A.adjointInto(total, image));
    const excess = error.combine(1, squares, -(CLEAR_OF_ROUNDING ** 2), error.multiply(error, error));
    return squares.multiply(squares, indicator(excess.clamp(0, Infinity)));
  });
}

/** One where a value's size exceeds the floor, and else zero, in place. */
export function indicator(values: Vector, floor = 0): Vector {
  return values.divide(values, values, floor);
}

/** The longest length over the shortest that is not zero. */
export function unevenness(lengths: Vector): number {
  const longest = lengths.max();
  return scope(() => {
    const ratios = Vector.empty(lengths.length).fill(longest);
    return ratios.divide(ratios, lengths).max();
  });
}

/** The powers of two that make these lengths about one, and so round nothing. */
export function eveningFactors(lengths: Vector): Vector {
  const factors = Vector.empty(lengths.length);
  kernels.eveningFactors(lengths.length, lengths, factors);
  return factors;
}

export function rowNorms({ rows, cols, data, stride }: Matrix): Vector {
  const norms = Vector.empty(rows);
  kernels.matrixRowNorms(rows, cols, data, stride, norms);
  return norms;
}

/** Σ lengths[j] |x[j]| for a vector or every row of a block: what the rounding error of A x is proportional to. */
export function productSizes(x: Vector | Matrix, lengths: Vector, out: Vector): Vector {
  const { rows, cols, data, stride } = asBlock(x);
  kernels.matrixRowSizes(rows, cols, data, stride, lengths, out);
  return out;
}
