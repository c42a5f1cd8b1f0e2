// The paper's experiments at full length.
import { expect, test } from 'vitest';
import { adaptiveMirrorDescent, objectives } from '../../src/methods.js';
import {
  BALL_PROBLEM,
  STEINER_START,
  STEINER_TABLES,
  STEINER_VARIANTS,
  STRONGLY_CONVEX,
  steiner,
} from '../support/constrained-problems.js';
import { python } from '../support/python.js';
import { minus, norm } from '../support/reference.js';

test.each([
  [3, 56874],
  [4, 13720],
  [5, 64324],
])('Example %d takes %d steps', (example, steps) => {
  const result = adaptiveMirrorDescent(STRONGLY_CONVEX[example - 1].objective, {
    ...BALL_PROBLEM,
    distanceBound: 9,
  });
  expect(result.iterations).toBeNear(steps, 0.005);
  expect([result.converged, result.violation <= 0.05]).toEqual([true, true]);
});

test.each([1, 2])(
  'Table %d has the counts of the paper, in its order, and answers within their guarantees',
  (table) => {
    const { inequalities, optimum, rows } = STEINER_TABLES[table - 1];
    for (const [accuracy, published, independent] of rows) {
      const counts = STEINER_VARIANTS.map((variant, k) => {
        const result = adaptiveMirrorDescent(steiner(objectives), {
          ...STEINER_START,
          inequalities,
          accuracy,
          variant,
        });
        expect(result.iterations).toBeNear(published[k], 0.1);
        expect(result.iterations).toBeNear(independent[k], 0.01);
        expect(Math.max(...inequalities.map((g) => g.value(result.x)))).toBeLessThanOrEqual(accuracy);
        expect(result.objective - optimum).toBeLessThanOrEqual((variant === 'lipschitz' ? 1 : 10) * accuracy);
        return result.iterations;
      });
      expect(counts).toEqual(counts.toSorted((a, b) => b - a));
    }
  },
);

const RESTARTS = { ...BALL_PROBLEM, strongConvexity: 1, radius: 2 };

test('restarts solve Example 5 in six stages, and sooner without the guarantee', () => {
  const solution = python(`
import numpy as np
from scipy.optimize import minimize
digits = lambda text: np.array([[int(d) for d in row] for row in text.split()], float)
A, R = digits('9242236355 6724868851'), digits('1111111111 7862923326 6343516328 3527832152 2318121158 1891351352 1785593164 7358918788 6462923163 2344219118')
f = lambda x: ((A @ x - [1, 2]) ** 2).sum() / 2 + 0.05 * np.where(abs(x) < 1e-4, x * x / 2e-4, abs(x) - 5e-5).sum() + x @ x / 2
limits = dict(type='ineq', fun=lambda x: np.r_[-R @ x - x @ x / 2, 1 - x @ x])
result = minimize(f, np.zeros(10), method='SLSQP', constraints=limits, options=dict(ftol=1e-13, maxiter=2000)).x`);
  const { objective, optimum } = STRONGLY_CONVEX[4];
  expect(objective.value(solution)).toBeNear(optimum, 1e-4);
  const result = adaptiveMirrorDescent(objective, { ...RESTARTS, optimalGradient: 3, smoothness: 1018.8 });
  expect(result).toMatchObject({ converged: true, stages: 6, violation: expect.closeTo(0.0054, 3) });
  expect(result.iterations).toBeNear(94700, 0.01);
  expect(norm(minus(result.x, solution)) ** 2).toBeNear(1.4e-4, 0.1);
  const quick = adaptiveMirrorDescent(objective, { ...RESTARTS, stageAccuracy: (target) => target });
  expect(quick.iterations).toBeNear(1653, 0.01);
  expect(norm(minus(quick.x, solution)) ** 2).toBeNear(4.5e-3, 0.1);
});

test('partially adaptive restarts solve Example 4', () => {
  const constants = { optimalGradient: 0, smoothness: 121, constraintLipschitz: 22.67948 };
  const result = adaptiveMirrorDescent(STRONGLY_CONVEX[3].objective, {
    ...RESTARTS,
    ...constants,
    variant: 'partially-adaptive',
  });
  expect(result.iterations).toBeNear(129620, 0.001);
  expect([result.converged, result.objective < 1e-5]).toEqual([true, true]);
});
