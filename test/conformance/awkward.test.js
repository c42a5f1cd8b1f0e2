// Every method from a paper, with its default options, on awkward problems. It may fall short if it says so and names a
// remedy. What it does claim is held to an optimum that the tests find by themselves.
import { describe, expect, test } from 'vitest';
import * as main from '../../src/index.js';
import * as methods from '../../src/methods.js';
import { exactLasso } from '../support/exact-lasso.js';
import { lassoObjective } from '../support/optimality.js';
import {
  definitionOf,
  dot,
  maxAbs,
  minus,
  norm,
  norm1,
  product,
  range,
  scaled,
  solveSquare,
  times,
  transpose,
  transposeTimes,
} from '../support/reference.js';
import { supportOf } from '../support/sparse-problems.js';
import {
  AWKWARD,
  leastAbsolute,
  leastFree,
  leastOnSimplex,
  leastPositive,
  misfit,
} from './awkward-problems.js';

const library = { ...main, ...methods };
const squaresOf = ({ A, b }) => methods.objectives.leastSquares(A, b);
const halfSquare = (problem, { x }) => misfit(problem, x) ** 2 / 2;

/** A claim of convergence puts `value` within `share` of `least`, and any bound holds whatever the status. */
function expectNear(result, value, least, share, rounding = 0) {
  const slack = 1e-9 * Math.abs(least) + rounding;
  if (result.converged)
    expect(value - least, 'the excess').toBeLessThanOrEqual(share * Math.abs(least) + slack);
  for (const bound of ['gap', 'expectedGap'])
    expect(value - least, bound).toBeLessThanOrEqual((result[bound] ?? Infinity) + slack);
}

const fitsNoise =
  (name, tau, own = {}) =>
  (problem) => {
    const result = library[name](problem.A, problem.b, { noise: problem.noise, ...own });
    if (result.converged)
      expect(misfit(problem, result.x)).toBeLessThanOrEqual(tau * problem.noise * (1 + 1e-6));
    return result;
  };

const lasso =
  (name, own = {}) =>
  ({ A, b }) => {
    const lambda = 1e-3 * maxAbs(transposeTimes(A, b));
    const result = library[name](A, b, { lambda, ...own });
    const [value, least] = [result.x, exactLasso(A, b, { lambda }).x].map((x) =>
      lassoObjective(A, b, x, { lambda }),
    );
    expectNear(result, value, least, 1e-4);
    return result;
  };

const withinAccuracy =
  (name, own = () => ({})) =>
  (problem) => {
    const accuracy = norm(problem.b) ** 2 / 50;
    const options = { accuracy, radius: 2 * norm(problem.truth), ...own(problem) };
    const result = library[name](squaresOf(problem), options);
    expectNear({ ...result, converged: false }, halfSquare(problem, result), leastFree(problem), 0);
    if (result.converged)
      expect(halfSquare(problem, result) - leastFree(problem)).toBeLessThanOrEqual(accuracy);
    return result;
  };

const lp = (p, innerSolver, least) => (problem) => {
  const { A, b } = problem;
  const result = methods.lpRegression(definitionOf(A), b, { p, innerSolver });
  const value = (p === 1 ? norm1 : norm)(minus(times(A, result.x), b));
  expectNear(result, value, least(problem), 1e-6, 1e-14 * norm(b));
  return result;
};

/** How far the tangent plane at the middle of the simplex falls. */
function spreadOf({ A, b }) {
  const middle = A[0].map(() => 1 / A[0].length);
  const slopes = transposeTimes(A, minus(times(A, middle), b));
  return dot(slopes, middle) - Math.min(...slopes);
}

/** The same columns as a square, monotone system. */
const normalEquations = ({ A, b }) => [product(transpose(A), A), transposeTimes(A, b)];

const CHECKS = {
  ...Object.fromEntries([
    ...[
      'landweber',
      'homotopyPerturbation',
      'banachConjugateGradient',
      'stochasticMirrorDescent',
      'kaczmarz',
      'entropicLandweber',
      'expectationMaximization',
      'smart',
      'dualIteration',
      'omp',
      'stomp',
      'hierarchicalL1',
    ].map((name) => [name, fitsNoise(name, 1.1)]),
    ...['dtam', 'pgrotp', 'subspacePursuit', 'ntp'].map((name) => [
      name,
      fitsNoise(name, 1.1, { nonzeros: 4 }),
    ]),
    ...['gpsr', 'fixedPointContinuation'].map((name) => [name, lasso(name)]),
    ...['acceleratedStochasticApproximation', 'robustStochasticApproximation', 'directionalDescent'].map(
      (name) => [name, withinAccuracy(name)],
    ),
    ...['cholesky', 'cg'].flatMap((inner) => [
      [`lpRegression, p = 1, ${inner}`, lp(1, inner, leastAbsolute)],
      [`lpRegression, p = 2, ${inner}`, lp(2, inner, (problem) => Math.sqrt(2 * leastFree(problem)))],
    ]),
    ...['mirror', 'quasi-newton'].map((variant) => [
      `hessianMirrorDescent, ${variant}`,
      (problem) => {
        const result = methods.hessianMirrorDescent(squaresOf(problem), { nonnegative: true, variant });
        expectNear(result, halfSquare(problem, result), leastPositive(problem), 1e-2);
        return result;
      },
    ]),
  ]),
  banachLandweber: fitsNoise('banachLandweber', 1.2),
  'jointSparseL2p, p = 1': lasso('jointSparseL2p', { p: 1 }),

  'landweber without a noise level'(problem) {
    const { x } = methods.landweber(problem.A, problem.b, { stopAfter: 50 });
    const result = methods.landweber(problem.A, problem.b, { stopAfter: 51 });
    expect(misfit(problem, result.x)).toBeLessThanOrEqual(misfit(problem, x) * (1 + 1e-9));
    return result;
  },

  'expectationMaximization without a noise level'({ A, b }) {
    const result = methods.expectationMaximization(A, b);
    // Scaled to be feasible, b / A x is a dual point.
    const [ratios, sums] = [times(A, result.x).map((mean, i) => b[i] / mean), b.map(() => 1)].map((y) =>
      transposeTimes(A, y),
    );
    const gap = norm1(b) * Math.log(Math.max(...ratios.map((ratio, j) => ratio / sums[j])));
    if (result.converged) expect(gap).toBeLessThanOrEqual(1e-2 * result.objective + 1e-14 * norm1(b));
    return result;
  },

  adaptiveMirrorDescent(problem) {
    const radius = 2 * norm(problem.truth);
    const result = methods.adaptiveMirrorDescent(squaresOf(problem), { radius, accuracy: radius / 100 });
    // Some iterate comes within `accuracy` of the solution, in the direction of its gradient.
    const smoothness = norm(problem.A.map(norm)) ** 2;
    expectNear(
      result,
      halfSquare(problem, result),
      leastFree(problem),
      0,
      (smoothness * (radius / 100) ** 2) / 2,
    );
    return result;
  },

  quadraticPenalty(problem) {
    const { b, truth } = problem;
    const [accuracy, radius] = [norm(b) ** 2 / 50, 2 * norm(truth)];
    const equalities = { A: [[1, 0, 0, 0]], b: [truth[0]] };
    const targets = { accuracy, maxViolation: radius / 50, multiplierBound: accuracy / radius };
    const result = methods.quadraticPenalty(squaresOf(problem), { equalities, radius, ...targets });
    // The truth meets the equality, so the least value is no more than its own.
    expectNear(result, halfSquare(problem, result), halfSquare(problem, { x: truth }), 0, accuracy);
    if (result.converged) expect(Math.abs(result.x[0] - truth[0])).toBeLessThanOrEqual(radius / 50);
    return result;
  },

  mirrorProx(problem) {
    const { A, b } = problem;
    const field = (x, out) => out.set(transposeTimes(A, minus(times(A, x), b)));
    const result = methods.mirrorProx(field, { blocks: [{ size: 4, simplex: true }] });
    expectNear({ gap: result.gap }, halfSquare(problem, result), leastOnSimplex(problem), 0);
    return result;
  },

  jointSparseL2p(problem) {
    const result = methods.jointSparseL2p(problem.A, problem.b);
    const slopes = transposeTimes(problem.A, minus(times(problem.A, result.x), problem.b));
    for (const j of result.converged ? result.support : []) {
      const pull = (result.lambda * Math.sign(result.x[j])) / (2 * Math.sqrt(Math.abs(result.x[j])));
      expect(-slopes[j]).toBeNear(pull, 1e-2);
    }
    return result;
  },

  acceleratedBregman(problem) {
    const result = methods.acceleratedBregman(squaresOf(problem));
    expectNear(result, halfSquare(problem, result), leastOnSimplex(problem), 1e-3, 1e-10 * spreadOf(problem));
    return result;
  },

  l0Simplex(problem) {
    const result = methods.l0Simplex(problem.A, problem.b);
    expectNear(result, halfSquare(problem, result), leastOnSimplex(problem, supportOf(result.x)), 1e-6);
    return result;
  },

  geometricProximalGradient(problem) {
    const result = methods.geometricProximalGradient(problem.A, problem.b);
    // Σ √x is between 1 and 2, so a point that is least on its support fits nearly as well as any there.
    expectNear(
      result,
      halfSquare(problem, result),
      leastOnSimplex(problem, supportOf(result.x)),
      1e-3,
      result.lambda,
    );
    return result;
  },

  efficientFrontier(problem) {
    // With η = ½ the portfolio's objective is half that of least squares, less a constant.
    const [result] = methods.efficientFrontier(...normalEquations(problem), { riskAversions: [0.5] });
    const rounding = 1e-14 * norm(problem.b) ** 2;
    expectNear(
      { gap: result.gap },
      halfSquare(problem, result) / 2,
      leastOnSimplex(problem) / 2,
      0,
      rounding,
    );
    if (result.converged)
      expect(halfSquare(problem, result) - leastOnSimplex(problem)).toBeLessThan(1e-3 * spreadOf(problem));
    return result;
  },

  stochasticMatrix({ b }) {
    const result = methods.stochasticMatrix(b);
    const chain = range(b.length).map((i) => result.x.slice(i * b.length, (i + 1) * b.length));
    if (result.converged) expect(transposeTimes(chain, b)).toBeNear(b, 1e-9);
    return result;
  },

  ...Object.fromEntries(
    ['mirrorProxL1', 'basisPursuit'].map((name) => [
      name,
      (problem) => {
        const { A, b, noise, truth } = problem;
        const result = library[name](A, b, { noise });
        // The truth meets the noise level, so the least norm is no more than its own.
        expect(result.lowerBound ?? result.objective - result.gap).toBeLessThanOrEqual(
          norm1(truth) * (1 + 1e-9),
        );
        if (!result.converged) return result;
        expect(norm1(result.x)).toBeLessThanOrEqual(norm1(truth) * (1 + 1e-6));
        expect(misfit(problem, result.x)).toBeLessThanOrEqual(
          noise + (name === 'basisPursuit' ? 1e-9 : 2e-3) * norm(b),
        );
        return result;
      },
    ]),
  ),

  lpMinimumNorm({ A, truth }) {
    const [C, c] = [transpose(A), truth];
    const result = methods.lpMinimumNorm(C, c, { p: 2 });
    // Differences of the equations have the same solutions, and no offset.
    const [rows, data] = [
      C.map((row, i) => (i ? minus(row, C[0]) : row)),
      c.map((t, i) => (i ? t - c[0] : t)),
    ];
    const least = Math.sqrt(dot(data, solveSquare(product(rows, transpose(rows)), data)));
    expectNear(result, norm(result.x), least, 1e-6, 1e-8 * least);
    return result;
  },

  newtonLavrentiev(problem) {
    const [G, data] = normalEquations(problem);
    const noise = norm(minus(times(G, problem.truth), data));
    const result = methods.newtonLavrentiev(G, data, { noise });
    const residual = minus(times(G, result.x), minus(data, scaled(result.x, result.shift)));
    if (result.converged) expect(norm(residual)).toBeLessThanOrEqual(0.011 * noise);
    return result;
  },
};

describe.each(Object.entries(CHECKS))('%s', (_, check) => {
  test.each(Object.entries(AWKWARD))('is right or says so, for %s', (_, problem) => {
    const { converged, status, warnings } = check(problem);
    if (!converged) expect(warnings, status).not.toEqual([]);
  });
});
