import { expect, test } from 'vitest';
import { errorOf, integration, lpNorm, median, relativeErrorOf, settingOf } from '../../support/iterative.js';
import { seeded } from '../../support/random.js';
import { dot, range, scaled, transposeTimes } from '../../support/reference.js';
import * as library from './library.js';

const { banachLandweber, optionPrices } = library;

function run(signal, level, seed, more) {
  const { A, b, options, ...rest } = integration(library, signal, level, seed);
  return { ...rest, ...banachLandweber(A, b, { ...options, exponent: 1.1, ...more }) };
}

test.each([
  ['explicit', 'parabola', 0.05, 63, 0.05],
  ['explicit', 'parabola', 0.01, 335, 0.2],
  ['explicit', 'spikes', 0.05, 253, 0.2],
  [0.1, 'parabola', 0.05, 863, 0.1],
  [0.1, 'parabola', 0.01, 7530, 0.1],
  [0.1, 'spikes', 0.05, 4023, 0.1],
])(
  'the step %s on the %s at noise %d takes the published %d steps',
  (step, signal, level, count, tolerance) => {
    const options = typeof step === 'number' ? { stepSize: step } : { stepRule: step };
    expect(run(signal, level, 1, options).iterations).toBeNear(count, tolerance);
  },
);

test.each([
  ['parabola', 0.05, 28],
  ['parabola', 0.01, 93],
  ['spikes', 0.05, 104],
])('the line search on the %s at noise %d takes about the published %d steps', (signal, level, count) => {
  expect(median(range(15).map((seed) => run(signal, level, seed).iterations))).toBeNear(count, 0.4);
});

test('the two steps coincide in L², and the degree of the data term cancels', () => {
  const after = (more) => run('spikes', 0.01, 3, { maxIterations: 20, ...more }).x;
  expect(after({ exponent: 2 })).toBeNear(after({ exponent: 2, stepRule: 'explicit' }), 1e-9);
  expect(after({ stepRule: 'explicit', dataDegree: 3 })).toBeNear(after({ stepRule: 'explicit' }), 1e-10);
});

test('the smoothness constant sets the explicit stepRule, and does not matter to the line search', () => {
  expect(
    [9, 11].map(
      (dualSmoothness) => run('parabola', 0.05, 1, { stepRule: 'explicit', dualSmoothness }).iterations,
    ),
  ).toBeNear([58, 70], 0.04);
  const [x, y] = [1, 100].map(
    (dualSmoothness) => run('parabola', 0.05, 1, { dualSmoothness, maxIterations: 5 }).x,
  );
  expect(x).toBeNear(y, 1e-5);
});

test.each([3, 6])(
  'the explicit step in L^%d minimises its bound, for the true constant of the dual space',
  (q) => {
    const random = seeded(q);
    const [A, b, dual] = [random.matrix(5, 7), random.vector(5), q / (q - 1)];
    const duality = (t) => Math.sign(t) * Math.abs(t) ** (dual - 1);
    // The Hölder constant of the duality map, which is homogeneous.
    const G = Math.max(...range(200).map((k) => (1 - duality(k / 100 - 1)) / (2 - k / 100) ** (dual - 1)));
    const direction = transposeTimes(A, b);
    // Where the slope of G ‖t d‖^q* / q* − t ‖b‖² vanishes.
    const step = (dot(b, b) / (G * lpNorm(direction, dual) ** dual)) ** (q - 1);
    const { x } = banachLandweber(A, b, { exponent: q, stepRule: 'explicit', stopAfter: 1 });
    expect(x).toBeNear(scaled(direction, step).map(duality), 1e-10);
  },
);

test('a cap turns both rules into the constant step', () => {
  const after = (more) => run('parabola', 0.05, 1, { maxIterations: 10, ...more }).x;
  expect(after({ maxStepSize: 0.01 })).toBeNear(after({ stepSize: 0.01 }), 1e-12);
});

test.each([
  { exponent: 1.01 },
  { exponent: 4 },
  { exponent: 4, stepRule: 'explicit' },
  { exponent: 1.5, stepRule: 'constant', maxIterations: 1e5 },
  { exponent: 1.5, dataExponent: 1.5 },
])('%j reaches the noise level', (options) => {
  const { A, b, h, options: setting } = integration(library, 'parabola', 0.05, 1);
  const { status, x } = banachLandweber(A, b, { ...setting, ...options });
  expect(status).toBe('discrepancy');
  expect(errorOf(A.apply(x), b, options.dataExponent, h)).toBeLessThanOrEqual(1.2 * setting.noise);
});

test.each([
  [0.01, 0.258],
  [0.001, 0.066],
])('option prices with noise %d give an error of %d', (relativeNoise, error) => {
  const problem = optionPrices(1000, { relativeNoise, seed: 1 });
  for (const stepRule of ['explicit', 'line-search']) {
    const options = { ...settingOf(problem), exponent: 1.1, nonlinearity: 1 / 3, tau: 2.1, stepRule };
    const { x, iterations } = banachLandweber(problem.A, problem.b, options);
    expect(relativeErrorOf(x, problem.truth, 1.1)).toBeNear(error, 0.1);
    if (stepRule === 'explicit' && relativeNoise === 0.001) expect(iterations).toBeNear(57.5, 7.5 / 57.5);
  }
});

test('a variance that is not positive ends the run', () => {
  const { A, b, x0 } = optionPrices(50);
  const { status, x } = banachLandweber(A, b, { x0: x0.map(() => -1) });
  expect(status).toBe('diverged');
  expect(x).toBeNear(
    x0.map(() => -1),
    1e-14,
  );
});
