// What can be read off a sinogram without reconstructing it.
import { Vector } from '../../linalg/vector.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { scratch } from '../../runtime/span.js';

/** Line integrals in the current scope, with one view in each row. Rays of weight zero hold interpolated values. */
export interface Sinogram {
  readonly views: number;
  readonly rays: number;
  readonly values: Vector;
  readonly weights: Vector;
}

/** The median size of a standard normal variable. */
export const MEDIAN_DEVIATION = 0.6745;
/** A view that ends above this share of the highest ray has been cut off. */
const CUT_OFF = 0.08;
/** Views whose ends are higher than their middle by this factor are not line integrals. */
const BRIGHT_ENDS = 1.02;

/** Noise grows by less than this when the bins double. */
const PLATEAU = 1.5;

export function middleOf(values: ArrayLike<number>): number {
  return Float64Array.from(values).sort()[values.length >> 1];
}

/** The mean of each ray over the views. */
export function meanView({ views, rays, values }: Omit<Sinogram, 'weights'>): Float64Array {
  return scope(() => {
    const mean = Vector.zeros(rays);
    for (let v = 0; v < views; v++) mean.add(1 / views, values.part(v * rays, rays));
    return mean.toArray();
  });
}

/** The levels at the two ends of the mean view. */
export function endsOf(profile: Float64Array): [number, number] {
  const count = Math.ceil(profile.length / 100);
  return [middleOf(profile.subarray(0, count)), middleOf(profile.subarray(-count))];
}

/** Whether the sample reaches beyond the detector. */
export function isTruncated(sinogram: Sinogram): boolean {
  const profile = meanView(sinogram);
  return Math.max(...endsOf(profile)) > CUT_OFF * Math.max(0, ...profile);
}

/** Line integrals are least at the ends of a view, and intensities are greatest there. */
export function looksLikeIntensities(sinogram: Sinogram): boolean {
  const profile = meanView(sinogram);
  const middle = profile.subarray(profile.length >> 2, profile.length - (profile.length >> 2));
  const level = middle.reduce((sum, value) => sum + value) / middle.length;
  return level > 0 && Math.min(...endsOf(profile)) > BRIGHT_ENDS * level;
}

/**
 * The deviation of the noise on a ray of weight one. Differences between views remove rings and most of the sample.
 * Noise that is correlated along the detector shows its full size only in bins wider than the correlation, while the
 * sample shows ever more in wider bins. So the level is read where it changes least with the bin.
 */
export function noiseOf({ views, rays, values, weights }: Sinogram): number {
  const levels = [1, 2, 4, 8]
    .filter((bin) => bin === 1 || rays >= 12 * bin)
    .map(
      (bin) =>
        kernels.binnedRoughness(views, rays, bin, values, weights, scratch(3 * views * rays)) /
        MEDIAN_DEVIATION,
    );
  let [level, flattest] = [levels[0], PLATEAU];
  for (let k = 1; k < levels.length; k++) {
    const growth = levels[k] / levels[k - 1];
    if (growth < flattest) [level, flattest] = [levels[k - 1], growth];
  }
  return level;
}

/** The density of the even disc whose views have the same mass and energy, for rays `pitch` pixels apart. */
export function contrastOf({ views, values }: Sinogram, pitch: number): number {
  const [mass, norm] = [values.norm1(), values.norm()];
  if (mass === 0) return 0;
  const [height, width] = [norm * (norm / mass), (pitch * (mass / norm) ** 2) / views];
  return height / width;
}
