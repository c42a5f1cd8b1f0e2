// npm run bench:pictures [-- PART...]. The pipelines of wellposed/imaging against scikit-image, on one thread.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { configure } from 'wellposed';
import { deblur, denoise } from 'wellposed/imaging';
import { readArray } from 'wellposed/io';
import { gaussianKernel } from 'wellposed/problems';
import { python } from '../test/support/python.js';
import { peakBytes, table } from './measure.js';
import {
  average,
  blurredInside,
  cpuSeconds,
  decibels,
  measured,
  normal,
  photograph,
} from './pictures/material.js';

const fixed = (value) => value.toFixed(2);
const withNoise = ({ data, shape }, deviation, seed) => {
  const noise = normal(data.length, seed);
  return { data: data.map((value, k) => value + deviation * noise[k]), shape };
};

const PEER = `
import time, numpy as np
from skimage import restoration
array = lambda name: np.reshape(given[name]['data'], given[name]['shape'])
decibels = lambda x: -10 * np.log10(np.mean((x - array_truth) ** 2))
array_truth, b = array('truth'), array('image')
`;

const NON_LOCAL_MEANS = `${PEER}
start = time.process_time()
x = restoration.denoise_nl_means(b, h=0.6 * given['sigma'], sigma=given['sigma'])
result = [decibels(x), time.process_time() - start]`;

// The peers get a mirrored margin against their wrapping, and the best parameter in hindsight.
const LINEAR = `${PEER}
from scipy.signal import fftconvolve
psf, margin = array('psf'), 32
wide, inside = np.pad(b, margin, 'symmetric'), (slice(margin, -margin),) * 2
wiener = max(decibels(restoration.wiener(wide, psf, balance)[inside]) for balance in 10 ** np.arange(-3, -0.4, 0.25))
lucy = max(decibels(restoration.richardson_lucy(wide.clip(1e-3), psf, steps)[inside]) for steps in (8, 15, 30))
result = [wiener, lucy]`;

// The stack was blurred periodically, so Richardson and Lucy's iteration is too.
const LUCY = `${PEER}
from scipy import fft
psf = array('psf')
H, x, scores = fft.rfftn(fft.ifftshift(psf / psf.sum())), np.full(b.shape, b.mean()), []
for _ in range(4000):
    x *= fft.irfftn(fft.rfftn(b / np.maximum(fft.irfftn(fft.rfftn(x) * H), 1e-9)) * H.conj())
    scores.append(decibels(x * given['factor']))
result = [max(scores), int(np.argmax(scores)) + 1]`;

async function set12() {
  const folder = measured('set12');
  return (
    folder &&
    Promise.all(
      readdirSync(folder)
        .sort()
        .map((name) => readArray(join(folder, name))),
    )
  );
}

async function levin(penalty) {
  const [pictures, file] = [await set12(), measured('Levin09.mat')];
  if (!pictures || !file) return;
  const rows = [];
  for (const [k, picture] of pictures.entries()) {
    const psf = await readArray(file, { variable: `kernels{${(k % 8) + 1}}` });
    const { truth, blurred } = blurredInside(picture, { kernel: psf.data, kernelShape: psf.shape });
    const image = withNoise(blurred, 0.01, k);
    const [{ x }, seconds] = cpuSeconds(() => deblur(image, { psf, penalty }));
    rows.push([
      decibels(image.data, truth.data),
      decibels(x, truth.data),
      seconds,
      ...(penalty ? [] : python(LINEAR, { truth, image, psf })),
    ]);
  }
  const headings = [
    'Input, dB',
    penalty ?? 'Default',
    'Seconds',
    ...(penalty ? [] : ['Wiener', 'Richardson-Lucy']),
  ];
  table(
    "Set12 under Levin's kernels, cropped, with 1% noise",
    ...headings,
  )(...headings.map((_, j) => fixed(average(rows.map((row) => row[j])))));
}

const PARTS = {
  async white() {
    const pictures = await set12();
    if (!pictures) return;
    const sigma = 25 / 255;
    const rows = pictures.map((truth, seed) => {
      const image = withNoise(truth, sigma, seed);
      const [{ x }, seconds] = cpuSeconds(() => denoise(image));
      return [decibels(x, truth.data), seconds, ...python(NON_LOCAL_MEANS, { truth, image, sigma })];
    });
    table(
      'Set12 at σ = 25',
      'Ours, dB',
      'Seconds',
      'Non-local means, dB',
      'Seconds',
    )(...[0, 1, 2, 3].map((j) => fixed(average(rows.map((row) => row[j])))));
  },

  async camera() {
    const folder = measured('real-noise');
    if (!folder) return;
    const gains = [];
    for (const name of readdirSync(folder).filter((file) => file.includes('_real.'))) {
      const [image, truth] = await Promise.all(
        [name, name.replace('_real.', '_mean.')].map((file) => readArray(join(folder, file))),
      );
      gains.push(decibels(denoise(image).x, truth.data) - decibels(image.data, truth.data));
    }
    table(
      'Real camera noise',
      'Pictures',
      'Mean gain, dB',
      'Least',
    )(gains.length, fixed(average(gains)), fixed(Math.min(...gains)));
  },

  shake: () => levin(),
  'shake-patches': () => levin('patches'),

  async stack() {
    const files = ['data', 'kernel', 'actual'].map((name) => measured(`bars_${name}.tif`));
    if (files.includes(undefined)) return;
    const [image, psf, actual] = await Promise.all(files.map((file) => readArray(file)));
    const truth = { shape: actual.shape, data: actual.data.map((value) => value / 65535) };
    const factor = average(truth.data) / average(image.data);
    const [{ x, status }, seconds] = cpuSeconds(() =>
      deblur(image, { psf, loss: 'poisson', boundary: 'periodic' }),
    );
    const [lucy, step] = python(LUCY, { truth, image, psf, factor });
    const row = table(
      'The bars stack, as counts with a periodic boundary',
      'Ours, dB',
      'Status',
      'Seconds',
      'Richardson-Lucy, dB',
      'At step',
    );
    row(
      fixed(
        decibels(
          x.map((value) => factor * value),
          truth.data,
        ),
      ),
      status,
      fixed(seconds),
      fixed(lucy),
      step,
    );
  },

  /** The large picture is the small one, mirrored over and over. It takes minutes. */
  async large() {
    const { blurred } = blurredInside(await photograph('astronaut.png'), gaussianKernel(2));
    const [side] = blurred.shape;
    const noise = normal(1_000_003, 0);
    const mirrored = (i) => Math.min(i % (2 * side), 2 * side - 1 - (i % (2 * side)));
    const row = table(
      'Deblurring in colour, λ included',
      'Size',
      'Status',
      'Seconds',
      'Microseconds a pixel',
      'Peak GiB',
    );
    for (const [height, width] of [
      [512, 512],
      [3000, 4000],
    ]) {
      const data = new Float64Array(3 * height * width);
      for (let k = 0; k < data.length; k++) {
        const pixel = Math.floor(k / 3);
        data[k] =
          blurred.data[3 * (mirrored(Math.floor(pixel / width)) * side + mirrored(pixel % width)) + (k % 3)] +
          0.01 * noise[k % noise.length];
      }
      const [{ status }, seconds] = cpuSeconds(() =>
        deblur({ data, shape: [height, width, 3] }, { gaussian: 2 }),
      );
      row(
        `${height} × ${width}`,
        status,
        fixed(seconds),
        fixed((1e6 * seconds) / (height * width)),
        fixed(peakBytes() / 2 ** 30),
      );
    }
  },
};

const asked = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
if (!asked.every((part) => part in PARTS)) {
  console.error(`There are: ${Object.keys(PARTS).join(', ')}`);
  process.exit(1);
}
configure({ threads: 1 });
for (const part of asked) await PARTS[part]();
