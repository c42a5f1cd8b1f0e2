import { describe, expect, test } from 'vitest';
import { basisPursuit, compose, dct, dense, lasso, restriction } from '../../src/index.js';
import { seeded } from '../support/random.js';
import {
  dot,
  matrixOf,
  maxAbs,
  minus,
  norm,
  norm1,
  plus,
  range,
  scaled,
  solveSquare,
  times,
} from '../support/reference.js';
import { withoutLeaks } from '../support/runtime.js';

const random = seeded(11);
const partialDct = compose(restriction(random.subset(512, 200), 512), dct(512));
const gaussian = dense(random.matrix(100, 512));
const hidden = (A) => ({
  rows: A.rows,
  cols: A.cols,
  apply: (x, out) => A.apply(x, out),
  adjoint: (y, out) => A.adjoint(y, out),
});

describe.each([
  ['orthonormal rows', partialDct, partialDct],
  ['a dense matrix', gaussian, gaussian],
  ['a matrix-free operator', hidden(gaussian), gaussian],
])('with %s', (_, given, A) => {
  const truth = random.sparseVector(512, 14);
  const clean = A.apply(truth);
  const error = scaled(random.vector(A.rows), 0.02 * (norm(clean) / Math.sqrt(A.rows)));
  const b = plus(clean, error);

  test('it recovers a sparse vector exactly, in any units', () => {
    for (const unit of [1, 1e-12, 1e12]) {
      const result = withoutLeaks(() => basisPursuit(given, scaled(clean, unit)));
      expect(result.status).toBe('converged');
      expect(result.x).toBeNear(scaled(truth, unit), 1e-7);
    }
  });

  test.each([0.01, 1, 20])('it is feasible and optimal for %d times the noise', (factor) => {
    const noise = factor * norm(error);
    const result = basisPursuit(given, b, { noise });
    const residual = minus(b, A.apply(result.x));
    expect(result.status).toBe('converged');
    expect(norm(residual)).toBeLessThanOrEqual(noise);
    const lambda = maxAbs(A.adjoint(residual));
    expect(result.objective).toBeNear((dot(b, residual) - noise * norm(residual)) / lambda, 1e-4);
    expect(result.objective).toBeNear(norm1(result.x), 1e-13);
    expect(result.x).toBeNear(lasso(matrixOf(A), b, { lambda }).x, 1e-4);
  });

  test('its gap bounds the error when it is cut short', () => {
    const best = basisPursuit(given, b, { noise: norm(error) }).objective;
    for (const maxIterations of [0, 1, 2, 3]) {
      const { objective, gap, status } = basisPursuit(given, b, { noise: norm(error), maxIterations });
      expect(status).toBe('max-iterations');
      expect(objective - best).toBeLessThanOrEqual(gap + 1e-8 * best);
    }
  });

  test('it keeps x non-negative, starts from x0, and gives zero where zero fits', () => {
    const positive = truth.map(Math.abs);
    expect(basisPursuit(given, A.apply(positive), { nonnegative: true }).x).toBeNear(positive, 1e-7);
    expect(basisPursuit(given, clean, { x0: truth }).x).toBeNear(truth, 1e-7);
    for (const result of [basisPursuit(given, b, { relativeNoise: 1 }), basisPursuit(given, scaled(b, 0))]) {
      expect([result.converged, maxAbs(result.x)]).toEqual([true, 0]);
    }
  });
});

test('it finds the best vertex of a small linear programme', () => {
  for (const seed of range(30)) {
    const draw = seeded(seed);
    const [A, b] = [draw.matrix(3, 7), draw.vector(3)];
    const bases = range(128)
      .map((mask) => range(7).filter((j) => mask & (1 << j)))
      .filter((basis) => basis.length === 3);
    const best = Math.min(
      ...bases.map((basis) =>
        norm1(
          solveSquare(
            A.map((row) => basis.map((j) => row[j])),
            b,
          ),
        ),
      ),
    );
    const result = basisPursuit(A, b);
    expect(result.status).toBe('converged');
    expect(result.objective).toBeNear(best, 1e-7);
    expect(times(A, result.x)).toBeNear(b, 1e-8);
  }
});

test('it converges where the solution is not sparse', () => {
  for (const A of [gaussian, partialDct]) {
    const b = random.vector(A.rows);
    const { x, gap, objective } = basisPursuit(A, b);
    expect(A.apply(x)).toBeNear(b, 1e-8);
    expect(gap).toBeLessThan(1e-8 * objective);
  }
});

test('it says when nothing fits, and gives the closest fit', () => {
  for (const noise of [0, 0.5]) {
    const { status, converged, x } = basisPursuit([[1], [1]], [0, 2], { noise });
    expect([status, converged]).toEqual(['infeasible', false]);
    expect(x).toBeNear([1], 1e-12);
  }
  expect(basisPursuit([[1], [1]], [1, -1]).status).toBe('infeasible');
  expect(basisPursuit([[1, 2]], [-1], { nonnegative: true }).status).toBe('infeasible');
});

test('it converges with very little noise on nearly collinear columns', () => {
  const A = range(40).map((i) => range(30).map((j) => Math.exp(-(((i / 40 - j / 30) / 0.1) ** 2))));
  const truth = seeded(3).sparseVector(30, 4, () => 1);
  const error = scaled(seeded(4).vector(40), 1e-6);
  const result = basisPursuit(A, plus(times(A, truth), error), { noise: norm(error) });
  expect(result.status).toBe('converged');
  expect(result.objective).toBeNear(4, 1e-5);
});
