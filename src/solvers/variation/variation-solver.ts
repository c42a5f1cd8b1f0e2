import type { Control } from '../../iteration/control.js';
import { iterate, type Outcome } from '../../iteration/driver.js';
import type { PenalisedSolver } from '../../iteration/penalised.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { unsupported } from '../../runtime/errors.js';
import { currentRegion, type Region, scope } from '../../runtime/heap.js';
import { closestFit } from '../unpenalised.js';
import { hasShiftedSystem, MAX_FACTORED, VariationAdmm } from './admm.js';
import type { VariationIteration, VariationMethod } from './iteration.js';
import { VariationNewton } from './newton.js';
import { VariationPrimalDual } from './primal-dual.js';
import { type VariationModel, VariationProblem } from './problem.js';

export const VARIATION_METHODS = ['admm', 'primal-dual'] as const;

const DEFAULT_TOLERANCE = 1e-4;
/** Up to this many unknowns steps are cheap, and the default tolerance is tighter. */
const SMALL = 2048;
const SMALL_TOLERANCE = 1e-6;
/** Up to this many, Newton's method makes the last digits cheap as well. */
const TINY = 256;
const TINY_TOLERANCE = 1e-11;
/** After a larger change of λ, the last dual field and step sizes mislead more than they help. */
const WARM_RANGE = 100;

/** About as many steps of the first method as a solve by Newton's costs. */
function newtonCost(unknowns: number, { method }: VariationIteration): number {
  return 300 + (method === 'admm-cholesky' ? unknowns : Math.floor(unknowns ** 2 / 30));
}

/**
 * ½‖Ax − b‖² + λ TV(x): by ADMM where its linear system has a direct solver, otherwise primal-dual.
 * Newton's method finishes a small problem on which ADMM is slow.
 */
export class VariationSolver implements PenalisedSolver {
  private readonly problem: VariationProblem;
  private readonly region: Region = currentRegion();
  private readonly first: VariationIteration;
  private readonly budget: number;
  private newton: VariationNewton | undefined;
  private iteration: VariationMethod;
  private isWarm = false;
  private knownLimit: { lambda: number; residualNorm: number } | undefined;

  constructor(A: LinearMap, model: VariationModel, method?: (typeof VARIATION_METHODS)[number]) {
    this.problem = new VariationProblem(A, model);
    const isAdmm = method !== 'primal-dual' && hasShiftedSystem(A, model.D);
    if (method === 'admm' && !isAdmm) {
      throw unsupported(
        "method 'admm' for total variation needs a small A, or one that a fast transform diagonalises",
      );
    }
    this.first = isAdmm ? new VariationAdmm(this.problem) : new VariationPrimalDual(this.problem);
    this.iteration = this.first;
    this.budget = method === undefined && A.cols <= MAX_FACTORED ? newtonCost(A.cols, this.first) : Infinity;
  }

  reset(b: Vector, x0?: Vector): void {
    const { x } = this.first;
    this.iteration = this.first;
    this.problem.b = b;
    if (x0) x.clamp(this.problem.model.nonnegative ? 0 : -Infinity, Infinity, x0);
    else x.fill(0);
    this.isWarm = false;
    this.knownLimit = undefined;
  }

  solve(lambda: number, control: Control, slack = 1): Outcome {
    const { problem, iteration } = this;
    if (lambda === 0) return closestFit(problem.A, problem.b, problem.model.nonnegative, control);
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
    const tolerance = slack * (control.tolerance ?? this.defaultTolerance(slack > 1));
    iteration.begin(tolerance);
    if (iteration !== this.first) return iterate(iteration, control);
    const outcome = control.briefly(this.budget, () => iterate(iteration, control));
    if (outcome.status !== 'max-iterations' || outcome.iterations < this.budget || control.isSpent)
      return outcome;
    const finished = iterate(this.handOver(tolerance), control);
    return { ...finished, iterations: outcome.iterations + finished.iterations };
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

  private defaultTolerance(isRough: boolean): number {
    const { cols } = this.problem.A;
    if (cols <= TINY && this.budget < Infinity && !isRough) return TINY_TOLERANCE;
    return cols <= SMALL ? SMALL_TOLERANCE : DEFAULT_TOLERANCE;
  }

  private handOver(tolerance: number): VariationNewton {
    this.newton ??= this.region.run(() => new VariationNewton(this.problem));
    const { first, newton } = this;
    newton.x.copy(first.x);
    newton.restart(first.dual());
    newton.begin(tolerance);
    this.iteration = newton;
    return newton;
  }

  /** Whether the solution is a constant. A small λ is not worth the look: the iteration finds that as well. */
  private isFlat(lambda: number): boolean {
    const { A, b } = this.problem;
    const isLarge = lambda >= (0.1 * A.normBound() * b.norm()) / Math.sqrt(A.rows);
    return (isLarge || this.knownLimit !== undefined) && lambda >= this.limit().lambda;
  }
}
