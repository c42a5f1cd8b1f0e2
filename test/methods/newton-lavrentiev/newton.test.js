import { expect, test } from 'vitest';
import { cubic, errorOf, relativeErrorOf } from '../../support/iterative.js';
import { identityRows, matrixOf, plus, scaled, solveSquare } from '../../support/reference.js';
import * as library from '../iterative-regularisation/library.js';

const { newtonLavrentiev, traced } = library;
const { A, f, exactData, truth, gridWeights, x0, options } = cubic(library);
const raised = (data, noise) => data.map((y) => y + noise);
const scalar = (value, slope) => ({
  rows: 1,
  cols: 1,
  apply: ([u], out) => out.fill(value(u)),
  jacobian: ([u]) => [[slope(u)]],
});
const cube = scalar(
  (u) => u ** 3,
  (u) => 3 * u * u,
);

test.each([
  [1.5, 5.6994460242e-2, 2.61301937e-7],
  [1, 3.6113403199e-2, 8.654141e-9],
])('scalar steps with a = %d leave the errors %d and %d', (lookahead, first, second) => {
  const { trace } = traced(newtonLavrentiev, cube, [2], { shift: 1, prior: [0], x0: [2], lookahead }, ([u]) =>
    Math.abs(u - 1),
  );
  expect(trace[0]).toBeNear(first, 1e-9);
  expect(trace[1]).toBeNear(second, 1e-6);
});

test.each([
  [{ lookahead: 1.5 }, [6.452e-6]],
  [{}, [2.275e-6]],
  [{ lookahead: 0.5 }, [3.364e-7]],
  [{ extended: false }, [3.975e-3, 3.899e-5, 3.842e-9]],
])('with %j the residuals are %j, and then at rounding level', (more, expected) => {
  const run = (limits) =>
    newtonLavrentiev(A, raised(f, 0.01), { ...options, shift: 0.1, ...more, ...limits });
  expect(run({ maxIterations: 0 }).objective).toBeNear(4.5156e-2, 0.01);
  const { history, x, status } = run({ history: true });
  for (const [k, value] of expected.entries()) expect(history[k].objective).toBeNear(value, 0.01);
  expect(history[expected.length].objective).toBeLessThan(1e-14);
  expect(status).toBe('converged');
  expect([x[32], relativeErrorOf(x, truth, 2, gridWeights)]).toBeNear([1.0920999921, 0.1335786313], 1e-10);
});

test.each([
  [0.1, 0.598737],
  [0.01, 0.3748],
  [0.004, 0.321965],
  [0.002, 0.287301],
])("at the paper's α for noise %d, the error is %d", (noise, error) => {
  const { x } = newtonLavrentiev(A, raised(f, noise), {
    ...options,
    shift: 1.01 ** 31 * (noise + 0.01 / 64 ** 2),
  });
  expect(relativeErrorOf(x, truth, 2, gridWeights)).toBeNear(error, 1e-5, 1);
});

test.each([
  [1e-2, 0.94465],
  [1e-4, 0.99],
  [1e-6, 0.99913],
  [1e-8, 1.00126],
])('the a priori rule at noise %d has the error %d √δ', (noise, constant) => {
  const { x, shift, rule } = newtonLavrentiev(A, raised(exactData, noise), {
    ...options,
    noise,
    shift: 'a-priori',
    noiseShare: 0,
  });
  expect([shift, rule]).toEqual([noise ** 0.5, 'a-priori']);
  expect(errorOf(x, truth, 2, gridWeights) / Math.sqrt(noise)).toBeNear(constant, 1e-3);
});

test.each([
  [1e-2, 4, 21, 0.182],
  [1e-3, 4, 12, 8.124e-2],
  [1e-4, 4, 14, 2.931e-2],
  [1e-5, 4, 17, 1.147e-2],
  [1e-6, 4, 19, 2.875e-3],
])(
  'balancing at noise %d with c = %d picks index %d and has the error %d',
  (noise, balancingConstant, index, error) => {
    const run = (more) =>
      newtonLavrentiev(A, raised(exactData, noise), { ...options, noise, balancingConstant, ...more });
    const { x, shift, ...rest } = run({ firstShift: 1.5 * noise, noiseShare: 0 });
    expect(rest).toMatchObject({ status: 'converged', rule: 'balancing' });
    expect(shift).toBeNear(noise * 1.5 ** (index + 1), 1e-12);
    expect(errorOf(x, truth, 2, gridWeights)).toBeNear(error, 0.01);
    expect(errorOf(run().x, truth, 2, gridWeights)).toBeNear(error, 0.5);
  },
);

test("the paper's grid runs out, and says so", () => {
  const result = newtonLavrentiev(A, raised(f, 0.01), {
    ...options,
    noise: 0.01,
    firstShift: 0.0101,
    gridRatio: 1.01,
    gridLength: 30,
  });
  expect(result.status).toBe('stalled');
  expect(result.shift).toBeNear(0.01 * 1.01 ** 31, 1e-12);
});

test.each([
  [0.1, 0.529],
  [0.01, 0.325],
])('at α = %d noise moves the solution by %d of δ / α', (shift, ratio) => {
  const [clean, noisy] = [0, 0.01].map(
    (noise) => newtonLavrentiev(A, raised(f, noise), { ...options, shift }).x,
  );
  expect(errorOf(clean, noisy, 2, gridWeights) / (0.01 / shift)).toBeNear(ratio, 2e-3);
});

test("the paper's count of steps, and the test against the noise, stop early", () => {
  const run = (more) => newtonLavrentiev(cube, [2], { shift: 1, prior: [0], x0: [1.9], ...more }).iterations;
  expect(run({ noise: 0.8, noiseShare: 0, distanceBound: 0.9 })).toBe(1);
  expect(run({ noise: 0.95, noiseShare: 0, distanceBound: 0.9 })).toBe(0);
  expect(run({ noise: 1e-3 })).toBeLessThan(run({}));
});

test('your own shifted solver gives the same steps', () => {
  const shiftedSolver = (terms, shift) => {
    const add = (M, { x, weight }) => matrixOf(A.jacobian(x)).map((row, i) => plus(M[i], row, weight));
    const matrix = terms.reduce(
      add,
      identityRows(65).map((row) => scaled(row, shift)),
    );
    return (rhs, out) => out.set(solveSquare(matrix, rhs));
  };
  const step = (more) =>
    newtonLavrentiev(A, f, { ...options, shift: 0.1, lookahead: 1.5, maxIterations: 1, ...more }).x;
  expect(step({ shiftedSolver })).toBeNear(step(), 1e-13);
  expect(step({ shiftedSolver: () => undefined })).toEqual(x0);
});

test('damping rescues a far start, and a singular Jacobian is reported', () => {
  const arctangent = scalar(Math.atan, (u) => 1 / (1 + u * u));
  expect(newtonLavrentiev(arctangent, [0.5], { x0: [30] }).x).toBeNear([Math.tan(0.5)], 1e-12);
  expect(newtonLavrentiev(cube, [1])).toMatchObject({
    status: 'stalled',
    x: Float64Array.of(0),
    residualNorm: 1,
  });
  expect(newtonLavrentiev(arctangent, [2]).converged).toBe(false);
  expect(
    newtonLavrentiev(
      scalar(Math.log, (u) => 1 / u),
      [1],
      { x0: [-1] },
    ),
  ).toMatchObject({ status: 'diverged', objective: Infinity });
});

test('a linear operator takes one step, and options are checked', () => {
  const { x, iterations } = newtonLavrentiev(
    [
      [2, 1],
      [-1, 0],
    ],
    [1, 2],
    { shift: 0.5 },
  );
  expect(x).toBeNear(
    solveSquare(
      [
        [2.5, 1],
        [-1, 0.5],
      ],
      [1, 2],
    ),
    1e-14,
  );
  expect(iterations).toBe(1);
  expect(() => newtonLavrentiev([[1, 2]], [1])).toFailWith('SHAPE_MISMATCH', /square/);
  expect(() => newtonLavrentiev(cube, [1], { lookahead: 2 })).toFailWith('INVALID_ARGUMENT', /^lookahead/);
  expect(() => newtonLavrentiev(cube, [1], { shift: 'balancing' })).toFailWith(
    'INVALID_ARGUMENT',
    /noise level/,
  );
  expect(() => newtonLavrentiev(cube, [1], { shift: 1, gridRatio: 2 })).toFailWith(
    'UNSUPPORTED',
    /^gridRatio/,
  );
});
