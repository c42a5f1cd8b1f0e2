// Problems on functions, whose norms carry quadrature weights.
import { LpSpace } from '../functions/mirror-maps/lp-space.js';
import { noiseNorm } from '../iteration/noise.js';
import { checkFinite, Vector } from '../linalg/vector.js';
import type { NonlinearOperator, Operator } from '../operators/types.js';
import { scope } from '../runtime/heap.js';
import { streamFor } from './draws.js';
import type { Problem, ProblemOptions } from './problem.js';

/** A problem whose `noise`, like `noise` and `relativeNoise` among its options, is in the norm of `rowWeights`. */
export interface WeightedProblem<Model = NonlinearOperator> extends Omit<Problem, 'A'> {
  readonly A: Model;
  readonly gridWeights: Float64Array;
  readonly rowWeights: Float64Array;
  /** The start that the problem's paper takes. */
  readonly x0: Float64Array;
}

type Parts<Model> = Omit<WeightedProblem<Model>, 'b' | 'noise' | 'exactData'>;

/** Makes the data, with white Gaussian noise. It takes over A, which is freed if the options are refused. */
export function weightedProblem<Model extends Operator | NonlinearOperator>(
  parts: Parts<Model>,
  options: ProblemOptions,
): WeightedProblem<Model> {
  try {
    const exactData = parts.A.apply(parts.truth);
    return scope(() => {
      const b = checkFinite(Vector.of(exactData), (index) => `entry ${index} of the data of truth`);
      const Y = new LpSpace(b.length, 2, Vector.of(parts.rowWeights));
      const level = noiseNorm(options, { length: b.length, norm: () => Y.norm(b) }) ?? 0;
      const error = streamFor('gaussian', options.seed).fillNormal(Vector.empty(b.length));
      error.scale(options.noiseStd ?? level / Y.norm(error));
      return { ...parts, exactData, b: b.add(1, error).toArray(), noise: Y.norm(error) };
    });
  } catch (error) {
    parts.A.dispose();
    throw error;
  }
}
