import { signedPower } from '../../functions/elementary.js';
import type { Status } from '../../iteration/result.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';

/** ½‖A(y∘y) − b‖² + λ‖y‖₁, where y is made of unit vectors of length `size`, and how to descend on it. */
export interface SphereProblem {
  A: LinearMap;
  b: Vector;
  size: number;
  lambda: number;
  leastLambda: number;
  decrease: 'never' | 'on-rejection' | 'on-acceptance';
  /** ρ₃ and δ₂ */
  lambdaFactor: number;
  stagnation: number;
  /** ρ₁, ρ₂ and δ₁ */
  shrinkFactor: number;
  fastShrinkFactor: number;
  overshoot: number;
  /** γ₁ and γ₂ */
  minStepSize: number;
  sufficientDecrease: number;
  reuseStep: boolean;
  tolerance: number;
  /** Whether a short step must be borne out by the slope. The paper trusts it. */
  verifies: boolean;
}

/** A point y, with x = y∘y and both terms of the objective. */
class SpherePoint {
  readonly x: Vector;
  readonly residual: Vector;
  misfit = 0;
  penalty = 0;

  constructor(
    private readonly problem: SphereProblem,
    readonly y: Vector,
  ) {
    this.x = Vector.empty(y.length);
    this.residual = Vector.empty(problem.b.length);
  }

  /** y ← the prox of threshold ‖·‖₁ on the spheres, at y. */
  shrink(threshold: number): this {
    const { y, x, residual } = this;
    const { A, b, size } = this.problem;
    kernels.sphereShrink(y.length / size, size, y, threshold, y);
    this.misfit = A.residual(x.multiply(y, y), b, residual).dot(residual) / 2;
    this.penalty = y.norm1();
    return this;
  }

  objective(lambda: number): number {
    return this.misfit + lambda * this.penalty;
  }
}

/** One run of the geometric proximal gradient method, for one first trial step. */
export class SphereDescent {
  point: SpherePoint;
  lambda: number;
  status: Status | undefined;
  private trial: SpherePoint;
  private readonly gradient: Vector;
  private lastStep = Infinity;

  constructor(
    private readonly problem: SphereProblem,
    start: Vector,
    readonly stepSize: number,
  ) {
    this.point = new SpherePoint(problem, start.clone()).shrink(0);
    this.trial = new SpherePoint(problem, start.clone());
    this.gradient = Vector.empty(start.length);
    this.lambda = problem.lambda;
  }

  step(): void {
    const { problem, point, trial, gradient } = this;
    const { minStepSize, decrease } = problem;
    problem.A.adjointInto(point.residual, gradient).multiply(gradient, point.y);
    let step = Math.min(this.stepSize, problem.reuseStep ? this.lastStep : Infinity);
    for (;;) {
      trial.y.combine(1, point.y, -2 * step, gradient);
      const [before, after] = [
        point.objective(this.lambda),
        trial.shrink(step * this.lambda).objective(this.lambda),
      ];
      // The shortest step passes in theory, so rounding must not reject it.
      const isAccepted =
        step <= minStepSize ||
        after <= before - (problem.sufficientDecrease / 2) * trial.y.distance(point.y) ** 2;
      if (
        decrease === (isAccepted ? 'on-acceptance' : 'on-rejection') &&
        Math.abs(after - before) < problem.stagnation * before
      )
        this.lambda = Math.max(problem.leastLambda, problem.lambdaFactor * this.lambda);
      if (isAccepted) break;
      const factor =
        problem.shrinkFactor * (after > problem.overshoot * before ? problem.fastShrinkFactor : 1);
      step = Math.max(minStepSize, factor * step);
    }
    if (!Number.isFinite(trial.misfit)) {
      this.status = 'diverged';
      return;
    }
    const isShort = trial.x.distance(point.x) <= problem.tolerance * point.x.norm();
    if (isShort && (!problem.verifies || scope(() => this.isStationary()))) this.status = 'converged';
    [this.point, this.trial, this.lastStep] = [trial, point, step];
  }

  /** Whether the slope along the spheres is small beside the objective. It overwrites the gradient. */
  private isStationary(): boolean {
    const { problem, point, gradient } = this;
    const { size, tolerance, b } = problem;
    const { y } = point;
    const [count, work] = [y.length / size, y.clone()];
    gradient.combine(2, gradient, this.lambda, signedPower(y, 0, work));
    const parts = new Matrix(work.multiply(y, gradient), count, size);
    const normal = parts.apply(Vector.empty(size).fill(1), Vector.empty(count));
    work.copy(y);
    const slope = gradient.distance(parts.scale(normal).data);
    const isExact = point.misfit <= (100 * tolerance * b.norm()) ** 2 && problem.lambda === 0;
    return isExact || slope <= 10 * Math.sqrt(tolerance) * point.objective(problem.lambda);
  }
}
