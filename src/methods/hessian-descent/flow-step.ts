// One time step of a gradient flow: it minimises J(u) = ⟨u − uₙ, D⁺(u − uₙ)⟩ / 2τ + E(u), where D is the Laplacian
// weighted by the mobility. D⁺ is never formed: a pressure p with u − uₙ = −τ D p gives ∇J = E′(u) − p.
import type { Oracle } from '../../functions/objectives/oracle.js';
import type { Control } from '../../iteration/control.js';
import { SymmetricBand } from '../../linalg/banded.js';
import { Vector } from '../../linalg/vector.js';
import * as kernels from '../../runtime/kernels.js';
import { type Field, FLOOR, FlowState, type Snapshot } from './flow-fields.js';

export interface FlowProblem {
  readonly energy: Oracle;
  readonly field: Field;
  readonly grid: readonly [depth: number, height: number, width: number];
  readonly spacing: number;
  readonly cellVolume: number;
  /** False for the variable metric step, which has no barrier. */
  readonly hasBarrier: boolean;
  /** Whether each cell's barrier is weighted to match the curvature of the energy there. */
  readonly isMatched: boolean;
  readonly stepSize: number | undefined;
  readonly tolerance: number;
  readonly maxInnerIterations: number;
}

export type StepEnding = 'converged' | 'unfinished' | 'failed' | 'interrupted';

const NEWTON_STEPS = 60;
const HALVINGS = 50;
const LARGEST_SIZE = 100;
/** The change of v that measures the curvature, and the iterations between measurements. */
const PROBE = 1e-4;
const MATCH_EVERY = 10;

/** ±1, different in neighbouring cells. */
function checkerboard([depth, height, width]: FlowProblem['grid']): Vector {
  const signs = Vector.empty(depth * height * width);
  const line = Vector.of(Array.from({ length: width }, (_, k) => (-1) ** k));
  for (let k = 0; k < depth * height; k++)
    signs.part(k * width, width).scale((-1) ** (Math.floor(k / height) + (k % height)), line);
  return signs;
}

export class FlowStep {
  state: FlowState;
  /** Of the last time step. */
  iterations = 0;
  private trial: FlowState;
  /** τ / spacing² */
  private factor = 0;
  private nextSize = 1;
  private readonly band: SymmetricBand;
  /** The field at the start of the time step, whose mobility weights D. */
  private readonly origin: Snapshot;
  private readonly pressure: Vector;
  /** E′ at the state and at the trial. */
  private potential: Vector;
  private trialPotential: Vector;
  /** τ D ∇J */
  private readonly residual: Vector;
  private readonly turn: Vector;
  /** For a matched barrier: each cell's multiple of the field's own. */
  private readonly match: { weights: Vector; signs: Vector } | undefined;
  private readonly work: [Vector, Vector];

  constructor(
    private readonly problem: FlowProblem,
    private readonly control: Control,
  ) {
    const { size } = problem.energy;
    const room = (): Vector => Vector.empty(size);
    [this.state, this.trial] = [new FlowState(size), new FlowState(size)];
    [this.origin, this.pressure, this.residual] = [{ u: room(), mobility: room() }, room(), room()];
    [this.potential, this.trialPotential, this.turn, this.work] = [room(), room(), room(), [room(), room()]];
    if (problem.isMatched) this.match = { weights: room(), signs: checkerboard(problem.grid) };
    const slowest = problem.grid.find((length) => length > 1) ?? 1;
    this.band = new SymmetricBand(size, problem.hasBarrier ? size / slowest : 0);
  }

  /** Leaves the field after `timeStep` in `state.u`. */
  run(from: Vector, timeStep: number): StepEnding {
    const { field, hasBarrier, spacing, maxInnerIterations } = this.problem;
    const { state } = this;
    this.factor = timeStep / spacing ** 2;
    if (hasBarrier) field.load(from, state);
    else field.mobilityOf(state.u.copy(from), state.mobility);
    this.origin.mobility.copy(state.mobility);
    this.origin.u.copy(state.u);
    this.pressure.fill(0);
    this.potentialAt(state.u, this.potential);
    for (this.iterations = 1; ; this.iterations++) {
      if (this.iterations % MATCH_EVERY === 1) this.matchBarrier();
      const ending = this.descend();
      if (ending) return ending;
      if (this.iterations >= maxInnerIterations) return 'unfinished';
      if (this.control.interruption()) return 'interrupted';
    }
  }

  /** The roughest change of the field meets the diagonal of a local energy's Hessian, and the top of a stencil's. */
  private matchBarrier(): void {
    const { state, trial, match } = this;
    if (!match) return;
    const { field } = this.problem;
    // A cell that has sunk far beyond the floor would take long to come back.
    state.v.clamp(FLOOR, -FLOOR);
    field.fill(state);
    this.potentialAt(state.u, this.potential);
    trial.v.combine(1, state.v, PROBE, match.signs);
    field.fill(trial);
    const weights = this.potentialAt(trial.u, match.weights).add(-1, this.potential);
    weights.divide(weights, trial.y.add(-1, state.y));
    if (weights.isFinite()) weights.clamp(1, Infinity);
    else weights.fill(1);
    this.fill(state);
  }

  private fill(state: FlowState): void {
    this.problem.field.fill(state);
    if (this.match) for (const part of [state.y, state.slope]) part.multiply(part, this.match.weights);
  }

  private descend(): StepEnding | undefined {
    const { state, trial, problem, residual } = this;
    const isFixed = problem.stepSize !== undefined;
    // These are equal, but a step size above 2 would amplify the rounding error between u and the pressure in the first.
    if (isFixed) this.addLaplacian(this.potential, problem.field.change(this.origin, state, residual));
    else this.addLaplacian(this.turn.combine(1, this.potential, -1, this.pressure), residual.fill(0));
    const first = problem.stepSize ?? this.nextSize;
    for (let count = 0, stepSize = first; count < (isFixed ? 1 : HALVINGS); count++, stepSize /= 2) {
      if (!(this.propose(stepSize) && this.potentialAt(trial.u, this.trialPotential).isFinite())) continue;
      const move = problem.field.change(state, trial, this.work[0]);
      const length = move.norm() / state.u.norm();
      if (!Number.isFinite(length)) continue;
      // A step size that is searched for can be tiny, so the move then counts at its length for a size of one.
      const isSmall =
        length <= (isFixed ? problem.tolerance : Math.max(problem.tolerance * Math.min(stepSize, 1), 1e-15));
      if (!(isFixed || this.accepts(stepSize, move, isSmall))) continue;
      const hasConverged = isSmall && (isFixed || !this.isWaking());
      [this.state, this.trial] = [trial, state];
      [this.potential, this.trialPotential] = [this.trialPotential, this.potential];
      return hasConverged ? 'converged' : undefined;
    }
    return 'failed';
  }

  /** Whether the slopes of J at both ends of the move show a decrease. If so, it moves the pressure and plans the next size. */
  private accepts(stepSize: number, move: Vector, isSmall: boolean): boolean {
    const { state, trial, pressure, potential } = this;
    const change = this.work[1].combine(1, potential, -1, pressure);
    const slope = change.dot(move);
    change.scale(stepSize).add(1, trial.y).add(-1, state.y);
    const bend = this.turn.combine(1, this.trialPotential, -1, potential).add(-1, change).dot(move);
    if (!(isSmall || bend <= -1.9 * slope)) return false;
    pressure.add(1, change);
    if (slope < 0) this.nextSize = Math.min(LARGEST_SIZE, stepSize * (bend > 0 ? -slope / bend : 4));
    return true;
  }

  /** Whether a cell that is all but at a bound is leaving it, which the norm of the move does not show. */
  private isWaking(): boolean {
    const { state, trial, problem } = this;
    return (
      problem.hasBarrier &&
      kernels.flowRetreat(state.v.length, problem.field.isPhase, state.v, trial.v) > 1e-3
    );
  }

  /** Solves u⁺ − u + τ D (y⁺ − y) + η τ D ∇J = 0 by Newton's method. In the change of y its matrix is symmetric. */
  private propose(stepSize: number): boolean {
    const { state, trial, band, problem } = this;
    const { field, grid } = problem;
    const [step, part] = this.work;
    if (!problem.hasBarrier)
      return field
        .mobilityOf(trial.u.combine(1, state.u, -stepSize, this.residual), trial.mobility)
        .isFinite();
    trial.v.copy(state.v);
    this.fill(trial);
    for (let count = 0; count < NEWTON_STEPS; count++) {
      field.change(state, trial, step).add(stepSize, this.residual);
      this.addLaplacian(part.combine(1, trial.y, -1, state.y), step);
      band.band.data.fill(0);
      band.addDiagonal(part.divide(trial.mobility, trial.slope).scale(field.rate));
      kernels.flowBand(...grid, this.origin.mobility, this.factor, band.width, band.band.data);
      if (!(band.factor() && band.solve(step).divide(step, trial.slope).isFinite())) return false;
      const change = kernels.flowAdvance(step.length, step, trial.v);
      this.fill(trial);
      if (change <= 1e-6) return true;
    }
    return false;
  }

  private addLaplacian(values: Vector, out: Vector): void {
    kernels.flowLaplacian(...this.problem.grid, this.origin.mobility, this.factor, values, out);
  }

  private potentialAt(u: Vector, out: Vector): Vector {
    return this.problem.energy.gradient(u, out).scale(1 / this.problem.cellVolume);
  }
}
