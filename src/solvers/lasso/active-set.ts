import { asBlock, Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import { currentRegion } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { emptyIndices, scratch } from '../../runtime/span.js';
import type { Reduction } from './reduction.js';
import type { LassoTerms } from './terms.js';

/** A column enters only if its correlation exceeds its threshold by this share of ‖aⱼ‖ ‖r‖. */
export const ACTIVE_SET_TOLERANCE: number = 8 * Number.EPSILON;
/** About a millisecond, in multiply-adds: how long a kernel call may leave limits and signals unread. */
const WORK_PER_CALL = 4e6;
const MAX_GUESSED = 256;

/** For each row of a block in turn: ‖c‖², ‖c − Cx‖², the penalty and the gap. */
export const FIGURES = 4;

/** The kernels return -1 - steps short of the optimum. */
export function decodeSteps(code: number): { steps: number; isOptimal: boolean } {
  return { steps: code < 0 ? -1 - code : code, isOptimal: code >= 0 };
}

/** The exact method of native/solvers/active-set.c, on a reduced problem. */
export class ActiveSet {
  isOptimal = false;
  /** Far more steps than the method takes in practice, which is little more than the size of the support. */
  readonly stepLimit: number;
  /** The dual point of the reduced problem, as of the last `gap`. */
  readonly dual: Vector;
  private readonly data: Vector;
  private readonly work: Vector;
  private readonly home = currentRegion();
  /** CᵀC, if the problem is small enough for a guess from it to save time. */
  private gram: Matrix | undefined;

  constructor(private readonly reduction: Reduction) {
    const { rows: count, cols: length } = reduction.columns;
    this.stepLimit = 100 + 20 * count;
    this.data = Vector.empty(length);
    this.dual = Vector.empty(length);
    this.work = Vector.empty(kernels.activeSetWorkspace(count, length));
  }

  setData(b: Vector): void {
    this.reduction.project(asBlock(b), asBlock(this.data));
  }

  /** Takes the support of x into use, and moves x to the minimum on it. */
  start(terms: LassoTerms, tolerance: number, x: Vector): void {
    this.run(terms, tolerance, true, 0, x);
  }

  /** Takes up to `budget` steps, and returns how many. */
  advance(terms: LassoTerms, tolerance: number, budget: number, x: Vector): number {
    const stepsPerCall = Math.ceil(WORK_PER_CALL / this.reduction.columns.data.length);
    return this.run(terms, tolerance, false, Math.min(budget, stepsPerCall), x);
  }

  /** A proven bound on how far the objective of the last x is above its minimum. */
  gap(terms: LassoTerms): number {
    return kernels.activeSetGap(...this.problem(terms, 0), this.data, this.dual, this.work);
  }

  /** Solves for every row of B from zero, with the terms times its λ. */
  solveBlock(
    terms: LassoTerms,
    tolerance: number,
    limit: number,
    B: Matrix,
    lambdas: Vector,
  ): { x: Matrix; codes: Int32Array; figures: Float64Array } {
    const { rows: count, cols: length } = this.reduction.columns;
    const data = this.reduction.project(B, Matrix.empty(B.rows, length));
    const figures = Vector.empty(FIGURES * B.rows);
    const [x, codes] = [Matrix.empty(B.rows, count), emptyIndices(B.rows)];
    const room = scratch(kernels.activeSetBlockScratch(count, length));
    kernels.activeSetBlock(
      ...this.problem(terms, tolerance),
      terms.nonnegative ? this.guessingGram()?.data : undefined,
      B.rows,
      lambdas,
      data.data,
      Math.min(limit, 2 ** 30),
      x.data,
      codes,
      figures,
      room,
    );
    return { x, codes: codes.toArray(), figures: figures.toArray() };
  }

  private guessingGram(): Matrix | undefined {
    const { columns } = this.reduction;
    if (columns.rows > MAX_GUESSED) return undefined;
    this.gram ??= this.home.run(() => {
      const padded = Matrix.zeros(columns.rows, kernels.supportGuessWidth(columns.rows));
      padded.window(0, columns.rows, 0, columns.rows).gram(columns, 'rows');
      return padded;
    });
    return this.gram;
  }

  private run(terms: LassoTerms, tolerance: number, restart: boolean, limit: number, x: Vector): number {
    const code = kernels.activeSetRun(
      ...this.problem(terms, tolerance),
      this.data,
      restart,
      limit,
      x,
      this.work,
    );
    const { steps, isOptimal } = decodeSteps(code);
    this.isOptimal = isOptimal;
    return steps;
  }

  private problem(
    terms: LassoTerms,
    tolerance: number,
  ): [number, number, Vector, Vector, Vector | undefined, boolean, number] {
    const { rows, cols, data } = this.reduction.columns;
    const thresholds = terms.isUnpenalised ? undefined : terms.thresholds;
    return [rows, cols, data, terms.inverseNorms, thresholds, terms.nonnegative, tolerance];
  }
}
