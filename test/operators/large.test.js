// Sizes at which the kernels use their unrolled loops and the threads.
import { expect, test } from 'vitest';
import * as w from '../../src/index.js';
import { SCALING_FILTERS } from '../../src/operators/transforms/wavelet-filters.js';
import { gaussianKernel } from '../../src/problems/index.js';
import { seeded } from '../support/random.js';
import { dot, range, scaled, sum, times, transposeTimes, tripletsOf } from '../support/reference.js';
import { sameOnAnyThreads } from '../support/runtime.js';
import { waveletOf } from './structured-cases.js';

const random = seeded(10);
const single = { precision: 'float32' };

test.each([
  ['radon', () => w.radon({ shape: [61, 70], angles: 45 })],
  ['stored radon', () => w.radon({ shape: [61, 70], angles: 45, sparse: true })],
  ['fan beam', () => w.radon({ shape: [61, 70], angles: 45, sourceDistance: 90, detectorDistance: 40 })],
  [
    'nufft',
    () =>
      w.nufft(
        [40, 50],
        seeded(1)
          .vector(6000)
          .map((k) => 25 * k),
      ),
  ],
  [
    'nufft of a volume',
    () =>
      w.nufft(
        [9, 8, 10],
        seeded(1)
          .vector(1500)
          .map((k) => 5 * k),
      ),
  ],
  ['wavelet', () => w.wavelet([150, 203], { name: 'sym8' })],
  ['wavelet of a volume', () => w.wavelet([20, 33, 50], { name: 'db2' })],
  ['separable blur', () => w.convolution({ ...gaussianKernel(1), shape: [150, 203] })],
  ['a long filter', () => w.convolution({ kernel: [1, -2, 3, 5], shape: 30_001 })],
  ['cumulativeSum', () => w.cumulativeSum([9, 60, 70], { axis: 1 })],
  ['rfft', () => w.rfft([90, 121])],
  ['a stack at odd offsets', () => w.blockDiagonal(w.identity(1), w.fft([64, 64]), w.dst([64, 63]))],
  ['float32 dense', () => w.dense(seeded(1).vector(400 * 301), 400, 301, single)],
])('%s is exactly adjoint, and the same on any threads', (_, build) => {
  const results = sameOnAnyThreads(() => {
    const A = build();
    const back = A.adjoint(A.apply(seeded(2).vector(A.cols)));
    A.dispose();
    return back;
  });
  const A = build();
  const x = seeded(2).vector(A.cols);
  expect(dot(results, x)).toBeNear(dot(A.apply(x), A.apply(x)), 1e-13);
  expect(w.checkAdjoint(A).error).toBeLessThan(1e-13);
});

test('float32 products match the rounded matrix at every short length', () => {
  for (const n of range(20)) {
    const M = random.matrix(1 + (n % 9), n + 1).map((row) => row.map(Math.fround));
    const [x, y] = [random.vector(n + 1), random.vector(M.length)];
    for (const A of [w.dense(M, single), w.sparse(tripletsOf(M), single)]) {
      expect([...A.apply(x), ...A.adjoint(y)]).toBeNear([...times(M, x), ...transposeTimes(M, y)], 1e-14);
    }
  }
});

test('wavelets match their definition at every short length', () => {
  for (const shape of [...range(36).map((n) => [n + 4]), [9, 35], [5, 4, 18]]) {
    const W = w.wavelet(shape, { name: 'db3', levels: 2 });
    const x = random.vector(W.cols);
    expect(W.apply(x)).toBeNear(waveletOf(x, shape, SCALING_FILTERS.db3, 2), 1e-14);
    expect(W.adjoint(W.apply(x))).toBeNear(x, 1e-14);
  }
});

test.each(Object.entries(SCALING_FILTERS))('%s is orthonormal and has its vanishing moments', (_, taps) => {
  const moments = range(taps.length / 2);
  expect(moments.map((k) => dot(taps.slice(2 * k), taps))).toBeNear(
    moments.map((k) => Number(k === 0)),
    1e-15,
  );
  const moment = (power) =>
    sum(taps.map((tap, k) => (-1) ** k * tap * ((2 * k + 1) / taps.length - 1) ** power));
  expect(moments.map(moment)).toBeNear(scaled(moments, 0), 1e-15, 1);
});

test('rays along pixel edges count half for each side', () => {
  const A = w.radon({ shape: [2, 2], angles: [0, 90, 180], detectors: 3 });
  expect(A.apply([1, 2, 3, 4])).toBeNear([2, 5, 3, 3.5, 5, 1.5, 3, 5, 2], 0);
});

test.each([
  ['midpoint', 1],
  ['trapezoid', 1],
  ['simpson', 3],
  ['gauss-legendre', 13],
])('seven points of the rule %s are exact to degree %d', (rule, degree) => {
  const { nodes, weights } = w.quadrature(rule, 7, [1, 3]);
  for (const k of range(degree + 1))
    expect(
      dot(
        weights,
        nodes.map((t) => t ** k),
      ),
    ).toBeNear((3 ** (k + 1) - 1) / (k + 1), 1e-14);
});

test.each([1e-12, 1e12])('norms and entries follow a rescaling by %d', (unit) => {
  const M = random.matrix(6, 4);
  const [A, B] = [M, M.map((row) => scaled(row, unit))].map((rows) => w.vstack(rows, w.dense(rows, single)));
  expect(w.normBound(B)).toBeNear(unit * w.normBound(A), 0.04);
  expect(w.columnNorms(B)).toBeNear(scaled(w.columnNorms(A), unit), 1e-7);
  expect(w.toDense(B).data).toBeNear(scaled([...M, ...M].flat(), unit), 1e-7);
});
