// The order in which equations, or blocks of them, are taken.
import { Random } from '../../linalg/random.js';
import type { Vector } from '../../linalg/vector.js';
import { checkChoice, checkIndices, checkInteger, refuseOptions } from '../../runtime/checks.js';
import { wrongLength } from '../../runtime/errors.js';
import * as kernels from '../../runtime/kernels.js';
import { emptyIndices, type Indices } from '../../runtime/span.js';
import type { SamplingOptions } from './types.js';

/** Fills `out` with the items for the steps from this one on, `each` for every step. */
export type Draws = (iteration: number, out: Indices) => void;

function ownDraws(own: (iteration: number) => unknown, total: number, each: number): Draws {
  const name = 'the result of sampler';
  return (iteration, out) => {
    for (let at = 0; at < out.length; at += each) {
      const drawn = own(iteration + at / each);
      const items =
        typeof drawn === 'number'
          ? [checkInteger(drawn, name, 0, total - 1)]
          : checkIndices(drawn, name, total);
      if (items.length !== each) throw wrongLength(name, items.length, each, 'batchSize');
      out.write(items, at);
    }
  };
}

/** Draws from `total` items, in the current scope. `chances` gives their squared norms, in a vector to use up. */
export function readDraws(
  options: SamplingOptions,
  total: number,
  each: number,
  chances: () => Vector,
): Draws {
  const { sampler = 'uniform', seed } = options;
  if (typeof sampler === 'function' || sampler === 'cyclic')
    refuseOptions(options, ['seed'], 'to a sampler that is not random');
  if (typeof sampler === 'function') return ownDraws(sampler, total, each);
  if (checkChoice(sampler, 'sampler', ['uniform', 'cyclic', 'row-norms']) === 'cyclic')
    return (iteration, out) => kernels.cyclicIndices(out.length, total, (iteration * each) % total, out);
  const stream = new Random(seed).seed;
  if (sampler === 'uniform' && each > 1) {
    const order = emptyIndices(total);
    kernels.cyclicIndices(total, total, 0, order);
    return (iteration, out) => {
      kernels.drawDistinct(each, total, stream, iteration * each, order);
      out.write(order.part(0, each).view());
    };
  }
  const sums = sampler === 'row-norms' ? chances() : undefined;
  if (sums) kernels.runningSum(false, 1, total, 1, sums.clone(), sums);
  return (iteration, out) => kernels.drawIndices(out.length, total, sums, stream, iteration * each, out);
}
