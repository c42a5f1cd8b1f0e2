// The accelerated scheme of Nesterov, in the form of Auslender and Teboulle, for any mirror map.
import {
  clonePoint,
  copyPoint,
  type MirrorMap,
  type MirrorPoint,
} from '../../functions/mirror-maps/mirror-map.js';
import { Vector } from '../../linalg/vector.js';

/** Writes the gradient at x, or an estimate of it, into `out`. */
export type GradientOracle = (x: Vector, out: Vector) => unknown;

/**
 * One step with weight θ and step size t is
 *
 *     y = (1 − θ) x + θ z,   z ← mirror step from z along t ∇f(y),   x ← (1 − θ) x + θ z.
 *
 * The caller chooses θ and t, and wraps this in an `Iteration` with its own stopping test.
 */
export class ThreeSequence {
  /** The output sequence. */
  readonly x: Vector;
  /** Where the last gradient was taken. */
  readonly y: Vector;
  readonly gradient: Vector;

  /** Both x and z begin at `z`, which the scheme takes over. */
  constructor(
    readonly map: MirrorMap,
    readonly z: MirrorPoint,
    private readonly oracle: GradientOracle,
  ) {
    this.x = z.x.clone();
    this.y = z.x.clone();
    this.gradient = Vector.zeros(z.x.length);
  }

  /** With a `descent`, x ← y − descent ∇f(y) instead: the linear coupling of Allen-Zhu and Orecchia. */
  step(weight: number, stepSize: number, descent?: number): void {
    this.propose(weight, stepSize, this.x, this.z);
    if (descent !== undefined) this.x.combine(1, this.y, -descent, this.gradient);
  }

  /** The step, written into `x` and `z`. The scheme's own two stay as they are unless they are passed. */
  propose(weight: number, stepSize: number, x: Vector, z: MirrorPoint): void {
    this.oracle(this.y.combine(1 - weight, this.x, weight, this.z.x), this.gradient);
    this.map.step(this.z, stepSize, this.gradient, z);
    x.combine(1 - weight, this.x, weight, z.x);
  }

  accept(x: Vector, z: MirrorPoint): void {
    this.x.copy(x);
    copyPoint(z, this.z);
  }

  /** Room for a proposal, in the current scope. */
  spare(): { x: Vector; z: MirrorPoint } {
    return { x: this.x.clone(), z: clonePoint(this.z) };
  }
}
