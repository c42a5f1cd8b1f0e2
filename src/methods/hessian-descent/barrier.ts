// Mirror maps that know their Hessian: a barrier at the bounds plus a diagonal quadratic, or the user's own.

import { readConstraint } from '../../functions/constraints/read-constraints.js';
import { Box } from '../../functions/constraints/sets.js';
import { LpSpace } from '../../functions/mirror-maps/lp-space.js';
import type { MirrorPoint } from '../../functions/mirror-maps/mirror-map.js';
import type { ConstraintOptions } from '../../functions/types.js';
import { checkNoNegatives, readVector, Vector } from '../../linalg/vector.js';
import {
  checkChoice,
  checkNonnegative,
  checkPositive,
  type NumberArray,
  refuseOptions,
} from '../../runtime/checks.js';
import { invalid } from '../../runtime/errors.js';
import * as kernels from '../../runtime/kernels.js';
import { CallbackMirror } from '../iterative-regularisation/callback-mirror.js';
import type { MirrorDefinition } from '../iterative-regularisation/types.js';

/** In the order of native/methods/barrier.c. */
const BARRIERS = ['entropy', 'reverse-entropy', 'hellinger'] as const;

export interface BarrierOptions
  extends Pick<ConstraintOptions, 'nonnegative' | 'lower' | 'upper' | 'simplex'> {
  /** At a distance s from a bound: s log s (the default), −log s or −2√s. Between two bounds it is always the entropy. */
  barrier?: 'entropy' | 'reverse-entropy' | 'hellinger';
  /** The factor of the barrier, for all entries or for each. Default 1. */
  barrierWeight?: number | NumberArray;
  /** The diagonal of the Hessian of the rest of f, which the mirror function then shares. Default 0. */
  curvature?: number | NumberArray;
  /** Your own mirror map, in place of all these. */
  mirror?: MirrorDefinition;
}

export const BARRIER_OPTIONS: readonly string[] = [
  'nonnegative',
  'lower',
  'upper',
  'simplex',
  'barrier',
  'barrierWeight',
  'curvature',
];

/** A positive definite matrix H that depends on a point. */
export interface Metric {
  /** out = H⁻¹ v, at the point that was last visited. */
  solve(v: Vector, out: Vector): Vector;
}

export interface HessianMirror extends Metric {
  /** Sets x from the dual vector, and visits it. */
  toPrimal(point: MirrorPoint): void;
  /** The start, in the current scope. `suggested` is the size of an entry that the constraints suggest. */
  start(x0: Vector | undefined, suggested: number): MirrorPoint;
}

function readFactors(value: number | NumberArray, name: string, size: number): Vector {
  if (typeof value === 'number') return Vector.empty(size).fill(checkNonnegative(value, name));
  return checkNoNegatives(readVector(value, name, size, 'the number of unknowns'), name);
}

export class BarrierMirror implements HessianMirror {
  /** The diagonal of H⁻¹, which falls to zero at a bound. */
  readonly inverse: Vector;
  /** The sum of x on the simplex. */
  readonly total: number | undefined;
  private readonly kind: number;
  private readonly box: Box;
  private readonly parts: [weights: Vector, curvatures: Vector, lower: Vector, upper: Vector];

  constructor(options: BarrierOptions, size: number) {
    const set = readConstraint(options, size, false);
    const isSimplex = set !== undefined && !(set instanceof Box);
    if (isSimplex) this.total = checkPositive(Number(options.simplex), 'simplex');
    if (!set) refuseOptions(options, ['barrier', 'barrierWeight'], 'without bounds');
    this.box = set instanceof Box ? set : new Box(isSimplex ? 0 : -Infinity, Infinity);
    this.kind = BARRIERS.indexOf(checkChoice(options.barrier ?? 'entropy', 'barrier', BARRIERS));
    const weights = readFactors(options.barrierWeight ?? 1, 'barrierWeight', size);
    checkPositive(weights.min(), 'barrierWeight');
    const [lower, upper] = [-Infinity, Infinity].map((end) => this.project(Vector.empty(size).fill(end)));
    this.parts = [weights, readFactors(options.curvature ?? 0, 'curvature', size), lower, upper];
    this.inverse = Vector.empty(size);
  }

  toPrimal({ x, dual }: MirrorPoint): void {
    kernels.barrierMap(x.length, this.kind, true, ...this.parts, x, dual, this.inverse);
  }

  /** Sets the dual vector from x, and visits it. False unless x is strictly inside the bounds. */
  toDual({ x, dual }: MirrorPoint): boolean {
    kernels.barrierMap(x.length, this.kind, false, ...this.parts, x, dual, this.inverse);
    return dual.isFinite();
  }

  /** By default the middle of two bounds, and otherwise a distance inside one that is 1 unless the data suggest another. */
  start(x0: Vector | undefined, suggested: number): MirrorPoint {
    const { length } = this.inverse;
    const point = { x: Vector.zeros(length), dual: Vector.zeros(length) };
    if (!x0) {
      const distance = Math.max(this.project(point.x).maxAbs(), suggested) || 1;
      const [low, high] = [-3, 3].map((end) => this.project(Vector.empty(length).fill(end * distance)));
      point.x.combine(0.5, low, 0.5, high);
    } else point.x.copy(x0);
    if (this.toDual(point)) return point;
    const index = point.dual.firstNonFinite();
    throw invalid(`x0[${index}]`, 'strictly inside its bounds', point.x.get(index));
  }

  solve(v: Vector, out: Vector): Vector {
    return out.multiply(this.inverse, v);
  }

  /** Moves x into the bounds. */
  project(x: Vector): Vector {
    return this.box.prox(x, 0, x);
  }
}

/** The inverse Hessian is the derivative of `toPrimal`, and is taken by differences. */
export class OwnMirror implements HessianMirror {
  private readonly map: CallbackMirror;
  private readonly visited: MirrorPoint;

  constructor(definition: MirrorDefinition, size: number) {
    this.map = new CallbackMirror(new LpSpace(size), definition);
    this.visited = { x: Vector.empty(size), dual: Vector.empty(size) };
  }

  toPrimal({ x, dual }: MirrorPoint): void {
    this.visited.x.copy(this.map.toPrimal(dual, x));
    this.visited.dual.copy(dual);
  }

  start(x0: Vector | undefined): MirrorPoint {
    return x0 ? this.map.pointAt(x0) : this.map.centre();
  }

  solve(v: Vector, out: Vector): Vector {
    const { x, dual } = this.visited;
    const size = v.maxAbs();
    if (size === 0) return out.fill(0);
    const step = (1e-7 * (dual.maxAbs() || 1)) / size;
    return this.map.toPrimal(out.combine(1, dual, step, v), out).combine(1 / step, out, -1 / step, x);
  }
}
