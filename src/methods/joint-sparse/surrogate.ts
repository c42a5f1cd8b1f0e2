import { signedPower } from '../../functions/elementary.js';
import type { Control } from '../../iteration/control.js';
import type { Measures } from '../../iteration/result.js';
import { Vector } from '../../linalg/vector.js';
import type { JointProblem } from './problem.js';
import type { Surrogate } from './reweighted.js';
import type { WeightedRidge } from './weighted-ridge.js';

const CUSHIONED_STEPS = 10;

/** The ridge problem with gₖ = ‖row k‖²⁻ᵖ / (λ p wₖ). */
export class JointSurrogate implements Surrogate {
  private readonly g: Vector;
  private readonly kept: Vector;
  /** Rows that add no more than this to ‖A X‖² are dropped. */
  private readonly floor: number;

  constructor(
    private readonly problem: JointProblem,
    private readonly ridge: WeightedRidge,
    pruneTolerance: number,
  ) {
    this.g = Vector.empty(problem.model.A.cols);
    this.kept = Vector.empty(this.g.length);
    this.floor = (pruneTolerance * problem.B.data.norm()) ** 2;
  }

  /**
   * Zero is a fixed point, and for p < 1 a row that happens to be small is soon lost. So the start is a ridge
   * solution, reweighted a few times with a shrinking cushion under every row's norm. It is found as if the
   * columns were equally long, since otherwise the long ones take the places of the short.
   */
  start(x: Vector, control: Control): void {
    const { model, B } = this.problem;
    const { size } = model.scales(B);
    const { lengths } = model;
    const steps = model.p < 1 ? CUSHIONED_STEPS + Math.ceil(-Math.log2(lengths?.min() ?? 1)) : 0;
    for (let step = 0; step <= steps && !control.interruption(); step++) {
      const norms = model.rowNorms(x, this.g);
      if (lengths) norms.multiply(norms, lengths);
      const g = this.weightsFor(norms.scale(1, norms, size / 2 ** step));
      this.minimise(lengths ? g.divide(g, lengths).divide(g, lengths) : g, x);
    }
  }

  weightsAt(x: Vector): Vector {
    const { kept, problem } = this;
    const norms = problem.model.rowNorms(x, this.g);
    kept.multiply(norms, norms).multiply(kept, problem.model.squares).divide(kept, kept, this.floor);
    return this.weightsFor(norms.multiply(norms, kept));
  }

  minimise(g: Vector, x: Vector): boolean {
    return this.ridge.solve(g, this.problem.B, this.problem.block(x));
  }

  measure(x: Vector): Measures {
    return this.problem.measure(x);
  }

  private weightsFor(norms: Vector): Vector {
    const { model, lambda } = this.problem;
    return signedPower(norms, 2 - model.p, norms)
      .divide(norms, model.weights)
      .scale(1 / (lambda * model.p));
  }
}
