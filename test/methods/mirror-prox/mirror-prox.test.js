import { describe, expect, test } from 'vitest';
import { basisPursuit, fft, partialFourier, sparse } from '../../../src/index.js';
import { Vector } from '../../../src/linalg/vector.js';
import { l1Ball } from '../../../src/methods/mirror-prox/blocks.js';
import { LevelScheme } from '../../../src/methods/mirror-prox/levels.js';
import { mirrorProx, mirrorProxL1 } from '../../../src/methods.js';
import { readOperator } from '../../../src/operators/convert.js';
import { scope } from '../../../src/runtime/heap.js';
import { seeded } from '../../support/random.js';
import {
  definitionOf,
  dot,
  maxAbs,
  minus,
  norm,
  norm1,
  range,
  scaled,
  times,
  transpose,
  transposeTimes,
} from '../../support/reference.js';
import { withoutLeaks } from '../../support/runtime.js';
import { scaledRows, sineMatrix, spikes } from '../../support/sparse-problems.js';

const A = sineMatrix();
const b = times(A, spikes(50, { 2: 0.5, 16: -0.3, 40: 0.2 }));
const accuracy = 5e-4;
const FITS = {
  2: { normOf: norm, dualNorm: norm, level: 'noise', least: 0.9772312, rho: 1.3384, leastFit: 1.0979943 },
  Infinity: {
    normOf: maxAbs,
    dualNorm: norm1,
    level: 'maxNoise',
    least: 0.9364139,
    rho: 1.1773,
    leastFit: 0.4043863,
  },
};

describe.each([
  [2, 'power', 15.15, 10.47],
  [2, 'entropy', 11.17, 7.4],
  [Infinity, 'power', 14.38, 12],
  [Infinity, 'entropy', 8.24, 6.61],
])('mirrorProxL1 with p = %f and the %s map', (p, geometry, rateBound, rate) => {
  const { normOf, dualNorm, level, least, rho, leastFit } = FITS[p];
  const options = { [level]: 0.05, geometry, accuracy };
  const columnNorm = Math.max(...transpose(A).map((column) => normOf(column)));

  test('meets the optimum of an interior-point solver, and proves it', () => {
    const result = withoutLeaks(() => mirrorProxL1(A, b, options));
    const { x, dual, lowerBound } = result;
    const [fit, correlations] = [normOf(minus(times(A, x), b)), transposeTimes(A, dual)];
    expect(result.status).toBe('converged');
    expect(norm1(x)).toBeLessThan(least + 1e-7);
    expect(fit).toBeLessThan(0.05 + accuracy);
    expect(lowerBound).toBeGreaterThan(least - 1e-3);
    expect(dualNorm(dual)).toBeLessThan(1 + 1e-12);
    expect((-dot(b, dual) - 0.05) / maxAbs(correlations)).toBeNear(lowerBound, 1e-12);
    expect([...result.fitted, ...result.correlations]).toBeNear([...times(A, x), ...correlations], 1e-12);
    expect([result.fit, result.relativeFit, result.objective]).toBeNear(
      [fit, fit / normOf(b), norm1(x)],
      1e-12,
    );
    expect(result.relativeViolation).toBeNear((fit - 0.05) / columnNorm / lowerBound, 1e-9);
    expect(result.stages).toBeLessThanOrEqual(6);
    expect(result.calls).toBeLessThan(2000);
    expect(1 / mirrorProxL1(A, b, { ...options, maxIterations: 1 }).l1Radius).toBeNear(rho, 1e-4);
  });

  test('with slack in the norm it needs fewer stages', () => {
    const { objective, stages, gap } = mirrorProxL1(A, b, { ...options, normSlack: 0.05 });
    expect(objective).toBeLessThanOrEqual(1.05 * least);
    expect(objective - gap).toBeLessThanOrEqual(least);
    expect(stages).toBeLessThanOrEqual(3);
  });

  test('brackets the best fit within a fixed radius', () => {
    const { x, objective, lowerBound, gap, stages } = mirrorProxL1(A, b, {
      p,
      geometry,
      accuracy,
      l1Radius: 0.5,
    });
    expect(normOf(minus(times(A, x), b))).toBeNear(objective, 1e-12);
    expect([norm1(x) <= 0.5 + 1e-12, gap <= accuracy, stages]).toEqual([true, true, 1]);
    expect([lowerBound <= leastFit + 1e-7, leastFit <= objective + 1e-7]).toEqual([true, true]);
  });

  test('the averages of constant steps close the gap like 1/t', () => {
    const settings = { p, geometry, columnNorm, noise: 0, fixedRadius: 0.5, isConstant: true };
    const rates = scope(() => {
      const { steps } = new LevelScheme(readOperator(A), Vector.of(b), settings);
      return range(1000).map((t) => {
        steps.step();
        const z = [...steps.mean.z.toArray()];
        const [x, y] = [z.slice(0, 50), z.slice(50)];
        return (
          (t + 1) * (normOf(minus(times(A, x), scaled(b, 2))) + maxAbs(transposeTimes(A, y)) + 2 * dot(b, y))
        );
      });
    });
    expect(Math.max(...rates)).toBeLessThan(rateBound + 0.005);
    expect(rates[999]).toBeNear(rate, 1e-3);
  });

  test('works in any units and with any operator', () => {
    const { x } = mirrorProxL1(A, b, { [level]: 0.05, geometry, maxIterations: 30 });
    const run = (matrix, unit) =>
      mirrorProxL1(matrix, scaled(b, unit), { [level]: 0.05 * unit, geometry, maxIterations: 30 }).x;
    const entries = { row: range(1000).map((k) => Math.floor(k / 50)), col: range(1000).map((k) => k % 50) };
    for (const matrix of [definitionOf(A), sparse({ rows: 20, cols: 50, ...entries, value: A.flat() })])
      expect(run(matrix, 1)).toBeNear(x, 1e-6);
    for (const unit of [1e-12, 1e12])
      expect(run(scaledRows(A, 1 / unit), unit)).toBeNear(scaled(x, unit ** 2), 1e-6);
  });

  test('answers trivial data at once, and never calls a hopeless fit converged', () => {
    const run = (matrix, data) =>
      mirrorProxL1(matrix, data, { [level]: 0.05, geometry, maxIterations: 2000 });
    for (const unit of [0, 1e-3])
      expect(run(A, scaled(b, unit))).toMatchObject({ status: 'converged', objective: 0, calls: 0 });
    expect(run(scaledRows(A, 0), b)).toMatchObject({ status: 'infeasible', objective: 0 });
    expect(run([[1], [0]], [0, 1]).status).toBe('infeasible');
    const { converged, x } = run([[1], [1]], [1, 2]);
    expect([converged, Number.isFinite(x[0])]).toEqual([false, true]);
    expect(mirrorProxL1(scaledRows(A, 0), b, { p, geometry, l1Radius: 1 }).status).toBe('converged');
  });
});

test.each([
  ['power', [0.672496, -0.327504, 0]],
  ['entropy', [0.669757, -0.242478, 0.034838]],
])('the %s map has its prox, and survives a huge step', (geometry, expected) => {
  const prox = (size) =>
    scope(() => {
      const [block, out] = [l1Ball(geometry, 3), Vector.empty(3)];
      block.step(block.start, size / block.range, Vector.of([-3, 2, -0.5]), block.start, out);
      return out.toArray();
    });
  expect(prox(1)).toBeNear(expected, 2e-6);
  expect(prox(1e8)).toBeNear([1, 0, 0], 1e-6);
});

describe('mirrorProxL1', () => {
  test.each([
    {},
    { warmStart: false },
    { stageGap: 0.2 },
    { stepRule: 'constant' },
    { columnNorm: 1 },
    { columnNorm: 50 },
  ])('agrees with basisPursuit on a random problem: %o', (options) => {
    const random = seeded(Object.keys(options).join().length);
    const [matrix, data] = [random.matrix(6, 14), random.vector(6)];
    const result = mirrorProxL1(matrix, data, { relativeNoise: 0.2, maxIterations: 5000, ...options });
    const { objective } = basisPursuit(matrix, data, { relativeNoise: 0.2 });
    expect(result.objective).toBeLessThan(objective * (1 + 1e-7));
    expect(result.lowerBound).toBeLessThan(objective * (1 + 1e-7));
    // An understated column norm voids the rate, and never the bounds.
    if (options.columnNorm !== 1)
      expect(result.objective).toBeNear(objective, options.columnNorm ? 0.05 : 0.01);
  });

  test('recovers from rows of the Fourier transform', () => {
    const F = partialFourier(64, [1, 4, 6, 11, 13, 19, 22, 29], { real: true });
    const truth = spikes(64, { 7: 1, 40: -2 });
    expect(mirrorProxL1(F, F.apply(truth)).x).toBeNear(truth, 5e-3);
    expect(() => mirrorProxL1(fft(2), [1, 0, 0, 0])).toFailWith('UNSUPPORTED', /complex/);
  });

  test.each([
    { p: 1 },
    { maxNoise: -1 },
    { maxNoise: 1, p: 2 },
    { noise: 1, p: Infinity },
    { noise: 1, l1Radius: 1 },
    { l1Radius: 0 },
    { accuracy: 0 },
    { tolerance: 1, accuracy: 1 },
    { normSlack: -1 },
    { stageGap: 0.99 },
    { geometry: 'e' },
    { stepRule: 'long' },
    { warmStart: 1 },
    { columnNorm: 0 },
    { x0: range(50) },
  ])('refuses %o', (options) => {
    expect(() => mirrorProxL1(A, b, options)).toRefuse(new RegExp(Object.keys(options)[0]));
  });
});

describe('mirrorProx', () => {
  const game = (M) => (z, out) =>
    out.set([...transposeTimes(M, z.slice(M[0].length)), ...scaled(times(M, z.slice(0, M[0].length)), -1)]);
  const payoffs = [
    [0, -1, 2],
    [1, 0, -3],
    [-2, 3, 0],
  ];
  const mixed = [1 / 2, 1 / 3, 1 / 6];

  test.each(['euclidean', 'entropy'])('finds the equilibrium of a game in any units: %s', (geometry) => {
    const blocks = Array(2).fill({ size: 3, simplex: true, geometry });
    for (const unit of [1e-12, 1, 1e12]) {
      const { x, gap, status } = withoutLeaks(() => mirrorProx(game(scaledRows(payoffs, unit)), { blocks }));
      expect(status).toBe('converged');
      expect(x).toBeNear([...mixed, ...mixed], 1e-3);
      const excess =
        Math.max(...times(payoffs, x.slice(0, 3))) - Math.min(...transposeTimes(payoffs, x.slice(3)));
      expect(gap / unit).toBeNear(excess, 1e-6);
    }
    const options = { blocks, stepRule: 'constant', stepSize: 0.2, maxIterations: 10 };
    expect(mirrorProx(game(payoffs), options).calls).toBe(21);
  });

  test.each(['euclidean', 'entropy', 'power'])('takes an l1 ball and a start: %s', (geometry) => {
    const field = (z, out) =>
      out.set([...transposeTimes(A, z.slice(50)), ...minus(b, times(A, z.slice(0, 50)))]);
    const blocks = [
      { size: 50, l1Radius: 0.5, geometry },
      { size: 20, l2Radius: 1 },
    ];
    const { x, gap } = mirrorProx(field, { blocks, accuracy: 2e-3 });
    expect(gap).toBeLessThanOrEqual(2e-3);
    expect(Math.abs(norm(minus(times(A, x.slice(0, 50)), b)) - FITS[2].leastFit)).toBeLessThan(gap);
    expect(mirrorProx(field, { blocks, x0: x, maxIterations: 0 }).x).toBeNear(x, 2e-3);
  });

  test('solves a complementarity problem on an unbounded set', () => {
    const M = [
      [1, 2, 0],
      [-2, 1, 1],
      [0, -1, 0.5],
    ];
    // At (1, 0, 2) the field is (0, 3, 0).
    for (const unit of [1e-9, 1e9]) {
      const field = (z, out) => out.set(scaled(minus(times(M, z), [1, -3, 1]), unit));
      const result = mirrorProx(field, { blocks: [{ size: 3, nonnegative: true }], tolerance: 1e-8 });
      expect([result.status, result.gap]).toEqual(['converged', undefined]);
      expect(result.x).toBeNear([1, 0, 2], 1e-6);
    }
  });

  test.each([
    [{}, /blocks/],
    [{ blocks: [{}] }, /blocks\[0\].size/],
    [{ blocks: [{ size: 6, colour: 1 }] }, /colour/],
    [{ blocks: [{ size: 6, geometry: 'power' }] }, /l1Radius/],
    [{ blocks: [{ size: 6, geometry: 'entropy' }] }, /simplex/],
    [{ blocks: [{ size: 6, simplex: true, radius: 1 }] }, /radius/],
    [{ blocks: [{ size: 6 }], stepRule: 'constant' }, /stepSize/],
  ])('refuses %j', (options, message) => {
    expect(() => mirrorProx(game(payoffs), options)).toRefuse(message);
  });
});
