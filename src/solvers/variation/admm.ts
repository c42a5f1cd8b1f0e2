import { towards } from '../../iteration/balance.js';
import { Vector } from '../../linalg/vector.js';
import * as kernels from '../../runtime/kernels.js';
import { VariationIteration } from './iteration.js';
import type { VariationProblem } from './problem.js';
import type { ShiftedSystem } from './shifted-system.js';

const RELAXATION = 1.8;
/** The range of a split's weight, over ‖A‖². */
const LIGHTEST = 1e-13;
const HEAVIEST = 1e4;

/** A copy z of some part of the problem and its scaled multiplier u, held as z + u and z − u. */
class Split {
  weight = 1;
  readonly sum: Vector;
  readonly difference: Vector;
  private readonly markedSum: Vector;
  private readonly markedDifference: Vector;

  constructor(length: number) {
    [this.sum, this.difference, this.markedSum, this.markedDifference] = [0, 1, 2, 3].map(() =>
      Vector.empty(length),
    );
  }

  /** z is in `sum` beforehand. */
  start(multiplier: Vector | undefined): void {
    this.difference.copy(this.sum);
    if (!multiplier) return;
    this.sum.add(1 / this.weight, multiplier);
    this.difference.add(-1 / this.weight, multiplier);
  }

  multiplier(out: Vector): Vector {
    return out.combine(this.weight / 2, this.sum, -this.weight / 2, this.difference);
  }

  /** Multiplies u by `factor`, and leaves z. */
  scaleMultiplier(factor: number): void {
    const { sum, difference, markedSum } = this;
    markedSum.copy(sum);
    sum.combine((1 + factor) / 2, markedSum, (1 - factor) / 2, difference);
    difference.combine((1 - factor) / 2, markedSum, (1 + factor) / 2, difference);
  }

  mark(): void {
    this.markedSum.copy(this.sum);
    this.markedDifference.copy(this.difference);
  }

  /** Aims for the weight at which z and u move equally far. `gain` is ‖A‖². It overwrites the marks. */
  tune(gain: number): void {
    const { markedSum, markedDifference } = this;
    markedSum.add(-1, this.sum);
    markedDifference.add(-1, this.difference);
    const multiplierMove = markedSum.distance(markedDifference);
    const ratio = multiplierMove / markedSum.add(1, markedDifference).norm();
    // A variable that stands still is the strongest sign of all, but must not drive the weight out of range.
    const weight = towards(
      this.weight,
      Math.min(HEAVIEST * gain, Math.max(LIGHTEST * gain, this.weight * ratio)),
    );
    this.scaleMultiplier(this.weight / weight);
    this.weight = weight;
  }
}

/**
 * Over-relaxed ADMM on the splitting z = D x, and y = x ≥ 0 under the constraint. A step solves one linear system
 * and makes two passes over the differences.
 */
export class VariationAdmm extends VariationIteration {
  readonly method: string;
  private readonly slopes: Split;
  private readonly bound: Split | undefined;
  /** The solution of the linear system. Without the constraint it is x. */
  private readonly smooth: Vector;
  private readonly backProjection: Vector;
  private readonly field: Vector;

  constructor(
    problem: VariationProblem,
    private readonly system: ShiftedSystem,
  ) {
    super(problem);
    const { D, nonnegative } = problem.model;
    this.method = system.name;
    this.slopes = new Split(D.fieldLength);
    this.bound = nonnegative ? new Split(D.size) : undefined;
    this.smooth = nonnegative ? Vector.empty(D.size) : this.x;
    this.backProjection = Vector.empty(D.size);
    this.field = Vector.empty(D.fieldLength);
  }

  restart(p?: Vector): void {
    const { problem, slopes, bound, backProjection, system } = this;
    const { A, b, lambda } = problem;
    const gain = A.normBound() ** 2 || 1;
    // The shrinkage threshold λ/ρ starts at the size of a typical difference.
    const typical =
      system.D.apply(A.adjointInto(b, backProjection), slopes.sum).norm() / Math.sqrt(A.cols) / gain;
    slopes.weight = Math.min(10 * gain, Math.max(1e-8 * gain, lambda / (2 * typical)));
    system.D.apply(this.x, slopes.sum);
    slopes.start(p);
    if (bound) {
      bound.weight = slopes.weight;
      bound.sum.copy(this.x);
      bound.start(undefined);
    }
    this.prepare();
  }

  rescale(factor: number): void {
    this.slopes.weight *= Math.sqrt(factor);
    this.slopes.scaleMultiplier(Math.sqrt(factor));
    this.prepare();
  }

  dual(): Vector {
    return this.slopes.multiplier(this.field);
  }

  protected advance(): void {
    const { slopes, bound, smooth, system, x } = this;
    const { lambda, model } = this.problem;
    system.D.adjoint(slopes.difference, smooth, slopes.weight, this.backProjection);
    if (bound) smooth.add(bound.weight, bound.difference);
    system.solve(smooth);

    const freeEdges = system.D.boundary !== model.D.boundary;
    const threshold = lambda / slopes.weight;
    kernels.variationSplitStep(
      ...system.D.grid,
      freeEdges,
      model.isotropic,
      threshold,
      RELAXATION,
      smooth,
      slopes.sum,
      slopes.difference,
    );
    if (!bound) return;
    bound.sum
      .combine(1 - RELAXATION / 2, bound.sum, -RELAXATION / 2, bound.difference)
      .add(RELAXATION, smooth);
    bound.difference.combine(2, x.clamp(0, Infinity, bound.sum), -1, bound.sum);
  }

  protected mark(): void {
    this.slopes.mark();
    this.bound?.mark();
  }

  protected tune(): void {
    const gain = this.problem.A.normBound() ** 2 || 1;
    this.slopes.tune(gain);
    this.bound?.tune(gain);
    this.prepare();
  }

  private prepare(): void {
    this.system.prepare(this.slopes.weight, this.bound?.weight ?? 0);
  }
}
