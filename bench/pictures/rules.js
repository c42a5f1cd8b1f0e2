// How near the default λ of deblur and denoise comes to the best, on photographs whose noise is not white.
import { mkdirSync } from 'node:fs';
import { convolution } from 'wellposed';
import { deblur, denoise } from 'wellposed/imaging';
import { readArray, writeArray } from 'wellposed/io';
import { diskKernel, gaussianKernel, motionKernel } from 'wellposed/problems';
import { median, table } from '../measure.js';
import { blurredInside, cropped, decibels, eightBit, normal, photograph } from './material.js';

const SIDE = 128;
const PHOTOGRAPHS = [
  ['astronaut.png', 60, 150],
  ['coffee.png', 100, 200],
  ['chelsea.png', 80, 120],
  ['motorcycle_left.png', 150, 300],
];
const BLURS = [
  gaussianKernel(2),
  diskKernel(3),
  motionKernel(9, { angle: 30 }),
  { kernel: [1], kernelShape: [1, 1] },
];

/** Filters each colour by itself. */
function filtered({ data, shape }, kernelOf) {
  const planes = [0, 1, 2].map((c) =>
    convolution({ ...kernelOf(c), shape: shape.slice(0, 2) }).apply(data.filter((_, k) => k % 3 === c)),
  );
  return data.map((_, k) => planes[k % 3][Math.floor(k / 3)]);
}

function added({ data, shape }, noise, deviation) {
  const factor = deviation / Math.sqrt(noise.reduce((sum, value) => sum + value * value, 0) / noise.length);
  return { data: eightBit(data.map((value, k) => value + factor * noise[k])), shape, depth: 8 };
}

/** Shot and read noise on a Bayer mosaic, bilinear demosaicing, and gamma. */
function camera({ data, shape }, deviation, seed) {
  const noise = normal(data.length, seed);
  const raw = data.map((value, k) => {
    const [pixel, light] = [Math.floor(k / 3), Math.max(0, value) ** 2.2];
    const colour = (Math.floor(pixel / shape[1]) % 2) + ((pixel % shape[1]) % 2);
    return colour === k % 3 ? light + deviation * Math.sqrt(4 * light + 1 / 16) * noise[k] : 0;
  });
  const spread = (kernel) => ({
    kernel: kernel.map((tap) => tap / 4),
    kernelShape: [3, 3],
    boundary: 'zero',
  });
  const kernelOf = (c) => spread(c === 1 ? [0, 1, 0, 1, 4, 1, 0, 1, 0] : [1, 2, 1, 2, 4, 2, 1, 2, 1]);
  const isSensed = (k) =>
    Number((Math.floor(k / 3 / shape[1]) % 2) + ((Math.floor(k / 3) % shape[1]) % 2) === k % 3);
  const [sums, weights] = [raw, raw.map((_, k) => isSensed(k))].map((values) =>
    filtered({ data: values, shape }, kernelOf),
  );
  return {
    data: eightBit(sums.map((sum, k) => Math.max(0, sum / weights[k]) ** (1 / 2.2))),
    shape,
    depth: 8,
  };
}

const white = (picture, deviation, seed) => added(picture, normal(picture.data.length, seed), deviation);

const NOISES = {
  white,
  smoothed: (picture, deviation, seed) =>
    added(
      picture,
      filtered({ ...picture, data: normal(picture.data.length, seed) }, () => gaussianKernel(1)),
      deviation,
    ),
  camera,
  async jpeg(picture, deviation, seed) {
    mkdirSync('out', { recursive: true });
    await writeArray('out/rules.jpg', white(picture, deviation, seed), {
      quality: [60, 75, 85, 95][(seed + (seed >> 2)) % 4],
    });
    return readArray('out/rules.jpg');
  },
};

/** Climbs from the chosen λ by factors of two. */
function bestOf(quality, lambda, start) {
  let best = start;
  for (const ratio of [2, 0.5]) {
    for (let trial = lambda * ratio, next = quality(trial); next > best; next = quality(trial)) {
      best = next;
      trial *= ratio;
    }
    if (best > start) break;
  }
  return best;
}

/** Each is a part of `bench:rules`. */
export const PICTURE_PARTS = Object.keys(NOISES);

export async function pictureQuality(kind) {
  const [losses, gains] = [[], []];
  for (const [name, top, left] of PHOTOGRAPHS) {
    const picture = cropped(await photograph(name), top, left, SIDE, SIDE);
    for (const blur of BLURS) {
      const { truth, blurred } = blurredInside(picture, blur);
      const isSharp = blur.kernel.length === 1;
      const image = await NOISES[kind](blurred, isSharp ? 0.04 : 0.01, losses.length);
      const psf = { data: blur.kernel, shape: blur.kernelShape };
      const restore = (lambda) =>
        isSharp ? denoise(image, { penalty: 'tv', lambda }) : deblur(image, { psf, lambda, tolerance: 0.01 });
      const { x, lambda } = restore();
      const own = decibels(x, truth.data);
      losses.push(bestOf((trial) => decibels(restore(trial).x, truth.data), lambda, own) - own);
      gains.push(own - decibels(image.data, truth.data));
    }
  }
  const row = table(
    `Photographs, ${kind} noise: the default λ, in dB`,
    'Cases',
    'Median loss',
    'Worst loss',
    'Median gain',
    'Least gain',
  );
  row(
    losses.length,
    ...[median(losses), Math.max(...losses), median(gains), Math.min(...gains)].map((value) =>
      value.toFixed(2),
    ),
  );
}
