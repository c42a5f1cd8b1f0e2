import type { LinearMap } from '../linear-map.js';
import { DenseMap } from './dense.js';
import { Float32DenseMap } from './float32-dense.js';
import { hasSparseForm } from './sparse.js';

/** Whether A's columns can be read without products. */
export function isStored(A: LinearMap): boolean {
  return A instanceof DenseMap || A instanceof Float32DenseMap || hasSparseForm(A);
}
