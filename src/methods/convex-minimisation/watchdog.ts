// Notices divergence in methods that never need the objective's value, and whose iterates are allowed to get worse.
import { checkStartValue, type Oracle } from '../../functions/objectives/oracle.js';
import type { Vector } from '../../linalg/vector.js';

/** So many gradients that are not zero set the size of a usual one. */
const FIRST_GRADIENTS = 16;
const GROWTH = 1000;

/**
 * A run has diverged if x is not finite, or if f is worse than at the start and gradients have grown: a thousandfold,
 * or at the last step twofold on average.
 */
export class Watchdog {
  hasDiverged = false;
  private readonly start: Vector;
  private readonly startValue: number;
  private seen = 0;
  private usual = 0;
  private recent = 0;
  private alarm = 0;

  constructor(
    private readonly objective: Oracle,
    private readonly x: Vector,
  ) {
    this.start = x.clone();
    this.startValue = checkStartValue(objective, x);
  }

  /** After a step along a gradient of this size. A run that ends worse than it began is put back at its start. */
  check(size: number, isLast: boolean): void {
    const { objective, x } = this;
    const isSound = Number.isFinite(size) && x.isFinite();
    if (size > 0 && this.seen++ < FIRST_GRADIENTS) this.usual = Math.max(this.usual, size);
    this.recent += (size - this.recent) / FIRST_GRADIENTS;
    const hasGrown =
      size > Math.max(GROWTH * this.usual, this.alarm) ||
      (isLast && this.recent > 2 * this.usual && x.distance(this.start) > 1e-6 * this.start.norm());
    if (isSound && !hasGrown && !isLast) return;
    const value = x.isFinite() ? objective.value(x) : Number.NaN;
    const isWorse = !(Number.isFinite(value) && value <= this.startValue);
    if (hasGrown) this.alarm = 2 * size;
    this.hasDiverged = !(isSound && Number.isFinite(value)) || (hasGrown && isWorse);
    if ((this.hasDiverged || isLast) && isWorse) x.copy(this.start);
  }
}
