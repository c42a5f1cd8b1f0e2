// The public penalties. Options are copied at once; their values are checked on first use, when x's length is known.
import { checkNoNegatives, readVector } from '../../linalg/vector.js';
import {
  checkArray,
  checkInteger,
  checkNonnegative,
  checkOptions,
  checkPositive,
  isNumberArray,
  type NumberArray,
} from '../../runtime/checks.js';
import { unsupported } from '../../runtime/errors.js';
import { CONSTRAINT_OPTIONS, constrain, readConstraint } from '../constraints/read-constraints.js';
import { Huber, Poisson } from '../losses/data-terms.js';
import type { Penalty } from '../penalty.js';
import type {
  ElasticNetOptions,
  EntropyOptions,
  GroupOptions,
  NormOptions,
  PenaltyFunction,
  PenaltyName,
  SquaresOptions,
  VariationOptions,
} from '../types.js';
import { PROX_ACCURACY } from './composed.js';
import { PenaltyObject } from './penalty-object.js';
import { optionsOf, readPenalty, readWeights } from './read-penalty.js';

/** For a prox map that has no closed form. Inside a solver, the solver's tolerance applies instead. */
interface Accuracy {
  /** Of the duality gap, relative to the prox map's objective. Default 1e-6. */
  tolerance?: number;
  /** Default 100,000. */
  maxIterations?: number;
}

function copied<T extends object>(options: T): T {
  const entries = Object.entries(options).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    entries.map(([key, value]) => [key, isNumberArray(value) ? value.slice() : value]),
  ) as T;
}

function named(
  penalty: PenaltyName,
  name: string,
  given: object,
  known = optionsOf(penalty),
): PenaltyFunction {
  const allowed = penalty === 'none' ? known : [...known, 'tolerance', 'maxIterations'];
  const { tolerance, maxIterations, ...options } = {
    ...PROX_ACCURACY,
    ...copied(checkOptions(given, `penalties.${name}`, allowed)),
  };
  const accuracy = {
    tolerance: checkNonnegative(tolerance, 'tolerance'),
    maxIterations: checkInteger(maxIterations, 'maxIterations'),
  };
  return new PenaltyObject((constraints, space) => {
    const added = CONSTRAINT_OPTIONS.filter((key) => constraints[key] !== undefined);
    const repeated = added.find((key) => key in options);
    if (repeated) throw unsupported(`${repeated} is given both to the penalty and to the solver`);
    const extra = Object.fromEntries(added.map((key) => [key, constraints[key]]));
    return readPenalty({ ...options, ...extra, penalty }, { ...space, accuracy });
  });
}

function dataTerm(build: (size: number) => Penalty): PenaltyFunction {
  return new PenaltyObject((constraints, { size, complex = false }) =>
    constrain(build(size), readConstraint(constraints, size, complex), size),
  );
}

/** Σ wᵢ |xᵢ| */
export function l1(options: NormOptions & Accuracy = {}): PenaltyFunction {
  return named('l1', 'l1', options);
}

/** ½ Σ wᵢ xᵢ² */
export function l2(options: SquaresOptions & Accuracy = {}): PenaltyFunction {
  return named('l2', 'l2', options);
}

/** Σ wᵢ (α |xᵢ| + (1 − α) ½ xᵢ²) */
export function elasticNet(options: ElasticNetOptions & Accuracy = {}): PenaltyFunction {
  return named('elastic-net', 'elasticNet', options);
}

/** Σ w_g ‖x_g‖₂. For the rows of a row-major matrix, `groups` is the number of columns. */
export function group(options: GroupOptions & Accuracy): PenaltyFunction {
  return named('group', 'group', options);
}

/** Total variation. The prox map is exact on one axis. */
export function tv(options: VariationOptions & Accuracy = {}): PenaltyFunction {
  return named('tv', 'tv', options);
}

/** Σ xᵢ log(xᵢ / mᵢ) − xᵢ + mᵢ on x ≥ 0 */
export function entropy(options: EntropyOptions & Accuracy = {}): PenaltyFunction {
  return named('entropy', 'entropy', options);
}

/** The constraint lower ≤ x ≤ upper. */
export function box(options: {
  lower?: number | NumberArray;
  upper?: number | NumberArray;
}): PenaltyFunction {
  return named('none', 'box', options, ['lower', 'upper']);
}

/** The constraints x ≥ 0 and Σ xᵢ = total. */
export function simplex(options: { total?: number } = {}): PenaltyFunction {
  const { total = 1 } = checkOptions(options, 'penalties.simplex', ['total']);
  return named('none', 'simplex', { simplex: checkNonnegative(total, 'total') });
}

interface BallOptions {
  radius: number;
  nonnegative?: boolean;
  complex?: boolean;
}

function ball(norm: 'l1' | 'l2', options: BallOptions): PenaltyFunction {
  const { radius, ...rest } = checkOptions(options, `penalties.${norm}Ball`, [
    'radius',
    'nonnegative',
    'complex',
  ]);
  return named('none', `${norm}Ball`, { ...rest, [`${norm}Radius`]: checkNonnegative(radius, 'radius') });
}

/** The constraint ‖x‖₁ ≤ radius. */
export function l1Ball(options: BallOptions): PenaltyFunction {
  return ball('l1', options);
}

/** The constraint ‖x‖₂ ≤ radius. */
export function l2Ball(options: BallOptions): PenaltyFunction {
  return ball('l2', options);
}

/** Σ wᵢ h(xᵢ), where h(t) is ½t² up to |t| = threshold and grows linearly beyond. */
export function huber(options: { threshold: number; weights?: NumberArray }): PenaltyFunction {
  const { threshold, weights } = copied(checkOptions(options, 'penalties.huber', ['threshold', 'weights']));
  checkPositive(threshold, 'threshold');
  return dataTerm((size) => new Huber(threshold, readWeights(weights, 'weights', size, 'the length of x')));
}

/** Σ wᵢ (xᵢ − bᵢ + bᵢ log(bᵢ / xᵢ)) on x ≥ 0, for the counts b. */
export function poisson(options: { counts: NumberArray; weights?: NumberArray }): PenaltyFunction {
  const { counts, weights } = copied(checkOptions(options, 'penalties.poisson', ['counts', 'weights']));
  checkArray(counts, 'counts');
  return dataTerm((size) => {
    const b = checkNoNegatives(readVector(counts, 'counts', size, 'the length of x'), 'counts');
    return new Poisson(b, 'mean', readWeights(weights, 'weights', size, 'the length of x'));
  });
}
