import { describe, expect, test } from 'vitest';
import {
  divergence,
  entropicEquation,
  entropicErrors,
  errorOf,
  fourViews,
  largestRise,
  lpNorm,
} from '../../support/iterative.js';
import { dot, minus, range, scaled, sum, times, transposeTimes } from '../../support/reference.js';
import * as library from './library.js';

const { entropicLandweber, expectationMaximization, fourierDensity, smart, traced } = library;
const residuals = ({ history }) => history.map((entry) => entry.residualNorm);

describe('Fourier samples of a density', () => {
  const { A, b, truth, gridWeights, x0 } = fourierDensity(2001);
  const step = 0.9 / Math.sqrt(2 * Math.PI);
  const options = { gridWeights, mass: 1, stepSize: step };

  test.each([
    [10, 0.136749],
    [50, 0.0239265],
    [201, 2.60949e-4],
  ])('%d steps leave the error %d, and the accumulated form agrees', (stopAfter, error) => {
    const { x, multipliers } = entropicLandweber(A, b, { ...options, stopAfter, multipliers: true });
    expect(errorOf(x, truth, 1, gridWeights)).toBeNear(error, 1e-3);
    const shape = A.adjoint(multipliers).map((t, j) => Math.exp(t / gridWeights[j]));
    expect(scaled(shape, 1 / dot(shape, gridWeights))).toBeNear(x, 1e-12);
  });

  test('the residual is monotone, and both bounds of the paper hold', () => {
    const run = traced(entropicLandweber, A, b, { ...options, stopAfter: 1000, history: true }, (x) =>
      divergence(truth, x, gridWeights),
    );
    const start = divergence(truth, x0, gridWeights) / step - lpNorm(minus(A.apply(x0), b)) ** 2 / 2;
    expect(start).toBeNear(0.150873, 1e-5);
    expect(largestRise(residuals(run))).toBeLessThan(1e-16);
    expect(Math.max(...residuals(run).map((r, k) => ((k + 1) * r * r) / (2 * start)))).toBeNear(0.208, 5e-3);
    expect(Math.max(...run.trace.map((distance, k) => (k + 1) * distance))).toBeNear(0.267, 5e-3);
  });

  test('the discrepancy principle stops at k = 58, and the a priori rule rounds up', () => {
    const noisy = b.map((y, i) => y + (i % 2 ? 0 : (Math.SQRT2 * Math.sin((i / 2 + 1) ** 2)) / 500));
    const noise = errorOf(noisy, b);
    expect(noise).toBeNear(0.00862151, 1e-6);
    const { x, iterations, status } = entropicLandweber(A, noisy, { ...options, noise });
    expect([iterations, status]).toEqual([58, 'discrepancy']);
    expect(errorOf(x, truth, 1, gridWeights)).toBeNear(0.026556, 1e-3);
    expect(entropicLandweber(A, noisy, { ...options, noise, aPriori: 0.1 }).iterations).toBe(12);
    expect(
      entropicLandweber(A, noisy, { ...options, objectiveTarget: (1.1 * noise ** 2) / 2 }).iterations,
    ).toBe(58);
    expect(
      entropicLandweber(A, noisy, { ...options, noise, stepSize: undefined, stepRule: 'backtracking' })
        .iterations,
    ).toBeLessThan(20);
  });
});

test.each([
  [1, [0.13335, 0.02733, 0.03412, 0.08279]],
  [2, [0.0424, 0.03151, 0.0313, 0.0167]],
  [3, [0.03694, 0.00171, 0.0013, 0.01066]],
])('kernel %d leaves the errors %j', (number, errors) => {
  for (const [k, error] of entropicErrors(library, number).entries()) expect(error).toBeNear(errors[k], 5e-3);
});

test('stochastic steps on single rows keep up with full ones', () => {
  const { A, exact, truth, weights, ones, options } = entropicEquation(1);
  for (const blocks of [201, 20]) {
    const { x } = entropicLandweber(A, exact, { ...options, x0: ones, blocks, stopAfter: 10_000 });
    expect(errorOf(x, truth, 1, weights)).toBeNear(0.0625, 0.12);
  }
});

test('the safeguard rescues a step that is too long for a free mass', () => {
  const { A, exact, ones, options } = entropicEquation(1);
  const run = (safeguard) =>
    residuals(
      entropicLandweber(A, scaled(exact, 100), {
        ...options,
        x0: ones,
        safeguard,
        stopAfter: 199,
        history: true,
      }),
    );
  const [unguarded, guarded] = [run(false), run(true)];
  for (const [k, expected] of [
    [0, 244],
    [1, 13.06],
    [10, 13.06],
  ])
    expect(unguarded[k]).toBeNear(expected, 0.01);
  for (const [k, expected] of [
    [0, 4.877],
    [1, 2.124],
    [198, 0.946],
  ])
    expect(guarded[k]).toBeNear(expected, 0.01);
  expect(largestRise(guarded)).toBeLessThan(0);
});

describe('other data terms', () => {
  const { A, b, x0 } = fourViews();

  test('the Kullback-Leibler one gives SMART, built in or your own', () => {
    const expected = smart(A, b, { x0, stopAfter: 10 }).x;
    const own = {
      value: (z) => divergence(z, b),
      gradient: (z, out) => out.set(z.map((t, i) => Math.log(t / b[i]))),
    };
    expect(entropicLandweber(A, b, { x0, loss: 'kullback-leibler', stopAfter: 10 }).x).toBeNear(
      expected,
      1e-13,
    );
    expect(entropicLandweber(A, b, { x0, loss: own, stepSize: 1, stopAfter: 10 }).x).toBeNear(
      expected,
      1e-13,
    );
  });

  test('the Poisson one has the minimum that EM finds, which keeps the total count', () => {
    const em = expectationMaximization(A, b, { tolerance: 1e-7 });
    expect(em.objective).toBeNear(divergence(b, times(A, em.x)), 1e-10);
    expect(sum(times(A, em.x))).toBeNear(sum(b), 1e-13);
    const slopes = transposeTimes(
      A,
      times(A, em.x).map((z, i) => 1 - b[i] / z),
    );
    expect(Math.min(...slopes)).toBeGreaterThan(-1e-3);
    expect(
      entropicLandweber(A, b, { loss: 'poisson', stepRule: 'backtracking', maxIterations: 2000 }).objective,
    ).toBeNear(em.objective, 1e-3);
  });
});

test('EM keeps an empty column, empties one without counts, and passes over an empty row', () => {
  const A = [
    [1, 0, 0],
    [0, 2, 0],
  ];
  expect(expectationMaximization(A, [3, 0], { x0: [1, 1, 7] }).x).toBeNear([3, 0, 7], 1e-14);
  expect(expectationMaximization([...A, [0, 0, 0]], [3, 1, 1])).toMatchObject({
    status: 'converged',
    objective: 0,
    residualNorm: 1,
  });
  expect(() => expectationMaximization(A, [3, -1])).toFailWith('INVALID_ARGUMENT', /^b\[1\]/);
  expect(() =>
    expectationMaximization(
      [
        [2, -1],
        [1, 3],
      ],
      [1, 1],
    ),
  ).toFailWith('INVALID_ARGUMENT', /entry of A/);
});

test('an entry that underflows comes back, and a start with a zero is refused', () => {
  const identity = range(2).map((i) => [1 - i, i]);
  const { trace } = traced(entropicLandweber, identity, [0.4, 0.6], {
    mass: 1,
    x0: [0.9, 0.1],
    stepSize: 1e3,
    safeguard: false,
    stopAfter: 3,
  });
  expect(trace[0][0]).toBe(0);
  expect(trace[1][0]).toBeGreaterThan(0);
  expect(() => entropicLandweber(identity, [1, 1], { x0: [1, 0] })).toFailWith(
    'INVALID_ARGUMENT',
    /^x0\[1\]/,
  );
});
