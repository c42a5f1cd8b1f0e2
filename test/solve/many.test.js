// `solveMany` on enough right-hand sides to solve them in blocks.
import { describe, expect, test } from 'vitest';
import { convolution, solve, solveMany } from '../../src/index.js';
import { A, b, PENALTIES, rowWeights, weights } from '../solvers/proximal-cases.js';
import { seeded } from '../support/random.js';
import { minus, norm, plus, range, scaled, times } from '../support/reference.js';
import { sameOnAnyThreads, withoutLeaks } from '../support/runtime.js';

const random = seeded(8);
const COUNT = 70;
const SAMPLE = [0, 1, 34, COUNT - 1];
const data = range(COUNT).map((i) => scaled(plus(b, random.vector(36), 0.3), 1 + i / 50));
const lambdas = range(COUNT).map((i) => 0.5 + i / 20);

const ONE_BY_ONE = /general-form|weighted l2|isotropic tv|non-negative l1 in a basis|on the simplex/;
const CASES = [
  ...PENALTIES.filter(({ name }) => !ONE_BY_ONE.test(name)).map(({ name, optionsAt }) => [
    name,
    optionsAt(1),
  ]),
  ...Object.entries({
    'non-negative l2': { penalty: 'l2', nonnegative: true },
    'a weighted elastic net': { penalty: 'elastic-net', weights },
    'non-negative labelled groups': {
      penalty: 'group',
      groups: range(24).map((j) => j % 5),
      nonnegative: true,
    },
    'tv on a ring': { penalty: 'tv', boundary: 'periodic' },
    'non-negative tv': { penalty: 'tv', nonnegative: true },
    'tv in a box': { penalty: 'tv', lower: 0.5, upper: 2 },
    'entropy with a prior': { penalty: 'entropy', prior: weights.map((w) => w + 1) },
    'groups with an intercept': { penalty: 'group', groups: 2, intercept: true, rowWeights },
    'l1 with an intercept': { penalty: 'l1', intercept: true },
  }).map(([name, options]) => [name, { ...options, lambda: 2 }]),
];

function expectAsSolve(found, M, vector, options) {
  const expected = solve(M, vector, { ...options, tolerance: 1e-11 });
  expect([...found.x, found.intercept ?? 0]).toBeNear([...expected.x, expected.intercept ?? 0], 1e-6);
  expect([found.objective, found.residualNorm]).toBeNear([expected.objective, expected.residualNorm], 1e-7);
  expect([found.status, found.lambda, 'gap' in found]).toEqual([
    'converged',
    expected.lambda,
    'gap' in expected,
  ]);
  if ('gap' in found)
    expect(found.gap).toBeGreaterThanOrEqual((1 - 1e-12) * found.objective - expected.objective);
}

describe.each(CASES)('%s', (_, options) => {
  test('gives the answers of solve, in blocks, with the same bits on any threads', () => {
    const many = withoutLeaks(() => solveMany(A, data, options));
    for (const i of SAMPLE) expectAsSolve(many.at(i), A, data[i], options);
    expect(sameOnAnyThreads(() => solveMany(A, data, options).x)).toEqual(many.x);
    expect([...many].filter(({ method }) => method.startsWith('admm'))).toEqual([]);
  });

  if (!options.penalty) return;

  test('takes a λ for each, zero included', () => {
    const each = lambdas.with(1, options.penalty === 'entropy' ? 1 : 0);
    const many = solveMany(A, data, { ...options, lambda: each });
    for (const i of SAMPLE) expectAsSolve(many.at(i), A, data[i], { ...options, lambda: each[i] });
  });

  test('finds those λ again from a noise level for each', () => {
    const noise = Array.from(solveMany(A, data, { ...options, lambda: lambdas }), (one) => one.residualNorm);
    const many = withoutLeaks(() =>
      solveMany(A, data, { ...options, lambda: undefined, noise, tau: 1, tolerance: 1e-10 }),
    );
    for (const [i, found] of [...many].entries()) {
      expect([found.status, found.rule]).toEqual(['converged', 'discrepancy']);
      expect(found.residualNorm).toBeNear(noise[i], 5e-4);
      expect(found.curve.map(({ lambda }) => lambda)).toContain(found.lambda);
    }
    for (const i of SAMPLE) expectAsSolve(many.at(i), A, data[i], { ...options, lambda: many.at(i).lambda });
  });
});

test.each(['l2', 'l1', 'tv'])(
  'with %s, a noise level out of reach or above the data ends as it does alone',
  (penalty) => {
    const noise = data
      .map((vector, i) => [1e-3, 2, 0.1, 0][i % 4] * norm(vector))
      .slice(0, penalty === 'l2' ? COUNT : 12);
    const many = solveMany(A, data.slice(0, noise.length), { penalty, noise });
    for (const i of [4, 5, 7, 8, 9]) {
      const { status, x } = solve(A, data[i], { penalty, noise: noise[i] });
      expect(many.at(i).status).toBe(status);
      expect(many.at(i).x).toBeNear(x, 1e-5, 1);
    }
    expect([many.at(4).status, many.converged]).toEqual(['infeasible', false]);
  },
);

test('on an ill-conditioned operator, ADMM takes over what the block leaves', () => {
  const blur = convolution({ kernel: range(15).map((i) => Math.exp(-((i - 7) ** 2) / 8)), shape: 36 });
  const options = { penalty: 'elastic-net', lambda: 1e-7 };
  const many = solveMany(blur, data.slice(0, 34), options);
  for (const i of [0, 33]) expect(many.at(i)).toEqual(solve(blur, data[i], options));
});

test.each([1e-12, 1e12])('blocks do not depend on units (%d)', (unit) => {
  const M = A.map((row) => scaled(row, unit));
  for (const options of [{ penalty: 'group', groups: 3 }, { penalty: 'tv' }]) {
    const expected = solveMany(A, data, { ...options, lambda: 2 });
    const many = solveMany(M, data, { ...options, lambda: 2 * unit });
    expect(scaled([...many.x], unit)).toBeNear(expected.x, 1e-9);
    expect(many.at(5).method).toBe('fista');
  }
});

test.each([{ lambda: 2 }, { relativeNoise: 0.1 }])(
  'blocks honour limits, zero data and bad options (%j)',
  (given) => {
    const options = { penalty: 'elastic-net', ...given };
    const few = data.slice(0, 10);
    for (const [limit, status] of [
      [{ maxIterations: 2 }, 'max-iterations'],
      [{ timeLimit: 0 }, 'time-limit'],
      [{ signal: AbortSignal.abort() }, 'aborted'],
    ]) {
      const found = solveMany(A, few, { ...options, ...limit }).at(7);
      expect(found.status).toBe(status);
      expect(found.residualNorm).toBeNear(norm(minus(times(A, found.x), few[7])), 1e-9);
    }
    const zero = solveMany(A, few.with(7, scaled(b, 0)), options).at(7);
    expect([zero.converged, norm(zero.x)]).toEqual([true, 0]);
    expect(() => solveMany(A, few, { ...options, folds: 3 })).toFailWith('UNSUPPORTED', /folds/);
  },
);
