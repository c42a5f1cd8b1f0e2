// A model applied to new rows.
import { shapeOf } from '../../io/stored.js';
import type { Stored, Table } from '../../io/types.js';
import { asMatrix } from '../../io/views.js';
import { dense } from '../../operators/matrices/matrices.js';
import type { DenseData, Operator } from '../../operators/types.js';
import { describe, WellposedError } from '../../runtime/errors.js';
import { usageError } from '../messages.js';
import { categoryOf, listed } from './design.js';
import type { Model } from './model.js';

/** A x + c */
export function linearPart(A: Operator | DenseData, x: Float64Array, intercept = 0): Float64Array {
  return ('apply' in A ? A : dense(A.data, A.rows, A.cols)).apply(x).map((value) => value + intercept);
}

export function probabilityOf(logOdds: number): number {
  return 1 / (1 + Math.exp(-logOdds));
}

function byPlace({ columns, intercept }: Model, array: Stored): Float64Array {
  const shape = shapeOf(array);
  const isRow = shape.length === 1 && columns.length > 1;
  const A = asMatrix(isRow ? { ...array, shape: [1, shape[0]] } : array);
  if (A.cols !== columns.length)
    throw new WellposedError(
      'SHAPE_MISMATCH',
      `found ${A.cols} columns; expected ${columns.length}, since the model has no names and takes them in order`,
    );
  return linearPart(
    A,
    Float64Array.from(columns, (column) => ('coefficient' in column ? column.coefficient : 0)),
    intercept,
  );
}

function byName({ columns, intercept }: Model, table: Table): Float64Array {
  const {
    shape: [rows, cols],
    data,
    columnNames = [],
    texts = [],
  } = table;
  const names = [...columnNames, ...texts.map(({ name }) => name)];
  const places = new Map(names.map((name, j) => [name, j]));
  const missing = columns.flatMap(({ name = '' }) => (places.has(name) ? [] : name));
  if (missing.length > 0)
    throw usageError(
      `the model needs the ${missing.length > 1 ? 'columns' : 'column'} ${listed(missing)}; ${table.columnNames ? `found ${listed(names)}` : 'found no header'}`,
    );
  const firsts = new Map([...names.entries()].reverse().map(([j, name]) => [name, j]));
  const [x, sums] = [new Float64Array(cols), new Float64Array(rows).fill(intercept)];
  for (const column of columns) {
    const name = column.name as string;
    const place = places.get(name) as number;
    if (firsts.get(name) !== place) throw usageError(`several columns are named ${describe(name)}`);
    if (place < cols !== 'coefficient' in column)
      throw usageError(
        `the model needs ${place < cols ? 'categories' : 'numbers'} in the column ${describe(name)}`,
      );
    if ('coefficient' in column) {
      x[place] = column.coefficient;
      continue;
    }
    const effects = new Map(column.categories.map((own) => [own.name, own.coefficient]));
    for (const [i, cell] of texts[place - cols].cells.entries()) {
      const effect = effects.get(categoryOf(cell));
      if (effect === undefined)
        throw usageError(
          `row ${i + 1} of the data has a category of ${describe(name)} that the fit never saw: found ${describe(cell)}; expected one of ${listed([...effects.keys()])}`,
        );
      sums[i] += effect;
    }
  }
  return cols > 0 ? linearPart({ data, rows, cols }, x).map((value, i) => value + sums[i]) : sums;
}

/** A value for every row, or for a logistic fit the probability of a one. */
export function predictions(model: Model, array: Stored): Float64Array {
  if (array.complex) throw usageError('a model needs real numbers; found complex ones');
  const isNamed = model.columns[0].name !== undefined;
  const sums = isNamed
    ? byName(model, 'data' in array ? array : { data: array.value, shape: [0, 0] })
    : byPlace(model, array);
  return model.link === 'logit' ? sums.map(probabilityOf) : sums;
}
