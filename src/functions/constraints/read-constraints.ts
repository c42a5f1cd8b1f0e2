// From a user's options to constraints, and from there to a penalty that obeys them.
import { checkFinite, Vector } from '../../linalg/vector.js';
import { IdentityMap } from '../../operators/matrices/diagonal.js';
import { checkArray, checkFlag, checkNonnegative } from '../../runtime/checks.js';
import { invalid, unsupported, wrongLength } from '../../runtime/errors.js';
import { temporary } from '../../runtime/heap.js';
import { Bounded, OnOrthant } from '../penalties/combinations.js';
import { Composed, type ProxAccuracy } from '../penalties/composed.js';
import { ElasticNet } from '../penalties/elastic-net.js';
import { Entropy, EntropyOnSimplex } from '../penalties/entropy.js';
import { equalGroups, Grouped } from '../penalties/groups.js';
import type { Penalty } from '../penalty.js';
import type { ConstraintOptions } from '../types.js';
import { BoundedSimplex, Box, boundVector, L1Ball, L2Ball, Simplex } from './sets.js';

export const CONSTRAINT_OPTIONS = [
  'nonnegative',
  'lower',
  'upper',
  'simplex',
  'l1Radius',
  'l2Radius',
] as const;

/** A bound may be infinite on its own side only. */
function readBound(value: unknown, name: string, size: number, open: number): number | Vector {
  const expected = `a finite number or ${open}`;
  if (value === undefined) return open;
  if (typeof value === 'number') {
    if (Number.isFinite(value) || value === open) return value;
    throw invalid(name, expected, value);
  }
  const array = checkArray(value, name);
  if (array.length !== size) throw wrongLength(name, array.length, size, 'the number of unknowns');
  const bound = Vector.of(array);
  const closed = open < 0 ? bound.clone().clamp(0, Infinity) : bound.clone().clamp(-Infinity, 0);
  checkFinite(closed, (index) => `${name}[${index}]`).free();
  return bound;
}

function readBox(options: ConstraintOptions, size: number, nonnegative: boolean): Box {
  let lower = readBound(options.lower, 'lower', size, -Infinity);
  const upper = readBound(options.upper, 'upper', size, Infinity);
  if (nonnegative) lower = typeof lower === 'number' ? Math.max(0, lower) : lower.clamp(0, Infinity);
  const box = new Box(lower, upper);
  const index = box.firstCrossing();
  if (index < 0) return box;
  const [low, high] = [lower, upper].map((bound) => (typeof bound === 'number' ? bound : bound.get(index)));
  const name = typeof upper === 'number' ? 'upper' : `upper[${index}]`;
  throw invalid(name, `at least the lower bound ${low}`, high);
}

function readTotal({ simplex }: ConstraintOptions): number {
  return simplex === true ? 1 : checkNonnegative(simplex, 'simplex');
}

/** The set that the options describe, if any. */
export function readConstraint(
  options: ConstraintOptions,
  size: number,
  complex: boolean,
  mayBoundSimplex = false,
): Penalty | undefined {
  const nonnegative = checkFlag(options.nonnegative, 'nonnegative');
  const given = CONSTRAINT_OPTIONS.filter((name) => (options[name] ?? false) !== false);
  const ordered = given.find((name) => !name.endsWith('Radius'));
  if (complex && ordered) throw unsupported(`${ordered} does not apply to complex unknowns`);
  const sets = given.filter((name) => name !== 'nonnegative');
  if (mayBoundSimplex && /^(lower,)?(upper,)?simplex$/.test(sets.join()) && sets.length > 1) {
    const { lower, upper } = readBox(options, size, true).recipe().box;
    return new BoundedSimplex(
      readTotal(options),
      boundVector(lower, 0, size),
      boundVector(upper, Infinity, size),
    );
  }
  if (sets.length > 1 && sets.join() !== 'lower,upper')
    throw unsupported(`${sets.join(' and ')} cannot be combined; expected bounds, the simplex or one ball`);
  if (given.length === 0) return undefined;
  const [name] = sets;
  if (name === 'simplex') return new Simplex(readTotal(options));
  if (name !== 'l1Radius' && name !== 'l2Radius') return readBox(options, size, nonnegative);
  const radius = checkNonnegative(options[name], name);
  const ball = name === 'l1Radius' ? new L1Ball(radius) : new L2Ball(radius);
  if (complex && name === 'l1Radius') return new Grouped(equalGroups(size / 2, 2), ball);
  return nonnegative ? new OnOrthant(ball, new Box(0, Infinity), size) : ball;
}

export function isOrthant(set: Penalty | undefined): set is Box {
  return set instanceof Box && set.range?.[0] === 0 && set.range[1] === Infinity;
}

/** The penalty on the set, with a prox map in closed form where there is one. */
export function constrain(
  penalty: Penalty,
  set: Penalty | undefined,
  size: number,
  accuracy?: ProxAccuracy,
): Penalty {
  if (!set) return penalty;
  if (penalty instanceof ElasticNet && !penalty.nonnegative) {
    const { l1, l2, weights } = penalty;
    if (isOrthant(set)) return new ElasticNet(l1, l2, { weights, nonnegative: true });
    if (penalty.isConstraint) return set;
  }
  if (penalty.isConstraint || penalty.analysis?.inner)
    throw unsupported('a penalty that has a constraint of its own cannot take another');
  if (penalty.isSeparable && set instanceof Box) return new Bounded(penalty, set, 'last');
  if (penalty instanceof Grouped && isOrthant(set)) return new OnOrthant(penalty, set, size);
  if (penalty instanceof Entropy && set instanceof Simplex) return new EntropyOnSimplex(penalty, set, size);
  const analysis = penalty.analysis ?? { K: temporary(new IdentityMap(size)), outer: penalty };
  return new Composed({ ...analysis, inner: set }, accuracy);
}
