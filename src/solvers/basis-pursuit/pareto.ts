import { l1Norm } from '../../functions/penalties/elastic-net.js';
import type { Control } from '../../iteration/control.js';
import type { Iteration } from '../../iteration/driver.js';
import { LambdaSearch } from '../../iteration/lambda-search.js';
import type { PenalisedSolver } from '../../iteration/penalised.js';
import type { Measures, Status } from '../../iteration/result.js';
import { Vector } from '../../linalg/vector.js';
import { scope } from '../../runtime/heap.js';
import { closestFit, innerSolver } from '../routes.js';
import type { PursuitProblem } from './problem.js';

/** The first λ for an equality, and the least of all, as shares of the λ at which x is zero. */
const EQUALITY_LAMBDA = 0.02;
const LEAST_LAMBDA = 1e-15;
/** The lasso's tolerance until the residual is near its target. */
const COARSE = 1e-3;
const NEAR = 0.2;
const ROUNDING = 256 * Number.EPSILON;
const PATIENCE = 20;

/**
 * Basis pursuit as a sequence of warm-started lasso problems, one a step. With noise it finds the root of the Pareto
 * curve: van den Berg and Friedlander, "Probing the Pareto frontier for basis pursuit solutions". For A x = b it adds
 * each residual back to the data, which ends after finitely many steps: Yin, Osher, Goldfarb and Darbon, "Bregman
 * iterative algorithms for l1-minimization with applications to compressed sensing".
 */
export class ParetoSearch implements Iteration {
  readonly method: string;
  readonly maxIterations = 200;
  readonly remedy =
    'gap bounds its error. For uneven or nearly dependent columns, give A as a matrix, or raise tolerance or the noise level';
  readonly x: Vector;
  private readonly lasso: PenalisedSolver;
  private readonly search: LambdaSearch;
  private readonly largestLambda: number;
  private readonly data: Vector;
  private readonly residual: Vector;
  private readonly gradient: Vector;
  private lambda: number;
  private misfit: number;
  private accuracy = COARSE;
  private lastGap = Infinity;
  private idleSteps = 0;
  private isKnownFeasible = false;
  private status: Status | undefined;

  constructor(
    private readonly problem: PursuitProblem,
    x0: Vector | undefined,
    private readonly control: Control,
  ) {
    const { A, b, noise, nonnegative, isEquality } = problem;
    this.method = isEquality ? 'bregman' : 'pareto';
    this.x = x0 ?? Vector.zeros(A.cols);
    if (nonnegative) this.x.clamp(0, Infinity);
    this.data = b.clone();
    [this.residual, this.gradient] = [A.rows, A.cols].map(Vector.empty);
    this.lasso = innerSolver(A, l1Norm({ nonnegative }));
    this.lasso.reset(this.data);
    const limit = this.lasso.limit();
    this.search = new LambdaSearch(noise, limit);
    this.largestLambda = limit.lambda;
    this.misfit = limit.residualNorm;
    this.lambda = limit.lambda * Math.min(0.5, Math.max(EQUALITY_LAMBDA, noise / limit.residualNorm));
    if (x0) this.lasso.reset(this.data, this.x);
    if (limit.lambda === 0) this.checkFeasible();
  }

  stop(): Status | undefined {
    return this.status ?? (this.lambda < LEAST_LAMBDA * this.largestLambda ? 'stalled' : undefined);
  }

  step(): void {
    const { problem, x, residual, gradient, data } = this;
    const { A, b, noise, isEquality } = problem;
    const inner = this.lasso.solve(this.lambda, this.control.inner({ tolerance: this.accuracy }));
    x.copy(inner.x);
    A.roundTrip(x, 1, data, residual, gradient);
    problem.noteDual(residual, gradient);
    const before = this.misfit;
    this.misfit = isEquality ? data.add(1, residual).distance(b) : residual.norm();
    const miss = Math.abs(this.misfit - noise) / (isEquality ? b.norm() : noise);
    const isAtRoot = miss <= 10 * problem.tolerance || inner.iterations === 0;
    if (isAtRoot && problem.accepts(x, (ROUNDING * this.largestLambda) / this.lambda)) {
      this.status = 'converged';
      return;
    }
    const gap = x.norm1() - problem.lowerBound;
    if (isAtRoot && gap > 0 && gap > 0.9 * this.lastGap && ++this.idleSteps === PATIENCE)
      this.status = 'stalled';
    if (isAtRoot) this.lastGap = gap;

    const isSlow = this.misfit - noise > (before - noise) / 4 && this.misfit > problem.allowed;
    if (this.misfit <= problem.allowed) this.isKnownFeasible = true;
    else if (this.misfit - noise > 0.7 * (before - noise)) this.checkFeasible();
    if (isEquality) this.addBack(isSlow ? 1 / 5 : 1);
    else this.lambda = this.search.next({ lambda: this.lambda, residualNorm: this.misfit });
    this.tighten(miss);
  }

  measure(): Measures {
    return this.problem.measure(this.x);
  }

  /** The residual is λ times the multiplier, so the two shrink together. */
  private addBack(factor: number): void {
    this.lambda *= factor;
    this.lasso.reset(this.data.combine(1, this.problem.b, -factor, this.residual), this.x);
  }

  private tighten(miss: number): void {
    // The lasso's gap is relative to its objective, of which only the penalty counts here.
    const penalty = this.lambda * this.x.norm1();
    const finest = (this.problem.tolerance / 10) * (penalty / (penalty + this.problem.noise ** 2) || 1);
    if (this.accuracy === COARSE) {
      if (miss > (this.problem.isEquality ? COARSE : NEAR)) return;
      this.search.forget();
    }
    this.accuracy = Math.min(COARSE / 2, finest);
  }

  private checkFeasible(): void {
    if (this.isKnownFeasible) return;
    const { A, b, nonnegative, allowed } = this.problem;
    scope(() => {
      const closest = closestFit(A, b, nonnegative, this.control.inner());
      this.isKnownFeasible = closest.residualNorm <= allowed || closest.status !== 'converged';
      if (this.isKnownFeasible) return;
      this.x.copy(closest.x);
      this.status = 'infeasible';
    });
  }
}
