import { Control } from '../../iteration/control.js';
import type { Outcome } from '../../iteration/driver.js';
import type { PenalisedSolver } from '../../iteration/penalised.js';
import type { Measures } from '../../iteration/result.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import * as kernels from '../../runtime/kernels.js';
import { type Appraisal, inverseNormsOf, type LassoModel, LassoTerms, thresholdsOf } from './terms.js';

/** A λ that keeps every penalised entry at zero, and whose products do not overflow. */
const HUGE = 1e150;

/** What the lasso solvers that read A column by column have in common. */
export abstract class LassoSolver implements PenalisedSolver {
  protected b: Vector;
  protected readonly x: Vector;
  /** b − A x and Aᵀ times that, as of the last `correlate`. */
  protected readonly residual: Vector;
  protected readonly correlations: Vector;
  private readonly thresholds: Vector;
  private readonly inverseNorms: Vector;
  private knownLimit: { lambda: number; residualNorm: number } | undefined;

  constructor(
    protected readonly A: LinearMap,
    protected readonly model: LassoModel,
    columnSquares: Vector,
  ) {
    this.b = this.residual = Vector.empty(A.rows);
    [this.x, this.correlations, this.thresholds] = [A.cols, A.cols, A.cols].map(Vector.empty);
    this.inverseNorms = inverseNormsOf(columnSquares);
  }

  abstract solve(lambda: number, control: Control, slack?: number): Outcome;

  reset(b: Vector, x0?: Vector): void {
    this.b = b;
    if (x0) this.x.clamp(this.model.nonnegative ? 0 : -Infinity, Infinity, x0);
    else this.x.fill(0);
    this.knownLimit = undefined;
  }

  guessLambda(residualNorm: number): number {
    const limit = this.limit();
    return limit.lambda * Math.min(1, residualNorm / limit.residualNorm);
  }

  /** It moves the solver to that solution. */
  limit(): { lambda: number; residualNorm: number } {
    if (!this.knownLimit) {
      this.reset(this.b);
      if (this.model.weights?.min() === 0) this.solve(HUGE, new Control({}, 'the limit'));
      this.correlate();
      const { thresholds, nonnegative } = this.terms(1);
      const lambda = Math.max(
        0,
        kernels.lassoExcess(this.A.cols, thresholds, nonnegative, this.correlations),
      );
      this.knownLimit = { lambda, residualNorm: this.residual.norm() };
    }
    return this.knownLimit;
  }

  protected setColumnSquares(squares: Vector): void {
    this.inverseNorms.divide(this.inverseNorms.sqrt(squares), squares);
  }

  /** The terms share their thresholds, so only the latest are valid. */
  protected terms(lambda: number): LassoTerms {
    return new LassoTerms(
      thresholdsOf(this.model, lambda, this.thresholds),
      this.inverseNorms,
      this.model.nonnegative,
    );
  }

  protected correlate(): void {
    this.A.roundTrip(this.x, 1, this.b, this.residual, this.correlations);
    this.residual.scale(-1);
    this.correlations.scale(-1);
  }

  protected appraise(terms: LassoTerms): Appraisal {
    return terms.appraise(this.x, this.correlations, this.residual.dot(this.residual));
  }
}

/** With the least of the proven gaps: the appraisal's, and `repaired`, which is infinite if there is none. */
export function measuresOf(
  { objective, residualNorm, gap }: Appraisal,
  terms: LassoTerms,
  repaired: number,
): Measures {
  const least = Math.min(terms.isAllPenalised ? gap : Infinity, repaired);
  return least < Infinity
    ? { objective, residualNorm, gap: Math.min(least, objective) }
    : { objective, residualNorm };
}
