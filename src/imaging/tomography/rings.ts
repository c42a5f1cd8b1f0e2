// A detector element that errs alike in every view draws a stripe in the sinogram, and a ring in the picture.
// Stripes are read from the bends of the views, their second differences, on which the views agree.
import { SymmetricBand } from '../../linalg/banded.js';
import { Vector } from '../../linalg/vector.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { scratch } from '../../runtime/span.js';
import { MEDIAN_DEVIATION, middleOf, type Sinogram } from './measures.js';

/** Both halves of the scan must agree on the stripes so many times better than they differ. */
const AGREEMENT = 1.6;
/** The share of neighbouring bends that differ in sign is 0.73 for independent stripes, and small for a sample. */
const ALTERNATION = 0.55;
/** A bend beyond so many deviations may be a defect. */
const ORDINARY = 4;
/** Beyond so many it may be the edge of something round, and is doubted by this share of the excess. */
const EDGE = 3;
const EDGE_DOUBT = 0.15;
/** The sample's own bends, as a share of the stripes. It spares what is wider than about a dozen rays. */
const SAMPLE_BEND = 0.2;
/** The standard error of a median, over the median deviation and the root of the count. */
const MEDIAN_ERROR = 1.86;
/** Stripes below this share of the largest value are not seen. */
const FAINT = 1e-4;
const FEWEST_VIEWS = 12;
const FEWEST_RAYS = 32;

/** Entry j is about ray j + 1. */
interface Bends {
  readonly medians: Float64Array;
  readonly spreads: Float64Array;
}

/** Of the views from `first` up to `end`. */
function bendsOf({ rays, values }: Sinogram, first: number, end: number): Bends {
  const length = (end - first) * rays - 2;
  const [left, middle, right] = [0, 1, 2].map((shift) => values.part(first * rays + shift, length));
  const bends = Vector.zeros(length + 2);
  bends.part(0, length).combine(1, left, 1, right).add(-2, middle);
  const [medians, spreads] = [rays, rays].map(Vector.empty);
  kernels.rayMedians(end - first, rays, bends, medians, spreads, scratch(end - first));
  return { medians: medians.part(0, rays - 2).toArray(), spreads: spreads.part(0, rays - 2).toArray() };
}

/** Of independent stripes that have these bends. One more difference takes out the sample's curvature. */
function deviationOf(bends: Float64Array): number {
  return (
    middleOf(bends.subarray(1).map((bend, j) => Math.abs(bend - bends[j]))) / MEDIAN_DEVIATION / Math.sqrt(20)
  );
}

/**
 * Single rays, or pairs, that lie steadily far off their neighbours. Something round shows the same across the axis.
 * Their share is taken out of the bends.
 */
function takeDefects({ medians, spreads }: Bends, centre: number, least: number): Float64Array {
  const defects = new Float64Array(medians.length + 2);
  for (const pattern of [
    [1, -2, 1],
    [1, -1, -1, 1],
  ]) {
    const squares = pattern.reduce((sum, value) => sum + value ** 2, 0);
    for (let j = 0; j + pattern.length <= medians.length; j++) {
      const height = pattern.reduce((sum, value, k) => sum + value * medians[j + k], 0) / squares;
      const size = Math.abs(height);
      if (size < Math.max(least, ORDINARY * spreads[j + 1])) continue;
      const fits = pattern.every((value, k) => Math.abs(medians[j + k] - value * height) < size / 2);
      const mirror = Math.round(2 * centre) - j - 3;
      if (!fits || [-1, 0, 1].some((k) => Math.abs(medians[mirror + k]) > size / 2)) continue;
      defects.fill(height, j + 2, j + pattern.length);
      for (const [k, value] of pattern.entries()) medians[j + k] -= value * height;
    }
  }
  return defects;
}

function hasStripes(sinogram: Sinogram, { medians }: Bends, faint: number): boolean {
  const { views } = sinogram;
  const turns = medians.filter((bend, j) => bend * medians[j + 1] < 0).length;
  if (!(deviationOf(medians) > faint && turns > ALTERNATION * medians.length)) return false;
  const [early, late] = [
    bendsOf(sinogram, 0, views >> 1).medians,
    bendsOf(sinogram, views >> 1, views).medians,
  ];
  return deviationOf(medians) > AGREEMENT * deviationOf(early.map((bend, j) => (bend - late[j]) / 2));
}

/** The Wiener estimate Dᵀ (D Dᵀ + doubts)⁻¹ bends of independent stripes, for second differences D. */
function stripesOf({ medians, spreads }: Bends, views: number): Float64Array {
  const deviation = deviationOf(medians);
  const bendAt = (j: number): number => (medians[j] ?? 0) / deviation;
  // Over three rays, stripes bend no more than over one, and an edge much more.
  const wideBendAt = (j: number): number =>
    [1, 2, 3, 2, 1].reduce((sum, share, k) => sum + share * bendAt(j + k - 2), 0);
  const excesses = medians.map(
    (_, j) => Math.max(Math.abs(bendAt(j)), Math.abs(wideBendAt(j))) - EDGE * Math.sqrt(6),
  );
  const doubts = spreads.map((spread, j) => {
    const edge = EDGE_DOUBT * Math.max(0, ...excesses.subarray(Math.max(0, j - 2), j + 3));
    return SAMPLE_BEND ** 2 + ((MEDIAN_ERROR * spread) / deviation) ** 2 / views + edge ** 2;
  });
  const count = medians.length;
  const system = new SymmetricBand(count, 2).addDiagonal(Vector.of(doubts));
  for (const [offset, entry] of [6, -4, 1].entries())
    system.addDiagonal(Vector.empty(count - offset).fill(entry), offset);
  system.factor();
  const y = system.solve(Vector.of(medians)).toArray();
  return Float64Array.from(
    { length: count + 2 },
    (_, d) => (y[d] ?? 0) - 2 * (y[d - 1] ?? 0) + (y[d - 2] ?? 0),
  );
}

/** Takes the stripes out of the values. A sinogram without any is left as it is. */
export function suppressRings(sinogram: Sinogram, centre: number): void {
  const { views, rays, values } = sinogram;
  if (views < FEWEST_VIEWS || rays < FEWEST_RAYS) return;
  const faint = FAINT * values.maxAbs();
  scope(() => {
    const bends = bendsOf(sinogram, 0, views);
    const least = Math.max(faint, ORDINARY * deviationOf(bends.medians));
    const errors = Vector.of(takeDefects(bends, centre, least));
    if (hasStripes(sinogram, bends, faint)) errors.add(1, Vector.of(stripesOf(bends, views)));
    for (let v = 0; v < views; v++) values.part(v * rays, rays).add(-1, errors);
  });
}
