import { towards } from '../../iteration/balance.js';
import { Vector } from '../../linalg/vector.js';

/** The range of a split's weight, over ‖A‖². */
const LIGHTEST = 1e-13;
const HEAVIEST = 1e4;

/** A copy z of some part of the problem and its scaled multiplier u, held as z + u and z − u. */
export class Split {
  weight = 1;
  readonly sum: Vector;
  readonly difference: Vector;
  private readonly markedSum: Vector;
  private readonly markedDifference: Vector;

  constructor(length: number) {
    [this.sum, this.difference, this.markedSum, this.markedDifference] = [0, 1, 2, 3].map(() =>
      Vector.empty(length),
    );
  }

  /** z is in `sum` beforehand. */
  start(multiplier: Vector | undefined): void {
    this.difference.copy(this.sum);
    if (!multiplier) return;
    this.sum.add(1 / this.weight, multiplier);
    this.difference.add(-1 / this.weight, multiplier);
  }

  multiplier(out: Vector): Vector {
    return out.combine(this.weight / 2, this.sum, -this.weight / 2, this.difference);
  }

  /** Multiplies u by `factor`, and leaves z. */
  scaleMultiplier(factor: number): void {
    const { sum, difference, markedSum } = this;
    markedSum.copy(sum);
    sum.combine((1 + factor) / 2, markedSum, (1 - factor) / 2, difference);
    difference.combine((1 - factor) / 2, markedSum, (1 + factor) / 2, difference);
  }

  /** The updates of a copy of x that must not be negative. `out` gets that copy. */
  keepNonnegative(x: Vector, relaxation: number, out: Vector): void {
    const { sum, difference } = this;
    sum.combine(1 - relaxation / 2, sum, -relaxation / 2, difference).add(relaxation, x);
    difference.combine(2, out.clamp(0, Infinity, sum), -1, sum);
  }

  mark(): void {
    this.markedSum.copy(this.sum);
    this.markedDifference.copy(this.difference);
  }

  /** Aims for the weight at which z and u move equally far. `gain` is ‖A‖². It overwrites the marks. */
  tune(gain: number): void {
    const { markedSum, markedDifference } = this;
    markedSum.add(-1, this.sum);
    markedDifference.add(-1, this.difference);
    const multiplierMove = markedSum.distance(markedDifference);
    const ratio = multiplierMove / markedSum.add(1, markedDifference).norm();
    // A variable that stands still is the strongest sign of all, but must not drive the weight out of range.
    const weight = towards(
      this.weight,
      Math.min(HEAVIEST * gain, Math.max(LIGHTEST * gain, this.weight * ratio)),
    );
    this.reweigh(weight);
  }

  /** Changes the weight and leaves the multiplier. It overwrites the marks. */
  reweigh(weight: number): void {
    this.scaleMultiplier(this.weight / weight);
    this.weight = weight;
  }
}
