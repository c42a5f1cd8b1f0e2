import { describe, expect, test } from 'vitest';
import { lpRegression, operator, sparse } from '../../../src/index.js';
import { graphInterpolation, lpMinimumNorm } from '../../../src/methods.js';
import {
  CHEBYSHEV_OPTIMA,
  chebyshevFit,
  neighbourGraph,
  pNorm,
  uniformProblem,
} from '../../support/lp-problems.js';
import { seeded } from '../../support/random.js';
import * as plain from '../../support/reference.js';
import { withoutLeaks } from '../../support/runtime.js';

const { dot, identityRows, minus, norm, range, scaled, sum, times, transposeTimes } = plain;
const { A, b } = chebyshevFit();
const EXPONENTS = [1, 1.01, 1.3, 2, 3, 40, 1000, Infinity];
const slopeOf = (u, p) => u.map((entry) => Math.sign(entry) * Math.abs(entry / pNorm(u, p)) ** (p - 1));

describe('the Chebyshev fit', () => {
  test.each(CHEBYSHEV_OPTIMA)(
    'both forms of IRLS reach the optimum at p = %d',
    (p, optimum, certified, halving) => {
      for (const [options, solves] of [
        [{}, certified],
        [{ homotopy: false }, certified],
        [{ method: 'halving-irls' }, halving],
      ]) {
        const result = lpRegression(A, b, { p, tolerance: 1e-8 / p, ...options });
        expect(result.status).toBe('converged');
        expect(result.objective).toBeNear(optimum, 1e-8);
        expect(result.objective).toBeNear(pNorm(minus(times(A, result.x), b), p), 1e-13);
        expect(result.solves).toBeLessThanOrEqual(1.1 * solves + 1);
      }
    },
  );

  test.each([
    [1.1, 1.393406526],
    [1.5, 0.4651400694],
    [1.9, 0.2509883297],
  ])('every route reaches the optimum at p = %d', (p, optimum) => {
    for (const method of ['irls', 'dual-irls', 'interior-point'])
      expect(lpRegression(A, b, { p, method })).toMatchObject({
        converged: true,
        method,
        objective: expect.closeTo(optimum, 7),
      });
  });

  test.each([
    [0, { method: 'refinement' }],
    [1, { method: 'refinement' }],
    [0, { method: 'refinement', everyGuess: true }],
    [1, { method: 'refinement', widthReduction: false }],
    [1, { method: 'refinement', innerSolver: 'inverse-maintenance', homotopy: true }],
    [2, { method: 'large-p-refinement' }],
    [4, { method: 'large-p-refinement' }],
    [4, { method: 'interior-point' }],
  ])('row %d is reached with %j', (row, options) => {
    const [p, optimum] = CHEBYSHEV_OPTIMA[row];
    const result = lpRegression(A, b, { p, ...options });
    expect(result.objective).toBeNear(optimum, 1e-8);
    expect([result.converged, result.solves <= 2000]).toEqual([true, true]);
  });

  test('the steps of the listing and of the proof descend, each slower than the last', () => {
    const after = (stepRule) =>
      lpRegression(A, b, { p: 4, method: 'refinement', stepRule, maxIterations: 400 }).objective;
    const values = [
      ...['line-search', 'listed', 'proven'].map(after),
      lpRegression(A, b, { p: 4, maxIterations: 0 }).objective,
    ];
    for (const k of [1, 2, 3]) expect(values[k]).toBeGreaterThan(values[k - 1]);
  });

  test('classical IRLS converges at p = 2.5, and is far off after 100 steps at p = 8', () => {
    expect(lpRegression(A, b, { p: 2.5, method: 'classical-irls' }).converged).toBe(true);
    const { status, history } = lpRegression(A, b, {
      p: 8,
      method: 'classical-irls',
      maxIterations: 100,
      history: true,
    });
    expect(status).toBe('max-iterations');
    expect(history[99].objective / CHEBYSHEV_OPTIMA[1][1]).toBeGreaterThan(3);
  });

  test.each([1, 1.5, 50, 200, Infinity])('scaling by 1e±30 only scales the answer at p = %d', (p) => {
    const base = lpRegression(A, b, { p });
    for (const innerSolver of ['cholesky', 'cg']) {
      for (const [ofA, ofB] of [
        [1, 1e30],
        [1, 1e-30],
        [1e30, 1e-30],
        [1e-30, 1e30],
      ]) {
        const result = lpRegression(
          A.map((row) => scaled(row, ofA)),
          scaled(b, ofB),
          { p, innerSolver },
        );
        expect(result.converged).toBe(true);
        expect(result.objective / ofB).toBeNear(base.objective, 1e-8);
        expect(scaled(result.x, ofA / ofB)).toBeNear(base.x, 1e-4);
      }
    }
  });

  test.each(EXPONENTS)(
    'the gap bounds the excess at every step at p = %d, and watching changes nothing',
    (p) => {
      const best = lpRegression(A, b, { p, tolerance: 1e-12 }).objective;
      const { history, x } = lpRegression(A, b, { p, history: true });
      for (const { objective, gap } of history)
        expect(objective - gap).toBeLessThanOrEqual(best * (1 + 1e-13));
      expect(x).toEqual(lpRegression(A, b, { p }).x);
    },
  );

  test.each(['irls', 'refinement'])('%s solves the mixed objective under a constraint', (method) => {
    for (const innerSolver of ['cholesky', 'cg']) {
      const { objective, x, converged } = lpRegression(
        A.map((row) => scaled(row, 0.5)),
        scaled(b, 0),
        {
          p: 6,
          method,
          innerSolver,
          tolerance: 1e-11,
          quadratic: identityRows(10),
          linear: range(10).map((j) => -10 * Math.cos(j + 1)),
          equalities: { A: [range(10).fill(1)], b: [1] },
        },
      );
      expect(converged).toBe(true);
      expect(objective).toBeNear(-14.0160633044, 1e-10);
      expect(sum(x)).toBeNear(1, 1e-13);
    }
  });
});

describe('multiplicative weights', () => {
  const run = (factor, options) =>
    lpMinimumNorm([[1, ...range(100).fill(0.1)]], [factor / 0.15869329], {
      p: 8,
      method: 'multiplicative-weights',
      bound: 1,
      ...options,
    });

  test.each([
    [{ maxIterations: 0 }, 0, 0, 3.15073],
    [{}, 74, 0, 1.04084],
    [{ widthThreshold: 1, energyThreshold: 256 }, 76, 2, 1.00372],
    [{ widthReduction: false }, 8, 0, 1.034],
  ])('with %j takes the known steps', (options, solves, widthReductions, objective) => {
    expect(run(1, options)).toMatchObject({
      solves,
      widthReductions,
      objective: expect.closeTo(objective, 5),
      converged: false,
    });
  });

  test('rejects a bound that is too small, and ends if no width can be reduced', () => {
    expect(run(10).status).toBe('infeasible');
    expect(run(1, { energyThreshold: 1, widthThreshold: 100 })).toMatchObject({
      status: 'stalled',
      solves: 1,
    });
  });
});

describe('awkward problems', () => {
  const random = seeded(2);
  const [B, c] = [random.matrix(30, 5), random.vector(30)];

  test.each(EXPONENTS)('dense, sparse and matrix-free forms agree at p = %d', (p) => {
    const expected = lpRegression(B, c, { p }).objective;
    for (const form of [sparse(plain.tripletsOf(B)), operator(plain.definitionOf(B))]) {
      for (const innerSolver of ['cholesky', 'cg']) {
        const result = lpRegression(form, c, { p, innerSolver });
        expect(result.converged).toBe(true);
        expect(result.objective).toBeNear(expected, 2e-8);
      }
    }
  });

  test.each(EXPONENTS)('zero, repeated and badly scaled columns change nothing at p = %d', (p) => {
    const expected = lpRegression(B, c, { p }).objective;
    const padded = B.map((row) => [0, 1e9 * row[0], ...row.slice(1), row[1], row[2] - row[3]]);
    for (const innerSolver of ['cholesky', 'cg']) {
      const result = lpRegression(sparse(plain.tripletsOf(padded)), c, { p, innerSolver });
      expect([result.converged, result.x[0]]).toEqual([true, 0]);
      expect(result.objective).toBeNear(expected, 2e-8);
    }
  });

  test.each(EXPONENTS)('exact fits, zero data and a zero matrix are solved at p = %d', (p) => {
    for (const innerSolver of ['cholesky', 'cg']) {
      const solved = (matrix, data) => {
        const result = withoutLeaks(() => lpRegression(matrix, data, { p, innerSolver }));
        expect(result.status).toBe('converged');
        return result;
      };
      expect(solved(B, times(B, [1, 2, 3, 4, 5])).x).toBeNear([1, 2, 3, 4, 5], 1e-12);
      expect(solved(B, scaled(c, 0))).toMatchObject({ objective: 0, iterations: 0 });
      expect(
        solved(
          B.map((row) => scaled(row, 0)),
          c,
        ).objective,
      ).toBeNear(pNorm(c, p), 1e-14);
      expect(solved(B.slice(0, 3), c.slice(0, 3)).objective).toBeLessThan(1e-13);
      expect(solved([[2]], [3]).x).toBeNear([1.5], 1e-15);
    }
  });

  test('where IRLS crawls, the interior point method takes over', () => {
    const draw = seeded(5);
    const uneven = draw.matrix(120, 30).map((row) => scaled(row, 10 ** (6 * draw.uniform())));
    const solve = (more) =>
      lpRegression(uneven, seeded(6).vector(120), { p: 256, maxIterations: 120, ...more });
    expect(solve({ method: 'irls' })).toMatchObject({ method: 'irls', status: 'max-iterations' });
    expect(withoutLeaks(solve)).toMatchObject({ method: 'interior-point', status: 'converged' });
    const [before, after] = [80, 81].map((maxIterations) => solve({ maxIterations }).gap);
    expect(after).toBeLessThanOrEqual(before);
    expect(solve().objective).toBeNear(solve({ method: 'interior-point' }).objective, 2e-8);
  });

  test('monomials of condition 1e8 give the optimum of their orthogonal basis', () => {
    const monomials = A.map((row) => range(10).map((k) => (1 + row[1] / 2) ** k));
    for (const p of [1, 1.5, 8, Infinity]) {
      const result = lpRegression(monomials, b, { p });
      expect(result.converged).toBe(true);
      const rounding = Number.EPSILON * pNorm(times(monomials, result.x.map(Math.abs)), p);
      const excess = result.objective - lpRegression(A, b, { p, tolerance: 1e-12 }).objective;
      expect(Math.abs(excess)).toBeLessThan(result.gap + rounding);
      expect(result.gap).toBeLessThan(1e-5 * result.objective);
    }
  });

  test('a constant is fitted by the median, the mean and the midrange', () => {
    const fit = (p) =>
      lpRegression(
        range(5).map(() => [1]),
        [1, 2, 4, 8, 35],
        { p, tolerance: 1e-12 },
      ).x[0];
    expect([1, 2, Infinity].map(fit)).toBeNear([4, 10, 18], 1e-10);
  });

  test('random problems with constraints meet the optimality conditions', () => {
    for (const seed of range(24)) {
      const draw = seeded(seed);
      const [n, p] = [3 + draw.below(6), [1.4, 2, 2.7, 9][seed % 4]];
      const [N, d, row] = [draw.matrix(n + 3 + draw.below(20), n), draw.vector(40), draw.vector(n)];
      const data = d.slice(0, N.length);
      const equalities = { A: [row, scaled(row, -3)], b: [2, -6] };
      const { x, converged } = lpRegression(N, data, {
        p,
        equalities,
        tolerance: 1e-13,
        innerSolver: seed % 3 ? 'cholesky' : 'cg',
      });
      const gradient = transposeTimes(N, slopeOf(minus(times(N, x), data), p));
      expect(converged).toBe(true);
      expect(dot(row, x)).toBeNear(2, 1e-12);
      expect(gradient).toBeNear(scaled(row, dot(row, gradient) / dot(row, row)), 1e-5, 1);
    }
  });

  test('constraints may fix everything, or contradict each other; the mixed objective may be unbounded', () => {
    for (const innerSolver of ['cholesky', 'cg']) {
      const fixed = lpRegression(B, c, {
        p: 5,
        innerSolver,
        equalities: { A: identityRows(5), b: [1, 2, 3, 4, 5] },
      });
      expect(fixed.converged).toBe(true);
      expect(fixed.x).toBeNear([1, 2, 3, 4, 5], 1e-14);
      const clash = lpRegression(B, c, { p: 5, innerSolver, equalities: { A: [B[0], B[0]], b: [1, 2] } });
      expect([clash.status, clash.gap]).toEqual(['infeasible', undefined]);
      expect(lpMinimumNorm([B[0], B[0]], [1, 2], { p: 5, innerSolver }).status).toBe('infeasible');
      const unbounded = lpRegression(B.slice(0, 3), c.slice(0, 3), {
        p: 4,
        innerSolver,
        linear: [1, 1, 1, 1, 1],
      });
      expect([unbounded.status, unbounded.x.every(Number.isFinite)]).toEqual(['diverged', true]);
    }
  });

  test.each([2, 3, 12])(
    'the mixed objective is stationary at p = %d, with or without its quadratic term',
    (p) => {
      const [linear, M] = [[3, -1, 0, 2, 5], B.slice(0, 2)];
      for (const quadratic of [M, undefined]) {
        const { x, converged } = lpRegression(B, c, { p, linear, quadratic, tolerance: 1e-14 });
        const powers = minus(times(B, x), c).map((u) => p * u * Math.abs(u) ** (p - 2));
        const gradient = plain.plus(
          transposeTimes(B, powers),
          transposeTimes(M, times(M, x)),
          quadratic ? 2 : 0,
        );
        expect(converged).toBe(true);
        expect(gradient).toBeNear(scaled(linear, -1), 1e-6, norm(powers));
      }
    },
  );

  test('a good start is used, a bad one is not, and limits return the best point', () => {
    const cold = lpRegression(A, b, { p: 30, tolerance: 1e-12 });
    expect(lpRegression(A, b, { p: 30, x0: cold.x }).iterations).toBeLessThanOrEqual(2);
    expect(lpRegression(A, b, { p: 30, x0: range(10).fill(1e200) }).objective).toBeNear(cold.objective, 1e-8);
    expect(lpRegression(A, b, { p: 30, maxIterations: 2 })).toMatchObject({
      status: 'max-iterations',
      iterations: 2,
    });
    for (const p of EXPONENTS) {
      const { gap, objective, iterations } = lpRegression(B, c, { p, tolerance: 0 });
      expect([gap / objective < 1e-11, iterations < 150]).toEqual([true, true]);
    }
  });

  test('bad arguments are refused by name', () => {
    const call = (options) => () => lpRegression(B, c, options);
    expect(call()).toFailWith('INVALID_ARGUMENT', /^p must be/);
    expect(call({ p: 0.5 })).toFailWith('INVALID_ARGUMENT', /at least 1/);
    expect(call({ p: 1, method: 'irls' })).toFailWith('UNSUPPORTED', /takes 1 < p/);
    expect(call({ p: 3, bound: 1 })).toFailWith('UNSUPPORTED', /bound does not apply/);
    expect(call({ p: 1.5, linear: B[0] })).toFailWith('UNSUPPORTED', /linear and quadratic/);
    expect(call({ p: 3, innerSolver: 'inverse-maintenance' })).toFailWith('UNSUPPORTED', /only grow/);
    expect(call({ p: 3, equalities: { A: [[1]], b: [1] } })).toFailWith(
      'SHAPE_MISMATCH',
      /equalities.A has 1 col/,
    );
    expect(() => lpRegression(B, scaled(c, 1e9), { p: 99, linear: B[0] })).toFailWith(
      'NOT_FINITE',
      /scale A and b/,
    );
  });
});

describe('minimum norms and graphs', () => {
  test.each(EXPONENTS)('one equation gives the dual norm at p = %d, at any scale', (p) => {
    const row = [3, -1, 0, 2, 0.5];
    for (const innerSolver of ['cholesky', 'cg']) {
      for (const size of [1, 1e30, 1e-30]) {
        const { objective, x, converged } = lpMinimumNorm([row, row], [size, size], { p, innerSolver });
        expect(converged).toBe(true);
        expect([objective, dot(row, x)]).toBeNear([size / pNorm(row, 1 / (1 - 1 / p)), size], 1e-8);
      }
    }
  });

  test.each(EXPONENTS)('the least norm is that of the same problem posed with equalities at p = %d', (p) => {
    const wide = uniformProblem(8, 30);
    const result = withoutLeaks(() => lpMinimumNorm(wide.A, wide.b, { p }));
    expect(result.converged).toBe(true);
    expect(result.objective).toBeNear(
      lpRegression(identityRows(30), range(30).fill(0), { p, equalities: wide }).objective,
      2e-8,
    );
    expect(times(wide.A, result.x)).toBeNear(wide.b, 1e-12);
  });

  test.each([1.5, 2, 6])('a weighted path shares its rise as the closed form says at p = %d', (p) => {
    const weights = [1, 4, 0.5];
    const graph = { nodes: 5, from: [0, 1, 2], to: [1, 2, 3], weights };
    const { x } = graphInterpolation(graph, { nodes: [3, 0], values: [1, 0] }, { p, tolerance: 1e-14 });
    const shares = weights.map((weight) => weight ** (-1 / (p - 1)));
    expect(x).toBeNear([0, shares[0] / sum(shares), 1 - shares[2] / sum(shares), 1, 0], 1e-6);
  });

  test('the p-Laplacian vanishes at the unlabelled nodes of a neighbour graph', () => {
    const { graph, labels } = neighbourGraph(100);
    const { x, converged } = withoutLeaks(() =>
      graphInterpolation(graph, labels, { p: 8, tolerance: 1e-13 }),
    );
    const flow = range(100).fill(0);
    for (const [k, weight] of graph.weights.entries()) {
      const flux = weight * (x[graph.to[k]] - x[graph.from[k]]) ** 7;
      flow[graph.to[k]] += flux;
      flow[graph.from[k]] -= flux;
    }
    expect([converged, [...x.slice(0, 10)]]).toEqual([true, labels.values]);
    expect(norm(flow.slice(10))).toBeLessThan(1e-6 * norm(flow));
    expect(() => graphInterpolation(graph, { nodes: [1, 1], values: [0, 1] }, { p: 3 })).toFailWith(
      'INVALID_ARGUMENT',
      /repeats/,
    );
  });
});

test('square systems are fitted exactly, without a step', () => {
  const random = seeded(9);
  for (const _ of range(40)) {
    const square = random.matrix(8, 8).map((row) => row.map((entry) => Math.max(entry, 0) + 0.1));
    expect(lpRegression(square, random.vector(8), { p: 1.5 })).toMatchObject({
      status: 'converged',
      iterations: 0,
    });
  }
});
