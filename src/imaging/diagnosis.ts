// What the residual says about the model.

import type { Warning } from '../iteration/result.js';
import { asVolume, cosineTransform, type Shape } from '../linalg/fft.js';
import { Vector } from '../linalg/vector.js';
import { scope } from '../runtime/heap.js';
import type { FitSample } from './tiled-run.js';

/** Of the residual's variance over the noise's. A sound model leaves less than the noise. */
const MOST_RESIDUAL = 4;
const MOST_SURPLUS = 2;

export const CORRELATED_NOISE: Warning = {
  code: 'correlated-residual',
  message:
    "the noise is correlated between neighbours, as a camera's or a JPEG file's is, and this rule takes such noise for signal; leave out lambda, so that it is chosen from a model of the noise",
};

/** `surplus` is what the blur cannot explain, over the noise. */
export function structureIn({ residual }: FitSample, variance: number, surplus = 0): Warning[] {
  if (surplus > MOST_SURPLUS) {
    const message =
      'the data hold detail that this blur would have removed, so lambda was raised against ringing; try a narrower blur, or another angle or point-spread function';
    return [{ code: 'model-mismatch', message }];
  }
  const ratio = residual.reduce((sum, value) => sum + value * value, 0) / residual.length / variance;
  if (!(ratio > MOST_RESIDUAL)) return [];
  const message = `the residual is ${Math.sqrt(ratio).toFixed(1)} times as large as the noise, so the model does not explain the data; check the blur, the boundary and the noise level`;
  return [{ code: 'model-mismatch', message }];
}

/** The mean power in equal rings of frequency, up to Nyquist's. For white noise each is its variance. */
export function radialSpectrum(values: Float64Array, shape: Shape, bands: number): number[] {
  const cosines = scope(() =>
    cosineTransform(shape, false, Vector.of(values), Vector.empty(values.length)).toArray(),
  );
  const [depth, height, width] = asVolume(shape);
  const [sums, counts] = [new Array<number>(bands).fill(0), new Array<number>(bands).fill(0)];
  for (const [k, cosine] of cosines.entries()) {
    const line = Math.floor(k / width);
    const band = Math.floor(
      bands * Math.hypot(Math.floor(line / height) / depth, (line % height) / height, (k % width) / width),
    );
    if (band >= bands) continue;
    sums[band] += cosine * cosine;
    counts[band]++;
  }
  return sums.map((sum, band) => sum / (counts[band] || 1));
}
