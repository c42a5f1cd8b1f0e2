// Where no gap can be proven, the optimality conditions are measured against the forces that meet in them.
import type { Penalty } from '../../functions/penalty.js';
import { Vector } from '../../linalg/vector.js';
import { type DualPoint, dataFactor, dataGap } from './dual-point.js';

/** An imbalance changes the objective by less than its own relative size, and by more than its square. */
const IMBALANCE_POWER = 1.5;
/** The steps of the prox maps that find subgradients, relative to the point's size over the dual variable's. */
const LONG_STEP = 100;
const SHORT_STEP = 0.01;
/** A column's correlation with y, as a cosine, counts this many times. */
const ANGLE_WEIGHT = 10;

/** Replaces `dual` by a subgradient of λ f at a point near u, and returns its Fenchel-Young gap at u. */
function settle(f: Penalty, lambda: number, u: Vector, dual: Vector, step: number): number {
  const moved = u.clone().add(step, dual);
  const near = f.prox(moved, step * lambda, Vector.empty(u.length));
  const away = moved.combine(1, u, -1, near);
  dual.add(1 / step, away);
  return (lambda === 0 ? 0 : lambda * (f.value(u) - f.value(near))) - dual.dot(away);
}

/** An estimate of the objective's relative error. It overwrites the dual point. */
export function residualError(point: DualPoint): number {
  const { candidate, y, p, v } = point;
  const { problem, x, image, lambda, tamed, blur, scale } = candidate;
  const { A, penalty, form, lossForm } = problem;
  const { analysis } = penalty;
  y.scale(dataFactor(candidate, y));
  let slackness = dataGap(candidate, tamed, y, 1);
  if (analysis && image && p && analysis.K === problem.K)
    slackness += settle(analysis.outer, lambda, image, p, (LONG_STEP * image.norm()) / p.norm() || 1);
  else p?.fill(0);
  point.balance();

  const pull = A.adjointInto(y, Vector.empty(A.cols));
  const norms = problem.columnNorms(A);
  const own = p && analysis?.K === problem.K ? analysis?.inner : penalty;
  const size = x.norm() || problem.b.norm() / norms.max() || 1;
  const step = (SHORT_STEP * size) / (pull.norm() + v.norm()) || 1;
  const held = own ? v.clone() : Vector.zeros(A.cols);
  if (own) slackness += settle(own, lambda, x, held, Math.min(step, Number.MAX_VALUE ** 0.25));
  const imbalance = held.add(-1, v);

  // What rounding in the residual leaves in the imbalance is excused.
  const curvature = (lossForm.isLabels ? 1 / 4 : lossForm.softness) * (lossForm.weights?.max() ?? 1);
  const floor = point.slack().add(curvature * blur, norms);
  const excess = imbalance.multiply(imbalance, imbalance).sqrt().add(-1, floor).clamp(0, Infinity);
  if (form?.K && lambda > 0)
    return Math.max(candidate.share(slackness), (excess.norm() / pull.norm() || 0) ** IMBALANCE_POWER);
  const drift = floor.multiply(excess, x).norm1();
  const angle = excess.divide(excess, norms).max() / y.norm() || 0;
  return Math.max(candidate.share(slackness + drift, scale), ANGLE_WEIGHT * angle);
}
