import { towards } from '../../iteration/balance.js';
import type { Iteration } from '../../iteration/driver.js';
import type { Measures, Status } from '../../iteration/result.js';
import { Differences } from '../../linalg/differences.js';
import { Vector } from '../../linalg/vector.js';
import type { RadonMap } from '../../operators/projections/radon.js';
import * as kernels from '../../runtime/kernels.js';
import { RayStep } from './ray-step.js';

const RELAXATION = 1.7;
/** Steps of the inner denoising. Together they cost about a quarter of a projection of a few hundred views. */
const INNER_STEPS = 15;
/** The denoising threshold, as a share of the picture's contrast: at first, and at most. */
const FIRST_THRESHOLD = 0.03;
const LARGEST_THRESHOLD = 0.2;
/** It is at least this over the number of steps, so that x cannot come to rest for want of a longer step. */
const LEAST_THRESHOLD = 0.15;
/** The step aims at this share of how far x moves for a unit move of its gradient. */
const BALANCE = 0.12;
const SHORTEST_EPOCH = 4;
/** The objective is still settling from the start for so many steps. */
const SETTLING = 12;
/** The objective is expected to lose so many times more than it has since this share of the steps. */
const FUTURE = 3;
const RECENT = 0.8;

/** ½ Σ weights (Ax − b)² + λ TV(x), optionally for x ≥ 0. */
export interface SliceProblem {
  readonly A: RadonMap;
  readonly b: Vector;
  readonly weights: Vector;
  readonly lambda: number;
  readonly nonnegative: boolean;
  /** A typical value of x. */
  readonly contrast: number;
}

/**
 * The over-relaxed primal-dual method of Chambolle and Pock, with the ramp filter as the metric of the dual variable.
 * A step is then a filtered back-projection of the residual and a denoising, and applies A and Aᵀ once.
 *
 * The objective exceeds its minimum by at most two Fenchel-Young gaps, of the data and of the differences, and a term
 * that vanishes as x comes to rest. The run stops when the gaps are within the tolerance, and so is what the
 * objective is expected to lose yet.
 */
export class RampIteration implements Iteration {
  readonly method = 'ramp-primal-dual';
  readonly maxIterations = 5000;
  private readonly D: Differences;
  private readonly rayStep: RayStep;
  /** x after relaxation. */
  private readonly anchor: Vector;
  /** Aᵀ times the dual variable of the data. */
  private readonly pull: Vector;
  private readonly markedX: Vector;
  private readonly markedPull: Vector;
  private readonly pixels: Vector;
  private readonly residual: Vector;
  private readonly anchorResidual: Vector;
  private readonly dual: Vector;
  private readonly rays: Vector;
  private readonly aheadField: Vector;
  private field: Vector;
  private lastField: Vector;
  private readonly objectives: number[] = [];
  private primalStep: number;
  private longestStep: number;
  private marked = 0;
  private lastPenalty = 0;

  /** It starts from `x`, and overwrites it. */
  constructor(
    private readonly problem: SliceProblem,
    readonly x: Vector,
    private readonly tolerance: number,
  ) {
    const { A, b, weights, lambda, contrast, nonnegative } = problem;
    if (nonnegative) x.clamp(0, Infinity);
    this.D = new Differences(A.inputShape, 'reflect');
    this.rayStep = new RayStep(A, weights);
    [this.anchor, this.markedX] = [x.clone(), x.clone()];
    [this.pull, this.markedPull, this.pixels] = [0, 1, 2].map(() => Vector.zeros(A.cols));
    [this.residual, this.dual, this.rays] = [0, 1, 2].map(() => Vector.zeros(A.rows));
    [this.field, this.lastField, this.aheadField] = [0, 1, 2].map(() => Vector.zeros(this.D.fieldLength));
    this.anchorResidual = A.residual(x, b, this.residual).clone();
    this.primalStep = (FIRST_THRESHOLD * contrast) / lambda;
    this.longestStep = (LARGEST_THRESHOLD * contrast) / lambda;
  }

  stop(): Status | undefined {
    const { objectives, rays, residual, dual, x } = this;
    const { weights } = this.problem;
    const [squares, penalty] = [this.squares(), this.penalty()];
    const objective = squares / 2 + penalty;
    objectives.push(objective);
    this.lastPenalty = penalty;
    if (objective === 0) return 'converged';
    if (objectives.length <= SETTLING) return undefined;
    const dataGap = (squares + rays.divide(dual, weights).dot(dual)) / 2 - dual.dot(residual);
    const slack = penalty - this.D.adjoint(this.field, this.pixels).dot(x);
    let fall = 0;
    for (let k = Math.floor(RECENT * objectives.length); k < objectives.length; k++)
      fall = Math.max(fall, Math.abs(objectives[k] - objective));
    return Math.max(dataGap + slack, FUTURE * fall) <= this.tolerance * objective ? 'converged' : undefined;
  }

  merit(): number {
    return this.objectives[this.objectives.length - 1];
  }

  step(): void {
    const { x, anchor, residual, anchorResidual, pull, pixels, dual, rays } = this;
    const { A, b } = this.problem;
    this.tune();
    this.denoise(pixels.combine(1, anchor, -this.primalStep, pull));
    rays.combine(2, A.residual(x, b, residual), -1, anchorResidual);
    dual.add(RELAXATION, this.rayStep.take(this.primalStep, rays, dual, pixels));
    pull.add(RELAXATION, pixels);
    anchor.combine(1 - RELAXATION, anchor, RELAXATION, x);
    anchorResidual.combine(1 - RELAXATION, anchorResidual, RELAXATION, residual);
  }

  measure(): Measures {
    const { A, b } = this.problem;
    // The driver may have put back an earlier x.
    const penalty = this.penalty();
    if (penalty !== this.lastPenalty) A.residual(this.x, b, this.residual);
    const squares = this.squares();
    return { objective: squares / 2 + penalty, residualNorm: Math.sqrt(squares) };
  }

  private squares(): number {
    return this.rays.multiply(this.problem.weights, this.residual).dot(this.residual);
  }

  private penalty(): number {
    return this.problem.lambda * kernels.variationValue(...this.D.grid, true, this.x);
  }

  /** An objective that rises shows a step too long for the inner denoising to keep up with. */
  private tune(): void {
    const { objectives, marked, x, pull, markedX, markedPull } = this;
    const steps = objectives.length - 1;
    if (steps < marked + Math.max(SHORTEST_EPOCH, marked / 5)) return;
    if (steps > SETTLING && objectives[steps] > objectives[marked]) this.longestStep = this.primalStep / 2;
    const shortest = (LEAST_THRESHOLD * this.problem.contrast) / (this.problem.lambda * steps);
    const balanced = (BALANCE * x.distance(markedX)) / pull.distance(markedPull);
    this.primalStep = Math.min(this.longestStep, Math.max(shortest, towards(this.primalStep, balanced)));
    markedX.copy(x);
    markedPull.copy(pull);
    this.marked = steps;
  }

  /** x = the prox of the penalty at `target`, by Beck and Teboulle's fast dual method from the last field. */
  private denoise(target: Vector): void {
    const { D, x, aheadField } = this;
    const step = 1 / (this.primalStep * D.squaredNormBound || 1);
    aheadField.copy(this.field);
    for (let k = 0; k < INNER_STEPS; k++) {
      this.recover(target, aheadField);
      [this.field, this.lastField] = [this.lastField, this.field];
      kernels.variationAscentStep(...D.grid, true, this.problem.lambda, step, x, aheadField, this.field);
      aheadField.combine(1 + k / (k + 3), this.field, -k / (k + 3), this.lastField);
    }
    this.recover(target, this.field);
  }

  private recover(target: Vector, field: Vector): void {
    this.D.adjoint(field, this.x, -this.primalStep, target);
    if (this.problem.nonnegative) this.x.clamp(0, Infinity);
  }
}
