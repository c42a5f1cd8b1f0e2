// Solvers for min ½‖A X − B‖² + ½ Σₖ ‖row k of X‖² / gₖ. They work with √g, so gₖ = 0 holds a row at zero.
import { Cholesky } from '../../linalg/cholesky.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { emptyIndices, type Indices } from '../../runtime/span.js';

export interface WeightedRidge {
  /** B and X hold one vector a row, without gaps. X is also the start. False if the solve fell short. */
  solve(g: Vector, B: Matrix, X: Matrix): boolean;
}

/** 'woodbury' factors an m × m matrix, 'cholesky' one with a row for each unknown, and 'auto' the smaller. */
export type Factorisation = 'auto' | 'woodbury' | 'cholesky';

function shaped(room: Vector, rows: number, cols: number): Matrix {
  return new Matrix(room.part(0, rows * cols), rows, cols);
}

export class FactoredRidge implements WeightedRidge {
  private readonly columns: Matrix;
  private readonly scaled: Matrix;
  private readonly gram: Vector;
  private readonly roots: Vector;
  private readonly multipliers: Vector;
  private readonly solution: Vector;
  private readonly room: Indices;

  /** `count` is the most right-hand sides. With `shrinks`, unknowns that are held at zero cost nothing. */
  constructor(
    A: LinearMap,
    count: number,
    private readonly form: Factorisation,
    private readonly shrinks: boolean,
  ) {
    const { rows, cols } = A;
    this.columns = A.copyColumns(undefined, Matrix.empty(cols, rows));
    this.scaled = Matrix.empty(cols, rows);
    this.gram = Vector.empty({ auto: Math.min(rows, cols), woodbury: rows, cholesky: cols }[form] ** 2);
    this.roots = Vector.empty(cols);
    this.multipliers = Vector.empty(count * rows);
    this.solution = Vector.empty(count * cols);
    this.room = emptyIndices(cols);
  }

  solve(g: Vector, B: Matrix, X: Matrix): boolean {
    const active = (this.shrinks ? g : this.roots.fill(1)).support(this.room);
    const [k, m] = [active.length, B.cols];
    const Z = shaped(this.solution, B.rows, k);
    if (k > 0) {
      const roots = this.roots.part(0, k).gather(g, active).sqrt();
      const C = this.scaled.window(0, k).copyRows(this.columns, active).scale(roots);
      const isDual = this.form === 'woodbury' || (this.form === 'auto' && k > m);
      const factor = this.factor(C, isDual);
      if (!factor) return false;
      const data = isDual ? factor.solve(shaped(this.multipliers, B.rows, m).copy(B)) : B;
      Z.product(data, C, { transposeB: true });
      (isDual ? Z : factor.solve(Z)).scale(undefined, roots);
    }
    for (let i = 0; i < X.rows; i++) X.row(i).fill(0).scatterAdd(Z.row(i), active);
    return true;
  }

  /** The identity plus a Gram matrix of C. Where rounding swallows the identity, the diagonal grows by that much. */
  private factor(C: Matrix, isDual: boolean): Cholesky | undefined {
    const size = isDual ? C.cols : C.rows;
    const gram = (): Matrix => shaped(this.gram, size, size).gram(C, isDual ? 'columns' : 'rows');
    const factor = Cholesky.factor(gram().addDiagonal(1));
    if (factor) return factor;
    const again = gram();
    return Cholesky.factor(again.addDiagonal(1 + 4 * size * Number.EPSILON * again.data.maxAbs()));
  }
}

/** Conjugate gradients on (I + S AᵀA S) Z = S AᵀB with S = √g and X = S Z, preconditioned by the diagonal. */
export class IterativeRidge implements WeightedRidge {
  private readonly roots: Vector;
  private readonly inverseDiagonal: Vector;
  private readonly blocks: Vector[];
  private readonly images: Vector;

  /** `squares` are A's squared column norms, or estimates. A solve cuts its residual by the factor `reduction`. */
  constructor(
    private readonly A: LinearMap,
    count: number,
    private readonly squares: Vector,
    private readonly reduction: number,
    private readonly maxSteps: number,
  ) {
    this.roots = Vector.empty(A.cols);
    this.inverseDiagonal = Vector.empty(A.cols);
    this.blocks = [0, 1, 2, 3].map(() => Vector.empty(count * A.cols));
    this.images = Vector.empty(count * A.rows);
  }

  solve(g: Vector, B: Matrix, X: Matrix): boolean {
    const { A, roots, inverseDiagonal } = this;
    const [residual, direction, move, work] = this.blocks.map((room) => shaped(room, X.rows, X.cols));
    const images = shaped(this.images, B.rows, B.cols);
    inverseDiagonal.multiply(g, this.squares).scale(1, inverseDiagonal, 1);
    inverseDiagonal.divide(roots.fill(1), inverseDiagonal);
    roots.sqrt(g);
    for (let i = 0; i < X.rows; i++) X.row(i).multiply(work.row(i).divide(X.row(i), roots), roots);
    A.applyBlock(X, images).data.combine(-1, images.data, 1, B.data);
    A.adjointBlock(images, residual).scale(undefined, roots).data.add(-1, work.data);
    const precondition = (): number =>
      work.copy(residual).scale(undefined, inverseDiagonal).data.dot(residual.data);
    let energy = precondition();
    const target = Math.max(this.reduction ** 2 * energy, (Number.EPSILON * B.data.norm()) ** 2);
    direction.copy(work);
    for (let steps = 0; steps < this.maxSteps && energy > target; steps++) {
      A.applyBlock(move.copy(direction).scale(undefined, roots), images);
      A.adjointBlock(images, work).scale(undefined, roots).data.add(1, direction.data);
      const length = energy / work.data.dot(direction.data);
      X.data.add(length, move.data);
      residual.data.add(-length, work.data);
      const last = energy;
      energy = precondition();
      direction.data.combine(1, work.data, energy / last, direction.data);
    }
    return energy <= target;
  }
}
