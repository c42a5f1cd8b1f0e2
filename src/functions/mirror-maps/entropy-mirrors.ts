// Mirror maps that are entropies. Their dual vectors are logarithms, so an entry that underflows can come back.
import { Vector } from '../../linalg/vector.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { exp, log } from '../elementary.js';
import type { LpSpace } from './lp-space.js';
import { MirrorMap, type MirrorPoint } from './mirror-map.js';

/**
 * h = ∫ x log x − x on x ≥ 0, and with a `mass` on the simplex ∫ x = mass. The dual vector is log x, and the norm
 * that of L¹ whatever the exponent of `space`. An entry that starts at zero stays there.
 */
export class EntropyMirror extends MirrorMap {
  readonly modulus: number;

  constructor(
    space: LpSpace,
    readonly mass?: number,
  ) {
    super(space.withExponent(1));
    this.modulus = mass === undefined ? 0 : 1 / mass;
  }

  toPrimal(dual: Vector, out: Vector): Vector {
    const { mass, space } = this;
    if (mass === undefined) return exp(dual, out);
    const shift = -dual.max();
    const factor = mass / (space.cell * kernels.weightedExp(space.size, dual, space.shares, shift, out));
    dual.scale(1, dual, shift + Math.log(factor));
    return out.scale(factor);
  }

  toDual(x: Vector, out: Vector): Vector {
    return log(x, out);
  }

  distance(to: MirrorPoint, from: MirrorPoint): number {
    const { size, cell, shares } = this.space;
    return cell * kernels.entropyDistance(size, to.x, to.dual, from.x, from.dual, shares);
  }
}

/**
 * h = ∫ (x − lower) log(x − lower) + (upper − x) log(upper − x), for finite bounds with lower < upper. The dual vector
 * is the logit, and the norm that of L². An entry that starts at a bound stays there.
 */
export class FermiDiracMirror extends MirrorMap {
  readonly modulus: number;
  readonly lower: Vector;
  readonly upper: Vector;

  constructor(space: LpSpace, lower: number | Vector, upper: number | Vector) {
    super(space.withExponent(2));
    [this.lower, this.upper] = [lower, upper].map((bound) =>
      typeof bound === 'number' ? Vector.empty(space.size).fill(bound) : bound,
    );
    this.modulus = 4 / scope(() => this.upper.clone().add(-1, this.lower).max());
  }

  toPrimal(dual: Vector, out: Vector): Vector {
    kernels.boxLogistic(this.space.size, dual, this.lower, this.upper, out);
    return out;
  }

  toDual(x: Vector, out: Vector): Vector {
    kernels.boxLogit(this.space.size, x, this.lower, this.upper, out);
    return out;
  }

  distance(to: MirrorPoint, from: MirrorPoint): number {
    const { size, cell, shares } = this.space;
    return cell * kernels.fermiDiracDistance(size, to.dual, from.dual, this.lower, this.upper, shares);
  }
}
