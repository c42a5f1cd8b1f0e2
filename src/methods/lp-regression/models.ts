// The objectives of lp regression, as functions of the residual u.
import { LpSpace } from '../../functions/mirror-maps/lp-space.js';
import { positiveRoot } from '../../linalg/roots.js';
import type { Vector } from '../../linalg/vector.js';

const SEARCH = { tolerance: 1e-6, factor: 2 };

/**
 * A function f with a p-th power in it. So that no power overflows, the methods see u in units of `unit`, and f in
 * units of `unit` to the p.
 */
export interface Model {
  readonly p: number;
  /** How many leading entries of u are raised to the p. */
  readonly count: number;
  /** As of the last `linearise`. */
  readonly unit: number;
  /** The objective that users see, at u. */
  value(): number;
  /** A lower bound on the least `value`, given a y that is orthogonal to the feasible changes of u. */
  bound(y: Vector): number;
  /** slope = ∇f / p and curvature = 2 |u|^(p − 2), with `tail` times the weight of any quadratic term. */
  linearise(slope: Vector, curvature: Vector, tail: number): void;
  /** The t that minimises f(u − t v). */
  search(v: Vector): number;
  /** f(u) − f(u − t v) */
  decrease(v: Vector, t: number): number;
  /** How far f(u) lies above a bound on `value`. */
  excess(bound: number): number;
  /** Restates an amount of f in the units that hold now that u has moved. */
  restate(amount: number): number;
}

/** f = ‖u‖ₚᵖ, whose value users see as ‖u‖ₚ. */
export class PureModel implements Model {
  readonly count: number;
  readonly space: LpSpace;
  unit = 1;

  constructor(
    readonly p: number,
    private readonly u: Vector,
    private readonly work: Vector,
  ) {
    this.count = u.length;
    this.space = new LpSpace(u.length, p);
  }

  value(): number {
    return this.space.norm(this.u);
  }

  /** Hölder's inequality. */
  bound(y: Vector): number {
    return Math.max(0, y.dot(this.u) / this.space.dual.norm(y) || 0);
  }

  linearise(slope: Vector, curvature: Vector): void {
    this.unit = this.space.dualityMap(this.u, 1, slope);
    curvature.divide(slope, this.u).scale(2 * this.unit);
  }

  search(v: Vector): number {
    const { u, work, space, unit } = this;
    const slope = (t: number): number => {
      space.dualityMap(work.combine(1, u, -t * unit, v), 1, work);
      return -work.dot(v);
    };
    const atZero = slope(0);
    return atZero < 0
      ? positiveRoot(slope, Math.min(2 / (this.p - 1), 1 / v.maxAbs()), { ...SEARCH, atZero })
      : 0;
  }

  decrease(v: Vector, t: number): number {
    const after = this.space.norm(this.work.combine(1, this.u, -t * this.unit, v));
    return -Math.expm1(this.p * Math.log(after / this.unit));
  }

  excess(bound: number): number {
    return -Math.expm1(this.p * Math.log(bound / this.value()));
  }

  restate(amount: number): number {
    return Math.min(1e300, amount * (this.unit / this.value()) ** this.p);
  }
}

/** f = ⟨d, x⟩ + ‖head of u‖ₚᵖ + ‖tail of u‖₂², where ⟨d, x⟩ − ⟨e, u⟩ is the same for every feasible x. */
export class MixedModel implements Model {
  readonly unit = 1;
  private readonly space: LpSpace;

  constructor(
    readonly p: number,
    readonly count: number,
    private readonly u: Vector,
    private readonly work: Vector,
    private readonly e: Vector,
    private readonly linearTerm: () => number,
  ) {
    this.space = new LpSpace(count, p);
  }

  value(): number {
    return this.linearTerm() + this.powers(this.u);
  }

  /** Fenchel's inequality, at the multiplier p y. */
  bound(y: Vector): number {
    const { p, count, space } = this;
    const rest = this.work.combine(p, y, -1, this.e);
    const conjugate = (p - 1) * (space.dual.norm(rest.part(0, count)) / p) ** space.dual.exponent;
    return this.linearTerm() + rest.dot(this.u) - conjugate - rest.part(count).norm() ** 2 / 4;
  }

  linearise(slope: Vector, curvature: Vector, tail: number): void {
    const { p, count, u } = this;
    const head = curvature.part(0, count);
    this.space.dualityMap(u.part(0, count), p, head);
    if (p === 2) head.fill(2);
    else head.divide(head, u.part(0, count)).scale(2);
    curvature.part(count).fill(tail);
    this.slopeAt(slope.copy(u));
  }

  search(v: Vector): number {
    const slope = (t: number): number => -this.slopeAt(this.work.combine(1, this.u, -t, v)).dot(v);
    const atZero = slope(0);
    return atZero < 0 ? positiveRoot(slope, 2 / (this.p - 1), { ...SEARCH, atZero }) : 0;
  }

  decrease(v: Vector, t: number): number {
    return t * this.e.dot(v) + (this.powers(this.u) - this.powers(this.work.combine(1, this.u, -t, v)));
  }

  excess(bound: number): number {
    return this.value() - bound;
  }

  restate(amount: number): number {
    return amount;
  }

  /** The sizes of the terms, which may cancel in `value`. */
  scale(): number {
    return Math.abs(this.linearTerm()) + this.powers(this.u);
  }

  private powers(u: Vector): number {
    return this.space.norm(u.part(0, this.count)) ** this.p + u.part(this.count).norm() ** 2;
  }

  /** Overwrites a residual with ∇f / p there. */
  private slopeAt(u: Vector): Vector {
    const { p, count } = this;
    const head = u.part(0, count);
    this.space.dualityMap(head, p, head);
    u.part(count).scale(2 / p);
    return u.add(1 / p, this.e);
  }
}
