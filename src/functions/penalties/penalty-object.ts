import { readVector, type Vector } from '../../linalg/vector.js';
import { checkNonnegative, checkSize, isNumberArray, type NumberArray } from '../../runtime/checks.js';
import { invalid, wrongLength } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import type { Penalty } from '../penalty.js';
import type { ConstraintOptions, PenaltyFunction } from '../types.js';
import { BUILD, type Space } from './read-penalty.js';

/** A penalty on plain arrays. It is built in the heap for each use, with any constraints that a solver adds. */
export class PenaltyObject implements PenaltyFunction {
  readonly [BUILD]: (constraints: ConstraintOptions, space: Space) => Penalty;

  constructor(build: (constraints: ConstraintOptions, space: Space) => Penalty) {
    this[BUILD] = build;
  }

  value(x: NumberArray): number {
    return this.at(x, (penalty, point) => (penalty.contains(point) ? penalty.value(point) : Infinity));
  }

  prox(x: NumberArray, step: number, out?: Float64Array): Float64Array {
    checkNonnegative(step, 'step');
    if (out !== undefined && !(isNumberArray(out) && /^Float/.test(out.constructor.name)))
      throw invalid('out', 'a Float64Array', out);
    return this.at(x, (penalty, point) => {
      if (out && out.length !== point.length)
        throw wrongLength('out', out.length, point.length, 'the length of x');
      penalty.prepareProx();
      penalty.prox(point, step, point);
      out?.set(point.view());
      return out ?? point.toArray();
    });
  }

  private at<T>(x: NumberArray, use: (penalty: Penalty, point: Vector) => T): T {
    return scope(() => {
      const point = readVector(x, 'x');
      return use(this[BUILD]({}, { size: checkSize(point.length, 'the length of x') }), point);
    });
  }
}
