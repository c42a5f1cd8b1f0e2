// Several right-hand sides whose solutions share a support, as one problem.
import { SOLVER_OPTIONS } from '../iteration/control.js';
import type { Result } from '../iteration/result.js';
import { type RightHandSides, readBlock } from '../iteration/right-hand-sides.js';
import { Vector } from '../linalg/vector.js';
import { jointSparseL2p } from '../methods/joint-sparse/joint-sparse.js';
import { kronecker } from '../operators/algebra/kronecker.js';
import { readOperator } from '../operators/convert.js';
import type { LinearMap } from '../operators/linear-map.js';
import { identity } from '../operators/matrices/diagonal.js';
import type { OperatorLike } from '../operators/types.js';
import { refuseOptions } from '../runtime/checks.js';
import { unsupported } from '../runtime/errors.js';
import { scope, temporary } from '../runtime/heap.js';
import { changesRows, fittedRows } from './fitted-rows.js';
import type { JointOptions, SolveSettings } from './options.js';

const PLAIN_OPTIONS = ['lambda', ...SOLVER_OPTIONS];

export function isJointProblem(asked: unknown): asked is JointOptions {
  return (asked as JointOptions | undefined)?.penalty === 'joint-sparse';
}

type Solve = (A: OperatorLike, b: Float64Array, options: SolveSettings) => Result;

/** Row weights and intercepts are the same change of rows for every right-hand side, so they go into A. */
export function solveJoint(A: OperatorLike, B: RightHandSides, asked: JointOptions, solve: Solve): Result {
  const { intercept, rowWeights, ...others } = asked;
  if (!changesRows({ intercept, rowWeights })) return solvePlainRows(A, B, others, solve);
  return scope(() => {
    const map = readOperator(A);
    const block = readBlock(B, map.rows);
    const sides = Array.from({ length: block.rows }, (_, i) => block.row(i));
    const entries = map.complexOutput ? map.rows / 2 : map.rows;
    const isForEachEntry = block.rows > 1 && rowWeights?.length === block.rows * entries;
    if (isForEachEntry && intercept)
      throw unsupported("with the penalty 'joint-sparse', intercept needs the same rowWeights for every b");
    if (!intercept && (isForEachEntry || map.complexOutput || (asked.loss ?? 'squares') !== 'squares')) {
      const spread =
        rowWeights?.length === entries ? sides.flatMap(() => Array.from(rowWeights)) : rowWeights;
      return solvePlainRows(map, B, { ...others, rowWeights: spread }, solve);
    }
    const rows = fittedRows(map, { intercept, rowWeights, loss: asked.loss });
    const data = sides.map((b) => scope(() => rows.data(b).toArray()));
    const result = solvePlainRows(rows.A, data, others, solve);
    if (!intercept) return result;
    const x = Vector.of(result.x);
    const interceptOf = (b: Vector, i: number): number =>
      scope(() => rows.intercept(x.part(i * map.cols, map.cols), b) as number);
    return { ...result, intercepts: Float64Array.from(sides, interceptOf) };
  });
}

/** With a plain λ this is the multi-task lasso's own method. Anything else is a group penalty on the stacked problems. */
function solvePlainRows(
  A: OperatorLike,
  B: RightHandSides,
  { penalty: _, shape: __, ...options }: JointOptions,
  solve: Solve,
): Result {
  refuseOptions(options, ['groups', 'basis', 'complex', 'standardise'], "to the penalty 'joint-sparse'");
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
