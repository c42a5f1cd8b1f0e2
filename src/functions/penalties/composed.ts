import { Vector } from '../../linalg/vector.js';
import { scope } from '../../runtime/heap.js';
import { type Analysis, Penalty } from '../penalty.js';

/** When an iterative prox map stops. */
export interface ProxAccuracy {
  /** Of the duality gap, relative to the prox map's objective. */
  tolerance: number;
  maxIterations: number;
}

export const PROX_ACCURACY: ProxAccuracy = { tolerance: 1e-6, maxIterations: 100_000 };

const STEPS_PER_TEST = 10;
/** The most steps for `approachProx`. */
const APPROACH_STEPS = 20;

/** The dual iterate p, which belongs to a step of one, with the extrapolated point and work space. */
export interface DualState {
  readonly dual: Vector;
  readonly ahead: Vector;
  readonly image: Vector;
  readonly spare: Vector;
  readonly primal: Vector;
}

/**
 * outer(K x) + inner(x), where the outer part is finite wherever the inner one is. The prox map runs restarted FISTA
 * on the dual problem, from where its last call ended: Beck and Teboulle, "Fast gradient-based algorithms for
 * constrained total variation image denoising and deblurring problems".
 */
export class Composed extends Penalty {
  private state: DualState | undefined;
  /** outer*(p) */
  private dualValue = 0;
  private weight = 1;

  constructor(
    override readonly analysis: Analysis,
    private readonly accuracy: ProxAccuracy = PROX_ACCURACY,
  ) {
    super();
  }

  value(x: Vector): number {
    const { K, outer, inner } = this.analysis;
    const valueWith = (image: Vector): number => outer.value(K.applyInto(x, image)) + (inner?.value(x) ?? 0);
    return this.state ? valueWith(this.state.image) : scope(() => valueWith(Vector.empty(K.rows)));
  }

  /** A subgradient of the outer part near K x, for the x that the prox map gave last. */
  get lastDual(): Vector | undefined {
    return this.state?.dual;
  }

  override prepareProx(): void {
    const { rows, cols } = this.analysis.K;
    if (this.state) return;
    const [dual, ahead, image, spare, primal] = [rows, rows, rows, rows, cols].map(Vector.zeros);
    this.state = { dual, ahead, image, spare, primal };
  }

  prox(x: Vector, step: number, out: Vector): Vector {
    this.iterate(x, step, out, this.accuracy.tolerance, this.accuracy.maxIterations);
    return out;
  }

  override approachProx(x: Vector, step: number, out: Vector, tolerance: number): boolean {
    return this.iterate(x, step, out, tolerance, APPROACH_STEPS);
  }

  override contains(x: Vector): boolean {
    return this.analysis.inner?.contains(x) ?? true;
  }

  override setData(b: Vector): void {
    this.analysis.outer.setData(b);
    this.state?.dual.fill(0);
    this.state?.ahead.fill(0);
    this.weight = 1;
  }

  /** Writes the prox and returns true, if a closed form applies. */
  protected solveDirectly(x: Vector, step: number, out: Vector): boolean {
    if (step > 0 && this.analysis.K.normBound() > 0) return false;
    this.finish(out.copy(x), step);
    return true;
  }

  /** One step from `ahead` along K `primal`. Returns a number that is positive if the momentum did harm. */
  protected ascend({ dual, ahead, image, spare, primal }: DualState, rate: number, momentum: number): number {
    const { K, outer } = this.analysis;
    const next = spare.combine(1 / rate, ahead, 1, K.applyInto(primal, image));
    // By Moreau's identity, `next` becomes a subgradient of the outer part at `image`.
    next.combine(rate, next, -rate, outer.prox(next, 1 / rate, image));
    this.dualValue = next.dot(image) - outer.value(image);
    const uphill = ahead.add(-1, next).dot(image.combine(1, next, -1, dual));
    ahead.combine(1, next, momentum, image);
    dual.copy(next);
    return uphill;
  }

  /** out = x − step Kᵀp */
  protected descend(x: Vector, step: number, p: Vector, out: Vector): Vector {
    return out.combine(1, x, -step, this.analysis.K.adjointInto(p, out));
  }

  protected finish(u: Vector, step: number): Vector {
    return this.analysis.inner?.prox(u, step, u) ?? u;
  }

  private iterate(x: Vector, step: number, out: Vector, tolerance: number, limit: number): boolean {
    const { state } = this;
    if (this.solveDirectly(x, step, out)) return true;
    if (!state) throw new RangeError('the prox map was not prepared');
    const { K, outer } = this.analysis;
    const { dual, ahead, image, primal } = state;
    const rate = 1 / (step * K.normBound() ** 2);
    let isAccurate = false;
    for (let steps = 1; !isAccurate && steps <= limit; steps++) {
      const weight = 0.5 + Math.sqrt(0.25 + this.weight ** 2);
      this.finish(this.descend(x, step, ahead, primal), step);
      this.weight = this.ascend(state, rate, (this.weight - 1) / weight) > 0 ? 1 : weight;
      if (steps % STEPS_PER_TEST !== 0 && steps < limit) continue;
      this.finish(this.descend(x, step, dual, primal), step);
      const value = outer.value(K.applyInto(primal, image));
      const gap = value + this.dualValue - dual.dot(image);
      const slope = Math.max(dual.norm(), value / image.norm() || 0);
      const noise = 8 * Number.EPSILON * K.normBound() * x.norm() * slope;
      isAccurate = !(gap > tolerance * (value + primal.distance(x) ** 2 / (2 * step)) + noise);
    }
    out.copy(primal);
    return isAccurate;
  }
}
