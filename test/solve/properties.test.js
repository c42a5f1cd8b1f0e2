// Changes to a problem whose effect is known. Each answer is taken back to the first problem and judged there.
import { describe, expect, test } from 'vitest';
import * as library from '../../src/index.js';
import { chooser, draw, operatorOf, solveDraw } from '../support/draws.js';
import { entry, image, judge, objectiveAt, penaltyTerms, upperBound } from '../support/objective.js';
import { maxAbs, plus, range, scaled, transposeTimes } from '../support/reference.js';

const DRAWS = 30;

/** A small, well-conditioned draw: whatever fails on it is the fault of the change. */
function plainDraw(seed, choices) {
  const random = chooser(-seed);
  const picked = Object.entries(choices).map(([name, values]) => [name, random.pick(values)]);
  return draw(seed, {
    family: random.pick(['gaussian', 'scattered']),
    size: 5 + random.below(10),
    aspect: random.pick([2, 3]),
    strength: random.decades(-3, -0.5),
    unit: 1,
    ...Object.fromEntries(picked),
  });
}

/** Says what is wrong with each named result that has not converged to the best objective among them all. */
function disagreements(problem, results) {
  const bound = Object.values(results)
    .map((result) => upperBound(problem, result))
    .reduce((least, next) => (next.value < least.value ? next : least));
  return Object.entries(results).flatMap(([name, result]) => {
    const { fault, excess } = judge(problem, result, bound);
    if (result.converged && !fault) return [];
    return [
      `${problem.seed} (${problem.description}) ${name}: ${result.status}, ${fault ?? 'right'}, ${excess}`,
    ];
  });
}

/** `check` gives the complaints about one draw. */
function holds(name, choices, check) {
  const first = [...name].reduce((hash, letter) => (31 * hash + letter.charCodeAt(0)) % 1e4, 0) * 100;
  test(name, () => {
    const seeds = range(DRAWS).map((k) => first + k);
    const complaints = seeds.flatMap((seed) => check(plainDraw(seed, choices), chooser(seed + 1e6)));
    expect(complaints.length, complaints.join('\n')).toBe(0);
  });
}

/** Solves `problem` with some of its parts replaced. `back` takes the answer to the first problem's terms. */
function survives(problem, { options, ...parts }, back = () => ({})) {
  const result = solveDraw(library, { ...problem, ...parts, options: { ...problem.options, ...options } });
  return disagreements(problem, {
    first: solveDraw(library, problem),
    changed: { ...result, ...back(result) },
  });
}

const timesEach = (values, factors) => Array.from(factors, (factor, j) => entry(values, j, 1) * factor);
const transformName = (options) => (options.penalty === 'l2' ? 'regulariser' : 'basis');

/** The options among `names` that are set, after `change`. */
const changed = (options, names, change) =>
  Object.fromEntries(
    names.filter((name) => options[name] !== undefined).map((name) => [name, change(options[name])]),
  );

describe('units', () => {
  const separable = {
    penalty: ['none', 'l1', 'l2', 'elastic-net', 'group'],
    constraint: ['free', 'nonnegative', 'bounds'],
  };
  holds('each column may have its own, from 1e-8 to 1e8', separable, (problem, random) => {
    const { A, options } = problem;
    const units = A[0].map(() => 10 ** random.pick([-8, -4, 0, 4, 8]));
    const inverse = units.map((unit) => 1 / unit);
    const next = changed(options, ['lower', 'upper'], (bound) => timesEach(bound, inverse));
    const [name, power] = [transformName(options), { l1: 1, l2: 2 }[options.penalty]];
    if (power && !options[name]) {
      next.weights = timesEach(
        options.weights,
        units.map((unit) => unit ** power),
      );
    } else if (options.penalty !== 'none') {
      const rows = options[name] ?? units.map((_, k) => units.map((_, j) => Number(j === k)));
      next[name] = rows.map((row) => timesEach(row, units));
    }
    const parts = { A: A.map((row) => timesEach(row, units)), options: next };
    return survives(problem, parts, ({ x }) => ({ x: timesEach(x, units) }));
  });

  const homogeneous = { penalty: ['none', 'l1', 'l2', 'group', 'tv', 'tv2', 'entropy'] };
  holds('x and b may each have one of 1e±8', homogeneous, (problem, random) => {
    const { A, b, options } = problem;
    const [ofX, ofB] = [random.pick([1e-8, 1e8]), random.pick([1e-8, 1, 1e8])];
    const ofLoss = ofB ** (['squares', 'huber'].includes(options.loss) ? 2 : 1);
    const inUnitsOfX = ['lower', 'upper', 'simplex', 'l1Radius', 'l2Radius', 'prior'];
    const next = {
      ...changed(options, inUnitsOfX, (value) => (Array.isArray(value) ? scaled(value, ofX) : value * ofX)),
      ...changed(options, ['huberThreshold'], (value) => value * ofB),
      ...changed(
        options,
        ['lambda'],
        (value) => (value * ofLoss) / ofX ** (options.penalty === 'l2' ? 2 : 1),
      ),
    };
    const parts = { A: A.map((row) => scaled(row, ofB / ofX)), b: scaled(b, ofB), options: next };
    return survives(problem, parts, ({ x, intercept = 0, objective, gap }) => ({
      x: scaled(x, 1 / ofX),
      intercept: intercept / ofB,
      objective: objective / ofLoss,
      gap: gap / ofLoss,
    }));
  });
});

/** The intercept that is best for x, by ternary search. */
function bestIntercept(problem, x) {
  const residual = plus(problem.b, image(problem.A, x), -1);
  let [low, high] = [Math.min(...residual), Math.max(...residual)];
  const flat = {
    ...problem,
    A: image(problem.A, x).map((z) => [z]),
    options: { ...problem.options, penalty: 'none' },
  };
  const at = (intercept) => objectiveAt(flat, { x: [1], intercept }).value;
  for (let step = 0; step < 100; step++) {
    const third = (high - low) / 3;
    if (at(low + third) < at(high - third)) high -= third;
    else low += third;
  }
  return high;
}

/** Keeps only x of an answer: huge numbers round its intercept and its objective, but need not touch x. */
const onlyX =
  (problem) =>
  ({ x }) => {
    const intercept = problem.options.intercept ? bestIntercept(problem, x) : 0;
    return { intercept, objective: objectiveAt(problem, { x, intercept }).value, gap: undefined };
  };

describe('offsets', () => {
  // Multiples of 1/256 stay exact when 4e12 is added.
  const coarse = (values) => values.map((value) => Math.round(256 * value) / 256);
  const exact = (problem) => ({ ...problem, A: problem.A.map(coarse), b: coarse(problem.b) });
  const offset = (random) => random.pick([1e3, 1e6, 1e9, 1e12]);
  const ofResidual = ['squares', 'huber', 'l1'];
  // The products of a matrix-free operator would lose the digits before the library saw them.
  const stored = ['dense', 'sparse'];

  holds('an intercept absorbs one in b', { intercept: [true], loss: ofResidual }, (drawn, random) => {
    const [problem, shift] = [exact(drawn), offset(random)];
    return survives(problem, { b: problem.b.map((value) => value + shift) }, onlyX(problem));
  });

  holds('an intercept absorbs one in each column', { intercept: [true], kind: stored }, (drawn, random) => {
    const problem = exact(drawn);
    const shifts = problem.A[0].map(() => (random.chance(0.5) ? offset(random) : 0));
    return survives(problem, { A: problem.A.map((row) => plus(row, shifts)) }, onlyX(problem));
  });

  const mixtures = { constraint: ['simplex'], loss: ofResidual, kind: stored };
  holds('the simplex absorbs a baseline that A and b share', mixtures, (drawn, random) => {
    const problem = exact({ ...drawn, options: { ...drawn.options, simplex: 2 } });
    const level = offset(random);
    const baseline = problem.b.map(() => level * random.pick([1, 1, 2]));
    const A = problem.A.map((row, i) => row.map((value) => value + baseline[i]));
    return survives(problem, { A, b: plus(problem.b, baseline, 2) }, onlyX(problem));
  });
});

describe('rows', () => {
  const weightsOf = ({ b, options }) => b.map((_, i) => entry(options.rowWeights, i, 1));

  holds('those of weight zero may hold anything', {}, (problem, random) => {
    const [A, b, rowWeights] = [[...problem.A], [...problem.b], weightsOf(problem)];
    for (const size of [1e20, 1e12, 1]) {
      const at = random.below(b.length);
      A.splice(at, 0, scaled(random.vector(A[0].length), size));
      b.splice(at, 0, random.pick([1e20, 1e12, 0]));
      rowWeights.splice(at, 0, 0);
    }
    return survives(problem, { A, b, options: { rowWeights } });
  });

  const robust = { loss: ['huber', 'l1'], family: ['gaussian'], rows: [60], weighted: [false] };
  holds('an outlier may grow to 1e12 under a robust loss', robust, (drawn, random) => {
    const [at, sign] = [random.below(drawn.b.length), random.pick([-1, 1])];
    const spread = maxAbs(drawn.b.map((value) => value - drawn.b[at]));
    const problem = { ...drawn, b: drawn.b.with(at, drawn.b[at] + 3 * sign * spread) };
    // Once a row is on the linear part of the loss, moving it further adds a constant.
    const { x, intercept = 0 } = solveDraw(library, problem);
    const beyond = sign * (problem.b[at] - intercept - image(problem.A, x)[at]);
    expect(beyond).toBeGreaterThan(problem.options.huberThreshold ?? 0.01 * spread);
    return survives(problem, { b: drawn.b.with(at, sign * 1e12) }, onlyX(problem));
  });

  holds('one may be repeated with its weight shared', {}, (problem, random) => {
    const order = [...problem.b.keys(), ...range(6).map(() => random.below(problem.b.length))];
    const weights = weightsOf(problem);
    const rowWeights = order.map((i) => weights[i] / order.filter((other) => other === i).length);
    const [A, b] = [problem.A, problem.b].map((values) => order.map((i) => values[i]));
    return survives(problem, { A, b, options: { rowWeights } });
  });

  holds('they may come in any order', {}, (problem, random) => {
    const order = random.subset(problem.b.length, problem.b.length);
    const shuffled = (values) => order.map((i) => values[i]);
    const options = changed(problem.options, ['rowWeights'], shuffled);
    return survives(problem, { A: shuffled(problem.A), b: shuffled(problem.b), options });
  });
});

describe('columns', () => {
  /** The problem whose column k is column order[k]. */
  function survivesOrder(problem, order) {
    const { A, options } = problem;
    const taken = (values) => (Array.isArray(values) ? order.map((j) => values[j]) : values);
    const next = changed(options, ['lower', 'upper', 'prior'], taken);
    const name = transformName(options);
    if (options[name]) next[name] = options[name].map(taken);
    else if (options.penalty === 'group') {
      const { groups } = penaltyTerms(options, A[0].length);
      next.groups = order.map((j) => groups.findIndex((group) => group.includes(j)));
    } else Object.assign(next, changed(options, ['weights'], taken));
    return survives(problem, { A: A.map(taken), options: next }, ({ x }) => ({
      x: A[0].map((_, j) => order.reduce((total, from, k) => total + (from === j ? x[k] : 0), 0)),
    }));
  }

  const unordered = { penalty: ['none', 'l1', 'l2', 'elastic-net', 'group', 'entropy'] };
  holds('they may come in any order', unordered, (problem, random) =>
    survivesOrder(problem, random.subset(problem.inside.length, problem.inside.length)),
  );

  const additive = { penalty: ['none', 'l1'], constraint: ['free', 'nonnegative', 'simplex', 'l1 ball'] };
  holds('one may be repeated where only the sum counts', additive, (problem, random) =>
    survivesOrder(problem, [...problem.inside.keys(), ...range(3).map(() => random.below(5))]),
  );
});

describe('ways to ask', () => {
  const families = { family: ['gaussian', 'table', 'blur', 'exponentials'], aspect: [0.7, 2] };
  const penalised = { ...families, penalty: ['l1', 'l2', 'elastic-net', 'group', 'tv', 'tv2', 'entropy'] };

  holds('dense, sparse and matrix-free operators agree', penalised, (problem) => {
    const kinds = ['dense', 'sparse', 'matrix-free'];
    return disagreements(
      problem,
      Object.fromEntries(kinds.map((kind) => [kind, solveDraw(library, { ...problem, kind })])),
    );
  });

  holds('solve, solveMany and warm starts agree', penalised, (problem, random) => {
    const { b, options, inside } = problem;
    const cold = solveDraw(library, problem);
    const many = library.solveMany(
      operatorOf(library, problem),
      [b.toReversed(), b, scaled(b, 3), b],
      options,
    );
    return disagreements(problem, {
      cold,
      'second of many': many.at(1),
      'last of many': many.at(3),
      'from the answer': solveDraw(library, problem, { x0: cold.x }),
      'from afar': solveDraw(library, problem, { x0: inside.map((value) => 100 * value * random.uniform()) }),
    });
  });

  const lassos = { ...families, penalty: ['l1'], loss: ['squares'], constraint: ['free', 'nonnegative'] };
  holds('solve, lasso and the end of a path agree', lassos, (drawn) => {
    const { basis, weights, penalty, loss, lambda, ...rest } = drawn.options;
    const shared = { ...rest, ...(weights && !basis && { weights }) };
    const problem = { ...drawn, options: { ...shared, penalty, lambda } };
    const A = operatorOf(library, problem);
    const lambdas = [1000, 100, 10, 3, 1].map((factor) => factor * lambda);
    return disagreements(problem, {
      solve: solveDraw(library, problem),
      lasso: library.lasso(A, problem.b, { ...shared, lambda }),
      path: library.lassoPath(A, problem.b, { ...shared, lambdas }).at(4),
    });
  });
});

describe('sizes', () => {
  const spikes = (random, n) => random.sparseVector(n, 6, () => random.between(0.2, 1));
  const signs = (random, x) => x.map((value) => Math.sign(value) || random.between(-0.9, 0.9));

  /** Each gives options with λ = 1, a point, and a subgradient there of the penalty and the constraints. */
  const OPTIMA = {
    lasso(random, n) {
      const x = spikes(random, n);
      return [{ penalty: 'l1' }, x, signs(random, x)];
    },
    'l2 within bounds'(random, n) {
      const slope = random.vector(n);
      return [{ penalty: 'l2', lower: 0, upper: 1 }, slope.map((g) => Math.min(1, Math.max(0, g))), slope];
    },
    'total variation'(random, n) {
      const jumps = spikes(random, n - 1).map((jump) => jump * random.pick([-1, 1]));
      const field = signs(random, jumps);
      const x = [1];
      for (const jump of jumps) x.push(x.at(-1) + jump);
      return [{ penalty: 'tv' }, x, x.map((_, j) => (field[j - 1] ?? 0) - (field[j] ?? 0))];
    },
    'l2 on the simplex'(random, n) {
      const x = spikes(random, n);
      const simplex = x.reduce((total, value) => total + value);
      return [{ penalty: 'l2', simplex }, x, x.map((value) => 1 + (value || -random.uniform()))];
    },
  };

  /** Chooses the residual, then the first row of A so that the optimality conditions hold at x. */
  function planted(name, loss, n) {
    const random = chooser(n);
    const [chosen, x, slope] = OPTIMA[name](random, n);
    const residual = [1, ...scaled(random.vector(11), 0.3)];
    const limit = loss === 'huber' ? 0.25 : Infinity;
    const pull = residual.map((r) => (loss === 'l1' ? Math.sign(r) : Math.max(-limit, Math.min(limit, r))));
    const others = random.matrix(11, n);
    const A = [scaled(plus(slope, transposeTimes(others, pull.slice(1)), -1), 1 / pull[0]), ...others];
    const options = { ...chosen, lambda: 1, loss, ...(loss === 'huber' && { huberThreshold: limit }) };
    return [{ A, b: plus(image(A, x), residual), options }, x];
  }

  describe.each([
    ['lasso', 'squares'],
    ['lasso', 'l1'],
    ['l2 within bounds', 'huber'],
    ['total variation', 'squares'],
    ['l2 on the simplex', 'squares'],
  ])('%s with the loss %s', (name, loss) => {
    test.each([64, 256, 768, 1024, 2048].flatMap((n) => [n, n + 1]))(
      'finds a planted minimum of %i unknowns',
      (n) => {
        const [problem, x] = planted(name, loss, n);
        const result = solveDraw(library, problem);
        const { fault, agrees } = judge(problem, result, upperBound(problem, { x }), n > 2048 ? 1e-3 : 1e-6);
        expect({ status: result.status, fault, agrees }).toEqual({
          status: 'converged',
          fault: undefined,
          agrees: true,
        });
      },
    );
  });
});
