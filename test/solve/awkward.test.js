import { describe, expect, it } from 'vitest';
import { basisPursuit, dense, identity, nnls, solve, sparse } from '../../src/index.js';
import { compressedSensing, deblurring, relativeError } from '../../src/problems/index.js';
import { A, b, PENALTIES, start, truth } from '../solvers/proximal-cases.js';
import { seeded } from '../support/random.js';
import {
  dot,
  identityRows,
  minus,
  plus,
  range,
  scaled,
  sum,
  times,
  tripletsOf,
} from '../support/reference.js';
import { withoutLeaks } from '../support/runtime.js';

const column = (M, j) => M.map((row) => row[j]);

describe('the Poisson loss', () => {
  const counts = b.map((value, i) => (i % 3 ? Math.round(value / 4) : 0));

  it.each(PENALTIES)('has a finite objective wherever it is cut short, with $name', ({ optionsAt }) => {
    for (const method of ['admm', 'primal-dual'])
      for (const maxIterations of [0, 1, 3, 20])
        for (const extra of [{}, { x0: start }, { intercept: true }]) {
          const options = { ...optionsAt(1), ...extra, loss: 'poisson', method, maxIterations };
          const { x, objective, intercept = 0 } = solve(A, counts, options);
          expect(objective).toBeLessThan(Infinity);
          expect(Math.min(...times(A, x)) + intercept).toBeGreaterThan(-1e-6);
        }
  });

  it.each([1e4, 1e8])('converges at λ = %d', (lambda) => {
    const { x, status } = solve(A, b, { penalty: 'l1', nonnegative: true, loss: 'poisson', lambda });
    expect(status).toBe('converged');
    // The objective is stationary along the ray through x.
    expect(sum(times(A, x)) + lambda * sum(x)).toBeNear(sum(b), 1e-6);
  });
});

describe.each([2, 4])('on columns whose lengths span 1e±%d', (decades) => {
  const uneven = A.map((row) => row.map((v, j) => v * 10 ** (decades * (((j * 7) % 24) / 11.5 - 1))));
  const lambda = 1e-3;

  it.each([
    ['dense', () => uneven],
    ['sparse', () => sparse(tripletsOf(uneven))],
  ])('non-negative l2 agrees with NNLS on the stacked %s matrix', (_, form) => {
    const stacked = [...uneven, ...identityRows(24).map((row) => scaled(row, Math.sqrt(lambda)))];
    const expected = nnls(stacked, [...b, ...new Array(24).fill(0)]);
    for (const x0 of [undefined, start]) {
      const result = withoutLeaks(() => solve(uneven, b, { penalty: 'l2', nonnegative: true, lambda, x0 }));
      expect(result.status).toBe('converged');
      expect(result.x).toBeNear(expected.x, 1e-6);
    }
    expect(solve(form(), b, { penalty: 'l2', nonnegative: true, lambda }).x).toBeNear(expected.x, 1e-6);
  });

  it('entropy closes its duality gap', () => {
    const { x, status, objective } = solve(uneven, b, { penalty: 'entropy', prior: 2, lambda });
    expect(status).toBe('converged');
    const residual = minus(times(uneven, x), b);
    const entropy = sum(Array.from(x, (v) => (v > 0 ? v * Math.log(v / 2) : 0) - v + 2));
    expect(objective).toBeNear(dot(residual, residual) / 2 + lambda * entropy, 1e-12);
    for (const j of range(24).filter((j) => x[j] > 1e-100)) {
      const own = column(uneven, j);
      const slope = dot(own, residual) + lambda * Math.log(x[j] / 2);
      expect(Math.abs(slope)).toBeLessThan(1e-6 * (Math.sqrt(dot(own, own) * dot(b, b)) + lambda));
    }
  });

  it('basis pursuit solves a system that has one solution', () => {
    const { x, status } = withoutLeaks(() => basisPursuit(uneven, times(uneven, start)));
    expect(status).toBe('converged');
    expect(x).toBeNear(start, 1e-6);
  });

  it.each([false, true])('total variation on a line is a lasso on its steps (x ≥ 0: %s)', (nonnegative) => {
    const wide = uneven.slice(0, 16);
    const data = times(wide, plus(truth, start.map(Math.abs), 0.1));
    const sums = wide.map((row) => row.map((_, j) => sum(row.slice(j))));
    const weights = range(24).map((j) => Math.sign(j));
    const expected = solve(sums, data, { penalty: 'l1', weights, lambda });
    const levels = range(24).map((j) => sum(expected.x.slice(0, j + 1)));
    expect(Math.min(...levels)).toBeGreaterThan(0);
    const result = withoutLeaks(() => solve(wide, data, { penalty: 'tv', nonnegative, lambda }));
    expect(result.status).toBe('converged');
    expect(result.objective).toBeNear(expected.objective, 1e-6);
  });

  it.each([[[24]], [[4, 6]]])('total variation on %j is optimal where x ≥ 0 binds', (shape) => {
    const data = times(
      uneven,
      truth.map((v) => v - 1e-3),
    );
    const options = { penalty: 'tv', shape, nonnegative: true, lambda: 0.1 };
    const { x, status, objective, gap } = solve(uneven, data, options);
    expect([status, Math.min(...x)]).toEqual(['converged', 0]);
    expect(gap).toBeLessThan(1e-4 * objective);
    expect(solve(uneven, data, { ...options, x0: start }).objective).toBeNear(objective, 1e-8);
  });

  it('bounds are met exactly', () => {
    const { x, status } = solve(uneven, b, { penalty: 'l1', lower: -0.1, upper: 0.3, lambda });
    expect([status, Math.min(...x), Math.max(...x)]).toEqual(['converged', -0.1, 0.3]);
  });
});

describe('the discrepancy principle', () => {
  it('finds λ although the solves on the way do not converge', () => {
    const { A, b, noise } = deblurring(24, { relativeNoise: 0.01, boundary: 'zero' });
    const { residualNorm } = solve(A, b, { penalty: 'l1', method: 'fista', noise });
    expect(residualNorm).toBeNear(1.01 * noise, 5e-3);
  });

  it.each(['l1', 'l2', 'tv'])('stays below a jump of the residual with the l1 loss and %s', (penalty) => {
    const { A, b, noise } = compressedSensing({ rows: 40, cols: 80, nonzeros: 4, relativeNoise: 0.02 });
    const { status, residualNorm, lambda } = solve(A, b, { penalty, loss: 'l1', noise });
    expect(status).toBe('converged');
    expect(residualNorm).toBeLessThan(1.011 * noise);
    expect(solve(A, b, { penalty, loss: 'l1', lambda: 1.03 * lambda }).residualNorm).toBeGreaterThan(noise);
  });
});

describe('rules that scan', () => {
  it.each([
    { penalty: 'tv', lower: 0, upper: 3 },
    { penalty: 'tv', loss: 'poisson' },
    { penalty: 'l1', loss: 'poisson', weights: range(24).map((j) => j % 3) },
  ])('look beyond the λ that are too large to matter, for %j', (options) => {
    for (const seed of range(4))
      expect(relativeError(solve(A, b, { ...options, seed }).x, truth)).toBeLessThan(0.4);
  });

  it('fit the data where GCV cannot tell noise from signal', () => {
    const sensing = compressedSensing({ matrix: 'dct', rows: 40, cols: 64, nonzeros: 4 });
    for (const [operator, data] of [
      [identity(36), b],
      [sensing.A, sensing.b],
    ]) {
      const { x, status } = solve(operator, data, { penalty: 'l2' });
      expect(status).toBe('converged');
      expect(x).toBeNear(operator.adjoint(data), 1e-4);
    }
  });

  it('cross-validation that is cut short returns the best fit that it saw', () => {
    const options = { penalty: 'group', groups: 3, lambda: 'cv' };
    const maxIterations = solve(A, b, options).iterations >> 1;
    const { x, status } = solve(A, b, { ...options, maxIterations });
    expect(status).toBe('max-iterations');
    expect(relativeError(x, truth)).toBeLessThan(0.4);
  });
});

describe('the lasso keeps its working sets', () => {
  const random = seeded(8);
  const M = random
    .matrix(90, 300)
    .map((row) => row.map((v, j) => (j === 5 ? 1 : v > 1 ? Math.fround(v) : 0)));
  const data = plus(times(M, random.sparseVector(300, 8)), random.vector(90), 0.1).map((v) => v + 30);
  const rowWeights = range(90).map((i) => i % 3);
  const forms = {
    sparse: () => sparse(tripletsOf(M)),
    'float32 sparse': () => sparse(tripletsOf(M), { precision: 'float32' }),
    'float32 dense': () => dense(M, { precision: 'float32' }),
  };

  it.each(Object.keys(forms))('on a %s matrix', (name) => {
    const form = forms[name]();
    for (const extra of [
      {},
      { intercept: true },
      { rowWeights },
      { intercept: true, rowWeights, nonnegative: true },
    ]) {
      const options = { penalty: 'l1', lambda: 0.5, ...extra };
      const expected = solve(M, data, { ...options, method: 'active-set' });
      const result = solve(form, data, options);
      expect([result.method, result.status]).toEqual(['coordinate-descent', 'converged']);
      expect([...result.x, result.intercept ?? 0]).toBeNear([...expected.x, expected.intercept ?? 0], 1e-6);
      expect(result.objective - result.gap).toBeLessThan((1 + 1e-12) * expected.objective);
    }
  });
});
