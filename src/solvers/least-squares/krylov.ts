// What CGLS, LSQR and LSMR share: the stopping tests, restarts, and the checks of a public call.
import { Control } from '../../iteration/control.js';
import type { Iteration } from '../../iteration/driver.js';
import { NOISE_OPTIONS, type NoiseOptions, noiseNorm } from '../../iteration/noise.js';
import type { Measures, Result, SolverOptions, Status } from '../../iteration/result.js';
import { defineSolver, type Solver } from '../../iteration/solver.js';
import { Vector } from '../../linalg/vector.js';
import { readData, readOperator } from '../../operators/convert.js';
import type { LinearMap } from '../../operators/linear-map.js';
import type { OperatorLike } from '../../operators/types.js';
import { checkNonnegative, checkPositive, type NumberArray } from '../../runtime/checks.js';
import { WellposedError } from '../../runtime/errors.js';
import { DampedSystem, type Norms, Optimality, Pencil } from './damped-system.js';

/** The recurrences of a method for plain least squares. Their estimates drift from the truth by rounding. */
export interface Recurrence {
  readonly method: string;
  readonly residualNorm: number;
  readonly gradientNorm: number;
  /** Starts at a point with this residual A x − b and this gradient. */
  start(residual: Vector, gradient: Vector): void;
  /** False if it broke down and left x as it was. */
  step(x: Vector): boolean;
}

export function krylovLimit({ rows, cols }: LinearMap): number {
  return Math.max(1000, 4 * Math.min(rows, cols));
}

/** Follows the estimates, and tests x itself when they say to stop. If x fails, the method starts again there. */
export class KrylovIteration implements Iteration {
  readonly method: string;
  readonly maxIterations: number;
  protected readonly residual: Vector;
  protected readonly gradient: Vector;
  protected readonly dataNorm: number;
  private norms: Norms | undefined;
  private gradientAtStart = Infinity;
  protected isRunning = false;
  protected isBroken = false;

  /** With a `target`, the run ends at the first iterate whose residual is no larger. */
  constructor(
    protected readonly system: DampedSystem,
    private readonly recurrence: Recurrence,
    readonly x: Vector,
    private readonly target?: number,
  ) {
    this.method = recurrence.method;
    this.maxIterations = krylovLimit(system.test.pencil.A);
    this.residual = Vector.empty(system.rows);
    this.gradient = Vector.empty(system.cols);
    this.dataNorm = system.b.norm();
    // No other point passes a test that is relative to zero data.
    if (this.dataNorm === 0) x.fill(0);
  }

  /** The share of the way to the tolerance that the gradient has gone, in digits. */
  get progress(): number {
    const { gradientAtStart, recurrence } = this;
    const goal = this.system.test.gradientBound(recurrence.residualNorm);
    return Math.log(recurrence.gradientNorm / gradientAtStart) / Math.log(goal / gradientAtStart);
  }

  stop(): Status | undefined {
    const isSpent = !this.isRunning || this.seemsOptimal();
    if (!isSpent && !this.seemsAtTarget()) return undefined;
    const norms = this.evaluate();
    if (this.target !== undefined && norms.residual <= this.target) return 'discrepancy';
    const verdict = this.verdict(norms);
    if (verdict) return verdict;
    if (this.isBroken || !Number.isFinite(norms.gradient)) return 'diverged';
    if (!isSpent) return undefined;
    if (norms.gradient > 0.5 * this.gradientAtStart) return 'stalled';
    this.gradientAtStart = norms.gradient;
    this.recurrence.start(this.residual, this.gradient);
    this.isRunning = true;
    return undefined;
  }

  step(): void {
    this.isBroken = !this.recurrence.step(this.x);
    if (!this.isBroken) this.norms = undefined;
  }

  measure(): Measures {
    return this.system.test.measures(this.evaluate());
  }

  /** How the run ends at an iterate with these norms, if it does. */
  protected verdict(norms: Norms): Status | undefined {
    const { test } = this.system;
    if (!test.holds(norms)) return undefined;
    const fitsAll = norms.residual <= test.residualBound(norms.b);
    return this.target !== undefined && test.lambda === 0 && !fitsAll ? 'infeasible' : 'converged';
  }

  protected evaluate(): Norms {
    this.norms ??= this.system.evaluate(this.x, this.residual, this.gradient);
    return this.norms;
  }

  protected seemsOptimal(): boolean {
    const { residualNorm, gradientNorm } = this.recurrence;
    const { test } = this.system;
    if (this.isBroken || residualNorm <= test.residualBound(this.dataNorm)) return true;
    return !(gradientNorm > test.gradientBound(residualNorm));
  }

  private seemsAtTarget(): boolean {
    if (this.target === undefined) return false;
    return (
      this.recurrence.residualNorm <= (1 + 1e-8) * Math.hypot(this.target, this.system.penaltyNorm(this.x))
    );
  }
}

export interface DiscrepancyStop extends NoiseOptions {
  /** The residual to aim at, as a multiple of the noise. Default 1.01. */
  tau?: number;
}

export const DISCREPANCY_STOP_OPTIONS: readonly string[] = [...NOISE_OPTIONS, 'tau'];

/** τ‖e‖, or undefined if the options give no noise level. */
export function residualTarget(options: DiscrepancyStop, b: Vector): number | undefined {
  const noise = noiseNorm(options, b);
  if (noise !== undefined) return checkPositive(options.tau ?? 1.01, 'tau') * noise;
  if (options.tau === undefined) return undefined;
  throw new WellposedError(
    'INVALID_ARGUMENT',
    `tau needs a noise level; expected one of ${NOISE_OPTIONS.join(', ')}`,
  );
}

/** The operator L of a general-form penalty, if the user gave one. */
export function readRegulariser(value: unknown, A: LinearMap): LinearMap | undefined {
  if (value === undefined) return undefined;
  const L = readOperator(value, 'regulariser');
  if (L.cols === A.cols) return L;
  throw new WellposedError(
    'SHAPE_MISMATCH',
    `regulariser has ${L.cols} cols; expected ${A.cols} (the cols of A)`,
  );
}

export interface KrylovOptions extends SolverOptions, DiscrepancyStop {
  /** The λ of ½‖Ax − b‖² + ½λ‖Lx‖²: the square of Paige and Saunders' `damp`. Default 0. */
  lambda?: number;
  /** L. Default: the identity. */
  regulariser?: OperatorLike;
}

export type KrylovSolver = Solver<
  [A: OperatorLike, b: NumberArray, options?: KrylovOptions],
  Result & { lambda: number }
>;

export function defineKrylov(name: string, create: (system: DampedSystem) => Recurrence): KrylovSolver {
  return defineSolver((operator: OperatorLike, data: NumberArray, options: KrylovOptions = {}) => {
    const control = new Control(options, name, ['lambda', 'regulariser', ...DISCREPANCY_STOP_OPTIONS]);
    const lambda = checkNonnegative(options.lambda ?? 0, 'lambda');
    const A = readOperator(operator);
    const b = readData(data, A);
    const pencil = new Pencil(A, readRegulariser(options.regulariser, A));
    const system = new DampedSystem(new Optimality(pencil, lambda, control.tolerance), b);
    const x = control.start(A.cols) ?? Vector.zeros(A.cols);
    const iteration = new KrylovIteration(system, create(system), x, residualTarget(options, b));
    return { iteration, control, extra: () => ({ lambda }) };
  });
}
