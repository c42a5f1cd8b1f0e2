import { boundVector } from '../../functions/constraints/sets.js';
import type { Form } from '../../functions/form.js';
import type { Duals } from '../../iteration/driver.js';
import { median } from '../../linalg/select.js';
import { Vector } from '../../linalg/vector.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import type { ConvexProblem } from '../convex-problem.js';
import { Cones } from './cones.js';
import type { NewtonSystem, Solve } from './newton-system.js';
import { type Term, termsOf } from './terms.js';

/** The share of the way to the boundary that a step takes. */
const STEP_SHARE = 0.99;
/** An iterate that comes so near the boundary of a cone does not find its way back to the path. */
const CURVED_STEP_SHARE = 0.9;
/** An entry that the predictor leaves with less than this share of its distance from a kink is on its way there. */
const SNAP_SHARE = 0.7;
/** After a corrector that is this much shorter than its predictor, the step only centres. */
const SHORTFALL = 0.5;
const CENTRING = 0.3;
/** The share by which a full step must lower the products, lest the steps go round in a circle. */
const LEAST_GAIN = 0.05;
/** The share of a ball's radius that the start may take. */
const BALL_SHARE = 0.4;

export function zeroDuals({ A, K, linear }: ConvexProblem): Duals {
  return {
    data: Vector.zeros(A.rows),
    penalty: K && Vector.zeros(K.rows),
    linear: linear && Vector.zeros(linear.f.length),
  };
}

/** Positive for the unknowns that the penalty or an l1 ball can hold at zero. */
function kinksOf({ form, penalised }: ConvexProblem, lambda: number): Vector {
  const { norm, K, budget } = form as Form;
  const kinks = Vector.empty(penalised).fill(1);
  if (budget?.kind === 'l1-ball') return kinks;
  // Groups within a set have the identity as their operator.
  if (!norm || (K && !(norm.groups && K.rows === penalised))) return kinks.fill(0);
  kinks.scale(lambda * norm.l1);
  if (!norm.weights) return kinks;
  return norm.groups?.scale(norm.weights, kinks, kinks) ?? kinks.multiply(kinks, norm.weights);
}

/**
 * The iterates of Mehrotra's predictor-corrector method, "On the implementation of a primal-dual interior point
 * method", for one b and λ, in the current scope.
 */
export class CentralPath {
  readonly x: Vector;
  /** Where the last predictor pointed, with exact zeros and bounds. */
  readonly vertex: Vector;
  /** At the end of the last full step, where they balance. */
  readonly duals: Duals;
  /** The sum of the complementary products, which estimates the gap. */
  products = 0;
  private readonly terms: readonly Term[];
  private readonly lower: Vector;
  private readonly upper: Vector;
  /** Positive for the entries that have a kink at zero. */
  private readonly kinks: Vector;
  private readonly dx: Vector;
  private readonly imbalance: Vector;
  private readonly spare: Vector;
  private pairs = 0;

  /** `start` meets the constraints, and `scale` is the size of the objective there. */
  constructor(
    private readonly problem: ConvexProblem,
    private readonly system: NewtonSystem,
    lambda: number,
    start: Vector,
    scale: number,
  ) {
    const { penalised } = problem;
    const { lower, upper } = problem.form as Form;
    [this.lower, this.upper] = [
      boundVector(lower, -Infinity, penalised),
      boundVector(upper, Infinity, penalised),
    ];
    this.terms = termsOf(problem, lambda, this.lower, this.upper);
    [this.x, this.vertex, this.dx, this.imbalance, this.spare] = [0, 1, 2, 3, 4].map(() => start.clone());
    this.duals = zeroDuals(problem);
    this.kinks = kinksOf(problem, lambda);
    system.needsOrthogonal = false;
    scope(() => this.begin(scale));
  }

  /** Whether an iterate off the central path is much further from the solution than its gap suggests. */
  get isCurved(): boolean {
    return this.terms.some(({ block }) => block instanceof Cones);
  }

  /** False if rounding allows no further step. */
  step(onlyCentres: boolean): boolean {
    const { terms, x, dx } = this;
    if (!terms.every((term) => term.block.linearise(term.evaluate(x), this.blurOf(term)))) return false;
    const length = scope(() => this.findStep(this.system.factor(terms), onlyCentres));
    if (!(length > 0 && dx.isFinite())) return false;
    this.noteDuals();
    x.add(length, dx);
    for (const { block } of terms) block.move(length);
    this.products = this.productsAfter(0);
    return true;
  }

  private blurOf({ role, map }: Term): number {
    if (!map || !(role === 'data' || role === 'penalty')) return 0;
    const { problem, x, spare } = this;
    return (Number.EPSILON * spare.multiply(x, problem.columnNorms(map)).norm()) / Math.sqrt(map.rows);
  }

  private get stepShare(): number {
    return this.isCurved ? CURVED_STEP_SHARE : STEP_SHARE;
  }

  /** Moves x inside the constraints by about the change that the objective would notice, and centres all else. */
  private begin(scale: number): void {
    const { x, terms, lower, upper, problem } = this;
    const { penalised } = problem;
    const { budget, entropy } = problem.form as Form;
    const own = x.part(0, penalised);
    const mu = scale / Math.sqrt(problem.A.rows + penalised);
    const soft = terms.filter(({ role }) => role === 'data' || role === 'penalty');
    this.centre(soft, mu);
    for (const { block, u } of soft) {
      if (entropy && block.curvature && block !== terms[0].block)
        u.copy(entropy.prior ?? u.fill(entropy.level));
      block.linearise(u);
    }
    const curvature = this.system.diagonal(soft).part(0, penalised);
    if (problem.linear && curvature.min() === 0) {
      // Only the constraints hold such an unknown, and they tie it to the others.
      const isSeen = curvature.clone().divide(curvature, curvature);
      const typical = median(curvature, 0);
      curvature.add(typical, isSeen.combine(1, Vector.empty(penalised).fill(1), -1, isSeen));
    }
    const margin = Vector.empty(penalised).fill(mu / penalised);
    margin.divide(margin, curvature.clamp(curvature.max() * 1e-100 || 1, Infinity)).sqrt();
    if (budget) {
      const size = budget.kind === 'simplex' ? budget.size : (BALL_SHARE * budget.size) / 2;
      margin.clamp(0, size / (budget.kind === 'l2-ball' ? Math.sqrt(penalised) : penalised));
      if (budget.kind !== 'simplex') own.scale(BALL_SHARE / 2);
    }
    const zeros = Vector.zeros(penalised);
    kernels.boxProject(
      penalised,
      margin,
      zeros,
      Vector.empty(penalised).combine(0.5, upper, -0.5, lower),
      margin,
    );
    kernels.boxProject(penalised, own, lower.clone().add(1, margin), upper.clone().add(-1, margin), own);
    this.pairs = this.centre(terms, mu, margin);
    this.products = this.pairs * mu;
  }

  private centre(terms: readonly Term[], mu: number, margin?: Vector): number {
    return terms.reduce(
      (pairs, term) =>
        pairs +
        term.block.start(
          term.evaluate(this.x),
          mu,
          scope(() => this.leastSlack(term, margin)),
        ),
      0,
    );
  }

  /** Where a term's slacks start if x leaves them less. */
  private leastSlack({ role, map, u, work }: Term, margin: Vector | undefined): Vector {
    const { b, lossForm } = this.problem;
    if (role === 'data' && lossForm.isCounts) return work.scale(0.5, b, b.sum() / (2 * b.length) || 1);
    if (!margin || (map && role !== 'linear')) return work.fill(0);
    if (!map) return margin;
    const squares = Vector.zeros(map.cols);
    squares.part(0, margin.length).multiply(margin, margin);
    map.weightedSquares('rows', () => squares, work);
    return work
      .add(1, u.clone().multiply(u, u))
      .sqrt()
      .clamp(Number.MIN_VALUE ** 0.25, Infinity);
  }

  /** Returns its length. */
  private findStep(solve: Solve, onlyCentres: boolean): number {
    const { x, dx, vertex, lower, upper, kinks, pairs } = this;
    const reach = this.direction(solve, 0, 0);
    kernels.interiorSnap(kinks.length, x, dx, lower, upper, kinks, SNAP_SHARE, vertex.combine(1, x, 1, dx));
    if (pairs === 0) return 1;
    const mu = this.products / pairs;
    if (onlyCentres) return Math.min(1, this.stepShare * this.direction(solve, mu, 0));
    const predicted = Math.min(1, reach);
    const share = Math.min(1, this.productsAfter(predicted) / this.products) ** 3;
    const corrected = this.stepShare * this.direction(solve, share * mu, predicted);
    const gains = (length: number): boolean =>
      this.productsAfter(length) <= (1 - LEAST_GAIN * length) * this.products;
    if (corrected >= SHORTFALL * predicted && gains(Math.min(1, corrected))) return Math.min(1, corrected);
    const careful = Math.min(1, this.stepShare * this.direction(solve, CENTRING * mu, 0));
    return [careful, careful / 2, careful / 4].find(gains) ?? careful;
  }

  /** Newton's step towards products of `mu`, refined. Returns the length at which it would leave the interior. */
  private direction(solve: Solve, mu: number, secondOrder: number): number {
    const { terms, dx, imbalance, spare } = this;
    dx.fill(0);
    for (const { block, u, du } of terms) {
      block.aim(u, mu, secondOrder);
      du.fill(0);
    }
    for (let pass = 0; pass < (mu > 0 || this.pairs === 0 ? 3 : 2); pass++) {
      imbalance.fill(0);
      for (const term of terms) {
        const { block, u, du, work } = term;
        if (pass > 0) term.equations?.insist(u, du);
        term.addAdjoint(work.combine(-1, block.dual, -1, block.dualStep), imbalance, spare);
      }
      solve(imbalance);
      dx.add(1, imbalance);
      for (const term of terms) {
        term.du.add(1, term.apply(imbalance, term.work));
        term.block.respond(term.work);
      }
    }
    return 1 / Math.max(0, ...terms.map(({ block, u, du }) => block.finish(u, du)));
  }

  private productsAfter(length: number): number {
    return this.terms.reduce((sum, { block }) => sum + block.products(length), 0);
  }

  private noteDuals(): void {
    const { data, penalty, linear } = this.duals;
    penalty?.fill(0);
    for (const { role, block } of this.terms) {
      if (role === 'data') data?.combine(1, block.dual, 1, block.dualStep);
      if (role === 'linear') linear?.combine(1, block.dual, 1, block.dualStep);
      if (role === 'penalty') penalty?.add(1, block.dual).add(1, block.dualStep);
    }
  }
}
