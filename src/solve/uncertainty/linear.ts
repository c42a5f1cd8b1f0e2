// Where x = G b, its variance is the sum of (G q)² over an orthonormal basis q of the range of A, or the mean over random q.
import { Matrix } from '../../linalg/matrix.js';
import { Qr } from '../../linalg/qr.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { scope } from '../../runtime/heap.js';
import { ConvexProblem } from '../../solvers/convex-problem.js';
import { randomSigns } from '../../solvers/least-squares/spectra.js';
import { isQuadratic } from '../../solvers/models.js';
import { foldedRows } from '../normalise/rows.js';
import { standardised } from '../normalise/standardise.js';
import { solveManyAny } from '../solve-many.js';
import { stateProblem } from '../state.js';
import { blockHeight, combinedFreedom, type Fit, type Spread } from './spread.js';

const MOST_EXACT_SOLVES = 2048;
const MOST_EXACT_ENTRIES = 2 ** 25;

/** Orthonormal rows that span at least the range of A. */
function rangeBasis(A: LinearMap): Matrix {
  if (A.rows <= A.cols) return Matrix.zeros(A.rows, A.rows).addDiagonal(1);
  return Qr.ofColumns(A.copyColumns(undefined, Matrix.empty(A.cols, A.rows))).basis();
}

/** Undefined unless the penalty is quadratic, nothing is constrained, and the loss is squares or logistic. */
export function linearSpread(fit: Fit): Spread | undefined {
  const { b, fitted, samples, random, control } = fit;
  const stated = stateProblem(fit.A, fit.options);
  const isLabels = stated.lossName === 'logistic';
  if (stated.hasNoise || stated.linear || !(isLabels || stated.lossName === 'squares')) return undefined;
  if (!isQuadratic(new ConvexProblem(fit.A, stated.penaltyFor(fit.A)))) return undefined;
  const own = fit.options.standardise ? standardised(stated, fit.options) : { ...fit, units: undefined };

  // Near its minimum the logistic loss is a sum of squares, weighted by its curvatures, with noise of unit variance.
  let weights = fit.rowWeights;
  if (isLabels) {
    const loss = stated.lossFor(fit.A, weights);
    loss?.setData(b);
    weights = loss?.smoothness?.curvatures?.(fitted.clone().add(-1, b), Vector.empty(b.length));
  }
  const { A, measurements } = foldedRows(own.A, weights, stated.intercept);
  const options = {
    ...own.options,
    loss: undefined,
    intercept: undefined,
    rowWeights: undefined,
    method: undefined,
  };
  const total = weights?.sum() ?? b.length;
  const means = Vector.zeros(A.cols);
  if (stated.intercept) own.A.adjointInto(weights ?? Vector.empty(b.length).fill(1), means).scale(1 / total);

  const isExact = Math.min(A.rows, A.cols) <= MOST_EXACT_SOLVES && A.rows * A.cols <= MOST_EXACT_ENTRIES;
  const basis = isExact ? rangeBasis(A) : undefined;
  const [count, share] = basis ? [basis.rows, 1] : [samples, 1 / samples];
  const [errors, resolution] = [A.cols + 1, A.cols].map(Vector.zeros);
  const variances = errors.part(0, A.cols);
  let [ofIntercept, freedom, failures] = [1 / total, measurements, 0];
  for (let first = 0; first < count; first += blockHeight(A)) {
    scope(() => {
      const sides = Array.from({ length: Math.min(blockHeight(A), count - first) }, (_, k) =>
        basis ? basis.row(first + k) : randomSigns(random, A.rows),
      );
      const results = solveManyAny(
        A,
        sides.map((side) => side.toArray()),
        { ...options, timeLimit: control.timeLeft },
      );
      const [x, work, image] = [A.cols, A.cols, A.rows].map(Vector.empty);
      for (const [k, side] of sides.entries()) {
        const result = results.at(k);
        failures += Number(!result.converged);
        x.write(result.x);
        variances.add(share, work.multiply(x, x));
        resolution.add(share, A.adjointInto(side, work).multiply(work, x));
        ofIntercept += share * means.dot(x) ** 2;
        A.applyInto(x, image);
        freedom -= share * (2 * image.dot(side) - image.dot(image));
      }
    });
  }
  const known = isLabels ? 1 : fit.noiseStd;
  const noiseStd = known ?? fit.result.residualNorm / Math.sqrt(freedom);
  errors.set(A.cols, ofIntercept);
  errors.sqrt().scale(noiseStd);
  if (own.units) variances.divide(variances, own.units.deviations);
  return {
    method: !isExact ? 'probing' : isLabels ? 'asymptotic' : 'exact',
    errors,
    freedom: combinedFreedom(
      known === undefined ? Math.max(0, freedom) : Infinity,
      isExact ? Infinity : samples,
    ),
    noiseStd: isLabels ? undefined : noiseStd,
    resolution: resolution.toArray(),
    failures,
  };
}
