import { describe, expect, test } from 'vitest';
import { Vector } from '../../../src/linalg/vector.js';
import { geometricProximalGradient as gpg, ista, stochasticMatrix } from '../../../src/methods.js';
import { scope } from '../../../src/runtime/heap.js';
import { sphereShrink } from '../../../src/runtime/kernels.js';
import { networkProblem, networks, stationary } from '../../support/markov-examples.js';
import { seeded } from '../../support/random.js';
import {
  maxAbs,
  minus,
  norm,
  norm1,
  range,
  scaled,
  sum,
  times,
  transposeTimes,
} from '../../support/reference.js';
import { poisoned, withoutLeaks } from '../../support/runtime.js';
import { simplexFixture, spikes, supportOf } from '../../support/sparse-problems.js';

const { A, b, truth } = simplexFixture();
const solution = spikes(100, { 3: 0.349034, 17: 0.25109, 42: 0.198663, 64: 0.150522, 90: 0.050691 });
const rowsOf = (x, n) => range(x.length / n).map((i) => [...x.slice(n * i, n * (i + 1))]);
const shrink = (z, threshold) =>
  scope(() => {
    const out = poisoned(z.length);
    sphereShrink(1, z.length, Vector.of(z), threshold, out);
    return [...out.toArray()];
  });

test('the prox on the sphere has its closed form, and no unit vector beats it', () => {
  expect(shrink([0.9, -0.5, 0.1, 0.3], 0.2)).toBeNear([0.9113224, -0.3905667, 0, 0.1301889], 1e-7);
  expect(shrink([0.1, -0.15, 0.05], 0.2)).toEqual([0, -1, 0]);
  expect(shrink([0, 0], 0)).toEqual([1, 0]);
  const random = seeded(1);
  for (const n of range(19).map((k) => k + 1)) {
    const [z, threshold] = [random.vector(n), 2 * random.uniform()];
    const cost = (y) => norm(minus(y, z)) ** 2 / 2 + threshold * norm1(y);
    const y = shrink(z, threshold);
    const rivals = range(100).map((k) =>
      k % 2 ? random.sparseVector(n, 1 + random.below(n)) : y.map((v) => v + 0.01 * random.normal()),
    );
    expect(norm(y)).toBeNear(1, 1e-15);
    expect(Math.min(...rivals.map((v) => cost(scaled(v, 1 / norm(v)))))).toBeGreaterThan(cost(y) - 1e-14);
  }
});

describe('geometricProximalGradient', () => {
  test.each([{ stepSize: 0.01 }, { stepSize: 0.1 }, { stepSize: 1 }, {}, { stepSize: 1, reuseStep: true }])(
    'descends to the known minimum: %o',
    (options) => {
      const { x, objective, history, status } = withoutLeaks(() =>
        gpg(A, b, { lambda: 0.01, tolerance: 1e-9, history: true, ...options }),
      );
      expect([status, supportOf(x)]).toEqual(['converged', supportOf(truth)]);
      expect(maxAbs(minus(x, solution))).toBeLessThan(1e-6);
      expect(objective).toBeNear(0.02240261, 1e-6);
      expect(
        history.every((entry, i) => i === 0 || entry.objective <= history[i - 1].objective * (1 + 1e-14)),
      ).toBe(true);
    },
  );

  test('its defaults find that minimum too', () => {
    expect(gpg(A, b).x).toBeNear(solution, 1e-4);
  });

  test('keeps the best of several first steps, and a zero stays zero', () => {
    const run = (options) => gpg(A, b, { lambda: 0.01, tolerance: 1e-3, ...options });
    expect(supportOf(run({ stepSize: 1e-5 }).x).length).toBeGreaterThan(50);
    expect(run({ stepSize: [1e-5, 0.1] })).toEqual(run({ stepSize: 0.1 }));
    expect(run({ x0: range(100).map((j) => Number(j !== 3)) }).x[3]).toBe(0);
  });

  test('each of several columns is a stationary probability vector', () => {
    const B = [b, times(A, spikes(100, { 1: 0.5, 50: 0.5 }))];
    const columns = rowsOf(
      withoutLeaks(() => gpg(A, B, { lambda: 0.01, stepSize: 0.02, tolerance: 1e-10 })).x,
      100,
    );
    expect(columns[0]).toBeNear(solution, 3e-6);
    expect([supportOf(columns[1]), sum(columns[1]).toFixed(12)]).toEqual([[1, 50], '1.000000000000']);
    const slopes = transposeTimes(A, minus(times(A, columns[1]), B[1])).map(
      (g, j) => g + 0.005 / Math.sqrt(columns[1][j]),
    );
    expect(slopes[1]).toBeNear(slopes[50], 1e-5);
  });

  test('lambda falls only as its rule says, and not below its floor', () => {
    const run = (options) =>
      gpg(A, b, { lambda: 0.01, stepSize: 0.005, tolerance: 0, maxIterations: 2000, ...options });
    expect(run({ decrease: 'on-rejection', maxIterations: 100, stepSize: 5e-4 }).lambda).toBe(0.01);
    expect(run({ decrease: 'on-acceptance', stagnation: 1 }).lambda).toBeNear(1e-10, 1e-12);
    expect(run({ decrease: 'on-acceptance', leastLambda: 1e-3 }).lambda).toBe(1e-3);
  });

  test.each([
    { lambda: -1 },
    { stepSize: 0 },
    { stepSize: [] },
    { decrease: true },
    { lambdaFactor: 0.5 },
    { lambdaFactor: 1, decrease: 'on-rejection' },
    { shrinkFactor: 1 },
    { fastShrinkFactor: 0 },
    { overshoot: 0 },
    { minStepSize: 0 },
    { sufficientDecrease: 0 },
    { x0: scaled(truth, -1) },
    { x0: scaled(truth, 0) },
  ])('refuses an option out of range (%#)', (options) => {
    expect(() => gpg(A, b, options)).toRefuse(new RegExp(Object.keys(options)[0]));
  });
});

describe('stochasticMatrix', () => {
  const drift = (x) => norm(minus(transposeTimes(rowsOf(x, 8), stationary), stationary)) / norm(stationary);

  test("the paper's matrix is nearly stationary", () => {
    const x0 = [
      { 1: 1 },
      { 0: 0.3676, 6: 0.6324 },
      { 2: 1 },
      { 0: 0.2842, 4: 0.7158 },
      { 3: 0.7005, 4: 0.2995 },
      { 5: 1 },
      { 1: 0.5547, 3: 0.4453 },
      { 1: 1 },
    ].flatMap((row) => spikes(8, row));
    const { x } = stochasticMatrix(stationary, {
      x0,
      lambda: 1e-3,
      decrease: 'never',
      stepSize: 1,
      tolerance: 1e-9,
      maxIterations: 20_000,
    });
    expect(supportOf(x)).toHaveLength(12);
    expect(maxAbs(minus(x, x0))).toBeLessThan(0.005);
    expect(Math.abs(drift(x) - 0.0504)).toBeLessThan(5e-4);
  });

  const printed = {
    lambda: 5e-4,
    decrease: 'on-rejection',
    stagnation: 1e-5,
    lambdaFactor: 0.95,
    sufficientDecrease: 1e-5,
  };
  test.each([{ ...printed, stepSize: 30 }, { ...printed, stepSize: 50 }, {}])(
    'a decreasing lambda gives a sparse chain with the distribution (%#)',
    (options) => {
      const { x } = withoutLeaks(() => stochasticMatrix(stationary, options));
      expect(supportOf(x).length).toBeLessThanOrEqual(18);
      expect(drift(x)).toBeLessThan(1e-4);
      expect(rowsOf(x, 8).map(sum)).toBeNear(Array(8).fill(1), 1e-14);
    },
  );

  test('takes several distributions, and no negative one', () => {
    const D = [
      [0.5, 0.5, 0, 0],
      [0, 0, 0.2, 0.8],
    ];
    const X = rowsOf(stochasticMatrix(D).x, 4);
    for (const d of D) expect(transposeTimes(X, d)).toBeNear(d, 1e-3);
    expect(() => stochasticMatrix([1, -1])).toFailWith('INVALID_ARGUMENT', /distributions\[1\]/);
  });
});

test('projected gradient reaches the least misfit that the misprinted network allows', () => {
  const { A, b } = networkProblem(networks[1]);
  expect(
    Math.abs(ista(A, b, { simplex: true, backtracking: false, maxIterations: 300 }).objective - 2e-4),
  ).toBeLessThan(1e-7);
});
