// The problems of the race. Each gives plain arrays, and the objective by which every answer is judged.
import { execFileSync } from 'node:child_process';
import { compose, convolution, dct, restriction } from 'wellposed';
import { readImage } from 'wellposed/io';
import { gaussianKernel, sheppLogan } from 'wellposed/problems';
import { PYTHON } from '../../test/support/python.js';
import { seeded } from '../../test/support/random.js';
import { maxAbs, norm, norm1, range } from '../../test/support/reference.js';
import {
  compressedProducts,
  denseDesign,
  denseProducts,
  difference,
  sparseDesign,
  tabulate,
  withNoise,
} from './designs.js';
import { boundedFit, decayCurves, unmixing } from './quadratic.js';

/** With `count`, a path of that many values down to λmax / ratio; it is judged by its worst point. */
function lasso({
  rows,
  cols,
  ratio,
  correlation = 0.6,
  density,
  nonzeros = Math.min(rows, cols) / 10,
  count,
  l1Ratio = 1,
  seed = 1,
}) {
  const random = seeded(seed);
  const design = density
    ? sparseDesign(random, rows, cols, density)
    : denseDesign(random, rows, cols, correlation);
  const b = withNoise(random, design.apply(random.sparseVector(cols, Math.round(nonzeros))), 0.2);
  const largest = maxAbs(design.adjoint(b)) / l1Ratio;
  const lambdas = tabulate(count ?? 1, (i) => largest * ratio ** -(count ? i / (count - 1) : 1));
  const objectives = (x) =>
    lambdas.map((lambda, i) => {
      const own = x.subarray(i * cols, (i + 1) * cols);
      const penalty = l1Ratio * norm1(own) + ((1 - l1Ratio) * norm(own) ** 2) / 2;
      return norm(difference(design.apply(own), b)) ** 2 / 2 + lambda * penalty;
    });
  const kind = count ? 'path' : l1Ratio < 1 ? 'elastic' : 'lasso';
  return {
    kind,
    accuracy: 1e-6,
    arrays: { ...design.arrays, b, lambdas },
    numbers: { rows, cols, l1Ratio },
    objectives,
  };
}

function nnlsBatch({ rows = 200, cols = 30, count = 10_000, seed = 1 }) {
  const random = seeded(seed);
  const peak = () => [random.uniform(), 0.02 + 0.13 * random.uniform()];
  const peaks = range(cols).map(() => [peak(), peak(), peak()]);
  const height = (t, [centre, width]) => Math.exp(-(((t - centre) / width) ** 2) / 2);
  const A = tabulate(rows * cols, (k) =>
    peaks[k % cols].reduce((total, own) => total + height(Math.floor(k / cols) / (rows - 1), own), 0),
  );
  const { apply } = denseProducts(A, rows, cols);
  const B = new Float64Array(count * rows);
  for (let i = 0; i < count; i++) {
    const abundances = tabulate(cols, () => (random.uniform() < 0.2 ? random.uniform() : 0));
    B.set(
      apply(abundances).map((value) => value + 0.01 * random.normal()),
      i * rows,
    );
  }
  const objectives = (x) =>
    tabulate(count, (i) => {
      const own = x.subarray(i * cols, (i + 1) * cols).map((value) => Math.max(0, value));
      return norm(difference(apply(own), B.subarray(i * rows, (i + 1) * rows))) ** 2 / 2;
    });
  return { kind: 'nnls', accuracy: 1e-8, arrays: { A, B }, numbers: { rows, cols, count }, objectives };
}

function basisPursuit({ size = 65_536, rows = size / 4, nonzeros = 2000, seed = 1 }) {
  const random = seeded(seed);
  const kept = Int32Array.from(random.subset(size, rows)).sort();
  const A = compose(restriction(kept, size), dct(size));
  const truth = random.sparseVector(
    size,
    nonzeros,
    () => Math.sign(random.normal()) * 100 ** random.uniform(),
  );
  const error = tabulate(rows, () => 0.05 * random.normal());
  const b = A.apply(truth).map((value, i) => value + error[i]);
  const noise = norm(error);
  const objectives = (x) => {
    const residual = difference(A.apply(x), b);
    const excess = Math.max(0, 1 - noise / norm(residual));
    return [norm1(difference(x, A.adjoint(residual.map((value) => excess * value))))];
  };
  return { kind: 'pursuit', accuracy: 1e-4, arrays: { kept, b }, numbers: { size, noise }, objectives };
}

async function photograph(name, height, width) {
  const folder = execFileSync(PYTHON, ['-c', 'import skimage, os; print(os.path.dirname(skimage.__file__))']);
  const { data, shape, depth } = await readImage(`${String(folder).trim()}/data/${name}`);
  const pixel = (k) =>
    data[
      Math.floor((Math.floor(k / width) * shape[0]) / height) * shape[1] +
        Math.floor(((k % width) * shape[1]) / width)
    ];
  const picture = tabulate(height * width, pixel);
  return maxAbs(picture) > 1 ? picture.map((value) => value / (2 ** depth - 1)) : picture;
}

async function tvDeblur({
  height = 512,
  width = height,
  boundary = 'periodic',
  picture = 'camera.png',
  seed = 1,
}) {
  const random = seeded(seed);
  const { kernel, kernelShape } = gaussianKernel(2, { radius: 7 });
  const A = convolution({ kernel, kernelShape, shape: [height, width], boundary });
  const b = A.apply(await photograph(picture, height, width)).map((value) => value + 0.01 * random.normal());
  const lambda = 0.002;
  const after = (i, length) => (i + 1 < length ? i + 1 : boundary === 'periodic' ? 0 : i);
  const objectives = (x) => {
    let variation = 0;
    for (let i = 0; i < height; i++) {
      for (let j = 0; j < width; j++) {
        const here = x[i * width + j];
        variation += Math.sqrt(
          (x[after(i, height) * width + j] - here) ** 2 + (x[i * width + after(j, width)] - here) ** 2,
        );
      }
    }
    return [norm(difference(A.apply(x), b)) ** 2 / 2 + lambda * variation];
  };
  return {
    kind: 'tv',
    accuracy: 1e-3,
    arrays: { kernel, b },
    numbers: { height, width, boundary, lambda },
    objectives,
  };
}

/** Each pixel is shared between the two nearest rays of each angle. */
function projectionMatrix(side, angles, rays) {
  const visit = (place) => {
    for (let angle = 0; angle < angles; angle++) {
      const [cos, sin] = [Math.cos, Math.sin].map((part) => part((Math.PI * angle) / angles));
      for (let pixel = 0; pixel < side * side; pixel++) {
        const offset =
          ((pixel % side) - (side - 1) / 2) * cos +
          (Math.floor(pixel / side) - (side - 1) / 2) * sin +
          (rays - 1) / 2;
        const ray = Math.floor(offset);
        place(angle * rays + ray, pixel, ray + 1 - offset);
        place(angle * rays + ray + 1, pixel, offset - ray);
      }
    }
  };
  const indptr = new Int32Array(angles * rays + 1);
  visit((row) => indptr[row + 1]++);
  for (let row = 0; row < angles * rays; row++) indptr[row + 1] += indptr[row];
  const [indices, data, next] = [
    new Int32Array(indptr.at(-1)),
    new Float64Array(indptr.at(-1)),
    indptr.slice(),
  ];
  visit((row, pixel, weight) => {
    indices[next[row]] = pixel;
    data[next[row]++] = weight;
  });
  return { indptr, indices, data };
}

function tomography({ side = 256, angles = 90, seed = 1 }) {
  const rays = 2 * Math.ceil(side / Math.SQRT2) + 3;
  const matrix = projectionMatrix(side, angles, rays);
  const { gather } = compressedProducts(matrix, side * side);
  const b = withNoise(seeded(seed), gather(sheppLogan(side)), 0.01);
  const lambda = 50;
  const objectives = (x) => [(norm(difference(gather(x), b)) ** 2 + lambda * norm(x) ** 2) / 2];
  return {
    kind: 'tikhonov',
    accuracy: 1e-6,
    arrays: { ...matrix, b },
    numbers: { rows: angles * rays, cols: side * side, lambda },
    objectives,
  };
}

const workload = (make, options) => () => make(options);

export const SUITES = {
  main: {
    'lasso-20': workload(lasso, { rows: 1000, cols: 10_000, ratio: 20 }),
    'lasso-100': workload(lasso, { rows: 1000, cols: 10_000, ratio: 100 }),
    'nnls-batch': workload(nnlsBatch, {}),
    'basis-pursuit': workload(basisPursuit, {}),
    'tv-deblur': workload(tvDeblur, {}),
    tomography: workload(tomography, {}),
    'path-dense': workload(lasso, { rows: 500, cols: 5000, ratio: 100, count: 100 }),
    'path-sparse': workload(lasso, { rows: 10_000, cols: 100_000, density: 0.001, ratio: 100, count: 100 }),
  },
  variants: {
    'lasso-correlated': workload(lasso, { rows: 1000, cols: 10_000, ratio: 100, correlation: 0.95, seed: 2 }),
    'lasso-tall': workload(lasso, { rows: 10_007, cols: 997, ratio: 100, seed: 3 }),
    'lasso-wide': workload(lasso, { rows: 199, cols: 50_021, ratio: 50, seed: 4 }),
    'nnls-wider': workload(nnlsBatch, { rows: 301, cols: 57, count: 3001, seed: 2 }),
    'basis-pursuit-60000': workload(basisPursuit, { size: 60_000, rows: 18_001, nonzeros: 2500, seed: 2 }),
    'tv-reflect': workload(tvDeblur, {
      height: 450,
      width: 600,
      boundary: 'reflect',
      picture: 'coins.png',
      seed: 2,
    }),
    'tomography-300': workload(tomography, { side: 300, angles: 61, seed: 2 }),
  },
  constrained: {
    'decay-curves': workload(decayCurves, {}),
    'unmixing-100': workload(unmixing, { cols: 100 }),
    'unmixing-500': workload(unmixing, { cols: 500 }),
    'bounded-fit': workload(boundedFit, {}),
  },
  penalties: {
    'elastic-net-20': workload(lasso, { rows: 1000, cols: 10_000, ratio: 20, l1Ratio: 0.9 }),
    'elastic-net-100': workload(lasso, { rows: 1000, cols: 10_000, ratio: 100, l1Ratio: 0.9 }),
  },
  tenth: {
    'lasso-20-tenth': workload(lasso, { rows: 316, cols: 3162, ratio: 20 }),
    'lasso-100-tenth': workload(lasso, { rows: 316, cols: 3162, ratio: 100 }),
    'nnls-batch-tenth': workload(nnlsBatch, { count: 1000 }),
    'basis-pursuit-tenth': workload(basisPursuit, { size: 6400, nonzeros: 200 }),
    'tv-deblur-tenth': workload(tvDeblur, { height: 162 }),
    'tomography-tenth': workload(tomography, { side: 119, angles: 42 }),
  },
  tenfold: {
    'lasso-20-tenfold': workload(lasso, { rows: 3162, cols: 31_623, ratio: 20 }),
    'lasso-100-tenfold': workload(lasso, { rows: 3162, cols: 31_623, ratio: 100 }),
    'nnls-batch-tenfold': workload(nnlsBatch, { count: 100_000 }),
    'basis-pursuit-tenfold': workload(basisPursuit, { size: 655_360, nonzeros: 20_000 }),
    'tv-deblur-tenfold': workload(tvDeblur, { height: 1620 }),
    'tomography-tenfold': workload(tomography, { side: 552, angles: 194 }),
  },
};
