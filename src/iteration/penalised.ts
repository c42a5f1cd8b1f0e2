import type { Matrix } from '../linalg/matrix.js';
import type { Filter, FilterSums } from '../linalg/spectral-measure.js';
import { Vector } from '../linalg/vector.js';
import type { Control } from './control.js';
import type { Outcome } from './driver.js';
import type { Measures, Status } from './result.js';

/** The outcomes for a block of right-hand sides, one entry or row for each. */
export interface BlockOutcome {
  x: Matrix;
  method: string;
  /** Undefined for a row that is left to be solved by itself. */
  statuses: readonly (Status | undefined)[];
  iterations: ArrayLike<number>;
  /** It reads nothing from the heap, and so outlives the scope. */
  measuresAt(row: number): Measures & Pick<Outcome, 'rank' | 'warnings'>;
}

/** One λ for all rows of a block, or one for each. */
export type Lambdas = number | Float64Array;

export function lambdaAt(lambda: Lambdas, row: number): number {
  return typeof lambda === 'number' ? lambda : lambda[row];
}

/** In the current scope. */
export function lambdaVector(lambda: Lambdas, rows: number): Vector {
  return typeof lambda === 'number' ? Vector.empty(rows).fill(lambda) : Vector.of(lambda);
}

export interface BlockSolver {
  /** Solves for the rows of B from scratch, in the current scope, if it can do that faster than one by one. */
  solveBlock(B: Matrix, lambda: Lambdas, control: Control): BlockOutcome | undefined;
}

/** A quadratic problem for all λ at once. What is out of reach is undefined. */
export interface Spectra {
  /** About the largest finite eigenvalue. */
  readonly scale: number;
  /** It changes whenever earlier answers have been improved on. */
  readonly revision: number;
  /** The Krylov steps that `data` has taken. */
  readonly steps: number;
  /** The filter on b, accurate from this λ up. */
  data(lambda: number): Filter | undefined;
  /** The sums over all eigenvalues. */
  traces(lambda: number): FilterSums | undefined;
  /** Hands the solver what is known of the solution for the λ that was chosen. */
  prepare?(lambda: number): void;
}

/** A solution, with how it responds to noise of unit variance in b. */
export interface Response {
  readonly x: Vector;
  readonly steps: number;
  readonly residualNorm: number;
  /** R(x) */
  readonly penalty: number;
  /** The trace of the derivative of A x by b, and the expected squares of the changes in A x and in x. */
  readonly freedom: number;
  readonly squares: number;
  readonly variance: number;
}

/**
 * Minimises ½‖Ax − b‖² + λ R(x) for one A and one R, and any number of b and λ. It lives in the scope that made
 * it, and shares there whatever does not depend on b or λ. Parameter rules and batches work through this alone.
 */
export interface PenalisedSolver extends Partial<BlockSolver> {
  /** Starts on new data, from x0 or else from scratch. The solver reads b until the next call. */
  reset(b: Vector, x0?: Vector): void;
  /**
   * Solves from where the last solve ended. The outcome's x is overwritten by the next one.
   * `slack` multiplies the tolerance. It is above one for solves that only steer a search.
   */
  solve(lambda: number, control: Control, slack?: number): Outcome;
  /** For the current b, in the current scope, if the penalty is quadratic. Rules then need no trial solves. */
  spectra?(control: Control, seed: number): Spectra | undefined;
  /** Solves from where the last solve ended, if it knows the exact response there. Rules then need no probes. */
  respond?(lambda: number): Response | undefined;
  /** A guess at the λ whose solution has this residual norm. It scales with A and b as λ does. */
  guessLambda(residualNorm: number): number;
  /** The solution as λ grows without bound, and a λ from which on it is the solution to working accuracy. */
  limit(): {
    lambda: number;
    residualNorm: number /** The residual norm is only an upper bound. */;
    isBound?: boolean;
  };
}
