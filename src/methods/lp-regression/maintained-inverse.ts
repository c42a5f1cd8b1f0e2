// Algorithms 8 and 9: an inverse that follows growing weights by lazy updates of low rank.
import { Cholesky, solveTriangular } from '../../linalg/cholesky.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import * as kernels from '../../runtime/kernels.js';
import { emptyIndices, type Indices } from '../../runtime/span.js';
import { POLISHING_STEPS, WeightedGram } from './preconditioners.js';
import type { Preconditioner } from './weighted-solver.js';

export class MaintainedInverse implements Preconditioner {
  readonly patience: number = 4 * POLISHING_STEPS;
  /** The inverse of Bᵀ diag(held) B. */
  readonly inverse: Matrix;
  /** The weights that the inverse is for. They lag the true ones by a factor of at most 5 log m. */
  readonly held: Vector;
  /** How many updates of low rank there have been. */
  updates = 0;
  private readonly gram: WeightedGram;
  private readonly previous: Vector;
  private readonly counters: Vector;
  private readonly levels: number;
  private readonly due: Indices;
  private readonly growth: Vector;
  private readonly blocks: Matrix[];
  private calls = 0;

  constructor(private readonly B: Matrix) {
    const { rows, cols } = B;
    this.gram = new WeightedGram(B);
    this.inverse = Matrix.empty(cols, cols);
    this.held = Vector.empty(rows);
    this.previous = Vector.empty(rows).fill(Infinity);
    this.levels = Math.ceil(Math.log2(rows)) + 1;
    this.counters = Vector.empty(rows * this.levels);
    this.due = emptyIndices(rows);
    this.growth = Vector.empty(rows);
    this.blocks = [0, 1, 2].map(() => Matrix.empty(cols, cols));
  }

  reweight(weights: Vector): void {
    const { B, previous, held, due } = this;
    const count = kernels.lpDueRows(
      B.rows,
      this.levels,
      ++this.calls,
      weights,
      previous,
      held,
      this.counters,
      due,
      this.growth,
    );
    previous.copy(weights);
    // The count is past the end if a weight has fallen, as at the start of a new run.
    if (count > Math.min(B.rows, B.cols) || (count > 0 && !this.update(count))) this.invert();
  }

  refresh(): boolean {
    if (this.calls === 0) return false;
    this.invert();
    return true;
  }

  apply(residual: Vector, out: Vector): Vector {
    return this.inverse.apply(residual, out);
  }

  private invert(): void {
    this.inverse.data.fill(0);
    this.inverse.addDiagonal(1);
    this.gram.factor(this.held.copy(this.previous))?.solve(this.inverse);
    this.counters.fill(0);
    this.calls = 0;
  }

  /** Woodbury's formula, with the rows scaled by the roots of their growth. */
  private update(count: number): boolean {
    const { B, inverse, blocks } = this;
    const rows = blocks[0].window(0, count).copyRows(B, this.due.part(0, count));
    rows.scale(this.growth.part(0, count).sqrt());
    const solved = blocks[1].window(0, B.cols, 0, count).product(inverse, rows, { transposeB: true });
    const factor = Cholesky.factor(blocks[2].window(0, count, 0, count).product(rows, solved).addDiagonal(1));
    if (!factor) return false;
    solveTriangular(factor.lower, solved);
    inverse.product(solved, solved, { transposeB: true, alpha: -1, beta: 1 });
    this.updates++;
    return true;
  }
}
