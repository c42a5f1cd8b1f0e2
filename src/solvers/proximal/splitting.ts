import { lossFormOf } from '../../functions/form.js';
import { Poisson } from '../../functions/losses/data-terms.js';
import { noPenalty } from '../../functions/penalties/elastic-net.js';
import type { Penalty } from '../../functions/penalty.js';
import type { Duals } from '../../iteration/driver.js';
import type { Measures, Status } from '../../iteration/result.js';
import { Vector } from '../../linalg/vector.js';
import * as kernels from '../../runtime/kernels.js';
import { outlierLevel } from '../convex-problem.js';
import { Interior } from './interior.js';
import { type ProximalIteration, type ProximalProblem, ROUNDING } from './problem.js';
import { Term } from './term.js';

/** A test costs about a step, so tests are this far apart, or a fiftieth of the run. */
const TEST_INTERVAL = 8;
/** Restart once the fixed-point error has fallen to this share, or to the second share and rises again. */
const SUFFICIENT = 0.2;
const NECESSARY = 0.8;
/** Restart at the latest when the epoch is this share of the run. */
const LONGEST_EPOCH = 0.36;
const SHORTEST_EPOCH = 4;
/** Large weights shorten primal moves and so ask for larger weights. This power of the residuals' ratio checks that. */
const BALANCING = 0.3;
/** The most that a weight changes at one restart. */
const MAX_CHANGE = 10;
/** Relative to their natural sizes. A dual variable's rounding error grows with its weight. */
const LEAST_WEIGHT = 1e-10;
const MOST_WEIGHT = 1e4;
/** The dual variables vanish at an exact fit, so their size counts as at least this share of the typical one. */
const LEAST_DUAL = 1e-4;
/** The multiple of the tolerance by which the penalty's mismatch may raise the objective. */
const OBJECTIVE_SLACK = 10;

/** A part of the fixed-point variable z, with T(z) and with z at the last restart. */
export interface Slot {
  readonly state: Vector;
  readonly image: Vector;
  readonly anchor: Vector;
}

function limited(change: number): number {
  return Number.isNaN(change) ? 1 : Math.min(MAX_CHANGE, Math.max(1 / MAX_CHANGE, change));
}

export function slotFor(image: Vector): Slot {
  return { state: Vector.empty(image.length), image, anchor: Vector.empty(image.length) };
}

/**
 * What ADMM and the primal-dual method share. Both minimise g(x) + Σ fᵢ(Kᵢ x) by a firmly nonexpansive map T. Its
 * reflection 2T − I is iterated with Halpern's anchoring and restarts, and at each restart the weights move towards
 * the ratio of the dual to the primal distance covered: Lu and Yang, "Restarted Halpern PDHG for linear programming".
 *
 * With X = max(‖x‖, ‖b‖/‖A‖), or ‖x‖ for counts, Y = Σ ‖Kᵢ‖ ‖yᵢ‖ and t = X/Y, it stops when
 * ‖x − prox_tg(x − t Σ Kᵢᵀyᵢ)‖ ≤ tolerance X,
 * ‖Kᵢx − prox_sfᵢ(Kᵢx + s yᵢ)‖ ≤ tolerance ‖Kᵢ‖ X with s = t ‖Kᵢ‖² for all i, and the duality gap, where there is
 * one, is at most tolerance times the objective. The penalty's mismatch may add ten times that to the objective.
 */
export abstract class Splitting implements ProximalIteration {
  abstract readonly method: string;
  readonly maxIterations: number = 20_000;
  readonly x: Vector;
  /** The data term, and then the penalty's operator part if it has one. */
  protected readonly terms: readonly Term[];
  /** g, without its factor λ. */
  protected readonly direct: Penalty;
  protected abstract readonly slots: readonly Slot[];
  /** The terms whose weights are tuned. */
  protected abstract readonly weighted: readonly Term[];
  /** Free between steps. */
  protected readonly work: readonly [Vector, Vector];
  private readonly mark: Vector;
  private readonly interior: Interior | undefined;
  private primalScale = 0;
  private dualScale = 0;
  private lambda = 0;
  private tolerance = 0;
  private wasTested = false;
  private steps = 0;
  private nextTest = 0;
  private epoch = { steps: 0, firstError: 0, lastError: 0 };

  constructor(protected readonly problem: ProximalProblem) {
    const { A, penalty, loss } = problem;
    const { analysis } = penalty;
    const data = new Term(problem, A, loss, true);
    this.terms = analysis ? [data, new Term(problem, analysis.K, analysis.outer)] : [data];
    this.direct = analysis ? (analysis.inner ?? noPenalty()) : penalty;
    this.interior = loss instanceof Poisson ? new Interior(problem, this.direct, loss.background) : undefined;
    this.x = Vector.zeros(A.cols);
    this.mark = Vector.empty(A.cols);
    this.work = [Vector.empty(A.cols), Vector.empty(A.cols)];
  }

  /** Sets every slot's state from the primal and dual variables, for the current weights. */
  protected abstract load(): void;
  /** Applies T: fills every slot's image and updates x. Returns the size of T(z) − z. */
  protected abstract apply(): number;
  /** The primal distance against which a term's dual distance is weighed. */
  protected abstract primalDistance(term: Term, move: Vector): number;
  /** Brings up to date any dual variable that `apply` leaves behind. */
  protected completeDuals(): void {}

  reset(x0: Vector | undefined): void {
    const { x, direct, problem, work } = this;
    const { A, b, loss } = problem;
    const [data] = this.terms;
    const [residual] = data.work;
    const origin = direct.prox(work[0].fill(0), 0, work[0]);
    direct.prox(x0 ?? origin, 0, x);
    this.interior?.reset(x);
    // The scales come from x0 only where the problem itself has none.
    const level = outlierLevel(lossFormOf(loss), b);
    const tamed = data.work[1].clamp(-level, level, b);
    const size =
      Math.max(tamed.norm(), A.applyInto(origin, residual).norm()) || A.applyInto(x, residual).norm();
    this.primalScale = size / data.norm || x.norm() || 1;
    const typical = tamed.norm() >= size ? tamed : residual;
    this.dualScale = (data.norm * Math.abs(loss.value(typical))) / size || 1;
    for (const term of [...this.terms, ...this.weighted]) {
      term.dual.fill(0);
      term.weight = this.typicalWeight(term);
    }
    loss.smoothness?.gradient(A.residual(x, b, residual), data.dual);
    this.lambda = 0;
  }

  begin(tolerance: number): void {
    const { lambda } = this.problem;
    // The penalty's dual variable grows with λ, until the solution stops changing.
    for (const term of this.terms.slice(1)) if (lambda < this.lambda) term.dual.scale(lambda / this.lambda);
    this.lambda = lambda;
    this.tolerance = tolerance;
    this.steps = this.nextTest = 0;
    this.restart();
  }

  stop(): Status | undefined {
    const { steps } = this;
    this.wasTested = steps >= this.nextTest;
    if (!this.wasTested) return undefined;
    this.nextTest = steps + Math.max(TEST_INTERVAL, steps / 50);
    return this.isOptimal() ? 'converged' : undefined;
  }

  step(): void {
    const { epoch } = this;
    const error = this.apply();
    if (epoch.steps++ === 0) epoch.firstError = error;
    const isDone =
      error <= SUFFICIENT * epoch.firstError ||
      (error <= NECESSARY * epoch.firstError && error > epoch.lastError) ||
      epoch.steps >= LONGEST_EPOCH * this.steps;
    epoch.lastError = error;
    this.steps++;
    if (isDone && epoch.steps >= SHORTEST_EPOCH) {
      this.tune();
      this.restart();
      return;
    }
    for (const { state, image, anchor } of this.slots)
      kernels.halpernStep(state.length, 1 / (epoch.steps + 1), anchor, image, state);
  }

  merit(isLast: boolean): number | undefined {
    const { x, problem, interior } = this;
    if (!(isLast || this.wasTested)) return undefined;
    const [{ work, norm }] = this.terms;
    const slack = this.allowedError * norm * this.length;
    let objective =
      interior?.objective(x, slack, work[0]) ??
      problem.objective(x, problem.A.residual(x, problem.b, work[0]));
    if (interior && isLast && objective === Infinity) objective = interior.retreat(x, slack);
    // An iterate may lie outside the data term's domain. Later ones then rank first.
    return objective === Infinity && x.isFinite() ? Number.MAX_VALUE : objective;
  }

  threshold(): number {
    const { A, penalty } = this.problem;
    const [data, analysed] = this.terms;
    if (penalty.analysis) return penalty.analysis.outer.dualNorm(analysed.dual);
    this.completeDuals();
    return penalty.dualNorm(A.adjointInto(data.dual, this.work[0]).scale(-1));
  }

  duals(): Duals {
    this.completeDuals();
    return { data: this.terms[0].dual, penalty: this.terms[1]?.dual };
  }

  measure(): Measures {
    const { x, problem } = this;
    const { A, b } = problem;
    const [{ dual, work }] = this.terms;
    this.completeDuals();
    return problem.measures(x, A.residual(x, b, work[0]), dual, A.adjointInto(dual, this.work[0]));
  }

  private get allowedError(): number {
    return this.tolerance + ROUNDING / LEAST_DUAL;
  }

  /** The size against which x is measured. Positive counts keep x from zero, however small a large λ makes it. */
  private get length(): number {
    const size = this.x.norm();
    return this.interior && size > 0 && this.problem.b.max() > 0 ? size : Math.max(size, this.primalScale);
  }

  /** The two kinds of relative residual in the stopping test, and its step t. */
  private residuals(): { stationarity: number; mismatch: number; step: number } {
    const { x, terms } = this;
    const [moved, pull] = this.work;
    this.completeDuals();
    const { length } = this;
    const size = terms.reduce((total, term) => total + term.norm * term.dual.norm(), 0);
    const step = length / Math.max(size, LEAST_DUAL * this.dualScale);
    moved.copy(x);
    for (const { K, dual } of terms) moved.add(-step, K.adjointInto(dual, pull));
    return {
      step,
      stationarity: this.direct.prox(moved, step * this.lambda, moved).distance(x) / length,
      mismatch:
        Math.max(...terms.map((term) => term.mismatch(x, step * term.norm ** 2) / term.norm)) / length,
    };
  }

  private isOptimal(): boolean {
    const { stationarity, mismatch } = this.residuals();
    if (!(Math.max(stationarity, mismatch) <= this.allowedError)) return false;
    const noise = 100 * ROUNDING * this.dualScale * Math.max(this.x.norm(), this.primalScale);
    const measures = this.measure();
    if (!(measures.objective < Infinity)) return false;
    // A large λ magnifies a small mismatch in the objective.
    const allowed = OBJECTIVE_SLACK * this.tolerance * Math.abs(measures.objective) + noise;
    if (mismatch > ROUNDING && this.terms[1]?.excess() > allowed) return false;
    return this.problem.isGapClosed(measures, this.tolerance, noise);
  }

  private typicalWeight(term: Term): number {
    return this.dualScale / (this.primalScale * term.norm ** 2);
  }

  private tune(): void {
    const { stationarity, mismatch, step } = this.residuals();
    const lean = ((mismatch + Number.EPSILON) / (stationarity + Number.EPSILON)) ** BALANCING;
    const move = this.mark.combine(1, this.x, -1, this.mark);
    for (const term of this.weighted) {
      const ratio = term.dual.distance(term.mark) / this.primalDistance(term, move) / term.weight;
      const weight = term.weight * limited(limited(Math.sqrt(ratio)) * lean);
      const least = LEAST_WEIGHT * this.typicalWeight(term);
      term.weight = Math.max(least, Math.min(MOST_WEIGHT / (step * term.norm ** 2), weight));
    }
  }

  private restart(): void {
    this.load();
    for (const { state, anchor } of this.slots) anchor.copy(state);
    for (const { dual, mark } of this.weighted) mark.copy(dual);
    this.mark.copy(this.x);
    this.epoch.steps = 0;
  }
}
