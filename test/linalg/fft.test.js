import { expect, test } from 'vitest';
import {
  complexFft,
  complexSquares,
  cosineTransform,
  multiplyComplex,
  RealFft,
} from '../../src/linalg/fft.js';
import { Vector } from '../../src/linalg/vector.js';
import { scope } from '../../src/runtime/heap.js';
import { seeded } from '../support/random.js';
import { coordinates, position, range, scaled, sizeOf } from '../support/reference.js';
import { poisoned, sameOnAnyThreads } from '../support/runtime.js';

const random = seeded(3);
const shapes = [
  ...range(40).map((n) => [n + 1]),
  ...[
    [97],
    [121],
    [7 * 11 * 13],
    [13 * 13 * 17],
    [2 * 127],
    [131],
    [289],
    [323],
    [1024],
    [2 * 1009],
    [3 * 4096],
    [65537],
    [2 ** 15],
    [45 * 1001],
    [2 * 131 * 127],
  ],
  ...[
    [1, 1],
    [1, 6],
    [7, 1],
    [5, 2],
    [4, 9],
    [9, 20],
    [3, 4, 5],
    [6, 1, 7],
    [96, 130],
    [101, 67],
    [17, 18, 38],
  ],
];
const computed = (body) => sameOnAnyThreads(() => scope(() => body().toArray()));

/** All of a short result, and a sample of a long one. */
const placesIn = (size) => (size <= 200 ? range(size) : [0, size - 1, ...random.subset(size, 6)]);

/** Σ x[j] Π kernel(k, j, n) over the axes, for complex x and kernel. */
function directSum(shape, x, point, kernel) {
  const tables = shape.map((n, axis) => range(n).map((j) => kernel(point[axis], j, n)));
  const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
  const total = [0, 0];
  for (let index = 0; index < x.length / 2; index++) {
    const term = coordinates(index, shape).reduce(
      (z, j, axis) => times(z, tables[axis][j]),
      [x[2 * index], x[2 * index + 1]],
    );
    total[0] += term[0];
    total[1] += term[1];
  }
  return total;
}

const fourier = (k, j, n) => [Math.cos, Math.sin].map((part) => part((-2 * Math.PI * ((k * j) % n)) / n));
const cosine = (k, j, n) => [
  Math.sqrt((k === 0 ? 1 : 2) / n) * Math.cos((Math.PI * ((k * (2 * j + 1)) % (4 * n))) / (2 * n)),
  0,
];
const asComplex = (x) => x.flatMap((value) => [value, 0]);

test.each(shapes.map((shape) => [shape]))(
  'transforms of shape %j match their definitions and invert',
  (shape) => {
    const size = sizeOf(shape);
    const [z, x] = [random.vector(2 * size), random.vector(size)];
    const expectSpectrum = (found, foundShape, input) => {
      const points = placesIn(sizeOf(foundShape)).map((k) => coordinates(k, foundShape));
      const sample = points.flatMap((point) =>
        [0, 1].map((part) => found[2 * position(point, foundShape) + part]),
      );
      expect(sample).toBeNear(
        points.flatMap((point) => directSum(shape, input, point, fourier)),
        1e-12,
      );
    };

    const spectrum = computed(() => complexFft(shape, false, Vector.of(z), poisoned(2 * size)));
    expectSpectrum(spectrum, shape, z);
    const inPlace = (transform, values) => {
      const vector = Vector.of(values);
      return transform(shape, true, vector, vector);
    };
    expect(computed(() => inPlace(complexFft, spectrum))).toBeNear(scaled(z, size), 1e-13);

    const real = new RealFft(shape);
    const half = computed(() => real.forward(Vector.of(x), poisoned(2 * real.frequencies)));
    expectSpectrum(half, real.spectrumShape, asComplex(x));
    expect(computed(() => real.inverse(Vector.of(half), poisoned(size)))).toBeNear(x, 1e-13);

    const coefficients = computed(() => cosineTransform(shape, false, Vector.of(x), poisoned(size)));
    const places = placesIn(size);
    const complexX = asComplex(x);
    expect(places.map((k) => coefficients[k])).toBeNear(
      places.map((k) => directSum(shape, complexX, coordinates(k, shape), cosine)[0]),
      1e-12,
    );
    expect(computed(() => inPlace(cosineTransform, coefficients))).toBeNear(x, 1e-13);
  },
);

test('complex products and moduli', () => {
  scope(() => {
    const z = Vector.of([1, 2, 3, -4]);
    const times = (kind, gains) => [...multiplyComplex(kind, Vector.of(gains), z, poisoned(4)).toArray()];
    expect(times('real', [2, 3])).toEqual([2, 4, 9, -12]);
    expect(times('complex', [0, 1, 2, 1])).toEqual([-2, 1, 10, -5]);
    expect(times('conjugate', [0, 1, 2, 1])).toEqual([2, -1, 2, -11]);
    expect([...complexSquares(z, poisoned(2)).toArray()]).toEqual([5, 25]);
  });
});
