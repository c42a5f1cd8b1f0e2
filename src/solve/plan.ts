// The one way through `solve`: state the problem, normalise it, and hand it to a solver that routes and verifies.
import { ElasticNet } from '../functions/penalties/elastic-net.js';
import type { PenaltyName } from '../functions/types.js';
import type { Control } from '../iteration/control.js';
import type { Outcome } from '../iteration/driver.js';
import type { PenalisedSolver } from '../iteration/penalised.js';
import type { Vector } from '../linalg/vector.js';
import type { LinearMap } from '../operators/linear-map.js';
import { checkFlag } from '../runtime/checks.js';
import { ConvexProblem } from '../solvers/convex-problem.js';
import { canFactorWhole, isLarge } from '../solvers/costs.js';
import { withoutLevel } from './normalise/level.js';
import { foldedRows, keptRows, type Rows } from './normalise/rows.js';
import { standardised, type Units } from './normalise/standardise.js';
import { type Build, inCoefficients, withIntercept, withoutSharedOffset } from './normalise/unknowns.js';
import { RoutedSolver, type Routing } from './route.js';
import { mindingSeparation } from './separation.js';
import { type Asked, type Problem, stateProblem } from './state.js';

/** A checked problem and its solver, for any b and λ, in the current scope. */
export interface Plan {
  readonly problem: Problem;
  readonly options: Asked;
  /** The solver takes the data that these give. */
  readonly rows: Rows;
  /** 'none' wherever λ has no effect, and 'custom' for any other object. */
  readonly penalty: PenaltyName | 'custom';
  readonly solver: PenalisedSolver;
  /** If the columns were standardised, all of the above is in other units than the user's. */
  readonly units?: Units;
  /** For a plan on some of the problem's rows, if that has to learn something from them afresh. */
  readonly foldOptions?: Asked;
}

/** The user's starting point in the plan's units. */
export function startOf({ problem, units }: Plan, control: Control): Vector | undefined {
  const start = control.start(problem.A.cols);
  return start && units ? units.enter(start) : start;
}

export function inUserUnits({ units }: Plan, outcome: Outcome): Outcome {
  return units ? { ...outcome, x: units.leave(outcome.x) } : outcome;
}

/** Without a penalty, a noise level stops an iteration early, so the method must be one that iterates. */
function earlyStopping({ penalty, loss, isLeastSquares }: ConvexProblem): Routing {
  const isLinear = isLeastSquares && penalty instanceof ElasticNet && !penalty.nonnegative;
  return { method: isLinear ? 'lsqr' : loss.smoothness ? 'fista' : 'primal-dual', isPreference: true };
}

const NEWTON: Routing = { method: 'interior-point', isPreference: true };

/** The coefficients of a logistic fit without a penalty are read one by one, and Newton's steps get their last digits. */
function wantsNewton(problem: ConvexProblem): boolean {
  return (
    problem.A.rows > problem.A.cols &&
    problem.penalty.isConstraint &&
    problem.form !== undefined &&
    !isLarge(problem) &&
    canFactorWhole(problem)
  );
}

export function planProblem(A: LinearMap, options: Asked, isMany = false): Plan {
  const problem = stateProblem(A, options);
  if (checkFlag(options.standardise, 'standardise')) {
    const own = standardised(problem, options);
    const foldOptions = own.units ? { ...own.options, standardise: true } : options;
    return { ...planProblem(own.A, own.options, isMany), units: own.units, foldOptions };
  }
  const { rowWeights, intercept, hasNoise } = problem;
  const isSquares = problem.lossName === 'squares';
  const rows = isSquares ? foldedRows(A, rowWeights, intercept) : keptRows(A, rowWeights);
  const convex = new ConvexProblem(
    rows.A,
    problem.penaltyFor(rows.kept),
    problem.lossFor(rows.A, rows.weights),
    problem.linear,
  );
  const { isConstraint } = convex.penalty;
  const { method } = options;
  const routing =
    method === undefined && isConstraint && hasNoise && !problem.linear
      ? earlyStopping(convex)
      : { method, isMany };

  const route: Build = (normalised) => {
    if (!normalised.lossForm.isLabels) return new RoutedSolver(normalised, routing);
    const own = method === undefined && wantsNewton(normalised) ? NEWTON : routing;
    return mindingSeparation(normalised, new RoutedSolver(normalised, own));
  };
  const solver = withoutSharedOffset(convex, (shifted) =>
    intercept && !isSquares
      ? withIntercept(shifted, route)
      : inCoefficients(shifted, (own) => withoutLevel(own, route)),
  );
  return { problem, options, rows, solver, penalty: isConstraint ? 'none' : problem.penaltyName };
}
