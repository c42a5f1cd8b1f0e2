import type { Control } from '../../iteration/control.js';
import { iterate, type Outcome } from '../../iteration/driver.js';
import { type BlockOutcome, type Lambdas, lambdaAt, lambdaVector } from '../../iteration/penalised.js';
import type { Measures, Status } from '../../iteration/result.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { ACTIVE_SET_TOLERANCE, ActiveSet, decodeSteps } from './active-set.js';
import { LassoSolver, measuresOf } from './lasso-solver.js';
import { type Reduction, reduce } from './reduction.js';
import type { LassoModel } from './terms.js';

const METHOD = 'active-set';
/** Below this share of ‖b‖², a squared residual found by subtraction has lost too many digits. */
const CANCELLED = 1e-6;

/**
 * The lasso or non-negative least squares, exactly, for a small or narrow A. One factorisation serves every b and λ.
 *
 * It has converged when x is the minimum on its support and no other column has |aⱼᵀr| − λ wⱼ > tolerance ‖aⱼ‖ ‖r‖,
 * save those whose entry would change the fit by less than rounding. A step takes in one column.
 */
export class ActiveSetSolver extends LassoSolver {
  private readonly reduction: Reduction;
  private readonly activeSet: ActiveSet;

  constructor(A: LinearMap, model: LassoModel) {
    const reduction = reduce(A);
    super(A, model, reduction.columns.rowSquares(Vector.empty(A.cols)));
    this.reduction = reduction;
    this.activeSet = new ActiveSet(reduction);
  }

  override reset(b: Vector, x0?: Vector): void {
    super.reset(b, x0);
    this.activeSet.setData(b);
  }

  solve(lambda: number, control: Control): Outcome {
    const { activeSet, x } = this;
    const terms = this.terms(lambda);
    const tolerance = control.tolerance ?? ACTIVE_SET_TOLERANCE;
    activeSet.start(terms, x);
    return iterate(
      {
        method: METHOD,
        maxIterations: activeSet.stepLimit,
        x,
        stop: () => (activeSet.isOptimal ? 'converged' : undefined),
        step: (budget) => activeSet.advance(terms, tolerance, budget, x),
        measure: () => {
          this.correlate();
          return measuresOf(this.appraise(terms), terms);
        },
      },
      control,
    );
  }

  solveBlock(B: Matrix, lambda: Lambdas, control: Control): BlockOutcome {
    const { A, activeSet } = this;
    const lambdas = lambdaVector(lambda, B.rows);
    const limit = control.maxIterations ?? activeSet.stepLimit;
    const tolerance = control.tolerance ?? ACTIVE_SET_TOLERANCE;
    const { x, codes, residuals, reducedSquares } = activeSet.solveBlock(
      this.terms(1),
      tolerance,
      limit,
      B,
      lambdas,
    );

    const dataSquares = B.rowSquares(Vector.empty(B.rows)).toArray();
    const squares = residuals.rowSquares(Vector.empty(B.rows)).toArray();
    const residual = Vector.empty(A.rows);
    for (let i = 0; residuals.cols < A.rows && i < B.rows; i++) {
      squares[i] += dataSquares[i] - reducedSquares[i];
      if (squares[i] < CANCELLED * dataSquares[i])
        squares[i] = A.residual(x.row(i), B.row(i), residual).dot(residual);
    }
    const statuses = new Array<Status>(B.rows).fill('converged');
    for (let i = 0; i < B.rows; i++) {
      const { steps, isOptimal } = decodeSteps(codes[i]);
      codes[i] = steps;
      if (!isOptimal) statuses[i] = 'max-iterations';
    }
    const outcome = { x, method: METHOD, statuses, iterations: codes };
    if (lambda === 0)
      return {
        ...outcome,
        measuresAt: (i) => ({ objective: squares[i] / 2, residualNorm: Math.sqrt(squares[i]) }),
      };

    const correlations = Matrix.empty(B.rows, A.cols).product(residuals, this.reduction.columns, {
      transposeB: true,
    });
    const common = typeof lambda === 'number' ? this.terms(lambda) : undefined;
    const measures = Array.from(squares, (value, i): Measures => {
      const terms = common ?? this.terms(lambdaAt(lambda, i));
      return measuresOf(terms.appraise(x.row(i), correlations.row(i), value), terms);
    });
    return { ...outcome, measuresAt: (i) => measures[i] };
  }
}
