// Fourier and cosine transforms and convolution of row-major arrays, computed in float64.
import { complexFft, cosineTransform, RealFft, type Shape } from '../linalg/fft.js';
import { checkFinite, Vector } from '../linalg/vector.js';
import { ConvolutionMap } from '../operators/filters/convolution.js';
import { BOUNDARIES, type Boundary, extendedIndex, Remap } from '../operators/filters/remap.js';
import {
  checkChoice,
  checkIndices,
  checkOptions,
  checkShape,
  refuseOptions,
  sizeOf,
} from '../runtime/checks.js';
import { invalid, WellposedError } from '../runtime/errors.js';
import { temporary } from '../runtime/heap.js';
import type { ArrayOrBuffer, FloatArray } from './buffer.js';
import { apartFrom, isSingle, lengthOf, Operands } from './operands.js';

export interface ShapeOptions<Out> {
  /** The lengths of the axes, counting a complex entry once. Default: one axis. */
  shape?: number | readonly number[];
  /** Where the result goes; it may be the input. Default: a new array of the input's precision. */
  out?: Out;
}

export interface AxesOptions<Out> extends ShapeOptions<Out> {
  /** The axes to transform; the others are a batch. Default: all. */
  axes?: readonly number[];
}

export interface ConvolveOptions<Out> extends ShapeOptions<Out> {
  kernelShape?: number | readonly number[];
  /** The result has x's shape ('same', the default), every overlap ('full') or only whole overlaps ('valid'). */
  mode?: 'same' | 'full' | 'valid';
  /** How x goes on beyond its ends, for the mode 'same'. Default 'zero'. */
  boundary?: Boundary;
}

type Transform = <Out extends ArrayOrBuffer = FloatArray>(
  x: ArrayOrBuffer,
  options?: AxesOptions<Out>,
) => Out;

/** Runs `compute` from x to the result, as doubles of these lengths that are either the same or apart. */
export function mapArray<Out>(
  x: ArrayOrBuffer,
  out: Out | undefined,
  lengths: [number, number],
  reason: string,
  compute: (x: Vector, out: Vector, arrays: Operands) => unknown,
): Out {
  return Operands.use((arrays) => {
    const source = arrays.input(x, 'x', lengths[0], reason);
    const [result, target] = arrays.output(out, lengths[1], reason, isSingle(x));
    compute(x === out ? source : apartFrom(source, target), target, arrays);
    return result as Out;
  });
}

function readShape(x: ArrayOrBuffer, shape: unknown, width = 1, maxAxes = Infinity): Shape {
  if (shape !== undefined) return checkShape(shape, 'shape', maxAxes);
  const length = lengthOf(x, 'x');
  if (length > 0 && length % width === 0) return [length / width];
  throw invalid(
    'the length of x',
    width === 1 ? 'positive' : 'positive and even, since x is complex',
    length,
  );
}

function readAxes(axes: unknown, shape: Shape): number[] {
  if (axes === undefined) return shape.map((_, axis) => axis);
  const list = Array.from(checkIndices(axes, 'axes', shape.length));
  if (new Set(list).size < list.length) throw invalid('axes', 'distinct', axes);
  return list;
}

function alongAxes(
  name: string,
  width: 1 | 2,
  compute: (shape: Shape, axes: Shape, x: Vector, out: Vector) => unknown,
): Transform {
  return (x, options = {}) => {
    checkOptions(options, name, ['shape', 'axes', 'out']);
    const shape = readShape(x, options.shape, width);
    const [axes, length] = [readAxes(options.axes, shape), width * sizeOf(shape)];
    return mapArray(x, options.out, [length, length], 'for this shape', (source, out) =>
      compute(shape, axes, source, out),
    );
  };
}

/** The discrete Fourier transform of interleaved complex numbers, of any length and rank, not normalised. */
export const fft: Transform = alongAxes('fft', 2, (shape, axes, x, out) =>
  complexFft(shape, false, x, out, axes),
);

/** The inverse of `fft`. */
export const ifft: Transform = alongAxes('ifft', 2, (shape, axes, x, out) =>
  complexFft(shape, true, x, out, axes).scale(1 / sizeOf(axes.map((axis) => shape[axis]))),
);

/** The orthonormal DCT-II. */
export const dct: Transform = alongAxes('dct', 1, (shape, axes, x, out) =>
  cosineTransform(shape, false, x, out, axes),
);

/** The inverse of `dct`. */
export const idct: Transform = alongAxes('idct', 1, (shape, axes, x, out) =>
  cosineTransform(shape, true, x, out, axes),
);

/** The Fourier transform of a real array: frequencies 0 to ⌊n/2⌋ of the last axis, interleaved, not normalised. */
export function rfft<Out extends ArrayOrBuffer = FloatArray>(
  x: ArrayOrBuffer,
  options: ShapeOptions<Out> = {},
): Out {
  const plan = new RealFft(readShape(x, checkOptions(options, 'rfft', ['shape', 'out']).shape));
  return mapArray(x, options.out, [plan.size, 2 * plan.frequencies], 'for this shape', (source, out) =>
    plan.forward(source, out),
  );
}

/** The inverse of `rfft`. `shape` is that of the real array; by default it has one axis of even length. */
export function irfft<Out extends ArrayOrBuffer = FloatArray>(
  x: ArrayOrBuffer,
  options: ShapeOptions<Out> = {},
): Out {
  const { shape = Math.max(1, 2 * readShape(x, undefined, 2)[0] - 2), out } = checkOptions(options, 'irfft', [
    'shape',
    'out',
  ]);
  const plan = new RealFft(checkShape(shape, 'shape'));
  return mapArray(x, out, [2 * plan.frequencies, plan.size], 'for this shape', (source, target) =>
    plan.inverse(source.clone(), target),
  );
}

/** The convolution of x with a kernel on one to three axes, directly or by FFT, whichever is faster. */
export function convolve<Out extends ArrayOrBuffer = FloatArray>(
  x: ArrayOrBuffer,
  kernel: ArrayOrBuffer,
  options: ConvolveOptions<Out> = {},
): Out {
  checkOptions(options, 'convolve', ['shape', 'kernelShape', 'mode', 'boundary', 'out']);
  const shape = readShape(x, options.shape, 1, 3);
  const kernelShape = checkShape(options.kernelShape ?? lengthOf(kernel, 'kernel'), 'kernelShape', 3);
  const mode = checkChoice(options.mode ?? 'same', 'mode', ['same', 'full', 'valid']);
  if (mode !== 'same') refuseOptions(options, ['boundary'], `to the mode '${mode}'`);
  const boundary = checkChoice(options.boundary ?? 'zero', 'boundary', BOUNDARIES);
  const growth = { same: 0, full: 1, valid: -1 }[mode];
  const resultShape = shape.map((length, axis) => length + growth * (kernelShape[axis] - 1));
  if (kernelShape.length !== shape.length || resultShape.some((length) => length < 1)) {
    const expected = `${shape.length} axes${mode === 'valid' ? `, within [${shape.join(', ')}]` : ''}`;
    throw new WellposedError(
      'SHAPE_MISMATCH',
      `kernelShape is [${kernelShape.join(', ')}]; expected ${expected}`,
    );
  }
  return mapArray(
    x,
    options.out,
    [sizeOf(shape), sizeOf(resultShape)],
    'for this shape and mode',
    (given, out, arrays) => {
      const weights = arrays.input(kernel, 'kernel', sizeOf(kernelShape), 'the product of kernelShape');
      checkFinite(weights, (index) => `kernel[${index}]`);
      const map = temporary(
        new ConvolutionMap(
          () => weights.clone(),
          kernelShape,
          mode === 'full' ? resultShape : shape,
          boundary,
        ),
      );
      const source = apartFrom(given, out);
      if (mode === 'same') return map.applyInto(source, out);
      const between = Vector.empty(map.cols);
      if (mode === 'full') {
        const pad = new Remap(resultShape, shape, (i, axis) =>
          extendedIndex(i - (kernelShape[axis] >> 1), shape[axis], 'zero'),
        );
        return map.applyInto(pad.apply(source, between), out);
      }
      const crop = new Remap(resultShape, shape, (i, axis) => i + ((kernelShape[axis] - 1) >> 1));
      return crop.apply(map.applyInto(source, between), out);
    },
  );
}
