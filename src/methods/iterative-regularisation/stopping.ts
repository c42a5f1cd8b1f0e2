import type { Control } from '../../iteration/control.js';
import { NOISE_OPTIONS } from '../../iteration/noise.js';
import type { Status } from '../../iteration/result.js';
import { Vector } from '../../linalg/vector.js';
import {
  checkFunction,
  checkInteger,
  checkNumber,
  checkPositive,
  given,
  refuseOptions,
} from '../../runtime/checks.js';
import { invalid, WellposedError } from '../../runtime/errors.js';
import type { DualState } from './state.js';
import { StateView } from './state-view.js';
import type { StopOptions } from './types.js';

export const STOP_OPTIONS: readonly string[] = ['tau', 'stopAfter', 'aPriori', 'objectiveTarget', 'stop'];

/** A residual this many times the first one and the data is not coming back. */
const BLOW_UP = 1e15;
/** Entries below this have lost their digits to underflow. */
const UNDERFLOW = 1e-290;

export interface StopDefaults {
  /** Times (1 + η) / (1 − η), the least that the theory allows. Default 1.1. */
  tau?: number;
  /** How `aPriori` over the noise level becomes a count. Default `Math.floor`. */
  round?: (count: number) => number;
  /** Whether the tolerance also bounds the relative change of x, for methods that settle on inconsistent data. */
  settles?: boolean;
}

/** When the iteration ends: by the discrepancy principle, a priori, on a small residual, or on the user's word. */
export class Stopping {
  readonly nonlinearity: number;
  readonly tau: number;
  /** The count of an a priori stop. */
  readonly steps: number | undefined;
  /** The residual norm that is enough, which is zero where there is none. */
  readonly target: number;
  readonly rule: 'discrepancy' | 'a-priori' | undefined;
  /** A further form of the discrepancy principle. */
  isWithinBounds: (() => boolean) | undefined;
  private readonly objectiveTarget: number;
  private readonly custom: (() => boolean) | undefined;
  private readonly tolerance: number;
  private readonly ceiling: number;
  private readonly previous: Vector | undefined;

  constructor(
    private readonly state: DualState,
    options: StopOptions & { nonlinearity?: number; noiseBounds?: unknown },
    control: Control,
    defaults: StopDefaults = {},
  ) {
    const { noise, Y, b, X } = state.problem;
    const { stop, objectiveTarget, nonlinearity = 0 } = options;
    const eta = checkNumber(nonlinearity, 'nonlinearity', 'at least 0 and below 1', (t) => t >= 0 && t < 1);
    if (given(options, [...NOISE_OPTIONS, 'noiseBounds']).length === 0)
      refuseOptions(options, ['tau'], 'to a call without a noise level');
    this.nonlinearity = eta;
    this.tau = checkPositive(options.tau ?? ((defaults.tau ?? 1.1) * (1 + eta)) / (1 - eta), 'tau');
    this.steps = readSteps(options, noise, defaults.round ?? Math.floor);
    this.objectiveTarget =
      objectiveTarget === undefined ? -Infinity : checkNumber(objectiveTarget, 'objectiveTarget');
    const view = new StateView(state);
    this.custom = stop === undefined ? undefined : checkFunction(stop, 'stop').bind(undefined, view);
    const isDiscrepancy = noise > 0 && this.steps === undefined && !this.custom;
    this.rule = this.steps !== undefined ? 'a-priori' : isDiscrepancy ? 'discrepancy' : undefined;
    this.tolerance = control.tolerance ?? (this.steps === undefined && !this.custom ? 1e-8 : 0);
    const size = Y.norm(b) || state.whole.residualNorm;
    this.target = isDiscrepancy ? this.tau * noise : this.tolerance * size;
    this.ceiling = BLOW_UP * Math.max(size, state.whole.residualNorm);
    this.previous =
      defaults.settles && this.tolerance > 0 ? Vector.empty(X.size).fill(Number.NaN) : undefined;
  }

  /** Whether a point that no step moves counts as converged. */
  get settles(): boolean {
    return this.previous !== undefined && this.objectiveTarget === -Infinity;
  }

  /** Whether the test needs all the equations after every pass of a sampler. */
  get watchesEveryPass(): boolean {
    const hasTest = this.custom ?? this.isWithinBounds;
    return this.state.problem.noise > 0 || hasTest !== undefined || this.objectiveTarget > -Infinity;
  }

  /** The theory's share of the residual that a step may remove: 1 − η − (1 + η) / τ, or 1 − η without that stop. */
  margin(): number {
    const { nonlinearity: eta, tau } = this;
    if (this.rule !== 'discrepancy') return 1 - eta;
    const margin = 1 - eta - (1 + eta) / tau;
    if (margin > 0) return margin;
    throw invalid('tau', `above ${(1 + eta) / (1 - eta)} for this step rule and nonlinearity`, tau);
  }

  /** For the point at which all the equations were last evaluated. */
  test(): Status | undefined {
    const { whole, point, iterations } = this.state;
    this.state.testedNorm = whole.residualNorm;
    if (!whole.isFinite || whole.residualNorm > this.ceiling || !point.x.isFinite()) return 'diverged';
    if (whole.residualNorm <= this.target) return this.rule === 'discrepancy' ? 'discrepancy' : 'converged';
    if (whole.objective < this.objectiveTarget) return 'discrepancy';
    if (iterations >= (this.steps ?? Infinity) || this.custom?.()) return 'converged';
    if (this.steps === undefined && !this.custom && this.isWithinBounds?.()) return 'discrepancy';
    if (!this.previous) return undefined;
    const isShort = this.previous.distance(point.x) <= this.tolerance * point.x.norm();
    const hasSettled = isShort && this.isSpent(this.previous);
    this.previous.copy(point.x);
    if (!hasSettled) return undefined;
    return this.rule === 'discrepancy' || this.objectiveTarget > -Infinity ? 'stalled' : 'converged';
  }

  /**
   * A short step proves nothing. For multiplicative steps, the fastest relative growth of an entry times the size of
   * the data is about the duality gap, which must be small too. It overwrites `previous`.
   */
  private isSpent(previous: Vector): boolean {
    const { whole, point, problem } = this.state;
    const { Y, b, term } = problem;
    const growth = previous.divide(point.x, previous, UNDERFLOW).max() - 1;
    const size = term.name === 'norm' ? Y.dot(b, b) : Math.abs(Y.integral(b));
    return (
      growth <= 8 * Number.EPSILON ||
      growth * size <= 10 * Math.sqrt(this.tolerance) * Math.abs(whole.objective)
    );
  }
}

function readSteps(
  options: StopOptions,
  noise: number,
  round: (count: number) => number,
): number | undefined {
  const { stopAfter, aPriori } = options;
  if (stopAfter !== undefined) refuseOptions(options, ['aPriori'], 'to a call with stopAfter');
  if (aPriori === undefined)
    return stopAfter === undefined ? undefined : checkInteger(stopAfter, 'stopAfter', 0);
  if (noise === 0)
    throw new WellposedError('INVALID_ARGUMENT', 'aPriori needs a noise level above zero; found none');
  // A quotient that is whole but for rounding counts as whole.
  return round(Number((checkPositive(aPriori, 'aPriori') / noise).toPrecision(14)));
}
