// Ill-conditioned and constrained least squares, for the race.
import { seeded } from '../../test/support/random.js';
import { norm, range, sum } from '../../test/support/reference.js';
import { denseDesign, denseProducts, difference, tabulate, withNoise } from './designs.js';

function batchOf(count, rows, make) {
  const B = new Float64Array(count * rows);
  for (let i = 0; i < count; i++) B.set(make(), i * rows);
  return B;
}

const rowOf = (values, i, length) => values.subarray(i * length, (i + 1) * length);

/** Curves of two or three relaxation times, with a penalty on second differences and x ≥ 0. */
export function decayCurves({ rows = 1000, cols = 120, count = 500, lambda = 1, seed = 1 }) {
  const random = seeded(seed);
  const logTime = (j) => Math.log(1e-3) + (Math.log(1e4) * j) / (cols - 1);
  const A = tabulate(rows * cols, (k) =>
    Math.exp(-((2 * (1 + Math.floor(k / cols))) / rows) / Math.exp(logTime(k % cols))),
  );
  const { apply } = denseProducts(A, rows, cols);
  const peak = () => [logTime(cols * (0.2 + 0.6 * random.uniform())), 0.15 + 0.3 * random.uniform()];
  const B = batchOf(count, rows, () => {
    const peaks = range(2 + random.below(2)).map(peak);
    const x = tabulate(cols, (j) =>
      sum(peaks.map(([centre, width]) => Math.exp(-(((logTime(j) - centre) / width) ** 2)))),
    );
    return withNoise(random, apply(x), 0.01);
  });
  const objectives = (all) =>
    tabulate(count, (i) => {
      const x = rowOf(all, i, cols).map((value) => Math.max(0, value));
      const bends = tabulate(cols - 2, (j) => x[j] - 2 * x[j + 1] + x[j + 2]);
      return (norm(difference(apply(x), rowOf(B, i, rows))) ** 2 + lambda * norm(bends) ** 2) / 2;
    });
  return {
    kind: 'decay',
    accuracy: 1e-6,
    arrays: { A, B },
    numbers: { rows, cols, count, lambda },
    objectives,
  };
}

/** Mixtures of three among many smooth spectra on a baseline, with weights that sum to one. */
export function unmixing({ rows = 150, cols = 200, count = 500, seed = 1 }) {
  const random = seeded(seed);
  const peaks = range(cols).map(() => range(3).map(() => [random.uniform(), 0.05 + 0.2 * random.uniform()]));
  const height = (t, [centre, width]) => 0.2 * Math.exp(-(((t - centre) / width) ** 2));
  const A = tabulate(
    rows * cols,
    (k) => 0.3 + sum(peaks[k % cols].map((own) => height(Math.floor(k / cols) / rows, own))),
  );
  const { apply } = denseProducts(A, rows, cols);
  const onSimplex = (x) => {
    const kept = x.map((value) => Math.max(0, value));
    const total = sum(kept);
    return kept.map((value) => value / total);
  };
  const B = batchOf(count, rows, () =>
    withNoise(random, apply(onSimplex(random.sparseVector(cols, 3, () => 0.1 + random.uniform()))), 0.003),
  );
  const objectives = (x) =>
    tabulate(count, (i) => norm(difference(apply(onSimplex(rowOf(x, i, cols))), rowOf(B, i, rows))) ** 2 / 2);
  return { kind: 'unmixing', accuracy: 1e-6, arrays: { A, B }, numbers: { rows, cols, count }, objectives };
}

/** Within [0, 1], with about half of the bounds active. */
export function boundedFit({ rows = 3000, cols = 1500, seed = 1 }) {
  const random = seeded(seed);
  const { arrays, apply } = denseDesign(random, rows, cols, 0.6);
  const b = withNoise(random, apply(tabulate(cols, () => 2 * random.uniform() - 0.5)), 0.05);
  const objectives = (x) => [
    norm(difference(apply(x.map((value) => Math.min(1, Math.max(0, value)))), b)) ** 2 / 2,
  ];
  return { kind: 'bounded', accuracy: 1e-6, arrays: { ...arrays, b }, numbers: { rows, cols }, objectives };
}
