// The set, the mirror map and the start of the first-order methods.

import { CONSTRAINT_OPTIONS, readConstraint } from '../../functions/constraints/read-constraints.js';
import { Box } from '../../functions/constraints/sets.js';
import { EntropyMirror } from '../../functions/mirror-maps/entropy-mirrors.js';
import { LpSpace } from '../../functions/mirror-maps/lp-space.js';
import { MirrorMap, type MirrorPoint } from '../../functions/mirror-maps/mirror-map.js';
import { EuclideanMirror, PowerMirror } from '../../functions/mirror-maps/norm-mirrors.js';
import type { Penalty } from '../../functions/penalty.js';
import type { ConstraintOptions } from '../../functions/types.js';
import { Vector } from '../../linalg/vector.js';
import { checkChoice, checkPositive, refuseOptions } from '../../runtime/checks.js';
import { invalid, unsupported, WellposedError } from '../../runtime/errors.js';
import { CallbackMirror } from '../iterative-regularisation/callback-mirror.js';
import type { MirrorDefinition } from '../iterative-regularisation/types.js';

export interface DistanceOptions {
  /** A bound on the distance from the start to a solution, in the norm of the geometry. */
  radius?: number;
  /** The same as a Bregman distance, which is ½ radius² in the Euclidean geometry. A bounded set implies one. */
  distanceBound?: number;
}

export interface GeometryOptions extends ConstraintOptions, DistanceOptions {
  /**
   * 'euclidean' (the default) takes any set. 'entropy' needs `simplex`, and 'l1' no set; both measure x in the l1
   * norm and gradients in the maximum norm. Your own mirror map needs its `modulus` in the Euclidean norm.
   */
  geometry?: 'euclidean' | 'entropy' | 'l1' | MirrorDefinition;
}

export const GEOMETRY_OPTIONS: readonly string[] = [
  'geometry',
  'radius',
  'distanceBound',
  ...CONSTRAINT_OPTIONS,
];

/** ½ Ω ‖x − origin‖²_κ, with κ so near 1 that it is 1-strongly convex in the l1 norm. */
export class L1Mirror extends MirrorMap {
  readonly modulus = 1;
  readonly origin: Vector;
  private readonly power: PowerMirror;
  private readonly offsets: [Vector, Vector];

  constructor(size: number) {
    super(new LpSpace(size, 1));
    this.power = new PowerMirror(new LpSpace(size, 1 + 1 / Math.log(size)), 2, l1Spread(size));
    this.origin = Vector.zeros(size);
    this.offsets = [Vector.empty(size), Vector.empty(size)];
  }

  toPrimal(dual: Vector, out: Vector): Vector {
    return this.power.toPrimal(dual, out).add(1, this.origin);
  }

  toDual(x: Vector, out: Vector): Vector {
    return this.power.toDual(out.combine(1, x, -1, this.origin), out);
  }

  distance(to: MirrorPoint, from: MirrorPoint): number {
    const [end, start] = [to, from].map(({ x, dual }, k) => ({
      x: this.offsets[k].combine(1, x, -1, this.origin),
      dual,
    }));
    return this.power.distance(end, start);
  }
}

/** The Ω of the l1 geometry: its Bregman distance from the origin is at most ½ Ω ‖x‖₁². */
export function l1Spread(size: number): number {
  if (size < 8) throw unsupported(`geometry 'l1' needs at least 8 unknowns; found ${size}`);
  const kappa = 1 + 1 / Math.log(size);
  return Math.E * size ** (((kappa - 1) * (2 - kappa)) / kappa) * Math.log(size);
}

export interface Geometry {
  readonly map: MirrorMap;
  readonly set: Penalty | undefined;
  readonly start: MirrorPoint;
  /** The Ω for which a radius R gives the Bregman distance ½ Ω R², where there is one. */
  readonly spread: number | undefined;
  /** As given or implied by the set. */
  readonly radius: number | undefined;
  readonly distanceBound: number | undefined;
}

/** Puts `point` at x, and centres a map that has a centre there. */
export function recentre(map: MirrorMap, point: MirrorPoint, x: Vector): void {
  if (map instanceof L1Mirror) map.origin.copy(x);
  map.toDual(point.x.copy(x), point.dual);
}

/** The largest Euclidean distance from x to a point of the set. */
function reachOf(
  set: Penalty | undefined,
  { simplex, l1Radius, l2Radius }: ConstraintOptions,
  x: Vector,
): number {
  const farCorner = (size: number, entry: number): number =>
    Math.sqrt(Math.max(0, size ** 2 - 2 * size * entry + x.dot(x)));
  if (l2Radius !== undefined) return l2Radius + x.norm();
  if (l1Radius !== undefined) return farCorner(l1Radius, -x.maxAbs());
  if (!(set instanceof Box)) return set ? farCorner(Number(simplex), x.min()) : Infinity;
  const [lower, upper] = [-Infinity, Infinity].map((end) =>
    set.prox(x.clone().fill(end), 0, x.clone()).add(-1, x),
  );
  if (!(lower.isFinite() && upper.isFinite())) return Infinity;
  const offCentre = lower.clone().combine(0.5, lower, 0.5, upper);
  return offCentre.multiply(offCentre, offCentre).sqrt().add(0.5, upper).add(-0.5, lower).norm();
}

function entropyGeometry(
  options: GeometryOptions,
  size: number,
  x0: Vector | undefined,
): Omit<Geometry, 'set'> {
  if (!options.simplex)
    throw invalid('simplex', "true or a positive total with geometry 'entropy'", options.simplex);
  refuseOptions(options, ['radius'], "to geometry 'entropy'; give distanceBound");
  if (x0 && !(x0.min() > 0))
    throw invalid('the least entry of x0', "positive with geometry 'entropy'", x0.min());
  const mass = Number(options.simplex);
  const map = new EntropyMirror(new LpSpace(size), mass);
  const start = x0 ? map.pointAt(x0) : map.centre();
  return {
    map,
    start,
    spread: undefined,
    radius: undefined,
    distanceBound: mass * (Math.log(mass) - start.dual.min()),
  };
}

/** The start is x0, moved into the set, or else the minimiser of the mirror function. */
export function readGeometry(options: GeometryOptions, size: number, x0: Vector | undefined): Geometry {
  const { geometry = 'euclidean' } = options;
  const set = readConstraint(options, size, false);
  const [radius, given] = (['radius', 'distanceBound'] as const).map((name) =>
    options[name] === undefined ? undefined : checkPositive(options[name], name),
  );
  if (radius !== undefined) refuseOptions(options, ['distanceBound'], 'together with radius');
  if (typeof geometry === 'object') {
    refuseOptions(options, ['radius', ...CONSTRAINT_OPTIONS], 'to your own geometry');
    checkPositive(geometry?.modulus, 'geometry.modulus');
    const map = new CallbackMirror(new LpSpace(size), geometry);
    return {
      map,
      set,
      start: x0 ? map.pointAt(x0) : map.centre(),
      spread: undefined,
      radius,
      distanceBound: given,
    };
  }
  if (checkChoice(geometry, 'geometry', ['euclidean', 'entropy', 'l1']) === 'entropy') {
    const entropy = entropyGeometry(options, size, x0);
    return { ...entropy, set, distanceBound: given ?? entropy.distanceBound };
  }
  if (geometry === 'l1' && set) throw unsupported("geometry 'l1' takes no set; on the simplex use 'entropy'");
  const spread = geometry === 'l1' ? l1Spread(size) : 1;
  const map = geometry === 'l1' ? new L1Mirror(size) : new EuclideanMirror(new LpSpace(size), set);
  if (x0 && map instanceof L1Mirror) map.origin.copy(x0);
  const start = map.pointAt(x0 ?? Vector.zeros(size));
  const reach = radius ?? (given === undefined ? reachOf(set, options, start.x) : Math.sqrt(2 * given));
  if (reach === Infinity) return { map, set, start, spread, radius: undefined, distanceBound: undefined };
  return { map, set, start, spread, radius: reach, distanceBound: given ?? (spread * reach ** 2) / 2 };
}

/** The error for a constant that cannot be worked out. */
export function missing(name: string, meaning: string): WellposedError {
  return new WellposedError('INVALID_ARGUMENT', `${name} is needed here; expected ${meaning}, found none`);
}

export function requireDistance({ distanceBound }: Geometry): number {
  if (distanceBound !== undefined) return distanceBound;
  throw missing(
    'radius or distanceBound',
    'a bound on how far the start is from a solution, since the set is unbounded',
  );
}

/** These methods aim at an absolute accuracy. */
export function refuseTolerance(options: object, name: string): void {
  refuseOptions(options, ['tolerance'], `to ${name}; give accuracy, in the units of the objective`);
}

export function requireRadius({ radius }: Geometry): number {
  if (radius !== undefined) return radius;
  throw missing('radius', 'a bound on the distance from the start to the solution');
}

/** The length of a run that is fixed beforehand: the `needed` steps up to a limit, whose default is `most`. */
export function horizonOf(limit: number | undefined, needed: number | undefined, most = 10_000_000): number {
  return needed === undefined ? (limit ?? 10_000) : Math.min(needed, limit ?? most);
}
