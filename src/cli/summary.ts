// A result in words.

import type { Overall } from '../imaging/types.js';
import type { Status } from '../iteration/result.js';
import { rounded } from './messages.js';
import { qualityRows } from './regression/review.js';

export const MEANINGS: Readonly<Record<Status, string>> = {
  converged: "the method's stopping test holds for this solution",
  discrepancy: 'the residual has come down to the noise level',
  'max-iterations': 'the steps ran out before the stopping test held; raise --max-iterations or --tolerance',
  'time-limit': 'the time ran out before the stopping test held',
  aborted: 'the solve was interrupted',
  stalled: 'the method stopped making progress before the stopping test held',
  diverged: 'the iteration diverged',
  infeasible:
    'no solution meets all that was asked; the noise level may be too low, or the constraints may contradict each other',
};

function listed(values: readonly number[]): string {
  return `${values.slice(0, 4).map(rounded).join(', ')}${values.length > 4 ? ', ...' : ''}`;
}

export function summaryOf(result: Overall, seconds: number): [name: string, value: string][] {
  const { status, method, iterations, rule, residualNorm, objective, gap, rank, parts = [result] } = result;
  const lambdas = (result.lambda === undefined ? parts : [result]).flatMap(({ lambda }) => lambda ?? []);

  const rows: [string, string | false][] = [
    ['status', status],
    [
      'method',
      `${method}, ${iterations} ${iterations === 1 ? 'iteration' : 'iterations'}, ${seconds.toFixed(2)} s`,
    ],
    ['lambda', lambdas.length > 0 && `${listed(lambdas)}${rule ? ` (${rule})` : ''}`],
    ['noise', result.noiseStd !== undefined && rounded(result.noiseStd)],
    ['intercept', parts[0].intercept !== undefined && listed(parts.map(({ intercept = 0 }) => intercept))],
    ...qualityRows(result),
    ['rank', rank !== undefined && String(rank)],
    ['residual', !Number.isNaN(residualNorm) && rounded(residualNorm)],
    ['objective', !Number.isNaN(objective) && rounded(objective)],
    ['gap', gap !== undefined && rounded(gap)],
  ];
  return rows.filter((row): row is [string, string] => row[1] !== false);
}

/** Typed arrays become plain ones. */
export function toJson(value: unknown): string {
  return JSON.stringify(value, (_, item) =>
    ArrayBuffer.isView(item) ? Array.from(item as Float64Array) : item,
  );
}
