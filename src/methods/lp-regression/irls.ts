// Reweighted least squares: Algorithms 10 and 11, the homotopy start of Algorithm 2, and the forms for p < 2.
import { signedPower } from '../../functions/elementary.js';
import { conjugateExponent, LpSpace } from '../../functions/mirror-maps/lp-space.js';
import { positiveRoot } from '../../linalg/roots.js';
import type { Vector } from '../../linalg/vector.js';
import type { Fit, LpSteps } from './fit.js';
import { type Model, PureModel } from './models.js';
import type { Change } from './weighted-solver.js';

/** The tolerance of solves whose errors a line search cannot absorb. */
const ACCURATE = 1e-10;
/** Weights stay within about this ratio, so that a Cholesky factor remains a good preconditioner. */
const LEAST_WEIGHT = 1e-14;

/** The s of the weights 2 |u|^(p − 2) + s, for an excess ν. */
function padding(excess: number, { p, count }: { p: number; count: number }): number {
  return p === 2 ? 0 : (excess / count) ** ((p - 2) / p);
}

/** The value of the residual problem at `length` times v: ⟨g, v⟩ − Σ curvatureᵢ vᵢ² − ‖v‖ₚᵖ. */
export function residualGain(model: Model, g: Vector, curvature: Vector, v: Vector, length: number): number {
  const power = (length * new LpSpace(model.count, model.p).norm(v.part(0, model.count))) ** model.p;
  return length * g.dot(v) - length ** 2 * new LpSpace(v.length, 2, curvature).dot(v, v) - power;
}

/** The exponents of a homotopy start, after 2 and short of p. */
function stagesBelow(p: number): number[] {
  return Array.from({ length: Math.max(0, Math.ceil(Math.log2(p)) - 2) }, (_, k) => 4 * 2 ** k);
}

export class Irls {
  private readonly slope: Vector;
  private readonly curvature: Vector;
  private readonly weights: Vector;
  private readonly multiplier: Vector;
  private readonly change: Change;

  constructor(private readonly fit: Fit) {
    [this.slope, this.curvature, this.weights, this.multiplier] = [0, 1, 2, 3].map(() => fit.vector());
    this.change = fit.change();
  }

  /** Solves for each of the exponents 4, 8, … below p, to within a factor 2. */
  *homotopy(): Generator<void, void> {
    const { u, work, model } = this.fit.problem;
    for (const p of stagesBelow(model.p)) yield* this.certified(new PureModel(p, u, work), 0.5);
  }

  /** The excess ν comes from the bound that each solve gives. It ends when ν is at most `enough`. */
  *certified(model: Model = this.fit.problem.model, enough = -1): LpSteps {
    const { fit, multiplier } = this;
    const isFinal = model === fit.problem.model;
    let excess = model.excess(isFinal ? fit.lower : 0);
    for (let steps = 0; excess > enough && !(isFinal ? fit.isStuck : steps >= 50); steps++) {
      const share = isFinal ? (model.p * (fit.value - fit.estimate)) / Math.abs(fit.value) : excess;
      const length = this.direct(model, excess, Math.max(1e-5, Math.min(0.03, 0.3 * Math.sqrt(share) || 0)));
      this.advance(length, model);
      const left = model.excess(isFinal ? fit.estimate : model.bound(multiplier));
      // A rough solve can overstate the bound, and then says nothing.
      excess = Math.min(model.restate(excess), left > 0 ? left : excess / 2);
      yield;
    }
    return 'stalled';
  }

  /** Algorithm 10 itself: ν is halved whenever a step gains little. */
  *halving(): LpSteps {
    const { fit, slope, curvature, weights } = this;
    const { model } = fit.problem;
    const { p } = model;
    const v = this.change.residual;
    for (fit.assumed = 1; fit.assumed > Number.EPSILON ** 2; yield) {
      const length = this.direct(model, fit.assumed, ACCURATE);
      // The paper's direction is half of v.
      const ratio =
        (4 * (new LpSpace(v.length, p).norm(v) / 2) ** p) / new LpSpace(v.length, 2, weights).dot(v, v);
      const kappa = 2 ** 14 * p * p * Math.max(1, ratio ** (1 / (p - 1)));
      const isLittle = !(
        residualGain(model, slope, curvature, v, p * length) >=
        fit.assumed / (32 * p * kappa)
      );
      this.advance(length, model);
      fit.assumed = model.restate(fit.assumed) / (isLittle ? 2 : 1);
    }
    return 'stalled';
  }

  /**
   * Weights |u|^(p − 2) with a floor. With a line search this is the primal method for p < 2; with whole steps it is
   * classical IRLS, which converges only for 1.5 < p < 3.
   */
  *unpadded(search: boolean): LpSteps {
    const { fit, slope, curvature, weights, change } = this;
    const { model, u, solver } = fit.problem;
    // Classical IRLS may cycle without progress, which is not the fault of rounding.
    for (; !(search && fit.isStuck); yield) {
      model.linearise(slope, curvature, 0);
      weights.multiply(u, signedPower(u, 0, weights)).scale(1 / model.unit);
      signedPower(weights.clamp(1e-12 * weights.max(), Infinity), model.p - 2, weights);
      solver.reweight(weights.clamp(LEAST_WEIGHT * weights.max(), Infinity), ACCURATE);
      fit.solve(slope, change);
      this.advance(search ? model.search(change.residual) : 1, model);
    }
    return 'stalled';
  }

  /** For p < 2: the certified method on the dual problem, the least ‖y‖_q with ⟨y, u⟩ fixed. Its multipliers give x. */
  *dual(homotopy: boolean): LpSteps {
    const { fit, multiplier: y } = this;
    const { model, u, work, solver } = fit.problem;
    const last = conjugateExponent(model.p);
    // The least-squares residual is feasible for the dual, and so is the projected slope at a better start.
    model.linearise(y, this.curvature, 0);
    if (!solver.project(y) || !(y.dot(u) > 0)) solver.project(y.scale(1 / model.unit, u));
    for (const q of [...(homotopy ? stagesBelow(last) : []), last]) {
      const stage = q === last ? model : new PureModel(conjugateExponent(q), u, work);
      let excess = 1;
      for (let steps = 0; q === last ? !fit.isStuck : excess > 0.5 && steps < 50; steps++) {
        this.dualStep(stage, q, excess);
        excess = Math.min(excess, Math.max(1e-16, 1 - (stage.bound(y) / stage.value()) ** q));
        yield;
      }
    }
    return 'stalled';
  }

  private dualStep(primal: Model, q: number, excess: number): void {
    const { fit, slope, curvature: move, weights, multiplier: y, change } = this;
    const { u, work, solver } = fit.problem;
    const space = new LpSpace(y.length, q);
    y.scale(1 / space.dualityMap(y, 1, slope));
    const bound = y.dot(u);
    weights
      .divide(slope, y)
      .scale(q - 1, weights, ((q - 1) / 2) * padding(excess, { p: q, count: y.length }));
    weights.divide(work.fill(1), weights.clamp(LEAST_WEIGHT * weights.max(), Infinity));
    move.combine(1 / bound, u, -1, slope).multiply(move, weights);
    solver.reweight(weights, ACCURATE);
    fit.solve(slope.combine(1, move, 1, y), change);
    move.add(-1, work.multiply(weights, change.residual));
    if (!solver.project(move)) move.fill(0);

    const gain = move.dot(u);
    const rise = (t: number): number => {
      const norm = space.dualityMap(work.combine(1, y, t, move), 1, work);
      return bound + t * gain > 0 ? work.dot(move) / norm - gain / (bound + t * gain) : Infinity;
    };
    const atZero = rise(0);
    // Near the optimum the slope is lost in rounding, and Newton's whole step is right.
    y.add(
      excess < 1e-10 ? 1 : atZero < 0 ? positiveRoot(rise, 1, { tolerance: 1e-6, limit: 1e6, atZero }) : 0,
      move,
    );
    primal.linearise(slope, move, 0);
    fit.move(primal.search(change.residual) * primal.unit, change);
    fit.offer(y);
  }

  /** Solves for the direction, and returns the best length along it. */
  private direct(model: Model, excess: number, tolerance: number): number {
    const { fit, slope, curvature, weights, change } = this;
    const { p, count } = model;
    // This weight of the quadratic term makes the direction Newton's.
    model.linearise(slope, curvature, 4 / (p * (p - 1)));
    const head = weights.copy(curvature).part(0, count);
    head.scale(1, head, Math.max(padding(excess, model), LEAST_WEIGHT * head.max(), Number.MIN_VALUE ** 0.5));
    fit.problem.solver.reweight(weights, tolerance);
    return model.search(fit.solve(slope, change).residual);
  }

  /** Moves, and offers the bound. */
  private advance(length: number, model: Model): void {
    const { fit, change } = this;
    fit.move(length * model.unit, change);
    fit.offerRemainder(this.slope, this.weights, change.residual, this.multiplier);
  }
}
