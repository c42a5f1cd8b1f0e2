// How the loop of the iterative methods fails, and the parts that a user may put into it.
import { describe, expect, test } from 'vitest';
import { errorOf, perturbed } from '../../support/iterative.js';
import { seeded } from '../../support/random.js';
import { dot, minus, norm, plus, range, scaled, times, transposeTimes } from '../../support/reference.js';
import { withoutLeaks } from '../../support/runtime.js';
import * as library from './library.js';

const methods = { ...library };
const { dualIteration, landweber, leastSquares } = methods;

const random = seeded(11);
const A = range(24).map((i) => range(12).map((j) => Math.exp(-((i / 2 - j) ** 2) / 2)));
const truth = range(12).map((j) => 1.2 + Math.sin(j));
const noise = 0.01 * norm(times(A, truth));
const b = perturbed(times(A, truth), random.vector(24), noise);
const isFiniteResult = ({ x, objective, residualNorm }) =>
  [...x, objective, residualNorm].every(Number.isFinite);

test.each([
  ['landweber', { stepSize: 100 }],
  ['banachLandweber', { stepSize: 1e3, exponent: 1.01 }],
  ['homotopyPerturbation', { stepSize: 100, correction: 1 }],
  ['stochasticMirrorDescent', { stepSize: 1e3 }],
  ['stochasticMirrorDescent', { stepSize: 1e3, batchSize: 2 }],
  ['stochasticMirrorDescent', { relaxation: 50, penalty: 'tv', split: true }],
  ['entropicLandweber', { stepSize: 1e4, safeguard: false }],
  ['entropicLandweber', { stepSize: 1e4, blocks: 24, x0: scaled(truth, 0.1) }],
  ['smart', { smoothness: 1e-5, variant: 'extrapolated' }],
  ['dualIteration', { direction: (_, out) => out.fill(Number.NaN) }],
])('%s with %j diverges, says so, and returns a finite iterate', (name, options) => {
  for (const limit of [{}, { stopAfter: 500 }]) {
    const result = withoutLeaks(() => methods[name](A, b, { ...options, ...limit }));
    expect([result.status, isFiniteResult(result)]).toEqual(['diverged', true]);
    expect(result.residualNorm).toBeNear(errorOf(times(A, result.x), b), 1e-10);
  }
});

describe.each(['landweber', 'banachLandweber', 'homotopyPerturbation', 'kaczmarz', 'newtonLavrentiev'])(
  '%s on a nonlinear operator',
  (name) => {
    const entrywise = (value, slope) => ({
      rows: 2,
      cols: 2,
      apply: (x, out) => out.set(x.map(value)),
      jacobian: (x) => [
        [slope(x[0]), 0],
        [0, slope(x[1])],
      ],
    });

    test('solves, or reports a singular Jacobian or an overflow', () => {
      expect(methods[name](entrywise(Math.sinh, Math.cosh), [0.5, -0.3]).x).toBeNear(
        [0.5, -0.3].map(Math.asinh),
        1e-7,
      );
      const flat = methods[name](
        entrywise(
          (t) => t ** 3,
          (t) => 3 * t * t,
        ),
        [1, 2],
        { maxIterations: 50 },
      );
      expect([flat.converged, isFiniteResult(flat)]).toEqual([false, true]);
      const steep = methods[name](entrywise(Math.exp, Math.exp), [1e300, 1e5], { maxIterations: 50 });
      expect([steep.converged, steep.x.every(Number.isFinite)]).toEqual([false, true]);
    });

    test.each(['apply', 'jacobian'])('passes on an exception from %s', (part) => {
      const F = entrywise(Math.sinh, Math.cosh);
      let calls = 0;
      const failing = (...given) => (++calls === 2 ? JSON.parse('') : F[part](...given));
      withoutLeaks(() =>
        expect(() => methods[name]({ ...F, [part]: failing }, [0.5, -0.3])).toThrow(SyntaxError),
      );
    });
  },
);

test('a gradient of zero shows that no x reaches the noise level', () => {
  expect(landweber([[1], [0]], [2, 1], { noise: 0.1, stepSize: 1 })).toMatchObject({
    status: 'infeasible',
    x: Float64Array.of(2),
  });
});

test('the multipliers belong to the iterate that is returned', () => {
  const { x, multipliers, status } = dualIteration(A, b, {
    stepRule: 'minimal-error',
    multipliers: true,
    maxIterations: 200,
  });
  expect(status).toBe('max-iterations');
  expect(transposeTimes(A, multipliers)).toBeNear(x, 1e-9);
});

test('your own direction, step, mirror map and stop combine', () => {
  const scales = range(12).map((j) => 1 + j / 12);
  const result = dualIteration(A, b, {
    mirror: { toPrimal: (dual, out) => out.set(dual.map((t, j) => t * scales[j])) },
    direction: ({ gradient }, out) => out.set(gradient.map(Math.sign)),
    stepSize: ({ iteration, direction, directionNorm }) =>
      norm(direction) === directionNorm ? 1 / (iteration + 1) : 0,
    stop: ({ iteration }) => iteration === 5,
  });
  const expected = range(5).reduce(
    (x, k) =>
      plus(
        x,
        transposeTimes(A, minus(times(A, x), b)).map((g, j) => Math.sign(g) * scales[j]),
        -1 / (k + 1),
      ),
    new Array(12).fill(0),
  );
  expect(result.x).toBeNear(expected, 1e-14);
  expect(() => dualIteration(A, b, { stepSize: () => -1 })).toFailWith(
    'INVALID_ARGUMENT',
    /result of stepSize/,
  );
  expect(() => dualIteration(A, b, { mirror: { toPrimal() {} } })).toFailWith(
    'INVALID_ARGUMENT',
    /mirror\.value/,
  );
});

test.each(['backtracking', 'exact'])(
  'the step %s minimises inconsistent squares, with your own mirror map too',
  (step) => {
    const mirror = { toPrimal: (dual, out) => out.set(dual), value: (x) => dot(x, x) / 2 };
    for (const own of [{}, { mirror }])
      expect(dualIteration(A, b, { ...own, stepRule: step, maxIterations: 500 }).objective).toBeNear(
        leastSquares(A, b).objective,
        0.05,
      );
  },
);

test('the exact step does not run on where a constraint holds x at zero', () => {
  const options = { direction: 'conjugate', nonnegative: true, x0: [20, 9], noise: 1e-3 };
  expect(dualIteration([[0.2, 0.1]], [0.15], options).status).toBe('discrepancy');
});
