import { ElasticNet, halfSquaredNorm } from '../../functions/penalties/elastic-net.js';
import type { Penalty } from '../../functions/penalty.js';
import type { Duals, Iteration } from '../../iteration/driver.js';
import type { Measures } from '../../iteration/result.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';

const DEFAULT_TOLERANCE = 1e-9;
/** Beyond this many unknowns the default is looser, and loosest for problems on which all methods end slowly. */
const LARGE = 2048;
const LARGE_TOLERANCE = 1e-6;
const SLOW_TOLERANCE = 1e-4;
/** Relative differences below this are rounding. */
export const ROUNDING: number = 32 * Number.EPSILON;

/** An iteration that can go on from its last iterate with another λ. */
export interface ProximalIteration extends Iteration {
  /** Forgets the past, and moves to x0 or to zero. Call it after the problem's data changed. */
  reset(x0: Vector | undefined): void;
  /** Readies a run at the problem's current λ. */
  begin(tolerance: number): void;
  /** For a penalty that is a norm: the least λ that can hold the current dual variables. Otherwise zero. */
  threshold(): number;
  duals?(): Duals;
}

/** min h(A x − b) + λ R(x). The data term h is ½‖·‖² unless a `loss` is given. */
export class ProximalProblem {
  readonly loss: Penalty;
  readonly isLeastSquares: boolean;
  lambda = 0;
  b: Vector;
  private readonly scaledDual: Vector;
  private readonly scaledGradient: Vector;

  constructor(
    readonly A: LinearMap,
    readonly penalty: Penalty,
    loss?: Penalty,
  ) {
    this.loss = loss ?? halfSquaredNorm();
    this.isLeastSquares = loss === undefined;
    this.scaledDual = Vector.empty(A.rows);
    this.scaledGradient = Vector.empty(A.cols);
    this.b = this.scaledDual;
  }

  get defaultTolerance(): number {
    const { A, penalty, loss } = this;
    if (A.cols <= LARGE) return DEFAULT_TOLERANCE;
    if (penalty.analysis || !loss.smoothness) return SLOW_TOLERANCE;
    return penalty instanceof ElasticNet ? DEFAULT_TOLERANCE : LARGE_TOLERANCE;
  }

  /** For solves whose answers are verified, and tightened if they fall short. */
  get verifiedTolerance(): number {
    return this.defaultTolerance === LARGE_TOLERANCE ? SLOW_TOLERANCE : this.defaultTolerance;
  }

  /** For solves that only steer a rule for λ. */
  get steeringTolerance(): number {
    return Math.max(this.defaultTolerance, this.A.cols > LARGE ? LARGE_TOLERANCE : 0);
  }

  setData(b: Vector): void {
    this.b = b;
    this.loss.setData(b);
    this.penalty.setData(b);
  }

  objective(x: Vector, residual: Vector): number {
    return this.loss.value(residual) + this.penaltyAt(x);
  }

  /** residual = A x − b, dual = ∇h(residual) and gradient = Aᵀ dual. For least squares `dual` is left alone. */
  differentiate(x: Vector, residual: Vector, dual: Vector, gradient: Vector): Vector {
    const { A, b, loss } = this;
    if (this.isLeastSquares) {
      A.roundTrip(x, 1, b, residual, gradient);
      return residual;
    }
    if (!loss.smoothness) throw new RangeError('the data term has no gradient');
    A.adjointInto(loss.smoothness.gradient(A.residual(x, b, residual), dual), gradient);
    return dual;
  }

  /** The duality gap between x and the best feasible multiple of `dual`, given gradient = Aᵀ dual. */
  gap(x: Vector, residual: Vector, dual: Vector, gradient: Vector): number | undefined {
    const { penalty, loss, lambda, scaledDual, scaledGradient } = this;
    const pull = penalty.dualNorm(scaledGradient.scale(-1, gradient));
    const scale = Math.min(pull > lambda ? lambda / pull : 1, 1 / loss.dualNorm(dual));
    const ofPenalty = penalty.conjugate(scaledGradient.scale(scale), lambda);
    if (ofPenalty === undefined) return undefined;
    const ofLoss = loss.conjugate(scaledDual.scale(scale, dual), 1);
    if (ofLoss === undefined) return undefined;
    // Two Fenchel-Young gaps: the sum does not involve b, and so does not cancel against it.
    const ofData = loss.value(residual) + ofLoss - scaledDual.dot(residual);
    const gap = Math.max(0, ofData) + Math.max(0, this.penaltyAt(x) + ofPenalty - scaledGradient.dot(x));
    return Number.isFinite(gap) ? gap : undefined;
  }

  measures(x: Vector, residual: Vector, dual: Vector, gradient: Vector): Measures {
    const measures = { objective: this.objective(x, residual), residualNorm: residual.norm() };
    const gap = this.gap(x, residual, dual, gradient);
    return gap === undefined ? measures : { ...measures, gap };
  }

  /**
   * Whether the gap is within `tolerance` of the objective, or within the `noise` of its computation.
   * A constraint's gap grows with the size of its set, however good x is, and so is not held to this.
   */
  isGapClosed({ objective, gap }: Measures, tolerance: number, noise: number): boolean {
    return gap === undefined || this.penalty.isConstraint || gap <= tolerance * Math.abs(objective) + noise;
  }

  private penaltyAt(x: Vector): number {
    return this.lambda === 0 ? 0 : this.lambda * this.penalty.value(x);
  }
}
