// Drops the rows of weight zero. For the squared loss it also folds the weights and the intercept into A and b.
import { equalGroups } from '../../functions/penalties/groups.js';
import { Vector } from '../../linalg/vector.js';
import { RowTransform } from '../../operators/algebra/row-transform.js';
import { readSelection, subsetOf } from '../../operators/algebra/subset.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { temporary } from '../../runtime/heap.js';
import { emptyIndices, indicesOf } from '../../runtime/span.js';

/** The rows that a solver sees, in the current scope. */
export interface Rows {
  readonly A: LinearMap;
  /** The user's rows that count, as they were given. */
  readonly kept: LinearMap;
  /** The weights that are left to the loss. */
  readonly weights: Vector | undefined;
  /** How many rows are independent: one fewer than A has if they were centred. */
  readonly measurements: number;
  /** Whether A and b differ from the user's. */
  readonly isChanged: boolean;
  /** The data that go with A, for the user's. They last until the next call. */
  data(b: Vector): Vector;
  /** The intercept that was folded in, if one was, for the user's data. */
  intercept(x: Vector, b: Vector): number | undefined;
}

/** Without the rows of weight zero, unless there are no others. */
export function keptRows(A: LinearMap, weights: Vector | undefined): Rows {
  const whole = {
    A,
    kept: A,
    weights,
    measurements: A.rows,
    isChanged: false,
    data: (b: Vector) => b,
    intercept: () => undefined,
  };
  if (!weights || weights.min() > 0 || weights.max() === 0) return whole;
  const chosen = weights.support(emptyIndices(weights.length));
  const selection = readSelection(A, 'rows', chosen.toArray());
  const [kept, places, data] = [
    temporary(subsetOf(A, 'rows', selection)),
    indicesOf(selection),
    Vector.empty(selection.length),
  ];
  return {
    ...whole,
    A: kept,
    kept,
    weights: Vector.empty(chosen.length).gather(weights, chosen),
    measurements: kept.rows,
    isChanged: true,
    data: (b) => data.gather(b, places),
  };
}

/** For the squared loss, which then needs neither weights nor an intercept. */
export function foldedRows(A: LinearMap, rowWeights: Vector | undefined, intercept: boolean): Rows {
  const rows = keptRows(A, rowWeights);
  const { kept } = rows;
  const weights = rows.weights?.min() === 1 && rows.weights.max() === 1 ? undefined : rows.weights;
  if (!weights && !intercept) return { ...rows, weights };
  const data = Vector.empty(kept.rows);
  const spread =
    weights && kept.complexOutput
      ? equalGroups(weights.length, 2).scale(weights, data.fill(1), data)
      : weights;
  const transform = new RowTransform(kept.rows, spread, intercept, kept.complexOutput);
  return {
    A: transform.after(kept),
    kept,
    weights: undefined,
    measurements: Math.max(1, kept.rows - Number(intercept)),
    isChanged: true,
    data: (b) => transform.applyExactly(rows.data(b), data),
    intercept: (x, b) => (intercept ? transform.intercept(kept, x, rows.data(b)) : undefined),
  };
}
