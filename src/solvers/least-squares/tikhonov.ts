import type { Control } from '../../iteration/control.js';
import { type Iteration, iterate, type Outcome } from '../../iteration/driver.js';
import type { BlockOutcome, Lambdas, PenalisedSolver, Spectra } from '../../iteration/penalised.js';
import type { Measures, Status } from '../../iteration/result.js';
import type { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { DenseMap } from '../../operators/matrices/dense.js';
import { checkChoice } from '../../runtime/checks.js';
import { scope, temporary } from '../../runtime/heap.js';
import { estimatedSquares, indicator, unevenness } from './column-lengths.js';
import { DampedSystem, DEFAULT_TOLERANCE, Optimality, Pencil } from './damped-system.js';
import { roughNorm } from './dense-pencil.js';
import { DirectIteration, type DirectMethod, DirectSolver, solveBlockDirectly } from './direct.js';
import { denseSpectra, type ExactSpectra, orthonormalSpectra, transformSpectra } from './exact-spectra.js';
import { NOT_SHORTEST } from './factors.js';
import { EvenedLsqr, GuardedLsqr, leastCurvature } from './guarded-lsqr.js';
import { krylovLimit } from './krylov.js';
import { Lsqr } from './lsqr.js';
import { fixedSpectra, KrylovSpectra } from './spectra.js';
import { isOrthonormal, sharedDiagonalisation } from './transform-inverses.js';

export const TIKHONOV_METHODS = ['cholesky', 'lu', 'qr', 'svd', 'fourier', 'orthonormal', 'lsqr'] as const;
export type TikhonovMethod = (typeof TIKHONOV_METHODS)[number];

/** An operator that is not dense is written out, if need be, up to this many entries. */
const MOST_ENTRIES = 2 ** 21;
/** Or up to this many, if it has so few rows or columns that it is quick to factor. */
const [MOST_THIN_ENTRIES, THIN] = [2 ** 24, 128];
/** Where the lengths of the columns differ by more, LSQR has this many steps before they are evened. */
const [UNEVEN, UNEVEN_TRIAL] = [1e3, 200];
/** LSQR is not tried where a factorisation costs fewer of its steps than this. */
const LEAST_TRIAL = 50;
const STEERING = 1e-2;
const MOST_KEPT_DIRECTIONS = 100;
/** Up to these numbers of singular values, rules decompose A at once, and rather than probe it at random. */
const TINY = 32;
const SMALL = 400;

interface Plan {
  direct: readonly DirectMethod[];
  /** How many LSQR steps cost as much as the first factorisation. */
  steps: number;
}

/** Whether a sparse factorisation would not beat what this solver has for the operators. */
export function hasFastDirectMethod(A: LinearMap, L: LinearMap | undefined, isBanded: boolean): boolean {
  const [first] = plan(new Pencil(A, L), undefined).direct;
  return (
    first === 'orthonormal' || first === 'fourier' || (first !== undefined && !(isBanded && A.cols > SMALL))
  );
}

function plan(pencil: Pencil, forced: TikhonovMethod | undefined): Plan {
  const { A, L } = pencil;
  // An SVD cannot even the columns, so QR stands in where that would lose the short ones.
  if (forced === 'svd' && !L) return { direct: ['svd', 'qr'], steps: 0 };
  if (forced) return forced === 'lsqr' ? { direct: [], steps: Infinity } : { direct: [forced], steps: 0 };
  if (isOrthonormal(pencil)) return { direct: ['orthonormal'], steps: 0 };
  if (scope(() => sharedDiagonalisation(pencil) !== undefined)) return { direct: ['fourier'], steps: 0 };
  const direct: DirectMethod[] = L ? ['cholesky', 'qr'] : ['lu', 'cholesky', 'qr', 'svd'];
  const side = L ? A.cols : Math.min(A.rows, A.cols);
  const isDense = A instanceof DenseMap;
  const written = (isDense ? 0 : A.rows * A.cols) + (L ? Math.max(L.rows, A.cols) * A.cols : 0);
  const most = side <= THIN ? MOST_THIN_ENTRIES : MOST_ENTRIES;
  if (written > Math.max(most, isDense ? A.rows * A.cols : 0)) return { direct: [], steps: Infinity };
  const steps = isDense ? side / 8 : Math.min(2 * A.cols, krylovLimit(A) / 2);
  return { direct, steps: steps < LEAST_TRIAL ? 0 : steps };
}

/** LSQR for as long as it promises to be done within its budget, and then a surer method. */
class Trial implements Iteration {
  readonly maxIterations: number;
  readonly x: Vector;
  private current: Iteration;
  private steps = 0;

  constructor(
    private readonly first: GuardedLsqr,
    private readonly budget: number,
    private readonly second: Iteration,
  ) {
    this.maxIterations = budget + second.maxIterations;
    this.current = first;
    this.x = first.x;
  }

  get method(): string {
    return this.current.method;
  }

  stop(): Status | undefined {
    const status = this.current.stop();
    if (this.current === this.second || status === 'converged') return status;
    const spent = this.steps / this.budget;
    const isBehind = spent >= 1 || (spent >= 0.25 && this.first.progress < 0.75 * spent);
    if (status === undefined && !isBehind) return undefined;
    this.current = this.second;
    return this.second.stop();
  }

  step(): void {
    this.steps++;
    this.current.step(1);
  }

  measure(): Measures {
    return this.current.measure();
  }
}

/**
 * Minimises ½‖Ax − b‖² + ½λ‖Lx‖² for λ ≥ 0, by the fastest method that the operators allow. Where the minimiser
 * is not unique it finds the shortest or warns, except that LSQR from a given x0 finds the one nearest to x0.
 * Wherever a factorisation is affordable, an answer has converged only if its gap proves it.
 */
export class TikhonovSolver implements PenalisedSolver {
  private readonly pencil: Pencil;
  private readonly direct: DirectSolver | undefined;
  private readonly x: Vector;
  private b: Vector;
  /** The LSQR steps that may yet be spent before a factorisation is the better buy. */
  private budget: number;
  private decompositions = 0;
  /** Whether x came from the spectra, and probably needs only its test. */
  private isPrepared = false;
  private readonly isForced: boolean;
  /** The squared lengths of the columns of A and of L, once LSQR has needed them. */
  private readonly squares: { A: Vector; L: Vector | undefined; areKnown: boolean };
  /** What a probe found for the least eigenvalue of the Hessian, and at which λ. */
  private probed: { curvature: number; lambda: number } | undefined;

  /** `method` is checked here, and may come straight from the user. */
  constructor(A: LinearMap, options: { method?: unknown; regulariser?: LinearMap } = {}) {
    const forced =
      options.method === undefined ? undefined : checkChoice(options.method, 'method', TIKHONOV_METHODS);
    this.pencil = new Pencil(A, options.regulariser);
    const { direct, steps } = plan(this.pencil, forced);
    this.direct = direct.length > 0 ? temporary(new DirectSolver(this.pencil, direct)) : undefined;
    this.budget = steps;
    this.isForced = forced !== undefined;
    this.x = Vector.zeros(A.cols);
    const room = steps > 0 ? A.cols : 0;
    this.squares = { A: Vector.empty(room), L: this.pencil.L && Vector.empty(room), areKnown: false };
    this.b = Vector.zeros(A.rows);
  }

  reset(b: Vector, x0?: Vector): void {
    this.b = b;
    if (x0) this.x.copy(x0);
    else this.x.fill(0);
  }

  solve(lambda: number, control: Control, slack = 1): Outcome {
    return scope(() => {
      const test = new Optimality(this.pencil, lambda, this.toleranceFor(lambda, control, slack));
      const tolerance = control.tolerance === undefined && slack <= 1 ? undefined : test.tolerance;
      const outcome = this.run(new DampedSystem(test, this.b), control, tolerance);
      this.budget -= outcome.iterations;
      this.isPrepared = false;
      return outcome;
    });
  }

  solveBlock(B: Matrix, lambda: Lambdas, control: Control): BlockOutcome | undefined {
    const { direct } = this;
    if (!direct || control.isObserved || control.maxIterations === 0 || control.interruption())
      return undefined;
    if (!direct.hasFactored && B.rows * LEAST_TRIAL < this.budget) return undefined;
    return solveBlockDirectly(direct, B, lambda, control.tolerance);
  }

  spectra(control: Control, seed: number): Spectra | undefined {
    const { pencil, direct, b } = this;
    const { A, L } = pencil;
    const transformed = isOrthonormal(pencil) ? orthonormalSpectra(pencil, b) : transformSpectra(pencil, b);
    if (transformed) return fixedSpectra(transformed);
    const side = Math.min(A.rows, A.cols);
    const startFrom = (x: Vector): void => {
      this.x.copy(x);
      this.isPrepared = true;
    };
    if (!direct || (!L && side > SMALL))
      return L ? undefined : new KrylovSpectra(A, b, control, seed, { startFrom });
    const decompose = (): ExactSpectra => denseSpectra(direct.dense, b, this.decompositions++ > 0);
    if (L || side <= TINY || this.decompositions > 0) return fixedSpectra(decompose());
    return new KrylovSpectra(A, b, control, seed, { startFrom, decompose });
  }

  /** Exact if b is a singular vector. */
  guessLambda(residualNorm: number): number {
    const { b, pencil } = this;
    const share = Math.min(0.99, Math.max(1e-8, residualNorm / b.norm() || 0));
    const gain = scope(() => pencil.A.adjointInto(b, Vector.empty(this.x.length)).norm()) / b.norm();
    return (((gain / this.penaltyNorm()) ** 2 || 1) * share) / (1 - share);
  }

  limit(): { lambda: number; residualNorm: number; isBound: boolean } {
    const lambda = 1e12 * ((roughNorm(this.pencil.A) / this.penaltyNorm()) ** 2 || 1);
    return { lambda, residualNorm: this.b.norm(), isBound: this.pencil.L !== undefined };
  }

  private penaltyNorm(): number {
    return (this.pencil.L && roughNorm(this.pencil.L)) || 1;
  }

  /** The objective's relative error is about the tolerance squared times the condition number. Steering needs few digits of it. */
  private toleranceFor(lambda: number, control: Control, slack: number): number {
    const { L, normA, normL } = this.pencil;
    const tolerance = slack * (control.tolerance ?? DEFAULT_TOLERANCE);
    if (slack <= 1 || !L || this.direct) return tolerance;
    return Math.max(tolerance, STEERING * Math.min(1, (Math.sqrt(lambda) * normL) / normA || 0));
  }

  private run(system: DampedSystem, control: Control, tolerance: number | undefined): Outcome {
    const { direct, budget, x } = this;
    if (!direct) return this.runWithoutFactors(system, control, tolerance);
    const factorisation = new DirectIteration(system, direct, x, tolerance);
    const trial = (steps: number, kept: number): Trial => {
      const { lambda } = system.test;
      // A ridge has its gap, and no use for a pass over A.
      const lengths = budget > 0 && (lambda === 0 || this.pencil.L) ? this.lengths(lambda) : undefined;
      const curvature = (): number => this.curvature(system, steps);
      const lsqr = new GuardedLsqr(system, new Lsqr(system, kept), x, { lengths, tolerance, curvature });
      return new Trial(lsqr, steps, factorisation);
    };
    let iteration: Iteration = factorisation;
    if (this.isPrepared && !this.isForced) iteration = trial(1, 0);
    else if (budget > 0 && !direct.hasFactored)
      iteration = trial(
        budget,
        this.pencil.A instanceof DenseMap ? Math.min(Math.ceil(budget), MOST_KEPT_DIRECTIONS) : 0,
      );
    return { ...iterate(iteration, control), ...factorisation.findings };
  }

  private runWithoutFactors(system: DampedSystem, control: Control, tolerance: number | undefined): Outcome {
    const { x } = this;
    const guard = { lengths: this.lengths(system.test.lambda), tolerance };
    const spread = scope(() => {
      const seen = indicator(this.squares.A.clone());
      return unevenness(seen.multiply(seen, guard.lengths));
    });
    if (!(spread > UNEVEN)) return iterate(new GuardedLsqr(system, new Lsqr(system), x, guard), control);
    const plain = new GuardedLsqr(system, new Lsqr(system), x, { ...guard, curvature: () => 0 });
    const evened = new EvenedLsqr(system, x, guard);
    const outcome = iterate(new Trial(plain, UNEVEN_TRIAL, evened), control);
    const mayBeLonger = outcome.status === 'converged' && evened.mayBeLonger();
    return mayBeLonger ? { ...outcome, warnings: [{ ...NOT_SHORTEST }] } : outcome;
  }

  /** Of the columns of A stacked on √λ L, in the current scope. */
  private lengths(lambda: number): Vector {
    const { squares, pencil } = this;
    if (!squares.areKnown)
      scope(() => {
        squares.A.copy(estimatedSquares(pencil.A));
        if (pencil.L) squares.L?.copy(estimatedSquares(pencil.L));
        squares.areKnown = true;
      });
    const sums = Vector.empty(pencil.A.cols);
    return (
      squares.L ? sums.combine(1, squares.A, lambda, squares.L) : sums.scale(1, squares.A, lambda)
    ).sqrt();
  }

  /** The least eigenvalue grows with λ, and at most in proportion, so one probe serves later solves. */
  private curvature(system: DampedSystem, steps: number): number {
    const { lambda } = system.test;
    if (!this.probed?.curvature) this.probed = { curvature: leastCurvature(system, steps), lambda };
    return this.probed.curvature * (lambda < this.probed.lambda ? lambda / this.probed.lambda : 1);
  }
}
