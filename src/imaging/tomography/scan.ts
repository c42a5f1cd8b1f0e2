// The arrays of a scan, and the sinogram of one row of its detector.
import { Vector } from '../../linalg/vector.js';
import { sizeOf } from '../../runtime/checks.js';
import { invalid, WellposedError } from '../../runtime/errors.js';
import * as kernels from '../../runtime/kernels.js';
import type { Picture } from '../types.js';
import { meanView, type Sinogram } from './measures.js';
import { dropZingers } from './zingers.js';

export const COMPANIONS = ['flat', 'dark', 'mask', 'rowWeights'] as const;
export type Companion = (typeof COMPANIONS)[number];

/** The projections are views × rays, or views × rows × rays. */
export type Scan = { projections: Picture } & Partial<Record<Companion, Picture>>;

/** One row of the detector. Each companion has one line of rays, or several. */
export interface Row extends Partial<Record<Companion, Float64Array>> {
  /** In the whole scan, for messages. */
  readonly index: number | undefined;
  readonly views: number;
  readonly projections: Float64Array;
}

/** A last axis this short holds colours. */
const MOST_CHANNELS = 4;
/** An element that gets less than this share of the mean open beam is dead or in a shadow, and reads only noise. */
const DEAD = 0.005;

export function checkScanShape(shape: readonly number[]): void {
  if (shape.length === 2 || (shape.length === 3 && shape[2] > MOST_CHANNELS)) return;
  const message = `expected a grey sinogram of views × rays, or a stack of views × rows × rays; found ${shape.join(' × ')}`;
  throw new WellposedError('SHAPE_MISMATCH', message);
}

/** The axis of a companion that runs over the rows of the detector, if it has one. It throws for a shape that does not fit. */
export function rowAxisOf(
  name: Companion,
  shape: readonly number[],
  scan: readonly number[],
): number | undefined {
  const frame = scan.slice(1);
  const isField = name === 'flat' || name === 'dark';
  const isFrames = `${shape.slice(1)}` === `${frame}` && (isField || shape[0] === scan[0]);
  if (isFrames || `${shape}` === `${frame}`) return scan.length === 3 ? shape.length - 2 : undefined;
  const lengths = isField
    ? [scan[scan.length - 1]]
    : [scan[scan.length - 1], scan[0] * scan[scan.length - 1]];
  if (lengths.includes(sizeOf(shape)) && shape.includes(sizeOf(shape))) return undefined;
  const expected = isField
    ? `one or more frames of ${frame.join(' × ')}`
    : `${scan.join(' × ')} or ${frame.join(' × ')}`;
  const message = `${name} is ${shape.join(' × ')}; expected ${expected}, for projections of ${scan.join(' × ')}`;
  throw new WellposedError('SHAPE_MISMATCH', message);
}

/** The lines that belong to one row, of an array whose last but one axis runs over rows. */
function linesAt({ data, shape }: Picture, row: number): Float64Array {
  const [rows, rays] = shape.slice(-2);
  const lines = new Float64Array(data.length / rows);
  for (let at = 0; at < lines.length; at += rays)
    lines.set(data.subarray(at * rows + row * rays, at * rows + (row + 1) * rays), at);
  return lines;
}

/** Files scale integer samples to run from 0 to 1, while a flat field that was averaged is stored in counts. */
function inCounts(values: Float64Array, { depth = 32 }: Picture): Float64Array {
  return depth < 32 ? values.map((value) => value * (2 ** depth - 1)) : values;
}

export function rowOf(scan: Scan, row: number, index: number = row): Row {
  const { projections } = scan;
  const isStack = projections.shape.length === 3;
  if (scan.dark && !scan.flat)
    throw new WellposedError('INVALID_ARGUMENT', 'dark needs a flat field as well');
  const lines = isStack ? linesAt(projections, row) : projections.data;
  const result: Row = {
    index: isStack ? index : undefined,
    views: projections.shape[0],
    projections: scan.flat ? inCounts(lines, projections) : lines,
  };
  for (const name of COMPANIONS) {
    const array = scan[name];
    if (!array) continue;
    const own =
      rowAxisOf(name, array.shape, projections.shape) === undefined ? array.data : linesAt(array, row);
    result[name] = name === 'flat' || name === 'dark' ? inCounts(own, array) : own;
  }
  return result;
}

/** The rows that a scan's axis and λ are learnt from. */
export function probeRows(rows: number): number[] {
  return [...new Set([0.5, 0.25, 0.75].map((share) => Math.floor(share * rows)))];
}

function weightsOf({ projections, mask, rowWeights }: Row): Vector {
  const weights = Vector.empty(projections.length).fill(1);
  const bad = rowWeights?.find((weight) => !(weight >= 0 && weight < Infinity));
  if (bad !== undefined) throw invalid('rowWeights', 'finite, and zero or more', bad);
  for (const factors of [mask?.map((value) => Number(value <= 0.5)), rowWeights]) {
    if (!factors) continue;
    const line = Vector.of(factors);
    for (let at = 0; at < weights.length; at += line.length) {
      const part = weights.part(at, line.length);
      part.multiply(part, line);
    }
  }
  return weights;
}

/** The mean dark field, and what the open beam adds to it. */
function fieldsOf(
  flat: Float64Array,
  dark: Float64Array | undefined,
  rays: number,
): [open: Vector, dark: Vector] {
  const [bright, level] = [flat, dark ?? new Float64Array(rays)].map((frames) =>
    Vector.of(meanView({ views: frames.length / rays, rays, values: Vector.of(frames) })),
  );
  return [bright.add(-1, level), level];
}

/**
 * In the current scope. With a flat field, the values are −log of the transmission, and a ray's weight is its count over
 * the mean count of the open beam, levelled by the share of its variance that is fixed. A row with no ray to use is empty.
 */
export function sinogramOf(row: Row, fixedShare = 0): Sinogram {
  const { views, projections, flat, dark, index } = row;
  const rays = projections.length / views;
  const [values, weights] = [Vector.of(projections), weightsOf(row)];
  const bad = kernels.blankUnweighted(values.length, weights, values);
  if (bad < values.length) {
    const place = `view ${Math.floor(bad / rays)}, ${index === undefined ? '' : `row ${index}, `}ray ${bad % rays}`;
    throw invalid(`the projection at ${place} (from 0)`, 'finite, or under the mask', projections[bad]);
  }
  if (flat) {
    const [open, level] = fieldsOf(flat, dark, rays);
    const counts = open.toArray();
    const least = (DEAD * open.norm1()) / rays;
    const lit = counts.filter((count) => count > least);
    const typical = lit.reduce((sum, count) => sum + count / lit.length, 0);
    const live = Vector.of(counts.map((count) => (count > least ? count : 0)));
    kernels.countsToIntegrals(views, rays, live, level, typical, fixedShare, values, weights);
  }
  if (weights.max() === 0) return { views, rays, values: values.fill(0), weights };
  kernels.bridgeGaps(views, rays, rays, 1, values);
  kernels.bridgeGaps(rays, 1, views, rays, values);
  const sinogram = { views, rays, values, weights };
  if (flat) dropZingers(sinogram);
  return sinogram;
}
