import type { Differences } from '../../linalg/differences.js';
import { Vector } from '../../linalg/vector.js';
import { GradientMap } from '../../operators/filters/gradient.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { scope, temporary } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { commonBasis, type NormalSystem, normalSystem } from '../proximal/normal-system.js';
import { VariationIteration } from './iteration.js';
import type { VariationProblem } from './problem.js';
import { Split } from './split.js';

/** Up to this many unknowns, a factorisation at every change of the weights pays for itself. */
export const MAX_FACTORED = 768;
const RELAXATION = 1.8;

/** The differences in the linear system. They are periodic for a reflective penalty on a periodic operator. */
function systemGradient(A: LinearMap, { shape, boundary }: Differences): GradientMap {
  const basis = commonBasis([A]);
  const isPeriodic = basis?.kind === 'fourier' && `${basis.shape}` === `${shape}`;
  return temporary(new GradientMap(shape, isPeriodic ? 'periodic' : boundary));
}

/** Whether AᵀA + ρ DᵀD + σ I, the linear system in a step, has a direct solver. */
export function hasShiftedSystem(A: LinearMap, D: Differences): boolean {
  return A.cols <= MAX_FACTORED || scope(() => commonBasis([A, systemGradient(A, D)]) !== undefined);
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
  private readonly system: NormalSystem;
  /** The differences in the system. */
  private readonly D: Differences;
  /** The right-hand side of the system. A fast transform works in place. */
  private readonly target: Vector;
  /** Whether the system says nothing of the mean, which is then kept at zero. */
  private readonly losesMean: boolean;

  constructor(problem: VariationProblem) {
    super(problem);
    const { D, nonnegative } = problem.model;
    const gradient = systemGradient(problem.A, D);
    this.D = gradient.differences;
    this.system = normalSystem([problem.A, gradient]);
    this.method = `admm-${this.system.name}`;
    this.losesMean = !nonnegative && problem.flatImage.maxAbs() === 0;
    this.slopes = new Split(D.fieldLength);
    this.bound = nonnegative ? new Split(D.size) : undefined;
    this.smooth = nonnegative ? Vector.zeros(D.size) : this.x;
    this.target = this.system.name === 'cholesky' ? Vector.empty(D.size) : this.smooth;
    this.backProjection = Vector.empty(D.size);
    this.field = Vector.empty(D.fieldLength);
  }

  restart(p?: Vector): void {
    const { problem, slopes, bound, backProjection, D } = this;
    const { A, b, lambda } = problem;
    const gain = A.normBound() ** 2 || 1;
    // The shrinkage threshold λ/ρ starts at the size of a typical difference.
    const typical = D.apply(A.adjointInto(b, backProjection), slopes.sum).norm() / Math.sqrt(A.cols) / gain;
    slopes.weight = Math.min(10 * gain, Math.max(1e-8 * gain, lambda / (2 * typical)));
    D.apply(this.x, slopes.sum);
    slopes.start(p);
    if (bound) {
      bound.weight = slopes.weight;
      bound.sum.copy(this.smooth.copy(this.x));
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
    const { slopes, bound, smooth, target, D, x } = this;
    const { lambda, model } = this.problem;
    D.adjoint(slopes.difference, target, slopes.weight, this.backProjection);
    if (bound) target.add(bound.weight, bound.difference);
    this.system.solve(target, smooth);
    if (this.losesMean) smooth.scale(1, smooth, -smooth.sum() / smooth.length);

    const freeEdges = D.boundary !== model.D.boundary;
    const threshold = lambda / slopes.weight;
    kernels.variationSplitStep(
      ...D.grid,
      freeEdges,
      model.isotropic,
      threshold,
      RELAXATION,
      smooth,
      slopes.sum,
      slopes.difference,
    );
    bound?.keepNonnegative(smooth, RELAXATION, x);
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
    this.system.prepare([1, this.slopes.weight], this.bound?.weight ?? 0);
  }
}
