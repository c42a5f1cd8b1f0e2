// Labels that some direction of x separates leave the logistic loss without a minimum.
import { boundVector } from '../functions/constraints/sets.js';
import type { Control } from '../iteration/control.js';
import type { Outcome } from '../iteration/driver.js';
import type { PenalisedSolver } from '../iteration/penalised.js';
import type { Warning } from '../iteration/result.js';
import { Vector } from '../linalg/vector.js';
import { scope } from '../runtime/heap.js';
import type { ConvexProblem } from '../solvers/convex-problem.js';
import { closestFit } from '../solvers/routes.js';
import { foldedRows } from './normalise/rows.js';
import { withScaledColumns } from './normalise/standardise.js';

/** A run that has not ended after this many steps is looked at before it goes on. */
const FIRST_STEPS = 300;
/** A row whose log odds are right by this much may be on its way to infinity. */
const SURE = 7;
/** The share of the largest gain in log odds that another row may seem to lose through rounding. */
const ROUNDING = 1e-7;

const SEPARATED: Warning = {
  code: 'separated',
  message:
    'the columns separate some or all of the labels perfectly, so the best coefficients are infinite ' +
    'and the size of these means nothing; add a penalty, or leave out the columns that give the label away',
};

/** One for each unknown that can grow for ever, with the sign that it has, at no cost. */
function freeEntries({ A, form, linear, penalised }: ConvexProblem, x: Vector, lambda: number): Vector {
  const free = Vector.empty(A.cols).fill(1);
  const own = free.part(0, penalised);
  const isCharged = lambda > 0 && (!form || form.norm || form.entropy);
  const weights = form?.K ? undefined : form?.norm?.weights;
  if (!form || linear || form.budget || (isCharged && !weights)) {
    own.fill(0);
    return free;
  }
  if (isCharged && weights) {
    const charges = form.norm?.groups?.scale(weights, own, own) ?? weights;
    own.divide(charges, charges).scale(-1, own, 1);
  }
  if ((form.lower ?? form.upper) === undefined) return free;
  const [lower, upper] = [
    boundVector(form.lower, -Infinity, penalised),
    boundVector(form.upper, Infinity, penalised),
  ].map((bound) => bound.toArray());
  const values = x.toArray();
  own.write(own.toArray().map((is, j) => (Number.isFinite(values[j] > 0 ? upper[j] : lower[j]) ? 0 : is)));
  return free;
}

/** The proof is a direction that no row loses by and some gain by: x, less what it takes to fit the unsure rows. */
function isSeparated(problem: ConvexProblem, x: Vector, lambda: number, control: Control): boolean {
  const { A, b, penalised, penalty } = problem;
  const free = freeEntries(problem, x, lambda);
  if (free.part(0, penalised).max() === 0) return penalised < A.cols && b.min() === b.max();
  const signs = b.clone().scale(2, b, -1);
  const gainsOf = (direction: Vector): Vector => {
    const gains = A.applyInto(direction, Vector.empty(A.rows));
    return gains.multiply(gains, signs);
  };
  const direction = x.clone().multiply(x, free);
  if (gainsOf(direction).min() > 0) return true;
  const unsure = gainsOf(x);
  if (!(unsure.max() > SURE)) return false;
  unsure.scale(-1, unsure, SURE).clamp(0, Infinity).divide(unsure, unsure);
  const units = free.divide(free, problem.columnNorms(A));
  const rest = foldedRows(A, unsure, false).A;
  const fit = rest.applyInto(direction, Vector.empty(rest.rows));
  const needed = closestFit(withScaledColumns(rest, units), fit, false, control.inner()).x;
  const gains = gainsOf(direction.add(-1, units.multiply(units, needed)));
  return gains.max() > 1 && gains.min() >= -ROUNDING * gains.max() && penalty.contains(direction.add(1, x));
}

/** For the logistic loss. An answer without a minimum to be near has not converged. */
export function mindingSeparation(problem: ConvexProblem, inner: PenalisedSolver): PenalisedSolver {
  const solve = (lambda: number, control: Control, slack?: number): Outcome => {
    const judged = (outcome: Outcome): Outcome =>
      outcome.x.isFinite() && scope(() => isSeparated(problem, outcome.x, lambda, control))
        ? { ...outcome, status: control.interruption() ?? 'stalled', warnings: [SEPARATED] }
        : outcome;
    if (lambda > 0 && !problem.penalty.isConstraint) return judged(inner.solve(lambda, control, slack));
    const first = judged(control.briefly(FIRST_STEPS, () => inner.solve(lambda, control, slack)));
    if (first.status !== 'max-iterations' || control.isSpent || control.runLimit <= FIRST_STEPS) return first;
    const second = judged(inner.solve(lambda, control, slack));
    return { ...second, iterations: first.iterations + second.iterations };
  };
  return {
    solve,
    reset: (b, x0) => inner.reset(b, x0),
    guessLambda: (residualNorm) => inner.guessLambda(residualNorm),
    limit: () => inner.limit(),
  };
}
