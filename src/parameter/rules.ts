// Checks the options of a rule, runs it on whichever path is cheapest, and solves for its λ.
import type { Control } from '../iteration/control.js';
import type { Outcome } from '../iteration/driver.js';
import { type NoiseOptions, noiseNorm } from '../iteration/noise.js';
import type { Spectra } from '../iteration/penalised.js';
import { type CurvePoint, isSuccess, type Warning } from '../iteration/result.js';
import { checkArray, checkInteger, checkNumber, checkPositive, type NumberArray } from '../runtime/checks.js';
import { invalid, unsupported, WellposedError } from '../runtime/errors.js';
import { scope } from '../runtime/heap.js';
import { aPriori } from './a-priori.js';
import { byBalancing } from './balancing.js';
import { byCrossValidation } from './cross-validation.js';
import { byDiscrepancy } from './discrepancy.js';
import { byGcv, byGcvOrSure, bySure, type GcvForm } from './gcv.js';
import { byLCurve } from './l-curve.js';
import { noiseByDifferences } from './noise-estimate.js';
import { type Choice, type Grid, type Path, ROBUST_LOSSES, type RuleProblem } from './path.js';
import { byQuasiOptimality } from './quasi-optimality.js';
import { SolverPath, solverGrid } from './solver-path.js';
import { SpectralPath, spectralGrid } from './spectral-path.js';

export const RULES = [
  'discrepancy',
  'balancing',
  'a-priori',
  'sure',
  'gcv',
  'robust-gcv',
  'cv',
  'lcurve',
  'quasi-optimality',
] as const;
export type RuleName = (typeof RULES)[number];

export interface RuleOptions extends NoiseOptions {
  /** The discrepancy principle aims at a residual of `tau` times the noise's norm. Default 1.01. */
  tau?: number;
  /** For 'cv': how many, by default 5, or each row's fold. */
  folds?: number | NumberArray;
  /** For 'cv': take the largest λ whose error is within one standard error of the least. */
  oneStandardError?: boolean;
  /** For 'a-priori': the ν of x = (AᵀA)^ν w, above 0 and at most 1. Default 0.5. */
  sourceExponent?: number;
  /** The least and the greatest λ that a rule may look at. Not for 'discrepancy' or 'a-priori'. */
  lambdaRange?: readonly [number, number];
  /** For random folds and probes. Default 0. */
  seed?: number;
}

const NEED_NOISE = ['discrepancy', 'balancing', 'a-priori', 'sure'] as const;
export type NoiseRuleName = (typeof NEED_NOISE)[number];
const NEED_SQUARES: readonly RuleName[] = ['sure', 'lcurve'];
const GCV_FORMS: readonly RuleName[] = ['gcv', 'robust-gcv'];
const SCANNING = RULES.filter((rule) => rule !== 'discrepancy' && rule !== 'a-priori');
const RULES_TAKING = {
  tau: ['discrepancy'],
  folds: ['cv'],
  oneStandardError: ['cv'],
  sourceExponent: ['a-priori'],
  lambdaRange: SCANNING,
  seed: RULES,
} as const;
/** The options of rules beside the noise level. */
export const RULE_OPTIONS = Object.keys(RULES_TAKING) as (keyof typeof RULES_TAKING)[];

export const DEFAULT_TAU = 1.01;
/** If a rule takes the top of its grid, the grid is raised by this factor, a few times at most. */
const RAISE = 100;
const MOST_RAISES = 2;
/** How far below the λ of the shortest column the range goes. */
const DEPTH = 1e-10;
const LEAST_FOLDED = 10;

export interface Ruling {
  outcome: Outcome;
  extra: { lambda: number; rule: RuleName; curve: CurvePoint[] };
}

export function refuse(message: string): never {
  throw new WellposedError('INVALID_ARGUMENT', message);
}

function checkFit(rule: RuleName, options: RuleOptions, hasNoise: boolean): void {
  if ((NEED_NOISE as readonly RuleName[]).includes(rule) !== hasNoise) {
    refuse(
      hasNoise
        ? `the rule '${rule}' takes no noise level; found one`
        : `the rule '${rule}' needs a noise level: noise, noiseStd or relativeNoise`,
    );
  }
  const stray = RULE_OPTIONS.find(
    (name) => options[name] !== undefined && !(RULES_TAKING[name] as readonly string[]).includes(rule),
  );
  if (stray) throw new WellposedError('UNSUPPORTED', `${stray} does not apply to the rule '${rule}'`);
}

function readRange(value: unknown): Pick<Grid, 'floor' | 'top'> | undefined {
  if (value === undefined) return undefined;
  const range = checkArray(value, 'lambdaRange');
  if (range.length === 2 && range[0] > 0 && range[0] < range[1] && range[1] < Infinity)
    return { floor: range[0], top: range[1] };
  throw invalid('lambdaRange', 'two positive finite numbers, the smaller first', value);
}

/** A long column sets the top of the range, and a short one may matter far below its usual end. */
function widened(grid: Grid, { shortestLambda, b }: RuleProblem): Grid {
  const floor = Math.min(grid.floor, DEPTH * (shortestLambda?.(b.norm() / Math.sqrt(b.length)) || Infinity));
  return { ...grid, floor, isPremature: shortestLambda && ((lambda, rms) => lambda > shortestLambda(rms)) };
}

function edgeWarnings({ lambda, curve }: Choice): Warning[] {
  const [first, last] = [curve[0], curve.at(-1)];
  if (!last || (lambda < first.lambda && lambda > last.lambda)) return [];
  const message =
    lambda >= first.lambda
      ? 'the best λ is the largest that was tried, so the data may hold no signal that this model can find; check A and the penalty'
      : 'the best λ is the least that was tried, so the data may be nearly free of noise, or their noise correlated; if they are noisy, give a noise level';
  return [{ code: 'lambda-at-edge', message }];
}

/** The rules that look along a grid of λ. */
class Scan {
  private readonly spectra: Spectra | undefined;
  private readonly range: Pick<Grid, 'floor' | 'top'> | undefined;

  constructor(
    private readonly problem: RuleProblem,
    private readonly options: RuleOptions,
    private readonly control: Control,
    private readonly seed: number,
  ) {
    this.range = readRange(options.lambdaRange);
    this.spectra = problem.solver.spectra?.(control, seed);
  }

  /** Without a rule, it is GCV in the form that suits the problem. */
  choose(rule: RuleName | undefined, noise = 0): Choice & { rule?: RuleName } {
    const { problem, spectra, range } = this;
    const isPredictive = rule === undefined || rule === 'sure' || GCV_FORMS.includes(rule);
    let grid = {
      ...widened(spectra ? spectralGrid(spectra, isPredictive) : solverGrid(problem, isPredictive), problem),
      ...range,
    };
    if (!(grid.top > 0) || (spectra && problem.b.norm() === 0))
      return { lambda: problem.solver.limit().lambda, curve: [], isFound: true };
    const ceiling = range || spectra ? 0 : problem.solver.limit().lambda;
    for (let raises = 0; ; raises++) {
      const choice = this.onGrid(rule, grid, noise);
      // A lasso's degrees of freedom can reach the rows before its residual falls, and GCV then sees nothing.
      if (
        rule === undefined &&
        problem.isLasso &&
        choice.lambda >= grid.top &&
        problem.measurements >= LEAST_FOLDED
      )
        return { ...this.onGrid('cv', grid, noise), rule: 'cv' };
      spectra?.prepare?.(choice.lambda);
      if (choice.lambda < grid.top || grid.top >= ceiling || raises === MOST_RAISES || !choice.isFound)
        return choice;
      grid = { ...grid, top: Math.min(ceiling, RAISE * grid.top) };
    }
  }

  private onGrid(rule: RuleName | undefined, grid: Grid, noise: number): Choice {
    const { problem, spectra, control, seed } = this;
    if (rule === 'cv') return byCrossValidation(problem, grid, control, seed, this.options);
    const run = (path: Path): Choice => {
      if (rule === 'lcurve') return byLCurve(path);
      if (rule === 'quasi-optimality') return byQuasiOptimality(path);
      if (rule === 'balancing') return byBalancing(path, noise / Math.sqrt(path.rows));
      if (rule === 'sure') return bySure(path, noise / Math.sqrt(path.rows));
      const { b, denoisedShape } = problem;
      if (rule === undefined && denoisedShape)
        return byGcvOrSure(path, () => noiseByDifferences(b, denoisedShape));
      return byGcv(path, rule as GcvForm | undefined);
    };
    if (!spectra) {
      return scope(() => {
        const path = new SolverPath(problem, grid, control, seed);
        const choice = run(path);
        if (control.isSpent || path.degree === 2) path.returnTo(choice.lambda);
        return choice;
      });
    }
    // The spectra improve as the rule goes. Its whole curve must come from the same ones.
    for (;;) {
      const { revision } = spectra;
      const choice = run(new SpectralPath(spectra, problem.measurements, grid));
      if (spectra.revision === revision) return choice;
    }
  }
}

/**
 * Chooses λ and solves for it. Without a rule it takes the discrepancy principle if there is a noise level,
 * otherwise GCV, or cross-validation for labels and for a loss that expects outliers.
 */
export function solveByRule(
  problem: RuleProblem,
  named: RuleName | undefined,
  options: RuleOptions,
  control: Control,
): Ruling {
  const noise = noiseNorm(options, problem.b);
  const isLabels = problem.loss === 'logistic';
  const isRobust = isLabels || ROBUST_LOSSES.includes(problem.loss);
  const asked = named ?? (noise !== undefined ? 'discrepancy' : isRobust ? 'cv' : 'gcv');
  if (isLabels && asked !== 'cv')
    throw unsupported(
      `the rule '${asked}' does not apply to the loss 'logistic'; use 'cv' or a number for lambda`,
    );
  if ((problem.loss !== 'squares' && NEED_SQUARES.includes(asked)) || (isRobust && GCV_FORMS.includes(asked)))
    throw unsupported(`the rule '${asked}' needs the loss 'squares'; 'cv' suits any`);
  checkFit(asked, options, noise !== undefined);
  const seed = checkInteger(options.seed ?? 0, 'seed', 0);
  if (asked === 'discrepancy') {
    const target = checkPositive(options.tau ?? DEFAULT_TAU, 'tau') * (noise as number);
    const { outcome, lambda, curve } = byDiscrepancy(problem, target, control);
    return { outcome: { ...outcome, iterations: control.iterations }, extra: { lambda, rule: asked, curve } };
  }

  const choose = (): Choice & { rule?: RuleName } => {
    if (asked !== 'a-priori')
      return new Scan(problem, options, control, seed).choose(
        !isRobust && noise === undefined ? named : asked,
        noise,
      );
    const { sourceExponent } = options;
    if (sourceExponent !== undefined)
      checkNumber(sourceExponent, 'sourceExponent', 'above 0 and at most 1', (nu) => nu > 0 && nu <= 1);
    return { lambda: aPriori(problem, noise as number, seed, sourceExponent), curve: [], isFound: true };
  };
  const choice = scope(choose);
  const { lambda, curve, isFound, rule = asked } = choice;
  const wasCut = control.isSpent;
  const outcome = problem.solver.solve(lambda, control);
  const failure = wasCut ? (control.interruption() ?? 'max-iterations') : isFound ? undefined : 'stalled';
  const status = isSuccess(outcome.status) ? (failure ?? outcome.status) : outcome.status;
  const warnings = [
    ...(outcome.warnings ?? []),
    ...(wasCut || options.oneStandardError ? [] : edgeWarnings(choice)),
  ];
  return {
    outcome: { ...outcome, status, warnings, iterations: control.iterations },
    extra: { lambda, rule, curve },
  };
}
