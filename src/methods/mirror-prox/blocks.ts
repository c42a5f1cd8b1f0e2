// The sets that Mirror Prox moves in, each with its distance function.
import { signedPower } from '../../functions/elementary.js';
import { EntropyMirror } from '../../functions/mirror-maps/entropy-mirrors.js';
import { LpSpace } from '../../functions/mirror-maps/lp-space.js';
import type { MirrorMap, MirrorPoint } from '../../functions/mirror-maps/mirror-map.js';
import { PowerMirror } from '../../functions/mirror-maps/norm-mirrors.js';
import { Vector } from '../../linalg/vector.js';
import * as kernels from '../../runtime/kernels.js';

/** One factor of a product of sets, in the current scope. By default the map's points are the unknowns themselves. */
export class Block {
  /** `range` is the W: how far the distance function rises over the set. */
  constructor(
    readonly size: number,
    readonly map: MirrorMap,
    readonly range: number,
    readonly start: MirrorPoint = map.centre(),
  ) {}

  /** The prox step along `stepSize` W `slopes`. It writes the new unknowns into `out`. */
  step(from: MirrorPoint, stepSize: number, slopes: Vector, to: MirrorPoint, out: Vector): void {
    this.read(this.move(from, stepSize * this.range, slopes, to), out);
  }

  read(point: MirrorPoint, out: Vector): void {
    out.copy(point.x);
  }

  protected move(from: MirrorPoint, length: number, slopes: Vector, to: MirrorPoint): MirrorPoint {
    return this.map.step(from, length, slopes, to);
  }
}

const NEWTON_STEPS = 50;

/** h = (C/r) Σ |xᵢ|ʳ on the unit l1 ball, for r = 1 + 1/a and C = e a: 1-strongly convex there in the l1 norm. */
class BallPowerMirror extends PowerMirror {
  private readonly work: Vector;

  constructor(
    size: number,
    private readonly a: number = Math.log(Math.max(size, 3)),
  ) {
    super(new LpSpace(size, 1 + 1 / a), 1 + 1 / a, Math.E * a);
    this.work = Vector.empty(size);
  }

  /** Shrinks the dual vector by the least amount that brings x into the ball, which Newton's method nears from below. */
  override toPrimal(dual: Vector, out: Vector): Vector {
    const { a, factor, work } = this;
    let shrinkage = Math.max(0, dual.maxAbs() - factor);
    for (let pass = 0; pass < NEWTON_STEPS; pass++) {
      if (shrinkage > 0) dual.add(-1, work.clamp(-shrinkage, shrinkage, dual));
      const sum = kernels.lpPowerSum(dual.length, dual, undefined, factor, a, work);
      if (!(sum > 1 + 1e-10)) break;
      shrinkage = (factor * (sum - sum ** (1 - 1 / a))) / work.norm1();
    }
    signedPower(out.scale(1 / factor, dual), a, out);
    return out.scale(1 / Math.max(1, out.norm1()));
  }
}

class PowerBall extends Block {
  constructor(
    size: number,
    private readonly radius: number,
    x0?: Vector,
  ) {
    const map = new BallPowerMirror(size);
    super(size, map, map.factor / map.degree, x0 && map.pointAt(x0.clone().scale(1 / radius)));
  }

  override read(point: MirrorPoint, out: Vector): void {
    out.scale(this.radius, point.x);
  }

  protected override move(from: MirrorPoint, length: number, slopes: Vector, to: MirrorPoint): MirrorPoint {
    return super.move(from, length * this.radius, slopes, to);
  }
}

/** The share of the mass that a start spreads evenly, since the entropy keeps zeros. */
const LEAST_SPREAD = 1e-3;

/** A point of the simplex whose first half less its second is x / radius, or nearly so at the edge of the ball. */
function lift(x: Vector, radius: number): Vector {
  const n = x.length;
  const lifted = Vector.empty(2 * n);
  lifted.part(0, n).scale(1 / radius, x);
  lifted.part(n, n).scale(-1 / radius, x);
  lifted.clamp(0, Infinity);
  return lifted.scale(1, lifted, Math.max(LEAST_SPREAD, 1 - lifted.sum()) / (2 * n));
}

/** x = radius (s⁺ − s⁻), with the entropy of s on the simplex of twice the size. */
class EntropyBall extends Block {
  private readonly slopes: Vector;

  constructor(
    size: number,
    private readonly radius: number,
    x0?: Vector,
  ) {
    const map = new EntropyMirror(new LpSpace(2 * size), 1);
    super(size, map, Math.log(2 * size), x0 && map.pointAt(lift(x0, radius)));
    this.slopes = Vector.empty(2 * size);
  }

  override read({ x }: MirrorPoint, out: Vector): void {
    const { size, radius } = this;
    out.combine(radius, x.part(0, size), -radius, x.part(size, size));
  }

  protected override move(from: MirrorPoint, length: number, slopes: Vector, to: MirrorPoint): MirrorPoint {
    const { size } = this;
    this.slopes.part(0, size).copy(slopes);
    this.slopes.part(size, size).scale(-1, slopes);
    return super.move(from, length * this.radius, this.slopes, to);
  }
}

/** ‖x‖₁ ≤ radius */
export function l1Ball(geometry: 'power' | 'entropy', size: number, radius = 1, x0?: Vector): Block {
  return new (geometry === 'power' ? PowerBall : EntropyBall)(size, radius, x0);
}
