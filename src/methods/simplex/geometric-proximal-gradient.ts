import { Control } from '../../iteration/control.js';
import type { Iteration } from '../../iteration/driver.js';
import type { Measures, Result, SolverOptions, Status } from '../../iteration/result.js';
import { type RightHandSides, readBlock } from '../../iteration/right-hand-sides.js';
import { defineSolver, type Setup, type Solver } from '../../iteration/solver.js';
import { asBlock } from '../../linalg/matrix.js';
import { checkNoNegatives, readVector, Vector } from '../../linalg/vector.js';
import { kronecker } from '../../operators/algebra/kronecker.js';
import { roughColumnSquares } from '../../operators/column-sizes.js';
import { readOperator } from '../../operators/convert.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { DenseMap, readRows } from '../../operators/matrices/dense.js';
import { identity } from '../../operators/matrices/diagonal.js';
import { unwrapMatrix } from '../../operators/matrices/foreign.js';
import { sharedOffset } from '../../operators/shared-offset.js';
import type { ForeignMatrix, OperatorLike } from '../../operators/types.js';
import {
  checkChoice,
  checkFlag,
  checkFraction,
  checkNonnegative,
  checkPositive,
  checkSize,
  isNumberArray,
  type NumberArray,
  refuseOptions,
} from '../../runtime/checks.js';
import { invalid, unsupported } from '../../runtime/errors.js';
import { scope, temporary } from '../../runtime/heap.js';
import { completedChain, MOST_COMPLETED, movingChain } from './chain.js';
import { SphereDescent, type SphereProblem } from './sphere-descent.js';
import { simplexStart } from './start.js';

export interface GeometricOptions extends SolverOptions {
  /** The first λ. Default 0.01 times the mean square of A's entries. */
  lambda?: number;
  /** When a small change of the objective lowers λ. 'on-rejection' is the paper's Algorithm 2.1. Default 'never'. */
  decrease?: 'never' | 'on-rejection' | 'on-acceptance';
  /** ρ₃ in (0, 1), which multiplies λ. Default 0.9. */
  lambdaFactor?: number;
  /** δ₂: the relative change that counts as small. Default 1e-4. */
  stagnation?: number;
  /** Default 1e-8 of the first λ. */
  leastLambda?: number;
  /** α₀, which decides the local minimum. Of several, the best is kept. Default 150, 3000 and 60,000 over L. */
  stepSize?: number | NumberArray;
  /** Whether a search begins at the last accepted step instead of α₀: faster, but another path. Default false. */
  reuseStep?: boolean;
  /** ρ₁ in (0, 1), which shortens a rejected step. Default 0.9. */
  shrinkFactor?: number;
  /** ρ₂ in (0, 1), which shortens it again if the objective grew by the factor `overshoot`. Default 0.6. */
  fastShrinkFactor?: number;
  /** δ₁. Default 4. */
  overshoot?: number;
  /** γ₂. Default 1e-8 L. */
  sufficientDecrease?: number;
  /** γ₁: a step this short is always accepted. Default 0.9 / (L + γ₂). */
  minStepSize?: number;
}

export interface GeometricResult extends Result {
  /** The last λ, to which `objective` refers. */
  lambda: number;
  /** The α₀ that gave this result. */
  stepSize: number;
}

const DECREASE_OPTIONS = ['lambdaFactor', 'stagnation', 'leastLambda'];
const OWN_OPTIONS = [
  'lambda',
  'decrease',
  ...DECREASE_OPTIONS,
  'stepSize',
  'reuseStep',
  'shrinkFactor',
  'fastShrinkFactor',
  'overshoot',
  'sufficientDecrease',
  'minStepSize',
];
const RELATIVE_STEPS = [150, 3000, 60_000];

/** So many steps find most of a support. */
const ROUGH_STEPS = 300;

/** What a kind of problem knows beyond the method: where to start, and how to make a rough x an exact fit. */
interface Guide {
  start?: Vector;
  complete?: (x: Vector) => Vector | undefined;
}

/** Several runs in step with each other. The iterate is that of the best at the first λ. */
class Race implements Iteration {
  readonly method = 'geometric-proximal-gradient';
  readonly maxIterations = 6000;
  private steps = 0;
  readonly remedy = 'raise maxIterations, or for uneven or similar columns use l0Simplex';

  constructor(
    private runs: readonly SphereDescent[],
    private readonly lambda: number,
    private complete: Guide['complete'],
  ) {}

  get leader(): SphereDescent {
    return this.runs.reduce((best, run) =>
      run.point.objective(this.lambda) < best.point.objective(this.lambda) ? run : best,
    );
  }

  get x(): Vector {
    return this.leader.point.x;
  }

  stop(): Status | undefined {
    return !this.complete && this.runs.every((run) => run.status) ? this.leader.status : undefined;
  }

  step(): void {
    const { runs, complete } = this;
    for (const run of runs) if (!run.status) run.step();
    if (complete && (++this.steps === ROUGH_STEPS || runs.every((run) => run.status))) {
      this.complete = undefined;
      scope(() => this.adopt(complete(this.x)));
    }
  }

  private adopt(exact: Vector | undefined): void {
    if (!exact) return;
    const { leader } = this;
    leader.point.y.sqrt(exact);
    leader.point.shrink(0);
    [leader.lambda, leader.status, this.runs] = [0, 'converged', [leader]];
  }

  measure(): Measures {
    const { point, lambda } = this.leader;
    return { objective: point.objective(lambda), residualNorm: point.residual.norm() };
  }
}

/** `whole` applies A to all the probability vectors, which have A.cols entries each. */
function begin(
  A: LinearMap,
  whole: LinearMap,
  b: Vector,
  options: GeometricOptions,
  control: Control,
  guide: Guide = {},
): Setup<{ lambda: number; stepSize: number }> {
  const size = A.cols;
  const smoothness =
    6 * (whole === A ? 1 : size) * A.normBound() ** 2 +
      2 * whole.adjointInto(b, Vector.empty(whole.cols)).norm() || 1;
  const lambda = checkNonnegative(
    options.lambda ?? (0.01 * roughColumnSquares(A).sum()) / (A.rows * size),
    'lambda',
  );
  const decrease = checkChoice(options.decrease ?? 'never', 'decrease', [
    'never',
    'on-rejection',
    'on-acceptance',
  ]);
  if (decrease === 'never') refuseOptions(options, DECREASE_OPTIONS, "while decrease is 'never'");
  const sufficientDecrease = checkPositive(
    options.sufficientDecrease ?? 1e-8 * smoothness,
    'sufficientDecrease',
  );
  const problem: SphereProblem = {
    A: whole,
    b,
    size,
    lambda,
    decrease,
    sufficientDecrease,
    leastLambda: Math.min(lambda, checkNonnegative(options.leastLambda ?? 1e-8 * lambda, 'leastLambda')),
    lambdaFactor: checkFraction(options.lambdaFactor ?? 0.9, 'lambdaFactor'),
    stagnation: checkPositive(options.stagnation ?? 1e-4, 'stagnation'),
    shrinkFactor: checkFraction(options.shrinkFactor ?? 0.9, 'shrinkFactor'),
    fastShrinkFactor: checkFraction(options.fastShrinkFactor ?? 0.6, 'fastShrinkFactor'),
    overshoot: checkPositive(options.overshoot ?? 4, 'overshoot'),
    minStepSize: checkPositive(options.minStepSize ?? 0.9 / (smoothness + sufficientDecrease), 'minStepSize'),
    reuseStep: checkFlag(options.reuseStep, 'reuseStep'),
    tolerance: control.tolerance ?? 1e-6,
    verifies: options.stepSize === undefined,
  };
  const { stepSize = RELATIVE_STEPS.map((step) => step / smoothness) } = options;
  const steps = isNumberArray(stepSize) ? Array.from(stepSize) : [stepSize];
  checkSize(steps.length, 'the length of stepSize');
  const start = (guide.start ?? simplexStart(control, size, whole.cols / size)).sqrt();
  const iteration = new Race(
    steps.map((step) => new SphereDescent(problem, start, checkPositive(step, 'stepSize'))),
    lambda,
    guide.complete,
  );
  return {
    iteration,
    control,
    extra: () => ({ lambda: iteration.leader.lambda, stepSize: iteration.leader.stepSize }),
  };
}

function product(left: OperatorLike, right: OperatorLike): LinearMap {
  return temporary(kronecker(left, right) as LinearMap);
}

/**
 * Finds a stationary point of ½‖Ax − b‖² + λ Σ √xⱼ over x ≥ 0 with Σ xⱼ = 1, as y = √x on the unit sphere: Xiao and Bai,
 * "A geometric proximal gradient method for sparse least squares regression with probabilistic simplex constraint".
 * Several right-hand sides share λ and the step, and `x` holds their solutions one after another. A zero stays zero.
 *
 * A step takes one Aᵀ, and one A for each trial. It has converged when a step changed x by at most tolerance ‖x‖.
 * Defaults: tolerance 1e-6, and 6000 steps. L is 6‖A‖² + 2‖Aᵀb‖, with n times the first term for several columns.
 */
export const geometricProximalGradient: Solver<
  [A: OperatorLike, b: NumberArray | RightHandSides, options?: GeometricOptions],
  GeometricResult
> = defineSolver(
  (operator: OperatorLike, data: NumberArray | RightHandSides, options: GeometricOptions = {}) => {
    const control = new Control(options, 'geometricProximalGradient', OWN_OPTIONS);
    const stated = readOperator(operator);
    if (stated.complexInput)
      throw unsupported('a probability vector is real; found an A whose input is complex');
    const B = readBlock(data, stated.rows);
    // The user's own step is for the user's own matrix.
    const shared = options.stepSize === undefined ? sharedOffset(stated) : undefined;
    const A = shared?.centred ?? stated;
    for (let k = 0; shared && k < B.rows; k++) B.row(k).add(-1, shared.offset);
    return begin(A, B.rows === 1 ? A : product(temporary(identity(B.rows)), A), B.data, options, control);
  },
);

type Distributions = NumberArray | readonly NumberArray[] | ForeignMatrix;

/**
 * A sparse n × n transition matrix X, row-major in `x`, for which one or more distributions are nearly stationary:
 * `geometricProximalGradient` on ½‖D X − D‖², with every row of X on the simplex. By default λ decreases
 * 'on-acceptance', with a `stagnation` of 1e-6. For one distribution no state follows itself unless it must, and the
 * run ends with an exact fit.
 */
export const stochasticMatrix: Solver<
  [distributions: Distributions, options?: GeometricOptions],
  GeometricResult
> = defineSolver((given: Distributions, options: GeometricOptions = {}) => {
  const control = new Control(options, 'stochasticMatrix', OWN_OPTIONS);
  const name = 'distributions';
  const distributions = unwrapMatrix<NumberArray | readonly NumberArray[]>(given, name);
  const D =
    typeof distributions?.[0] === 'object'
      ? readRows(distributions, name)
      : asBlock(readVector(distributions, name));
  if (checkNoNegatives(D.data, name).sum() === 0) throw invalid(`the sum of ${name}`, 'positive', 0);
  const A = temporary(new DenseMap(D.rows, D.cols, () => D));
  // From the symmetric start, progress is slow at first, and λ must not fall before entries vanish.
  const own = options.decrease
    ? options
    : { ...options, decrease: 'on-acceptance' as const, stagnation: options.stagnation ?? 1e-6 };
  const isFree = D.rows === 1 && options.x0 === undefined && options.stepSize === undefined;
  const isCompleted = isFree && D.cols <= MOST_COMPLETED && options.decrease === undefined;
  const guide = {
    start: isFree ? movingChain(D.data) : undefined,
    complete: isCompleted ? (x: Vector) => completedChain(D.data, x, control) : undefined,
  };
  return begin(A, product(A, temporary(identity(D.cols))), D.data, own, control, guide);
});
