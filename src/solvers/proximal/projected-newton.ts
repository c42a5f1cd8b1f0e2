import { boundVector } from '../../functions/constraints/sets.js';
import { type Form, formOf } from '../../functions/form.js';
import type { Measures, Status } from '../../iteration/result.js';
import { Vector } from '../../linalg/vector.js';
import { isStored } from '../../operators/matrices/stored.js';
import * as kernels from '../../runtime/kernels.js';
import { type ProximalIteration, type ProximalProblem, ROUNDING } from './problem.js';

/** Conjugate gradients end once a step gains less than this share of their best, or of all so far if bounds are met. */
const [DIMINISHED, DIMINISHED_AT_BOUNDS] = [1e-3, 0.1];
const SUFFICIENT_DECREASE = 1e-4;
const MOST_HALVINGS = 30;

/**
 * A quadratic objective within bounds: conjugate gradients on the unknowns that no bound holds, and a projected search
 * along the result. Moré and Toraldo, "On the solution of large quadratic programming problems with bound constraints".
 * A step is one product with A and Aᵀ. It stops when the free part of the gradient is within `tolerance` of ‖∇f(0)‖.
 */
export class ProjectedNewton implements ProximalIteration {
  readonly method: string = 'projected-newton';
  readonly maxIterations: number = 20_000;
  readonly x: Vector;
  private readonly form: Form;
  private readonly lower: Vector;
  private readonly upper: Vector;
  private readonly gradient: Vector;
  /** The inverse of the Hessian's diagonal, and the same with zeros for the unknowns that are held. */
  private readonly scales: Vector;
  private readonly free: Vector;
  /** Of conjugate gradients: the move so far, the gradient there, the direction, and the Hessian times that. */
  private readonly move: Vector;
  private readonly slope: Vector;
  private readonly direction: Vector;
  private readonly product: Vector;
  private readonly spare: Vector;
  private readonly residual: Vector;
  private readonly image: Vector;
  private inner = { squares: 0, bestGain: 0, gain: 0 };
  private length = 0;
  private halvings = 0;
  private isFresh = false;
  private tolerance = 0;
  private gradientScale = 0;

  constructor(private readonly problem: ProximalProblem) {
    const { rows, cols } = problem.A;
    this.form = formOf(problem.penalty) as Form;
    [this.lower, this.upper] = [
      boundVector(this.form.lower, -Infinity, cols),
      boundVector(this.form.upper, Infinity, cols),
    ];
    [
      this.x,
      this.gradient,
      this.scales,
      this.free,
      this.move,
      this.slope,
      this.direction,
      this.product,
      this.spare,
    ] = Array.from({ length: 9 }, () => Vector.zeros(cols));
    [this.residual, this.image] = [rows, this.form.K?.rows ?? cols].map(Vector.zeros);
  }

  reset(x0: Vector | undefined): void {
    const { x, spare } = this;
    this.project(x0 ? x.copy(x0) : x.fill(0));
    this.gradientScale = this.problem.A.adjointInto(this.problem.b, spare).norm();
  }

  begin(tolerance: number): void {
    const { problem, form, scales, spare } = this;
    const { A, lambda } = problem;
    this.tolerance = tolerance;
    if (isStored(A)) {
      const own = form.K ? spare.fill(form.K.normBound() ** 2 / 2) : (form.norm?.weights ?? spare.fill(1));
      scales.combine(1, A.columnSquares(), lambda * (form.norm?.l2 ?? 0), own);
      scales.divide(spare.fill(1), scales);
    } else scales.fill(1);
    this.differentiate(this.x, 1, this.gradient);
    this.gradientScale ||= this.gradient.norm();
    this.restart();
  }

  stop(): Status | undefined {
    if (this.halvings > MOST_HALVINGS) return 'stalled';
    if (!this.isFresh) return undefined;
    const { spare, free, gradient } = this;
    const size = spare.multiply(spare.divide(free, free), gradient).norm();
    return size <= (this.tolerance + ROUNDING / 8) * this.gradientScale ? 'converged' : undefined;
  }

  step(): void {
    this.isFresh = false;
    if (this.length > 0) this.search();
    else this.conjugate();
  }

  threshold(): number {
    return 0;
  }

  measure(): Measures {
    const { problem, x } = this;
    const residual = problem.A.residual(x, problem.b, this.residual);
    return { objective: problem.objective(x, residual), residualNorm: residual.norm() };
  }

  private project(x: Vector): Vector {
    kernels.boxProject(x.length, x, this.lower, this.upper, x);
    return x;
  }

  /** The gradient for data of `weight` times b, which for a weight of zero is the Hessian times v. */
  private differentiate(v: Vector, weight: number, out: Vector): Vector {
    const { problem, image, spare } = this;
    const { norm, K } = this.form;
    problem.A.roundTrip(v, weight, problem.b, this.residual, out);
    if (!norm || problem.lambda === 0) return out;
    if (K) K.applyInto(v, image);
    else image.copy(v);
    if (norm.weights) image.multiply(image, norm.weights);
    return out.add(problem.lambda * norm.l2, K?.adjointInto(image, spare) ?? image);
  }

  private restart(): void {
    const { x, gradient, free, direction } = this;
    kernels.boxFreeWeights(x.length, x, gradient, this.lower, this.upper, this.scales, free);
    direction.multiply(free, this.slope.copy(gradient)).scale(-1);
    this.move.fill(0);
    this.inner = { squares: -direction.dot(gradient), bestGain: 0, gain: 0 };
    this.length = this.halvings = 0;
    this.isFresh = true;
  }

  private conjugate(): void {
    const { x, free, move, slope, direction, product, spare, inner } = this;
    const length = inner.squares / this.differentiate(direction, 0, product).dot(direction);
    this.length = 1;
    if (!(length > 0 && length < Infinity)) return;
    const gain = (length * inner.squares) / 2;
    [inner.bestGain, inner.gain] = [Math.max(inner.bestGain, gain), inner.gain + gain];
    move.add(length, direction);
    const squares = spare.multiply(free, slope.add(length, product)).dot(slope);
    direction.combine(squares / inner.squares, direction, -1, spare);
    inner.squares = squares;
    const isOutside =
      kernels.boxViolation(x.length, spare.combine(1, x, 1, move), this.lower, this.upper, 0, 0) > 0;
    if (gain > (isOutside ? DIMINISHED_AT_BOUNDS * inner.gain : DIMINISHED * inner.bestGain)) this.length = 0;
  }

  /** The change in a quadratic is the move times the mean of the two gradients, which does not cancel. */
  private search(): void {
    const { x, gradient, direction: trial, product: next, slope: change } = this;
    this.differentiate(this.project(trial.combine(1, x, this.length, this.move)), 1, next);
    const promised = change.combine(1, trial, -1, x).dot(gradient);
    if (promised < 0 && (promised + change.dot(next)) / 2 <= SUFFICIENT_DECREASE * promised) {
      x.copy(trial);
      gradient.copy(next);
      this.restart();
    } else [this.length, this.halvings] = [this.length / 2, this.halvings + 1];
  }
}
