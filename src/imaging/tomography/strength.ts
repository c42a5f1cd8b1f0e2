// How far the rays can be trusted, and so λ for total variation, from the sinogram alone.
import type { Warning } from '../../iteration/result.js';
import type { Vector } from '../../linalg/vector.js';
import { contrastOf, noiseOf, type Sinogram } from './measures.js';

/** Pixels misplace an edge, which errs like noise of this many times the contrast on every ray. */
const EDGE_ERROR = 0.5;
/** Near the best on discs, the Shepp-Logan phantom and a photograph, from 20 to 120 views and up to 5% of noise. */
const FACTOR = 0.8;
/** Of the residual over the error to expect. */
const MOST_MISFIT = 2;

/** The share of a ray's variance in the open beam that more counts would not reduce. */
export function fixedShareOf(sinogram: Sinogram, pitch: number): number {
  const edge = EDGE_ERROR * contrastOf(sinogram, pitch);
  return (edge / Math.hypot(edge, noiseOf(sinogram))) ** 2 || 0;
}

/** The typical weight of a ray through the sample, and the error to expect of a ray of weight one. */
function errorOf(sinogram: Sinogram, pitch: number): { weight: number; error: number } {
  const { values, weights } = sinogram;
  const sizes = values.clone().multiply(values, values).sqrt();
  const weight = sizes.dot(weights) / sizes.sum() || 1;
  const error = Math.hypot(noiseOf(sinogram), EDGE_ERROR * contrastOf(sinogram, pitch) * Math.sqrt(weight));
  return { weight, error };
}

/** The penalty must hold what the errors of the rays add up to in one pixel of their back-projection. */
export function strengthFor(sinogram: Sinogram, pitch: number): number {
  const { weight, error } = errorOf(sinogram, pitch);
  return FACTOR * error * Math.sqrt((weight * sinogram.views) / pitch) || 1;
}

/** A wrong geometry leaves more in the residual than noise and pixels explain. `fit` is the slice's projection. */
export function misfitOf(sinogram: Sinogram, pitch: number, fit: Vector): Warning[] {
  const { values, weights } = sinogram;
  const squares = fit.add(-1, values).multiply(fit, fit).dot(weights);
  const ratio = Math.sqrt(squares / values.length) / errorOf(sinogram, pitch).error;
  if (!(ratio > MOST_MISFIT)) return [];
  const message =
    'the slice explains the views much worse than their noise allows; check the angles and their unit, the arc, the centre, the size and the flat field';
  return [{ code: 'model-mismatch', message }];
}
