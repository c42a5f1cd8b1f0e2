import type { LpSpace } from '../../functions/mirror-maps/lp-space.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';

/**
 * The balancing principle of Pereverzev and Schock, for any family of solutions that grow smoother along a grid and
 * any bound on the noise in them: the choice is the last one that lies within the bounds of all before it.
 */
export class Balancing {
  /** How many solutions have passed. */
  count = 0;
  private readonly solutions: Matrix;
  private readonly difference: Vector;

  constructor(
    private readonly space: LpSpace,
    readonly capacity: number,
    /** On the part of the difference of two solutions that is noise. */
    private readonly noiseBound: (earlier: number, later: number) => number,
  ) {
    this.solutions = Matrix.empty(capacity, space.size);
    this.difference = Vector.empty(space.size);
  }

  /** The last solution that passed. */
  get choice(): Vector {
    return this.solutions.row(this.count - 1);
  }

  /** Tests the next solution, and keeps it if it passes. */
  admits(x: Vector): boolean {
    for (let j = 0; j < this.count; j++) {
      if (
        this.space.norm(this.difference.combine(1, x, -1, this.solutions.row(j))) >
        this.noiseBound(j, this.count)
      )
        return false;
    }
    this.solutions.row(this.count++).copy(x);
    return true;
  }
}
