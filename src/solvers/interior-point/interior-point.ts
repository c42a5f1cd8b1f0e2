import { Control } from '../../iteration/control.js';
import { type Duals, type Iteration, iterate, type Outcome } from '../../iteration/driver.js';
import type { PenalisedSolver } from '../../iteration/penalised.js';
import type { Measures, Status } from '../../iteration/result.js';
import { Vector } from '../../linalg/vector.js';
import { currentRegion, type Region, scope } from '../../runtime/heap.js';
import type { ConvexProblem } from '../convex-problem.js';
import { prefersSparse, repairWork } from '../costs.js';
import { Candidate } from '../duality/candidate.js';
import { DualPoint } from '../duality/dual-point.js';
import { better, NO_PROOF, type Proof } from '../duality/proof.js';
import { repairByProjection } from '../duality/repair.js';
import { CentralPath, zeroDuals } from './central-path.js';
import { DenseNewtonSystem } from './dense-system.js';
import { leastViolation } from './feasibility.js';
import type { NewtonSystem } from './newton-system.js';
import { SparseNewtonSystem } from './sparse-system.js';

const DEFAULT_TOLERANCE = 1e-9;
const STEERING_TOLERANCE = 1e-8;
/** Steps without halving the error after which rounding has won, once the products are this far below it. */
const PATIENCE = 6;
const EXHAUSTED = 1e-3;
/** A step that leaves more than this share of the products counts as a part of such a step. */
const CRAWL_WEIGHT = 0.2;
const CRAWL = 0.9;
/** From this error on, the point with exact zeros and bounds is tried, and it is waited for this many steps. */
const NEAR = 1e-5;
const SNAP_STEPS = 5;
const CENTRING_STEPS = 3;
const POLISH = 1e-5;
const BEYOND_LIMIT = 1e3;
const SMALL_ENTRY = 1e-8;
/** Points are ranked by their gaps once one has so small an error, and before that by their objectives. */
const CLOSE = 1e-6;
/** A gap this many times the products is due to the dual variables. */
const SPOILT = 100;

type Appraisal = Proof & { objective: number; residualNorm: number; scale: number; isVertex: boolean };

/** One run. Its x is the best point so far that meets the constraints. */
class InteriorIteration implements Iteration {
  readonly method = 'interior-point';
  readonly maxIterations = 200;
  private readonly region: Region = currentRegion();
  private readonly trial: Vector;
  private path: CentralPath | undefined;
  private best: Appraisal;
  private readonly firstScale: number;
  private mark = Infinity;
  private idleSteps = 0;
  private waited = 0;
  private isStuck = false;

  constructor(
    private readonly problem: ConvexProblem,
    private readonly system: NewtonSystem,
    private readonly lambda: number,
    private readonly tolerance: number,
    readonly x: Vector,
    private readonly duals: Duals,
    private readonly leastScale: number,
  ) {
    this.trial = Vector.empty(x.length);
    this.best = this.appraise(x, undefined, true);
    if (this.best.objective === Infinity)
      this.best = scope(() => this.appraise(this.raised(), undefined, true));
    this.firstScale = this.best.scale;
    x.copy(this.trial);
  }

  stop(): Status | undefined {
    const { best, isStuck } = this;
    if (best.error <= this.tolerance) {
      // The error in x is only the root of that in the objective, and the last steps gain most.
      const isPolished =
        this.tolerance > DEFAULT_TOLERANCE
          ? best.isVertex
          : best.isVertex && (best.error <= POLISH * this.tolerance || !this.path);
      return isPolished || isStuck || this.waited++ >= SNAP_STEPS ? 'converged' : undefined;
    }
    return isStuck || this.idleSteps >= PATIENCE ? 'stalled' : undefined;
  }

  step(): void {
    this.path ??= this.region.run(() => this.begin());
    const { path, tolerance } = this;
    const before = path.products;
    this.isStuck = !path.step(path.isCurved && this.waited > 0 && this.waited <= CENTRING_STEPS);
    if (this.isStuck) return;
    const inside = this.appraise(path.x, path.duals, false);
    const isSettled = (found: Appraisal): boolean => found.isVertex && found.error <= tolerance;
    const offer = (found: Appraisal): void => {
      const { best } = this;
      const isClose = Math.min(found.error, best.error) < CLOSE;
      const isAhead = isClose ? better(best, found) === found : !(found.objective > best.objective);
      if (
        !(isSettled(best) ? isSettled(found) && isAhead : isSettled(found) || isAhead) ||
        Number.isNaN(found.objective)
      )
        return;
      this.best = found;
      this.x.copy(this.trial);
      for (const part of ['data', 'penalty', 'linear'] as const)
        this.duals[part]?.copy(path.duals[part] as Vector);
    };
    offer(inside);
    if (
      inside.error <= NEAR ||
      path.products <= NEAR * inside.scale ||
      inside.scale <= NEAR * this.firstScale
    )
      offer(this.appraise(this.polished(path), path.duals, true));
    const { gap, scale } = this.best;
    const bound = Math.min(gap, scale);
    const isExhausted = path.products <= EXHAUSTED * Math.min(bound, CLOSE * scale);
    const idleness = isExhausted ? 1 : path.products > CRAWL * before ? CRAWL_WEIGHT : Number.EPSILON;
    this.idleSteps = bound > this.mark / 2 ? this.idleSteps + idleness : 0;
    if (this.idleSteps === 0) this.mark = bound;
  }

  measure(): Measures {
    const { objective, residualNorm, gap } = this.best;
    return { objective, residualNorm, gap: Math.min(gap, Math.max(0, objective)) };
  }

  /** A multiple of Aᵀ1, whose Poisson means are positive if A ≥ 0 or there is an intercept. */
  private raised(): Vector {
    const { A, b } = this.problem;
    const direction = A.adjointInto(Vector.empty(A.rows).fill(1), Vector.empty(A.cols));
    return direction.scale(b.sum() / direction.dot(direction) || 0);
  }

  /** Entropy has no zeros, but entries so small that only their own prox map gets them right. */
  private polished({ x, vertex, duals }: CentralPath): Vector {
    const { A, penalty, form } = this.problem;
    if (!form?.entropy || this.lambda === 0) return vertex;
    if (penalty.analysis) return x;
    const step = (SMALL_ENTRY * x.maxAbs()) / this.lambda;
    A.adjointInto(duals.data as Vector, vertex);
    return penalty.prox(vertex.combine(1, x, -step, vertex), step * this.lambda, vertex);
  }

  /** A start near the solution would be near the boundary, so the path begins at the origin. */
  private begin(): CentralPath {
    const { problem, system, lambda, trial } = this;
    const { scale, residualNorm } = this.appraise(Vector.zeros(trial.length), undefined, false);
    const { b, lossForm } = problem;
    const size = lossForm.isCounts ? (lossForm.weights?.dot(b) ?? b.sum()) + residualNorm : 0;
    const start = Math.max(this.leastScale, (scale < Infinity ? scale : 0) + size);
    return new CentralPath(problem, system, lambda, trial, start || 1);
  }

  /** It leaves the point, as moved onto the constraints, in `trial`. */
  private appraise(point: Vector, duals: Duals | undefined, isVertex: boolean): Appraisal {
    const { problem, trial } = this;
    return scope(() => {
      const candidate = new Candidate(problem, this.admit(trial.copy(point)), this.lambda);
      const { objective, residualNorm, scale } = candidate;
      if (candidate.deficit > 0) return { ...NO_PROOF, objective: Infinity, residualNorm, scale, isVertex };
      const dual = new DualPoint(candidate, duals);
      let proof = better(candidate.fromZero(), dual.proof());
      // Near the end, rounding in the Newton system can keep the dual variables from balancing.
      const expected = duals && this.path ? candidate.share(this.path.products) : Infinity;
      if (expected <= CLOSE && proof.error > Math.max(this.tolerance, SPOILT * expected))
        proof = better(
          proof,
          repairByProjection(dual, Math.max(this.tolerance, expected), repairWork(problem)),
        );
      return { ...proof, objective, residualNorm, scale, isVertex };
    });
  }

  /** A budget is met by scaling, which keeps zeros, and keeps small entries of long columns accurate. */
  private admit(x: Vector): Vector {
    const { penalty, penalised, form } = this.problem;
    const own = x.part(0, penalised);
    if (!form?.budget || typeof form.lower === 'object') return penalty.prox(x, 0, x);
    const { kind, size, groups } = form.budget;
    if (form.lower === 0) own.clamp(0, Infinity);
    const used =
      kind === 'l2-ball' ? own.norm() : (groups?.norms(own, Vector.empty(groups.count)) ?? own).norm1();
    if (kind === 'simplex' && used === 0) own.fill(size / penalised);
    else if (kind === 'simplex' || used > size) own.scale(size / used);
    return x;
  }
}

/**
 * A primal-dual interior-point method for every built-in penalty, loss and constraint. A step factors one matrix, and
 * the number of steps hardly depends on the condition of A. It stops at a duality gap of `tolerance` times the objective.
 */
export class InteriorPoint implements PenalisedSolver {
  private readonly region: Region = currentRegion();
  private guide: PenalisedSolver | undefined;
  private isGuideReady = false;
  private readonly system: NewtonSystem;
  private readonly x: Vector;
  private readonly duals: Duals;

  /** The problem's data are the caller's to set. `makeGuide` gives a solver that knows the range of λ. */
  constructor(
    private readonly problem: ConvexProblem,
    private readonly makeGuide: () => PenalisedSolver,
  ) {
    const { A, structure } = problem;
    const sparse = prefersSparse(problem) && structure.sparseSystem;
    this.system = sparse ? new SparseNewtonSystem(problem, sparse) : new DenseNewtonSystem(problem);
    this.x = Vector.zeros(A.cols);
    this.duals = zeroDuals(problem);
  }

  reset(_b: Vector, x0?: Vector): void {
    if (x0) this.x.copy(x0);
    else this.x.fill(0);
    this.isGuideReady = false;
  }

  solve(lambda: number, control: Control, slack = 1): Outcome {
    const { problem, system, x, duals } = this;
    const tolerance = slack * (control.tolerance ?? (slack > 1 ? STEERING_TOLERANCE : DEFAULT_TOLERANCE));
    const run = (leastScale: number): Outcome =>
      scope(() =>
        iterate(new InteriorIteration(problem, system, lambda, tolerance, x, duals, leastScale), control),
      );
    let outcome = run(0);
    if (problem.linear && !control.isSpent && outcome.status !== 'converged') {
      const scale = scope(() => this.scaleAtConstraints(lambda, control));
      if (scale === undefined) return this.contradiction(outcome, lambda);
      // Constraints that lie far from the data set the size of the objective, and so where the path must begin.
      if (outcome.objective === Infinity && scale < Infinity && !control.isSpent) {
        const again = run(scale);
        outcome = { ...again, iterations: outcome.iterations + again.iterations };
      }
    }
    return outcome.iterations > 0 ? { ...outcome, duals } : outcome;
  }

  guessLambda(residualNorm: number): number {
    return this.readyGuide().guessLambda(residualNorm);
  }

  limit(): ReturnType<PenalisedSolver['limit']> {
    const limit = this.readyGuide().limit();
    if (!this.problem.linear) return limit;
    // The guide knows nothing of linear constraints.
    const lambda = BEYOND_LIMIT * limit.lambda;
    return { lambda, residualNorm: this.solve(lambda, new Control({}, 'the limit')).residualNorm };
  }

  /** The objective at the point nearest to meeting the constraints. If they contradict, x becomes that point instead. */
  private scaleAtConstraints(lambda: number, control: Control): number | undefined {
    const solve = (problem: ConvexProblem, inner: Control): Outcome =>
      new InteriorPoint(problem, this.makeGuide).solve(0, inner);
    const { x, isContradictory } = leastViolation(this.problem, solve, control);
    this.problem.setData(this.problem.b);
    if (!isContradictory) return new Candidate(this.problem, x, lambda).scale;
    this.x.copy(x);
    return undefined;
  }

  private contradiction({ iterations, method }: Outcome, lambda: number): Outcome {
    const { x } = this;
    return scope(() => {
      const { objective, residualNorm } = new Candidate(this.problem, x, lambda);
      return { x, objective, residualNorm, iterations, method, status: 'infeasible' };
    });
  }

  private readyGuide(): PenalisedSolver {
    this.guide ??= this.region.run(this.makeGuide);
    if (!this.isGuideReady) this.guide.reset(this.problem.b);
    this.isGuideReady = true;
    return this.guide;
  }
}
