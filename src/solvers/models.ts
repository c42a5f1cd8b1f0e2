// Recognises the least-squares problems that have solvers of their own.
import { isOrthant } from '../functions/constraints/read-constraints.js';
import { Box } from '../functions/constraints/sets.js';
import type { Form } from '../functions/form.js';
import { Bounded } from '../functions/penalties/combinations.js';
import { ElasticNet } from '../functions/penalties/elastic-net.js';
import { LineVariation, Variation } from '../functions/penalties/variation.js';
import { ProductMap } from '../operators/algebra/compose.js';
import { borrowed } from '../operators/algebra/composite.js';
import type { LinearMap } from '../operators/linear-map.js';
import { DiagonalMap } from '../operators/matrices/diagonal.js';
import { temporary } from '../runtime/heap.js';
import type { ConvexProblem } from './convex-problem.js';
import type { LassoModel } from './lasso/terms.js';
import type { VariationModel } from './variation/problem.js';

/** No penalty, or ½‖L x‖², and no constraint. */
export function isQuadratic({ isLeastSquares, form }: ConvexProblem): boolean {
  if (!isLeastSquares || !form) return false;
  const { norm, entropy, lower, upper, budget } = form;
  return !(norm?.l1 || norm?.groups || entropy || budget) && (lower ?? upper) === undefined;
}

/** The L of a quadratic problem with its weights, in the current scope. */
export function regulariserOf({ form }: ConvexProblem): LinearMap | undefined {
  const { norm: { weights } = {}, K } = form as Form;
  const roots = weights && temporary(new DiagonalMap(weights.length, () => weights.clone().sqrt()));
  return roots && K ? temporary(new ProductMap(borrowed(roots, K))) : (roots ?? K);
}

/** The lasso, or non-negative least squares, which is a lasso at λ = 0. */
export function lassoOf({ isLeastSquares, penalty }: ConvexProblem): LassoModel | undefined {
  if (!isLeastSquares || !(penalty instanceof ElasticNet)) return undefined;
  if (penalty.isConstraint) return penalty.nonnegative ? { nonnegative: true } : undefined;
  return penalty.l2 === 0 ? penalty : undefined;
}

/** Total variation on one axis, within bounds that are the same for all entries. */
export function lineOf({
  isLeastSquares,
  penalty,
}: ConvexProblem): { line: LineVariation; box: Box } | undefined {
  const [line, box] = penalty instanceof Bounded ? [penalty.penalty, penalty.box] : [penalty];
  return isLeastSquares && line instanceof LineVariation
    ? { line, box: box ?? new Box(-Infinity, Infinity) }
    : undefined;
}

/** Total variation on any grid, with x ≥ 0 at most. */
export function variationOf(problem: ConvexProblem): VariationModel | undefined {
  const { isLeastSquares, penalty } = problem;
  const set = penalty instanceof Bounded ? penalty.box : penalty.analysis?.inner;
  if (!isLeastSquares || (set && !isOrthant(set))) return undefined;
  const nonnegative = set !== undefined;
  if (penalty instanceof Variation) return { D: penalty.D, isotropic: penalty.isotropic, nonnegative };
  const line = lineOf(problem)?.line;
  return line && { D: line.grid, isotropic: true, nonnegative };
}
