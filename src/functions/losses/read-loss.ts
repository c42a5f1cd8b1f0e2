import { Vector } from '../../linalg/vector.js';
import { checkChoice, checkNonnegative, checkNumber, checkPositive } from '../../runtime/checks.js';
import { unsupported } from '../../runtime/errors.js';
import { halfSquaredNorm, l1Norm } from '../penalties/elastic-net.js';
import { equalGroups, Grouped } from '../penalties/groups.js';
import { readWeights } from '../penalties/read-penalty.js';
import type { Penalty } from '../penalty.js';
import type { LossName, LossOptions } from '../types.js';
import { Huber, Logistic, Pinball, Poisson } from './data-terms.js';

export const LOSS_OPTIONS: readonly string[] = [
  'loss',
  'rowWeights',
  'huberThreshold',
  'quantile',
  'background',
];
export const LOSS_NAMES: readonly LossName[] = ['squares', 'huber', 'l1', 'poisson', 'logistic', 'quantile'];

function readBackground(background: LossOptions['background'], count: number): Vector | undefined {
  if (typeof background === 'number')
    return Vector.empty(count).fill(checkNonnegative(background, 'background'));
  return readWeights(
    background,
    'background',
    count,
    'one for each entry of b; with folds or weights of zero, give one number',
  );
}

/** The data term as a function of A x − b, in the current scope. Undefined stands for plain ½‖·‖². */
export function readLoss(
  options: LossOptions,
  { rows, complexOutput }: { rows: number; complexOutput: boolean },
): Penalty | undefined {
  const name = checkChoice(options.loss ?? 'squares', 'loss', LOSS_NAMES);
  if (name !== 'huber' && options.huberThreshold !== undefined)
    throw unsupported(`huberThreshold does not apply to loss '${name}'`);
  if (name !== 'quantile' && options.quantile !== undefined)
    throw unsupported(`quantile does not apply to loss '${name}'`);
  if (name !== 'poisson' && options.background !== undefined)
    throw unsupported(`background does not apply to loss '${name}'`);
  if (complexOutput && name !== 'squares' && name !== 'l1')
    throw unsupported(`loss '${name}' does not apply to complex data`);
  const count = complexOutput ? rows / 2 : rows;
  const weights = readWeights(options.rowWeights, 'rowWeights', count, 'one for each entry of b');
  if (name === 'huber') return new Huber(checkPositive(options.huberThreshold, 'huberThreshold'), weights);
  if (name === 'poisson')
    return new Poisson(Vector.empty(0), 'residual', weights, readBackground(options.background, count));
  if (name === 'logistic') return new Logistic(Vector.empty(0), weights);
  if (name === 'quantile') {
    const share = checkNumber(
      options.quantile ?? 0.5,
      'quantile',
      'above 0 and below 1',
      (q) => q > 0 && q < 1,
    );
    return new Pinball(share, 1 - share, weights);
  }
  if (name === 'l1')
    return complexOutput ? new Grouped(equalGroups(count, 2), l1Norm({ weights })) : l1Norm({ weights });
  if (!weights || !complexOutput) return weights && halfSquaredNorm({ weights });
  const paired = Vector.empty(rows).fill(1);
  return halfSquaredNorm({ weights: equalGroups(count, 2).scale(weights, paired, paired) });
}
