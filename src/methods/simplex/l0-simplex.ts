import { Huber } from '../../functions/losses/data-terms.js';
import { Control } from '../../iteration/control.js';
import { type Iteration, iterate } from '../../iteration/driver.js';
import {
  isSuccess,
  type Measures,
  type Result,
  type SolverOptions,
  type Status,
} from '../../iteration/result.js';
import { type RightHandSides, readBlock } from '../../iteration/right-hand-sides.js';
import { defineSolver, type Solver } from '../../iteration/solver.js';
import type { Vector } from '../../linalg/vector.js';
import { readOperator } from '../../operators/convert.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { checkSymmetric } from '../../operators/symmetry.js';
import type { OperatorLike } from '../../operators/types.js';
import {
  checkChoice,
  checkFlag,
  checkFraction,
  checkInteger,
  checkNonnegative,
  checkNumber,
  checkPositive,
  given,
  type NumberArray,
  refuseOptions,
} from '../../runtime/checks.js';
import { unsupported } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import { GAIN_OPTIONS, type GainSettings, SimplexDescent } from './accelerated-bregman.js';
import { L0Descent, type L0Settings } from './l0-descent.js';
import { misfitLoss, portfolioLoss, type SimplexLoss } from './losses.js';
import { simplexStart } from './start.js';

export interface L0SimplexOptions extends GainSettings, SolverOptions {
  /** The price of a non-zero entry. Give this, `nonzeros` or `leastEntry`. */
  lambda?: number;
  /** The most non-zero entries. It chooses λ. */
  nonzeros?: number;
  /** The least that a non-zero entry may be. It chooses λ. Default 0.01. */
  leastEntry?: number;
  /** Default 'squares'. For 'portfolio', A is the covariance and b holds the mean returns. */
  loss?: 'squares' | 'huber' | 'portfolio';
  /** Where Huber's loss turns from quadratic to linear. */
  huberThreshold?: number;
  /** η in [0, 1] of ½ η xᵀA x − (1 − η) bᵀx. Default 0.5. */
  riskAversion?: number;
  /** α, below 1/L. Default 0.99/L. */
  stepSize?: number;
  /** Whether faster methods give the warm start, and minimise on a settled support. Default true; not in the paper. */
  accelerated?: boolean;
  /** Whether to minimise without the penalty first. Default true: an entry that is dropped never returns. */
  warmStart?: boolean;
  /** ε₁/L. Default 1e-10. */
  warmTolerance?: number;
  /** Default 10,000. */
  maxWarmIterations?: number;
}

export interface L0SimplexResult extends Result {
  /** The λ of each right-hand side. With one, it is also `lambda`. */
  lambdas: number[];
}

const WARM_OPTIONS = ['warmTolerance', 'maxWarmIterations', ...GAIN_OPTIONS];
const OWN_OPTIONS = [
  'lambda',
  'nonzeros',
  'leastEntry',
  'loss',
  'huberThreshold',
  'riskAversion',
  'stepSize',
  'accelerated',
  'warmStart',
  ...WARM_OPTIONS,
];

function readSimplexLoss(A: LinearMap, options: L0SimplexOptions): SimplexLoss {
  if (A.complexInput) throw unsupported('a probability vector is real; found an A whose input is complex');
  const name = checkChoice(options.loss ?? 'squares', 'loss', ['squares', 'huber', 'portfolio']);
  if (name !== 'huber') refuseOptions(options, ['huberThreshold'], `to the loss '${name}'`);
  if (name === 'portfolio')
    return portfolioLoss(
      checkSymmetric(A, 'the covariance', A.cols, 'a portfolio'),
      checkFraction(options.riskAversion ?? 0.5, 'riskAversion', '[]'),
    );
  refuseOptions(options, ['riskAversion'], `to the loss '${name}'`);
  return misfitLoss(
    A,
    name === 'huber' ? new Huber(checkPositive(options.huberThreshold, 'huberThreshold')) : name,
  );
}

function readSparsity(options: L0SimplexOptions, size: number, stepSize: number): L0Settings['sparsity'] {
  const { lambda, nonzeros, leastEntry = 0.01 } = options;
  if (lambda !== undefined) {
    refuseOptions(options, ['nonzeros', 'leastEntry'], 'when lambda is given');
    return { lambda: checkNonnegative(lambda, 'lambda') };
  }
  if (nonzeros === undefined)
    return { lambda: -Math.log1p(-checkFraction(leastEntry, 'leastEntry')) / stepSize };
  refuseOptions(options, ['leastEntry'], 'when nonzeros is given');
  return { nonzeros: checkInteger(nonzeros, 'nonzeros', 1, size) };
}

/** The function that takes data and a start, moves the start to the warm one, and returns the descent from there. */
function planDescent(
  A: LinearMap,
  options: L0SimplexOptions,
  control: Control,
): (b: Vector, x: Vector) => L0Descent {
  const loss = readSimplexLoss(A, options);
  const L = loss.smoothness;
  const stepSize = checkNumber(
    options.stepSize ?? 0.99 / (L || 1),
    'stepSize',
    `in (0, ${1 / L})`,
    (step) => step > 0 && step * L < 1,
  );
  const settings = {
    stepSize,
    sparsity: readSparsity(options, A.cols, stepSize),
    bound: (control.tolerance ?? 1e-14) * L,
    accelerated: checkFlag(options.accelerated, 'accelerated', true),
  };
  const isWarm = checkFlag(options.warmStart, 'warmStart', true);
  if (!isWarm) refuseOptions(options, WARM_OPTIONS, 'without a warm start');
  const bound = checkNonnegative(options.warmTolerance ?? 1e-10, 'warmTolerance') * L;
  const maxIterations = checkInteger(options.maxWarmIterations ?? 10_000, 'maxWarmIterations');
  const warm = { ...options, restart: settings.accelerated, stopping: 'change' as const };
  const isPapers = !settings.accelerated || given(options, [...WARM_OPTIONS, 'x0']).length > 0;
  const minimiser = (b: Vector, x: Vector): Vector =>
    (isPapers ? undefined : loss.minimiser?.(b, control)) ??
    iterate(new SimplexDescent(loss.oracle(b), x, L, bound, warm), control.inner({ maxIterations })).x;
  return (b, x) => {
    if (isWarm && L > 0) scope(() => x.copy(minimiser(b, x)));
    return new L0Descent(loss, b, x, settings, control);
  };
}

/** Several problems as one iteration whose step solves the next. The measures are those of the solved ones. */
class OneByOne implements Iteration {
  readonly method = 'l0-simplex';
  readonly maxIterations = Infinity;
  private solved = 0;
  private ending: Status = 'converged';
  private measures = { objective: 0, residualNorm: 0 };

  constructor(
    readonly x: Vector,
    private readonly count: number,
    private readonly solve: (index: number) => Measures & { status: Status },
  ) {}

  stop(): Status | undefined {
    return this.solved === this.count ? this.ending : undefined;
  }

  step(): void {
    const { status, objective, residualNorm } = scope(() => this.solve(this.solved++));
    if (isSuccess(this.ending)) this.ending = status;
    this.measures = {
      objective: this.measures.objective + objective,
      residualNorm: Math.hypot(this.measures.residualNorm, residualNorm),
    };
  }

  measure(): Measures {
    return this.measures;
  }
}

/**
 * Finds a local minimum of f(x) + λ nnz(x) over x ≥ 0 with Σ xⱼ = 1: Pan and Yan, "Efficient sparse probability measures
 * recovery via Bregman gradient". It minimises f alone, and then takes exact steps that can only drop entries.
 * L is the largest squared column norm of A, or for a portfolio η times its largest entry.
 *
 * It has converged when a step kept the support and lowered the objective by at most tolerance L. Defaults: 1e-14, and
 * 10,000 steps. Several right-hand sides are solved one by one: `iterations` then counts them, `maxIterations` holds
 * for each, and `x` has the solutions one after another.
 */
export const l0Simplex: Solver<
  [A: OperatorLike, b: NumberArray | RightHandSides, options?: L0SimplexOptions],
  L0SimplexResult
> = defineSolver(
  (operator: OperatorLike, data: NumberArray | RightHandSides, options: L0SimplexOptions = {}) => {
    const control = new Control(options, 'l0Simplex', OWN_OPTIONS);
    const A = readOperator(operator);
    const B = readBlock(data, A.rows);
    const descend = planDescent(A, options, control);
    const x = simplexStart(control, A.cols, B.rows);
    if (B.rows === 1) {
      const iteration = descend(B.data, x);
      return { iteration, control, extra: () => ({ lambda: iteration.lambda, lambdas: [iteration.lambda] }) };
    }
    const lambdas: number[] = [];
    const { maxIterations, history, onIteration } = options;
    const iteration = new OneByOne(x, B.rows, (index) => {
      const descent = descend(B.row(index), x.part(index * A.cols, A.cols));
      lambdas.push(descent.lambda);
      return iterate(descent, control.inner({ maxIterations }));
    });
    return {
      iteration,
      control: control.inner({ history, onIteration }),
      extra: (): { lambdas: number[] } => ({ lambdas }),
    };
  },
);
