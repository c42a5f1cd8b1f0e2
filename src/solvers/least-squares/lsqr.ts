import { Vector } from '../../linalg/vector.js';
import type { DampedSystem } from './damped-system.js';
import { GolubKahan } from './golub-kahan.js';
import { defineKrylov, type KrylovSolver, type Recurrence } from './krylov.js';

export class Lsqr implements Recurrence {
  readonly method = 'lsqr';
  /** The paper's φ̄. */
  residualNorm = 0;
  gradientNorm = 0;
  /** The steps since the start, and the sum of 1/σ² over the singular values of their bidiagonal matrix. */
  steps = 0;
  inverseSquares = 0;
  /** The squared length that the direction has in exact arithmetic. */
  private directionSquare = 1;
  private rhoBar = 0;
  private readonly process: GolubKahan;
  private readonly direction: Vector;

  /** It keeps its first `capacity` directions orthogonal, which saves steps on ill-posed problems. */
  constructor(system: DampedSystem, capacity = 0) {
    this.process = new GolubKahan(system, capacity);
    this.direction = Vector.empty(system.cols);
  }

  start(residual: Vector, gradient: Vector): void {
    const { process } = this;
    process.start(residual, gradient);
    this.direction.copy(process.v);
    this.steps = this.inverseSquares = 0;
    this.directionSquare = 1;
    this.rhoBar = process.alpha;
    this.residualNorm = process.beta;
    this.gradientNorm = process.alpha * process.beta;
  }

  step(x: Vector): boolean {
    const { process, direction } = this;
    process.advance();
    const { alpha, beta } = process;
    const rho = Math.hypot(this.rhoBar, beta);
    const [cosine, sine] = [this.rhoBar / rho, beta / rho];
    const length = (cosine * this.residualNorm) / rho;
    if (!Number.isFinite(length + alpha)) return false;
    x.add(-length, direction);
    direction.combine(1, process.v, (-sine * alpha) / rho, direction);
    this.steps++;
    this.inverseSquares += this.directionSquare / rho / rho;
    this.directionSquare = 1 + this.directionSquare * ((sine * alpha) / rho) ** 2;
    this.rhoBar = -cosine * alpha;
    this.residualNorm *= sine;
    this.gradientNorm = this.residualNorm * Math.abs(this.rhoBar);
    return true;
  }
}

/**
 * Minimises ½‖Ax − b‖² + ½λ‖Lx‖² by Paige and Saunders, "LSQR: an algorithm for sparse linear equations and sparse
 * least squares". The objective falls at every step, and a step reads A once.
 *
 * It has converged when ‖gradient‖ ≤ tolerance ‖A‖ √(2 objective), up to rounding, and `gap` ≤ tolerance · objective
 * where there is a gap; with λ = 0, also when ‖Ax − b‖ ≤ tolerance ‖b‖. Given a noise level, it stops at the first
 * iterate with ‖Ax − b‖ ≤ tau ‖e‖. Defaults: tolerance 1e-10, and max(1000, 4 min(m, n)) steps.
 * Where the minimiser is not unique, it finds the one nearest to x0.
 */
export const lsqr: KrylovSolver = defineKrylov('lsqr', (system) => new Lsqr(system));
