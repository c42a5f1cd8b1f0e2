// The interface of the package ml-fcnnls, on our active-set method.
import { Matrix as TheirMatrix } from 'ml-matrix';
import { Control } from '../../iteration/control.js';
import { readOperator } from '../../operators/convert.js';
import { readRows } from '../../operators/matrices/dense.js';
import { checkArray, checkFlag, checkNonnegative, checkOptions } from '../../runtime/checks.js';
import { WellposedError } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import { ActiveSetSolver } from '../../solvers/lasso/active-set-solver.js';
import { fromHeap, type MaybeMatrix } from './exchange.js';

export interface FcnnlsOptions<T extends boolean | undefined = boolean | undefined> {
  /** Steps for each column of Y. Reaching it throws. By default far more than any problem takes. */
  maxIterations?: number;
  /** Every solution is optimal to rounding, and so meets any such tolerance. */
  gradientTolerance?: number;
  /** Whether to give the residual norms too. */
  info?: T;
  /** `false` puts a column of ones to the left of X. */
  interceptAtZero?: boolean;
}

export interface Info {
  /** One row: the final residual norm for each column of Y. */
  rse: number[][];
  /** The rows of `rse`. */
  iterations: number;
}

export interface KOnly {
  K: TheirMatrix;
}

export interface KAndInfo extends KOnly {
  info: Info;
}

export type FcnnlsOutput = KAndInfo | KOnly;
type Output<T> = T extends true ? KAndInfo : KOnly;

/** The K ≥ 0 that minimises ‖X K − Y‖. */
export function fcnnls<T extends boolean | undefined = undefined>(
  X: MaybeMatrix,
  Y: MaybeMatrix,
  options: FcnnlsOptions<T> = {},
): Output<T> {
  checkOptions(options, 'fcnnls', ['maxIterations', 'gradientTolerance', 'info', 'interceptAtZero']);
  checkNonnegative(options.gradientTolerance ?? 0, 'gradientTolerance');
  const control = new Control({ maxIterations: options.maxIterations }, 'fcnnls');
  const design = checkFlag(options.interceptAtZero, 'interceptAtZero', true) ? X : withOnes(X);
  return scope(() => {
    const [A, data] = [readOperator(design, 'X'), readRows(Y, 'Y')];
    if (data.rows !== A.rows)
      throw new WellposedError('SHAPE_MISMATCH', `Y has ${data.rows} rows; expected ${A.rows}, like X`);
    const solver = new ActiveSetSolver(A, { nonnegative: true });
    const { x, statuses, measuresAt } = solver.solveBlock(data.transposed(), 0, control);
    if (statuses.includes('max-iterations'))
      throw new WellposedError(
        'INVALID_ARGUMENT',
        'Maximum number of iterations exceeded; raise maxIterations',
      );
    const K = fromHeap(x.transposed(), TheirMatrix);
    const info = { iterations: 1, rse: [statuses.map((_, i) => measuresAt(i).residualNorm)] };
    return (checkFlag(options.info, 'info') ? { K, info } : { K }) as Output<T>;
  });
}

function withOnes(X: MaybeMatrix): TheirMatrix {
  const given = TheirMatrix.checkMatrix(X);
  return TheirMatrix.ones(given.rows, given.columns + 1).setSubMatrix(given, 0, 1);
}

/** `fcnnls` for one right-hand side. */
export function fcnnlsVector<T extends boolean | undefined = undefined>(
  X: MaybeMatrix,
  y: number[],
  options?: FcnnlsOptions<T>,
): Output<T> {
  return fcnnls(
    X,
    Array.from(checkArray(y, 'y'), (value) => [value]),
    options,
  );
}
