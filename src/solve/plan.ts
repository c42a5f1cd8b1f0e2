import { LOSS_OPTIONS, readLoss } from '../functions/losses/read-loss.js';
import { ElasticNet } from '../functions/penalties/elastic-net.js';
import { PENALTY_OPTIONS } from '../functions/penalties/read-penalty.js';
import type { PenaltyName } from '../functions/types.js';
import { NOISE_OPTIONS } from '../iteration/noise.js';
import type { BlockSolver, PenalisedSolver } from '../iteration/penalised.js';
import type { Shape } from '../linalg/fft.js';
import { Vector } from '../linalg/vector.js';
import type { LinearMap } from '../operators/linear-map.js';
import { RULE_OPTIONS } from '../parameter/rules.js';
import { checkFlag, checkShape, sizeOf } from '../runtime/checks.js';
import { unsupported, WellposedError } from '../runtime/errors.js';
import { readPenaltyFor } from '../solvers/proximal/read-problem.js';
import type { ProblemOptions } from './options.js';
import { chooseBlockSolver, chooseSolver } from './routes.js';
import { RowTransform } from './row-transform.js';
import { withIntercept } from './substitution.js';

/** Every option of `solve` beside those of all solvers. */
export const SOLVE_OPTIONS: readonly string[] = [
  'lambda',
  ...NOISE_OPTIONS,
  ...RULE_OPTIONS,
  'method',
  'intercept',
  'nonzeros',
  'maxNoise',
  ...PENALTY_OPTIONS,
  ...LOSS_OPTIONS,
];

/** A checked problem and its solver, for any b and λ, in the current scope. */
export interface Plan {
  /** For the squared loss, row weights and the intercept are folded into this operator, and gone from `options`. */
  readonly A: LinearMap;
  readonly shape: Shape;
  readonly nonnegative: boolean;
  readonly options: ProblemOptions;
  /** 'none' wherever λ has no effect, and 'custom' for any other object. */
  readonly penalty: PenaltyName | 'custom';
  readonly solver: PenalisedSolver;
  /** Builds a solver for blocks, for when `solver` takes none and there are enough problems to pay for it. */
  readonly blockSolver?: () => BlockSolver | undefined;
  /** Present if something was folded into A. */
  readonly folding?: Folding;
}

export interface Folding {
  /** How many independent measurements the intercept and zero weights take away. */
  readonly lostRows: number;
  /** The data that go with the plan's A, for the user's. They last until the next call. */
  data(b: Vector): Vector;
  intercept(x: Vector, b: Vector): number | undefined;
}

type Hints = Partial<Record<'lambda' | (typeof NOISE_OPTIONS)[number], unknown>>;

function readShape({ cols, inputShape, complexInput }: LinearMap, given: unknown): Shape {
  const shape = checkShape(given ?? inputShape ?? cols, 'shape');
  if (sizeOf(shape) === cols) return shape;
  if (complexInput && 2 * sizeOf(shape) === cols) return [...shape, 2];
  const message = `shape [${shape.join(', ')}] has ${sizeOf(shape)} entries; expected ${cols} (the cols of A)`;
  throw new WellposedError('SHAPE_MISMATCH', message);
}

function fold(A: LinearMap, weights: Vector | undefined, intercept: boolean): [LinearMap, Folding] {
  const transform = new RowTransform(A.rows, weights, intercept, A.complexOutput);
  const data = Vector.empty(A.rows);
  const unweighted = weights ? A.rows - data.divide(weights, weights).sum() : 0;
  const folding: Folding = {
    lostRows: unweighted + Number(intercept),
    data: (b) => transform.applyInto(b, data),
    intercept: (x, b) => (intercept ? transform.intercept(A, x, b) : undefined),
  };
  return [transform.after(A), folding];
}

export function planProblem(given: LinearMap, asked: ProblemOptions & Hints): Plan {
  const hasNoise = NOISE_OPTIONS.some((name) => asked[name] !== undefined);
  const kind = asked.penalty ?? (hasNoise || asked.lambda !== undefined ? 'l2' : 'none');
  const shape = readShape(given, asked.shape);
  const nonnegative = checkFlag(asked.nonnegative, 'nonnegative');
  const intercept = checkFlag(asked.intercept, 'intercept');
  if (intercept && given.complexOutput) throw unsupported('intercept does not apply to complex data');
  const R = readPenaltyFor({ ...asked, penalty: kind, shape: kind === 'tv' ? shape : undefined }, given);
  const loss = readLoss(asked, given);
  const penalty = R.isConstraint ? 'none' : typeof kind === 'string' ? kind : 'custom';

  // Without a penalty, a noise level stops an iteration early.
  const isSquares = (asked.loss ?? 'squares') === 'squares';
  const isLinear = isSquares && R instanceof ElasticNet && !R.nonnegative;
  const early = isLinear ? 'lsqr' : loss && !loss.smoothness ? 'primal-dual' : 'fista';
  const method = asked.method ?? (penalty === 'none' && hasNoise ? early : undefined);
  const options = { ...asked, method };
  const plan = { A: given, shape, nonnegative, options, penalty } as const;
  if (!isSquares && intercept)
    return { ...plan, solver: withIntercept(given, R, (A, padded) => chooseSolver(A, padded, loss, method)) };
  if (!isSquares) return { ...plan, solver: chooseSolver(given, R, loss, method) };
  const solversFor = (A: LinearMap): Pick<Plan, 'solver' | 'blockSolver'> => ({
    solver: chooseSolver(A, R, undefined, method),
    blockSolver: () => (method === undefined ? chooseBlockSolver(A, R) : undefined),
  });
  if (!(loss || intercept)) return { ...plan, ...solversFor(given) };
  const [A, folding] = fold(given, (loss as ElasticNet | undefined)?.weights, intercept);
  const rest = { ...options, rowWeights: undefined, intercept: undefined };
  return { ...plan, A, options: rest, folding, ...solversFor(A) };
}
