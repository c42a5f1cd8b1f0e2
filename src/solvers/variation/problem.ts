import type { Measures } from '../../iteration/result.js';
import { type Differences, differenceSpectrum } from '../../linalg/differences.js';
import { Eigenbasis } from '../../linalg/eigenbasis.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';

const ROUNDING = 16 * Number.EPSILON;
/** An error in the gradient changes the objective by less than its own size, and by more than its square. */
const STATIONARITY_POWER = 1.5;

export interface VariationModel {
  readonly D: Differences;
  readonly isotropic: boolean;
  readonly nonnegative: boolean;
}

/**
 * ½‖Ax − b‖² + λ TV(x), optionally for x ≥ 0, and the optimality of a pair: x, and a field p whose vectors are no
 * longer than λ. The pair is optimal if ⟨p, Dx⟩ = λ TV(x) and Aᵀ(Ax − b) + Dᵀp vanishes (or is held by x ≥ 0).
 */
export class VariationProblem {
  b: Vector;
  lambda = 0;
  /** A times the constant one. */
  readonly flatImage: Vector;
  private readonly flatGradient: Vector;
  private readonly residual: Vector;
  private readonly gradient: Vector;
  private readonly divergence: Vector;

  constructor(
    readonly A: LinearMap,
    readonly model: VariationModel,
  ) {
    this.b = this.residual = Vector.empty(A.rows);
    this.gradient = Vector.empty(A.cols);
    this.divergence = Vector.empty(A.cols);
    this.flatImage = Vector.zeros(A.rows);
    this.flatGradient = Vector.empty(A.cols);
    A.roundTrip(this.gradient.fill(1), 0, this.flatImage, this.flatImage, this.flatGradient);
    if (this.flatImage.norm() <= ROUNDING * A.normBound() * Math.sqrt(A.cols)) this.flatImage.fill(0);
  }

  /** The objective, and the larger of the two relative errors that the tolerance bounds. */
  appraise(x: Vector, p: Vector): { objective: number; error: number } {
    const { A, b, lambda, model, residual, gradient, divergence } = this;
    A.roundTrip(x, 1, b, residual, gradient);
    const penalty = lambda * this.variation(x);
    const objective = residual.dot(residual) / 2 + penalty;
    model.D.adjoint(p, divergence);
    const penaltyRounding = ROUNDING * lambda * x.norm1();
    // Nothing is better than zero.
    if (objective <= penaltyRounding + (ROUNDING * b.norm()) ** 2) return { objective, error: 0 };
    const slack = penalty - divergence.dot(x) - penaltyRounding;
    const size = divergence.norm();
    gradient.add(1, divergence);
    if (model.nonnegative) kernels.gradientWithinOrthant(x.length, x, gradient);
    const imbalance = gradient.norm() - ROUNDING * A.normBound() * b.norm();
    const error = Math.max(
      slack > 0 ? slack / objective : 0,
      imbalance > 0 ? (imbalance / size) ** STATIONARITY_POWER : 0,
    );
    return { objective, error };
  }

  /** With a field p, the measures include the gap to a dual point that is built from it. */
  measure(x: Vector, p?: Vector): Measures {
    const { A, b, residual, gradient } = this;
    if (p) A.roundTrip(x, 1, b, residual, gradient);
    else A.residual(x, b, residual);
    const residualNorm = residual.norm();
    const objective = residualNorm ** 2 / 2 + this.lambda * this.variation(x);
    if (!p) return { objective, residualNorm };
    return {
      objective,
      residualNorm,
      gap: Math.max(0, objective - scope(() => this.lowerBound(x, p.clone()))),
    };
  }

  /** The best constant, and a field that proves it optimal for every λ from `lambda` on. */
  flatSolution(x: Vector, p: Vector): { lambda: number; residualNorm: number } {
    const { A, b, flatImage, residual, gradient, model } = this;
    const level = flatImage.dot(b) / flatImage.dot(flatImage) || 0;
    A.roundTrip(x.fill(model.nonnegative ? Math.max(0, level) : level), 1, b, residual, gradient);
    scope(() => this.balance(gradient, p.fill(0)));
    return { lambda: this.longest(p), residualNorm: residual.norm() };
  }

  private variation(x: Vector): number {
    return kernels.variationValue(...this.model.D.grid, this.model.isotropic, x);
  }

  private longest(p: Vector): number {
    const { D, isotropic } = this.model;
    return isotropic ? kernels.variationLongest(D.shape.length, D.size, p) : p.maxAbs();
  }

  /** Changes p as little as possible so that Dᵀp falls by `excess`, less its mean. It overwrites `excess`. */
  private balance(excess: Vector, p: Vector): void {
    const { D } = this.model;
    const basis = new Eigenbasis(D.boundary === 'periodic' ? 'fourier' : 'cosine', D.shape);
    const gains = differenceSpectrum(basis);
    basis.filter(gains.divide(Vector.empty(gains.length).fill(1), gains), excess, excess);
    kernels.variationAscentStep(...D.grid, false, Infinity, -1, excess, p, p);
  }

  /**
   * The dual is max −½‖q‖² − ⟨q, b⟩ over Aᵀq + Dᵀp = 0 (or ≥ 0, under the constraint) with p no longer than λ.
   * The residual and p are moved onto that equation, and then scaled. It reads `residual` and `gradient`.
   */
  private lowerBound(x: Vector, p: Vector): number {
    const { b, flatImage, residual: q, gradient, divergence: excess, model } = this;
    model.D.adjoint(p, excess, 1, gradient);
    if (model.nonnegative) kernels.gradientWithinOrthant(x.length, x, excess);
    // Dᵀp has no mean, so q must supply that.
    const flatSquares = flatImage.dot(flatImage);
    if (flatSquares > 0) {
      const shift = excess.sum() / flatSquares;
      q.add(-shift, flatImage);
      excess.add(-shift, this.flatGradient);
    } else if (model.nonnegative) model.D.adjoint(p, excess, 1, gradient);
    this.balance(excess, p);
    const [squares, overlap] = [q.dot(q), -q.dot(b)];
    const scale = Math.max(0, Math.min(this.lambda / this.longest(p), overlap / squares)) || 0;
    return scale * overlap - (scale * scale * squares) / 2;
  }
}
