// How far the rays can be trusted, and so λ for total variation, from the sinogram alone.
import { contrastOf, noiseOf, type Sinogram } from './measures.js';

/** Pixels misplace an edge, which errs like noise of this many times the contrast on every ray. */
const EDGE_ERROR = 0.5;
/** Near the best on discs, the Shepp-Logan phantom and a photograph, from 20 to 120 views and up to 5% of noise. */
const FACTOR = 0.8;

/** The share of a ray's variance in the open beam that more counts would not reduce. */
export function fixedShareOf(sinogram: Sinogram, pitch: number): number {
  const edge = EDGE_ERROR * contrastOf(sinogram, pitch);
  return (edge / Math.hypot(edge, noiseOf(sinogram))) ** 2 || 0;
}

/** The penalty must hold what the errors of the rays add up to in one pixel of their back-projection. */
export function strengthFor(sinogram: Sinogram, pitch: number): number {
  const { views, values, weights } = sinogram;
  const sizes = values.clone().multiply(values, values).sqrt();
  const weight = sizes.dot(weights) / sizes.sum() || 1;
  const error = Math.hypot(noiseOf(sinogram), EDGE_ERROR * contrastOf(sinogram, pitch) * Math.sqrt(weight));
  return FACTOR * error * Math.sqrt((weight * views) / pitch) || 1;
}
