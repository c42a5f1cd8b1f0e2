// A detector element that errs alike in every view draws a stripe in the sinogram, and a ring in the picture.
import { Vector } from '../../linalg/vector.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { scratch } from '../../runtime/span.js';
import { MEDIAN_DEVIATION, middleOf, type Sinogram } from './measures.js';
import { gaussianGain, sampled, ViewFilter } from './view-filter.js';

/** Stripes are what a blur of this deviation, in rays, takes away. */
const WIDTH = 3;
const REACH = 6 * WIDTH;
/** Both halves of the scan must agree on the stripes so many times better than they differ. */
const AGREEMENT = 1.6;
/** Ordinary stripes are within so many deviations. */
const ORDINARY = 3;
/** A defect stands out from its neighbours by so many times its own scatter over the views. */
const STEADY = 4;
/** Stripes below this share of the largest value are not seen. */
const FAINT = 2e-4;
const FEWEST_VIEWS = 12;

function deviationOf(values: Float64Array): number {
  return middleOf(values.map(Math.abs)) / MEDIAN_DEVIATION;
}

function rayMedians(values: Vector, rays: number): [medians: Float64Array, spreads: Float64Array] {
  const [medians, spreads] = [rays, rays].map(Vector.empty);
  const views = values.length / rays;
  kernels.rayMedians(views, rays, values, medians, spreads, scratch(views));
  return [medians.toArray(), spreads.toArray()];
}

function subtract({ views, rays, values }: Sinogram, stripes: Float64Array): void {
  const view = Vector.of(stripes);
  for (let v = 0; v < views; v++) values.part(v * rays, rays).add(-1, view);
}

/** The views less their smooth part. */
function detailOf({ views, rays, values }: Sinogram): Vector {
  const gains = sampled((f) => (1 - gaussianGain(WIDTH, f)) ** 2);
  const filter = new ViewFilter(rays, 0, gains, { width: 2 * REACH, fade: 2 * REACH });
  const [wide, detail] = [
    filter.apply(values, Vector.empty(views * filter.kept)),
    Vector.empty(values.length),
  ];
  for (let v = 0; v < views; v++)
    detail.part(v * rays, rays).copy(wide.part(v * filter.kept + 2 * REACH, rays));
  return detail;
}

/** Single rays, or pairs, that lie steadily far off their neighbours. A round sample shows the same across the axis. */
function defectsOf(sinogram: Sinogram, centre: number, faint: number): Float64Array {
  const { rays, values } = sinogram;
  const rises = Vector.zeros(values.length);
  rises.part(1).combine(1, values.part(1), -1, values.part(0, values.length - 1));
  const [steps, spreads] = rayMedians(rises, rays);
  const least = Math.max(faint, 2 * ORDINARY * deviationOf(steps));
  const isJump = (d: number, times: number): boolean =>
    Math.abs(steps[d]) > Math.max(times * least, STEADY * times * spreads[d]);
  const defects = new Float64Array(rays);
  for (let d = 1; d + 1 < rays; d++) {
    const mirror = Math.round(2 * centre - d);
    if (!isJump(d, 1)) continue;
    const width = [1, 2].find(
      (w) => isJump(d + w, 1) && Math.abs(steps[d] + steps[d + w]) < Math.abs(steps[d]) / 2,
    );
    if (!width || [-1, 0, 1].some((k) => isJump(mirror + k, 0.5))) continue;
    defects.fill((steps[d] - steps[d + width]) / 2, d, d + width);
    d += width;
  }
  return defects;
}

function stripesOf(sinogram: Sinogram, faint: number): Float64Array {
  const { views, rays } = sinogram;
  const detail = detailOf(sinogram);
  const half = (views >> 1) * rays;
  const [[early], [late], [all]] = [detail.part(0, half), detail.part(half), detail].map((part) =>
    rayMedians(part, rays),
  );
  const [deviation, chance] = [all, early.map((value, d) => (value - late[d]) / 2)].map(deviationOf);
  if (!(deviation > Math.max(faint, AGREEMENT * chance))) return all.fill(0);
  // Anything larger is the edge of something round.
  return all.map((value) => Math.max(-ORDINARY * deviation, Math.min(ORDINARY * deviation, value)));
}

/** Takes the stripes out of the values. A sinogram without any is left as it is. */
export function suppressRings(sinogram: Sinogram, centre: number): void {
  if (sinogram.views < FEWEST_VIEWS || sinogram.rays < 2 * REACH) return;
  const faint = FAINT * sinogram.values.maxAbs();
  scope(() => {
    subtract(sinogram, defectsOf(sinogram, centre, faint));
    subtract(sinogram, stripesOf(sinogram, faint));
  });
}
