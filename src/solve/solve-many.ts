import { Control } from '../iteration/control.js';
import { NOISE_OPTIONS } from '../iteration/noise.js';
import type { Result } from '../iteration/result.js';
import { BlockReader, type RightHandSides } from '../iteration/right-hand-sides.js';
import { Matrix } from '../linalg/matrix.js';
import { Vector } from '../linalg/vector.js';
import type { ForwardModel, NonlinearModel } from '../methods/iterative-regularisation/types.js';
import { readOperator } from '../operators/convert.js';
import { isNonlinear, readForwardMap } from '../operators/nonlinear.js';
import type { OperatorLike } from '../operators/types.js';
import { checkArray, checkNonnegative, isNumberArray, type NumberArray } from '../runtime/checks.js';
import { unsupported, wrongLength } from '../runtime/errors.js';
import { scope } from '../runtime/heap.js';
import type { Combinations } from './combinations.js';
import { type IterativeOptions, isIterative, solveIteratively } from './iterative.js';
import { isJointProblem } from './joint.js';
import { MANY, ManyProblems, optionsFor } from './many-problems.js';
import type { MethodName, SolveSettings, SparseChoice, SparseSettings } from './options.js';
import { planProblem } from './plan.js';
import { ResultList, type Results } from './results.js';
import { isSparseProblem, solveSparse } from './sparse.js';
import { SOLVE_OPTIONS } from './state.js';

/** The doubles in a block of right-hand sides and solutions: enough to share among threads, and still in the cache. */
const BLOCK_SIZE = 2 ** 17;
const LEAST_BLOCK = 32;
const MOST_BLOCK_SIZE = 2 ** 23;
export const ONE_EACH = ['lambda', ...NOISE_OPTIONS] as const;

type OneEach = (typeof ONE_EACH)[number];

type WithLists<Options> = {
  [Name in keyof Options]: Options[Name] | (Name extends OneEach ? NumberArray : never);
};

type ManySettings = WithLists<SolveSettings>;

/** `lambda` and the noise level may be one for all right-hand sides, or an array with one for each. */
export type SolveManyOptions = ManySettings & Combinations<number | NumberArray> & { method?: MethodName };

function listsIn(options: ManySettings, count: number): [OneEach, NumberArray][] {
  return ONE_EACH.filter((name) => isNumberArray(options[name])).map((name) => {
    const list = checkArray(options[name], name);
    if (list.length !== count) throw wrongLength(name, list.length, count, 'the number of right-hand sides');
    for (let i = 0; i < count; i++) checkNonnegative(list[i], `${name}[${i}]`);
    return [name, list];
  });
}

/** Methods with a problem of their own share the operator and the deadline, and nothing else. */
function solveEach(
  solveOne: (F: ForwardModel, b: NumberArray, options: object) => Result,
  model: ForwardModel,
  rightHandSides: RightHandSides,
  options: ManySettings,
): Results {
  const control = new Control(options, 'solveMany', Object.keys(options ?? {}));
  const F = isNonlinear(model) ? readForwardMap(model) : readOperator(model);
  const reader = new BlockReader(rightHandSides, F.rows);
  const lists = listsIn(options, reader.count);
  const results = new ResultList(reader.count, F.cols);
  for (let i = 0; i < reader.count; i++) {
    scope(() => {
      const b = reader.read(i, Matrix.empty(1, F.rows)).row(0).toArray();
      const own = { ...optionsFor(i, options as SolveSettings, lists), timeLimit: control.timeLeft };
      const { x, ...rest } = solveOne(F, b, own);
      results.set(i, { ...rest, x: Vector.of(x) }, rest);
    });
  }
  return results.finish();
}

/** `solveMany` for options that are known only at run time. */
export function solveManyAny(A: ForwardModel, rightHandSides: RightHandSides, asked: object = {}): Results {
  const options = asked as ManySettings;
  if (isIterative(A, options)) return scope(() => solveEach(solveIteratively, A, rightHandSides, options));
  if (isSparseProblem(options)) return scope(() => solveEach(solveSparse, A, rightHandSides, options));
  if (isJointProblem(asked))
    throw unsupported(
      "the penalty 'joint-sparse' makes one problem of all right-hand sides; give them to solve",
    );
  return scope(() => {
    const control = new Control(options, 'solveMany', SOLVE_OPTIONS);
    const map = readOperator(A);
    const reader = new BlockReader(rightHandSides, map.rows);
    const lists = listsIn(options, reader.count);
    const plan = planProblem(map, options, reader.count >= MANY);
    const problems = new ManyProblems(plan, options as SolveSettings, lists, control, reader.count);

    const width = map.rows + map.cols;
    const height = Math.ceil(
      Math.min(reader.count, MOST_BLOCK_SIZE / width, Math.max(LEAST_BLOCK, BLOCK_SIZE / width)),
    );
    const room = Matrix.empty(height, map.rows);
    for (let first = 0; first < reader.count; first += height) {
      const block = room.window(0, Math.min(height, reader.count - first));
      scope(() => problems.solve(reader.read(first, block), first));
    }
    return problems.results.finish();
  });
}

/** `solve` for many right-hand sides, by the iteration that `method` names. */
export function solveMany(
  F: ForwardModel,
  rightHandSides: RightHandSides,
  options: WithLists<IterativeOptions> & { method: string },
): Results;
/** `solve` for many right-hand sides of a nonlinear F. */
export function solveMany(
  F: NonlinearModel,
  rightHandSides: RightHandSides,
  options?: WithLists<IterativeOptions>,
): Results;
/**
 * `solve` for many right-hand sides, sharing all work that depends on A alone. `timeLimit` and `signal` are for the
 * whole call; problems that it does not reach have their starting point, and that status.
 */
export function solveMany(
  A: OperatorLike,
  rightHandSides: RightHandSides,
  options?: SolveManyOptions | (WithLists<SparseSettings> & SparseChoice),
): Results;
export function solveMany(A: ForwardModel, rightHandSides: RightHandSides, asked?: object): Results {
  return solveManyAny(A, rightHandSides, asked);
}
