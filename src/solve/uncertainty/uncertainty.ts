import { Control } from '../../iteration/control.js';
import { NOISE_OPTIONS, noiseNorm } from '../../iteration/noise.js';
import type { Result, Warning } from '../../iteration/result.js';
import { Random } from '../../linalg/random.js';
import { criticalValue } from '../../linalg/student.js';
import { Vector } from '../../linalg/vector.js';
import { readData, readOperator } from '../../operators/convert.js';
import type { OperatorLike } from '../../operators/types.js';
import { RULE_OPTIONS } from '../../parameter/rules.js';
import { checkInteger, checkNumber, type NumberArray } from '../../runtime/checks.js';
import { unsupported } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import { isIterative } from '../iterative.js';
import { isJointProblem } from '../joint.js';
import { foldedRows } from '../normalise/rows.js';
import type { SolveOptions, SolveSettings, SparseOptions } from '../options.js';
import { solveAny } from '../solve.js';
import { isSparseProblem } from '../sparse.js';
import { readRowOptions, SOLVE_OPTIONS } from '../state.js';
import { bootstrapSpread } from './bootstrap.js';
import { linearSpread } from './linear.js';
import type { Fit, Spread } from './spread.js';

interface IntervalOptions {
  /** The probability that an interval is to have. Default 0.95. */
  level?: number;
  /** How many solves probing or the bootstrap takes. Default 200. */
  samples?: number;
  /** For their random draws, and those of a rule. Default 0. */
  seed?: number;
}

/** The options of `solve`. A noise level may also stand beside a number for `lambda`, and then only sizes the errors. */
export type UncertaintyOptions = (SolveOptions | SparseOptions | (SolveSettings & { lambda: number })) &
  IntervalOptions;

export interface UncertaintyResult extends Result {
  /** How much each entry of x would vary if the noise were drawn again. It leaves out the bias of a penalty. */
  standardErrors: Float64Array;
  interval: { lower: Float64Array; upper: Float64Array };
  level: number;
  /** How the errors were found. */
  uncertaintyMethod: 'exact' | 'probing' | 'asymptotic' | 'bootstrap';
  /** The share of each true entry that reaches its own estimate: one if there is no bias. Not from the bootstrap. */
  resolution?: Float64Array;
  /** The standard deviation of the noise in a row of weight one, given or estimated. */
  noiseStd?: number;
  interceptUncertainty?: { standardError: number; lower: number; upper: number };
}

/** With fewer degrees of freedom the residual says nothing of the noise. */
const LEAST_FREEDOM = 0.5;

const NOISE_UNKNOWN: Warning = {
  code: 'noise-unknown',
  message:
    'the fit leaves no residual from which to judge the noise, so the errors are infinite; give a noise level beside a number for lambda',
};

function without(options: SolveSettings, names: readonly string[]): SolveSettings {
  return Object.fromEntries(Object.entries(options).filter(([name]) => !names.includes(name)));
}

function withIntervals({ result, options, A }: Fit, spread: Spread, level: number): UncertaintyResult {
  const { x, intercept } = result;
  const { method, freedom, noiseStd, resolution, failures } = spread;
  const isKnown = freedom >= LEAST_FREEDOM;
  const hasMinimum = result.warnings.every(({ code }) => code !== 'separated');
  const errors = (isKnown && hasMinimum ? spread.errors : spread.errors.fill(Infinity)).toArray();
  const reach = isKnown ? criticalValue(level, freedom) : 1;
  const bound = (given: number | NumberArray | undefined, j: number, open: number): number =>
    typeof given === 'object' ? given[j] : (given ?? open);
  const floor = options.nonnegative || options.simplex || options.penalty === 'entropy' ? 0 : -Infinity;
  const message = `${failures} of the solves behind the errors did not converge, so the intervals may be wrong`;
  const standardError = errors[A.cols];
  return {
    ...result,
    warnings: [
      ...result.warnings,
      ...(isKnown ? [] : [NOISE_UNKNOWN]),
      ...(failures > 0 ? [{ code: 'unreliable-intervals', message }] : []),
    ],
    standardErrors: errors.slice(0, A.cols),
    interval: {
      lower: x.map((value, j) =>
        Math.max(value - reach * errors[j], floor, bound(options.lower, j, -Infinity)),
      ),
      upper: x.map((value, j) => Math.min(value + reach * errors[j], bound(options.upper, j, Infinity))),
    },
    level,
    uncertaintyMethod: method,
    ...(resolution && { resolution }),
    ...(isKnown && noiseStd !== undefined && { noiseStd }),
    ...(intercept !== undefined && {
      interceptUncertainty: {
        standardError,
        lower: intercept - reach * standardError,
        upper: intercept + reach * standardError,
      },
    }),
  };
}

/** Solves as `solve` does, and adds a standard error and an interval for every entry of x, at the λ that was used. */
export function uncertainty(
  A: OperatorLike,
  b: NumberArray,
  options: UncertaintyOptions = {},
): UncertaintyResult {
  if (isIterative(A, options) || isJointProblem(options))
    throw unsupported('uncertainty needs a linear operator, one right-hand side and a method that minimises');
  const asked = options as SolveSettings & IntervalOptions;
  const control = new Control(asked, 'uncertainty', [...SOLVE_OPTIONS, 'level', 'samples']);
  const level = checkNumber(asked.level ?? 0.95, 'level', 'above 0 and below 1', (p) => p > 0 && p < 1);
  const samples = checkInteger(asked.samples ?? 200, 'samples', 2, 1e6);
  const isFixed = typeof asked.lambda === 'number';
  const hasNoise = NOISE_OPTIONS.some((name) => asked[name] !== undefined);
  if (hasNoise && (asked.loss === 'logistic' || asked.loss === 'poisson') && isFixed)
    throw unsupported(`a noise level does not apply to the errors of the loss '${asked.loss}'`);
  const isSparse = isSparseProblem(asked);
  const isPenalised = (asked.penalty ?? (hasNoise || asked.lambda ? 'l2' : 'none')) !== 'none';
  const hasRule = isPenalised && !isFixed && !isSparse;
  const stated = without(asked, [
    'level',
    'samples',
    ...(hasRule ? [] : ['seed']),
    ...(isFixed ? NOISE_OPTIONS : []),
  ]);
  return scope(() => {
    const random = new Random(asked.seed);
    const map = readOperator(A);
    const data = readData(b, map);
    const { intercept, rowWeights } = readRowOptions(map, asked);
    const noiseStd = scope(() => {
      if (!hasNoise) return undefined;
      const rows = foldedRows(map, rowWeights, intercept && (asked.loss ?? 'squares') === 'squares');
      return (noiseNorm(asked, rows.data(data)) as number) / Math.sqrt(rows.A.rows);
    });
    const result = solveAny(map, b, stated);
    const fitted = map.applyInto(Vector.of(result.x), Vector.empty(map.rows));
    const again = without(stated, [
      'x0',
      'history',
      'onIteration',
      ...(hasRule ? [...RULE_OPTIONS, ...NOISE_OPTIONS] : []),
    ]);
    const fit: Fit = {
      A: map,
      b: data,
      result,
      fitted: fitted.scale(1, fitted, result.intercept ?? 0),
      rowWeights,
      options: hasRule ? { ...again, lambda: result.lambda } : again,
      noiseStd,
      samples,
      random,
      control,
    };
    return withIntervals(fit, (!isSparse && linearSpread(fit)) || bootstrapSpread(fit), level);
  });
}
