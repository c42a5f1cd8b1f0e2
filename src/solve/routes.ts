// Picks the solver for a penalty and a data term: a specialised one where there is one, else a proximal method.

import { isOrthant } from '../functions/constraints/read-constraints.js';
import { Box } from '../functions/constraints/sets.js';
import { Bounded, InBasis } from '../functions/penalties/combinations.js';
import { ElasticNet } from '../functions/penalties/elastic-net.js';
import { LineVariation, Variation } from '../functions/penalties/variation.js';
import type { Penalty } from '../functions/penalty.js';
import type { BlockSolver, PenalisedSolver } from '../iteration/penalised.js';
import { ProductMap } from '../operators/algebra/compose.js';
import { borrowed } from '../operators/algebra/composite.js';
import type { LinearMap } from '../operators/linear-map.js';
import { DenseMap } from '../operators/matrices/dense.js';
import { DiagonalMap } from '../operators/matrices/diagonal.js';
import { checkChoice } from '../runtime/checks.js';
import { temporary } from '../runtime/heap.js';
import { ActiveSetSolver } from '../solvers/lasso/active-set-solver.js';
import { isSmall, LASSO_METHODS, lassoSolver, nonnegativeSolver } from '../solvers/lasso/choose.js';
import { TIKHONOV_METHODS, TikhonovSolver } from '../solvers/least-squares/tikhonov.js';
import { GramBlocks } from '../solvers/proximal/gram-blocks.js';
import { LineDenoiser } from '../solvers/proximal/line-denoiser.js';
import {
  PROXIMAL_METHODS,
  type ProximalMethod,
  ProximalSolver,
} from '../solvers/proximal/proximal-solver.js';
import { hasShiftedSystem } from '../solvers/variation/admm.js';
import { lineGauge } from '../solvers/variation/line-gauge.js';
import type { VariationModel } from '../solvers/variation/problem.js';
import { VARIATION_METHODS, VariationSolver } from '../solvers/variation/variation-solver.js';
import { equilibrated } from './equilibrate.js';
import { inCoefficients } from './substitution.js';

/** Up to this many unknowns, one problem is too small to share among threads, and AᵀA stays in the cache. */
const MAX_BLOCK_UNKNOWNS = 256;

/** A specialised solver for least squares with some penalty. */
interface Route {
  readonly methods: readonly string[];
  build(method: never): PenalisedSolver;
}

function route<const T extends string>(methods: readonly T[], build: (method?: T) => PenalisedSolver): Route {
  return { methods, build };
}

function isPlain(penalty: Penalty | undefined, l1: 0 | 1): penalty is ElasticNet {
  return penalty instanceof ElasticNet && penalty.l1 === l1 && penalty.l2 === 1 - l1;
}

function tikhonovRoute(A: LinearMap, { weights }: ElasticNet, K?: LinearMap): Route {
  return route(TIKHONOV_METHODS, (method) => {
    const roots = weights && temporary(new DiagonalMap(weights.length, () => weights.clone().sqrt()));
    const regulariser = roots && K ? temporary(new ProductMap(borrowed(roots, K))) : (roots ?? K);
    return new TikhonovSolver(A, { method, regulariser });
  });
}

function entrywiseRoute(A: LinearMap, net: ElasticNet): Route | undefined {
  if (isPlain(net, 1)) return route(LASSO_METHODS, (method) => lassoSolver(A, net, method));
  const { l1, isConstraint, nonnegative } = net as ElasticNet;
  if (isConstraint && nonnegative) return route(LASSO_METHODS, (method) => nonnegativeSolver(A, method));
  return l1 > 0 || nonnegative ? undefined : tikhonovRoute(A, net);
}

function variationRoute(A: LinearMap, model: VariationModel): Route {
  const methods = VARIATION_METHODS.filter((method) => method !== 'admm' || hasShiftedSystem(A, model.D));
  return route(methods, (method) => new VariationSolver(A, model, method));
}

function lineRoute(
  A: LinearMap,
  line: LineVariation,
  box: Box | undefined,
  method: unknown,
): Route | undefined {
  if (A.orthonormalColumns && (method ?? 'exact-prox') === 'exact-prox')
    return route(['exact-prox'], () => new LineDenoiser(A, line, box ?? new Box(-Infinity, Infinity)));
  if (box && !isOrthant(box)) return undefined;
  return variationRoute(A, { D: line.grid, isotropic: true, nonnegative: box !== undefined });
}

function specialRoute(A: LinearMap, penalty: Penalty, method: unknown): Route | undefined {
  if (penalty instanceof ElasticNet) return entrywiseRoute(A, penalty);
  if (penalty instanceof LineVariation) return lineRoute(A, penalty, undefined, method);
  if (penalty instanceof Bounded && penalty.penalty instanceof LineVariation)
    return lineRoute(A, penalty.penalty, penalty.box, method);
  if (penalty instanceof InBasis) {
    const { W, outer } = penalty;
    if (penalty.isSquare && A instanceof DenseMap && isPlain(outer, 1))
      return route(LASSO_METHODS, (own) => inCoefficients(A, W, (map) => lassoSolver(map, outer, own)));
    return isPlain(outer, 0) ? tikhonovRoute(A, outer, W) : undefined;
  }
  const { K, outer, inner } = penalty.analysis ?? {};
  if (penalty instanceof Variation && (!inner || isOrthant(inner)))
    return variationRoute(A, {
      D: penalty.D,
      isotropic: penalty.isotropic,
      nonnegative: inner !== undefined,
    });
  return !inner && isPlain(outer, 0) ? tikhonovRoute(A, outer, K) : undefined;
}

/** The solver, in the current scope. `method` is checked here. Without a `loss`, the data term is ½‖A x − b‖². */
export function chooseSolver(
  A: LinearMap,
  penalty: Penalty,
  loss: Penalty | undefined,
  method: unknown,
): PenalisedSolver {
  const special = loss ? undefined : specialRoute(A, penalty, method);
  const methods = [...new Set([...(special?.methods ?? []), ...PROXIMAL_METHODS])];
  const name = method === undefined ? undefined : checkChoice(method, 'method, for this problem,', methods);
  if (special && (name === undefined || special.methods.includes(name))) return special.build(name as never);
  if (name) return new ProximalSolver(A, penalty, name as ProximalMethod, loss);
  return equilibrated(A, penalty, (map, own) => new ProximalSolver(map, own, 'best', loss, { A, penalty }));
}

/** For least squares whose own solver takes no blocks: one that does, in the current scope, if there is one. */
export function chooseBlockSolver(A: LinearMap, penalty: Penalty): BlockSolver | undefined {
  const recipe = A.cols <= MAX_BLOCK_UNKNOWNS && !A.orthonormalColumns && penalty.recipe();
  if (!recipe) return undefined;
  if (isPlain(penalty, 1))
    return A instanceof DenseMap || isSmall(A) ? new ActiveSetSolver(A, penalty) : undefined;
  const [inner, box] = penalty instanceof Bounded ? [penalty.penalty, penalty.box] : [penalty];
  const hasGauge = inner instanceof LineVariation && (!box || isOrthant(box));
  return new GramBlocks(A, penalty, recipe, hasGauge ? lineGauge(A, inner, box !== undefined) : undefined);
}
