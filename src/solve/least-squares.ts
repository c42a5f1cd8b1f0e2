import { Control } from '../iteration/control.js';
import type { Result, SolverOptions } from '../iteration/result.js';
import type { OperatorLike } from '../operators/types.js';
import { checkChoice, checkNonnegative, type NumberArray } from '../runtime/checks.js';
import { TIKHONOV_METHODS, type TikhonovMethod } from '../solvers/least-squares/tikhonov.js';
import { ROW_OPTIONS, type RowOptions } from './options.js';
import { solveUnder } from './solve.js';

export interface LeastSquaresOptions extends SolverOptions {
  /** Default: the fastest that suits the operator. */
  method?: TikhonovMethod;
  intercept?: RowOptions['intercept'];
  rowWeights?: RowOptions['rowWeights'];
}

export interface TikhonovOptions extends LeastSquaresOptions {
  lambda: number;
  /** The L of ½λ‖Lx‖². It may have a null space. Default: the identity. */
  regulariser?: OperatorLike;
}

function checkMethod({ method }: LeastSquaresOptions): void {
  if (method !== undefined) checkChoice(method, 'method', TIKHONOV_METHODS);
}

/**
 * The shortest x that minimises ½‖Ax − b‖², for A of any shape and rank. LSQR keeps the part of x0 that A does not see.
 */
export function leastSquares(A: OperatorLike, b: NumberArray, options: LeastSquaresOptions = {}): Result {
  const control = new Control(options, 'leastSquares', ['method', ...ROW_OPTIONS]);
  checkMethod(options);
  return solveUnder(control, A, b, { ...options, penalty: 'none' });
}

/** Minimises ½‖Ax − b‖² + ½λ‖Lx‖². */
export function tikhonov(
  A: OperatorLike,
  b: NumberArray,
  options: TikhonovOptions,
): Result & { lambda: number } {
  const control = new Control(options, 'tikhonov', ['lambda', 'regulariser', 'method', ...ROW_OPTIONS]);
  const lambda = checkNonnegative(options.lambda, 'lambda');
  checkMethod(options);
  return { ...solveUnder(control, A, b, { ...options, penalty: 'l2' }), lambda };
}
