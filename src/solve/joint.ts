// Several right-hand sides whose solutions share a support, as one problem.
import { SOLVER_OPTIONS } from '../iteration/control.js';
import type { Result } from '../iteration/result.js';
import { type RightHandSides, readBlock } from '../iteration/right-hand-sides.js';
import { jointSparseL2p } from '../methods/joint-sparse/joint-sparse.js';
import { kronecker } from '../operators/algebra/kronecker.js';
import { readOperator } from '../operators/convert.js';
import type { LinearMap } from '../operators/linear-map.js';
import { identity } from '../operators/matrices/diagonal.js';
import type { OperatorLike } from '../operators/types.js';
import { refuseOptions } from '../runtime/checks.js';
import { scope, temporary } from '../runtime/heap.js';
import type { JointOptions, SolveSettings } from './options.js';

const PLAIN_OPTIONS = ['lambda', ...SOLVER_OPTIONS];

export function isJointProblem(asked: unknown): asked is JointOptions {
  return (asked as JointOptions | undefined)?.penalty === 'joint-sparse';
}

/** With a plain λ this is the multi-task lasso's own method. Anything else is a group penalty on the stacked problems. */
export function solveJoint(
  A: OperatorLike,
  B: RightHandSides,
  { penalty: _, shape: __, ...options }: JointOptions,
  solve: (A: OperatorLike, b: Float64Array, options: SolveSettings) => Result,
): Result {
  refuseOptions(options, ['intercept', 'groups', 'basis', 'complex'], "to the penalty 'joint-sparse'");
  const { lambda } = options;
  const isPlain = Object.entries(options).every(
    ([name, value]) => value === undefined || PLAIN_OPTIONS.includes(name),
  );
  if (isPlain && typeof lambda === 'number' && lambda > 0)
    return jointSparseL2p(A, B, { ...options, lambda, p: 1 });
  return scope(() => {
    const map = readOperator(A);
    const block = readBlock(B, map.rows);
    const stacked = temporary(kronecker(temporary(identity(block.rows) as LinearMap), map) as LinearMap);
    const unknowns = map.complexInput ? map.cols / 2 : map.cols;
    const groups = new Int32Array(block.rows * unknowns).map((_, k) => k % unknowns);
    return solve(stacked, block.data.toArray(), { ...options, penalty: 'group', groups });
  });
}
