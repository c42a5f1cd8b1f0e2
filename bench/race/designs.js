// Matrices and data that the problems of the race are made of.
import { norm, range } from '../../test/support/reference.js';

export const tabulate = (length, entry) => new Float64Array(length).map((_, i) => entry(i));
export const difference = (x, y) => x.map((value, i) => value - y[i]);

export function denseProducts(A, rows, cols) {
  const apply = (x) => {
    const out = new Float64Array(rows);
    for (let j = 0; j < cols; j++)
      for (let i = 0; x[j] !== 0 && i < rows; i++) out[i] += A[i * cols + j] * x[j];
    return out;
  };
  const adjoint = (y) => {
    const out = new Float64Array(cols);
    for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) out[j] += A[i * cols + j] * y[i];
    return out;
  };
  return { apply, adjoint };
}

/** The products with compressed lines: `gather` gives one value a line, `scatter` takes one. */
export function compressedProducts({ indptr, indices, data }, length) {
  const lines = indptr.length - 1;
  const gather = (x) => {
    const out = new Float64Array(lines);
    for (let i = 0; i < lines; i++)
      for (let k = indptr[i]; k < indptr[i + 1]; k++) out[i] += data[k] * x[indices[k]];
    return out;
  };
  const scatter = (y) => {
    const out = new Float64Array(length);
    for (let i = 0; i < lines; i++)
      for (let k = indptr[i]; y[i] !== 0 && k < indptr[i + 1]; k++) out[indices[k]] += data[k] * y[i];
    return out;
  };
  return { gather, scatter };
}

export function withNoise(random, clean, share) {
  const noise = tabulate(clean.length, random.normal);
  const factor = (share * norm(clean)) / norm(noise);
  return clean.map((value, i) => value + factor * noise[i]);
}

export function denseDesign(random, rows, cols, correlation) {
  const A = tabulate(rows * cols, random.normal);
  const fresh = Math.sqrt(1 - correlation ** 2);
  for (let k = 0; k < A.length; k++) if (k % cols > 0) A[k] = correlation * A[k - 1] + fresh * A[k];
  return { arrays: { A }, ...denseProducts(A, rows, cols) };
}

export function sparseDesign(random, rows, cols, density) {
  const perColumn = Math.round(density * rows);
  const indptr = Int32Array.from(range(cols + 1), (j) => j * perColumn);
  const indices = new Int32Array(cols * perColumn);
  for (let j = 0; j < cols; j++) {
    const chosen = new Set();
    while (chosen.size < perColumn) chosen.add(random.below(rows));
    indices.set(Int32Array.from(chosen).sort(), j * perColumn);
  }
  const arrays = { indptr, indices, data: tabulate(indices.length, random.normal) };
  const { gather, scatter } = compressedProducts(arrays, rows);
  return { arrays, apply: scatter, adjoint: gather };
}
