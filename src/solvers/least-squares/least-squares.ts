import { Control } from '../../iteration/control.js';
import { toResult } from '../../iteration/driver.js';
import type { Result, SolverOptions } from '../../iteration/result.js';
import { readData, readOperator } from '../../operators/convert.js';
import type { OperatorLike } from '../../operators/types.js';
import { checkNonnegative, type NumberArray } from '../../runtime/checks.js';
import { scope } from '../../runtime/heap.js';
import { readRegulariser } from './krylov.js';
import { type TikhonovMethod, TikhonovSolver } from './tikhonov.js';

export interface LeastSquaresOptions extends SolverOptions {
  /** Default: the fastest that suits the operator. */
  method?: TikhonovMethod;
}

export interface TikhonovOptions extends LeastSquaresOptions {
  lambda: number;
  /** The L of ½λ‖Lx‖². It may have a null space. Default: the identity. */
  regulariser?: OperatorLike;
}

function run(operator: OperatorLike, data: NumberArray, options: TikhonovOptions, control: Control): Result {
  return scope(() => {
    const A = readOperator(operator);
    const b = readData(data, A);
    const solver = new TikhonovSolver(A, {
      method: options.method,
      regulariser: readRegulariser(options.regulariser, A),
    });
    solver.reset(b, control.start(A.cols));
    return toResult(solver.solve(options.lambda, control), control);
  });
}

/**
 * The shortest x that minimises ½‖Ax − b‖², for A of any shape and rank. It has converged when
 * ‖Aᵀ(Ax − b)‖ ≤ tolerance ‖A‖ ‖Ax − b‖, up to rounding, or ‖Ax − b‖ ≤ tolerance ‖b‖. The default tolerance is 1e-10.
 * Factorisations take singular values below max(m, n) ε ‖A‖ for zero. LSQR keeps the part of x0 that A does not see.
 */
export function leastSquares(A: OperatorLike, b: NumberArray, options: LeastSquaresOptions = {}): Result {
  const control = new Control(options, 'leastSquares', ['method']);
  return run(A, b, { method: options.method, lambda: 0 }, control);
}

/**
 * Minimises ½‖Ax − b‖² + ½λ‖Lx‖². It has converged when ‖gradient‖ ≤ tolerance ‖A‖ √(2 objective) and, without a
 * regulariser, `gap` ≤ tolerance · objective, both up to rounding. The default tolerance is 1e-10.
 */
export function tikhonov(
  A: OperatorLike,
  b: NumberArray,
  options: TikhonovOptions,
): Result & { lambda: number } {
  const control = new Control(options, 'tikhonov', ['lambda', 'regulariser', 'method']);
  const lambda = checkNonnegative(options.lambda, 'lambda');
  return { ...run(A, b, options, control), lambda };
}
