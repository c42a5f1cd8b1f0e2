// A stored array as the matrix, vector or picture that a caller needs.
import { dense, sparse } from '../operators/matrices/matrices.js';
import type { DenseData, Operator } from '../operators/types.js';
import { WellposedError } from '../runtime/errors.js';

import { isSparse, matrixShape, shapeOf, toDense, toReal } from './stored.js';
import type { DenseArray, Image, Stored } from './types.js';

/** Serves as A. A table's names come with it. */
export type Matrix = (DenseData | Operator) & Pick<DenseArray, 'columnNames' | 'rowNames'>;

function wrongShape(expected: string, array: Stored): WellposedError {
  return new WellposedError(
    'SHAPE_MISMATCH',
    `expected ${expected}; found an array of ${shapeOf(array).join(' × ')}`,
  );
}

export function asMatrix(array: Stored): Matrix {
  const [rows, cols] = matrixShape(array, 'a matrix');
  const { complex } = array;
  if (isSparse(array))
    return sparse({ rows, cols, row: array.row, col: array.col, value: array.value }, { complex });
  const { data, columnNames, rowNames } = array;
  const matrix = complex ? dense(data, rows, cols, { complex }) : { data, rows, cols };
  return Object.assign(matrix, columnNames && { columnNames }, rowNames && { rowNames });
}

export function asVector(array: Stored): Float64Array {
  if (shapeOf(array).filter((length) => length > 1).length > 1)
    throw wrongShape('one row or one column', array);
  return toDense(array).data;
}

/** A picture, or a stack that says it is one. */
export function asImage(array: Stored): Image {
  const shape = shapeOf(array).slice(isSparse(array) ? 0 : array.pageAxes);
  if (!(shape.length === 2 || (shape.length === 3 && shape[2] <= 4)))
    throw wrongShape('a picture of height × width, with up to 4 channels', array);
  const real = toReal(array, 'a picture');
  return { ...real, depth: real.depth ?? 64 };
}

/** For formats that hold a single picture. */
export function asPicture(array: Stored): Image {
  if (!isSparse(array) && array.pageAxes) throw wrongShape('one picture (a .tif holds a stack)', array);
  return asImage(array);
}
