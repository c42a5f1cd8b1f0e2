import { scope } from '../runtime/heap.js';
import * as kernels from '../runtime/kernels.js';
import { emptyIndices, type Indices, indicesOf } from '../runtime/span.js';
import type { CompressedRows } from './compressed-rows.js';
import { GramFactor } from './gram-factor.js';
import { Matrix } from './matrix.js';
import { Vector } from './vector.js';

/** The most multiply-adds in forming SᵀS, and the most entries in its factor. */
const MOST_PRODUCTS = 2e8;
const MOST_ENTRIES = 2 ** 25;
/** A few rows that would fill the factor are kept apart, and brought in by Woodbury's identity. */
const MOST_DENSE_ROWS = 64;
const isDenseRow = (length: number, cols: number): boolean => length > 32 + 4 * Math.sqrt(cols);
/** For a unit diagonal, Cholesky's method is trusted down to this pivot, and rotations down to the second. */
const [LEAST_PIVOT, LEAST_ROTATED] = [1e-5, 1e-13];
/** What is added to a singular matrix's unit diagonal: more where Woodbury's identity would cancel against it. */
const [SHIFT, SHIFT_BESIDE_DENSE] = [1e-14, 1e-10];
/** Rotations may cost this many times as much as Cholesky's method. */
const ROTATION_COST = 50;

export interface SparseFactor {
  /** Whether the matrix had to be shifted, so that solves are only approximate. */
  readonly isShifted: boolean;
  /** Whether Cholesky's method was not enough. */
  readonly isOrthogonal: boolean;
  /** b ← H⁻¹ b */
  solve(b: Vector): Vector;
}

/** The rows that are factored and those that are kept apart, unless there is too much of either. */
function splitRows(starts: Int32Array, cols: number): { sparse?: Int32Array; dense: Int32Array } | undefined {
  const dense: number[] = [];
  let products = 0;
  for (let i = 0; i + 1 < starts.length; i++) {
    const length = starts[i + 1] - starts[i];
    if (isDenseRow(length, cols)) dense.push(i);
    else products += length ** 2;
  }
  if (products > MOST_PRODUCTS || dense.length > MOST_DENSE_ROWS || dense.length * cols > MOST_ENTRIES)
    return undefined;
  const apart = new Set(dense);
  const sparse =
    dense.length > 0 ? Int32Array.from(starts.subarray(1).keys()).filter((i) => !apart.has(i)) : undefined;
  return { sparse, dense: Int32Array.from(dense) };
}

/** Factors H = Sᵀ diag(w) S + diag(d) for one sparse S and any w and d. It lives in the scope that made it. */
export class SparseGram {
  private constructor(
    private readonly whole: CompressedRows,
    private readonly S: CompressedRows,
    private readonly rows: { sparse?: Indices; dense?: Indices },
    private readonly order: Indices,
    private readonly place: Indices,
    private readonly starts: Indices,
    private readonly indices: Indices,
    /** The multiply-adds of a factorisation. */
    readonly work: number,
  ) {}

  /** Orders the columns and counts the fill. Undefined if a factorisation would take more than `mostWork`. */
  static analyse(whole: CompressedRows, mostWork: number): SparseGram | undefined {
    const n = whole.cols;
    const split = splitRows(whole.starts.view(), n);
    if (!split) return undefined;
    const rows = {
      sparse: split.sparse && indicesOf(split.sparse),
      dense: split.sparse && indicesOf(split.dense),
    };
    const S = rows.sparse ? whole.selectRows(rows.sparse) : whole;
    const [order, place, starts, gramStarts] = [n, n, n + 1, n + 1].map(emptyIndices);
    const marks = emptyIndices(3 * n);
    const T = S.transposed();
    const pattern = [
      n,
      S.starts,
      S.indices as Indices,
      T.starts,
      T.indices as Indices,
      marks,
      gramStarts,
    ] as const;
    const entries = kernels.gramPattern(...pattern, undefined);
    if (entries > MOST_ENTRIES) return undefined;
    const gram = emptyIndices(entries);
    kernels.gramPattern(...pattern, gram);
    T.free();
    scope(() =>
      kernels.minimumDegree(
        n,
        gramStarts,
        gram,
        order,
        place,
        emptyIndices(Math.ceil(kernels.minimumDegreeWorkspace(n, entries))),
      ),
    );
    const tree = [n, gramStarts, gram, order, place, MOST_ENTRIES, starts] as const;
    const work = kernels.factorPattern(...tree, undefined, marks);
    const indices = work <= mostWork ? emptyIndices(starts.view()[n]) : undefined;
    if (indices) kernels.factorPattern(...tree, indices, marks);
    for (const part of [gram, gramStarts, marks]) part.free();
    return indices && new SparseGram(whole, S, rows, order, place, starts, indices, work);
  }

  /** The diagonal of H without d, in the current scope. */
  diagonal(w: Vector): Vector {
    const out = Vector.empty(this.whole.cols);
    return scope(() => this.whole.squared().adjoint(w, out));
  }

  /** In the current scope. */
  factor(w: Vector, d: Vector, skipsCholesky = false): SparseFactor {
    const { S, rows, order, place, starts, indices } = this;
    const n = S.cols;
    const rootsAt = (chosen?: Indices): Vector =>
      (chosen ? Vector.empty(chosen.length).gather(w, chosen) : w.clone()).sqrt();
    const [evening, values, row] = [
      this.diagonal(w).add(1, d).sqrt(),
      Vector.empty(indices.length),
      Vector.zeros(n),
    ];
    evening.divide(Vector.empty(n).fill(1), evening);
    const { isOrthogonal, isShifted } = scope(() => {
      const entries = Vector.empty(S.values.length);
      kernels.sparseScaleRows(S.rows, S.starts, S.values, rootsAt(rows.sparse), entries);
      // An unknown that nothing sees gets a one, and its solves a zero.
      const own = Vector.empty(n).divide(evening, evening).scale(-1, undefined, 1);
      const evened = d.clone().multiply(d, evening);
      own.add(1, evened.multiply(evened, evening));
      const matrix = [n, S.rows, S.starts, S.indices as Indices, entries, own, evening] as const;
      const work = emptyIndices(3 * n + S.rows);
      const cholesky = (): number =>
        kernels.sparseCholesky(...matrix, place, starts, indices, values, row.fill(0), work);
      if (!skipsCholesky && cholesky() >= LEAST_PIVOT) return { isOrthogonal: false, isShifted: false };
      const most = ROTATION_COST * (this.work + S.values.length);
      const least = kernels.sparseRotations(
        ...matrix,
        order,
        place,
        starts,
        indices,
        most,
        values,
        row.fill(0),
        work,
      );
      if (least >= (rows.dense ? Math.sqrt(SHIFT_BESIDE_DENSE) : LEAST_ROTATED))
        return { isOrthogonal: true, isShifted: false };
      let shift = rows.dense ? SHIFT_BESIDE_DENSE : SHIFT;
      for (own.scale(1, own, shift); !(cholesky() > 0) && shift < 1; shift *= 100)
        own.scale(1, own, 100 * shift);
      return { isOrthogonal: false, isShifted: true };
    });
    const triangle = [n, order, evening, starts, indices, values] as const;
    const correct =
      rows.dense &&
      this.denseCorrection(rows.dense, rootsAt(rows.dense), (v, out) =>
        kernels.sparseForward(...triangle, v, out),
      );
    return {
      isOrthogonal,
      isShifted,
      solve(b): Vector {
        kernels.sparseForward(...triangle, b, row);
        correct?.(row);
        kernels.sparseBackward(...triangle, row, b);
        return b;
      },
    };
  }

  /** z ← (I + WᵀW)⁻¹ z, where W is the dense rows times R⁻¹. */
  private denseCorrection(
    dense: Indices,
    roots: Vector,
    forward: (v: Vector, out: Vector) => void,
  ): (z: Vector) => void {
    const [count, n] = [dense.length, this.S.cols];
    const [W, spare, image] = [
      this.whole.expandRows(dense, Matrix.empty(count, n)).scale(roots),
      Vector.empty(n),
      Vector.empty(count),
    ];
    for (let i = 0; i < count; i++) forward(spare.copy(W.row(i)), W.row(i));
    const inner = new GramFactor(
      Matrix.empty(count, count).gram(W, 'rows'),
      () => W,
      Vector.empty(count).fill(1),
    );
    return (z) => z.add(-1, W.adjoint(inner.solve(W.apply(z, image)), spare));
  }
}
