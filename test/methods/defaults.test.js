// Small inputs, unlike the papers' examples, on which a method with its default options once went wrong.
import { describe, expect, test } from 'vitest';
import { basisPursuit, solve } from '../../src/index.js';
import * as methods from '../../src/methods.js';
import { radiate, waveNumber } from '../support/far-field-scene.js';
import { seeded } from '../support/random.js';
import {
  definitionOf,
  identityRows,
  maxAbs,
  minus,
  norm,
  plus,
  range,
  scaled,
  sum,
  times,
  transposeTimes,
} from '../support/reference.js';
import { errorOf, supportOf } from '../support/sparse-problems.js';

const { leastSquares, linear, absoluteDeviations } = methods.objectives;
const byName = { ...methods };
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const blur = (m, n) => range(m).map((i) => range(n).map((j) => 1 / (1 + ((i * n) / m - j) ** 2) ** 2));

describe('lpRegression', () => {
  test.each([1, 2, 4])('fits a cubic in years by conjugate gradients, with a true gap, for p = %d', (p) => {
    const A = range(30).map((i) => range(4).map((k) => (1990 + i) ** k));
    const b = range(30).map((i) => ((i - 15) / 15) ** 3);
    for (const operator of [A, definitionOf(A)]) {
      const { status, objective, gap } = methods.lpRegression(operator, b, { p, innerSolver: 'cg' });
      expect(status).toBe('converged');
      expect(objective).toBeLessThan(1e-6);
      expect(gap).toBeGreaterThanOrEqual(objective - 1e-14);
    }
  });
});

describe('on the simplex', () => {
  test('an offset that all columns share changes nothing', () => {
    const A = identityRows(3).map((row) => row.map((t) => t + 1000));
    const b = [1000.7, 1000.3, 1000];
    const results = [
      methods.l0Simplex(A, b),
      methods.acceleratedBregman(leastSquares(A, b)),
      methods.geometricProximalGradient(A, b),
    ];
    for (const { x, status } of results) {
      expect(status).toBe('converged');
      expect(x).toBeNear([0.7, 0.3, 0], 1e-3);
    }
  });

  test.each(range(4))('l0Simplex finds a clean mixture of smooth spectra (%d)', (seed) => {
    const { uniform, subset } = seeded(seed);
    const spectra = range(60).map(() => range(3).map(() => [uniform(), 0.08 + 0.2 * uniform(), uniform()]));
    const A = range(80).map((i) =>
      spectra.map(
        (peaks) =>
          0.3 + sum(peaks.map(([at, width, height]) => height * Math.exp(-(((i / 80 - at) / width) ** 2)))),
      ),
    );
    const used = subset(60, 3);
    const truth = range(60).map((j) => [0.5, 0.3, 0.2][used.indexOf(j)] ?? 0);
    expect(methods.l0Simplex(A, times(A, truth), { nonzeros: 3 }).x).toBeNear(truth, 1e-8);
  });

  test.each([[[0.1, 0.2, 0.3, 0.4]], [[0.7, 0.2, 0.1]], [range(20).map(seeded(3).uniform)]])(
    'stochasticMatrix finds a sparse chain that moves (%#)',
    (shares) => {
      const { x, status } = methods.stochasticMatrix(shares);
      const n = shares.length;
      const chain = range(n).map((i) => x.slice(i * n, (i + 1) * n));
      expect(status).toBe('converged');
      expect(transposeTimes(chain, shares)).toBeNear(shares, 1e-12);
      expect(chain.map(sum)).toBeNear(Array(n).fill(1), 1e-14);
      expect(supportOf(x).length).toBeLessThan(2 * n);
      expect(range(n).filter((i) => chain[i][i] > 0)).toEqual(
        range(n).filter((i) => shares[i] > sum(shares) / 2),
      );
    },
  );
});

describe('a bound in the mean', () => {
  test('counts noise that is zero at the start', () => {
    const A = [
      [1, 0],
      [0, 1],
      [1, 1],
      [1, -1],
    ];
    const f = methods.objectives.sum([leastSquares(A, [0, 0, 0, 0], { batchSize: 1 }), linear([-1, -2])]);
    const result = methods.acceleratedStochasticApproximation(f, {
      l2Radius: 1,
      accuracy: 1e-4,
      maxIterations: 10_000,
    });
    expect(result.status).toBe('max-iterations');
    expect(result.x).toBeNear([1 / 3, 2 / 3], 0.1);
    expect(result.objective + 5 / 6).toBeLessThan(result.expectedGap);
  });

  test('is withdrawn if the noise at the solution is more than was measured', () => {
    const f = {
      size: 1,
      value: ([t]) => (t - 0.3) ** 2 / 2,
      gradient: ([t], out, sample) => out.fill(t - 0.3 + (t > 0.1 && t < 0.9 ? 0.01 * Math.sin(sample) : 0)),
    };
    const result = methods.acceleratedStochasticApproximation(f, {
      smoothness: 1,
      radius: 1,
      accuracy: 1e-3,
    });
    expect([result.status, result.expectedGap, codesOf(result)]).toEqual([
      'stalled',
      undefined,
      ['unverified'],
    ]);
  });

  test('counts the bias of differences far from the origin', () => {
    const centre = range(8).map((i) => 5e6 + Math.sin(i));
    const options = { x0: centre.map(() => 5e6), smoothness: 1, radius: 2, accuracy: 1e-3 };
    const result = methods.directionalDescent((x) => norm(minus(x, centre)) ** 2 / 2, options);
    expect(result.objective).toBeLessThan(Math.min(1e-8, result.expectedGap));
    expect([result.status, codesOf(result)]).toEqual(['stalled', ['unfinished']]);
  });

  test('directionalDescent takes the smoothness of single rows from their own constants', () => {
    const random = seeded(1);
    const [A, truth] = [random.matrix(40, 8), random.vector(8)];
    expect(methods.directionalDescent(leastSquares(A, times(A, truth), { batchSize: 1 })).x).toBeNear(
      truth,
      1e-4,
    );
  });
});

describe('hessianMirrorDescent', () => {
  test.each(['mirror', 'variable-metric', 'quasi-newton'])(
    '%s is not stopped by one steep direction',
    (variant) => {
      const f = leastSquares(
        [
          [3e4, 0],
          [0, 1],
        ],
        [3, 5],
      );
      const { x, status } = methods.hessianMirrorDescent(f, { nonnegative: true, variant });
      expect(status).toBe('converged');
      expect([1e4 * x[0], x[1]]).toBeNear([1, 5], 1e-5);
    },
  );

  test.each(range(4))('does not take a kink for a minimum (%d)', (seed) => {
    const random = seeded(seed);
    const f = absoluteDeviations(random.matrix(12, 4), random.vector(12));
    const result = methods.hessianMirrorDescent(f, { lower: -5, upper: 5 });
    expect([result.status, codesOf(result)]).toEqual(['stalled', ['unfinished']]);
  });
});

describe('iterative regularisation', () => {
  test.each([1e4, 1e6])('smart takes a column that is %d times the other', (s) => {
    const { x, status } = solve(
      [
        [s, 1],
        [s, 3],
        [2 * s, 1],
      ],
      [3, 7, 4],
      { method: 'smart' },
    );
    expect(status).toBe('converged');
    expect([s * x[0], x[1]]).toBeNear([1, 2], 1e-6);
  });

  test.each(['landweber', 'banachLandweber', 'homotopyPerturbation', 'dualIteration'])(
    '%s settles on noisy data with stopAfter alone',
    (name) => {
      for (const stopAfter of [19, 20])
        expect(byName[name]([[1], [1]], [1, 3], { stopAfter }).x).toBeNear([2], 1e-5);
    },
  );

  test("the paper's step oscillates there, and says so", () => {
    expect(
      codesOf(methods.landweber([[1], [1]], [1, 3], { stopAfter: 20, stepRule: 'noise-aware' })),
    ).toEqual(['oscillating']);
  });

  test('homotopyPerturbation takes shorter steps for more nonlinearity', () => {
    const [first, second, third] = [0, 0.3, 0.6].map(
      (nonlinearity) =>
        methods.homotopyPerturbation([[1]], [1], { noise: 1e-3, nonlinearity, maxIterations: 1 }).x[0],
    );
    expect(second).toBeLessThan(first);
    expect(third).toBeLessThan(second);
  });

  test.each(range(4))('conjugate directions restart where they would stall (%d)', (seed) => {
    const random = seeded(seed);
    const [A, truth] = [random.matrix(30, 80), random.sparseVector(80, 4)];
    const { x } = methods.banachConjugateGradient(A, times(A, truth), {
      exponent: 1.01,
      relativeNoise: 1e-3,
    });
    expect(errorOf(x, truth)).toBeLessThan(0.01);
    const options = { direction: 'conjugate', nonnegative: true, relativeNoise: 1e-4 };
    expect(methods.dualIteration(A, times(A, truth.map(Math.abs)), options).status).toBe('discrepancy');
  });

  test.each([{}, { batchSize: 4 }, { blocks: 10 }])('true noiseBounds are met: %o', (options) => {
    const { uniform } = seeded(1);
    const [A, truth] = [blur(200, 20), range(20).map((j) => 1.2 + Math.sin(j))];
    const b = times(A, truth).map((t) => t + 0.01 * (2 * uniform() - 1));
    const { x, status } = methods.stochasticMirrorDescent(A, b, { noiseBounds: 0.01, ...options });
    expect(status).toBe('discrepancy');
    expect(maxAbs(minus(times(A, x), b))).toBeLessThanOrEqual(0.011 + 1e-15);
  });

  test('entropicLandweber on single rows takes a peak', () => {
    const [A, error] = [blur(60, 60), seeded(2).vector(60)];
    const exact = times(
      A,
      range(60).map((j) => 0.05 + 5 * Math.exp(-(((j - 10) / 2) ** 2))),
    );
    const noise = 0.01 * norm(exact);
    expect(
      methods.entropicLandweber(A, plus(exact, error, noise / norm(error)), { noise, blocks: 60 }).status,
    ).toBe('discrepancy');
  });
});

describe('newtonLavrentiev', () => {
  test.each([1e-6, 1, 1e6])('finds cube roots of size %d', (s) => {
    const cubes = {
      rows: 2,
      cols: 2,
      apply: (x, out) => out.set(x.map((t) => t ** 3)),
      jacobian: ([u, v]) => [
        [3 * u * u, 0],
        [0, 3 * v * v],
      ],
    };
    expect(methods.newtonLavrentiev(cubes, [s ** 3, 8 * s ** 3], { relativeNoise: 1e-4 }).x).toBeNear(
      [s, 2 * s],
      1e-4,
    );
  });

  test('hardly shifts an equation that is well posed', () => {
    expect(methods.newtonLavrentiev(identityRows(2), [3, 4], { relativeNoise: 0.05 }).x).toBeNear(
      [3, 4],
      0.01,
    );
  });
});

describe('sparse solutions', () => {
  test.each(range(4))('jointSparseL2p recovers them from uneven columns (%d)', (seed) => {
    const random = seeded(seed);
    const lengths = range(120).map(() => 100 ** random.uniform());
    const A = random.matrix(40, 120).map((row) => row.map((t, j) => t * lengths[j]));
    const used = random.subset(120, 10);
    const X = range(4).map(() =>
      lengths.map((length, j) => (used.includes(j) ? random.normal() / length ** (seed % 2) : 0)),
    );
    expect(
      errorOf(
        methods.jointSparseL2p(
          A,
          X.map((x) => times(A, x)),
        ).x,
        X.flat(),
      ),
    ).toBeLessThan(1e-3);
  });

  test.each(range(4))('stomp recovers them from zeros and ones (%d)', (seed) => {
    const random = seeded(seed);
    const A = range(60).map(() => range(200).map(() => random.below(2)));
    const truth = random.sparseVector(200, 5, () => 1 + random.uniform());
    expect(methods.stomp(A, times(A, truth)).x).toBeNear(truth, 1e-10);
    expect(codesOf(methods.stomp(A, times(A, truth), { threshold: 2.5 }))).toEqual(['not-sparse']);
  });

  test('basisPursuit takes a matrix-free operator with uneven columns', () => {
    const random = seeded(0);
    const lengths = range(300).map(() => 1e4 ** random.uniform());
    const A = random.matrix(60, 300).map((row) => row.map((t, j) => t * lengths[j]));
    const b = times(A, random.sparseVector(300, 8));
    const { x, status, objective } = basisPursuit(definitionOf(A), b);
    expect(status).toBe('converged');
    expect(times(A, x)).toBeNear(b, 1e-7);
    expect(objective).toBeNear(methods.lpMinimumNorm(A, b, { p: 1 }).objective, 1e-6);
  });

  test('mirrorProxL1 does not converge on data that nothing fits', () => {
    const result = methods.mirrorProxL1([[1], [1]], [1, 1.02]);
    expect([result.status, codesOf(result)]).toEqual(['infeasible', ['noise-too-low']]);
  });
});

describe('splitFarField', () => {
  const centres = [
    [20, 0],
    [-15, 14],
    [-10, -22],
  ];
  const discs = centres.map(([x, y]) => ({ centre: [x + 0.5, y], radius: 6 }));

  function split(weakest, noiseStd, options) {
    const { uniform, vector } = seeded(4);
    const point = ([x, y], strength) => {
      const [angle, distance] = [6.28 * uniform(), 4 * Math.sqrt(uniform())];
      return [x + distance * Math.cos(angle), y + distance * Math.sin(angle), strength];
    };
    const parts = centres.map((centre, j) =>
      radiate(range(40).map(() => point(centre, j === 0 ? weakest : 1))),
    );
    const field = parts.reduce((total, part) => plus(total, part), scaled(vector(1024), noiseStd));
    const result = methods.splitFarField(field, { waveNumber, discs, ...options });
    return {
      error: Math.max(...parts.map((part, j) => errorOf(result.parts[j], part))),
      codes: codesOf(result),
    };
  }

  test.each([
    [1, 1e-3],
    [0.01, 2e-2],
  ])('splits clean data from wide sources, with one of strength %d', (weakest, most) => {
    const { error, codes } = split(weakest, 0);
    expect(error).toBeLessThan(most);
    expect(codes).toEqual([]);
  });

  test('warns where it cannot', () => {
    expect(split(0.01, 0, { polish: false }).codes).toEqual(['weak-source']);
    const noisy = split(1, 0.4);
    expect(noisy.codes).toEqual(['close-sources']);
    expect(noisy.error).toBeLessThan(0.5);
  });
});
