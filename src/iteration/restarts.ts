// Restarts for strongly convex problems. Each stage begins at the last one's answer, and halves the bound on the
// squared distance to the solution.
import type { Vector } from '../linalg/vector.js';
import type { Iteration } from './driver.js';
import type { Measures, Status } from './result.js';

/** A method whose `stop` says 'converged' at the end of each stage. */
export interface Restartable extends Iteration {
  /** Begins a stage, counted from 0, with x within `radius` of the solution. */
  beginStage(stage: number, radius: number): void;
}

/** How many halvings take `excess` down to `accuracy`; at least one. */
export function stagesFor(excess: number, accuracy: number): number {
  return Math.max(1, Math.ceil(Math.log2(excess / accuracy)));
}

export class Restarts implements Iteration {
  readonly method: string;
  readonly maxIterations: number;
  readonly x: Vector;
  readonly merit: Iteration['merit'];
  readonly warning: Iteration['warning'];
  /** Stages that have ended. */
  completed = 0;

  constructor(
    private readonly inner: Restartable,
    private readonly radius: number,
    private readonly stages: number,
  ) {
    this.method = `restarted-${inner.method}`;
    this.maxIterations = inner.maxIterations;
    this.x = inner.x;
    this.merit = inner.merit?.bind(inner);
    this.warning = inner.warning?.bind(inner);
    inner.beginStage(0, radius);
  }

  stop(): Status | undefined {
    for (;;) {
      const status = this.inner.stop();
      if (status !== 'converged' || ++this.completed >= this.stages) return status;
      this.inner.beginStage(this.completed, this.radius * 2 ** (-this.completed / 2));
    }
  }

  step(budget: number): number {
    return this.inner.step(budget) ?? 1;
  }

  measure(): Measures {
    return this.inner.measure();
  }
}
