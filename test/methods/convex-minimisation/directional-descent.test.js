import { expect, test } from 'vitest';
import { Vector } from '../../../src/linalg/vector.js';
import { DirectionalTheory } from '../../../src/methods/convex-minimisation/directional-bounds.js';
import { L1Mirror, l1Spread } from '../../../src/methods/convex-minimisation/geometry.js';
import { directionalDescent, objectives } from '../../../src/methods.js';
import { scope } from '../../../src/runtime/heap.js';
import { seeded } from '../../support/random.js';
import { dot, range, scaled, sum, times } from '../../support/reference.js';
import { withoutLeaks } from '../../support/runtime.js';
import { meanOver, nesterov } from '../../support/smooth-problems.js';

const curvatures = range(8).map((i) => 0.5 + i / 14);
const bowl = {
  value: (x) => x.reduce((total, t, i) => total + (curvatures[i] * t * t) / 2, 0),
  derivative: (x, e) => x.reduce((total, t, i) => total + curvatures[i] * t * e[i], 0),
};
const START = { x0: range(8).fill(1), smoothness: 1 };

test('the l1 geometry has the known constants, and its maps invert each other at any scale', () => {
  expect([l1Spread(100), new DirectionalTheory({ size: 100, isL1: true }).rho]).toBeNear(
    [23.816204, 0.656827],
    1e-7,
  );
  scope(() => {
    const map = new L1Mirror(8);
    for (const unit of [1, 1e150, 1e-150]) {
      const x = Vector.of(scaled([3, -1, 0.5, 0, 0, 0, 0, 0], unit));
      const dual = map.toDual(x, Vector.empty(8));
      expect(scaled(dual.toArray().slice(0, 3), 1 / unit)).toBeNear([26.159, -15.423, 11.051], 1e-4);
      expect(map.distance({ x, dual }, map.centre()) / unit ** 2).toBeNear(49.712292, 1e-7);
      expect(map.toPrimal(dual, Vector.empty(8)).toArray()).toBeNear(x.toArray(), 1e-12);
    }
  });
});

test.each([
  ['accelerated', 'euclidean', 0.2581862981],
  ['accelerated', 'l1', 0.3925233685],
  ['plain', 'euclidean', 2.604310105],
  ['plain', 'l1', 2.991274792],
])('fixed directions give the known value: %s, %s', (variant, geometry, value) => {
  const direction = (out, step) => out.set(range(8).map((i) => Math.cos((i + 1) * step)));
  const result = withoutLeaks(() =>
    directionalDescent(bowl, { ...START, variant, geometry, direction, maxIterations: 100 }),
  );
  expect(result.objective).toBeNear(value, 1e-8);
  expect(result.calls).toBe(100);
});

const { objective, least, x0 } = nesterov(100);
const onNesterov = (options, f = objective) => directionalDescent(f, { x0, smoothness: 10, ...options });

test('differences of values match derivatives, with a given step and with the default', () => {
  const exact = onNesterov({ stepFactor: 32 }).objective - least;
  expect(onNesterov({ stepFactor: 32, differenceStep: 1e-8 }).objective - least).toBeNear(exact, 0.01);
  expect(onNesterov({ stepFactor: 32 }, objective.value).objective - least).toBeNear(exact, 0.01);
});

test('differences work in any units, and from a start where x and f are zero', () => {
  const run = (unit) =>
    directionalDescent((x) => (x[0] - unit) ** 2 + (x[1] + unit) ** 2, {
      x0: [0, 0],
      smoothness: 2,
      maxIterations: 500,
    }).x;
  for (const unit of [1, 1e12, 1e-12]) expect(scaled(run(unit), 1 / unit)).toBeNear([1, -1], 1e-5);
  const shifted = directionalDescent(([x]) => (x - 1) ** 2 - 1, {
    x0: [0],
    smoothness: 2,
    maxIterations: 300,
  });
  expect(shifted.x).toBeNear([1], 1e-5);
});

test('both values of a difference see the same realisation', () => {
  const noisy = { value: bowl.value, sampleValue: (x, sample) => bowl.value(x) + (sample % 7) };
  expect(directionalDescent(noisy, { ...START, maxIterations: 1000, batchSize: 2 })).toMatchObject({
    objective: expect.closeTo(0, 4),
    calls: 2000,
  });
});

test.each([
  ['accelerated', 64],
  ['plain', 200],
  ['gaussian', 20],
])('the %s variant diverges at a factor of %d, as in the paper', (variant, stepFactor) => {
  const result = onNesterov({ variant, stepFactor, maxIterations: 60000 });
  expect(result.status).toBe('diverged');
  expect(result.objective - least).toBeLessThan(202.9459);
});

test('restarts have the known stages', () => {
  const restarts = { ...START, strongConvexity: 0.5, radius: 3, accuracy: 0.3 };
  const first = (seed) => directionalDescent(bowl, { ...restarts, maxIterations: 628, seed });
  expect(first(0)).toMatchObject({ stages: 1, status: 'max-iterations' });
  expect(Math.abs(Math.log(meanOver(10, (seed) => first(seed).objective) / 2.4e-5))).toBeLessThan(
    Math.log(3),
  );
  const result = directionalDescent(bowl, restarts);
  expect(result).toMatchObject({ status: 'converged', stages: 4, expectedGap: 4.5 / 32 });
  expect([result.iterations / result.stages, result.objective < 1e-17]).toEqual([628, true]);

  const strongConvexity = 1 / sum(curvatures.map((c) => 1 / c));
  const sparse = directionalDescent(bowl, {
    ...START,
    geometry: 'l1',
    strongConvexity,
    radius: 8,
    accuracy: 2,
  });
  expect(sparse).toMatchObject({ stages: 2, iterations: 2 * 7479 });
  expect(Math.abs(Math.log(sparse.objective / 2e-10))).toBeLessThan(Math.log(10));
  const plain = directionalDescent(bowl, { ...restarts, variant: 'plain', accuracy: 3 });
  expect(plain).toMatchObject({ stages: 1, iterations: 49152, status: 'converged' });
  expect(plain.objective).toBeNear(3.5e-4, 0.2);
});

test('batches double at each restart, up to the limit on calls', () => {
  const options = { ...START, strongConvexity: 0.5, radius: 4, accuracy: 1e-3, gradientNoise: 0.1 };
  const batches = range(3).map((k) => Math.ceil((32 * 0.01 * 628 * 2 ** k) / (8 * 0.5 * 16)));
  const maxCalls = 628 * sum(batches);
  expect(directionalDescent(bowl, { ...options, maxCalls })).toMatchObject({
    status: 'max-iterations',
    stages: 3,
    calls: maxCalls,
  });
});

test('an accuracy sets the steps and the batch, with noise that is estimated', () => {
  const noisy = {
    ...bowl,
    derivative: (x, e, sample) => bowl.derivative(x, e) + 0.02 * dot(seeded(sample).vector(8), e),
  };
  const result = directionalDescent(noisy, { ...START, radius: 3, accuracy: 0.3 });
  expect(result).toMatchObject({
    status: 'converged',
    iterations: Math.ceil(Math.sqrt(384 * 64 * 4.5 * 10)),
  });
  expect(result.calls / result.iterations).toBeNear((4 * result.iterations * 0.0032) / (8 * 0.1), 0.4);
  expect([result.objective < result.expectedGap, result.expectedGap <= 0.3]).toEqual([true, true]);
});

test.each(['accelerated', 'plain'])('errors of values enter the bound of the %s variant', (variant) => {
  const [N, n, theta, delta] = [50, 8, 4.5, 1e-4];
  const t = 4 * Math.sqrt(delta);
  const [Dz, De] = [t ** 2 / 4, (2 * delta) / t];
  const w = Math.sqrt(Dz) / 2 + 2 * De;
  const drift = Math.sqrt(2 * n * theta) * w;
  const bound =
    variant === 'plain'
      ? (384 * n * theta) / N + (n * Dz) / 12 + (4 * n * De ** 2) / 3 + (8 * drift) / N + (N * w ** 2) / 3
      : (384 * theta * n ** 2 + 12 * drift) / N ** 2 +
        (61 * N * Dz) / 24 +
        (122 * N * De ** 2) / 3 +
        (N * w) ** 2 / (12 * n);
  const options = { ...START, variant, radius: 3, valueError: delta };
  expect(directionalDescent(bowl, { ...options, maxIterations: N }).expectedGap).toBeNear(bound, 1e-12);
  expect(directionalDescent(bowl, { ...options, valueError: 10, accuracy: 20 }).status).toBe('stalled');
});

test('a ready-made fit brings its own constant, and others are asked for by name', () => {
  const A = seeded(2).matrix(30, 3);
  const fit = objectives.leastSquares(A, times(A, [1, 2, 3]), { batchSize: 10 });
  expect(directionalDescent(fit, { maxIterations: 1500 }).x).toBeNear([1, 2, 3], 0.01);
  const call = (options) => () => directionalDescent(bowl, { ...START, ...options });
  expect(call({ smoothness: undefined })).toFailWith('INVALID_ARGUMENT', /smoothness is needed/);
  expect(call({ accuracy: 1 })).toFailWith('INVALID_ARGUMENT', /radius or distanceBound is needed/);
  expect(call({ accuracy: 1, strongConvexity: 1 })).toFailWith('INVALID_ARGUMENT', /radius is needed/);
  expect(call({ x0: [1, 1], geometry: 'l1' })).toFailWith('UNSUPPORTED', /at least 8/);
  expect(call({ direction: () => {} })).toFailWith('INVALID_ARGUMENT', /length of a direction/);
});
