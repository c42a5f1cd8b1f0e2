import { cosineTransform, type Shape } from '../../linalg/fft.js';
import { Vector } from '../../linalg/vector.js';
import { checkShape, sizeOf } from '../../runtime/checks.js';
import * as kernels from '../../runtime/kernels.js';
import { LinearMap } from '../linear-map.js';
import { recorded } from '../recipe.js';
import type { Operator } from '../types.js';

/** The sine transform is the cosine transform of x with alternating signs, read backwards. */
class SineMap extends LinearMap {
  override readonly orthonormalRows = true;
  override readonly orthonormalColumns = true;
  override readonly outputShape: Shape;
  private readonly signs = this.cached(() => {
    const signs = Vector.empty(this.cols).fill(1);
    for (const [axis, n] of [...this.inputShape.entries()].reverse()) {
      const step = sizeOf(this.inputShape.slice(axis + 1));
      // Each copy doubles the part of the pattern that is done; only the first is an odd shift.
      for (let done = 1; done < n; done *= 2) {
        const length = Math.min(done, n - done) * step;
        signs.part(done * step, length).scale(done === 1 ? -1 : 1, signs.part(0, length));
      }
    }
    return signs;
  });

  constructor(override readonly inputShape: Shape) {
    super(sizeOf(inputShape), sizeOf(inputShape));
    this.outputShape = inputShape;
  }

  applyInto(x: Vector, out: Vector): Vector {
    kernels.vectorReverse(
      this.cols,
      cosineTransform(this.inputShape, false, out.multiply(x, this.signs()), out),
      out,
    );
    return out;
  }

  adjointInto(y: Vector, out: Vector): Vector {
    kernels.vectorReverse(this.cols, y, out);
    return cosineTransform(this.inputShape, true, out, out).multiply(out, this.signs());
  }
}

/** The orthonormal DST-II over every axis of a row-major array. Its adjoint is its inverse. */
export function dst(shape: number | readonly number[]): Operator {
  return recorded('dst', [shape], new SineMap(checkShape(shape, 'shape')));
}
