// Both ways to convolve, whichever the cost model would pick, and the norms that come without probing.
import { expect, test } from 'vitest';
import { columnNorms, convolution } from '../../src/index.js';
import { Vector } from '../../src/linalg/vector.js';
import { DirectConvolution, directPasses } from '../../src/operators/filters/direct-convolution.js';
import { BOUNDARIES } from '../../src/operators/filters/remap.js';
import { diskKernel, gaussianKernel } from '../../src/problems/index.js';
import { scope } from '../../src/runtime/heap.js';
import { seeded } from '../support/random.js';
import { norm, range, sizeOf, times, transpose, transposeTimes } from '../support/reference.js';
import { poisoned } from '../support/runtime.js';
import { convolutionMatrix } from './cases.js';

const random = seeded(9);
const passesOf = ({ kernel, kernelShape }) =>
  scope(() =>
    directPasses(
      Vector.of(kernel),
      kernelShape,
      kernelShape.map(() => 256),
      'reflect',
    ),
  );

function checkBothWays(options, passes) {
  const { kernelShape, shape, boundary } = options;
  const M = convolutionMatrix(options);
  const x = random.vector(sizeOf(shape));
  const expected = [...times(M, x), ...transposeTimes(M, x)];
  const A = convolution(options);
  expect([...A.apply(x), ...A.adjoint(x)]).toBeNear(expected, 1e-13);
  expect(columnNorms(A)).toBeNear(transpose(M).map(norm), 1e-12);
  scope(() => {
    const direct = new DirectConvolution(passes, kernelShape, shape, boundary);
    const found = ['apply', 'adjoint'].flatMap((way) => [
      ...direct[way](Vector.of(x), poisoned(x.length)).toArray(),
    ]);
    expect(found).toBeNear(expected, 1e-13);
    expect(A.rowSquares().toArray()).toBeNear(
      M.map((row) => norm(row) ** 2),
      1e-12,
    );
  });
}

test.each(BOUNDARIES)('%s convolution is right at every short length', (boundary) => {
  for (const n of range(36)) {
    const kernel = random.vector(1 + (n % 7));
    checkBothWays({ kernel, kernelShape: [kernel.length], shape: [n + 1], boundary }, [
      { shape: [kernel.length], weights: Float64Array.from(kernel) },
    ]);
  }
});

test.each(BOUNDARIES)('%s convolution takes separable kernels axis by axis', (boundary) => {
  for (const [kernelShape, shape] of [
    [
      [4, 5],
      [9, 8],
    ],
    [
      [5, 6],
      [2, 3],
    ],
    [
      [3, 4, 3],
      [4, 6, 3],
    ],
  ]) {
    const kernel = kernelShape.reduce(
      (outer, n) => {
        const line = random.vector(n);
        return outer.flatMap((a) => line.map((b) => a * b));
      },
      [1],
    );
    const passes = passesOf({ kernel, kernelShape });
    expect(passes.length).toBe(shape.length);
    checkBothWays({ kernel, kernelShape, shape, boundary }, passes);
  }
});

test('only kernels that are products to rounding are separated', () => {
  const { kernel, kernelShape } = gaussianKernel(1, { radius: 2 });
  expect(passesOf({ kernel, kernelShape }).length).toBe(2);
  expect(passesOf({ kernel: kernel.with(0, kernel[0] + 1e-13), kernelShape }).length).toBe(1);
  expect(passesOf(diskKernel(10))).toBeUndefined();
});

test.each(BOUNDARIES)('%s convolution by FFT is right for wide kernels', (boundary) => {
  for (const [kernelShape, shape] of [
    [[61], [70]],
    [[90], [33]],
    [
      [9, 8],
      [11, 10],
    ],
    [
      [5, 4, 5],
      [3, 6, 4],
    ],
  ]) {
    const kernel = random.vector(sizeOf(kernelShape));
    expect(scope(() => directPasses(Vector.of(kernel), kernelShape, shape, boundary))).toBeUndefined();
    checkBothWays({ kernel, kernelShape, shape, boundary }, [
      { shape: kernelShape, weights: Float64Array.from(kernel) },
    ]);
  }
});
