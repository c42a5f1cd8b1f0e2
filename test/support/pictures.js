// Small scenes, and what cameras do to them.
import { convolution } from '../../src/index.js';
import { addNoise, gaussianKernel } from '../../src/problems/index.js';

export function drawn(height, width, at) {
  const data = new Float64Array(height * width).map((_, k) => at(Math.floor(k / width), k % width));
  return { data, shape: [height, width] };
}

export const rectangle = () => drawn(96, 96, (y, x) => (y >= 30 && y < 66 && x >= 24 && x < 72 ? 0.7 : 0.3));

/** Shading, discs and stripes, which run on beyond any frame. */
export const scenery = (height, width) =>
  drawn(height, width, (y, x) => {
    const disc = Math.hypot((y % 37) - 18, (x % 43) - 20) < 11 ? 0.25 : 0;
    const stripes = y % 50 > 34 && (x + y) % 12 < 6 ? 0.2 : 0;
    return 0.3 + 0.1 * Math.sin(x / 17 + y / 29) + disc + stripes;
  });

export function psnr(x, truth) {
  return -10 * Math.log10(x.reduce((sum, value, k) => sum + (value - truth[k]) ** 2, 0) / x.length);
}

export const blurred = ({ data, shape }, blur) => ({
  data: convolution({ ...blur, shape }).apply(data),
  shape,
});

/** With `width`, the noise is smoothed by a Gaussian of that many pixels. */
export function noisy({ data, shape }, deviation, { width, seed = 0 } = {}) {
  const white = addNoise(
    data.map(() => 0),
    { noiseStd: 1, seed },
  ).b;
  const noise = width
    ? blurred({ data: white, shape }, gaussianKernel(width, { axes: shape.length })).data
    : white;
  const factor = deviation / Math.sqrt(noise.reduce((sum, value) => sum + value * value, 0) / noise.length);
  return { data: data.map((value, k) => value + factor * noise[k]), shape };
}

export const cropped = ({ data, shape }, top, left, height, width) =>
  drawn(height, width, (y, x) => data[(y + top) * shape[1] + x + left]);

export function interleaved(planes) {
  const count = planes.length;
  const data = new Float64Array(count * planes[0].data.length).map(
    (_, k) => planes[k % count].data[Math.floor(k / count)],
  );
  return { data, shape: [...planes[0].shape, count] };
}

/** Woven texture, which total variation flattens. */
export const weave = (height, width) =>
  drawn(
    height,
    width,
    (y, x) => 0.5 + 0.2 * Math.sin(0.7 * x + 0.3 * y) * Math.sin(y / 9) + 0.1 * Math.cos(0.5 * y - 0.2 * x),
  );
