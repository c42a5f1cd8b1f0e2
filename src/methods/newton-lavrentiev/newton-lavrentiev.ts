import { LpSpace } from '../../functions/mirror-maps/lp-space.js';
import { Control } from '../../iteration/control.js';
import type { Iteration } from '../../iteration/driver.js';
import { NOISE_OPTIONS, type NoiseOptions } from '../../iteration/noise.js';
import type { Measures, Result, SolverOptions, Status } from '../../iteration/result.js';
import { defineSolver, type Solver } from '../../iteration/solver.js';
import { positiveRoot } from '../../linalg/roots.js';
import { readVector, Vector } from '../../linalg/vector.js';
import { readData } from '../../operators/convert.js';
import { readForwardMap } from '../../operators/nonlinear.js';
import {
  checkChoice,
  checkFlag,
  checkInteger,
  checkNonnegative,
  checkNumber,
  checkPositive,
  type NumberArray,
  refuseOptions,
} from '../../runtime/checks.js';
import { WellposedError } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import { operatorNorm } from '../iterative-regularisation/operator-norm.js';
import { readNoise, readQuadrature } from '../iterative-regularisation/problem.js';
import type { ForwardModel } from '../iterative-regularisation/types.js';
import { Balancing } from './balancing.js';
import { type Equation, ShiftedEquation } from './shifted-equation.js';
import { CallbackJacobian, DenseJacobian, type ShiftedSolver } from './shifted-jacobian.js';

export interface NewtonLavrentievOptions extends NoiseOptions, SolverOptions {
  /** The α of F(x) + α (x − prior) = b, or the rule that chooses it. Default 'balancing', or 0 without a noise level. */
  shift?: number | 'a-priori' | 'balancing';
  /** The paper's u₀. By default `x0`, or zero. It is also the default start. */
  prior?: NumberArray;
  /** The quadrature weights of the unknowns and of the data alike. */
  gridWeights?: number | NumberArray;
  /** False gives plain Newton steps. Default true. */
  extended?: boolean;
  /** The paper's a, between 0 and 2: how far along the Newton step the second Jacobian is taken. Default 1. */
  lookahead?: number;
  /** A solve ends once ‖R‖ is this share of the noise level. Default 0.01. */
  noiseShare?: number;
  /** A bound below 1 on the start's distance from the root, for the paper's a priori count of steps. */
  distanceBound?: number;
  /** The ν in (0, 1] of the a priori rule α = δ^(1 / (1 + ν)). Default 1. */
  sourceExponent?: number;
  /** The grid of the balancing rule: firstShift gridRatio^i for i up to gridLength. Defaults 1.5 and 60. */
  firstShift?: number;
  gridRatio?: number;
  gridLength?: number;
  /** The c of the paper's test ‖xᵢ − xⱼ‖ ≤ c δ / αⱼ, which takes it as 4. By default the bound is a sharper one. */
  balancingConstant?: number;
  /** In place of a dense LU factorisation. */
  shiftedSolver?: ShiftedSolver;
}

export interface LavrentievResult extends Result {
  /** The α, given or chosen. */
  shift: number;
}

const GRID_OPTIONS = ['firstShift', 'gridRatio', 'gridLength', 'balancingConstant'];
const LAVRENTIEV_OPTIONS: readonly string[] = [
  ...NOISE_OPTIONS,
  ...GRID_OPTIONS,
  ...[
    'shift',
    'prior',
    'gridWeights',
    'extended',
    'lookahead',
    'noiseShare',
    'distanceBound',
    'sourceExponent',
    'shiftedSolver',
  ],
];

/** For each shift. */
const MAX_STEPS = 30;
/** The balancing bound is exact for a linear equation. This allows for the rest. */
const NOISE_MARGIN = 1.5;

interface Grid {
  readonly shift: (index: number) => number;
  readonly balancing?: Balancing;
  /** Learns how stable the equation is at the first solution. */
  readonly calibrate?: (stability: number) => void;
  /** The a priori count of steps for a shift. */
  readonly steps?: (shift: number) => number;
}

class Lavrentiev implements Iteration {
  readonly method = 'newton-lavrentiev';
  readonly maxIterations: number;
  readonly remedy =
    'F may not be monotone, or the start too far away; give a nearer x0 or a shift, or use landweber';
  private status: Status | undefined;
  private isCalibrated = false;

  constructor(
    readonly equation: ShiftedEquation,
    private readonly grid: Grid,
  ) {
    this.maxIterations = MAX_STEPS * (grid.balancing?.capacity ?? 1);
    equation.reset(grid.shift(0));
  }

  get x(): Vector {
    return this.equation.x;
  }

  stop(): Status | undefined {
    const { equation } = this;
    const { balancing, shift, steps, calibrate } = this.grid;
    while (this.status === undefined) {
      const status =
        equation.status() ??
        (equation.steps >= (steps?.(equation.shift) ?? Infinity) ? 'converged' : undefined);
      if (status !== 'converged' || !balancing) return status;
      if (calibrate && !this.isCalibrated) {
        this.isCalibrated = true;
        calibrate(equation.stability());
        equation.reset(shift(0));
      } else if (!balancing.admits(equation.x)) {
        equation.reset(shift(balancing.count - 1), balancing.choice);
        this.status = 'converged';
      } else if (balancing.count === balancing.capacity) this.status = 'stalled';
      else equation.reset(shift(balancing.count));
    }
    return this.status;
  }

  step(): number {
    return Number(this.equation.step());
  }

  measure(): Measures {
    return this.equation.measure();
  }
}

/** The larger of ‖prior‖ and the distance from it at which F changes as much as the data ask. The paper takes it to be one. */
function sizeOfSolution({ F, b, prior, space }: Equation): number {
  return scope(() => {
    const point = F.linearisation();
    const [base, x, value] = [point.evaluate(prior, b.clone()), prior.clone(), b.clone()];
    const direction = b.clone().add(-1, base);
    const misfit = space.norm(direction);
    if (!(misfit > 0 && misfit < Infinity)) return space.norm(prior) || 1;
    const linear = misfit / operatorNorm(point.derivative(), space, space);
    const change = (reach: number): number =>
      space.norm(point.evaluate(x.combine(1, prior, reach / misfit, direction), value).add(-1, base));
    const isLinearKnown = linear > 0 && linear < Infinity;
    // A slope of zero, as a cubic has at the origin, says nothing of the scale.
    const reach =
      isLinearKnown && change(linear) <= 2 * misfit
        ? linear
        : positiveRoot((length) => change(length) - misfit, isLinearKnown ? linear : 1, { limit: 1e150 });
    return Math.max(space.norm(prior), reach) || 1;
  });
}

function readGrid(equation: Equation, noise: number, options: NewtonLavrentievOptions): Grid {
  const {
    shift = noise > 0 ? 'balancing' : 0,
    sourceExponent = 1,
    gridRatio = 1.5,
    gridLength = 60,
    distanceBound,
  } = options;
  if (typeof shift !== 'number')
    checkChoice(shift, 'shift, if it is not a number,', ['a-priori', 'balancing']);
  if (shift !== 'balancing') refuseOptions(options, GRID_OPTIONS, "to a shift other than 'balancing'");
  if (shift !== 'a-priori') refuseOptions(options, ['sourceExponent'], "to a shift other than 'a-priori'");
  if (noise === 0) refuseOptions(options, ['noiseShare', 'distanceBound'], 'to a call without a noise level');
  const rate =
    distanceBound === undefined
      ? 0
      : -Math.log(checkNumber(distanceBound, 'distanceBound', 'between 0 and 1', (d) => d > 0 && d < 1));
  const steps =
    rate > 0
      ? (alpha: number) => Math.ceil(Math.log(Math.max(1, Math.log(alpha / noise) / rate)) / Math.log(3))
      : undefined;
  if (typeof shift === 'number') return { shift: () => checkNonnegative(shift, 'shift'), steps };
  if (noise === 0)
    throw new WellposedError(
      'INVALID_ARGUMENT',
      `the shift '${shift}' needs a noise level above zero; found none`,
    );
  if (shift === 'a-priori') {
    checkNumber(sourceExponent, 'sourceExponent', 'above 0 and at most 1', (nu) => nu > 0 && nu <= 1);
    return { shift: () => noise ** (1 / (1 + sourceExponent)), steps };
  }
  const ratio = checkNumber(gridRatio, 'gridRatio', 'above 1', (mu) => mu > 1);
  let first = checkPositive(options.firstShift ?? (ratio * noise) / sizeOfSolution(equation), 'firstShift');
  const shiftAt = (index: number): number => first * ratio ** index;
  const capacity = checkInteger(gridLength, 'gridLength', 1, 10_000) + 1;
  if (options.balancingConstant !== undefined) {
    const constant = checkPositive(options.balancingConstant, 'balancingConstant');
    const balancing = new Balancing(equation.space, capacity, (j) => (constant * noise) / shiftAt(j));
    return { shift: shiftAt, steps, balancing };
  }
  // Two solutions share most of their noise, and a stable equation magnifies it less than 1 / α.
  let modulus = 0;
  const noiseIn = (index: number): number => noise / (modulus + shiftAt(index));
  return {
    shift: shiftAt,
    steps,
    balancing: new Balancing(equation.space, capacity, (j, i) => NOISE_MARGIN * (noiseIn(j) - noiseIn(i))),
    calibrate(stability): void {
      modulus = stability;
      if (options.firstShift === undefined && modulus > first) first *= first / modulus;
    },
  };
}

/**
 * Solves R(x) = F(x) + α (x − prior) − b = 0 for a monotone F from a space to itself, with no adjoint: Sreedeep, George
 * and Argyros, "Extended Newton-type iteration for nonlinear ill-posed equations in Banach space".
 *
 * `objective` is ‖R(x)‖. A solve has converged once that is `noiseShare` δ or at rounding level, or the Newton step is
 * within `tolerance` of ‖x‖ or ‖prior‖, by default 1e-12. A step costs three values of F, two Jacobians and two LU
 * factorisations, and three dense matrices' worth of memory at most.
 */
export const newtonLavrentiev: Solver<
  [F: ForwardModel, b: NumberArray, options?: NewtonLavrentievOptions],
  LavrentievResult
> = defineSolver((model, data, options = {}) => {
  const control = new Control(options, 'newtonLavrentiev', LAVRENTIEV_OPTIONS);
  const F = readForwardMap(model);
  if (F.rows !== F.cols)
    throw new WellposedError(
      'SHAPE_MISMATCH',
      `A is ${F.rows} x ${F.cols}; expected a square operator for newtonLavrentiev`,
    );
  const b = readData(data, F);
  const space = new LpSpace(
    F.cols,
    2,
    readQuadrature(options.gridWeights, 'gridWeights', F.cols, F.complexInput),
  );
  const noise = readNoise(options, space, b);
  const x0 = control.start(F.cols);
  const prior =
    options.prior === undefined
      ? (x0 ?? Vector.zeros(F.cols))
      : readVector(options.prior, 'prior', F.cols, 'the number of unknowns');
  const isExtended = checkFlag(options.extended, 'extended', true);
  if (!isExtended) refuseOptions(options, ['lookahead', 'distanceBound'], 'to plain Newton steps');
  const equation: Equation = {
    ...{ F, b, prior, space },
    lookahead: isExtended
      ? checkNumber(options.lookahead ?? 1, 'lookahead', 'between 0 and 2', (a) => a > 0 && a < 2)
      : undefined,
    tolerance: control.tolerance ?? 1e-12,
    enough: checkNonnegative(options.noiseShare ?? 0.01, 'noiseShare') * noise,
    jacobian:
      options.shiftedSolver === undefined
        ? new DenseJacobian(F)
        : new CallbackJacobian(options.shiftedSolver),
  };
  const grid = readGrid(equation, noise, options);
  const iteration = new Lavrentiev(new ShiftedEquation(equation, x0 ?? prior), grid);
  const rule = grid.balancing ? 'balancing' : options.shift;
  return {
    iteration,
    control,
    extra: () => ({ shift: iteration.equation.shift, ...(typeof rule === 'string' && { rule }) }),
  };
});
