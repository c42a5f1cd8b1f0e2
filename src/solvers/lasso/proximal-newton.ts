import { ElasticNet } from '../../functions/penalties/elastic-net.js';
import { WithFreeEntry } from '../../functions/penalties/free-entry.js';
import type { Smoothness } from '../../functions/penalty.js';
import { Control } from '../../iteration/control.js';
import { type Iteration, iterate, type Outcome } from '../../iteration/driver.js';
import type { PenalisedSolver } from '../../iteration/penalised.js';
import type { Measures, Status } from '../../iteration/result.js';
import { Matrix } from '../../linalg/matrix.js';
import { fillAt, selectLargest } from '../../linalg/select.js';
import { Vector } from '../../linalg/vector.js';
import { RowTransform } from '../../operators/algebra/row-transform.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { DenseMap } from '../../operators/matrices/dense.js';
import { SparseMap } from '../../operators/matrices/sparse.js';
import { scope, temporary } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { emptyIndices, type Indices, indicesOf } from '../../runtime/span.js';
import type { ConvexProblem } from '../convex-problem.js';
import { ElasticNetSolver } from './elastic-net-solver.js';
import { WorkingSetSolver } from './working-set-solver.js';

const DEFAULT_TOLERANCE = 1e-11;
/** The working set gains at most this many columns a step, or as many as are in use. */
const LEAST_INTAKE = 100;
/** A column at zero is taken in if its pull is at least this share of its threshold. */
const ENTRY_SHARE = 0.9;
/** A row counts as curved by at least this share of the most, or its working response would be out of all proportion. */
const LEAST_CURVATURE = 1e-4;
/** The share of the present error that a step's model is solved to. */
const FORCING = 0.01;
const PATIENCE = 4;
const ROUNDING = 16 * Number.EPSILON;

/** The elastic net with an l1 part of a problem whose loss has a second derivative. */
export function sparseSmoothNet({ isLeastSquares, loss, penalty }: ConvexProblem): ElasticNet | undefined {
  const net = penalty instanceof WithFreeEntry ? penalty.penalty : penalty;
  return !isLeastSquares && loss.smoothness?.curvatures && net instanceof ElasticNet && net.l1 > 0
    ? net
    : undefined;
}

function columnsOf(A: LinearMap, indices: Indices): LinearMap {
  if (A instanceof SparseMap) {
    const columns = A.byColumns().selectRows(indices);
    return temporary(new SparseMap(A.rows, indices.length, () => columns.transposed()));
  }
  const columns = A.copyColumns(indices, Matrix.empty(indices.length, A.rows));
  return temporary(new DenseMap(A.rows, indices.length, () => columns.transposed()));
}

/**
 * Each step replaces the loss by its quadratic model, and solves that by coordinate descent on the columns that are in
 * use or near it: Lee, Sun and Saunders, "Proximal Newton-type methods for minimizing composite functions". A step reads
 * A once. It has converged when the duality gap is within the tolerance.
 */
export class ProximalNewton implements PenalisedSolver, Iteration {
  readonly method: string = 'proximal-newton';
  readonly maxIterations: number = 200;
  /** The penalised unknowns, and the intercept if there is one. */
  readonly x: Vector;
  private readonly own: Vector;
  private readonly smoothness: Required<Smoothness>;
  /** The entries of the intercept's column, or zero. */
  private readonly height: number;
  private readonly residual: Vector;
  private readonly slopes: Vector;
  private readonly curvatures: Vector;
  /** −Aᵀ slopes */
  private readonly pulls: Vector;
  private isCurrent = false;
  private measures: Measures = { objective: 0, residualNorm: 0 };
  private error = Infinity;
  private lambda = 0;
  private tolerance = 0;
  private idleSteps = 0;

  /** The problem's data are the caller's to set. */
  constructor(
    private readonly problem: ConvexProblem,
    private readonly net: ElasticNet,
  ) {
    const { A, penalised, loss } = problem;
    [this.x, this.pulls, this.residual, this.slopes, this.curvatures] = [
      A.cols,
      A.cols,
      A.rows,
      A.rows,
      A.rows,
    ].map(Vector.zeros);
    this.own = this.x.part(0, penalised);
    this.smoothness = loss.smoothness as Required<Smoothness>;
    this.height =
      penalised < A.cols
        ? scope(() => A.copyColumns(indicesOf([penalised]), Matrix.empty(1, A.rows)).get(0, 0))
        : 0;
  }

  reset(_b: Vector, x0?: Vector): void {
    const { x, own, problem } = this;
    if (x0) x.copy(x0);
    else x.fill(0);
    this.net.prox(own, 0, own);
    problem.A.residual(x, problem.b, this.residual);
    this.isCurrent = false;
  }

  solve(lambda: number, control: Control, slack = 1): Outcome {
    [this.lambda, this.tolerance, this.idleSteps] = [
      lambda,
      slack * (control.tolerance ?? DEFAULT_TOLERANCE),
      0,
    ];
    scope(() => this.appraise());
    return iterate(this, control);
  }

  guessLambda(residualNorm: number): number {
    const limit = this.limit();
    return limit.lambda * Math.min(1, residualNorm / limit.residualNorm);
  }

  /** It moves the solver to that solution. */
  limit(): { lambda: number; residualNorm: number } {
    this.reset(this.problem.b);
    scope(() => this.differentiate());
    if (this.net.weights?.min() === 0) this.solve(1e10 * this.threshold(), new Control({}, 'the limit'));
    return { lambda: this.threshold(), residualNorm: this.residual.norm() };
  }

  stop(): Status | undefined {
    if (this.error <= this.tolerance + ROUNDING) return 'converged';
    return this.idleSteps >= PATIENCE ? 'stalled' : undefined;
  }

  step(): void {
    const [{ objective }, before] = [this.measures, this.error];
    scope(() => {
      this.advance(this.chooseColumns());
      this.appraise();
    });
    const hasGained = this.error < before / 2 || this.measures.objective < (1 - 1e3 * ROUNDING) * objective;
    this.idleSteps = hasGained ? 0 : this.idleSteps + 1;
  }

  measure(): Measures {
    return this.measures;
  }

  private threshold(): number {
    const { own, net } = this;
    return kernels.elasticDualNorm(own.length, this.pulls, net.weights, net.nonnegative) / net.l1;
  }

  /** The intercept is fitted exactly first, since only then are the slopes a dual point. */
  private differentiate(): void {
    const { smoothness, residual, slopes, curvatures, height, x, own, problem } = this;
    if (this.isCurrent) return;
    smoothness.gradient(residual, slopes);
    const trial = Vector.empty(residual.length);
    for (
      let steps = 0;
      height > 0 && steps < 30 && Math.abs(slopes.sum()) > ROUNDING * slopes.norm1();
      steps++
    ) {
      const [excess, value] = [slopes.sum(), problem.loss.value(residual)];
      let shift =
        -excess /
        Math.max(smoothness.curvatures(residual, curvatures).sum(), LEAST_CURVATURE * smoothness.curvature);
      while (problem.loss.value(trial.scale(1, residual, shift)) > (1 + ROUNDING) * value) shift /= 2;
      x.set(own.length, x.get(own.length) + shift / height);
      if (Math.abs(smoothness.gradient(residual.copy(trial), slopes).sum()) === Math.abs(excess)) break;
    }
    problem.A.adjointInto(slopes, this.pulls).scale(-1);
    this.isCurrent = true;
  }

  private appraise(): void {
    this.differentiate();
    const { problem, net, own, lambda, residual, slopes, height } = this;
    const { loss } = problem;
    const [ofLoss, charge] = [loss.value(residual), lambda * net.value(own)];
    const objective = ofLoss + charge;
    const pulls = this.pulls.part(0, own.length).clone();
    const scale = Math.min(1, lambda / net.dualNorm(pulls) || 1);
    const dual = slopes.clone().scale(scale);
    const isBalanced = height === 0 || Math.abs(slopes.sum()) <= ROUNDING * slopes.norm1();
    const conjugates = (loss.conjugate(dual, 1) ?? NaN) + (net.conjugate(pulls.scale(scale), lambda) ?? NaN);
    const gap = Math.max(0, objective + conjugates - dual.dot(residual) - pulls.dot(own));
    this.measures = {
      objective,
      residualNorm: residual.norm(),
      ...(isBalanced && gap < Infinity && { gap }),
    };
    // Without a gap, a step of the prox map shows what is left.
    const step = 1 / (this.smoothness.curvature * problem.A.columnSquares().max());
    const left = (): number =>
      net.prox(pulls.combine(1, own, step / scale, pulls), step * lambda, pulls).distance(own) / own.norm();
    this.error = (gap < Infinity ? gap / objective : left()) || 0;
  }

  private chooseColumns(): Indices {
    const { own, net, lambda } = this;
    const scores = this.pulls.part(0, own.length).clone();
    if (!net.nonnegative) scores.multiply(scores, scores).sqrt();
    const threshold = ENTRY_SHARE * lambda * net.l1;
    if (net.weights) scores.add(-threshold, net.weights);
    else scores.scale(1, scores, -threshold);
    const support = own.support(emptyIndices(own.length));
    const size = Math.min(own.length, support.length + Math.max(LEAST_INTAKE, support.length));
    return selectLargest(fillAt(scores, support, Infinity), 0, emptyIndices(size));
  }

  private advance(indices: Indices): void {
    if (indices.length === 0) return;
    const { problem, smoothness, residual, slopes, curvatures, own, height, lambda, x } = this;
    const A = columnsOf(problem.A, indices);
    const start = Vector.empty(indices.length).gather(own, indices);
    const weights = this.net.weights && Vector.empty(indices.length).gather(this.net.weights, indices);
    const net = new ElasticNet(this.net.l1, this.net.l2, { weights, nonnegative: this.net.nonnegative });
    smoothness.curvatures(residual, curvatures).clamp(LEAST_CURVATURE * smoothness.curvature, Infinity);
    const response = A.applyInto(start, Vector.empty(A.rows)).add(
      -1,
      slopes.clone().divide(slopes, curvatures),
    );
    const transform = new RowTransform(A.rows, curvatures, height > 0);
    const model = transform.after(A);
    const solver = net.l2 > 0 ? new ElasticNetSolver(model, net) : new WorkingSetSolver(model, net);
    solver.reset(transform.applyExactly(response, Vector.empty(A.rows)), start);
    // The model's objective can be far above the true one, and its tolerance is relative to that.
    const inflation =
      1 + slopes.dot(slopes.clone().divide(slopes, curvatures)) / (2 * this.measures.objective);
    const tolerance = Math.max(this.tolerance / 4, FORCING * Math.min(this.error, 1) ** 1.5) / inflation;
    const move = solver.solve(lambda, new Control({ tolerance }, 'a Newton step')).x.clone().add(-1, start);
    const change = A.applyInto(move, Vector.empty(A.rows));
    const shift = height > 0 ? -(change.dot(curvatures) + slopes.sum()) / curvatures.sum() : 0;
    change.scale(1, change, shift);

    const [trial, moved] = [A.rows, indices.length].map(Vector.empty);
    const valueAt = (length: number): number =>
      problem.loss.value(trial.combine(1, residual, length, change)) +
      lambda * net.value(moved.combine(1, start, length, move));
    let length = 1;
    while (length > ROUNDING && !(valueAt(length) <= (1 + ROUNDING) * this.measures.objective)) length /= 2;
    own.fill(0).scatterAdd(moved, indices);
    if (height > 0) x.set(own.length, x.get(own.length) + (length * shift) / height);
    A.applyInto(moved, residual)
      .add(-1, problem.b)
      .scale(1, residual, height > 0 ? height * x.get(own.length) : 0);
    this.isCurrent = false;
  }
}
