// The one loop: ξ ← ξ − t d, x = mirror(ξ). Its parts give the equations, the direction d, the step t and the stop.
import type { Control } from '../../iteration/control.js';
import type { Iteration } from '../../iteration/driver.js';
import type { Measures, Result, Status, Warning } from '../../iteration/result.js';
import type { Setup } from '../../iteration/solver.js';
import { Vector } from '../../linalg/vector.js';
import { checkFlag } from '../../runtime/checks.js';
import type { Fit } from './fit.js';
import { requireLinear } from './problem.js';
import type { DualState } from './state.js';
import type { Stopping } from './stopping.js';
import type { DualResult } from './types.js';

export interface Direction {
  (): Vector;
  /** Forgets earlier steps, so that the next direction is the gradient. */
  restart?(): void;
}

/** Zero, or a size that is not finite, says that there is no step to take. */
export type StepRule = () => number;

export interface Sampler {
  /** The steps that see each equation once, on average. */
  readonly passLength: number;
  /** Draws equations for the step with this number. */
  draw(iteration: number): Fit;
  /** Adds `factor` times the slope of the last draw to its places among all the equations. */
  credit(multipliers: Vector, factor: number): void;
}

/** Takes `count` steps in one kernel call, and returns an estimate of their share in the squared residual norm. */
export type Sweep = (count: number, multipliers: Vector | undefined) => number;

export interface Parts {
  readonly stopping: Stopping;
  /** By default the gradient. */
  readonly direction?: Direction;
  readonly step?: StepRule;
  readonly sampler?: Sampler;
  /** Whether a sampled step aims at the edge of the noise bounds, and not at the data. */
  readonly sparesNoise?: boolean;
  /** It stands in for the direction and the step. */
  readonly sweep?: Sweep;
  /** For a scheme that moves x and evaluates it by itself. */
  readonly advance?: () => void;
  /** Whether to keep the λ with ξ = ξ₀ + A*λ. */
  readonly multipliers?: boolean;
  /** A reason to end at the start, where the objective is infinite. */
  readonly verdict?: Status;
}

export type DualExtra = Omit<DualResult, keyof Result> & Pick<Result, 'rule'>;

const MAX_STEPS = 20_000;
const MAX_PASSES = 2000;
/** An iterate whose merit is this many times the best one's is not settling. */
const RELAPSE = 1.5;

class DualLoop implements Iteration {
  readonly x: Vector;
  readonly maxIterations: number;
  private verdict: Status | undefined;
  private readonly multipliers: { now: Vector; best: Vector } | undefined;
  private bestMerit = Infinity;
  /** The iterate as the loop left it. The driver may put back a better one. */
  private readonly latest: Vector;
  private isEvaluated = true;
  private isTested = true;
  private passSquares = 0;

  constructor(
    readonly method: string,
    private readonly state: DualState,
    private readonly parts: Parts,
  ) {
    const { sampler, stopping } = parts;
    this.x = state.point.x;
    this.latest = this.x.clone();
    this.verdict = parts.verdict;
    this.maxIterations = stopping.steps ?? Math.max(MAX_STEPS, MAX_PASSES * (sampler?.passLength ?? 0));
    if (!checkFlag(parts.multipliers, 'multipliers')) return;
    const { rows } = requireLinear(state.problem, 'multipliers');
    this.multipliers = { now: Vector.zeros(rows), best: Vector.zeros(rows) };
  }

  get remedy(): string {
    const { rule, isWithinBounds } = this.parts.stopping;
    const cause =
      rule === 'discrepancy' || isWithinBounds
        ? 'the noise level may be too low, so raise it or tau'
        : 'if the data are noisy, give their noise level';
    const other = this.state.problem.linear
      ? 'For uneven or similar columns, use solve without a method'
      : 'For a strongly nonlinear operator, raise nonlinearity or start nearer';
    return `${cause}. ${other}`;
  }

  warning(status: Status): Warning | undefined {
    const { state, parts } = this;
    const isCounted = status === 'converged' && state.iterations === parts.stopping.steps;
    if (!isCounted || state.problem.noise > 0 || !(state.whole.merit > RELAPSE * this.bestMerit))
      return undefined;
    const message =
      "an earlier step fitted much better than the last; if the data are noisy, give their noise level or the stepRule 'constant'";
    return { code: 'oscillating', message };
  }

  stop(): Status | undefined {
    return this.verdict ?? (this.isTested ? this.parts.stopping.test() : undefined);
  }

  step(budget: number): number {
    const { sampler } = this.parts;
    const taken = sampler ? this.sampledSteps(sampler, budget) : this.fullStep();
    this.latest.copy(this.x);
    return taken;
  }

  measure(): Measures {
    const { residualNorm, objective } = this.evaluated();
    const orInfinity = (value: number): number => (Number.isNaN(value) ? Infinity : value);
    return {
      objective: this.parts.verdict ? Infinity : orInfinity(objective),
      residualNorm: orInfinity(residualNorm),
    };
  }

  merit(isLast: boolean): number | undefined {
    if (!this.isTested && !isLast) return undefined;
    const fit = this.isEvaluated ? this.state.whole : this.evaluated();
    const { merit } = fit;
    if (this.parts.verdict) return 0;
    if (!fit.isFinite || (isLast && !this.x.isFinite())) return Number.NaN;
    if (merit <= this.bestMerit) this.multipliers?.best.copy(this.multipliers.now);
    this.bestMerit = Math.min(merit, this.bestMerit);
    return merit;
  }

  extra(): DualExtra {
    const { multipliers, x, latest } = this;
    const fields = {
      rule: this.parts.stopping.rule,
      penaltyWeight: this.state.penaltyWeight,
      multipliers: multipliers?.[x.distance(latest) === 0 ? 'now' : 'best'].toArray(),
    };
    return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
  }

  private evaluated(): Fit {
    const { state, x } = this;
    if (!this.isEvaluated || x.distance(this.latest) !== 0) state.whole.evaluate(x);
    this.isEvaluated = true;
    state.fit = state.whole;
    return state.whole;
  }

  private stepSize(): number {
    const { state, parts } = this;
    state.direction = parts.direction?.() ?? state.fit.gradient();
    const size = state.direction.norm();
    return size === 0 || Number.isNaN(size) ? size : (parts.step?.() ?? 1);
  }

  private fullStep(): number {
    const { state } = this;
    if (this.parts.advance) this.parts.advance();
    else {
      let size = this.stepSize();
      if (size === 0 && this.parts.direction?.restart) {
        this.parts.direction.restart();
        size = this.stepSize();
      }
      if (!(size > 0 && size < Infinity)) return this.halt(size);
      this.multipliers?.now.add(-size, state.fit.slope);
      state.move(size);
    }
    state.iterations++;
    return 1;
  }

  /** Where a convex data term has no slope, no x fits better. */
  private halt(size: number): 0 {
    const { problem, whole } = this.state;
    const { stopping } = this.parts;
    const isLeast = problem.linear && whole.gradient().norm() === 0;
    const isGoal = stopping.settles || stopping.rule === 'a-priori';
    const atLeast = stopping.rule === 'discrepancy' ? 'infeasible' : isGoal ? 'converged' : 'stalled';
    this.verdict = Number.isNaN(size) ? 'diverged' : isLeast ? atLeast : 'stalled';
    return 0;
  }

  /** Runs to the end of the pass at most. All the equations are tested between passes, as often as is worth its cost. */
  private sampledSteps(sampler: Sampler, budget: number): number {
    const { state } = this;
    const { stopping, sweep } = this.parts;
    const { passLength } = sampler;
    const last = stopping.steps ?? Infinity;
    const count = Math.min(
      budget,
      sweep ? passLength - (state.iterations % passLength) : 1,
      last - state.iterations,
    );
    this.passSquares += sweep ? sweep(count, this.multipliers?.now) : this.batchStep(sampler);
    state.iterations += count;
    const passes = state.iterations / passLength;
    const isUnusual = !(this.passSquares > 4 * stopping.target ** 2);
    const isDue = stopping.watchesEveryPass || isUnusual || Number.isInteger(Math.log2(passes) / 2);
    if (!(this.passSquares < Infinity)) this.verdict = 'diverged';
    this.isTested = (Number.isInteger(passes) && isDue) || state.iterations === last;
    if (Number.isInteger(passes)) this.passSquares = 0;
    this.isEvaluated = false;
    if (this.isTested) this.evaluated();
    return count;
  }

  private batchStep(sampler: Sampler): number {
    const { state } = this;
    const fit = sampler.draw(state.iterations).evaluate(this.x);
    if (!fit.isFinite) return Number.NaN;
    state.fit = fit;
    const { residualNorm, noiseBounds, Y } = fit;
    const { sparesNoise, stopping } = this.parts;
    const isFitted =
      noiseBounds &&
      (sparesNoise
        ? fit.spareNoise().residualNorm === 0
        : residualNorm <= stopping.tau * Y.norm(noiseBounds));
    const size = isFitted ? 0 : this.stepSize();
    if (Number.isNaN(size)) this.verdict = 'diverged';
    if (size > 0 && size < Infinity) {
      if (this.multipliers) sampler.credit(this.multipliers.now, -size);
      state.propose(size, state.point);
    }
    return residualNorm ** 2;
  }
}

export function dualLoop(method: string, control: Control, state: DualState, parts: Parts): Setup<DualExtra> {
  const iteration = new DualLoop(method, state, parts);
  return { iteration, control, extra: () => iteration.extra() };
}
