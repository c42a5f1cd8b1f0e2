import type { Penalty } from '../../functions/penalty.js';
import { PROX_KINDS, type ProxRecipe } from '../../functions/prox-recipe.js';
import type { Control } from '../../iteration/control.js';
import {
  type BlockOutcome,
  type BlockSolver,
  type Lambdas,
  lambdaAt,
  lambdaVector,
} from '../../iteration/penalised.js';
import type { Measures } from '../../iteration/result.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import { gramOf } from '../../operators/gram.js';
import type { LinearMap } from '../../operators/linear-map.js';
import * as kernels from '../../runtime/kernels.js';
import { emptyIndices, scratch } from '../../runtime/span.js';
import { ProximalProblem, ROUNDING } from './problem.js';

/** The kernel knows no duality gap, so it aims this far beyond the tolerance, which nearly always closes it. */
const MARGIN = 1e-3;
/** In multiply-adds, about what ADMM would spend on a small problem. */
const WORK_PER_PROBLEM = 4e6;
const LEAST_STEPS = 400;
/** The problems in one kernel call, during which limits and signals go unread. */
const SLICE = 32;

/** The measures of x, for a penalty whose duality gap takes more than its conjugate. `gradient` is Aᵀ(Ax − b). */
export type Gauge = (x: Vector, gradient: Vector, b: Vector, lambda: number) => Measures;

/**
 * Least squares with a penalty that has a recipe, for many b: FISTA on AᵀA, a problem to a thread. The test is that
 * of `ProximalGradient`, with the gap taken from A itself. Problems that are slow to pass it are left unsolved.
 */
export class GramBlocks implements BlockSolver {
  private readonly problem: ProximalProblem;
  private readonly gram: Matrix;
  /** Set once most of a slice was left unsolved: A is then too ill-conditioned for this method. */
  private isFutile = false;

  constructor(
    A: LinearMap,
    penalty: Penalty,
    private readonly recipe: ProxRecipe,
    private readonly gauge?: Gauge,
  ) {
    this.problem = new ProximalProblem(A, penalty);
    this.gram = gramOf(A);
  }

  solveBlock(B: Matrix, lambda: Lambdas, control: Control): BlockOutcome | undefined {
    if (this.isFutile) return undefined;
    const { problem, gauge } = this;
    const { A } = problem;
    const tolerance = control.tolerance ?? problem.defaultTolerance;
    const pulls = A.adjointBlock(B, Matrix.empty(B.rows, A.cols));
    const x = Matrix.zeros(B.rows, A.cols);
    const iterations = this.descend(B, pulls, lambda, tolerance, control, x);

    const residuals = A.residualBlock(x, B);
    const gradients = A.adjointBlock(residuals, Matrix.empty(B.rows, A.cols));
    const [lengths, scales] = [x, pulls].map((M) => M.rowSquares(Vector.empty(B.rows)).sqrt().toArray());
    const measures = Array.from(iterations, (steps, i) => {
      if (steps === 0) return undefined;
      const [solution, residual, gradient] = [x.row(i), residuals.row(i), gradients.row(i)];
      problem.setData(B.row(i));
      problem.lambda = lambdaAt(lambda, i);
      const found =
        gauge?.(solution, gradient, problem.b, problem.lambda) ??
        problem.measures(solution, residual, residual, gradient);
      const noise = ROUNDING * (lengths[i] * A.normBound() ** 2 + scales[i]) * lengths[i];
      return Number.isFinite(found.objective) && problem.isGapClosed(found, tolerance, noise)
        ? found
        : undefined;
    });
    return {
      x,
      method: 'fista',
      statuses: measures.map((found) => found && 'converged'),
      iterations,
      measuresAt: (i) => measures[i] as Measures,
    };
  }

  /** Fills x, and returns the steps that each problem took, or zero where they did not suffice. */
  private descend(
    B: Matrix,
    pulls: Matrix,
    lambda: Lambdas,
    tolerance: number,
    control: Control,
    x: Matrix,
  ): Int32Array {
    const { A } = this.problem;
    const { kind, weights, l1 = 0, l2 = 0, groups, box } = this.recipe;
    const n = A.cols;
    const [lower, upper] = [box?.lower, box?.upper].map((bound) =>
      typeof bound === 'number' ? Vector.empty(n).fill(bound) : bound,
    );
    const lambdas = lambdaVector(lambda, B.rows);
    const levels = this.levels(B);
    const step = 1 / (A.normBound() ** 2 || 1);
    const budget = LEAST_STEPS + Math.floor(WORK_PER_PROBLEM / (n * (n + 16)));
    const iterations = new Int32Array(B.rows);
    const steps = emptyIndices(SLICE);
    for (let first = 0; first < B.rows && !this.isFutile && !control.interruption(); first += SLICE) {
      const count = Math.min(SLICE, B.rows - first);
      // biome-ignore format: the problem, the penalty, and the block
      kernels.gramFista(
        n, this.gram.data, step, MARGIN * tolerance, ROUNDING / 8, Math.min(budget, control.maxIterations ?? budget),
        PROX_KINDS.indexOf(kind), weights, l1, l2, levels.part(first), groups?.count ?? 0, groups?.labels,
        lower, upper, box?.isFirst ?? false,
        count, lambdas.part(first), pulls.data.part(first * n), x.data.part(first * n), steps,
        scratch(kernels.gramFistaScratch(n)),
      );
      const taken = steps.view().subarray(0, count);
      iterations.set(taken, first);
      this.isFutile = 2 * taken.filter((each) => each === 0).length > SLICE;
    }
    return iterations;
  }

  /** Entropy's default prior follows the data. */
  private levels(B: Matrix): Vector {
    const { problem, recipe } = this;
    const levels = Vector.empty(B.rows).fill(recipe.level ?? 0);
    for (let i = 0; recipe.kind === 'entropy' && i < B.rows; i++) {
      problem.setData(B.row(i));
      levels.set(i, problem.penalty.recipe()?.level ?? 0);
    }
    return levels;
  }
}
