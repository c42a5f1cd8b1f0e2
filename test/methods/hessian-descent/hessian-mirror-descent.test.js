import { describe, expect, test } from 'vitest';
import { identity, nnls, solve } from '../../../src/index.js';
import { hessianMirrorDescent, objectives } from '../../../src/methods.js';
import { freeEnergy, separable } from '../../support/flows.js';
import { seeded } from '../../support/random.js';
import {
  dot,
  minus,
  norm,
  range,
  scaled,
  solveSquare,
  sum,
  times,
  transpose,
} from '../../support/reference.js';
import { sameOnAnyThreads, withoutLeaks } from '../../support/runtime.js';

const VARIANTS = ['mirror', 'variable-metric', 'quasi-newton'];

describe('a free energy on the simplex', () => {
  const minimise = (options) => hessianMirrorDescent(freeEnergy, { simplex: true, ...options });
  const stepsToSolution = (options) => {
    const solution = minimise({ curvature: 100 }).x;
    const run = hessianMirrorDescent.steps(freeEnergy, {
      simplex: true,
      tolerance: 0,
      maxIterations: 200,
      ...options,
    });
    return [...run].findIndex(({ x }) => norm(minus(x, solution)) <= 1e-10) + 1;
  };

  test('is minimised in one step of the matching mirror map', () => {
    const { x, objective } = withoutLeaks(() => minimise({ curvature: 100, stepSize: 1, maxIterations: 1 }));
    expect([objective, x[0]]).toBeNear([-0.4885251043, 0.0434234111], 2e-10);
  });

  test('takes the known steps in the other metrics', () => {
    expect(stepsToSolution({ variant: 'variable-metric', curvature: 100, stepSize: 1 })).toBe(3);
    expect(stepsToSolution({ variant: 'quasi-newton', curvature: 100, stepSize: 1 })).toBe(5);
    expect(stepsToSolution({ stepSize: 0.1 })).toBe(24);
    expect(stepsToSolution({ stepSize: 1 })).toBe(0);
    expect(minimise({ stepSize: 1, maxIterations: 200 }).converged).toBe(false);
  });

  test.each(VARIANTS)('is minimised by backtracking, downhill all the way: %s', (variant) => {
    const { objective, history, converged, violation } = minimise({ variant, history: true });
    expect([converged, violation < 1e-14, history.length < 30]).toEqual([true, true, true]);
    expect(objective).toBeNear(-0.4885251043, 2e-10);
    expect(history.every((entry, k) => k === 0 || entry.objective <= history[k - 1].objective + 1e-14)).toBe(
      true,
    );
  });
});

const BARRIERS = {
  entropy: [(s) => s * Math.log(s) - s, Math.log],
  'reverse-entropy': [(s) => -Math.log(s), (s) => -1 / s],
  hellinger: [(s) => -2 * Math.sqrt(s), (s) => -1 / Math.sqrt(s)],
};

test.each(Object.keys(BARRIERS).flatMap((name) => [0, 3].map((curvature) => [name, curvature])))(
  'one step minimises the %s barrier with curvature %d plus any linear term',
  (barrier, curvature) => {
    const [term, slope] = BARRIERS[barrier];
    for (const seed of range(6)) {
      const random = seeded(seed);
      const barrierWeight = range(7).map(() => 0.1 + random.uniform());
      const [V, row] = [scaled(random.vector(7), 1 + seed), random.vector(7)];
      const f = separable(
        7,
        (u, i) => barrierWeight[i] * term(u) + (curvature * u * u) / 2 + V[i] * u,
        (u, i) => barrierWeight[i] * slope(u) + curvature * u + V[i],
      );
      const equalities = { A: [row, scaled(row, 2)], b: [sum(row) / 7, (2 * sum(row)) / 7] };
      const options = {
        simplex: true,
        equalities,
        barrier,
        barrierWeight,
        curvature,
        stepSize: 1,
        maxIterations: 1,
      };
      const { x } = hessianMirrorDescent(f, options);
      expect([sum(x), dot(row, x)]).toBeNear([1, sum(row) / 7], 1e-12);
      // The gradient is a combination of the two normals.
      const [normals, gradient] = [[range(7).fill(1), row], new Float64Array(7)];
      f.gradient(x, gradient);
      const multipliers = solveSquare(
        normals.map((normal) => times(normals, normal)),
        times(normals, gradient),
      );
      expect(times(transpose(normals), multipliers)).toBeNear(gradient, 1e-9);
    }
  },
);

test.each([undefined, 1])(
  'bounds of every kind give the projection on a box, with curvature %s',
  (curvature) => {
    const target = [-3, 0.5, 4, 2, -7, 9, 1.25];
    const bounds = {
      lower: [-1, 0, 0, -Infinity, -Infinity, 5, 1],
      upper: [1, 1, 2, 1, Infinity, 5, Infinity],
    };
    const result = hessianMirrorDescent(objectives.leastSquares(identity(7), target), {
      ...bounds,
      curvature,
    });
    expect(result.converged).toBe(true);
    expect(result.x).toBeNear([-1, 0.5, 2, 1, -7, 5, 1.25], 1e-6);
  },
);

test('active bounds agree with nnls, in any units', () => {
  for (const seed of range(5)) {
    const random = seeded(seed);
    const [A, b] = [random.matrix(20, 6), random.vector(20)];
    for (const unit of [1, 1e12, 1e-12]) {
      const result = hessianMirrorDescent(objectives.leastSquares(A, scaled(b, unit)), {
        nonnegative: true,
        x0: range(6).fill(unit),
      });
      expect(result.converged).toBe(true);
      expect(scaled(result.x, 1 / unit)).toBeNear(nnls(A, b).x, 1e-5);
    }
  }
});

test.each(VARIANTS)('active bounds agree with solve: %s', (variant) => {
  for (const seed of [2, 23]) {
    const random = seeded(seed);
    const size = 2 + random.below(30);
    const A = random.matrix(size + 1 + random.below(30), size);
    const b = random.vector(A.length);
    for (const set of [{ simplex: true }, { lower: -0.1, upper: 0.2 }]) {
      const result = hessianMirrorDescent(objectives.leastSquares(A, b), { ...set, variant });
      // Straight steps approach a bound slowly, and may not pass the test on x in time.
      expect(result.status).toMatch(variant === 'mirror' ? /converged/ : /converged|max-iterations/);
      expect(result.objective).toBeNear(solve(A, b, { penalty: 'none', ...set }).objective, 1e-7);
    }
  }
});

test('an entry that starts all but at its bound is not left there', () => {
  const result = hessianMirrorDescent(objectives.leastSquares(identity(2), [1, 1]), {
    nonnegative: true,
    x0: [1, 1e-40],
    stepSize: 0.5,
  });
  expect(result.x).toBeNear([1, 1], 1e-6);
});

test("a Hessian gives Newton's method, and quasi-Newton finds the same point", () => {
  const Q = [
    [4, 1, 0],
    [1, 3, 1],
    [0, 1, 20],
  ];
  const equalities = { A: [[1, 2, 3]], b: [4] };
  const exact = solveSquare([...Q.map((row, i) => [...row, i + 1]), [1, 2, 3, 0]], [1, -1, 2, 4]).slice(0, 3);
  const f = objectives.quadratic(Q, [-1, 1, -2]);
  const hessian = (_, out) => out.set(Q.flat());
  expect(
    hessianMirrorDescent(f, { equalities, variant: 'variable-metric', hessian, maxIterations: 1 }).x,
  ).toBeNear(exact, 1e-13);
  for (const variant of VARIANTS)
    expect(hessianMirrorDescent(f, { equalities, variant }).x).toBeNear(exact, 1e-6);
  expect(hessianMirrorDescent(f, { equalities, variant: 'quasi-newton', memory: 1 }).x).toBeNear(exact, 1e-6);
});

test('your own mirror map takes the same steps as the built-in one', () => {
  const mirror = { toPrimal: (dual, out) => out.set(dual.map(Math.exp)) };
  const options = { stepSize: 0.1, maxIterations: 4 };
  const own = hessianMirrorDescent(freeEnergy, {
    ...options,
    mirror,
    equalities: { A: [range(20).fill(1)], b: [1] },
  });
  expect(own.x).toBeNear(hessianMirrorDescent(freeEnergy, { ...options, simplex: true }).x, 1e-11);
});

test('infeasibility, divergence and a wrong gradient are statuses', () => {
  const f = objectives.leastSquares(identity(2), [3, -3]);
  const statusOf = (options, objective = f) => hessianMirrorDescent(objective, options).status;
  for (const barrier of Object.keys(BARRIERS))
    expect(statusOf({ nonnegative: true, barrier, equalities: { A: [[1, 1]], b: [-1] } })).toBe('infeasible');
  expect(statusOf({ lower: 0, upper: 1, equalities: { A: [[1, 1]], b: [3] } })).toBe('infeasible');
  expect(statusOf({ simplex: true, equalities: { A: [[1, 1]], b: [2] } })).toBe('infeasible');
  expect(statusOf({ simplex: true, equalities: { A: [[1, 0]], b: [1] } })).toBe('converged');
  expect(hessianMirrorDescent(f, { stepSize: 3 })).toMatchObject({ status: 'diverged', objective: 9 });
  expect(statusOf({ simplex: true, variant: 'variable-metric', stepSize: 1 })).toBe('diverged');
  expect(statusOf({}, objectives.linear([1, 1]))).toBe('diverged');
  for (const variant of VARIANTS)
    for (const wrongSlope of [(t) => -t, (t) => 2 * t - 5])
      expect(
        statusOf(
          { x0: [1], variant },
          separable(1, (t) => t * t, wrongSlope),
        ),
      ).toBe('stalled');
});

test('a large problem gives the same bits on any threads', () => {
  const f = objectives.leastSquares(identity(20_001), seeded(1).vector(20_001));
  sameOnAnyThreads(() => hessianMirrorDescent(f, { simplex: true, curvature: 1, maxIterations: 2 }).x);
});

test('bad starts and Hessians are refused', () => {
  const call = (options) => () => hessianMirrorDescent(objectives.linear([1, 1]), options);
  expect(call({ simplex: true, x0: [1, 0] })).toFailWith(
    'INVALID_ARGUMENT',
    /x0\[1\] must be strictly inside/,
  );
  expect(call({ variant: 'variable-metric', hessian: () => {} })).toFailWith(
    'INVALID_ARGUMENT',
    /positive definite/,
  );
  expect(call({ hessian: () => {} })).toFailWith('UNSUPPORTED', /hessian does not apply/);
  expect(call({ simplex: true, barrierWeight: [1, 0] })).toFailWith('INVALID_ARGUMENT', /barrierWeight/);
});

test('straight steps do not stop while an entry is leaving its bound', () => {
  const f = objectives.leastSquares(
    [
      [1, 0],
      [0, 1],
    ],
    [1, 2],
  );
  for (const variant of ['variable-metric', 'quasi-newton']) {
    const { status, x } = hessianMirrorDescent(f, { nonnegative: true, variant, x0: [1e-14, 1] });
    expect(status).toBe('converged');
    expect(x).toBeNear([1, 2], 1e-6);
  }
});
