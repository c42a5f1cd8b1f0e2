// The noise of a picture: from a bounded sample of its blocks, from its file, and from what the user knows.
import { NOISE_OPTIONS, type NoiseOptions, noiseNorm } from '../iteration/noise.js';
import type { Warning } from '../iteration/result.js';
import { asVolume, type Shape } from '../linalg/fft.js';
import {
  deviationOf,
  estimateNoiseModel,
  mean,
  type NoiseModel,
  whiteNoise,
} from '../parameter/noise-model.js';
import { sizeOf } from '../runtime/checks.js';
import type { Mixing } from './colour.js';
import type { Raster } from './raster.js';
import { combinations } from './tiling.js';

const MOST_BLOCKS = 8000;
const FEWEST_BLOCKS = 16;
/** Of a block's samples. More clipping than this hides its noise. */
const MOST_CLIPPED = 1 / 16;
/** No noise is taken to be weaker than this share of the range of the data. */
const LEAST_DEVIATION = 1e-5;
/** About what one level of JPEG's Cb or Cr is in an orthonormal plane. */
const COLOUR_STEP = 1.6;

function blockOf(shape: Shape): Shape {
  return shape.length === 1 ? [16] : [8, 8];
}

/** The first point of each block. Their spacing is odd, so that they meet every phase of a mosaic or of JPEG's grid. */
function cornersOf(shape: Shape): number[] {
  const volume = asVolume(shape);
  const room = asVolume(blockOf(shape)).map((side, axis) => Math.max(0, volume[axis] - side + 1));
  const countsAt = (spacing: number): number[] => room.map((length) => Math.ceil(length / spacing));
  let spacing = 3;
  while (sizeOf(countsAt(spacing)) > MOST_BLOCKS) spacing += 2;
  const places = countsAt(spacing).map((length, axis) =>
    Array.from({ length }, (_, k) => k * spacing + (((room[axis] - 1) % spacing) >> 1)),
  );
  return combinations(places).map(([z, y, x]) => (z * volume[1] + y) * volume[2] + x);
}

/** The blocks without holes, for each plane. Clipped ones are left out while enough others remain. */
export function sampleBlocks(
  { data, shape, stride, step }: Raster,
  { channels, mix }: Mixing,
): Float64Array[] {
  const block = blockOf(shape);
  const side = block[block.length - 1];
  const offsets = Int32Array.from(
    { length: sizeOf(block) },
    (_, k) => Math.floor(k / side) * shape[shape.length - 1] + (k % side),
  );
  const [whole, unclipped]: number[][] = [[], []];
  for (const corner of cornersOf(shape)) {
    let [sum, clipped] = [0, 0];
    for (let i = 0; i < offsets.length; i++) {
      for (let k = 0; k < channels; k++) {
        const value = data[(corner + offsets[i]) * stride + k];
        sum += value;
        if (value === 0 || value === 1) clipped++;
      }
    }
    if (!Number.isFinite(sum)) continue;
    whole.push(corner);
    if (clipped <= MOST_CLIPPED * channels * offsets.length) unclipped.push(corner);
  }
  const corners =
    step > 0 && unclipped.length >= Math.max(FEWEST_BLOCKS, whole.length / 4) ? unclipped : whole;
  return Array.from({ length: channels }, (_, c) => {
    const values = new Float64Array(corners.length * offsets.length);
    for (let n = 0, at = 0; n < corners.length; n++)
      for (let i = 0; i < offsets.length; i++, at++)
        for (let k = 0; k < channels; k++)
          values[at] += mix[c * channels + k] * data[(corners[n] + offsets[i]) * stride + k];
    return values;
  });
}

/** Undefined if the picture has too few blocks. */
export function measureNoise(raster: Raster, mixing: Mixing): NoiseModel | undefined {
  const block = blockOf(raster.shape);
  const blocks = sampleBlocks(raster, mixing);
  if (blocks[0].length < FEWEST_BLOCKS * sizeOf(block)) return undefined;
  let [least, most] = [Infinity, -Infinity];
  for (const value of blocks[0]) [least, most] = [Math.min(least, value), Math.max(most, value)];
  const floor = Math.max(
    raster.step ** 2 / 12,
    (LEAST_DEVIATION * (most - least || Math.abs(most) || 1)) ** 2,
  );
  const model = estimateNoiseModel(blocks, block, floor);
  const tables = block.length === 2 ? raster.quantisation : undefined;
  return tables?.length ? aboveCompression(model, tables, mixing) : model;
}

/** JPEG leaves no noise in a flat block, but rounds its level and its slopes, and those errors show between blocks. */
function aboveCompression(
  model: NoiseModel,
  tables: readonly (readonly number[])[],
  { channels, mix }: Mixing,
): NoiseModel {
  const spectra = model.spectra.map((spectrum, c) => {
    // A plane that does not see grey is a difference of colours. Those have their own table, and broader blocks.
    const brightness = mix.slice(c * channels, (c + 1) * channels).reduce((sum, entry) => sum + entry);
    const isColour = Math.abs(brightness) < 0.5;
    const table = (isColour && tables[1]) || tables[0];
    const step = ((isColour ? COLOUR_STEP : brightness) * mean([0, 1, 8, 9].map((k) => table[k]))) / 255;
    const radius = isColour ? 1.5 : 3;
    return spectrum.map((seen, k) =>
      Math.max(seen, step ** 2 / 6 / (1 + (Math.hypot(k >> 3, k & 7) / radius) ** 3)),
    );
  });
  return { ...model, spectra };
}

/** The model at the deviation that the user gave. The data still say how it is spread over frequencies and levels. */
function atDeviation(
  measured: NoiseModel | undefined,
  raster: Raster,
  deviation: number,
): { noise: NoiseModel; warnings: Warning[] } {
  const variance = deviation ** 2;
  const white = whiteNoise(blockOf(raster.shape), new Array<number>(raster.channels).fill(variance));
  if (!measured) return { noise: white, warnings: [] };
  const seen = deviationOf(measured);
  // The weakest frequencies hold no scene, so what is seen there is noise for certain.
  const floors = measured.spectra.map((spectrum) =>
    mean(spectrum.toSorted().subarray(0, spectrum.length >> 2)),
  );
  const certain = mean(floors);
  const message = `the noise level is given as ${Number(deviation.toPrecision(3))} for each sample, and the data show about ${Number(seen.toPrecision(3))}; check its units, or leave it out`;
  const isContradicted = variance < certain / 2 || deviation > 3 * seen;
  const warnings = isContradicted ? [{ code: 'noise-contradicted', message }] : [];
  const share = (variance - certain) / (seen ** 2 - certain);
  const spectra = measured.spectra.map((spectrum, c) =>
    spectrum.map((value) => {
      if (deviation >= seen) return (value * variance) / seen ** 2;
      return share > 0 ? floors[c] + share * (value - floors[c]) : (floors[c] * variance) / certain;
    }),
  );
  return { noise: { ...measured, spectra }, warnings };
}

export function hasNoiseLevel(options: NoiseOptions): boolean {
  return NOISE_OPTIONS.some((name) => options[name] !== undefined);
}

/** Without `noise` if no level is given and the picture is too small to show one. */
export function noiseOf(
  raster: Raster,
  mixing: Mixing,
  options: NoiseOptions,
): { noise?: NoiseModel; warnings: Warning[] } {
  const { data, shape, stride, channels } = raster;
  const length = channels * sizeOf(shape);
  const norm = (): number =>
    Math.sqrt(
      data.reduce(
        (sum, value, k) => (k % stride < channels && Number.isFinite(value) ? sum + value * value : sum),
        0,
      ),
    );
  const given = noiseNorm(options, { length, norm });
  const measured = measureNoise(raster, mixing);
  if (given === undefined) return { noise: measured, warnings: [] };
  const least = LEAST_DEVIATION * (measured ? deviationOf(measured) : LEAST_DEVIATION);
  return atDeviation(measured, raster, Math.max(given / Math.sqrt(length), least));
}

/** Whether an array of this shape has blocks enough. */
export function showsNoise(shape: Shape): boolean {
  return cornersOf(shape).length >= FEWEST_BLOCKS;
}
