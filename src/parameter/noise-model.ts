// The noise of a picture or signal, from the cosine transforms of its flattest blocks. After Ponomarenko et al., and
// Colom and Buades, "Nonparametric multiscale blind estimation of intensity-frequency-dependent noise".
import { cosineTransform, type Shape } from '../linalg/fft.js';
import { Vector } from '../linalg/vector.js';
import { sizeOf } from '../runtime/checks.js';
import { scope } from '../runtime/heap.js';

export interface NoiseModel {
  /** The shape of a block. */
  readonly block: Shape;
  /** For each channel, the variance of each cosine coefficient of a block. */
  readonly spectra: readonly Float64Array[];
  /** Rising values of the first channel, and the factor of the variances at each. The factors average one. */
  readonly levels: readonly number[];
  readonly gains: readonly number[];
}

const FLAT_SHARE = 0.1;
const FEWEST_FLAT = 24;
const MOST_LEVELS = 8;
const BLOCKS_PER_LEVEL = 300;
/** A level whose noise seems further than this from the median is mostly texture, or has been clipped. */
const GAIN_RANGE = 2.5;
/** Bands of frequency, in which Nyquist's is 8. */
const BANDS = {
  lowest: [0.5, 1.9],
  low: [1.9, 3.1],
  middle: [3.1, 4.6],
  high: [4.6, 6.6],
  highest: [6.6, 12],
} as const;
const BAND_NAMES = Object.keys(BANDS) as (keyof typeof BANDS)[];
const MOST_UNEVEN = 2.5;
const BLOTCH_RADIUS = 1.15;
const PATTERN_SHARE = 0.03;
/** Of a standard normal variable. */
const MEDIAN_SQUARE = 0.4549;

export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

const median = (values: ArrayLike<number>): number => Float64Array.from(values).sort()[values.length >> 1];

/** The squared cosine coefficients of one channel's blocks. */
class Blocks {
  readonly size: number;
  readonly count: number;
  readonly means: Float64Array;
  /** Of each coefficient. */
  readonly radii: Float64Array;
  /** Which of a block's mirror symmetries a coefficient has. Stationary noise does not correlate those that differ. */
  private readonly symmetries: Uint8Array;
  private readonly squares: Float64Array;

  constructor(values: Float64Array, block: Shape) {
    const [height, width] = [1, ...block].slice(-2);
    const size = height * width;
    this.size = size;
    this.count = values.length / size;
    const squares = scope(() => {
      const all = Vector.of(values);
      return cosineTransform([this.count, height, width], false, all, all, [1, 2]).toArray();
    });
    this.means = new Float64Array(this.count).map((_, i) => squares[i * size] / Math.sqrt(size));
    for (let i = 0; i < squares.length; i++) squares[i] *= squares[i];
    this.squares = squares;
    this.radii = new Float64Array(size).map(
      (_, k) => 8 * Math.hypot(Math.floor(k / width) / height, (k % width) / width),
    );
    this.symmetries = new Uint8Array(size).map((_, k) => 2 * (Math.floor(k / width) % 2) + (k % 2));
  }

  band(spectrum: Float64Array, name: keyof typeof BANDS): number {
    const [from, to] = BANDS[name];
    return mean(spectrum.filter((_, k) => this.radii[k] >= from && this.radii[k] < to));
  }

  /**
   * The mean squares, over `gains`, in the flattest of these blocks and in the next flattest. Each coefficient is
   * measured in blocks that the other symmetries chose, so the choice does not favour weak noise.
   */
  flattest(members: Int32Array, gains: Float64Array, guess?: Float64Array): [Float64Array, Float64Array] {
    const { size, squares, symmetries, radii } = this;
    const { length } = members;
    const weights = radii.map((radius, k) => (k === 0 ? 0 : 1 / (radius * (guess?.[k] ?? 1))));
    const energies = new Float64Array(4 * length);
    for (let i = 0; i < length; i++) {
      const at = members[i] * size;
      for (let k = 1; k < size; k++) energies[4 * i + symmetries[k]] += weights[k] * squares[at + k];
    }
    const flat = Math.min(length, Math.max(FEWEST_FLAT, Math.round(FLAT_SHARE * length)));
    const spectra: [Float64Array, Float64Array] = [new Float64Array(size), new Float64Array(size)];
    for (const symmetry of new Set(symmetries)) {
      const own = [...symmetries.keys()].filter((k) => k > 0 && symmetries[k] === symmetry);
      const scores = new Float64Array(length);
      for (let i = 0; i < length; i++) {
        for (let other = 0; other < 4; other++) if (other !== symmetry) scores[i] += energies[4 * i + other];
        scores[i] /= gains[members[i]];
      }
      const sorted = scores.toSorted();
      const bars = [sorted[flat - 1], sorted[Math.min(length, 4 * flat) - 1]];
      const counts = [0, 0];
      for (let i = 0; i < length; i++) {
        if (scores[i] > bars[1]) continue;
        const rank = Number(scores[i] > bars[0]);
        counts[rank]++;
        for (const k of own) spectra[rank][k] += squares[members[i] * size + k] / gains[members[i]];
      }
      for (const rank of [0, 1]) for (const k of own) spectra[rank][k] /= counts[rank] || 1;
    }
    return spectra;
  }
}

/** How the variance follows the first channel, and the resulting gain of every block. */
function dependence(
  blocks: Blocks,
  all: Int32Array,
  floor: number,
): Pick<NoiseModel, 'levels' | 'gains'> & { each: Float64Array; steady: Int32Array } {
  const each = new Float64Array(blocks.count).fill(1);
  const guess = blocks.flattest(all, each)[0].map((variance) => variance + floor);
  const count = Math.max(1, Math.min(MOST_LEVELS, Math.floor(blocks.count / BLOCKS_PER_LEVEL)));
  const order = all.toSorted((i, j) => blocks.means[i] - blocks.means[j]);
  const groups = Array.from({ length: count }, (_, k) =>
    order.subarray(Math.floor((k * order.length) / count), Math.floor(((k + 1) * order.length) / count)),
  );
  // The lower frequencies carry the scene, so the upper ones speak for the noise.
  const raw = groups.map((group) =>
    median(
      blocks
        .flattest(group, each, guess)[0]
        .map((variance, k) => (variance + floor) / guess[k])
        .filter((_, k) => blocks.radii[k] >= BANDS.middle[0]),
    ),
  );
  const middle = median(raw);
  const tamed = raw
    .map((gain, k) => (k === 0 || k === count - 1 ? gain : median(raw.slice(k - 1, k + 2))))
    .map((gain) => Math.min(GAIN_RANGE * middle, Math.max(middle / GAIN_RANGE, gain)));
  const gains = tamed.map((gain) => gain / mean(tamed));
  for (const [k, group] of groups.entries()) for (const i of group) each[i] = gains[k];
  // Shot noise changes fastest among the darkest blocks, of which the flattest would be merely the darkest.
  const steady = count > 2 && raw[0] < raw[1] / 2 && raw[1] < raw[2] ? order.subarray(groups[0].length) : all;
  return { steady, levels: groups.map((group) => blocks.means[group[group.length >> 1]]), gains, each };
}

/** A later channel is given the spectrum of the `first`. */
function spectrumOf(
  blocks: Blocks,
  all: Int32Array,
  gains: Float64Array,
  floor: number,
  first?: Float64Array,
): Float64Array {
  const guess = blocks.flattest(all, gains)[0].map((variance) => variance + floor);
  const [flat, next] = blocks
    .flattest(all, gains, guess)
    .map((found) => found.map((variance) => Math.max(variance, floor)));
  const [lowest, low, middle, high, highest] = BAND_NAMES.map((name) => blocks.band(flat, name));
  // Noise is as strong in the next flattest blocks. What rises there above a level top is texture under white noise.
  const hasLevelTop = high < 1.4 * highest && highest > 2 * floor;
  const isTexture = blocks.band(next, 'low') > 1.3 * low;
  const looksWhite = low < 1.5 * highest || (hasLevelTop && isTexture);
  if (looksWhite && (!first || isWhite(first) || hasLevelTop))
    return flat.fill(Math.min(highest, (high + highest) / 2));

  // Shading swamps the low frequencies, which may therefore only continue the trend.
  const lowLimit = first ? Infinity : middle * Math.max(1.2, middle / high) ** 0.8;
  const trusted = Math.min(low, lowLimit);
  const growth = Math.max(1, trusted / middle) ** 0.6;
  // Compression and a camera's own filter quieten flat blocks most.
  const unevenness = Math.min(MOST_UNEVEN, Math.max(1, blocks.band(next, 'high') / high));
  return flat.map((variance, k) => {
    const radius = blocks.radii[k];
    let own = radius < BANDS.middle[0] ? (variance * trusted) / low : variance;
    if (radius < BANDS.low[0])
      own = Math.min(k === 0 ? lowest : variance, growth * trusted) * (k === 0 ? Math.sqrt(growth) : 1);
    // They also leave the noise in colour as blotches, too broad to be measured in a block.
    const blotches = first && !isWhite(first) ? first[k] / (1 + (radius / BLOTCH_RADIUS) ** 2.5) : 0;
    return Math.max(unevenness * own, blotches, floor);
  });
}

export function isWhite(spectrum: Float64Array): boolean {
  return spectrum.every((variance) => variance === spectrum[0]);
}

/** The variance of white noise whose steps between neighbours along an axis have this median size. */
function typicalStep(values: Float64Array, block: Shape, axis: number): number {
  const [size, gap] = [sizeOf(block), sizeOf(block.slice(axis + 1))];
  const steps = new Float64Array(values.length / size).map((_, i) => {
    const at = i * size + (i % (block[axis] - 1)) * gap;
    return (values[at + gap] - values[at]) ** 2;
  });
  return median(steps) / (2 * MEDIAN_SQUARE);
}

/** Where no block is flat, edges pass for noise. But noise moves every sample, and edges only a few. */
function isPattern(values: Float64Array, block: Shape, spectrum: Float64Array, floor: number): boolean {
  return block.some((length, axis) => {
    const gap = sizeOf(block.slice(axis + 1));
    const expected = mean(
      spectrum.map(
        (variance, k) =>
          2 * variance * Math.sin((Math.PI * (Math.floor(k / gap) % length)) / (2 * length)) ** 2,
      ),
    );
    return typicalStep(values, block, axis) + 4 * floor < PATTERN_SHARE * expected;
  });
}

/** `channels` holds the same blocks of each channel, one after another. No variance is below `floor`, which is positive. */
export function estimateNoiseModel(
  channels: readonly Float64Array[],
  block: Shape,
  floor: number,
): NoiseModel {
  const all = new Int32Array(channels[0].length / sizeOf(block)).map((_, i) => i);
  const transformed = channels.map((values) => new Blocks(values, block));
  const { levels, gains, each, steady } = dependence(transformed[0], all, floor);
  const spectra: Float64Array[] = [];
  for (const blocks of transformed) spectra.push(spectrumOf(blocks, steady, each, floor, spectra[0]));
  if (!isPattern(channels[0], block, spectra[0], floor)) return { block, levels, gains, spectra };
  const variances = channels.map((values) =>
    Math.max(floor, Math.min(...block.map((_, axis) => typicalStep(values, block, axis)))),
  );
  return whiteNoise(block, variances);
}

export function whiteNoise(block: Shape, variances: readonly number[]): NoiseModel {
  return {
    block,
    levels: [0],
    gains: [1],
    spectra: variances.map((variance) => new Float64Array(sizeOf(block)).fill(variance)),
  };
}

/** The standard deviation of a sample. */
export function deviationOf({ spectra }: NoiseModel): number {
  return Math.sqrt(mean(spectra.map(mean)));
}

/** The factor of the variances where the first channel has this value. */
export function gainAt({ levels, gains }: NoiseModel, value: number): number {
  const above = levels.findIndex((level) => level > value);
  if (above <= 0) return gains.at(above) as number;
  const share = (value - levels[above - 1]) / (levels[above] - levels[above - 1]);
  return gains[above - 1] + share * (gains[above] - gains[above - 1]);
}

/** The spectral density at frequencies from 0 to 1, which is Nyquist's, down and across a block. */
export function densityAt(spectrum: Float64Array, block: Shape, down: number, across: number): number {
  const [height, width] = [1, ...block].slice(-2);
  const [y, x] = [Math.min(down * height, height - 1), Math.min(across * width, width - 1)];
  const along = (row: number): number =>
    spectrum[row * width + Math.floor(x)] ** (1 - (x % 1)) * spectrum[row * width + Math.ceil(x)] ** (x % 1);
  return along(Math.floor(y)) ** (1 - (y % 1)) * along(Math.ceil(y)) ** (y % 1);
}
