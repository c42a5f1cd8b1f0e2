import { Composed } from '../../functions/penalties/composed.js';
import { WithFreeEntry } from '../../functions/penalties/free-entry.js';
import type { Duals } from '../../iteration/driver.js';
import type { Measures, Status } from '../../iteration/result.js';
import { Vector } from '../../linalg/vector.js';
import { unsupported } from '../../runtime/errors.js';
import * as kernels from '../../runtime/kernels.js';
import { type ProximalIteration, type ProximalProblem, ROUNDING } from './problem.js';

export type Restart = 'gradient' | 'function' | 'none';

export interface GradientSettings {
  /** FISTA (the default) or ISTA. */
  accelerated?: boolean;
  /** Default 'gradient'. */
  restart?: Restart;
  /** Whether the step follows the curvature that the iterates meet. Default true. */
  backtracking?: boolean;
  /** The step, or with backtracking the first one tried. */
  stepSize?: number;
}

const GROWTH = 1.05;
const SHRINKAGE = 0.7;
/** How far a step may outgrow the first, where the iterates meet no curvature. */
const MAX_GROWTH = 1e6;
const MAX_TRIALS = 100;
/** The steps between tests that cost a product or a duality gap. */
const TEST_INTERVAL = 5;

/** An iterate, with A x − b and the gradient of the data term. */
interface Point {
  x: Vector;
  residual: Vector;
  gradient: Vector;
}

/**
 * x ← prox(y − t ∇f(y)), with y = x (ISTA) or y extrapolated from the last two iterates (FISTA). Products at y
 * follow from those at the iterates, so a step costs one A and one Aᵀ.
 *
 * It stops when ‖x − prox(x − t ∇f(x))‖ / t ≤ tolerance ‖∇f(0)‖ and, where there is one, the duality gap is at most
 * tolerance times the objective, both up to rounding. Where ∇f(0) = 0, the gradient at the start takes its place.
 *
 * Beck and Teboulle, "A fast iterative shrinkage-thresholding algorithm for linear inverse problems"; O'Donoghue and
 * Candès, "Adaptive restart for accelerated gradient schemes"; Scheinberg, Goldfarb and Bai, "Fast first-order
 * methods for composite convex optimization with backtracking".
 */
export class ProximalGradient implements ProximalIteration {
  readonly method: string;
  readonly maxIterations: number = 20_000;
  private readonly settings: GradientSettings;
  private current: Point;
  private previous: Point;
  /** Free between steps. */
  private trial: Point;
  private readonly dual: Vector;
  private readonly penaltyDual: Vector;
  private stepSize = 0;
  private firstStepSize = 0;
  private weight = 0;
  private objective = 0;
  /** The size of the last gradient mapping, which tells when the full test is worth its cost. */
  private progress = 0;
  private stepsToTest = 0;
  private tolerance = 0;
  private gradientScale = 0;
  private dataNorm = 0;

  constructor(
    private readonly problem: ProximalProblem,
    { accelerated = true, restart = 'gradient', backtracking = true, stepSize }: GradientSettings = {},
  ) {
    const { rows, cols } = problem.A;
    if (!problem.loss.smoothness) {
      const method = accelerated ? 'fista' : 'ista';
      throw unsupported(
        `${method} needs the loss 'squares' or 'huber'; ADMM and the primal-dual method take any loss`,
      );
    }
    problem.penalty.prepareProx();
    const point = (): Point => ({
      x: Vector.zeros(cols),
      residual: Vector.zeros(rows),
      gradient: Vector.zeros(cols),
    });
    [this.current, this.previous, this.trial] = [point(), point(), point()];
    this.dual = Vector.empty(problem.isLeastSquares ? 0 : rows);
    this.penaltyDual = Vector.empty(problem.penalty.analysis?.K.rows ?? 0);
    this.method = accelerated ? 'fista' : 'ista';
    this.settings = { accelerated, restart, backtracking, stepSize };
  }

  get x(): Vector {
    return this.current.x;
  }

  /** The data term's gradient at x, as of `begin`. */
  get gradient(): Vector {
    return this.current.gradient;
  }

  reset(x0: Vector | undefined): void {
    const { current, trial, problem } = this;
    if (x0) current.x.copy(x0);
    else current.x.fill(0);
    problem.penalty.prox(current.x, 0, current.x);
    this.dataNorm = problem.b.norm();
    this.gradientScale = this.gradientNormAt(trial.x.fill(0)) || this.gradientNormAt(current.x);
    this.stepSize = this.firstStepSize = this.settings.stepSize ?? this.defaultStep();
  }

  begin(tolerance: number): void {
    const { current, previous, problem } = this;
    problem.differentiate(current.x, current.residual, this.dual, current.gradient);
    for (const part of ['x', 'residual', 'gradient'] as const) previous[part].copy(current[part]);
    this.objective = problem.objective(current.x, current.residual);
    this.tolerance = tolerance;
    this.weight = this.progress = this.stepsToTest = 0;
  }

  stop(): Status | undefined {
    const { current, trial, problem, stepSize, tolerance } = this;
    const { x, residual, gradient } = current;
    if (this.stepsToTest-- > 0) return undefined;
    const length = x.norm();
    const noise = ROUNDING * (length / stepSize + this.gradientScale);
    const allowed = tolerance * this.gradientScale + noise;
    if (this.progress > 2 * allowed) return undefined;
    this.stepsToTest = this.progress > 0 ? TEST_INTERVAL - 1 : 0;
    const dual = problem.isLeastSquares ? residual : problem.differentiate(x, residual, this.dual, gradient);
    trial.x.combine(1, x, -stepSize, gradient);
    const isExact = problem.penalty.approachProx(trial.x, stepSize * problem.lambda, trial.x, tolerance);
    if (!(isExact && trial.x.distance(x) <= stepSize * allowed)) return undefined;
    const measures = problem.measures(x, residual, dual, gradient);
    return problem.isGapClosed(measures, tolerance, noise * length) ? 'converged' : undefined;
  }

  step(): void {
    const { current, previous, trial, problem, settings } = this;
    const last = this.stepSize;
    if (settings.backtracking && this.weight > 0)
      this.stepSize = Math.min(GROWTH * last, MAX_GROWTH * this.firstStepSize);
    let [weight, momentum] = [1, 0];
    for (let trials = 0; trials < MAX_TRIALS; trials++) {
      if (settings.accelerated) weight = 0.5 + Math.sqrt(0.25 + (last / this.stepSize) * this.weight ** 2);
      momentum = Math.max(0, this.weight - 1) / weight;
      if (this.tryStep(momentum)) break;
    }
    const objective = problem.objective(trial.x, trial.residual);
    const isUphill =
      momentum > 0 &&
      (settings.restart === 'gradient'
        ? kernels.momentumSlope(trial.x.length, momentum, current.x, previous.x, trial.x) > 0
        : settings.restart === 'function' && objective > this.objective);
    this.weight = isUphill ? 1 : weight;
    this.objective = objective;
    this.previous = current;
    this.current = trial;
    this.trial = previous;
  }

  merit(): number {
    return this.objective;
  }

  threshold(): number {
    this.gradientNormAt(this.x);
    return this.problem.penalty.dualNorm(this.trial.gradient.scale(-1));
  }

  duals(): Duals {
    const { penalty, lambda } = this.problem;
    const own = penalty instanceof WithFreeEntry ? penalty.penalty : penalty;
    const unit = own instanceof Composed ? own.lastDual : undefined;
    return { penalty: unit && this.penaltyDual.scale(lambda, unit) };
  }

  measure(): Measures {
    const { x, problem } = this;
    const { residual, gradient } = this.trial;
    return problem.measures(x, residual, problem.differentiate(x, residual, this.dual, gradient), gradient);
  }

  /** Fills `trial`. If the step proves too long, it shortens it and returns false. */
  private tryStep(momentum: number): boolean {
    const { current, previous, trial, problem, stepSize, dual } = this;
    const { A, b, penalty, lambda } = problem;
    const { smoothness } = problem.loss;
    let [gradient, gradientBefore] = [current.gradient, previous.gradient];
    if (smoothness && !problem.isLeastSquares) {
      dual.combine(1 + momentum, current.residual, -momentum, previous.residual);
      gradient = gradientBefore = A.adjointInto(smoothness.gradient(dual, dual), trial.gradient);
    }
    kernels.momentumForward(
      A.cols,
      momentum,
      stepSize,
      current.x,
      previous.x,
      gradient,
      gradientBefore,
      trial.x,
    );
    penalty.approachProx(trial.x, stepSize * lambda, trial.x, this.tolerance);
    if (problem.isLeastSquares) A.roundTrip(trial.x, 1, b, trial.residual, trial.gradient);
    else A.residual(trial.x, b, trial.residual);

    const move = Math.sqrt(kernels.momentumMove(A.cols, momentum, current.x, previous.x, trial.x));
    this.progress = move / stepSize;
    if (!this.settings.backtracking) return true;
    const change = kernels.momentumMove(
      A.rows,
      momentum,
      current.residual,
      previous.residual,
      trial.residual,
    );
    const noise = ROUNDING * (this.dataNorm + current.residual.norm());
    const longest = (move / Math.max(0, Math.sqrt(change) - noise)) ** 2 / (smoothness?.curvature ?? 1);
    if (!(stepSize > longest) || move === 0) return true;
    this.stepSize = Math.min(SHRINKAGE * stepSize, Math.max(longest, 1e-3 * stepSize));
    return false;
  }

  private gradientNormAt(x: Vector): number {
    const { residual, gradient } = this.trial;
    this.problem.differentiate(x, residual, this.dual, gradient);
    return gradient.norm();
  }

  /** Backtracking needs no bound on ‖A‖: it starts from A's gain along the gradient, which `trial` holds. */
  private defaultStep(): number {
    const { A, loss } = this.problem;
    const { gradient, residual } = this.trial;
    const gain = this.settings.backtracking && A.applyInto(gradient, residual).norm() / gradient.norm();
    return 1 / ((loss.smoothness?.curvature ?? 1) * (gain || A.normBound()) ** 2 || 1);
  }
}
