import { describe, expect, it } from 'vitest';
import { dct, dense, identity, solve, solveMany, sparse } from '../../src/index.js';
import { admm, penalties } from '../../src/methods.js';
import { A, b, LOSSES, PENALTIES, rowWeights, start, truth } from '../solvers/proximal-cases.js';
import { seeded } from '../support/random.js';
import { definitionOf, norm1, plus, range, sum, times, tripletsOf } from '../support/reference.js';
import { withoutLeaks } from '../support/runtime.js';

const random = seeded(4);
const TIGHT = { tolerance: 1e-11 };
const penalised = PENALTIES.filter(({ optionsAt }) => optionsAt(1).penalty);

describe.each(PENALTIES)('$name', ({ optionsAt }) => {
  it.each(LOSSES)('is solved with the loss $name', (loss) => {
    const options = {
      ...optionsAt(1),
      ...loss.optionsAt(1),
      ...(optionsAt(1).penalty === 'entropy' && { prior: 1 }),
    };
    const expected = admm(A, b, { ...options, ...TIGHT });
    const result = solve(A, b, { ...options, ...(options.penalty === 'tv' && TIGHT) });
    expect(result.status).toBe('converged');
    expect(result.x).toBeNear(expected.x, 1e-6);
    expect(result.objective).toBeNear(expected.objective, 1e-7);
  });

  it.each(['fista', 'ista', 'admm', 'primal-dual'])('is solved by %s from x0', (method) => {
    const result = solve(A, b, { ...optionsAt(1), ...TIGHT, method, x0: start });
    expect(result.method).toMatch(method);
    expect(result.x).toBeNear(solve(A, b, { ...optionsAt(1), ...TIGHT }).x, 1e-6);
  });

  it('gives the same in a batch', () => {
    const other = plus(b, random.vector(36), 0.3);
    for (const extra of [{}, { intercept: true, rowWeights }]) {
      const options = { ...optionsAt(1), ...extra };
      const [many, one] = [solveMany(A, [other, b], options).at(1), solve(A, b, options)];
      expect([...many.x, many.intercept ?? 0]).toBeNear([...one.x, one.intercept ?? 0], 1e-6);
    }
  });
});

describe.each(penalised)('the discrepancy principle with $name', ({ optionsAt }) => {
  it.each([{}, { method: 'fista' }, { loss: 'huber', huberThreshold: 1 }])(
    'finds λ again with %j',
    (extra) => {
      const given = { ...optionsAt(1), ...extra };
      const { residualNorm, x } = solve(A, b, given);
      const result = solve(A, b, { ...given, lambda: undefined, noise: residualNorm, tau: 1 });
      expect(result.status).toBe('converged');
      expect(result.residualNorm).toBeNear(residualNorm, 5e-4);
      expect(result.x).toBeNear(x, 2e-2);
    },
  );

  it('ends with an answer if the noise explains everything', () => {
    const options = { ...optionsAt(1), lambda: undefined };
    const result = solve(A, b, { ...options, relativeNoise: 5 });
    expect(result.status).toBe('converged');
    expect(result.x).toBeNear(solve(A, b, { ...options, lambda: 10 * result.lambda }).x, 1e-6, 1);
  });
});

describe('the intercept', () => {
  const shifted = b.map((v) => v + 40);

  it.each(LOSSES)('is a free column of ones with the loss $name', (loss) => {
    const options = { ...loss.optionsAt(1), penalty: 'l1', lambda: 0.2 };
    const weights = [...truth.map(() => 1), 0];
    const expected = admm(
      A.map((row) => [...row, 1]),
      shifted,
      { ...options, weights, ...TIGHT },
    );
    for (const form of [A, definitionOf(A), sparse(tripletsOf(A))]) {
      const lengths = new Set();
      const onIteration = ({ x }) => lengths.add(x.length);
      const result = solve(form, shifted, { ...options, intercept: true, onIteration });
      expect([...result.x, result.intercept]).toBeNear(expected.x, 1e-6);
      expect(result.objective).toBeNear(expected.objective, 1e-7);
      expect([...lengths]).toEqual([24]);
    }
  });

  it.each(PENALTIES)('is the same for squares and a wide Huber loss with $name', ({ optionsAt }) => {
    const options = {
      ...optionsAt(1),
      ...TIGHT,
      intercept: true,
      ...(optionsAt(1).penalty === 'entropy' && { prior: 1 }),
    };
    const expected = solve(A, shifted, options);
    for (const method of ['fista', undefined]) {
      const result = solve(A, shifted, { ...options, loss: 'huber', huberThreshold: 1e3, method });
      expect([...result.x, result.intercept]).toBeNear([...expected.x, expected.intercept], 1e-6);
    }
  });

  it('leaves a constant column at zero', () => {
    const { x, intercept } = solve(
      [1, 2, 3, 5].map((t) => [0.1, 1e6 + t]),
      [3, 5, 7, 11],
      { intercept: true },
    );
    expect(x).toBeNear([0, 2], 1e-12);
    expect(intercept).toBeNear(1 - 2e6, 1e-12);
  });
});

it('counts a row with weight two twice, and one with weight zero not at all', () => {
  const counts = range(36).map((i) => i % 3);
  const repeat = (rows) => rows.flatMap((row, i) => range(counts[i]).map(() => row));
  for (const loss of LOSSES.filter(({ name }) => name !== 'weighted squares')) {
    const options = { ...loss.optionsAt(1), ...TIGHT, penalty: 'elastic-net', lambda: 1 };
    const [weighted, repeated] = [
      solve(A, b, { ...options, rowWeights: counts }),
      solve(repeat(A), repeat(b), options),
    ];
    expect(weighted.x).toBeNear(repeated.x, 1e-6);
    expect(weighted.objective).toBeNear(repeated.objective, 1e-8);
  }
});

it('takes the fast routes, also for penalty objects', () => {
  const methodOf = (options) => solve(A, b, { lambda: 1, ...options }).method;
  const lasso = methodOf({ penalty: 'l1' });
  expect(lasso).toBe('active-set');
  expect(methodOf({ penalty: 'l1', basis: dct([24]), intercept: true, rowWeights })).toBe(lasso);
  expect(methodOf({ penalty: penalties.l1(), nonnegative: true })).toBe(lasso);
  expect(methodOf({ penalty: 'l2', intercept: true, rowWeights })).toBe(methodOf({ penalty: 'l2' }));
});

it.each([{}, { boundary: 'periodic' }, { lower: -0.1, upper: 0.4 }])(
  'denoises a line exactly with %j',
  (extra) => {
    const options = { penalty: 'tv', lambda: 0.6, ...extra };
    const result = solve(identity(24), start, options);
    expect(result).toMatchObject({ method: 'exact-prox', iterations: 1, converged: true });
    expect(result.gap).toBeLessThan(1e-13);
    expect(result.x).toBeNear(
      solve(identity(24), start, { ...options, ...TIGHT, method: 'primal-dual' }).x,
      1e-7,
    );
    const early = solve(identity(24), start, { ...options, maxIterations: 0 });
    expect(early.objective - early.gap).toBeLessThan(result.objective + 1e-13);
    const chosen = solve(identity(24), start, {
      ...options,
      lambda: undefined,
      noise: result.residualNorm,
      tau: 1,
    });
    expect(chosen.lambda).toBeNear(0.6, 0.02);
  },
);

it("chooses λ for a user's own prox", () => {
  const penalty = {
    value: norm1,
    prox: (x, step, out) => out.set(x.map((v) => Math.sign(v) * Math.max(0, Math.abs(v) - step))),
  };
  const result = withoutLeaks(() => solve(A, b, { penalty, noiseStd: 0.5 }));
  expect(result.lambda).toBeNear(solve(A, b, { penalty: 'l1', noiseStd: 0.5 }).lambda, 0.01);
});

it('hands an ill-conditioned problem from FISTA to the interior-point method', () => {
  const blur = range(40).map((i) => range(40).map((j) => Math.exp(-(((i - j) / 6) ** 2))));
  const data = plus(
    times(
      blur,
      range(40).map((j) => 1 + Math.sin(j / 4)),
    ),
    random.vector(40),
    0.01,
  );
  const options = { penalty: 'entropy', lambda: 1e-4 };
  const result = withoutLeaks(() => solve(blur, data, options));
  expect([result.method, result.status]).toEqual(['interior-point', 'converged']);
  expect(result.iterations).toBeLessThan(600);
  expect(result.gap).toBeLessThan(1e-6 * result.objective);
  expect(solveMany(blur, [data, data], options).at(1).x).toEqual(result.x);
  expect(solve(A, b, { penalty: 'entropy', lambda: 20 }).method).toBe('fista');
});

describe('on a wide matrix', () => {
  const wide = dense(random.matrix(60, 1200));
  const data = plus(wide.apply(random.sparseVector(1200, 5)), random.vector(60), 0.1);
  const someFree = (count) => range(count).map((j) => (j < 3 ? 0 : 1 + (j % 2)));

  it.each([
    { penalty: 'elastic-net' },
    { penalty: 'elastic-net', nonnegative: true, weights: someFree(1200) },
    { penalty: 'group', groups: 4, weights: someFree(300) },
    { penalty: 'l1', complex: true },
    { penalty: 'l1', loss: 'huber', huberThreshold: 0.5 },
  ])('working sets agree with FISTA in case %#', (options) => {
    const expected = solve(wide, data, { ...options, lambda: 6, method: 'fista' });
    const result = solve(wide, data, { ...options, lambda: 6 });
    const method = options.loss
      ? 'proximal-newton'
      : options.penalty === 'elastic-net'
        ? 'coordinate-descent'
        : 'working-set-fista';
    expect([result.method, result.status]).toEqual([method, 'converged']);
    expect(result.iterations).toBeLessThan(12);
    expect(result.x).toBeNear(expected.x, 1e-6);
    expect(solve(wide, data, { ...options, lambda: 6, x0: random.vector(1200) }).x).toBeNear(
      expected.x,
      1e-6,
    );
  });

  it('uses all columns for a dense solution', () => {
    const options = { penalty: 'elastic-net', l1Ratio: 1e-4, lambda: 100 };
    const result = solve(wide, data, options);
    expect([result.method, result.status]).toEqual(['fista', 'converged']);
    expect(result.x).toBeNear(admm(wide, data, options).x, 1e-6);
  });
});

it('stops early under a constraint alone', () => {
  const { status, x } = solve(A, b, { penalty: 'none', simplex: sum(truth), noiseStd: 0.6 });
  expect([status, Math.min(...x) >= 0]).toEqual(['discrepancy', true]);
  expect(sum(x)).toBeNear(sum(truth), 1e-12);
});

it.each([
  [{ penalty: 'l1', lambda: 1, prior: 1 }, 'UNSUPPORTED', /prior does not apply to penalty 'l1'/],
  [{ penalty: 'l2', lambda: 1, basis: dct([24]) }, 'UNSUPPORTED', /basis/],
  [{ penalty: 'group', lambda: 1 }, 'INVALID_ARGUMENT', /groups/],
  [{ penalty: penalties.l1(), lambda: 1, weights: truth }, 'UNSUPPORTED', /weights/],
  [{ penalty: penalties.simplex(), lambda: 1 }, 'UNSUPPORTED', /lambda/],
  [{ simplex: true, l2Radius: 1 }, 'UNSUPPORTED', /simplex and l2Radius/],
  [{ loss: 'l1', method: 'fista' }, 'UNSUPPORTED', /fista needs/],
  [{ loss: 'l1', method: 'lsqr' }, 'INVALID_ARGUMENT', /method.*'admm'/],
  [{ loss: 'hinge' }, 'INVALID_ARGUMENT', /loss must be one of/],
  [{ rowWeights: [1] }, 'SHAPE_MISMATCH', /rowWeights/],
  [{ intercept: 1 }, 'INVALID_ARGUMENT', /intercept/],
])('refuses bad combination %#', (options, code, pattern) => {
  withoutLeaks(() => expect(() => solve(A, b, options)).toFailWith(code, pattern));
});
