// The two ways to split a far field among fixed discs. Both work in the current scope.
import { ElasticNet } from '../../functions/penalties/elastic-net.js';
import { equalGroups, Grouped } from '../../functions/penalties/groups.js';
import type { Control } from '../../iteration/control.js';
import { iterate } from '../../iteration/driver.js';
import { LambdaSearch } from '../../iteration/lambda-search.js';
import type { Measures, Status } from '../../iteration/result.js';
import { Matrix } from '../../linalg/matrix.js';
import { Qr } from '../../linalg/qr.js';
import { singularValues } from '../../linalg/svd.js';
import { Vector } from '../../linalg/vector.js';
import { temporary } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { indicesOf } from '../../runtime/span.js';
import { ProximalProblem } from '../../solvers/proximal/problem.js';
import { type GradientSettings, ProximalGradient } from '../../solvers/proximal/proximal-gradient.js';
import type { Circle, Disc } from './circle.js';
import { Superposition } from './superposition.js';

export interface Split {
  /** The samples of the parts, one after another. */
  parts: Vector;
  measures: Measures;
  status: Status;
}

export interface Thresholding extends GradientSettings {
  lambda: number;
  /** If set, λ is only the first guess of a search for this residual norm. */
  target: number | undefined;
  tolerance: number;
  maxIterations: number;
}

const MAX_SOLVES = 30;
/** The search accepts a residual from this share of its target up to the target. */
const LEAST_SHARE = 0.98;

export function weightedSplit(
  circle: Circle,
  field: Vector,
  discs: readonly Disc[],
  settings: Thresholding,
  control: Control,
): Split & { lambda: number } {
  const { size, waveNumber } = circle;
  const { target, tolerance, maxIterations } = settings;
  const K = temporary(new Superposition(circle, discs));
  const weights = Vector.empty(size * discs.length);
  for (const [j, { radius }] of discs.entries())
    kernels.farFieldWeights(size, waveNumber * radius, weights.part(j * size));
  const penalty = new Grouped(equalGroups(weights.length, 2), new ElasticNet(1, 0, { weights }));
  const problem = new ProximalProblem(K, penalty);
  const iteration = new ProximalGradient(problem, settings);
  problem.setData(field);
  iteration.reset(undefined);
  const ceiling = { lambda: iteration.threshold(), residualNorm: field.norm() };
  const search =
    target === undefined ? undefined : new LambdaSearch(((1 + LEAST_SHARE) / 2) * target, ceiling);
  const needsNothing = target !== undefined && ceiling.residualNorm <= target;
  for (let [solves, lambda] = [1, needsNothing ? ceiling.lambda : settings.lambda]; ; solves++) {
    problem.lambda = lambda;
    iteration.begin(tolerance);
    const { x, status, objective, residualNorm, gap } = iterate(iteration, control.inner({ maxIterations }));
    const fits = target !== undefined && residualNorm <= target;
    const isFound = fits && (needsNothing || residualNorm >= LEAST_SHARE * target);
    if (!search || isFound || solves === MAX_SOLVES || control.interruption()) {
      const ending = !search ? status : fits ? 'discrepancy' : (control.interruption() ?? 'stalled');
      return { parts: K.parts(x, x), measures: { objective, residualNorm, gap }, status: ending, lambda };
    }
    lambda = search.next({ lambda, residualNorm });
  }
}

/** Least squares on the orders up to `factor` κ r of each disc. Above `maxCondition` it has 'stalled'. */
export function galerkinSplit(
  circle: Circle,
  field: Vector,
  discs: readonly Disc[],
  factor: number,
  maxCondition: number,
): Split & { condition: number } {
  const { size, waveNumber } = circle;
  const K = temporary(new Superposition(circle, discs));
  const places = discs.flatMap(({ radius }, j) => {
    // A product that is whole but for rounding must not gain an order.
    const order = Math.min(Math.ceil(factor * waveNumber * radius - 1e-9), Math.floor((size - 1) / 2));
    return Array.from(
      { length: 2 * (2 * order + 1) },
      (_, k) => 2 * size * j + ((k - 2 * order + 2 * size) % (2 * size)),
    );
  });
  const indices = indicesOf(places);
  const columns = K.copyColumns(indices, Matrix.empty(places.length, K.rows));
  const values = columns.rows <= columns.cols ? singularValues(columns) : undefined;
  const condition = values ? values.max() / values.min() : Infinity;
  const solution = Qr.ofColumns(columns, true).basicSolution(field.clone(), Vector.empty(places.length));
  const x = Vector.zeros(K.cols).scatterAdd(solution, indices);
  const residualNorm = K.residual(x, field, field.clone()).norm();
  const status = condition <= maxCondition ? 'converged' : 'stalled';
  return {
    parts: K.parts(x, x),
    measures: { objective: residualNorm ** 2 / 2, residualNorm },
    status,
    condition,
  };
}
