import type { LpSpace } from '../../functions/mirror-maps/lp-space.js';
import { Vector } from '../../linalg/vector.js';
import { ProductMap } from '../../operators/algebra/compose.js';
import { borrowed } from '../../operators/algebra/composite.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { DiagonalMap } from '../../operators/matrices/diagonal.js';
import { scope, temporary } from '../../runtime/heap.js';

/** The least c with ‖v‖_to ≤ c ‖v‖_from, for two exponents on the weights of `space`. */
export function embedding(space: LpSpace, from: number, to: number): number {
  return (to < from ? space.volume() : (space.shares?.min() ?? space.cell)) ** (1 / to - 1 / from);
}

function diagonalOf(values: Vector): LinearMap {
  return temporary(new DiagonalMap(values.length, () => values));
}

/** A bound on the norm of A from X to Y. It is sharp from L¹ or L² to L². */
export function operatorNorm(A: LinearMap, X: LpSpace, Y: LpSpace): number {
  return scope(() => {
    const product = (...factors: LinearMap[]): LinearMap => temporary(new ProductMap(borrowed(...factors)));
    const weighed = Y.shares ? product(diagonalOf(Y.shares.clone().sqrt()), A) : A;
    const factor = Math.sqrt(Y.cell) * embedding(Y, 2, Y.exponent);
    if (X.exponent === 1) {
      const norms = Vector.empty(A.cols).sqrt(weighed.columnSquares());
      return factor * X.unweigh(norms, norms).max();
    }
    const inverse = X.shares && Vector.empty(A.cols).fill(1);
    const scaled = inverse ? product(weighed, diagonalOf(X.unweigh(inverse, inverse).sqrt())) : weighed;
    return (factor * embedding(X, X.exponent, 2) * scaled.normBound()) / Math.sqrt(X.cell);
  });
}
