import type { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import * as kernels from '../../runtime/kernels.js';
import type { Block } from './block.js';

/** Entry i has slopes from −below wᵢ to above wᵢ, where w is `factor` times the weights. See `LossForm`. */
export interface Slopes {
  readonly below: number;
  readonly above: number;
  readonly softness: number;
  /** Zero leaves an entry out. Infinity makes it the equation u = 0. */
  readonly weights?: Vector;
  readonly factor?: number;
  /** For the Poisson loss, whose u are then the means. */
  readonly counts?: Vector;
  /** For the logistic loss, whose u are then the log odds. */
  readonly labels?: Vector;
}

/** Squares, Huber's function, absolute values, the Poisson and logistic losses, bounds and equations: native/solvers/interior-intervals.c. */
export class Intervals implements Block {
  readonly dual: Vector;
  readonly dualStep: Vector;
  readonly curvature: Vector;
  readonly isQuadratic: boolean;
  readonly hasEquations: boolean;
  private readonly state: Vector;
  private readonly roots: Vector;

  constructor(
    private readonly size: number,
    private readonly slopes: Slopes,
  ) {
    [this.dual, this.dualStep, this.curvature, this.roots] = [size, size, size, size].map(Vector.zeros);
    this.state = Vector.empty(kernels.intervalsSize(size));
    this.isQuadratic = slopes.softness > 0 && slopes.above === Infinity && slopes.below === Infinity;
    this.hasEquations = slopes.weights?.max() === Infinity;
  }

  start(u: Vector, mu: number, floor: Vector): number {
    const { size, state, dual } = this;
    const { weights, factor = 1, below, above, softness, counts, labels } = this.slopes;
    return kernels.intervalsStart(
      size,
      u,
      weights,
      factor,
      below,
      above,
      softness,
      counts,
      labels,
      floor,
      mu,
      state,
      dual,
    );
  }

  linearise(_u: Vector, blur = 0): boolean {
    // Else y would answer the rounding error of u by more than its own size.
    const softening = this.isQuadratic ? 0 : blur / this.dual.maxAbs() || 0;
    kernels.intervalsCurvature(this.size, this.state, softening < Infinity ? softening : 0, this.curvature);
    return this.curvature.isFinite();
  }

  /** Gives the equations these curvatures. */
  stiffen(stiffness: Vector): void {
    kernels.intervalsStiffen(this.size, this.state, stiffness, this.curvature);
  }

  /** A finite curvature holds an equation only roughly, and this asks for the rest. */
  insist(u: Vector, du: Vector): void {
    kernels.intervalsInsist(this.size, this.state, u, du, this.curvature, this.dualStep);
  }

  weigh(rows: Matrix, isRoot: boolean): void {
    rows.scale(undefined, isRoot ? this.roots.sqrt(this.curvature) : this.curvature);
  }

  aim(u: Vector, mu: number, secondOrder: number): void {
    kernels.intervalsAim(this.size, u, this.dual, this.curvature, mu, secondOrder, this.state, this.dualStep);
  }

  respond(du: Vector): void {
    this.dualStep.add(1, du.multiply(du, this.curvature));
  }

  finish(): number {
    return kernels.intervalsFinish(this.size, this.dualStep, this.state);
  }

  products(length: number): number {
    return kernels.intervalsProducts(this.size, this.state, this.dualStep, length);
  }

  move(length: number): void {
    kernels.intervalsMove(this.size, this.dualStep, length, this.state);
    this.dual.add(length, this.dualStep);
  }
}
