// The interface of the package ml-fcnnls, on our active-set method.
import { Matrix as TheirMatrix } from 'ml-matrix';
import { Control } from '../../iteration/control.js';
import type { Matrix } from '../../linalg/matrix.js';
import { Qr } from '../../linalg/qr.js';
import { Vector } from '../../linalg/vector.js';
import { readOperator } from '../../operators/convert.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { readRows } from '../../operators/matrices/dense.js';
import { checkArray, checkFlag, checkInteger, checkNonnegative, checkOptions } from '../../runtime/checks.js';
import { WellposedError } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import { ActiveSetSolver } from '../../solvers/lasso/active-set-solver.js';
import { fromHeap, type MaybeMatrix } from './exchange.js';

export interface FcnnlsOptions<T extends boolean | undefined = boolean | undefined> {
  /** As in the original, the passes that drop unknowns from the least-squares start; reaching it throws. One is enough here. */
  maxIterations?: number;
  /** Every solution is optimal to rounding, and so meets any such tolerance. */
  gradientTolerance?: number;
  /** Whether to give the residual norms too. */
  info?: T;
  /** `false` puts a column of ones to the left of X. */
  interceptAtZero?: boolean;
}

export interface Info {
  /** Residual norms for each column of Y: a row for the clipped least-squares start, and one for each pass. The last is final. */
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
  const { maxIterations = Infinity } = options;
  if (maxIterations !== Infinity) checkInteger(maxIterations, 'maxIterations', 0);
  const wantsInfo = checkFlag(options.info, 'info');
  const design = checkFlag(options.interceptAtZero, 'interceptAtZero', true) ? X : withOnes(X);
  return scope(() => {
    const [A, data] = [readOperator(design, 'X'), readRows(Y, 'Y')];
    if (data.rows !== A.rows)
      throw new WellposedError('SHAPE_MISMATCH', `Y has ${data.rows} rows; expected ${A.rows}, like X`);
    const columns = data.transposed();
    const solver = new ActiveSetSolver(A, { nonnegative: true });
    const { x, statuses, measuresAt } = solver.solveBlock(columns, 0, new Control({}, 'fcnnls'));
    const K = fromHeap(x.transposed(), TheirMatrix);
    const start = wantsInfo || maxIterations < 2 ? compareStart(A, columns, x) : undefined;
    if (statuses.includes('max-iterations') || (start && start.passes > maxIterations))
      throw new WellposedError(
        'INVALID_ARGUMENT',
        'Maximum number of iterations exceeded; raise maxIterations',
      );
    if (!start || !wantsInfo) return { K } as Output<T>;
    const final = statuses.map((_, i) => measuresAt(i).residualNorm);
    const rse = start.passes
      ? [start.norms, ...Array.from({ length: start.passes }, () => [...final])]
      : [final];
    return { K, info: { iterations: rse.length, rse } } as Output<T>;
  });
}

/**
 * The original starts from least squares, clipped at zero. Gives the residual norms there, and the fewest passes that
 * it takes from there to `solutions`: one to check a start that was clipped, and one more if an unknown must be dropped.
 */
function compareStart(A: LinearMap, columns: Matrix, solutions: Matrix): { norms: number[]; passes: number } {
  const qr = Qr.factor(A.toMatrix(), true);
  const [start, residual] = [Vector.empty(A.cols), Vector.empty(A.rows)];
  let passes = 0;
  const norms = Array.from({ length: columns.rows }, (_, i) =>
    scope(() => {
      qr.basicSolution(columns.row(i).clone(), start);
      if (start.min() <= 0) {
        const solution = solutions.row(i).view();
        const drops = start.view().some((value, j) => value > 0 && solution[j] === 0);
        passes = Math.max(passes, drops ? 2 : 1);
      }
      return A.applyInto(start.clamp(0, Infinity), residual).distance(columns.row(i));
    }),
  );
  return { norms, passes };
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
