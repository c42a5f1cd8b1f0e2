import { CompressedRows } from '../../linalg/compressed-rows.js';
import { readVector, Vector } from '../../linalg/vector.js';
import {
  checkChoice,
  checkFlag,
  checkNonnegative,
  checkNumber,
  checkOptions,
  checkPositive,
  checkShape,
  checkSize,
  type NumberArray,
} from '../../runtime/checks.js';
import { invalid, WellposedError } from '../../runtime/errors.js';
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
  /** Where the axis of rotation falls on the detector, in rays from 0. Default: the middle, (detectors − 1) / 2. */
  centre?: number;
  /** From the source to the axis, in pixels. With it the beam is a fan, and `spacing` is measured on the detector. */
  sourceDistance?: number;
  /** From the axis on to the flat detector of a fan, in pixels. */
  detectorDistance?: number;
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
  readonly centre: number;
  readonly fan: Fan | undefined;
  readonly interpolation: 'nearest' | 'linear';
}

/** Distances from the axis, in pixels. */
export interface Fan {
  readonly source: number;
  readonly detector: number;
}

/** How many times larger than life the detector sees what lies on the axis. */
export function magnificationOf(fan: Fan | undefined): number {
  return fan ? 1 + fan.detector / fan.source : 1;
}

/** A ray along the edge between two pixels, to within rounding, counts half for each. */
const SHARPEST = 1e9;

/** Exact at right angles, where rays run along pixel edges. */
function cosineOf(degrees: number): number {
  return Math.abs(degrees % 180) === 90 ? 0 : Math.cos(((degrees % 360) * Math.PI) / 180);
}

/** The cosine and the sine of each angle, in the current scope. */
export function directionsOf(angles: readonly number[]): Vector {
  return Vector.of(angles.flatMap((angle) => [cosineOf(angle), cosineOf(angle - 90)]));
}

/** The fields of a View in native/operators/radon.c. */
function viewAt(angle: number, { shape, centre, spacing, interpolation }: RadonGeometry): number[] {
  const [cos, sin] = [cosineOf(angle), cosineOf(angle - 90)];
  const acrossColumns = Math.abs(sin) > Math.abs(cos);
  const [lines, pixels] = acrossColumns ? shape.toReversed() : shape;
  const perLine = acrossColumns ? cos / sin : sin / cos;
  const perRay = spacing / (acrossColumns ? -sin : cos);
  const origin = (pixels - 2 - (lines - 1) * perLine - 2 * centre * perRay) / 2;
  const sharpness = interpolation === 'linear' ? 1 : Math.min(SHARPEST, 1 / Math.abs(perLine));
  return [Number(acrossColumns), origin, perLine, perRay, sharpness, Math.hypot(1, perLine)];
}

const VIEW_FIELDS = 6;

function tableOf(geometry: RadonGeometry): Vector {
  const { shape, angles, detectors, centre, spacing, fan, interpolation } = geometry;
  if (!fan) return Vector.of(angles.flatMap((angle) => viewAt(angle, geometry)));
  const table = Vector.empty(VIEW_FIELDS * angles.length * detectors);
  const directions = directionsOf(angles);
  const sharpest = interpolation === 'linear' ? 1 : SHARPEST;
  const beam = [centre, spacing, fan.source, fan.detector] as const;
  kernels.fanRays(shape[0], shape[1], angles.length, detectors, directions, ...beam, sharpest, table);
  directions.free();
  return table;
}

export class RadonMap extends LinearMap {
  override readonly inputShape: readonly number[];
  override readonly outputShape: readonly number[];
  private readonly sizes: [height: number, width: number, views: number, rays: number];
  private readonly views = this.cached(() => tableOf(this.geometry));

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
      const isFan = this.geometry.fan !== undefined;
      const starts = emptyIndices(this.rows + 1);
      const entries = kernels.radonMatrix(
        isFan,
        ...this.sizes,
        this.views(),
        starts,
        false,
        undefined,
        undefined,
      );
      const matrix = new CompressedRows(this.rows, this.cols, entries);
      matrix.starts.write(starts.toArray());
      starts.free();
      kernels.radonMatrix(
        isFan,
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
    const [project, backProject] = this.geometry.fan
      ? [kernels.fanProject, kernels.fanBackProject]
      : [kernels.radonProject, kernels.radonBackProject];
    (lines === 'columns' ? project : backProject)(squared, ...this.sizes, views, weights, out.fill(0), work);
    return out;
  }
}

export function readFan({
  sourceDistance,
  detectorDistance,
}: Pick<RadonOptions, 'sourceDistance' | 'detectorDistance'>): Fan | undefined {
  if (sourceDistance === undefined && detectorDistance === undefined) return undefined;
  if (sourceDistance === undefined || detectorDistance === undefined)
    throw new WellposedError('INVALID_ARGUMENT', 'a fan beam needs both sourceDistance and detectorDistance');
  return {
    source: checkPositive(sourceDistance, 'sourceDistance'),
    detector: checkNonnegative(detectorDistance, 'detectorDistance'),
  };
}

/** The width of the image's widest shadow on the detector, in pixels. */
function shadowOf(shape: readonly number[], fan: Fan | undefined): number {
  const diagonal = Math.hypot(...shape);
  if (!fan) return diagonal;
  if (fan.source <= diagonal / 2) {
    const expected = `more than ${(diagonal / 2).toFixed(1)} pixels, to keep the source outside an image of ${shape.join(' × ')}`;
    throw invalid('sourceDistance', expected, fan.source);
  }
  return (diagonal * magnificationOf(fan)) / Math.sqrt(1 - (diagonal / 2 / fan.source) ** 2);
}

export function readGeometry(options: RadonOptions): RadonGeometry {
  const shape = checkShape(options.shape, 'shape');
  if (shape.length !== 2) throw invalid('shape', '[height, width]', options.shape);
  const spacing = checkNumber(
    options.spacing ?? 1,
    'spacing',
    'from 1e-6 to 1e6 pixels',
    (s) => s >= 1e-6 && s <= 1e6,
  );
  const fan = readFan(options);
  // With the parity of the width, vertical rays of unit spacing pass through pixel centres.
  const covering = Math.ceil(shadowOf(shape, fan) / spacing);
  const detectors = checkSize(options.detectors ?? covering + ((covering + shape[1]) % 2), 'detectors');
  const centre = checkNumber(
    options.centre ?? (detectors - 1) / 2,
    'centre',
    `on the detector of ${detectors} rays, from -0.5 to ${detectors - 0.5}`,
    (ray) => ray >= -0.5 && ray <= detectors - 0.5,
  );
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
  return { shape, angles, detectors, spacing, centre, fan, interpolation };
}

/**
 * Parallel-beam projections of an image: its integrals along the lines u cos θ + v sin θ = s, with u to the right,
 * v upwards and the origin at the image's centre, in pixels. The result has one view after another.
 * With `sourceDistance`, the rays fan out from the point (sin θ, −cos θ) times that distance.
 */
export function radon(options: RadonOptions): Operator {
  checkOptions(options, 'radon', [
    'shape',
    'angles',
    'detectors',
    'spacing',
    'centre',
    'sourceDistance',
    'detectorDistance',
    'interpolation',
    'sparse',
  ]);
  const map = new RadonMap(readGeometry(options));
  return recorded(
    'radon',
    [options],
    checkFlag(options.sparse, 'sparse') ? scope(() => temporary(map).toSparse()) : map,
  );
}
