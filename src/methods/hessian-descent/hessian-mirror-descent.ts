import { clonePoint } from '../../functions/mirror-maps/mirror-map.js';
import { type ObjectiveLike, readOracle, readSize } from '../../functions/objectives/oracle.js';
import { Control } from '../../iteration/control.js';
import type { Result, SolverOptions } from '../../iteration/result.js';
import { defineSolver, type Solver } from '../../iteration/solver.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import { DenseMap } from '../../operators/matrices/dense.js';
import {
  checkChoice,
  checkInteger,
  checkNumber,
  checkPositive,
  refuseOptions,
} from '../../runtime/checks.js';
import { WellposedError } from '../../runtime/errors.js';
import { temporary } from '../../runtime/heap.js';
import { type Equalities, type LinearConstraints, readEqualities } from '../equalities.js';
import { BARRIER_OPTIONS, BarrierMirror, type BarrierOptions, OwnMirror } from './barrier.js';
import { MetricDescent, MirrorDescent } from './descent.js';
import { DenseMetric } from './metrics.js';
import { Multipliers } from './multipliers.js';
import { Stationarity } from './stationarity.js';

export interface HessianMirrorOptions extends SolverOptions, BarrierOptions {
  /** A few constraints A x = b. */
  equalities?: Equalities;
  /** Mirror steps (the default), straight steps in the mirror function's Hessian, or in its BFGS updates. */
  variant?: 'mirror' | 'variable-metric' | 'quasi-newton';
  /** For straight steps: writes an n × n Hessian into `out`, row by row. That of f gives Newton's method. */
  hessian?: (x: Float64Array, out: Float64Array) => unknown;
  /** A fixed η. By default each is found by backtracking. */
  stepSize?: number;
  /** The share of the predicted decrease that backtracking asks for, below ½. Default 1e-4. */
  sufficientDecrease?: number;
  /** How many steps 'quasi-newton' remembers. Default 30. */
  memory?: number;
}

export interface HessianMirrorResult extends Result {
  /** ‖Ax − b‖₂ of the equalities, with the sum of the simplex among them. */
  violation: number;
}

const OPTIONS = [
  'equalities',
  'variant',
  'mirror',
  'hessian',
  'stepSize',
  'sufficientDecrease',
  'memory',
  ...BARRIER_OPTIONS,
];

/** The constraints, and Σ x = total. */
function withTotal(given: LinearConstraints | undefined, total: number, size: number): LinearConstraints {
  const count = given?.C.rows ?? 0;
  const [rows, c] = [Matrix.empty(count + 1, size), Vector.empty(count + 1).fill(total)];
  rows.row(count).fill(1);
  if (given) {
    given.C.copyRows(undefined, rows.window(0, count));
    c.part(0, count).copy(given.c);
  }
  return { C: temporary(new DenseMap(count + 1, size, () => rows)), c };
}

/**
 * Minimises a smooth convex f subject to a few linear equalities and to bounds, with a mirror function that keeps the
 * bounds and imitates the Hessian of f: Wang and Yan, "Hessian informed mirror descent". A step takes a value and a
 * gradient for each trial, and a few Newton steps for the multipliers, each of n m² operations for m equalities.
 *
 * It has converged when ‖x⁺ − x‖ ≤ tolerance ‖x‖ for a step that backtracking has not shortened, no entry is still
 * leaving a bound, and the gradient bears that out. The defaults are 1e-8 and 10,000 steps.
 */
export const hessianMirrorDescent: Solver<
  [objective: ObjectiveLike, options?: HessianMirrorOptions],
  HessianMirrorResult
> = defineSolver((definition: ObjectiveLike, options: HessianMirrorOptions = {}) => {
  const control = new Control(options, 'hessianMirrorDescent', OPTIONS);
  const variant = checkChoice(options.variant ?? 'mirror', 'variant', [
    'mirror',
    'variable-metric',
    'quasi-newton',
  ]);
  const unused = {
    mirror: ['hessian', 'memory'],
    'variable-metric': ['mirror', 'memory'],
    'quasi-newton': ['mirror'],
  };
  refuseOptions(options, unused[variant], `to variant '${variant}'`);
  if (options.mirror !== undefined) refuseOptions(options, BARRIER_OPTIONS, 'to your own mirror map');
  if (options.stepSize !== undefined) refuseOptions(options, ['sufficientDecrease'], 'to a fixed stepSize');
  const size = readSize(definition, options.x0);
  const objective = readOracle(definition, 'objective', size);
  const barrier = new BarrierMirror(options, size);
  const mirror = options.mirror === undefined ? barrier : new OwnMirror(options.mirror, size);
  const given = readEqualities(options.equalities, size);
  const constraints = barrier.total === undefined ? given : withTotal(given, barrier.total, size);
  const multipliers = new Multipliers(constraints, size);

  const guess = mirror.start(control.start(size), multipliers.reach / Math.sqrt(size));
  const projected = clonePoint(guess);
  const isFeasible = multipliers.isConsistent && multipliers.project(mirror, projected);
  const tolerance = control.tolerance ?? 1e-8;
  const isVerified = options.mirror === undefined && options.stepSize === undefined;
  const problem = {
    objective,
    stationarity: isVerified ? new Stationarity(objective, barrier, multipliers, tolerance) : undefined,
    multipliers,
    start: isFeasible ? projected : guess,
    isFeasible,
    tolerance,
    stepSize: options.stepSize === undefined ? undefined : checkPositive(options.stepSize, 'stepSize'),
    sufficientDecrease: checkNumber(
      options.sufficientDecrease ?? 1e-4,
      'sufficientDecrease',
      'between 0 and 0.5',
      (share) => share > 0 && share < 0.5,
    ),
    isScaled: (options.hessian ?? options.curvature ?? options.barrierWeight) !== undefined,
  };
  const hessian = options.hessian === undefined ? undefined : new DenseMetric(options.hessian, size);
  if (isFeasible && hessian?.visit(projected.x) === false)
    throw new WellposedError(
      'INVALID_ARGUMENT',
      'hessian must be positive definite; found that it is not, at the start',
    );
  const memory =
    variant === 'quasi-newton' ? checkInteger(options.memory ?? 30, 'memory', 1, 10_000) : undefined;
  const iteration =
    variant === 'mirror'
      ? new MirrorDescent(problem, mirror)
      : new MetricDescent(problem, barrier, hessian, memory);
  const extra = (): { violation: number } => ({
    violation: constraints?.C.residual(iteration.x, constraints.c, constraints.c.clone()).norm() ?? 0,
  });
  return { iteration, control, extra };
});
