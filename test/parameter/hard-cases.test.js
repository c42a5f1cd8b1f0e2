import { describe, expect, test } from 'vitest';
import { gradient, identity, solve } from '../../src/index.js';
import {
  addNoise,
  addPoissonNoise,
  compressedSensing,
  deblurring,
  gravity,
  phillips,
  relativeError,
  sheppLogan,
} from '../../src/problems/index.js';
import { seeded } from '../support/random.js';
import { norm, plus, range, scaled } from '../support/reference.js';
import { regret } from '../support/regret.js';
import { withoutLeaks } from '../support/runtime.js';

describe('denoising by total variation', () => {
  const shape = [48, 48];
  const truth = sheppLogan(48).map((value) => 0.04 + 0.9 * value);
  const A = identity(shape);
  const { b } = addNoise(truth, { noiseStd: 0.1 });
  const options = { penalty: 'tv', tolerance: 1e-4 };

  test('is not misled by the ties of a clipped 8-bit picture', () => {
    const stored = b.map((value) => Math.round(255 * Math.min(1, Math.max(0, value))) / 255);
    const result = solve(A, stored, options);
    expect(result).toMatchObject({ rule: 'sure', converged: true });
    expect(regret({ A, b: stored, truth }, options, result)).toBeLessThan(1.1);
  });

  test('does not take the edges of a small picture for noise', () => {
    const small = { A: identity([16, 16]), truth: sheppLogan(16) };
    const problem = { ...small, ...addNoise(small.truth, { relativeNoise: 0.001 }) };
    const tight = { penalty: 'tv' };
    expect(regret(problem, tight, solve(problem.A, problem.b, tight))).toBeLessThan(1.3);
  });

  test("with a noise level takes the discrepancy principle, and does better by Stein's estimate", () => {
    const matched = solve(A, b, { ...options, noiseStd: 0.1 });
    expect(matched.residualNorm).toBeNear(1.01 * 0.1 * 48, 5e-4);
    const result = solve(A, b, { ...options, noiseStd: 0.1, lambda: 'sure' });
    expect(regret({ A, b, truth }, options, result)).toBeLessThan(1.03);
    expect(relativeError(result.x, truth)).toBeLessThan(relativeError(matched.x, truth));
  });
});

test("Stein's estimate has its closed form for soft thresholding", () => {
  const random = seeded(3);
  const b = plus(random.sparseVector(100, 8), random.vector(100), 0.1);
  const { curve } = solve(identity(100), b, { penalty: 'l1', lambda: 'sure', noiseStd: 0.1 });
  expect(curve.length).toBeGreaterThan(5);
  for (const { lambda, score } of curve.slice(1)) {
    const residual = norm(b.map((value) => Math.min(lambda, Math.abs(value))));
    const kept = b.filter((value) => Math.abs(value) > lambda).length;
    expect(score).toBeNear((residual ** 2 + 0.02 * kept) / 100, 1e-6);
  }
});

test('entropy does not break a smooth solution into spikes', () => {
  const problem = phillips(32, { relativeNoise: 0.05 });
  const options = { penalty: 'entropy' };
  expect(regret(problem, options, solve(problem.A, problem.b, options))).toBeLessThan(1.8);
});

test.each([
  [{ penalty: 'entropy' }, phillips, 3],
  [{ penalty: 'l2', nonnegative: true }, gravity, 200],
  [{ penalty: 'tv', nonnegative: true }, gravity, 2],
])('counts get a good λ for %o, in any units', (penalty, make, exposure) => {
  const { A, b: means, truth } = make(32);
  const { b } = addPoissonNoise(means, { exposure });
  const options = { ...penalty, loss: 'poisson', tolerance: 1e-6 };
  const result = solve(A, b, options);
  expect(result).toMatchObject({ converged: true, rule: expect.stringMatching(/gcv/) });
  expect(regret({ A, b, truth }, options, result)).toBeLessThan(1.5);
  expect(solve(A, scaled(b, 1e6), options).x).toBeNear(scaled(result.x, 1e6), 1e-2);
});

test('with the l1 loss, the discrepancy principle stops at the jump over its target', () => {
  // The solution is b for λ < 1 and zero for λ > 1.
  const options = { penalty: 'l1', loss: 'l1' };
  const result = withoutLeaks(() => solve(identity(3), [3, -4, 12], { ...options, noise: 5 }));
  expect(result.status).toBe('converged');
  expect(result.lambda).toBeNear(0.99, 0.0102);
  expect(result.residualNorm).toBeLessThan(5.06);

  for (const seed of range(3)) {
    const { A, b, noise } = compressedSensing({ rows: 24, cols: 12, nonzeros: 3, relativeNoise: 0.2, seed });
    const { status, lambda, residualNorm } = solve(A, b, { ...options, noise, tau: 1.2 });
    expect(status).toBe('converged');
    expect(residualNorm).toBeLessThan(1.2006 * noise);
    expect(solve(A, b, { ...options, lambda: 1.021 * lambda }).residualNorm).toBeGreaterThan(1.199 * noise);
  }
});

describe('on a blur that no transform diagonalises', () => {
  const problem = deblurring(40, { boundary: 'zero', relativeNoise: 0.01 });
  const { A, b, noise } = problem;
  const smooth = { penalty: 'l2', regulariser: gradient([40, 40]) };

  test.each([{ penalty: 'l2' }, smooth, { penalty: 'tv' }, { penalty: 'l1' }, { penalty: 'entropy' }])(
    'a level out of reach ends soon in case %#',
    (options) => {
      const { status, warnings, iterations, residualNorm } = solve(A, b, { ...options, noise: noise / 10 });
      // The blur is invertible, so 'infeasible' would be false.
      expect([status, warnings[0].code]).toEqual(['stalled', 'noise-too-low']);
      expect(iterations).toBeLessThan(1000);
      expect(residualNorm).toBeLessThan(0.03 * norm(b));
    },
  );

  test('a level that takes many steps is still reached', () => {
    const { status, residualNorm } = solve(A, b, { penalty: 'l2', noise: 0.83 * noise, tau: 1 });
    expect(status).toBe('converged');
    expect(residualNorm).toBeNear(0.83 * noise, 5e-4);
  });

  test.each([
    [undefined],
    ['discrepancy', noise],
    ['sure', noise],
    ['balancing', noise],
    ['lcurve'],
    ['quasi-optimality'],
  ])('the rule %s suits general-form Tikhonov', (lambda, level) => {
    const result = solve(A, b, { ...smooth, lambda, noise: level });
    expect(result).toMatchObject({ converged: true, method: 'lsqr' });
    expect(result.x).toBeNear(solve(A, b, { ...smooth, lambda: result.lambda }).x, 1e-6);
    expect(regret(problem, { ...smooth, tolerance: 1e-5 }, result, 2)).toBeLessThan(1.15);
  });

  test('a search that is cut short returns a solution near its best λ so far', () => {
    const whole = solve(A, b, { ...smooth, lambda: 'lcurve' });
    const cut = solve(A, b, {
      ...smooth,
      lambda: 'lcurve',
      maxIterations: Math.floor(0.8 * whole.iterations),
    });
    expect(cut.status).toBe('max-iterations');
    expect(cut.x).toBeNear(whole.x, 0.1);
  });
});
