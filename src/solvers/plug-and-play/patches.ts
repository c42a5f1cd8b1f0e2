// The denoiser on groups of similar patches. native/imaging/patches.c has the method.
import { asVolume, type Shape } from '../../linalg/fft.js';
import type { Vector } from '../../linalg/vector.js';
import { sizeOf } from '../../runtime/checks.js';
import { unsupported } from '../../runtime/errors.js';
import * as kernels from '../../runtime/kernels.js';
import { allocate, type Span } from '../../runtime/span.js';

export const PATCH_SIDE = 8;
const GUIDE_TOP = 4095;
const GAIN_STEPS = 32;
/** In the guide's units. Single precision resolves no less. */
const LEAST_VARIANCE = 1e-8;

export interface PatchNoise {
  /** For each channel, the variances of a patch's cosine coefficients. */
  readonly spectra: readonly ArrayLike<number>[];
  /** Their factor where the first channel has this value. */
  readonly gain?: (value: number) => number;
}

interface Pass {
  readonly reach: number;
  readonly step: number;
  readonly group: number;
  /** In standard deviations. */
  readonly threshold: number;
  /** The largest mean squared difference of similar patches, in variances of the noise. */
  readonly likeness: number;
}

const EFFORTS: Record<'full' | 'quick', readonly [thresholding: Pass, wiener: Pass]> = {
  full: [
    { reach: 16, step: 3, group: 16, threshold: 2.7, likeness: 12 },
    { reach: 16, step: 3, group: 32, threshold: 0.8, likeness: 3 },
  ],
  quick: [
    { reach: 8, step: 5, group: 8, threshold: 2.7, likeness: 50 },
    { reach: 10, step: 4, group: 16, threshold: 0.9, likeness: 20 },
  ],
};

export function whitePatchNoise(deviation: number, channels: number): PatchNoise {
  return { spectra: new Array(channels).fill(new Float64Array(PATCH_SIDE ** 2).fill(deviation ** 2)) };
}

export function fitsPatches(shape: Shape): boolean {
  return shape.length > 1 && shape.length <= 3 && shape.slice(-2).every((length) => length >= PATCH_SIDE);
}

export function checkPatchShape(shape: Shape): void {
  if (!fitsPatches(shape))
    throw unsupported(
      `the penalty 'patches' needs a picture or volume of at least ${PATCH_SIDE} × ${PATCH_SIDE}; found the shape ${shape.join(' × ')}`,
    );
}

/** Channels follow each other, and patches are matched in the first. Its work space is in the current scope. */
export class PatchDenoiser {
  private readonly size: number;
  private readonly noisy: Span<Float32Array>;
  private readonly pilot: Span<Float32Array>;
  private readonly clean: Span<Float32Array>;
  private readonly weights: Span<Float32Array>;
  private readonly variances: Span<Float32Array>;
  private readonly gains: Span<Float32Array>;
  private readonly guide: Span<Int16Array>;

  constructor(
    private readonly shape: Shape,
    private readonly channels: number,
    private readonly effort: keyof typeof EFFORTS,
  ) {
    this.size = sizeOf(shape);
    const floats = (length: number): Span<Float32Array> => allocate<Float32Array>(Float32Array, length);
    [this.noisy, this.pilot, this.clean, this.weights] = [0, 1, 2, 3].map(() => floats(channels * this.size));
    this.variances = floats(channels * PATCH_SIDE ** 2);
    this.gains = floats(GAIN_STEPS);
    this.guide = allocate<Int16Array>(Int16Array, this.size);
  }

  /** `out` may be x. */
  apply(x: Vector, { spectra, gain = (): number => 1 }: PatchNoise, out: Vector): Vector {
    const { size, channels, noisy, pilot, clean, guide, variances, gains } = this;
    const planes = Array.from({ length: channels }, (_, c) => x.part(c * size, size));
    const offsets = planes.map((plane) => plane.min());
    const factor = GUIDE_TOP / Math.max(...planes.map((plane, c) => plane.max() - offsets[c]));
    if (!Number.isFinite(factor)) return out.copy(x);
    for (const [c, plane] of planes.entries())
      kernels.patchUnits(size, offsets[c], factor, plane, noisy.part(c * size, size));
    const table = spectra.flatMap((spectrum) =>
      Array.from(spectrum, (_, k) => {
        const deviation =
          factor * Math.sqrt(spectrum[(k % PATCH_SIDE) * PATCH_SIDE + Math.floor(k / PATCH_SIDE)]);
        return Math.max(LEAST_VARIANCE, Math.min(deviation, PATCH_SIDE * GUIDE_TOP) ** 2);
      }),
    );
    variances.write(table);
    gains.write(
      Array.from({ length: GAIN_STEPS }, (_, k) =>
        gain(offsets[0] + ((k + 0.5) * GUIDE_TOP) / (GAIN_STEPS * factor)),
      ),
    );
    const patchVariance = table.slice(0, PATCH_SIDE ** 2).reduce((sum, variance) => sum + variance);

    const volume = asVolume(this.shape);
    // A volume has as many candidates in fewer pixels of more slices.
    const slices = Math.min(2, volume[0] - 1);
    for (const [k, { reach, step, group, threshold, likeness }] of EFFORTS[this.effort].entries()) {
      kernels.patchGuide(size, k === 0 ? noisy : pilot, guide);
      const within = slices > 0 ? reach >> 1 : reach;
      kernels.patchFilter(
        ...volume,
        channels,
        within,
        slices,
        step,
        group,
        threshold,
        likeness * patchVariance,
        guide,
        noisy,
        k === 0 ? undefined : pilot,
        variances,
        gains,
        this.weights,
        k === 0 ? pilot : clean,
      );
    }
    for (const [c, offset] of offsets.entries())
      kernels.patchValues(size, offset, factor, clean.part(c * size, size), out.part(c * size, size));
    return out;
  }
}
