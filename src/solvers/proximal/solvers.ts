// The proximal methods as public functions. All minimise h(A x − b) + λ R(x).
import { LOSS_OPTIONS, readLoss } from '../../functions/losses/read-loss.js';
import { PENALTY_OPTIONS } from '../../functions/penalties/read-penalty.js';
import type { LossOptions, PenaltyOptions } from '../../functions/types.js';
import { Control } from '../../iteration/control.js';
import type { SolverOptions } from '../../iteration/result.js';
import { defineSolver, type Setup, type Solver } from '../../iteration/solver.js';
import { readData, readOperator } from '../../operators/convert.js';
import type { OperatorLike } from '../../operators/types.js';
import {
  checkChoice,
  checkFlag,
  checkNonnegative,
  checkPositive,
  type NumberArray,
} from '../../runtime/checks.js';
import { Admm } from './admm.js';
import { PrimalDual } from './primal-dual.js';
import { type ProximalIteration, ProximalProblem } from './problem.js';
import { ProximalGradient } from './proximal-gradient.js';
import { readPenaltyFor } from './read-problem.js';

export interface ProximalOptions extends SolverOptions, PenaltyOptions, LossOptions {
  /** Needed unless the penalty is only a constraint. */
  lambda?: number;
}

export interface IstaOptions extends ProximalOptions {
  /** Whether the step shrinks and grows with the curvature that the iterates meet. Default true. */
  backtracking?: boolean;
  /** The step t, or with backtracking the first one tried. Without backtracking the default is 1/‖A‖². */
  stepSize?: number;
}

export interface FistaOptions extends IstaOptions {
  /** Drop the momentum when it points uphill ('gradient', the default), when the objective rises, or never. */
  restart?: 'gradient' | 'function' | 'none';
}

export interface AdmmOptions extends ProximalOptions {
  /** Fixes ρ. By default it adapts. */
  penaltyParameter?: number;
}

export interface PrimalDualOptions extends ProximalOptions {
  /** Fixes the primal step τ. By default it adapts. The dual steps are as long as τ allows. */
  stepSize?: number;
}

type Arguments<Options> = [A: OperatorLike, b: NumberArray, options?: Options];

function optionalPositive(value: unknown, name: string): number | undefined {
  return value === undefined ? undefined : checkPositive(value, name);
}

function proximalMethod<Options extends ProximalOptions>(
  name: string,
  ownOptions: readonly string[],
  build: (problem: ProximalProblem, options: Options) => ProximalIteration,
): Solver<Arguments<Options>> {
  return defineSolver((operator: OperatorLike, data: NumberArray, options = {} as Options): Setup<object> => {
    const control = new Control(options, name, [
      'lambda',
      ...PENALTY_OPTIONS,
      ...LOSS_OPTIONS,
      ...ownOptions,
    ]);
    const A = readOperator(operator);
    const b = readData(data, A);
    const problem = new ProximalProblem(A, readPenaltyFor(options, A), readLoss(options, A));
    const { isConstraint } = problem.penalty;
    const lambda = checkNonnegative(options.lambda ?? (isConstraint ? 0 : undefined), 'lambda');
    const iteration = build(problem, options);
    problem.lambda = lambda;
    problem.setData(b);
    iteration.reset(control.start(A.cols));
    iteration.begin(control.tolerance ?? problem.defaultTolerance);
    return { iteration, control, extra: () => (isConstraint ? {} : { lambda }) };
  });
}

function gradientMethod(
  problem: ProximalProblem,
  options: FistaOptions,
  accelerated: boolean,
): ProximalGradient {
  return new ProximalGradient(problem, {
    accelerated,
    backtracking: checkFlag(options.backtracking, 'backtracking', true),
    stepSize: optionalPositive(options.stepSize, 'stepSize'),
    restart: checkChoice(options.restart ?? 'gradient', 'restart', ['gradient', 'function', 'none']),
  });
}

/**
 * Proximal gradient descent, for the squared or Huber loss. A step costs one A, one Aᵀ and one prox map.
 * It stops when ‖x − prox(x − t ∇f(x))‖ / t ≤ tolerance ‖∇f(0)‖ for the data term f, and any duality gap is at most
 * tolerance times the objective. The defaults are 1e-9 and 20,000 steps.
 */
export const ista: Solver<Arguments<IstaOptions>> = /* @__PURE__ */ proximalMethod(
  'ista',
  ['backtracking', 'stepSize'],
  (problem, options: IstaOptions) => gradientMethod(problem, options, false),
);

/**
 * `ista` with momentum and restarts, at the same cost for a step and with the same test: Beck and Teboulle, "A fast
 * iterative shrinkage-thresholding algorithm for linear inverse problems".
 */
export const fista: Solver<Arguments<FistaOptions>> = /* @__PURE__ */ proximalMethod(
  'fista',
  ['backtracking', 'stepSize', 'restart'],
  (problem, options: FistaOptions) => gradientMethod(problem, options, true),
);

/**
 * The alternating direction method of multipliers, for every loss and penalty. A step solves a linear system in AᵀA:
 * by a fast transform or a factorisation where A allows, and otherwise by conjugate gradients. It stops when the
 * relative residuals of the optimality conditions, and any relative duality gap, are within the tolerance.
 * The defaults are 1e-9 and 20,000 steps.
 */
export const admm: Solver<Arguments<AdmmOptions>> = /* @__PURE__ */ proximalMethod(
  'admm',
  ['penaltyParameter'],
  (problem, { penaltyParameter }: AdmmOptions) =>
    new Admm(problem, optionalPositive(penaltyParameter, 'penaltyParameter')),
);

/**
 * The primal-dual hybrid gradient method, for every loss and penalty. A step costs one product with A, with the
 * penalty's operator and with their adjoints. The test and the defaults are those of `admm`.
 */
export const primalDual: Solver<Arguments<PrimalDualOptions>> = /* @__PURE__ */ proximalMethod(
  'primalDual',
  ['stepSize'],
  (problem, { stepSize }: PrimalDualOptions) =>
    new PrimalDual(problem, optionalPositive(stepSize, 'stepSize')),
);
