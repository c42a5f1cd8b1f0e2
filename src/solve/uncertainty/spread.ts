import type { Control } from '../../iteration/control.js';
import type { Result } from '../../iteration/result.js';
import type { Random } from '../../linalg/random.js';
import type { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import type { SolveSettings } from '../options.js';

/** A solved problem whose error bars are wanted, in the current scope. */
export interface Fit {
  readonly A: LinearMap;
  readonly b: Vector;
  readonly result: Result;
  /** A x + c */
  readonly fitted: Vector;
  readonly rowWeights: Vector | undefined;
  /** They state the same problem with its λ fixed. */
  readonly options: SolveSettings;
  /** That of a row of weight one, if the user gave a noise level. */
  readonly noiseStd: number | undefined;
  readonly samples: number;
  readonly random: Random;
  readonly control: Control;
}

/** How a solution varies with the noise. */
export interface Spread {
  readonly method: 'exact' | 'probing' | 'asymptotic' | 'bootstrap';
  /** The standard errors of x, and last that of the intercept. */
  readonly errors: Vector;
  /** The degrees of freedom with which those are known. */
  readonly freedom: number;
  readonly noiseStd?: number;
  readonly resolution?: Float64Array;
  /** How many of the solves behind them did not converge. */
  readonly failures: number;
}

/** Right-hand sides are solved for in blocks of about this many doubles. */
const BLOCK_SIZE = 2 ** 22;

export function blockHeight({ rows, cols }: LinearMap): number {
  return Math.ceil(BLOCK_SIZE / (rows + cols));
}

/** The degrees of freedom of a product of two independent estimates of variance. */
export function combinedFreedom(first: number, second: number): number {
  return 1 / (1 / first + 1 / second);
}
