// What every solver promises. `run` adds to each test: no leak, unchanged inputs, and a truthful result.
import { afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { PENALTY_NAMES } from '../../src/functions/penalties/read-penalty.js';
import { engine } from '../../src/runtime/heap.js';
import { definitionOf, range, scaled, tripletsOf } from '../support/reference.js';
import { withoutLeaks, withThreads } from '../support/runtime.js';
import { long, rescaled, tall } from './problems.js';
import { call, expectTrueMeasures, run } from './run.js';
import { library, NOT_SOLVERS, SOLVERS } from './solvers.js';

const bitsOf = ({ x, objective, residualNorm, iterations }) =>
  Buffer.from(Float64Array.from([...x, objective, residualNorm, iterations]).buffer).toString('base64');

function labelOf({ name, options, family }) {
  const shown = Object.entries(options(family.small)).filter(([, value]) => value !== undefined);
  const isWord = (value) => typeof value !== 'object' && `${value}`.length < 19 && !/\.\d{3}/.test(value);
  return `${name} (${shown.map(([key, value]) => (isWord(value) ? `${key}: ${value}` : key)).join(', ')})`;
}

test('every exported solver has a row, and `solve` one for each penalty', () => {
  const covered = new Set(SOLVERS.map(({ name }) => name));
  expect([...covered, ...NOT_SOLVERS].sort()).toEqual(Object.keys(library).sort());
  const penalties = SOLVERS.filter(({ name }) => name === 'solve').map(
    (row) => row.options(tall.small).penalty,
  );
  expect(penalties).toEqual(expect.arrayContaining([...PENALTY_NAMES, 'joint-sparse']));
});

// Workers start only once enough work has come by. After this, the first shared loop of a solver asks for them.
beforeAll(() => {
  const large = library.identity(2 ** 22);
  withThreads(2, () => {
    library.configure({ threads: 2 });
    library.lsqr(large, new Float64Array(large.rows).fill(1));
  });
  large.dispose();
});
afterEach(() => vi.restoreAllMocks());

describe.each(SOLVERS.map((row) => [labelOf(row), row]))('%s', (_, row) => {
  const { family, exempt = {} } = row;
  const problem = family.small;
  let solved;
  const solution = () => (solved ??= run(row, problem));

  test('converges', () => {
    expect(solution()).toMatchObject({ converged: true });
    expect(solution().iterations).toBeGreaterThan(0);
  });

  test('takes zero data', () => {
    const zero = { ...problem, b: scaled(problem.b, 0), truth: scaled(problem.truth, 0) };
    if (exempt.zeroData) return expect(() => call(row, zero)).toFailWith('INVALID_ARGUMENT');
    const result = run(row, zero);
    expect(result).toMatchObject({ converged: true });
    if (!exempt.exactZero) expect(result.x).toBeNear(scaled(result.x, 0), 0);
    if (!exempt.start && !exempt.exactStart)
      expect(run(row, zero, { x0: solution().x })).toMatchObject({ converged: true });
  });

  if (!exempt.exactStart)
    test('keeps an exact start', () => {
      const x0 = Float64Array.from(row.exactStart?.(problem, row.options(problem)) ?? solution().x);
      if (exempt.start) return expect(() => call(row, problem, { x0 })).toFailWith('UNSUPPORTED', /x0/);
      const result = run(row, problem, { x0 });
      expect(result).toMatchObject({ converged: true });
      expect(result.x).toBeNear(x0, exempt.noStep ? Math.max(1e-3, row.breach) : 1e-6);
      if (!exempt.noStep) expect(result.iterations).toBe(0);
    });

  test('does not depend on units', () => {
    // Powers of two change no digit, so that a method which amplifies rounding can be compared too.
    const [huge, tiny] = [2 ** 40, 2 ** -40];
    const { units = (ofA, ofB) => ofB / ofA } = row;
    const pairs =
      units === 'fixed'
        ? [huge, tiny].map((unit) => [unit, unit])
        : [huge, tiny].flatMap((unit) => [
            [unit, 1],
            [1, unit],
            [unit, 1 / unit],
          ]);
    for (const [ofA, ofB] of pairs) {
      const ofX = units === 'fixed' ? 1 : units(ofA, ofB);
      const result = run(row, rescaled(problem, ofA, ofB, ofX));
      expect(result.status).toBe(solution().status);
      expect(scaled(result.x, 1 / ofX)).toBeNear(solution().x, 1e-6);
    }
  });

  if (!exempt.deficiency)
    test('takes a repeated column, a zero column and a zero matrix', () => {
      expect(run(row, family.padded(problem))).toMatchObject({ converged: true });
      run(row, { ...problem, A: problem.A.map((line) => scaled(line, 0)) }, { maxIterations: 100 });
    });

  if (!exempt.operator)
    test('takes a sparse matrix and a matrix-free operator', () => {
      const stored = library.sparse(tripletsOf(problem.A));
      // An operator may keep what it works out at its first use.
      call(row, problem, { maxIterations: 1 }, { A: stored });
      for (const A of [stored, definitionOf(problem.A)])
        expect(run(row, problem, {}, { A })).toMatchObject({ converged: true });
      stored.dispose();
    });

  if (family === tall && 'noise' in row.options(problem))
    test('does not claim a noise level that no x reaches', () => {
      const { converged, residualNorm } = run(
        row,
        { ...problem, noise: problem.noise / 1000 },
        { maxIterations: 300 },
      );
      expect([converged, residualNorm < 0.2 * problem.size]).toEqual([false, true]);
    });

  test('stops at the limit on steps, with a gap that holds', () => {
    const { iterations: needed, objective: least } = solution();
    for (const maxIterations of new Set(
      [0, 1, 2, needed >> 1, needed - 1].filter((limit) => limit < needed),
    )) {
      const {
        status,
        converged,
        iterations,
        objective,
        gap = Infinity,
        lambda,
      } = run(row, problem, { maxIterations });
      expect(iterations).toBeLessThanOrEqual(maxIterations);
      if (maxIterations === 0 || !converged)
        expect([status, iterations]).toEqual(['max-iterations', maxIterations]);
      if (lambda === solution().lambda)
        expect(objective - gap).toBeLessThanOrEqual(least + 1e-9 * Math.abs(least));
    }
  });

  test('stops at the time limit and at a signal, before or after a step', () => {
    expect(run(row, problem, { timeLimit: 0 })).toMatchObject({ status: 'time-limit', iterations: 0 });
    expect(run(row, problem, { signal: AbortSignal.abort() })).toMatchObject({
      status: 'aborted',
      iterations: 0,
    });
    if (solution().iterations === 1) return;
    const controller = new AbortController();
    const aborted = run(row, problem, { signal: controller.signal, onIteration: () => controller.abort() });
    expect(aborted).toMatchObject({ status: 'aborted', iterations: 1 });
    const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
    const late = run(row, problem, { timeLimit: 5, onIteration: () => clock.mockReturnValue(5) });
    expect(late).toMatchObject({ status: 'time-limit', iterations: 1 });
  });

  test('reports every step truthfully, and is not changed by being watched or stepped', () => {
    const limit = { maxIterations: 12 };
    const seen = [];
    const watched = run(row, problem, {
      ...limit,
      history: true,
      onIteration: (step) => seen.push({ ...step }),
    });
    expect(seen.map(({ iteration }) => iteration)).toEqual(range(watched.iterations).map((k) => k + 1));
    expect(watched.history).toEqual(seen.map(({ x: _, ...measures }) => measures));
    if (watched.rule === undefined || watched.lambda === undefined)
      for (const step of seen) expectTrueMeasures(row, problem, { ...watched, ...step });
    expect(watched.x).toBeNear(run(row, problem, limit).x, 1e-12);

    const { steps } = library[row.name];
    if (!steps) return;
    const byHand = (...given) => {
      const stepper = steps(...given);
      expect([...stepper]).toHaveLength(watched.iterations);
      return stepper.result();
    };
    expect(run(row, problem, limit, { solver: byHand }).x).toBeNear(watched.x, 1e-12);
  });

  test('passes on what a callback throws, and leaks nothing', () => {
    const mine = new SyntaxError('mine');
    const raise = () => {
      throw mine;
    };
    const expectMine = (...given) =>
      withoutLeaks(() => expect(() => call(row, problem, ...given)).toThrow(mine));
    expectMine({ onIteration: raise });
    if (exempt.operator) return;
    const own = definitionOf(problem.A);
    let calls = 0;
    const failingAt = (last) => {
      calls = 0;
      const counted = (product) => (input, out) => (++calls === last ? raise() : product(input, out));
      return { A: { ...own, apply: counted(own.apply), adjoint: counted(own.adjoint) } };
    };
    const limit = { maxIterations: 5 };
    run(row, problem, limit, failingAt(0));
    for (const last of [1, (calls + 1) >> 1, calls]) expectMine(limit, failingAt(last));
  });

  test('refuses bad input by name, and leaks nothing', () => {
    const refuses = (extra, given, code, name) =>
      withoutLeaks(() => expect(() => call(row, problem, extra, given)).toFailWith(code, name));
    refuses({}, { b: problem.b.with(0, Number.NaN) }, 'NOT_FINITE', /\d.* must be finite; found NaN/);
    refuses({ maxIter: 5 }, {}, 'INVALID_ARGUMENT', /no option "maxIter"/);
    for (const name of ['tolerance', 'maxIterations', 'timeLimit', 'signal', 'onIteration', 'history'])
      refuses({ [name]: -1 }, {}, 'INVALID_ARGUMENT', new RegExp(name));
    if (!exempt.start && !exempt.exactStart) refuses({ x0: [1] }, {}, 'SHAPE_MISMATCH', /^x0? /);
  });

  test('gives the same bits on one and two threads', () => {
    const bitsOn = (threads, large) =>
      withThreads(threads, () => {
        const start = vi.spyOn(engine().workers, 'start');
        library.configure({ threads });
        const result = call(row, large, { maxIterations: 3, ...row.whenLarge }, { A: large.operator });
        expect(start.mock.calls.length > 0, 'a loop was shared').toBe(threads > 1);
        start.mockRestore();
        return bitsOf(result);
      });
    for (const large of row.isMatrixFree ? [family.large(), long()] : [family.large()])
      expect(bitsOn(2, large)).toBe(bitsOn(1, large));
  });
});
