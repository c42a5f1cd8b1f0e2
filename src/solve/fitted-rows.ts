// Row weights and an intercept for the least-squares methods that know of neither.
import type { LinearMap } from '../operators/linear-map.js';
import { checkFlag } from '../runtime/checks.js';
import { unsupported } from '../runtime/errors.js';
import type { Options } from './implied.js';
import { foldedRows, type Rows } from './normalise/rows.js';
import { readRowOptions } from './state.js';

export function changesRows({ intercept, rowWeights }: Options): boolean {
  return checkFlag(intercept, 'intercept') || rowWeights !== undefined;
}

/** In the current scope. */
export function fittedRows(A: LinearMap, options: Options): Rows {
  if ((options.loss ?? 'squares') !== 'squares' || A.complexOutput)
    throw unsupported('for this problem, intercept and rowWeights need real data and the squared loss');
  const { rowWeights, intercept } = readRowOptions(A, options);
  return foldedRows(A, rowWeights, intercept);
}
