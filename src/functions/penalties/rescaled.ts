import { Vector } from '../../linalg/vector.js';
import { Penalty } from '../penalty.js';

/** R(units · z), entry by entry, for an R that has `proxByEntry`. */
export class Rescaled extends Penalty {
  override readonly isConstraint: boolean;
  private readonly squares: Vector;
  private readonly point: Vector;
  private readonly steps: Vector;

  constructor(
    private readonly inner: Penalty,
    private readonly units: Vector,
  ) {
    super();
    this.isConstraint = inner.isConstraint;
    this.squares = units.clone().multiply(units, units);
    [this.point, this.steps] = [Vector.empty(units.length), Vector.empty(units.length)];
  }

  value(z: Vector): number {
    return this.inner.value(this.point.multiply(z, this.units));
  }

  prox(z: Vector, step: number, out: Vector): Vector {
    const { inner, units } = this;
    const x = this.point.multiply(z, units);
    if (step === 0) inner.prox(x, 0, out);
    else inner.proxByEntry(x, this.steps.scale(step, this.squares), out);
    return out.divide(out, units);
  }

  override contains(z: Vector): boolean {
    return this.inner.contains(this.point.multiply(z, this.units));
  }

  override dualNorm(v: Vector): number {
    return this.inner.dualNorm(this.point.divide(v, this.units));
  }

  override conjugate(v: Vector, lambda: number): number | undefined {
    return this.inner.conjugate(this.point.divide(v, this.units), lambda);
  }

  override setData(b: Vector): void {
    this.inner.setData(b);
  }
}
