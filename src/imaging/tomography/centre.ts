// Finding where the axis of rotation falls on the detector.
import { Vector } from '../../linalg/vector.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { indicesOf } from '../../runtime/span.js';
import { coverageOf, RADIANS } from './coverage.js';
import { endsOf, isTruncated, meanView, middleOf, type Sinogram } from './measures.js';
import { gaussianGain, sampled, ViewFilter } from './view-filter.js';

/** In rays: the least shift worth making, and the largest standard error worth reporting. */
const NEGLIGIBLE = 0.05;
const VAGUE = 0.5;
/** An axis within so many standard errors of the middle is taken to be there. */
const SIGNIFICANT = 3;
const BLUR = 1.5;
const MOST_COMPARED = 24;
/** Opposite rays that differ by more than this do not show the same thing. */
const WORST_MISMATCH = 0.1;

interface Estimate {
  centre: number;
  error: number;
}

const dot = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((sum, value, k) => sum + value * b[k], 0);

/** What is left of `values` after a least-squares fit by orthogonal columns. */
function remainder(values: readonly number[], columns: readonly (readonly number[])[]): number[] {
  return columns.reduce<number[]>(
    (rest, column) => {
      const share = dot(rest, column) / dot(column, column) || 0;
      return rest.map((value, k) => value - share * column[k]);
    },
    [...values],
  );
}

/** In a parallel beam that sees the whole sample, each view's centre of mass is at centre + a cos θ + b sin θ. */
function fromMoments(sinogram: Sinogram, angles: readonly number[]): Estimate {
  const { views, rays, values } = sinogram;
  const profile = meanView(sinogram);
  // A drifting flat field lifts the air. A level at one end only is the sample's.
  const air = Math.min(...endsOf(profile));
  const places = Vector.of(profile.map((_, d) => d - (rays - 1) / 2));
  const mass = profile.reduce((sum, value) => sum + value - air, 0);
  const means = angles.map((_, v) => values.part(v * rays, rays).dot(places) / mass);
  const cosines = angles.map((angle) => Math.cos(angle * RADIANS));
  const waves = [
    cosines,
    remainder(
      angles.map((angle) => Math.sin(angle * RADIANS)),
      [cosines],
    ),
  ];
  const level = remainder(
    angles.map(() => 1),
    waves,
  );
  const misfit = remainder(means, [...waves, level]);
  // A misfit that changes slowly, as from beam hardening, does not average out over the views.
  const steps = misfit.slice(1).map((value, k) => value - misfit[k]);
  const persistence = Math.max(1, Math.min(views, (4 * dot(misfit, misfit)) / dot(steps, steps) - 1) || 1);
  const error = Math.sqrt((persistence * dot(misfit, misfit)) / (views - 3) / dot(level, level));
  return { centre: (rays - 1) / 2 + dot(means, level) / dot(level, level), error };
}

/** Rays that run both ways along a line must agree. Half a turn has them where its two ends meet. */
function fromOpposites(
  { views, rays, values }: Sinogram,
  angles: readonly number[],
  slope: number,
): Estimate | undefined {
  const { places, shares } = coverageOf(angles, 360);
  const order = [...places.keys()].sort((a, b) => places[a] - places[b]);
  const sorted = order.map((view) => places[view]);
  const reach = 1.5 * Math.max(middleOf(shares), (sorted[views - 1] - sorted[0]) / views);
  const spare = sorted[views - 1] - sorted[0] + reach + 2 * Math.atan((slope * rays) / 2) - Math.PI;
  const paired = [...sorted.keys()].filter(
    (k) => Math.min(sorted[k] - sorted[0], sorted[views - 1] - sorted[k]) <= spare,
  );
  if (paired.length === 0) return undefined;
  const chosen = indicesOf(paired.filter((_, k) => k % Math.ceil(paired.length / MOST_COMPARED) === 0));

  const margin = Math.ceil(8 * BLUR);
  const filter = new ViewFilter(
    rays,
    0,
    sampled((f) => gaussianGain(BLUR, f)),
    { width: margin, fade: margin },
  );
  const [wide, smooth] = [
    filter.apply(values, Vector.empty(views * filter.kept)),
    Vector.empty(values.length),
  ];
  for (const [k, view] of order.entries())
    smooth.part(k * rays, rays).copy(wide.part(view * filter.kept + margin, rays));

  const turns = Vector.of(sorted);
  const first = rays >> 1;
  const mismatches = Array.from({ length: rays }, (_, k) =>
    kernels.oppositeMismatch(views, rays, first + k, slope, reach, turns, chosen.length, chosen, smooth),
  );
  const best = mismatches.indexOf(Math.min(...mismatches));
  const [before, least, after] = [-1, 0, 1].map((k) => mismatches[best + k]);
  const bend = before - 2 * least + after;
  if (!(least < WORST_MISMATCH && bend > 0 && bend < Infinity)) return undefined;
  const independent = (chosen.length * rays) / (8 * BLUR);
  return {
    centre: (first + best + (before - after) / (2 * bend)) / 2,
    error: Math.sqrt((2 * least) / bend / independent) / 2,
  };
}

function combined(a: Estimate, b: Estimate): Estimate {
  const share = a.error ** 2 / (a.error ** 2 + b.error ** 2) || 0;
  return { centre: a.centre + share * (b.centre - a.centre), error: a.error * Math.sqrt(1 - share) };
}

/** The axis in rays from 0, if the views show it. `slope` is zero for a parallel beam. */
export function findCentre(sinogram: Sinogram, angles: readonly number[], slope: number): number | undefined {
  const { views, rays } = sinogram;
  if (views < 4) return undefined;
  const isSharp = (found: Estimate | undefined): found is Estimate =>
    found !== undefined && found.error <= VAGUE && found.centre >= 0 && found.centre <= rays - 1;
  const found = scope(() => {
    const whole = slope === 0 && !isTruncated(sinogram) ? fromMoments(sinogram, angles) : undefined;
    const estimates = [whole, fromOpposites(sinogram, angles, slope)].filter(isSharp);
    return estimates.length > 1 ? combined(estimates[0], estimates[1]) : estimates.at(0);
  });
  if (!found) return undefined;
  const middle = (rays - 1) / 2;
  return Math.abs(found.centre - middle) <= Math.max(NEGLIGIBLE, SIGNIFICANT * found.error)
    ? middle
    : found.centre;
}
