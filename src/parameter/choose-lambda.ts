import { noPenalty } from '../functions/penalties/elastic-net.js';
import { Control } from '../iteration/control.js';
import { type Outcome, toResult } from '../iteration/driver.js';
import { NOISE_OPTIONS } from '../iteration/noise.js';
import type { PenalisedSolver } from '../iteration/penalised.js';
import type { CurvePoint, Result, SolverOptions } from '../iteration/result.js';
import { readInto, Vector } from '../linalg/vector.js';
import { readData, readOperator } from '../operators/convert.js';
import type { LinearMap } from '../operators/linear-map.js';
import type { Operator, OperatorLike } from '../operators/types.js';
import {
  checkChoice,
  checkFunction,
  checkOptions,
  isNumberArray,
  type NumberArray,
} from '../runtime/checks.js';
import { scope } from '../runtime/heap.js';
import { ConvexProblem } from '../solvers/convex-problem.js';
import { isLarge } from '../solvers/costs.js';
import { TikhonovSolver } from '../solvers/least-squares/tikhonov.js';
import type { RuleProblem } from './path.js';
import { RULE_OPTIONS, RULES, type RuleName, type RuleOptions, solveByRule } from './rules.js';

/**
 * Solves a regularised problem for one λ, and returns x or a result that has it. `x0` is the solution for a nearby λ.
 * A and b may be some rows of the problem's, or b may be perturbed. `tikhonov` and `lasso` have this form.
 */
export type LambdaSolver = (
  A: Operator,
  b: Float64Array,
  options: { lambda: number; x0?: Float64Array },
) => NumberArray | ({ x: NumberArray } & Partial<Pick<Result, 'status' | 'objective' | 'method' | 'gap'>>);

export interface ChooseLambdaOptions extends RuleOptions, Omit<SolverOptions, 'tolerance'> {
  /** Default: 'discrepancy' with a noise level, otherwise 'gcv'. */
  rule?: RuleName;
}

/** λ has reached its limit when a tenfold one moves the residual by less than this share. */
const FLAT = 1e-3;
const MOST_DECADES = 24;

interface Limit {
  lambda: number;
  residualNorm: number;
  /** About where the residual has fallen to half. */
  typicalLambda: number;
}

/** A user's function as a solver. Each call counts as one step. */
class FunctionSolver implements PenalisedSolver {
  private readonly x: Vector;
  private readonly residual: Vector;
  private b: Vector;
  private isWarm = false;
  private knownLimit: Limit | undefined;

  constructor(
    private readonly solver: LambdaSolver,
    private readonly A: LinearMap,
    private readonly control: Control,
  ) {
    this.x = Vector.zeros(A.cols);
    this.b = this.residual = Vector.empty(A.rows);
  }

  reset(b: Vector, x0?: Vector): void {
    this.b = b;
    this.isWarm = x0 !== undefined;
    if (x0) this.x.copy(x0);
    this.knownLimit = undefined;
  }

  solve(lambda: number, control: Control): Outcome {
    const { A, b, x } = this;
    const isSpent = control.isSpent;
    const returned = isSpent
      ? { x: x.toArray(), status: control.interruption() ?? ('max-iterations' as const) }
      : this.solver(A, b.toArray(), this.isWarm ? { lambda, x0: x.toArray() } : { lambda });
    const result = isNumberArray(returned) ? { x: returned } : returned;
    readInto(x, result?.x, "the solver's x", 'the cols of A');
    this.isWarm = true;
    const residualNorm = A.residual(x, b, this.residual).norm();
    const {
      status = 'converged',
      method = 'custom',
      gap,
      objective = (residualNorm ** 2 + lambda * x.dot(x)) / 2,
    } = result as Partial<Result>;
    if (!isSpent) control.iterations++;
    if (!isSpent && control.isObserved) control.report(x, { objective, residualNorm });
    return { x, status, method, gap, objective, residualNorm, iterations: 1 };
  }

  guessLambda(residualNorm: number): number {
    const limit = this.limit();
    return limit.typicalLambda * Math.min(1, residualNorm / limit.residualNorm || 1);
  }

  /** Climbs from the larger of the scales that λ has for penalties of degree one and two, then comes back down. */
  limit(): Limit {
    if (this.knownLimit) return this.knownLimit;
    const pull = this.A.adjointInto(this.b, Vector.empty(this.A.cols));
    const residualAt = (lambda: number): number => this.solve(lambda, this.control).residualNorm;
    let lambda = 10 * Math.max(pull.norm(), (pull.norm() / this.b.norm()) ** 2) || 1;
    let residualNorm = residualAt(lambda);
    for (let decade = 0; decade < MOST_DECADES; decade++) {
      const higher = residualAt(10 * lambda);
      if (!(higher > (1 + FLAT) * residualNorm)) break;
      [lambda, residualNorm] = [10 * lambda, higher];
    }
    const limit = { lambda, residualNorm, typicalLambda: lambda };
    for (let decade = 1, last = residualNorm; decade <= MOST_DECADES; decade++) {
      lambda /= 10;
      const lower = residualAt(lambda);
      limit.typicalLambda = lambda;
      if (lower > (1 - FLAT) * residualNorm) limit.lambda = lambda;
      else if (lower < residualNorm / 2 || lower > (1 - FLAT) * last) break;
      last = lower;
    }
    this.knownLimit = limit;
    return limit;
  }
}

/**
 * Runs a rule for λ on any solver function, and returns that solver's solution for the chosen λ. The status is the
 * solver's own, or 'converged' if it gives none, unless the rule failed. Without an `objective` from the solver, the
 * penalty is taken to be ½‖x‖². `iterations` and `maxIterations` count calls of the solver.
 */
export function chooseLambda(
  solver: LambdaSolver,
  A: OperatorLike,
  b: NumberArray,
  options: ChooseLambdaOptions = {},
): Result & { lambda: number; rule: string; curve: CurvePoint[] } {
  checkFunction(solver, 'solver');
  const own = ['rule', ...NOISE_OPTIONS, ...RULE_OPTIONS];
  checkOptions(options, 'chooseLambda', [
    ...own,
    'maxIterations',
    'timeLimit',
    'x0',
    'signal',
    'onIteration',
    'history',
  ]);
  const control = new Control(options, 'chooseLambda', own);
  const rule = options.rule === undefined ? undefined : checkChoice(options.rule, 'rule', RULES);
  return scope(() => {
    const map = readOperator(A);
    const data = readData(b, map);
    const rebuild = (rows?: { A: LinearMap }): PenalisedSolver =>
      new FunctionSolver(solver, rows?.A ?? map, control);
    const problem: RuleProblem = {
      A: map,
      b: data,
      solver: rebuild(),
      rebuild,
      measurements: map.rows,
      loss: 'squares',
      isLasso: false,
      isLarge: () => isLarge(new ConvexProblem(map, noPenalty())),
      unpenalised(): PenalisedSolver {
        const plain = new TikhonovSolver(map);
        plain.reset(data);
        return plain;
      },
    };
    problem.solver.reset(data, control.start(map.cols));
    const { outcome, extra } = solveByRule(problem, rule, options, control);
    return toResult(outcome, control, extra);
  });
}
