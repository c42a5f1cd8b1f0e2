// The matrices of ml-matrix and ndarray, known by their fields, so that neither package is loaded.
import { checkShape, isNumberArray, type NumberArray, sizeOf } from '../../runtime/checks.js';
import { invalid } from '../../runtime/errors.js';
import type { ForeignMatrix } from '../types.js';

type Fields = Partial<
  Record<'rows' | 'columns' | 'offset', number> & Record<'shape' | 'stride', number[]>
> & {
  data?: unknown;
  get?(row: number, col: number): number;
};

export function isForeignMatrix(value: unknown): value is ForeignMatrix {
  const { get, columns, shape, stride } = (value ?? {}) as Fields;
  return (
    typeof get === 'function' &&
    (typeof columns === 'number' || (Array.isArray(shape) && stride !== undefined))
  );
}

/** The rows of such a matrix. Those that it stores in one piece are not copied. */
function foreignRows(matrix: ForeignMatrix, name: string): NumberArray[] {
  const { data, shape, stride, offset = 0, rows, columns } = matrix as Fields;
  if (shape && shape.length !== 2) throw invalid(`the shape of ${name}`, 'two lengths', shape);
  const [height, width] = (shape ?? [rows, columns]) as number[];
  if (!shape && Array.isArray(data) && data.length === height && data[0]?.length === width) return data;
  return Array.from({ length: height }, (_, i) => {
    if (stride?.[1] === 1 && isNumberArray(data) && ArrayBuffer.isView(data))
      return data.subarray(offset + i * stride[0], offset + i * stride[0] + width);
    const row = new Array<number>(width);
    for (let j = 0; j < width; j++) row[j] = matrix.get(i, j);
    return row;
  });
}

/** The rows of a foreign matrix; any other value as it is. */
export function unwrapMatrix<T>(value: T | ForeignMatrix, name: string): T | NumberArray[] {
  return isForeignMatrix(value) ? foreignRows(value, name) : value;
}

/** The entries of such a matrix in row-major order, or of an ndarray of any rank. */
export function foreignEntries(array: ForeignMatrix): { data: Float64Array; shape: number[] } {
  const shape = checkShape('shape' in array ? array.shape : [array.rows, array.columns], 'shape');
  const data = new Float64Array(sizeOf(shape));
  const index = shape.map(() => 0);
  for (let i = 0; i < data.length; i++) {
    data[i] = array.get(...(index as [number, number]));
    for (let axis = shape.length - 1; axis >= 0 && ++index[axis] === shape[axis]; axis--) index[axis] = 0;
  }
  return { data, shape };
}
