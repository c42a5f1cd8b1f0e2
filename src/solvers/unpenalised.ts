import type { Control } from '../iteration/control.js';
import type { Outcome } from '../iteration/driver.js';
import type { Vector } from '../linalg/vector.js';
import type { LinearMap } from '../operators/linear-map.js';
import { nonnegativeSolver } from './lasso/choose.js';
import { TikhonovSolver } from './least-squares/tikhonov.js';

/** The x with the least residual, in the current scope. */
export function closestFit(A: LinearMap, b: Vector, nonnegative: boolean, control: Control): Outcome {
  const solver = nonnegative ? nonnegativeSolver(A) : new TikhonovSolver(A);
  solver.reset(b);
  return solver.solve(0, control);
}
