import { Vector } from '../../linalg/vector.js';
import { IdentityMap } from '../../operators/matrices/diagonal.js';
import { temporary } from '../../runtime/heap.js';
import { type NormalSystem, normalSystem } from './normal-system.js';
import type { ProximalProblem } from './problem.js';
import { type Slot, Splitting, slotFor } from './splitting.js';
import { Term } from './term.js';

/**
 * ADMM in Douglas and Rachford's form. Each term gets a copy zᵢ of Kᵢx, with zᵢ = prox(sᵢ) and yᵢ = ρᵢ (sᵢ − zᵢ).
 * A linear system gives the u that brings all Kᵢu nearest to 2zᵢ − sᵢ, and sᵢ moves by Kᵢu − zᵢ. A least-squares data
 * term stays in the system. Boyd, Parikh, Chu, Peleato and Eckstein, "Distributed optimization and statistical
 * learning via the alternating direction method of multipliers".
 */
export class Admm extends Splitting {
  readonly method: string = 'admm';
  protected readonly weighted: readonly Term[];
  protected readonly slots: readonly Slot[];
  /** The term of g. Its copy is the iterate, which so has exact zeros and meets the constraints. */
  private readonly own: Term | undefined;
  private readonly system: NormalSystem;
  private readonly solution: Vector;
  /**
   * The system is solved for the change in u since the last restart. Its rounding error, which a small ρ magnifies,
   * then shrinks with that change.
   */
  private readonly base: Vector;
  private readonly change: Vector;
  /** The gradient of a least-squares data term at the base. */
  private readonly offset: Vector;
  /** Kᵢ times the base. */
  private readonly baseImages: readonly Vector[];

  /** A given penalty parameter ρ stays fixed. */
  constructor(
    problem: ProximalProblem,
    private readonly fixedWeight?: number,
  ) {
    super(problem);
    const { A, penalty, isLeastSquares } = problem;
    if (!penalty.analysis || penalty.analysis.inner)
      this.own = new Term(problem, temporary(new IdentityMap(A.cols)), this.direct);
    this.weighted = [...this.terms.slice(isLeastSquares ? 1 : 0), ...(this.own ? [this.own] : [])];
    this.slots = this.weighted.map(({ K }) => slotFor(Vector.empty(K.rows)));
    this.system = normalSystem(this.terms.map(({ K }) => K));
    this.solution = this.own ? Vector.empty(A.cols) : this.x;
    [this.base, this.change, this.offset] = [A.cols, A.cols, A.cols].map(Vector.zeros);
    this.baseImages = this.weighted.map(({ K }) => Vector.empty(K.rows));
  }

  override reset(x0: Vector | undefined): void {
    const { A } = this.problem;
    super.reset(x0);
    this.solution.copy(this.x);
    if (this.own) A.adjointInto(this.terms[0].dual, this.own.dual).scale(-1);
  }

  protected load(): void {
    const { terms, weighted, slots, fixedWeight } = this;
    const { A, b, isLeastSquares } = this.problem;
    this.base.copy(this.solution);
    this.change.fill(0);
    if (isLeastSquares) {
      terms[0].weight = 1;
      A.roundTrip(this.base, 1, b, terms[0].work[0], this.offset);
    }
    for (const [i, term] of weighted.entries()) {
      term.weight = fixedWeight ?? term.weight;
      slots[i].state.combine(1, term.K.applyInto(this.base, this.baseImages[i]), 1 / term.weight, term.dual);
    }
    this.system.prepare(
      terms.map(({ weight }) => weight),
      this.own?.weight ?? 0,
    );
  }

  protected apply(): number {
    const { weighted, slots, solution } = this;
    const [target, pull] = this.work;
    target.scale(-1, this.offset);
    for (const [i, term] of weighted.entries()) {
      const { state, image } = slots[i];
      const copy = term.prox(state, 1 / term.weight, term === this.own ? this.x : image);
      term.dual.combine(term.weight, state, -term.weight, copy);
      const aim = term.work[0].combine(1, copy, -1, this.baseImages[i]);
      aim.combine(term.weight, aim, -1, term.dual);
      target.add(1, term === this.own ? aim : term.K.adjointInto(aim, pull));
    }
    this.system.solve(target, this.change);
    solution.combine(1, this.base, 1, this.change);
    let error = 0;
    for (const [i, { K, weight, dual }] of weighted.entries()) {
      const { state, image } = slots[i];
      error +=
        weight *
        K.applyInto(solution, image)
          .add(1 / weight, dual)
          .distance(state) **
          2;
    }
    return Math.sqrt(error);
  }

  protected primalDistance({ K, work }: Term, move: Vector): number {
    return K.applyInto(move, work[0]).norm();
  }

  protected override completeDuals(): void {
    const { A, b, isLeastSquares } = this.problem;
    if (isLeastSquares) A.residual(this.solution, b, this.terms[0].dual);
  }
}
