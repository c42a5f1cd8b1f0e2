import { describe, expect, test } from 'vitest';
import { solve, solveMany } from '../../src/index.js';
import { landweber } from '../../src/methods.js';
import { deblurring, ellipticCoefficient, relativeError } from '../../src/problems/index.js';
import { ITERATIVE_METHODS } from '../../src/solve/iterative.js';
import { errorOf, perturbed, relativeErrorOf, settingOf } from '../support/iterative.js';
import { seeded } from '../support/random.js';
import { norm, plus, range, scaled, times } from '../support/reference.js';
import { withoutLeaks } from '../support/runtime.js';

const A = range(30).map((i) => range(30).map((j) => Math.exp(-((i - j) ** 2) / 8)));
const truth = range(30).map((j) => 1.2 + Math.sin(j / 3));
const noise = 0.01 * norm(times(A, truth));
const b = perturbed(times(A, truth), seeded(1).vector(30), noise);

describe.each(ITERATIVE_METHODS)('the method %s', (method) => {
  test('needs only a noise level', () => {
    const { x, shift, ...result } = withoutLeaks(() => solve(A, b, { method, noise }));
    expect(result).toMatchObject({ method, converged: true, rule: shift ? 'balancing' : 'discrepancy' });
    if (shift) expect(errorOf(plus(times(A, x), x, shift), b)).toBeLessThanOrEqual(0.01 * noise);
    else {
      expect(errorOf(times(A, x), b)).toBeLessThanOrEqual(1.01 * noise);
      expect(relativeError(x, truth)).toBeLessThan(0.15);
    }
  });

  test('solves many right-hand sides as it solves each', () => {
    const [data, levels] = [
      [b, scaled(b, 3)],
      [2 * noise, 9 * noise],
    ];
    const results = withoutLeaks(() => solveMany(A, data, { method, noise: levels }));
    expect([...results]).toEqual(data.map((one, i) => solve(A, one, { method, noise: levels[i] })));
  });
});

test("a method's own options pass through, and the shape reaches total variation", () => {
  const options = { noise, tau: 1.3, stepRule: 'constant', penalty: 'tv', shape: [5, 6] };
  expect(solve(A, b, { method: 'landweber', ...options })).toEqual(landweber(A, b, options));
});

test('options that say what a method does anyway are accepted', () => {
  const plain = { noise, shape: [30], intercept: false, lambda: 'discrepancy' };
  for (const [method, own] of [
    ['banach-landweber', { penalty: 'none', loss: 'squares', nonnegative: false }],
    ['expectation-maximization', { loss: 'poisson', nonnegative: true }],
  ])
    expect(solve(A, b, { method, ...plain, ...own })).toEqual(solve(A, b, { method, noise }));
});

test('the noise may be given for each entry', () => {
  const picture = deblurring(24, { noiseStd: 0.01 });
  const { status, residualNorm } = solve(picture.A, picture.b, { method: 'landweber', noiseStd: 0.011 });
  expect(status).toBe('discrepancy');
  expect(residualNorm).toBeLessThanOrEqual(1.01 * 0.011 * 24);
});

describe('a nonlinear operator', () => {
  const problem = ellipticCoefficient(40, { axes: 1, noise: 1e-4 });
  const setting = settingOf(problem);

  test.each([undefined, 'homotopy-perturbation', 'banach-landweber'])(
    'is solved by the method %s',
    (method) => {
      const result = solve(problem.A, problem.b, { ...setting, method });
      expect(result).toMatchObject({ status: 'discrepancy', method: method ?? 'landweber' });
      expect(errorOf(problem.A.apply(result.x), problem.b, 2, problem.rowWeights)).toBeLessThanOrEqual(
        1.01e-4,
      );
      expect(relativeErrorOf(result.x, problem.truth)).toBeLessThan(0.2);
    },
  );

  test('may be a plain definition, with exact data', () => {
    const F = {
      rows: 1,
      cols: 1,
      apply: ([t], out) => out.fill(Math.sinh(t)),
      jacobian: ([t]) => [[Math.cosh(t)]],
    };
    expect(solve(F, [0.5]).x).toBeNear([Math.asinh(0.5)], 1e-7);
    expect(withoutLeaks(() => solveMany(F, [[0.5], [-1]])).x).toBeNear([0.5, -1].map(Math.asinh), 1e-7);
  });

  test('is refused by the linear methods', () => {
    for (const method of ['smart', 'lsqr'])
      expect(() => solve(problem.A, problem.b, { method })).toFailWith(
        'INVALID_ARGUMENT',
        /nonlinear.*landweber/,
      );
  });
});

test('a time limit is for all right-hand sides together', () => {
  const results = solveMany(A, [b, b], { method: 'landweber', noise, timeLimit: 0 });
  expect([...results].map(({ status, iterations }) => [status, iterations])).toEqual([
    ['time-limit', 0],
    ['time-limit', 0],
  ]);
});

test('what does not apply is refused by name', () => {
  expect(() => solve(A, b, { method: 'landweber', lambda: 1 })).toFailWith('UNSUPPORTED', /^lambda/);
  expect(() => solve(A, b, { method: 'kaczmarz', intercept: true })).toFailWith(
    'INVALID_ARGUMENT',
    /intercept/,
  );
  expect(() => solve(A, b, { method: 'landwebber', noise })).toFailWith('INVALID_ARGUMENT', /^method/);
  expect(() => solve(ellipticCoefficient(4).A, b, null)).toFailWith('INVALID_ARGUMENT', /options/);
});
