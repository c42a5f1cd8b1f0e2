import { Control } from '../../iteration/control.js';
import { NOISE_OPTIONS, type NoiseOptions, noiseNorm } from '../../iteration/noise.js';
import type { Result, SolverOptions } from '../../iteration/result.js';
import { defineSolver, type Solver } from '../../iteration/solver.js';
import type { Vector } from '../../linalg/vector.js';
import { largestEntry } from '../../operators/column-sizes.js';
import { readData, readOperator } from '../../operators/convert.js';
import type { LinearMap } from '../../operators/linear-map.js';
import type { OperatorLike } from '../../operators/types.js';
import {
  checkChoice,
  checkFlag,
  checkNonnegative,
  checkNumber,
  checkPositive,
  type NumberArray,
  refuseOptions,
} from '../../runtime/checks.js';
import { invalid, unsupported } from '../../runtime/errors.js';
import { LevelScheme, type LevelSettings } from './levels.js';
import { readAccuracy, readStepRule } from './options.js';

export interface MirrorProxL1Options extends Omit<SolverOptions, 'x0'>, NoiseOptions {
  /** The norm of the fit: 2 or Infinity. Default 2, or Infinity with `maxNoise`. */
  p?: number;
  /** The δ of a fit in the maximum norm: the largest error of any entry of b. */
  maxNoise?: number;
  /** 1/ρ. If given, it minimises the fit over ‖x‖₁ ≤ l1Radius instead. */
  l1Radius?: number;
  /** The ε in the units of b, in place of the relative `tolerance`. */
  accuracy?: number;
  /** ω: ‖x‖₁ may be 1 + ω times the least. Default 0. */
  normSlack?: number;
  /** κ in (0.01, 0.99): a stage ends when its bounds are within a factor 1 + κ. Default 0.75. */
  stageGap?: number;
  /** The distance function of the l1 balls. Default 'power'. */
  geometry?: 'power' | 'entropy';
  /** Whether a stage starts where the last ended. Default: for p = 2. */
  warmStart?: boolean;
  /** Default 'adaptive'. */
  stepRule?: 'adaptive' | 'constant';
  /** L, the largest p-norm of a column, or a bound on it. It spares a matrix-free operator min(rows, cols) products. */
  columnNorm?: number;
}

export interface MirrorProxL1Result extends Result {
  gap: number;
  /** A proven lower bound on the least `objective`. */
  lowerBound: number;
  /** ‖Ax − b‖ₚ, and the same over ‖b‖ₚ. */
  fit: number;
  relativeFit: number;
  /** By how much `fit` exceeds the noise level, and a bound on that over L times the least ‖x‖₁. Zero with `l1Radius`. */
  violation: number;
  relativeViolation: number;
  /** The last radius 1/ρ, and a proven lower bound on the fit of every x within it. */
  l1Radius: number;
  fitLowerBound: number;
  /** A x */
  fitted: Float64Array;
  /** The y that proves `lowerBound`, and Aᵀy. */
  dual: Float64Array;
  correlations: Float64Array;
  stages: number;
  /** Pairs of a product with A and one with Aᵀ. */
  calls: number;
}

/** By default the fit exceeds a noise level by no more than this share of it. */
const MOST_EXCESS = 0.1;
const SEARCH_OPTIONS = [...NOISE_OPTIONS, 'maxNoise', 'normSlack', 'stageGap', 'warmStart'];
const OWN_OPTIONS = ['p', 'l1Radius', 'accuracy', 'geometry', 'stepRule', 'columnNorm', ...SEARCH_OPTIONS];

function readSettings(A: LinearMap, b: Vector, options: MirrorProxL1Options): LevelSettings {
  const { p = options.maxNoise === undefined ? 2 : Infinity, l1Radius, columnNorm } = options;
  if (p !== 2 && p !== Infinity) throw invalid('p', '2 or Infinity', p);
  if (p === 2) refuseOptions(options, ['maxNoise'], 'to p = 2');
  else refuseOptions(options, NOISE_OPTIONS, 'to a fit in the maximum norm; give maxNoise');
  if (l1Radius !== undefined) refuseOptions(options, SEARCH_OPTIONS, 'together with l1Radius');
  const largestColumn = (): number => (p === 2 ? Math.sqrt(A.columnSquares().max()) : largestEntry(A));
  const noise = noiseNorm(options, b) ?? checkNonnegative(options.maxNoise ?? 0, 'maxNoise');
  return {
    p,
    noise,
    mostExcess: options.tolerance === undefined && noise > 0 ? MOST_EXCESS * noise : Infinity,
    fixedRadius: l1Radius === undefined ? undefined : checkPositive(l1Radius, 'l1Radius'),
    geometry: checkChoice(options.geometry ?? 'power', 'geometry', ['power', 'entropy']),
    isConstant: readStepRule(options) === 'constant',
    warmStart: checkFlag(options.warmStart, 'warmStart', p === 2),
    normSlack: checkNonnegative(options.normSlack ?? 0, 'normSlack'),
    stageGap: checkNumber(
      options.stageGap ?? 0.75,
      'stageGap',
      'in (0.01, 0.99)',
      (kappa) => kappa > 0.01 && kappa < 0.99,
    ),
    tolerance: options.tolerance ?? 5e-4,
    accuracy: readAccuracy(options),
    columnNorm: columnNorm === undefined ? largestColumn() : checkPositive(columnNorm, 'columnNorm'),
  };
}

function certificates(
  scheme: LevelScheme,
  b: Vector,
  { fixedRadius, noise, columnNorm }: LevelSettings,
): Omit<MirrorProxL1Result, keyof Result> & { gap: number } {
  const { fit, fitBound, normBound } = scheme;
  const violation = fixedRadius === undefined ? Math.max(0, fit - noise) : 0;
  return {
    gap: scheme.measure().gap ?? 0,
    lowerBound: fixedRadius === undefined ? normBound : fitBound,
    fit,
    relativeFit: fit && fit / scheme.dataNorm,
    violation,
    relativeViolation: violation / (columnNorm * normBound) || 0,
    l1Radius: scheme.radius,
    fitLowerBound: fitBound,
    fitted: b.clone().add(1, scheme.residual).toArray(),
    dual: scheme.dual.toArray(),
    correlations: scheme.correlations.toArray(),
    stages: scheme.stages,
    calls: scheme.steps.calls,
  };
}

/**
 * The least ‖x‖₁ with ‖Ax − b‖ₚ ≤ δ, for p = 2 or ∞: Juditsky, Kılınç-Karzan and Nemirovski, "Mirror Prox solver for
 * min ‖x‖₁ : ‖Ax − b‖ₚ ≤ δ, user's guide". δ is the noise level, and zero by default. A step takes about 2.3 products
 * with A and with Aᵀ, and the number of steps grows like 1/ε.
 *
 * Every iterate has ‖x‖₁ ≤ (1 + ω) `lowerBound`. It has converged when ‖Ax − b‖ₚ ≤ δ + ε, where ε is `accuracy`, or
 * tolerance L `lowerBound` and at most √tolerance ‖b‖ₚ. With `l1Radius` it has converged when `gap` ≤ ε, which is
 * `accuracy` or tolerance L l1Radius. Defaults: 5e-4, with ε at most a tenth of a positive δ, and 50,000 steps.
 */
export const mirrorProxL1: Solver<
  [A: OperatorLike, b: NumberArray, options?: MirrorProxL1Options],
  MirrorProxL1Result
> = defineSolver((operator: OperatorLike, data: NumberArray, options: MirrorProxL1Options = {}) => {
  const control = new Control(options, 'mirrorProxL1', OWN_OPTIONS);
  refuseOptions(options, ['x0'], 'to mirrorProxL1, whose bounds grow from x = 0');
  const A = readOperator(operator);
  const b = readData(data, A);
  if (A.complexInput) throw unsupported('mirrorProxL1 finds a real x; found an A whose input is complex');
  const settings = readSettings(A, b, options);
  const iteration = new LevelScheme(A, b, settings);
  return { iteration, control, extra: () => certificates(iteration, b, settings) };
});
