import type { LpSpace } from '../../functions/mirror-maps/lp-space.js';
import type { Measures, Status } from '../../iteration/result.js';
import { Random } from '../../linalg/random.js';
import { Vector } from '../../linalg/vector.js';
import type { Linearisation, NonlinearMap } from '../../operators/nonlinear-map.js';
import type { ShiftedJacobian } from './shifted-jacobian.js';

const MAX_HALVINGS = 40;
const POWER_STEPS = 12;
/** The fall of ‖R‖ that a damped step must give, over the one that it promises. */
const SUFFICIENT = 1e-4;

export interface Equation {
  readonly F: NonlinearMap;
  readonly b: Vector;
  readonly prior: Vector;
  readonly space: LpSpace;
  readonly jacobian: ShiftedJacobian;
  /** The paper's a. Undefined for plain Newton steps. */
  readonly lookahead: number | undefined;
  /** On the relative length of a step. */
  readonly tolerance: number;
  /** A ‖R‖ that is small enough. */
  readonly enough: number;
}

/** A point with R there. */
interface Evaluated {
  readonly x: Vector;
  readonly point: Linearisation;
  readonly residual: Vector;
  misfit: number;
  norm: number;
}

/** Newton's method, extended or plain, on R(x) = F(x) + shift (x − prior) − b = 0. Every step lowers ‖R‖. */
export class ShiftedEquation {
  shift = 0;
  /** Since the shift was set. */
  steps = 0;
  private now: Evaluated;
  private trial: Evaluated;
  private readonly newton: Vector;
  private readonly work: Vector;
  private verdict: Status | undefined;

  constructor(
    private readonly equation: Equation,
    start: Vector,
  ) {
    const { F } = equation;
    [this.now, this.trial] = [start, start].map((x) => ({
      x: x.clone(),
      point: F.linearisation(),
      residual: x.clone(),
      misfit: 0,
      norm: 0,
    }));
    [this.newton, this.work] = [Vector.empty(F.cols), Vector.empty(F.cols)];
  }

  get x(): Vector {
    return this.now.x;
  }

  /** Goes on from the current point, or from `start`. The prior stays what it was. */
  reset(shift: number, start?: Vector): void {
    [this.shift, this.steps] = [shift, 0];
    if (start) this.now.x.copy(start);
    this.verdict = Number.isFinite(this.evaluate(this.now)) ? undefined : 'diverged';
  }

  status(): Status | undefined {
    const { space, b, prior, enough } = this.equation;
    const { x, norm } = this.now;
    const rounding = 4 * Number.EPSILON * (space.norm(b) + this.shift * (space.norm(x) + space.norm(prior)));
    return this.verdict ?? (norm <= Math.max(enough, rounding) ? 'converged' : undefined);
  }

  measure(): Measures {
    const [objective, residualNorm] = [this.now.norm, this.now.misfit].map((t) =>
      Number.isNaN(t) ? Infinity : t,
    );
    return { objective, residualNorm };
  }

  /** Returns whether the point moved. */
  step(): boolean {
    const { space, jacobian, tolerance, prior } = this.equation;
    const { now, newton } = this;
    const isSolved = jacobian.at(now.x, now.point, this.shift)?.(newton.copy(now.residual)).isFinite();
    const isShort =
      isSolved && space.norm(newton) <= tolerance * Math.max(space.norm(now.x), space.norm(prior));
    const hasMoved = Boolean(isSolved && (this.extend() || this.damp(isShort ? 1 : MAX_HALVINGS)));
    if (isShort) this.verdict = 'converged';
    else if (!hasMoved) this.verdict = 'stalled';
    if (!hasMoved) return false;
    [this.now, this.trial] = [this.trial, now];
    this.steps++;
    return true;
  }

  /** About the least σ with ‖F′ v‖ ≥ σ ‖v‖ at x, by inverse iteration. It is near zero if the equation is ill-posed. */
  stability(): number {
    const { space, jacobian } = this.equation;
    const { now, work, shift } = this;
    const solve = jacobian.at(now.x, now.point, shift);
    if (!solve) return 0;
    new Random().fillNormal(work);
    let growth = 0;
    for (let step = 0; step < POWER_STEPS; step++)
      growth = Math.max(growth, space.norm(solve(work.scale(1 / space.norm(work)))));
    return Math.max(0, 1 / growth - shift) || 0;
  }

  private extend(): boolean {
    const { jacobian, lookahead } = this.equation;
    const { now, trial, newton, work } = this;
    if (lookahead === undefined) return false;
    const solve = jacobian.blended(work.combine(1, now.x, -lookahead, newton), 1 / lookahead, this.shift);
    if (!solve) return false;
    trial.x.combine(1, now.x, -0.5, solve(work.copy(now.residual)).add(1, newton));
    if (!Number.isFinite(this.evaluate(trial))) return false;
    trial.x.add(-1, solve(work.copy(trial.residual)));
    return this.evaluate(trial) < now.norm;
  }

  private damp(trials: number): boolean {
    const { now, trial, newton } = this;
    for (let count = 0; count < trials; count++) {
      const length = 2 ** -count;
      trial.x.combine(1, now.x, -length, newton);
      if (this.evaluate(trial) < (1 - SUFFICIENT * length) * now.norm) return true;
    }
    return false;
  }

  private evaluate(at: Evaluated): number {
    const { space, b, prior } = this.equation;
    if (!at.x.isFinite()) return Number.NaN;
    at.misfit = space.norm(at.point.evaluate(at.x, at.residual).add(-1, b));
    at.norm = space.norm(at.residual.add(this.shift, this.work.combine(1, at.x, -1, prior)));
    return at.norm;
  }
}
