import type { Shape } from '../../linalg/fft.js';
import type { Vector } from '../../linalg/vector.js';
import { checkInteger, checkOptions, checkShape, sizeOf } from '../../runtime/checks.js';
import * as kernels from '../../runtime/kernels.js';
import { LinearMap } from '../linear-map.js';
import { recorded } from '../recipe.js';
import type { Operator } from '../types.js';

class CumulativeSumMap extends LinearMap {
  override readonly outputShape: Shape;
  private readonly sizes: [outer: number, length: number, inner: number];

  constructor(
    override readonly inputShape: Shape,
    readonly axis: number,
  ) {
    super(sizeOf(inputShape), sizeOf(inputShape));
    this.outputShape = inputShape;
    this.sizes = [sizeOf(inputShape.slice(0, axis)), inputShape[axis], sizeOf(inputShape.slice(axis + 1))];
  }

  applyInto(x: Vector, out: Vector): Vector {
    kernels.runningSum(false, ...this.sizes, x, out);
    return out;
  }

  adjointInto(y: Vector, out: Vector): Vector {
    kernels.runningSum(true, ...this.sizes, y, out);
    return out;
  }

  override squaredEntries(): LinearMap {
    return this;
  }

  protected override computeNormBound(): number {
    return 0.5 / Math.sin(Math.PI / (4 * this.inputShape[this.axis] + 2));
  }
}

/** y[i] = x[0] + … + x[i] along one axis, by default the last. */
export function cumulativeSum(shape: number | readonly number[], options: { axis?: number } = {}): Operator {
  const lengths = checkShape(shape, 'shape');
  const { axis = lengths.length - 1 } = checkOptions(options, 'cumulativeSum', ['axis']);
  return recorded(
    'cumulativeSum',
    [shape, options],
    new CumulativeSumMap(lengths, checkInteger(axis, 'axis', 0, lengths.length - 1)),
  );
}
