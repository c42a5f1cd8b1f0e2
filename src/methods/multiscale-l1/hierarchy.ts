import { l1Norm } from '../../functions/penalties/elastic-net.js';
import { Control } from '../../iteration/control.js';
import { type Iteration, iterate, type Outcome } from '../../iteration/driver.js';
import {
  isSuccess,
  type Measures,
  type Result,
  type SolverOptions,
  type Status,
} from '../../iteration/result.js';
import { defineSolver, type Solver } from '../../iteration/solver.js';
import { readVector, Vector } from '../../linalg/vector.js';
import { readData, readOperator } from '../../operators/convert.js';
import type { LinearMap } from '../../operators/linear-map.js';
import type { OperatorLike } from '../../operators/types.js';
import {
  checkChoice,
  checkInteger,
  checkNumber,
  type NumberArray,
  refuseOptions,
} from '../../runtime/checks.js';
import { unsupported } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import {
  DISCREPANCY_STOP_OPTIONS,
  type DiscrepancyStop,
  residualTarget,
} from '../../solvers/least-squares/krylov.js';
import { LASSO_METHODS } from '../../solvers/method-names.js';
import { innerSolver } from '../../solvers/routes.js';
import { Continuation } from './continuation.js';
import { GradientProjection } from './gpsr.js';
import { LassoState } from './lasso-state.js';

/** Your own solver of min ½‖Ax − data‖² + lambda ‖x‖₁. */
export type LassoFunction = (
  data: Float64Array,
  lambda: number,
) => NumberArray | { x: NumberArray; status?: Status };

export interface HierarchyOptions extends Omit<SolverOptions, 'x0'>, DiscrepancyStop {
  /** How many layers to make. Default 10, or with a noise level as many as that takes, up to 40. */
  levels?: number;
  /** c in (1, 2]: the first λ is ‖Aᵀb‖∞ / c. Default 2. */
  firstRatio?: number;
  /** By default the one that `lasso` would choose. `tolerance` is passed on to it. */
  solver?:
    | 'active-set'
    | 'coordinate-descent'
    | 'fista'
    | 'gpsr'
    | 'gpsr-basic'
    | 'fixed-point-continuation'
    | LassoFunction;
}

export interface HierarchyResult extends Result {
  /** From coarse to fine. Their sum is x. */
  layers: Float64Array[];
  /** The λ of each layer. */
  lambdas: number[];
  /** b − A x */
  residual: Float64Array;
}

type Level = (data: Vector, lambda: number) => Pick<Outcome, 'x' | 'status'>;

function readLevelSolver(A: LinearMap, given: HierarchyOptions['solver'], control: Control): Level {
  if (typeof given === 'function') {
    refuseOptions(control, ['tolerance'], 'when the solver is your own function');
    return (data, lambda) => {
      const answer = given(data.toArray(), lambda) as { x?: NumberArray; status?: Status } | undefined;
      return {
        x: readVector(answer?.x ?? answer, 'the result of solver', A.cols, 'the columns of A'),
        status: answer?.status ?? 'converged',
      };
    };
  }
  const name =
    given === undefined
      ? undefined
      : checkChoice(given, 'solver', [...LASSO_METHODS, 'gpsr', 'gpsr-basic', 'fixed-point-continuation']);
  const { tolerance } = control;
  return (data, lambda) => {
    const inner = control.inner({ tolerance });
    const state = (): LassoState => new LassoState(A, data, lambda, Vector.zeros(A.cols));
    if (name === 'fixed-point-continuation')
      return iterate(new Continuation(state(), { gradientTolerance: 1e-6 }, tolerance ?? 1e-8), inner);
    if (name === 'gpsr' || name === 'gpsr-basic')
      return iterate(
        new GradientProjection(state(), name === 'gpsr' ? {} : { variant: 'basic' }, tolerance ?? 1e-7),
        inner,
      );
    const solver = innerSolver(A, l1Norm(), name);
    solver.reset(data);
    return solver.solve(lambda, inner);
  };
}

class Hierarchy implements Iteration {
  readonly method = 'hierarchical-l1';
  readonly maxIterations = Infinity;
  readonly x: Vector;
  readonly residual: Vector;
  readonly layers: Float64Array[] = [];
  readonly lambdas: number[] = [];
  private failure: Status | undefined;

  constructor(
    private readonly A: LinearMap,
    private readonly b: Vector,
    private readonly solveLevel: Level,
    private lambda: number,
    private readonly levels: number,
    private readonly target: number | undefined,
  ) {
    this.x = Vector.zeros(A.cols);
    this.residual = b.clone();
  }

  stop(): Status | undefined {
    if (this.target !== undefined && this.residual.norm() <= this.target) return 'discrepancy';
    if (this.failure || (this.lambda > 0 && this.layers.length < this.levels)) return this.failure;
    if (this.target === undefined) return 'converged';
    return this.lambda > 0 ? 'max-iterations' : 'infeasible';
  }

  step(): void {
    scope(() => {
      const { x, status } = this.solveLevel(this.residual, this.lambda);
      if (!isSuccess(status)) this.failure = status;
      this.layers.push(x.toArray());
      this.A.residual(this.x.add(1, x), this.b, this.residual).scale(-1);
    });
    this.lambdas.push(this.lambda);
    this.lambda /= 2;
  }

  measure(): Measures {
    const residualNorm = this.residual.norm();
    return { objective: residualNorm ** 2 / 2, residualNorm };
  }
}

/**
 * Decomposes a solution into layers, each the lasso solution for what the others left of b, with λ halved: Zhong,
 * "Hierarchical reconstruction of sparse signals". Their sum recovers a sparse x worse than one lasso does.
 * A step is a level. It has converged when every level's solver has, or at the noise level if one is given.
 */
export const hierarchicalL1: Solver<
  [A: OperatorLike, b: NumberArray, options?: HierarchyOptions],
  HierarchyResult
> = defineSolver((operator: OperatorLike, data: NumberArray, options: HierarchyOptions = {}) => {
  const control = new Control(options, 'hierarchicalL1', [
    'levels',
    'firstRatio',
    'solver',
    ...DISCREPANCY_STOP_OPTIONS,
  ]);
  refuseOptions(options, ['x0'], 'to hierarchicalL1, which starts from zero');
  const A = readOperator(operator);
  if (A.complexInput)
    throw unsupported('hierarchicalL1 needs real unknowns; found an A whose input is complex');
  const b = readData(data, A);
  const target = residualTarget(options, b);
  const levels = checkInteger(options.levels ?? (target === undefined ? 10 : 40), 'levels');
  const ratio = checkNumber(options.firstRatio ?? 2, 'firstRatio', 'in (1, 2]', (c) => c > 1 && c <= 2);
  const lambda = A.adjointInto(b, Vector.empty(A.cols)).maxAbs() / ratio;
  const iteration = new Hierarchy(A, b, readLevelSolver(A, options.solver, control), lambda, levels, target);
  const { layers, lambdas, residual } = iteration;
  return { iteration, control, extra: () => ({ layers, lambdas, residual: residual.toArray() }) };
});
