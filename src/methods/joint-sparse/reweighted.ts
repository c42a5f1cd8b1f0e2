import type { Iteration } from '../../iteration/driver.js';
import type { Measures, Status } from '../../iteration/result.js';
import { Vector } from '../../linalg/vector.js';

/** An objective that a weighted least-squares problem touches from above at any point. */
export interface Surrogate {
  /** The weights of the problem that touches at x. They last until the next call. */
  weightsAt(x: Vector): Vector;
  /** Replaces x by that problem's minimiser, or by a point that is better than x. False if it fell short. */
  minimise(weights: Vector, x: Vector): boolean;
  measure(x: Vector): Measures;
}

/** Iteratively reweighted least squares. It has converged when a complete solve moved x by at most tolerance ‖x‖. */
export class Reweighting implements Iteration {
  private readonly before: Vector;
  private status: Status | undefined;

  constructor(
    readonly method: string,
    private readonly surrogate: Surrogate,
    readonly x: Vector,
    private readonly tolerance: number,
    readonly maxIterations: number,
  ) {
    this.before = Vector.empty(x.length);
  }

  stop(): Status | undefined {
    return this.status;
  }

  step(): void {
    const { surrogate, x, before } = this;
    const size = before.copy(x).norm();
    const isSolved = surrogate.minimise(surrogate.weightsAt(x), x);
    const change = x.distance(before);
    if (!Number.isFinite(change)) {
      x.copy(before);
      this.status = 'diverged';
    } else if (isSolved && change <= this.tolerance * size) this.status = 'converged';
    else if (change === 0) this.status = 'stalled';
  }

  measure(): Measures {
    return this.surrogate.measure(this.x);
  }
}
