// What is said of a fit beside its coefficients.
import { joinColumns } from '../../imaging/channels.js';
import type { DenseArray } from '../../io/types.js';
import type { Result } from '../../iteration/result.js';
import type { SolveSettings } from '../../solve/options.js';
import { solveAny } from '../../solve/solve.js';
import type { UncertaintyResult } from '../../solve/uncertainty/uncertainty.js';
import { rounded } from '../messages.js';
import type { Task } from '../task.js';
import { linearPart } from './prediction.js';

/** A factorisation just for the rank may take this many multiply-adds. */
const MOST_RANK_WORK = 2e9;

export type Bounded = Result & Partial<UncertaintyResult>;

export interface Quality {
  rSquared?: number;
  devianceExplained?: number;
  accuracy?: number;
  rank?: number;
}

/** Each compares the fit with the best constant. */
export function qualityOf({ A, data: [b] }: Task, result: Result, options: SolveSettings): Quality {
  const { rowWeights, intercept, loss } = options;
  const fit = linearPart(A, result.x, result.intercept);
  const total = (term: (value: number, i: number) => number): number =>
    b.reduce((sum, value, i) => sum + (rowWeights?.[i] ?? 1) * term(value, i), 0);
  const mean = total((value) => value) / total(() => 1);
  const explained = (
    error: (value: number, fitted: number) => number,
    constant: number,
  ): number | undefined => {
    const most = total((value) => error(value, constant));
    return most > 0 && b.some((value) => value !== b[0])
      ? 1 - total((value, i) => error(value, fit[i])) / most
      : undefined;
  };
  const isCheap = !('apply' in A) && A.rows * A.cols * Math.min(A.rows, A.cols) <= MOST_RANK_WORK;
  const rank = result.rank ?? (isCheap ? solveAny(A, b, { intercept, rowWeights }).rank : undefined);
  if (loss !== 'logistic')
    return { rSquared: explained((value, fitted) => (value - fitted) ** 2, mean), rank };
  const surprise = (label: number, z: number): number =>
    Math.max(0, z) - label * z + Math.log1p(Math.exp(-Math.abs(z)));
  return {
    devianceExplained: explained(surprise, Math.log(mean / (1 - mean))),
    accuracy: total((label, i) => Number(label === Number(fit[i] > 0))) / total(() => 1),
    rank,
  };
}

export function percent(share: number): string {
  return `${rounded(100 * share)}%`;
}

/** Rows for the summary. */
export function qualityRows(result: Bounded & Quality): [string, string | false][] {
  const {
    rSquared,
    devianceExplained,
    accuracy,
    level,
    uncertaintyMethod,
    interceptUncertainty: own,
  } = result;
  return [
    ['R²', rSquared !== undefined && rounded(rSquared)],
    ['explained', devianceExplained !== undefined && `${percent(devianceExplained)} of the deviance`],
    ['accuracy', accuracy !== undefined && percent(accuracy)],
    [
      'intervals',
      level !== undefined &&
        `${percent(level)}, ${uncertaintyMethod}${own ? `; the intercept's is ${rounded(own.lower)} to ${rounded(own.upper)}` : ''}`,
    ],
  ];
}

/** A row for every entry of x. */
export function intervalTable(
  { x, standardErrors = x, interval, resolution }: Bounded,
  rowNames?: string[],
): DenseArray {
  const columns = {
    x,
    'standard error': standardErrors,
    lower: interval?.lower ?? x,
    upper: interval?.upper ?? x,
    ...(resolution && { resolution }),
  };
  const columnNames = Object.keys(columns);
  return {
    data: joinColumns(Object.values(columns)),
    shape: [x.length, columnNames.length],
    columnNames,
    rowNames,
  };
}
