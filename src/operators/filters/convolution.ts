import { cosineTransform, fastLength, RealFft, type Shape } from '../../linalg/fft.js';
import { readVector, Vector } from '../../linalg/vector.js';
import {
  checkArray,
  checkChoice,
  checkOptions,
  checkShape,
  type NumberArray,
  refuseOptions,
  sizeOf,
} from '../../runtime/checks.js';
import { WellposedError } from '../../runtime/errors.js';
import { scope, temporary } from '../../runtime/heap.js';
import { withEigenvalues } from '../algebra/spectra.js';
import { type Diagonalisation, LinearMap, type Lines } from '../linear-map.js';
import { recorded } from '../recipe.js';
import type { Operator } from '../types.js';
import { DirectConvolution, directPasses, type Pass, transformShape } from './direct-convolution.js';
import { BOUNDARIES, type Boundary, extendedIndex, Remap, stretchMiddle } from './remap.js';

export interface ConvolutionOptions {
  /** Row-major. Its centre is at floor(size / 2) on every axis. */
  kernel: NumberArray;
  /** One length for each axis of `shape`. May be left out for a signal. */
  kernelShape?: number | readonly number[];
  /** The shape of x: one to three axes. */
  shape: number | readonly number[];
  /** Default 'reflect'. */
  boundary?: Boundary;
  /**
   * 'same', the default, gives a result of the shape of x. 'valid' keeps the entries that need nothing beyond x,
   * shape − kernelShape + 1 on every axis, and takes no boundary.
   */
  mode?: 'same' | 'valid';
}

/** The relative asymmetry that rounding alone can explain. */
const ROUNDING = 1e-15;

/** The kernel in a periodic array, with its centre at the origin. */
function wrapped(kernel: Vector, kernelShape: Shape, shape: Shape): Vector {
  const place = (i: number, axis: number): number =>
    extendedIndex(i - Math.floor(kernelShape[axis] / 2), shape[axis], 'periodic');
  return new Remap(kernelShape, shape, place).adjoint(kernel, Vector.empty(sizeOf(shape)));
}

/** The eigenvalues of the periodic convolution. */
export function transferOf(kernel: Vector, kernelShape: Shape, transform: RealFft, out: Vector): Vector {
  return scope(() => transform.forward(wrapped(kernel, kernelShape, transform.shape), out));
}

export class ConvolutionMap extends LinearMap {
  readonly kernel: Vector;
  /** Whether the cosine basis diagonalises the operator. */
  private readonly isCosineDiagonal: boolean;
  /** The passes of a direct convolution, where that is faster than the FFT. */
  private readonly passes: readonly Pass[] | undefined;
  override readonly outputShape: Shape;

  constructor(
    buildKernel: () => Vector,
    readonly kernelShape: Shape,
    override readonly inputShape: Shape,
    readonly boundary: Boundary,
  ) {
    super(sizeOf(inputShape), sizeOf(inputShape));
    this.kernel = this.keep(buildKernel);
    this.isCosineDiagonal = boundary === 'reflect' && scope(() => this.isSymmetric());
    this.passes = scope(() => directPasses(this.kernel, kernelShape, inputShape, boundary));
    this.outputShape = inputShape;
  }

  private readonly direct = this.cached(
    () => this.passes && new DirectConvolution(this.passes, this.kernelShape, this.inputShape, this.boundary),
  );

  /** A periodic convolution: of x itself, or of x with a margin that holds what lies beyond its boundary. */
  private readonly circular = this.cached(() => {
    const { inputShape, kernelShape, boundary } = this;
    const isPadded = boundary !== 'periodic';
    const shape = transformShape(kernelShape, inputShape, boundary);
    const transform = new RealFft(shape);
    const gains = transferOf(
      this.kernel,
      this.kernelShape,
      transform,
      Vector.empty(2 * transform.frequencies),
    );
    const lead = kernelShape.map((size) => size - 1 - Math.floor(size / 2));
    const margin = isPadded && {
      padded: Vector.empty(transform.size),
      pad: new Remap(shape, inputShape, (i, axis) =>
        extendedIndex(i - lead[axis], inputShape[axis], boundary),
      ),
      crop: new Remap(inputShape, shape, (i, axis) => i + lead[axis]),
    };
    return { transform, gains, margin, spectrum: Vector.empty(gains.length) };
  });

  private readonly eigenvalues = this.cached((): Diagonalisation => {
    const shape = this.inputShape;
    if (this.isCosineDiagonal)
      return withEigenvalues({ kind: 'cosine', shape }, this.cosineEigenvalues(Vector.empty(this.cols)));
    const transform = new RealFft(shape);
    return withEigenvalues(
      { kind: 'fourier', shape },
      transferOf(this.kernel, this.kernelShape, transform, Vector.empty(2 * transform.frequencies)),
    );
  });

  applyInto(x: Vector, out: Vector): Vector {
    const direct = this.direct();
    if (direct) return direct.apply(x, out);
    const { transform, gains, margin, spectrum } = this.circular();
    if (!margin) return transform.filter('complex', gains, x, out, spectrum);
    const { pad, crop, padded } = margin;
    return crop.apply(transform.filter('complex', gains, pad.apply(x, padded), padded, spectrum), out);
  }

  adjointInto(y: Vector, out: Vector): Vector {
    if (this.isCosineDiagonal) return this.applyInto(y, out);
    const direct = this.direct();
    if (direct) return direct.adjoint(y, out);
    const { transform, gains, margin, spectrum } = this.circular();
    if (!margin) return transform.filter('conjugate', gains, y, out, spectrum);
    const { pad, crop, padded } = margin;
    return pad.adjoint(transform.filter('conjugate', gains, crop.adjoint(y, padded), padded, spectrum), out);
  }

  override diagonalisation(): Diagonalisation | undefined {
    return this.boundary === 'periodic' || this.isCosineDiagonal ? this.eigenvalues() : undefined;
  }

  override squaredEntries(): LinearMap | undefined {
    const { kernel, kernelShape, inputShape, boundary } = this;
    const tapsStayApart =
      boundary === 'zero' ||
      (boundary === 'periodic' && kernelShape.every((size, axis) => size <= inputShape[axis]));
    const squares = (): Vector => kernel.clone().multiply(kernel, kernel);
    return tapsStayApart
      ? temporary(new ConvolutionMap(squares, kernelShape, inputShape, boundary))
      : undefined;
  }

  protected override computeSquares(lines: Lines, out: Vector): Vector {
    const { kernel, kernelShape, inputShape, boundary } = this;
    return scope(() => {
      const small = inputShape.map((n, axis) => Math.min(n, kernelShape[axis] | 1));
      if (boundary === 'periodic') return out.fill(wrapped(kernel, kernelShape, small).norm() ** 2);
      if (boundary === 'zero' || sizeOf(small) === this.cols) return super.computeSquares(lines, out);
      // Lines that are far from an edge are shifts of each other, so a small array has all the norms.
      const model = temporary(new ConvolutionMap(() => kernel, kernelShape, small, boundary));
      return stretchMiddle(model.lineSquares(lines), small, inputShape, out);
    });
  }

  /** The response to the sum of all basis vectors has the eigenvalues as its coefficients. */
  private cosineEigenvalues(out: Vector): Vector {
    return scope(() => {
      const probe = cosineTransform(this.inputShape, true, out.fill(1), Vector.empty(this.cols));
      return cosineTransform(this.inputShape, false, this.applyInto(probe, out), out);
    });
  }

  /** Whether the kernel is its own mirror image about its centre, along every axis. */
  private isSymmetric(): boolean {
    const { kernel, kernelShape } = this;
    const odd = kernelShape.map((size) => size | 1);
    const read = (mirrored: number): Vector => {
      const place = (i: number, axis: number): number =>
        extendedIndex(axis === mirrored ? odd[axis] - 1 - i : i, kernelShape[axis], 'zero');
      return new Remap(odd, kernelShape, place).apply(kernel, Vector.empty(sizeOf(odd)));
    };
    const centred = read(-1);
    return odd.every((_, axis) => read(axis).add(-1, centred).norm() <= ROUNDING * kernel.norm());
  }
}

/** The part of a convolution that no boundary reaches. */
class ValidConvolutionMap extends LinearMap {
  override readonly outputShape: Shape;
  private readonly kernel: Vector;

  constructor(
    buildKernel: () => Vector,
    private readonly kernelShape: Shape,
    override readonly inputShape: Shape,
  ) {
    const outputShape = inputShape.map((length, axis) => length - kernelShape[axis] + 1);
    super(sizeOf(outputShape), sizeOf(inputShape));
    this.outputShape = outputShape;
    this.kernel = this.keep(buildKernel);
  }

  private readonly circular = this.cached(() => {
    const { inputShape, outputShape, kernelShape } = this;
    const grid = inputShape.map(fastLength);
    const transform = new RealFft(grid);
    const gains = transferOf(this.kernel, kernelShape, transform, Vector.empty(2 * transform.frequencies));
    return {
      transform,
      gains,
      spectrum: Vector.empty(gains.length),
      padded: Vector.empty(transform.size),
      scene: new Remap(inputShape, grid, (i) => i),
      frame: new Remap(outputShape, grid, (i, axis) => i + ((kernelShape[axis] - 1) >> 1)),
    };
  });

  applyInto(x: Vector, out: Vector): Vector {
    const { transform, gains, spectrum, padded, scene, frame } = this.circular();
    return frame.apply(transform.filter('complex', gains, scene.adjoint(x, padded), padded, spectrum), out);
  }

  adjointInto(y: Vector, out: Vector): Vector {
    const { transform, gains, spectrum, padded, scene, frame } = this.circular();
    return scene.apply(transform.filter('conjugate', gains, frame.adjoint(y, padded), padded, spectrum), out);
  }

  override squaredEntries(): LinearMap {
    const { kernel, kernelShape, inputShape } = this;
    return temporary(
      new ValidConvolutionMap(() => kernel.clone().multiply(kernel, kernel), kernelShape, inputShape),
    );
  }
}

/** y[i] = Σⱼ kernel[j] x[i − j + centre], on one to three axes. */
export function convolution(options: ConvolutionOptions): Operator {
  checkOptions(options, 'convolution', ['kernel', 'kernelShape', 'shape', 'boundary', 'mode']);
  const shape = checkShape(options.shape, 'shape', 3);
  const { length } = checkArray(options.kernel, 'kernel');
  const kernelShape = checkShape(
    options.kernelShape ?? (shape.length === 1 ? length : undefined),
    'kernelShape',
    3,
  );
  if (kernelShape.length !== shape.length) {
    const message = `kernelShape has ${kernelShape.length} axes; expected ${shape.length}, like shape`;
    throw new WellposedError('SHAPE_MISMATCH', message);
  }
  const boundary = checkChoice(options.boundary ?? 'reflect', 'boundary', BOUNDARIES);
  const kernel = (): Vector =>
    readVector(options.kernel, 'kernel', sizeOf(kernelShape), 'the product of kernelShape');
  if (checkChoice(options.mode ?? 'same', 'mode', ['same', 'valid']) === 'same')
    return recorded('convolution', [options], new ConvolutionMap(kernel, kernelShape, shape, boundary));
  refuseOptions(options, ['boundary'], "with the mode 'valid'");
  if (kernelShape.some((length, axis) => length > shape[axis])) {
    const message = `the kernel is ${kernelShape.join(' × ')}; with the mode 'valid' it must fit into the shape, ${shape.join(' × ')}`;
    throw new WellposedError('SHAPE_MISMATCH', message);
  }
  return recorded('convolution', [options], new ValidConvolutionMap(kernel, kernelShape, shape));
}
