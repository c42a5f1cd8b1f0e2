import { Vector } from '../../linalg/vector.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import type { Indices } from '../../runtime/span.js';

/** What sets one lasso apart from another on the same A. Non-negative least squares is the case λ = 0. */
export interface LassoModel {
  /** Default: ones. */
  weights?: Vector;
  nonnegative: boolean;
}

/** A correlation with y that breaks its bound by this share of ‖aⱼ‖ ‖y‖ is rounding error. */
export const DUAL_ROUNDING: number = 16 * Number.EPSILON;

/** How far x is from optimal. */
export interface Appraisal {
  objective: number;
  residualNorm: number;
  /** The duality gap of the penalised columns. It is proven only if there are no others. */
  gap: number;
  /** The factor that takes the residual into the dual's feasible set. */
  dualScale: number;
  /** What the tolerance bounds. */
  error: number;
}

/** The penalty Σ thresholds[j] |x[j]| on a set of columns, and their optimality conditions. */
export class LassoTerms {
  private readonly leastThreshold: number;
  private readonly largestThreshold: number;

  constructor(
    readonly thresholds: Vector,
    readonly inverseNorms: Vector,
    readonly nonnegative: boolean,
  ) {
    this.leastThreshold = thresholds.min();
    this.largestThreshold = thresholds.max();
  }

  get isAllPenalised(): boolean {
    return this.leastThreshold > 0;
  }

  get isUnpenalised(): boolean {
    return this.largestThreshold === 0;
  }

  subset(indices: Indices): LassoTerms {
    const pick = (values: Vector): Vector => Vector.empty(indices.length).gather(values, indices);
    return new LassoTerms(pick(this.thresholds), pick(this.inverseNorms), this.nonnegative);
  }

  penalty(x: Vector): number {
    return kernels.lassoPenalty(x.length, this.thresholds, x);
  }

  /** `correlations` is Aᵀ(b − Ax), and `squares` is ‖b − Ax‖². */
  appraise(x: Vector, correlations: Vector, squares: number): Appraisal {
    const penalty = this.penalty(x);
    const objective = squares / 2 + penalty;
    const residualNorm = Math.sqrt(squares);
    const dualScale =
      1 / Math.max(1, kernels.lassoExcess(x.length, this.thresholds, this.nonnegative, correlations));
    // Primal minus dual, arranged so that the large terms have already cancelled.
    const fullGap = ((1 - dualScale) ** 2 * squares) / 2 + penalty - dualScale * x.dot(correlations);
    const gap = this.isUnpenalised ? 0 : Math.max(0, fullGap);
    // The largest |aⱼᵀr| / (‖aⱼ‖ ‖r‖) that an unpenalised column could still remove.
    const unpenalisedBreach =
      this.isAllPenalised || squares === 0 ? 0 : this.breach(x, correlations, true) / residualNorm;
    // After a small fall in λ the gap is only the square of the error in x, which the dual's scale still shows.
    const error = Math.max(gap === 0 ? 0 : gap / objective, (1 - dualScale) / 10, unpenalisedBreach);
    return { objective, residualNorm, gap, dualScale, error };
  }

  /**
   * The duality gap between x, whose residual is r, and the best multiple of any y. It is infinite if y breaks the
   * bound of an unpenalised column. `correlations` is Aᵀy, and loses its breaches that are only rounding.
   */
  gapTo(y: Vector, correlations: Vector, x: Vector, r: Vector): number {
    const { thresholds, nonnegative } = this;
    this.snap(x, correlations, DUAL_ROUNDING * y.norm());
    if (this.breach(x, correlations, true) > 0) return Infinity;
    const scale = 1 / Math.max(1, kernels.lassoExcess(x.length, thresholds, nonnegative, correlations));
    const distance = scope(() => y.clone().scale(scale).distance(r));
    return distance ** 2 / 2 + Math.max(0, this.penalty(x) - scale * x.dot(correlations));
  }

  /** Puts at its bound each correlation that breaks its optimality condition by no more than `rounding`. */
  snap(x: Vector, correlations: Vector, rounding: number): void {
    kernels.lassoSnap(
      x.length,
      this.thresholds,
      this.nonnegative,
      rounding,
      this.inverseNorms,
      x,
      correlations,
    );
  }

  /** The largest breach of an optimality condition, for columns of unit length. */
  breach(x: Vector, correlations: Vector, unpenalisedOnly = false): number {
    const { thresholds, nonnegative, inverseNorms } = this;
    return kernels.lassoBreach(
      x.length,
      thresholds,
      nonnegative,
      unpenalisedOnly,
      inverseNorms,
      x,
      correlations,
    );
  }

  /** Positive for the columns that would move from zero if their correlations were multiplied by `factor`. */
  scores(correlations: Vector, factor: number, out: Vector): Vector {
    kernels.lassoScores(
      out.length,
      this.thresholds,
      this.nonnegative,
      factor,
      this.inverseNorms,
      correlations,
      out,
    );
    return out;
  }
}

/** λ times the weights. */
export function thresholdsOf({ weights }: LassoModel, lambda: number, out: Vector): Vector {
  return weights ? out.scale(lambda, weights) : out.fill(lambda);
}

/** 1/√squares, and zero for a zero column, in the current scope. */
export function inverseNormsOf(squares: Vector): Vector {
  const norms = squares.clone().sqrt();
  return norms.divide(norms, squares);
}
