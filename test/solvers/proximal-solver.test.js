import { describe, expect, it } from 'vitest';
import { ElasticNet, halfSquaredNorm, l1Norm } from '../../src/functions/penalties/elastic-net.js';
import { Control } from '../../src/iteration/control.js';
import { Vector } from '../../src/linalg/vector.js';
import { readOperator } from '../../src/operators/convert.js';
import { scope } from '../../src/runtime/heap.js';
import { ProximalSolver } from '../../src/solvers/proximal/proximal-solver.js';
import { seeded } from '../support/random.js';
import { maxAbs, minus, norm, soft, times, transposeTimes } from '../support/reference.js';
import { withoutLeaks } from '../support/runtime.js';

const random = seeded(3);
const A = random.matrix(40, 25);
const b = random.vector(40);
const weights = random.vector(25).map((w, i) => (i < 3 ? 0 : Math.abs(w)));

function withSolver(matrix, data, penalty, use) {
  return withoutLeaks(() =>
    scope(() => {
      const solver = new ProximalSolver(readOperator(matrix), penalty());
      solver.reset(Vector.of(data));
      return use(solver);
    }),
  );
}

function run(matrix, data, penalty, lambda) {
  return withSolver(matrix, data, penalty, (solver) => {
    const outcome = solver.solve(lambda, new Control({}, 'test'));
    return { ...outcome, x: outcome.x.toArray() };
  });
}

describe.each([
  ['l1', () => l1Norm(), (v) => soft(v, 2)],
  ['zero weights', () => l1Norm({ weights: Vector.of(weights) }), (v, i) => soft(v, 2 * weights[i])],
  ['non-negative l1', () => l1Norm({ nonnegative: true }), (v) => Math.max(0, v - 2)],
  ['non-negative l2', () => halfSquaredNorm({ nonnegative: true }), (v) => Math.max(0, v / 3)],
  ['non-negativity', () => new ElasticNet(0, 0, { nonnegative: true }), (v) => Math.max(0, v)],
])('ProximalSolver with %s', (_, penalty, prox) => {
  it('reaches a fixed point of the prox-gradient map', () => {
    const { x, status, iterations } = run(A, b, penalty, 2);
    expect(status).toBe('converged');
    expect(iterations).toBeLessThan(150);
    expect(minus(x, transposeTimes(A, minus(times(A, x), b))).map(prox)).toBeNear(x, 1e-6);
  });
});

it('knows the λ from which on the lasso gives zero', () => {
  const limit = withSolver(A, b, l1Norm, (solver) => solver.limit());
  expect(limit.lambda).toBeNear(maxAbs(transposeTimes(A, b)), 1e-14);
  expect(limit.residualNorm).toBeNear(norm(b), 1e-14);
});
