import { ElasticNet } from '../../functions/penalties/elastic-net.js';
import type { PenalisedSolver } from '../../iteration/penalised.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { DenseMap } from '../../operators/matrices/dense.js';
import { Float32DenseMap } from '../../operators/matrices/float32-dense.js';
import { Float32SparseMap, SparseMap } from '../../operators/matrices/sparse.js';
import { isStored } from '../../operators/matrices/stored.js';
import { ProximalSolver } from '../proximal/proximal-solver.js';
import { ActiveSetSolver } from './active-set-solver.js';
import type { LassoModel } from './terms.js';
import { WorkingSetSolver } from './working-set-solver.js';

export const LASSO_METHODS = ['active-set', 'coordinate-descent', 'fista'] as const;
export type LassoMethod = (typeof LASSO_METHODS)[number];

/** A matrix-free operator this small is worth writing out: that takes fewer products than an iteration would. */
const MAX_PROBED_COLUMNS = 256;
const MAX_PROBED_ENTRIES = 2 ** 18;

export function isSmall({ rows, cols }: LinearMap): boolean {
  return cols <= MAX_PROBED_COLUMNS && rows * cols <= MAX_PROBED_ENTRIES;
}

function forLasso(A: LinearMap): LassoMethod {
  if (isSmall(A) && Math.min(A.rows, A.cols) <= 64) return 'active-set';
  return isSmall(A) || isStored(A) ? 'coordinate-descent' : 'fista';
}

function forLeastSquares(A: LinearMap): LassoMethod {
  if (isSmall(A)) return 'active-set';
  if (A instanceof DenseMap || A instanceof Float32DenseMap)
    return Math.min(A.rows, A.cols) <= 256 ? 'active-set' : 'coordinate-descent';
  return (A instanceof SparseMap || A instanceof Float32SparseMap) && A.rows * A.cols <= 2 ** 24
    ? 'coordinate-descent'
    : 'fista';
}

/** The solver for ½‖Ax − b‖² + λ Σ wⱼ|xⱼ|. */
export function lassoSolver(
  A: LinearMap,
  model: LassoModel,
  method: LassoMethod = forLasso(A),
): PenalisedSolver {
  if (method === 'fista') return new ProximalSolver(A, new ElasticNet(1, 0, model));
  return method === 'active-set' ? new ActiveSetSolver(A, model) : new WorkingSetSolver(A, model);
}

/** The solver for ½‖Ax − b‖² with x ≥ 0, which is to be called with λ = 0. */
export function nonnegativeSolver(A: LinearMap, method: LassoMethod = forLeastSquares(A)): PenalisedSolver {
  return lassoSolver(A, { nonnegative: true }, method);
}
