// What users see of the pipelines.
import type { Result } from '../iteration/result.js';
import type { NumberArray } from '../runtime/checks.js';
import type { SolveSettings } from '../solve/options.js';

/** A signal, picture or volume in row-major order. A third axis of up to four entries holds channels. */
export interface ImageLike {
  data: NumberArray;
  shape: readonly number[];
  /** Bits for each sample of the file that it came from. With it, a second or fourth channel is alpha. */
  depth?: 8 | 16 | 32 | 64;
}

/** An image that `wellposed/io` can write. */
export interface Picture extends ImageLike {
  data: Float64Array;
  shape: number[];
}

/** The options of `solve` that a pipeline passes on. */
export type ImagingOptions = Omit<SolveSettings, 'shape' | 'intercept'>;

/** The measures of a whole task. With several channels, x has one column for each. */
export interface Overall extends Result {
  /** The measures of each channel. */
  parts?: Omit<Result, 'x'>[];
}

export interface ImagingResult extends Overall {
  /** The answer, with the input's alpha and other fields. */
  image: Picture;
}
