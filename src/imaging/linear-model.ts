// The linear filter that total variation resembles: H̄ / (|H|² + μ |D|²).
import { asVolume, complexSquares, RealFft, type Shape } from '../linalg/fft.js';
import { Vector } from '../linalg/vector.js';
import { transferOf } from '../operators/filters/convolution.js';
import { Remap } from '../operators/filters/remap.js';
import { densityAt, isWhite, mean, type NoiseModel } from '../parameter/noise-model.js';
import type { BlurKernel } from '../problems/blur-kernels.js';
import { scope } from '../runtime/heap.js';
import type { Samples } from './raster.js';
import { combinations } from './tiling.js';

/** Along each axis, by the number of axes. */
const MOST_FREQUENCIES = [512, 96, 24];
/**
 * A scene's differences have no more power at high frequencies than at low ones. The blur keeps this share of the
 * power at those low ones, and they lie beyond the window's own.
 */
const LEAST_PASSED = 0.3;
const LEAST_CYCLES = 2;
/** Only where the blur keeps less than this is the data's power held against it. */
const MOST_STOPPED = 0.1;
/** Between the horizontal and the vertical. */
const SECTORS = 6;

export class LinearModel {
  /** Whether a channel after the first has correlated noise. */
  readonly hasBlotches: boolean;
  private readonly transform: RealFft;
  /** For each frequency: |H|², |D|², its share of a full spectrum, and each channel's noise. */
  private readonly gains: Float64Array;
  private readonly roughness: number[];
  private readonly shares: number[];
  private readonly sectors: number[];
  private readonly densities: number[][];
  /** The power of the first channel beyond what a scene could have under this blur. It may be negative. */
  private surplus: Float64Array | undefined;

  constructor({ kernel, kernelShape }: BlurKernel, noise: NoiseModel, shape: Shape) {
    const sides = shape.map(
      (length) => Math.min(length - (length % 2), MOST_FREQUENCIES[shape.length - 1]) || 1,
    );
    const transform = new RealFft(sides);
    this.transform = transform;
    this.hasBlotches = !noise.spectra.slice(1).every(isWhite);
    this.gains = scope(() => {
      const transfer = transferOf(
        Vector.of(kernel),
        kernelShape,
        transform,
        Vector.empty(2 * transform.frequencies),
      );
      return complexSquares(transfer, Vector.empty(transform.frequencies)).toArray();
    });
    const frequencies = combinations(
      asVolume(sides).map((side, axis) =>
        Array.from(
          { length: asVolume(transform.spectrumShape)[axis] },
          (_, k) => (2 * Math.min(k, side - k)) / side,
        ),
      ),
    );
    this.roughness = frequencies.map((along) =>
      along.reduce((sum, f) => sum + 4 * Math.sin((Math.PI * f) / 2) ** 2, 0),
    );
    this.sectors = frequencies.map(([deep, down, across]) =>
      Math.round((2 * SECTORS * Math.atan2(Math.hypot(deep, down), across)) / Math.PI),
    );
    this.shares = frequencies.map(([, , across]) => (across % 1 === 0 ? 1 : 2) / transform.size);
    this.densities = noise.spectra.map((spectrum) =>
      frequencies.map(([, down, across]) => densityAt(spectrum, noise.block, down, across)),
    );
  }

  private sum(term: (gain: number, roughness: number, k: number) => number): number {
    let sum = 0;
    for (let k = 0; k < this.gains.length; k++)
      sum += this.shares[k] * term(this.gains[k], this.roughness[k], k);
    return sum;
  }

  /** The share of white noise's variance that the blur lets through. */
  get passed(): number {
    return this.sum((gain) => gain);
  }

  /** For each point. */
  freedom(mu: number): number {
    return this.sum((gain, roughness) => gain / (gain + mu * roughness));
  }

  /** The variance of the white noise for which the same μ is best. By default μ is a typical one. */
  variance(channel: number, mu: number = 0.02 * this.passed): number {
    return this.whereItMatters(this.densities[channel], mu);
  }

  /** The same for what the blur cannot explain: an error in it, or noise that was overlooked. */
  unexplained(mu: number): number {
    return this.surplus ? this.whereItMatters(this.surplus, mu) : 0;
  }

  /** The mean under the weights with which noise enters the slope of the error in μ. */
  private whereItMatters(power: ArrayLike<number>, mu: number): number {
    const weight = (gain: number, roughness: number): number =>
      (gain * roughness) / (gain + mu * roughness) ** 3;
    const total = this.sum(weight);
    return total > 0
      ? this.sum((gain, roughness, k) => weight(gain, roughness) * power[k]) / total
      : mean(power);
  }

  /** Holds the spectrum of the data against the blur's. */
  observe(samples: readonly Samples[]): void {
    const power = scope(() => this.periodogram(samples));
    const least = 4 * Math.sin((Math.PI * LEAST_CYCLES) / Math.max(...this.transform.shape)) ** 2;
    const isLow = (gain: number, roughness: number): number =>
      Number(gain >= LEAST_PASSED && roughness >= least);
    const sceneIn = (counts: (k: number) => boolean): number =>
      this.sum((gain, roughness, k) => (counts(k) ? isLow(gain, roughness) * power[k] * roughness : 0)) /
        this.sum((gain, roughness, k) => (counts(k) ? isLow(gain, roughness) * gain : 0)) || 0;
    const overall = sceneIn(() => true);
    if (overall === 0) return;
    // Straight edges gather their power in one direction.
    const scenes = Array.from({ length: SECTORS + 1 }, (_, sector) =>
      Math.max(
        overall,
        sceneIn((k) => this.sectors[k] === sector),
      ),
    );
    this.surplus = power.map((seen, k) =>
      this.gains[k] < MOST_STOPPED ? seen - (scenes[this.sectors[k]] * this.gains[k]) / this.roughness[k] : 0,
    );
  }

  /** Welch's, under Hann's window. */
  private periodogram(samples: readonly Samples[]): Float64Array {
    const { transform } = this;
    const sides = transform.shape;
    const [window, piece] = [Vector.empty(transform.size).fill(1), Vector.empty(transform.size)];
    for (const [axis, side] of sides.entries()) {
      const hann = Vector.of(
        Array.from({ length: side }, (_, i) => Math.sin((Math.PI * (i + 0.5)) / side) ** 2),
      );
      const line = sides.map((_, other) => (other === axis ? side : 1));
      window.multiply(
        window,
        new Remap(sides, line, (i, other) => (other === axis ? i : 0)).apply(hann, piece),
      );
    }
    const [spectrum, squares, total] = [2, 1, 1].map((parts) => Vector.zeros(parts * transform.frequencies));
    let count = 0;
    for (const { shape, planes } of samples) {
      const starts = shape.map((length, axis) => {
        const steps = Math.ceil((2 * (length - sides[axis])) / sides[axis]);
        return Array.from({ length: steps + 1 }, (_, k) =>
          Math.round((k * (length - sides[axis])) / (steps || 1)),
        );
      });
      for (const start of combinations(starts)) {
        new Remap(sides, shape, (i, axis) => i + start[axis]).apply(planes, piece);
        piece.scale(1, piece, -piece.dot(window) / window.sum()).multiply(piece, window);
        total.add(1, complexSquares(transform.forward(piece, spectrum), squares));
        count++;
      }
    }
    return total.scale(1 / (count * window.dot(window))).toArray();
  }
}
