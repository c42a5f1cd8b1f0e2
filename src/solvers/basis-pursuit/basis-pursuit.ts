import { Control } from '../../iteration/control.js';
import { type Iteration, iterate, type Outcome, toResult } from '../../iteration/driver.js';
import { NOISE_OPTIONS, type NoiseOptions, noiseNorm } from '../../iteration/noise.js';
import type { Result, SolverOptions } from '../../iteration/result.js';
import { Vector } from '../../linalg/vector.js';
import { readData, readOperator } from '../../operators/convert.js';
import type { OperatorLike } from '../../operators/types.js';
import { checkFlag, type NumberArray } from '../../runtime/checks.js';
import { scope } from '../../runtime/heap.js';
import { DouglasRachford } from './douglas-rachford.js';
import { ParetoSearch } from './pareto.js';
import { PursuitProblem } from './problem.js';
import { whitened } from './whitened.js';

const DEFAULT_TOLERANCE = 1e-8;

export interface BasisPursuitOptions extends SolverOptions, NoiseOptions {
  nonnegative?: boolean;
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
    const map = readOperator(A);
    const data = readData(b, map);
    const nonnegative = checkFlag(options.nonnegative, 'nonnegative');
    const noise = noiseNorm(options, data) ?? 0;
    const problem = new PursuitProblem(map, data, noise, nonnegative, control.tolerance ?? DEFAULT_TOLERANCE);
    return toResult(pursue(problem, control), control);
  });
}
