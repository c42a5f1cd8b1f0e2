// What users see of the pipelines.

import type { Result } from '../iteration/result.js';
import type { NumberArray } from '../runtime/checks.js';
import type { SolveSettings } from '../solve/options.js';
import type { PlugAndPlayOptions } from '../solve/plug-and-play.js';

/** A signal, picture or volume in row-major order. A third axis of up to four entries holds channels. */
export interface ImageLike {
  data: NumberArray;
  shape: readonly number[];
  /** Bits for each sample of the file that it came from. With it, a second or fourth channel is alpha. */
  depth?: 8 | 16 | 32 | 64;
  /** False if that channel is data like the others. */
  alpha?: boolean;
  /** Whether `data` holds a real and an imaginary part for each entry. */
  complex?: boolean;
  /** As `wellposed/io` reads it from a JPEG file. The noise is at least what these tables cause. */
  jpeg?: { quantisation: number[][]; blockOrigin: [row: number, column: number] };
}

/** An image that `wellposed/io` can write. */
export interface Picture extends ImageLike {
  data: Float64Array;
  shape: number[];
}

/** The options of `solve` that a pipeline passes on. */
export type ImagingOptions = Omit<SolveSettings, 'shape' | 'intercept'>;

export interface ProgressOptions {
  /** Told the share of the picture that is done, from 0 to 1. */
  onProgress?: (share: number) => unknown;
}

/** What `deblur`, `denoise` and `inpaint` share. */
export interface RestoreOptions extends Omit<ImagingOptions, 'penalty'>, ProgressOptions {
  /** With 'patches' or a denoiser there is no objective to certify. */
  penalty?: ImagingOptions['penalty'] | PlugAndPlayOptions['penalty'];
}

export type Settings = RestoreOptions & Pick<SolveSettings, 'shape' | 'intercept'>;

/** The measures of a whole task. With several channels, x has one column for each. */
export interface Overall extends Result {
  /** The measures of each channel. */
  parts?: Omit<Result, 'x'>[];
  /** The standard deviation of the noise, given or measured, where the pipeline modelled it. */
  noiseStd?: number;
}

export interface ImagingResult extends Overall {
  /** The answer, with the input's alpha and other fields. */
  image: Picture;
}
