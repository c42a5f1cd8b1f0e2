// loss(H x) + λ TV(x) for one tile, on a periodic grid with room for the scene beyond the frame. After Almeida and
// Figueiredo, "Deconvolving images with unknown boundaries using the alternating direction method of multipliers".

import type { Measures } from '../../iteration/result.js';
import { Differences, differenceSpectrum } from '../../linalg/differences.js';
import { Eigenbasis } from '../../linalg/eigenbasis.js';
import { asVolume, fastLength, RealFft, type Shape } from '../../linalg/fft.js';
import { Vector } from '../../linalg/vector.js';
import { transferOf } from '../../operators/filters/convolution.js';
import { extendedIndex, Remap } from '../../operators/filters/remap.js';
import type { BlurKernel } from '../../problems/blur-kernels.js';
import { sizeOf } from '../../runtime/checks.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { type Indices, indicesOf } from '../../runtime/span.js';
import type { Split } from '../../solvers/variation/split.js';
import type { Mixing } from '../colour.js';
import type { Samples } from '../raster.js';
import type { Box } from '../tiling.js';

const ROUNDING = 64 * Number.EPSILON;
/** The state of a point that is known and not saturated. */
const OBSERVED = 16;

/** What all tiles share. */
export interface Model {
  /** It sums to one. */
  readonly blur: BlurKernel;
  readonly periodic: boolean;
  readonly mixing: Mixing;
  /** Of each plane's squared residuals. */
  readonly weights: readonly number[];
  /** Whether the loss is Poisson's. */
  readonly counts: boolean;
  readonly background: number;
  readonly nonnegative: boolean;
  /** Samples from this value on are saturated. */
  readonly white: number;
}

export class Deconvolution {
  readonly channels: number;
  /** Periodic differences on the grid. */
  readonly D: Differences;
  private readonly transform: RealFft;
  private readonly transfer: Vector;
  /** The eigenvalues of DᵀD. */
  private readonly roughness: Vector;
  private readonly spectrum: Vector;
  private readonly otherSpectrum: Vector;
  /** The typical curvature of the loss. */
  readonly curvature: number;
  /** The data, with their edges repeated over the rest of the grid. */
  readonly b: Vector;
  /** The points that the data depend on: the frame, and the surround. */
  private readonly scene: Shape;
  readonly extent: Indices;
  private readonly frame: Remap;
  private readonly states: Vector;
  /** The states, and the box, of the part that is measured. */
  private readonly ownStates: Vector;
  private readonly ownBox: Indices;
  private readonly wholeBox: Indices;
  private readonly weights: Vector;
  private readonly mix: Vector;
  private readonly work: Vector;
  private readonly divergence: Vector;
  private readonly residualPlane: Vector;

  constructor(
    readonly model: Model,
    private readonly samples: Samples,
    own: Box = { start: samples.shape.map(() => 0), shape: samples.shape },
  ) {
    const { blur, periodic, mixing } = model;
    const { shape } = samples;
    const margins = blur.kernelShape.map((length) => (periodic ? 0 : length - 1));
    const lead = margins.map((margin) => margin >> 1);
    this.scene = shape.map((length, axis) => length + margins[axis]);
    const grid = periodic ? shape : this.scene.map(fastLength);
    this.channels = mixing.channels;
    this.D = new Differences(grid, 'periodic');
    this.extent = indicesOf(asVolume(this.scene).map((length) => length + Number(periodic)));
    this.transform = new RealFft(grid);
    this.spectrum = Vector.empty(2 * this.transform.frequencies);
    this.otherSpectrum = Vector.empty(this.spectrum.length);
    this.transfer = Vector.empty(this.spectrum.length);
    scope(() => transferOf(Vector.of(blur.kernel), blur.kernelShape, this.transform, this.transfer));
    this.roughness = Vector.empty(this.transform.frequencies);
    scope(() => this.roughness.copy(differenceSpectrum(new Eigenbasis('fourier', grid))));
    this.weights = Vector.of(model.weights);
    this.mix = Vector.of(mixing.mix);
    [this.b, this.work, this.divergence] = [0, 1, 2].map(() => Vector.empty(this.channels * this.D.size));
    this.residualPlane = Vector.empty(this.D.size);

    this.frame = new Remap(shape, grid, (i, axis) => i + lead[axis]);
    const repeat = new Remap(grid, shape, (i, axis) =>
      Math.min(shape[axis] - 1, Math.max(0, i - lead[axis])),
    );
    for (let c = 0; c < this.channels; c++)
      repeat.apply(this.plane(samples.planes, c), this.plane(this.b, c));
    this.curvature = model.counts ? this.b.length / (this.b.sum() || this.b.length) : 1;
    const statesIn = ({ start, shape: lengths }: Box): Vector =>
      new Remap(grid, shape, (i, axis) =>
        extendedIndex(i - lead[axis] - start[axis], lengths[axis], 'zero') < 0 ? -1 : i - lead[axis],
      ).apply(samples.states, Vector.empty(this.D.size));
    this.states = statesIn({ start: shape.map(() => 0), shape });
    this.ownStates = statesIn(own);
    const box = (from: number[], to: Shape): Indices =>
      indicesOf([...[0, 0, ...from].slice(-3), ...asVolume(to)]);
    this.wholeBox = box([0], this.scene);
    // The surround belongs to the tile that reaches the edge.
    const ends = own.shape.map((length, axis) => own.start[axis] + length);
    this.ownBox = box(
      own.start.map((start, axis) => start && start + lead[axis]),
      ends.map((end, axis) => (end === shape[axis] ? this.scene[axis] : end + lead[axis])),
    );
  }

  /** The part of a vector that belongs to one channel. */
  plane(all: Vector, c: number): Vector {
    const size = all.length / this.channels;
    return all.part(c * size, size);
  }

  /** The planes of x within the frame, in the current scope. */
  framed(x: Vector, out: Vector = Vector.empty(this.samples.planes.length)): Vector {
    for (let c = 0; c < this.channels; c++) this.frame.apply(this.plane(x, c), this.plane(out, c));
    return out;
  }

  /** out = H x, or Hᵀx. `out` may be x. */
  convolve(x: Vector, out: Vector, kind: 'complex' | 'conjugate' = 'complex'): Vector {
    for (let c = 0; c < this.channels; c++)
      this.transform.filter(kind, this.transfer, this.plane(x, c), this.plane(out, c), this.spectrum);
    return out;
  }

  /** Solves (ρ HᵀH + smooth DᵀD + shift) x = ρ Hᵀ(z − u) + target in place, for the split of H x. `image` gets H x. */
  solveSystem(fit: Split, smooth: number, shift: number, target: Vector, image: Vector): void {
    const { transform, spectrum, otherSpectrum } = this;
    for (let c = 0; c < this.channels; c++) {
      transform.forward(this.plane(fit.difference, c), spectrum);
      transform.forward(this.plane(target, c), otherSpectrum);
      kernels.fitFrequencies(
        transform.frequencies,
        this.transfer,
        this.roughness,
        fit.weight,
        smooth,
        shift,
        spectrum,
        otherSpectrum,
      );
      transform.inverse(spectrum, this.plane(image, c));
      transform.inverse(otherSpectrum, this.plane(target, c));
    }
  }

  /** The leading arguments of the kernels of the data term. */
  fit(states: Vector = this.states): [number, number, boolean, number, Vector, Vector, Vector, Vector] {
    const { counts, background } = this.model;
    return [this.D.size, this.channels, counts, background, this.weights, this.mix, states, this.b];
  }

  /** H x less the data, and zero where there are none. It lasts until the next call of any method. */
  residual(x: Vector): Vector {
    kernels.fitLoss(...this.fit(), false, this.convolve(x, this.work), this.work);
    return this.work;
  }

  variation(x: Vector, box: Indices = this.wholeBox): number {
    return kernels.coupledVariation(...this.D.grid, this.channels, this.extent, box, x);
  }

  /** The mean length of the differences. */
  slope(x: Vector): number {
    return this.variation(x) / sizeOf(this.scene);
  }

  /** The mean of their squares, within the frame. It allocates. */
  squaredSlope(x: Vector): number {
    const D = new Differences(this.samples.shape, 'reflect');
    const [framed, field] = [this.framed(x), Vector.empty(D.fieldLength)];
    let sum = 0;
    for (let c = 0; c < this.channels; c++) sum += D.apply(this.plane(framed, c), field).norm() ** 2;
    return sum / D.size;
  }

  /**
   * For squares with no constraint and nothing saturated. The dual is max −½‖q‖² − ⟨q, b⟩ over Hᵀq + Dᵀp = 0 with p
   * no longer than λ. The gradient of the loss and p are moved onto that equation, and then scaled. It allocates.
   */
  gap(x: Vector, p: Vector, lambda: number): number | undefined {
    const { model, channels, scene, D, work: q, divergence: excess, residualPlane } = this;
    const known = this.states.clone().clamp(0, 1);
    const count = known.sum();
    if (model.nonnegative || count === 0 || this.states.max() > OBSERVED) return undefined;
    const objective =
      kernels.fitLoss(...this.fit(), true, this.convolve(x, q), q) + lambda * this.variation(x);
    const inner = new Differences(scene, model.periodic ? 'periodic' : 'reflect');
    const basis = new Eigenbasis(model.periodic ? 'fourier' : 'cosine', scene);
    const gains = differenceSpectrum(basis);
    gains.divide(Vector.empty(gains.length).fill(1), gains);
    const crop = new Remap(scene, D.shape, (i) => i);
    const [potential, field] = [Vector.empty(inner.size), Vector.empty(channels * inner.fieldLength)];
    // Dᵀp has no mean, so q must have none.
    for (let c = 0; c < channels; c++) this.plane(q, c).add(-this.plane(q, c).sum() / count, known);
    this.convolve(q, excess, 'conjugate');
    let squares = 0;
    for (let c = 0; c < channels; c++) {
      squares += this.plane(q, c).norm() ** 2 / model.weights[c];
      crop.apply(D.adjoint(this.plane(p, c), residualPlane, 1, this.plane(excess, c)), potential);
      const own = inner.apply(basis.filter(gains, potential, potential), this.plane(field, c));
      for (const axis of scene.keys()) {
        crop.apply(this.plane(p, c).part(axis * D.size, D.size), potential);
        own.part(axis * inner.size, inner.size).add(-1, potential);
      }
    }
    const longest = kernels.variationLongest(channels * scene.length, inner.size, field);
    const overlap = -q.dot(this.b);
    const scale = Math.max(0, Math.min(lambda / longest, overlap / squares)) || 0;
    return Math.max(0, objective - scale * overlap + (scale * scale * squares) / 2);
  }

  /**
   * x and a field p, no longer than λ, are optimal if ⟨p, D x⟩ = λ TV(x) and Dᵀp cancels the gradient of the loss.
   * This is the larger of the two relative errors, on the scale of VariationProblem's. `image` is H x, if known.
   */
  error(x: Vector, p: Vector, lambda: number, image?: Vector): number {
    const { work, divergence } = this;
    const loss = kernels.fitLoss(...this.fit(), true, image ?? this.convolve(x, work), work);
    const gradient = this.convolve(work, work, 'conjugate');
    const penalty = lambda * this.variation(x);
    for (let c = 0; c < this.channels; c++) this.D.adjoint(this.plane(p, c), this.plane(divergence, c));
    const slack = penalty - divergence.dot(x) - ROUNDING * lambda * x.norm1();
    gradient.add(1, divergence);
    if (this.model.nonnegative) kernels.gradientWithinOrthant(x.length, x, gradient);
    const imbalance = gradient.norm() - ROUNDING * (this.model.counts ? Math.sqrt(x.length) : x.norm());
    return Math.max(
      slack > 0 ? slack / (loss + penalty) : 0,
      imbalance > 0 ? (imbalance / divergence.norm()) ** 1.5 : 0,
    );
  }

  /** Of the tile's own part. `squares` has those of the residual in each stored channel. */
  measure(x: Vector, lambda: number): Measures & { squares: number[] } {
    const { work, channels, residualPlane } = this;
    const loss = kernels.fitLoss(...this.fit(this.ownStates), false, this.convolve(x, work), work);
    const squares = Array.from({ length: channels }, (_, k) => {
      residualPlane.fill(0);
      for (let c = 0; c < channels; c++)
        residualPlane.add(this.model.mixing.unmix[k * channels + c], this.plane(work, c));
      return residualPlane.dot(residualPlane);
    });
    return {
      objective: loss + lambda * this.variation(x, this.ownBox),
      residualNorm: Math.sqrt(squares.reduce((sum, part) => sum + part)),
      squares,
    };
  }
}
