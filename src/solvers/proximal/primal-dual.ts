import type { Vector } from '../../linalg/vector.js';
import type { ProximalProblem } from './problem.js';
import { type Slot, Splitting, slotFor } from './splitting.js';
import type { Term } from './term.js';

/** τ Σ σᵢ ‖Kᵢ‖², which must be below one. */
const STEP_PRODUCT = 0.995;

/**
 * x ← prox_τg(x − τ Σ Kᵢᵀyᵢ), and then yᵢ ← prox_σfᵢ*(yᵢ + σᵢ Kᵢ(2x − x_old)), with one product with each Kᵢ and Kᵢᵀ:
 * Chambolle and Pock, "A first-order primal-dual algorithm for convex problems with applications to imaging".
 */
export class PrimalDual extends Splitting {
  readonly method: string = 'primal-dual';
  protected readonly weighted: readonly Term[] = this.terms;
  protected readonly slots: readonly Slot[];
  private stepSize = 0;

  /** A given step τ stays fixed. */
  constructor(
    problem: ProximalProblem,
    private readonly fixedStep?: number,
  ) {
    super(problem);
    this.slots = [this.x, ...this.terms.map((term) => term.dual)].map(slotFor);
  }

  protected load(): void {
    const { terms, slots, fixedStep } = this;
    this.stepSize = STEP_PRODUCT / terms.reduce((total, term) => total + term.weight * term.norm ** 2, 0);
    if (fixedStep) {
      for (const term of terms) term.weight *= this.stepSize / fixedStep;
      this.stepSize = fixedStep;
    }
    for (const { state, image } of slots) state.copy(image);
  }

  protected apply(): number {
    const { x, terms, slots, stepSize, work } = this;
    const before = slots[0].state;
    for (const [i, { K }] of terms.entries())
      x.combine(1, i === 0 ? before : x, -stepSize, K.adjointInto(slots[i + 1].state, work[0]));
    this.direct.prox(x, stepSize * this.problem.lambda, x);
    const ahead = work[0].combine(2, x, -1, before);
    let error = x.distance(before) ** 2 / stepSize;
    for (const [i, term] of terms.entries()) {
      const { K, dual, weight } = term;
      const { state } = slots[i + 1];
      // By Moreau's identity, from the prox map of f itself.
      K.applyInto(ahead, dual).add(1 / weight, state);
      dual.combine(weight, dual, -weight, term.prox(dual, 1 / weight, term.work[0]));
      error += dual.distance(state) ** 2 / weight;
    }
    return Math.sqrt(error);
  }

  protected primalDistance(term: Term, move: Vector): number {
    return term.norm * move.norm();
  }
}
