import { Vector } from '../../linalg/vector.js';
import type { DampedSystem } from './damped-system.js';
import { defineKrylov, type KrylovSolver, type Recurrence } from './krylov.js';

class Cgls implements Recurrence {
  readonly method = 'cgls';
  residualNorm = 0;
  gradientNorm = 0;
  private readonly residual: Vector;
  private readonly image: Vector;
  private readonly gradient: Vector;
  private readonly direction: Vector;

  constructor(private readonly system: DampedSystem) {
    this.residual = Vector.empty(system.rows);
    this.image = Vector.empty(system.rows);
    this.gradient = Vector.empty(system.cols);
    this.direction = Vector.empty(system.cols);
  }

  start(residual: Vector, gradient: Vector): void {
    this.residualNorm = this.residual.copy(residual).norm();
    this.gradientNorm = this.direction.scale(-1, gradient).norm();
  }

  step(x: Vector): boolean {
    const { system, residual, image, gradient, direction, gradientNorm: last } = this;
    const length = (last / system.applyInto(direction, image).norm()) ** 2;
    if (!Number.isFinite(length)) return false;
    x.add(length, direction);
    this.residualNorm = residual.add(length, image).norm();
    this.gradientNorm = system.adjointInto(residual, gradient).norm();
    direction.combine(-1, gradient, (this.gradientNorm / last) ** 2, direction);
    return true;
  }
}

/**
 * Minimises ½‖Ax − b‖² + ½λ‖Lx‖² by conjugate gradients on the normal equations, which are never formed: Hestenes
 * and Stiefel, "Methods of conjugate gradients for solving linear systems". A step takes one product with A and
 * one with Aᵀ. The stopping tests, the defaults and, but for rounding, the iterates are those of `lsqr`.
 */
export const cgls: KrylovSolver = defineKrylov('cgls', (system) => new Cgls(system));
