import { describe, expect, test } from 'vitest';
import { gradientFlow } from '../../../src/methods.js';
import { aggregation, cahnHilliard, centres, porousMedium, separable } from '../../support/flows.js';
import { seeded } from '../../support/random.js';
import { minus, range, scaled, solveSquare, sum } from '../../support/reference.js';
import { withoutLeaks } from '../../support/runtime.js';

const follow = ({ energy, options }, more) => gradientFlow(energy, { ...options, history: true, ...more });
const errorsOf = ({ x }, { exact }) => minus(x, exact).map(Math.abs);

function expectSound({ status, x, masses, history }, lower = 0, upper = Infinity) {
  expect(status).toBe('converged');
  expect([Math.min(...x) >= lower, Math.max(...x) <= upper]).toEqual([true, true]);
  expect(masses).toBeNear(
    masses.map(() => masses[0]),
    1e-11,
  );
  const rises = history.slice(1).map(({ objective }, k) => objective - history[k].objective);
  expect(Math.max(0, ...rises)).toBeLessThan(1e-12);
}

/** Solves (I + factor D) u = x0, where D has the mobility x0 and joins the given pairs of cells. */
function implicitStep(x0, faces, factor) {
  const matrix = x0.map((_, i) => x0.map((_, j) => Number(i === j)));
  for (const [i, j] of faces) {
    const weight = (factor * (x0[i] + x0[j])) / 2;
    for (const [row, other] of [
      [i, j],
      [j, i],
    ]) {
      matrix[row][row] += weight;
      matrix[row][other] -= weight;
    }
  }
  return solveSquare(matrix, x0);
}

describe('the porous medium', () => {
  const problem = porousMedium();

  test('takes the first step of a linear solver', () => {
    const { x0, spacing, timeStep } = problem.options;
    const { x, innerIterations } = withoutLeaks(() =>
      follow(problem, { ...problem.paper, duration: timeStep }),
    );
    const faces = range(49).map((j) => [j, j + 1]);
    expect(x).toBeNear(implicitStep(x0, faces, (2 * timeStep) / spacing ** 2), 1e-7);
    expect(Math.max(...x)).toBeNear(7.531073, 1e-7);
    expect(innerIterations).toEqual([57]);
  });

  test('follows the exact solution, as the variable metric does', () => {
    const result = follow(problem, problem.paper);
    expectSound(result, Number.MIN_VALUE);
    expect(sum(errorsOf(result, problem)) / sum(problem.exact)).toBeNear(0.0089, 1e-3);
    expect([Math.min(...result.innerIterations), Math.max(...result.innerIterations)]).toEqual([51, 57]);
    expect(follow(problem, { variant: 'variable-metric', stepSize: 0.2 }).x).toBeNear(result.x, 1e-7);
  });

  test('has a quarter of the error on a grid twice as fine', () => {
    const fine = porousMedium(0.02, 5e-5);
    expect(sum(errorsOf(follow(fine, fine.paper), fine)) / sum(fine.exact)).toBeNear(0.00221, 1e-3);
  });

  test('needs no parameters, in any units', () => {
    const { x0, timeStep } = problem.options;
    const expected = follow(problem, { ...problem.paper, duration: 10 * timeStep }).x;
    for (const unit of [1, 1e12, 1e-12]) {
      const times = { timeStep: timeStep / unit, duration: (10 * timeStep) / unit };
      const result = follow(problem, { x0: scaled(x0, unit), ...times });
      expect(result.converged).toBe(true);
      expect(scaled(result.x, 1 / unit)).toBeNear(expected, 1e-5);
    }
  });

  test.each([[[3, 4]], [[1, 5]], [[5, 1]], [[2, 3, 4]], [[1]]])(
    'takes the linear step on the grid %j',
    (shape) => {
      const random = seeded(shape.length);
      const size = shape.reduce((a, b) => a * b);
      const x0 = range(size).map(() => 0.1 + random.uniform());
      const faces = shape.flatMap((length, axis) => {
        const stride = shape.slice(axis + 1).reduce((a, b) => a * b, 1);
        return range(size)
          .filter((i) => Math.floor(i / stride) % length < length - 1)
          .map((i) => [i, i + stride]);
      });
      const volume = 0.5 ** shape.length;
      const energy = separable(
        size,
        (u) => volume * u * u,
        (u) => 2 * volume * u,
      );
      for (const variant of ['mirror', 'variable-metric']) {
        const { x } = gradientFlow(energy, {
          x0,
          shape,
          variant,
          spacing: 0.5,
          timeStep: 0.1,
          duration: 0.1,
        });
        expect(x).toBeNear(implicitStep(x0, faces, 0.8), 1e-7);
      }
    },
  );
});

test('aggregation reaches its equilibrium, where the variable metric turns negative', () => {
  const problem = aggregation();
  expect(problem.energy.value(problem.options.x0)).toBeNear(0.862251, 1e-6);
  const [result, automatic] = [problem.paper, {}].map((parameters) => follow(problem, parameters));
  for (const run of [result, automatic]) {
    expectSound(run);
    expect(0.08 * sum(errorsOf(run, problem))).toBeLessThan(0.007);
    expect(run.objective).toBeNear(0.54609, 1e-5);
  }
  const counts = result.innerIterations.toSorted((a, b) => a - b);
  expect([counts.length, counts[94], Math.abs(counts[187] - 300) < 30]).toEqual([188, 18, true]);
  const straight = follow(problem, { variant: 'variable-metric', stepSize: 0.5, duration: 1 });
  expect([straight.converged, Math.min(...straight.x) < 0]).toEqual([false, true]);
});

describe('Cahn-Hilliard', () => {
  const problem = cahnHilliard();

  test('reaches its steady state from the bound', () => {
    expect(problem.energy.value(problem.options.x0)).toBeNear(0.19543, 1e-5);
    for (const parameters of [problem.paper, {}]) {
      const result = follow(problem, parameters);
      expectSound(result, -1, 1);
      expect(Math.max(...errorsOf(result, problem))).toBeLessThan(0.015);
      expect(Math.abs(result.objective - 0.16829)).toBeLessThan(1e-4);
    }
  });

  test('settles in steps fifty times as long', () => {
    const result = follow(problem, { timeStep: 0.05, duration: 0.5 });
    expectSound(result, -1, 1);
    expect(Math.max(...errorsOf(result, problem))).toBeLessThan(0.015);
    expect(Math.max(...result.innerIterations)).toBeLessThan(500);
  });

  test('takes the same step with unequal barriers, and from the other bound', () => {
    const [x0, duration] = [problem.options.x0, 1e-3];
    const { x } = follow(problem, { duration });
    expect(follow(problem, { duration, barrierWeight: [0.02, 0.1] }).x).toBeNear(x, 1e-5);
    expect(follow(problem, { duration, x0: scaled(x0, -1) }).x).toBeNear(scaled(x, -1), 1e-5);
  });

  test('says so if a step size is too large, or the iterations too few', () => {
    const duration = 3e-3;
    const unstable = follow(problem, { ...problem.paper, stepSize: 0.2, duration, maxInnerIterations: 300 });
    expect([unstable.status, unstable.x.every(Number.isFinite)]).toEqual(['diverged', true]);
    expect(follow(problem, { ...problem.paper, duration, maxInnerIterations: 5 }).status).toBe('stalled');
  });
});

test('Fokker-Planck settles at the Gibbs density, from a start with empty cells', () => {
  const potential = centres(-2, 2, 0.1).map((x) => (x * x - 1) ** 2 + x / 2);
  const energy = separable(
    40,
    (u, i) => 0.1 * u * (Math.log(u) + potential[i]),
    (u, i) => 0.1 * (Math.log(u) + 1 + potential[i]),
  );
  const x0 = range(40).map((i) => (i < 30 ? 0 : 1));
  const result = gradientFlow(energy, { x0, spacing: 0.1, timeStep: 0.5, duration: 30, history: true });
  expectSound(result);
  // The barrier is matched to this energy, so one iteration all but solves a step.
  expect(Math.max(...result.innerIterations)).toBeLessThanOrEqual(4);
  const gibbs = potential.map((v) => Math.exp(-v));
  expect(result.x).toBeNear(scaled(gibbs, 10 / sum(gibbs)), 1e-6);
});

test('the last step is shortened, limits keep a whole step, and steps can be taken by hand', () => {
  const problem = porousMedium();
  const duration = 5e-4;
  expect(follow(problem, { duration })).toMatchObject({ time: duration, iterations: 3, converged: true });
  const cut = follow(problem, { duration, maxIterations: 2 });
  expect(cut).toMatchObject({ time: 4e-4, status: 'max-iterations' });
  expect([...gradientFlow.steps(problem.energy, { ...problem.options, duration })][1].x).toEqual(cut.x);
  expect([...follow(problem, { duration: 0 }).x]).toBeNear(problem.options.x0, 1e-15);
});

test('bad fields and grids are refused by name', () => {
  const call = (more) => () => follow(porousMedium(), more);
  expect(call({ x0: [1, -1] })).toFailWith('INVALID_ARGUMENT', /x0\[1\] must be zero or more/);
  expect(call({ x0: [0, 0] })).toFailWith('INVALID_ARGUMENT', /largest entry of x0/);
  expect(call({ equation: 'cahn-hilliard' })).toFailWith('INVALID_ARGUMENT', /from -1 to 1/);
  expect(call({ shape: [7, 7] })).toFailWith('SHAPE_MISMATCH', /product of shape/);
  expect(call({ timeStep: undefined })).toFailWith('INVALID_ARGUMENT', /timeStep/);
  expect(call({ stepSize: 2 })).toFailWith('INVALID_ARGUMENT', /stepSize/);
});
