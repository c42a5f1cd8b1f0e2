import { formOf } from '../functions/form.js';
import { halfSquaredNorm } from '../functions/penalties/elastic-net.js';
import { Control } from '../iteration/control.js';
import type { Outcome } from '../iteration/driver.js';
import type { SolverOptions } from '../iteration/result.js';
import { checkNoNegatives, readVector, Vector } from '../linalg/vector.js';
import { readData, readOperator } from '../operators/convert.js';
import type { OperatorLike } from '../operators/types.js';
import { checkInteger, checkNumber, type NumberArray } from '../runtime/checks.js';
import { unsupported, WellposedError } from '../runtime/errors.js';
import { scope } from '../runtime/heap.js';
import { type MethodName, type ProblemOptions, ROW_OPTIONS } from './options.js';
import { inUserUnits, type Plan, planProblem, startOf } from './plan.js';
import { ResultList, type Results } from './results.js';
import type { LassoOptions } from './shortcuts.js';
import { PROBLEM_OPTIONS } from './state.js';

export interface LassoPathOptions extends Omit<LassoOptions, 'lambda'> {
  /** The values to solve for, in order. Falling values are fastest. */
  lambdas?: NumberArray;
  /** Otherwise this many, default 100, falling geometrically from the least λ at which x is zero. */
  count?: number;
  /** The last of those over the first. Default 0.01. */
  lambdaRatio?: number;
}

export interface LassoPath extends Results {
  readonly lambdas: Float64Array;
}

type GridOptions = Pick<LassoPathOptions, 'lambdas' | 'count' | 'lambdaRatio'>;
type PathSettings = ProblemOptions & SolverOptions & GridOptions;

/** The options of `solve` without those that settle λ, and the values of λ as `lassoPath` takes them. */
export type SolvePathOptions = PathSettings & { method?: MethodName };

const GRID_OPTIONS = ['lambdas', 'count', 'lambdaRatio'];
const [SPARSE_RATIO, SMOOTH_RATIO] = [1e-2, 1e-6];
const HEADROOM = 30;
/** The first λ is this much above the threshold, so that rounding lets no entry in. */
const ROUNDING = 1e-12;

function gridOf(
  { lambdas, count, lambdaRatio }: GridOptions,
  largest: () => number,
  usualRatio: number,
): Float64Array {
  if (lambdas !== undefined) {
    if ((count ?? lambdaRatio) === undefined)
      return checkNoNegatives(readVector(lambdas, 'lambdas'), 'lambdas').toArray();
    throw new WellposedError('INVALID_ARGUMENT', 'give either lambdas, or count and lambdaRatio; found both');
  }
  const length = checkInteger(count ?? 100, 'count', 1, 1e6);
  const ratio = checkNumber(
    lambdaRatio ?? usualRatio,
    'lambdaRatio',
    'above 0 and at most 1',
    (value) => value > 0 && value <= 1,
  );
  const first = largest();
  return Float64Array.from({ length }, (_, i) => first * ratio ** (i / Math.max(1, length - 1)));
}

/** The least λ at which a norm holds every penalised entry at zero, if the gradient of the loss there gives it. */
function vanishingLambda(plan: Plan, b: Vector, control: Control): number | undefined {
  const { problem, rows, solver } = plan;
  const {
    norm,
    K,
    lower = -Infinity,
    upper = Infinity,
    budget,
  } = formOf(problem.penaltyFor(rows.kept)) ?? {};
  const loss = problem.lossFor(rows.A, rows.weights) ?? halfSquaredNorm();
  const isOpen =
    (lower === 0 || lower === -Infinity) &&
    (!K || K.multipleOfIdentity === 1) &&
    !(upper !== Infinity || budget || problem.linear);
  if (!norm?.l1 || !isOpen || !loss.smoothness) return undefined;
  const { lambda } = solver.limit();
  if (problem.lossName === 'squares' && norm.l2 === 0 && !norm.groups) return lambda;
  const { x, intercept = 0 } = solver.solve(2 * lambda, control.inner());
  const residual = rows.A.residual(x, b, Vector.empty(b.length));
  loss.setData(b);
  const slopes = loss.smoothness.gradient(residual.scale(1, residual, intercept), Vector.empty(b.length));
  const pulls = rows.A.adjointInto(slopes, Vector.empty(x.length)).clamp(
    -Infinity,
    lower === 0 ? 0 : Infinity,
  );
  const sizes = norm.groups?.norms(pulls, Vector.empty(norm.groups.count)) ?? pulls;
  return ((1 + ROUNDING) * (norm.weights ? sizes.divide(sizes, norm.weights) : sizes).maxAbs()) / norm.l1;
}

/** Where x vanishes, or for a penalty that never makes it, where little of the fit is left. */
function largestLambda(plan: Plan, b: Vector, control: Control): number {
  const { solver } = plan;
  const exact = vanishingLambda(plan, b, control);
  if (exact !== undefined) return exact;
  const { lambda, residualNorm } = solver.limit();
  return Math.min(lambda, HEADROOM * solver.guessLambda(residualNorm));
}

function followPath(A: OperatorLike, b: NumberArray, options: PathSettings, control: Control): LassoPath {
  return scope(() => {
    const map = readOperator(A);
    const data = readData(b, map);
    const plan = planProblem(map, { ...options, penalty: options.penalty ?? 'l1' });
    const { solver, rows, units } = plan;
    if (plan.penalty === 'none') throw unsupported("a path needs a penalty; found 'none'");
    const folded = rows.data(data);
    solver.reset(folded, startOf(plan, control));
    const lambdas = gridOf(
      options,
      () => largestLambda(plan, folded, control),
      plan.penalty === 'l2' ? SMOOTH_RATIO : SPARSE_RATIO,
    );
    const results = new ResultList(lambdas.length, map.cols);
    for (const [i, lambda] of lambdas.entries()) {
      const own = control.sibling();
      const solve = (): Outcome => solver.solve(lambda, own);
      const outcome = units ? own.showing(units.leave, solve) : solve();
      const intercept = rows.intercept(outcome.x, data) ?? outcome.intercept;
      results.set(i, inUserUnits(plan, outcome), {
        lambda,
        ...(intercept !== undefined && { intercept }),
        ...(own.history && { history: own.history }),
      });
    }
    return { ...results.finish(), lambdas };
  });
}

/** The lasso for a sequence of λ, each solve starting from the one before. */
export function lassoPath(A: OperatorLike, b: NumberArray, options: LassoPathOptions = {}): LassoPath {
  const own = [...GRID_OPTIONS, 'weights', 'nonnegative', 'method', ...ROW_OPTIONS];
  return followPath(A, b, options, new Control(options, 'lassoPath', own));
}

/** The same for any penalty, loss and constraint. The penalty is 'l1' by default. */
export function solvePath(A: OperatorLike, b: NumberArray, options: SolvePathOptions = {}): LassoPath {
  return followPath(A, b, options, new Control(options, 'solvePath', [...GRID_OPTIONS, ...PROBLEM_OPTIONS]));
}
