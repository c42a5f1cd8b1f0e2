import { expect, test } from 'vitest';
import { blurredBlocks, largestRise, lpNorm, relativeErrorOf, sineSystem } from '../../support/iterative.js';
import {
  dot,
  minus,
  norm,
  plus,
  scaled,
  solveSquare,
  times,
  transposeTimes,
} from '../../support/reference.js';
import * as library from './library.js';

const { banachConjugateGradient, cgls, traced } = library;
const { A, b } = sineSystem();
const run = (options, data = b) => banachConjugateGradient(A, data, { history: true, ...options });
const power = (v, p) => Array.from(v, (t) => Math.sign(t) * Math.abs(t) ** p);
const firstResiduals = (options) =>
  run(options)
    .history.slice(0, 3)
    .map((entry) => entry.residualNorm);

/** By a damped Newton method on the dual problem. */
function leastNorm(p) {
  const q = p / (p - 1);
  const solutionOf = (y) => power(transposeTimes(A, y), q - 1);
  const misfit = (y) => minus(times(A, solutionOf(y)), b);
  let y = scaled(b, 0.1);
  for (let k = 0; k < 100; k++) {
    const curvature = transposeTimes(A, y).map((t) => (q - 1) * Math.abs(t) ** (q - 2));
    let move = solveSquare(
      A.map((row) =>
        times(
          A,
          row.map((entry, j) => entry * curvature[j]),
        ),
      ),
      misfit(y),
    );
    while (norm(misfit(minus(y, move))) > norm(misfit(y))) move = scaled(move, 0.5);
    y = plus(y, move, -1);
  }
  return solutionOf(y);
}

test.each([
  [2, 1.39009341, 31, 72],
  [1.8, 1.61205508, 37, 82],
  [1.5, 2.15816964, 41, 114],
  [1.2, 3.24766263, 245, 962],
])(
  'at p = %d it finds the solution of least norm %d in %d steps, against %d',
  (exponent, size, steps, steepest) => {
    const expected = leastNorm(exponent);
    expect(lpNorm(expected, exponent)).toBeNear(size, 1e-8);
    const { x, iterations, status } = run({ exponent });
    expect(status).toBe('converged');
    expect(x).toBeNear(expected, 1e-6);
    expect(iterations).toBeNear(steps, 0.2);
    expect(run({ exponent, momentum: 0 }).iterations).toBeNear(steepest, 0.2);
    for (const dataExponent of [1.5, 3]) expect(run({ exponent, dataExponent }).x).toBeNear(expected, 1e-6);
  },
);

test.each(['secant', 'derivative-free'])(
  'the first residuals are the known ones with the %s search',
  (lineSearch) => {
    expect(firstResiduals({ lineSearch })).toBeNear([1.410922, 0.897899, 0.53469], 1e-5);
    expect(firstResiduals({ lineSearch, conjugacy: 0.9 })).toBeNear([1.410922, 0.897899, 0.53469], 1e-5);
    expect(firstResiduals({ lineSearch, momentum: 0 })).toBeNear([1.410922, 0.734886, 0.460505], 1e-5);
    expect(firstResiduals({ lineSearch, capped: true, operatorNorm: 5.615431, maxIterations: 3 })).toBeNear(
      [3.161204, 2.791886, 2.534986],
      1e-5,
    );
  },
);

test.each([
  [2, 189],
  [1.8, 407],
  [1.5, 2263],
])('capped at p = %d, it lowers the residual and the Bregman distance for %d steps', (p, steps) => {
  const expected = leastNorm(p);
  const distance = (x) => (1 - 1 / p) * lpNorm(x, p) ** p - dot(power(x, p - 1), expected);
  const { trace, history, iterations } = traced(
    banachConjugateGradient,
    A,
    b,
    { exponent: p, capped: true, operatorNorm: 5.615431, history: true },
    distance,
  );
  expect(iterations).toBeNear(steps, 0.01);
  expect(largestRise(trace)).toBeLessThan(1e-12);
  expect(largestRise(history.map((entry) => entry.residualNorm))).toBeLessThan(1e-12);
});

test('capped steps regularise, also without a search', () => {
  for (const more of [{}, { momentum: 0, lineSearch: 'none' }]) {
    const { status, residualNorm } = run({ capped: true, noise: 0.1, ...more });
    expect(status).toBe('discrepancy');
    expect(residualNorm).toBeNear(0.195, 0.005, 1);
  }
});

test.each([
  [2, 0.43],
  [1.8, 0.41],
  [1.5, 0.37],
  [1.2, 0.33],
])('deblurring at p = %d has the error %d', (exponent, error) => {
  const problem = blurredBlocks(library, 1);
  const { x, iterations } = banachConjugateGradient(problem.A, problem.b, { exponent, noise: problem.noise });
  expect(relativeErrorOf(x, problem.truth)).toBeNear(error, 0.02, 1);
  expect(iterations).toBeLessThan(125);
});

test('it is homogeneous, survives p = 1.01, and is not CGLS at p = 2', () => {
  for (const unit of [1e-3, 1e3]) {
    const { x, iterations } = run({}, scaled(b, unit));
    expect(iterations).toBe(41);
    expect(x).toBeNear(scaled(run().x, unit), 1e-7);
  }
  expect(run({ exponent: 1.01, relativeNoise: 0.01 }, scaled(b, 1e12)).status).toBe('discrepancy');
  expect(run({ exponent: 2 }).iterations).toBeGreaterThan(2 * cgls(A, b).iterations);
});

test('the published parameters, which are inadmissible, are refused', () => {
  expect(() => run({ capped: true, noise: 0.1, tau: 10, conjugacy: 0.9 })).toFailWith(
    'INVALID_ARGUMENT',
    /^conjugacy/,
  );
  expect(() => run({ capped: true, momentum: 0.5 })).toFailWith('INVALID_ARGUMENT', /^momentum/);
  expect(() => run({ exponent: 1 })).toFailWith('INVALID_ARGUMENT', /^exponent/);
  expect(() => run({ safety: 0.5 })).toFailWith('UNSUPPORTED', /^safety/);
});
