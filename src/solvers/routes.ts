// Which solver takes which problem.
import { ElasticNet } from '../functions/penalties/elastic-net.js';
import type { Control } from '../iteration/control.js';
import type { Outcome } from '../iteration/driver.js';
import type { BlockSolver, PenalisedSolver } from '../iteration/penalised.js';
import type { Vector } from '../linalg/vector.js';
import type { LinearMap } from '../operators/linear-map.js';
import { DenseMap } from '../operators/matrices/dense.js';
import { isStored } from '../operators/matrices/stored.js';
import { checkChoice } from '../runtime/checks.js';
import { unsupported } from '../runtime/errors.js';
import { ConvexProblem } from './convex-problem.js';
import { canFactorWhole, isDense, isLarge, isSmall, isSparse, stepsPerInteriorSolve } from './costs.js';
import { InteriorPoint } from './interior-point/interior-point.js';
import { ActiveSetSolver } from './lasso/active-set-solver.js';
import { ElasticNetSolver } from './lasso/elastic-net-solver.js';
import { ProximalNewton, sparseSmoothNet } from './lasso/proximal-newton.js';
import type { LassoModel } from './lasso/terms.js';
import { WorkingSetSolver } from './lasso/working-set-solver.js';
import { SparseTikhonov } from './least-squares/sparse-tikhonov.js';
import { hasFastDirectMethod, TikhonovSolver } from './least-squares/tikhonov.js';
import { type MethodName, ROUTE_METHODS, type RouteName } from './method-names.js';
import { isQuadratic, lassoOf, lineOf, regulariserOf, variationOf } from './models.js';
import { GramBlocks } from './proximal/gram-blocks.js';
import { LineDenoiser } from './proximal/line-denoiser.js';
import { commonBasis, MAX_FACTORED } from './proximal/normal-system.js';
import { type ProximalMethod, ProximalSolver } from './proximal/proximal-solver.js';
import { blockSparsityOf } from './proximal/working-set.js';
import { BoundedQuadratic, isBoundedQuadratic } from './quadratic/bounded-quadratic.js';
import { hasShiftedSystem } from './variation/admm.js';
import { lineGauge } from './variation/line-gauge.js';
import type { VariationModel } from './variation/problem.js';
import { VariationSolver } from './variation/variation-solver.js';

/** Up to this many unknowns, one problem is too small to share among threads, and AᵀA stays in the cache. */
const MAX_BLOCK_UNKNOWNS = 256;
const MAX_ACTIVE_SET_UNKNOWNS = 2048;
/** Splitting methods take about this many steps on a problem that they do not find hard. */
const SPLITTING_STEPS = 1000;

export interface Route {
  /** Whether the solver can take the problem at all. */
  accepts(problem: ConvexProblem): unknown;
  /** Whether it is also worth trying before those further down. By default it is. */
  suits?(problem: ConvexProblem): unknown;
  /** Whether it takes over from a solver that stalls. */
  rescues?(problem: ConvexProblem): unknown;
  /** Its steps are cheap and many, and their number grows with the condition of A. */
  readonly isFirstOrder?: boolean;
  /** Whether it deals with uneven columns by itself, although it is of first order. */
  readonly evensColumns?: boolean;
  /** In the current scope. `stated` is the problem before its columns were evened. */
  build(problem: ConvexProblem, method: MethodName | undefined, stated: ConvexProblem): PenalisedSolver;
}

function proximal(method: ProximalMethod): Pick<Route, 'isFirstOrder' | 'build'> {
  return {
    isFirstOrder: true,
    build: ({ A, penalty, loss, isLeastSquares }, _, stated) =>
      new ProximalSolver(A, penalty, method, isLeastSquares ? undefined : loss, stated),
  };
}

function variation(method: 'admm' | 'primal-dual'): Pick<Route, 'isFirstOrder' | 'build'> {
  return {
    isFirstOrder: true,
    build: (problem) =>
      new VariationSolver(
        problem.A,
        variationOf(problem) as VariationModel,
        method,
        isLarge(problem),
        closestFit,
      ),
  };
}

const needsSplitting = ({ penalty, loss }: ConvexProblem): unknown => penalty.analysis || !loss.smoothness;
const canFactor = ({ A }: ConvexProblem): boolean => A.cols <= MAX_FACTORED;
const isDiagonal = ({ A, penalty: { analysis } }: ConvexProblem): unknown =>
  commonBasis(analysis ? [A, analysis.K] : [A]);
/** An elastic net can then use many times more columns than there are rows. */
const isVeryWide = (A: LinearMap): boolean => isDense(A) && A.cols > Math.max(2000, 16 * A.rows);
/** Whether the Gram matrix of the columns in use is likely to stay small. */
const hasSparseSolution = (A: LinearMap, { l1 }: ElasticNet): boolean =>
  isStored(A) && (l1 === 1 || !isVeryWide(A)) && l1 >= (isDense(A) && A.cols > 4000 ? 0.5 : 0.05);
const shorterSide = ({ rows, cols }: LinearMap): number => Math.min(rows, cols);

/** A problem goes to the first route that accepts and suits it, and on to those that rescue it. */
export const ROUTES: Readonly<Record<RouteName, Route>> = {
  'sparse-quadratic': {
    accepts: (problem) => isQuadratic(problem) && problem.structure.look !== 'full',
    suits: (problem) =>
      !(problem.A instanceof DenseMap) &&
      !hasFastDirectMethod(problem.A, regulariserOf(problem), problem.structure.look === 'banded'),
    build: (problem, method) =>
      new SparseTikhonov(
        problem,
        new TikhonovSolver(problem.A, { regulariser: regulariserOf(problem) }),
        method !== undefined,
      ),
  },
  quadratic: {
    accepts: isQuadratic,
    build: (problem, method) =>
      new TikhonovSolver(problem.A, { method, regulariser: regulariserOf(problem) }),
  },
  'active-set': {
    accepts: lassoOf,
    suits: ({ A, penalty }) =>
      penalty.isConstraint
        ? isSmall(A) || (isDense(A) && shorterSide(A) <= 256)
        : isSmall(A) && shorterSide(A) <= 64,
    build: (problem) => new ActiveSetSolver(problem.A, lassoOf(problem) as LassoModel),
  },
  'coordinate-descent': {
    accepts: lassoOf,
    suits: ({ A, penalty }) =>
      penalty.isConstraint
        ? isDense(A) || (isSparse(A) && A.rows * A.cols <= 2 ** 24)
        : isSmall(A) || isStored(A),
    build: (problem) => new WorkingSetSolver(problem.A, lassoOf(problem) as LassoModel),
  },
  'bounded-quadratic': {
    accepts: (problem) => isBoundedQuadratic(problem) && problem.A.cols <= MAX_ACTIVE_SET_UNKNOWNS,
    // On a simplex few unknowns are free, however many there are.
    suits: ({ A, form, structure }) =>
      !A.orthonormalColumns &&
      structure.look !== 'banded' &&
      (isSmall(A) || (isDense(A) && (A.cols <= 256 || (form?.budget && !form.norm?.l2 && A.cols <= 1024)))),
    build: (problem) => new BoundedQuadratic(problem),
  },
  'elastic-net': {
    accepts: ({ isLeastSquares, penalty }) =>
      isLeastSquares && penalty instanceof ElasticNet && penalty.l1 > 0,
    suits: ({ A, penalty }) => hasSparseSolution(A, penalty as ElasticNet),
    build: ({ A, penalty }) => new ElasticNetSolver(A, penalty as ElasticNet),
  },
  'proximal-newton': {
    accepts: (problem) => isStored(problem.A) && sparseSmoothNet(problem),
    suits: (problem) =>
      !isSmall(problem.A) && hasSparseSolution(problem.A, sparseSmoothNet(problem) as ElasticNet),
    build: (problem) => new ProximalNewton(problem, sparseSmoothNet(problem) as ElasticNet),
  },
  'line-denoising': {
    accepts: (problem) => problem.A.orthonormalColumns && lineOf(problem),
    build(problem): PenalisedSolver {
      const { line, box } = lineOf(problem) as NonNullable<ReturnType<typeof lineOf>>;
      return new LineDenoiser(problem.A, line, box);
    },
  },
  'variation-admm': {
    accepts: (problem) => {
      const model = variationOf(problem);
      return model && hasShiftedSystem(problem.A, model.D);
    },
    ...variation('admm'),
  },
  'variation-primal-dual': { accepts: variationOf, ...variation('primal-dual') },
  'projected-newton': {
    accepts: (problem) => isBoundedQuadratic(problem) && !problem.form?.budget && !problem.form?.norm?.l1,
    suits: (problem) => !isDiagonal(problem) && !problem.structure.isBanded,
    evensColumns: true,
    ...proximal('projected-newton'),
  },
  'interior-point': {
    accepts: (problem) => problem.form && canFactorWhole(problem),
    suits: (problem) =>
      problem.linear || (needsSplitting(problem) && stepsPerInteriorSolve(problem) <= SPLITTING_STEPS),
    rescues: () => true,
    build: (problem) => new InteriorPoint(problem, () => ROUTES.admm.build(problem, undefined, problem)),
  },
  admm: {
    accepts: () => true,
    suits: (problem) => isDiagonal(problem) || (needsSplitting(problem) && canFactor(problem)),
    rescues: (problem) => !problem.form && canFactor(problem),
    ...proximal('admm'),
  },
  'primal-dual': { accepts: () => true, suits: needsSplitting, ...proximal('primal-dual') },
  'working-set': {
    accepts: ({ A, penalty }) => A instanceof DenseMap && blockSparsityOf(penalty),
    suits: (problem) => !canFactor(problem),
    ...proximal('working-set'),
  },
  // These two refuse a loss that has no gradient themselves, and say why.
  fista: { accepts: () => true, ...proximal('fista') },
  ista: { accepts: () => true, ...proximal('ista') },
};

const NAMES = Object.keys(ROUTES) as RouteName[];
const methodsOf = (name: RouteName): readonly MethodName[] => ROUTE_METHODS[name];

/** The first route for the problem, or the one that has the user's `method`, which is checked here. */
export function firstRoute(problem: ConvexProblem, method?: unknown): Route {
  const accepts = (name: RouteName): unknown =>
    (!problem.linear || name === 'interior-point') && ROUTES[name].accepts(problem);
  if (problem.linear && !accepts('interior-point'))
    throw unsupported(
      'equalities and inequalities need a built-in penalty, and a problem that is small or sparse enough to factor',
    );
  const isChosen = (name: RouteName): unknown =>
    method === undefined
      ? accepts(name) && (!ROUTES[name].suits || ROUTES[name].suits(problem))
      : methodsOf(name).includes(method as MethodName) && accepts(name);
  const name = NAMES.find(isChosen);
  if (!name)
    checkChoice(method, 'method, for this problem,', [...new Set(NAMES.filter(accepts).flatMap(methodsOf))]);
  return ROUTES[name as RouteName];
}

/** The routes that take over, in turn, if this one stalls. */
export function rescuersOf(problem: ConvexProblem, first: Route): Route[] {
  return Object.values(ROUTES).filter(
    (route) => route !== first && route.rescues?.(problem) && route.accepts(problem),
  );
}

/** For least squares whose own solver takes no blocks: one that does, in the current scope, if there is one. */
export function blockSolverFor(problem: ConvexProblem): BlockSolver | undefined {
  const { A, penalty, isLeastSquares } = problem;
  const recipe = isLeastSquares && A.cols <= MAX_BLOCK_UNKNOWNS && !A.orthonormalColumns && penalty.recipe();
  if (!recipe) return undefined;
  const lasso = penalty.isConstraint ? undefined : lassoOf(problem);
  if (lasso) return A instanceof DenseMap || isSmall(A) ? new ActiveSetSolver(A, lasso) : undefined;
  const [line, model] = [lineOf(problem)?.line, variationOf(problem)];
  return new GramBlocks(A, penalty, recipe, line && model && lineGauge(A, line, model.nonnegative));
}

/** The first solver for least squares with this penalty, unverified, for methods that solve such problems on their way. */
export function innerSolver(A: LinearMap, penalty: ElasticNet, method?: MethodName): PenalisedSolver {
  const problem = new ConvexProblem(A, penalty);
  return firstRoute(problem, method).build(problem, method, problem);
}

/** The x with the least residual, in the current scope. */
export function closestFit(A: LinearMap, b: Vector, nonnegative: boolean, control: Control): Outcome {
  const solver = nonnegative ? innerSolver(A, new ElasticNet(0, 0, { nonnegative })) : new TikhonovSolver(A);
  solver.reset(b);
  return solver.solve(0, control);
}
