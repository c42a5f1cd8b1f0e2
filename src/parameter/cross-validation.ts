import type { Control } from '../iteration/control.js';
import { type CurvePoint, isSuccess } from '../iteration/result.js';
import { Random } from '../linalg/random.js';
import { readVector, Vector } from '../linalg/vector.js';
import { readSelection, subsetOf } from '../operators/algebra/subset.js';
import { checkFlag, checkInteger, isNumberArray, type NumberArray } from '../runtime/checks.js';
import { invalid, unsupported } from '../runtime/errors.js';
import { scope, temporary } from '../runtime/heap.js';
import { indicesOf } from '../runtime/span.js';
import {
  type Choice,
  type Grid,
  indexOfLeast,
  lambdasOf,
  ROBUST_LOSSES,
  ROUGH_SLACK,
  type RuleProblem,
  type Statement,
  vertex,
} from './path.js';

const DEFAULT_FOLDS = 5;
/** The first fold goes this far in λ past its own minimum, and sets the range for the others. */
const LOOK_AHEAD = 30;
/** The mean must be known this far past its minimum. */
const MARGIN = 3;
/** An error has to fall by this share to count as a new minimum when deciding how far to go. */
const PROGRESS = 1e-4;

export interface FoldOptions {
  folds?: number | NumberArray;
  oneStandardError?: boolean;
}

/** A random deal into groups of equal size, each with its share of either class if there are `classes`. */
function deal(size: number, folds: number | undefined, seed: number, classes?: Float64Array): Int32Array {
  const count = checkInteger(folds ?? Math.min(DEFAULT_FOLDS, size), 'folds', 2, size);
  const random = new Random(seed);
  const labels = new Int32Array(size);
  const rows = Array.from(labels.keys());
  let dealt = 0;
  for (const own of classes ? [0, 1].map((name) => rows.filter((row) => classes[row] === name)) : [rows]) {
    for (const [i, row] of own.entries()) {
      const other = own[random.below(i + 1)];
      labels[row] = labels[other];
      labels[other] = dealt++ % count;
    }
  }
  return labels;
}

/** The user's folds, numbered from zero. */
function givenFolds(folds: NumberArray, size: number, { origin }: Statement): Int32Array {
  const all = scope(() =>
    readVector(folds, 'folds', origin?.count ?? size, 'one for each entry of b').toArray(),
  );
  const own = origin ? Float64Array.from(origin.indices, (row) => all[row]) : all;
  const numbers = new Map([...new Set(own)].sort((p, q) => p - q).map((name, k) => [name, k]));
  if (numbers.size < 2) throw invalid('the number of different folds', 'at least 2', numbers.size);
  return Int32Array.from(own, (name) => numbers.get(name) as number);
}

/** One fold: its share of the rows' weight, and its mean errors along the grid, squared unless outliers are expected. */
interface Fold {
  readonly share: number;
  readonly curve: CurvePoint[];
}

/** Everything that is learnt from data is learnt from the other rows. It goes on for as long as `goesOn` says. */
function runFold(
  { A, b, weights, rebuild, deviance }: Statement,
  isRobust: boolean,
  isHeld: (row: number) => boolean,
  grid: Grid,
  control: Control,
  goesOn: (curve: CurvePoint[], x: Vector) => boolean,
): Fold {
  return scope(() => {
    const width = A.complexOutput ? 2 : 1;
    const all = Int32Array.from({ length: A.rows / width }, (_, row) => row);
    const sides = [true, false].map((side) => all.filter((row) => isHeld(row) === side));
    const [held, kept] = sides.map((side) => readSelection(A, 'rows', side));
    const [testing, training] = [held, kept].map((rows) => temporary(subsetOf(A, 'rows', rows)));
    const [answers, data] = [held, kept].map((rows) => Vector.empty(rows.length).gather(b, indicesOf(rows)));
    const own = Vector.of(Float64Array.from(held, (row) => weights?.[Math.floor(row / width)] ?? 1));
    const share = own.sum() / width / (weights?.reduce((sum, weight) => sum + weight) ?? all.length);
    const solver = rebuild({ A: training, indices: sides[1] });
    solver.reset(data);
    const [residual, weighted] = [held.length, held.length].map(Vector.empty);
    const total =
      deviance?.(answers, own) ??
      ((errors: Vector): number => {
        weighted.multiply(own, errors);
        return isRobust ? weighted.norm1() : weighted.dot(errors);
      });
    const curve: CurvePoint[] = [];
    let failures = 0;
    for (const lambda of lambdasOf(grid)) {
      // The data term is a sum over rows, so λ keeps its meaning if it shrinks with their weight.
      const { x, status, intercept = 0 } = solver.solve(lambda * (1 - share), control, ROUGH_SLACK);
      failures = isSuccess(status) ? 0 : failures + 1;
      if (control.isSpent || status === 'diverged' || failures > 2) break;
      testing.residual(x, answers, residual).scale(1, residual, intercept);
      curve.push({ lambda, score: total(residual) / own.sum() });
      if (!goesOn(curve, x)) break;
    }
    return { share, curve };
  });
}

/** The weighted mean of the folds' errors, as far as all of them got. */
function meanCurve(folds: readonly Fold[]): CurvePoint[] {
  const length = Math.min(...folds.map(({ curve }) => curve.length));
  const mean = (value: (fold: Fold) => number): number =>
    folds.reduce((sum, fold) => sum + fold.share * value(fold), 0);
  return folds[0].curve.slice(0, length).map(({ lambda }, i) => {
    const score = mean(({ curve }) => curve[i].score);
    const spread = mean(({ curve }) => (curve[i].score / score - 1 || 0) ** 2);
    return { lambda, score, standardError: score * Math.sqrt(spread / (folds.length - 1)) };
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
  { folds, oneStandardError }: FoldOptions,
): Choice {
  const statement: Statement = problem.stated?.() ?? { A: problem.A, b: problem.b, rebuild: problem.rebuild };
  const size = statement.A.rows / (statement.A.complexOutput ? 2 : 1);
  if (size < 2) throw unsupported('cross-validation needs at least 2 rows; found 1');
  const isCautious = checkFlag(oneStandardError, 'oneStandardError');
  const labels = isNumberArray(folds)
    ? givenFolds(folds, size, statement)
    : deal(size, folds, seed, problem.loss === 'logistic' ? statement.b.toArray() : undefined);
  const count = 1 + labels.reduce((most, label) => Math.max(most, label));
  const isRobust = ROBUST_LOSSES.includes(problem.loss);
  const run = (fold: number, goesOn: (curve: CurvePoint[], x: Vector) => boolean): Fold =>
    runFold(statement, isRobust, (row) => labels[row] === fold, grid, control, goesOn);
  const isOpenEnded = (curve: readonly CurvePoint[], factor: number): boolean => {
    const { lambda, score } = curve[curve.length - 1];
    return (
      endsNearMinimum(curve, factor) || !!grid.isPremature?.(lambda, isRobust ? score : Math.sqrt(score))
    );
  };
  // If the call runs out of time or steps, the first fold's best solution stands in for the answer.
  const standIn = { x: Vector.empty(problem.A.cols), lambda: 0, score: Infinity };
  for (let depth = 0; ; ) {
    const first = run(0, (own, x) => {
      const { lambda, score } = own[own.length - 1];
      if (score < standIn.score) Object.assign(standIn, { lambda, score }).x.copy(x);
      return own.length < depth || isOpenEnded(own, LOOK_AHEAD);
    });
    const others = Array.from({ length: count - 1 }, (_, k) =>
      run(k + 1, (own) => own.length < first.curve.length),
    );
    const curve = meanCurve([first, ...others]);
    const { length } = curve;
    if (control.isSpent && standIn.lambda > 0) {
      problem.solver.reset(problem.b, standIn.x);
      return { lambda: standIn.lambda, curve, isFound: false };
    }
    if (length === 0) return { lambda: grid.top, curve, isFound: false };
    const isOpen = isOpenEnded(curve, MARGIN) && curve[length - 1].lambda / grid.ratio >= grid.floor;
    if (!isOpen || length < Math.max(depth, first.curve.length)) {
      const index = indexOfLeast(curve);
      const level = curve[index].score + (curve[index].standardError as number);
      const lambda = isCautious
        ? (curve.find(({ score }) => score <= level) as CurvePoint).lambda
        : vertex(curve, index);
      return { lambda, curve, isFound: !isOpen || index < length - 1 };
    }
    depth = Math.ceil(1.5 * length);
  }
}
