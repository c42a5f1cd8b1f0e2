import { Control } from '../iteration/control.js';
import { toResult } from '../iteration/driver.js';
import type { Result } from '../iteration/result.js';
import type { RightHandSides } from '../iteration/right-hand-sides.js';
import type { ForwardModel, NonlinearModel } from '../methods/iterative-regularisation/types.js';
import { readData, readOperator } from '../operators/convert.js';
import type { OperatorLike } from '../operators/types.js';
import { checkOptions, type NumberArray } from '../runtime/checks.js';
import { scope } from '../runtime/heap.js';
import { type IterativeOptions, type IterativeResult, isIterative, solveIteratively } from './iterative.js';
import { isJointProblem, solveJoint } from './joint.js';
import type { JointOptions, SolveOptions, SolveSettings, SparseOptions } from './options.js';
import { planProblem } from './plan.js';
import { isPlugAndPlay, type PlugAndPlayOptions, solvePlugAndPlay } from './plug-and-play.js';
import { isSparseProblem, solveSparse } from './sparse.js';
import { SOLVE_OPTIONS } from './state.js';
import { answer } from './strength.js';

/** `solve` under limits and option names that the caller has checked. */
export function solveUnder(
  control: Control,
  A: OperatorLike,
  b: NumberArray,
  options: SolveSettings,
): Result {
  return scope(() => {
    const map = readOperator(A);
    const data = readData(b, map);
    const { outcome, extra } = answer(planProblem(map, options), data, options, control);
    return toResult(outcome, control, extra);
  });
}

/** `solve` for options that are known only at run time. */
export function solveAny(
  model: ForwardModel,
  data: NumberArray | RightHandSides,
  asked: object = {},
): Result {
  const b = data as NumberArray;
  if (isPlugAndPlay(asked)) return solvePlugAndPlay(model as OperatorLike, b, asked);
  if (isIterative(model, asked))
    return solveIteratively(model, b, checkOptions(asked, 'solve', Object.keys(asked ?? {})));
  if (isJointProblem(asked))
    return solveJoint(model as OperatorLike, data as RightHandSides, asked, solveAny);
  if (isSparseProblem(asked)) return solveSparse(model, b, asked);
  const [A, options] = [model as OperatorLike, asked as SolveSettings];
  return solveUnder(new Control(options, 'solve', SOLVE_OPTIONS), A, b, options);
}

/** Solves F(x) = b, linear or not, by the iteration that `method` names. It stops at the noise level. */
export function solve(
  F: ForwardModel,
  b: NumberArray,
  options: IterativeOptions & { method: string },
): IterativeResult;
/** Solves for several right-hand sides whose solutions share a support. `x` holds them one after another. */
export function solve(A: OperatorLike, B: RightHandSides, options: JointOptions): Result;
/** Regularises by a denoiser, with a noise level that falls from step to step. */
export function solve(A: OperatorLike, b: NumberArray, options: PlugAndPlayOptions): Result;
/** Solves a nonlinear F(x) = b, by default with Landweber's iteration. It stops at the noise level. */
export function solve(F: NonlinearModel, b: NumberArray, options?: IterativeOptions): IterativeResult;
/** Minimises ½‖Ax − b‖² + λ R(x). It picks the method, and λ too unless a number is given. */
export function solve(A: OperatorLike, b: NumberArray, options?: SolveOptions | SparseOptions): Result;
export function solve(model: ForwardModel, data: NumberArray | RightHandSides, asked?: object): Result {
  return solveAny(model, data, asked);
}
