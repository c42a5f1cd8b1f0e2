import { CompressedRows } from '../../linalg/compressed-rows.js';
import { readVector, Vector } from '../../linalg/vector.js';
import {
  checkChoice,
  checkFlag,
  checkNumber,
  checkOptions,
  checkShape,
  checkSize,
  type NumberArray,
} from '../../runtime/checks.js';
import { invalid } from '../../runtime/errors.js';
import { scope, temporary } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { emptyIndices, scratch } from '../../runtime/span.js';
import { LinearMap, type Lines } from '../linear-map.js';
import { SparseMap } from '../matrices/sparse.js';
import { ResidentMap } from '../nonlinear-map.js';
import { recorded } from '../recipe.js';
import type { Operator } from '../types.js';

export interface RadonOptions {
  /** [height, width] of the image. */
  shape: readonly number[];
  /** In degrees, or how many to spread evenly over [0, 180). */
  angles: number | NumberArray;
  /** Rays in each view. By default enough to cover the diagonal. */
  detectors?: number;
  /** The distance between rays, in pixels. Default 1. */
  spacing?: number;
  /** The image between pixel centres: 'nearest' (default) gives exact path lengths, and 'linear' is Joseph's method. */
  interpolation?: 'nearest' | 'linear';
  /** Store the sparse matrix instead of tracing the rays in every product. Default false. */
  sparse?: boolean;
}

export interface RadonGeometry {
  readonly shape: readonly number[];
  readonly angles: readonly number[];
  readonly detectors: number;
  readonly spacing: number;
  readonly interpolation: 'nearest' | 'linear';
}

/** A ray along the edge between two pixels, to within rounding, counts half for each. */
const SHARPEST = 1e9;

/** Exact at right angles, where rays run along pixel edges. */
function cosineOf(degrees: number): number {
  return Math.abs(degrees % 180) === 90 ? 0 : Math.cos(((degrees % 360) * Math.PI) / 180);
}

/** The fields of a View in native/operators/radon.c. */
function viewAt(angle: number, { shape, detectors, spacing, interpolation }: RadonGeometry): number[] {
  const [cos, sin] = [cosineOf(angle), cosineOf(angle - 90)];
  const acrossColumns = Math.abs(sin) > Math.abs(cos);
  const [lines, pixels] = acrossColumns ? shape.toReversed() : shape;
  const perLine = acrossColumns ? cos / sin : sin / cos;
  const perRay = spacing / (acrossColumns ? -sin : cos);
  const origin = (pixels - 2 - (lines - 1) * perLine - (detectors - 1) * perRay) / 2;
  const sharpness = interpolation === 'linear' ? 1 : Math.min(SHARPEST, 1 / Math.abs(perLine));
  return [Number(acrossColumns), origin, perLine, perRay, sharpness, Math.hypot(1, perLine)];
}

export class RadonMap extends LinearMap {
  override readonly inputShape: readonly number[];
  override readonly outputShape: readonly number[];
  private readonly sizes: [height: number, width: number, views: number, rays: number];
  private readonly views = this.cached(() =>
    Vector.of(this.geometry.angles.flatMap((angle) => viewAt(angle, this.geometry))),
  );

  constructor(readonly geometry: RadonGeometry) {
    const { shape, angles, detectors } = geometry;
    super(angles.length * detectors, shape[0] * shape[1]);
    this.inputShape = shape;
    this.outputShape = [angles.length, detectors];
    this.sizes = [shape[0], shape[1], angles.length, detectors];
  }

  applyInto(x: Vector, out: Vector): Vector {
    return this.trace('columns', false, x, out);
  }

  adjointInto(y: Vector, out: Vector): Vector {
    return this.trace('rows', false, y, out);
  }

  /** The same operator with its entries stored. The caller owns it. */
  toSparse(): SparseMap {
    const build = (): CompressedRows => {
      const starts = emptyIndices(this.rows + 1);
      const entries = kernels.radonMatrix(...this.sizes, this.views(), starts, false, undefined, undefined);
      const matrix = new CompressedRows(this.rows, this.cols, entries);
      matrix.starts.write(starts.toArray());
      starts.free();
      kernels.radonMatrix(
        ...this.sizes,
        this.views(),
        matrix.starts,
        matrix.narrow,
        matrix.indices,
        matrix.values,
      );
      return matrix;
    };
    return new SparseMap(this.rows, this.cols, build, this.inputShape);
  }

  override squaredEntries(): LinearMap {
    const [apply, adjoint] = (['columns', 'rows'] as const).map((lines) =>
      this.trace.bind(this, lines, true),
    );
    return temporary(new ResidentMap(this.rows, this.cols, apply, adjoint));
  }

  private trace(lines: Lines, squared: boolean, weights: Vector, out: Vector): Vector {
    const views = this.views();
    const work = scratch(kernels.radonScratch(this.sizes[0], this.sizes[1]));
    if (lines === 'columns') kernels.radonProject(squared, ...this.sizes, views, weights, out, work);
    else kernels.radonBackProject(squared, ...this.sizes, views, weights, out.fill(0), work);
    return out;
  }
}

function readGeometry(options: RadonOptions): RadonGeometry {
  const shape = checkShape(options.shape, 'shape');
  if (shape.length !== 2) throw invalid('shape', '[height, width]', options.shape);
  const spacing = checkNumber(
    options.spacing ?? 1,
    'spacing',
    'from 1e-6 to 1e6 pixels',
    (s) => s >= 1e-6 && s <= 1e6,
  );
  // With the parity of the width, vertical rays of unit spacing pass through pixel centres.
  const covering = Math.ceil(Math.hypot(...shape) / spacing);
  const detectors = checkSize(options.detectors ?? covering + ((covering + shape[1]) % 2), 'detectors');
  const given =
    typeof options.angles === 'number'
      ? undefined
      : scope(() => readVector(options.angles, 'angles').toArray());
  const count = checkSize(given?.length ?? options.angles, 'the number of angles');
  checkSize(count * detectors, 'the number of rays');
  const angles = Array.from({ length: count }, (_, k) => given?.[k] ?? (180 * k) / count);
  const interpolation = checkChoice(options.interpolation ?? 'nearest', 'interpolation', [
    'nearest',
    'linear',
  ]);
  return { shape, angles, detectors, spacing, interpolation };
}

/**
 * Parallel-beam projections of an image: its integrals along the lines u cos θ + v sin θ = s, with u to the right,
 * v upwards and the origin at the image's centre, in pixels. The result has one view after another.
 */
export function radon(options: RadonOptions): Operator {
  checkOptions(options, 'radon', ['shape', 'angles', 'detectors', 'spacing', 'interpolation', 'sparse']);
  const map = new RadonMap(readGeometry(options));
  return recorded(
    'radon',
    [options],
    checkFlag(options.sparse, 'sparse') ? scope(() => temporary(map).toSparse()) : map,
  );
}
