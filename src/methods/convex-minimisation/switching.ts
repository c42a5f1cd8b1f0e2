// Mirror descent that follows the objective while the constraints hold to an accuracy, and a constraint otherwise.
import type { MirrorPoint } from '../../functions/mirror-maps/mirror-map.js';
import type { Oracle } from '../../functions/objectives/oracle.js';
import type { Measures, Status, Warning } from '../../iteration/result.js';
import { Vector } from '../../linalg/vector.js';
import type { Geometry } from './geometry.js';
import type { ConstraintFamily } from './inequalities.js';

export type SwitchingVariant = 'adaptive' | 'partially-adaptive' | 'lipschitz' | 'first-violated';

export interface SwitchingProblem {
  readonly objective: Oracle;
  readonly constraints: ConstraintFamily;
  readonly geometry: Geometry;
  readonly variant: SwitchingVariant;
  /** The M_g of the partially adaptive variant. */
  readonly constraintLipschitz: number;
}

export class Switching {
  readonly method = 'adaptive-mirror-descent';
  readonly maxIterations = 10_000_000;
  readonly remedy = 'the steps grow like 1 / accuracy², so ask for less or give a smaller radius';
  /** The best productive point, or their mean. Before there is one, the latest point. */
  readonly x: Vector;
  productiveSteps = 0;
  protected readonly point: MirrorPoint;
  protected readonly gradient: Vector;
  private accuracy = 0;
  /** The run ends when its credit reaches this. */
  private needed = 0;
  private credit = 0;
  private bestValue = Infinity;
  /** Of the productive steps of this run. */
  private totalLength = 0;
  private hasAnswer = false;
  private ending: Status | undefined;

  constructor(protected readonly problem: SwitchingProblem) {
    this.point = problem.geometry.start;
    this.x = this.point.x.clone();
    this.gradient = Vector.empty(this.x.length);
  }

  /** Begins a run from the current point, which is within `distanceBound` of a solution. */
  aim(accuracy: number, distanceBound: number): void {
    const { variant, constraintLipschitz, geometry } = this.problem;
    const unit = variant === 'partially-adaptive' ? constraintLipschitz ** 2 : 1;
    this.accuracy = accuracy;
    // One step is taken even in a set of one point, to see whether that is feasible.
    this.needed = Math.max(
      Number.MIN_VALUE,
      (2 * unit * distanceBound) / geometry.map.modulus / accuracy ** 2,
    );
    [this.credit, this.totalLength, this.bestValue, this.ending] = [0, 0, Infinity, undefined];
  }

  stop(): Status | undefined {
    if (this.ending || this.credit < this.needed) return this.ending;
    return this.totalLength > 0 ? 'converged' : 'infeasible';
  }

  step(): void {
    const { point, gradient, accuracy } = this;
    const { objective, constraints, geometry, variant, constraintLipschitz } = this.problem;
    const violation = constraints.pick(point.x, variant === 'first-violated' ? accuracy : Infinity);
    const isProductive = violation <= accuracy;
    const size = geometry.map.dualNorm((isProductive ? objective : constraints).gradient(point.x, gradient));
    const value = isProductive && variant !== 'lipschitz' ? objective.value(point.x) : 0;
    if (!(violation < Infinity && Number.isFinite(size + value))) {
      this.ending = 'diverged';
      return;
    }
    if (isProductive) this.productiveSteps++;
    if (size === 0) {
      // This minimises the objective, or a constraint that still fails.
      this.ending = isProductive ? 'converged' : 'infeasible';
      if (isProductive || !this.hasAnswer) this.x.copy(point.x);
      return;
    }
    const isNormalised = isProductive && variant !== 'lipschitz';
    const isPartial = variant === 'partially-adaptive';
    const bound = isPartial ? constraintLipschitz : isNormalised ? 1 : size;
    const length = accuracy / (bound * (isNormalised ? size : bound));
    this.credit += isPartial ? 1 : 1 / bound ** 2;
    if (isProductive) this.record(value, length);
    else if (!this.hasAnswer) this.x.copy(point.x);
    geometry.map.step(point, length * geometry.map.modulus, gradient);
  }

  warning(status: Status): Warning | undefined {
    const { variant } = this.problem;
    const isLength = variant === 'adaptive' || variant === 'first-violated';
    if (status !== 'converged' || !isLength || !(this.needed > Number.MIN_VALUE && this.needed <= 1))
      return undefined;
    const message = `accuracy is the length of a step in the variant '${variant}', and this one covers the whole radius; lower it, or use the variant 'lipschitz'`;
    return { code: 'unverified', message };
  }

  measure(): Measures {
    return this.problem.objective.measure(this.x);
  }

  private record(value: number, length: number): void {
    const { x, point } = this;
    this.hasAnswer = true;
    this.totalLength += length;
    const share = length / this.totalLength;
    if (this.problem.variant === 'lipschitz') x.combine(1 - share, x, share, point.x);
    else if (value < this.bestValue) {
      this.bestValue = value;
      x.copy(point.x);
    }
  }
}
