import { readVector } from '../linalg/vector.js';
import { convolution } from '../operators/filters/convolution.js';
import type { Boundary } from '../operators/filters/remap.js';
import { type RadonOptions, radon } from '../operators/projections/radon.js';
import { checkOptions, checkShape, type NumberArray, sizeOf } from '../runtime/checks.js';
import { scope } from '../runtime/heap.js';
import { gaussianKernel } from './blur-kernels.js';
import { readImageShape, sheppLogan } from './phantom.js';
import { checkProblemOptions, type Problem, type ProblemOptions, problemOf, tabulate } from './problem.js';

export interface DeblurringOptions extends ProblemOptions {
  /** Default `gaussianKernel(2)`, on as many axes as the image. */
  blur?: { kernel: NumberArray; kernelShape?: number | readonly number[] };
  /** Default 'reflect'. */
  boundary?: Boundary;
  /** By default the Shepp-Logan head, or a staircase for a signal. A volume has no default. */
  truth?: NumberArray;
}

export interface TomographyOptions extends ProblemOptions, Partial<Omit<RadonOptions, 'shape'>> {
  /** By default the Shepp-Logan head. */
  truth?: NumberArray;
}

/** Where each step of the default signal ends, and its height. */
const STAIRCASE = [
  [0.1, 0],
  [0.25, 1],
  [0.4, 0.3],
  [0.55, 0.7],
  [0.7, 0],
  [0.78, 0.9],
  [0.9, 0.4],
  [1, 0],
];

function readTruth(truth: NumberArray | undefined, shape: number[]): Float64Array {
  if (truth !== undefined || shape.length > 2) {
    return scope(() => readVector(truth, 'truth', sizeOf(shape), `the size, ${shape.join(' x ')}`).toArray());
  }
  if (shape.length === 2) return sheppLogan(shape);
  return tabulate(shape[0], (i) => STAIRCASE.find(([end]) => i + 0.5 < end * shape[0])?.[1] ?? 0);
}

/** A blurred image. `size` is the side of a square, or a shape of one to three axes. */
export function deblurring(size: number | readonly number[], options: DeblurringOptions = {}): Problem {
  checkProblemOptions(options, 'deblurring', ['blur', 'boundary', 'truth']);
  const shape = checkShape(typeof size === 'number' ? [size, size] : size, 'size', 3);
  const truth = readTruth(options.truth, shape);
  const blur = checkOptions(options.blur ?? gaussianKernel(2, { axes: shape.length }), 'blur', [
    'kernel',
    'kernelShape',
  ]);
  return problemOf(convolution({ ...blur, shape, boundary: options.boundary }), truth, options, shape);
}

/** Parallel-beam projections of an image, with the options of `radon`. By default there are 180 angles. */
export function tomography(size: number | readonly number[], options: TomographyOptions = {}): Problem {
  checkProblemOptions(options, 'tomography', [
    'angles',
    'detectors',
    'spacing',
    'interpolation',
    'sparse',
    'truth',
  ]);
  const { angles = 180, detectors, spacing, interpolation, sparse } = options;
  const shape = readImageShape(size);
  const truth = readTruth(options.truth, shape);
  return problemOf(
    radon({ shape, angles, detectors, spacing, interpolation, sparse }),
    truth,
    options,
    shape,
  );
}
