import { expect, test } from 'vitest';
import { identity } from '../../../src/index.js';
import { adaptiveMirrorDescent, objectives } from '../../../src/methods.js';
import { STEINER_START, STEINER_TABLES, steiner } from '../../support/constrained-problems.js';
import { seeded } from '../../support/random.js';
import { dot, minus, norm, range, scaled, sum } from '../../support/reference.js';
import { withoutLeaks } from '../../support/runtime.js';

const nearest = (centre) => objectives.leastSquares(identity(centre.length), centre);

test('the mean of the productive points has the known value', () => {
  const { inequalities } = STEINER_TABLES[0];
  const result = adaptiveMirrorDescent(steiner(objectives), {
    ...STEINER_START,
    inequalities,
    accuracy: 0.5,
    variant: 'lipschitz',
  });
  expect(result).toMatchObject({
    converged: true,
    objective: expect.closeTo(73.55, 2),
    violation: expect.closeTo(0.263, 2),
  });
});

test('the partially adaptive variant takes its fixed number of steps', () => {
  const { inequalities } = STEINER_TABLES[1];
  const options = {
    inequalities,
    accuracy: 0.5,
    variant: 'partially-adaptive',
    constraintLipschitz: Math.sqrt(130),
  };
  const result = adaptiveMirrorDescent(steiner(objectives), { ...STEINER_START, ...options });
  expect([9360, 9361]).toContain(result.iterations);
  expect(result.productiveSteps).toBeNear(2649, 0.01);
  expect(result.objective).toBeCloseTo(79.479, 2);
  expect(result.violation).toBeLessThanOrEqual(0.5);
});

test.each(['adaptive', 'first-violated', 'lipschitz'])(
  'a matrix of constraints acts like its rows as functions: %s',
  (variant) => {
    const random = seeded(3);
    const [A, b] = [random.matrix(6, 3), range(6).fill(0.2)];
    const functions = A.map((row) => objectives.sum([objectives.linear(row)], { offset: -0.2 }));
    const [first, second] = [{ A, b }, functions].map((inequalities) =>
      withoutLeaks(() =>
        adaptiveMirrorDescent(nearest([1, 1, 1]), { inequalities, accuracy: 0.1, radius: 1, variant }),
      ),
    );
    expect(first.iterations).toBe(second.iterations);
    expect(first.x).toBeNear(second.x, 1e-9);
  },
);

test.each([
  [{ lower: -1, upper: [1, 2, 3] }, -1 - 4 - 0.5],
  [{ l1Radius: 2 }, -4],
  [{ l2Radius: 2 }, -2 * Math.hypot(1, 2, 0.5)],
  [{ simplex: 2 }, -4],
  [{ simplex: 2, geometry: 'entropy' }, -4],
  [{ simplex: true, geometry: 'entropy', x0: [5, 1, 5] }, -2],
])('the set %j implies a distance bound that keeps the guarantee', (set, least) => {
  const result = adaptiveMirrorDescent(objectives.linear([1, -2, 0.5]), {
    ...set,
    accuracy: 0.2,
    variant: 'lipschitz',
  });
  expect(result.converged).toBe(true);
  expect([result.objective >= least - 1e-12, result.objective <= least + 0.2]).toEqual([true, true]);
});

test('the l1 geometry and your own mirror map keep it too', () => {
  const centre = [1, ...range(9).fill(0)];
  const own = { toPrimal: (dual, out) => out.set(scaled(dual, 1 / 3)), modulus: 3 };
  for (const options of [
    { geometry: 'l1', radius: 1 },
    { geometry: own, distanceBound: 1.5 },
  ]) {
    const result = adaptiveMirrorDescent(objectives.norm({ p: 1, centre }), {
      ...options,
      accuracy: 0.1,
      variant: 'lipschitz',
    });
    expect([result.converged, result.objective <= 0.1]).toEqual([true, true]);
  }
});

test('restarts work out their own constants, and end within their radius of the projection on a ball', () => {
  for (const seed of range(4)) {
    const direction = seeded(seed).vector(4);
    const solution = scaled(direction, 1 / norm(direction));
    const ball = objectives.sum([nearest([0, 0, 0, 0])], { offset: -0.5 });
    const options = { inequalities: [ball], accuracy: 0.02, strongConvexity: 1, radius: 1 };
    const result = adaptiveMirrorDescent(nearest(scaled(solution, 1.5)), options);
    expect(result).toMatchObject({ converged: true, stages: 5 });
    expect(norm(minus(result.x, solution)) ** 2).toBeLessThanOrEqual(2 ** -5);
    expect([result.violation <= 0.02, result.objective <= 0.125 + 0.02]).toEqual([true, true]);
  }
  expect(adaptiveMirrorDescent(nearest([1]), { accuracy: 9, strongConvexity: 1, radius: 1 }).stages).toBe(1);
});

test('scaling x and the accuracy together scales the answer', () => {
  const run = (unit) =>
    adaptiveMirrorDescent(objectives.norm({ centre: [3 * unit, unit] }), {
      inequalities: { A: [[1, 1]], b: [unit] },
      accuracy: 0.07 * unit,
      radius: 2 * unit,
    }).x;
  for (const unit of [1e12, 1e-12]) expect(scaled(run(unit), 1 / unit)).toBeNear(run(1), 1e-9);
});

test('exact starts, infeasibility, failing callbacks and limits are reported', () => {
  const options = { accuracy: 0.1, radius: 1 };
  const f = nearest([1, 2]);
  expect(adaptiveMirrorDescent(f, { ...options, x0: [1, 2] })).toMatchObject({
    status: 'converged',
    iterations: 1,
    objective: 0,
  });
  const above = objectives.sum([objectives.norm()], { offset: 1 });
  expect(adaptiveMirrorDescent(f, { ...options, inequalities: [above] })).toMatchObject({
    status: 'infeasible',
    iterations: 1,
    violation: 1,
  });
  const apart = {
    A: [
      [1, 0],
      [-1, 0],
    ],
    b: [-1, -1],
  };
  expect(adaptiveMirrorDescent(f, { ...options, inequalities: apart })).toMatchObject({
    status: 'infeasible',
    productiveSteps: 0,
  });
  const breaking = {
    value: (x) => (x[0] < -0.25 ? Number.NaN : sum(x)),
    gradient: (_, out) => out.fill(1),
    size: 1,
  };
  const broken = adaptiveMirrorDescent(breaking, options);
  expect([broken.status, broken.objective]).toEqual(['diverged', expect.closeTo(-0.2, 12)]);
  const { history, status } = adaptiveMirrorDescent(f, { ...options, maxIterations: 50, history: true });
  expect(status).toBe('max-iterations');
  expect(history.every((entry, k) => k === 0 || entry.objective <= history[k - 1].objective)).toBe(true);
});

test('constants that cannot be worked out are asked for by name', () => {
  const own = { value: (x) => dot(x, x), gradient: (x, out) => out.set(scaled(x, 2)) };
  const call = (options) => () => adaptiveMirrorDescent(own, { accuracy: 0.1, x0: [1, 1], ...options });
  expect(call({})).toFailWith('INVALID_ARGUMENT', /radius or distanceBound is needed/);
  expect(call({ x0: undefined })).toFailWith('INVALID_ARGUMENT', /x0 or objective.size/);
  expect(call({ radius: 2, strongConvexity: 2 })).toFailWith(
    'INVALID_ARGUMENT',
    /smoothness or stageAccuracy/,
  );
  expect(call({ radius: 2, variant: 'partially-adaptive' })).toFailWith(
    'INVALID_ARGUMENT',
    /constraintLipschitz/,
  );
  expect(call({ radius: 2, tolerance: 1e-3 })).toFailWith('UNSUPPORTED', /give accuracy/);
  expect(call({ radius: 2, geometry: 'l1' })).toFailWith('UNSUPPORTED', /at least 8/);
  expect(call({ geometry: 'entropy' })).toFailWith('INVALID_ARGUMENT', /simplex must be/);
});
