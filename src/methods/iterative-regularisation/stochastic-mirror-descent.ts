import type { EuclideanMirror } from '../../functions/mirror-maps/norm-mirrors.js';
import type { LineVariation, Variation } from '../../functions/penalties/variation.js';
import { NOISE_OPTIONS } from '../../iteration/noise.js';
import { defineSolver, type Setup, type Solver } from '../../iteration/solver.js';
import { checkChoice, checkFlag, given, type NumberArray, refuseOptions } from '../../runtime/checks.js';
import { unsupported } from '../../runtime/errors.js';
import { type Beginning, begin, controlFor } from './begin.js';
import { type DualExtra, dualLoop, type Parts } from './loop.js';
import { MIRROR_OPTIONS } from './read-mirror.js';
import { type GateOptions, readSampling, SAMPLING_OPTIONS, type Sampling, sampledParts } from './sampling.js';
import { readStep, STEP_OPTIONS, type StepChoice } from './steps.js';
import { splitSweep } from './sweep.js';
import type {
  DualResult,
  ForwardModel,
  MirrorOptions,
  QuadratureOptions,
  SamplingOptions,
  StepOptions,
  StopOptions,
} from './types.js';

export interface KaczmarzOptions
  extends QuadratureOptions,
    MirrorOptions,
    StepOptions<'minimal-error' | 'noise-aware' | 'constant'>,
    SamplingOptions,
    GateOptions,
    StopOptions {
  /** The α of a constant step that falls like (k + 1)^−α. Default 0. */
  decay?: number;
  /** Whether the result has the `multipliers` of the dual form. */
  multipliers?: boolean;
}

export interface StochasticMirrorOptions extends KaczmarzOptions {
  /** For the penalty 'tv': makes the differences of x unknowns too, so that a step needs no denoising. */
  split?: boolean;
  /** Of the split step: the one that the proofs cover (the default), or the one that the paper prints. */
  denominator?: 'proved' | 'printed';
}

const KACZMARZ_OPTIONS: readonly string[] = [
  ...MIRROR_OPTIONS,
  ...STEP_OPTIONS,
  ...SAMPLING_OPTIONS,
  'noiseBounds',
  'decay',
  'multipliers',
];
const STOCHASTIC_OPTIONS: readonly string[] = [...KACZMARZ_OPTIONS, 'split', 'denominator'];

function splitParts(
  beginning: Beginning,
  { sampler, single }: Sampling,
  choice: StepChoice,
  options: StochasticMirrorOptions,
): Parts {
  const { state, stopping } = beginning;
  const own = ['penalty', 'penaltyWeight', 'shape', 'boundary'];
  const strays = [
    ...MIRROR_OPTIONS.filter((name) => !own.includes(name)),
    'gridWeights',
    'rowWeights',
    'multipliers',
  ];
  refuseOptions(options, [...strays, 'nonlinearity', 'operatorNorm'], 'to split total variation');
  if (options.penalty !== 'tv' || !single)
    throw unsupported(
      "split needs the penalty 'tv' and single rows of a real matrix that is small enough to store",
    );
  checkChoice(choice.step, 'stepRule, for split total variation,', ['minimal-error', 'noise-aware']);
  const printed =
    checkChoice(options.denominator ?? 'proved', 'denominator', ['proved', 'printed']) === 'printed';
  const { penalty, strength } = state.map as EuclideanMirror;
  const { D } = penalty as LineVariation | Variation;
  return {
    stopping,
    sampler,
    sweep: splitSweep(beginning, { ...single, choice }, { D, penaltyWeight: strength, printed }),
  };
}

function stochastic(
  [name, method, own]: [name: string, method: string, own: readonly string[]],
  sampler: (isLinear: boolean) => SamplingOptions['sampler'],
): (F: unknown, b: unknown, options?: StochasticMirrorOptions) => Setup<DualExtra> {
  return (F, b, options = {}) => {
    const control = controlFor(name, options, own);
    const isGated = options.noiseBounds !== undefined;
    // The paper's steps fit an equation's noise too, and so never bring all within their bounds at once.
    const isPapers =
      isGated && given(options, ['stepRule', 'stepSize', 'stopAfter', 'aPriori', 'split']).length > 0;
    const beginning = begin(control, F, b, options, { tau: isPapers ? 1 : 1.1 });
    const { state, stopping } = beginning;
    const isNoiseAware = isGated
      ? !isPapers
      : given(options, NOISE_OPTIONS).length > 0 && stopping.steps === undefined;
    const usual = isNoiseAware ? 'noise-aware' : 'minimal-error';
    const choice = readStep(options, ['minimal-error', 'noise-aware', 'constant'], true, usual);
    const sampling = readSampling(beginning, {
      ...options,
      sampler: options.sampler ?? sampler(state.problem.linear !== undefined),
    });
    if (checkFlag(options.split, 'split'))
      return dualLoop(method, control, state, splitParts(beginning, sampling, choice, options));
    refuseOptions(options, ['denominator'], 'to steps that are not split');
    return dualLoop(method, control, state, {
      ...sampledParts(beginning, sampling, choice),
      multipliers: options.multipliers,
    });
  };
}

type Equations = ForwardModel | readonly ForwardModel[];

/**
 * Solves many equations a few at a time, for the x of least ½‖x‖² + β R(x) or entropy: Jin, Lu and Zhang, "Stochastic
 * mirror descent method for linear ill-posed problems in Banach spaces". A list of operators gives nonlinear blocks.
 *
 * Between passes it stops at ‖F(x) − b‖ ≤ tau δ, or once every equation is within tau times its `noiseBounds`, or
 * without either at `tolerance` ‖b‖; or it stops a priori. A step costs its rows twice and a mirror map. Rows of a
 * matrix-free operator are stored first if they fit; otherwise a step costs two whole products.
 */
export const stochasticMirrorDescent: Solver<
  [F: Equations, b: NumberArray, options?: StochasticMirrorOptions],
  DualResult
> = defineSolver(
  stochastic(['stochasticMirrorDescent', 'stochastic-mirror-descent', STOCHASTIC_OPTIONS], () => 'uniform'),
);

/**
 * The same steps in Kaczmarz's orders: rows drawn by their squared norms, as by Strohmer and Vershynin, or nonlinear
 * equations in turn. With the penalty 'l1' it is the randomised sparse Kaczmarz method.
 */
export const kaczmarz: Solver<[F: Equations, b: NumberArray, options?: KaczmarzOptions], DualResult> =
  defineSolver(
    stochastic(['kaczmarz', 'kaczmarz', KACZMARZ_OPTIONS], (isLinear) => (isLinear ? 'row-norms' : 'cyclic')),
  );
