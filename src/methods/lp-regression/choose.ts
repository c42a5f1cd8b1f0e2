// From the options of the lp solvers to a method.
import { conjugateExponent } from '../../functions/mirror-maps/lp-space.js';
import type { Control } from '../../iteration/control.js';
import type { Result, SolverOptions } from '../../iteration/result.js';
import type { Setup } from '../../iteration/solver.js';
import { checkChoice, checkFlag, checkNumber, checkPositive, refuseOptions } from '../../runtime/checks.js';
import { unsupported } from '../../runtime/errors.js';
import { Fit, LpIteration, type LpProblem, type LpSteps } from './fit.js';
import { InteriorPoint } from './interior-point.js';
import { Irls } from './irls.js';
import { MixedModel } from './models.js';
import { MultiplicativeWeights, singleRun } from './multiplicative-weights.js';
import { Refinement, type RefinementOptions } from './refinement.js';

export type LpMethod =
  | 'irls'
  | 'dual-irls'
  | 'interior-point'
  | 'halving-irls'
  | 'classical-irls'
  | 'refinement'
  | 'large-p-refinement'
  | 'multiplicative-weights';

export interface LpOptions extends SolverOptions, RefinementOptions {
  /** The exponent, from 1 to Infinity. */
  p: number;
  /** By default 'irls' for p from 2 to 256, 'dual-irls' from 1.05 to 2, and 'interior-point' beyond or where IRLS is slow. */
  method?: LpMethod;
  /** Whether to start from rough solutions for the exponents 4, 8, 16, …. By default only where that is faster. */
  homotopy?: boolean;
  /** For 'multiplicative-weights': a norm that the optimum does not exceed. By default that of the start. */
  bound?: number;
}

interface Counts {
  /** Weighted least-squares solves, not counting the one that gives the start. */
  solves: number;
  /** For the methods that use multiplicative weights. */
  widthReductions?: number;
}

export interface LpResult extends Result, Counts {}

interface Kind {
  /** The exponents that it takes, in words and as a test. */
  range: string;
  takes(p: number): boolean;
  options: readonly string[];
  maxIterations: number;
  isForMixed?: boolean;
}

const WIDTH_OPTIONS = ['widthReduction', 'widthThreshold', 'energyThreshold'];
const REFINING = {
  options: ['homotopy', 'stepRule', 'everyGuess', ...WIDTH_OPTIONS],
  maxIterations: 100_000,
  isForMixed: true,
};
const FINITE = { range: '1 < p < Infinity', takes: (p: number): boolean => p > 1 && p < Infinity };
const ABOVE_TWO = { range: '2 ≤ p < Infinity', takes: (p: number): boolean => p >= 2 && p < Infinity };
/** The weights 3^(2 − p) would underflow beyond. */
const MODERATE = { range: '2 ≤ p ≤ 500', takes: (p: number): boolean => p >= 2 && p <= 500 };

const KINDS: Record<LpMethod, Kind> = {
  irls: { ...FINITE, options: ['homotopy'], maxIterations: 2000, isForMixed: true },
  'dual-irls': {
    range: '1 < p ≤ 2',
    takes: (p) => p > 1 && p <= 2,
    options: ['homotopy'],
    maxIterations: 2000,
  },
  'interior-point': { range: 'any p', takes: () => true, options: [], maxIterations: 200 },
  'halving-irls': { ...ABOVE_TWO, options: ['homotopy'], maxIterations: 10_000 },
  'classical-irls': { ...FINITE, options: [], maxIterations: 200 },
  refinement: { ...MODERATE, ...REFINING },
  'large-p-refinement': { ...ABOVE_TWO, ...REFINING },
  'multiplicative-weights': { ...MODERATE, options: ['bound', ...WIDTH_OPTIONS], maxIterations: 100_000 },
};

const LP_METHODS = Object.keys(KINDS) as readonly LpMethod[];
const METHOD_OPTIONS = ['homotopy', 'bound', 'stepRule', 'everyGuess', ...WIDTH_OPTIONS];
export const LP_OPTIONS: readonly string[] = ['p', 'method', ...METHOD_OPTIONS];

/** From this exponent on, the homotopy start saves solves. */
const HOMOTOPY_FROM = 32;
/** Beyond that exponent IRLS can crawl. Unless it was asked for by name, it gives way after this many steps. */
const IRLS_PATIENCE = 80;

/** Checks the exponent, and the options of the method. */
export function readMethod(options: LpOptions, isMixed = false): LpMethod {
  const { p } = options;
  if (p !== Infinity) checkNumber(p, 'p', 'a number of at least 1, or Infinity', (value) => value >= 1);
  const usual = p < 1.05 || (p > 256 && !isMixed) ? 'interior-point' : p < 2 ? 'dual-irls' : 'irls';
  const method = checkChoice(options.method ?? usual, 'method', LP_METHODS);
  const kind = KINDS[method];
  if (isMixed && !ABOVE_TWO.takes(p))
    throw unsupported(`linear and quadratic take ${ABOVE_TWO.range}; found p = ${p}`);
  if (!kind.takes(p)) throw unsupported(`method '${method}' takes ${kind.range}; found p = ${p}`);
  if (isMixed && !kind.isForMixed) throw unsupported(`method '${method}' does not take linear or quadratic`);
  refuseOptions(
    options,
    METHOD_OPTIONS.filter((name) => !kind.options.includes(name)),
    `to method '${method}'`,
  );
  if (isMixed) refuseOptions(options, ['homotopy'], 'with linear or quadratic');
  if (method === 'irls' && p < 2) refuseOptions(options, ['homotopy'], "to method 'irls' below p = 2");
  for (const name of ['homotopy', 'everyGuess'] as const) checkFlag(options[name], name);
  if (!checkFlag(options.widthReduction, 'widthReduction', true))
    refuseOptions(options, WIDTH_OPTIONS.slice(1), 'without width reduction');
  for (const name of ['bound', 'widthThreshold', 'energyThreshold'] as const)
    if (options[name] !== undefined) checkPositive(options[name], name);
  checkChoice(options.stepRule ?? 'line-search', 'stepRule', ['line-search', 'listed', 'proven']);
  return method;
}

function* inTurn(first: Generator<void, void>, second: LpSteps): LpSteps {
  yield* first;
  return yield* second;
}

function* withFallback(first: LpSteps, second: LpSteps, onChange: () => void): LpSteps {
  for (let count = 0; count < IRLS_PATIENCE && !first.next().done; count++) yield;
  onChange();
  return yield* second;
}

function begin(
  fit: Fit,
  method: LpMethod,
  options: LpOptions,
): { steps: LpSteps; weights?: MultiplicativeWeights } {
  const { p } = options;
  const isPure = !(fit.problem.model instanceof MixedModel);
  if (method === 'interior-point') return { steps: new InteriorPoint(fit).steps() };
  const irls = new Irls(fit);
  // Every method is a single solve at p = 2, where their constants are undefined.
  if (p === 2) return { steps: irls.certified() };
  if (method === 'classical-irls') return { steps: irls.unpadded(false) };
  if (method === 'multiplicative-weights') {
    const weights = new MultiplicativeWeights(fit, p, options);
    return { steps: singleRun(fit, weights, options.bound ?? fit.value), weights };
  }
  const isCold = isPure && options.x0 === undefined;
  if (method === 'dual-irls')
    return { steps: irls.dual(options.homotopy ?? (isCold && conjugateExponent(p) > HOMOTOPY_FROM)) };
  if (p < 2) return { steps: irls.unpadded(true) };
  const refinement = method.endsWith('refinement')
    ? new Refinement(fit, method !== 'refinement', options)
    : undefined;
  const steps = refinement?.steps() ?? (method === 'irls' ? irls.certified() : irls.halving());
  const homotopy = options.homotopy ?? (isCold && method === 'irls' && p > HOMOTOPY_FROM);
  return { steps: homotopy ? inTurn(irls.homotopy(), steps) : steps, weights: refinement?.inner };
}

export function lpSetup(
  problem: LpProblem,
  method: LpMethod,
  options: LpOptions,
  control: Control,
): Setup<Counts> {
  const fit = new Fit(problem, control.tolerance ?? 1e-8);
  // The least-squares residual is a multiplier, and settles p = 2 and constraints that leave no freedom.
  if (!problem.failure && !(problem.model instanceof MixedModel))
    fit.offer(problem.work.scale(1 / (problem.u.norm() || 1), problem.u));
  const { steps, weights } = begin(fit, method, options);
  const mayCrawl = method === 'irls' && options.p > HOMOTOPY_FROM && !(problem.model instanceof MixedModel);
  const allSteps =
    mayCrawl && options.method === undefined
      ? withFallback(steps, new InteriorPoint(fit).steps(), () => {
          iteration.method = 'interior-point';
          fit.handOver();
        })
      : steps;
  const iteration: LpIteration = new LpIteration(method, KINDS[method].maxIterations, fit, allSteps);
  return {
    iteration,
    control,
    extra: () => ({ solves: fit.solves, ...(weights && { widthReductions: weights.widthReductions }) }),
  };
}
