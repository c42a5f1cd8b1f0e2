import type { Control } from '../../iteration/control.js';
import { iterate, type Outcome } from '../../iteration/driver.js';
import type { PenalisedSolver } from '../../iteration/penalised.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { scope } from '../../runtime/heap.js';
import { VariationAdmm } from './admm.js';
import type { VariationIteration } from './iteration.js';
import { VariationPrimalDual } from './primal-dual.js';
import { type VariationModel, VariationProblem } from './problem.js';

/** About where the gap meets the promise for large problems, and for the others. */
const LARGE_TOLERANCE = 1e-4;
const TOLERANCE = 1e-8;
/** For solves that only steer, and for large problems whose steps are still cheap. */
const ROUGH_TOLERANCE = 1e-6;
const MANY_UNKNOWNS = 2048;
/** After a larger change of λ, the last dual field and step sizes mislead more than they help. */
const WARM_RANGE = 100;

/** The solver for λ = 0. */
type ClosestFit = (A: LinearMap, b: Vector, nonnegative: boolean, control: Control) => Outcome;

/** ½‖Ax − b‖² + λ TV(x), by ADMM where its linear system has a direct solver, or by the primal-dual method. */
export class VariationSolver implements PenalisedSolver {
  private readonly problem: VariationProblem;
  private readonly iteration: VariationIteration;
  private isWarm = false;
  private knownLimit: { lambda: number; residualNorm: number } | undefined;

  constructor(
    A: LinearMap,
    model: VariationModel,
    method: 'admm' | 'primal-dual',
    private readonly isLarge: boolean,
    private readonly closestFit: ClosestFit,
  ) {
    this.problem = new VariationProblem(A, model);
    this.iteration =
      method === 'admm' ? new VariationAdmm(this.problem) : new VariationPrimalDual(this.problem);
  }

  reset(b: Vector, x0?: Vector): void {
    const { x } = this.iteration;
    this.problem.b = b;
    if (x0) x.clamp(this.problem.model.nonnegative ? 0 : -Infinity, Infinity, x0);
    else x.fill(0);
    this.isWarm = false;
    this.knownLimit = undefined;
  }

  solve(lambda: number, control: Control, slack = 1): Outcome {
    const { problem, iteration } = this;
    if (lambda === 0) return this.closestFit(problem.A, problem.b, problem.model.nonnegative, control);
    const change = lambda / problem.lambda;
    problem.lambda = lambda;
    if (this.isFlat(lambda)) {
      scope(() => {
        const p = Vector.empty(problem.model.D.fieldLength);
        problem.flatSolution(iteration.x, p);
        iteration.restart(p);
      });
    } else if (this.isWarm && change < WARM_RANGE && change > 1 / WARM_RANGE) iteration.rescale(change);
    else iteration.restart();
    this.isWarm = true;
    const rough = problem.A.cols > MANY_UNKNOWNS ? LARGE_TOLERANCE : ROUGH_TOLERANCE;
    const usual = this.isLarge || slack > 1 ? rough : TOLERANCE;
    iteration.begin(slack * (control.tolerance ?? usual));
    return { ...iterate(iteration, control), duals: { penalty: iteration.dual() } };
  }

  guessLambda(residualNorm: number): number {
    const { A } = this.problem;
    return (0.25 * A.normBound() * residualNorm) / Math.sqrt(A.rows);
  }

  limit(): { lambda: number; residualNorm: number } {
    const { D } = this.problem.model;
    this.knownLimit ??= scope(() =>
      this.problem.flatSolution(Vector.empty(D.size), Vector.empty(D.fieldLength)),
    );
    return this.knownLimit;
  }

  /** Whether the solution is a constant. A small λ is not worth the look: the iteration finds that as well. */
  private isFlat(lambda: number): boolean {
    const { A, b } = this.problem;
    const isLarge = lambda >= (0.1 * A.normBound() * b.norm()) / Math.sqrt(A.rows);
    return (isLarge || this.knownLimit !== undefined) && lambda >= this.limit().lambda;
  }
}
