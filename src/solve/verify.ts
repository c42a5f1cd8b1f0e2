// Decides whether an answer keeps the promise of `converged`, knowing nothing of how it was found.
import type { Outcome } from '../iteration/driver.js';
import type { Vector } from '../linalg/vector.js';
import { scope } from '../runtime/heap.js';
import type { ConvexProblem } from '../solvers/convex-problem.js';
import { isLarge, repairWork } from '../solvers/costs.js';
import { Candidate } from '../solvers/duality/candidate.js';
import { DualPoint } from '../solvers/duality/dual-point.js';
import { better, NO_PROOF, type Proof } from '../solvers/duality/proof.js';
import { repairByLifting, repairByProjection } from '../solvers/duality/repair.js';
import { residualError } from '../solvers/duality/residual-test.js';

/** How near the minimum `converged` puts the objective, relatively. */
const PROMISE = 1e-6;
const LARGE_PROMISE = 1e-3;
/** A method's own test is not a gap, so a tolerance that the user sets promises only this multiple of itself. */
const TOLERANCE_MARGIN = 100;
/** How many times its rounding error an objective may be, if the only solver can do no better. */
const EXACT_MARGIN = 1000;
/** First-order methods reach a Poisson mean of zero from either side. It may miss by this share of the largest count. */
const LARGE_DEFICIT = 1e-6;

export type Answer = Pick<Outcome, 'objective' | 'gap' | 'duals'> & { x: Vector };

export interface Verdict {
  /** The objective's relative error: proven if there is a gap, and otherwise estimated. */
  readonly error: number;
  readonly gap: number | undefined;
}

export class Verifier {
  readonly isLarge: boolean;

  constructor(private readonly problem: ConvexProblem) {
    this.isLarge = !problem.linear && isLarge(problem);
  }

  /** The relative error that `converged` allows under this tolerance. */
  promise(tolerance = 0): number {
    return Math.max(this.isLarge ? LARGE_PROMISE : PROMISE, TOLERANCE_MARGIN * tolerance);
  }

  /** It tries ever dearer proofs until one shows the error to be within `accuracy`. */
  judge(answer: Answer, lambda: number, accuracy: number, mayRepair = true): Verdict {
    const { problem } = this;
    const { x, objective, gap, duals } = answer;
    // A solver's gap is computed from its x, but takes no account of outliers.
    const trusts = gap !== undefined && problem.outlierLevel === Infinity && !problem.lossForm.isCounts;
    if (trusts && objective < Infinity && gap <= accuracy * objective)
      return { error: gap / objective || 0, gap };
    return scope(() => {
      const candidate = new Candidate(problem, x, lambda);
      if (!(Math.abs(candidate.objective) < Infinity && problem.penalty.contains(x)))
        return { error: Infinity, gap };
      if (candidate.deficit > (this.isLarge && !problem.linear ? LARGE_DEFICIT * problem.b.maxAbs() : 0))
        return { error: Infinity, gap: undefined };
      const given = gap === undefined ? NO_PROOF : { gap, error: trusts ? candidate.share(gap) : Infinity };
      const proof = this.prove(candidate, answer, better(given, candidate.fromZero()), accuracy, mayRepair);
      const least = Math.min(proof.gap, gap ?? Infinity);
      const isEstimated = proof.error > accuracy && (this.isLarge || !problem.form);
      return {
        error: isEstimated
          ? Math.min(proof.error, residualError(new DualPoint(candidate, duals)))
          : proof.error,
        gap: least < Infinity ? least : undefined,
      };
    });
  }

  /** For a method that can get no further: its own rounding errors grow with the condition of A. */
  isNearlyExact({ x }: Answer, lambda: number): boolean {
    const { problem } = this;
    return scope(() => {
      const candidate = new Candidate(problem, x, lambda);
      return candidate.deficit === 0 && candidate.fromZero(EXACT_MARGIN).error === 0;
    });
  }

  private prove(
    candidate: Candidate,
    { gap, duals }: Answer,
    known: Proof,
    accuracy: number,
    mayRepair: boolean,
  ): Proof {
    const { form, loss, K } = this.problem;
    // No repair of ours would beat the gap of a large problem's own solver.
    if (!form || (this.isLarge && K && gap !== undefined)) return known;
    const attempts: (() => Proof)[] = [() => new DualPoint(candidate, duals).proof()];
    if (duals?.data && loss.smoothness)
      attempts.push(() => new DualPoint(candidate, { penalty: duals.penalty }).proof());
    const work = repairWork(this.problem);
    if (!K) attempts.push(() => repairByLifting(new DualPoint(candidate, duals)));
    if (mayRepair) attempts.push(() => repairByProjection(new DualPoint(candidate, duals), accuracy, work));
    return attempts.reduce(
      (best, attempt) => (best.error <= accuracy ? best : better(best, scope(attempt))),
      known,
    );
  }
}
