import { Control } from '../../iteration/control.js';
import { type Iteration, iterate, type Outcome, toResult } from '../../iteration/driver.js';
import { NOISE_OPTIONS, type NoiseOptions, noiseNorm } from '../../iteration/noise.js';
import type { Result, SolverOptions } from '../../iteration/result.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import { readData, readOperator } from '../../operators/convert.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { DenseMap } from '../../operators/matrices/dense.js';
import { isStored } from '../../operators/matrices/stored.js';
import { isWorthWriting } from '../../operators/shared-offset.js';
import type { OperatorLike } from '../../operators/types.js';
import { checkFlag, type NumberArray } from '../../runtime/checks.js';
import { scope, temporary } from '../../runtime/heap.js';
import { estimatedSquares, unevenness } from '../least-squares/column-lengths.js';
import { DouglasRachford } from './douglas-rachford.js';
import { ParetoSearch } from './pareto.js';
import { PursuitProblem } from './problem.js';
import { whitened } from './whitened.js';

const DEFAULT_TOLERANCE = 1e-8;
const UNEVEN_SQUARES = 1e3;

export interface BasisPursuitOptions extends SolverOptions, NoiseOptions {
  nonnegative?: boolean;
}

/** A matrix-free lasso crawls on uneven columns, while those for a stored matrix do not mind them. */
function storedIfUneven(A: LinearMap): LinearMap {
  const isCandidate = !isStored(A) && !A.orthonormalRows && isWorthWriting(A);
  if (!isCandidate || scope(() => unevenness(estimatedSquares(A))) <= UNEVEN_SQUARES) return A;
  const matrix = A.copyRows(undefined, Matrix.empty(A.rows, A.cols));
  return temporary(new DenseMap(A.rows, A.cols, () => matrix));
}

function zeroSolution(problem: PursuitProblem): Iteration {
  const x = Vector.zeros(problem.A.cols);
  return {
    method: 'zero',
    maxIterations: 0,
    x,
    stop: () => 'converged',
    step: () => 0,
    measure: () => problem.measure(x),
  };
}

function chooseMethod(problem: PursuitProblem, x0: Vector | undefined, control: Control): Iteration {
  if (problem.b.norm() <= problem.noise) return zeroSolution(problem);
  // With orthonormal rows the constraint can always be met, unless x must also be non-negative.
  if (problem.A.orthonormalRows && !problem.nonnegative) return new DouglasRachford(problem, x0);
  return new ParetoSearch(problem, x0, control);
}

/** On an ill-conditioned equality the lasso's λ sinks into rounding. It then gets a second try on orthonormal rows. */
function pursue(problem: PursuitProblem, control: Control): Outcome {
  const first = iterate(chooseMethod(problem, control.start(problem.A.cols), control), control);
  const better = first.status === 'stalled' && problem.isEquality && whitened(problem);
  if (!better) return first;
  const second = iterate(new ParetoSearch(better, undefined, control), control);
  const { iterations } = control;
  problem.lowerBound = better.lowerBound;
  if (!problem.accepts(second.x)) return { ...first, iterations };
  return { ...second, ...problem.measure(second.x), status: 'converged', iterations, warnings: [] };
}

/**
 * The least ‖x‖₁ with ‖Ax − b‖₂ ≤ noise, which is zero by default. `objective` is ‖x‖₁.
 *
 * It has converged when ‖Ax − b‖ ≤ max(noise, tolerance ‖b‖) and gap ≤ tolerance ‖x‖₁; the default tolerance is 1e-8.
 * If no x fits so well, the status is 'infeasible' and x is the closest fit.
 */
export function basisPursuit(A: OperatorLike, b: NumberArray, options: BasisPursuitOptions = {}): Result {
  return scope(() => {
    const control = new Control(options, 'basisPursuit', [...NOISE_OPTIONS, 'nonnegative']);
    const map = storedIfUneven(readOperator(A));
    const data = readData(b, map);
    const nonnegative = checkFlag(options.nonnegative, 'nonnegative');
    const noise = noiseNorm(options, data) ?? 0;
    const problem = new PursuitProblem(map, data, noise, nonnegative, control.tolerance ?? DEFAULT_TOLERANCE);
    return toResult(pursue(problem, control), control);
  });
}
