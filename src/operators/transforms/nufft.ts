import { asVolume, complexFft, fastLength, multiplyComplex, type Shape } from '../../linalg/fft.js';
import { readVector, Vector } from '../../linalg/vector.js';
import {
  checkNumber,
  checkOptions,
  checkShape,
  checkSize,
  isNumberArray,
  type NumberArray,
  sizeOf,
} from '../../runtime/checks.js';
import { invalid, WellposedError, wrongLength } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { emptyIndices } from '../../runtime/span.js';
import { LinearMap, publicCall } from '../linear-map.js';
import { recorded } from '../recipe.js';
import type { Operator } from '../types.js';

export interface NufftOptions {
  /** The error of a product, relative to its 2-norm on random input. From 1e-13 to 0.1; default 1e-6. */
  tolerance?: number;
}

export interface NufftOperator extends Operator {
  /** AᴴA x to the same tolerance, as one convolution, whose cost does not depend on the number of points. */
  normal(x: NumberArray): Float64Array;
}

/** The window's steepness for each tap, on a grid twice as fine as the image needs. */
const STEEPNESS = 2.3;

class NufftMap extends LinearMap implements NufftOperator {
  override readonly complexInput = true;
  override readonly complexOutput = true;
  override readonly outputShape: Shape;
  private readonly gridShape: Shape;
  private readonly points: Vector;
  /** Where the image begins in the grid, along each axis. */
  private readonly corner: Shape;
  private readonly grid = this.cached(() => Vector.empty(2 * sizeOf(this.gridShape)));

  private readonly stencils = this.cached(() => {
    const { inputShape, gridShape, points, taps } = this;
    const [firsts, weights] = [emptyIndices(points.length), Vector.empty(points.length * taps)];
    const [axes, count] = [inputShape.length, this.rows / 2];
    for (const [axis, n] of inputShape.entries())
      kernels.nufftWeights(
        count,
        axes,
        axis,
        points,
        n,
        gridShape[axis],
        taps,
        STEEPNESS * taps,
        firsts,
        weights,
      );
    return [axes, ...asVolume(gridShape), taps, count, firsts, weights] as const;
  });

  private readonly corrections = this.cached(() => {
    const { inputShape, gridShape, taps } = this;
    let at = 3 - inputShape.length;
    const all = Vector.empty(inputShape.reduce((sum, n) => sum + n, at)).fill(1);
    for (const [axis, n] of inputShape.entries()) {
      kernels.nufftCorrections(n, gridShape[axis], taps, STEEPNESS * taps, all.part(at, n));
      all.part(at, n).scale(1 / Math.sqrt(n));
      at += n;
    }
    return all;
  });

  /** The eigenvalues of the circulant that has AᴴA in its corner. Each corner of its kernel is one adjoint. */
  private readonly embedding = this.cached(() => {
    const { inputShape, gridShape, points } = this;
    const gains = Vector.empty(sizeOf(gridShape));
    scope(() => {
      const kernel = Vector.zeros(2 * gains.length);
      const [phases, lags] = [this.rows, this.cols].map(Vector.empty);
      for (let signs = 0; signs < 2 ** inputShape.length; signs++) {
        const isNegative = inputShape.map((_, axis) => (signs >> axis) & 1);
        const shift = Vector.of(inputShape.map((n, axis) => (n >> 1) / n - isNegative[axis]));
        kernels.nufftPhases(this.rows / 2, inputShape.length, points, shift, phases);
        const corner = inputShape.map((n, axis) => isNegative[axis] * (gridShape[axis] - n));
        this.embed(false, corner, undefined, this.adjointInto(phases, lags), kernel);
      }
      kernels.complexSplit(gains.length, complexFft(gridShape, false, kernel, kernel), gains, undefined);
    });
    return gains.scale(1 / (gains.length * Math.sqrt(this.cols / 2)));
  });

  constructor(
    override readonly inputShape: Shape,
    points: NumberArray,
    private readonly taps: number,
  ) {
    super((2 * points.length) / inputShape.length, 2 * sizeOf(inputShape));
    this.outputShape = [this.rows / 2];
    this.gridShape = inputShape.map((n) => fastLength(Math.max(2 * n, taps)));
    checkSize(2 * sizeOf(this.gridShape), 'the size of the oversampled grid');
    this.corner = inputShape.map((n, axis) => this.gridShape[axis] / 2 - (n >> 1));
    this.points = this.keep(() => readVector(points, 'points'));
  }

  applyInto(x: Vector, out: Vector): Vector {
    const spectrum = this.toGrid(x, this.corrections());
    kernels.nufftGather(...this.stencils(), spectrum, out);
    return out;
  }

  adjointInto(y: Vector, out: Vector): Vector {
    const spectrum = this.grid().fill(0);
    kernels.nufftSpread(...this.stencils(), y, spectrum);
    return this.fromGrid(spectrum, this.corrections(), out);
  }

  override normalInto(x: Vector, out: Vector): Vector {
    const gains = this.embedding();
    const spectrum = this.toGrid(x, undefined);
    return this.fromGrid(multiplyComplex('real', gains, spectrum, spectrum), undefined, out);
  }

  normal(x: NumberArray): Float64Array {
    return publicCall(this, x, undefined, false, (source) =>
      this.normalInto(source, Vector.empty(this.cols)),
    );
  }

  private toGrid(x: Vector, gains: Vector | undefined): Vector {
    const grid = this.grid().fill(0);
    this.embed(false, this.corner, gains, x, grid);
    this.transformSlab(false, grid);
    return complexFft(this.gridShape, false, grid, grid, [0]);
  }

  private fromGrid(grid: Vector, gains: Vector | undefined, out: Vector): Vector {
    this.transformSlab(true, complexFft(this.gridShape, true, grid, grid, [0]));
    this.embed(true, this.corner, gains, out, grid);
    return out;
  }

  /** Along all axes but the first, only the slab that holds the image needs transforming. */
  private transformSlab(inverse: boolean, grid: Vector): void {
    const [length, ...others] = this.gridShape;
    const [layers, layer] = [this.inputShape[0], grid.length / length];
    const slab = grid.part(this.corner[0] * layer, layers * layer);
    complexFft(
      [layers, ...others],
      inverse,
      slab,
      slab,
      others.map((_, axis) => axis + 1),
    );
  }

  private embed(back: boolean, corner: Shape, gains: Vector | undefined, image: Vector, grid: Vector): void {
    const [, height, width] = asVolume(this.gridShape);
    const cell = corner.reduce((index, at, axis) => index * this.gridShape[axis] + at, 0);
    kernels.nufftEmbed(back, ...asVolume(this.inputShape), height, width, cell, gains, image, grid);
  }
}

function flatPoints(points: NumberArray | readonly NumberArray[], shape: Shape): NumberArray {
  if (!isNumberArray(points)) throw invalid('points', 'an array of coordinates, or of points', points);
  const axes = `the axes of shape [${shape.join(', ')}]`;
  if (!isNumberArray(points[0])) {
    if (points.length > 0 && points.length % shape.length === 0) return points;
    const message = `points has ${points.length} coordinates; expected a positive multiple of ${shape.length} (${axes})`;
    throw new WellposedError('SHAPE_MISMATCH', message);
  }
  return (points as unknown as readonly NumberArray[]).flatMap((point, k) => {
    if (point?.length !== shape.length)
      throw wrongLength(`points[${k}]`, point?.length ?? 0, shape.length, axes);
    return Array.from(point);
  });
}

/**
 * The Fourier transform of a complex array of one to three axes at any frequencies k: the sum over j of
 * x[j] exp(−2πi k (j − ⌊n/2⌋) / n) / √n along each axis. A point has one k for each axis, in cycles across the
 * array, so that whole numbers from −n/2 to n/2 give the centred unitary transform. The adjoint is exact.
 */
export function nufft(
  shape: number | readonly number[],
  points: NumberArray | readonly NumberArray[],
  options: NufftOptions = {},
): NufftOperator {
  const lengths = checkShape(shape, 'shape', 3);
  const { tolerance = 1e-6 } = checkOptions(options, 'nufft', ['tolerance']);
  checkNumber(tolerance, 'tolerance', 'from 1e-13 to 0.1', (value) => value >= 1e-13 && value <= 0.1);
  // A tap gains a little less than a digit.
  const taps = Math.ceil(1.6 - 1.06 * Math.log10(tolerance));
  const flat = flatPoints(points, lengths);
  return recorded('nufft', [shape, flat, options], new NufftMap(lengths, flat, taps));
}
