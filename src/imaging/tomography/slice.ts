// Reconstructing one row of the detector.
import { Control, SOLVER_OPTIONS } from '../../iteration/control.js';
import { iterate, toResult } from '../../iteration/driver.js';
import type { Progress, Result } from '../../iteration/result.js';
import { Vector } from '../../linalg/vector.js';
import { type RadonGeometry, RadonMap } from '../../operators/projections/radon.js';
import { checkFlag, checkPositive, refuseOptions } from '../../runtime/checks.js';
import { scope, temporary } from '../../runtime/heap.js';
import type { SolveSettings } from '../../solve/options.js';
import { solveAny } from '../../solve/solve.js';
import { hasStrength, type Method } from '../task.js';
import { filteredBackProjection } from './back-projection.js';
import { pitchOf } from './coverage.js';
import { contrastOf, isTruncated, type Sinogram } from './measures.js';
import { RampIteration } from './ramp-iteration.js';
import type { Row } from './scan.js';
import { misfitOf } from './strength.js';
import { cleanSinogram, type Survey } from './survey.js';

/** The promise for large problems. */
const TOLERANCE = 1e-3;
/** With no more rays or pixels than this, `solve` can keep its stricter promise. */
const SMALL = 1200;
/** Around a sample that is wider than the detector, the unknowns reach over so many widths of it. */
const WIDENING = 1.5;
const RULE = 'view-noise';

const RAMP_OPTIONS = [...SOLVER_OPTIONS, 'lambda', 'nonnegative', 'penalty', 'seed'];
/** Options that are tied to the pixels of the picture, if they are arrays or operators. */
const PER_PIXEL = [
  'x0',
  'lower',
  'upper',
  'weights',
  'basis',
  'regulariser',
  'groups',
  'prior',
  'penalty',
] as const;

function optionsBeyond(options: SolveSettings, known: readonly string[]): string[] {
  return Object.entries(options).flatMap(([name, value]) =>
    value === undefined || known.includes(name) ? [] : name,
  );
}

/** What lies outside the picture needs pixels of its own, or it piles up at the rim. */
function marginFor(geometry: RadonGeometry): number {
  const { shape, detectors, fan } = geometry;
  const wanted = (WIDENING * detectors * pitchOf(geometry) - Math.min(...shape)) / 2;
  const room = ((fan?.source ?? Infinity) * Math.SQRT2 - Math.max(...shape)) / 2 - 1;
  return Math.max(0, Math.floor(Math.min(wanted, room)));
}

function cropped(x: Float64Array, [height, width]: readonly number[], margin: number): Float64Array {
  if (margin === 0) return x;
  const picture = new Float64Array(height * width);
  for (let i = 0; i < height; i++) {
    const start = (i + margin) * (width + 2 * margin) + margin;
    picture.set(x.subarray(start, start + width), i * width);
  }
  return picture;
}

function backProjected({ values }: Sinogram, geometry: RadonGeometry, isWide: boolean): Vector {
  return filteredBackProjection(
    values,
    geometry,
    isWide,
    Vector.empty(geometry.shape[0] * geometry.shape[1]),
  );
}

/** It minimises nothing, and projecting it to measure a residual would take longer than making it. */
function directResult(sinogram: Sinogram, geometry: RadonGeometry, options: SolveSettings): Result {
  refuseOptions(
    options,
    optionsBeyond(options, [...SOLVER_OPTIONS, 'method', 'nonnegative']),
    "with the method 'fbp'",
  );
  const x = backProjected(sinogram, geometry, isTruncated(sinogram));
  if (checkFlag(options.nonnegative, 'nonnegative')) x.clamp(0, Infinity);
  const measures = { objective: Number.NaN, residualNorm: Number.NaN };
  return {
    x: x.toArray(),
    status: 'converged',
    converged: true,
    iterations: 0,
    ...measures,
    method: 'fbp',
    warnings: [],
  };
}

function rampResult(A: RadonMap, sinogram: Sinogram, isWide: boolean, options: SolveSettings): Result {
  const control = new Control(options, 'reconstruct', RAMP_OPTIONS);
  const lambda = checkPositive(options.lambda, 'lambda');
  const nonnegative = checkFlag(options.nonnegative, 'nonnegative');
  const { values: b, weights } = sinogram;
  const contrast = contrastOf(sinogram, pitchOf(A.geometry)) || 1;
  const start = control.start(A.cols) ?? backProjected(sinogram, A.geometry, isWide);
  const problem = { A, b, weights, lambda, nonnegative, contrast };
  return toResult(
    iterate(new RampIteration(problem, start, control.tolerance ?? TOLERANCE), control),
    control,
    { lambda },
  );
}

function generalResult(
  A: RadonMap,
  { values, weights }: Sinogram,
  options: SolveSettings,
  solve: Method,
): Result {
  const isEven = weights.min() === 1 && weights.max() === 1;
  return solve(A, values.toArray(), isEven ? options : { ...options, rowWeights: weights.toArray() });
}

/** `named` is a method to call in place of `solve`. */
export function reconstructSlice(row: Row, survey: Survey, asked: SolveSettings, named?: Method): Result {
  return scope(() => {
    const { geometry } = survey;
    const sinogram = cleanSinogram(row, survey);
    if (asked.method === 'fbp') return directResult(sinogram, geometry, asked);

    const isWide = isTruncated(sinogram);
    const isTied = PER_PIXEL.some((name) => typeof asked[name] === 'object');
    const margin = isWide && !isTied && !named ? marginFor(geometry) : 0;
    const A = temporary(new RadonMap({ ...geometry, shape: geometry.shape.map((n) => n + 2 * margin) }));
    const crop = (x: Float64Array): Float64Array => cropped(x, geometry.shape, margin);

    const options: SolveSettings = named ? { ...asked } : { ...asked, penalty: asked.penalty ?? 'tv' };
    const isPlain = options.penalty === 'tv' && !named && (options.loss ?? 'squares') === 'squares';
    const chooses = isPlain && !hasStrength(options) && !options.lambdaRange;
    if (chooses) options.lambda = survey.lambda();
    const { onIteration } = asked;
    if (margin > 0 && typeof onIteration === 'function')
      options.onIteration = (progress: Progress): unknown =>
        onIteration(Object.create(progress, { x: { get: () => crop(progress.x) } }));

    const isRamp = isPlain && Number(options.lambda) > 0 && optionsBeyond(options, RAMP_OPTIONS).length === 0;
    const result =
      isRamp && Math.min(A.rows, A.cols) > SMALL
        ? rampResult(A, sinogram, isWide, options)
        : generalResult(A, sinogram, options, named ?? solveAny);
    if (!chooses) return { ...result, x: crop(result.x) };
    const fit = A.applyInto(Vector.of(result.x), Vector.empty(A.rows));
    const misfit = result.converged ? misfitOf(sinogram, pitchOf(geometry), fit) : [];
    return { ...result, x: crop(result.x), rule: RULE, warnings: [...result.warnings, ...misfit] };
  });
}
