// A residual is a dual point only if no correlation is beyond its threshold, and scaling cannot bring one to zero.
import { Vector } from '../../linalg/vector.js';
import * as kernels from '../../runtime/kernels.js';
import { emptyIndices } from '../../runtime/span.js';
import { DUAL_ROUNDING, type LassoTerms } from './terms.js';
import type { Subproblem } from './working-columns.js';

const MAX_FACTORED_STEPS = 12;
const MAX_PLAIN_STEPS = 1000;

/**
 * Moves y within the span of the columns that have a sign, until their correlations are their signed thresholds. It
 * takes conjugate gradients, preconditioned by the Gram matrix if there is one. False if that fails, or if it takes y
 * further than `reach`. It allocates in the current scope.
 */
export function holdAtThresholds(
  subproblem: Subproblem,
  terms: LassoTerms,
  signs: Vector,
  y: Vector,
  reach: number,
): boolean {
  const { columns } = subproblem;
  const held = signs.support(emptyIndices(signs.length));
  if (held.length === 0) return true;
  const factor = subproblem.factor?.(held);
  const [excess, scaled, direction, inverseNorms] = [0, 1, 2, 3].map(() => Vector.zeros(held.length));
  const [all, image, start] = [Vector.empty(signs.length), Vector.empty(y.length), y.clone()];
  inverseNorms.gather(terms.inverseNorms, held);
  const limit = subproblem.factor ? MAX_FACTORED_STEPS : MAX_PLAIN_STEPS;
  for (let steps = 0, last = Infinity; steps < limit && y.distance(start) <= reach; steps++) {
    kernels.lassoSlopes(all.length, terms.thresholds, signs, columns.adjoint(y, all), all);
    scaled.multiply(excess.gather(all, held), inverseNorms);
    if (scaled.maxAbs() <= (DUAL_ROUNDING / 2) * y.norm()) return true;
    if (factor) factor.solve(scaled.copy(excess));
    else scaled.multiply(scaled, inverseNorms);
    const size = scaled.dot(excess);
    direction.combine(1, scaled, size / last, direction);
    last = size;
    columns.apply(all.fill(0).scatterAdd(direction, held), image);
    y.add(-direction.dot(excess) / image.dot(image), image);
  }
  return false;
}
