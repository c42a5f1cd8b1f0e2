// Ill-conditioned and constrained problems, against optimality conditions and reformulations.
import { describe, expect, test } from 'vitest';
import {
  gradient,
  identity,
  laplacian,
  leastSquares,
  nnls,
  solve,
  solveMany,
  sparse,
  tikhonov,
} from '../../src/index.js';
import { seeded } from '../support/random.js';
import { minus, norm, plus, range, sum, times, transpose } from '../support/reference.js';

const logspace = (from, to, count) => range(count).map((k) => from * (to / from) ** (k / (count - 1)));
const secondDifferences = (n, first = 0) =>
  range(n - first - 2).map((i) => range(n).map((j) => [1, -2, 1][j - first - i] ?? 0));

function sparseSecondDifferences(n) {
  const at = range(3 * (n - 2));
  const row = at.map((k) => Math.floor(k / 3));
  const col = at.map((k) => Math.floor(k / 3) + (k % 3));
  return sparse({ rows: n - 2, cols: n, row, col, value: at.map((k) => [1, -2, 1][k % 3]) });
}

function decayCurves(echoes, count, curves, random) {
  const [echoTimes, decayTimes] = [range(echoes).map((i) => 10 * (i + 1)), logspace(10, 2000, count)];
  const A = echoTimes.map((t) => decayTimes.map((T) => Math.exp(-t / T)));
  const peak = (centre) => decayTimes.map((T) => Math.exp(-((Math.log(T / centre) / 0.3) ** 2)));
  const data = range(curves).map(() => {
    const x = plus(peak(80 + 20 * random.uniform()), peak(20), 0.3);
    return plus(times(A, x), random.vector(echoes), 0.02);
  });
  return { A, data };
}

/** Non-negative least squares on A stacked on √λ L. */
function stackedNnls(A, b, L, lambda) {
  const rows = [...A, ...L.map((row) => row.map((entry) => Math.sqrt(lambda) * entry))];
  return nnls(rows, [...b, ...L.map(() => 0)], { method: 'active-set' });
}

describe('the active set for quadratic problems', () => {
  test('inverts an impedance spectrum in SI units', () => {
    const [omegas, taus] = [logspace(0.1, 2e6 * Math.PI, 60), logspace(1e-7, 100, 80)];
    const A = [
      ...omegas.map((w) => [1, 0, ...taus.map((tau) => 1 / (1 + (w * tau) ** 2))]),
      ...omegas.map((w) => [0, w, ...taus.map((tau) => (-w * tau) / (1 + (w * tau) ** 2))]),
    ];
    const truth = [10, 1e-6, ...taus.map((tau) => 5 * Math.exp(-(Math.log(tau / 1e-2) ** 2) / 4))];
    const b = plus(times(A, truth), seeded(1).vector(120), 0.1);
    const regulariser = secondDifferences(82, 2);
    for (const lambda of [1e-6, 0.05, 1e3]) {
      const result = solve(A, b, { regulariser, nonnegative: true, lambda });
      expect([result.status, result.method]).toEqual(['converged', 'active-set']);
      expect(result.x).toBeNear(stackedNnls(A, b, regulariser, lambda).x, 1e-7);
    }
  });

  test('chooses λ for a decay curve in a few hundred steps, with the trace of the free columns', () => {
    const {
      A,
      data: [b],
    } = decayCurves(32, 40, 1, seeded(2));
    const result = solve(A, b, { penalty: 'l2', nonnegative: true });
    expect(result.status).toBe('converged');
    expect(result.iterations).toBeLessThan(300);
    expect(result.x).toBeNear(
      stackedNnls(
        A,
        b,
        range(40).map((i) => range(40).map((j) => +(i === j))),
        result.lambda,
      ).x,
      1e-7,
    );
    for (const { lambda, degreesOfFreedom } of result.curve.filter((_, k) => k % 7 === 0)) {
      const { x } = solve(A, b, { nonnegative: true, lambda });
      const free = A.map((row) => row.filter((_, j) => x[j] > 0));
      const unit = (i) => range(32).map((k) => +(k === i));
      expect(degreesOfFreedom).toBeNear(
        sum(range(32).map((i) => times(free, tikhonov(free, unit(i), { lambda }).x)[i])),
        1e-7,
      );
    }
  });

  test('gives a block the answers of lone solves, with a λ or a rule for each', () => {
    const { A, data } = decayCurves(60, 30, 12, seeded(3));
    const shared = { regulariser: secondDifferences(30), lower: 0, upper: 0.8 };
    const lambda = logspace(1e-4, 10, 12);
    const many = solveMany(A, data, { ...shared, lambda });
    const chosen = solveMany(A, data, { ...shared, penalty: 'l2' });
    for (const [i, b] of data.entries()) {
      expect(many.at(i).x).toBeNear(
        solve(A, b, { ...shared, lambda: lambda[i], method: 'interior-point' }).x,
        1e-5,
      );
      expect(chosen.at(i).lambda).toBeNear(solve(A, b, { ...shared, penalty: 'l2' }).lambda, 1e-9);
    }
  });

  test('unmixes smooth spectra on a baseline', () => {
    const random = seeded(4);
    const spectra = range(200).map(() => {
      const [centre, width] = [150 * random.uniform(), 10 + 30 * random.uniform()];
      return range(150).map((i) => 0.3 + Math.exp(-(((i - centre) / width) ** 2)));
    });
    const A = transpose(spectra);
    for (const noise of [0, 1e-3]) {
      const truth = range(200).map((j) => ({ 3: 0.5, 70: 0.3, 150: 0.2 })[j] ?? 0);
      const b = plus(times(A, truth), random.vector(150), noise);
      const result = solve(A, b, { simplex: true });
      const { x } = nnls(
        [...A.map((row, i) => row.map((entry) => entry - b[i])), A[0].map(() => 1)],
        [...b.map(() => 0), 1],
      );
      expect(result.status).toBe('converged');
      expect(result.x).toBeNear(
        x.map((entry) => entry / sum(x)),
        1e-6,
      );
    }
  });

  test('agrees with the interior-point method on elastic nets within bounds and on a simplex', () => {
    for (const seed of range(60)) {
      const random = seeded(100 + seed);
      const [m, n] = [3 + random.below(25), 3 + random.below(25)];
      const [A, b] = [random.matrix(m, n), random.vector(m)];
      const sets = [
        {},
        { lower: -0.1, upper: 0.3 },
        { simplex: 2 },
        { simplex: true, lower: 0.2 / n, upper: 1.5 / n },
      ];
      const options = {
        penalty: 'elastic-net',
        l1Ratio: [0.3, 0.9, 1][seed % 3],
        lambda: 10 ** -random.below(3),
        ...sets[seed % 4],
      };
      const [exact, interior] = ['active-set', 'interior-point'].map((method) =>
        solve(A, b, { ...options, method }),
      );
      expect([exact.status, interior.status], `seed ${seed}`).toEqual(['converged', 'converged']);
      expect(exact.objective, `seed ${seed}`).toBeNear(interior.objective, 1e-9);
      expect(interior.gap).toBeLessThanOrEqual(1e-9 * interior.objective);
      expect(
        interior.x.map((entry) => +(entry === 0)),
        `seed ${seed}`,
      ).toEqual(exact.x.map((entry) => +(entry === 0)));
    }
  });
});

test('projected Newton steps agree with the active set, in any units', () => {
  for (const seed of range(12)) {
    const random = seeded(200 + seed);
    const units = range(40).map(() => 10 ** (6 * random.uniform() - 3));
    const A = random.matrix(60, 40).map((row) => row.map((entry, j) => entry * units[j]));
    const penalty = [{}, { lambda: 0.1 }, { lambda: 1e-3, regulariser: gradient(40) }][seed % 3];
    const options = { ...penalty, lower: 0, upper: units.map((unit) => 0.1 / unit) };
    const b = random.vector(60);
    const result = solve(A, b, { ...options, method: 'projected-newton' });
    expect(result.status, `seed ${seed}`).toBe('converged');
    expect(result.objective).toBeNear(solve(A, b, { ...options, method: 'active-set' }).objective, 1e-9);
  }
});

describe('sparse factorisations', () => {
  const n = 4000;
  const noisy = plus(
    range(n).map((i) => 10 * Math.sin(i / 300)),
    seeded(5).vector(n),
  );

  test.each([
    ['a stored matrix', () => sparseSecondDifferences(n)],
    ['a stencil', () => laplacian(n)],
  ])('smooth across a run of weight zero, with %s', (_, make) => {
    const [L, lambda] = [make(), 1e8];
    const rowWeights = range(n).map((i) => +(i < 1000 || i >= 1199));
    const { x, status, method } = solve(identity(n), noisy, { regulariser: L, lambda, rowWeights });
    expect([status, method]).toEqual(['converged', 'sparse-cholesky']);
    const slope = L.adjoint(L.apply(x)).map((pull, i) => lambda * pull + rowWeights[i] * (x[i] - noisy[i]));
    expect(norm(slope)).toBeLessThan(1e-6 * norm(noisy));
  });

  test.each([50, 1e5])('filter a trend at λ = %d', (lambda) => {
    const [basis, b] = [sparseSecondDifferences(2000), noisy.slice(0, 2000)];
    const { x, status, iterations, objective } = solve(identity(2000), b, { penalty: 'l1', basis, lambda });
    expect(status).toBe('converged');
    expect(iterations).toBeLessThan(60);
    // Summing b − x twice gives the dual variable.
    let [once, twice] = [0, 0];
    const dual = minus(b, x)
      .map((r) => (twice += once += r))
      .slice(0, 1998);
    const pull = basis.adjoint(dual.map((p) => Math.max(-lambda, Math.min(lambda, p))));
    expect(sum(pull.map((v, i) => v * b[i] - (v * v) / 2))).toBeNear(objective, 1e-6);
  });

  test('find the shortest solution of a wide, ill-conditioned system with a full column', () => {
    const [rows, random] = [3000, seeded(6)];
    const entries = range(rows).flatMap((i) => [
      [i, i, 1],
      [i, i + 1, -2],
      [i, i + 2, 1],
      [i, rows + 2, 1e-3 * random.uniform()],
    ]);
    const [row, col, value] = transpose(entries);
    const A = sparse({ rows, cols: rows + 3, row, col, value });
    const shortest = A.adjoint(range(rows).map((i) => Math.sin((Math.PI * i) / rows) ** 4));
    const result = leastSquares(A, A.apply(shortest));
    expect(result.status).toBe('converged');
    expect(result.x).toBeNear(shortest, 1e-6);
  });

  test('leave a singular problem to LSQR, which finds the shortest solution', () => {
    const D = gradient(1600);
    const x = range(1600).map((i) => Math.cos((2 * Math.PI * (i + 0.5)) / 1600));
    expect(leastSquares(D, D.apply(x)).x).toBeNear(x, 1e-6);
  });
});

describe('linear constraints', () => {
  const random = seeded(7);
  const rising = (n) => ({
    A: range(n - 1).map((i) => range(n).map((j) => [1, -1][j - i] ?? 0)),
    b: new Array(n - 1).fill(0),
  });

  /** Pools adjacent violators. */
  function isotonic(b) {
    const pools = [];
    for (const value of b) {
      pools.push([value]);
      while (
        pools.length > 1 &&
        sum(pools.at(-2)) / pools.at(-2).length > sum(pools.at(-1)) / pools.at(-1).length
      )
        pools.splice(-2, 2, [...pools.at(-2), ...pools.at(-1)]);
    }
    return pools.flatMap((pool) => pool.map(() => sum(pool) / pool.length));
  }

  test.each([1e-8, 1, 1e8])('make a fit monotone, in units of %d', (unit) => {
    const b = plus(
      range(40).map((i) => i / 10),
      random.vector(40),
    ).map((value) => unit * value);
    const result = solve(identity(40), b, { inequalities: rising(40) });
    expect(result.status).toBe('converged');
    expect(result.x).toBeNear(isotonic(b), 1e-7);
  });

  test('make a fit monotone across a gap in the data', () => {
    const b = plus(
      range(60).map((i) => i / 10),
      seeded(4).vector(60),
    );
    const isSeen = (_, i) => i < 20 || i >= 35;
    const rowWeights = b.map((value, i) => Number(isSeen(value, i)));
    const result = solve(identity(60), b, { rowWeights, inequalities: rising(60) });
    expect(result.status).toBe('converged');
    expect(result.x.filter(isSeen)).toBeNear(isotonic(b.filter(isSeen)), 1e-7);
  });

  test.each([1e-6, 1e-20, 0])('bind an unknown whose column has the size %d', (size) => {
    const A = seeded(5)
      .matrix(8, 3)
      .map(([first, second, third]) => [first, second, size * third]);
    const { x, converged } = solve(A, range(8), {
      equalities: { A: [[1, 1, 1]], b: [1] },
      inequalities: {
        A: [
          [0, 0, -1],
          [0, 0, 1],
        ],
        b: [-2, 3],
      },
    });
    const holds = Math.abs(sum(x) - 1) < 1e-9 && Math.abs(x[2] - 2.5) < 0.5 + 1e-9;
    expect(converged).toBe(holds);
  });

  test('may be a stencil on a long signal', () => {
    const b = plus(
      range(5000).map((i) => -i / 1000),
      random.vector(5000),
    );
    const result = solve(identity(5000), b, {
      inequalities: { A: gradient(5000), b: new Float64Array(5000) },
    });
    expect(result.status).toBe('converged');
    expect(result.x).toBeNear(
      isotonic(b.map((value) => -value)).map((value) => -value),
      1e-6,
    );
  });

  test('hold equalities, also repeated ones, as the Lagrange system does', () => {
    const [A, b, E, f] = [random.matrix(20, 8), random.vector(20), random.matrix(3, 8), random.vector(3)];
    const [columns, ofE] = [transpose(A), transpose(E)];
    const system = [
      ...columns.map((column, j) => [...times(columns, column), ...ofE[j]]),
      ...E.map((row) => [...row, 0, 0, 0]),
    ];
    const expected = leastSquares(system, [...times(columns, b), ...f]).x.slice(0, 8);
    expect(solve(A, b, { equalities: { A: E, b: f } }).x).toBeNear(expected, 1e-9);
    const repeated = solve(A, b, { equalities: { A: [...E, E[0]], b: [...f, f[0]] } });
    expect(repeated.status).toBe('converged');
    expect(repeated.x).toBeNear(expected, 1e-9);
  });

  test.each([
    { penalty: 'l1', lambda: 0.5 },
    { penalty: 'tv', lambda: 0.5, loss: 'l1', intercept: true },
    { penalty: 'group', groups: 2, lambda: 0.5, loss: 'huber', huberThreshold: 0.3 },
    { penalty: 'l2', noise: 4.7 },
  ])('that spell out a simplex give its answer with %o', (options) => {
    const [A, b] = [seeded(8).matrix(20, 8), seeded(9).vector(20)];
    const spelt = {
      equalities: { A: [new Array(8).fill(1)], b: [1] },
      inequalities: { A: range(8).map((i) => range(8).map((j) => -(i === j))), b: new Array(8).fill(0) },
    };
    const [result, expected] = [spelt, { simplex: true }].map((set) => solve(A, b, { ...options, ...set }));
    expect(result.status).toBe(expected.status);
    expect(result.x).toBeNear(expected.x, options.noise ? 1e-2 : 1e-5);
  });

  test.each([
    {
      equalities: {
        A: [
          [1, 1],
          [2, 2],
        ],
        b: [1, 3],
      },
    },
    {
      inequalities: {
        A: [
          [1, 0],
          [-1, 0],
        ],
        b: [0, -1e-3],
      },
    },
    { equalities: { A: [[1, 1]], b: [-1] }, nonnegative: true, penalty: 'l1', lambda: 1 },
    { inequalities: { A: [[-1, 0]], b: [-2] }, l2Radius: 1, loss: 'l1', intercept: true },
    { simplex: true, upper: 0.4 },
    { simplex: true, lower: [0.7, 0.4] },
  ])('that contradict each other are infeasible: %j', (options) => {
    const [A, b] = [
      [
        [1, 0],
        [0, 1],
        [1, 1],
      ],
      [1, 2, 4],
    ];
    expect(solve(A, b, options)).toMatchObject({ status: 'infeasible', converged: false });
    expect(solveMany(A, [b, b], options).at(1).status).toBe('infeasible');
  });

  test.each([
    [
      'a contradiction beside a loose row',
      'inequalities',
      [
        [1, 0],
        [-1, 0],
        [0, 1],
      ],
      [0, -1, 1e15],
    ],
    [
      'equations that meet far away',
      'equalities',
      [
        [1, 1],
        [1, 1 + 1e-8],
      ],
      [1, 2],
    ],
    [
      'inequalities that meet far away',
      'inequalities',
      [
        [1, -1e-12],
        [-1, 0],
      ],
      [0, -1],
    ],
  ])('are never broken by an answer that has converged: %s', (_, kind, E, f) => {
    const { x, converged } = solve(seeded(3).matrix(8, 2), range(8), { [kind]: { A: E, b: f } });
    const excess = minus(times(E, x), f).map((value) => (kind === 'equalities' ? Math.abs(value) : value));
    expect(converged).toBe(converged && Math.max(...excess) < 1e-4);
  });

  test.each(['squares', 'l1'])('are met or refuted however far they lie from the data, with %s', (loss) => {
    for (const seed of range(6)) {
      const draw = seeded(seed + 1);
      const [A, b, rows] = [draw.matrix(12, 5), draw.vector(12), draw.matrix(5, 5)];
      const E = [...rows, transpose(rows).map((column) => -sum(column))];
      const f = times(
        E,
        draw.vector(5).map((value) => 1e6 * value),
      );
      const run = (room) => solve(A, b, { loss, inequalities: { A: E, b: f.map((value) => value + room) } });
      const met = run(1);
      expect(met.status).toBe('converged');
      expect(Math.max(...minus(times(E, met.x), f))).toBeLessThan(1.001);
      expect(run(-1).status).toBe('infeasible');
    }
  });

  test('that leave a single point are not', () => {
    const pinned = solve(
      [
        [1, 0],
        [0, 1],
      ],
      [3, 4],
      {
        inequalities: {
          A: [
            [1, 1],
            [-1, 0],
            [0, -1],
          ],
          b: [2, -1, -1],
        },
      },
    );
    expect(pinned.status).toBe('converged');
    expect(pinned.x).toBeNear([1, 1], 1e-9);
    expect(
      solve(
        [
          [1, 0],
          [0, 1],
        ],
        [3, 4],
        { simplex: true, upper: 0.5 },
      ).x,
    ).toBeNear([0.5, 0.5], 1e-12);
  });

  test('are checked', () => {
    const run = (options) => () => solve([[1, 2]], [1], options);
    expect(run({ equalities: { A: [[1]], b: [1] } })).toFailWith(
      'SHAPE_MISMATCH',
      /equalities\.A has 1 cols/,
    );
    expect(run({ inequalities: { A: [[1, 1]], b: [1, 2] } })).toFailWith('SHAPE_MISMATCH', /inequalities\.b/);
    expect(run({ equalities: { A: [[1, 1]], b: [1] }, method: 'fista' })).toFailWith(
      'INVALID_ARGUMENT',
      /interior-point/,
    );
  });
});

test.each([
  [1e9, 1e10],
  [1e9, 1e26],
  [1e12, 1e22],
])('an offset of %d moves a signal smoothed at λ = %d by just that', (offset, lambda) => {
  const n = 3000;
  const y = range(n).map((i) => 5 * Math.sin((9 * i) / n) + Math.sin(i * i));
  const raised = y.map((value) => value + offset);
  const options = { penalty: 'l2', regulariser: sparseSecondDifferences(n), lambda };
  const { x, status } = solve(identity(n), raised, options);
  expect(status).toBe('converged');
  const lowered = Array.from(x, (value) => value - offset);
  expect(norm(minus(lowered, solve(identity(n), y, options).x)) / Math.sqrt(n)).toBeLessThan(1e-3);
});
