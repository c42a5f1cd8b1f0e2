// Every adapter beside the package that it replaces, on the same inputs.
import { inspect } from 'node:util';
import TheirFft from 'fft.js';
import * as theirNnls from 'ml-fcnnls';
import * as theirs from 'ml-matrix';
import { expect, test } from 'vitest';
import Fft from '../../src/backend/adapters/fft-js.js';
import { fcnnls, fcnnlsVector } from '../../src/backend/adapters/ml-fcnnls.js';
import * as ours from '../../src/backend/adapters/ml-matrix.js';
import { seeded } from '../support/random.js';
import { transpose } from '../support/reference.js';
import { withoutLeaks } from '../support/runtime.js';

const random = seeded(3);

function expectSame(found, expected, tolerance) {
  expect([found.rows, found.columns]).toEqual([expected.rows, expected.columns]);
  expect(found.to1DArray()).toBeNear(expected.to1DArray(), tolerance);
}

test.each([2, 4, 8, 64, 1024])('fft.js at length %i', (size) => {
  const [z, x] = [random.vector(2 * size), random.vector(size)];
  const results = [new Fft(size), new TheirFft(size)].map((fft) => {
    const [forward, backward, real] = [
      fft.createComplexArray(),
      new Float64Array(2 * size),
      fft.createComplexArray(),
    ];
    fft.transform(forward, z);
    fft.inverseTransform(backward, z);
    fft.realTransform(real, x);
    fft.completeSpectrum(real);
    return [forward, backward, real, fft.toComplexArray(x), fft.fromComplexArray(z), [fft.size]];
  });
  for (const [i, found] of results[0].entries()) {
    expect(found).toBeNear(results[1][i], 1e-14);
    expect(found.constructor).toBe(results[1][i].constructor);
  }
});

test('ml-matrix: every export is there, and products agree', () => {
  expect(Object.keys(ours)).toEqual(expect.arrayContaining(Object.keys(theirs)));
  for (const [m, k, n] of [
    [2, 3, 2],
    [40, 33, 21],
    [1, 5000, 1],
    [0, 3, 2],
  ]) {
    const [A, B] = [
      [m, k],
      [k, n],
    ].map(([rows, cols]) => theirs.Matrix.rand(rows, cols, { random: random.normal }));
    for (const right of [B, B.to2DArray(), new theirs.MatrixTransposeView(B.transpose())])
      expectSame(
        withoutLeaks(() => new ours.Matrix(A).mmul(right)),
        A.mmul(B),
        1e-13,
      );
  }
});

test('ml-matrix: derived matrices stay fast, and the package itself is untouched', () => {
  const A = ours.Matrix.rand(30, 30, { random: random.normal });
  const derived = [A, A.transpose(), A.clone().add(1), A.mmul(A), ours.Matrix.eye(3), ours.Matrix.add(A, A)];
  for (const matrix of derived) expect(matrix.mmul).toBe(ours.Matrix.prototype.mmul);
  const original = theirs.Matrix.eye(3);
  expect(ours.Matrix.checkMatrix(original).mmul).not.toBe(ours.Matrix.prototype.mmul);
  expect(original).toBeInstanceOf(ours.Matrix);
  const grown = A.mmul(A).addColumn(0, new Array(30).fill(1)).removeRow(3);
  expectSame(grown, new theirs.Matrix(A).mmul(A).addColumn(0, new Array(30).fill(1)).removeRow(3), 1e-14);
});

test('ml-matrix: solve and inverse agree, errors included', () => {
  for (const [m, n, useSvd] of [
    [1, 1],
    [30, 30],
    [40, 12],
    [9, 5, true],
  ]) {
    const [A, B] = [random.matrix(m, n), random.matrix(m, 4)];
    expectSame(
      withoutLeaks(() => ours.solve(A, B, useSvd)),
      theirs.solve(A, B, useSvd),
      1e-11,
    );
    expectSame(ours.inverse(A, useSvd), theirs.inverse(A, useSvd), 1e-11);
  }
  expect(() =>
    ours.solve(
      [
        [1, 2],
        [2, 4],
      ],
      [[1], [2]],
    ),
  ).toThrow('LU matrix is singular');
  expect(() =>
    ours.solve(
      [
        [1, 0],
        [2, 0],
        [3, 0],
      ],
      [[1], [2], [3]],
    ),
  ).toThrow('Matrix is rank deficient');
  expect(() => ours.solve([[1]], [[1], [2]])).toThrow('Invalid matrix dimensions');
});

test.each([{}, { interceptAtZero: false }])('ml-fcnnls with %j', (options) => {
  const [X, Y] = [random.matrix(40, 7), random.matrix(40, 9)];
  const expected = theirNnls.fcnnls(X, Y, { ...options, info: true, gradientTolerance: 1e-12 });
  const found = withoutLeaks(() => fcnnls(new theirs.Matrix(X), Y, { ...options, info: true }));
  expect(found.K).toBeInstanceOf(theirs.Matrix);
  expectSame(found.K, expected.K, 1e-12);
  expect(found.info.rse.at(-1)).toBeNear(expected.info.rse.at(-1), 1e-12);
  const y = transpose(Y)[0];
  expectSame(fcnnlsVector(X, y, options).K, theirNnls.fcnnlsVector(X, y, options).K, 1e-12);
  expect(() => fcnnls(X, Y, { maxIterations: 0 })).toThrow(/Maximum number of iterations/);
});

test('ml-fcnnls: maxIterations and info mean what they do in the original', () => {
  const outcome = (run) => {
    try {
      return run();
    } catch (error) {
      expect(error.message).toMatch(/Maximum number of iterations/);
      return undefined;
    }
  };
  expect(fcnnlsVector(theirs.Matrix.eye(3), [1, 2, 3], { maxIterations: 2 }).K.to1DArray()).toBeNear(
    [1, 2, 3],
    1e-15,
  );
  const counts = { solved: 0, refused: 0 };
  for (let draw = 0; draw < 60; draw++) {
    const [X, Y] = [random.matrix(8, 5), random.matrix(8, 2)];
    const settings = { maxIterations: draw % 4, info: true, gradientTolerance: 1e-12 };
    const [found, expected] = [fcnnls, theirNnls.fcnnls].map((solve) => outcome(() => solve(X, Y, settings)));
    counts[found ? 'solved' : 'refused']++;
    if (!expected) continue;
    expectSame(found.K, expected.K, 1e-10);
    for (const row of [0, -1]) expect(found.info.rse.at(row)).toBeNear(expected.info.rse.at(row), 1e-10);
    expect(found.info.iterations).toBe(found.info.rse.length);
  }
  expect(Math.min(counts.solved, counts.refused)).toBeGreaterThan(10);
});

test('ml-matrix: what it refuses as singular is refused, in any units', () => {
  const twice = (row) => [row, row];
  const large = random.matrix(40, 40);
  for (const A of [
    twice([3, 5]),
    twice([3e-200, 5e-200]),
    transpose(twice([3, 5e12])),
    twice([0.1, 49]),
    large.with(39, large[3]),
  ]) {
    const [found, expected] = [ours, theirs].map(({ inverse }) => {
      try {
        return inverse(A).to1DArray();
      } catch (error) {
        return error.message;
      }
    });
    expect(found).toEqual(expected);
  }
  expect(() => ours.inverse(twice([3, 5]))).toThrow('LU matrix is singular');
});

test('ml-matrix: our matrices print and compare as its own', () => {
  const rows = random.matrix(3, 3);
  const [A, B] = [new ours.Matrix(rows), new theirs.Matrix(rows)];
  expect([String(A), inspect(A), ours.Matrix.name]).toEqual([String(B), inspect(B), 'Matrix']);
  expect(A).toStrictEqual(B);
  expect(A.clone().mmul).toBe(ours.Matrix.prototype.mmul);
});

test('fft.js: the table is there, and a transform may be in place', () => {
  const [fft, original] = [new Fft(16), new TheirFft(16)];
  expect(fft.table).toBeNear(original.table, 1e-15);
  const [z, expected] = [random.vector(32), original.createComplexArray()];
  original.transform(expected, z);
  fft.transform(z, z);
  expect(z).toBeNear(expected, 1e-14);
});
