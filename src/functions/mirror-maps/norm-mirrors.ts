// Mirror maps that are built on a norm.
import { Vector } from '../../linalg/vector.js';
import type { Penalty } from '../penalty.js';
import { conjugateExponent, type LpSpace } from './lp-space.js';
import { MirrorMap, type MirrorPoint } from './mirror-map.js';

/**
 * h = ½ modulus ‖x‖² + strength R(x) in a space of exponent 2, so that x is a prox of the dual vector. R may be or
 * hold a constraint. Its terms carry the space's weights, which must be equal unless R is separable.
 */
export class EuclideanMirror extends MirrorMap {
  private readonly work: Vector;

  constructor(
    space: LpSpace,
    readonly penalty?: Penalty,
    readonly strength: number = 1,
    readonly modulus: number = 1,
  ) {
    super(space);
    penalty?.prepareProx();
    this.work = Vector.empty(space.size);
  }

  toPrimal(dual: Vector, out: Vector): Vector {
    const { penalty, strength, modulus } = this;
    if (!penalty) return out.scale(1 / modulus, dual);
    return penalty.prox(modulus === 1 ? dual : out.scale(1 / modulus, dual), strength / modulus, out);
  }

  /** The subgradient of R is read off its prox map with a tiny step, so it is approximate unless R is a constraint. */
  toDual(x: Vector, out: Vector): Vector {
    const { penalty, strength, modulus, work } = this;
    const step = 2 ** -26 * x.maxAbs();
    if (!penalty || penalty.isConstraint || step === 0) return out.scale(modulus, x);
    penalty.prox(x, 0, out);
    work.combine(1, out, -1, penalty.prox(out, step, work));
    return out.combine(modulus, out, strength / step, work);
  }

  distance(to: MirrorPoint, from: MirrorPoint): number {
    const { space, penalty, modulus, work } = this;
    work.combine(1, to.x, -1, from.x);
    const squares = (modulus / 2) * space.dot(work, work);
    if (!penalty) return squares;
    const slope = space.dot(from.dual, work) - modulus * space.dot(from.x, work);
    const rise = (space.volume() / space.size) * (penalty.value(to.x) - penalty.value(from.x));
    return squares + Math.max(0, this.strength * rise - slope);
  }

  protected override settle({ x, dual }: MirrorPoint): void {
    if (this.penalty?.isConstraint) dual.scale(this.modulus, x);
  }
}

/**
 * h = factor ‖x‖ₚ^degree / degree, for 1 < p < ∞ and a degree above 1. Degree p gives the entrywise signed power, and
 * degree 2 the squared norm, which is strongly convex for p ≤ 2.
 */
export class PowerMirror extends MirrorMap {
  readonly modulus: number;

  constructor(
    space: LpSpace,
    readonly degree: number = space.exponent,
    readonly factor: number = 1,
  ) {
    super(space);
    this.modulus = degree === 2 && space.exponent <= 2 ? factor * (space.exponent - 1) : 0;
  }

  toPrimal(dual: Vector, out: Vector): Vector {
    const scaled = this.factor === 1 ? dual : out.scale(1 / this.factor, dual);
    this.space.dual.dualityMap(scaled, conjugateExponent(this.degree), out);
    return out;
  }

  toDual(x: Vector, out: Vector): Vector {
    this.space.dualityMap(x, this.degree, out);
    return this.factor === 1 ? out : out.scale(this.factor);
  }

  distance(to: MirrorPoint, from: MirrorPoint): number {
    const { space, degree } = this;
    // h is homogeneous, so ⟨∇h(x), x⟩ = degree h(x).
    const values = (space.dot(to.dual, to.x) + (degree - 1) * space.dot(from.dual, from.x)) / degree;
    return Math.max(0, values - space.dot(from.dual, to.x));
  }
}
