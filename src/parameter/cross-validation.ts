import type { Control } from '../iteration/control.js';
import { type CurvePoint, isSuccess } from '../iteration/result.js';
import { Random } from '../linalg/random.js';
import { Vector } from '../linalg/vector.js';
import { readSelection, subsetOf } from '../operators/algebra/subset.js';
import type { LinearMap } from '../operators/linear-map.js';
import { checkInteger } from '../runtime/checks.js';
import { unsupported } from '../runtime/errors.js';
import { scope, temporary } from '../runtime/heap.js';
import { indicesOf } from '../runtime/span.js';
import {
  type Choice,
  type Grid,
  indexOfLeast,
  lambdasOf,
  ROUGH_SLACK,
  type RuleProblem,
  vertex,
} from './path.js';

const DEFAULT_FOLDS = 5;
/** The first fold goes this far in λ past its own minimum, and sets the range for the others. */
const LOOK_AHEAD = 30;
/** The mean must be known this far past its minimum. */
const MARGIN = 3;
/** An error has to fall by this share to count as a new minimum when deciding how far to go. */
const PROGRESS = 1e-4;

/** The fold of every measurement: a random deal into groups of equal size. */
function deal(A: LinearMap, folds: number | undefined, seed: number): { labels: Int32Array; count: number } {
  const size = A.rows / (A.complexOutput ? 2 : 1);
  if (size < 2) throw unsupported('cross-validation needs at least 2 rows; found 1');
  const count = checkInteger(folds ?? Math.min(DEFAULT_FOLDS, size), 'folds', 2, size);
  const random = new Random(seed);
  const labels = new Int32Array(size);
  for (let i = 0; i < size; i++) {
    const j = random.below(i + 1);
    labels[i] = labels[j];
    labels[j] = i % count;
  }
  return { labels, count };
}

/** One fold's mean errors, squared unless outliers are expected, along the grid, for as long as `goesOn` says. */
function foldErrors(
  problem: RuleProblem,
  isHeld: (row: number) => boolean,
  grid: Grid,
  control: Control,
  goesOn: (curve: CurvePoint[], x: Vector) => boolean,
): CurvePoint[] {
  return scope(() => {
    const { A, b } = problem;
    const all = Int32Array.from({ length: A.rows / (A.complexOutput ? 2 : 1) }, (_, row) => row);
    const sides = [true, false].map((side) => all.filter((row) => isHeld(row) === side));
    const [held, kept] = sides.map((side) => readSelection(A, 'rows', side));
    const [testing, training] = [held, kept].map((rows) => temporary(subsetOf(A, 'rows', rows)));
    const [answers, data] = [held, kept].map((rows) => Vector.empty(rows.length).gather(b, indicesOf(rows)));
    const solver = problem.rebuild({ A: training, indices: sides[1] });
    solver.reset(data);
    const residual = Vector.empty(held.length);
    const curve: CurvePoint[] = [];
    let failures = 0;
    for (const lambda of lambdasOf(grid)) {
      // The data term is a sum over rows, so λ keeps its meaning if it shrinks with their number.
      const {
        x,
        status,
        intercept = 0,
      } = solver.solve((lambda * kept.length) / A.rows, control, ROUGH_SLACK);
      failures = isSuccess(status) ? 0 : failures + 1;
      if (control.isSpent || status === 'diverged' || failures > 2) break;
      testing.residual(x, answers, residual).scale(1, residual, intercept);
      const error =
        problem.loss === 'huber' || problem.loss === 'l1' ? residual.norm1() : residual.norm() ** 2;
      curve.push({ lambda, score: error / held.length });
      if (!goesOn(curve, x)) break;
    }
    return curve;
  });
}

/** Whether the curve has been followed by less than this factor past its last real fall. */
function endsNearMinimum(curve: readonly CurvePoint[], factor: number): boolean {
  const least = curve[indexOfLeast(curve)].score;
  const { lambda } = curve.find(({ score }) => score <= (1 + PROGRESS) * least) ?? curve[0];
  const hasMoved = curve.some(({ score }) => Math.abs(score - curve[0].score) > 100 * PROGRESS * score);
  return lambda < (hasMoved ? factor : 1e3 * factor) * curve[curve.length - 1].lambda;
}

/**
 * K-fold cross-validation: the λ whose solutions best predict the rows that they were not given. Each fold follows
 * one warm-started path, and only one fold is in memory at a time.
 */
export function byCrossValidation(
  problem: RuleProblem,
  grid: Grid,
  control: Control,
  seed: number,
  folds?: number,
): Choice {
  const { labels, count } = deal(problem.A, folds, seed);
  // If the call runs out of time or steps, the first fold's best solution stands in for the answer.
  const standIn = { x: Vector.empty(problem.A.cols), lambda: 0, score: Infinity };
  for (let depth = 0; ; ) {
    const first = foldErrors(
      problem,
      (row) => labels[row] === 0,
      grid,
      control,
      (own, x) => {
        const { lambda, score } = own[own.length - 1];
        if (score < standIn.score) Object.assign(standIn, { lambda, score }).x.copy(x);
        return own.length < depth || endsNearMinimum(own, LOOK_AHEAD);
      },
    );
    const others = Array.from({ length: count - 1 }, (_, k) =>
      foldErrors(
        problem,
        (row) => labels[row] === k + 1,
        grid,
        control,
        (own) => own.length < first.length,
      ),
    );
    const length = Math.min(first.length, ...others.map((own) => own.length));
    const curve = first.slice(0, length).map(({ lambda }, i) => {
      const scores = [first, ...others].map((own) => own[i].score);
      const score = scores.reduce((sum, each) => sum + each) / count;
      const spread = scores.reduce((sum, each) => sum + (each / score - 1 || 0) ** 2, 0);
      return { lambda, score, standardError: score * Math.sqrt(spread / (count * (count - 1))) };
    });
    if (control.isSpent && standIn.lambda > 0) {
      problem.solver.reset(problem.b, standIn.x);
      return { lambda: standIn.lambda, curve, isFound: false };
    }
    if (length === 0) return { lambda: grid.top, curve, isFound: false };
    const isOpen = endsNearMinimum(curve, MARGIN) && curve[length - 1].lambda / grid.ratio >= grid.floor;
    const isCut = length < Math.max(depth, first.length);
    if (!isOpen || isCut) {
      const index = indexOfLeast(curve);
      return { lambda: vertex(curve, index), curve, isFound: !isOpen || index < length - 1 };
    }
    depth = Math.ceil(1.5 * length);
  }
}
