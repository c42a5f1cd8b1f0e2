// Checks the options of a problem, and states it once for all that follows.
import { LOSS_OPTIONS, readLoss } from '../functions/losses/read-loss.js';
import { PENALTY_OPTIONS, readWeights } from '../functions/penalties/read-penalty.js';
import type { Penalty } from '../functions/penalty.js';
import type { LossName, PenaltyName } from '../functions/types.js';
import { NOISE_OPTIONS } from '../iteration/noise.js';
import type { Shape } from '../linalg/fft.js';
import type { Vector } from '../linalg/vector.js';
import type { LinearMap } from '../operators/linear-map.js';
import { RULE_OPTIONS } from '../parameter/rules.js';
import { checkFlag, checkShape, sizeOf } from '../runtime/checks.js';
import { unsupported, WellposedError } from '../runtime/errors.js';
import { type LinearConstraints, readLinearConstraints } from '../solvers/linear-constraints.js';
import { readPenaltyFor } from '../solvers/proximal/read-problem.js';
import type { ProblemOptions } from './options.js';

/** The options that say what to minimise, apart from λ. */
export const PROBLEM_OPTIONS: readonly string[] = [
  'method',
  'intercept',
  'standardise',
  'equalities',
  'inequalities',
  ...PENALTY_OPTIONS,
  ...LOSS_OPTIONS,
];

/** Every option of `solve` beside those of all solvers. */
export const SOLVE_OPTIONS: readonly string[] = [
  'lambda',
  ...NOISE_OPTIONS,
  ...RULE_OPTIONS,
  'nonzeros',
  'maxNoise',
  ...PROBLEM_OPTIONS,
];

export type Asked = ProblemOptions & Partial<Record<'lambda' | (typeof NOISE_OPTIONS)[number], unknown>>;

/** The user's problem, for any b and λ, in the current scope. */
export interface Problem {
  readonly A: LinearMap;
  readonly shape: Shape;
  readonly nonnegative: boolean;
  readonly intercept: boolean;
  readonly hasNoise: boolean;
  /** One for each entry of b. */
  readonly rowWeights: Vector | undefined;
  readonly linear: LinearConstraints | undefined;
  readonly lossName: LossName;
  readonly penaltyName: PenaltyName | 'custom';
  /** With the constraints. Its defaults follow this operator, which is A or some of its rows. */
  penaltyFor(A: LinearMap): Penalty;
  /** The data term for these rows and their weights. Undefined stands for plain ½‖·‖². */
  lossFor(A: LinearMap, rowWeights: Vector | undefined): Penalty | undefined;
}

export function readShape({ cols, inputShape, complexInput }: LinearMap, given: unknown): Shape {
  const shape = checkShape(given ?? inputShape ?? cols, 'shape');
  if (sizeOf(shape) === cols) return shape;
  if (complexInput && 2 * sizeOf(shape) === cols) return [...shape, 2];
  const message = `shape [${shape.join(', ')}] has ${sizeOf(shape)} entries; expected ${cols} (the cols of A)`;
  throw new WellposedError('SHAPE_MISMATCH', message);
}

/** What a fit by A asks of its rows. */
export function readRowOptions(
  A: LinearMap,
  options: Pick<ProblemOptions, 'intercept' | 'rowWeights'>,
): Pick<Problem, 'intercept' | 'rowWeights'> {
  const intercept = checkFlag(options.intercept, 'intercept');
  if (intercept && A.complexOutput) throw unsupported('intercept does not apply to complex data');
  const count = A.complexOutput ? A.rows / 2 : A.rows;
  return {
    intercept,
    rowWeights: readWeights(options.rowWeights, 'rowWeights', count, 'one for each entry of b'),
  };
}

export function stateProblem(A: LinearMap, asked: Asked): Problem {
  const hasNoise = NOISE_OPTIONS.some((name) => asked[name] !== undefined);
  const penalty = asked.penalty ?? (hasNoise || asked.lambda !== undefined ? 'l2' : 'none');
  if (hasNoise && asked.loss === 'logistic')
    throw unsupported("a noise level does not apply to the loss 'logistic'");
  const shape = readShape(A, asked.shape);
  return {
    A,
    shape,
    hasNoise,
    nonnegative: checkFlag(asked.nonnegative, 'nonnegative'),
    ...readRowOptions(A, asked),
    linear: readLinearConstraints(asked, A.cols),
    lossName: asked.loss ?? 'squares',
    penaltyName: typeof penalty === 'string' ? penalty : 'custom',
    penaltyFor: (rows) =>
      readPenaltyFor({ ...asked, penalty, shape: penalty === 'tv' ? shape : undefined }, rows, true),
    lossFor: (rows, weights) => readLoss({ ...asked, rowWeights: weights?.toArray() }, rows),
  };
}
