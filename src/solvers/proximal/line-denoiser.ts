import type { Box } from '../../functions/constraints/sets.js';
import type { LineVariation } from '../../functions/penalties/variation.js';
import type { Control } from '../../iteration/control.js';
import { iterate, type Outcome } from '../../iteration/driver.js';
import type { PenalisedSolver } from '../../iteration/penalised.js';
import type { Measures } from '../../iteration/result.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import * as kernels from '../../runtime/kernels.js';

/** Total variation on one axis for AᵀA = I, within constant bounds: one exact prox map of Aᵀb. */
export class LineDenoiser implements PenalisedSolver {
  private b: Vector;
  private readonly x: Vector;
  /** Aᵀb */
  private readonly signal: Vector;
  /** The dual variable, no larger than λ. */
  private readonly flow: Vector;
  private readonly work: Vector;
  private readonly residual: Vector;

  constructor(
    private readonly A: LinearMap,
    private readonly variation: LineVariation,
    private readonly box: Box,
  ) {
    [this.x, this.signal, this.flow, this.work] = [A.cols, A.cols, A.cols, A.cols].map(Vector.empty);
    this.b = this.residual = Vector.empty(A.rows);
  }

  reset(b: Vector, x0?: Vector): void {
    this.b = b;
    this.A.adjointInto(b, this.signal);
    this.box.prox(x0 ?? this.signal, 0, this.x);
  }

  solve(lambda: number, control: Control): Outcome {
    const { x, signal, flow } = this;
    let isSolved = false;
    flow.fill(0);
    const step = (): void => {
      this.flowTo(this.variation.prox(signal, lambda, x)).clamp(-lambda, lambda);
      this.box.prox(x, 0, x);
      isSolved = true;
    };
    const outcome = iterate(
      {
        method: 'exact-prox',
        maxIterations: 1,
        x,
        step,
        stop: () => (isSolved ? 'converged' : undefined),
        measure: () => this.measure(lambda),
      },
      control,
    );
    return { ...outcome, duals: { penalty: flow } };
  }

  guessLambda(residualNorm: number): number {
    return (4 * residualNorm) / Math.sqrt(this.A.rows);
  }

  limit(): { lambda: number; residualNorm: number } {
    const { A, signal, work } = this;
    const lambda = this.flowTo(work.fill(signal.sum() / A.cols)).maxAbs();
    return { lambda, residualNorm: A.residual(this.box.prox(work, 0, work), this.b, this.residual).norm() };
  }

  private flowTo(x: Vector): Vector {
    kernels.variationLineFlow(x.length, this.signal, x, this.variation.D.boundary === 'periodic', this.flow);
    return this.flow;
  }

  private measure(lambda: number): Measures {
    const { x, flow, work, variation } = this;
    const residualNorm = this.A.residual(x, this.b, this.residual).norm();
    const slopes = variation.D.apply(x, work);
    const penalty = lambda * slopes.norm1();
    const slack = penalty - flow.dot(slopes);
    // For this flow, the Lagrangian is least at the point of the box nearest to `aim`.
    const aim = variation.D.adjoint(flow, work, -1, this.signal);
    const nearest = this.box.prox(aim, 0, this.residual.part(0, x.length));
    const gap = Math.max(0, slack + (x.distance(aim) ** 2 - nearest.distance(aim) ** 2) / 2);
    return { objective: residualNorm ** 2 / 2 + penalty, residualNorm, gap };
  }
}
