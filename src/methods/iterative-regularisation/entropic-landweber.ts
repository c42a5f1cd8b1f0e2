import { defineSolver, type Solver } from '../../iteration/solver.js';
import type { OperatorLike } from '../../operators/types.js';
import {
  checkChoice,
  checkFlag,
  checkPositive,
  given,
  type NumberArray,
  refuseOptions,
} from '../../runtime/checks.js';
import { type Beginning, begin, controlFor } from './begin.js';
import { backtracking } from './line-searches.js';
import { dualLoop, type Parts } from './loop.js';
import { requireLinear } from './problem.js';
import { readSampling, sampledParts } from './sampling.js';
import { readStep } from './steps.js';
import type { StoredRows } from './stored-rows.js';
import type {
  DataTermOptions,
  DualResult,
  QuadratureOptions,
  SamplingOptions,
  StopOptions,
} from './types.js';
import { fixZeros, largestColumnSum } from './zero-data.js';

export interface EntropicLandweberOptions
  extends QuadratureOptions,
    DataTermOptions,
    Omit<SamplingOptions, 'batchSize'>,
    StopOptions {
  /** The integral of x. By default it is free. */
  mass?: number;
  /** 'constant', the default, is 1 / (∫x₀ ‖A‖²); 'backtracking' doubles that whenever it can. */
  stepRule?: 'constant' | 'backtracking';
  /** The paper's λ, in place of `stepRule`. */
  stepSize?: number;
  /** Whether a step that would raise the data term is halved, for good. Default true, except with blocks. */
  safeguard?: boolean;
  /** The norm of A from L¹ to L². By default it is computed. */
  operatorNorm?: number;
  /** Whether the result has the `multipliers` of the accumulated form, x = x₀ exp(A* multipliers) up to its mass. */
  multipliers?: boolean;
}

const ENTROPIC_OPTIONS: readonly string[] = [
  'mass',
  'loss',
  'stepRule',
  'stepSize',
  'safeguard',
  'operatorNorm',
  'multipliers',
  'blocks',
  'sampler',
  'seed',
];

function firstStep(
  { state }: Beginning,
  { stepRule, stepSize, operatorNorm }: EntropicLandweberOptions,
): number {
  const { whole, problem, point } = state;
  if (stepSize !== undefined) {
    refuseOptions({ stepRule, operatorNorm }, ['stepRule', 'operatorNorm'], 'to a stepSize that you give');
    return checkPositive(stepSize, 'stepSize');
  }
  checkChoice(stepRule ?? 'constant', 'stepRule', ['constant', 'backtracking']);
  if (problem.term.name === 'kullback-leibler' || problem.term.name === 'poisson')
    return 1 / largestColumnSum(whole);
  const norm =
    operatorNorm === undefined ? whole.operatorNorm() : checkPositive(operatorNorm, 'operatorNorm');
  const size = 1 / (problem.X.integral(point.x) * norm ** 2);
  return Number.isFinite(size) ? size : 1;
}

/**
 * The paper's step for a block overshoots on a row that sees a peak of x. Near a solution, the curvature along a row
 * without negative entries is at most its largest entry times its datum.
 */
function longestRowStep({ state }: Beginning, { squares }: StoredRows): number {
  const { Y, b, term } = state.problem;
  const curvatures = squares.clone().sqrt();
  return term.name === 'norm'
    ? 1 / Y.weigh(curvatures.multiply(curvatures, b), curvatures).maxAbs()
    : Infinity;
}

function partsOf(beginning: Beginning, options: EntropicLandweberOptions): Parts {
  const { state, stopping } = beginning;
  const size = firstStep(beginning, options);
  const grows = options.stepRule === 'backtracking';
  if (options.blocks !== undefined) {
    refuseOptions({ ...options, backtracking: grows }, ['safeguard', 'backtracking'], 'to steps on blocks');
    const sampling = readSampling(beginning, options);
    const isOwn = given(options, ['stepRule', 'stepSize', 'operatorNorm']).length > 0;
    const cap = sampling.single && !isOwn ? longestRowStep(beginning, sampling.single.rows) : Infinity;
    const stepSize = Math.min(size * sampling.sampler.passLength, cap);
    return sampledParts(beginning, sampling, readStep({ stepSize }, [], true));
  }
  refuseOptions(options, ['sampler', 'seed'], 'to a call without blocks');
  const isGuarded = checkFlag(options.safeguard, 'safeguard', true) || grows;
  return { stopping, step: isGuarded ? backtracking(state, () => size, grows ? 2 : 1) : () => size };
}

/**
 * Solves A x = b for x ≥ 0 by x ← x exp(t A*(b − A x)), for kernels and data of any sign: Burger, Resmerita and Benning,
 * "An entropic Landweber method for linear ill-posed problems".
 *
 * It stops at ‖A x − b‖ ≤ tau δ, by default with tau = √1.1, or a priori, or at `objectiveTarget`, or otherwise at
 * `tolerance` ‖b‖. A step costs A, its adjoint and an exponential for each unknown.
 */
export const entropicLandweber: Solver<
  [A: OperatorLike, b: NumberArray, options?: EntropicLandweberOptions],
  DualResult
> = defineSolver((A, b, options = {}) => {
  const control = controlFor('entropicLandweber', options, ENTROPIC_OPTIONS);
  const beginning = begin(
    control,
    A,
    b,
    { ...options, penalty: 'entropy' },
    { tau: Math.sqrt(1.1), round: Math.ceil },
  );
  const { state } = beginning;
  requireLinear(state.problem, 'entropicLandweber');
  const { verdict } = fixZeros(state);
  return dualLoop('entropic-landweber', control, state, {
    ...partsOf(beginning, options),
    multipliers: options.multipliers,
    verdict,
  });
});
