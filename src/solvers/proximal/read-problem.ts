import { readPenalty } from '../../functions/penalties/read-penalty.js';
import type { Penalty } from '../../functions/penalty.js';
import type { PenaltyOptions } from '../../functions/types.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { scope } from '../../runtime/heap.js';

/** The penalty on the unknowns of A, with the defaults that A implies. */
export function readPenaltyFor(options: PenaltyOptions, A: LinearMap, mayBoundSimplex = false): Penalty {
  let flatNorm: number | undefined;
  const level = (b: Vector): number => {
    flatNorm ??= scope(() => {
      const norm = A.applyInto(Vector.empty(A.cols).fill(1), Vector.empty(A.rows)).norm();
      return Math.max(norm, 1e-3 * A.normBound() * Math.sqrt(A.cols));
    });
    const size = b.norm() / flatNorm;
    return size > 0 && size < Infinity ? size : 1;
  };
  return readPenalty(options, {
    size: A.cols,
    complex: A.complexInput,
    shape: A.inputShape,
    level,
    mayBoundSimplex,
  });
}
