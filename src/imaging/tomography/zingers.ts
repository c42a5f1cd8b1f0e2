// A stray photon that hits the camera leaves one reading far too bright, which would become a streak.
import { noiseOf, type Sinogram } from './measures.js';

/** A zinger lies below the line integrals of all its neighbours by this much, and by this many deviations of their noise. */
const LEAST_DROP = 0.15;
const DEVIATIONS = 5;

/** The neighbour with the least line integral, in the views before and after too. */
function brightestNeighbour(values: Float64Array, views: number, rays: number, at: number): number {
  const [view, ray] = [Math.floor(at / rays), at % rays];
  let best = -1;
  for (let v = Math.max(0, view - 1); v <= Math.min(views - 1, view + 1); v++)
    for (let r = Math.max(0, ray - 1); r <= Math.min(rays - 1, ray + 1); r++) {
      const k = v * rays + r;
      if (k !== at && (best < 0 || values[k] < values[best])) best = k;
    }
  return best;
}

/** Gives them weight zero and a neighbour's value. */
export function dropZingers(sinogram: Sinogram): void {
  const { views, rays, weights } = sinogram;
  if (views < 3 || rays < 3) return;
  const values = sinogram.values.toArray();
  let noise: number | undefined;
  for (let at = 0; at < values.length; at++) {
    if (values[at % rays === 0 ? at + 1 : at - 1] - values[at] < LEAST_DROP) continue;
    const other = brightestNeighbour(values, views, rays, at);
    const drop = values[other] - values[at];
    if (drop < LEAST_DROP) continue;
    noise ??= noiseOf(sinogram);
    if (drop * Math.sqrt(weights.get(other) || 1) <= DEVIATIONS * noise) continue;
    weights.set(at, 0);
    sinogram.values.set(at, values[other]);
  }
}
