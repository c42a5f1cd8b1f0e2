// The three forms of the problem, each started at its least-squares solution.
import type { Status } from '../../iteration/result.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { invalid } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import type { LpProblem } from './fit.js';
import type { LinearSystem } from './linear-solvers.js';
import { MixedModel, PureModel } from './models.js';
import { Change, NullSpaceSolver } from './weighted-solver.js';

const ROUNDING = 8 * Number.EPSILON;
const EXACT_FIT = 1e-9;

/** Bounds a p-norm by the 2-norm. */
function normRatio(p: number, count: number): number {
  return Math.max(1, count ** (1 / p - 1 / 2));
}

/** Moves to the user's start, once that is feasible, unless the least-squares solution is better. */
function preferStart(problem: LpProblem, start: Vector | undefined): LpProblem {
  if (!start || problem.failure) return problem;
  const { x, model } = problem;
  const [own, value] = [x.clone(), model.value()];
  x.copy(start);
  problem.update();
  if (!(model.value() <= value)) x.copy(own);
  problem.update();
  return problem;
}

export interface Regression {
  /** The rows whose p-th powers count, and below them any whose squares do. */
  A: LinearMap;
  b: Vector;
  system: LinearSystem;
  p: number;
  /** For the mixed objective: how many rows have p-th powers, and the linear term. */
  mixed?: { count: number; linear: Vector };
}

/** The residual is A x − b. */
export function regressionProblem(
  { A, b, system, p, mixed }: Regression,
  start: Vector | undefined,
): LpProblem {
  const { solver } = system;
  const [x, u, work] = [Vector.zeros(A.cols), Vector.empty(A.rows), Vector.empty(A.rows)];
  const update = (): void => void A.residual(x, b, u);
  let failure: Status | undefined = system.restore(x) ? undefined : 'infeasible';
  if (start) system.restore(start);
  scope(() => {
    const change = new Change(A.cols, A.rows);
    update();
    const refit = (): void => {
      solver.nearest(u, change);
      x.add(-1, change.x);
      update();
    };
    refit();
    // What an exact fit leaves is the error of the solve, which reweighting cannot remove.
    if (u.norm() > ROUNDING * b.norm() && u.norm() < EXACT_FIT * b.norm()) refit();
  });
  const dataSize = b.norm();
  const noise = (): number => ROUNDING * (dataSize + system.magnitude(x));
  const residualNorm = (): number => u.part(0, mixed?.count ?? A.rows).norm();
  const common = { x, u, work, solver, update, residualNorm };
  if (!mixed) {
    const rounding = (): number => noise() * normRatio(p, A.rows);
    return preferStart({ ...common, model: new PureModel(p, u, work), rounding, failure }, start);
  }

  // The objective is bounded below only if the linear term is one of the residual.
  const { count, linear } = mixed;
  const e = solver.shortest(system.pullBack(linear), Vector.empty(A.rows));
  const missed = scope(() => system.feasibleSize(A.adjointInto(e, Vector.empty(A.cols)).add(-1, linear)));
  if (!(missed <= 1e-8 * system.slopeSize(linear))) failure ??= 'diverged';
  const model = new MixedModel(p, count, u, work, e, () => linear.dot(x));
  const rounding = (): number =>
    p * (ROUNDING * model.scale() + noise() * Math.min(u.norm(), model.scale() / u.norm() || 0));
  const problem = preferStart({ ...common, model, rounding, failure }, start);
  if (!Number.isFinite(model.value()))
    throw invalid('the mixed objective at the start', 'finite (scale A and b down)', model.value());
  return problem;
}

/** The residual is x, with C x = c. `rows` is the system of Cᵀ. */
export function minimumNormProblem(
  C: LinearMap,
  c: Vector,
  rows: LinearSystem,
  p: number,
  start: Vector | undefined,
): LpProblem {
  const [x, work, misses] = [Vector.zeros(C.cols), Vector.empty(C.cols), Vector.empty(C.rows)];
  const restore = (point: Vector): Vector =>
    scope(() => {
      for (let pass = 0; pass < 2; pass++)
        point.add(-1, rows.solver.shortest(rows.pullBack(C.residual(point, c, misses)), work));
      return point;
    });
  const residualNorm = (): number => C.residual(x, c, misses).norm();
  restore(x);
  const missed = rows.feasibleSize(C.residual(x, c, misses));
  const isFeasible = missed <= 1e-8 * rows.slopeSize(c);
  const problem: LpProblem = {
    x,
    u: x,
    work,
    model: new PureModel(p, x, work),
    solver: new NullSpaceSolver(rows.solver, C.rows, C.cols),
    update: () => {},
    rounding: () => ROUNDING * x.norm() * normRatio(p, C.cols),
    residualNorm,
    failure: isFeasible ? undefined : 'infeasible',
  };
  return preferStart(problem, start && restore(start));
}
