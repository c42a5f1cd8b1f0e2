import { Vector } from '../../linalg/vector.js';
import * as kernels from '../../runtime/kernels.js';
import { Penalty } from '../penalty.js';
import type { ProxRecipe } from '../prox-recipe.js';

/** How far a norm or a sum may miss its bound through rounding. */
const SLACK = 1e-10;

/** The indicator of a convex set: its prox map is the projection, and its conjugate the support function. */
abstract class Constraint extends Penalty {
  override readonly isConstraint: boolean = true;

  value(): number {
    return 0;
  }
}

/** lower ≤ x ≤ upper. Bounds may be infinite. */
export class Box extends Constraint {
  override readonly isSeparable: boolean = true;
  /** The bounds, if they are the same for every entry. */
  readonly range: readonly [low: number, high: number] | undefined;
  private readonly bounds: readonly [Vector | undefined, Vector | undefined, number, number];

  constructor(lower: number | Vector, upper: number | Vector) {
    super();
    if (typeof lower === 'number' && typeof upper === 'number') {
      this.range = [lower, upper];
      this.bounds = [undefined, undefined, lower, upper];
      return;
    }
    const { length } = (typeof lower === 'number' ? upper : lower) as Vector;
    const spread = (bound: number | Vector): Vector =>
      typeof bound === 'number' ? Vector.empty(length).fill(bound) : bound;
    this.bounds = [spread(lower), spread(upper), 0, 0];
  }

  prox(x: Vector, _step: number, out: Vector): Vector {
    const [lower, upper, low, high] = this.bounds;
    if (!(lower && upper)) return out.clamp(low, high, x);
    kernels.boxProject(x.length, x, lower, upper, out);
    return out;
  }

  /** The first entry whose lower bound is above its upper one, or -1. */
  firstCrossing(): number {
    const [lower, upper, low, high] = this.bounds;
    if (!(lower && upper)) return low > high ? 0 : -1;
    if (!(kernels.boxViolation(lower.length, lower, undefined, upper, -Infinity, 0) > 0)) return -1;
    return lower.toArray().findIndex((bound, i) => bound > upper.get(i));
  }

  override recipe(): ProxRecipe & Required<Pick<ProxRecipe, 'box'>> {
    const [lower, upper, low, high] = this.bounds;
    return { kind: 'entries', box: { lower: lower ?? low, upper: upper ?? high } };
  }

  override get hasProxByEntry(): boolean {
    return true;
  }

  override proxByEntry(x: Vector, _steps: Vector, out: Vector): Vector {
    return this.prox(x, 0, out);
  }

  override contains(x: Vector): boolean {
    return kernels.boxViolation(x.length, x, ...this.bounds) <= 0;
  }

  override conjugate(v: Vector): number {
    return kernels.boxSupport(v.length, v, ...this.bounds);
  }
}

/** x ≥ 0 and Σ xᵢ = total. */
export class Simplex extends Constraint {
  constructor(readonly total: number) {
    super();
  }

  prox(x: Vector, _step: number, out: Vector): Vector {
    kernels.simplexProject(x.length, x, false, x.max(), this.total, out);
    return out;
  }

  override recipe(): ProxRecipe {
    return { kind: 'simplex', level: this.total };
  }

  override contains(x: Vector): boolean {
    return x.min() >= 0 && Math.abs(x.sum() - this.total) <= SLACK * this.total;
  }

  override conjugate(v: Vector): number {
    return this.total * v.max();
  }
}

/** lower ≤ x ≤ upper and Σ xᵢ = total, with finite lower bounds. */
export class BoundedSimplex extends Constraint {
  constructor(
    readonly total: number,
    readonly lower: Vector,
    readonly upper: Vector,
  ) {
    super();
  }

  get isEmpty(): boolean {
    return this.lower.sum() > (1 + SLACK) * this.total || this.upper.sum() < (1 - SLACK) * this.total;
  }

  prox(x: Vector, _step: number, out: Vector): Vector {
    kernels.boundedSimplexProject(x.length, x, this.lower, this.upper, this.total, out);
    return out;
  }

  override contains(x: Vector): boolean {
    const isWithin = kernels.boxViolation(x.length, x, this.lower, this.upper, 0, 0) <= 0;
    return isWithin && Math.abs(x.sum() - this.total) <= SLACK * this.total;
  }
}

/** ‖x‖₁ ≤ radius */
export class L1Ball extends Constraint {
  constructor(readonly radius: number) {
    super();
  }

  prox(x: Vector, _step: number, out: Vector): Vector {
    if (x.norm1() <= this.radius) return out.copy(x);
    kernels.simplexProject(x.length, x, true, x.maxAbs(), this.radius, out);
    return out;
  }

  override recipe(): ProxRecipe {
    return { kind: 'l1-ball', level: this.radius };
  }

  override contains(x: Vector): boolean {
    return x.norm1() <= (1 + SLACK) * this.radius;
  }

  override conjugate(v: Vector): number {
    return this.radius * v.maxAbs();
  }
}

/** ‖x‖₂ ≤ radius */
export class L2Ball extends Constraint {
  constructor(readonly radius: number) {
    super();
  }

  prox(x: Vector, _step: number, out: Vector): Vector {
    const norm = x.norm();
    return out.scale(norm > this.radius ? this.radius / norm : 1, x);
  }

  override recipe(): ProxRecipe {
    return { kind: 'l2-ball', level: this.radius };
  }

  override contains(x: Vector): boolean {
    return x.norm() <= (1 + SLACK) * this.radius;
  }

  override conjugate(v: Vector): number {
    return this.radius * v.norm();
  }
}

/** A bound with an entry for each unknown, in the current scope. Do not change it. */
export function boundVector(bound: number | Vector | undefined, open: number, size: number): Vector {
  return typeof bound === 'object' ? bound : Vector.empty(size).fill(bound ?? open);
}
