// What `solve` offers, by name, for the command line's help.
import { LOSS_NAMES as DATA_TERMS } from '../functions/losses/read-loss.js';
import { LASSO_METHODS, ROUTE_METHODS } from '../solvers/method-names.js';
import { ITERATIVE_METHODS } from './iterative.js';
import { PURSUIT_METHODS } from './sparse.js';

export { optionsOf, PENALTY_NAMES } from '../functions/penalties/read-penalty.js';
export { RULES } from '../parameter/rules.js';

export const LOSS_NAMES: readonly string[] = [...DATA_TERMS, 'maximum'];

/** The values of `method`, by the problems that they are for. */
export const METHODS: Readonly<Record<string, readonly string[]>> = {
  'none and l2': [...ROUTE_METHODS.quadratic, ...ROUTE_METHODS['sparse-quadratic']],
  'none and l2 within bounds': [...ROUTE_METHODS['bounded-quadratic'], ...ROUTE_METHODS['projected-newton']],
  'l1, and none with x ≥ 0': LASSO_METHODS,
  'l1 and elastic-net, huber or logistic': ROUTE_METHODS['proximal-newton'],
  tv: [...ROUTE_METHODS['variation-admm'], ...ROUTE_METHODS['variation-primal-dual']],
  'tv denoising on one axis': ROUTE_METHODS['line-denoising'],
  'any penalty and loss': (['fista', 'ista', 'admm', 'primal-dual', 'interior-point'] as const).flatMap(
    (route) => ROUTE_METHODS[route],
  ),
  'a noise level and no λ': ITERATIVE_METHODS,
  'a number of non-zeros': PURSUIT_METHODS,
  'the same on the simplex': ['l0-simplex'],
  'l1 with the loss maximum': ['mirror-prox-l1'],
};
