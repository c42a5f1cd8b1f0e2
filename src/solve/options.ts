import type { LossOptions, PenaltyOptions } from '../functions/types.js';
import type { NoiseOptions } from '../iteration/noise.js';
import type { SolverOptions } from '../iteration/result.js';
import type { RuleName, RuleOptions } from '../parameter/rules.js';
import type { LinearConstraint } from '../solvers/linear-constraints.js';
import type { MethodName } from '../solvers/method-names.js';
import type { Combinations } from './combinations.js';

export type { MethodName, RuleName };

/** What to minimise, apart from λ. The penalty is 'l2' by default if λ or a noise level is given, otherwise 'none'. */
export interface ProblemOptions extends PenaltyOptions, LossOptions {
  /** Fits b by A x + c, with an unpenalised number c that the result gives as `intercept`. */
  intercept?: boolean;
  /** Penalises x as if every column of A had unit variance. The result and the constraints keep their units. */
  standardise?: boolean;
  /** Linear constraints on x: A x = b. */
  equalities?: LinearConstraint;
  /** A x ≤ b, row by row. */
  inequalities?: LinearConstraint;
  /** The algorithm. By default the library chooses. */
  method?: string;
}

export interface LambdaOptions extends RuleOptions {
  /** The strength of the penalty, or the rule that chooses it. Default: 'discrepancy' with a noise level, otherwise GCV. */
  lambda?: number | RuleName;
}

/** Every option of `solve`, in any combination. */
export interface SolveSettings extends ProblemOptions, LambdaOptions, SolverOptions {}

/** What every fit may ask of its rows. */
export type RowOptions = Pick<ProblemOptions, 'intercept' | 'rowWeights'>;
export const ROW_OPTIONS: readonly string[] = ['intercept', 'rowWeights'];

/** The options of `solve`. Those that do not go together are refused. */
export type SolveOptions = SolveSettings & Combinations & { method?: MethodName };

export interface SparseSettings
  extends SolverOptions,
    NoiseOptions,
    Pick<LambdaOptions, 'lambda' | 'tau'>,
    Pick<ProblemOptions, 'method' | 'simplex' | 'l1Radius' | 'huberThreshold'> {
  /** With `nonzeros`: fits b by A x + c. The number c is not counted among the non-zeros. */
  intercept?: boolean;
  /** With `nonzeros`: a weight for each squared residual. */
  rowWeights?: ProblemOptions['rowWeights'];
  /** The most non-zero entries of x. */
  nonzeros?: number;
  /** The largest error of any entry of b. x then has the least l1 norm that fits so well. */
  maxNoise?: number;
  loss?: 'squares' | 'huber' | 'maximum';
  penalty?: 'none' | 'l1';
}

type SparseMethodName =
  'omp' | 'dtam' | 'pgrotp' | 'subspace-pursuit' | 'stomp' | 'ntp' | 'l0-simplex' | 'mirror-prox-l1';

/** What tells a sparse problem from a penalised one. */
export type SparseChoice =
  { nonzeros: number } | { maxNoise: number } | { loss: 'maximum' } | { method: SparseMethodName };

/** A number of non-zeros or a fit in the maximum norm, in place of a penalty with a λ. */
export type SparseOptions = SparseSettings & SparseChoice;

/** R is the sum over the unknowns of the 2-norm of their values in all solutions. */
export interface JointOptions
  extends Omit<SolveSettings, 'penalty' | 'intercept' | 'groups' | 'basis' | 'complex'> {
  penalty: 'joint-sparse';
  /** Fits each right-hand side with a constant of its own, which the result gives in `intercepts`. */
  intercept?: boolean;
}
