import { describe, expect, test } from 'vitest';
import { solve } from '../../../src/index.js';
import { acceleratedBregman, efficientFrontier, l0Simplex, objectives } from '../../../src/methods.js';
import { snr } from '../../../src/problems/index.js';
import { seeded } from '../../support/random.js';
import {
  dot,
  identityRows,
  maxAbs,
  minus,
  norm,
  product,
  range,
  scaled,
  sum,
  times,
  transpose,
  transposeTimes,
} from '../../support/reference.js';
import { withoutLeaks } from '../../support/runtime.js';
import { scaledRows, simplexFixture, spikes, supportOf } from '../../support/sparse-problems.js';

const { A, b, truth } = simplexFixture();
const L = 51.823228;
const MINIMUM = 7.556276e-4;
const solution = spikes(100, { 3: 0.34898, 17: 0.251016, 42: 0.198585, 64: 0.1505, 90: 0.05092 });
const printed = { warmTolerance: 1e-7 / L, tolerance: 1e-14 / L, accelerated: false };

describe('acceleratedBregman', () => {
  const f = objectives.leastSquares(A, b);
  const excess = (maxIterations, options) =>
    acceleratedBregman(f, { maxIterations, tolerance: 0, ...options }).objective - MINIMUM;

  test('has the known rates, with L the largest squared column norm', () => {
    expect(excess(100)).toBeLessThan(4e-4);
    for (const restart of [false, true]) expect(excess(1000, { restart })).toBeLessThan(4e-6);
    expect(excess(100, { variant: 'plain' })).toBeNear(0.104, 0.01);
    expect(excess(1000, { variant: 'plain' })).toBeNear(1.3e-3, 0.04);
    expect(excess(100, { variant: 'plain', smoothness: L })).toBeNear(
      excess(100, { variant: 'plain' }),
      1e-7,
    );
    for (const options of [{ variant: 'fixed-gain' }, { exponent: 1.7, gainFactor: 2, leastGain: 0.1 }])
      expect(excess(1000, options)).toBeLessThan(2e-4);
  });

  test('takes your own function in any units, and bounds its excess', () => {
    for (const unit of [1e-12, 1e12]) {
      const own = {
        size: 100,
        value: (x) => unit * f.value(x),
        gradient: (x, out) => out.set(scaled(f.gradient(x), unit)),
      };
      const { objective, gap } = withoutLeaks(() => acceleratedBregman(own, { maxIterations: 500 }));
      expect(objective / unit - MINIMUM).toBeLessThan(Math.min(2e-5, gap / unit));
    }
    const result = acceleratedBregman(f, { stopping: 'gap', tolerance: 1e-4 });
    expect([result.status, result.gap <= 1e-4 * L]).toEqual(['converged', true]);
  });

  test('survives huge gradients and values that are not numbers', () => {
    expect(acceleratedBregman(objectives.linear([1e9, -1e9, 0]), { smoothness: 1 }).x).toBeNear(
      [0, 1, 0],
      1e-15,
    );
    const broken = {
      size: 2,
      value: (x) => (x[0] === 0.5 ? 1 : Number.NaN),
      gradient: (_, out) => out.set([1e30, 0]),
    };
    expect(acceleratedBregman(broken, { smoothness: 1e-30 })).toMatchObject({
      status: 'stalled',
      objective: 1,
    });
    expect(() => acceleratedBregman(broken, { variant: 'plain' })).toFailWith(
      'INVALID_ARGUMENT',
      /smoothness/,
    );
  });

  test.each([
    { exponent: 1 },
    { gainFactor: 1 },
    { leastGain: 0 },
    { variant: 'fast' },
    { stopping: 'x' },
    { gainFactor: 2, variant: 'plain' },
  ])('refuses %o', (options) => {
    expect(() => acceleratedBregman(f, options)).toRefuse(new RegExp(Object.keys(options)[0]));
  });
});

describe('l0Simplex', () => {
  const oneStep = (x0, g, lambda) =>
    l0Simplex(identityRows(g.length), minus(x0, g), {
      x0,
      lambda,
      stepSize: 0.5,
      warmStart: false,
      maxIterations: 1,
    }).x;

  test('a step is the best over all supports', () => {
    const [x, g] = [
      [0.4, 0.3, 0.15, 0.1, 0.05],
      [1, -1, 0.5, 2, -2],
    ];
    expect(oneStep(x, g, 0.2)).toBeNear([0.2450721, 0.4996313, 0.1180045, 0, 0.1372921], 1e-6);
    expect(oneStep(x, g, 0.5)).toBeNear([0.3290869, 0.6709131, 0, 0, 0], 1e-6);
    expect([...oneStep([0.25, 0.25, 0.25, 0.25], [0, 0, 0, 0], 1)]).toEqual([0.5, 0.5, 0, 0]);
    const random = seeded(1);
    for (const lambda of range(20).map(() => random.uniform() ** 2)) {
      const [heights, g] = [random.vector(8).map(Math.abs), random.vector(8)];
      const x = scaled(heights, 1 / sum(heights));
      const cost = (v) =>
        sum(supportOf(v).map((j) => g[j] * v[j] + 2 * v[j] * Math.log(v[j] / x[j]) + lambda));
      const rivals = range(255).map((mask) =>
        x.map((value, j) => (((mask + 1) >> j) & 1) * value * Math.exp(-g[j] / 2)),
      );
      expect(cost(oneStep(x, g, lambda))).toBeNear(
        Math.min(...rivals.map((v) => cost(scaled(v, 1 / sum(v))))),
        1e-12,
        1,
      );
    }
  });

  test.each([
    [0.5, 8.941118e-4, 5],
    [4, 0.0622995, 4],
  ])('at lambda = %f it descends through nested supports to the known fit', (lambda, misfit, count) => {
    for (const accelerated of [false, true]) {
      const steps = [...l0Simplex.steps(A, b, { ...printed, lambda, accelerated })];
      for (const [i, { x, objective }] of steps.slice(1).entries()) {
        expect(objective).toBeLessThanOrEqual(steps[i].objective * (1 + 1e-15));
        expect(
          supportOf(x).every((j) => steps[i].x[j] > 0 && x[j] >= -Math.expm1((-0.99 * lambda) / L)),
        ).toBe(true);
      }
      const { x, objective } = steps.at(-1);
      expect(supportOf(x)).toEqual(supportOf(truth).slice(0, count));
      expect(objective - count * lambda).toBeNear(misfit, 1e-6);
      if (count === 5) expect(maxAbs(minus(x, solution))).toBeLessThan(1e-6);
    }
  });

  test("Huber's loss sees past outliers", () => {
    const spoilt = b.map((value, i) => value + ([5, 20, 33].includes(i) ? 5 : 0));
    const { x } = l0Simplex(A, spoilt, { ...printed, lambda: 0.5, loss: 'huber', huberThreshold: 0.05 });
    expect(supportOf(x)).toEqual(supportOf(truth));
    expect(Math.abs(snr(x, truth) - 34.9)).toBeLessThan(0.2);
    expect(Math.abs(snr(l0Simplex(A, spoilt, { ...printed, lambda: 0.5 }).x, truth) + 1.5)).toBeLessThan(0.2);
  });

  test('keeps a given number of entries, under any limit, or those above a floor', () => {
    for (const nonzeros of [1, 2, 5])
      expect(supportOf(l0Simplex(A, b, { nonzeros }).x)).toEqual(supportOf(truth).slice(0, nonzeros));
    expect(supportOf(l0Simplex(A, b, { nonzeros: 3, timeLimit: 0 }).x).length).toBeLessThanOrEqual(3);
    expect(l0Simplex(A, b, { nonzeros: 100, maxIterations: 1 }).lambda).toBe(0);
    expect(supportOf(l0Simplex(A, b, { leastEntry: 0.1 }).x)).toHaveLength(4);
    expect(supportOf(l0Simplex(A, b, { lambda: 4, warmStart: false }).x)).not.toEqual(
      supportOf(truth).slice(0, 4),
    );
  });

  test('solves many columns', () => {
    const run = (...given) => withoutLeaks(() => l0Simplex(...given));
    const other = spikes(100, { 0: 0.3, 99: 0.7 });
    const many = run(A, [b, times(A, other)]);
    expect(many.x).toBeNear([...solution, ...other], 1e-5);
    expect(many).toMatchObject({ status: 'converged', iterations: 2 });
    expect(run(A, [b, b], { maxIterations: 1 })).toMatchObject({ status: 'max-iterations', iterations: 2 });
  });

  test.each([
    { lambda: -1 },
    { nonzeros: 0 },
    { nonzeros: 2, lambda: 1 },
    { leastEntry: 1 },
    { stepSize: 1.01 / L },
    { loss: 'l1' },
    { huberThreshold: 1 },
    { huberThreshold: undefined, loss: 'huber' },
    { riskAversion: 0.5 },
    { warmTolerance: 1, warmStart: false },
  ])('refuses %o', (options) => {
    expect(() => l0Simplex(A, b, options)).toRefuse(new RegExp(Object.keys(options)[0]));
  });
});

describe('portfolios', () => {
  const random = seeded(2);
  const root = scaledRows(random.matrix(30, 12), 0.03);
  const S = product(transpose(root), root);
  const means = scaled(random.vector(12), 0.01);

  test('the frontier runs from the best asset to the least variance', () => {
    const frontier = withoutLeaks(() => efficientFrontier(S, means, { riskAversions: 6 }));
    expect(frontier[0].mean).toBe(Math.max(...means));
    expect(frontier[5].variance).toBeNear(
      2 * solve(root, Array(30).fill(0), { simplex: true }).objective,
      1e-5,
    );
    for (const [k, { x, mean, variance, converged }] of frontier.entries()) {
      expect([mean, variance]).toBeNear([dot(means, x), norm(times(root, x)) ** 2], 1e-12);
      expect(
        converged &&
          (k === 0 || (mean <= frontier[k - 1].mean + 1e-9 && variance <= frontier[k - 1].variance + 1e-9)),
      ).toBe(true);
    }
  });

  test('a sparse portfolio is optimal on its assets', () => {
    const [point] = efficientFrontier(S, means, { riskAversions: [0.8], nonzeros: 3 });
    const slopes = minus(scaled(transposeTimes(S, point.x), 0.8), scaled(means, 0.2)).filter(
      (_, j) => point.x[j] > 0,
    );
    expect(slopes).toBeNear(Array(3).fill(slopes[0]), 1e-4);
    expect(l0Simplex(S, means, { loss: 'portfolio', riskAversion: 0.8, nonzeros: 3 }).x).toBeNear(
      point.x,
      1e-5,
    );
    expect(supportOf(l0Simplex(S, means, { loss: 'portfolio', riskAversion: 0 }).x)).toEqual([
      means.indexOf(Math.max(...means)),
    ]);
    expect(() => efficientFrontier(S, means, { riskAversions: [2] })).toFailWith(
      'INVALID_ARGUMENT',
      /riskAversions/,
    );
    expect(() => efficientFrontier(root.slice(0, 12), means)).toFailWith('INVALID_ARGUMENT', /symmetric/);
  });
});
