import { readVector } from '../../linalg/vector.js';
import {
  checkFunction,
  checkNumber,
  checkOptions,
  checkSize,
  type NumberArray,
} from '../../runtime/checks.js';
import { scope } from '../../runtime/heap.js';
import type { Operator } from '../types.js';
import { denseFromEntries } from './dense.js';

export interface IntegralOptions {
  kernel: (s: number, t: number) => number;
  /** Where x is sampled. `quadrature` gives these and the weights. */
  nodes: NumberArray;
  weights: NumberArray;
  /** Where the result is sampled. By default at the nodes. */
  points?: NumberArray;
}

/** (A x)(s) = ∫ kernel(s, t) x(t) dt, as the dense matrix of kernel(points[i], nodes[j]) weights[j]. */
export function integralOperator(options: IntegralOptions): Operator {
  checkOptions(options, 'integralOperator', ['kernel', 'nodes', 'weights', 'points']);
  const kernel = checkFunction(options.kernel, 'kernel');
  const read = (name: 'nodes' | 'weights' | 'points', length?: number): Float64Array => {
    const values = scope(() => readVector(options[name], name, length, 'the length of nodes').toArray());
    checkSize(values.length, `the length of ${name}`);
    return values;
  };
  const nodes = read('nodes');
  const weights = read('weights', nodes.length);
  const points = options.points === undefined ? nodes : read('points');
  return denseFromEntries(points.length, nodes.length, (i, j) => {
    const value = kernel(points[i], nodes[j]);
    return (
      weights[j] * (Number.isFinite(value) ? value : checkNumber(value, `kernel(${points[i]}, ${nodes[j]})`))
    );
  });
}
