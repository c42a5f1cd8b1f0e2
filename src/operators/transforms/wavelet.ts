import { asVolume, type Shape } from '../../linalg/fft.js';
import { Vector } from '../../linalg/vector.js';
import { checkInteger, checkOptions, checkShape, sizeOf } from '../../runtime/checks.js';
import { invalid } from '../../runtime/errors.js';
import * as kernels from '../../runtime/kernels.js';
import { scratch } from '../../runtime/span.js';
import { LinearMap } from '../linear-map.js';
import { recorded } from '../recipe.js';
import type { Operator } from '../types.js';
import { SCALING_FILTERS } from './wavelet-filters.js';

/** 'haar', Daubechies 'db1' to 'db20', or the Symlets 'sym2' to 'sym20'. The number counts vanishing moments. */
export type WaveletName = 'haar' | `db${number}` | `sym${number}`;

export interface WaveletOptions {
  /** Default 'db4'. */
  name?: WaveletName;
  /** By default as many as leave the shortest axis about as long as the filter, and at least one. */
  levels?: number;
}

function scalingFilter(name: unknown): readonly number[] {
  const key = name === 'haar' ? 'db1' : name;
  if (typeof key === 'string' && Object.hasOwn(SCALING_FILTERS, key)) return SCALING_FILTERS[key];
  throw invalid('name', "'haar', 'db1' to 'db20' or 'sym2' to 'sym20'", name);
}

/** The even and odd taps of both filters, in the orders that `waveletAxis` takes. */
function polyphaseWeights(low: readonly number[]): { analysis: Vector; synthesis: Vector } {
  const high = low.toReversed().map((tap, k) => (k % 2 === 0 ? tap : -tap));
  const phase = (filter: readonly number[], parity: number): number[] =>
    filter.filter((_, k) => k % 2 === parity);
  return {
    analysis: Vector.of([low, high].flatMap((filter) => [...phase(filter, 0), ...phase(filter, 1)])),
    synthesis: Vector.of(
      [0, 1].flatMap((parity) => [low, high].flatMap((filter) => phase(filter, parity).reverse())),
    ),
  };
}

class WaveletMap extends LinearMap {
  override readonly orthonormalRows = true;
  override readonly orthonormalColumns = true;
  override readonly outputShape: Shape;
  private readonly weights = this.cached(() => polyphaseWeights(scalingFilter(this.name)));

  constructor(
    override readonly inputShape: Shape,
    readonly name: WaveletName,
    readonly levels: number,
  ) {
    super(sizeOf(inputShape), sizeOf(inputShape));
    this.outputShape = inputShape;
  }

  applyInto(x: Vector, out: Vector): Vector {
    out.copy(x);
    for (let level = 0; level < this.levels; level++) this.transformLevel(level, false, out);
    return out;
  }

  adjointInto(y: Vector, out: Vector): Vector {
    out.copy(y);
    for (let level = this.levels - 1; level >= 0; level--) this.transformLevel(level, true, out);
    return out;
  }

  private transformLevel(level: number, inverse: boolean, x: Vector): void {
    const volume = asVolume(this.inputShape);
    const [depth, height, width] = volume.map((n) => Math.max(1, n >> level));
    const [plane, row] = [volume[1] * volume[2], volume[2]];
    const weights = this.weights()[inverse ? 'synthesis' : 'analysis'];
    const taps = weights.length / 2;
    const along = (n: number, stride: number, planes: number, rows: number, inner: number): void => {
      if (n === 1) return;
      const work = scratch(kernels.waveletScratch(n, taps, planes * rows * inner, inner));
      kernels.waveletAxis(inverse, taps, weights, n, stride, planes, plane, rows, row, inner, x, work);
    };
    along(width, 1, depth, height, 1);
    along(height, row, depth, 1, width);
    along(depth, plane, 1, height, width);
  }
}

/**
 * The orthonormal, periodic wavelet transform on one to three axes, from samples to coefficients. Its adjoint is
 * its inverse. The coarsest approximation comes first along every axis. Any length will do: where a level meets
 * an odd length, the last sample stays as it is.
 */
export function wavelet(shape: number | readonly number[], options: WaveletOptions = {}): Operator {
  const { name = 'db4', levels } = checkOptions(options, 'wavelet', ['name', 'levels']);
  const lengths = checkShape(shape, 'shape', 3);
  const shortest = Math.min(...lengths.filter((n) => n > 1), Math.max(2, ...lengths));
  const usual = Math.max(1, Math.floor(Math.log2(shortest / (scalingFilter(name).length - 1))));
  return recorded(
    'wavelet',
    [shape, options],
    new WaveletMap(
      lengths,
      name,
      checkInteger(levels ?? usual, 'levels', 1, Math.floor(Math.log2(shortest))),
    ),
  );
}
