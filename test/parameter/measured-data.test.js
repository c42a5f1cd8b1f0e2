// Choosing λ where columns are uneven, data are clean, or something could leak from held-out rows.
import { describe, expect, test } from 'vitest';
import { solve, sparse } from '../../src/index.js';
import { seeded } from '../support/random.js';
import { dot, mean, minus, norm, plus, range, sum, times, tripletsOf } from '../support/reference.js';

const logspace = (from, to, count) => range(count).map((k) => from * (to / from) ** (k / (count - 1)));
const codes = ({ warnings }) => warnings.map(({ code }) => code);

describe('cross-validation', () => {
  test.each(['l2', 'l1'])('cannot predict pure noise with %s and an intercept', (penalty) => {
    for (const seed of range(6)) {
      const random = seeded(seed);
      const b = random.vector(30);
      const { curve } = solve(random.matrix(30, 100), b, {
        penalty,
        lambda: 'cv',
        folds: 30,
        intercept: true,
      });
      expect(Math.min(...curve.map(({ score }) => score))).toBeGreaterThan(0.3 * mean(b.map((v) => v * v)));
    }
  });

  const random = seeded(9);
  const A = random.matrix(40, 12).map((row) => row.map((entry) => (entry > 0 ? 5 + entry : 0)));
  const b = plus(times(A, random.sparseVector(12, 3)), random.vector(40), 2).map((value) => value + 100);
  const [folds, rowWeights] = [range(40).map((i) => [7, 3, 3, 9][i % 4]), range(40).map((i) => i % 5)];

  test.each([
    ['dense', A, {}],
    ['sparse', sparse(tripletsOf(A)), {}],
    ['dense', A, { loss: 'huber', huberThreshold: 1 }],
  ])('on given folds of a %s matrix is the weighted error of separate fits', (_, matrix, loss) => {
    const options = { penalty: 'l1', intercept: true, ...loss };
    const { curve } = solve(matrix, b, { ...options, lambda: 'cv', folds, rowWeights });
    for (const { lambda, score } of curve.filter((_, k) => k % 9 === 3)) {
      const errors = [3, 7, 9].flatMap((fold) => {
        const training = rowWeights.map((weight, i) => (folds[i] === fold ? 0 : weight));
        const own = { lambda: (lambda * sum(training)) / sum(rowWeights), rowWeights: training };
        const { x, intercept } = solve(A, b, { ...options, ...own });
        const error = (i) => Math.abs(dot(A[i], x) + intercept - b[i]) ** (loss.loss ? 1 : 2);
        return range(40).map((i) => (folds[i] === fold ? rowWeights[i] * error(i) : 0));
      });
      expect(score).toBeNear(sum(errors) / sum(rowWeights), 1e-3);
    }
  });

  test('takes the largest λ within one standard error on request', () => {
    const { lambda, curve } = solve(A, b, {
      penalty: 'l1',
      intercept: true,
      lambda: 'cv',
      oneStandardError: true,
    });
    const best = curve.reduce((p, q) => (q.score < p.score ? q : p));
    const within = curve.filter(({ score }) => score <= best.score + best.standardError);
    expect(lambda).toBe(Math.max(...within.map((point) => point.lambda)));
    expect(lambda).toBeGreaterThan(best.lambda);
  });

  test('checks given folds', () => {
    expect(() => solve(A, b, { lambda: 'cv', folds: [0, 1] })).toFailWith('SHAPE_MISMATCH', /folds/);
    expect(() => solve(A, b, { lambda: 'cv', folds: b.map(() => 1) })).toFailWith(
      'INVALID_ARGUMENT',
      /folds/,
    );
  });
});

describe('the range of λ', () => {
  test('reaches below an inductance in SI units', () => {
    const [omegas, taus] = [logspace(0.1, 2e6 * Math.PI, 60), logspace(1e-7, 100, 80)];
    const A = [
      ...omegas.map((w) => [1, 0, ...taus.map((tau) => 1 / (1 + (w * tau) ** 2))]),
      ...omegas.map((w) => [0, w, ...taus.map((tau) => (-w * tau) / (1 + (w * tau) ** 2))]),
    ];
    const truth = [10, 1e-6, ...taus.map((tau) => 5 * Math.exp(-(Math.log(tau / 1e-2) ** 2) / 4))];
    const b = plus(times(A, truth), seeded(1).vector(120), 0.1);
    const regulariser = range(78).map((i) => range(82).map((j) => [1, -2, 1][j - 2 - i] ?? 0));
    for (const nonnegative of [true, false]) {
      const result = solve(A, b, { penalty: 'l2', regulariser, nonnegative });
      expect([result.status, result.warnings]).toEqual(['converged', []]);
      expect(result.x).toBeNear(truth, 0.1);
    }
  });

  test.each([
    [{ penalty: 'l1' }],
    [{ penalty: 'l1', lambda: 'cv' }],
    [{ penalty: 'l2' }],
    [{ penalty: 'l2', lambda: 'cv' }],
    [{ penalty: 'elastic-net' }],
    [{ penalty: 'l1', loss: 'huber', huberThreshold: 0.2 }],
    [{ penalty: 'l1', loss: 'l1' }],
  ])('lets a flag and a rate into a table of prices with %j', (options) => {
    for (const unit of [1, 1e6]) {
      const random = seeded(3);
      const price = () => unit * (1e5 + 9e5 * random.uniform());
      const A = range(120).map(() => [price(), price(), random.below(2), 0.05 * random.uniform()]);
      const b = plus(times(A, [2e-5 / unit, -1e-5 / unit, 3, 80]), random.vector(120), 0.1);
      const result = solve(A, b, { ...options, intercept: true });
      expect(result.status).toBe('converged');
      expect(result.residualNorm).toBeLessThan(1.3);
    }
  });

  test('runs out on clean data, which are then fitted, with a warning', () => {
    const A = range(60).map((i) => range(60).map((j) => Math.exp(-((i - j) ** 2) / 2)));
    const x = range(60).map((j) => 2 + Math.sin(j / 5));
    const result = solve(A, times(A, x), { penalty: 'l1' });
    expect(norm(minus(result.x, x))).toBeLessThan(0.02 * norm(x));
    expect(codes(result)).toEqual(['lambda-at-edge']);
  });

  test('that the user cuts short is reported', () => {
    const random = seeded(4);
    const A = random.matrix(50, 20);
    const b = plus(times(A, random.vector(20)), random.vector(50));
    expect(codes(solve(A, b, { penalty: 'l2' }))).toEqual([]);
    for (const lambdaRange of [
      [1e3, 1e5],
      [1e-6, 1e-4],
    ])
      expect(codes(solve(A, b, { penalty: 'l2', lambdaRange }))).toEqual(['lambda-at-edge']);
  });
});
