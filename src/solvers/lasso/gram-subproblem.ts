import { Cholesky } from '../../linalg/cholesky.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { emptyIndices, type Indices } from '../../runtime/span.js';
import type { LassoTerms } from './terms.js';
import { OBJECTIVE_ROUNDING, type Products, type Subproblem } from './working-columns.js';

/** Keeps repeated columns from stopping the factorisation. */
const RIDGE = 1e-13;

/** Coordinate descent on the Gram matrix of the working set. Its cost does not depend on the rows of A. */
export class GramSubproblem implements Subproblem {
  readonly sweepWork: number;
  private readonly start: Vector;
  private readonly startCorrelations: Vector;
  private readonly move: Vector;
  private readonly moved: Vector;

  constructor(
    private readonly gram: Matrix,
    private readonly terms: LassoTerms,
    readonly x: Vector,
    private readonly correlations: Vector,
    private readonly startSquares: number,
    readonly columns: Products,
  ) {
    this.sweepWork = x.length ** 2;
    this.start = x.clone();
    this.startCorrelations = correlations.clone();
    this.move = Vector.empty(x.length);
    this.moved = Vector.empty(x.length);
  }

  sweep(): void {
    const { gram, terms, x, correlations } = this;
    kernels.lassoGramSweep(
      x.length,
      gram.data,
      gram.stride,
      terms.thresholds,
      terms.nonnegative,
      x,
      correlations,
    );
  }

  moveIfBetter(target: Vector): boolean {
    const { x, correlations, move, moved, terms } = this;
    moved.combine(1, correlations, -1, this.gram.apply(move.combine(1, target, -1, x), moved));
    const penalty = terms.penalty(x);
    const gain = (move.dot(correlations) + move.dot(moved)) / 2 + (penalty - terms.penalty(target));
    if (!(gain >= -OBJECTIVE_ROUNDING * penalty)) return false;
    x.copy(target);
    correlations.copy(moved);
    return true;
  }

  state(): { correlations: Vector; squares: number } {
    const { correlations, move } = this;
    move.combine(1, this.x, -1, this.start);
    const squares = this.startSquares - move.dot(this.startCorrelations) - move.dot(correlations);
    return { correlations, squares: Math.max(0, squares) };
  }

  factor(places: Indices): Cholesky | undefined {
    const { gram } = this;
    const system = Matrix.empty(places.length, places.length);
    kernels.matrixPrincipalLower(
      system.rows,
      places,
      gram.data,
      gram.stride,
      1 + RIDGE,
      system.data,
      system.rows,
    );
    return Cholesky.factor(system);
  }

  solveOnSupport(): void {
    scope(() => {
      const { x, terms } = this;
      const support = x.support(emptyIndices(x.length));
      const size = support.length;
      if (size === 0) return;
      kernels.lassoSlopes(x.length, terms.thresholds, x, this.correlations, this.move);
      const step = this.factor(support)?.solve(Vector.empty(size).gather(this.move, support));
      if (!step) return;
      const target = x.clone().scatterAdd(step, support);
      const share = kernels.lassoKeepSigns(x.length, x, target);
      if (this.moveIfBetter(target) || share === 1) return;
      // Up to the first change of sign, the objective can only fall.
      kernels.lassoKeepSigns(
        x.length,
        x,
        target.copy(x).scatterAdd(step.scale(share * (1 + 1e-12)), support),
      );
      this.moveIfBetter(target);
    });
  }
}
