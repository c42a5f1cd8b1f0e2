import { Control } from '../iteration/control.js';
import { checkNoNegatives, readVector } from '../linalg/vector.js';
import { readData, readOperator } from '../operators/convert.js';
import type { OperatorLike } from '../operators/types.js';
import { checkInteger, checkNumber, type NumberArray } from '../runtime/checks.js';
import { WellposedError } from '../runtime/errors.js';
import { scope } from '../runtime/heap.js';
import { ROW_OPTIONS } from './options.js';
import { planProblem } from './plan.js';
import { ResultList, type Results } from './results.js';
import type { LassoOptions } from './shortcuts.js';

export interface LassoPathOptions extends Omit<LassoOptions, 'lambda'> {
  /** The values to solve for, in order. Falling values are fastest. */
  lambdas?: NumberArray;
  /** Otherwise this many, default 100, falling geometrically from the least λ at which x is zero. */
  count?: number;
  /** The last of those over the first. Default 0.01. */
  lambdaRatio?: number;
}

export interface LassoPath extends Results {
  readonly lambdas: Float64Array;
}

function gridOf({ lambdas, count, lambdaRatio }: LassoPathOptions, largest: () => number): Float64Array {
  if (lambdas !== undefined) {
    if ((count ?? lambdaRatio) === undefined)
      return checkNoNegatives(readVector(lambdas, 'lambdas'), 'lambdas').toArray();
    throw new WellposedError('INVALID_ARGUMENT', 'give either lambdas, or count and lambdaRatio; found both');
  }
  const length = checkInteger(count ?? 100, 'count', 1, 1e6);
  const ratio = checkNumber(
    lambdaRatio ?? 0.01,
    'lambdaRatio',
    'above 0 and at most 1',
    (value) => value > 0 && value <= 1,
  );
  const first = largest();
  return Float64Array.from({ length }, (_, i) => first * ratio ** (i / Math.max(1, length - 1)));
}

/** The lasso for a sequence of λ, each solve starting from the one before. */
export function lassoPath(A: OperatorLike, b: NumberArray, options: LassoPathOptions = {}): LassoPath {
  return scope(() => {
    const control = new Control(options, 'lassoPath', [
      'lambdas',
      'count',
      'lambdaRatio',
      'weights',
      'nonnegative',
      'method',
      ...ROW_OPTIONS,
    ]);
    const map = readOperator(A);
    const data = readData(b, map);
    const { solver, rows } = planProblem(map, { ...options, penalty: 'l1' });
    solver.reset(rows.data(data), control.start(map.cols));
    const lambdas = gridOf(options, () => solver.limit().lambda);
    const results = new ResultList(lambdas.length, map.cols);
    for (const [i, lambda] of lambdas.entries()) {
      const own = control.sibling();
      const outcome = solver.solve(lambda, own);
      const intercept = rows.intercept(outcome.x, data);
      results.set(i, outcome, {
        lambda,
        ...(intercept !== undefined && { intercept }),
        ...(own.history && { history: own.history }),
      });
    }
    return { ...results.finish(), lambdas };
  });
}
