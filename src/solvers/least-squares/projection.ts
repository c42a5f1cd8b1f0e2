import type { Filter, FilterSums } from '../../linalg/spectral-measure.js';
import { bidiagonalSvd } from '../../linalg/svd.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { scratch } from '../../runtime/span.js';
import { GolubKahan } from './golub-kahan.js';

/**
 * A Tikhonov problem projected on the Krylov subspace of its data, which is the same for every λ. Its sums are
 * Gauss quadrature for those of the whole problem, and cost a few operations for each step taken.
 */
export class Projection implements Filter {
  steps = 0;
  /** ‖A V‖² in the Frobenius norm, for the basis V so far. */
  captured = 0;
  /** ‖A‖², roughly and from below. */
  scale = 0;
  private readonly process: GolubKahan;
  private readonly alphas: Vector;
  private readonly betas: Vector;
  private readonly z: Vector;
  private readonly otherZ: Vector;
  private readonly figures = Vector.empty(4);
  private last: (FilterSums & { gap: number; lambda: number; steps: number }) | undefined;

  /** It can take `mostSteps` steps, and keeps up to `capacity` basis vectors. */
  constructor(
    A: LinearMap,
    b: Vector,
    readonly mostSteps: number,
    capacity: number,
  ) {
    const process = new GolubKahan(A, capacity);
    scope(() => process.start(b, A.adjointInto(b, Vector.empty(A.cols))));
    this.process = process;
    this.alphas = Vector.empty(mostSteps + 1).write([process.alpha]);
    this.betas = Vector.empty(mostSteps + 1).write([process.beta]);
    this.z = Vector.empty(mostSteps);
    this.otherZ = Vector.empty(mostSteps);
  }

  /** Whether the subspace holds the solution for every λ. */
  get isComplete(): boolean {
    return !(this.process.alpha > 0);
  }

  extend(steps = 1): void {
    const { process } = this;
    const last = Math.min(this.steps + steps, this.mostSteps);
    while (this.steps < last && !this.isComplete) {
      const { alpha } = process;
      process.advance();
      const squares = alpha ** 2 + process.beta ** 2;
      this.captured += squares;
      this.scale = Math.max(this.scale, squares);
      this.steps++;
      this.alphas.set(this.steps, process.alpha);
      this.betas.set(this.steps, process.beta);
    }
  }

  /** The eigenvalues of AᵀA on the subspace, in the current scope. */
  ritzValues(): Vector {
    const { steps } = this;
    const values = this.alphas.part(0, steps + 1).clone();
    values.set(steps, 0);
    bidiagonalSvd(values, this.betas.part(1, steps).clone());
    return values.multiply(values, values).part(0, steps);
  }

  /** With `gap`, the gap of the projected solution in the whole problem. */
  sums(lambda: number): FilterSums & { gap: number } {
    if (this.last?.lambda === lambda && this.last.steps === this.steps) return this.last;
    this.solve(lambda, this.z);
    const { figures, steps } = this;
    const [hh, hf] = [figures.get(0), figures.get(1)];
    this.last = {
      lambda,
      steps,
      h: hh + hf,
      hh,
      hf,
      ff: figures.get(2),
      gap: figures.get(3) ** 2 / (2 * lambda),
    };
    return this.last;
  }

  distance(lambda: number, other: number): number {
    return this.solve(lambda, this.z).distance(this.solve(other, this.otherZ));
  }

  /** The projected solution. Every basis vector must have been kept. */
  solution(lambda: number, out: Vector): Vector {
    return this.process.basis(this.steps).adjoint(this.solve(lambda, this.z), out);
  }

  private solve(lambda: number, z: Vector): Vector {
    kernels.bidiagonalTikhonov(
      this.steps,
      this.alphas,
      this.betas,
      lambda,
      z,
      this.figures,
      scratch(this.steps),
    );
    return z.part(0, this.steps);
  }
}
