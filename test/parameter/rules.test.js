import { describe, expect, test } from 'vitest';
import {
  convolution,
  dct,
  gradient,
  identity,
  lasso,
  selectRows,
  solve,
  solveMany,
  tikhonov,
} from '../../src/index.js';
import { chooseLambda, estimateNoise, hybridLsqr } from '../../src/methods.js';
import {
  addNoise,
  addOutliers,
  compressedSensing,
  deblurring,
  gravity,
  heat,
  phillips,
  sheppLogan,
} from '../../src/problems/index.js';
import { seeded } from '../support/random.js';
import {
  definitionOf,
  dot,
  identityRows,
  matrixOf,
  minus,
  norm,
  plus,
  range,
  scaled,
  sum,
  times,
} from '../support/reference.js';
import { regret } from '../support/regret.js';
import { ridge } from '../support/ridge.js';
import { sameOnAnyThreads, withoutLeaks } from '../support/runtime.js';

const random = seeded(2);
const NEED_NOISE = ['discrepancy', 'balancing', 'a-priori', 'sure'];
const RULES = [...NEED_NOISE, 'gcv', 'robust-gcv', 'cv', 'lcurve', 'quasi-optimality'];
const levelFor = (rule, noise) => (NEED_NOISE.includes(rule) ? { noise } : {});
const nearest = ({ curve, lambda }) =>
  curve.reduce((best, point) =>
    Math.abs(Math.log(point.lambda / lambda)) < Math.abs(Math.log(best.lambda / lambda)) ? point : best,
  );

describe('the curves of a quadratic penalty', () => {
  const blur = (shape, boundary) =>
    convolution({ kernel: [1, 2, 1, 2, 5, 2, 1, 2, 1], kernelShape: [3, 3], shape, boundary });

  test.each([
    ['a tall matrix', () => [random.matrix(30, 8)]],
    ['a wide matrix', () => [random.matrix(9, 20)]],
    ['orthonormal rows', () => [selectRows(dct(12), [0, 3, 4, 7])]],
    ['a periodic blur of even width', () => [blur([3, 6], 'periodic')]],
    [
      'a periodic blur of odd width',
      () => [blur([4, 5], 'periodic'), gradient([4, 5], { boundary: 'periodic' })],
    ],
    ['a reflective blur', () => [blur([4, 5], 'reflect'), gradient([4, 5])]],
    ['smoothing', () => [identity(16), gradient(16)]],
    ['a matrix and a regulariser', () => [random.matrix(14, 10), gradient(10)]],
    ['a Krylov subspace', () => [gravity(36).A]],
  ])('match their definitions for %s', (_, build) => {
    const [A, regulariser] = build();
    const [M, L] = [Array.isArray(A) ? A : matrixOf(A), regulariser && matrixOf(regulariser)];
    const b = plus(
      times(
        M,
        range(M[0].length).map((j) => Math.sin(j / 3)),
      ),
      random.vector(M.length),
      0.2,
    );
    const { lambda, score, residualNorm, degreesOfFreedom } = nearest(
      solve(A, b, { lambda: 'gcv', regulariser }),
    );
    const residual = norm(minus(times(M, ridge(M, b, lambda, L)), b));
    const trace = sum(identityRows(M.length).map((unit, i) => dot(M[i], ridge(M, unit, lambda, L))));
    expect(residualNorm).toBeNear(residual, 2e-4);
    expect(degreesOfFreedom).toBeNear(trace, 1e-3);
    expect(score).toBeNear((M.length * residual ** 2) / (M.length - trace) ** 2, 1e-3);

    const target = 1.02 * residual;
    if (target < 0.9 * norm(b))
      expect(solve(A, b, { noise: target, tau: 1, regulariser }).residualNorm).toBeNear(target, 5e-4);
  });

  test("the robust score is GCV's times 0.1 + 0.9 tr(H²) / m", () => {
    const own = seeded(7);
    const A = own.matrix(14, 9);
    const b = plus(times(A, own.vector(9)), own.vector(14), 0.5);
    const { lambda, score } = nearest(solve(A, b, { lambda: 'robust-gcv' }));
    const H = identityRows(14).map((unit) => times(A, ridge(A, unit, lambda)));
    const plain = (14 * norm(minus(times(H, b), b)) ** 2) / (14 - sum(H.map((row, i) => row[i]))) ** 2;
    expect(score).toBeNear(plain * (0.1 + (0.9 * norm(H.flat()) ** 2) / 14), 1e-3);
  });

  test('the balancing score is the worst distance to a later solution, over the noise in that', () => {
    const own = seeded(8);
    const [A, noiseStd] = [own.matrix(14, 9), 0.5];
    const b = plus(times(A, own.vector(9)), own.vector(14), noiseStd);
    const result = solve(A, b, { lambda: 'balancing', noiseStd });
    const ratios = result.curve
      .filter(({ lambda }) => lambda < result.lambda)
      .map(({ lambda }) => {
        const spread = noiseStd * norm(identityRows(14).flatMap((unit) => ridge(A, unit, lambda)));
        return norm(minus(ridge(A, b, result.lambda), ridge(A, b, lambda))) / spread;
      });
    expect(nearest(result).score).toBeNear(Math.max(...ratios), 1e-3);
  });

  test.each([0.25, 0.5, 1])(
    'the a priori λ has the best order in the noise, for ν = %f',
    (sourceExponent) => {
      const { A, b } = heat(24);
      const at = (relativeNoise) => solve(A, b, { lambda: 'a-priori', relativeNoise, sourceExponent }).lambda;
      expect(Math.log10(at(1e-4) / at(1e-5))).toBeNear(2 / (2 * sourceExponent + 1), 2e-3);
    },
  );

  test('random probes come near the exact trace', () => {
    const { A, b } = deblurring(32, { boundary: 'periodic', relativeNoise: 0.05 });
    const hidden = {
      rows: 1024,
      cols: 1024,
      apply: (x, out) => A.apply(x, out),
      adjoint: (y, out) => A.adjoint(y, out),
    };
    const [exact, probed] = [A, hidden].map((operator) => solve(operator, b, { lambda: 'gcv' }));
    const { degreesOfFreedom } = nearest({ curve: exact.curve, lambda: probed.lambda });
    expect(nearest(probed).degreesOfFreedom).toBeNear(degreesOfFreedom, 0.1);
    expect(Math.abs(Math.log(probed.lambda / exact.lambda))).toBeLessThan(0.5);
  });

  test('cross-validation with a fold for each row leaves one out', () => {
    const A = random.matrix(12, 4);
    const b = plus(times(A, [1, -1, 0.5, 0]), random.vector(12), 0.5);
    const { lambda, score } = nearest(solve(A, b, { lambda: 'cv', folds: 12 }));
    const errors = A.map(
      (row, i) => (dot(row, ridge(A.toSpliced(i, 1), b.toSpliced(i, 1), (lambda * 11) / 12)) - b[i]) ** 2,
    );
    expect(score).toBeNear(sum(errors) / 12, 1e-9);
  });

  test('the L-curve and quasi-optimality match finite differences', () => {
    const { A, b } = heat(24, { relativeNoise: 0.05 });
    const at = (lambda) => tikhonov(A, b, { lambda });
    const corner = nearest(solve(A, b, { lambda: 'lcurve' }));
    const [p, q, r] = [1.2, 1, 1 / 1.2]
      .map((factor) => at(factor * corner.lambda))
      .map(({ x, residualNorm }) => [Math.log(residualNorm), Math.log(norm(x))]);
    const [u, v] = [minus(q, p), minus(r, q)];
    expect(corner.score).toBeNear(
      (2 * Math.abs(u[0] * v[1] - u[1] * v[0])) / (norm(u) * norm(v) * norm(plus(u, v))),
      0.1,
    );
    const [first, second] = solve(A, b, { lambda: 'quasi-optimality' }).curve.slice(20);
    expect(second.score * Math.log(first.lambda / second.lambda)).toBeNear(
      norm(minus(at(first.lambda).x, at(second.lambda).x)),
      1e-6,
    );
  });
});

describe.each(RULES)('the rule %s', (rule) => {
  const smooth = phillips(48, { relativeNoise: 0.02, seed: 1 });
  const spiky = compressedSensing({ rows: 50, cols: 30, nonzeros: 4, relativeNoise: 0.1 });

  test.each([
    ['l2', smooth],
    ['l1', spiky],
  ])('gives a good λ for %s, which scales with the problem', (penalty, problem) => {
    const { A, b, noise } = problem;
    const result = withoutLeaks(() =>
      solve(matrixOf(A), b, { penalty, lambda: rule, ...levelFor(rule, noise) }),
    );
    expect(result).toMatchObject({ rule, status: 'converged' });
    expect(result.x).toBeNear(solve(A, b, { penalty, lambda: result.lambda }).x, 1e-6);
    expect(result.curve.length > 0).toBe(rule !== 'a-priori');
    expect(regret(problem, { penalty }, result)).toBeLessThan(4);
    for (const [a, c] of [
      [1e12, 1e-12],
      [1e-12, 1e-12],
      [1, 1e12],
    ]) {
      const rescaled = solve(
        matrixOf(A).map((row) => scaled(row, a)),
        scaled(b, c),
        { penalty, lambda: rule, ...levelFor(rule, c * noise) },
      );
      expect(scaled(rescaled.x, a / c)).toBeNear(result.x, 1e-3);
    }
  });

  test.each(['l2', 'l1', 'tv'])('gives zero for zero data (%s)', (penalty) => {
    const result = solve(random.matrix(6, 4), new Float64Array(6), {
      penalty,
      lambda: rule,
      ...levelFor(rule, 0.1),
    });
    expect(result.converged).toBe(true);
    expect(norm(result.x)).toBe(0);
  });

  test("works with the user's solver", () => {
    const solver = (A, b, { lambda }) => tikhonov(A, b, { lambda }).x;
    const result = withoutLeaks(() =>
      chooseLambda(solver, smooth.A, smooth.b, { rule, ...levelFor(rule, smooth.noise) }),
    );
    expect(result).toMatchObject({ rule, converged: true, method: 'custom' });
    expect(regret(smooth, {}, result)).toBeLessThan(4);
  });

  test('says so when a limit cuts it short', () => {
    const options = { penalty: 'l1', lambda: rule, ...levelFor(rule, spiky.noise) };
    expect(solve(spiky.A, spiky.b, { ...options, signal: AbortSignal.abort() }).status).toBe('aborted');
    expect(solve(spiky.A, spiky.b, { ...options, maxIterations: 0 }).status).toBe('max-iterations');
  });
});

describe('with no λ and no noise level', () => {
  const made = (A, truth, relativeNoise) => ({ A, truth, ...addNoise(A.apply(truth), { relativeNoise }) });
  const sensing = () =>
    compressedSensing({ rows: 60, cols: 120, nonzeros: 6, amplitudes: 'positive', relativeNoise: 0.05 });

  test.each([
    [{ penalty: 'l2' }, () => gravity(64, { relativeNoise: 0.01 })],
    [{ penalty: 'l2', nonnegative: true }, () => heat(32, { relativeNoise: 0.02 })],
    [{ penalty: 'l1' }, sensing],
    [{ penalty: 'l1' }, () => made(identity(200), random.sparseVector(200, 12), 0.3)],
    [{ penalty: 'elastic-net' }, sensing],
    [{ penalty: 'group', groups: 2 }, sensing],
    [{ penalty: 'entropy' }, () => deblurring([100], { relativeNoise: 0.05 })],
    [{ penalty: 'entropy' }, () => phillips(32, { relativeNoise: 0.05, seed: 2 })],
    [{ penalty: 'tv' }, () => deblurring([100], { relativeNoise: 0.03 })],
    [{ penalty: 'tv', shape: [24, 24] }, () => made(identity(576), sheppLogan(24), 0.3)],
  ])('%o comes near the best λ', (options, build) => {
    const problem = build();
    const result = solve(problem.A, problem.b, options);
    expect(result).toMatchObject({ converged: true, rule: expect.stringMatching(/gcv|sure/) });
    expect(regret(problem, options, result)).toBeLessThan(1.6);
  });

  test('exact data are fitted', () => {
    const { A, b, truth } = compressedSensing({ rows: 40, cols: 80, nonzeros: 4 });
    expect(solve(A, b, { penalty: 'l1' }).x).toBeNear(truth, 1e-5);
    const [M, x] = [random.matrix(20, 6), random.vector(6)];
    expect(solve(M, times(M, x), { penalty: 'l2' }).x).toBeNear(x, 1e-9);
  });

  test('an intercept counts as a degree of freedom', () => {
    const [A, b] = [random.matrix(15, 40), random.vector(15)];
    const { curve } = solve(A, b, { penalty: 'l2', intercept: true });
    for (const { score, residualNorm, degreesOfFreedom } of curve)
      expect(score).toBeNear((14 * residualNorm ** 2) / (14 - degreesOfFreedom) ** 2, 1e-6);
  });

  test('a robust loss is cross-validated, outliers and all', () => {
    const { A, b, truth } = compressedSensing({ rows: 60, cols: 10, nonzeros: 3, relativeNoise: 0.02 });
    const spoilt = addOutliers(b, { fraction: 0.1, magnitude: 20 }).b.map((value) => value + 3);
    const options = {
      penalty: 'l1',
      loss: 'huber',
      huberThreshold: 0.01,
      intercept: true,
      rowWeights: range(60).map((i) => 1 + (i % 2)),
    };
    const result = solve(A, spoilt, options);
    expect(result.rule).toBe('cv');
    expect(result.x).toBeNear(truth, 0.05);
    expect(() => solve(A, spoilt, { ...options, lambda: 'gcv' })).toFailWith('UNSUPPORTED', /squares/);
  });

  test('solveMany chooses for each right-hand side as solve does', () => {
    const problems = [0.1, 0.001, 0.01].map((relativeNoise) => heat(24, { relativeNoise }));
    const results = solveMany(
      problems[0].A,
      problems.map(({ b }) => b),
      { penalty: 'l2' },
    );
    for (const [i, { A, b }] of problems.entries())
      expect(results.at(i).lambda).toBeNear(solve(A, b, { penalty: 'l2' }).lambda, 1e-6);
  });

  test('threads change no bit', () => {
    const { A, b } = gravity(600, { relativeNoise: 0.01 });
    sameOnAnyThreads(() => solve(A, b, { penalty: 'l2' }).x);
  });
});

test('the discrepancy principle at both ends of its range', () => {
  const [A, b] = [random.matrix(40, 5), random.vector(40)];
  expect(solve(A, b, { noise: 0.1 }).status).toBe('infeasible');
  const flat = solve(identity(40), plus(new Array(40).fill(9), b), {
    noise: 2 * norm(b),
    regulariser: gradient(40),
  });
  expect(flat.converged).toBe(true);
  expect(flat.x).toBeNear(new Array(40).fill(9 + sum(b) / 40), 1e-6);
});

test("the library's solvers serve as the user's, and a range is kept", () => {
  const { A, b, noise } = compressedSensing({ rows: 30, cols: 50, nonzeros: 3, relativeNoise: 0.05 });
  expect(chooseLambda(lasso, A, b, { noise }).lambda).toBeNear(
    solve(A, b, { penalty: 'l1', noise }).lambda,
    1e-2,
  );
  for (const { lambda } of chooseLambda(lasso, A, b, { rule: 'cv', lambdaRange: [0.01, 0.1] }).curve)
    expect(Math.abs(lambda - 0.055)).toBeLessThan(0.0451);
  expect(() => chooseLambda(() => [1], A, b)).toFailWith('SHAPE_MISMATCH', /solver's x/);
});

test.each([
  [{ lambda: 'best' }, /lambda/],
  [{ lambda: 'balancing' }, /needs a noise level/],
  [{ lambda: 'gcv', noise: 1 }, /takes no noise level/],
  [{ lambda: 'gcv', folds: 3 }, /folds/],
  [{ lambda: 1, folds: 3 }, /folds/],
  [{ lambda: 'cv', folds: 9 }, /folds/],
  [{ lambda: 'cv', lambdaRange: [2, 1] }, /lambdaRange/],
  [{ lambda: 'a-priori', noise: 1, sourceExponent: 2 }, /sourceExponent/],
])('%o is refused', (options, message) => {
  withoutLeaks(() => expect(() => solve(random.matrix(4, 3), random.vector(4), options)).toRefuse(message));
});

describe('hybridLsqr', () => {
  const problem = heat(64, { relativeNoise: 0.01 });
  const { A, b, noise } = problem;

  test('agrees with the full problem, for a given λ and by a rule', () => {
    for (const x0 of [undefined, random.vector(64)])
      expect(hybridLsqr(A, b, { lambda: 1e-4, x0 }).x).toBeNear(tikhonov(A, b, { lambda: 1e-4 }).x, 1e-6);
    const matched = withoutLeaks(() => hybridLsqr(definitionOf(matrixOf(A)), b, { noise }));
    expect(matched).toMatchObject({ rule: 'discrepancy', converged: true });
    expect(matched.iterations).toBeLessThan(30);
    expect(matched.residualNorm).toBeNear(1.01 * noise, 1e-5);
    expect(matched.x).toBeNear(solve(A, b, { noise }).x, 1e-3);
    const blind = hybridLsqr(A, b);
    expect(blind).toMatchObject({ rule: 'robust-gcv', converged: true });
    expect(regret(problem, {}, blind)).toBeLessThan(1.5);
    expect([...hybridLsqr.steps(A, b)].at(-1).x).toEqual(blind.x);
  });

  test('handles zero data and a level that cannot be reached', () => {
    expect(hybridLsqr(A, scaled(b, 0))).toMatchObject({ converged: true, objective: 0 });
    expect(hybridLsqr(random.matrix(30, 4), random.vector(30), { noise: 0.01 }).status).toBe('infeasible');
    expect(() => hybridLsqr(A, b, { lambda: 1, noise })).toFailWith('INVALID_ARGUMENT', /noise level/);
  });
});

test('estimateNoise sees through smooth and piecewise constant data', () => {
  for (const [data, shape] of [
    [phillips(500).truth, undefined],
    [sheppLogan([200, 160]), [200, 160]],
    [new Float64Array(4000), [10, 20, 20]],
  ]) {
    expect(estimateNoise(addNoise(data, { noiseStd: 0.02 }).b, { shape })).toBeNear(0.02, 0.15);
  }
  for (let n = 5; n < 20; n++)
    expect(estimateNoise(range(n).map((i) => i ** 4))).toBeNear(24 / Math.sqrt(70) / 0.67448975, 1e-7);
  expect(() => estimateNoise([1, 2, 3])).toFailWith('INVALID_ARGUMENT', /longer than 4/);
});
