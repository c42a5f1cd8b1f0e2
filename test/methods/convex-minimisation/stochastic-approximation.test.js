import { expect, test } from 'vitest';
import { identity } from '../../../src/index.js';
import {
  acceleratedStochasticApproximation as accelerated,
  objectives,
  quadraticPenalty,
  quadraticPenaltyPlan,
  robustStochasticApproximation as robust,
  stochasticApproximationBound,
  stochasticApproximationSteps,
} from '../../../src/methods.js';
import { seeded } from '../../support/random.js';
import { range, scaled, sum, times } from '../../support/reference.js';
import { withoutLeaks } from '../../support/runtime.js';
import { BALL_GAPS, nesterov, noisyProgramme } from '../../support/smooth-problems.js';

const parabola = { size: 1, value: ([x]) => (x - 1) ** 2 / 2, gradient: ([x], out) => out.fill(x - 1) };
const INTERVAL = { lower: -2, upper: 2, smoothness: 1 };

test('the first steps on a parabola have their closed forms', () => {
  const ends = (method) =>
    [1, 2, 3].map((maxIterations) => method(parabola, { ...INTERVAL, maxIterations }).x[0]);
  expect(ends(accelerated)).toBeNear([0.5, 0.75, 0.90625], 1e-15);
  expect(ends(robust)).toBeNear([0.5, 0.625, 17 / 24], 1e-15);
});

test.each(BALL_GAPS.slice(0, 2))(
  'a smooth problem has the known gaps: noise %d, %d steps',
  (_, steps, ...row) => {
    const { objective, least } = nesterov(100);
    for (const [k, method] of [accelerated, robust].entries()) {
      const result = withoutLeaks(() =>
        method(objective, { l2Radius: 6, smoothness: 10, maxIterations: steps }),
      );
      expect(result.objective - least).toBeNear(row[2 * k], 1e-4);
      expect(result.expectedGap).toBeNear(row[2 * k + 1], 0.01);
      expect(result).toMatchObject({ status: 'max-iterations', iterations: steps });
    }
  },
);

test.each(BALL_GAPS)('the bounds and their inverses: noise %d, %d steps', (gradientNoise, steps, ...row) => {
  for (const [k, variant] of ['accelerated', 'robust'].entries()) {
    const constants = { variant, smoothness: 10, gradientNoise, distanceBound: 18 };
    const bound = stochasticApproximationBound({ ...constants, steps });
    expect(bound).toBeNear(row[2 * k + 1], 0.005);
    expect(stochasticApproximationSteps({ ...constants, accuracy: bound })).toBe(steps);
    expect(stochasticApproximationSteps({ ...constants, accuracy: bound * (1 - 1e-9) })).toBe(steps + 1);
    const confident = stochasticApproximationBound({ ...constants, steps, failureProbability: 0.1 });
    expect(confident).toBeNear(bound + (2.99715 * [10, 3][k] * 6 * gradientNoise) / Math.sqrt(steps), 1e-5);
  }
});

test.each([
  [100, 2.1e-4, 0.11],
  [1000, 3.8e-6, 4.7e-3],
])('a nonsmooth problem on the simplex, in %d steps', (maxIterations, fast, slow) => {
  const fit = objectives.leastSquares(
    identity(50),
    range(50).map((i) => (i + 1) / 1275),
  );
  const f = objectives.sum([fit, objectives.norm({ p: 1, centre: range(50).fill(0.02) })], {
    weights: [100, 0.1],
  });
  // The objective knows L = 100 and M = 0.1 in the l1 norm.
  const [first, second] = [accelerated, robust].map((method) =>
    method(f, { simplex: true, geometry: 'entropy', maxIterations }),
  );
  expect(Math.abs(Math.log((first.objective - 0.04655655517) / fast))).toBeLessThan(Math.log(3));
  expect(second.objective - 0.04655655517).toBeNear(slow, 0.1);
  expect([sum(first.x), sum(second.x)]).toBeNear([1, 1], 1e-12);
});

test('an entry that underflows on the simplex comes back', () => {
  let calls = 0;
  const turning = {
    size: 2,
    value: () => 0,
    gradient: (_, out) => out.set([calls++ === 0 ? 1000 : -1000, 0]),
  };
  const options = { simplex: true, geometry: 'entropy', stepSize: 1, maxIterations: 2 };
  expect(accelerated(turning, options).x).toBeNear([2 / 3, 1 / 3], 1e-15);
});

test('an accuracy sets the length of the run, and is reached from a warm start with no set', () => {
  const options = { x0: [3], radius: 2, smoothness: 1, accuracy: 1e-3 };
  for (const [method, iterations] of [
    [accelerated, 126],
    [robust, 4000],
  ]) {
    const result = method(parabola, options);
    expect(result).toMatchObject({ status: 'converged', iterations });
    expect(result.objective).toBeLessThanOrEqual(result.expectedGap);
    expect(result.expectedGap).toBeLessThanOrEqual(1.01e-3);
    expect(method(parabola, { ...options, maxIterations: 9 }).status).toBe('max-iterations');
  }
});

test('batches of rows need no constants, repeat with their seed and work in any units', () => {
  const random = seeded(1);
  const A = random.matrix(60, 4);
  const b = times(A, [0.5, -0.3, 0, 0.2]);
  for (const method of [accelerated, robust]) {
    const run = (seed, unit = 1) =>
      method(objectives.leastSquares(A, scaled(b, unit), { batchSize: 5 }), {
        l2Radius: unit,
        maxIterations: 600,
        seed,
      });
    const result = run(1);
    expect(result.x).toBeNear([0.5, -0.3, 0, 0.2], 0.05);
    expect(result.objective).toBeLessThan(result.expectedGap);
    expect(run(1).x).toEqual(result.x);
    expect(run(2).x).not.toEqual(result.x);
    for (const unit of [1e12, 1e-12]) expect(scaled(run(1, unit).x, 1 / unit)).toBeNear(result.x, 1e-9);
  }
});

test('the noise is estimated when it is not given', () => {
  const gap = (gradientNoise) =>
    robust(nesterov(100, 30).objective, { l2Radius: 6, smoothness: 10, maxIterations: 20, gradientNoise })
      .expectedGap;
  expect(gap(undefined)).toBeNear(gap(30), 0.1);
});

test('your own steps and weights are followed, and have a bound only if they are admissible', () => {
  const own = robust(parabola, { ...INTERVAL, stepSize: (t) => 1 / (2 * t), maxIterations: 2 });
  expect([own.x[0], own.expectedGap]).toBeNear([(0.5 * 0.5 + 0.25 * 0.625) / 0.75, 2 / 0.75], 1e-15);
  const mean = accelerated(parabola, {
    ...INTERVAL,
    stepSize: () => 0.5,
    stepWeight: (t) => 1 / t,
    maxIterations: 2,
  });
  expect([mean.x[0], mean.expectedGap]).toBeNear([0.625, 2], 1e-15);
  for (const stepSize of [0.6, (t) => t ** 3 / 1000])
    expect(accelerated(parabola, { ...INTERVAL, stepSize, maxIterations: 5 })).not.toHaveProperty(
      'expectedGap',
    );
});

test('the bound for the steps taken is the closed one, at the best constant step of a rough problem', () => {
  const [steps, lipschitz, gradientNoise] = [50, 3, 8];
  // The interval has Ω = 2, and s² = 4M² + Q² = 100.
  const options = { lower: -2, upper: 2, lipschitz, gradientNoise, maxIterations: steps };
  expect(robust(parabola, options).expectedGap).toBeNear((2 * 2 * 10) / Math.sqrt(steps), 1e-12);
});

test('divergence is a status, and missing constants are asked for by name', () => {
  for (const method of [accelerated, robust]) {
    expect(method(parabola, { stepSize: 3 })).toMatchObject({ status: 'diverged', objective: 0.5 });
    const broken = { ...parabola, gradient: (_, out) => out.fill(Number.NaN) };
    expect(method(broken, { stepSize: 1 })).toMatchObject({ status: 'diverged', objective: 0.5 });
    expect(() => method(parabola, { radius: 1 })).toFailWith('INVALID_ARGUMENT', /smoothness or lipschitz/);
    expect(() => method(parabola, { smoothness: 1 })).toFailWith(
      'INVALID_ARGUMENT',
      /radius or distanceBound/,
    );
    expect(() => method(parabola, { smoothness: 0, radius: 1 })).toFailWith(
      'INVALID_ARGUMENT',
      /stepSize is needed/,
    );
  }
});

test('a linear objective on a bounded set needs no step size', () => {
  const result = accelerated(objectives.linear([1, -2]), { lower: 0, upper: 1, maxIterations: 1000 });
  expect(result.objective + 2).toBeLessThanOrEqual(result.expectedGap);
  expect(result.expectedGap).toBeLessThan(1);
});

test.each([
  ['accelerated', 1.61e8, 0.0095, 0.0017],
  ['robust', 1.92e7, 0.033, 0.0015],
])('the %s penalty method has the known plan and errors', (variant, count, excess, violation) => {
  const { objective, constants, options, least } = noisyProgramme();
  const plan = quadraticPenaltyPlan({ ...constants, variant, operatorNorm: 1, distanceBound: Math.log(20) });
  expect(plan).toMatchObject({
    penaltyWeight: expect.closeTo(800, 9),
    confidenceFactor: expect.closeTo(2.99715, 5),
  });
  expect(plan.stepsNeeded).toBeNear(count, 0.005);
  const result = quadraticPenalty(objective, { ...options, variant, maxIterations: 30000 });
  expect(result).toMatchObject({ status: 'max-iterations', stepsNeeded: plan.stepsNeeded });
  expect(result.objective - least).toBeNear(excess, 0.1);
  expect(result.violation).toBeNear(violation, 0.1);
});

test('without noise the penalty method meets its targets in √8 R steps, or reports infeasibility', () => {
  const targets = { accuracy: 0.01, maxViolation: 0.01, multiplierBound: 2 };
  const plan = quadraticPenaltyPlan({ ...targets, operatorNorm: 1, distanceBound: 0.5 });
  expect(plan.stepsNeeded).toBeNear(Math.sqrt((8 * 800) / 0.01), 0.002);
  const run = (level, maxIterations) =>
    quadraticPenalty(objectives.leastSquares(identity(2), [1, 0]), {
      ...targets,
      equalities: { A: [[0.6, 0.8]], b: [level] },
      l2Radius: 1,
      maxIterations,
    });
  const result = run(0);
  expect(result).toMatchObject({ status: 'converged', iterations: result.stepsNeeded });
  expect([result.objective <= 0.18 + 0.01, result.violation <= 0.01]).toEqual([true, true]);
  expect([run(2).status, run(2, 20).status, run(0.9, 20).status]).toEqual([
    'infeasible',
    'infeasible',
    'max-iterations',
  ]);
});
