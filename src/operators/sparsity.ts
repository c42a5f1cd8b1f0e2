// Finds the entries of an operator that has few in each row, whatever it is built from.
import { CompressedRows } from '../linalg/compressed-rows.js';
import { Matrix } from '../linalg/matrix.js';
import { Random } from '../linalg/random.js';
import { selectLargest } from '../linalg/select.js';
import { Vector } from '../linalg/vector.js';
import { scope } from '../runtime/heap.js';
import * as kernels from '../runtime/kernels.js';
import { emptyIndices, type Indices } from '../runtime/span.js';
import { ProductMap } from './algebra/compose.js';
import type { LinearMap } from './linear-map.js';
import { DenseMap } from './matrices/dense.js';
import { DiagonalMap } from './matrices/diagonal.js';
import { Float32SparseMap, hasSparseForm, SparseMap } from './matrices/sparse.js';

/** The combs that are tried. One serves if no row has two columns that are a multiple of its period apart. */
const PERIODS = [1, 3, 5, 7, 11, 17, 31, 67];
const MOST_ENTRIES = 2 ** 25;
/** A dense matrix counts as sparse if no more than this share of it is filled. */
const FILLED = 0.05;
/** Fast transforms leave errors of about this relative size where an entry is zero. */
const NOISE = 1e-14;
/** A row with more entries looks full, and one whose entries lie further apart than the second looks scattered. */
const [LONGEST_ROW, BAND] = [64, 32];
/** Where the rows lie that are looked at. */
const SAMPLES = [0.37, 0.11, 0.59, 0.73, 0.97];
const MOST_SCANNED = 2 ** 25;

export type Look = 'banded' | 'sparse' | 'full';

function compressed(matrix: Matrix, most: number): CompressedRows | undefined {
  const { rows, cols, data, stride } = matrix;
  const entries = kernels.denseCompress(rows, cols, data, stride, undefined, undefined, undefined);
  if (entries > most) return undefined;
  const out = new CompressedRows(rows, cols, entries, false);
  kernels.denseCompress(rows, cols, data, stride, out.starts, out.indices as Indices, out.values);
  return out;
}

/**
 * A comb of ones gives each row's one entry among its teeth, and a comb of column numbers tells which that is:
 * Curtis, Powell and Reid, "On the estimation of sparse Jacobian matrices".
 */
function byComb(A: LinearMap, period: number): CompressedRows | undefined {
  const { rows, cols } = A;
  const [comb, values, places] = [cols, rows, rows].map(Vector.empty);
  let found: { columns: Indices; entries: Vector } | undefined;
  const columns = emptyIndices(rows);
  for (let tooth = 0; tooth < period; tooth++) {
    for (const [isNumbered, out] of [
      [false, values],
      [true, places],
    ] as const) {
      kernels.sparsityComb(cols, period, tooth, isNumbered, comb);
      A.applyInto(comb, out);
    }
    const floor = NOISE * values.maxAbs();
    if (!kernels.sparsityDecode(rows, cols, period, tooth, floor, values, places, columns)) return undefined;
    found ??= { columns: emptyIndices(period * rows), entries: Vector.empty(period * rows) };
    found.columns.part(tooth * rows, rows).write(columns.view());
    found.entries.part(tooth * rows, rows).copy(values);
  }
  if (!found) return undefined;
  const out = new CompressedRows(rows, cols, period * rows, false);
  kernels.sparsityGather(
    rows,
    period,
    found.columns,
    found.entries,
    out.starts,
    out.indices as Indices,
    out.values,
  );
  A.applyInto(new Random().fillNormal(comb), values);
  return out.apply(comb, places).distance(values) <= 100 * NOISE * values.norm() ? out : undefined;
}

function byProbing(A: LinearMap): CompressedRows | undefined {
  const periods = PERIODS.filter((period) => period * A.rows <= MOST_ENTRIES);
  // Trials leave nothing behind, so the one that serves is run again.
  const period = periods.find((each) => scope(() => byComb(A, each) !== undefined));
  return period === undefined ? undefined : byComb(A, period);
}

/** A's entries with wide indices, in the current scope, if A is stored as sparse, is a stencil, or is mostly zeros. */
export function sparseRowsOf(A: LinearMap): CompressedRows | undefined {
  if (hasSparseForm(A)) {
    const { columns, removed } = A.sparseForm();
    return removed ? undefined : columns.transposed();
  }
  if (A instanceof DenseMap) return compressed(A.matrix, FILLED * A.rows * A.cols);
  const [left, right, ...others] = A instanceof ProductMap ? A.parts : [];
  if (!(left instanceof DiagonalMap && !left.complexInput && right && others.length === 0))
    return byProbing(A);
  return sparseRowsOf(right)?.scaleRows(left.values);
}

/** The same for any operator, however full. */
export function writeOutSparse(A: LinearMap): CompressedRows {
  return (
    sparseRowsOf(A) ??
    (compressed(A.copyRows(undefined, Matrix.empty(A.rows, A.cols)), Infinity) as CompressedRows)
  );
}

function lookOfColumns(columns: ArrayLike<number>, size: number): Look {
  const away = (j: number): number => Math.min(Math.abs(j - columns[0]), size - Math.abs(j - columns[0]));
  return Array.from(columns).every((j) => away(j) <= BAND) ? 'banded' : 'sparse';
}

/** A guess at how full A is, from one or a few of its rows. */
export function looksLike(A: LinearMap): Look {
  if (A instanceof SparseMap || A instanceof Float32SparseMap) {
    const [starts, indices] = [A.matrix.starts.view(), A.matrix.indices.view()];
    if (A.matrix.entries > LONGEST_ROW * Math.max(A.rows, A.cols)) return 'full';
    const rowAt = (share: number): ArrayLike<number> =>
      indices.subarray(...starts.subarray(Math.floor(share * A.rows)).subarray(0, 2));
    return SAMPLES.every((share) => lookOfColumns(rowAt(share), A.cols) === 'banded') ? 'banded' : 'sparse';
  }
  if (A instanceof DenseMap && A.rows * A.cols > MOST_SCANNED) return 'full';
  return scope(() => {
    const [rows, row] = [Vector.zeros(A.rows), Vector.empty(A.cols)];
    rows.set(Math.floor(SAMPLES[0] * A.rows), 1);
    const sizes = A.adjointInto(rows, row).multiply(row, row);
    const columns = selectLargest(sizes, NOISE ** 2 * sizes.max(), emptyIndices(LONGEST_ROW + 1)).toArray();
    if (columns.length > LONGEST_ROW) return 'full';
    // A difference along the last axis of a picture is short, but those along the others are not.
    return (A.inputShape ?? []).filter((length) => length > 1).length > 1
      ? 'sparse'
      : lookOfColumns(columns, A.cols);
  });
}
