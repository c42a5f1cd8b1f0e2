import { Vector } from '../../linalg/vector.js';
import type { LpSpace } from './lp-space.js';

/** A point x with a subgradient of h there. The dual vector is the state: x may have underflowed or been cut off. */
export interface MirrorPoint {
  readonly x: Vector;
  readonly dual: Vector;
}

export function clonePoint({ x, dual }: MirrorPoint): MirrorPoint {
  return { x: x.clone(), dual: dual.clone() };
}

export function copyPoint(from: MirrorPoint, to: MirrorPoint): MirrorPoint {
  to.x.copy(from.x);
  to.dual.copy(from.dual);
  return to;
}

/**
 * A strictly convex function h on a convex set, with the maps between points and dual vectors. It lives in the scope
 * that made it. Dual vectors and gradients pair with points through the weights of `space`.
 */
export abstract class MirrorMap {
  /** The α of D(u, v) ≥ ½ α ‖u − v‖², in the norm of `space`. Zero if there is none. */
  abstract readonly modulus: number;

  constructor(readonly space: LpSpace) {}

  /** out = argmin h(z) − ⟨dual, z⟩. It may move `dual` in a direction that the result does not depend on. */
  abstract toPrimal(dual: Vector, out: Vector): Vector;

  /** out = a subgradient of h at x, which `toPrimal` turns back into x. An entry at a barrier gives an infinity. */
  abstract toDual(x: Vector, out: Vector): Vector;

  /** The Bregman distance h(to.x) − h(from.x) − ⟨from.dual, to.x − from.x⟩. */
  abstract distance(to: MirrorPoint, from: MirrorPoint): number;

  dualNorm(gradient: Vector): number {
    return this.space.dual.norm(gradient);
  }

  /** The minimiser of h, in the current scope. */
  centre(): MirrorPoint {
    const dual = Vector.zeros(this.space.size);
    return { x: this.toPrimal(dual, Vector.empty(dual.length)), dual };
  }

  /** The point of the set that is nearest to x in the Bregman distance, in the current scope. */
  pointAt(x: Vector): MirrorPoint {
    const dual = this.toDual(x, Vector.empty(x.length));
    const point = { x: this.toPrimal(dual, Vector.empty(x.length)), dual };
    this.settle(point);
    return point;
  }

  /** to.dual = from.dual − stepSize gradient. The dual vector remembers how far outside the set it has gone. */
  dualStep(from: MirrorPoint, stepSize: number, gradient: Vector, to: MirrorPoint = from): MirrorPoint {
    this.toPrimal(to.dual.combine(1, from.dual, -stepSize, gradient), to.x);
    return to;
  }

  /** to.x = argmin stepSize ⟨gradient, z⟩ + D(z, from.x) over the set: the step of mirror descent. */
  step(from: MirrorPoint, stepSize: number, gradient: Vector, to: MirrorPoint = from): MirrorPoint {
    this.settle(this.dualStep(from, stepSize, gradient, to));
    return to;
  }

  /** Takes the set's normal out of the dual vector. Only a map that projects has any to take. */
  protected settle(_point: MirrorPoint): void {}
}
