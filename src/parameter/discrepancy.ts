import type { Control } from '../iteration/control.js';
import type { Outcome } from '../iteration/driver.js';
import { LambdaSearch } from '../iteration/lambda-search.js';
import type { Spectra } from '../iteration/penalised.js';
import { type CurvePoint, isSuccess } from '../iteration/result.js';
import { lambdaForResidual } from '../linalg/spectral-measure.js';
import { scope } from '../runtime/heap.js';
import { lambdasOf, ROUGH_SLACK, type RuleProblem } from './path.js';
import { outOfReach, type Reach, reachOf } from './reach.js';

/** How near the residual must come to its target. */
export const ACCURACY = 5e-4;
/** Solves are rough until the residual is this near. */
const ROUGH_ACCURACY = 0.01;
/** If the solver's tolerance cannot resolve the residual so finely, it is tightened down to this factor. */
const LEAST_SLACK = 0.01;
/** Above the noise, a lasso's residual is nearly proportional to λ. Assuming less overshoots to dear small λ. */
const LASSO_SLOPE = 0.8;
const MAX_SOLVES = 60;
/** Below this share of the first guess, λ is lost in rounding. */
const NEGLIGIBLE = 1e-16;
/** The steps after which a solve is slow enough to ask whether the target can be reached. */
const PATIENCE = 400;
/** A slow solve steers well enough once doubling its steps moves the residual by this share of its miss. */
const SETTLED = 0.1;
const MOST_STEERING_STEPS = 12_800;

/** Solves for a target that may be out of reach, where they would crawl for ever. */
class WaryTrials {
  private reach: Reach | undefined;

  constructor(
    private readonly problem: RuleProblem,
    private readonly target: number,
    private readonly control: Control,
  ) {}

  get isHopeless(): boolean {
    return this.reach !== undefined && this.reach !== 'reachable';
  }

  /** Finds out, once, whether any λ can reach the target. */
  checkReach(): boolean {
    const { problem, target, control } = this;
    this.reach ??= scope(() => reachOf(problem, (1 + ACCURACY) * target, control));
    return this.reach === 'reachable';
  }

  giveUp(outcome: Outcome): Outcome {
    this.checkReach();
    return outOfReach(outcome, this.reach as Reach);
  }

  /** It leaves a slow solve unfinished if the target is out of reach. */
  solve(lambda: number, slack = 1): Outcome {
    const { control } = this;
    const run = (): Outcome => this.problem.solver.solve(lambda, control, slack);
    const isRough = slack === ROUGH_SLACK;
    if (this.reach === 'reachable' && !isRough) return run();
    const outcome = control.briefly(PATIENCE, run);
    if (outcome.residualNorm <= this.target) this.reach = 'reachable';
    if (outcome.status !== 'max-iterations' || control.isSpent || !this.checkReach()) return outcome;
    return isRough ? this.settle(run, outcome) : run();
  }

  /** Goes on with a solve that only steers. Its residual is known long before its x. */
  private settle(run: () => Outcome, first: Outcome): Outcome {
    const { control, target } = this;
    let last = first.residualNorm;
    for (let steps = PATIENCE; ; steps *= 2) {
      const outcome = control.briefly(steps, run);
      if (outcome.status !== 'max-iterations' || control.isSpent || steps >= MOST_STEERING_STEPS)
        return outcome;
      const miss = Math.max(Math.abs(outcome.residualNorm - target), ROUGH_ACCURACY * target);
      if (Math.abs(outcome.residualNorm - last) <= SETTLED * miss) return { ...outcome, status: 'converged' };
      last = outcome.residualNorm;
    }
  }
}

export type Trial = CurvePoint & { residualNorm: number };

export function pointAt(lambda: number, residualNorm: number, target: number): Trial {
  return { lambda, score: residualNorm / target || 0, residualNorm };
}

export function curveOf(points: Iterable<CurvePoint>): CurvePoint[] {
  return [...points].sort((p, q) => q.lambda - p.lambda);
}

type Note = (lambda: number, residualNorm: number) => void;

/** The λ that the spectra give for the target, or the end of their range that comes nearest. */
function predict(spectra: Spectra, target: number, trials: WaryTrials, note: Note): number | undefined {
  const { scale } = spectra;
  const highest = 1e12 * scale;
  let last = Infinity;
  for (const lambda of lambdasOf({ top: scale, floor: 1e-26 * scale, ratio: 3 })) {
    const data = spectra.data(lambda);
    if (!data) return last < Infinity ? last : undefined;
    const residualNorm = Math.sqrt(data.sums(lambda).ff);
    note(lambda, residualNorm);
    if (residualNorm <= target) return lambdaForResidual(data, target, lambda, highest);
    if (spectra.steps > PATIENCE && !trials.checkReach()) return lambda;
    last = lambda;
  }
  return undefined;
}

/**
 * Morozov's discrepancy principle: the λ whose residual norm is `target`, within 0.05%. If every λ fits better than
 * that, it gives the solution for an unbounded λ. If provably none fits so well, the status is 'infeasible'.
 * With the l1 loss the residual can jump over the target, and it then gives a λ within 2% below the jump.
 * The score is the residual norm over the target.
 */
export function byDiscrepancy(
  problem: RuleProblem,
  target: number,
  control: Control,
): { outcome: Outcome; lambda: number; curve: CurvePoint[] } {
  const points = new Map<number, CurvePoint>();
  const note: Note = (lambda, residualNorm) => points.set(lambda, pointAt(lambda, residualNorm, target));
  const { outcome, lambda } = search(problem, target, control, note);
  note(lambda, outcome.residualNorm);
  return { outcome, lambda, curve: curveOf(points.values()) };
}

function search(
  problem: RuleProblem,
  target: number,
  control: Control,
  note: Note,
): { outcome: Outcome; lambda: number } {
  const { solver, b, isLasso } = problem;
  const mayJump = problem.loss === 'l1';
  // A smaller λ would take longer still.
  const isTooHard = ({ status, residualNorm }: Outcome): boolean =>
    status === 'max-iterations' && residualNorm > target && problem.loss === 'squares';
  const trials = new WaryTrials(problem, target, control);
  const predicted = scope(() => {
    const spectra = target < b.norm() ? solver.spectra?.(control, 0) : undefined;
    const lambda = spectra && predict(spectra, target, trials, note);
    if (lambda !== undefined) spectra?.prepare?.(lambda);
    return lambda;
  });
  const trial = predicted === undefined ? undefined : { outcome: trials.solve(predicted), lambda: predicted };
  if (trial && Math.abs(trial.outcome.residualNorm / target - 1) <= ACCURACY) return trial;
  if (trial?.outcome.status === 'max-iterations' && !trials.isHopeless) return trial;
  if (trial && trials.isHopeless && !control.isSpent)
    return { ...trial, outcome: trials.giveUp(trial.outcome) };

  const limit = solver.limit();
  if (limit.residualNorm <= target)
    return { outcome: solver.solve(limit.lambda, control), lambda: limit.lambda };
  const secant = new LambdaSearch(target, limit, isLasso ? LASSO_SLOPE : undefined);
  const first = Math.min(predicted ?? solver.guessLambda(target), limit.lambda / 2);
  let [lambda, slack, lastResidual] = [first, ROUGH_SLACK, Infinity];
  for (let solves = 1; ; solves++) {
    const outcome = trials.solve(lambda, slack);
    const { residualNorm } = outcome;
    const miss = Math.abs(residualNorm / target - 1);
    note(lambda, residualNorm);
    const isAtLimit = lambda >= limit.lambda / 2 && residualNorm < target && limit.isBound;
    if (isAtLimit) return { outcome: slack > 1 ? solver.solve(lambda, control) : outcome, lambda };
    if (slack <= 1 && miss <= ACCURACY) return { outcome, lambda };
    if (control.isSpent)
      return { outcome: { ...outcome, status: control.interruption() ?? 'max-iterations' }, lambda };

    const isStuck =
      !secant.hasReached && residualNorm > target && residualNorm - target > 0.7 * (lastResidual - target);
    if (isStuck) trials.checkReach();
    if (trials.isHopeless || lambda <= NEGLIGIBLE * first) {
      return { outcome: trials.giveUp(outcome), lambda };
    }
    if ((isStuck && !isSuccess(outcome.status)) || (isTooHard(outcome) && !secant.hasReached))
      return { outcome, lambda };
    if (solves === MAX_SOLVES) return { outcome: { ...outcome, status: 'stalled' }, lambda };

    lastResidual = residualNorm;
    lambda = secant.next({ lambda, residualNorm });
    const jump = mayJump ? secant.belowJump : undefined;
    if (jump !== undefined) {
      const below = solver.solve(jump, control);
      if (slack <= 1 || below.residualNorm <= target || control.isSpent)
        return { outcome: below, lambda: jump };
      // Rough solves misplaced the jump.
      lambda = jump;
    }
    if (slack > 1 && (miss <= ROUGH_ACCURACY || jump !== undefined)) {
      [slack, lastResidual] = [1, Infinity];
      secant.forget();
    } else if (!mayJump && slack > LEAST_SLACK && secant.isMisled) {
      [slack, lastResidual] = [Math.min(1, slack / 4), Infinity];
      secant.forget();
    }
  }
}
