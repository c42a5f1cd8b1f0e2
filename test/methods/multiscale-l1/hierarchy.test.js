import { describe, expect, test } from 'vitest';
import { dense, lasso, transpose } from '../../../src/index.js';
import { debias, fixedPointContinuation, gpsr, hierarchicalL1, qr } from '../../../src/methods.js';
import { lassoBreach } from '../../support/optimality.js';
import { seeded } from '../../support/random.js';
import {
  identityRows,
  maxAbs,
  minus,
  norm,
  norm1,
  plus,
  product,
  range,
  scaled,
  times,
  transpose as transposed,
} from '../../support/reference.js';
import { withoutLeaks } from '../../support/runtime.js';
import { errorOf, scaledRows, supportOf } from '../../support/sparse-problems.js';
import { spikeProblem } from '../../support/spike-problem.js';

const spiky = spikeProblem({ dense, transpose, qr }, 1, 256);
const random = seeded(2);
const [A, b] = [random.matrix(15, 31), random.vector(15)];

describe.each([
  ['gpsr, basic', gpsr, { variant: 'basic' }],
  ['gpsr, Barzilai-Borwein', gpsr, {}],
  ['fixedPointContinuation', fixedPointContinuation, { gradientTolerance: 1e-6 }],
])('%s', (_, method, options) => {
  test('meets coordinate descent, within its gap', () => {
    const { A, b, lambda } = spiky;
    const { objective } = lasso(A, b, { lambda, tolerance: 1e-13 });
    const result = method(A, b, { ...options, lambda, tolerance: method === gpsr ? 1e-7 / lambda : 1e-8 });
    expect(result.status).toBe('converged');
    expect(result.objective).toBeNear(objective, 1e-10);
    const early = method(A, b, { ...options, lambda, maxIterations: 5 });
    expect(early.objective - objective).toBeLessThanOrEqual(early.gap);
  });

  test('solves from a far start and with more rows than columns, and gives zero for a large lambda', () => {
    const run = (matrix, data, own) =>
      method(matrix, data, { ...options, lambda: 1, tolerance: 1e-10, ...own });
    expect(lassoBreach(A, b, run(A, b, { x0: range(31) }).x, { lambda: 1 })).toBeLessThan(1e-8);
    const tall = transposed(A);
    expect(lassoBreach(tall, range(31), run(tall, range(31)).x, { lambda: 1 })).toBeLessThan(1e-8);
    expect(run(A, b, { lambda: 1e3 })).toMatchObject({
      status: 'converged',
      x: new Float64Array(31),
      gap: 0,
    });
  });
});

describe('gpsr', () => {
  test.each(['projected-step', 'complementarity', 'gap', 'support'])(
    'stops by %s, also at zero',
    (stopping) => {
      const { A, b, lambda } = spiky;
      const result = gpsr(A, b, { lambda, stopping, variant: 'basic' });
      expect(result.status).toBe('converged');
      expect(result.gap).toBeLessThan((stopping === 'support' ? 0.1 : 1e-6) * result.objective);
      expect(gpsr(A, scaled(b, 0), { lambda, stopping })).toMatchObject({
        status: 'converged',
        iterations: 0,
      });
    },
  );

  test('never rises, and ends when rounding stops it', () => {
    const { history, status } = gpsr(A, b, { lambda: 1, tolerance: 0, variant: 'basic', history: true });
    expect(status).toBe('stalled');
    for (const [i, entry] of history.slice(1).entries())
      expect(entry.objective).toBeLessThan(history[i].objective * (1 + 1e-14));
  });
});

test('fixedPointContinuation weighs the misfit by a metric', () => {
  const root = random.matrix(20, 15);
  const result = fixedPointContinuation(A, b, {
    lambda: 20,
    metric: product(transposed(root), root),
    tolerance: 1e-10,
  });
  expect(result.objective).toBeNear(lasso(product(root, A), times(root, b), { lambda: 20 }).objective, 1e-9);
  expect(() =>
    fixedPointContinuation(A, b, { lambda: 1, metric: scaledRows(identityRows(15), -1) }),
  ).toFailWith('INVALID_ARGUMENT', /metric/);
});

test('debias removes the shrinkage and keeps the zeros', () => {
  const { A, b, lambda, truth } = spiky;
  const { x, residualNorm } = gpsr(A, b, { lambda });
  const result = withoutLeaks(() => debias(A, b, x));
  expect(errorOf(x, truth)).toBeGreaterThan(0.1);
  expect(errorOf(result.x, truth)).toBeLessThan(1e-8);
  expect(supportOf(result.x).every((j) => x[j] !== 0)).toBe(true);
  const early = debias(A, b, x, { reduction: 0.01 });
  expect(early.residualNorm).toBeLessThanOrEqual(0.1 * residualNorm);
  expect(early.iterations).toBeLessThan(result.iterations);
  expect(norm(debias(A, b, scaled(x, 0)).x)).toBe(0);
  expect(debias([[1], [1]], [1, 2], [1], { reduction: 0.01 }).status).toBe('converged');
});

describe('hierarchicalL1', () => {
  const own = (data, lambda) => data.map((value) => Math.sign(value) * Math.max(0, Math.abs(value) - lambda));

  test.each([
    undefined,
    'fista',
    'coordinate-descent',
    'gpsr',
    'gpsr-basic',
    'fixed-point-continuation',
    own,
  ])('has the closed form with solver %s', (solver) => {
    const result = withoutLeaks(() =>
      hierarchicalL1(identityRows(4), [4, -2.5, 0.8, 0.1], { levels: 4, solver }),
    );
    const layers = [
      [2, -0.5, 0, 0],
      [1, -1, 0, 0],
      [0.5, -0.5, 0.3, 0],
      [0.25, -0.25, 0.25, 0],
    ];
    for (const [j, layer] of layers.entries()) expect(result.layers[j]).toBeNear(layer, 4e-7);
    expect(result.x).toBeNear(
      layers.reduce((x, y) => plus(x, y)),
      2e-7,
    );
    expect(result).toMatchObject({ status: 'converged', lambdas: [2, 1, 0.5, 0.25] });
  });

  test.each(range(5))(
    'keeps the identities of each level, and recovers worse than one lasso (draw %i)',
    (seed) => {
      const { A, b, truth } = spikeProblem({ dense, transpose, qr }, seed, 256);
      const { x, layers, lambdas, residual: last } = hierarchicalL1(A, b, { solver: 'gpsr' });
      let residual = b;
      for (const [j, layer] of layers.entries()) {
        const next = minus(residual, A.apply(layer));
        expect(maxAbs(A.adjoint(next))).toBeNear(lambdas[j], 1e-6);
        expect(norm(A.apply(layer)) ** 2 + 2 * lambdas[j] * norm1(layer)).toBeNear(
          norm(residual) ** 2 - norm(next) ** 2,
          1e-6,
        );
        if (j > 0) expect(Math.abs(norm(next) / norm(residual) - 0.595)).toBeLessThan(0.105);
        residual = next;
      }
      expect(last).toBeNear(residual, 1e-10);
      const single = lasso(A, b, { lambda: lambdas[9] }).x;
      expect(errorOf(single, truth)).toBeLessThan(0.003);
      expect(errorOf(x, truth)).toBeGreaterThan(errorOf(single, truth));
      expect(supportOf(x).length).toBeGreaterThan(2 * supportOf(single).length);
    },
  );

  test('stops at the noise level after about six levels', () => {
    const { A, b, truth } = spiky.withNoise(0.01);
    const { status, layers, x } = hierarchicalL1(A, b, { noise: 0.16, tau: 1 });
    expect([status, layers.length]).toEqual(['discrepancy', 6]);
    expect(errorOf(x, truth)).toBeLessThan(0.16);
  });

  test('has no layers for data that A cannot see, and passes on a failure', () => {
    expect(hierarchicalL1([[1], [0]], [0, 1])).toMatchObject({ status: 'converged', layers: [] });
    expect(hierarchicalL1([[1], [0]], [0, 1], { noise: 0.5 }).status).toBe('infeasible');
    expect(
      hierarchicalL1(A, b, { solver: (data, lambda) => gpsr(A, data, { lambda, maxIterations: 1 }) }).status,
    ).toBe('max-iterations');
  });
});

test.each([
  [gpsr, { lambda: 0 }],
  [gpsr, { variant: 'fast' }],
  [gpsr, { stopping: 'a' }],
  [gpsr, { shrinkFactor: 0.5 }],
  [gpsr, { testStep: 2 }],
  [gpsr, { sufficientDecrease: 0.5, variant: 'basic' }],
  [gpsr, { maxStepSize: 1, minStepSize: 2 }],
  [fixedPointContinuation, { relativeStep: 2 }],
  [fixedPointContinuation, { firstThreshold: 1 }],
  [fixedPointContinuation, { continuationFactor: 1 }],
  [hierarchicalL1, { firstRatio: 1 }],
  [hierarchicalL1, { levels: 0 }],
  [hierarchicalL1, { solver: 'cg' }],
  [hierarchicalL1, { solver: () => 1 }],
])('an option out of range is refused by name (%#)', (method, options) => {
  expect(() => method(A, b, { lambda: method === hierarchicalL1 ? undefined : 1, ...options })).toRefuse(
    new RegExp(Object.keys(options)[0]),
  );
});
