// The state that every lp method improves: a feasible x with its residual, and a lower bound on the optimum.
import type { Iteration } from '../../iteration/driver.js';
import type { Measures, Status } from '../../iteration/result.js';
import { Vector } from '../../linalg/vector.js';
import { type Model, PureModel } from './models.js';
import { Change, type WeightedSolver } from './weighted-solver.js';

/** Steps that improve neither the value nor the bound, after which rounding is taken to have won. */
const MAX_IDLE_STEPS = 12;

export interface LpProblem {
  readonly x: Vector;
  /** The residual at x. */
  readonly u: Vector;
  /** Room for the models. */
  readonly work: Vector;
  readonly model: Model;
  readonly solver: WeightedSolver;
  /** Computes u from x. */
  update(): void;
  /** The error that rounding may cause in the model's value. */
  rounding(): number;
  residualNorm(): number;
  /** Set if the problem has no solution. */
  readonly failure?: Status;
}

/** A method, which yields after each step and returns if it can do no more. */
export type LpSteps = Generator<void, Status>;

export class Fit {
  /** The model's value at x. */
  value: number;
  /** Proven. */
  lower: number;
  /** The bound from the last multiplier, which is proven only once that has been projected. */
  estimate: number;
  /** The relative excess that a method's own schedule still assumes. The run goes on until it is small. */
  assumed = 0;
  /** Weighted least-squares solves, after the first. */
  solves = 0;
  private idleSteps = 0;
  private bestValue = Infinity;
  private bestEstimate = -Infinity;
  private readonly multiplier: Vector;
  private readonly spare: Vector;
  private isProven = true;

  constructor(
    readonly problem: LpProblem,
    readonly tolerance: number,
  ) {
    this.multiplier = Vector.zeros(problem.u.length);
    this.spare = Vector.empty(problem.u.length);
    this.value = problem.model.value();
    this.lower = this.estimate = problem.model.bound(this.multiplier);
  }

  get isStuck(): boolean {
    return this.idleSteps >= MAX_IDLE_STEPS;
  }

  /** The next method keeps the bound so far, but its progress is not judged against that of the last. */
  handOver(): void {
    this.prove();
    [this.idleSteps, this.bestValue, this.bestEstimate] = [0, Infinity, -Infinity];
  }

  /** Room for a vector like the residual. */
  vector(): Vector {
    return Vector.zeros(this.problem.u.length);
  }

  change(): Change {
    return new Change(this.problem.x.length, this.problem.u.length);
  }

  solve(g: Vector, out: Change): Change {
    this.solves++;
    this.problem.solver.solve(g, out);
    if (!(out.x.isFinite() && out.residual.isFinite())) out.clear();
    return out;
  }

  /** x ← x − length change */
  move(length: number, change: Change): void {
    const { problem } = this;
    if (length === 0 || !Number.isFinite(length)) return;
    problem.x.add(-length, change.x);
    problem.update();
    this.value = problem.model.value();
  }

  /** Takes a y that is orthogonal to the feasible changes, to the accuracy of a solve. */
  offer(y: Vector): void {
    if (y.isFinite()) {
      this.estimate = this.problem.model.bound(this.multiplier.copy(y));
      this.isProven = false;
      if (this.closes(this.estimate)) this.estimate = this.prove();
    }
    const noise = 4 * Number.EPSILON * Math.abs(this.value);
    const isProgress = this.value < this.bestValue - noise || this.estimate > this.bestEstimate + noise;
    this.idleSteps = isProgress ? 0 : this.idleSteps + 1;
    this.bestValue = Math.min(this.bestValue, this.value);
    this.bestEstimate = Math.max(this.bestEstimate, this.estimate);
  }

  /** Offers what the solve of diag(h) v = g leaves over, and returns it. */
  offerRemainder(g: Vector, h: Vector, v: Vector, out: Vector): Vector {
    this.offer(out.combine(1, g, -1, out.multiply(h, v)));
    return out;
  }

  /** Whether a bound is near enough to the value for the run to end. */
  closes(bound: number): boolean {
    return this.value - bound <= this.tolerance * Math.abs(this.value) + this.problem.rounding();
  }

  /** The best proven bound, with the last multiplier counted. It changes nothing in the run. */
  provenBound(): number {
    const { solver, model } = this.problem;
    if (this.isProven || !solver.project(this.spare.copy(this.multiplier))) return this.lower;
    const bound = model.bound(this.spare);
    return Number.isFinite(bound) ? Math.max(bound, this.lower) : this.lower;
  }

  prove(): number {
    this.lower = this.provenBound();
    this.isProven = true;
    return this.lower;
  }
}

export class LpIteration implements Iteration {
  readonly remedy =
    "gap bounds its error. Use the innerSolver 'cholesky' if the matrix fits in memory, or a larger tolerance";
  readonly x: Vector;
  private ending: Status | undefined;

  constructor(
    public method: string,
    readonly maxIterations: number,
    private readonly fit: Fit,
    private readonly steps: LpSteps,
  ) {
    this.x = fit.problem.x;
  }

  stop(): Status | undefined {
    const { fit, ending } = this;
    if (fit.problem.failure) return fit.problem.failure;
    const isSettled = ending !== undefined || fit.assumed <= (fit.problem.model.p * fit.tolerance) / 2;
    if (ending === 'infeasible') return ending;
    return (fit.assumed === 0 || isSettled) && fit.closes(ending ? fit.prove() : fit.lower)
      ? 'converged'
      : ending;
  }

  step(): number {
    const { done, value } = this.steps.next();
    if (done) this.ending = value;
    return done ? 0 : 1;
  }

  merit(): number {
    return this.fit.value;
  }

  measure(): Measures {
    const { problem } = this.fit;
    problem.update();
    const measures = { objective: problem.model.value(), residualNorm: problem.residualNorm() };
    if (problem.failure) return measures;
    const bound = Math.max(
      this.fit.provenBound() - problem.rounding(),
      problem.model instanceof PureModel ? 0 : -Infinity,
    );
    return { ...measures, gap: Math.max(0, measures.objective - bound) };
  }
}
