// The classic problems by name. Each is `solve` with its penalty filled in.
import { Control } from '../iteration/control.js';
import type { Result, SolverOptions } from '../iteration/result.js';
import type { OperatorLike } from '../operators/types.js';
import { checkNonnegative, type NumberArray } from '../runtime/checks.js';
import { type ProblemOptions, ROW_OPTIONS, type RowOptions } from './options.js';
import { solveUnder } from './solve.js';

export interface NnlsOptions extends SolverOptions {
  method?: 'active-set' | 'coordinate-descent' | 'fista';
  intercept?: RowOptions['intercept'];
  rowWeights?: RowOptions['rowWeights'];
}

export interface LassoOptions extends NnlsOptions, Pick<ProblemOptions, 'weights' | 'nonnegative'> {
  lambda: number;
}

export interface TotalVariationOptions
  extends SolverOptions,
    Pick<ProblemOptions, 'shape' | 'boundary' | 'isotropic' | 'nonnegative'> {
  lambda: number;
  method?: 'admm' | 'primal-dual';
}

/** Minimises ½‖Ax − b‖² over x ≥ 0. */
export function nnls(A: OperatorLike, b: NumberArray, options: NnlsOptions = {}): Result {
  const control = new Control(options, 'nnls', ['method', ...ROW_OPTIONS]);
  return solveUnder(control, A, b, { ...options, penalty: 'none', nonnegative: true });
}

/** Minimises ½‖Ax − b‖² + λ Σ weights[j] |x[j]|. */
export function lasso(A: OperatorLike, b: NumberArray, options: LassoOptions): Result {
  const control = new Control(options, 'lasso', [
    'lambda',
    'weights',
    'nonnegative',
    'method',
    ...ROW_OPTIONS,
  ]);
  checkNonnegative(options.lambda, 'lambda');
  return solveUnder(control, A, b, { ...options, penalty: 'l1' });
}

/** Minimises ½‖Ax − b‖² + λ TV(x), on one to three axes. */
export function totalVariation(A: OperatorLike, b: NumberArray, options: TotalVariationOptions): Result {
  const control = new Control(options, 'totalVariation', [
    'lambda',
    'shape',
    'boundary',
    'isotropic',
    'nonnegative',
    'method',
  ]);
  checkNonnegative(options.lambda, 'lambda');
  return solveUnder(control, A, b, { ...options, penalty: 'tv' });
}
