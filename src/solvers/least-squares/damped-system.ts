import type { Measures } from '../../iteration/result.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';

export const DEFAULT_TOLERANCE = 1e-10;
/** How many products of a run are used to improve the estimates of the norms. */
const NORM_SAMPLES = 8;

/** With the default tolerance, an answer that cannot be improved may have this share of its objective as its gap. */
const WORST_GAP = 1e-7;

/** The error that rounding may leave in A x − b, where `scale` is ‖b‖ + Σ‖aⱼ‖|xⱼ|. */
export function roundingOf(scale: number): number {
  return 32 * Number.EPSILON * scale;
}

export function allowedGap(objective: number, scale: number, tolerance: number = WORST_GAP): number {
  return Math.max(tolerance, Number.EPSILON) * objective + roundingOf(scale) ** 2 / 2;
}

/** The operators of ½‖Ax − b‖² + ½λ‖Lx‖², with estimates of their norms from below. Without L, it is I. */
export class Pencil {
  normA = 0;
  normL: number;
  /** The relative error that rounding may leave in a product. */
  readonly rounding: number;

  constructor(
    readonly A: LinearMap,
    readonly L?: LinearMap,
  ) {
    this.normL = L ? 0 : 1;
    this.rounding = (8 + Math.sqrt(Math.max(A.rows, A.cols))) * 4 * Number.EPSILON;
  }

  get penaltyRows(): number {
    return this.L?.rows ?? this.A.cols;
  }
}

/** The norms that describe an iterate x. */
export interface Norms {
  /** ‖Ax − b‖ */
  residual: number;
  /** √λ ‖Lx‖ */
  penalty: number;
  /** ‖Aᵀ(Ax − b) + λ LᵀL x‖ */
  gradient: number;
  x: number;
  b: number;
}

/** The stopping test that the Krylov methods share, and the measures that go with it. */
export class Optimality {
  constructor(
    readonly pencil: Pencil,
    readonly lambda: number,
    readonly tolerance: number = DEFAULT_TOLERANCE,
  ) {}

  /** The gradient that is small enough, where twice the objective is `misfit` squared. */
  gradientBound(misfit: number): number {
    const { pencil, lambda, tolerance } = this;
    const forGap = this.hasGap ? Math.sqrt(tolerance * lambda) : Infinity;
    return misfit * Math.max(Math.min(tolerance * pencil.normA, forGap), pencil.rounding * pencil.normA);
  }

  /** The same for the residual of a system that can be solved exactly. */
  residualBound(dataNorm: number): number {
    return this.lambda > 0 ? 0 : Math.max(this.tolerance, Number.EPSILON) * dataNorm;
  }

  holds(norms: Norms): boolean {
    return this.isLevel(norms) || norms.residual <= this.residualBound(norms.b);
  }

  /** Whether the gradient is small enough, or no more than rounding error. */
  isLevel(norms: Norms): boolean {
    const { normA, normL, rounding } = this.pencil;
    const noise = rounding * ((normA ** 2 + this.lambda * normL ** 2) * norms.x + normA * norms.b);
    const bound = this.gradientBound(Math.hypot(norms.residual, norms.penalty)) + noise;
    return norms.gradient <= bound && bound < Infinity;
  }

  measures({ residual, penalty, gradient }: Norms): Measures {
    const measures = { objective: (residual ** 2 + penalty ** 2) / 2, residualNorm: residual };
    if (!this.hasGap) return measures;
    // The objective is λ-strongly convex, and never negative.
    return { ...measures, gap: Math.min(measures.objective, (gradient / Math.sqrt(2 * this.lambda)) ** 2) };
  }

  private get hasGap(): boolean {
    return this.lambda > 0 && !this.pencil.L;
  }
}

/** The same problem as plain least squares: A stacked on √λ L, and b on zeros. */
export class DampedSystem {
  readonly rows: number;
  readonly cols: number;
  private readonly damping: number;
  private readonly work: { image: Vector; gradient: Vector } | undefined;
  private samples = 0;

  constructor(
    readonly test: Optimality,
    readonly b: Vector,
  ) {
    const { A, L, penaltyRows } = test.pencil;
    this.damping = Math.sqrt(test.lambda);
    this.rows = A.rows + (this.damping > 0 ? penaltyRows : 0);
    this.cols = A.cols;
    this.work = L && { image: Vector.empty(L.rows), gradient: Vector.empty(A.cols) };
  }

  applyInto(x: Vector, out: Vector): Vector {
    const { A } = this.test.pencil;
    const image = A.applyInto(x, out.part(0, A.rows));
    if (this.samples < NORM_SAMPLES) this.noteGain(image.norm(), x.norm());
    if (this.damping > 0) out.part(A.rows).scale(this.damping, this.penalised(x));
    return out;
  }

  adjointInto(y: Vector, out: Vector): Vector {
    const { A } = this.test.pencil;
    return this.finishAdjoint(y, A.adjointInto(y.part(0, A.rows), out));
  }

  /** As `LinearMap.roundTrip`. */
  roundTrip(x: Vector, weight: number, y: Vector, residual: Vector, gradient: Vector): void {
    const { A } = this.test.pencil;
    const top = residual.part(0, A.rows);
    A.roundTrip(x, weight, y === residual ? top : y.part(0, A.rows), top, gradient);
    if (this.damping > 0)
      residual.part(A.rows).combine(this.damping, this.penalised(x), -weight, y.part(A.rows));
    this.finishAdjoint(residual, gradient);
  }

  /** Writes the stacked residual and the gradient at x. */
  evaluate(x: Vector, residual: Vector, gradient: Vector): Norms {
    const { A } = this.test.pencil;
    const [top, bottom] = [residual.part(0, A.rows), residual.part(A.rows)];
    const size = x.norm();
    if (size === 0) A.adjointInto(top.scale(-1, this.b), gradient);
    else A.roundTrip(x, 1, this.b, top, gradient);
    if (this.damping > 0) bottom.scale(this.damping, this.penalised(x));
    this.finishAdjoint(residual, gradient);
    const [misfit, b] = [top.norm(), this.b.norm()];
    // Near a solution Aᵀ sends the residual to nothing, so only ‖Ax‖ ≥ ‖b‖ − ‖Ax − b‖ shows the size of A.
    this.noteGain((1 - this.test.pencil.rounding) * b - misfit, size);
    return { residual: misfit, penalty: bottom.norm(), gradient: gradient.norm(), x: size, b };
  }

  /** √λ ‖Lx‖ */
  penaltyNorm(x: Vector): number {
    return this.damping > 0 ? this.damping * this.penalised(x).norm() : 0;
  }

  private noteGain(output: number, input: number): void {
    const { pencil } = this.test;
    if (input > 0) pencil.normA = Math.max(pencil.normA, output / input || 0);
  }

  private penalised(x: Vector): Vector {
    return this.work ? (this.test.pencil.L as LinearMap).applyInto(x, this.work.image) : x;
  }

  /** Adds the lower block's share to `out`, which holds the upper block's. */
  private finishAdjoint(y: Vector, out: Vector): Vector {
    const { pencil } = this.test;
    const { A, L } = pencil;
    const isSampled = this.samples++ < NORM_SAMPLES;
    if (isSampled) this.noteGain(out.norm(), y.part(0, A.rows).norm());
    if (this.damping === 0) return out;
    const bottom = y.part(A.rows);
    const share = L && this.work ? L.adjointInto(bottom, this.work.gradient) : bottom;
    if (L && isSampled) pencil.normL = Math.max(pencil.normL, share.norm() / bottom.norm() || 0);
    return out.add(this.damping, share);
  }
}
