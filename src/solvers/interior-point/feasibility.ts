import { Pinball } from '../../functions/losses/data-terms.js';
import type { Control } from '../../iteration/control.js';
import type { Outcome } from '../../iteration/driver.js';
import { CompressedRows } from '../../linalg/compressed-rows.js';
import { Vector } from '../../linalg/vector.js';
import { SparseMap } from '../../operators/matrices/sparse.js';
import { writeOutSparse } from '../../operators/sparsity.js';
import { temporary } from '../../runtime/heap.js';
import { indicesOf } from '../../runtime/span.js';
import { ConvexProblem } from '../convex-problem.js';
import type { LinearConstraints } from '../linear-constraints.js';

/** A least violation below this share of the right-hand sides may be rounding error. */
const NEGLIGIBLE = 1e-10;

/**
 * The x within the other constraints that violates the linear ones least, in the current scope, and whether a dual
 * point proves that to be more than nothing. That point is Farkas's certificate.
 */
export function leastViolation(
  { penalty, linear }: ConvexProblem,
  solve: (problem: ConvexProblem, control: Control) => Outcome,
  control: Control,
): { x: Vector; isContradictory: boolean } {
  const { E, f, equalities } = linear as LinearConstraints;
  const rows = writeOutSparse(E);
  // An equality is two inequalities.
  const reversed = rows.selectRows(indicesOf(Int32Array.from({ length: equalities }, (_, i) => i)));
  reversed.values.scale(-1);
  const both = CompressedRows.stacked([rows, reversed], E.cols);
  const [sides, evening] = [both.rows, both.rows].map(Vector.empty);
  sides.part(0, f.length).copy(f);
  sides.part(f.length).scale(-1, f.part(0, equalities));
  const lengths = both.rowSquares(Vector.empty(both.rows)).sqrt();
  evening.divide(evening.fill(1), lengths.clamp(Number.EPSILON * lengths.max() || 1, Infinity));
  const map = temporary(new SparseMap(both.rows, both.cols, () => both.scaleRows(evening)));
  const problem = new ConvexProblem(map, penalty, new Pinball(0, 1));
  problem.setData(sides.multiply(sides, evening));
  const { x, objective, gap = Infinity } = solve(problem, control.inner());
  // Only the broken rows count: a loose one may have any size, and so may the unknowns that it alone holds.
  const broken = map.residual(x, sides, Vector.empty(both.rows)).clamp(0, Infinity);
  const terms = map.weightedSquares(
    'rows',
    () => x.clone().multiply(x, x),
    Vector.empty(both.rows),
  ) as Vector;
  const size = terms.sqrt().dot(broken.divide(broken, broken));
  return { x, isContradictory: objective - gap > NEGLIGIBLE * size };
}
