// Route, solve and verify: a normalised problem goes from solver to solver until an answer keeps the promise.
import type { Control } from '../iteration/control.js';
import type { Outcome } from '../iteration/driver.js';
import {
  type BlockOutcome,
  type BlockSolver,
  type Lambdas,
  lambdaAt,
  type PenalisedSolver,
} from '../iteration/penalised.js';
import type { Status, Warning } from '../iteration/result.js';
import type { Matrix } from '../linalg/matrix.js';
import { Vector } from '../linalg/vector.js';
import { currentRegion, type Region } from '../runtime/heap.js';
import type { ConvexProblem } from '../solvers/convex-problem.js';
import { stepsPerInteriorSolve } from '../solvers/costs.js';
import { Candidate } from '../solvers/duality/candidate.js';
import type { MethodName } from '../solvers/method-names.js';
import { blockSolverFor, firstRoute, type Route, rescuersOf } from '../solvers/routes.js';
import { withEvenColumns } from './normalise/columns.js';
import { Verifier } from './verify.js';

/** A solver whose own test passed too early goes on with its tolerance multiplied by this, a few times at most. */
const TIGHTENING = 0.03;
const TIGHTEST = 1e-8;
/** Solves that only steer a rule are held to this multiple of their slack times the promise. */
const STEERING = 30;
/** An answer with no larger an error has converged even if its solver would have gone on. */
const EXACT = 1e-13;
/** These say nothing about the answer, and no other solver would get further. */
const FINAL: readonly Status[] = ['discrepancy', 'time-limit', 'aborted', 'infeasible'];

const UNVERIFIED: Warning = {
  code: 'unverified',
  message:
    'the method can get no further, but its answer could not be shown to be near the minimum; ' +
    'the problem may be too ill-conditioned for double precision',
};

export interface Routing {
  /** The first solver. It is the only one unless `isPreference` is set. */
  readonly method?: unknown;
  readonly isPreference?: boolean;
  /** Whether enough problems will come to pay for a solver of blocks. */
  readonly isMany?: boolean;
}

interface Stage {
  readonly route: Route;
  solver?: PenalisedSolver;
}

export class RoutedSolver implements PenalisedSolver {
  readonly solveBlock: BlockSolver['solveBlock'] | undefined;
  readonly respond: PenalisedSolver['respond'];
  readonly spectra: PenalisedSolver['spectra'];
  private readonly region: Region = currentRegion();
  private readonly verifier: Verifier;
  private readonly isFree: boolean;
  private readonly stages: Stage[];
  private hasRescuers = false;
  private readonly first: PenalisedSolver;
  /** Where solves begin: past a first-order method once that has proved too slow for these data. */
  private entry = 0;
  /** The steps that the solver there has taken since it last finished. */
  private spent = 0;

  constructor(
    private readonly problem: ConvexProblem,
    { method, isPreference, isMany }: Routing = {},
  ) {
    const route = firstRoute(problem, method);
    this.isFree = method === undefined || isPreference === true;
    const first = this.build(route, method as MethodName | undefined);
    this.first = first;
    this.verifier = new Verifier(problem);
    this.stages = [{ route, solver: first }];
    this.respond = first.respond?.bind(first);
    this.spectra = first.spectra?.bind(first);
    const blocks = first.solveBlock
      ? (first as BlockSolver)
      : isMany && method === undefined && blockSolverFor(problem);
    this.solveBlock = blocks
      ? (B, lambda, control) => this.verifyBlock(blocks.solveBlock(B, lambda, control), B, lambda, control)
      : undefined;
  }

  reset(b: Vector, x0?: Vector): void {
    this.problem.setData(b);
    // Iterates that shrink towards an exact zero would never come within rounding of it.
    const isTrivial = x0 && this.stages[0].route.isFirstOrder && this.problem.form && b.maxAbs() === 0;
    this.first.reset(b, isTrivial ? undefined : x0);
    this.entry = this.spent = 0;
  }

  solve(lambda: number, control: Control, slack = 1): Outcome {
    if (this.problem.form?.budget?.isEmpty) return this.contradiction(lambda);
    let best: Outcome | undefined;
    let iterations = 0;
    for (let index = this.entry; ; index++) {
      const { outcome, isOver, wasSlow } = this.attempt(
        index,
        lambda,
        control,
        slack,
        control.runLimit - iterations,
      );
      iterations += outcome.iterations;
      if (
        !best ||
        outcome.status === 'converged' ||
        outcome.status === 'discrepancy' ||
        !(outcome.objective > best.objective)
      )
        best = outcome;
      if (isOver) return { ...best, status: outcome.status, iterations };
      const next = this.after(index);
      if (!next)
        return {
          ...best,
          iterations,
          ...(best.status === 'stalled' && { warnings: [...(best.warnings ?? []), UNVERIFIED] }),
        };
      if (wasSlow) this.entry = index + 1;
      this.spent = 0;
      next.solver ??= this.region.run(() => this.build(next.route));
      next.solver.reset(this.problem.b, best.x.isFinite() ? best.x : undefined);
    }
  }

  guessLambda(residualNorm: number): number {
    return this.first.guessLambda(residualNorm);
  }

  limit(): ReturnType<PenalisedSolver['limit']> {
    return this.first.limit();
  }

  /** Bounds that cannot add up to a simplex's total are their own certificate. x is the nearest corner. */
  private contradiction(lambda: number): Outcome {
    const { problem } = this;
    const x = Vector.zeros(problem.A.cols);
    const { objective, residualNorm } = new Candidate(problem, problem.penalty.prox(x, 0, x), lambda);
    return { x, objective, residualNorm, status: 'infeasible', iterations: 0, method: 'none' };
  }

  private build(route: Route, method?: MethodName): PenalisedSolver {
    const { problem } = this;
    const build = (own: ConvexProblem): PenalisedSolver => route.build(own, method, problem);
    return route.isFirstOrder && !route.evensColumns ? withEvenColumns(problem, build) : build(problem);
  }

  /** The rescuers are looked for only when one may be needed, since that can take an analysis of the fill. */
  private after(index: number): Stage | undefined {
    const { stages, problem } = this;
    if (this.isFree && !this.hasRescuers)
      stages.push(...rescuersOf(problem, stages[0].route).map((route) => ({ route })));
    this.hasRescuers = true;
    return stages[index + 1];
  }

  /** A first-order method may take as long as its rescuer would. */
  private budgetOf(index: number): number {
    const next = this.stages[index].route.isFirstOrder && this.after(index);
    if (!next) return Infinity;
    return next.route.isFirstOrder ? 100 + this.problem.A.cols : stepsPerInteriorSolve(this.problem);
  }

  /** Runs one solver, for `room` steps at most, until its answer is verified or it is of no more use. */
  private attempt(
    index: number,
    lambda: number,
    control: Control,
    slack: number,
    room: number,
  ): { outcome: Outcome; isOver: boolean; wasSlow?: boolean } {
    const { verifier } = this;
    const solver = this.stages[index].solver as PenalisedSolver;
    const budget = this.budgetOf(index);
    const promise = verifier.promise(control.tolerance);
    const accuracy = slack > 1 ? STEERING * slack * promise : promise;
    for (let [tightening, iterations] = [1, 0]; ; tightening *= TIGHTENING) {
      const steps = Math.max(0, Math.min(budget - this.spent, room - iterations));
      const own = control.briefly(steps, () => solver.solve(lambda, control, slack * tightening));
      iterations += own.iterations;
      this.spent += own.iterations;
      const hasPassed = own.status === 'converged';
      const isCut = own.status === 'max-iterations' && (control.isSpent || iterations >= room);
      const isUnchecked =
        FINAL.includes(own.status) || (slack > 1 && (isCut || (hasPassed && verifier.isLarge)));
      const { error, gap } = isUnchecked
        ? { error: NaN, gap: own.gap }
        : verifier.judge(own, lambda, accuracy, own.status !== 'max-iterations' || isCut);
      // A method that was cut short has converged only by a proof, and to the user's own tolerance.
      const isProven =
        gap !== undefined &&
        !verifier.isLarge &&
        error <= (control.tolerance ?? (own.status === 'stalled' ? promise : EXACT));
      const isKept = hasPassed ? isUnchecked || error <= accuracy : isProven;
      const outcome: Outcome = { ...own, gap, iterations, status: isKept ? 'converged' : own.status };
      if (isKept) this.spent = 0;
      if (isKept || FINAL.includes(own.status) || isCut) return { outcome, isOver: true };
      if (!hasPassed) return { outcome, isOver: false, wasSlow: own.status === 'max-iterations' };
      if (control.isSpent)
        return { outcome: { ...outcome, status: control.interruption() ?? 'max-iterations' }, isOver: true };
      if (tightening > TIGHTEST && (this.stages[index].route.isFirstOrder || own.iterations > 1)) continue;
      const isAtItsBest = !this.stages[index].route.isFirstOrder || !this.after(index);
      if (isAtItsBest && verifier.isNearlyExact(own, lambda))
        return { outcome: { ...outcome, gap: Math.min(gap ?? Infinity, own.objective) }, isOver: true };
      return { outcome: { ...outcome, status: 'stalled' }, isOver: false };
    }
  }

  /** Rows that cannot be verified are left to be solved alone. */
  private verifyBlock(
    block: BlockOutcome | undefined,
    B: Matrix,
    lambda: Lambdas,
    control: Control,
  ): BlockOutcome | undefined {
    const { problem, verifier } = this;
    if (!block || problem.form?.budget?.isEmpty) return undefined;
    const promise = verifier.promise(control.tolerance);
    const gaps = new Map<number, number | undefined>();
    const statuses = block.statuses.map((status, i) => {
      if (status !== 'converged') return status;
      const { objective, gap } = block.measuresAt(i);
      if (gap !== undefined && objective < Infinity && gap <= promise * objective) return status;
      problem.setData(B.row(i));
      const verdict = verifier.judge({ x: block.x.row(i), objective, gap }, lambdaAt(lambda, i), promise);
      gaps.set(i, verdict.gap);
      return verdict.error <= promise ? status : undefined;
    });
    const measuresAt: BlockOutcome['measuresAt'] = (i) =>
      gaps.has(i) ? { ...block.measuresAt(i), gap: gaps.get(i) } : block.measuresAt(i);
    return { ...block, statuses, measuresAt };
  }
}
