import type { Control } from '../../iteration/control.js';
import { iterate, type Outcome } from '../../iteration/driver.js';
import { type BlockOutcome, type Lambdas, lambdaVector } from '../../iteration/penalised.js';
import type { Measures, Status } from '../../iteration/result.js';
import type { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { ACTIVE_SET_TOLERANCE, ActiveSet, decodeSteps, FIGURES } from './active-set.js';
import { LassoSolver, measuresOf } from './lasso-solver.js';
import { CANCELLED, reduce } from './reduction.js';
import type { LassoModel } from './terms.js';

const METHOD = 'active-set';

/**
 * The lasso or non-negative least squares, exactly, for a small or narrow A. One factorisation serves every b and λ.
 *
 * It has converged when x is the minimum on its support and no other column has |aⱼᵀr| − λ wⱼ > tolerance ‖aⱼ‖ ‖r‖,
 * save those whose entry would change the fit by less than rounding. A step takes in one column.
 */
export class ActiveSetSolver extends LassoSolver {
  private readonly activeSet: ActiveSet;

  constructor(A: LinearMap, model: LassoModel) {
    const reduction = reduce(A);
    super(A, model, reduction.columns.rowSquares(Vector.empty(A.cols)));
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
    activeSet.start(terms, tolerance, x);
    return iterate(
      {
        method: METHOD,
        maxIterations: activeSet.stepLimit,
        x,
        stop: () => (activeSet.isOptimal ? 'converged' : undefined),
        step: (budget) => activeSet.advance(terms, tolerance, budget, x),
        measure: () => {
          this.correlate();
          return measuresOf(this.appraise(terms), terms, activeSet.gap(terms));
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
    const { x, codes, figures } = activeSet.solveBlock(this.terms(1), tolerance, limit, B, lambdas);

    const isReduced = activeSet.dual.length < A.rows;
    const dataSquares = isReduced ? B.rowSquares(Vector.empty(B.rows)).toArray() : undefined;
    const residual = Vector.empty(A.rows);
    for (let i = 0; dataSquares && i < B.rows; i++) {
      const at = FIGURES * i;
      figures[at + 1] += dataSquares[i] - figures[at];
      if (figures[at + 1] < CANCELLED * dataSquares[i])
        figures[at + 1] = A.residual(x.row(i), B.row(i), residual).dot(residual);
    }
    const statuses = new Array<Status>(B.rows).fill('converged');
    for (let i = 0; i < B.rows; i++) {
      const { steps, isOptimal } = decodeSteps(codes[i]);
      codes[i] = steps;
      if (!isOptimal) statuses[i] = 'max-iterations';
    }
    const measuresAt = (i: number): Measures => {
      const squares = figures[FIGURES * i + 1];
      const objective = squares / 2 + figures[FIGURES * i + 2];
      return {
        objective,
        residualNorm: Math.sqrt(squares),
        gap: Math.min(objective, figures[FIGURES * i + 3]),
      };
    };
    return { x, method: METHOD, statuses, iterations: codes, measuresAt };
  }
}
