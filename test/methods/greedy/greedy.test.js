import { describe, expect, test } from 'vitest';
import { fft } from '../../../src/index.js';
import { sortDownwards } from '../../../src/linalg/select.js';
import { Vector } from '../../../src/linalg/vector.js';
import { Screen } from '../../../src/methods/greedy/screen.js';
import { dtam, ntp, omp, pgrotp, stomp, subspacePursuit } from '../../../src/methods.js';
import { scope } from '../../../src/runtime/heap.js';
import { seeded } from '../../support/random.js';
import {
  dot,
  identityRows,
  maxAbs,
  minus,
  norm,
  plus,
  range,
  scaled,
  solveSquare,
  sum,
  times,
  transpose,
} from '../../support/reference.js';
import { resident } from '../../support/runtime.js';
import {
  errorOf,
  isometryBounds,
  sineMatrix,
  spikes,
  supportOf,
  unitColumns,
} from '../../support/sparse-problems.js';

const sines = unitColumns(sineMatrix());
const data = times(sines, spikes(50, { 0: 1, 29: -0.9, 30: 0.8, 33: -0.7, 38: 0.6 }));
const falling = range(10).map((i) => 10 - i);
const firstCount = (options) =>
  dtam(identityRows(10), falling, { nonzeros: 10, maxIterations: 1, ...options }).selected[0];

describe('dtam and pgrotp', () => {
  test('the mean function decides how many entries enter', () => {
    const fractions = [0.1, 0.4, 0.7, 0.9, 1];
    expect(fractions.map((fraction) => firstCount({ fraction }))).toEqual([1, 2, 5, 7, 10]);
    expect(fractions.map((fraction) => firstCount({ fraction, mean: 'norm' }))).toEqual([1, 1, 3, 5, 10]);
    expect(firstCount({ fraction: 0.99, meanShift: 1e-6 })).toBe(1);
  });

  test.each([
    ['log-sum-exp', (t) => Math.exp(t / 0.3 - 1), (s) => Math.log(s)],
    ['power', (t) => t ** 1.5],
    ['logarithmic', (t) => (t * t) / 2 - t + Math.log(1 + t)],
    ['rational', (t) => ((t + 1) ** 2 - 1 / (t + 1) - 3 * t) / 2],
  ])('the mean %s follows its formula', (mean, phi, outer) => {
    const meanWeights = seeded(1).vector(10).map(Math.exp);
    const gamma = (q) =>
      (outer ?? ((s) => s ** (1 / 1.5)))(
        sum(falling.map((z, i) => meanWeights[i] * phi(0.3 + (i < q ? z / norm(falling) : 0)))),
      );
    for (const fraction of range(19).map((i) => (i + 1) / 20)) {
      const expected = range(11).find((q) => gamma(q) - gamma(0) >= fraction * (gamma(10) - gamma(0)));
      expect(
        firstCount({ fraction, mean, meanWeights, meanShift: 0.3, meanExponent: outer ? undefined : 1.5 }),
      ).toBe(expected);
    }
  });

  test('they follow the traces of two independent QP solvers', () => {
    const options = { nonzeros: 5, fraction: 0.7 };
    const steps = [...dtam.steps(sines, data, options)];
    expect(dtam(sines, data, options).selected).toEqual([4, 3, 3, 3]);
    expect(steps.map(({ x }) => supportOf(x).map((j) => j + 1))).toEqual([
      [1, 31, 37, 50],
      [1, 7, 30, 31, 37],
      [1, 30, 31, 37, 39],
      [1, 30, 31, 34, 39],
    ]);
    const residuals = (run) => [...run].map((step) => step.residualNorm);
    expect(residuals(steps)).toBeNear([0.901208, 0.616438, 0.503423, 0], 1e-6);
    expect(residuals(dtam.steps(sines, data, { ...options, forgettingFactor: 0 }))[1]).toBeNear(
      0.66551,
      1e-5,
    );
    expect(residuals(pgrotp.steps(sines, data, { nonzeros: 5 }))).toBeNear([0.670148, 0.503423, 0], 1e-6);
  });

  test('the constants of the theorems', () => {
    expect([isometryBounds.pgrotp(), isometryBounds.dtam(1), isometryBounds.dtam(0.5)]).toBeNear(
      [0.272641, 0.223182, 0.024382],
      3e-6,
    );
  });

  test('a fixed point that does not fit is stalled, later with memory, and the best iterate comes back', () => {
    const b = seeded(3).vector(20);
    const result = dtam(sines, b, { nonzeros: 2, history: true });
    expect(result.status).toBe('stalled');
    expect(result.residualNorm).toBeNear(
      Math.min(...result.history.map((entry) => entry.residualNorm)),
      1e-12,
    );
    expect(result.iterations).toBeGreaterThan(
      dtam(sines, b, { nonzeros: 2, forgettingFactor: 0 }).iterations,
    );
    expect(dtam(sines, b, { nonzeros: 2, changeTolerance: 1e-3 }).status).toBe('converged');
  });

  test('a singular QP does no harm, and ties go to the first column', () => {
    const b = seeded(4).vector(20);
    for (const method of [dtam, pgrotp, subspacePursuit])
      expect(method(sines, b, { nonzeros: 17 }).residualNorm).toBeLessThan(0.2 * norm(b));
    expect(pgrotp(sines, data, { nonzeros: 5, gradientEntries: 50 }).converged).toBe(true);
    for (const method of [dtam, omp])
      expect([
        ...method(
          [
            [1, 1],
            [0, 0],
          ],
          [2, 0],
          { nonzeros: 1 },
        ).x,
      ]).toEqual([2, 0]);
  });

  test.each([
    { nonzeros: 21 },
    { nonzeros: undefined },
    { fraction: 0 },
    { forgettingFactor: 1 },
    { mean: 'median' },
    { meanShift: 0 },
    { meanExponent: 2 },
    { meanExponent: 3, mean: 'rational' },
    { meanExponent: 1, mean: 'power' },
    { meanWeights: [1, 1, 0, 1, 1] },
    { changeTolerance: -1 },
  ])('dtam refuses %o', (options) => {
    expect(() => dtam(sines, data, { nonzeros: 5, ...options })).toRefuse(
      new RegExp(Object.keys(options)[0]),
    );
  });

  test('the others refuse their own', () => {
    for (const [method, name, value] of [
      [pgrotp, 'gradientEntries', 4],
      [stomp, 'threshold', 0],
      [ntp, 'stepSize', 0],
      [ntp, 'concavity', -1],
      [omp, 'x0', sines[0]],
    ])
      expect(() => method(sines, data, { nonzeros: 5, [name]: value })).toRefuse(new RegExp(name));
    expect(() => omp(fft(4), range(8))).toFailWith('UNSUPPORTED', /complex/);
  });
});

describe.each(Object.entries({ dtam, pgrotp, omp, subspacePursuit, stomp, ntp }))('%s', (name, method) => {
  const random = seeded(5);
  const A = random.matrix(41, 83);
  const truth = random.sparseVector(83, 4);
  const b = times(A, truth);
  const options = name === 'stomp' ? {} : { nonzeros: 4 };

  test('recovers whatever the units of each column', () => {
    const units = range(83).map((j) => 10 ** ((j % 25) - 12));
    const { x } = method(
      A.map((row) => row.map((v, j) => v * units[j])),
      b,
      options,
    );
    expect(x.map((v, j) => v * units[j])).toBeNear(truth, 1e-10);
  });

  test('stops at the noise level, and thins out a start', () => {
    const noise = scaled(seeded(6).vector(41), 0.01);
    const result = method(A, plus(b, noise), { ...options, noise: norm(noise) });
    expect(result.status).toBe('discrepancy');
    expect(errorOf(result.x, truth)).toBeLessThan(0.01);
    if (name === 'omp') return;
    expect(supportOf(method(A, b, { nonzeros: 2, x0: truth }).x)).toHaveLength(2);
  });
});

describe('omp', () => {
  test('chooses what the plain algorithm chooses, screened or not', () => {
    const random = seeded(7);
    const A = unitColumns(random.matrix(91, 203));
    const [b, columns, order] = [random.vector(91), transpose(A), []];
    let residual = b;
    while (order.length < 20) {
      const scores = times(columns, residual).map(Math.abs);
      order.push(scores.indexOf(maxAbs(scores)));
      const C = order.map((j) => columns[j]);
      residual = minus(
        b,
        times(
          transpose(C),
          solveSquare(
            C.map((c) => times(C, c)),
            times(C, b),
          ),
        ),
      );
    }
    for (const normalise of [true, false]) {
      const result = omp(A, b, { nonzeros: 20, normalise });
      expect([...result.order]).toEqual(order);
      expect(result.residualNorm).toBeNear(norm(residual), 1e-12);
    }
    expect(omp(A, b)).toMatchObject({ status: 'converged', iterations: 91 });
    expect(omp(transpose(A), random.vector(203)).status).toBe('stalled');
  });

  test('the screen keeps the best column at every short shape, also among near ties', () => {
    const random = seeded(8);
    for (const [m, n] of range(5).flatMap((i) => range(67).map((j) => [i + 1, j + 1]))) {
      const y = random.vector(m);
      const columns = range(n).map(() => plus(y, random.vector(m), m % 2 ? 0.01 : 10));
      const cosines = columns.map((column) => Math.abs(dot(column, y)) / norm(column) / norm(y));
      const list = scope(() =>
        new Screen(resident(transpose(columns)), Vector.of(columns.map((c) => 1 / norm(c))))
          .candidates(Vector.of(y))
          .toArray(),
      );
      expect(list).toContain(cosines.indexOf(maxAbs(cosines)));
      expect(list.every((j) => cosines[j] > maxAbs(cosines) - 1e-3)).toBe(true);
    }
  });
});

test('sortDownwards sorts every short length', () => {
  for (const n of range(20)) {
    const values = seeded(n)
      .vector(n)
      .map((v) => Math.round(3 * v) + 0.5);
    expect([...scope(() => sortDownwards(Vector.of(values)).toArray())]).toEqual(
      values.sort((a, b) => b - a),
    );
  }
});
