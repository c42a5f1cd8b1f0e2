// Means over many runs, for stochastic approximation and directional derivatives.
import { expect, test } from 'vitest';
import {
  acceleratedStochasticApproximation,
  directionalDescent,
  robustStochasticApproximation,
} from '../../src/methods.js';
import { BALL_GAPS, meanOver, nesterov } from '../support/smooth-problems.js';

test.each(BALL_GAPS.slice(3))(
  'noise %d and %d steps leave the known mean gaps',
  (gradientNoise, maxIterations, ...row) => {
    const { objective, least } = nesterov(100, gradientNoise);
    const options = { l2Radius: 6, smoothness: 10, gradientNoise, maxIterations };
    for (const [k, method] of [acceleratedStochasticApproximation, robustStochasticApproximation].entries()) {
      const gap = meanOver(20, (seed) => method(objective, { ...options, seed }).objective - least);
      expect(gap).toBeNear(row[2 * k], 0.15);
      expect(gap).toBeLessThan(row[2 * k + 1]);
    }
  },
);

const { objective, least, x0 } = nesterov(100);

test.each([
  [{ stepFactor: 32 }, 1e-3],
  [{ stepFactor: 2000, geometry: 'l1' }, 1e-7],
  [{ stepFactor: 2000, geometry: 'l1', centre: 'origin' }, 2e-3],
  [{ stepFactor: 32, variant: 'plain' }, 0.4],
  [{ stepFactor: 12000, variant: 'plain', geometry: 'l1' }, 3.8e-3],
  [{ stepFactor: 128, variant: 'plain' }, 0.11],
  [{ stepFactor: 10, variant: 'gaussian' }, 0.008],
  [{}, 0.024],
])('directional descent with %j leaves a mean gap near %d', (options, known) => {
  const gap = meanOver(
    5,
    (seed) => directionalDescent(objective, { x0, smoothness: 10, seed, ...options }).objective - least,
  );
  expect(gap / known).toBeGreaterThan(1 / 3);
  expect(gap / known).toBeLessThan(3);
});

test('the start and the bound of that experiment have the known values', () => {
  expect(objective.value(x0) - least).toBeNear(202.9458, 1e-6);
  expect(directionalDescent(objective, { x0, smoothness: 10, radius: 9 + 1 / 101 }).expectedGap).toBeNear(
    15.6,
    0.005,
  );
});
