// The checks of the iterative methods that take many draws, or look at every one of many steps.
import { describe, expect, test } from 'vitest';
import * as library from '../methods/iterative-regularisation/library.js';
import {
  cosineBump,
  errorOf,
  integration,
  largestRise,
  lateError,
  lpNorm,
  median,
  neumannLine,
  perturbed,
  relativeErrorOf,
  sampledEquation,
  settingOf,
  withOutliers,
} from '../support/iterative.js';
import { seeded } from '../support/random.js';
import {
  dot,
  maxAbs,
  mean,
  minus,
  norm,
  range,
  scaled,
  sum,
  times,
  transposeTimes,
} from '../support/reference.js';

const {
  banachLandweber,
  basisPursuit,
  ellipticCoefficient,
  homotopyPerturbation,
  stochasticMirrorDescent,
  tomography,
  traced,
} = library;

describe('homotopyPerturbation', () => {
  test('Example 4.1 takes the published steps to the published error, and fewer than Landweber', () => {
    const ratios = range(5).map((seed) => {
      const { A, b, truth, options } = neumannLine(library, 0.01, seed);
      const [second, first] = ['balanced', 'none'].map((correction) =>
        homotopyPerturbation(A, b, { ...options, correction }),
      );
      expect(second.status).toBe('discrepancy');
      expect(second.iterations).toBeNear(2850, 1650 / 2850);
      expect(relativeErrorOf(second.x, truth)).toBeNear(0.1, 0.3);
      expect(relativeErrorOf(first.x, truth)).toBeNear(relativeErrorOf(second.x, truth), 0.05);
      return first.iterations / second.iterations;
    });
    expect(median(ratios)).toBeGreaterThan(1.3);
  });

  test('the printed correction does not reach the noise level', () => {
    const { A, b, options } = neumannLine(library, 0.01, 0);
    const { converged, x } = homotopyPerturbation(A, b, {
      ...options,
      correction: 'printed',
      maxIterations: 5000,
    });
    expect(converged).toBe(false);
    expect(x.every(Number.isFinite)).toBe(true);
  });

  test.each(['proved', 'balanced'])(
    'the proved step with the %s correction gives the proved descent',
    (correction) => {
      const { A, b, truth, h, options } = integration(library, 'steps', 0.01, 1, 200);
      const size = 0.05 / 0.6382 ** 2;
      const seen = [];
      const stop = ({ x, dual, residualNorm }) => {
        seen.push({
          residualNorm,
          distance: -(lpNorm(x, 2, h) ** 2) / 2 - lpNorm(x, 1, h) - h * dot(dual, minus(truth, x)),
        });
        return residualNorm <= 6 * options.noise;
      };
      const own = {
        penalty: 'l1',
        penaltyWeight: 1,
        tau: 6,
        stepRule: 'constant',
        operatorNorm: 0.6382,
        correction,
        stop,
      };
      expect(homotopyPerturbation(A, b, { ...options, ...own }).iterations).toBeNear(
        correction === 'proved' ? 3616 : 3196,
        0.1,
      );
      const falls = seen
        .slice(1)
        .map(({ distance }, k) => (seen[k].distance - distance) / (size * seen[k].residualNorm ** 2));
      expect(Math.min(...falls)).toBeNear(correction === 'proved' ? 1.32 : 1.59, 0.1);
    },
  );

  test('data in L^1.05 resist outliers', () => {
    const { A, b, truth, options } = neumannLine(library, 0.01, 1);
    const best = (dataExponent, stopAfter) =>
      Math.min(
        ...traced(homotopyPerturbation, A, withOutliers(b), { ...options, dataExponent, stopAfter }, (x) =>
          relativeErrorOf(x, truth),
        ).trace,
      );
    expect(best(1.05, 3000)).toBeLessThan(0.12);
    expect(best(2, 300)).toBeGreaterThan(0.14);
  });

  test('Example 4.2 holds on a coarse grid', () => {
    const problem = ellipticCoefficient(31, { boundary: 'neumann', noiseStd: 0.01 / 64, seed: 1 });
    const options = { ...settingOf(problem), penalty: 'l1', penaltyWeight: 1, tau: 2.1 };
    const [second, first] = ['balanced', 'none'].map((correction) =>
      homotopyPerturbation(problem.A, problem.b, { ...options, correction }),
    );
    expect(relativeErrorOf(second.x, problem.truth)).toBeLessThan(0.03);
    expect(second.iterations).toBeLessThan(first.iterations);
  });
});

describe('stochasticMirrorDescent', () => {
  test('soft thresholding finds the basis-pursuit solution, and the dual form agrees', () => {
    const A = seeded(1).matrix(40, 100);
    const b = times(
      A,
      range(100).map((j) => ({ 3: 1, 20: -2, 47: 1.5, 66: -1, 90: 2 })[j] ?? 0),
    );
    let dual;
    const stop = (state) => {
      dual = state.dual;
      return state.iteration >= 6000;
    };
    const { x, multipliers } = stochasticMirrorDescent(A, b, {
      penalty: 'l1',
      penaltyWeight: 10,
      batchSize: 4,
      multipliers: true,
      stop,
      tolerance: 0,
    });
    expect(maxAbs(minus(x, basisPursuit(A, b, { tolerance: 1e-12 }).x))).toBeLessThan(1e-8);
    expect(maxAbs(minus(transposeTimes(A, multipliers), dual))).toBeLessThan(1e-10);
  });

  test('gated steps never raise the error, where others do', () => {
    const { A, noisy, options, truth, weights } = sampledEquation('smooth', 200);
    const { b, noiseBounds } = noisy(0.1, 1);
    const rise = (more) =>
      largestRise(
        traced(
          stochasticMirrorDescent,
          A,
          b,
          { ...options, stopAfter: 5000, ...more },
          (x) => errorOf(x, truth, 2, weights) ** 2 / 2,
        ).trace,
      );
    expect(rise({ noiseBounds, tau: 2 })).toBeLessThanOrEqual(0);
    expect(rise({})).toBeGreaterThan(1e-3);
    const { status, x } = stochasticMirrorDescent(A, b, { ...options, noiseBounds, tau: 2 });
    expect(status).toBe('discrepancy');
    expect(minus(times(A, x), b).every((r, i) => Math.abs(r) <= 2 * noiseBounds[i])).toBe(true);
  });

  test.each([
    ['smooth', 0.035],
    ['density', 0.004],
  ])('the gate keeps the error of the %s example below %d', (name, bound) => {
    const problem = sampledEquation(name, 200);
    const typical = (isGated) =>
      median(
        range(10).map((seed) => {
          const { b, noiseBounds } = problem.noisy(0.1, seed);
          return lateError(stochasticMirrorDescent, problem, b, {
            stopAfter: 20_000,
            seed,
            ...(isGated && { noiseBounds }),
          });
        }),
      );
    expect(typical(true)).toBeLessThan(Math.min(bound, typical(false)));
  });

  test.each([
    [0.1, 1.3e-3],
    [0.01, 3.5e-4],
    [0.001, 6e-5],
  ])('the a priori stop at noise %d has a mean square error near %d', (noise, expected) => {
    const { A, nodes, weights } = sampledEquation('smooth', 200);
    const truth = nodes.map((t) =>
      sum(nodes.map((s) => (cosineBump(s, t) * Math.sin((Math.PI * s) / 6)) / 200)),
    );
    const errors = range(10).map((seed) => {
      const b = perturbed(times(A, truth), seeded(seed).vector(200), noise);
      return (
        errorOf(
          stochasticMirrorDescent(A, b, {
            gridWeights: weights,
            stepRule: 'constant',
            noise,
            aPriori: 20,
            seed,
          }).x,
          truth,
          2,
          weights,
        ) ** 2
      );
    });
    expect(Math.abs(Math.log(mean(errors) / expected))).toBeLessThan(Math.log(3));
  });

  test('non-negativity more than halves the error of tomography', () => {
    const { A, exactData, truth } = tomography(64, { angles: 23, interpolation: 'linear' });
    const { normal } = seeded(1);
    const b = exactData.map((y) => y * (1 + 0.01 * normal()));
    const [bounded, free] = [true, false].map(
      (nonnegative) =>
        relativeErrorOf(
          stochasticMirrorDescent(A, b, { batchSize: 100, stopAfter: 600, nonnegative }).x,
          truth,
        ) ** 2,
    );
    expect(bounded / free).toBeLessThan(0.5);
  });

  test.each(['proved', 'printed'])(
    'split total variation works with the %s denominator, gated or not',
    (denominator) => {
      const { A, noisy, options, squaredError } = sampledEquation('blocks', 200);
      const { b, noiseBounds } = noisy(0.1, 1);
      for (const gate of [{}, { noiseBounds }]) {
        expect(
          squaredError(
            stochasticMirrorDescent(A, b, {
              ...options,
              ...gate,
              denominator,
              penaltyWeight: 10,
              stopAfter: 50_000,
            }).x,
          ),
        ).toBeLessThan(0.08);
      }
    },
  );

  test('nonlinear stochastic steps lower the Bregman distance, with constant or falling steps', () => {
    const random = seeded(3);
    const rows = random.matrix(20, 50).map((row) => scaled(row, 1 / norm(row)));
    const truth = transposeTimes(rows, random.vector(20)).map((t) => Math.max(t, 0));
    const bent = (v) => v + 0.1 * Math.sin(v);
    const equations = rows.map((row) => ({
      rows: 1,
      cols: 50,
      apply: (x, out) => out.fill(bent(dot(row, x))),
      jacobian: (x) => [scaled(row, 1 + 0.1 * Math.cos(dot(row, x)))],
    }));
    const b = times(rows, truth).map(bent);
    const distances = [];
    const step = ({ x, dual }) => {
      distances.push((dot(truth, truth) - dot(x, x)) / 2 - dot(dual, minus(truth, x)));
      return 1;
    };
    const errorAfter = (options) =>
      norm(minus(stochasticMirrorDescent(equations, b, { nonnegative: true, ...options }).x, truth)) /
      norm(truth);
    const late = errorAfter({ stepSize: step, stopAfter: 5000 });
    expect(largestRise(distances)).toBeLessThan(1e-12);
    expect(late).toBeLessThan(Math.min(0.02, errorAfter({ stepSize: 1, stopAfter: 1000 }) / 2));
    expect(
      errorAfter({ stepRule: 'constant', operatorNorm: 1.1, nonlinearity: 0.2, decay: 0.1, stopAfter: 3000 }),
    ).toBeLessThan(0.1);
  });
});

describe('banachLandweber', () => {
  test.each(['explicit', 'line-search'])('the step %s lowers the Bregman distance, and beats L²', (step) => {
    const { A, b, truth, h, options } = integration(library, 'spikes', 0.01, 2);
    const distance = (x) => {
      const size = lpNorm(x, 1.1, h);
      const dual = x.map((t) => size ** 0.9 * Math.sign(t) * Math.abs(t) ** 0.1);
      return size ** 2 / 2 - h * dot(dual, truth);
    };
    const { x, trace } = traced(
      banachLandweber,
      A,
      b,
      { ...options, exponent: 1.1, stepRule: step },
      distance,
    );
    expect(largestRise(trace)).toBeLessThan(0);
    expect(relativeErrorOf(x, truth, 1.1)).toBeLessThan(0.18);
    expect(
      relativeErrorOf(banachLandweber(A, b, { ...options, exponent: 2, stepRule: step }).x, truth, 1.1),
    ).toBeGreaterThan(0.2);
  });
});
