// The spread of solutions for data that are drawn anew around the fit.
import { exp } from '../../functions/elementary.js';
import type { Result } from '../../iteration/result.js';
import { median } from '../../linalg/select.js';
import { Vector } from '../../linalg/vector.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { emptyIndices, indicesOf } from '../../runtime/span.js';
import { solveManyAny } from '../solve-many.js';
import { blockHeight, combinedFreedom, type Fit, type Spread } from './spread.js';

/** This many solves measure how much of the noise a fit absorbs. */
const PILOTS = 24;
/** A residual this far below the typical one belongs to a row that the fit passes through. */
const INTERPOLATED = 1e-6;

/** Draws data in the current scope. */
type Draw = () => Vector;

interface Noise {
  readonly draw: Draw;
  readonly freedom: number;
  readonly noiseStd?: number;
}

function resolve(
  fit: Fit,
  count: number,
  draw: Draw,
  visit: (result: Result, b: Float64Array) => void,
): void {
  const { A, options, control } = fit;
  for (let first = 0; first < count; first += blockHeight(A)) {
    const sides = Array.from({ length: Math.min(blockHeight(A), count - first) }, () =>
      scope(() => draw().toArray()),
    );
    const results = solveManyAny(A, sides, { ...options, timeLimit: control.timeLeft });
    for (const [k, side] of sides.entries()) scope(() => visit(results.at(k), side));
  }
}

function drawLabels({ fitted, random }: Fit): Vector {
  // The label is one where u (1 + exp(−z)) < 1, for a uniform u.
  const odds = exp(fitted.clone().scale(-1), Vector.empty(fitted.length));
  odds.scale(1, odds, 1).multiply(odds, random.fillUniform(Vector.empty(fitted.length)));
  return odds.scale(-1, odds, 1).clamp(0, 1).divide(odds, odds);
}

function drawCounts({ fitted, random, options: { background = 0 } }: Fit): Vector {
  const counts =
    typeof background === 'number' ? Vector.empty(fitted.length).fill(background) : Vector.of(background);
  counts.add(1, fitted).clamp(0, Infinity);
  kernels.randomPoisson(counts.length, random.seed, random.position, counts);
  random.position += counts.length;
  return counts;
}

/** Errors that are added to the fit: normal ones of a given level, or else its own residuals. */
function additiveNoise(fit: Fit): Noise {
  const { A, b, fitted, random, rowWeights, options, noiseStd } = fit;
  const { loss = 'squares' } = options;
  const roots = Vector.empty(b.length).fill(1);
  if (rowWeights) {
    const width = b.length / rowWeights.length;
    roots.gather(rowWeights, indicesOf(new Int32Array(b.length).map((_, i) => Math.floor(i / width))));
    // Only for squares is a weight the inverse of a variance.
    if (loss === 'squares') roots.sqrt();
    else roots.divide(roots, roots);
  }
  const around = (errors: Vector, size: number): Vector =>
    errors.divide(errors, roots).combine(1, fitted, size, errors);
  if (noiseStd !== undefined)
    return {
      draw: () => around(random.fillNormal(Vector.empty(b.length)), noiseStd),
      freedom: Infinity,
      noiseStd,
    };

  const residual = b.clone().add(-1, fitted);
  residual.multiply(residual, roots);
  const isKinked = loss === 'l1' || loss === 'quantile';
  const floor = INTERPOLATED * Math.sqrt(median(residual.clone().multiply(residual, residual)));
  const rows = (isKinked ? residual.clone().divide(residual, residual, floor) : roots).support(
    emptyIndices(b.length),
  );
  if (rows.length === 0) return { draw: () => b, freedom: 0 };
  const pool = Vector.empty(rows.length).gather(residual, rows);
  if (loss === 'squares') pool.scale(1, pool, -pool.sum() / pool.length);
  const resampled =
    (size: number): Draw =>
    () => {
      const places = random.fillUniform(Vector.empty(b.length)).scale(pool.length).toArray();
      return around(Vector.empty(b.length).gather(pool, indicesOf(new Int32Array(places))), size);
    };
  if (isKinked) return { draw: resampled(1), freedom: pool.length };

  // Residuals are smaller than the noise. Refitting shows by how much.
  let [drawn, left] = [0, 0];
  resolve(fit, PILOTS, resampled(1), ({ x, intercept = 0 }, side) => {
    const data = Vector.of(side);
    const rest = A.residual(Vector.of(x), data, Vector.empty(b.length));
    left += rest.scale(1, rest, intercept).multiply(rest, roots).norm1();
    drawn += data.add(-1, fitted).multiply(data, roots).norm1();
  });
  const kept = Math.min(1, left / drawn || 0);
  return {
    draw: resampled(kept > 0 ? 1 / kept : 0),
    freedom: pool.length * kept ** 2,
    noiseStd: loss === 'squares' ? pool.norm() / Math.sqrt(pool.length) / kept : undefined,
  };
}

export function bootstrapSpread(fit: Fit): Spread {
  const { A, samples, options, result } = fit;
  const ownDraw = { logistic: drawLabels, poisson: drawCounts }[options.loss as string];
  const { draw, freedom, noiseStd }: Noise = ownDraw
    ? { draw: () => ownDraw(fit), freedom: Infinity }
    : additiveNoise(fit);
  const [sums, squares, change] = [0, 1, 2].map(() => Vector.zeros(A.cols + 1));
  const centre = Vector.of(result.x);
  let failures = 0;
  resolve(fit, samples, draw, ({ x, intercept = 0, converged }) => {
    failures += Number(!converged);
    change.part(0, A.cols).write(x).add(-1, centre);
    change.set(A.cols, intercept - (result.intercept ?? 0));
    sums.add(1, change);
    squares.add(1, change.multiply(change, change));
  });
  const errors = squares
    .add(-1 / samples, sums.multiply(sums, sums))
    .scale(1 / (samples - 1))
    .clamp(0, Infinity)
    .sqrt();
  return { method: 'bootstrap', errors, freedom: combinedFreedom(freedom, samples - 1), noiseStd, failures };
}
