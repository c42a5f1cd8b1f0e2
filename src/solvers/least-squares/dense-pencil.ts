import { Matrix } from '../../linalg/matrix.js';
import { lanczosEstimate } from '../../linalg/spectral-norm.js';
import { type Svd, thinSvd } from '../../linalg/svd.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { DenseMap } from '../../operators/matrices/dense.js';
import { SparseMap } from '../../operators/matrices/sparse.js';
import { scope } from '../../runtime/heap.js';
import { Resource } from '../../runtime/resource.js';
import { estimatedSquares, indicator, unevenness } from './column-lengths.js';
import type { Pencil } from './damped-system.js';

/** Enough to come within a small factor of a norm, or of an inverse's. */
export const ESTIMATE_STEPS = 3;
/** How far a factorisation without column pivoting must stay from numerical singularity. */
export const RANK_MARGIN = 100;
/** Rounding error that is this far below a singular value, or below √λ, does not show in the objective. */
export const CLEAR_MARGIN = 1e6;
/** Columns whose lengths are within this factor need no evening. */
export const EVEN = 32;

/** ‖A‖, roughly and from below. */
export function roughNorm(A: Pick<LinearMap, 'rows' | 'cols' | 'roundTrip'>): number {
  return scope(() => {
    const image = Vector.zeros(A.rows);
    return Math.sqrt(
      lanczosEstimate(A.cols, ESTIMATE_STEPS, (x, out) => A.roundTrip(x, 0, image, image, out)).value,
    );
  });
}

/** The dense matrices of a pencil that serve every λ. Each is built when it is first used. */
export class DensePencil extends Resource {
  constructor(readonly pencil: Pencil) {
    super();
  }

  /** Whether the smaller Gram matrix, A Aᵀ, can stand in for AᵀA. */
  get isWide(): boolean {
    const { A, L } = this.pencil;
    return !L && A.rows < A.cols;
  }

  readonly entries: () => Matrix = this.once(() => {
    const { A } = this.pencil;
    const entries = A.toMatrix();
    if (A instanceof DenseMap || A instanceof SparseMap) return entries;
    // Evening would make a real column of what a product's rounding leaves in an empty one.
    return scope(() => {
      const [kept, squares] = [estimatedSquares(A), entries.columnSquares(Vector.empty(A.cols))];
      kept.add(1, indicator(squares, Number.EPSILON * squares.max()));
      return kept.min() > 0 ? entries : entries.scale(undefined, indicator(kept));
    });
  });

  private readonly squares: () => Vector = this.once(() =>
    this.entries().columnSquares(Vector.empty(this.pencil.A.cols)),
  );

  readonly isEven: () => boolean = this.once(() => unevenness(this.squares()) <= EVEN ** 2);

  /** The lengths of the columns of A stacked on √λ L, in the current scope. */
  lengths(lambda: number): Vector {
    const [squares, L] = [this.squares().clone(), this.penaltyEntries()];
    if (L) return squares.add(lambda, L.columnSquares(Vector.empty(L.cols))).sqrt();
    return squares.scale(1, squares, lambda).sqrt();
  }

  readonly penaltyEntries: () => Matrix | undefined = this.once(() => {
    const entries = this.pencil.L?.toMatrix();
    if (entries) this.pencil.normL = Math.max(this.pencil.normL, roughNorm(entries));
    return entries;
  });

  readonly norm: () => number = this.once(() => this.noteNorm(roughNorm(this.entries())));

  readonly gram: () => Matrix = this.once(() => {
    const A = this.entries();
    const size = this.isWide ? A.rows : A.cols;
    const gram = Matrix.empty(size, size).gram(A, this.isWide ? 'rows' : 'columns');
    this.noteNorm(Math.sqrt(lanczosEstimate(size, ESTIMATE_STEPS, (x, out) => gram.apply(x, out)).value));
    return gram;
  });

  readonly penaltyGram: () => Matrix | undefined = this.once(() => {
    const L = this.penaltyEntries();
    return L && Matrix.empty(L.cols, L.cols).gram(L, 'columns');
  });

  readonly svd: () => Svd = this.once(() => {
    const svd = thinSvd(this.entries());
    this.noteNorm(svd.values.get(0));
    return svd;
  });

  /** The columns of A stacked on √λ L, one a row, in the current scope. */
  stackedColumns(lambda: number): Matrix {
    const [A, L] = [this.entries(), this.penaltyEntries()];
    const extra = lambda > 0 ? this.pencil.penaltyRows : 0;
    const columns = Matrix.zeros(A.cols, A.rows + extra);
    const lower = columns.window(0, A.cols, A.rows);
    if (L && extra > 0) {
      lower.copyColumns(L);
      columns.data.scale(Math.sqrt(lambda));
    } else lower.addDiagonal(Math.sqrt(lambda));
    columns.window(0, A.cols, 0, A.rows).copyColumns(A);
    return columns;
  }

  private noteNorm(norm: number): number {
    this.pencil.normA = Math.max(this.pencil.normA, norm);
    return norm;
  }

  /** Unlike a cache, the value may be held for as long as this object lives. */
  private once<T>(build: () => T): () => T {
    let built: { value: T } | undefined;
    return () => {
      built ??= { value: this.keep(build) };
      return built.value;
    };
  }
}
