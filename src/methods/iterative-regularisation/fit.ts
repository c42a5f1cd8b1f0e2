import type { LpSpace } from '../../functions/mirror-maps/lp-space.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import type { Linearisation } from '../../operators/nonlinear-map.js';
import type { Misfit } from './data-term.js';
import { operatorNorm } from './operator-norm.js';
import type { InverseProblem } from './problem.js';

/** Some equations F(x) = b at the point that was last evaluated, with the gradient of the data term there. */
export class Fit implements Misfit {
  readonly Y: LpSpace;
  readonly b: Vector;
  /** F(x). An evaluation that goes straight to the gradient leaves it out. */
  readonly image: Vector;
  readonly residual: Vector;
  /** The gradient of the data term in Y. */
  readonly slope: Vector;
  residualNorm = Infinity;
  objective = Infinity;
  /** A bound on the noise in each of these equations, if they have one. */
  noiseBounds: Vector | undefined;
  /** A bound on ‖F′‖, once it is known. */
  knownNorm: number | undefined;
  private readonly isSquares: boolean;
  private readonly weighed: Vector;
  private hasGradient = false;

  /** Fits that are never in use together may share the room for their gradients. */
  constructor(
    readonly problem: InverseProblem,
    private readonly point: Linearisation = problem.F.linearisation(),
    private readonly room: Vector = Vector.empty(problem.X.size),
  ) {
    const { Y, b, term } = problem;
    [this.Y, this.b] = [Y, b];
    this.isSquares = term.degree === 2 && Y.exponent === 2;
    [this.image, this.residual, this.weighed] = [b, b, b].map(({ length }) => Vector.empty(length));
    this.slope = this.isSquares ? this.residual : Vector.empty(b.length);
  }

  get isFinite(): boolean {
    return (
      Number.isFinite(this.residualNorm) &&
      (this.problem.term.name === 'norm' || Number.isFinite(this.objective))
    );
  }

  /** A figure that falls with the objective, and does not overflow before the residual does. */
  get merit(): number {
    return this.problem.term.name === 'norm' ? this.residualNorm : this.objective;
  }

  /** `forGradient` says that the gradient will be asked for, so that one pass over a matrix can give both. */
  evaluate(x: Vector, forGradient = false): this {
    const { linear, X, Y, b } = this.problem;
    if (!(forGradient && linear && this.isSquares && !Y.shares))
      return this.accept(this.point.evaluate(x, this.image));
    linear.roundTrip(x, 1, b, this.residual, this.room);
    X.unweigh(Y.isPlain ? this.room : this.room.scale(Y.cell), this.room);
    return this.assess(true);
  }

  /** Moves to a point of a linear F whose image is known. */
  accept(image: Vector): this {
    if (image !== this.image) this.image.copy(image);
    this.residual.combine(1, image, -1, this.b);
    return this.assess(false);
  }

  /** Keeps of the residual only what lies beyond the bounds on the noise. */
  spareNoise(): this {
    const { residual, weighed: share, noiseBounds } = this;
    if (!noiseBounds) return this;
    residual.add(-1, share.divide(residual, noiseBounds).clamp(-1, 1).multiply(share, noiseBounds));
    return this.assess(false);
  }

  gradient(): Vector {
    if (!this.hasGradient) this.adjoint(this.slope, this.room);
    this.hasGradient = true;
    return this.room;
  }

  derivative(): LinearMap {
    return this.point.derivative();
  }

  /** out = F′(x)* y, the adjoint for the weighted pairings. */
  adjoint(y: Vector, out: Vector): Vector {
    const { X, Y } = this.problem;
    return X.unweigh(this.derivative().adjointInto(Y.isPlain ? y : Y.weigh(y, this.weighed), out), out);
  }

  /** ‖F′‖ where this is first asked. */
  operatorNorm(): number {
    this.knownNorm ??= operatorNorm(this.derivative(), this.problem.X, this.Y);
    return this.knownNorm;
  }

  private assess(hasGradient: boolean): this {
    this.hasGradient = hasGradient;
    this.residualNorm = this.Y.norm(this.residual);
    this.objective = this.isSquares ? this.residualNorm ** 2 / 2 : this.problem.term.assess(this, this.slope);
    return this;
  }
}
