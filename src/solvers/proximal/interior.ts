import type { Penalty } from '../../functions/penalty.js';
import { Vector } from '../../linalg/vector.js';
import { scope } from '../../runtime/heap.js';
import type { ProximalProblem } from './problem.js';

const MOST_TRIALS = 30;
/** Multiples of Aᵀ1 that are tried as a point inside. At 1, the means add up to the counts. */
const MULTIPLES = [1, 0, 4, 16, 256, 65_536];

/** Iterates need not keep the Poisson means A x from falling below zero. This brings one back where they do not. */
export class Interior {
  private readonly start: Vector;

  /** `constraints` projects with a step of zero. */
  constructor(
    private readonly problem: ProximalProblem,
    private readonly constraints: Penalty,
    private readonly background?: Vector,
  ) {
    this.start = Vector.empty(problem.A.cols);
  }

  reset(start: Vector): void {
    this.start.copy(start);
  }

  /** The objective, which is infinite if a mean is below −slack, even where the count is zero. It overwrites `work`. */
  objective(x: Vector, slack: number, work: Vector): number {
    const { A, b } = this.problem;
    const { background } = this;
    A.applyInto(x, work);
    if ((background ? work.add(1, background) : work).min() < -slack) return Infinity;
    return this.problem.objective(x, (background ? work.add(-1, background) : work).add(-1, b));
  }

  /** Moves x towards a point inside, as far as gives the least objective, and returns that. It may be infinite. */
  retreat(x: Vector, slack: number): number {
    const { A } = this.problem;
    return scope(() => {
      const [point, trial, work] = [x.length, x.length, A.rows].map(Vector.empty);
      this.findPoint(point, slack, work);
      const blend = (share: number, out: Vector): Vector =>
        this.constraints.prox(out.combine(1 - share, x, share, point), 0, out);
      let best = { share: 0, objective: Infinity };
      for (let trials = 0, share = 1; trials < MOST_TRIALS; trials++, share /= 3) {
        const objective = this.objective(blend(share, trial), slack, work);
        // The objective is convex along the line.
        if (!(objective < best.objective)) break;
        best = { share, objective };
      }
      if (best.share > 0) blend(best.share, x);
      return best.objective;
    });
  }

  /** The start, or else a multiple of Aᵀ1, which raises every mean if A ≥ 0 or there is an intercept. */
  private findPoint(point: Vector, slack: number, work: Vector): void {
    const { A, b } = this.problem;
    const direction = A.adjointInto(work.fill(1), Vector.empty(A.cols));
    const length = b.sum() / direction.dot(direction) || 0;
    point.copy(this.start);
    for (const multiple of MULTIPLES) {
      if (this.objective(point, slack, work) < Infinity) return;
      this.constraints.prox(point.scale(multiple * length, direction), 0, point);
    }
  }
}
