// What `solve` offers, by name, for the command line's help.
import { LOSS_NAMES as DATA_TERMS } from '../functions/losses/read-loss.js';
import { LASSO_METHODS } from '../solvers/lasso/choose.js';
import { TIKHONOV_METHODS } from '../solvers/least-squares/tikhonov.js';
import { PROXIMAL_METHODS } from '../solvers/proximal/proximal-solver.js';
import { VARIATION_METHODS } from '../solvers/variation/variation-solver.js';
import { ITERATIVE_METHODS } from './iterative.js';
import { PURSUIT_METHODS } from './sparse.js';

export { optionsOf, PENALTY_NAMES } from '../functions/penalties/read-penalty.js';
export { RULES } from '../parameter/rules.js';

export const LOSS_NAMES: readonly string[] = [...DATA_TERMS, 'maximum'];

/** The values of `method`, by the problems that they are for. */
export const METHODS: Readonly<Record<string, readonly string[]>> = {
  'none and l2': TIKHONOV_METHODS,
  'l1, and none with x ≥ 0': LASSO_METHODS,
  tv: VARIATION_METHODS,
  'tv denoising on one axis': ['exact-prox'],
  'any penalty and loss': PROXIMAL_METHODS,
  'a noise level and no λ': ITERATIVE_METHODS,
  'a number of non-zeros': PURSUIT_METHODS,
  'the same on the simplex': ['l0-simplex'],
  'l1 with the loss maximum': ['mirror-prox-l1'],
};
