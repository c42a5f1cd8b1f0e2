// Row weights and an intercept for the least-squares methods that know of neither.
import { readWeights } from '../functions/penalties/read-penalty.js';
import { Vector } from '../linalg/vector.js';
import { readSelection, subsetOf } from '../operators/algebra/subset.js';
import type { LinearMap } from '../operators/linear-map.js';
import { checkFlag } from '../runtime/checks.js';
import { unsupported } from '../runtime/errors.js';
import { temporary } from '../runtime/heap.js';
import { emptyIndices, indicesOf } from '../runtime/span.js';
import type { Options } from './implied.js';
import { RowTransform } from './row-transform.js';

export interface FittedRows {
  readonly A: LinearMap;
  /** The data that go with A, for the user's. */
  data(b: Vector): Vector;
  intercept(x: Vector, b: Vector): number | undefined;
}

export function changesRows({ intercept, rowWeights }: Options): boolean {
  return checkFlag(intercept, 'intercept') || rowWeights !== undefined;
}

/** In the current scope. */
export function fittedRows(A: LinearMap, { intercept, rowWeights, loss = 'squares' }: Options): FittedRows {
  if (loss !== 'squares' || A.complexOutput)
    throw unsupported('for this problem, intercept and rowWeights need real data and the squared loss');
  const given = readWeights(rowWeights as never, 'rowWeights', A.rows, 'one for each entry of b');
  const hasZeros = given?.min() === 0 && given.max() > 0;
  const selection = hasZeros && readSelection(A, 'rows', given.support(emptyIndices(A.rows)).toArray());
  const kept = selection ? temporary(subsetOf(A, 'rows', selection)) : A;
  const pick = (b: Vector): Vector =>
    selection ? Vector.empty(kept.rows).gather(b, indicesOf(selection)) : b;
  const transform = new RowTransform(kept.rows, given && pick(given), intercept === true);
  return {
    A: transform.after(kept),
    data: (b) => transform.applyInto(pick(b), Vector.empty(kept.rows)),
    intercept: (x, b) => (intercept ? transform.intercept(kept, x, pick(b)) : undefined),
  };
}
