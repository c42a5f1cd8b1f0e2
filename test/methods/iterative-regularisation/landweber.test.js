import { describe, expect, test } from 'vitest';
import {
  divergence,
  errorOf,
  JIN_ELLIPTIC,
  JIN_RULES,
  largestRise,
  rankTwo,
  settingOf,
} from '../../support/iterative.js';
import { seeded } from '../../support/random.js';
import { minus, plus, range, times, transposeTimes } from '../../support/reference.js';
import * as library from './library.js';

const { landweber, ellipticCoefficient, traced } = library;

describe("Jin's Table 1", () => {
  const { A, truth, weights, dataFor, options } = rankTwo(library, 1000);

  test.each([
    [5e-2, [761, 167, 67]],
    [5e-3, [2632, 1651, 189]],
    [5e-4, [4509, 3495, 280]],
    [5e-5, [6387, 5348, 368]],
  ])('at a noise level of %d the rules take %j steps', (noise, counts) => {
    for (const [k, stepRule] of JIN_RULES.entries()) {
      const { x, iterations, status } = landweber(A, dataFor(noise), { ...options, noise, stepRule });
      expect(status).toBe('discrepancy');
      expect(Math.abs(iterations - counts[k])).toBeLessThanOrEqual(noise === 5e-4 ? 0 : 2);
      expect(errorOf(x, truth, 1, weights) / noise).toBeNear(0.95, 0.05, 1);
    }
  });

  test.each(JIN_RULES)('the Bregman distance never rises under the rule %s', (stepRule) => {
    const run = traced(landweber, A, dataFor(5e-3), { ...options, noise: 5e-3, stepRule }, (x) =>
      divergence(truth, x, weights),
    );
    expect(largestRise(run.trace)).toBeLessThan(1e-14);
  });

  test('the counts depend neither on the grid nor on the given norm', () => {
    const fine = rankTwo(library, 3000);
    expect(landweber(fine.A, fine.dataFor(5e-4), { ...fine.options, noise: 5e-4 }).iterations).toBe(280);
    const computed = landweber(A, dataFor(5e-2), {
      ...options,
      noise: 5e-2,
      stepRule: 'constant',
      operatorNorm: undefined,
    });
    expect(computed.iterations).toBe(761);
  });

  test.each(JIN_RULES)(
    'the a priori stop takes c / δ steps of the rule %s, and its error falls with δ',
    (stepRule) => {
      const errors = [5e-2, 5e-4].map((noise) => {
        const { x, ...result } = landweber(A, dataFor(noise), {
          ...options,
          noise,
          stepRule,
          aPriori: 1,
          maxStepSize: undefined,
        });
        expect(result).toMatchObject({
          iterations: Math.round(1 / noise),
          status: 'converged',
          rule: 'a-priori',
        });
        return errorOf(x, truth, 1, weights);
      });
      expect(errors[1]).toBeLessThan(errors[0] / 10);
    },
  );
});

test.each([
  ['minimal-error', 227, 8.3865e-3],
  ['noise-aware', 84, 8.3326e-3],
])("Jin's Table 2 holds on a coarse grid for the rule %s", (stepRule, count, error) => {
  const problem = ellipticCoefficient(32, { noise: 1e-4, seed: 1 });
  const { x, iterations } = landweber(problem.A, problem.b, {
    ...settingOf(problem),
    ...JIN_ELLIPTIC,
    stepRule,
  });
  expect(iterations).toBeNear(count, 0.1);
  expect(errorOf(x, problem.truth, 2, problem.gridWeights)).toBeNear(error, 0.25);
});

describe('penalties', () => {
  const random = seeded(8);
  const A = random.matrix(40, 60);

  test('without one, a constant step is the classical iteration', () => {
    const b = random.vector(40);
    const expected = range(7).reduce(
      (x) => plus(x, transposeTimes(A, minus(b, times(A, x))), 0.004),
      new Array(60).fill(0),
    );
    expect(landweber(A, b, { stepSize: 0.004, stopAfter: 7 }).x).toBeNear(expected, 1e-14);
  });

  test.each([
    [{ penalty: 'l1' }, range(60).map((j) => ({ 4: 2, 30: -1, 51: 1.5 })[j] ?? 0)],
    [{ penalty: 'tv', penaltyWeight: 20 }, range(60).map((j) => (j < 20 ? 1 : j < 45 ? -1 : 0.5))],
    [{ penalty: 'tv', shape: [6, 10], penaltyWeight: 10 }, range(60).map((j) => Number(j % 10 < 4))],
    [{ lower: 0, upper: 1 }, range(60).map((j) => Number(j % 17 === 0))],
  ])('%j recovers what it favours from few exact data', (options, truth) => {
    const { x, status } = landweber(A, times(A, truth), { ...options, tolerance: 1e-6 });
    expect(status).toBe('converged');
    expect(x).toBeNear(truth, 1e-4);
  });

  test('a start is kept by every penalty', () => {
    const x0 = random.vector(60);
    for (const penalty of ['none', 'l1', 'tv', 'elastic-net'])
      expect(landweber(A, times(A, x0), { penalty, x0, stopAfter: 0 }).x).toBeNear(x0, 1e-6);
  });

  test('parameters outside the theory are refused by name', () => {
    const run = (options) => () => landweber(A, new Array(40).fill(1), options);
    expect(run({ relaxation: 2 })).toFailWith('INVALID_ARGUMENT', /^relaxation/);
    expect(run({ nonlinearity: 1 })).toFailWith('INVALID_ARGUMENT', /^nonlinearity/);
    expect(run({ noise: 1, nonlinearity: 0.2, tau: 1.4 })).toFailWith(
      'INVALID_ARGUMENT',
      /^tau must be above 1\.[45]/,
    );
    expect(run({ penalty: 'entropy' })).toFailWith('UNSUPPORTED', /mass/);
    expect(run({ aPriori: 1 })).toFailWith('INVALID_ARGUMENT', /noise level/);
    expect(run({ penaltyWeight: 1 })).toFailWith('UNSUPPORTED', /^penaltyWeight/);
    expect(run({ stepSize: 0.1, relaxation: 1 })).toFailWith('UNSUPPORTED', /^relaxation/);
    expect(run({ gridWeights: range(60) })).toFailWith('INVALID_ARGUMENT', /^gridWeights\[0\]/);
  });
});
