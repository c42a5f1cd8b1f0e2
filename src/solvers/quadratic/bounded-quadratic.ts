import { boundVector } from '../../functions/constraints/sets.js';
import type { Form } from '../../functions/form.js';
import type { Control } from '../../iteration/control.js';
import { iterate, type Outcome } from '../../iteration/driver.js';
import {
  type BlockOutcome,
  type Lambdas,
  lambdaAt,
  lambdaVector,
  type PenalisedSolver,
  type Response,
} from '../../iteration/penalised.js';
import type { Measures } from '../../iteration/result.js';
import { asBlock, Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { scratch } from '../../runtime/span.js';
import type { ConvexProblem } from '../convex-problem.js';
import { decodeSteps } from '../lasso/active-set.js';
import { CANCELLED, type Reduction, reduce } from '../lasso/reduction.js';

const METHOD = 'active-set';
/** The places of a solve's figures, as in native/solvers/bounded-quadratic.c. */
const [STEPS, SQUARES, PENALTY, GAP, FREEDOM, FIT_VARIANCE, VARIANCE, DATA_SQUARES, FIGURES] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8,
];
/** How far above its typical size λ counts as infinite under a quadratic penalty. */
const UNBOUNDED = 1e10;

/** Least squares with ½‖L x‖² or an elastic net, within bounds, on a simplex, or both. */
export function isBoundedQuadratic({ isLeastSquares, form, linear }: ConvexProblem): boolean {
  if (!isLeastSquares || !form || linear) return false;
  const { norm, K, entropy, budget } = form;
  return !entropy && !norm?.groups && !(K && norm?.l1) && (budget?.kind ?? 'simplex') === 'simplex';
}

/** The R of the penalty's quadratic part ½‖R x‖², one column a row. */
function rootOf({ norm, K }: Form, size: number): Matrix | undefined {
  if (!norm?.l2) return undefined;
  const columns =
    K?.copyColumns(undefined, Matrix.empty(size, K.rows)) ?? Matrix.zeros(size, size).addDiagonal(1);
  const factors = norm.weights?.clone() ?? Vector.empty(columns.cols).fill(1);
  return columns.scale(undefined, factors.scale(norm.l2).sqrt());
}

const gramOfRows = (M: Matrix): Matrix => Matrix.empty(M.rows, M.rows).gram(M, 'rows');
const traceOf = (M: Matrix): number => scope(() => M.rowSquares(Vector.empty(M.rows)).sum());

/**
 * An exact method for such problems with few unknowns, or few that are free. A step frees one unknown, and a solve from
 * the answer for a nearby λ or b takes hardly any.
 */
export class BoundedQuadratic implements PenalisedSolver {
  private readonly A: LinearMap;
  private readonly reduction: Reduction;
  private readonly root: Matrix | undefined;
  private readonly weights: Vector | undefined;
  /** The kernel's leading arguments. */
  private readonly fixed: readonly [
    number,
    number,
    Vector,
    Vector,
    number,
    Vector | undefined,
    Vector | undefined,
    Vector | undefined,
    Vector,
    Vector,
    number,
  ];
  private readonly stepLimit: number;
  private readonly x: Vector;
  private readonly data: Vector;
  private readonly lambda: Vector = Vector.empty(1);
  private readonly figures: Vector = Vector.empty(FIGURES);
  private readonly work: Vector;
  private readonly residual: Vector;
  private b: Vector;
  private dataSquares = 0;
  private knownLimit: ReturnType<PenalisedSolver['limit']> | undefined;

  constructor({ A, form }: ConvexProblem) {
    const { norm, lower, upper, budget } = form as Form;
    const n = A.cols;
    this.A = A;
    this.reduction = reduce(A);
    const { columns } = this.reduction;
    const root = rootOf(form as Form, n);
    this.root = root;
    this.weights = norm?.l1 ? (norm.weights?.clone() ?? Vector.empty(n).fill(1)).scale(norm.l1) : undefined;
    // biome-ignore format: the data term, the penalty, and the constraints
    this.fixed = [
      n, columns.cols, columns.data, gramOfRows(columns).data,
      root?.cols ?? 0, root?.data, root && gramOfRows(root).data, this.weights,
      boundVector(lower, -Infinity, n), boundVector(upper, Infinity, n), budget?.size ?? NaN,
    ];
    this.stepLimit = 100 + 10 * n;
    [this.x, this.data, this.residual] = [n, columns.cols, A.rows].map(Vector.zeros);
    this.b = this.residual;
    this.work = Vector.empty(kernels.boundedQuadraticWorkspace(n, columns.cols, root?.cols ?? 0));
  }

  reset(b: Vector, x0?: Vector): void {
    this.b = b;
    this.dataSquares = b.dot(b);
    this.reduction.project(asBlock(b), asBlock(this.data));
    if (x0) this.x.copy(x0);
    else this.x.fill(0);
    this.knownLimit = undefined;
  }

  solve(lambda: number, control: Control): Outcome {
    let { isOptimal } = this.run(lambda, 0, this.x);
    const step = (budget: number): number => {
      const taken = this.run(lambda, budget, this.x);
      isOptimal = taken.isOptimal;
      return taken.steps;
    };
    const measure = (): Measures => this.measures(this.figures.view(), 0, lambda, this.squares(this.x));
    const stop = (): 'converged' | undefined => (isOptimal ? 'converged' : undefined);
    return iterate(
      { method: METHOD, maxIterations: this.stepLimit, x: this.x, stop, step, measure },
      control,
    );
  }

  respond(lambda: number): Response | undefined {
    const { x } = this;
    const { steps, isOptimal } = this.run(lambda, this.stepLimit, x, true);
    const residualNorm = Math.sqrt(this.squares(x));
    const figures = this.figures.view();
    if (!isOptimal || Number.isNaN(figures[FREEDOM])) return undefined;
    const [freedom, squares, variance] = [figures[FREEDOM], figures[FIT_VARIANCE], figures[VARIANCE]];
    return { x, steps, residualNorm, penalty: figures[PENALTY], freedom, squares, variance };
  }

  solveBlock(B: Matrix, lambda: Lambdas, control: Control): BlockOutcome {
    const { A, fixed } = this;
    const data = this.reduction.project(B, Matrix.empty(B.rows, this.data.length));
    const [x, found] = [Matrix.zeros(B.rows, A.cols), Vector.empty(FIGURES * B.rows)];
    const [lambdas, limit] = [
      lambdaVector(lambda, B.rows),
      Math.min(this.stepLimit, control.maxIterations ?? Infinity),
    ];
    const room = scratch(kernels.boundedQuadraticBlockScratch(fixed[0], fixed[1], fixed[4]));
    kernels.boundedQuadratic(...fixed, B.rows, lambdas, data.data, limit, false, x.data, found, room);
    const figures = found.toArray();
    const squares = B.rowSquares(Vector.empty(B.rows))
      .toArray()
      .map(
        (whole, i) =>
          this.restored(figures, FIGURES * i, whole) ??
          A.residual(x.row(i), B.row(i), this.residual).norm() ** 2,
      );
    const codes = Array.from(squares, (_, i) => decodeSteps(figures[FIGURES * i + STEPS]));
    return {
      x,
      method: METHOD,
      statuses: codes.map(({ isOptimal }) => (isOptimal ? 'converged' : undefined)),
      iterations: codes.map(({ steps }) => steps),
      measuresAt: (i) => this.measures(figures, FIGURES * i, lambdaAt(lambda, i), squares[i]),
    };
  }

  guessLambda(residualNorm: number): number {
    const share = Math.min(0.99, Math.max(1e-8, residualNorm / Math.sqrt(this.dataSquares) || 0));
    return this.typicalLambda() * (this.weights ? share : share / (1 - share));
  }

  limit(): ReturnType<PenalisedSolver['limit']> {
    this.knownLimit ??= scope(() => {
      const x = Vector.zeros(this.A.cols);
      const lambda = (this.weights ? 1 : UNBOUNDED) * this.typicalLambda();
      this.run(lambda, this.stepLimit, x);
      // Under an l1 part, x = 0 is the limit. Anything else may still move.
      if (!this.weights || x.maxAbs() === 0) return { lambda, residualNorm: Math.sqrt(this.squares(x)) };
      this.run(UNBOUNDED * lambda, this.stepLimit, x);
      return { lambda: UNBOUNDED * lambda, residualNorm: Math.sqrt(this.squares(x)) };
    });
    return this.knownLimit;
  }

  /** Where the data term and the penalty have a like say. */
  private typicalLambda(): number {
    const { root, weights, data } = this;
    return scope(() => {
      const pull = this.reduction.columns.apply(data, Vector.empty(this.A.cols));
      if (weights) return kernels.elasticDualNorm(pull.length, pull, weights, false) || 1;
      const typical = pull.dot(pull) / this.dataSquares / (root ? traceOf(root) / root.rows : 1);
      return typical > 0 && typical < Infinity ? typical : 1;
    });
  }

  private run(lambda: number, limit: number, x: Vector, traces = false): ReturnType<typeof decodeSteps> {
    const { figures } = this;
    this.lambda.set(0, lambda);
    kernels.boundedQuadratic(
      ...this.fixed,
      1,
      this.lambda,
      this.data,
      Math.min(limit, this.stepLimit),
      traces,
      x,
      figures,
      this.work,
    );
    return decodeSteps(figures.get(STEPS));
  }

  /** ‖Ax − b‖², from that of the reduced problem and ‖b‖², unless their difference cancels. */
  private restored(figures: Float64Array, at: number, whole: number): number | undefined {
    if (this.data.length === this.A.rows) return figures[at + SQUARES];
    const squares = figures[at + SQUARES] + whole - figures[at + DATA_SQUARES];
    return squares < CANCELLED * whole ? undefined : squares;
  }

  private squares(x: Vector): number {
    return (
      this.restored(this.figures.view(), 0, this.dataSquares) ??
      this.A.residual(x, this.b, this.residual).norm() ** 2
    );
  }

  private measures(figures: Float64Array, at: number, lambda: number, squares: number): Measures {
    const measures = {
      objective: squares / 2 + lambda * figures[at + PENALTY],
      residualNorm: Math.sqrt(squares),
    };
    return figures[at + GAP] < Infinity ? { ...measures, gap: figures[at + GAP] } : measures;
  }
}
