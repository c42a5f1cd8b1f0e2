import { radon } from '../../operators/projections/radon.js';
import type { NumberArray } from '../../runtime/checks.js';
import { invalid } from '../../runtime/errors.js';
import { readImage } from '../channels.js';
import { runTask, type Task } from '../task.js';
import type { ImageLike, ImagingOptions, ImagingResult, Picture } from '../types.js';

export interface ReconstructOptions extends ImagingOptions {
  /** Of each view, in degrees. */
  angles?: NumberArray;
  /** Without `angles`, the views are spread evenly from 0 up to this angle. Default: 180. */
  arc?: number;
  /** Of the picture. Default: the detector's width. */
  size?: number | readonly number[];
  /** Between rays, in pixels. Default: 1. */
  spacing?: number;
}

export function reconstructTask(sinogram: Picture, options: ReconstructOptions): Task {
  if (sinogram.shape.length !== 2) throw invalid('the sinogram', 'grey, with two axes', sinogram.shape);
  const [views, detectors] = sinogram.shape;
  const {
    arc = 180,
    spacing = 1,
    angles = Array.from({ length: views }, (_, k) => (k * arc) / views),
  } = options;
  const size = [options.size ?? Math.max(1, Math.round(detectors * spacing))].flat();
  const shape = size.length === 1 ? [size[0], size[0]] : size;
  return {
    A: radon({ shape, angles, detectors, spacing, interpolation: 'linear' }),
    data: [sinogram.data],
    dataShape: sinogram.shape,
    shape,
    defaults: () => ({ penalty: 'tv' }),
    output: ([{ x }]) => ({ data: x, shape, depth: sinogram.depth }),
    before: sinogram,
  };
}

/** Recovers a picture from its parallel-beam projections, with one view in each row. */
export function reconstruct(sinogram: ImageLike, options: ReconstructOptions = {}): ImagingResult {
  const { angles, arc, size, spacing, ...rest } = options;
  return runTask(reconstructTask(readImage(sinogram, 'sinogram'), { angles, arc, size, spacing }), rest);
}
