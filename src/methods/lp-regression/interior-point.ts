// Exponents at or near 1 and ∞, by Mehrotra, "On the implementation of a primal-dual interior point method".
//
// Ceilings t bound the residual, −t ≤ u ≤ t, and z is the sum of the prices of an entry's two constraints. At the
// optimum z = t^(p − 1), which is almost linear for p near 1. For large p the same is written t = level z^(q − 1) with
// Σ z = 1 and the conjugate exponent q. At p = 1 and p = ∞ these are the conditions of the linear programmes.
import { signedPower } from '../../functions/elementary.js';
import { conjugateExponent } from '../../functions/mirror-maps/lp-space.js';
import { Vector } from '../../linalg/vector.js';
import type { Fit, LpSteps } from './fit.js';
import type { Change } from './weighted-solver.js';

/** How much of the way to the boundary a step goes. */
const REACH = 0.995;

/** Values for the constraints u ≤ t, and then for −t ≤ u. */
class Sides {
  readonly both: Vector;
  readonly upper: Vector;
  readonly lower: Vector;

  constructor(count: number) {
    this.both = Vector.zeros(2 * count);
    this.upper = this.both.part(0, count);
    this.lower = this.both.part(count);
  }

  sum(out: Vector): Vector {
    return out.combine(1, this.upper, 1, this.lower);
  }

  difference(out: Vector): Vector {
    return out.combine(1, this.upper, -1, this.lower);
  }
}

export class InteriorPoint {
  private readonly hasLevel: boolean;
  /** The exponent of the condition between t and z. */
  private readonly power: number;
  private unit = 1;
  private level = 1.2;
  private levelMove = 0;
  private readonly slack: Sides;
  private readonly price: Sides;
  private readonly slackMove: Sides;
  private readonly priceMove: Sides;
  private readonly ratio: Sides;
  private readonly target: Sides;
  /** The sum and the difference of the two ratios of each entry. */
  private readonly sum: Vector;
  private readonly tilt: Vector;
  /** Linearised, the ceilings move by base + byTarget (Σ target + tilt du) + byLevel levelMove. */
  private readonly base: Vector;
  private readonly byTarget: Vector;
  private readonly byLevel: Vector;
  /** How Σ z answers du, beside the targets and the level. */
  private readonly coupling: Vector;
  private readonly weights: Vector;
  private readonly slope: Vector;
  private readonly rise: Vector;
  private readonly change: Change;
  /** How x answers a rise of the level. */
  private readonly answer: Change;

  constructor(private readonly fit: Fit) {
    const { u, model } = fit.problem;
    const sides = Array.from({ length: 6 }, () => new Sides(u.length));
    [this.slack, this.price, this.slackMove, this.priceMove, this.ratio, this.target] = sides;
    const vectors = Array.from({ length: 9 }, () => fit.vector());
    [this.sum, this.tilt, this.base, this.byTarget, this.byLevel, this.coupling] = vectors;
    [this.weights, this.slope, this.rise] = vectors.slice(6);
    [this.change, this.answer] = [fit.change(), fit.change()];
    this.hasLevel = model.p > 2;
    this.power = (this.hasLevel ? conjugateExponent(model.p) : model.p) - 1;
  }

  /** Well inside the constraints, around the residual as it is now. */
  private centre(): void {
    const { u } = this.fit.problem;
    this.unit = (this.hasLevel ? u.maxAbs() : u.norm1() / u.length) || 1;
    const scaled = this.slope.scale(1 / this.unit, u);
    const ceiling = this.rise.fill(this.level);
    if (this.hasLevel) this.level *= u.length ** this.power;
    else ceiling.multiply(scaled, scaled).scale(1, ceiling, 1).sqrt();
    this.slack.upper.combine(1, ceiling, -1, scaled);
    this.slack.lower.combine(1, ceiling, 1, scaled);
    this.price.both.fill(this.hasLevel ? 0.5 / u.length : 0.5);
  }

  *steps(): LpSteps {
    const { fit } = this;
    const [slack, price, target] = [this.slack.both, this.price.both, this.target.both];
    const [slackMove, priceMove] = [this.slackMove.both, this.priceMove.both];
    this.centre();
    for (; !fit.isStuck; yield) {
      const gap = slack.dot(price);
      if (!(gap > 1e-40)) break;
      this.linearise();
      target.fill(0);
      this.direct();
      let [primal, dual] = this.reach();
      const cross = slack.dot(priceMove) + primal * slackMove.dot(priceMove);
      const predicted = gap + primal * slackMove.dot(price) + dual * cross;
      const centre = (Math.max(0, predicted / gap) ** 3 * gap) / slack.length;
      target.multiply(slackMove, priceMove).scale(-1, target, centre).divide(target, slack);
      this.direct();
      if (!(slackMove.isFinite() && priceMove.isFinite())) break;
      [primal, dual] = this.reach();
      slack.add(REACH * primal, slackMove);
      price.add(REACH * dual, priceMove);
      this.level += REACH * primal * this.levelMove;
      fit.move(REACH * primal * this.unit, this.change);
      fit.offer(this.price.difference(this.slope));
    }
    return 'stalled';
  }

  private linearise(): void {
    const { fit, ratio, sum, tilt, base, byTarget, byLevel, weights, power, level } = this;
    const { work: pivot, solver } = fit.problem;
    ratio.both.divide(this.price.both, this.slack.both);
    ratio.sum(sum);
    ratio.difference(tilt);
    weights.multiply(ratio.upper, ratio.lower).scale(4);
    const t = this.slack.sum(this.rise).scale(0.5);
    if (this.hasLevel) {
      const z = this.price.sum(this.slope);
      const stiffness = byTarget.divide(signedPower(z, power, byLevel), z).scale(level * power);
      pivot.multiply(stiffness, sum).scale(1, pivot, 1);
      base.combine(level * (1 - power), byLevel, -1, t);
      weights.multiply(weights, stiffness).add(1, sum);
      byLevel.divide(byLevel, pivot);
      this.coupling.divide(tilt, pivot);
    } else {
      const stiffness = byTarget.divide(signedPower(t, power, base).scale(-1), t).scale(-power);
      pivot.combine(1, sum, 1, stiffness);
      weights.add(1, stiffness.multiply(stiffness, sum));
      byTarget.fill(1);
    }
    for (const vector of [base, byTarget, weights]) vector.divide(vector, pivot);
    solver.reweight(weights, 0);
    if (this.hasLevel) fit.solve(this.slope.multiply(tilt, byLevel), this.answer);
  }

  /** Newton's step towards prices of `target` − ratio slackMove. The residual moves by du = −v. */
  private direct(): void {
    const { fit, target, sum, tilt, coupling, byLevel, byTarget, slope, rise, change, answer, slackMove } =
      this;
    const { work } = fit.problem;
    const v = change.residual;
    target.sum(rise).multiply(rise, byTarget).add(1, this.base);
    fit.solve(target.difference(slope).add(-1, work.multiply(tilt, rise)), change);
    if (this.hasLevel) {
      const surplus = target.both.sum() - 1 - sum.dot(rise) - coupling.dot(v);
      this.levelMove = surplus / (sum.dot(byLevel) - coupling.dot(answer.residual));
      change.mix(1, -this.levelMove, answer);
      rise.add(this.levelMove, byLevel);
    }
    rise.add(-1, work.multiply(tilt, v).multiply(work, byTarget));
    slackMove.upper.combine(1, rise, 1, v);
    slackMove.lower.combine(1, rise, -1, v);
    const { both } = this.priceMove;
    both.multiply(this.ratio.both, slackMove.both).combine(1, target.both, -1, both).add(-1, this.price.both);
  }

  /** The longest steps, up to one, that keep the slacks and the prices positive. It overwrites `target`. */
  private reach(): [primal: number, dual: number] {
    const longest = (values: Sides, move: Sides): number =>
      1 / Math.max(1, -this.target.both.divide(move.both, values.both).min());
    return [longest(this.slack, this.slackMove), longest(this.price, this.priceMove)];
  }
}
