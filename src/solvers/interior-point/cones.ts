import type { Groups } from '../../functions/penalties/groups.js';
import { asBlock, type Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import * as kernels from '../../runtime/kernels.js';
import { type Indices, indicesOf } from '../../runtime/span.js';
import type { Block } from './block.js';

/** The share of a ball's radius that the start leaves to the cones' own slack. */
const START_SHARE = 0.25;

/** The sum of the groups' norms is multiplied by `factor` and the weights, or else is at most `radius`. */
export type Charge = { factor: number; weights?: Vector } | { radius: number };

function membership(groups: Groups): [starts: Indices, members: Indices] {
  const labels = groups.labels().toArray();
  const starts = new Int32Array(groups.count + 1);
  for (const label of labels) starts[label + 1]++;
  for (let g = 0; g < groups.count; g++) starts[g + 1] += starts[g];
  const [next, members] = [starts.slice(), new Int32Array(labels.length)];
  for (const [i, label] of labels.entries()) members[next[label]++] = i;
  return [indicesOf(starts), indicesOf(members)];
}

/** The one constraint of a ball: its unused radius, the weight that all groups share, and their steps. */
interface Budget {
  slack: number;
  weight: number;
  slackStep: number;
  weightStep: number;
  /** The step in the weight is what the step asks of the radius, over this. */
  compliance: number;
}

/** Norms of groups, as a penalty or within a ball: native/solvers/interior-cones.c. */
export class Cones implements Block {
  readonly dual: Vector;
  readonly dualStep: Vector;
  readonly coupling: Vector | undefined;
  private readonly layout: readonly [count: number, starts: Indices, members: Indices];
  private readonly state: Vector;
  /** The cones' own copy of u, which rounding in x cannot push out of them. */
  private readonly point: Vector;
  private readonly pointStep: Vector;
  private readonly axis: Vector;
  /** The derivative of y by the shared weight. */
  private readonly sensitivity: Vector;
  private readonly work: Vector;
  private readonly budget: Budget = { slack: 0, weight: 0, slackStep: 0, weightStep: 0, compliance: 0 };

  constructor(
    size: number,
    private readonly groups: Groups,
    private readonly charge: Charge,
  ) {
    this.layout = [groups.count, ...membership(groups)];
    this.state = Vector.empty(kernels.conesSize(groups.count));
    [this.dual, this.dualStep, this.point, this.pointStep, this.axis, this.sensitivity, this.work] =
      Array.from({ length: 7 }, () => Vector.zeros(size));
    this.coupling = 'radius' in charge ? Vector.empty(size) : undefined;
  }

  start(u: Vector, mu: number): number {
    const { groups, charge, state, budget } = this;
    const { count } = groups;
    const norms = groups.norms(this.point.copy(u), Vector.empty(count));
    this.dual.fill(0);
    if (!('radius' in charge)) {
      kernels.conesStart(count, norms, charge.weights, charge.factor, mu, state);
      return count;
    }
    budget.weight = (count * mu) / (START_SHARE * charge.radius);
    budget.slack = charge.radius - kernels.conesStart(count, norms, undefined, budget.weight, mu, state);
    return count + 1;
  }

  linearise(): boolean {
    const { layout, point, dual, state, axis, sensitivity, budget, coupling } = this;
    const compliance = kernels.conesScale(...layout, point, dual, state, axis, sensitivity);
    budget.compliance = compliance + budget.slack / budget.weight;
    coupling?.scale(1 / Math.sqrt(budget.compliance), sensitivity);
    return Number.isFinite(compliance);
  }

  weigh({ rows, data, stride }: Matrix, isRoot: boolean): void {
    kernels.conesWeigh(...this.layout, this.state, this.axis, isRoot, rows, data, stride);
  }

  aim(u: Vector, mu: number, secondOrder: number): void {
    const { layout, point, pointStep, dual, dualStep, axis, state, work, budget, charge } = this;
    const used = kernels.conesAim(
      ...layout,
      point,
      dual,
      axis,
      mu,
      secondOrder,
      state,
      pointStep,
      dualStep,
      work,
    );
    dualStep.combine(1, u, -1, point).add(-1, pointStep);
    const asked = this.sensitivity.dot(dualStep);
    this.weigh(asBlock(dualStep), false);
    if (!('radius' in charge)) return;
    const aimed = (mu - secondOrder * budget.slackStep * budget.weightStep) / budget.weight;
    budget.slackStep = aimed - budget.slack;
    // These cancel, and must do so before the division magnifies them.
    budget.weightStep = (used + aimed - charge.radius + asked) / budget.compliance;
    dualStep.add(budget.weightStep, this.sensitivity);
  }

  respond(du: Vector): void {
    const { dualStep, sensitivity, budget } = this;
    if (this.coupling) {
      const change = sensitivity.dot(du) / budget.compliance;
      budget.weightStep += change;
      dualStep.add(change, sensitivity);
    }
    this.weigh(asBlock(du), false);
    dualStep.add(1, du);
  }

  finish(u: Vector, du: Vector): number {
    const { layout, point, pointStep, dual, dualStep, sensitivity, state, budget } = this;
    const extra = this.work.combine(1, u, -1, point).add(-1, pointStep).add(1, du);
    const { weightStep } = budget;
    const most = kernels.conesFinish(
      ...layout,
      point,
      dual,
      sensitivity,
      extra,
      dualStep,
      weightStep,
      state,
      pointStep,
    );
    if (!this.coupling) return most;
    budget.slackStep -= (budget.slack / budget.weight) * weightStep;
    return Math.max(most, -budget.slackStep / budget.slack);
  }

  products(length: number): number {
    const { slack, slackStep, weight, weightStep } = this.budget;
    const point = this.work.combine(1, this.point, length, this.pointStep);
    const overlap = point.dot(this.dual) + length * point.dot(this.dualStep);
    const ofCones = kernels.conesProducts(this.groups.count, this.state, length) - overlap;
    return Math.max(0, ofCones) + (slack + length * slackStep) * (weight + length * weightStep);
  }

  move(length: number): void {
    const { budget } = this;
    kernels.conesMove(this.groups.count, length, this.state);
    this.point.add(length, this.pointStep);
    this.dual.add(length, this.dualStep);
    budget.slack += length * budget.slackStep;
    budget.weight += length * budget.weightStep;
  }
}
