// Cases for complex operators and float32 storage, in the form of cases.js.
import * as w from '../../src/index.js';
import { seeded } from '../support/random.js';
import {
  coordinates,
  definitionOf,
  identityRows,
  range,
  scaled,
  sizeOf,
  sum,
  tripletsOf,
} from '../support/reference.js';
import { ARRAY_SHAPES, MATRIX_SHAPES } from './cases.js';

const random = seeded(7);
const mapped = (A, f) => A.map((row, i) => row.map((value, j) => f(value, i, j)));
/** The real matrix that acts on interleaved numbers, from one of [real, imaginary] pairs. */
const realForm = (Z) =>
  Z.flatMap((row) => [row.flatMap(([a, b]) => [a, -b]), row.flatMap(([a, b]) => [b, a])]);
const onRealInput = (M) => M.map((row) => row.filter((_, j) => j % 2 === 0));

function matrixCases([m, n]) {
  const [R, S] = [random.matrix(m, n), random.matrix(m, n)];
  const Z = mapped(R, (value, i, j) => (value > -0.3 ? [value, S[i][j]] : [0, 0]));
  const places = tripletsOf(mapped(Z, ([a]) => a));
  const triplets = { ...places, value: places.row.flatMap((i, k) => Z[i][places.col[k]]) };
  const complexRows = Z.map((row) => row.flat());
  const [complex, single] = [{ complex: true }, { precision: 'float32' }];
  const rounded = (M) => mapped(M, Math.fround);
  return [
    ['complex dense from rows', () => w.dense(complexRows, complex), realForm(Z)],
    ['complex dense from data', () => w.dense(complexRows.flat(), m, n, complex), realForm(Z)],
    ['complex sparse', () => w.sparse(triplets, complex), realForm(Z)],
    [
      'complex diagonal',
      () => w.diagonal(Z[0].flat(), complex),
      realForm(mapped(identityRows(n), (one, i) => scaled(Z[0][i], one))),
    ],
    ['complexify', () => w.complexify(definitionOf(R)), realForm(mapped(R, (value) => [value, 0]))],
    [
      'complexify two parts',
      () => w.complexify(R, S),
      realForm(mapped(R, (value, i, j) => [value, S[i][j]])),
    ],
    [
      'a complex column',
      (own) => w.selectColumns(own(w.dense(complexRows, complex)), [n - 1]),
      realForm(Z.map((row) => row.slice(-1))),
    ],
    ['realPart', () => w.realPart(n), identityRows(2 * n).filter((_, i) => i % 2 === 0)],
    ['float32 dense from rows', () => w.dense(R, single), rounded(R)],
    ['float32 dense from data', () => w.dense(Float32Array.from(R.flat()), m, n, single), rounded(R)],
    ['float32 sparse', () => w.sparse(places, single), rounded(mapped(Z, ([a]) => a))],
    ['complex float32 dense', () => w.dense(complexRows, { ...complex, ...single }), rounded(realForm(Z))],
  ].map(([name, ...rest]) => [`${name} ${m} x ${n}`, ...rest]);
}

function fourierMatrix(shape, axes = range(shape.length)) {
  const points = range(sizeOf(shape)).map((index) => coordinates(index, shape));
  const size = 1 / Math.sqrt(sizeOf(axes.map((axis) => shape[axis])));
  return points.map((k) =>
    points.map((j) => {
      if (k.some((i, axis) => !axes.includes(axis) && i !== j[axis])) return [0, 0];
      const phase = -2 * Math.PI * sum(axes.map((axis) => (k[axis] * j[axis]) / shape[axis]));
      return [size * Math.cos(phase), size * Math.sin(phase)];
    }),
  );
}

function fourierCases(shape) {
  const F = fourierMatrix(shape);
  const picks = random.subset(F.length, Math.ceil(F.length / 3));
  const n = shape.at(-1);
  const half = F.flatMap((row, k) =>
    2 * (k % n) > n ? [] : [row.map((z) => scaled(z, (2 * k) % n === 0 ? 1 : Math.SQRT2))],
  );
  const partial = realForm(picks.map((k) => F[k]));
  return [
    ['fft', () => w.fft(shape), realForm(F)],
    ['fft of real data', () => w.fft(shape, { real: true }), onRealInput(realForm(F))],
    ['fft along the first axis', () => w.fft(shape, { axes: [0] }), realForm(fourierMatrix(shape, [0]))],
    ['rfft', () => w.rfft(shape), onRealInput(realForm(half))],
    ['partialFourier', () => w.partialFourier(shape, picks), partial],
    [
      'partialFourier of real data',
      () => w.partialFourier(shape, picks, { real: true }),
      onRealInput(partial),
    ],
  ].map(([name, ...rest]) => [`${name} ${shape}`, ...rest]);
}

/** The direct sum. */
export function nufftMatrix(shape, points) {
  const size = sizeOf(shape);
  const entry = (point, index) => {
    const turns = sum(
      coordinates(index, shape).map((j, axis) => (point[axis] * (j - (shape[axis] >> 1))) / shape[axis]),
    );
    return scaled([Math.cos(2 * Math.PI * turns), -Math.sin(2 * Math.PI * turns)], size ** -0.5);
  };
  return realForm(points.map((point) => range(size).map((index) => entry(point, index))));
}

function nufftCase(shape) {
  const points = [shape.map(() => 0), ...range(4).map(() => shape.map((n) => n * random.vector(1)[0]))];
  return [`nufft ${shape}`, () => w.nufft(shape, points, { tolerance: 1e-13 }), nufftMatrix(shape, points)];
}

export const complexCases = [
  ...[[1], [7], [4, 3], [2, 1, 3]].map(nufftCase),
  ...MATRIX_SHAPES.flatMap(matrixCases),
  ...ARRAY_SHAPES.flatMap(fourierCases),
];
