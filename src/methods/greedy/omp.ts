import type { Iteration } from '../../iteration/driver.js';
import type { Measures, Result, Status } from '../../iteration/result.js';
import { defineSolver, type Solver } from '../../iteration/solver.js';
import { solveTriangular } from '../../linalg/cholesky.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import { DenseMap } from '../../operators/matrices/dense.js';
import type { OperatorLike } from '../../operators/types.js';
import { type NumberArray, refuseOptions } from '../../runtime/checks.js';
import { emptyIndices, type Indices } from '../../runtime/span.js';
import { type GreedyOptions, GreedyProblem } from './problem.js';
import { Screen } from './screen.js';

export interface OmpOptions extends Omit<GreedyOptions, 'x0'> {
  /** How many columns to choose. Without it, the run goes on to the noise level or the tolerance. */
  nonzeros?: number;
}

/** Screening pays from this many steps and entries on. */
const SCREEN_STEPS = 5;
const SCREEN_ENTRIES = 2 ** 14;
const MAX_CANDIDATES = 16;
/** A column with no more than this cosine to the residual, or sine to the chosen ones, has nothing to add. */
const NEGLIGIBLE = 1e-12;

class MatchingPursuit implements Iteration {
  readonly method = 'omp';
  readonly x: Vector;
  readonly order: Indices;
  count = 0;
  /** The chosen columns are the rows of `lower` times `basis`, which is orthonormal. */
  private basis: Matrix;
  private lower: Matrix;
  private readonly candidates: Matrix;
  private readonly correlations: Vector;
  /** b in the basis. */
  private readonly projections: Vector;
  private readonly screen: Screen | undefined;
  private isExhausted = false;

  constructor(
    private readonly problem: GreedyProblem,
    readonly maxIterations: number,
    private readonly goal: number | undefined,
    isNormalised: boolean,
  ) {
    const { A, inverseNorms } = problem;
    const room = goal ?? Math.min(maxIterations, 64);
    this.x = problem.x;
    this.order = emptyIndices(maxIterations);
    this.basis = Matrix.empty(room, A.rows);
    this.lower = Matrix.empty(room, room);
    this.candidates = Matrix.empty(MAX_CANDIDATES, A.rows);
    this.correlations = Vector.empty(A.cols);
    this.projections = Vector.empty(maxIterations);
    if (
      isNormalised &&
      A instanceof DenseMap &&
      maxIterations >= SCREEN_STEPS &&
      A.rows * A.cols >= SCREEN_ENTRIES
    )
      this.screen = new Screen(A.matrix, inverseNorms);
  }

  stop(): Status | undefined {
    const status = this.problem.fits() ?? (this.count === this.goal ? 'converged' : undefined);
    if (status || !(this.isExhausted || this.count === this.maxIterations)) return status;
    return this.goal === undefined ? 'stalled' : 'converged';
  }

  step(): void {
    const { problem, count: k, projections } = this;
    const { residual } = problem;
    if (k === this.basis.rows) this.grow();
    const column = this.basis.row(k);
    const index = this.choose(column);
    const length = index === undefined ? 0 : this.orthogonalise(column);
    this.isExhausted = index === undefined || length <= NEGLIGIBLE;
    if (this.isExhausted) return;
    this.order.write([index as number], k);
    this.lower.set(k, k, length);
    projections.set(k, column.scale(1 / length).dot(residual));
    residual.add(-projections.get(k), column);
    const count = ++this.count;
    const values = this.correlations.part(0, count).copy(projections.part(0, count));
    problem.setCoefficients(
      solveTriangular(this.lower.window(0, count, 0, count), values, true),
      this.order.part(0, count),
    );
  }

  measure(): Measures {
    // The recurred residual stays orthogonal to the basis, so it must not be replaced.
    const { A, b } = this.problem;
    const residualNorm = A.residual(this.x, b, this.candidates.row(0)).norm();
    return { objective: residualNorm ** 2 / 2, residualNorm };
  }

  /** Copies the unit column that best matches the residual to `out`, and returns its index. */
  private choose(out: Vector): number | undefined {
    const { problem, correlations } = this;
    const { residual } = problem;
    const floor = NEGLIGIBLE * residual.norm();
    let list = this.screen?.candidates(residual);
    if (!list || list.length > MAX_CANDIDATES)
      list = problem.largest(problem.correlate(residual, correlations), 1, floor);
    if (list.length === 0) return undefined;
    const indices = list.toArray();
    const columns = problem.columns(list, this.candidates);
    const [best] = problem
      .largest(columns.apply(residual, correlations.part(0, list.length)), 1, floor)
      .view();
    if (best !== undefined) out.copy(columns.row(best));
    return indices[best];
  }

  /** Gram and Schmidt's step, repeated if it cancelled much. Returns the length that is left. */
  private orthogonalise(column: Vector): number {
    const k = this.count;
    const [basis, row, shares] = [
      this.basis.window(0, k),
      this.lower.row(k).part(0, k).fill(0),
      this.correlations.part(0, k),
    ];
    for (let pass = 0; k > 0 && pass < 2; pass++) {
      row.add(1, basis.apply(column, shares));
      if (column.add(-1, basis.adjoint(shares, this.candidates.row(0))).norm() > Math.SQRT1_2) break;
    }
    return column.norm();
  }

  private grow(): void {
    const { basis, lower, count } = this;
    const room = Math.min(2 * count, this.maxIterations);
    this.basis = Matrix.empty(room, basis.cols);
    this.lower = Matrix.empty(room, room);
    this.basis.window(0, count).copy(basis);
    this.lower.window(0, count, 0, count).copy(lower);
    basis.data.free();
    lower.data.free();
  }
}

/**
 * Orthogonal matching pursuit: adds the column that best matches the residual, and refits. Pati, Rezaiifar and
 * Krishnaprasad, "Orthogonal matching pursuit". A step costs a product with Aᵀ and O(m k). The result's `order`
 * lists the columns as they were chosen.
 *
 * It has converged when ‖Ax − b‖ ≤ tolerance ‖b‖ (default 1e-10), at the noise level, or, given `nonzeros`, when x
 * is the least-squares fit on that many columns or no other column can lower the residual.
 */
export const omp: Solver<
  [A: OperatorLike, b: NumberArray, options?: OmpOptions],
  Result & { order: Int32Array }
> = defineSolver((A: OperatorLike, b: NumberArray, options: OmpOptions = {}) => {
  const problem = new GreedyProblem('omp', A, b, options, ['nonzeros']);
  refuseOptions(options, ['x0'], 'to omp, which starts from zero');
  const goal = options.nonzeros === undefined ? undefined : problem.checkNonzeros(options.nonzeros);
  const iteration = new MatchingPursuit(problem, goal ?? problem.capacity, goal, options.normalise !== false);
  const extra = (): { order: Int32Array } => ({ order: iteration.order.part(0, iteration.count).toArray() });
  return { iteration, control: problem.control, extra };
});
