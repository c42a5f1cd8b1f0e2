// The 95% intervals cover what docs/uncertainty.md says they cover, over many draws of the noise.
import { expect, test } from 'vitest';
import { convolution, solve, uncertainty } from '../../src/index.js';
import { chooser } from '../support/draws.js';
import { mean, range, times } from '../support/reference.js';

const random = chooser(1);
const [table, tall] = [40, 200].map((rows) =>
  random.matrix(rows, 6).map((row) => row.map((value) => value + 0.5 * row[0])),
);
const truth = [2, 1, 1.5, 1, 3, 1];
const noisy = (clean, size) => (own) => Array.from(clean, (z) => z + size * own.normal());
const blur = convolution({ kernel: [0.25, 0.5, 0.25], shape: [3000] });
const wave = range(3000).map((j) => Math.sin(j / 20));
const odds = times(tall, truth).map((z) => Math.exp(z / 8));

/** Each has an operator, a way to draw b, options, a number of trials, and the target if it is not the mean estimate. */
const CASES = {
  'least squares': [table, noisy(times(table, truth), 1), { intercept: true }, 600, () => truth],
  Tikhonov: [
    table,
    noisy(times(table, truth), 1),
    { lambda: 10, noiseStd: 1 },
    600,
    () => solve(table, times(table, truth), { lambda: 10 }).x,
  ],
  'Tikhonov with unknown noise': [
    table,
    noisy(times(table, truth), 1),
    { lambda: 1 },
    600,
    () => solve(table, times(table, truth), { lambda: 1 }).x,
  ],
  probing: [
    blur,
    noisy(blur.apply(wave), 0.1),
    { lambda: 0.01, samples: 50 },
    5,
    () => solve(blur, blur.apply(wave), { lambda: 0.01 }).x,
  ],
  logistic: [
    tall,
    (own) => odds.map((each) => Number(own.chance(each / (1 + each)))),
    { loss: 'logistic' },
    400,
    () => truth.map((value) => value / 8),
  ],
  'non-negative': [table, noisy(times(table, truth), 1), { nonnegative: true, samples: 60 }, 400],
  lasso: [
    table,
    noisy(times(table, truth), 1),
    { penalty: 'l1', lambda: 4, intercept: true, samples: 60 },
    400,
  ],
  quantile: [
    tall.slice(0, 100),
    noisy(times(tall.slice(0, 100), truth), 1),
    { loss: 'quantile', quantile: 0.7, intercept: true, samples: 20 },
    200,
  ],
};

test.each(Object.keys(CASES))('%s', (name) => {
  const [A, drawData, options, trials, target] = CASES[name];
  const own = chooser(name.length);
  const results = range(trials).map((seed) => uncertainty(A, drawData(own), { ...options, seed }));
  const centre = target?.() ?? truth.map((_, j) => mean(results.map(({ x }) => x[j])));
  const covered = mean(
    results.flatMap(({ interval: { lower, upper } }) =>
      Array.from(centre, (value, j) => Number(lower[j] <= value && value <= upper[j])),
    ),
  );
  expect(covered).toBeGreaterThanOrEqual(0.93);
  expect(covered).toBeLessThanOrEqual(0.97);
});
