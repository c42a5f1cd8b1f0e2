import { ElasticNet } from '../../functions/penalties/elastic-net.js';
import { Control } from '../../iteration/control.js';
import type { Iteration } from '../../iteration/driver.js';
import type { Measures, Result, SolverOptions, Status } from '../../iteration/result.js';
import { defineSolver, type Solver } from '../../iteration/solver.js';
import { lanczosEstimate } from '../../linalg/spectral-norm.js';
import { Vector } from '../../linalg/vector.js';
import { readData, readOperator } from '../../operators/convert.js';
import { checkSymmetric } from '../../operators/symmetry.js';
import type { OperatorLike } from '../../operators/types.js';
import { checkFraction, checkNumber, checkPositive, type NumberArray } from '../../runtime/checks.js';
import { invalid } from '../../runtime/errors.js';
import { LassoState } from './lasso-state.js';

export interface ContinuationSettings {
  /** gtol: the share by which ‖Aᵀ(Ax − b)‖∞ may exceed λ at the end. Default 1e-4. */
  gradientTolerance?: number;
  /** η ‖A‖², in (0, 2). Default min(1 + 1.665 (1 − m/n), 1.999), and at least 1. */
  relativeStep?: number;
  /** θ in (0, 1): the first stage's λ as a share of ‖Aᵀb‖∞. Default 0.99. */
  firstThreshold?: number;
  /** ω above 1: what divides λ between stages. Default 4. */
  continuationFactor?: number;
}

export interface ContinuationOptions extends ContinuationSettings, SolverOptions {
  /** The paper's 1/λ. */
  lambda: number;
  /** A symmetric positive definite D, for the data term ½ (Ax − b)ᵀ D (Ax − b). */
  metric?: OperatorLike;
}

/** The tolerances of stages before the last, which only have to give the next one its start. */
const STAGE_TOLERANCES = { change: 1e-4, gradient: 1e-2 };

/** A bound on ‖AᵀDA‖. */
function curvatureOf({ A, metric, residual }: LassoState): number {
  if (!metric) return A.normBound() ** 2;
  const weighted = residual.clone();
  const { value, exact } = lanczosEstimate(A.cols, 40, (x, out) =>
    A.adjointInto(metric.applyInto(A.applyInto(x, residual), weighted), out),
  );
  return exact ? value : 1.07 * value;
}

/** Soft-thresholded gradient steps, with a threshold that falls in stages to λ. */
export class Continuation implements Iteration {
  readonly method = 'fixed-point-continuation';
  readonly maxIterations = 20_000;
  readonly remedy = 'for uneven or similar columns, use lasso';
  readonly x: Vector;
  private readonly penalty = new ElasticNet(1, 0);
  private readonly next: Vector;
  private readonly stepSize: number;
  private readonly factor: number;
  private readonly gradientTolerance: number;
  private threshold: number;
  private change = 0;

  /** A state that is not at zero is a warm start, and skips the stages. */
  constructor(
    private readonly state: LassoState,
    settings: ContinuationSettings,
    private readonly tolerance: number,
  ) {
    const { A, x, gradient, lambda } = state;
    const usual = Math.max(1, Math.min(1 + 1.665 * (1 - A.rows / A.cols), 1.999));
    const step = checkNumber(
      settings.relativeStep ?? usual,
      'relativeStep',
      'in (0, 2)',
      (eta) => eta > 0 && eta < 2,
    );
    const share = checkFraction(settings.firstThreshold ?? 0.99, 'firstThreshold');
    this.factor = checkNumber(
      settings.continuationFactor ?? 4,
      'continuationFactor',
      'above 1',
      (omega) => omega > 1,
    );
    this.gradientTolerance = checkPositive(settings.gradientTolerance ?? 1e-4, 'gradientTolerance');
    this.stepSize = step / (curvatureOf(state) || 1);
    this.x = x;
    this.next = x.clone();
    x.fill(0);
    const { objective } = state.refresh().measure();
    if (objective < 0) throw invalid('metric', 'positive definite, with bᵀD b ≥ 0', 2 * objective);
    const isWarm = this.next.norm() > 0;
    this.threshold = isWarm ? lambda : Math.max(lambda, share * gradient.maxAbs());
    if (gradient.maxAbs() > lambda) x.scale(isWarm ? 1 : -this.stepSize, isWarm ? this.next : gradient);
    state.refresh();
    this.lookAhead();
  }

  stop(): Status | undefined {
    const { state, tolerance, gradientTolerance } = this;
    if (!Number.isFinite(this.change)) return 'diverged';
    if (this.threshold > state.lambda) return undefined;
    if (this.isSettled(tolerance, gradientTolerance)) return 'converged';
    return this.change === 0 ? 'stalled' : undefined;
  }

  step(): void {
    const { state, tolerance, gradientTolerance } = this;
    const { change, gradient } = STAGE_TOLERANCES;
    if (
      this.threshold > state.lambda &&
      this.isSettled(Math.max(tolerance, change), Math.max(gradientTolerance, gradient))
    ) {
      this.threshold = Math.max(this.threshold / this.factor, state.lambda);
      this.lookAhead();
    }
    this.x.copy(this.next);
    state.refresh();
    this.lookAhead();
  }

  measure(): Measures {
    return this.state.measure();
  }

  private lookAhead(): void {
    const { x, next, stepSize } = this;
    this.change = this.penalty
      .prox(next.combine(1, x, -stepSize, this.state.gradient), stepSize * this.threshold, next)
      .distance(x);
  }

  private isSettled(ofChange: number, ofGradient: number): boolean {
    return (
      this.change <= ofChange * this.x.norm() &&
      this.state.gradient.maxAbs() <= (1 + ofGradient) * this.threshold
    );
  }
}

/**
 * Minimises ½‖Ax − b‖² + λ‖x‖₁: Hale, Yin and Zhang, "Fixed-point continuation for l1-minimization". A step takes
 * one A and one Aᵀ. It has converged when the next step would change x by at most tolerance ‖x‖ and
 * ‖Aᵀ(Ax − b)‖∞ ≤ (1 + gradientTolerance) λ. Defaults: tolerance 1e-6, and 20,000 steps.
 */
export const fixedPointContinuation: Solver<
  [A: OperatorLike, b: NumberArray, options: ContinuationOptions],
  Result & { lambda: number }
> = defineSolver((operator: OperatorLike, data: NumberArray, options: ContinuationOptions) => {
  const name = 'fixedPointContinuation';
  const control = new Control(options, name, [
    'lambda',
    'metric',
    'gradientTolerance',
    'relativeStep',
    'firstThreshold',
    'continuationFactor',
  ]);
  const lambda = checkPositive(options.lambda, 'lambda');
  const A = readOperator(operator);
  const metric =
    options.metric === undefined
      ? undefined
      : checkSymmetric(readOperator(options.metric, 'metric'), 'metric', A.rows, name);
  const state = new LassoState(
    A,
    readData(data, A),
    lambda,
    control.start(A.cols) ?? Vector.zeros(A.cols),
    metric,
  );
  return {
    iteration: new Continuation(state, options, control.tolerance ?? 1e-6),
    control,
    extra: () => ({ lambda }),
  };
});
