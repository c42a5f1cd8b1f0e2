import { Vector } from '../../linalg/vector.js';
import * as kernels from '../../runtime/kernels.js';
import type { Simplex } from '../constraints/sets.js';
import { Penalty } from '../penalty.js';
import type { ProxRecipe } from '../prox-recipe.js';

const MAX_NEWTON_STEPS = 100;

/** Σ xᵢ log(xᵢ / mᵢ) − xᵢ + mᵢ on x ≥ 0: the negative entropy relative to a positive prior m. */
export class Entropy extends Penalty {
  override readonly isSeparable: boolean = true;
  readonly prior: Vector | undefined;
  /** The prior, if that is flat. */
  level: number;

  /** A function as the prior gives its flat level for the data b. */
  constructor(private readonly source: number | Vector | ((b: Vector) => number)) {
    super();
    this.prior = typeof source === 'object' ? source : undefined;
    this.level = typeof source === 'number' ? source : 1;
  }

  get followsData(): boolean {
    return typeof this.source === 'function';
  }

  get leastPrior(): number {
    return this.prior?.min() ?? this.level;
  }

  value(x: Vector): number {
    return kernels.entropyValue(x.length, x, this.prior, this.level);
  }

  prox(x: Vector, step: number, out: Vector): Vector {
    if (step === 0) return out.clamp(0, Infinity, x);
    kernels.entropyProx(x.length, x, this.prior, this.level, step, out);
    return out;
  }

  override recipe(): ProxRecipe {
    return { kind: 'entropy', weights: this.prior, level: this.level };
  }

  override get hasProxByEntry(): boolean {
    return true;
  }

  override proxByEntry(x: Vector, steps: Vector, out: Vector): Vector {
    // In units of its step, every entry has a step of one.
    const prior = out.divide(this.prior ?? out.fill(this.level), steps);
    kernels.entropyProx(x.length, x.divide(x, steps), prior, 1, 1, x);
    return out.multiply(x, steps);
  }

  override contains(x: Vector): boolean {
    return x.min() >= 0;
  }

  override conjugate(v: Vector, lambda: number): number | undefined {
    if (lambda === 0) return undefined;
    return lambda * kernels.entropyConjugate(v.length, v, 1 / lambda, this.prior, this.level);
  }

  override setData(b: Vector): void {
    if (typeof this.source === 'function') this.level = this.source(b);
  }
}

/** Entropy on the simplex. The prox map is entropy's own at x − μ, for the μ that gives the right total. */
export class EntropyOnSimplex extends Penalty {
  private readonly point: Vector;
  private readonly slopes: Vector;

  constructor(
    readonly entropy: Entropy,
    readonly simplex: Simplex,
    size: number,
  ) {
    super();
    [this.point, this.slopes] = [Vector.empty(size), Vector.empty(size)];
  }

  value(x: Vector): number {
    return this.entropy.value(x);
  }

  prox(x: Vector, step: number, out: Vector): Vector {
    const { entropy, simplex, point, slopes } = this;
    const { total } = simplex;
    if (step === 0 || total === 0) return simplex.prox(x, step, out);
    // The largest entry alone reaches the total here. The sum is convex in μ, so Newton's steps do not overshoot.
    point.scale(1, x, -x.max()).scale(1, point, total + step * Math.log(total / entropy.leastPrior));
    for (let steps = 0, before = Infinity; steps < MAX_NEWTON_STEPS; steps++) {
      const excess = entropy.prox(point, step, out).sum() - total;
      if (!(excess > 4 * Number.EPSILON * total && excess < before)) break;
      before = excess;
      point.scale(1, point, -excess / slopes.divide(out, slopes.scale(1, out, step)).sum());
    }
    return out.scale(total / out.sum());
  }

  override contains(x: Vector): boolean {
    return this.simplex.contains(x);
  }

  override setData(b: Vector): void {
    this.entropy.setData(b);
  }
}
