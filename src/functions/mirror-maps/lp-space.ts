import type { Vector } from '../../linalg/vector.js';
import * as kernels from '../../runtime/kernels.js';

/** Positive quadrature weights: one for all entries, or one each. */
export type Weights = number | Vector;

/** The q with 1/p + 1/q = 1. One that is whole but for rounding is made whole, since such powers are fast. */
export function conjugateExponent(p: number): number {
  if (p === Infinity) return 1;
  const q = p / (p - 1);
  return q > 1.5 && Math.abs(q - Math.round(q)) < 1e-14 * q ? Math.round(q) : q;
}

/** Vectors with the norm (Σ wᵢ |vᵢ|ᵖ)^(1/p), for 1 ≤ p ≤ ∞. Pairings carry the weights too. */
export class LpSpace {
  /** The weights are `cell` times these, or `cell` alone. */
  readonly shares: Vector | undefined;
  readonly cell: number;
  private knownDual: LpSpace | undefined;

  constructor(
    readonly size: number,
    readonly exponent: number = 2,
    readonly weights: Weights = 1,
  ) {
    [this.cell, this.shares] = typeof weights === 'number' ? [weights, undefined] : [1, weights];
  }

  get dual(): LpSpace {
    this.knownDual ??= this.withExponent(conjugateExponent(this.exponent));
    return this.knownDual;
  }

  /** Whether the weights are all one. */
  get isPlain(): boolean {
    return this.weights === 1;
  }

  withExponent(exponent: number): LpSpace {
    return exponent === this.exponent ? this : new LpSpace(this.size, exponent, this.weights);
  }

  /** Σ wᵢ uᵢ vᵢ */
  dot(u: Vector, v: Vector): number {
    return this.shares ? kernels.weightedDot(this.size, u, v, this.shares) : this.cell * u.dot(v);
  }

  /** Σ wᵢ vᵢ */
  integral(v: Vector): number {
    return this.shares ? this.shares.dot(v) : this.cell * v.sum();
  }

  /** Σ wᵢ */
  volume(): number {
    return this.shares?.sum() ?? this.cell * this.size;
  }

  /** out = w v, which turns a dual vector into a plain gradient. `out` may be v. */
  weigh(v: Vector, out: Vector): Vector {
    if (this.shares) return out.multiply(v, this.shares);
    return this.isPlain && out === v ? out : out.scale(this.cell, v);
  }

  /** out = v / w, which turns a plain gradient into a dual vector. `out` may be v. */
  unweigh(v: Vector, out: Vector): Vector {
    if (this.shares) return out.divide(v, this.shares);
    return this.isPlain && out === v ? out : out.scale(1 / this.cell, v);
  }

  /** No power overflows or vanishes on the way. It is not finite if an entry is not. */
  norm(v: Vector): number {
    const { exponent, shares } = this;
    if (exponent === Infinity) return v.isFinite() ? v.maxAbs() : Number.NaN;
    if (exponent === 2) {
      if (!shares) return Math.sqrt(this.cell) * v.norm();
      const squares = this.dot(v, v);
      if (squares > 1e-280 && squares < 1e280) return Math.sqrt(squares);
    }
    const unit = v.maxAbs() || 1;
    return unit * this.powerSum(v, unit, undefined) ** (1 / exponent);
  }

  /**
   * out = ‖v‖^(degree − p) sign(v) |v|^(p − 1), the gradient of ‖v‖^degree / degree, for a finite p. Returns ‖v‖.
   * The dual space's map with the conjugate degree inverts it. `out` may be v.
   */
  dualityMap(v: Vector, degree: number, out: Vector): number {
    const { exponent } = this;
    if (exponent === 2) {
      const norm = this.norm(v);
      if (degree !== 2 || out !== v) out.scale(norm > 0 ? norm ** (degree - 2) : 1, v);
      return norm;
    }
    const unit = v.maxAbs() || 1;
    const sum = this.powerSum(v, unit, out);
    if (sum !== 0) out.scale(unit ** (degree - 1) * sum ** (degree / exponent - 1));
    return unit * sum ** (1 / exponent);
  }

  private powerSum(v: Vector, unit: number, out: Vector | undefined): number {
    if (v.length !== this.size || (out ?? v).length !== this.size)
      throw new RangeError('the vector does not fit the space');
    return this.cell * kernels.lpPowerSum(this.size, v, this.shares, unit, this.exponent, out);
  }
}
