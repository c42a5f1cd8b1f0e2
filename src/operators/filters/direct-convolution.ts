// Convolution tap by tap, for kernels that are small, sparse or separable.
import { asVolume, fastLength, type Shape } from '../../linalg/fft.js';
import { Vector } from '../../linalg/vector.js';
import { sizeOf } from '../../runtime/checks.js';
import * as kernels from '../../runtime/kernels.js';
import { type Indices, indicesOf } from '../../runtime/span.js';
import { type Boundary, extendedIndex, Remap } from './remap.js';

/** A kernel, or its factor along one axis. */
export interface Pass {
  readonly shape: Shape;
  readonly weights: Float64Array;
}

/** Costs for each entry, in taps: a pass through memory, and a filter by FFT for each bit of its size. */
const PASS_COST = 2;
const TRANSFORM_COST = 4.5;
/** The relative distance from a product of factors that rounding alone can explain. */
const ROUNDING = 2e-15;

/** The periodic array in which the FFT does this convolution. The two margins can share their zeros. */
export function transformShape(kernelShape: Shape, shape: Shape, boundary: Boundary): Shape {
  if (boundary === 'periodic') return shape;
  return shape.map((n, axis) =>
    fastLength(n + (boundary === 'zero' ? kernelShape[axis] >> 1 : kernelShape[axis] - 1)),
  );
}

/** The kernel as an outer product of the lines through its largest entry, if it is one. */
function separate({ shape, weights }: Pass): Pass[] | undefined {
  const axes = [...shape.keys()].filter((axis) => shape[axis] > 1);
  const pivot = weights.reduce(
    (best, weight, k) => (Math.abs(weight) > Math.abs(weights[best]) ? k : best),
    0,
  );
  if (axes.length < 2 || weights[pivot] === 0) return undefined;
  const steps = shape.map((_, axis) => sizeOf(shape.slice(axis + 1)));
  const place = (k: number, axis: number): number => Math.floor(k / steps[axis]) % shape[axis];
  const factors = axes.map((axis, order) => ({
    shape: shape.map((n, other) => (other === axis ? n : 1)),
    weights: Float64Array.from(
      { length: shape[axis] },
      (_, i) => weights[pivot + (i - place(pivot, axis)) * steps[axis]] / (order === 0 ? 1 : weights[pivot]),
    ),
  }));
  const isProduct = weights.every((weight, k) => {
    const product = factors.reduce(
      (value, factor, order) => value * factor.weights[place(k, axes[order])],
      1,
    );
    return Math.abs(product - weight) <= ROUNDING * Math.abs(weights[pivot]);
  });
  return isProduct ? factors : undefined;
}

function costOf(passes: readonly Pass[]): number {
  return passes.reduce((cost, { weights }) => cost + PASS_COST + weights.filter(Boolean).length, PASS_COST);
}

/** The cheapest way to apply the kernel directly, unless the FFT is cheaper still. */
export function directPasses(
  kernel: Vector,
  kernelShape: Shape,
  shape: Shape,
  boundary: Boundary,
): Pass[] | undefined {
  const whole = [{ shape: kernelShape, weights: kernel.toArray() }];
  const factors = separate(whole[0]) ?? whole;
  const passes = costOf(factors) < costOf(whole) ? factors : whole;
  const padded = sizeOf(shape.map((n, axis) => n + kernelShape[axis] - 1));
  const transformed = sizeOf(transformShape(kernelShape, shape, boundary));
  return costOf(passes) * padded < TRANSFORM_COST * transformed * Math.log2(transformed) ? passes : undefined;
}

/** Slides weights over an array, wherever they fit inside it. */
class Correlation {
  readonly shape: Shape;
  private readonly sizes: [number, number, number, number, number];
  private readonly weights: Vector;
  private readonly offsets: Indices;

  constructor({ shape, weights }: Pass, sourceShape: Shape) {
    this.shape = sourceShape.map((n, axis) => n - shape[axis] + 1);
    const [, height, width] = asVolume(sourceShape);
    const [, rows, cols] = asVolume(shape);
    const taps = [...weights.keys()].filter((k) => weights[k] !== 0);
    const offsetOf = (k: number): number =>
      (Math.floor(k / (rows * cols)) * height + (Math.floor(k / cols) % rows)) * width + (k % cols);
    this.sizes = [...asVolume(this.shape), height, width];
    this.weights = Vector.of(taps.map((k) => weights[k]));
    this.offsets = indicesOf(taps.map(offsetOf));
  }

  apply(source: Vector, out: Vector): Vector {
    kernels.filterBox(...this.sizes, this.weights.length, this.weights, this.offsets, source, out);
    return out;
  }
}

interface Route {
  readonly pad: Remap;
  readonly steps: readonly Correlation[];
}

function routeOf(
  passes: readonly Pass[],
  padded: Shape,
  shape: Shape,
  lead: Shape,
  boundary: Boundary,
): Route {
  const steps: Correlation[] = [];
  for (const pass of passes) steps.push(new Correlation(pass, steps.at(-1)?.shape ?? padded));
  return {
    pad: new Remap(padded, shape, (i, axis) => extendedIndex(i - lead[axis], shape[axis], boundary)),
    steps,
  };
}

/** Its tables and work space are in the current scope. */
export class DirectConvolution {
  private readonly forward: Route;
  private readonly backward: Route;
  /** The adjoint of a reflection spreads into the margin, and is then folded back. */
  private readonly folds: boolean;
  private readonly buffers: readonly Vector[];

  constructor(passes: readonly Pass[], kernelShape: Shape, shape: Shape, boundary: Boundary) {
    const reach = kernelShape.map((size) => size - 1);
    const grown = (times: number): Shape => shape.map((n, axis) => n + times * reach[axis]);
    const flipped = passes.map((pass) => ({ ...pass, weights: pass.weights.toReversed() }));
    this.folds = boundary === 'reflect';
    this.forward = routeOf(
      flipped,
      grown(1),
      shape,
      reach.map((span) => span >> 1),
      boundary,
    );
    this.backward = this.folds
      ? routeOf(passes, grown(2), shape, reach, 'zero')
      : routeOf(
          passes,
          grown(1),
          shape,
          kernelShape.map((size) => size >> 1),
          boundary,
        );
    const room = sizeOf(grown(this.folds ? 2 : 1));
    this.buffers = Array.from({ length: passes.length > 1 || this.folds ? 2 : 1 }, () => Vector.empty(room));
  }

  apply(x: Vector, out: Vector): Vector {
    return this.follow(this.forward, x, out);
  }

  adjoint(y: Vector, out: Vector): Vector {
    return this.folds
      ? this.forward.pad.adjoint(this.follow(this.backward, y), out)
      : this.follow(this.backward, y, out);
  }

  private follow({ pad, steps }: Route, x: Vector, out?: Vector): Vector {
    return steps.reduce(
      (source, step, i) =>
        step.apply(source, out && i === steps.length - 1 ? out : this.buffers[(i + 1) % 2]),
      pad.apply(x, this.buffers[0]),
    );
  }
}
