import { describe, expect, test } from 'vitest';
import { seeded } from '../../support/random.js';
import {
  definitionOf,
  dot,
  minus,
  plus,
  range,
  scaled,
  times,
  transposeTimes,
  tripletsOf,
} from '../../support/reference.js';
import { sameOnAnyThreads } from '../../support/runtime.js';
import * as library from './library.js';

const { stochasticMirrorDescent, kaczmarz, dualIteration, landweber, sparse } = library;

test.each(['proved', 'printed'])(
  'split steps with the %s denominator follow their formulas on an image',
  (denominator) => {
    const random = seeded(2);
    const [A, b] = [random.matrix(5, 12), random.vector(5)];
    const G = [4, 1].flatMap((stride) =>
      range(12).map((i) =>
        range(12).map((j) => ((stride === 4 ? i < 8 : i % 4 < 3) ? (j === i + stride) - (j === i) : 0)),
      ),
    );
    let [x, eta] = [new Array(12).fill(0), new Array(24).fill(0)];
    for (const k of range(23)) {
      const [row, r] = [A[k % 5], dot(A[k % 5], x) - b[k % 5]];
      const s = minus(
        times(G, x),
        eta.map((t) => Math.sign(t) * Math.max(0, Math.abs(t) - 0.02)),
      );
      const pull = transposeTimes(G, s);
      const g = plus(pull, row, r);
      const t =
        (r * r + dot(s, s)) /
        (denominator === 'proved' ? dot(g, g) + dot(s, s) : r * r * dot(row, row) + dot(pull, pull));
      [x, eta] = [plus(x, g, -t), plus(eta, s, t)];
    }
    const options = {
      penalty: 'tv',
      shape: [3, 4],
      split: true,
      penaltyWeight: 0.02,
      denominator,
      sampler: 'cyclic',
      stopAfter: 23,
    };
    for (const matrix of [A, sparse(tripletsOf(A))])
      expect(stochasticMirrorDescent(matrix, b, options).x).toBeNear(x, 1e-13);
  },
);

describe('the kernel for single rows', () => {
  const MAPS = [
    {},
    { nonnegative: true },
    { lower: -0.1, upper: 0.3 },
    { penalty: 'l1', penaltyWeight: 0.1 },
    { penalty: 'elastic-net', penaltyWeight: 0.2, upper: 0.2 },
    { penalty: 'entropy', mass: 2 },
    { penalty: 'entropy', stepSize: 0.05 },
  ];
  const RULES = [
    { maxStepSize: 0.3 },
    { stepRule: 'constant', decay: 0.3, relaxation: 0.8 },
    { noise: 0.3, tau: 1 },
    { noiseBounds: 0.2 },
  ];

  test.each(MAPS)('takes the steps of the general loop at every short length, for %j', (map) => {
    const random = seeded(4);
    for (const n of range(41).slice(1)) {
      const A = random
        .matrix(6, n)
        .map((row, i) => row.map((entry) => (i === 2 || random.uniform() < 0.3 ? 0 : entry)));
      const positive = (count) => range(count).map(() => 0.5 + random.uniform());
      const weights = [
        {},
        { gridWeights: 0.5, rowWeights: 2 },
        { gridWeights: positive(n), rowWeights: positive(6) },
        { gridWeights: range(n).map((j) => (j % (n - 1) ? 0.4 : 0.2)) },
        { rowWeights: 3 },
      ][n % 5];
      const options = {
        ...weights,
        ...(map.stepSize ? {} : RULES[n % 4]),
        ...map,
        sampler: 'uniform',
        stopAfter: 20,
      };
      const b = random.vector(6);
      const expected = dualIteration(A, b, {
        ...options,
        direction: (state, out) => out.set(state.gradient),
      }).x;
      for (const matrix of [A, sparse(tripletsOf(A))])
        expect(dualIteration(matrix, b, options).x).toBeNear(expected, 1e-11, 1e-3);
    }
  });

  test.each([{ mass: 2 }, {}])('takes entropic steps of every size to rounding, for %j', (mass) => {
    const random = seeded(7);
    const [A, b] = [random.matrix(300, 27), random.vector(300)];
    const gridWeights = range(27).map((j) => (j % 26 ? 0.4 : 0.2));
    for (const stepSize of [1e-5, 1e-4, 1e-3, 3e-3]) {
      const options = {
        ...mass,
        penalty: 'entropy',
        gridWeights,
        stepSize,
        sampler: 'cyclic',
        stopAfter: 300,
      };
      const expected = dualIteration(A, b, {
        ...options,
        direction: (state, out) => out.set(state.gradient),
      }).x;
      expect(dualIteration(A, b, options).x).toBeNear(expected, 1e-13);
    }
  });

  test('repeats on any threads, watched or not, and changes with the seed', () => {
    const random = seeded(5);
    const [A, b] = [random.matrix(30, 21), random.vector(30)];
    const x = sameOnAnyThreads(() => kaczmarz(A, b, { stopAfter: 100, seed: 7 }).x);
    expect(kaczmarz(A, b, { stopAfter: 100, seed: 7, history: true }).x).toEqual(x);
    expect(kaczmarz(A, b, { stopAfter: 100, seed: 8 }).x).not.toEqual(x);
  });

  test('keeps a density through leaps of the dual vector', () => {
    const { x } = kaczmarz(
      [
        [1, 0, -1],
        [0, 1, 0],
      ],
      [5, 5],
      { penalty: 'entropy', mass: 1, stepSize: 1e4, sampler: 'cyclic', stopAfter: 2 },
    );
    expect([...x]).toEqual([0.5, 0.5, 0]);
  });
});

describe('samplers', () => {
  const random = seeded(6);
  const A = random.matrix(12, 5).map((row, i) => scaled(row, 1 + i));
  const truth = random.vector(5);
  const b = times(A, truth);

  test("cyclic steps are Kaczmarz's projections", () => {
    const expected = range(17).reduce(
      (x, k) => plus(x, A[k % 12], (b[k % 12] - dot(A[k % 12], x)) / dot(A[k % 12], A[k % 12])),
      [0, 0, 0, 0, 0],
    );
    for (const sampler of ['cyclic', (k) => k % 12])
      expect(kaczmarz(A, b, { sampler, stopAfter: 17 }).x).toBeNear(expected, 1e-13);
  });

  test('a batch of all the equations is a step of Landweber', () => {
    const expected = landweber(A, b, { stepRule: 'minimal-error', stopAfter: 4 }).x;
    for (const all of [{ batchSize: 12 }, { blocks: 1 }])
      expect(stochasticMirrorDescent(A, b, { ...all, stopAfter: 4 }).x).toBeNear(expected, 1e-12);
  });

  test.each([
    [{ sampler: 'row-norms' }, [1 / 14, 4 / 14, 0, 9 / 14]],
    [{ sampler: 'uniform' }, [0.25, 0.25, 0.25, 0.25]],
    [{ batchSize: 3 }, [0.75, 0.75, 0.75, 0.75]],
  ])('%j draws with the chances %j', (options, chances) => {
    const counts = [0, 0, 0, 0];
    const direction = ({ residual }) => {
      for (const r of new Set(residual)) counts[-r - 1] += 1 / 4000;
    };
    dualIteration([[1], [2], [0], [3]], [1, 2, 3, 4], { ...options, direction, stopAfter: 4000 });
    expect(counts).toBeNear(chances, 0.03, 1);
  });

  test.each([
    {},
    { batchSize: 5 },
    { blocks: 5 },
    { blocks: 5, sampler: 'row-norms' },
    { batchSize: 2, sampler: (k) => [k % 12, 3] },
  ])('%j solves with matrices, callbacks and nonlinear operators alike', (options) => {
    const curved = { rows: 12, cols: 5, apply: definitionOf(A).apply, jacobian: () => A };
    for (const F of [
      A,
      sparse(tripletsOf(A)),
      definitionOf(A),
      ...(options.sampler === 'row-norms' ? [] : [curved]),
    ]) {
      for (const stepRule of ['minimal-error', 'constant'])
        expect(stochasticMirrorDescent(F, b, { ...options, stepRule }).x).toBeNear(truth, 1e-6);
    }
    const { x, multipliers } = stochasticMirrorDescent(A, b, {
      ...options,
      rowWeights: range(12).map((i) => i + 1),
      multipliers: true,
    });
    expect(
      transposeTimes(
        A,
        multipliers.map((t, i) => t * (i + 1)),
      ),
    ).toBeNear(x, 1e-12);
  });

  test('a complex equation is drawn whole', () => {
    const F = library.fft(8);
    const x = random.vector(16);
    expect(kaczmarz(F, F.apply(x), { sampler: 'cyclic', stopAfter: 8 }).x).toBeNear(x, 1e-13);
    expect(kaczmarz(F, F.apply(x), { rowWeights: range(8).map((i) => 1 + i) }).x).toBeNear(x, 1e-7);
  });

  test('bad samplers are refused by name', () => {
    expect(() => kaczmarz(A, b, { sampler: () => 12 })).toFailWith('INVALID_ARGUMENT', /result of sampler/);
    expect(() => kaczmarz(A, b, { sampler: () => [1], batchSize: 2 })).toFailWith(
      'SHAPE_MISMATCH',
      /result of sampler/,
    );
    expect(() => kaczmarz(A, b, { batchSize: 13 })).toFailWith('INVALID_ARGUMENT', /^batchSize/);
    expect(() => kaczmarz(A, b, { batchSize: 2, blocks: 2 })).toFailWith('UNSUPPORTED', /^batchSize/);
    expect(() => kaczmarz([definitionOf(A), definitionOf([[1]])], [...b, 1])).toFailWith(
      'SHAPE_MISMATCH',
      /^A\[1\]/,
    );
    expect(() => stochasticMirrorDescent(A, b, { split: true })).toFailWith('UNSUPPORTED', /^split/);
  });
});

test('rows drawn by their norms reach the noise level, however much those differ', () => {
  const A = [
    [0.1, 0.12],
    [3, 0.2],
  ];
  const { status, x } = library.kaczmarz(A, times(A, [1, 1]), { noise: 1e-3 });
  expect(status).toBe('discrepancy');
  expect(x).toBeNear([1, 1], 0.01);
});
