import { DIFFERENCE_BOUNDARIES, type DifferenceBoundary, Differences } from '../../linalg/differences.js';
import type { Shape } from '../../linalg/fft.js';
import { Vector } from '../../linalg/vector.js';
import { checkChoice, checkOptions, checkShape, checkSize, sizeOf } from '../../runtime/checks.js';
import { scope, temporary } from '../../runtime/heap.js';
import { LinearMap, type Lines } from '../linear-map.js';
import { recorded } from '../recipe.js';
import type { Operator } from '../types.js';
import { ConvolutionMap } from './convolution.js';
import { BOUNDARIES, type Boundary, stretchMiddle } from './remap.js';

export class GradientMap extends LinearMap {
  override readonly outputShape: Shape;
  readonly differences: Differences;

  constructor(
    override readonly inputShape: Shape,
    readonly boundary: DifferenceBoundary,
  ) {
    super(
      checkSize(inputShape.length * sizeOf(inputShape), 'the length of the gradient'),
      sizeOf(inputShape),
    );
    this.outputShape = inputShape.length === 1 ? inputShape : [inputShape.length, ...inputShape];
    this.differences = new Differences(inputShape, boundary);
  }

  applyInto(x: Vector, out: Vector): Vector {
    return this.differences.apply(x, out);
  }

  adjointInto(y: Vector, out: Vector): Vector {
    return this.differences.adjoint(y, out);
  }

  protected override computeSquares(lines: Lines, out: Vector): Vector {
    // Only the first and last place along an axis differ from the others.
    const small = this.inputShape.map((n) => Math.min(n, 3));
    const size = sizeOf(small);
    if (size === this.cols) return super.computeSquares(lines, out);
    scope(() => {
      const squares = temporary(new GradientMap(small, this.boundary)).lineSquares(lines);
      for (let k = 0; k * size < squares.length; k++) {
        stretchMiddle(
          squares.part(k * size, size),
          small,
          this.inputShape,
          out.part(k * this.cols, this.cols),
        );
      }
    });
    return out;
  }

  protected override computeNormBound(): number {
    const topFrequency = (n: number): number =>
      (this.boundary === 'periodic' ? Math.floor(n / 2) : (n - 1) / 2) / n;
    return Math.hypot(...this.inputShape.map((n) => 2 * Math.sin(Math.PI * topFrequency(n))));
  }
}

/**
 * Forward differences x[i + 1] − x[i] on one to three axes: an array shaped like x for each axis, in order.
 * With the default boundary, 'reflect', the last difference along an axis is zero.
 */
export function gradient(
  shape: number | readonly number[],
  options: { boundary?: 'reflect' | 'periodic' } = {},
): Operator {
  const { boundary = 'reflect' } = checkOptions(options, 'gradient', ['boundary']);
  return recorded(
    'gradient',
    [shape, options],
    new GradientMap(checkShape(shape, 'shape', 3), checkChoice(boundary, 'boundary', DIFFERENCE_BOUNDARIES)),
  );
}

/** The sum over one to three axes of x[i − 1] − 2 x[i] + x[i + 1]. The default boundary is 'reflect'. */
export function laplacian(
  shape: number | readonly number[],
  options: { boundary?: Boundary } = {},
): Operator {
  const { boundary = 'reflect' } = checkOptions(options, 'laplacian', ['boundary']);
  const lengths = checkShape(shape, 'shape', 3);
  const stencil = (): Vector => {
    const kernel = Vector.zeros(3 ** lengths.length);
    const centre = (kernel.length - 1) / 2;
    kernel.set(centre, -2 * lengths.length);
    for (const axis of lengths.keys()) for (const side of [-1, 1]) kernel.set(centre + side * 3 ** axis, 1);
    return kernel;
  };
  return recorded(
    'laplacian',
    [shape, options],
    new ConvolutionMap(
      stencil,
      lengths.map(() => 3),
      lengths,
      checkChoice(boundary, 'boundary', BOUNDARIES),
    ),
  );
}
