// Cases for differences and transforms, in the form of cases.js.
import * as w from '../../src/index.js';
import { SCALING_FILTERS } from '../../src/operators/transforms/wavelet-filters.js';
import { coordinates, identityRows, position, range, sizeOf, sum, transpose } from '../support/reference.js';
import { differencesOf } from '../support/variation.js';
import { ARRAY_SHAPES } from './cases.js';

const matrixFrom = (size, apply) => transpose(identityRows(size).map(apply));

function laplacianOf(x, shape, boundary) {
  return x.map((value, index) => {
    const point = coordinates(index, shape);
    const neighbour = (axis, step) => {
      const [i, n] = [point[axis] + step, shape[axis]];
      if ((i >= 0 && i < n) || boundary === 'periodic')
        return x[position(point.with(axis, (i + n) % n), shape)];
      return boundary === 'zero' ? 0 : value;
    };
    return sum(shape.map((_, axis) => neighbour(axis, -1) - 2 * value + neighbour(axis, 1)));
  });
}

export function waveletOf(x, shape, low, levels) {
  const high = low.toReversed().map((tap, k) => (-1) ** k * tap);
  const along = (values, box, axis) =>
    values.map((value, index) => {
      const point = coordinates(index, shape);
      const half = box[axis] >> 1;
      if (point.some((i, a) => i >= box[a]) || point[axis] >= 2 * half) return value;
      const first = 2 * (point[axis] % half) + 1 - low.length / 2 + 40 * half;
      const sample = (k) => values[position(point.with(axis, (first + k) % (2 * half)), shape)];
      return sum((point[axis] < half ? low : high).map((tap, k) => tap * sample(k)));
    });
  return range(levels).reduce((coarse, level) => {
    const box = shape.map((n) => Math.max(1, n >> level));
    return range(shape.length).reduce((values, axis) => along(values, box, axis), coarse);
  }, x);
}

function gridCases(shape) {
  const size = sizeOf(shape);
  const levels = Math.min(...shape.filter((n) => n > 1)) >= 4 && size > 1 ? 2 : 1;
  const points = range(size).map((index) => coordinates(index, shape));
  const separable = (entry) =>
    points.map((k) =>
      points.map((j) => shape.reduce((value, n, axis) => value * entry(k[axis], j[axis], n, axis), 1)),
    );
  return [
    [
      'dst',
      () => w.dst(shape),
      separable(
        (k, j, n) => Math.sqrt((k === n - 1 ? 1 : 2) / n) * Math.sin((Math.PI * (k + 1) * (j + 0.5)) / n),
      ),
    ],
    ...shape.map((_, axis) => [
      `cumulativeSum along ${axis} of`,
      () => w.cumulativeSum(shape, { axis }),
      separable((k, j, _, a) => Number(a === axis ? j <= k : j === k)),
    ]),
    ...['reflect', 'periodic'].map((boundary) => [
      `gradient ${boundary}`,
      () => w.gradient(shape, { boundary }),
      matrixFrom(size, (x) => differencesOf(x, shape, boundary).flat()),
    ]),
    ...['reflect', 'periodic', 'zero'].map((boundary) => [
      `laplacian ${boundary}`,
      () => w.laplacian(shape, { boundary }),
      matrixFrom(size, (x) => laplacianOf(x, shape, boundary)),
    ]),
    ...['db1', 'db2', 'sym7'].map((name) => [
      `wavelet ${name}`,
      () => w.wavelet(shape, { name, levels }),
      matrixFrom(size, (x) => waveletOf(x, shape, SCALING_FILTERS[name], levels)),
    ]),
  ].map(([name, ...rest]) => [`${name} ${shape}`, ...rest]);
}

/** The length of every ray inside every pixel, by clipping the line; or Joseph's interpolation weights. */
function radonMatrix({ shape: [height, width], angles, detectors, spacing, interpolation, ...beam }) {
  const entry = (angle, s, index) => {
    const [cos, sin] = [Math.cos((angle * Math.PI) / 180), Math.sin((angle * Math.PI) / 180)];
    const [u, v] = [(index % width) - (width - 1) / 2, (height - 1) / 2 - Math.floor(index / width)];
    const steep = Math.max(Math.abs(cos), Math.abs(sin));
    if (interpolation === 'linear') return Math.max(0, 1 - Math.abs(u * cos + v * sin - s) / steep) / steep;
    const times = [
      [u - s * cos, -sin],
      [v - s * sin, cos],
    ].map(([gap, speed]) => [(gap - 0.5) / speed, (gap + 0.5) / speed].sort((a, b) => a - b));
    return Math.max(0, Math.min(times[0][1], times[1][1]) - Math.max(times[0][0], times[1][0]));
  };
  const { centre = (detectors - 1) / 2, sourceDistance, detectorDistance } = beam;
  const lineOf = (angle, offset) => {
    if (!sourceDistance) return [angle, offset];
    const tilt = Math.atan2(offset, sourceDistance + detectorDistance);
    return [angle - (tilt * 180) / Math.PI, sourceDistance * Math.sin(tilt)];
  };
  return angles.flatMap((angle) =>
    range(detectors).map((d) =>
      range(height * width).map((j) => entry(...lineOf(angle, (d - centre) * spacing), j)),
    ),
  );
}

function radonCases([shape, detectors, spacing, beam]) {
  return ['nearest', 'linear'].flatMap((interpolation) => {
    const options = {
      shape,
      angles: [0, 17, 45, 71, 90, 135, 160, 200, -80],
      detectors,
      spacing,
      interpolation,
      ...beam,
    };
    return [false, true].map((sparse) => [
      `radon ${interpolation} ${shape} ${Object.keys(beam ?? {})}${sparse ? ' stored' : ''}`,
      () => w.radon({ ...options, sparse }),
      radonMatrix(options),
    ]);
  });
}

export const structuredCases = [
  ...ARRAY_SHAPES.flatMap(gridCases),
  ...[
    [[1, 1], 1, 1],
    [[4, 4], 8, 1],
    [[3, 5], 9, 0.6],
    [[6, 1], 4, 2.3],
    [[4, 3], 6, 0.9, { centre: 1.3 }],
    [[3, 5], 9, 1.1, { centre: 4.7, sourceDistance: 4, detectorDistance: 2.5 }],
    [[35, 2], 5, 3.1, { centre: 2.2, sourceDistance: 30, detectorDistance: 0 }],
  ].flatMap(radonCases),
];
