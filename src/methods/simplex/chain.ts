// The start and the end of the search for a chain with one given distribution.

import { ElasticNet } from '../../functions/penalties/elastic-net.js';
import type { Control } from '../../iteration/control.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import { DenseMap } from '../../operators/matrices/dense.js';
import { temporary } from '../../runtime/heap.js';
import { innerSolver } from '../../solvers/routes.js';

/** The most states whose equations are worth writing out. */
export const MOST_COMPLETED = 128;

function normalised(chain: Matrix): Vector {
  const ones = Vector.empty(chain.rows).fill(1);
  return chain.scale(ones.divide(ones, chain.apply(ones, ones.clone()))).data;
}

/**
 * The identity keeps every distribution and is the sparsest of all, so the start leaves it out of reach: no state
 * follows itself, unless it is so likely that it must.
 */
export function movingChain(distribution: Vector): Vector {
  const { length } = distribution;
  const chain = Matrix.empty(length, length);
  const mustStay = distribution.clone().scale(2, distribution, -distribution.sum()).clamp(0, Infinity);
  chain.data.fill(1);
  chain.diagonal().copy(new Matrix(mustStay.divide(mustStay, mustStay), length, 1));
  return normalised(chain);
}

/**
 * A chain that keeps the distribution exactly, by active-set steps from a rough one. They bring back the few entries
 * that thresholding should not have dropped, and end on fewer than two for each state.
 */
export function completedChain(distribution: Vector, rough: Vector, control: Control): Vector | undefined {
  const n = distribution.length;
  const shares = distribution.clone().scale(1 / distribution.max());
  const [equations, data] = [Matrix.zeros(2 * n, n * n), Vector.empty(2 * n).fill(1)];
  data.part(0, n).copy(shares);
  for (let i = 0; i < n; i++) {
    equations.window(0, n, i * n, n).addDiagonal(shares.get(i));
    equations
      .row(n + i)
      .part(i * n, n)
      .fill(1);
  }
  const allowed = movingChain(distribution);
  equations.scale(undefined, allowed.divide(allowed, allowed));
  const A = temporary(new DenseMap(2 * n, n * n, () => equations));
  const solver = innerSolver(A, new ElasticNet(0, 0, { nonnegative: true }));
  solver.reset(data, rough);
  const { x, status } = solver.solve(0, control.inner());
  return status === 'converged' ? normalised(new Matrix(x, n, n)) : undefined;
}
