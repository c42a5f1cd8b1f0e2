import type { LineVariation } from '../../functions/penalties/variation.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import * as kernels from '../../runtime/kernels.js';
import type { Gauge } from '../proximal/gram-blocks.js';
import { VariationProblem } from './problem.js';

/** The duality gap for total variation on a line, from the dual field of one more proximal gradient step. */
export function lineGauge(A: LinearMap, line: LineVariation, nonnegative: boolean): Gauge {
  const problem = new VariationProblem(A, { D: line.D, isotropic: true, nonnegative });
  const [point, shrunk, field] = [A.cols, A.cols, A.cols].map(Vector.empty);
  const curvature = A.normBound() ** 2;
  return (x, gradient, b, lambda) => {
    [problem.b, problem.lambda] = [b, lambda];
    if (lambda === 0) return problem.measure(x);
    line.prox(point.combine(curvature, x, -1, gradient), lambda, shrunk);
    kernels.variationLineFlow(A.cols, point, shrunk, line.D.boundary === 'periodic', field);
    return problem.measure(x, field);
  };
}
