import { SOLVER_OPTIONS } from '../../iteration/control.js';
import type { Result } from '../../iteration/result.js';
import {
  checkIndices,
  checkOptions,
  checkSize,
  isNumberArray,
  type NumberArray,
} from '../../runtime/checks.js';
import type { SolveSettings } from '../../solve/options.js';
import { SOLVE_OPTIONS } from '../../solve/state.js';
import { readImage } from '../channels.js';
import { overall, shareOf } from '../task.js';
import type { ImageLike, Overall, Picture } from '../types.js';
import { COMPANIONS, checkScanShape, probeRows, rowOf, type Scan } from './scan.js';
import { reconstructSlice } from './slice.js';
import { SCAN_OPTIONS, type Survey, surveyOf } from './survey.js';
import type { ReconstructOptions, ReconstructResult } from './types.js';

const OWN_OPTIONS: readonly string[] = [...SCAN_OPTIONS, ...COMPANIONS, 'slices'];

function readCompanion(value: ImageLike | NumberArray, name: string): Picture {
  return readImage(isNumberArray(value) ? { data: value, shape: [value.length] } : value, name);
}

/** The measures of all slices together, with the scan's own warnings. Its x is the caller's to set. */
export function wholeOf(slices: readonly Omit<Result, 'x'>[], survey: Survey): Overall & { centre: number } {
  const whole = overall(
    slices.map((slice) => ({ ...slice, x: new Float64Array(0) })),
    false,
  );
  return { ...whole, centre: survey.geometry.centre, warnings: [...survey.warnings, ...whole.warnings] };
}

/**
 * Recovers a picture from a sinogram of views × rays, or a volume from a stack of views × rows × rays. It finds the axis,
 * suppresses rings, and minimises ½ Σ w (Ax − b)² + λ TV(x) for each slice. `method: 'fbp'` gives filtered
 * back-projection instead. The slices of a volume come one after another in `x`.
 */
export function reconstruct(sinogram: ImageLike, options: ReconstructOptions = {}): ReconstructResult {
  checkOptions(options, 'reconstruct', [
    ...OWN_OPTIONS,
    ...SOLVE_OPTIONS.filter((name) => !['shape', 'intercept'].includes(name)),
    ...SOLVER_OPTIONS,
  ]);
  const scan: Scan = { projections: readImage(sinogram, 'sinogram') };
  const { shape, depth } = scan.projections;
  checkScanShape(shape);
  for (const name of COMPANIONS)
    if (options[name] !== undefined) scan[name] = readCompanion(options[name], name);
  const rows = shape.length === 3 ? shape[1] : 1;
  const slices = Array.from(checkIndices(options.slices ?? [...Array(rows).keys()], 'slices', rows));
  checkSize(slices.length, 'the number of slices');
  const settings: SolveSettings = Object.fromEntries(
    Object.entries(options).filter(([name]) => !OWN_OPTIONS.includes(name)),
  );

  const start = performance.now();
  const survey = surveyOf(
    probeRows(rows).map((row) => rowOf(scan, row)),
    options,
  );
  const [height, width] = survey.geometry.shape;
  const x = new Float64Array(slices.length * height * width);
  const parts = slices.map((row, k) => {
    const { x: picture, ...part } = reconstructSlice(
      rowOf(scan, row),
      survey,
      shareOf(settings, k, slices.length, start),
    );
    x.set(picture, k * height * width);
    return part;
  });
  const image: Picture = {
    data: x,
    shape: shape.length === 3 ? [slices.length, height, width] : [height, width],
  };
  if (depth !== undefined && !scan.flat) image.depth = depth;
  return { ...wholeOf(parts, survey), x, image };
}
