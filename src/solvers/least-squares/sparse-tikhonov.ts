import type { Control } from '../../iteration/control.js';
import { type Iteration, iterate, type Outcome } from '../../iteration/driver.js';
import type { PenalisedSolver, Spectra } from '../../iteration/penalised.js';
import type { Measures, Status } from '../../iteration/result.js';
import { type SparseFactor, SparseGram } from '../../linalg/sparse-gram.js';
import { Vector } from '../../linalg/vector.js';
import { sparseRowsOf } from '../../operators/sparsity.js';
import { currentRegion, type Region, scope } from '../../runtime/heap.js';
import { Resource } from '../../runtime/resource.js';
import type { ConvexProblem } from '../convex-problem.js';
import { Candidate } from '../duality/candidate.js';
import type { TikhonovSolver } from './tikhonov.js';

/** LSQR has this many steps before the fill is looked at, unless the operators are banded. */
const TRIAL = 200;
const MOST_WORK = 1e9;
const DEFAULT_TOLERANCE = 1e-13;
/** Refinement goes on while it cuts the gap to this share. */
const PROGRESS = 0.5;

class KeptFactor extends Resource {
  readonly factor: SparseFactor;

  constructor(
    readonly lambda: number,
    build: () => SparseFactor,
  ) {
    super();
    this.factor = this.keep(build);
  }
}

/** Newton's steps on the normal equations: in x, or for a wide A in the y of x = Aᵀy. All but the first refine. */
class Refinement implements Iteration {
  readonly method = 'sparse-cholesky';
  readonly maxIterations = 60;
  private readonly y: Vector;
  private readonly change: Vector;
  private measures: Required<Measures> = { objective: 0, residualNorm: 0, gap: Infinity };
  private error = Infinity;
  private before = Infinity;
  private steps = 0;

  constructor(
    private readonly problem: ConvexProblem,
    private readonly factor: SparseFactor,
    private readonly lambda: number,
    private readonly tolerance: number,
    private readonly isWide: boolean,
    readonly x: Vector,
  ) {
    const { rows, cols } = problem.A;
    this.y = Vector.zeros(isWide ? rows : 0);
    this.change = Vector.empty(isWide ? rows : cols);
    x.fill(0);
    scope(() => this.appraise());
  }

  stop(): Status | undefined {
    const { steps, error, before } = this;
    const hasGained = steps < 2 || this.measures.gap < PROGRESS * before;
    // One more step than the objective needs makes x right as well.
    if (
      error <= this.tolerance &&
      (steps >= 2 || this.measures.gap === 0) &&
      !(this.isWide && hasGained && this.measures.gap > 0)
    )
      return 'converged';
    return hasGained ? undefined : 'stalled';
  }

  step(): void {
    const { x, y, change } = this;
    this.before = this.measures.gap;
    this.steps++;
    scope(() => {
      if (this.isWide) y.add(-1, change);
      x.add(-1, this.isWide ? this.problem.A.adjointInto(change, Vector.empty(x.length)) : change);
      this.appraise();
    });
  }

  measure(): Measures {
    return this.measures;
  }

  /** It leaves the next step in `change`. */
  private appraise(): void {
    const { problem, lambda, change, x } = this;
    const { A, K, form } = problem;
    const candidate = new Candidate(problem, x, lambda);
    const { objective, residual, residualNorm, image = x.clone() } = candidate;
    const defect = this.isWide
      ? residual.add(lambda, this.y)
      : A.adjointInto(residual, Vector.empty(x.length));
    if (!this.isWide && form?.norm) {
      if (form.norm.weights) image.multiply(image, form.norm.weights);
      defect.add(lambda, K?.adjointInto(image, Vector.empty(x.length)) ?? image);
    }
    this.factor.solve(change.copy(defect));
    const gap = Math.min(objective, Math.abs(defect.dot(this.isWide ? defect : change)) / 2);
    this.measures = { objective, residualNorm, gap };
    this.error = candidate.share(gap);
  }
}

/** Least squares and Tikhonov's problem by a sparse factorisation. What that cannot take goes to `usual`. */
export class SparseTikhonov implements PenalisedSolver {
  private readonly region: Region = currentRegion();
  private readonly x: Vector;
  private readonly isWide: boolean;
  private transposed: { gram: SparseGram | undefined } | undefined;
  private kept: KeptFactor | undefined;
  private trial: number;

  /** The problem's data are the caller's to set. */
  constructor(
    private readonly problem: ConvexProblem,
    private readonly usual: TikhonovSolver,
    isForced: boolean,
  ) {
    const { A, K, form, structure } = problem;
    this.x = Vector.empty(A.cols);
    this.isWide = A.rows < A.cols && !K && !form?.norm?.weights;
    this.trial = isForced || structure.look === 'banded' ? 0 : TRIAL;
    this.region.adopt({ dispose: () => this.kept?.dispose() });
  }

  reset(b: Vector, x0?: Vector): void {
    this.usual.reset(b, x0);
  }

  solve(lambda: number, control: Control, slack = 1): Outcome {
    const { problem, usual, isWide, x } = this;
    const before = control.iterations;
    const counted = (outcome: Outcome): Outcome => ({ ...outcome, iterations: control.iterations - before });
    if (this.trial > 0 || control.residualTarget !== undefined || control.isSpent) {
      const first = control.briefly(this.trial || Infinity, () => usual.solve(lambda, control, slack));
      if (first.status !== 'max-iterations' || first.iterations < this.trial || control.isSpent) return first;
      if (this.gram()) this.trial = 0;
    }
    const factor = this.factorAt(lambda);
    // A shifted factor gives neither the shortest solution nor, but for a wide A, a gap.
    if (factor && (isWide || !factor.isShifted)) {
      const tolerance = control.tolerance ?? DEFAULT_TOLERANCE;
      const outcome = scope(() =>
        iterate(new Refinement(problem, factor, lambda, tolerance, isWide, x), control),
      );
      if (
        outcome.status !== 'stalled' ||
        (outcome.gap as number) <= Math.sqrt(DEFAULT_TOLERANCE) * outcome.objective
      )
        return counted(outcome);
    }
    return counted(usual.solve(lambda, control, slack));
  }

  spectra(control: Control, seed: number): Spectra | undefined {
    return this.usual.spectra(control, seed);
  }

  guessLambda(residualNorm: number): number {
    return this.usual.guessLambda(residualNorm);
  }

  limit(): ReturnType<PenalisedSolver['limit']> {
    return this.usual.limit();
  }

  private gram(): SparseGram | undefined {
    const { A, structure } = this.problem;
    if (!this.isWide) return structure.sparseSystem?.gram;
    this.transposed ??= this.region.run(() => {
      const columns = sparseRowsOf(A)?.transposed();
      return { gram: columns && SparseGram.analyse(columns, MOST_WORK) };
    });
    return this.transposed.gram;
  }

  private factorAt(lambda: number): SparseFactor | undefined {
    const gram = this.gram();
    if (!gram || this.kept?.lambda === lambda) return this.kept?.factor;
    const { A, K, form } = this.problem;
    this.kept?.dispose();
    this.kept = new KeptFactor(lambda, () => {
      if (this.isWide) return gram.factor(Vector.empty(A.cols).fill(1), Vector.empty(A.rows).fill(lambda));
      const [w, d] = [Vector.empty(A.rows + (K?.rows ?? 0)).fill(1), Vector.zeros(A.cols)];
      const penalised = (K ? w.part(A.rows) : d).fill(form?.norm ? lambda : 0);
      if (form?.norm?.weights) penalised.multiply(penalised, form.norm.weights);
      return gram.factor(w, d);
    });
    return this.kept.factor;
  }
}
