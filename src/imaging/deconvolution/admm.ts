import type { Iteration } from '../../iteration/driver.js';
import type { Measures, Status } from '../../iteration/result.js';
import { Vector } from '../../linalg/vector.js';
import * as kernels from '../../runtime/kernels.js';
import { Split } from '../../solvers/variation/split.js';
import type { Deconvolution } from './problem.js';

const RELAXATION = 1.8;
const TEST_INTERVAL = 6;
const FIRST_EPOCH = 6;
const EPOCH_GROWTH = 1.5;

/** Over-relaxed ADMM on the splits H x, D x and, under the constraint, x. A step takes four FFTs for each channel. */
export class DeconvolutionAdmm implements Iteration {
  readonly method = 'admm-fourier';
  readonly maxIterations = 5000;
  readonly x: Vector;
  private readonly fit: Split;
  private readonly slopes: Split;
  private readonly bound: Split | undefined;
  /** The solution of the linear system, which is x unless that is constrained, and its blurred image. */
  private readonly smooth: Vector;
  private readonly image: Vector;
  private readonly field: Vector;
  private steps = 0;
  private nextTest = 0;
  private nextTuning = FIRST_EPOCH;

  /** λ is positive. */
  constructor(
    private readonly problem: Deconvolution,
    private lambda: number,
    private readonly tolerance: number,
  ) {
    const { D, channels, b, model, curvature } = problem;
    this.x = b.clone().scale(1, b, -model.background);
    if (model.nonnegative) this.x.clamp(0, Infinity);
    this.smooth = model.nonnegative ? this.x.clone() : this.x;
    this.image = problem.convolve(this.x, Vector.empty(b.length));
    this.field = Vector.empty(channels * D.fieldLength);

    this.fit = new Split(b.length);
    this.fit.weight = 0.3 * curvature;
    this.fit.sum.copy(this.image);
    this.slopes = new Split(this.field.length);
    // The shrinkage threshold λ/ρ starts at the size of a typical difference.
    this.slopes.weight = Math.min(10 * curvature, Math.max(1e-8 * curvature, lambda / problem.slope(this.x)));
    for (let c = 0; c < channels; c++) D.apply(problem.plane(this.x, c), problem.plane(this.slopes.sum, c));
    this.bound = model.nonnegative ? new Split(b.length) : undefined;
    if (this.bound) {
      this.bound.weight = this.slopes.weight;
      this.bound.sum.copy(this.x);
    }
    for (const split of this.splits()) {
      split.start(undefined);
      split.mark();
    }
  }

  /** Goes on with another λ. */
  moveTo(lambda: number): void {
    const root = Math.sqrt(lambda / this.lambda);
    this.lambda = lambda;
    this.slopes.weight *= root;
    this.slopes.scaleMultiplier(root);
    this.slopes.mark();
    this.nextTest = this.steps + TEST_INTERVAL;
  }

  /** The dual field that goes with x, no longer than λ. */
  dual(): Vector {
    return this.slopes.multiplier(this.field);
  }

  stop(): Status | undefined {
    const { steps, tolerance } = this;
    if (steps < this.nextTest) return undefined;
    const error = this.problem.error(this.x, this.dual(), this.lambda, this.bound ? undefined : this.image);
    if (Number.isNaN(error)) return 'diverged';
    // The error falls about as the square of the number of steps.
    const hoped = steps * (Math.sqrt(error / tolerance) - 1);
    this.nextTest = steps + Math.max(TEST_INTERVAL, steps / 10, Math.min(hoped / 2, steps) || 0);
    return error <= tolerance ? 'converged' : undefined;
  }

  step(): void {
    const { problem, fit, slopes, bound, smooth, image } = this;
    const { D, channels } = problem;
    if (this.steps++ >= this.nextTuning) this.tune();
    kernels.fitSplitStep(...problem.fit(), fit.weight, RELAXATION, image, fit.sum, fit.difference);
    for (let c = 0; c < channels; c++)
      D.adjoint(problem.plane(slopes.difference, c), problem.plane(smooth, c), slopes.weight);
    if (bound) smooth.add(bound.weight, bound.difference);
    problem.solveSystem(fit, slopes.weight, bound?.weight ?? 0, smooth, image);
    const threshold = this.lambda / slopes.weight;
    kernels.coupledSplitStep(
      ...D.grid,
      channels,
      problem.extent,
      threshold,
      RELAXATION,
      smooth,
      slopes.sum,
      slopes.difference,
    );
    bound?.keepNonnegative(smooth, RELAXATION, this.x);
  }

  measure(): Measures {
    const { objective, residualNorm } = this.problem.measure(this.x, this.lambda);
    return { objective, residualNorm };
  }

  private splits(): Split[] {
    return [this.fit, this.slopes, ...(this.bound ? [this.bound] : [])];
  }

  private tune(): void {
    for (const split of this.splits()) {
      split.tune(this.problem.curvature);
      split.mark();
    }
    this.nextTuning *= EPOCH_GROWTH;
  }
}
