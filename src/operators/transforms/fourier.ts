import { complexFft, RealFft, type Shape } from '../../linalg/fft.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import {
  checkFlag,
  checkIndices,
  checkOptions,
  checkShape,
  type NumberArray,
  sizeOf,
} from '../../runtime/checks.js';
import { invalid } from '../../runtime/errors.js';
import * as kernels from '../../runtime/kernels.js';
import { readSelection, SubsetMap } from '../algebra/subset.js';
import { LinearMap } from '../linear-map.js';
import { areDistinct } from '../projections/restriction.js';
import { recorded } from '../recipe.js';
import type { Operator } from '../types.js';

export interface FourierOptions {
  /** Take a real x. The result is complex all the same. Default false. */
  real?: boolean;
  /** The axes to transform. By default all. */
  axes?: readonly number[];
}

class FourierMap extends LinearMap {
  override readonly orthonormalRows: boolean;
  override readonly orthonormalColumns = true;
  override readonly complexOutput = true;
  override readonly outputShape: Shape;
  private readonly factor: number;
  private readonly work = this.cached(() => Vector.empty(this.rows));

  constructor(
    override readonly inputShape: Shape,
    readonly axes: readonly number[],
    override readonly complexInput: boolean,
  ) {
    super(2 * sizeOf(inputShape), (complexInput ? 2 : 1) * sizeOf(inputShape));
    this.orthonormalRows = complexInput;
    this.outputShape = inputShape;
    this.factor = 1 / Math.sqrt(sizeOf(axes.map((axis) => inputShape[axis])));
  }

  applyInto(x: Vector, out: Vector): Vector {
    if (!this.complexInput) kernels.complexJoin(this.cols, x, undefined, out);
    return complexFft(this.inputShape, false, this.complexInput ? x : out, out, this.axes).scale(this.factor);
  }

  adjointInto(y: Vector, out: Vector): Vector {
    const result = complexFft(this.inputShape, true, y, this.complexInput ? out : this.work(), this.axes);
    if (!this.complexInput) kernels.complexSplit(this.cols, result, out, undefined);
    return out.scale(this.factor);
  }
}

class PartialFourierMap extends SubsetMap {
  protected override computeColumnSquares(out: Vector): Vector {
    const { inputShape, axes } = this.inner as FourierMap;
    // Over all axes, every entry of the transform has the same modulus.
    return axes.length === inputShape.length
      ? out.fill(this.rows / this.inner.rows)
      : super.computeColumnSquares(out);
  }
}

class HalfFourierMap extends LinearMap {
  override readonly orthonormalColumns = true;
  override readonly complexOutput = true;
  override readonly outputShape: Shape;
  private readonly transform: RealFft;
  /** Along the last axis, a frequency that also stands for its mirror image counts twice. */
  private readonly weights = this.cached(() => {
    const n = this.inputShape[this.inputShape.length - 1];
    const forward = Float64Array.from({ length: 2 * ((n >> 1) + 1) }, (_, k) =>
      Math.sqrt((k < 2 || 2 * (k >> 1) === n ? 1 : 2) / this.cols),
    );
    return {
      forward: Vector.of(forward),
      backward: Vector.of(forward.map((weight) => 1 / weight)),
      spectrum: Vector.empty(this.rows),
    };
  });

  constructor(override readonly inputShape: Shape) {
    const transform = new RealFft(inputShape);
    super(2 * transform.frequencies, transform.size);
    this.transform = transform;
    this.outputShape = transform.spectrumShape;
  }

  applyInto(x: Vector, out: Vector): Vector {
    return weighted(this.transform.forward(x, out), this.weights().forward);
  }

  adjointInto(y: Vector, out: Vector): Vector {
    const { backward, spectrum } = this.weights();
    return this.transform.inverse(weighted(spectrum.copy(y), backward), out);
  }
}

function weighted(spectrum: Vector, weights: Vector): Vector {
  return new Matrix(spectrum, spectrum.length / weights.length, weights.length).scale(undefined, weights)
    .data;
}

function readFourier(shape: unknown, options: FourierOptions, name: string): FourierMap {
  const lengths = checkShape(shape, 'shape');
  const { real, axes = [...lengths.keys()] } = checkOptions(options, name, ['real', 'axes']);
  if (!areDistinct(checkIndices(axes, 'axes', lengths.length))) throw invalid('axes', 'distinct', axes);
  return new FourierMap(lengths, [...axes], !checkFlag(real, 'real'));
}

/** The unitary Fourier transform, Σⱼ x[j] exp(−2πi jk / n) / √n along each axis. Frequency zero comes first. */
export function fft(shape: number | readonly number[], options: FourierOptions = {}): Operator {
  return recorded('fft', [shape, options], readFourier(shape, options, 'fft'));
}

/** The entries of `fft(shape, options)` at these row-major positions. */
export function partialFourier(
  shape: number | readonly number[],
  indices: NumberArray,
  options: FourierOptions = {},
): Operator {
  const maps = [readFourier(shape, options, 'partialFourier')];
  return recorded(
    'partialFourier',
    [shape, indices, options],
    new PartialFourierMap({ maps, owned: maps }, 'rows', readSelection(maps[0], 'rows', indices)),
  );
}

/**
 * The Fourier transform of a real array, with frequencies 0 to ⌊n/2⌋ of the last axis. Those that also stand for
 * a mirror image are multiplied by √2, so that it keeps norms and its adjoint undoes it.
 */
export function rfft(shape: number | readonly number[]): Operator {
  return recorded('rfft', [shape], new HalfFourierMap(checkShape(shape, 'shape')));
}
