// Metrics other than that of the mirror function: the user's Hessian, and its quasi-Newton updates.
import { Cholesky } from '../../linalg/cholesky.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import { VectorCallback } from '../../operators/callback.js';
import { checkFunction, checkSize } from '../../runtime/checks.js';
import type { Metric } from './barrier.js';

export type HessianCallback = (x: Float64Array, out: Float64Array) => unknown;

export class DenseMetric implements Metric {
  private readonly callback: VectorCallback;
  private readonly matrix: Matrix;
  private factor: Cholesky | undefined;

  constructor(hessian: HessianCallback, size: number) {
    this.callback = new VectorCallback('hessian', checkFunction(hessian, 'hessian'));
    checkSize(size ** 2, 'the number of entries of the Hessian');
    this.matrix = Matrix.empty(size, size);
  }

  /** False unless the Hessian at x is positive definite. */
  visit(x: Vector): boolean {
    const isSound = this.callback.run(x, this.matrix.data).isFinite();
    this.factor = isSound ? Cholesky.factor(this.matrix) : undefined;
    return this.factor !== undefined;
  }

  solve(v: Vector, out: Vector): Vector {
    return (this.factor as Cholesky).solve(out.copy(v));
  }
}

/** A fixed diagonal H⁻¹. */
export function diagonalMetric(inverse: Vector): Metric {
  return { solve: (v, out) => out.multiply(inverse, v) };
}

/** BFGS from the latest steps: Nocedal, "Updating quasi-Newton matrices with limited storage". */
export class SecantMetric implements Metric {
  /** The latest first. Only `count` are in use. */
  private readonly pairs: { move: Vector; turn: Vector; product: number; share: number }[];
  private count = 0;
  private factor = 1;
  private readonly work: Vector;

  /** Unless `isScaled`, the first metric is only right up to a factor, which the latest step supplies. */
  constructor(
    private readonly first: Metric,
    private readonly isScaled: boolean,
    memory: number,
    size: number,
  ) {
    this.pairs = Array.from({ length: memory }, () => ({
      move: Vector.empty(size),
      turn: Vector.empty(size),
      product: 0,
      share: 0,
    }));
    this.work = Vector.empty(size);
  }

  get hasLearnt(): boolean {
    return this.count > 0;
  }

  forget(): void {
    this.count = 0;
  }

  /** Makes H move = turn, unless f was not convex along the move. */
  learn(move: Vector, turn: Vector): void {
    const { pairs } = this;
    const product = move.dot(turn);
    if (!(product > 1e-12 * move.norm() * turn.norm())) return;
    const [pair] = pairs.splice(-1);
    pairs.unshift(pair);
    pair.move.copy(move);
    pair.turn.copy(turn);
    pair.product = product;
    this.count = Math.min(this.count + 1, pairs.length);
    if (!this.isScaled) this.factor = product / this.first.solve(turn, this.work).dot(turn);
  }

  solve(v: Vector, out: Vector): Vector {
    const { pairs, count, work } = this;
    work.copy(v);
    for (let k = 0; k < count; k++) {
      const pair = pairs[k];
      pair.share = pair.move.dot(work) / pair.product;
      work.add(-pair.share, pair.turn);
    }
    this.first.solve(work, out).scale(this.factor);
    for (let k = count - 1; k >= 0; k--) {
      const { move, turn, product, share } = pairs[k];
      out.add(share - turn.dot(out) / product, move);
    }
    return out;
  }
}
