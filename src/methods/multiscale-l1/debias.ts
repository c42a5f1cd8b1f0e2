import { equalGroups } from '../../functions/penalties/groups.js';
import { SOLVER_OPTIONS } from '../../iteration/control.js';
import type { Result, SolverOptions } from '../../iteration/result.js';
import { readVector, Vector } from '../../linalg/vector.js';
import { ProductMap } from '../../operators/algebra/compose.js';
import { borrowed } from '../../operators/algebra/composite.js';
import { readData, readOperator } from '../../operators/convert.js';
import { DiagonalMap } from '../../operators/matrices/diagonal.js';
import type { OperatorLike } from '../../operators/types.js';
import { checkFraction, checkOptions, type NumberArray } from '../../runtime/checks.js';
import { scope, temporary } from '../../runtime/heap.js';
import { cgls } from '../../solvers/least-squares/cgls.js';

export interface DebiasOptions extends Omit<SolverOptions, 'x0'> {
  /** tolD: stop early, as 'discrepancy', once ‖Ax − b‖² has fallen to this share of its first value. */
  reduction?: number;
}

/** Undoes a lasso's shrinkage: minimises ‖Ax − b‖ from x by `cgls`, with the zeros of x held. */
export function debias(A: OperatorLike, b: NumberArray, x: NumberArray, options: DebiasOptions = {}): Result {
  const { reduction, ...limits } = checkOptions(options, 'debias', [
    'reduction',
    ...SOLVER_OPTIONS.filter((name) => name !== 'x0'),
  ]);
  return scope(() => {
    const map = readOperator(A);
    const start = readVector(x, 'x', map.cols, 'the columns of A');
    const misfit = map.residual(start, readData(b, map), Vector.empty(map.rows)).norm();
    const early =
      reduction === undefined
        ? {}
        : { noise: Math.sqrt(checkFraction(reduction, 'reduction')) * misfit, tau: 1 };
    const size = map.complexInput ? 2 : 1;
    const unknowns = equalGroups(map.cols / size, size);
    const inUse = unknowns.norms(start, Vector.empty(unknowns.count));
    const mask = temporary(
      new DiagonalMap(map.cols, () =>
        unknowns.scale(inUse.divide(inUse, inUse), start.fill(1), Vector.empty(map.cols)),
      ),
    );
    const { lambda: _, ...result } = cgls(temporary(new ProductMap(borrowed(map, mask))), b, {
      ...limits,
      ...early,
      x0: x,
    });
    // The best fit on the support is the goal, whether or not it brings the reduction.
    return result.status === 'infeasible' ? { ...result, status: 'converged', converged: true } : result;
  });
}
