import { equalGroups } from '../../functions/penalties/groups.js';
import { Control } from '../../iteration/control.js';
import type { Iteration } from '../../iteration/driver.js';
import type { Result, SolverOptions } from '../../iteration/result.js';
import { type RightHandSides, readBlock } from '../../iteration/right-hand-sides.js';
import { SideBySide } from '../../iteration/side-by-side.js';
import { defineSolver, type Solver } from '../../iteration/solver.js';
import { Matrix } from '../../linalg/matrix.js';
import { selectLargest } from '../../linalg/select.js';
import { checkAllPositive, readVector, Vector } from '../../linalg/vector.js';
import { readOperator } from '../../operators/convert.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { DenseMap } from '../../operators/matrices/dense.js';
import type { OperatorLike } from '../../operators/types.js';
import {
  checkChoice,
  checkFlag,
  checkFraction,
  checkInteger,
  checkPositive,
  type NumberArray,
  refuseOptions,
} from '../../runtime/checks.js';
import { invalid } from '../../runtime/errors.js';
import { emptyIndices } from '../../runtime/span.js';
import { JointDescent } from './descent.js';
import { JointModel, JointProblem } from './problem.js';
import { Reweighting } from './reweighted.js';
import { JointSurrogate } from './surrogate.js';
import { FactoredRidge, IterativeRidge, type WeightedRidge } from './weighted-ridge.js';

export interface JointSparseOptions extends SolverOptions {
  /** Half the paper's α. Default: 1e-4 of the λ at which the solution vanishes, and less for uneven columns. */
  lambda?: number;
  /** In (0, 1]. Default 0.5. */
  p?: number;
  /** A positive weight for each row of X. */
  weights?: NumberArray;
  /** By default coordinate descent where it applies, else the smaller factorisation, or 'cg' for a large A. */
  innerSolver?: 'woodbury' | 'cholesky' | 'cg' | 'coordinate-descent';
  /** Whether factorisations leave out the rows that have become zero. Default true. */
  activeSet?: boolean;
  /** Solves groups of this many right-hand sides apart. Default: all together. */
  blockSize?: number;
  /** A row that adds less than this share of ‖B‖ to A X becomes zero for good. Default 1e-10. */
  pruneTolerance?: number;
  /** `support` lists the rows above this share of the largest. Default 1e-4. */
  supportTolerance?: number;
  /** The factor by which conjugate gradients cut their residual in each step. Default 1e-3. */
  innerTolerance?: number;
  /** Default 1000. */
  maxInnerIterations?: number;
}

export interface JointSparseResult extends Result {
  lambda: number;
  /** The rows of X that are in use, in order. */
  support: Int32Array;
}

const REMEDY = 'raise maxIterations, or for noisy data lambda';
const CG_OPTIONS = ['innerTolerance', 'maxInnerIterations'];
const OWN_OPTIONS = [
  'lambda',
  'p',
  'weights',
  'innerSolver',
  'activeSet',
  'blockSize',
  'pruneTolerance',
  'supportTolerance',
  ...CG_OPTIONS,
];
const INNER_SOLVERS = ['woodbury', 'cholesky', 'cg', 'coordinate-descent'] as const;

function readWeights(value: unknown, { cols, complexInput }: LinearMap): Vector {
  const ones = Vector.empty(cols).fill(1);
  if (value === undefined) return ones;
  const size = complexInput ? 2 : 1;
  const weights = readVector(value, 'weights', cols / size, 'the number of unknowns');
  checkAllPositive(weights, 'weights');
  return equalGroups(cols / size, size).scale(weights, ones, ones);
}

/** The solver of the reweighted problems, or undefined for coordinate descent. */
function chooseRidge(
  { A, p, squares }: JointModel,
  count: number,
  options: JointSparseOptions,
): WeightedRidge | undefined {
  const isDense = A instanceof DenseMap;
  const canDescend = p === 1 && !A.complexInput;
  const isFactorable =
    Math.min(A.rows, A.cols) <= (isDense ? 4096 : 512) && (isDense || A.rows * A.cols <= 2 ** 22);
  const asked =
    options.innerSolver === undefined
      ? undefined
      : checkChoice(options.innerSolver, 'innerSolver', INNER_SOLVERS);
  const wantsDescent = canDescend && (options.activeSet ?? options.pruneTolerance) === undefined;
  const name = asked ?? (isFactorable || isDense ? (wantsDescent ? 'coordinate-descent' : 'auto') : 'cg');
  if (name !== 'cg') refuseOptions(options, CG_OPTIONS, "unless innerSolver is 'cg'");
  if (name === 'coordinate-descent') {
    if (!canDescend) throw invalid('innerSolver', 'a reweighting solver, unless p = 1 and x is real', name);
    refuseOptions(options, ['activeSet', 'pruneTolerance'], 'to coordinate descent');
    return undefined;
  }
  if (name !== 'cg')
    return new FactoredRidge(A, count, name, checkFlag(options.activeSet, 'activeSet', true));
  refuseOptions(options, ['activeSet'], 'to conjugate gradients');
  const reduction = checkFraction(options.innerTolerance ?? 1e-3, 'innerTolerance');
  return new IterativeRidge(
    A,
    count,
    squares,
    reduction,
    checkInteger(options.maxInnerIterations ?? 1000, 'maxInnerIterations'),
  );
}

/**
 * Minimises ½‖A X − B‖² + λ Σₖ wₖ ‖row k of X‖ᵖ, so that the solutions for all right-hand sides share one support:
 * Wang and Wang, "A joint matrix minimization approach for seismic wavefield recovery". `x` holds the solutions one
 * after another. For p < 1 it finds a stationary point, and a row that is zero in `x0` stays zero.
 *
 * Reweighting has converged when a step changes X by at most tolerance ‖X‖ (default 1e-6, and 1000 steps); with k
 * rows in use, a factored step costs O(m k min(m, k)). Coordinate descent has converged when the duality gap is at
 * most tolerance times the objective (default 1e-9).
 */
export const jointSparseL2p: Solver<
  [A: OperatorLike, B: RightHandSides | NumberArray, options?: JointSparseOptions],
  JointSparseResult
> = defineSolver(
  (operator: OperatorLike, data: RightHandSides | NumberArray, options: JointSparseOptions = {}) => {
    const control = new Control(options, 'jointSparseL2p', OWN_OPTIONS);
    const A = readOperator(operator);
    const B = readBlock(data, A.rows);
    const model = new JointModel(
      A,
      checkFraction(options.p ?? 0.5, 'p', '(]'),
      readWeights(options.weights, A),
    );
    const lambda = checkPositive(options.lambda ?? model.defaultLambda(B), 'lambda');
    const blockSize = Math.min(B.rows, checkInteger(options.blockSize ?? B.rows, 'blockSize'));
    const pruning = checkFraction(options.pruneTolerance ?? 1e-10, 'pruneTolerance', '[)');
    const visible = checkFraction(options.supportTolerance ?? 1e-4, 'supportTolerance', '[)');
    const ridge = chooseRidge(model, blockSize, options);
    const x = control.start(B.rows * A.cols) ?? Vector.zeros(B.rows * A.cols);

    const blocks: Iteration[] = [];
    for (let first = 0; first < B.rows; first += blockSize) {
      const count = Math.min(blockSize, B.rows - first);
      const problem = new JointProblem(
        model,
        new Matrix(B.data.part(first * A.rows, count * A.rows), count, A.rows),
        lambda,
      );
      const own = x.part(first * A.cols, count * A.cols);
      if (problem.B.data.norm() === 0) own.fill(0);
      const surrogate = ridge && new JointSurrogate(problem, ridge, pruning);
      if (own.norm() === 0) surrogate?.start(own, control);
      blocks.push(
        surrogate
          ? new Reweighting('joint-sparse-l2p', surrogate, own, control.tolerance ?? 1e-6, 1000)
          : new JointDescent(problem, own, control.tolerance ?? 1e-9),
      );
    }

    const extra = (): { lambda: number; support: Int32Array } => {
      const norms = model.rowNorms(x, Vector.empty(A.cols));
      const rows = selectLargest(norms, visible * norms.max(), emptyIndices(A.cols)).toArray();
      return { lambda, support: A.complexInput ? rows.filter((k) => k % 2 === 0).map((k) => k / 2) : rows };
    };
    return { iteration: new SideBySide(blocks, x, REMEDY), control, extra };
  },
);
