import { expect, test } from 'vitest';
import { nufft, solve } from '../../src/index.js';
import { seeded } from '../support/random.js';
import { dot, times, transposeTimes } from '../support/reference.js';
import { nufftMatrix } from './complex-cases.js';

const random = seeded(3);
const pointsIn = (shape, count) =>
  Array.from({ length: count }, () => shape.map((n) => n * random.vector(1)[0]));

test.each([[[101]], [[16, 21]], [[6, 9, 8]]])(
  'nufft of %j keeps every tolerance, with an exact adjoint',
  (shape) => {
    const points = pointsIn(shape, 150);
    const M = nufftMatrix(shape, points);
    const [x, y] = [random.vector(M[0].length), random.vector(M.length)];
    const [image, back] = [times(M, x), transposeTimes(M, y)];
    const normal = transposeTimes(M, image);
    for (let digits = 1; digits <= 13; digits++) {
      const tolerance = 10 ** -digits;
      const A = nufft(shape, points, { tolerance });
      expect(A.apply(x)).toBeNear(image, tolerance);
      expect(A.adjoint(y)).toBeNear(back, tolerance);
      expect(A.normal(x)).toBeNear(normal, tolerance);
      expect(dot(A.apply(x), y)).toBeCloseTo(dot(x, A.adjoint(y)), 11);
    }
  },
);

test('solve recovers an image from scattered frequencies', () => {
  const points = pointsIn([8, 8], 400);
  const x = random.vector(128);
  const result = solve(nufft([8, 8], points), times(nufftMatrix([8, 8], points), x));
  expect(result.x).toBeNear(x, 1e-5);
});

test.each([
  [() => nufft([4, 4], [1, 2, 3]), 'SHAPE_MISMATCH', /3 coordinates.*multiple of 2/],
  [() => nufft([4, 4], [[1, 2], [3]]), 'SHAPE_MISMATCH', /points\[1\]/],
  [() => nufft(4, [0, Number.NaN]), 'NOT_FINITE', /points\[1\]/],
  [() => nufft([2, 2, 2, 2], [0, 0, 0, 0]), 'INVALID_ARGUMENT', /shape/],
  [() => nufft(4, [0], { tolerance: 0 }), 'INVALID_ARGUMENT', /tolerance/],
])('%s is refused', (build, code, pattern) => expect(build).toFailWith(code, pattern));
