// From a user's options to a mirror map and the first point.

import { EntropyMirror, FermiDiracMirror } from '../../functions/mirror-maps/entropy-mirrors.js';
import { LpSpace } from '../../functions/mirror-maps/lp-space.js';
import type { MirrorMap, MirrorPoint } from '../../functions/mirror-maps/mirror-map.js';
import { EuclideanMirror, PowerMirror } from '../../functions/mirror-maps/norm-mirrors.js';
import { Bounded } from '../../functions/penalties/combinations.js';
import { PENALTY_OPTIONS, readPenalty } from '../../functions/penalties/read-penalty.js';
import type { Penalty } from '../../functions/penalty.js';
import { checkAllPositive, readVector, Vector } from '../../linalg/vector.js';
import { checkFlag, checkNumber, checkPositive, given, refuseOptions } from '../../runtime/checks.js';
import { invalid, unsupported } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import { CallbackMirror } from './callback-mirror.js';
import { Fit } from './fit.js';
import { checkExponent, type InverseProblem } from './problem.js';
import type { MirrorOptions } from './types.js';

export const MIRROR_OPTIONS: readonly string[] = [
  ...PENALTY_OPTIONS.filter((name) => name !== 'prior'),
  'penaltyWeight',
  'mass',
  'mirror',
];

/** An iterative prox starts where the last one ended, so its errors are made good as the steps shrink. */
const PROX_ACCURACY = { tolerance: 1e-5, maxIterations: 20 };
/** The default β over the size of x: a larger one is nearer to the minimiser of R alone, and slower. */
const WEIGHT_OVER_SIZE = { variation: 1, other: 5 };

export interface PowerOptions {
  exponent?: number;
  degree?: number;
}

export interface Geometry {
  readonly map: MirrorMap;
  readonly start: MirrorPoint;
  readonly penaltyWeight?: number;
}

function allowOnly(options: MirrorOptions & PowerOptions, allowed: readonly string[], owner: string): void {
  const names = [...MIRROR_OPTIONS, 'exponent', 'degree'];
  refuseOptions(
    options,
    names.filter((name) => !allowed.includes(name)),
    `to ${owner}`,
  );
}

/** The constant whose image is as large as the data. */
function flatLevel({ linear, X, Y, b }: InverseProblem): number {
  if (!linear) return 1;
  return scope(() => {
    const norm = Y.norm(linear.applyInto(Vector.empty(X.size).fill(1), Vector.empty(Y.size)));
    const typical = Math.sqrt(Y.volume() / Y.size) * linear.normBound() * Math.sqrt(X.size);
    const level = Y.norm(b) / Math.max(norm, 1e-3 * typical);
    return Number.isFinite(level) ? level : 1;
  });
}

/** The largest entry of x after one minimal-error step. */
function sizeOfSolution(problem: InverseProblem, x0: Vector | undefined): number {
  return scope(() => {
    const x = x0?.clone() ?? Vector.zeros(problem.X.size);
    const fit = new Fit(problem).evaluate(x);
    if (!fit.isFinite) return 1;
    const gradient = fit.gradient();
    const norm = problem.X.norm(gradient);
    if (norm > 0) x.add(-problem.Y.dot(fit.slope, fit.residual) / norm / norm, gradient);
    return x.maxAbs() || 1;
  });
}

function isEntrywise(penalty: Penalty): boolean {
  return penalty instanceof Bounded ? penalty.penalty.isSeparable : penalty.isSeparable;
}

function euclidean(problem: InverseProblem, options: MirrorOptions, x0: Vector | undefined): Geometry {
  const { X, F } = problem;
  refuseOptions(options, ['mass'], "to a penalty other than 'entropy'");
  // ½‖x‖² is in the mirror function already.
  const isPlain = options.penalty === 'l2' && given(options, ['weights', 'regulariser']).length === 0;
  const own = isPlain ? { ...options, penalty: 'none' as const } : options;
  const R = readPenalty(own, {
    size: X.size,
    complex: F.complexInput,
    shape: F.inputShape,
    accuracy: PROX_ACCURACY,
  });
  if (R.isConstraint) refuseOptions(options, ['penaltyWeight'], 'to a problem without a penalty');
  // A prox that couples entries is one for equal weights only.
  const space = isEntrywise(R) ? X : new LpSpace(X.size, 2, X.volume() / X.size);
  const penaltyWeight = R.isConstraint
    ? undefined
    : checkPositive(
        options.penaltyWeight ??
          WEIGHT_OVER_SIZE[options.penalty === 'tv' ? 'variation' : 'other'] * sizeOfSolution(problem, x0),
        'penaltyWeight',
      );
  const map = new EuclideanMirror(space, R, penaltyWeight);
  return { map, start: x0 ? map.pointAt(x0) : map.centre(), penaltyWeight };
}

function readBound(value: unknown, name: string, size: number): Vector {
  if (typeof value === 'number' || value === undefined)
    return Vector.empty(size).fill(checkNumber(value, `${name}, for the entropy on a box,`));
  return readVector(value, name, size, 'the number of unknowns');
}

function box({ X }: InverseProblem, options: MirrorOptions, x0: Vector | undefined): Geometry {
  allowOnly(options, ['penalty', 'lower', 'upper', 'nonnegative'], 'the entropy on a box');
  const lower = readBound(options.lower ?? 0, 'lower', X.size);
  if (options.nonnegative) lower.clamp(0, Infinity);
  const upper = readBound(options.upper, 'upper', X.size);
  checkAllPositive(upper.clone().add(-1, lower), '(upper − lower)');
  const map = new FermiDiracMirror(X, lower, upper);
  const start = x0 ? map.pointAt(x0) : map.centre();
  const outside = start.dual.firstNonFinite();
  if (outside >= 0) throw invalid(`x0[${outside}]`, 'strictly between the bounds', x0?.get(outside));
  return { map, start };
}

function entropy(problem: InverseProblem, options: MirrorOptions, x0: Vector | undefined): Geometry {
  const { X } = problem;
  checkFlag(options.nonnegative, 'nonnegative');
  if (given(options, ['lower', 'upper']).length > 0) return box(problem, options, x0);
  const name = options.simplex && X.isPlain && options.mass === undefined ? 'simplex' : 'mass';
  allowOnly(
    options,
    ['penalty', 'nonnegative', name],
    `the entropy${options.simplex ? ' with mass or gridWeights' : ''}`,
  );
  const total = options[name] === true && name === 'simplex' ? 1 : options[name];
  const map = new EntropyMirror(X, total === undefined ? undefined : checkPositive(total, name));
  if (x0)
    return { map, start: map.pointAt(checkAllPositive(x0, 'x0', 'positive, since the entropy keeps zeros')) };
  return { map, start: map.mass ? map.centre() : map.pointAt(Vector.empty(X.size).fill(flatLevel(problem))) };
}

function otherMap({ X }: InverseProblem, options: MirrorOptions & PowerOptions): MirrorMap {
  if (options.mirror !== undefined) {
    allowOnly(options, ['mirror'], 'your own mirror');
    return new CallbackMirror(X, options.mirror);
  }
  allowOnly(options, ['exponent', 'degree'], 'a mirror function with an exponent');
  const exponent = checkExponent(options.exponent ?? 2, 'exponent');
  return new PowerMirror(
    X.withExponent(exponent),
    checkExponent(options.degree ?? Math.max(2, exponent), 'degree'),
  );
}

/** The mirror map and the start, in the current scope. */
export function readGeometry(
  problem: InverseProblem,
  options: MirrorOptions & PowerOptions,
  x0: Vector | undefined,
): Geometry {
  if (problem.F.complexInput && (options.penalty === 'entropy' || (options.exponent ?? 2) !== 2))
    throw unsupported('complex unknowns take neither the entropy nor an exponent other than 2');
  if (given(options, ['mirror', 'exponent', 'degree']).length === 0)
    return (options.penalty === 'entropy' ? entropy : euclidean)(problem, options, x0);
  const map = otherMap(problem, options);
  return { map, start: x0 ? map.pointAt(x0) : map.centre() };
}
