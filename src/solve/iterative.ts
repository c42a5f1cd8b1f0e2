// The methods that regularise by stopping early or by a shift, and so have no λ. They also take nonlinear operators.
import { NOISE_OPTIONS } from '../iteration/noise.js';
import type { Result } from '../iteration/result.js';
import {
  type BanachConjugateGradientOptions,
  banachConjugateGradient,
} from '../methods/iterative-regularisation/banach-conjugate-gradient.js';
import {
  type BanachLandweberOptions,
  banachLandweber,
} from '../methods/iterative-regularisation/banach-landweber.js';
import {
  type DualIterationOptions,
  dualIteration,
} from '../methods/iterative-regularisation/dual-iteration.js';
import {
  type EntropicLandweberOptions,
  entropicLandweber,
} from '../methods/iterative-regularisation/entropic-landweber.js';
import { expectationMaximization } from '../methods/iterative-regularisation/expectation-maximization.js';
import {
  type HomotopyOptions,
  homotopyPerturbation,
} from '../methods/iterative-regularisation/homotopy-perturbation.js';
import { type LandweberOptions, landweber } from '../methods/iterative-regularisation/landweber.js';
import { type SmartOptions, smart } from '../methods/iterative-regularisation/smart.js';
import {
  kaczmarz,
  type StochasticMirrorOptions,
  stochasticMirrorDescent,
} from '../methods/iterative-regularisation/stochastic-mirror-descent.js';
import type { DualResult, ForwardModel } from '../methods/iterative-regularisation/types.js';
import {
  type NewtonLavrentievOptions,
  newtonLavrentiev,
} from '../methods/newton-lavrentiev/newton-lavrentiev.js';
import { isNonlinear } from '../operators/nonlinear.js';
import { checkChoice, given, type NumberArray } from '../runtime/checks.js';
import { unsupported } from '../runtime/errors.js';
import { beyond, type Options } from './implied.js';

/** The name of an iterative method with that method's options. */
export type IterativeOptions =
  | ({ method?: 'landweber' } & LandweberOptions)
  | ({ method: 'banach-landweber' } & BanachLandweberOptions)
  | ({ method: 'homotopy-perturbation' } & HomotopyOptions)
  | ({ method: 'banach-conjugate-gradient' } & BanachConjugateGradientOptions)
  | ({ method: 'stochastic-mirror-descent' | 'kaczmarz' } & StochasticMirrorOptions)
  | ({ method: 'entropic-landweber' | 'expectation-maximization' } & EntropicLandweberOptions)
  | ({ method: 'smart' } & SmartOptions)
  | ({ method: 'newton-lavrentiev' } & NewtonLavrentievOptions)
  | ({ method: 'dual-iteration' } & DualIterationOptions);

/** With the `shift` of 'newton-lavrentiev'. */
export type IterativeResult = DualResult & { shift?: number };

interface Entry {
  readonly run: (A: never, b: NumberArray, options: never) => Result;
  readonly isLinearOnly?: boolean;
  /** Options of `solve` that the method meets by its nature. */
  readonly implied?: Options;
  /** Where `solve` departs from the paper's defaults for a faster start. */
  readonly defaults?: (options: Options) => Options;
}

const SQUARES = { loss: 'squares' };
const UNPENALISED = { ...SQUARES, penalty: 'none' };
const POSITIVE = { nonnegative: true, penalty: 'entropy' };

const ENTRIES: Record<string, Entry> = {
  landweber: { run: landweber, implied: SQUARES },
  'banach-landweber': { run: banachLandweber, implied: UNPENALISED },
  'homotopy-perturbation': { run: homotopyPerturbation, implied: SQUARES },
  'banach-conjugate-gradient': { run: banachConjugateGradient, isLinearOnly: true, implied: UNPENALISED },
  'stochastic-mirror-descent': { run: stochasticMirrorDescent, implied: SQUARES },
  kaczmarz: { run: kaczmarz, implied: SQUARES },
  'entropic-landweber': {
    run: entropicLandweber,
    isLinearOnly: true,
    implied: POSITIVE,
    defaults: (options) =>
      given(options, ['blocks', 'safeguard', 'stepSize']).length > 0 ? {} : { stepRule: 'backtracking' },
  },
  'expectation-maximization': {
    run: expectationMaximization,
    isLinearOnly: true,
    implied: { ...POSITIVE, loss: 'poisson' },
  },
  smart: { run: smart, isLinearOnly: true },
  'newton-lavrentiev': { run: newtonLavrentiev, implied: UNPENALISED },
  'dual-iteration': { run: dualIteration },
};

export const ITERATIVE_METHODS: readonly string[] = Object.keys(ENTRIES);
const NONLINEAR_METHODS = ITERATIVE_METHODS.filter((name) => !ENTRIES[name].isLinearOnly);
const FRONT_DOOR_TAU = 1.01;

export function isIterative(A: unknown, options: unknown): boolean {
  return isNonlinear(A) || ITERATIVE_METHODS.includes((options as Options | undefined)?.method as string);
}

/** The front door's τ, wherever the discrepancy principle stops the method and the theory allows so small a one. */
function tauFor(name: string, options: Options): Options {
  const hasOwn =
    given(options, ['nonlinearity', 'capped', 'noiseBounds']).length > 0 || name === 'newton-lavrentiev';
  return hasOwn || given(options, NOISE_OPTIONS).length === 0 ? {} : { tau: FRONT_DOOR_TAU };
}

export function solveIteratively(A: ForwardModel, b: NumberArray, asked: object): Result {
  const { method = 'landweber', lambda, shape, ...rest } = asked as Options;
  const name = isNonlinear(A)
    ? checkChoice(method, 'method, for a nonlinear operator,', NONLINEAR_METHODS)
    : String(method);
  if (lambda !== undefined && lambda !== 'discrepancy')
    throw unsupported(
      `lambda does not apply to the method '${name}', which regularises by itself; give a noise level`,
    );
  const { run, implied = {}, defaults } = ENTRIES[name];
  const own = beyond(rest, implied);
  const options = {
    ...tauFor(name, own),
    ...defaults?.(own),
    ...own,
    ...(own.penalty === 'tv' && { shape }),
  };
  return run(A as never, b, options as never);
}
