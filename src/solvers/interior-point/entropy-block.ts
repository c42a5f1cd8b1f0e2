import { log } from '../../functions/elementary.js';
import type { Entropy } from '../../functions/penalties/entropy.js';
import type { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import type { Block } from './block.js';

/** Below this, u counts as this, so that its logarithm and its inverse stay finite. */
const TINY = 1e-150;

/** λ times entropy, which is smooth where the bounds keep u. Its dual variable is its gradient. */
export class EntropyBlock implements Block {
  readonly dual: Vector;
  readonly dualStep: Vector;
  readonly curvature: Vector;
  private readonly work: Vector;

  constructor(
    size: number,
    private readonly entropy: Entropy,
    private readonly lambda: number,
  ) {
    [this.dual, this.dualStep, this.curvature, this.work] = [size, size, size, size].map(Vector.zeros);
  }

  start(): number {
    return 0;
  }

  linearise(u: Vector): boolean {
    const { dual, curvature, work, lambda } = this;
    const { prior, level } = this.entropy;
    work.clamp(TINY, Infinity, u);
    curvature.divide(curvature.fill(lambda), work);
    log(work.divide(work, prior ?? dual.fill(level)), dual).scale(lambda);
    return true;
  }

  weigh(rows: Matrix, isRoot: boolean): void {
    rows.scale(undefined, isRoot ? this.work.sqrt(this.curvature) : this.curvature);
  }

  aim(): void {
    this.dualStep.fill(0);
  }

  respond(du: Vector): void {
    this.dualStep.add(1, du.multiply(du, this.curvature));
  }

  finish(): number {
    return 0;
  }

  products(): number {
    return 0;
  }

  move(): void {}
}
