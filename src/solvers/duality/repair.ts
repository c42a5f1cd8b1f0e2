// Free unknowns, and those between their bounds, ask for an exact v. These routines move a dual point to meet that.
import { aboveBackground, splitBound } from '../../functions/form.js';
import type { Groups } from '../../functions/penalties/groups.js';
import { GramFactor } from '../../linalg/gram-factor.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { emptyIndices, type Indices } from '../../runtime/span.js';
import type { DualPoint } from './dual-point.js';
import { better, NO_PROOF, type Proof } from './proof.js';

/** A move may push other entries of v out of their range, which the next round then holds too. */
const ROUNDS = 5;
const MOVES = 3;
const MOST_ENTRIES = 2 ** 25;

interface Range {
  below: number;
  above: number;
  softness: number;
  weights?: Vector;
  groups?: Groups;
}

/** How far each entry of a dual variable can move without adding much more than `budget` to the gap. */
function mobility(range: Range, u: Vector, dual: Vector, budget: number, give: number, out: Vector): void {
  const { below, above, softness, weights, groups } = range;
  const [sizes, pulls] = [u, dual].map((each) => groups?.norms(each, Vector.empty(groups.count)) ?? each);
  const moves = groups ? Vector.empty(groups.count) : out;
  kernels.dualMobility(sizes.length, sizes, pulls, weights, below, above, softness, budget, give, moves);
  groups?.scale(moves, out.fill(1), out);
  // More room than the variable's own size is of no use, and would spoil the condition of the move.
  const size = dual.maxAbs();
  // A group on its sphere can still turn, at a cost of second order.
  out.clamp(groups ? Math.sqrt(Math.min(give, 1)) * size : 0, size || Infinity);
}

/** That of y, followed by those of p and z. */
function mobilities({ candidate, y, p, z }: DualPoint, accuracy: number): Vector {
  const { problem, tamed, image, lambda, scale, noise, blur } = candidate;
  const { lossForm, form, b } = problem;
  const budget = accuracy * scale + noise;
  const out = Vector.zeros(y.length + (p?.length ?? 0) + (z?.length ?? 0));
  const ofData = out.part(0, y.length);
  if (lossForm.isCounts) {
    // The curvature at a mean z is b / z², and a zero count charges z for each unit of y.
    const means = aboveBackground(lossForm, tamed).clone().add(1, b).clamp(blur, Infinity);
    ofData.divide(ofData.scale(budget, b, budget ** 2).sqrt(), means).clamp(0, lossForm.weights?.max() ?? 1);
  } else if (lossForm.isLabels) problem.loss.smoothness?.curvatures?.(tamed, ofData).scale(budget).sqrt();
  else mobility(lossForm, tamed, y, budget, accuracy, ofData);
  if (p && image && form?.norm && lambda > 0) {
    const { l1, l2, weights, groups } = form.norm;
    const limit = l2 > 0 ? Infinity : lambda * l1;
    const range = { below: limit, above: limit, softness: l2 > 0 ? 1 / (lambda * l2) : 0, weights, groups };
    mobility(range, image, p, budget, accuracy, out.part(y.length, p.length));
  }
  if (z) {
    const ofConstraints = out.part(out.length - z.length).scale(0.5, z);
    ofConstraints.part(0, problem.linear?.equalities).fill(z.maxAbs());
  }
  return out.clamp(0, Number.MAX_VALUE);
}

/** Marks the entries of v that must have one value, and gives the change to it. Later rounds mark more. */
function pin(
  { candidate, own, v }: DualPoint,
  pinned: Vector,
  change: Vector,
  round: number,
  accuracy: number,
): void {
  const { x, lambda, problem } = candidate;
  const { penalised } = problem;
  const { l1 = 0, l2 = 0, weights, groups } = own.norm ?? {};
  const bounds = [...splitBound(own.lower, -Infinity), ...splitBound(own.upper, Infinity)] as const;
  change.scale(-1, v);
  pinned.part(penalised).fill(1);
  if (round === 0 || (own.entropy && lambda > 0) || own.budget?.kind === 'simplex') return;
  if (!groups) {
    kernels.entriesPin(
      penalised,
      x,
      v,
      weights,
      lambda * l1,
      lambda * l2,
      ...bounds,
      round < 3 ? Infinity : (accuracy * candidate.scale) / penalised,
      pinned,
      change,
    );
    return;
  }
  // A group that is penalised has room for any v, as a quadratic term has.
  const firmness = Vector.empty(penalised).fill(lambda);
  if (weights) groups.scale(weights, firmness, firmness);
  kernels.entriesPin(penalised, x, v, firmness, 0, 1, ...bounds, Infinity, pinned, change);
}

/** The move of least weighted norm that changes v by this much on these columns, as a function of the change. */
function mover(point: DualPoint, columns: Indices, weights: Vector): (change: Vector) => void {
  const { y, p, z } = point;
  const { A, K, linear } = point.candidate.problem;
  const matrix = Matrix.empty(columns.length, weights.length);
  let left = 0;
  for (const map of [A, K, linear?.E]) {
    if (!map) continue;
    scope(() =>
      matrix
        .window(0, matrix.rows, left, map.rows)
        .copy(map.copyColumns(columns, Matrix.empty(matrix.rows, map.rows))),
    );
    left += map.rows;
  }
  matrix.scale(undefined, weights);
  const count = columns.length;
  const factor = new GramFactor(
    Matrix.empty(count, count).gram(matrix, 'rows'),
    () => matrix,
    Vector.zeros(count),
  );
  return (change) => {
    const move = matrix.adjoint(
      factor.solve(Vector.empty(count).gather(change, columns)),
      Vector.empty(weights.length),
    );
    move.multiply(move, weights);
    y.add(-1, move.part(0, y.length));
    p?.add(-1, move.part(y.length, p.length));
    z?.add(-1, move.part(move.length - z.length));
    point.balance();
  };
}

/** Moves the point, by factorisations of up to `work` multiply-adds each, until its error is within `accuracy`. */
export function repairByProjection(point: DualPoint, accuracy: number, work: number): Proof {
  const { length } = point.v;
  const [pinned, change] = [length, length].map(Vector.zeros);
  const weights = mobilities(point, accuracy);
  let [best, count] = [NO_PROOF, 0];
  for (let round = 0; round < ROUNDS && best.error > accuracy; round++) {
    pin(point, pinned, change, round, accuracy);
    const columns = pinned.support(emptyIndices(length));
    const entries = columns.length * weights.length;
    const isAffordable = entries <= MOST_ENTRIES && (entries + columns.length ** 2) * columns.length <= work;
    if (!isAffordable) break;
    if (columns.length === count) continue;
    count = columns.length;
    scope(() => {
      const move = mover(point, columns, weights);
      // Each move removes the rounding error of the last.
      for (let moves = 0; moves < MOVES; moves++) {
        move(change);
        pin(point, pinned.clone(), change, round, accuracy);
      }
      best = better(best, point.proof());
    });
  }
  return best;
}

/** If every column has a positive sum, as in most imaging, raising all of y lowers all of v, which lower bounds allow. */
export function repairByLifting(point: DualPoint): Proof {
  const { y, v, own } = point;
  const { A } = point.candidate.problem;
  if (own.lower === undefined || own.hasFreeEntry) return NO_PROOF;
  const sums = A.adjointInto(Vector.empty(A.rows).fill(1), Vector.empty(A.cols));
  const [pinned, change] = [A.cols, A.cols].map(Vector.zeros);
  if (!(sums.min() >= 0)) return NO_PROOF;
  pin(point, pinned, change, 1, 0);
  y.scale(1, y, Math.max(0, -change.divide(change.multiply(change, pinned), sums).min()));
  point.balance();
  return v.isFinite() ? point.proof() : NO_PROOF;
}
