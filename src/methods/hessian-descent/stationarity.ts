// Whether a point that steps no longer move is stationary, in whatever units its entries are.
import { signedPower } from '../../functions/elementary.js';
import type { Oracle } from '../../functions/objectives/oracle.js';
import { Random } from '../../linalg/random.js';
import { Vector } from '../../linalg/vector.js';
import type { BarrierMirror, Metric } from './barrier.js';
import { diagonalMetric } from './metrics.js';
import type { Multipliers } from './multipliers.js';

const PROBES = 3;
const NEWTON_PRODUCTS = 8;
/** The nudge over the tolerance, and the longest Newton step over the nudge. */
const MARGIN = 100;
/** An entry counts as no smaller than this share of the largest. */
const SMALL = 1e-3;
/** A smooth gradient changes this many times as much over so much longer a nudge, and one that jumps hardly more. */
const LONGER = 16;

export type Finding = 'stationary' | 'sloping' | 'kink';

export class Stationarity {
  private readonly random = new Random();
  /** A nudge, relative to `reach`. */
  private readonly share: number;
  /** The size of each entry, or its distance from a bound if that is less. */
  private readonly reach: Vector;
  /** The gradient on the entries that it does not push against a bound. */
  private readonly slope: Vector;
  /** The squares of the changes that nudges make in the gradient. */
  private readonly slack: Vector;
  private readonly inverse: Vector;
  private readonly metric: Metric;
  private readonly nudge: Vector;
  private readonly change: Vector;
  private readonly move: Vector;
  private readonly work: Vector;
  private readonly other: Vector;

  constructor(
    private readonly objective: Oracle,
    private readonly barrier: BarrierMirror,
    private readonly multipliers: Multipliers,
    tolerance: number,
  ) {
    this.share = Math.min(MARGIN * Math.max(tolerance, 1e-10), 0.005);
    const vectors = new Array<number>(9).fill(objective.size).map(Vector.empty);
    [this.reach, this.slope, this.slack, this.inverse] = vectors;
    [this.nudge, this.change, this.move, this.work, this.other] = vectors.slice(4);
    this.metric = diagonalMetric(this.inverse);
  }

  /**
   * Each entry of the slope must be one that a nudge of x could cancel, and Newton's step must be short. The barrier
   * was last visited at x. `size` is the largest magnitude in x, and not zero.
   */
  test(x: Vector, gradient: Vector, size: number): Finding {
    const { reach, slope, slack, inverse, work, share, barrier, multipliers } = this;
    reach.multiply(x, signedPower(x, 0, reach)).clamp(SMALL * size, Infinity);
    barrier.project(reach.add(1, x)).combine(2, x, -1, reach);
    barrier.project(reach).combine(1, x, -1, reach);
    if (!this.probe(x, gradient)) return 'kink';

    multipliers.reduce(barrier, slope.copy(gradient));
    const room = barrier.project(signedPower(slope, 0, work).combine(1, x, -size, work)).add(-1, x);
    const isFree = room.divide(room, room, share * size);
    slope.multiply(slope, isFree);
    inverse
      .scale(1 / size, reach)
      .multiply(inverse, inverse)
      .multiply(inverse, isFree);
    const rounding = (64 * Number.EPSILON * gradient.maxAbs()) ** 2 * multipliers.count;
    if (work.multiply(slope, slope).add(-1, slack).max() > rounding) return 'sloping';
    const floor = inverse.dot(slack) * (1e-13 / share) ** 2 + inverse.sum() * rounding;
    return this.newtonLength(x, floor) <= MARGIN * share * size ? 'stationary' : 'sloping';
  }

  /** Fills `slack`, and returns whether the gradient is continuous. */
  private probe(x: Vector, gradient: Vector): boolean {
    const { nudge, change, slack, share } = this;
    let near = 0;
    slack.fill(0);
    for (let probe = 0; probe < PROBES; probe++) {
      this.random
        .fillUniform(nudge)
        .scale(2 * share, nudge, -share)
        .multiply(nudge, this.reach);
      near = this.changeOver(x, 1).norm();
      this.multipliers.reduce(this.barrier, change);
      slack.add(1, change.multiply(change, change));
    }
    return !(near > 1e-10 * gradient.norm() && this.changeOver(x, LONGER).norm() < (LONGER / 4) * near);
  }

  /** A few steps of conjugate gradients see past the steep directions that keep other steps short. */
  private newtonLength(x: Vector, floor: number): number {
    const { slope, nudge: direction, move, work, metric, multipliers } = this;
    let previous = Infinity;
    move.fill(0);
    direction.fill(0);
    for (let step = 0; step < NEWTON_PRODUCTS && multipliers.reduce(metric, slope); step++) {
      const energy = metric.solve(slope, work).dot(slope);
      if (!(energy > floor)) break;
      direction.combine(1, work, energy / previous, direction);
      const length = (MARGIN * this.share) / work.divide(direction, this.reach).maxAbs();
      const image = this.changeOver(x, length).scale(0.5 / length);
      const stride = energy / image.dot(direction);
      if (!(stride > 0 && stride < Infinity)) break;
      move.add(-stride, direction);
      slope.add(-stride, image);
      previous = energy;
    }
    return this.barrier.project(move.add(1, x)).add(-1, x).maxAbs();
  }

  private changeOver(x: Vector, length: number): Vector {
    const { objective, nudge, change, work } = this;
    objective.gradient(work.combine(1, x, length, nudge), change);
    return change.add(-1, objective.gradient(work.combine(1, x, -length, nudge), this.other));
  }
}
