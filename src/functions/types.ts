// What users see of penalties.
import type { OperatorLike } from '../operators/types.js';
import type { NumberArray } from '../runtime/checks.js';

/** A convex function R with its prox map. It holds nothing that needs freeing. */
export interface PenaltyFunction {
  /** R(x), which is Infinity where a constraint fails. */
  value(x: NumberArray): number;
  /** argmin ½‖u − x‖² + step R(u), in `out` if that is given. `out` may be x. */
  prox(x: NumberArray, step: number, out?: Float64Array): Float64Array;
}

/** A user's own convex penalty. `prox` gets a positive step, and writes its result into `out`. */
export interface PenaltyDefinition {
  value(x: Float64Array): number;
  prox(x: Float64Array, step: number, out: Float64Array): unknown;
}

export type PenaltyName = 'none' | 'l1' | 'l2' | 'elastic-net' | 'group' | 'tv' | 'entropy';

/** Constraints on x. Give bounds, the simplex or one ball. `nonnegative` goes with any, and in `solve` bounds go with the simplex. */
export interface ConstraintOptions {
  nonnegative?: boolean;
  /** One bound for all entries, or one each. Infinite bounds are allowed. */
  lower?: number | NumberArray;
  upper?: number | NumberArray;
  /** x ≥ 0 and Σ xᵢ is this number, or 1 for `true`. */
  simplex?: boolean | number;
  /** ‖x‖₁ is at most this. */
  l1Radius?: number;
  /** ‖x‖₂ is at most this. */
  l2Radius?: number;
}

interface TermOptions extends ConstraintOptions {
  /** One for each term of the sum; zero leaves a term free. */
  weights?: NumberArray;
  /** Whether the terms are moduli of interleaved complex numbers. By default as the operator says. */
  complex?: boolean;
}

export interface NormOptions extends TermOptions {
  /** An operator W from x to coefficients, such as wavelets: the norm is that of W x. It need not be orthonormal. */
  basis?: OperatorLike;
}

export interface SquaresOptions extends TermOptions {
  /** The L of ½‖L x‖². */
  regulariser?: OperatorLike;
}

export interface ElasticNetOptions extends NormOptions {
  /** The α of α ‖x‖₁ + (1 − α) ½‖x‖². Default 0.5. */
  l1Ratio?: number;
}

export interface GroupOptions extends NormOptions {
  /** The number of neighbouring entries in each group, or every entry's group, counted from 0. */
  groups: number | NumberArray;
}

export interface VariationOptions extends ConstraintOptions {
  /** One to three axes. By default the operator's, or else one axis. */
  shape?: number | readonly number[];
  /** Default 'reflect'. */
  boundary?: 'reflect' | 'periodic';
  /** Whether a point's differences are joined in the 2-norm (the default) or the 1-norm. */
  isotropic?: boolean;
}

export interface EntropyOptions extends ConstraintOptions {
  /** The positive m of Σ x log(x / m) − x + m: one for all entries, or one each. */
  prior?: number | NumberArray;
}

/** A penalty, by name with its options or as an object, and constraints. */
export interface PenaltyOptions
  extends ElasticNetOptions,
    SquaresOptions,
    Partial<GroupOptions>,
    VariationOptions,
    EntropyOptions {
  penalty?: PenaltyName | PenaltyDefinition;
}

export type LossName = 'squares' | 'huber' | 'l1' | 'poisson' | 'logistic' | 'quantile';

/** The data term Σ wᵢ h((A x)ᵢ, bᵢ). */
export interface LossOptions {
  /** Default 'squares'. */
  loss?: LossName;
  /** The w: one for each row of A, none negative. */
  rowWeights?: NumberArray;
  /** The size of residual beyond which the Huber loss is linear, in the units of b. */
  huberThreshold?: number;
  /** For the loss 'quantile': the share of the data that should lie below the fit. Default 0.5. */
  quantile?: number;
  /** Known mean counts that the Poisson loss adds to A x: one for all rows, or one each. */
  background?: number | NumberArray;
}
