// What users see of tomography.
import type { NumberArray } from '../../runtime/checks.js';
import type { ImageLike, ImagingOptions, ImagingResult } from '../types.js';

export interface ScanOptions {
  /** Of each view, in degrees. */
  angles?: NumberArray;
  /** Without `angles`, the views are spread evenly from 0 up to this angle. Default: 180. */
  arc?: number;
  /** Of the picture. Default: the width that the detector sees. */
  size?: number | readonly number[];
  /** Between rays, in pixels. Default: 1. */
  spacing?: number;
  /** Where the axis of rotation falls on the detector, in rays from 0. By default it is found from the views. */
  centre?: number;
  /** For a fan beam: from the source to the axis, in pixels. */
  sourceDistance?: number;
  /** For a fan beam: from the axis on to the detector, in pixels. */
  detectorDistance?: number;
  /** Leave the stripes in the sinogram that come out as rings. Default: false. */
  keepRings?: boolean;
}

export interface ReconstructOptions extends ScanOptions, Omit<ImagingOptions, 'rowWeights'> {
  /** One or more frames of the beam without the sample. With it, the projections are counts. */
  flat?: ImageLike | NumberArray;
  /** One or more frames without the beam. */
  dark?: ImageLike | NumberArray;
  /** Above a half for the rays to leave out, which may be NaN. Shaped like the projections, or like one view. */
  mask?: ImageLike | NumberArray;
  /** A weight for each ray, shaped like a mask. */
  rowWeights?: ImageLike | NumberArray;
  /** Which rows of a stack to reconstruct, from 0. Default: all. */
  slices?: NumberArray;
}

export interface ReconstructResult extends ImagingResult {
  /** The axis that was used, in rays from 0. */
  centre: number;
}
