import type { Vector } from '../linalg/vector.js';
import type { Iteration } from './driver.js';
import { isSuccess, type Measures, type Status } from './result.js';

/** Independent problems as one iteration. A step advances all that have not ended; their iterates are parts of x. */
export class SideBySide implements Iteration {
  readonly method: string;
  readonly maxIterations: number;
  private running: readonly Iteration[];
  private ending: Status = 'converged';

  constructor(
    private readonly parts: readonly Iteration[],
    readonly x: Vector,
    readonly remedy?: string,
  ) {
    this.method = parts[0].method;
    this.maxIterations = parts[0].maxIterations;
    this.running = parts;
  }

  stop(): Status | undefined {
    this.running = this.running.filter((part) => {
      const status = part.stop();
      if (status && isSuccess(this.ending)) this.ending = status;
      return status === undefined;
    });
    return this.running.length > 0 ? undefined : this.ending;
  }

  step(): void {
    for (const part of this.running) part.step(1);
  }

  measure(): Measures {
    let [objective, residualNorm, gap] = [0, 0, 0];
    for (const part of this.parts) {
      const own = part.measure();
      objective += own.objective;
      residualNorm = Math.hypot(residualNorm, own.residualNorm);
      gap += own.gap ?? Infinity;
    }
    return gap < Infinity ? { objective, residualNorm, gap } : { objective, residualNorm };
  }
}
