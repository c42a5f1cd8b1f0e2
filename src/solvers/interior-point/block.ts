import type { Matrix } from '../../linalg/matrix.js';
import type { Vector } from '../../linalg/vector.js';

/**
 * A summand f(u) of the objective as the interior-point method sees it: with a dual variable y, which a Newton step
 * changes by `dualStep` = D du + an offset.
 */
export interface Block {
  readonly dual: Vector;
  readonly dualStep: Vector;
  /** D, if that is diagonal. */
  readonly curvature?: Vector;
  /** D has the outer product of this vector with itself added, beyond what `weigh` applies. */
  readonly coupling?: Vector;
  /** Whether D is the same at every step. */
  readonly isQuadratic?: boolean;
  /** Centres itself at u, with products of `mu`. Returns the number of products. `floor` is the least slack. */
  start(u: Vector, mu: number, floor: Vector): number;
  /** Finds D, given the rounding error in an entry of u. False if rounding has made that impossible. */
  linearise(u: Vector, blur?: number): boolean;
  /** Multiplies every row by D, or by its square root. */
  weigh(rows: Matrix, isRoot: boolean): void;
  /** Sets `dualStep` to the offset that aims at products of `mu`, allowing for `secondOrder` times those of the last step. */
  aim(u: Vector, mu: number, secondOrder: number): void;
  /** Adds D du to `dualStep`. It may overwrite du. */
  respond(du: Vector): void;
  /** Given the whole du, completes the step, and returns the inverse of the longest that stays inside. */
  finish(u: Vector, du: Vector): number;
  /** The sum of the products after a step of this length. */
  products(length: number): number;
  move(length: number): void;
}
