import { readVector, type Vector } from '../linalg/vector.js';
import { invalid, unsupported } from '../runtime/errors.js';
import { temporary } from '../runtime/heap.js';
import { CallbackMap } from './callback.js';
import { LinearMap } from './linear-map.js';
import { denseFromData, denseFromRows } from './matrices/dense.js';
import { isForeignMatrix } from './matrices/foreign.js';
import type { DenseData, OperatorDefinition } from './types.js';

/** The operator that `value` is or stands for. If the result is not `value` itself, the caller owns it. */
export function toLinearMap(value: unknown, name: string): LinearMap {
  if (value instanceof LinearMap) {
    value.assertLive(name);
    return value;
  }
  if (Array.isArray(value) || isForeignMatrix(value)) return denseFromRows(value, name);
  if (typeof value === 'object' && value !== null) {
    if ('jacobian' in value) throw unsupported(`${name} must be linear here; found a nonlinear operator`);
    // This also takes in operators from another copy of the library.
    if ('adjoint' in value) return new CallbackMap(value as OperatorDefinition);
    if ('data' in value && !('indptr' in value)) {
      const { data, rows, cols } = value as DenseData;
      return denseFromData(data, rows, cols, name);
    }
  }
  throw invalid(name, 'an operator, an array of rows or { data, rows, cols }', value);
}

/** The operator that `value` stands for, until the current scope ends. */
export function readOperator(value: unknown, name = 'A'): LinearMap {
  const map = toLinearMap(value, name);
  return map === value ? map : temporary(map);
}

/** The data of the problem A x ≈ b, in the current scope. */
export function readData(b: unknown, A: { readonly rows: number }): Vector {
  return readVector(b, 'b', A.rows, 'the rows of A');
}
