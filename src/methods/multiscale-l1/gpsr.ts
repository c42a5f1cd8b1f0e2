import { Control } from '../../iteration/control.js';
import type { Iteration } from '../../iteration/driver.js';
import type { Measures, Result, SolverOptions, Status } from '../../iteration/result.js';
import { defineSolver, type Solver } from '../../iteration/solver.js';
import { Vector } from '../../linalg/vector.js';
import { readData, readOperator } from '../../operators/convert.js';
import type { OperatorLike } from '../../operators/types.js';
import {
  checkChoice,
  checkFraction,
  checkNumber,
  checkPositive,
  type NumberArray,
  refuseOptions,
} from '../../runtime/checks.js';
import * as kernels from '../../runtime/kernels.js';
import { LassoState } from './lasso-state.js';

export interface GpsrSettings {
  /** Default 'barzilai-borwein'. */
  variant?: 'basic' | 'barzilai-borwein';
  /** Default 'complementarity'. */
  stopping?: 'projected-step' | 'complementarity' | 'gap' | 'support';
  /** The a of the rule 'projected-step', in units of 1/s². Default 1. */
  testStep?: number;
  /** For 'basic': β in (0, 1), which shortens a rejected step. Default 0.5. */
  shrinkFactor?: number;
  /** For 'basic': μ in (0, ½), the share of the predicted decrease that a step must achieve. Default 0.1. */
  sufficientDecrease?: number;
  /** For 'barzilai-borwein': the first α, in units of 1/s². Default 1. */
  stepSize?: number;
  /** The limits of α, in units of 1/s². Defaults 1e-30 and 1e30. */
  minStepSize?: number;
  maxStepSize?: number;
}

export interface GpsrOptions extends GpsrSettings, SolverOptions {
  /** The paper's τ. */
  lambda: number;
}

const ARMIJO_OPTIONS = ['shrinkFactor', 'sufficientDecrease'];
const OWN_OPTIONS = [
  'lambda',
  'variant',
  'stopping',
  'testStep',
  'stepSize',
  'minStepSize',
  'maxStepSize',
  ...ARMIJO_OPTIONS,
];
const MAX_TRIALS = 200;

function readSettings(given: GpsrSettings): Required<GpsrSettings> {
  const variant = checkChoice(given.variant ?? 'barzilai-borwein', 'variant', ['basic', 'barzilai-borwein']);
  const stopping = checkChoice(given.stopping ?? 'complementarity', 'stopping', [
    'projected-step',
    'complementarity',
    'gap',
    'support',
  ]);
  refuseOptions(given, variant === 'basic' ? ['stepSize'] : ARMIJO_OPTIONS, `to the variant '${variant}'`);
  if (stopping !== 'projected-step') refuseOptions(given, ['testStep'], `to the stopping rule '${stopping}'`);
  const minStepSize = checkPositive(given.minStepSize ?? 1e-30, 'minStepSize');
  return {
    variant,
    stopping,
    minStepSize,
    maxStepSize: checkNumber(
      given.maxStepSize ?? 1e30,
      'maxStepSize',
      'at least minStepSize',
      (most) => most >= minStepSize,
    ),
    stepSize: checkPositive(given.stepSize ?? 1, 'stepSize'),
    testStep: checkPositive(given.testStep ?? 1, 'testStep'),
    shrinkFactor: checkFraction(given.shrinkFactor ?? 0.5, 'shrinkFactor'),
    sufficientDecrease: checkNumber(
      given.sufficientDecrease ?? 0.1,
      'sufficientDecrease',
      'in (0, 0.5)',
      (mu) => mu > 0 && mu < 0.5,
    ),
  };
}

/** Projected gradient steps on z = (u, v) ≥ 0, where x = u − v. */
export class GradientProjection implements Iteration {
  readonly method = 'gpsr';
  readonly maxIterations = 20_000;
  readonly remedy = 'for uneven or similar columns, use lasso';
  readonly x: Vector;
  private readonly settings: Required<GpsrSettings>;
  private readonly z: Vector;
  private readonly slope: Vector;
  private readonly move: Vector;
  /** A times the move in x. */
  private readonly image: Vector;
  /** Ones on the support of z. */
  private readonly support: Vector;
  /** 1/s², where s is A's gain along Aᵀb: one for orthonormal rows. */
  private readonly unit: number;
  private stepSize: number;
  private supportChange = Infinity;
  private hasMoved = true;

  constructor(
    private readonly state: LassoState,
    settings: GpsrSettings,
    private readonly tolerance: number,
  ) {
    const { A, b, x, gradient } = state;
    this.settings = readSettings(settings);
    this.x = x;
    [this.z, this.slope, this.move] = [0, 1, 2].map(() => Vector.empty(2 * A.cols));
    this.image = A.applyInto(A.adjointInto(b, gradient), Vector.empty(A.rows));
    this.unit = (gradient.norm() / this.image.norm()) ** 2 || 1;
    this.stepSize = this.bounded(this.settings.stepSize * this.unit);
    if (gradient.maxAbs() <= state.lambda) {
      x.fill(0);
      this.supportChange = 0;
    }
    this.split(this.z, x, 0).clamp(0, Infinity);
    this.support = Vector.empty(this.settings.stopping === 'support' ? 2 * A.cols : 0);
    if (this.support.length > 0) this.support.divide(this.z, this.z);
    state.refresh();
  }

  stop(): Status | undefined {
    if (this.passes() || !this.hasMoved) {
      // The residual is recurred, so the verdict needs the true one.
      this.state.refresh();
      if (this.passes()) return 'converged';
    }
    return this.hasMoved ? undefined : 'stalled';
  }

  step(): void {
    const { state, z, move, x, support } = this;
    const { A, residual, gradient, lambda } = state;
    this.split(this.slope, gradient, lambda);
    const length = this.settings.variant === 'basic' ? this.searchAlongArc() : this.spectralStep();
    this.hasMoved = length * move.maxAbs() > Number.EPSILON * z.maxAbs();
    this.difference(x, z.add(length, move));
    A.adjointInto(residual.add(length, this.image), gradient);
    if (support.length === 0) return;
    this.supportChange = move.divide(z, z).distance(support) ** 2 / Math.max(1, move.sum());
    support.copy(move);
  }

  measure(): Measures {
    return this.state.measure();
  }

  private passes(): boolean {
    const { state, tolerance, settings, move, z } = this;
    if (settings.stopping === 'support') return this.supportChange <= tolerance;
    if (settings.stopping === 'gap') {
      const { gap, objective } = state.measure();
      return gap <= tolerance * objective;
    }
    // z − (z − a∇F)₊ is min(z, a∇F), so the other two rules differ only in a.
    const step = settings.testStep * this.unit;
    this.split(move, state.gradient, state.lambda).combine(-step, move, 1, z).clamp(0, Infinity);
    return move.distance(z) <= tolerance * state.lambda * this.unit;
  }

  private searchAlongArc(): number {
    const { slope, move, settings } = this;
    kernels.gradientWithinOrthant(move.length, this.z, move.copy(slope));
    let step = this.bounded(move.dot(move) / this.curvature());
    for (let trial = 0; trial < MAX_TRIALS; trial++, step *= settings.shrinkFactor) {
      // The change of the objective, without subtracting two of them.
      const descent = this.project(step).dot(slope);
      if (descent + this.curvature() / 2 <= settings.sufficientDecrease * descent) return 1;
    }
    return 0;
  }

  private spectralStep(): number {
    const descent = this.project(this.stepSize).dot(this.slope);
    const curvature = this.curvature();
    this.stepSize = this.bounded(this.move.dot(this.move) / curvature);
    return curvature === 0 ? 1 : Math.max(0, Math.min(1, -descent / curvature));
  }

  private project(step: number): Vector {
    return this.move.combine(1, this.z, -step, this.slope).clamp(0, Infinity).add(-1, this.z);
  }

  /** It borrows x, which the step rebuilds from z. */
  private curvature(): number {
    return this.state.A.applyInto(this.difference(this.x, this.move), this.image).dot(this.image);
  }

  private bounded(step: number): number {
    const { minStepSize, maxStepSize } = this.settings;
    return Math.max(minStepSize * this.unit, Math.min(maxStepSize * this.unit, step || Infinity));
  }

  /** out = (shift + v, shift − v) */
  private split(out: Vector, v: Vector, shift: number): Vector {
    out.part(0, v.length).scale(1, v, shift);
    out.part(v.length).scale(-1, v, shift);
    return out;
  }

  private difference(out: Vector, halves: Vector): Vector {
    return out.combine(1, halves.part(0, out.length), -1, halves.part(out.length));
  }
}

/**
 * Minimises F = ½‖Ax − b‖² + λ‖x‖₁ over z = (x₊, x₋) ≥ 0: Figueiredo, Nowak and Wright, "Gradient projection for
 * sparse reconstruction". A step takes one Aᵀ and one A, or for 'basic' two A and one for each rejected trial.
 *
 * With s = ‖AAᵀb‖ / ‖Aᵀb‖, it has converged by 'complementarity' when ‖min(s²z, ∇F)‖ ≤ tolerance λ; by
 * 'projected-step' when ‖min(s²z, a∇F)‖ ≤ tolerance λ; by 'gap' when gap ≤ tolerance F; by 'support' when at most
 * that share of z's support changed in a step. Defaults: tolerance 1e-6, and 20,000 steps.
 */
export const gpsr: Solver<
  [A: OperatorLike, b: NumberArray, options: GpsrOptions],
  Result & { lambda: number }
> = defineSolver((operator: OperatorLike, data: NumberArray, options: GpsrOptions) => {
  const control = new Control(options, 'gpsr', OWN_OPTIONS);
  const lambda = checkPositive(options.lambda, 'lambda');
  const A = readOperator(operator);
  const state = new LassoState(A, readData(data, A), lambda, control.start(A.cols) ?? Vector.zeros(A.cols));
  return {
    iteration: new GradientProjection(state, options, control.tolerance ?? 1e-6),
    control,
    extra: () => ({ lambda }),
  };
});
