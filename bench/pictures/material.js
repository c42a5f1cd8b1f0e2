// Photographs for the benchmarks, and what cameras do to them.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { convolution } from 'wellposed';
import { readArray } from 'wellposed/io';
import { addNoise } from 'wellposed/problems';
import { python } from '../../test/support/python.js';

export const average = (values) => values.reduce((sum, value) => sum + value) / values.length;
export const eightBit = (data) =>
  data.map((value) => Math.round(255 * Math.min(1, Math.max(0, value))) / 255);
export const normal = (length, seed) => addNoise(new Float64Array(length), { noiseStd: 1, seed }).b;

/** A path in the folder WELLPOSED_DATA. Without it, a note says that the case is left out. */
export function measured(name) {
  const path = join(process.env.WELLPOSED_DATA ?? '', name);
  if (process.env.WELLPOSED_DATA && existsSync(path)) return path;
  console.log(`\nLeft out: WELLPOSED_DATA names no folder with ${name}. See docs/guides/pictures.md.`);
}

let folder;

/** One of scikit-image's photographs. */
export function photograph(name) {
  folder ??= python('import skimage, os\nresult = os.path.dirname(skimage.__file__)');
  return readArray(join(folder, 'data', name));
}

export function cropped({ data, shape: [, width, channels] }, top, left, rows, columns) {
  const count = channels ?? 1;
  const row = columns * count;
  return {
    data: new Float64Array(rows * row).map(
      (_, k) => data[((top + Math.floor(k / row)) * width + left) * count + (k % row)],
    ),
    shape: channels ? [rows, columns, channels] : [rows, columns],
  };
}

/** The part of the blurred picture that owes nothing to a boundary, and the truth within it. */
export function blurredInside(picture, { kernel, kernelShape }) {
  const [height, width, channels = 1] = picture.shape;
  const A = convolution({ kernel, kernelShape, shape: [height, width], mode: 'valid' });
  const [top, left] = kernelShape.map((length) => (length - 1) >> 1);
  const truth = cropped(picture, top, left, height - kernelShape[0] + 1, width - kernelShape[1] + 1);
  const planes = Array.from({ length: channels }, (_, c) =>
    A.apply(picture.data.filter((__, k) => k % channels === c)),
  );
  A.dispose();
  return {
    truth,
    blurred: {
      shape: truth.shape,
      data: truth.data.map((_, k) => planes[k % channels][Math.floor(k / channels)]),
    },
  };
}

export function decibels(x, truth) {
  return -10 * Math.log10(x.reduce((sum, value, k) => sum + (value - truth[k]) ** 2, 0) / x.length);
}

export function cpuSeconds(run) {
  const before = process.cpuUsage();
  const value = run();
  const { user, system } = process.cpuUsage(before);
  return [value, (user + system) / 1e6];
}
