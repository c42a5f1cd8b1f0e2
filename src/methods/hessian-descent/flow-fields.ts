// What flows: a density or a phase field, held in a coordinate v that has no bounds.
import { exp, log } from '../../functions/elementary.js';
import { Vector } from '../../linalg/vector.js';
import * as kernels from '../../runtime/kernels.js';

/** A field u(v), with the barrier's derivative y(v) and dy/dv. */
export class FlowState {
  readonly v: Vector;
  readonly u: Vector;
  readonly mobility: Vector;
  readonly y: Vector;
  readonly slope: Vector;

  constructor(size: number) {
    const room = (): Vector => Vector.zeros(size);
    [this.v, this.u, this.mobility, this.y, this.slope] = [room(), room(), room(), room(), room()];
  }
}

export type Snapshot = Pick<FlowState, 'u' | 'mobility'>;

export interface Field {
  readonly isPhase: boolean;
  readonly bounds: readonly [lower: number, upper: number];
  /** du/dv over the mobility. */
  readonly rate: number;
  /** The mobility of any u, also outside the bounds. */
  mobilityOf(u: Vector, out: Vector): Vector;
  /** Moves u a rounding error away from the bounds, where an energy may be undefined. */
  lift(u: Vector): void;
  /** Sets the state from u, held a rounding error away from the bounds. */
  load(u: Vector, state: FlowState): void;
  /** Sets the rest of the state from v. */
  fill(state: FlowState): void;
  /** The change of u, also where u rounds to a bound. */
  change(from: Snapshot, to: Snapshot, out: Vector): Vector;
}

/** The logarithm of the least distance from a bound at the start of a time step. */
export const FLOOR = -36;

/** u = peak exp(v), with the barrier ε u log u. */
export class Density implements Field {
  readonly isPhase = false;
  readonly bounds: readonly [number, number] = [0, Infinity];
  readonly rate = 1;
  private peak = 1;

  constructor(private readonly weight: number) {}

  mobilityOf(u: Vector, out: Vector): Vector {
    return out.copy(u);
  }

  lift(u: Vector): void {
    u.clamp(u.max() * Math.exp(FLOOR), Infinity);
  }

  load(u: Vector, state: FlowState): void {
    this.peak = u.max();
    log(state.v.scale(1 / this.peak, u), state.v).clamp(FLOOR, 0);
    this.fill(state);
  }

  fill({ v, u, mobility, y, slope }: FlowState): void {
    mobility.copy(exp(v, u).scale(this.peak));
    y.scale(this.weight, v);
    slope.fill(this.weight);
  }

  change(from: Snapshot, to: Snapshot, out: Vector): Vector {
    return out.combine(1, to.u, -1, from.u);
  }
}

/** u = tanh(v / 2), with the barrier ε₁ (1 + u) log(1 + u) + ε₂ (1 − u) log(1 − u). */
export class Phase implements Field {
  readonly isPhase = true;
  readonly bounds: readonly [number, number] = [-1, 1];
  readonly rate = 0.5;

  constructor(private readonly weights: readonly [low: number, high: number]) {}

  mobilityOf(u: Vector, out: Vector): Vector {
    return out.multiply(u, u).scale(-1, out, 1);
  }

  lift(u: Vector): void {
    u.clamp(Math.tanh(FLOOR / 2), -Math.tanh(FLOOR / 2));
  }

  load(u: Vector, state: FlowState): void {
    const { v, y, slope } = state;
    kernels.boxLogit(u.length, u, y.fill(-1), slope.fill(1), v);
    v.clamp(FLOOR, -FLOOR);
    this.fill(state);
  }

  fill({ v, u, mobility, y, slope }: FlowState): void {
    kernels.flowPhase(v.length, v, ...this.weights, u, mobility, y, slope);
  }

  change(from: Snapshot, to: Snapshot, out: Vector): Vector {
    kernels.flowPhaseChange(out.length, from.u, from.mobility, to.u, to.mobility, out);
    return out;
  }
}
