// Descent on linear constraints, by mirror steps or by straight ones, with a fixed step size or backtracking.
import { clonePoint, copyPoint, type MirrorPoint } from '../../functions/mirror-maps/mirror-map.js';
import { checkStartValue, type Oracle } from '../../functions/objectives/oracle.js';
import type { Iteration } from '../../iteration/driver.js';
import type { Measures, Status } from '../../iteration/result.js';
import { Vector } from '../../linalg/vector.js';
import { BarrierMirror, type HessianMirror, type Metric } from './barrier.js';
import { type DenseMetric, diagonalMetric, SecantMetric } from './metrics.js';
import type { Multipliers } from './multipliers.js';
import type { Finding, Stationarity } from './stationarity.js';

export interface DescentProblem {
  readonly objective: Oracle;
  readonly multipliers: Multipliers;
  /** Without it, a short step is trusted, as in the paper. */
  readonly stationarity: Stationarity | undefined;
  readonly start: MirrorPoint;
  readonly isFeasible: boolean;
  readonly tolerance: number;
  readonly stepSize: number | undefined;
  readonly sufficientDecrease: number;
  /** Whether the metric imitates the Hessian, so that a step size of 1 is natural. */
  readonly isScaled: boolean;
}

const HALVINGS = 60;
/** After this many halvings, a mirror step is taken to be straight. */
const STRAIGHT_AFTER = 15;
/** An x that is this share of the start counts as zero, where no test relative to x could hold. */
const VANISHED = 1e-50;
/** So many short steps in a row on a slope are a stall. */
const PATIENCE = 200;

abstract class Descent implements Iteration {
  abstract readonly method: string;
  readonly maxIterations = 10_000;
  readonly x: Vector;
  protected readonly point: MirrorPoint;
  protected readonly trial: MirrorPoint;
  /** The gradient plus the normal that keeps the constraints, and H⁻¹ of that. */
  protected readonly reduced: Vector;
  protected readonly direction: Vector;
  /** The changes of x and of the gradient, from the point to the trial. */
  protected readonly move: Vector;
  protected readonly turn: Vector;
  protected readonly gradient: Vector;
  /** The first step size to try, once there is a better one than a guess. */
  protected nextSize: number | undefined;
  private value = 0;
  private readonly startValue: number = 0;
  private readonly leastNorm: number;
  private ending: Status | undefined;
  private finding: Finding | undefined;
  private idleSteps = 0;

  constructor(protected readonly problem: DescentProblem) {
    const { objective, start } = problem;
    [this.point, this.trial, this.x] = [start, clonePoint(start), start.x];
    this.leastNorm = VANISHED * start.x.norm();
    const room = (): Vector => Vector.empty(objective.size);
    [this.reduced, this.direction, this.move, this.turn, this.gradient] = [
      room(),
      room(),
      room(),
      room(),
      room(),
    ];
    if (problem.isScaled) this.nextSize = 1;
    if (!problem.isFeasible) {
      this.ending = 'infeasible';
      return;
    }
    this.startValue = this.value = checkStartValue(objective, this.x);
    objective.gradient(this.x, this.gradient);
  }

  /** The metric at the point, or undefined if it is not positive definite. */
  protected abstract metric(): Metric | undefined;
  /** Writes the step of this size into `trial`. False if there is none. */
  protected abstract propose(stepSize: number): boolean;
  /** Sees the trial that is accepted, before it replaces the point. */
  protected abstract learn(stepSize: number): void;

  /** Whether the trial has changed in a way that the norm of the move does not show. */
  protected abstract isWaking(): boolean;

  get remedy(): string {
    return this.finding === 'kink'
      ? 'f has a kink at x, so use adaptiveMirrorDescent'
      : "check that f is smooth and the gradient right. For a badly scaled f, give curvature or hessian, or try the variant 'quasi-newton'";
  }

  stop(): Status | undefined {
    return this.ending;
  }

  merit(): number | undefined {
    return this.problem.stepSize === undefined ? undefined : this.value;
  }

  step(): void {
    const { problem, x, reduced } = this;
    const metric = this.metric();
    if (!metric || !problem.multipliers.reduce(metric, reduced.copy(this.gradient)) || !reduced.isFinite()) {
      this.ending = reduced.isFinite() ? 'stalled' : 'diverged';
      return;
    }
    metric.solve(reduced, this.direction);
    const first = problem.stepSize ?? this.nextSize ?? this.guessSize();
    let uphillLength = Infinity;
    for (let count = 0, stepSize = first; count < HALVINGS; count++, stepSize /= 2) {
      const value = this.propose(stepSize) ? problem.objective.value(this.trial.x) : Number.NaN;
      if (Number.isFinite(value)) {
        const length = this.move.combine(1, this.trial.x, -1, x).norm();
        // A step that was cut short counts at its full length.
        const isSmall = length * (first / stepSize) <= problem.tolerance * Math.max(x.norm(), this.leastNorm);
        if (length === 0 && count > 0) break;
        if (this.accepts(value, isSmall || problem.stepSize !== undefined)) {
          // The slopes promise a decrease at twice the length, where the values rose: they do not belong together.
          const isContradicted =
            uphillLength < 3 * length && reduced.dot(this.move) + this.turn.dot(this.move) < 0;
          if (isContradicted && count > STRAIGHT_AFTER && this.isHidden(value)) break;
          const isSettled = isSmall && !this.isWaking();
          this.learn(stepSize);
          copyPoint(this.trial, this.point);
          this.gradient.add(1, this.turn);
          this.value = value;
          this.idleSteps = isSmall ? this.idleSteps + 1 : 0;
          if (isSettled) this.ending = this.judge();
          if (!(x.norm() < 1e150)) this.ending = 'diverged';
          return;
        }
        if (value > this.value && !this.isHidden(value)) uphillLength = length;
      }
      if (problem.stepSize !== undefined) break;
    }
    this.ending = problem.stepSize === undefined ? 'stalled' : 'diverged';
  }

  measure(): Measures {
    return this.problem.objective.measure(this.x);
  }

  /** What a short step has shown. */
  private judge(): Status | undefined {
    const { x, gradient, leastNorm } = this;
    const size = x.maxAbs();
    this.finding = size > leastNorm ? this.problem.stationarity?.test(x, gradient, size) : undefined;
    if (this.finding === undefined || this.finding === 'stationary') return 'converged';
    return this.finding === 'kink' || this.idleSteps >= PATIENCE ? 'stalled' : undefined;
  }

  /** One that changes x, or else f, by about its own size. */
  private guessSize(): number {
    const { x, direction, reduced, value } = this;
    const size = x.norm() / direction.norm() || Math.abs(value) / direction.dot(reduced);
    return size > 0 && size < Infinity ? size : 1;
  }

  /** Whether the change to this value could be rounding. */
  private isHidden(value: number): boolean {
    return Math.abs(value - this.value) <= 1e-12 * Math.max(Math.abs(value), Math.abs(this.startValue));
  }

  /** Armijo's test. Where rounding hides the decrease, slopes stand in for values, which is exact for a parabola. */
  private accepts(value: number, isForced: boolean): boolean {
    const { objective, sufficientDecrease } = this.problem;
    const { move, turn } = this;
    const [rise, slope] = [value - this.value, this.reduced.dot(move)];
    const isHidden = this.isHidden(value);
    if (!(isForced || isHidden || rise <= sufficientDecrease * slope)) return false;
    if (!objective.gradient(this.trial.x, turn).add(-1, this.gradient).isFinite()) return false;
    return isForced || !isHidden || slope + turn.dot(move) / 2 <= sufficientDecrease * slope;
  }

  /** Barzilai and Borwein's step size, in the metric of the step that was taken. */
  protected matchCurvature(stepSize: number): void {
    const ratio = -this.reduced.dot(this.move) / this.turn.dot(this.move);
    if (!this.problem.isScaled) this.nextSize = stepSize * (ratio > 0 ? Math.min(ratio, 100) : 4);
  }
}

/** An entry that is all but at its bound can be leaving it fast. `before` is the inverse Hessian before the step, and is used up. */
function isLeavingBound(barrier: BarrierMirror, before: Vector, tolerance: number): boolean {
  return before.divide(barrier.inverse, before).max() > 1 + Math.sqrt(tolerance) + 1e-12;
}

const PIECES = 200;

export class MirrorDescent extends Descent {
  readonly method = 'hessian-mirror-descent';
  private readonly reached: MirrorPoint;
  private readonly slope: Vector;
  private readonly inverse: Vector;

  constructor(
    problem: DescentProblem,
    private readonly mirror: HessianMirror,
  ) {
    super(problem);
    this.reached = clonePoint(problem.start);
    [this.slope, this.inverse] = [this.x.clone(), this.x.clone()];
  }

  protected metric(): Metric {
    const { mirror } = this;
    mirror.toPrimal(this.point);
    if (mirror instanceof BarrierMirror) this.inverse.copy(mirror.inverse);
    return mirror;
  }

  /** Steps add up in the dual vector. So one whose multipliers are hard to find is taken in pieces, to the same end. */
  protected propose(stepSize: number): boolean {
    const { mirror, trial, reached, slope } = this;
    const { multipliers } = this.problem;
    copyPoint(this.point, reached);
    slope.copy(this.reduced);
    let [rest, piece] = [stepSize, stepSize];
    for (let count = 0; count < PIECES; count++) {
      trial.dual.combine(1, reached.dual, -piece, slope);
      if (multipliers.project(mirror, trial)) {
        rest -= piece;
        if (rest <= 0) return true;
        copyPoint(trial, reached);
        if (!multipliers.reduce(mirror, slope)) return false;
        piece = Math.min(2 * piece, rest);
      } else if (this.problem.stepSize === undefined) return false;
      else piece /= 2;
    }
    return false;
  }

  protected learn(stepSize: number): void {
    this.matchCurvature(stepSize);
  }

  protected isWaking(): boolean {
    const { mirror, inverse, problem } = this;
    return mirror instanceof BarrierMirror && isLeavingBound(mirror, inverse, problem.tolerance);
  }
}

export class MetricDescent extends Descent {
  readonly method: string;
  private readonly secant: SecantMetric | undefined;
  /** The barrier's inverse Hessian where the updates began. */
  private readonly diagonal: Vector;
  private hasMetBound = false;
  /** The same at the point. */
  private readonly inverse: Vector;

  /** With a `memory`, the metric at the start is updated by BFGS. */
  constructor(
    problem: DescentProblem,
    private readonly barrier: BarrierMirror,
    private readonly hessian: DenseMetric | undefined,
    memory: number | undefined,
  ) {
    super(problem);
    this.method = memory === undefined ? 'variable-metric' : 'quasi-newton';
    [this.diagonal, this.inverse] = [barrier.inverse.clone(), barrier.inverse.clone()];
    if (memory === undefined) return;
    const first = hessian ?? diagonalMetric(this.diagonal);
    this.secant = new SecantMetric(first, problem.isScaled, memory, this.x.length);
  }

  protected metric(): Metric | undefined {
    const { secant, hessian, barrier } = this;
    this.hasMetBound = false;
    this.inverse.copy(barrier.inverse);
    if (secant) return secant;
    return hessian && !hessian.visit(this.x) ? undefined : (hessian ?? barrier);
  }

  protected propose(stepSize: number): boolean {
    this.trial.x.combine(1, this.x, -stepSize, this.direction);
    const isInside = this.barrier.toDual(this.trial);
    this.hasMetBound ||= !isInside;
    return isInside;
  }

  protected isWaking(): boolean {
    return isLeavingBound(this.barrier, this.inverse, this.problem.tolerance);
  }

  protected learn(stepSize: number): void {
    const { secant, direction } = this;
    this.matchCurvature(stepSize);
    if (!secant) return;
    // The updates know nothing of the bounds, and would keep running into one. Only their scale is kept.
    const isJammed = this.hasMetBound && !this.hessian;
    if (isJammed) this.diagonal.copy(this.barrier.inverse);
    secant.learn(this.move, this.problem.multipliers.confine(direction.copy(this.turn)));
    if (secant.hasLearnt) this.nextSize = 1;
    if (isJammed) secant.forget();
  }
}
