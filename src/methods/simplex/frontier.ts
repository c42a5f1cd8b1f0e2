import { Control } from '../../iteration/control.js';
import { iterate, toResult } from '../../iteration/driver.js';
import type { Result, SolverOptions } from '../../iteration/result.js';
import { readVector, Vector } from '../../linalg/vector.js';
import { readOperator } from '../../operators/convert.js';
import { checkSymmetric } from '../../operators/symmetry.js';
import type { OperatorLike } from '../../operators/types.js';
import {
  checkFraction,
  checkInteger,
  checkSize,
  isNumberArray,
  type NumberArray,
} from '../../runtime/checks.js';
import { scope } from '../../runtime/heap.js';
import { CHANGE_TOLERANCE, SimplexDescent } from './accelerated-bregman.js';
import { L0Descent } from './l0-descent.js';
import { portfolioLoss } from './losses.js';
import { simplexStart } from './start.js';

export interface FrontierOptions extends SolverOptions {
  /** The values of η in [0, 1], or how many evenly spaced ones. Default 50. */
  riskAversions?: number | NumberArray;
  /** The most assets in a portfolio. Default: no limit. */
  nonzeros?: number;
}

export interface Portfolio extends Result {
  riskAversion: number;
  /** μᵀx */
  mean: number;
  /** xᵀS x */
  variance: number;
}

function readAversions(given: number | NumberArray): number[] {
  if (isNumberArray(given)) {
    checkSize(given.length, 'the length of riskAversions');
    return Array.from(given, (eta, k) => checkFraction(eta, `riskAversions[${k}]`, '[]'));
  }
  return Array.from({ length: checkInteger(given, 'riskAversions', 2, 1e6) }, (_, k) => k / (given - 1));
}

/**
 * The long-only portfolios that minimise ½ η xᵀS x − (1 − η) μᵀx, for a range of η: by `acceleratedBregman`, and then
 * with `nonzeros` by `l0Simplex`, with their tests. `maxIterations`, `x0` and `history` are for each portfolio.
 */
export function efficientFrontier(
  covariance: OperatorLike,
  means: NumberArray,
  options: FrontierOptions = {},
): Portfolio[] {
  const control = new Control(options, 'efficientFrontier', ['riskAversions', 'nonzeros']);
  return scope(() => {
    const S = readOperator(covariance, 'covariance');
    checkSymmetric(S, 'covariance', S.cols, 'efficientFrontier');
    const mu = readVector(means, 'means', S.cols, 'the size of covariance');
    const nonzeros = checkInteger(options.nonzeros ?? S.cols, 'nonzeros', 1, S.cols);
    const portfolio = (riskAversion: number): Portfolio => {
      const loss = portfolioLoss(S, riskAversion);
      const L = loss.smoothness;
      const own = control.sibling();
      const x = simplexStart(own, S.cols);
      const dense =
        L > 0 &&
        iterate(
          new SimplexDescent(loss.oracle(mu), x, L, (control.tolerance ?? CHANGE_TOLERANCE) * L, {}),
          nonzeros === S.cols ? own : control.inner({ maxIterations: control.maxIterations }),
        );
      const settings = {
        sparsity: { nonzeros },
        stepSize: 0.99 / L,
        bound: (control.tolerance ?? 1e-14) * L,
        accelerated: true,
      };
      const outcome =
        dense && nonzeros === S.cols
          ? dense
          : iterate(new L0Descent(loss, mu, dense ? x.copy(dense.x) : x, settings, own), own);
      const variance = S.applyInto(outcome.x, Vector.empty(S.rows)).dot(outcome.x);
      return toResult(outcome, own, { riskAversion, mean: mu.dot(outcome.x), variance });
    };
    return readAversions(options.riskAversions ?? 50).map((eta) => scope(() => portfolio(eta)));
  });
}
