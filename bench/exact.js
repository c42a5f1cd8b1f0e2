// How the exact methods scale: long signals by banded factorisations, and many small inversions with λ chosen.
import { gradient, identity, laplacian, solve, solveMany } from 'wellposed';
import { seeded } from '../test/support/random.js';
import { range } from '../test/support/reference.js';
import { peakBytes, rounded, table } from './measure.js';
import { decayCurves } from './race/quadratic.js';

function timed(run) {
  const began = performance.now();
  return [run(), performance.now() - began];
}

const rate = table('Non-negative inversion with λ chosen, 32 × 40', 'Curves', 'Converged', 'Curves a second');
const { arrays, numbers } = decayCurves({ rows: 32, cols: 40, count: 3000 });
const invert = () =>
  solveMany(
    { data: arrays.A, rows: 32, cols: 40 },
    { data: arrays.B, count: numbers.count },
    { penalty: 'l2', nonnegative: true },
  );
const runs = range(3).map(() => timed(invert));
rate(
  numbers.count,
  [...runs[0][0]].filter(({ converged }) => converged).length,
  rounded((1000 * numbers.count) / Math.min(...runs.map(([, ms]) => ms))),
);

const row = table('Long signals', 'Problem', 'Points', 'Status', 'Steps', 'µs a point', 'Peak MB so far');
const PROBLEMS = {
  smoothing: (n) => ({
    regulariser: laplacian(n),
    lambda: 1e8,
    rowWeights: new Float64Array(n).map((_, i) => +(i % 5000 > 200)),
  }),
  'trend filtering': (n) => ({ penalty: 'l1', basis: laplacian(n), lambda: 1000 }),
  'monotone fit': (n) => ({ inequalities: { A: gradient(n), b: new Float64Array(n) } }),
};
for (const n of [10_000, 100_000, 1_000_000]) {
  const random = seeded(n);
  const b = new Float64Array(n).map((_, i) => 10 * Math.sin(i / 700) - i / 500 + random.normal());
  for (const [name, optionsFor] of Object.entries(PROBLEMS)) {
    const [{ status, iterations }, ms] = timed(() => solve(identity(n), b, optionsFor(n)));
    row(name, n, status, iterations, rounded((1000 * ms) / n), rounded(peakBytes() / 1e6));
  }
}
