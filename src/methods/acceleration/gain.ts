// Weights and step sizes for a function that is smooth relative to the mirror map: Hanzely, Richtárik and Xiao,
// "Accelerated Bregman proximal gradient methods for relatively smooth convex optimization".
import type { MirrorPoint } from '../../functions/mirror-maps/mirror-map.js';
import { findRoot } from '../../linalg/roots.js';
import type { Vector } from '../../linalg/vector.js';
import type { ThreeSequence } from './three-sequence.js';

/** Rounding decides the test near a minimum, so the search must end by itself. */
const MAX_TRIALS = 200;

/** The θ in (0, 1) with (1 − θ) / θ^exponent = growth / previous^exponent. `growth` is the new gain over the old. */
export function nextWeight(previous: number, growth = 1, exponent = 2): number {
  if (exponent === 2) return (2 * previous) / (previous + Math.sqrt(previous ** 2 + 4 * growth));
  return findRoot((weight) => growth * (weight / previous) ** exponent + weight - 1, 0, 1);
}

/** Steps with the gain G fixed at one: the step size is 1 / (θ^(exponent − 1) smoothness). */
export class FixedGain {
  /** The θ of the last step, or undefined before the first. */
  weight: number | undefined;

  constructor(
    readonly scheme: ThreeSequence,
    private readonly smoothness: number,
    private readonly exponent: number = 2,
  ) {}

  step(): void {
    this.weight = this.weight === undefined ? 1 : nextWeight(this.weight, 1, this.exponent);
    this.scheme.step(this.weight, 1 / (this.weight ** (this.exponent - 1) * this.smoothness));
  }
}

export interface GainOptions {
  /** The triangle scaling exponent γ. Default 2. */
  exponent?: number;
  /** The ρ by which the gain falls before each step, and rises after a failed trial. Default 1.2. */
  factor?: number;
  /** Default 0.01. */
  leastGain?: number;
}

/** Steps with the least gain G that passes f(x⁺) ≤ f(y) + ⟨∇f(y), x⁺ − y⟩ + G θ^γ smoothness D(z⁺, z). */
export class GainSearch {
  gain = 1;
  weight: number | undefined;
  /** f at the scheme's x. */
  value: number;
  private readonly trial: { x: Vector; z: MirrorPoint };
  private readonly move: Vector;

  /** Each trial asks `objective` for the scheme's y straight after the gradient there, and then for x⁺. */
  constructor(
    readonly scheme: ThreeSequence,
    private readonly objective: (x: Vector) => number,
    private readonly smoothness: number,
    private readonly options: GainOptions = {},
  ) {
    this.trial = scheme.spare();
    this.move = scheme.x.clone();
    this.value = objective(scheme.x);
  }

  /** False if no gain passed, which leaves the iterate as it was. */
  step(): boolean {
    const { scheme, trial, smoothness } = this;
    const { exponent = 2, factor = 1.2, leastGain = 0.01 } = this.options;
    let gain = Math.max(this.gain / factor, leastGain);
    for (let count = 0; count < MAX_TRIALS; count++, gain *= factor) {
      const weight = this.weight === undefined ? 1 : nextWeight(this.weight, gain / this.gain, exponent);
      const curvature = gain * weight ** (exponent - 1) * smoothness;
      scheme.propose(weight, 1 / curvature, trial.x, trial.z);
      const base = this.objective(scheme.y);
      const slope = scheme.map.space.dot(scheme.gradient, this.move.combine(1, trial.x, -1, scheme.y));
      const bound = base + slope + curvature * weight * scheme.map.distance(trial.z, scheme.z);
      const value = this.objective(trial.x);
      if (!(value <= bound + 4 * Number.EPSILON * Math.abs(base))) continue;
      scheme.accept(trial.x, trial.z);
      [this.gain, this.weight, this.value] = [gain, weight, value];
      return true;
    }
    return false;
  }
}
