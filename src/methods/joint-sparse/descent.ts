import type { Iteration } from '../../iteration/driver.js';
import type { Measures, Status } from '../../iteration/result.js';
import { Matrix } from '../../linalg/matrix.js';
import { selectLargest } from '../../linalg/select.js';
import { Vector } from '../../linalg/vector.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { emptyIndices, type Indices, scratch } from '../../runtime/span.js';
import { ROUNDING } from '../../solvers/proximal/problem.js';
import type { JointProblem } from './problem.js';
import { JointSurrogate } from './surrogate.js';
import { FactoredRidge } from './weighted-ridge.js';

const LEAST_SET = 32;
const MAX_SWEEPS = 50;
const REWEIGHTINGS = 20;
/** A working set is left when its sweeps have shrunk to this share of the first. */
const REDUCTION = 1e-2;

/**
 * For p = 1: block coordinate descent over the non-zero rows and as many of the rows that most want to move.
 * It has converged when the duality gap is at most tolerance times the objective, up to rounding.
 */
export class JointDescent implements Iteration {
  readonly method = 'coordinate-descent';
  readonly maxIterations = 1000;
  private readonly inUse: Vector;
  private readonly rounding: number;
  private measures: Measures;
  private hasMoved = true;
  private isCrawling = false;

  constructor(
    private readonly problem: JointProblem,
    readonly x: Vector,
    private readonly tolerance: number,
  ) {
    this.inUse = Vector.empty(problem.model.A.cols);
    this.rounding = ROUNDING * problem.B.data.norm() ** 2;
    this.measures = problem.measure(x);
  }

  stop(): Status | undefined {
    const { gap = Infinity, objective } = this.measures;
    if (gap <= this.tolerance * objective + this.rounding) return 'converged';
    return this.hasMoved ? undefined : 'stalled';
  }

  step(): void {
    const { problem, inUse, x } = this;
    const { model, pulls, lambda } = problem;
    if (this.isCrawling) scope(() => this.reweight());
    model.rowNorms(x, inUse).divide(inUse, inUse);
    const size = Math.min(inUse.length, Math.max(LEAST_SET, 2 * inUse.sum()));
    pulls.add(2 * (pulls.max() + lambda), inUse);
    scope(() => this.descend(selectLargest(pulls, lambda, emptyIndices(size))));
    this.measures = problem.measureFromResiduals(x);
  }

  measure(): Measures {
    return this.measures;
  }

  /** Where more rows are in use than the data determine, sweeps crawl and factored steps do not. */
  private reweight(): void {
    const { problem, x } = this;
    const surrogate = new JointSurrogate(
      problem,
      new FactoredRidge(problem.model.A, problem.B.rows, 'auto', true),
      0,
    );
    for (let step = 0; step < REWEIGHTINGS; step++) surrogate.minimise(surrogate.weightsAt(x), x);
    problem.measure(x);
  }

  private descend(set: Indices): void {
    const { model, residuals, B, lambda } = this.problem;
    const [k, m, count] = [set.length, residuals.cols, residuals.rows];
    const X = this.problem.block(this.x);
    const columns = model.A.copyColumns(set, Matrix.empty(k, m));
    const squares = columns.rowSquares(Vector.empty(k));
    const thresholds = Vector.empty(k).gather(model.weights, set).scale(lambda);
    const rows = Matrix.empty(k, count).copyColumns(X, set);
    const sweep = (): number =>
      kernels.jointSweep(
        k,
        m,
        count,
        columns.data,
        squares,
        thresholds,
        rows.data,
        residuals.data,
        scratch(count),
      );
    const first = sweep();
    let sweeps = 1;
    while (sweeps < MAX_SWEEPS && sweep() > REDUCTION * first) sweeps++;
    this.isCrawling = sweeps === MAX_SWEEPS;
    this.hasMoved = first > 0;
    const solutions = rows.transposed();
    for (let i = 0; i < count; i++) X.row(i).fill(0).scatterAdd(solutions.row(i), set);
    // Afresh, since rounding builds up in the sweeps.
    residuals.copy(B);
    if (k > 0) residuals.product(solutions, columns, { alpha: -1, beta: 1 });
  }
}
