import { towards } from '../../iteration/balance.js';
import { Vector } from '../../linalg/vector.js';
import * as kernels from '../../runtime/kernels.js';
import { VariationIteration } from './iteration.js';
import type { VariationProblem } from './problem.js';

const RELAXATION = 1.8;

/** A variable of the saddle-point problem, and where it was at the last mark. */
interface Variable {
  readonly now: Vector;
  readonly marked: Vector;
}

function variable(length: number): Variable {
  return { now: Vector.empty(length), marked: Vector.empty(length) };
}

/**
 * The over-relaxed method of Chambolle and Pock, "A first-order primal-dual algorithm for convex problems with
 * applications to imaging", with one dual variable for the data and one for the differences. Their step sizes
 * follow how far each moves. A step applies A and Aᵀ once.
 */
export class VariationPrimalDual extends VariationIteration {
  readonly method = 'primal-dual';
  private readonly primal: Variable;
  private readonly data: Variable;
  private readonly slopes: Variable;
  /** Aᵀ times the dual variable of the data. */
  private readonly pull: Vector;
  /** The dual field before relaxation, which is feasible. */
  private readonly field: Vector;
  private readonly ahead: Vector;
  private readonly image: Vector;
  private readonly gradient: Vector;
  private dataStep = 1;
  private slopeStep = 1;

  constructor(problem: VariationProblem) {
    super(problem);
    const { rows, cols } = problem.A;
    const { fieldLength } = problem.model.D;
    [this.primal, this.data, this.slopes] = [cols, rows, fieldLength].map(variable);
    [this.pull, this.ahead, this.gradient, this.image, this.field] = [
      cols,
      cols,
      cols,
      rows,
      fieldLength,
    ].map(Vector.empty);
  }

  restart(p?: Vector): void {
    const { A, b, model } = this.problem;
    this.primal.now.copy(this.x);
    A.roundTrip(this.x, 1, b, this.data.now, this.pull);
    this.slopes.now.copy(p ? this.field.copy(p) : this.field.fill(0));
    this.dataStep = 0.1;
    this.slopeStep = (this.dataStep * (A.normBound() ** 2 || 1)) / (model.D.squaredNormBound || 1);
  }

  rescale(factor: number): void {
    this.field.scale(factor);
    this.slopes.now.scale(factor);
  }

  dual(): Vector {
    return this.field;
  }

  protected advance(): void {
    const { x, pull, ahead, image, gradient, field, dataStep, slopeStep } = this;
    const { A, b, lambda, model } = this.problem;
    const [primal, q, p] = [this.primal.now, this.data.now, this.slopes.now];
    const step = 1 / (dataStep * A.normBound() ** 2 + slopeStep * model.D.squaredNormBound || 1);

    x.combine(1, primal, -step, model.D.adjoint(p, gradient, 1, pull));
    if (model.nonnegative) x.clamp(0, Infinity);
    ahead.combine(2, x, -1, primal);
    // The new q is (q + σ (A ahead − b)) / (1 + σ).
    A.roundTrip(ahead, 1, image.combine(1, b, -1 / dataStep, q), image, gradient);
    kernels.variationAscentStep(...model.D.grid, model.isotropic, lambda, slopeStep, ahead, p, field);

    const share = (RELAXATION * dataStep) / (1 + dataStep);
    q.combine(1 - RELAXATION, q, share, image);
    pull.combine(1 - RELAXATION, pull, share, gradient);
    p.combine(1 - RELAXATION, p, RELAXATION, field);
    primal.combine(1 - RELAXATION, primal, RELAXATION, x);
  }

  protected mark(): void {
    for (const { now, marked } of [this.primal, this.data, this.slopes]) marked.copy(now);
  }

  protected tune(): void {
    const { A, model } = this.problem;
    const [primal, data, slopes] = [this.primal, this.data, this.slopes].map(({ now, marked }) =>
      now.distance(marked),
    );
    this.dataStep = towards(this.dataStep, data / (primal * A.normBound()));
    this.slopeStep = towards(this.slopeStep, slopes / (primal * Math.sqrt(model.D.squaredNormBound)));
  }
}
