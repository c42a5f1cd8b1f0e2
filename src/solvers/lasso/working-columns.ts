import type { Cholesky } from '../../linalg/cholesky.js';
import type { Vector } from '../../linalg/vector.js';
import type { Indices } from '../../runtime/span.js';
import type { LassoTerms } from './terms.js';

/** The products with the columns of a working set. */
export interface Products {
  apply(x: Vector, out: Vector): Vector;
  adjoint(y: Vector, out: Vector): Vector;
}

/** The products with a matrix whose transpose is at hand. */
export function transposedProducts(transpose: Products): Products {
  return { apply: (x, out) => transpose.adjoint(x, out), adjoint: (y, out) => transpose.apply(y, out) };
}

/** The lasso on a working set, in whatever form makes a sweep cheapest. */
export interface Subproblem {
  readonly x: Vector;
  readonly columns: Products;
  /** The cost of a sweep, in multiply-adds. */
  readonly sweepWork: number;
  /** One pass of coordinate descent. */
  sweep(): void;
  /** Sets x to `target` if that lowers the objective, and says whether it did. */
  moveIfBetter(target: Vector): boolean;
  /** Aᵀ(b − Ax) on the working set, and ‖b − Ax‖². */
  state(): { correlations: Vector; squares: number };
  /** Tries the exact minimum for the present signs, where the form allows that. */
  solveOnSupport?(): void;
  /** The factor of the Gram matrix of some columns, in the current scope, where the form allows that. */
  factor?(places: Indices): Cholesky | undefined;
}

/** The columns of A in a working set. */
export interface WorkingColumns {
  /** Which columns they are. */
  readonly indices: Indices;
  /** Whether subproblems come from a rounded Gram matrix, so that their solutions have to be checked. */
  readonly isRounded?: boolean;
  makeExact?(): void;
  /** Keeps the columns at `places` in the set, which rise, and adds others. `indices` gives the new order. */
  update(places: Indices, incoming: Indices): void;
  /** The subproblem from x, in the current scope. x and the correlations are on the working set. */
  open(terms: LassoTerms, x: Vector, correlations: Vector, residual: Vector): Subproblem;
}

/** An objective that is higher by this share may be lower in exact arithmetic. */
export const OBJECTIVE_ROUNDING: number = 4 * Number.EPSILON;
