import type { Penalty } from '../../functions/penalty.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import type { ProximalProblem } from './problem.js';

/** A summand f(K x) of the objective, with its dual variable y. */
export class Term {
  /** An upper bound on ‖K‖, never zero. */
  readonly norm: number;
  readonly dual: Vector;
  /** y at the last restart. */
  readonly mark: Vector;
  /** The dual step of the primal-dual method, or ADMM's penalty parameter. */
  weight = 1;
  /** Free between steps. */
  readonly work: readonly [Vector, Vector];

  /** The data term is shifted by b, and the others are multiplied by λ. */
  constructor(
    private readonly problem: ProximalProblem,
    readonly K: LinearMap,
    private readonly f: Penalty,
    readonly isData = false,
  ) {
    this.norm = K.normBound() || 1;
    this.dual = Vector.zeros(K.rows);
    this.mark = Vector.empty(K.rows);
    this.work = [Vector.empty(K.rows), Vector.empty(K.rows)];
  }

  /** `out` may be v. */
  prox(v: Vector, step: number, out: Vector): Vector {
    const { b, lambda } = this.problem;
    if (!this.isData) return this.f.prox(v, step * lambda, out);
    return this.f.prox(out.combine(1, v, -1, b), step, out).add(1, b);
  }

  /** How far y is from a subgradient at K x: ‖K x − prox(K x + step y)‖. */
  mismatch(x: Vector, step: number): number {
    const [image, moved] = this.work;
    moved.combine(1, this.K.applyInto(x, image), step, this.dual);
    return this.prox(moved, step, moved).distance(image);
  }

  /** For a penalty, straight after `mismatch`: how far its value at K x lies above its tangent at the prox point. */
  excess(): number {
    const [image, moved] = this.work;
    const rise = this.problem.lambda * (this.f.value(image) - this.f.value(moved));
    return rise - this.dual.dot(image) + this.dual.dot(moved);
  }
}
