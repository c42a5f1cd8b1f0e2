import { Cholesky } from '../../linalg/cholesky.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import type { Preconditioner } from './weighted-solver.js';

/** Steps that polish the solution from a factor of the matrix itself. */
export const POLISHING_STEPS = 25;
const BAND_ROWS = 1024;

/** Forms and factors Bᵀ diag(h) B, without a weighted copy of the whole of B. */
export class WeightedGram {
  private readonly gram: Matrix;
  private readonly band: Matrix;
  private readonly roots: Vector;
  private readonly diagonal: Vector;

  constructor(readonly B: Matrix) {
    this.gram = Matrix.empty(B.cols, B.cols);
    this.band = Matrix.empty(Math.min(B.rows, BAND_ROWS), B.cols);
    this.roots = Vector.empty(B.rows);
    this.diagonal = Vector.empty(B.cols);
  }

  /** The factor lasts until the next call. If rounding spoils definiteness, the diagonal is raised a little. */
  factor(weights: Vector): Cholesky | undefined {
    const { B, gram, roots, diagonal } = this;
    roots.sqrt(weights);
    for (let raise = 0; raise < 1e-3; raise = Math.max(1e-14, 1e3 * raise)) {
      for (let top = 0; top < B.rows; top += BAND_ROWS) {
        const rows = Math.min(BAND_ROWS, B.rows - top);
        const band = this.band.window(0, rows).copy(B.window(top, rows)).scale(roots.part(top, rows));
        gram.gram(band, 'columns', top === 0 ? 0 : 1);
      }
      new Matrix(diagonal, B.cols, 1).copy(gram.diagonal());
      const factor = Cholesky.factor(gram.addDiagonal(0, diagonal.scale(raise)));
      if (factor) return factor;
    }
    return undefined;
  }
}

/** For unit weights: a Cholesky factor of BᵀB, or nothing if B has orthonormal columns. */
export function fixedFactor(factor: Cholesky | undefined): Preconditioner {
  return {
    patience: POLISHING_STEPS,
    reweight: () => {},
    refresh: () => false,
    apply: (residual, out) => factor?.solve(out.copy(residual)) ?? out.copy(residual),
  };
}

/** Keeps a factor for earlier weights for as long as the extra steps cost less than a new one. */
export class ReusedFactor implements Preconditioner {
  private readonly gram: WeightedGram;
  /** The cost of a factorisation, in steps of conjugate gradients. */
  private readonly cost: number;
  private factor: Cholesky | undefined;
  private weights: Vector | undefined;
  private isFresh = false;
  private factoredMean = 1;
  private mean = 1;
  private stepsOfSolve = 0;

  /** Until its first factorisation it uses `plain`, the preconditioner for unit weights. */
  constructor(
    B: Matrix,
    private readonly plain: Preconditioner,
  ) {
    this.gram = new WeightedGram(B);
    this.cost = B.cols / 12;
  }

  get patience(): number {
    return this.isFresh ? POLISHING_STEPS : this.cost;
  }

  reweight(weights: Vector, tolerance: number): void {
    this.weights = weights;
    this.mean = weights.sum() / weights.length;
    this.isFresh = false;
    const isWorn = this.stepsOfSolve > this.cost / 2;
    this.stepsOfSolve = 0;
    if (isWorn || tolerance < 1e-6 || this.cost < 4) this.refresh();
  }

  refresh(): boolean {
    if (this.isFresh) return false;
    this.factor = this.gram.factor(this.weights as Vector);
    this.factoredMean = this.factor ? this.mean : 1;
    this.isFresh = true;
    this.stepsOfSolve = 0;
    return true;
  }

  apply(residual: Vector, out: Vector): Vector {
    this.stepsOfSolve++;
    const solved = this.factor?.solve(out.copy(residual)) ?? this.plain.apply(residual, out);
    return solved.scale(this.factoredMean / this.mean);
  }
}

/** The inverse diagonal, or an estimate where the operator cannot give it, kept to the feasible changes of x. */
export class Jacobi implements Preconditioner {
  readonly patience: number;
  private readonly diagonal: Vector;

  /** `squares` has the squares of B's entries, and `confine` projects a vector on the feasible changes. */
  constructor(
    B: LinearMap,
    private readonly squares: LinearMap | undefined,
    private readonly columnSquares: Vector,
    private readonly confine: (change: Vector) => Vector,
  ) {
    this.patience = Math.max(500, 4 * Math.min(B.rows, B.cols));
    this.diagonal = Vector.empty(B.cols);
    const ones = Vector.empty(B.rows).fill(1);
    this.reweight(ones);
    ones.free();
  }

  reweight(weights: Vector): void {
    const { squares, diagonal } = this;
    if (squares) squares.adjointInto(weights, diagonal);
    else diagonal.scale(weights.sum() / weights.length, this.columnSquares);
    // An unknown that B ignores may still have to move, to keep a constraint.
    if (!(diagonal.min() > 0)) diagonal.clamp(1e-12 * diagonal.max() || 1, Infinity);
  }

  refresh(): boolean {
    return false;
  }

  apply(residual: Vector, out: Vector): Vector {
    return this.confine(out.divide(this.confine(residual), this.diagonal));
  }
}
