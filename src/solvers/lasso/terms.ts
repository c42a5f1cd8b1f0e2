import { Vector } from '../../linalg/vector.js';
import * as kernels from '../../runtime/kernels.js';
import type { Indices } from '../../runtime/span.js';

/** What sets one lasso apart from another on the same A. Non-negative least squares is the case λ = 0. */
export interface LassoModel {
  /** Default: ones. */
  weights?: Vector;
  nonnegative: boolean;
}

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
