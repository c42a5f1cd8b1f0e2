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
import { DampedSystem, DEFAULT_TOLERANCE, Optimality, Pencil } from './damped-system.js';
import { roughNorm } from './dense-pencil.js';
import { DirectIteration, type DirectMethod, DirectSolver, solveBlockDirectly } from './direct.js';
import { denseSpectra, type ExactSpectra, orthonormalSpectra, transformSpectra } from './exact-spectra.js';
import { KrylovIteration, krylovLimit } from './krylov.js';
import { Lsqr } from './lsqr.js';
import { fixedSpectra, KrylovSpectra } from './spectra.js';
import { isOrthonormal, sharedDiagonalisation } from './transform-inverses.js';

export const TIKHONOV_METHODS = ['cholesky', 'lu', 'qr', 'svd', 'fourier', 'orthonormal', 'lsqr'] as const;
export type TikhonovMethod = (typeof TIKHONOV_METHODS)[number];

/** An operator that is not dense is written out, if need be, up to this many entries. */
const MOST_ENTRIES = 2 ** 21;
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

function plan(pencil: Pencil, forced: TikhonovMethod | undefined): Plan {
  const { A, L } = pencil;
  if (forced) return forced === 'lsqr' ? { direct: [], steps: Infinity } : { direct: [forced], steps: 0 };
  if (isOrthonormal(pencil)) return { direct: ['orthonormal'], steps: 0 };
  if (scope(() => sharedDiagonalisation(pencil) !== undefined)) return { direct: ['fourier'], steps: 0 };
  const direct: DirectMethod[] = L ? ['cholesky', 'qr'] : ['lu', 'cholesky', 'qr', 'svd'];
  const side = L ? A.cols : Math.min(A.rows, A.cols);
  const isDense = A instanceof DenseMap;
  const written = (isDense ? 0 : A.rows * A.cols) + (L ? Math.max(L.rows, A.cols) * A.cols : 0);
  if (written > Math.max(MOST_ENTRIES, isDense ? A.rows * A.cols : 0)) return { direct: [], steps: Infinity };
  const steps = isDense ? side / 8 : Math.min(2 * A.cols, krylovLimit(A) / 2);
  return { direct, steps: steps < LEAST_TRIAL ? 0 : steps };
}

/** LSQR for as long as it promises to be done sooner than a factorisation, and then the factorisation. */
class Trial implements Iteration {
  readonly maxIterations = Infinity;
  readonly x: Vector;
  private current: Iteration;
  private steps = 0;

  constructor(
    private readonly first: KrylovIteration,
    private readonly budget: number,
    private readonly second: Iteration,
  ) {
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
    if (status !== undefined || isBehind) this.current = this.second;
    return undefined;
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
 * is not unique it finds the shortest, except that LSQR from a given x0 finds the one nearest to x0.
 * Every answer is put to the test of `Optimality`.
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
      const outcome = iterate(this.begin(new DampedSystem(test, this.b)), control);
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

  private begin(system: DampedSystem): Iteration {
    const { direct, budget, x } = this;
    if (!direct) return new KrylovIteration(system, new Lsqr(system), x);
    const factorisation = new DirectIteration(system, direct, x);
    if (this.isPrepared && !this.isForced)
      return new Trial(new KrylovIteration(system, new Lsqr(system), x), 1, factorisation);
    if (budget <= 0 || direct.hasFactored) return factorisation;
    const kept = this.pencil.A instanceof DenseMap ? Math.min(Math.ceil(budget), MOST_KEPT_DIRECTIONS) : 0;
    return new Trial(new KrylovIteration(system, new Lsqr(system, kept), x), budget, factorisation);
  }
}
