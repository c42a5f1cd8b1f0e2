import type { Iteration } from '../../iteration/driver.js';
import type { Measures, Status } from '../../iteration/result.js';
import { Vector } from '../../linalg/vector.js';
import type { VariationProblem } from './problem.js';

/** A test costs about a step, so tests are this far apart at least, and a tenth of the run at most. */
const TEST_INTERVAL = 4;
const FIRST_EPOCH = 8;
const EPOCH_GROWTH = 1.5;

/** What the splitting methods share: when they test, and when they retune their step sizes. */
export abstract class VariationIteration implements Iteration {
  abstract readonly method: string;
  readonly maxIterations = 20_000;
  readonly x: Vector;
  private tolerance = 0;
  private steps = 0;
  private nextTest = 0;
  private nextTuning = 0;
  private objective: number | undefined;

  constructor(protected readonly problem: VariationProblem) {
    this.x = Vector.empty(problem.A.cols);
  }

  /** Starts anew from `x`, and from the dual field p if one is given. */
  abstract restart(p?: Vector): void;
  /** Takes note that λ has changed by this factor. */
  abstract rescale(factor: number): void;
  /** The dual field that goes with x, no longer than λ. */
  abstract dual(): Vector;
  protected abstract advance(): void;
  /** Sets the step sizes from how far the variables have moved since `mark`. */
  protected abstract tune(): void;
  protected abstract mark(): void;

  begin(tolerance: number): void {
    this.tolerance = tolerance;
    this.steps = this.nextTest = 0;
    this.nextTuning = FIRST_EPOCH;
    this.mark();
  }

  stop(): Status | undefined {
    this.objective = undefined;
    if (this.steps < this.nextTest) return undefined;
    const { objective, error } = this.problem.appraise(this.x, this.dual());
    this.objective = objective;
    // The error falls about as the square of the number of steps.
    const hoped = this.steps * (Math.sqrt(error / this.tolerance) - 1);
    this.nextTest =
      this.steps + Math.max(TEST_INTERVAL, this.steps / 10, Math.min(hoped / 2, this.steps) || 0);
    return error <= this.tolerance ? 'converged' : undefined;
  }

  merit(isLast: boolean): number | undefined {
    return this.objective ?? (isLast ? this.problem.measure(this.x).objective : undefined);
  }

  step(): void {
    if (this.steps >= this.nextTuning) {
      this.tune();
      this.mark();
      this.nextTuning *= EPOCH_GROWTH;
    }
    this.advance();
    this.steps++;
  }

  measure(): Measures {
    return this.problem.measure(this.x, this.dual());
  }
}
