// From a user's options to a resident penalty. The same options serve `solve`, the methods and the prox maps.
import { DIFFERENCE_BOUNDARIES, Differences } from '../../linalg/differences.js';
import type { Shape } from '../../linalg/fft.js';
import { checkAllPositive, checkNoNegatives, readVector, type Vector } from '../../linalg/vector.js';
import { readOperator } from '../../operators/convert.js';
import {
  checkArray,
  checkChoice,
  checkFlag,
  checkIndices,
  checkInteger,
  checkNumber,
  checkPositive,
  checkShape,
  sizeOf,
} from '../../runtime/checks.js';
import { invalid, unsupported, WellposedError, wrongLength } from '../../runtime/errors.js';
import { indicesOf } from '../../runtime/span.js';
import { CONSTRAINT_OPTIONS, constrain, readConstraint } from '../constraints/read-constraints.js';
import { Box } from '../constraints/sets.js';
import type { Penalty } from '../penalty.js';
import type { PenaltyName, PenaltyOptions } from '../types.js';
import { CallbackPenalty } from './callback.js';
import { Bounded, InBasis } from './combinations.js';
import { Composed, type ProxAccuracy } from './composed.js';
import { ElasticNet, l1Norm, noPenalty } from './elastic-net.js';
import { Entropy } from './entropy.js';
import { equalGroups, Grouped, type Groups, labelledGroups } from './groups.js';
import { complexVariation, LineVariation, Variation } from './variation.js';

/** What is known about the unknowns. */
export interface Space {
  readonly size: number;
  readonly complex?: boolean;
  readonly shape?: Shape;
  /** The size that x's entries should have for the data b. */
  readonly level?: (b: Vector) => number;
  readonly accuracy?: ProxAccuracy;
  /** Whether the caller can take bounds on a simplex, and says so if they contradict it. */
  readonly mayBoundSimplex?: boolean;
}

type Build = (options: PenaltyOptions, space: Space) => Penalty;

/** The key under which the library's own penalty objects say how they are built. */
export const BUILD: unique symbol = Symbol('build');

export function readWeights(value: unknown, name: string, count: number, reason: string): Vector | undefined {
  return value === undefined ? undefined : checkNoNegatives(readVector(value, name, count, reason), name);
}

function readComplex({ complex }: PenaltyOptions, size: number, fallback = false): boolean {
  const isComplex = checkFlag(complex, 'complex', fallback);
  if (isComplex && size % 2 !== 0) throw invalid('the length of a complex vector', 'even', size);
  return isComplex;
}

function readGroups(value: unknown, size: number, width: number): Groups {
  const count = size / width;
  if (typeof value === 'number') {
    if (count % checkInteger(value, 'groups') !== 0) throw invalid('groups', `a divisor of ${count}`, value);
    return equalGroups(count / value, value * width);
  }
  if (value === undefined) throw invalid('groups', "the size of each group, or every entry's group", value);
  const { length } = checkArray(value, 'groups');
  if (length !== count) throw wrongLength('groups', length, count, 'one for each entry');
  const given = checkIndices(value, 'groups', count);
  const labels = Int32Array.from({ length: size }, (_, i) => given[Math.floor(i / width)]);
  return labelledGroups(1 + labels.reduce((most, label) => Math.max(most, label)), indicesOf(labels));
}

/** A norm of x or of its transform, on the constraints. `build` gets the length and kind of what it measures. */
function norm(build: (options: PenaltyOptions, size: number, complex: boolean) => Penalty): Build {
  return (options, space) => {
    const { size, accuracy } = space;
    const name = options.basis === undefined ? 'regulariser' : 'basis';
    if (options[name] === undefined) {
      const complex = readComplex(options, size, space.complex);
      return constrain(
        build(options, size, complex),
        readConstraint(options, size, complex, space.mayBoundSimplex),
        size,
        accuracy,
      );
    }
    const K = readOperator(options[name], name);
    if (K.cols !== size) {
      const message = `${name} has ${K.cols} cols; expected ${size} (the number of unknowns)`;
      throw new WellposedError('SHAPE_MISMATCH', message);
    }
    const outer = build(options, K.rows, readComplex(options, K.rows, K.complexOutput));
    const inner = readConstraint(options, size, space.complex || K.complexInput, space.mayBoundSimplex);
    return K.orthonormalRows && !inner ? new InBasis(K, outer) : new Composed({ K, outer, inner }, accuracy);
  };
}

function elasticNet(share: (options: PenaltyOptions) => number): Build {
  return norm((options, size, complex) => {
    const l1 = share(options);
    const weights = readWeights(options.weights, 'weights', complex ? size / 2 : size, 'one for each entry');
    const net = new ElasticNet(l1, 1 - l1, { weights });
    return complex && (l1 > 0 || weights) ? new Grouped(equalGroups(size / 2, 2), net) : net;
  });
}

const group = norm((options, size, complex) => {
  const groups = readGroups(options.groups, size, complex ? 2 : 1);
  const weights = readWeights(options.weights, 'weights', groups.count, 'one for each group');
  return new Grouped(groups, l1Norm({ weights }));
});

const variation: Build = (options, { size, complex, shape: known, accuracy, mayBoundSimplex }) => {
  const given = checkShape(options.shape ?? known ?? size, 'shape', complex ? 4 : 3);
  // The shape of complex unknowns may count their parts, as a last axis or within the only one.
  const hasParts = complex && sizeOf(given) === size;
  const shape = !hasParts
    ? given
    : given.length > 1 && given.at(-1) === 2
      ? given.slice(0, -1)
      : given.with(-1, (given.at(-1) as number) / 2);
  if (sizeOf(checkShape(shape, 'shape', 3)) * (complex ? 2 : 1) !== size) {
    const message = `shape [${shape.join(', ')}] has ${sizeOf(shape)} entries; expected ${size} (the number of unknowns)`;
    throw new WellposedError('SHAPE_MISMATCH', message);
  }
  const boundary = checkChoice(options.boundary ?? 'reflect', 'boundary', DIFFERENCE_BOUNDARIES);
  const isotropic = checkFlag(options.isotropic, 'isotropic', true);
  const set = readConstraint(options, size, complex ?? false, mayBoundSimplex);
  if (complex) return complexVariation(shape, boundary, isotropic, set, accuracy);
  const isLine = shape.includes(size) && (!set || (set instanceof Box && set.range !== undefined));
  if (!isLine) return new Variation(shape, boundary, isotropic, set, accuracy);
  const line = new LineVariation(new Differences(shape, boundary));
  return set instanceof Box ? new Bounded(line, set, 'last') : line;
};

function readPrior(value: unknown, size: number): number | Vector {
  if (typeof value === 'number') return checkPositive(value, 'prior');
  return checkAllPositive(readVector(value, 'prior', size, 'the number of unknowns'), 'prior');
}

const entropy: Build = (options, { size, complex, level, accuracy, mayBoundSimplex }) => {
  if (complex) throw unsupported("penalty 'entropy' does not apply to complex unknowns");
  const penalty = new Entropy(options.prior === undefined ? (level ?? 1) : readPrior(options.prior, size));
  checkFlag(options.nonnegative, 'nonnegative');
  const hasSet = CONSTRAINT_OPTIONS.some(
    (name) => name !== 'nonnegative' && (options[name] ?? false) !== false,
  );
  if (!hasSet) return penalty;
  return constrain(
    penalty,
    readConstraint({ ...options, nonnegative: true }, size, false, mayBoundSimplex),
    size,
    accuracy,
  );
};

const none: Build = (options, { size, complex, mayBoundSimplex }) =>
  constrain(
    noPenalty(),
    readConstraint(options, size, readComplex(options, size, complex), mayBoundSimplex),
    size,
  );

const readRatio = ({ l1Ratio = 0.5 }: PenaltyOptions): number =>
  checkNumber(l1Ratio, 'l1Ratio', 'between 0 and 1', (ratio) => ratio >= 0 && ratio <= 1);

const NORM_OPTIONS = ['weights', 'complex', 'basis'];

const KINDS: Record<PenaltyName, { options: readonly string[]; build: Build }> = {
  none: { options: ['complex'], build: none },
  l1: { options: NORM_OPTIONS, build: elasticNet(() => 1) },
  l2: { options: ['weights', 'complex', 'regulariser'], build: elasticNet(() => 0) },
  'elastic-net': { options: [...NORM_OPTIONS, 'l1Ratio'], build: elasticNet(readRatio) },
  group: { options: [...NORM_OPTIONS, 'groups'], build: group },
  tv: { options: ['shape', 'boundary', 'isotropic'], build: variation },
  entropy: { options: ['prior'], build: entropy },
};

export const PENALTY_NAMES = Object.keys(KINDS) as readonly PenaltyName[];
const KIND_OPTIONS = [...new Set(Object.values(KINDS).flatMap((kind) => kind.options))];
export const PENALTY_OPTIONS: readonly string[] = ['penalty', ...KIND_OPTIONS, ...CONSTRAINT_OPTIONS];

/** The options that a named penalty takes. */
export function optionsOf(name: PenaltyName): readonly string[] {
  return [...KINDS[name].options, ...CONSTRAINT_OPTIONS];
}

function refuseOthers(options: PenaltyOptions, own: readonly string[], owner: string): void {
  const stray = KIND_OPTIONS.find(
    (key) => options[key as keyof PenaltyOptions] !== undefined && !own.includes(key),
  );
  if (stray) throw unsupported(`${stray} does not apply to ${owner}`);
}

/** The penalty with its constraints, in the current scope. The default is 'none'. */
export function readPenalty(options: PenaltyOptions, space: Space): Penalty {
  const { penalty = 'none' } = options;
  if (typeof penalty !== 'object' || penalty === null) {
    const kind = KINDS[checkChoice(penalty, 'penalty', PENALTY_NAMES)];
    refuseOthers(options, kind.options, `penalty '${penalty}'`);
    return kind.build(options, space);
  }
  refuseOthers(options, [], 'a penalty that is given as an object');
  if (BUILD in penalty) return (penalty[BUILD] as Build)(options, space);
  const set = readConstraint(options, space.size, space.complex ?? false, space.mayBoundSimplex);
  return constrain(new CallbackPenalty(penalty, space.size), set, space.size);
}
