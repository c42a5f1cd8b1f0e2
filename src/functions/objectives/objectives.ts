// Ready-made objectives for the methods that take a function. Their arguments are read each time they are used.
import { readVector, Vector } from '../../linalg/vector.js';
import { readData, readOperator } from '../../operators/convert.js';
import { checkSymmetric } from '../../operators/symmetry.js';
import type { OperatorLike } from '../../operators/types.js';
import {
  checkArray,
  checkNonnegative,
  checkNumber,
  checkOptions,
  checkPositive,
  checkSize,
  type NumberArray,
} from '../../runtime/checks.js';
import { invalid, wrongLength } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import { Huber } from '../losses/data-terms.js';
import {
  type Objective,
  type ObjectiveLike,
  ORACLE,
  type Oracle,
  readOracle,
  SumOracle,
  statedSize,
} from './oracle.js';
import { MisfitOracle, NormOracle, QuadraticOracle, type ResidualLoss } from './ready-oracles.js';

class ReadyObjective implements Objective {
  readonly [ORACLE]: (size: number) => Oracle;

  constructor(
    readonly size: number | undefined,
    build: (size: number) => Oracle,
  ) {
    this[ORACLE] = build;
    // Bad arguments are refused now, and not at the first use.
    scope(() => build(size ?? 1));
  }

  value(x: NumberArray): number {
    return this.at(x, false, (oracle, point) => oracle.value(point));
  }

  gradient(x: NumberArray, out?: Float64Array): Float64Array {
    if (out !== undefined && !(ArrayBuffer.isView(out) && /^Float/.test(out.constructor.name)))
      throw invalid('out', 'a Float64Array', out);
    return this.at(x, true, (oracle, point) => {
      if (out && out.length !== point.length)
        throw wrongLength('out', out.length, point.length, 'the length of x');
      const gradient = oracle.gradient(point, Vector.empty(point.length));
      out?.set(gradient.view());
      return out ?? gradient.toArray();
    });
  }

  private at<T>(x: NumberArray, needsGradient: boolean, use: (oracle: Oracle, point: Vector) => T): T {
    return scope(() => {
      const point = readVector(x, 'x', this.size, 'the number of unknowns');
      const size = checkSize(point.length, 'the length of x');
      return use(readOracle(this, 'objective', size, needsGradient), point);
    });
  }
}

interface BatchOptions {
  /** Stochastic methods then see this many random rows at a time. By default they see all rows. */
  batchSize?: number;
}

function misfit(A: OperatorLike, b: NumberArray, loss: ResidualLoss, { batchSize }: BatchOptions): Objective {
  if (batchSize !== undefined) checkSize(batchSize, 'batchSize');
  return new ReadyObjective(
    scope(() => readOperator(A).cols),
    () => {
      const map = readOperator(A);
      return new MisfitOracle(map, readData(b, map), loss, batchSize);
    },
  );
}

/** ½‖Ax − b‖² */
export function leastSquares(A: OperatorLike, b: NumberArray, options: BatchOptions = {}): Objective {
  return misfit(A, b, 'squares', checkOptions(options, 'objectives.leastSquares', ['batchSize']));
}

/** Σ h((Ax − b)ᵢ), where h(t) is ½t² up to |t| = threshold and grows linearly beyond. */
export function huber(
  A: OperatorLike,
  b: NumberArray,
  options: BatchOptions & { threshold: number },
): Objective {
  checkOptions(options, 'objectives.huber', ['threshold', 'batchSize']);
  return misfit(A, b, new Huber(checkPositive(options.threshold, 'threshold')), options);
}

/** ‖Ax − b‖₁ */
export function absoluteDeviations(A: OperatorLike, b: NumberArray, options: BatchOptions = {}): Objective {
  return misfit(A, b, 'l1', checkOptions(options, 'objectives.absoluteDeviations', ['batchSize']));
}

/** ½ xᵀQ x + cᵀx, for a symmetric positive semidefinite Q. */
export function quadratic(Q: OperatorLike, c?: NumberArray): Objective {
  const cols = scope(() => {
    const map = readOperator(Q, 'Q');
    return checkSymmetric(map, 'Q', map.cols, 'objectives.quadratic').cols;
  });
  return new ReadyObjective(cols, (size) => {
    const slope = c === undefined ? Vector.zeros(size) : readVector(c, 'c', size, 'the columns of Q');
    return new QuadraticOracle(readOperator(Q, 'Q'), slope);
  });
}

/** cᵀx */
export function linear(c: NumberArray): Objective {
  const length = checkSize(checkArray(c, 'c').length, 'the length of c');
  return new ReadyObjective(
    length,
    (size) => new QuadraticOracle(undefined, readVector(c, 'c', size, 'as before')),
  );
}

/** ‖x − centre‖ₚ, for 1 ≤ p < ∞. By default p = 2 and the centre is the origin. */
export function norm(options: { p?: number; centre?: NumberArray } = {}): Objective {
  const { p = 2, centre } = checkOptions(options, 'objectives.norm', ['p', 'centre']);
  checkNumber(p, 'p', 'a finite number of at least 1', (value) => value >= 1);
  if (centre === undefined)
    return new ReadyObjective(undefined, (size) => new NormOracle(p, Vector.zeros(size)));
  const length = checkSize(checkArray(centre, 'centre').length, 'the length of centre');
  return new ReadyObjective(
    length,
    (size) => new NormOracle(p, readVector(centre, 'centre', size, 'as before')),
  );
}

/** Σ weightsₖ termsₖ + offset. The terms may be your own. A negative offset turns f into the constraint f ≤ level. */
export function sum(
  terms: readonly ObjectiveLike[],
  options: { weights?: NumberArray; offset?: number } = {},
): Objective {
  checkOptions(options, 'objectives.sum', ['weights', 'offset']);
  if (!Array.isArray(terms) || terms.length === 0)
    throw invalid('terms', 'a non-empty array of objectives', terms);
  const offset = checkNumber(options.offset ?? 0, 'offset');
  const weights = checkArray(options.weights ?? terms.map(() => 1), 'weights');
  if (weights.length !== terms.length)
    throw wrongLength('weights', weights.length, terms.length, 'one for each term');
  const factors = Array.from(weights, (weight, k) => checkNonnegative(weight, `weights[${k}]`));
  const sizes = terms.map((term, k) => statedSize(term, `terms[${k}]`));
  return new ReadyObjective(
    sizes.find((size) => size !== undefined),
    (size) =>
      new SumOracle(
        terms.map((term, k) => readOracle(term, `terms[${k}]`, size, false)),
        factors,
        offset,
      ),
  );
}
