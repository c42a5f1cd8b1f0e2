import { CompressedRows } from '../../linalg/compressed-rows.js';
import { cosineTransform, type Shape } from '../../linalg/fft.js';
import type { Vector } from '../../linalg/vector.js';
import { checkShape, sizeOf } from '../../runtime/checks.js';
import { temporary } from '../../runtime/heap.js';
import { ProductMap } from '../algebra/compose.js';
import { borrowed } from '../algebra/composite.js';
import { KroneckerMap } from '../algebra/kronecker.js';
import { LinearMap } from '../linear-map.js';
import { SparseMap } from '../matrices/sparse.js';
import { recorded } from '../recipe.js';
import type { Operator } from '../types.js';

/** Row k holds the coefficients of the square of basis vector k: a constant, and a cosine of twice the frequency. */
function squaredBasis(n: number): SparseMap {
  return new SparseMap(n, n, () => {
    const matrix = new CompressedRows(n, n, 2 * n);
    const [starts, indices, values] = [matrix.starts.view(), matrix.indices.view(), matrix.values.view()];
    starts[0] = 0;
    for (let k = 0; k < n; k++) {
      starts[k + 1] = 2 * (k + 1);
      indices[2 * k] = 0;
      values[2 * k] = 1 / Math.sqrt(n);
      indices[2 * k + 1] = (2 * Math.min(k, n - k)) % n;
      values[2 * k + 1] = k === 0 ? 0 : Math.sign(n - 2 * k) / Math.sqrt(2 * n);
    }
    return matrix;
  });
}

class CosineMap extends LinearMap {
  override readonly outputShape: Shape;
  override readonly orthonormalRows = true;
  override readonly orthonormalColumns = true;

  constructor(override readonly inputShape: Shape) {
    super(sizeOf(inputShape), sizeOf(inputShape));
    this.outputShape = inputShape;
  }

  applyInto(x: Vector, out: Vector): Vector {
    return cosineTransform(this.inputShape, false, x, out);
  }

  adjointInto(y: Vector, out: Vector): Vector {
    return cosineTransform(this.inputShape, true, y, out);
  }

  override squaredEntries(): LinearMap {
    const axes = this.inputShape.map((n) => temporary(squaredBasis(n)));
    return temporary(new ProductMap(borrowed(temporary(new KroneckerMap(borrowed(...axes))), this)));
  }
}

/** The orthonormal DCT-II over every axis of a row-major array. Its adjoint is its inverse. */
export function dct(shape: number | readonly number[]): Operator {
  return recorded('dct', [shape], new CosineMap(checkShape(shape, 'shape')));
}
