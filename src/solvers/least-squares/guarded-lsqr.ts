// LSQR with a test that long columns and offsets do not inflate.
import type { Iteration } from '../../iteration/driver.js';
import type { Measures, Status } from '../../iteration/result.js';
import { Random } from '../../linalg/random.js';
import { Vector } from '../../linalg/vector.js';
import { ProductMap } from '../../operators/algebra/compose.js';
import { borrowed } from '../../operators/algebra/composite.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { DiagonalMap } from '../../operators/matrices/diagonal.js';
import { scope, temporary } from '../../runtime/heap.js';
import { eveningFactors, productSizes } from './column-lengths.js';
import { allowedGap, DampedSystem, type Norms, Optimality, Pencil, roundingOf } from './damped-system.js';
import { KrylovIteration, krylovLimit } from './krylov.js';
import { Lsqr } from './lsqr.js';

/** The first steps may see nothing but an offset. */
const LEAST_STEPS = 4;
/** A standard normal number is smaller than twice this about once in 60,000 draws. */
const VANISHED = 1e-5;
/** A probe whose image has shrunk by this factor, and is still there, has met a null space or nearly one. */
const HOPELESS = 1e-10;

/**
 * A number below the least eigenvalue of the Hessian, or zero if none is found in these steps. LSQR shrinks a random
 * vector by a polynomial in the Hessian that exceeds one half below this number. So if all of the vector vanishes,
 * no eigenvalue is there.
 */
export function leastCurvature(system: DampedSystem, steps: number): number {
  if (system.rows < system.cols) return 0;
  return scope(() => {
    const probe = new Random().fillNormal(Vector.empty(system.cols));
    const image = system.applyInto(probe, Vector.empty(system.rows));
    const lsqr = new Lsqr(system);
    lsqr.start(image, system.adjointInto(image, Vector.empty(system.cols)));
    const floor = HOPELESS * lsqr.residualNorm;
    for (let step = 0; step < steps && lsqr.residualNorm > floor && lsqr.step(probe); step++)
      if (probe.norm() <= VANISHED) return 1 / (2 * lsqr.inverseSquares);
    return 0;
  });
}

export interface Guard {
  /** Of the columns of A stacked on √λ L, if they are known. */
  readonly lengths: Vector | undefined;
  /** Undefined for the default. */
  readonly tolerance: number | undefined;
  /** If it is given, nothing but a gap proves an answer, and this may supply the curvature for one. */
  readonly curvature?: () => number;
}

export class GuardedLsqr extends KrylovIteration {
  private readonly size = Vector.empty(1);
  private curvature: number;

  constructor(
    system: DampedSystem,
    private readonly lsqr: Lsqr,
    x: Vector,
    private readonly guard: Guard,
  ) {
    super(system, lsqr, x);
    this.curvature = system.test.pencil.L ? 0 : system.test.lambda;
  }

  override measure(): Measures {
    const [measures, norms] = [super.measure(), this.evaluate()];
    if (this.curvature === 0 && !this.fits(Math.hypot(norms.residual, norms.penalty), 1)) return measures;
    return { ...measures, gap: this.gap(norms) };
  }

  protected override seemsOptimal(): boolean {
    const { residualNorm, gradientNorm, inverseSquares, steps } = this.lsqr;
    const { test } = this.system;
    if (this.isBroken || this.fits(residualNorm, 0.25)) return true;
    if (gradientNorm > test.gradientBound(residualNorm)) return false;
    if (this.isAtRounding()) return true;
    // The gap, if the least singular value were the least that the run has met.
    const isGapSmall = gradientNorm * Math.sqrt(inverseSquares) <= Math.sqrt(test.tolerance) * residualNorm;
    return this.curvature > 0 || (steps >= LEAST_STEPS && isGapSmall);
  }

  protected override verdict(norms: Norms): Status | undefined {
    const { guard, system } = this;
    const misfit = Math.hypot(norms.residual, norms.penalty);
    if (this.fits(misfit, 1)) return 'converged';
    if (!system.test.isLevel(norms)) return undefined;
    const isProven = (): boolean =>
      this.gap(norms) <= allowedGap(misfit ** 2 / 2, this.scale(), guard.tolerance);
    if (isProven()) return 'converged';
    if (!this.isRunning && !this.gainsNothing()) return undefined;
    if (!guard.curvature) return 'converged';
    this.curvature = Math.max(this.curvature, guard.curvature());
    return isProven() ? 'converged' : 'stalled';
  }

  /** Whether the first steps from a start that looks optimal would leave its objective as it is. */
  private gainsNothing(): boolean {
    const { system, lsqr } = this;
    const { tolerance, pencil } = system.test;
    lsqr.start(this.residual, this.gradient);
    const goal = (1 - Math.max(tolerance, pencil.rounding)) * lsqr.residualNorm;
    return scope(() => {
      const change = Vector.zeros(system.cols);
      while (lsqr.steps < LEAST_STEPS && !this.isAtRounding()) if (!lsqr.step(change)) return false;
      return lsqr.residualNorm >= goal;
    });
  }

  private isAtRounding(): boolean {
    const { rounding, normA } = this.system.test.pencil;
    return !(this.lsqr.gradientNorm > rounding * normA * this.lsqr.residualNorm);
  }

  private gap({ residual, penalty, gradient }: Norms): number {
    const bound = this.curvature > 0 ? gradient / Math.sqrt(this.curvature) : Infinity;
    return Math.min(Math.hypot(residual, penalty), bound) ** 2 / 2;
  }

  /** Whether this misfit is within a share of the rounding error, or of a tolerance that the user set. */
  private fits(misfit: number, share: number): boolean {
    const { dataNorm, guard } = this;
    if (guard.tolerance !== undefined && misfit <= this.system.test.residualBound(dataNorm)) return true;
    return misfit <= Math.sqrt(Number.EPSILON) * dataNorm && misfit <= share * roundingOf(this.scale());
  }

  private scale(): number {
    const { lengths } = this.guard;
    return this.dataNorm + (lengths ? productSizes(this.x, lengths, this.size).get(0) : 0);
  }
}

/** LSQR in unknowns that even the columns, from where x is when it is first asked to stop.
 * Where the minimiser is not unique, it does not find the shortest. */
export class EvenedLsqr implements Iteration {
  readonly method = 'lsqr';
  readonly maxIterations: number;
  private readonly units: Vector;
  private readonly evened: DampedSystem;
  private readonly inner: GuardedLsqr;
  private readonly residual: Vector;
  private readonly gradient: Vector;
  private steps = 0;

  constructor(
    private readonly system: DampedSystem,
    readonly x: Vector,
    { lengths, tolerance }: Guard & { lengths: Vector },
  ) {
    const { pencil, lambda } = system.test;
    const units = eveningFactors(lengths);
    const diagonal = temporary(new DiagonalMap(x.length, () => units));
    const inUnits = (M: LinearMap): LinearMap => temporary(new ProductMap(borrowed(M, diagonal)));
    const evened = new Pencil(inUnits(pencil.A), pencil.L ? inUnits(pencil.L) : diagonal);
    this.maxIterations = krylovLimit(pencil.A);
    this.units = units;
    // Long columns often owe their length to an offset, and then hide directions from all but the finest test.
    this.evened = new DampedSystem(new Optimality(evened, lambda, tolerance ?? 0), system.b);
    this.inner = new GuardedLsqr(this.evened, new Lsqr(this.evened), Vector.zeros(x.length), {
      lengths: lengths.clone().multiply(lengths, units),
      tolerance,
    });
    this.residual = Vector.empty(system.rows);
    this.gradient = Vector.empty(system.cols);
  }

  /** Whether it has run, on a problem that may have other minimisers. Finding out takes about as long as the run. */
  mayBeLonger(): boolean {
    const { pencil, lambda } = this.system.test;
    if (this.steps === 0 || (lambda > 0 && !pencil.L)) return false;
    return leastCurvature(this.evened, 2 * this.steps + LEAST_STEPS) === 0;
  }

  stop(): Status | undefined {
    if (this.steps === 0) this.inner.x.divide(this.x, this.units);
    const status = this.inner.stop();
    this.x.multiply(this.inner.x, this.units);
    return status;
  }

  step(): void {
    this.steps++;
    this.inner.step();
  }

  measure(): Measures {
    const { system } = this;
    return system.test.measures(system.evaluate(this.x, this.residual, this.gradient));
  }
}
