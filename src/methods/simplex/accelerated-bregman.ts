import { EntropyMirror } from '../../functions/mirror-maps/entropy-mirrors.js';
import { LpSpace } from '../../functions/mirror-maps/lp-space.js';
import {
  checkStartValue,
  type ObjectiveLike,
  type Oracle,
  readOracle,
  readSize,
} from '../../functions/objectives/oracle.js';
import { Control } from '../../iteration/control.js';
import type { Iteration } from '../../iteration/driver.js';
import type { Measures, SolverOptions, Status } from '../../iteration/result.js';
import { defineSolver, type Solver } from '../../iteration/solver.js';
import { Vector } from '../../linalg/vector.js';
import { checkChoice, checkFlag, checkNumber, checkPositive, refuseOptions } from '../../runtime/checks.js';
import { scope } from '../../runtime/heap.js';
import { FixedGain, GainSearch } from '../acceleration/gain.js';
import { ThreeSequence } from '../acceleration/three-sequence.js';
import { simplexStart } from './start.js';

export interface GainSettings {
  /** The triangle scaling exponent γ, above 1. Default 2. */
  exponent?: number;
  /** ρ above 1, by which the gain falls before a step and rises after a failed trial. Default 1.2. */
  gainFactor?: number;
  /** Default 0.01. */
  leastGain?: number;
}

export interface BregmanOptions extends GainSettings, SolverOptions {
  /** L: f(x) ≤ f(y) + ⟨∇f(y), x − y⟩ + L KL(x, y). Ready-made objectives know theirs; 'adaptive' can do without. */
  smoothness?: number;
  /** ABPG with a gain search (the default), with the gain held at one, or plain steps of 1/L. */
  variant?: 'adaptive' | 'fixed-gain' | 'plain';
  /** Whether `tolerance` bounds the last 'change' of f or the 'gap'. By default the change, with a small gap as proof. */
  stopping?: 'change' | 'gap';
  /** Whether the momentum is dropped every 200 steps, which ends much sooner. Default true; the paper never does. */
  restart?: boolean;
}

export const GAIN_OPTIONS: readonly string[] = ['exponent', 'gainFactor', 'leastGain'];

const CYCLE = 200;
export const CHANGE_TOLERANCE = 1e-12;

/** What the best vertex gains on the tangent plane. */
function vertexGain(oracle: Oracle, x: Vector, room: Vector): number {
  const gradient = oracle.gradient(x, room);
  return Math.max(0, gradient.dot(x) - gradient.min());
}

/** Bregman gradient steps with the entropy, on the probability simplex. */
export class SimplexDescent implements Iteration {
  readonly method = 'accelerated-bregman';
  readonly maxIterations = 10_000;
  readonly remedy = 'gap bounds its error. Raise maxIterations, or for a fit to data use solve with simplex';
  readonly x: Vector;
  value: number;
  private readonly gradient: Vector;
  /** Takes a step and returns the new value, or undefined if it found none. */
  private readonly advance: () => number | undefined;
  private readonly usesGap: boolean;
  /** The scale of f that no offset inflates, unless the paper's test on the change was asked for. */
  private readonly spread: number | undefined;
  private change = Infinity;
  private isStuck = false;
  private readonly restarts: boolean;
  private steps = 0;

  /** `bound` is the tolerance in the units of f. */
  constructor(
    private readonly oracle: Oracle,
    start: Vector,
    private readonly smoothness: number,
    private readonly bound: number,
    options: GainSettings & Pick<BregmanOptions, 'variant' | 'stopping' | 'restart'>,
  ) {
    const { variant = 'adaptive' } = options;
    const exponent = checkNumber(options.exponent ?? 2, 'exponent', 'above 1', (gamma) => gamma > 1);
    const factor = checkNumber(options.gainFactor ?? 1.2, 'gainFactor', 'above 1', (rho) => rho > 1);
    const leastGain = checkPositive(options.leastGain ?? 0.01, 'leastGain');
    this.usesGap = checkChoice(options.stopping ?? 'change', 'stopping', ['change', 'gap']) === 'gap';
    const map = new EntropyMirror(new LpSpace(start.length), 1);
    const scheme = new ThreeSequence(map, map.pointAt(start), (x, out) => oracle.gradient(x, out));
    this.x = scheme.x;
    this.gradient = Vector.empty(start.length);
    this.value = oracle.value(this.x);
    if (options.stopping === undefined)
      this.spread = scope(() => vertexGain(oracle, start.clone().fill(1 / start.length), this.gradient));
    const search =
      variant === 'adaptive' &&
      new GainSearch(scheme, (x) => oracle.value(x), smoothness, { exponent, factor, leastGain });
    const fixed = new FixedGain(scheme, smoothness, exponent);
    this.restarts = variant !== 'plain' && checkFlag(options.restart, 'restart', true);
    this.advance = (): number | undefined => {
      if (this.restarts && this.steps > 0 && this.steps % CYCLE === 0) {
        map.toPrimal(map.toDual(this.x, scheme.z.dual), scheme.z.x);
        (search || fixed).weight = undefined;
      }
      if (search) return search.step() ? search.value : undefined;
      if (variant === 'plain') scheme.step(1, 1 / smoothness);
      else fixed.step();
      return oracle.value(this.x);
    };
  }

  stop(): Status | undefined {
    if (this.usesGap ? this.gap() <= this.bound : this.change <= this.bound && this.isProven())
      return 'converged';
    return this.isStuck ? 'stalled' : undefined;
  }

  step(): void {
    const value = this.advance();
    this.isStuck = value === undefined;
    if (value === undefined) return;
    // Steps are short just after a restart, however far the minimum is.
    const isGatheringSpeed = this.restarts && this.steps >= CYCLE && this.steps % CYCLE < CYCLE / 2;
    this.change = isGatheringSpeed ? Infinity : Math.abs(value - this.value);
    this.value = value;
    this.steps++;
  }

  merit(): number {
    return this.value;
  }

  measure(): Measures {
    const { oracle, x } = this;
    const measures = { objective: oracle.value(x), residualNorm: oracle.residualNorm(x) };
    const gap = this.gap();
    return Number.isFinite(gap) ? { ...measures, gap } : measures;
  }

  private gap(): number {
    const { oracle, x } = this;
    return Math.min(vertexGain(oracle, x, this.gradient), oracle.value(x) - oracle.floor);
  }

  /** The tangent plane's gap is only the root of the true one. An exact fit is proven by its value instead. */
  private isProven(): boolean {
    const { spread, smoothness, value } = this;
    if (spread === undefined) return true;
    const tolerance = this.bound / smoothness;
    const least = (this.oracle.floor > -Infinity ? 100 * tolerance : Math.sqrt(tolerance)) * spread;
    const share = 1000 * Math.sqrt(tolerance) * Math.min(Math.abs(value), spread);
    return this.gap() <= Math.max(share, least, 16 * Number.EPSILON * smoothness);
  }
}

/**
 * Minimises a smooth convex f over x ≥ 0 with Σ xⱼ = 1, by the accelerated Bregman proximal gradient method with gain
 * adaptation: Algorithm 1 of Pan and Yan, "Efficient sparse probability measures recovery via Bregman gradient". A
 * trial costs a gradient and two values, and a step about two trials. A zero in `x0` stays zero.
 *
 * It has converged when a step changed f by at most tolerance L (default 1e-12) and the gap is within 1000 √tolerance of
 * f. `stopping` asks for the 'change' alone, or for a 'gap' of tolerance L (default 1e-6). Default: 10,000 steps.
 */
export const acceleratedBregman: Solver<[objective: ObjectiveLike, options?: BregmanOptions]> = defineSolver(
  (objective: ObjectiveLike, options: BregmanOptions = {}) => {
    const control = new Control(options, 'acceleratedBregman', [
      'smoothness',
      'variant',
      'stopping',
      'restart',
      ...GAIN_OPTIONS,
    ]);
    const variant = checkChoice(options.variant ?? 'adaptive', 'variant', [
      'adaptive',
      'fixed-gain',
      'plain',
    ]);
    if (variant !== 'adaptive')
      refuseOptions(options, GAIN_OPTIONS.slice(variant === 'plain' ? 0 : 1), `to the variant '${variant}'`);
    if (variant === 'plain') refuseOptions(options, ['restart'], "to the variant 'plain'");
    const oracle = readOracle(objective, 'objective', readSize(objective, options.x0)).onSimplex();
    const start = simplexStart(control, oracle.size);
    checkStartValue(oracle, start);
    const guess = (): number => {
      const gradient = oracle.gradient(start, Vector.empty(start.length));
      return gradient.max() - gradient.min() || 1;
    };
    const smoothness = checkPositive(
      options.smoothness ?? (oracle.gradientLipschitz(1) || (variant === 'adaptive' ? guess() : undefined)),
      'smoothness',
    );
    const tolerance = control.tolerance ?? (options.stopping === 'gap' ? 1e-6 : CHANGE_TOLERANCE);
    return {
      iteration: new SimplexDescent(oracle, start, smoothness, tolerance * smoothness, options),
      control,
    };
  },
);
