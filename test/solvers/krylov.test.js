import { describe, expect, test } from 'vitest';
import { convolution } from '../../src/index.js';
import { cg, cgls, conditionNumber, lsmr, lsqr, qr, svd } from '../../src/methods.js';
import { seeded } from '../support/random.js';
import {
  definitionOf,
  matrixOf,
  minus,
  norm,
  plus,
  product,
  range,
  scaled,
  solveSquare,
  times,
  transpose,
  transposeTimes,
} from '../support/reference.js';
import { differenceRows, ridge, withSingularValues } from '../support/ridge.js';
import { withoutLeaks } from '../support/runtime.js';

const random = seeded(3);

describe.each(Object.entries({ cgls, lsqr, lsmr }))('%s', (name, solver) => {
  const [A, b] = [random.matrix(40, 15), random.vector(40)];

  test('minimises the same objective with and without x0, at any scale', () => {
    for (const [lambda, L] of [[0], [2], [2, differenceRows(15)]])
      for (const scale of [1, 1e-12, 1e12])
        for (const x0 of [undefined, scaled(random.vector(15), 1 / scale)]) {
          const options = { lambda: lambda * scale ** 2, regulariser: L, x0 };
          const result = withoutLeaks(() =>
            solver(
              A.map((row) => scaled(row, scale)),
              b,
              options,
            ),
          );
          expect(result).toMatchObject({ method: name, status: 'converged' });
          expect(result.iterations).toBeLessThan(20);
          expect(scaled(result.x, scale)).toBeNear(ridge(A, b, lambda, L), 1e-8);
        }
  });

  test('takes no step from the solution or for zero data, and ends with no tolerance', () => {
    expect(solver(A, b, { lambda: 1, x0: ridge(A, b, 1) })).toMatchObject({ iterations: 0, converged: true });
    expect(solver(A, scaled(b, 0))).toMatchObject({ iterations: 0, converged: true, objective: 0 });
    expect(solver(A, b, { x0: ridge(A, b, 0) })).toMatchObject({ iterations: 0, converged: true });
    expect(solver(A, b, { relativeNoise: 1e-3 }).status).toBe('infeasible');
    const repeated = A.map((row) => [...row, row[0], 0]);
    const { x, converged } = solver(repeated, b, { tolerance: 0 });
    const [first, ...rest] = ridge(A, b, 0);
    expect(converged).toBe(true);
    expect(x).toBeNear([first / 2, ...rest, first / 2, 0], 1e-12);
  });

  test('bounds its distance from the optimum at every step', () => {
    const { history, objective } = solver(A, b, { lambda: 0.5, history: true });
    for (const entry of history) expect(entry.objective - objective).toBeLessThanOrEqual(entry.gap + 1e-13);
    expect([...solver.steps(A, b, { lambda: 0.5 })].map((step) => step.objective)).toEqual(
      history.map((entry) => entry.objective),
    );
  });

  test.each([0, 1e-6])('stops at the first iterate within the noise (λ = %s)', (lambda) => {
    const M = withSingularValues(
      random,
      30,
      range(20).map((k) => 0.6 ** k),
    );
    const noise = scaled(random.vector(30), 1e-3);
    const data = plus(times(M, random.vector(20)), noise);
    const result = solver(definitionOf(M), data, { lambda, noise: norm(noise), tau: 1.2, history: true });
    expect(result.status).toBe('discrepancy');
    expect(norm(minus(times(M, result.x), data))).toBeLessThanOrEqual(1.2 * norm(noise));
    expect(result.history.at(-2).residualNorm).toBeGreaterThan(1.2 * norm(noise));
    expect(() => solver(M, data, { tau: 2 })).toFailWith('INVALID_ARGUMENT', /noise level/);
  });

  test('does not claim success with a wrong adjoint', () => {
    const wrong = { ...definitionOf(A), adjoint: definitionOf(random.matrix(40, 15)).adjoint };
    const result = solver(wrong, b, { maxIterations: 50 });
    expect(result.converged).toBe(false);
    expect(result.x.every(Number.isFinite)).toBe(true);
  });
});

test('LSMR lowers the gradient at every step', () => {
  const [A, b] = [
    withSingularValues(
      random,
      30,
      range(12).map((k) => 0.7 ** k),
    ),
    random.vector(30),
  ];
  const sizes = Array.from(lsmr.steps(A, b, { maxIterations: 11 }), ({ x }) =>
    norm(transposeTimes(A, minus(times(A, x), b))),
  );
  expect(sizes).toEqual(sizes.toSorted((p, q) => q - p));
});

describe('cg', () => {
  const root = random.matrix(30, 12);
  const [A, b] = [product(transpose(root), root), random.vector(12)];
  const shifted = (shift) => A.map((row, i) => row.with(i, row[i] + shift));

  test('solves the shifted system from any start, at any scale', () => {
    for (const shift of [0, 3])
      for (const scale of [1, 1e-12, 1e12]) {
        const result = withoutLeaks(() =>
          cg(A, scaled(b, scale), { shift, x0: scaled(random.vector(12), scale) }),
        );
        expect(result.status).toBe('converged');
        expect(scaled(result.x, 1 / scale)).toBeNear(solveSquare(shifted(shift), b), 1e-8);
      }
    expect(cg(A, b, { x0: solveSquare(A, b) }).iterations).toBe(0);
    expect(cg(A, scaled(b, 0), { x0: b })).toMatchObject({ converged: true, residualNorm: 0 });
  });

  test('takes one step with the inverse as preconditioner', () => {
    const inverse = (x, out) => out.set(solveSquare(A, x));
    const preconditioner = { rows: 12, cols: 12, apply: inverse, adjoint: inverse };
    expect(cg(A, b, { preconditioner })).toMatchObject({ iterations: 1, converged: true });
  });

  test('stops at the noise, and says when it cannot go on', () => {
    const result = cg(A, b, { relativeNoise: 0.1 });
    expect(result.status).toBe('discrepancy');
    expect(norm(minus(times(A, result.x), b))).toBeLessThanOrEqual(0.101 * norm(b));
    expect(cg(shifted(-40), b).status).toBe('diverged');
    expect(cg(A, b, { tolerance: 0 }).status).toBe('stalled');
    expect(() => cg(root, random.vector(30))).toFailWith('SHAPE_MISMATCH', /30 x 12/);
    expect(() => cg(random.matrix(12, 12), b)).toFailWith('INVALID_ARGUMENT', /symmetric/);
  });
});

describe('decompositions', () => {
  const rowsOf = ({ data, rows, cols }) =>
    range(rows).map((i) => [...data.subarray(i * cols, (i + 1) * cols)]);
  const A = withSingularValues(random, 7, [5, 2, 0.01, 0]);

  test('qr and svd rebuild the matrix and show its rank', () => {
    const plain = withoutLeaks(() => qr(A));
    expect(product(rowsOf(plain.Q), rowsOf(plain.R)).flat()).toBeNear(A.flat(), 1e-14);
    const { Q, R, permutation, rank } = qr(A, { pivoting: true });
    expect(product(rowsOf(Q), rowsOf(R)).flat()).toBeNear(
      A.flatMap((row) => Array.from(permutation, (j) => row[j])),
      1e-14,
    );
    expect(rank).toBe(3);
    const { U, values, V } = withoutLeaks(() => svd(A));
    expect(values).toBeNear([5, 2, 0.01, 0], 1e-14);
    const weighted = rowsOf(U).map((row) => row.map((value, k) => value * values[k]));
    expect(product(weighted, transpose(rowsOf(V))).flat()).toBeNear(A.flat(), 1e-14);
    expect(svd(A, { vectors: false, rankTolerance: 0.01 })).toEqual({ values, rank: 2 });
  });

  test('conditionNumber', () => {
    expect(conditionNumber(withSingularValues(random, 6, [8, 1, 0.5]))).toBeNear(16, 1e-13);
    expect(conditionNumber([[0, 0]])).toBe(Infinity);
    const blur = convolution({ kernel: [1, 4, 2], shape: [9], boundary: 'periodic' });
    expect(conditionNumber(blur)).toBeNear(conditionNumber(matrixOf(blur)), 1e-13);
  });
});
