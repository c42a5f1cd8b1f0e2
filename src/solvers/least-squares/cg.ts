import { Control } from '../../iteration/control.js';
import type { Iteration } from '../../iteration/driver.js';
import type { Measures, SolverOptions, Status } from '../../iteration/result.js';
import { defineSolver, type Solver } from '../../iteration/solver.js';
import { Vector } from '../../linalg/vector.js';
import { readData, readOperator } from '../../operators/convert.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { checkSymmetric } from '../../operators/symmetry.js';
import type { OperatorLike } from '../../operators/types.js';
import { checkNonnegative, type NumberArray } from '../../runtime/checks.js';
import { DEFAULT_TOLERANCE } from './damped-system.js';
import { DISCREPANCY_STOP_OPTIONS, type DiscrepancyStop, krylovLimit, residualTarget } from './krylov.js';

export interface CgOptions extends SolverOptions, DiscrepancyStop {
  /** The s of (A + s I) x = b, as in Lavrentiev regularisation. Default 0. */
  shift?: number;
  /** A symmetric positive definite operator that is near the inverse of A + s I. */
  preconditioner?: OperatorLike;
}

interface SymmetricSystem {
  A: LinearMap;
  b: Vector;
  shift: number;
  preconditioner: LinearMap | undefined;
  /** The residual of the shifted system that is small enough. */
  bound: number;
  /** The same for A x − b, by the discrepancy principle. */
  target: number | undefined;
}

class ConjugateGradients implements Iteration {
  readonly method = 'cg';
  readonly maxIterations: number;
  /** (A + s I) x − b, by recurrence. */
  private readonly residual: Vector;
  private readonly direction: Vector;
  private readonly image: Vector;
  private energy = Infinity;
  private residualAtStart = Infinity;
  private failure: Status | undefined;

  constructor(
    private readonly system: SymmetricSystem,
    readonly x: Vector,
  ) {
    this.maxIterations = krylovLimit(system.A);
    this.residual = Vector.zeros(x.length);
    this.direction = Vector.zeros(x.length);
    this.image = Vector.empty(x.length);
  }

  stop(): Status | undefined {
    const { x, residual, image } = this;
    const { A, b, shift, bound, target } = this.system;
    const isSpent = residual.norm() <= Math.max(bound, Number.EPSILON * b.norm());
    const seemsAtTarget = target !== undefined && image.combine(1, residual, -shift, x).norm() <= target;
    if (!isSpent && !seemsAtTarget) return this.failure;
    const misfit = A.residual(x, b, image).norm();
    if (target !== undefined && misfit <= target) return 'discrepancy';
    const size = image.add(shift, x).norm();
    if (size <= bound) return 'converged';
    if (!isSpent) return this.failure;
    // Start, or start again, from the true residual.
    if (!(size < 0.5 * this.residualAtStart)) return 'stalled';
    this.residualAtStart = size;
    this.energy = Infinity;
    residual.copy(image);
    return undefined;
  }

  step(): void {
    const { residual, direction, image } = this;
    const { A, shift, preconditioner } = this.system;
    const steepest = preconditioner?.applyInto(residual, image) ?? residual;
    const energy = residual.dot(steepest);
    direction.combine(-1, steepest, energy / this.energy, direction);
    const curvature = A.applyInto(direction, image).add(shift, direction).dot(direction);
    const length = energy / curvature;
    if (!(energy > 0 && length > 0 && length < Infinity)) {
      this.failure = 'diverged';
      return;
    }
    this.energy = energy;
    this.x.add(length, direction);
    residual.add(length, image);
  }

  measure(): Measures {
    const { x, image } = this;
    const { A, b, shift } = this.system;
    const residualNorm = A.residual(x, b, image).norm();
    const objective = (image.add(shift, x).dot(x) - b.dot(x)) / 2;
    if (shift === 0 || this.failure) return { objective, residualNorm };
    return { objective, residualNorm, gap: image.dot(image) / (2 * shift) };
  }
}

/**
 * Solves (A + s I) x = b for a symmetric positive semidefinite A, by minimising ½xᵀ(A + s I) x − bᵀx: Hestenes and
 * Stiefel, "Methods of conjugate gradients for solving linear systems". A step takes one product.
 *
 * It has converged when ‖(A + s I) x − b‖ ≤ tolerance ‖b‖. Given a noise level, it stops at the first iterate with
 * ‖Ax − b‖ ≤ tau ‖e‖. A direction without positive curvature ends the run as 'diverged'.
 * Defaults: tolerance 1e-10, and max(1000, 4n) steps.
 */
export const cg: Solver<[A: OperatorLike, b: NumberArray, options?: CgOptions]> = defineSolver(
  (operator: OperatorLike, data: NumberArray, options: CgOptions = {}) => {
    const control = new Control(options, 'cg', ['shift', 'preconditioner', ...DISCREPANCY_STOP_OPTIONS]);
    const shift = checkNonnegative(options.shift ?? 0, 'shift');
    const A = readOperator(operator);
    checkSymmetric(A, 'A', A.rows, 'cg', ' (lsqr takes any A)');
    const b = readData(data, A);
    const preconditioner =
      options.preconditioner === undefined
        ? undefined
        : checkSymmetric(
            readOperator(options.preconditioner, 'preconditioner'),
            'preconditioner',
            A.rows,
            'cg',
          );
    const bound = (control.tolerance ?? DEFAULT_TOLERANCE) * b.norm();
    const x = control.start(A.cols) ?? Vector.zeros(A.cols);
    // No other point passes a test that is relative to zero data.
    if (b.norm() === 0) x.fill(0);
    const system = { A, b, shift, preconditioner, bound, target: residualTarget(options, b) };
    return { iteration: new ConjugateGradients(system, x), control };
  },
);
