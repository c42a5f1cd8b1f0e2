import type { Control } from '../../iteration/control.js';
import { iterate, type Outcome } from '../../iteration/driver.js';
import type { Measures, Status } from '../../iteration/result.js';
import { fillAt, selectLargest } from '../../linalg/select.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { hasSparseForm } from '../../operators/matrices/sparse.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { emptyIndices, type Indices, indicesOf } from '../../runtime/span.js';
import { ACTIVE_SET_TOLERANCE, ActiveSet } from './active-set.js';
import { descend } from './coordinate-descent.js';
import { DenseColumns } from './dense-columns.js';
import { holdAtThresholds } from './dual-repair.js';
import { LassoSolver, measuresOf } from './lasso-solver.js';
import { reduceColumns } from './reduction.js';
import { SparseColumns } from './sparse-columns.js';
import type { Appraisal, LassoModel, LassoTerms } from './terms.js';
import type { Subproblem, WorkingColumns } from './working-columns.js';

const DEFAULT_TOLERANCE = 1e-8;
const MAX_STEPS = 500;
const ROUNDING = 16 * Number.EPSILON;
/** The working set gains at most this many columns a step, or this share of the support. */
const LEAST_INTAKE = 128;
const INTAKE_SHARE = 0.5;
/** A column at zero enters, or stays, if its correlation is at least this share of its threshold. */
const ENTRY_SHARE = 0.97;
const STAY_SHARE = 0.85;
/** How much a step asks of its subproblem while the working set still changes. */
const PROGRESS = 0.05;
/** The entries of the largest working set that the exact method takes, and the sweeps for one that it cannot. */
const MAX_EXACT = 2 ** 24;
const MAX_SWEEPS = 2000;
const MAX_TREND = 2;
const PATIENCE = 3;
const SETTLED_SHARE = 0.03;
/** Rounding the columns shifts a correlation by about 1e-5 ‖aⱼ‖ ‖r‖, so thresholds must be above this share. */
const LEAST_ROUNDED_THRESHOLD = 1e-4;
/** A solve on the rounded Gram matrix must cut the true error to this share, or the exact one takes over. */
const CONTRACTION = 0.25;
/** How often the repair of a dual point takes in more columns. */
const REPAIR_ROUNDS = 6;
/** After a proof has failed, the sweeps aim for this share of their error. */
const RENEWED_AIM = 1e-2;
/** Sweeps alone may leave this many times the rounding error of the exact method in the residual. */
const SWEPT_ROUNDING = 1e3;

/**
 * The lasso by coordinate descent on working sets, after Massias, Gramfort and Salmon, "Celer: a fast solver for the
 * lasso with dual extrapolation", with the safe rule of Fercoq, Gramfort and Salmon, "Mind the duality gap".
 * Where coordinate descent crawls, the exact active-set method finishes the subproblem.
 *
 * The sweeps end when the optimality conditions hold to the tolerance or to rounding. It has converged if then
 * gap ≤ tolerance · objective, up to rounding, if need be with a repaired dual point. If not, the exact method takes
 * over. A step solves one subproblem.
 */
export class WorkingSetSolver extends LassoSolver {
  private readonly scores: Vector;
  private readonly room: Indices;
  /** Whether the residual and all the correlations belong to x. */
  private isCurrent = false;
  /** The λ of the last two solves, the latest first, and the solution of the one before last. */
  private lambdas: number[] = [];
  private readonly earlier: Vector;
  private readonly guess: Vector;
  private hasGuess = false;

  constructor(
    A: LinearMap,
    model: LassoModel,
    private readonly columns: WorkingColumns = hasSparseForm(A)
      ? new SparseColumns(A.sparseForm())
      : new DenseColumns(A),
  ) {
    super(A, model, A.columnSquares());
    this.scores = Vector.empty(A.cols);
    this.earlier = Vector.empty(A.cols);
    this.guess = Vector.empty(A.cols);
    this.room = emptyIndices(A.cols);
  }

  override reset(b: Vector, x0?: Vector): void {
    super.reset(b, x0);
    this.isCurrent = false;
    this.lambdas = [];
    const { x, scores, A } = this;
    if (!x0 || A.cols <= 2 * A.rows) return;
    // Some solution has no more non-zeros than rows, and a dense start would put all of A in the working set.
    scores.multiply(scores.multiply(x, x), A.columnSquares());
    const largest = selectLargest(scores, 0, this.room.part(0, 2 * A.rows));
    x.multiply(x, fillAt(scores.fill(0), largest, 1));
  }

  solve(lambda: number, control: Control, slack = 1): Outcome {
    const terms = this.terms(lambda);
    const tolerance = slack * (control.tolerance ?? DEFAULT_TOLERANCE);
    if (!this.isCurrent) this.correlate();
    this.predict(lambda);
    let appraisal = this.appraise(terms);
    let isAtRounding = this.isAtRounding(terms, this.x, this.correlations);
    let best = appraisal;
    let idleSteps = 0;
    let aim = tolerance;
    let repaired = Infinity;
    /** The columns of the exact method, once it has taken over. */
    let exact: number[] | undefined;
    /** Whether that method can do no more. */
    let isFinished = false;

    const allowedGap = (rounding: number): number =>
      (tolerance + ROUNDING) * appraisal.objective + rounding ** 2;
    const isProven = (rounding: number): boolean => {
      // No objective is below zero.
      if (appraisal.objective <= allowedGap(rounding)) repaired = Math.min(repaired, appraisal.objective);
      return (measure().gap ?? Infinity) <= allowedGap(rounding);
    };
    const stop = (): Status | undefined => {
      if (exact && isProven(isFinished ? this.roundingBreach(terms, this.x) : 0)) return 'converged';
      if (exact) return isFinished ? 'stalled' : undefined;
      const isSpent = isAtRounding || idleSteps >= PATIENCE;
      if (appraisal.error > aim && !isSpent) return undefined;
      // Sweeps may leave large entries that cancel, so their rounding error is no excuse.
      const rounding = ROUNDING * this.b.norm();
      if (isProven(rounding)) return 'converged';
      repaired = scope(() => this.repairedGap(terms, allowedGap(rounding)));
      if (isProven(rounding)) return 'converged';
      exact = scope(() => this.exactColumns(terms));
      aim = RENEWED_AIM * Math.min(aim, appraisal.error);
      if (exact || !isSpent) return undefined;
      return isProven(SWEPT_ROUNDING * rounding) ? 'converged' : 'stalled';
    };
    const step = (): void => {
      if (exact) {
        const before = exact;
        ({ gap: repaired, next: exact } = scope(() => this.improveExactly(terms, before, control)));
        appraisal = this.appraise(terms);
        const isExactFit = appraisal.objective <= allowedGap(ROUNDING * this.b.norm());
        isFinished = (exact === before || isExactFit) && !control.interruption();
        return;
      }
      repaired = Infinity;
      ({ appraisal, isAtRounding } = scope(() => this.improve(terms, appraisal, aim, control)));
      const hasGained =
        appraisal.error < 0.9 * best.error || appraisal.objective < (1 - ROUNDING) * best.objective;
      idleSteps = hasGained ? 0 : idleSteps + 1;
      if (hasGained) best = appraisal;
    };
    const measure = (): Measures =>
      measuresOf({ ...appraisal, residualNorm: this.misfit() }, terms, repaired);
    return iterate(
      { method: 'coordinate-descent', maxIterations: MAX_STEPS, x: this.x, stop, step, measure },
      control,
    );
  }

  protected override correlate(): void {
    if (this.x.maxAbs() > 0) super.correlate();
    else this.A.adjointInto(this.residual.copy(this.b), this.correlations);
    this.isCurrent = true;
  }

  /** ‖Ax − b‖ as the user sees it. */
  protected misfit(): number {
    return this.residual.norm();
  }

  /** The path is piecewise linear in λ, so the line through the last two solutions gives a good guess. */
  private predict(lambda: number): void {
    const [last, beforeLast] = this.lambdas;
    const trend = (lambda - last) / (last - beforeLast);
    this.hasGuess = Math.abs(trend) <= MAX_TREND;
    if (this.hasGuess) this.guess.combine(1 + trend, this.x, -trend, this.earlier);
    this.earlier.copy(this.x);
    this.lambdas = [lambda, last];
  }

  private improve(
    terms: LassoTerms,
    before: Appraisal,
    tolerance: number,
    control: Control,
  ): { appraisal: Appraisal; isAtRounding: boolean } {
    const { A, columns, residual } = this;
    if (!this.isCurrent) this.correlate();
    if (columns.isRounded && !this.suitsRounding(terms)) columns.makeExact?.();
    const { isClosed, isSettled } = this.chooseColumns(terms, this.appraise(terms));
    const { indices } = columns;
    const pick = (values: Vector): Vector => Vector.empty(indices.length).gather(values, indices);
    const own = terms.subset(indices);
    const x = pick(this.x);
    let subproblem = columns.open(own, x, pick(this.correlations), residual);

    if (this.hasGuess) {
      const guess = pick(this.guess);
      kernels.lassoKeepSigns(x.length, x, guess);
      subproblem.moveIfBetter(guess);
      this.hasGuess = false;
    }

    const isFinal = isClosed || isSettled;
    const goal = Math.max(tolerance / 2, isFinal ? 0 : PROGRESS * Math.min(1, before.error));
    const correlate = (): Vector => subproblem.columns.adjoint(residual, Vector.empty(x.length));
    let isSolved = this.minimise(subproblem, own, goal, control);
    // Each solve on the rounded Gram matrix starts from exact correlations, so repeating it refines x.
    for (let last = before; columns.isRounded && !control.interruption(); ) {
      const squares = residual.dot(residual);
      const isSound = isSolved && squares / 2 + own.penalty(x) <= (1 + ROUNDING) * last.objective;
      if (isSound && !isFinal) break;
      const correlations = correlate();
      const appraisal = own.appraise(x, correlations, squares);
      if (appraisal.error <= 2 * goal) break;
      if (!isSound || (last !== before && appraisal.error > CONTRACTION * last.error)) columns.makeExact?.();
      last = appraisal;
      subproblem = columns.open(own, x, correlations, residual);
      isSolved = this.minimise(subproblem, own, goal, control);
    }
    this.x.fill(0).scatterAdd(x, indices);

    // No column outside a closed set can be in a solution, so the subproblem's gap bounds the whole problem's.
    if (isClosed && isSolved) {
      const appraisal = own.appraise(x, correlate(), residual.dot(residual));
      this.isCurrent = false;
      if (appraisal.error <= tolerance) return { appraisal, isAtRounding: false };
    }
    A.adjointInto(residual, this.correlations);
    this.isCurrent = true;
    return {
      appraisal: this.appraise(terms),
      isAtRounding: this.isAtRounding(terms, this.x, this.correlations),
    };
  }

  private suitsRounding({ thresholds, inverseNorms }: LassoTerms): boolean {
    const least = this.scores.multiply(thresholds, inverseNorms).min();
    return least > LEAST_ROUNDED_THRESHOLD * this.residual.norm();
  }

  /** Brings the subproblem's error down to `error`, and updates the residual. False if coordinate descent fell short. */
  private minimise(subproblem: Subproblem, terms: LassoTerms, error: number, control: Control): boolean {
    const { A, b, residual } = this;
    const { x, sweepWork } = subproblem;
    const canFinish = A.rows * x.length <= MAX_EXACT;
    const isSolved = descend(subproblem, terms, {
      error,
      breach: this.roundingBreach(terms, x) / 4,
      work: canFinish ? 4 * A.rows * x.length ** 2 + 20 * sweepWork : MAX_SWEEPS * sweepWork,
      isInterrupted: () => control.interruption() !== undefined,
    });
    if (!isSolved && canFinish) this.solveExactly(terms, this.columns.indices, x, control);
    residual.combine(1, b, -1, subproblem.columns.apply(x, residual));
    return isSolved;
  }

  /** Drops idle columns, and takes in those nearest to moving. A set is settled if few outsiders want to move. */
  private chooseColumns(
    terms: LassoTerms,
    { gap, dualScale }: Appraisal,
  ): { isClosed: boolean; isSettled: boolean } {
    const { columns, scores, correlations, room } = this;
    const support = this.x.support(emptyIndices(room.length));
    const intake = Math.min(room.length, Math.max(LEAST_INTAKE, Math.ceil(INTAKE_SHARE * support.length)));
    const outsiders = (floor: number, most: number): Indices =>
      selectLargest(
        fillAt(fillAt(scores, support, Infinity), columns.indices, -Infinity),
        floor,
        room.part(0, Math.min(most, room.length)),
      );
    const insiders = (floor: number): Indices => {
      const own = Vector.empty(columns.indices.length).gather(
        fillAt(scores, support, Infinity),
        columns.indices,
      );
      return selectLargest(own, floor, emptyIndices(own.length));
    };

    terms.scores(correlations, 1, scores);
    const movers = outsiders(0, Infinity).length;
    const isSettled = movers <= SETTLED_SHARE * support.length;

    // The safe rule: the dual optimum lies within this distance of the scaled residual.
    const radius = Math.sqrt(2 * gap) + ROUNDING * this.b.norm();
    terms.scores(correlations, dualScale, scores);
    const unscreened = insiders(-radius);
    const doubtful = outsiders(-radius, Infinity);
    if (terms.isAllPenalised && doubtful.length <= LEAST_INTAKE) {
      columns.update(unscreened, doubtful);
      return { isClosed: true, isSettled };
    }

    terms.scores(correlations, 1 / STAY_SHARE, scores);
    const staying = insiders(0);
    terms.scores(correlations, 1 / ENTRY_SHARE, scores);
    const newlyMoved = outsiders(Number.MAX_VALUE, Infinity).length;
    columns.update(staying, outsiders(0, newlyMoved + intake));
    return { isClosed: false, isSettled };
  }

  /** The gap to the residual, once the support and the columns that break their bounds are held at their thresholds. */
  private repairedGap(terms: LassoTerms, allowed: number): number {
    const { A, columns, x, residual } = this;
    if (!this.isCurrent) this.correlate();
    columns.makeExact?.();
    const [y, signs, correlations] = [residual.clone(), x.clone(), Vector.empty(A.cols)];
    let gap = Infinity;
    for (let round = 0; round < REPAIR_ROUNDS; round++) {
      this.include(signs);
      const { indices } = columns;
      const isHeld = scope(() => {
        const [own, ownSigns] = [terms.subset(indices), Vector.empty(indices.length).gather(signs, indices)];
        const subproblem = columns.open(own, ownSigns, Vector.zeros(indices.length), residual);
        return holdAtThresholds(subproblem, own, ownSigns, y, Math.sqrt(2 * allowed));
      });
      if (!isHeld) break;
      gap = Math.min(gap, terms.gapTo(y, A.adjointInto(y, correlations), x, residual));
      if (
        gap <= allowed ||
        kernels.lassoHold(A.cols, terms.thresholds, terms.nonnegative, correlations, signs) === 0
      )
        break;
    }
    return gap;
  }

  /** Adds the columns at which `wanted` is not zero to the working set. */
  private include(wanted: Vector): void {
    const { columns, scores } = this;
    const missing = fillAt(scores.copy(wanted), columns.indices, 0).support(this.room);
    if (missing.length > 0)
      columns.update(indicesOf(Array.from({ length: columns.indices.length }, (_, k) => k)), missing);
  }

  /** The columns with which the exact method begins, if it can take them. */
  private exactColumns(terms: LassoTerms): number[] | undefined {
    const support = Array.from(this.x.support(this.room).view());
    const wider = this.withEntrants(terms, support, this.correlations);
    return this.A.rows * wider.length <= MAX_EXACT ? wider : undefined;
  }

  /** These columns, and after them the others whose correlations are furthest beyond their bounds. */
  private withEntrants(terms: LassoTerms, columns: number[], correlations: Vector): number[] {
    const scores = fillAt(terms.scores(correlations, 1, this.scores), indicesOf(columns), -Infinity);
    const intake = Math.min(scores.length, Math.max(LEAST_INTAKE, Math.ceil(INTAKE_SHARE * columns.length)));
    return [...columns, ...selectLargest(scores, 0, this.room.part(0, intake)).view()];
  }

  /**
   * Solves on these columns exactly. The next are chosen by the dual point, whose correlations are not lost in the
   * rounding error of b − Ax. If no others can be taken, `next` is the same array.
   */
  private improveExactly(
    terms: LassoTerms,
    columns: number[],
    control: Control,
  ): { gap: number; next: number[] } {
    const { A, residual } = this;
    const indices = indicesOf(columns);
    const x = Vector.empty(indices.length).gather(this.x, indices);
    const certify =
      indices.length > 0 ? this.solveExactly(terms.subset(indices), indices, x, control) : undefined;
    this.x.fill(0).scatterAdd(x, indices);
    this.correlate();
    const y = residual.clone();
    const ownGap = certify?.(y) ?? 0;
    const correlations = A.adjointInto(y, Vector.empty(A.cols));
    const gap = terms.gapTo(y, correlations, this.x, residual);
    const next = this.withEntrants(terms, columns, correlations);
    if (next.length === columns.length) return { gap: Math.min(gap, ownGap), next: columns };
    if (A.rows * next.length <= MAX_EXACT) return { gap, next };
    const fewer = [...this.x.support(this.room).view(), ...next.slice(columns.length)];
    return { gap, next: A.rows * fewer.length <= MAX_EXACT ? fewer : columns };
  }

  /** Moves x to the minimum on some columns. Returns what turns its residual into their dual point, and gives their gap. */
  private solveExactly(
    terms: LassoTerms,
    indices: Indices,
    x: Vector,
    control: Control,
  ): (residual: Vector) => number {
    const reduction = reduceColumns(this.A, indices);
    const activeSet = new ActiveSet(reduction);
    activeSet.setData(this.b);
    activeSet.start(terms, ACTIVE_SET_TOLERANCE, x);
    let budget = activeSet.stepLimit;
    while (!activeSet.isOptimal && budget > 0 && !control.interruption()) {
      budget -= activeSet.advance(terms, ACTIVE_SET_TOLERANCE, budget, x);
    }
    return (residual) => {
      const gap = activeSet.gap(terms);
      reduction.replace(residual, activeSet.dual);
      return gap;
    };
  }

  private roundingBreach(terms: LassoTerms, x: Vector): number {
    return ROUNDING * (this.b.norm() + this.scores.part(0, x.length).divide(x, terms.inverseNorms).norm());
  }

  private isAtRounding(terms: LassoTerms, x: Vector, correlations: Vector): boolean {
    return terms.breach(x, correlations) <= this.roundingBreach(terms, x);
  }
}
