// Nonlinear problems on an interval.
import type { Matrix } from '../linalg/matrix.js';
import { Vector } from '../linalg/vector.js';
import type { LinearMap } from '../operators/linear-map.js';
import { denseFromEntries } from '../operators/matrices/dense.js';
import { quadrature } from '../operators/matrices/quadrature.js';
import { Linearisation, NonlinearMap, ResidentMap } from '../operators/nonlinear-map.js';
import { checkInteger, checkSize } from '../runtime/checks.js';
import * as kernels from '../runtime/kernels.js';
import type { Indices } from '../runtime/span.js';
import { checkProblemOptions, type ProblemOptions, tabulate } from './problem.js';
import { type WeightedProblem, weightedProblem } from './weighted.js';

const { PI, exp, max, min, sin } = Math;

const MARKET = { strike: 0.85, rate: 0.05, firstMaturity: 0.1, firstVolatility: 0.68 };

class PriceLinearisation extends Linearisation {
  private readonly strikes: Vector;
  private readonly slopes: Vector;
  private readonly work: Vector;

  constructor(
    private readonly size: number,
    private readonly h: number,
  ) {
    super();
    const { strike, rate, firstMaturity } = MARKET;
    this.strikes = Vector.of(tabulate(size, (i) => strike * exp(-rate * (firstMaturity + (i + 1) * h))));
    [this.slopes, this.work] = [Vector.empty(size), Vector.empty(size)];
  }

  protected computeValue(x: Vector, out: Vector): Vector {
    const variances = this.integral(false, x, this.work);
    variances.scale(1, variances, MARKET.firstMaturity * MARKET.firstVolatility ** 2);
    kernels.callPrices(this.size, variances, this.strikes, out, this.slopes);
    return out;
  }

  protected computeDerivative(): LinearMap {
    const { size, slopes, work } = this;
    return new ResidentMap(
      size,
      size,
      (h, out) => out.multiply(slopes, this.integral(false, h, out)),
      (y, out) => this.integral(true, work.multiply(slopes, y), out),
    );
  }

  private integral(backwards: boolean, x: Vector, out: Vector): Vector {
    kernels.runningSum(backwards, 1, this.size, 1, x, out);
    return out.scale(this.h);
  }
}

class PriceMap extends NonlinearMap {
  protected createLinearisation(): Linearisation {
    return new PriceLinearisation(this.cols, (1 - MARKET.firstMaturity) / this.cols);
  }
}

/**
 * Recovers the squared volatility on [0.1, 1] from the Black-Scholes prices of calls with spot 1, strike 0.85 and rate
 * 0.05, one for each maturity, after Hein and Kazimierski. A price is NaN where the total variance is not positive.
 */
export function optionPrices(size: number, options: ProblemOptions = {}): WeightedProblem {
  checkProblemOptions(options, 'optionPrices');
  const { nodes, weights } = quadrature('midpoint', checkSize(size, 'size'), [MARKET.firstMaturity, 1]);
  const truth = nodes.map((t) => 3 * (t - 0.5) ** 2 + 0.2);
  const parts = {
    truth,
    shape: [size],
    gridWeights: weights,
    rowWeights: weights.slice(),
    x0: nodes.map(() => 0.4),
  };
  return weightedProblem({ A: new PriceMap(size, size), ...parts }, options);
}

/** K diag(factors), whose rows are copied without products. */
class ScaledColumns extends ResidentMap {
  constructor(
    private readonly K: LinearMap,
    private readonly factors: Vector,
    work: Vector,
  ) {
    super(
      K.rows,
      K.cols,
      (h, out) => K.applyInto(work.multiply(factors, h), out),
      (y, out) => out.multiply(factors, K.adjointInto(y, out)),
    );
  }

  override copyRows(indices: Indices | undefined, out: Matrix): Matrix {
    return this.K.copyRows(indices, out).scale(undefined, this.factors);
  }
}

class CubicLinearisation extends Linearisation {
  private readonly slopes: Vector;
  private readonly work: Vector;

  constructor(private readonly K: LinearMap) {
    super();
    [this.slopes, this.work] = [Vector.empty(K.cols), Vector.empty(K.cols)];
  }

  protected computeValue(x: Vector, out: Vector): Vector {
    this.K.applyInto(this.work.multiply(x, this.slopes.multiply(x, x)), out);
    this.slopes.scale(3);
    return out;
  }

  protected computeDerivative(): LinearMap {
    return new ScaledColumns(this.K, this.slopes, this.work);
  }
}

class CubicMap extends NonlinearMap {
  constructor(private readonly K: LinearMap) {
    super(K.rows, K.cols);
  }

  override dispose(): void {
    super.dispose();
    this.K.dispose();
  }

  protected createLinearisation(): Linearisation {
    return new CubicLinearisation(this.K);
  }
}

/**
 * Recovers sin πt on [0, 1] from ∫ k(s, t) x(t)³ dt, where k is Green's function of −u″, by the trapezoidal rule on
 * `cells` cells, after Sreedeep, George and Argyros. `x0` is their prior.
 */
export function cubicIntegralEquation(cells: number, options: ProblemOptions = {}): WeightedProblem {
  checkProblemOptions(options, 'cubicIntegralEquation');
  const size = checkInteger(cells, 'cells', 2) + 1;
  const { nodes, weights } = quadrature('trapezoid', size);
  const K = denseFromEntries(
    size,
    size,
    (i, j) => min(nodes[i], nodes[j]) * (1 - max(nodes[i], nodes[j])) * weights[j],
  );
  const truth = nodes.map((t) => sin(PI * t));
  const x0 = nodes.map((t, j) => truth[j] + 0.75 * (t * (1 - t) + (truth[j] / PI) ** 2));
  return weightedProblem(
    { A: new CubicMap(K), truth, shape: [size], gridWeights: weights, rowWeights: weights.slice(), x0 },
    options,
  );
}
