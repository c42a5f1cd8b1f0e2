import { describe, expect, it } from 'vitest';
import { compose, convolution, dct, gradient, restriction } from '../../src/index.js';
import { admm, fista, ista, penalties, primalDual } from '../../src/methods.js';
import { seeded } from '../support/random.js';
import {
  definitionOf,
  identityRows,
  minus,
  norm,
  norm1,
  range,
  scaled,
  soft,
  sum,
  times,
  transposeTimes,
} from '../support/reference.js';
import { withoutLeaks } from '../support/runtime.js';
import { A, b, LOSSES, PENALTIES, rowWeights, start } from './proximal-cases.js';

const random = seeded(8);
const METHODS = Object.entries({ ista, fista, admm, primalDual });
const LASSO = { penalty: 'l1', lambda: 2 };
const methodsFor = ({ loss }) =>
  loss === 'l1' || loss === 'poisson' ? [admm, primalDual] : [fista, admm, primalDual];

function solved(method, ...problem) {
  const result = method(...problem);
  expect(result.status).toBe('converged');
  return result;
}

describe.each(LOSSES)('with the loss $name', (loss) => {
  it.each(PENALTIES)('the methods agree on $name, with or without x0', (penalty) => {
    const options = { ...loss.optionsAt(1), ...penalty.optionsAt(1) };
    const best = admm(A, b, { ...options, tolerance: 1e-12 });
    for (const method of loss.name === 'squares' ? [ista, ...methodsFor(options)] : methodsFor(options)) {
      for (const x0 of [undefined, start]) {
        const { x, iterations } = solved(method, A, b, { ...options, x0 });
        expect(x).toBeNear(best.x, 1e-6);
        expect(iterations).toBeLessThan(5000);
      }
      const { objective, gap = Infinity } = method(A, b, { ...options, maxIterations: 12 });
      expect(objective - best.objective).toBeLessThanOrEqual(gap + 1e-10);
    }
  });

  it.each([1e-12, 1e12])('rescaling by %s rescales the answer', (factor) => {
    for (const { optionsAt, degree } of PENALTIES.filter((penalty, i) => penalty.degree && i % 3 === 0)) {
      const at = (ofA, ofB) => [
        A.map((row) => scaled(row, ofA)),
        scaled(b, ofB),
        { ...loss.optionsAt(ofB), ...optionsAt(ofB / ofA, ofB ** loss.degree / (ofB / ofA) ** degree) },
      ];
      for (const method of methodsFor(loss.optionsAt(1))) {
        const { x } = method(...at(1, 1));
        expect(scaled(solved(method, ...at(factor, 1)).x, factor)).toBeNear(x, 1e-6);
        expect(scaled(solved(method, ...at(1, factor)).x, 1 / factor)).toBeNear(x, 1e-6);
      }
    }
  });
});

it.each([
  ['weighted squares', { rowWeights }, (r, i) => rowWeights[i] * r, (r, i) => (rowWeights[i] * r * r) / 2],
  [
    'huber',
    { loss: 'huber', huberThreshold: 0.4 },
    (r) => r - soft(r, 0.4),
    (r) => (r * r - soft(r, 0.4) ** 2) / 2,
  ],
  ['poisson', { loss: 'poisson' }, (r, i) => r / (r + b[i]), (r, i) => r - b[i] * Math.log1p(r / b[i])],
])('meets the optimality conditions of %s', (_, options, slope, term) => {
  const { x, objective, residualNorm } = solved(admm, A, b, { ...LASSO, ...options });
  const residual = minus(times(A, x), b);
  expect(minus(x, transposeTimes(A, residual.map(slope))).map((v) => soft(v, 2))).toBeNear(x, 1e-6);
  expect(objective).toBeNear(sum(residual.map(term)) + 2 * norm1(x), 1e-12);
  expect(residualNorm).toBeNear(norm(residual), 1e-12);
});

it.each([admm, primalDual])('finds the median with the l1 loss', (method) => {
  expect(solved(method, [[1], [1], [1], [1], [1]], [9, -40, 2, 3, 1000], { loss: 'l1' }).x).toBeNear(
    [3],
    1e-6,
  );
});

describe.each(METHODS)('%s', (_, method) => {
  it('gives the prox map when A is the identity', () => {
    const { x } = solved(method, identityRows(24), start, { penalty: 'tv', lambda: 0.4 });
    expect(x).toBeNear(penalties.tv().prox(start, 0.4), 1e-7);
  });

  it("takes a penalty object, a user's own prox and a user's own operator", () => {
    const own = { value: norm1, prox: (x, step, out) => out.set(x.map((v) => soft(v, step))) };
    for (const extra of [{}, { nonnegative: true }]) {
      const { x } = method(A, b, { ...LASSO, ...extra });
      for (const penalty of [own, penalties.l1()])
        expect(solved(method, definitionOf(A), b, { penalty, lambda: 2, ...extra }).x).toBeNear(x, 1e-6);
    }
  });

  it('returns a feasible iterate at a limit', () => {
    const { x, status, converged } = method(A, b, {
      simplex: true,
      x0: start,
      maxIterations: 1,
      tolerance: 0,
    });
    expect([status, converged]).toEqual(['max-iterations', false]);
    expect(penalties.simplex().value(x)).toBe(0);
  });

  it("lets an exception in the user's prox through", () => {
    const penalty = { value: norm1, prox: () => JSON.parse('{') };
    withoutLeaks(() => expect(() => method(A, b, { penalty, lambda: 1 })).toThrow(SyntaxError));
  });
});

const blurOf = (shape, boundary) =>
  convolution({ kernel: [0, 1, 0, 1, 5, 1, 0, 1, 0], kernelShape: [3, 3], shape, boundary });

it.each([
  [
    'a Fourier solve',
    () => blurOf([6, 8], 'periodic'),
    { regulariser: gradient([6, 8], { boundary: 'periodic' }) },
  ],
  ['a cosine solve', () => blurOf([6, 8], 'reflect'), { regulariser: gradient([6, 8]), nonnegative: true }],
  [
    'orthonormal rows',
    () =>
      compose(
        restriction(
          range(20).map((i) => 2 * i),
          48,
        ),
        dct([48]),
      ),
    { upper: 0.1 },
  ],
  ['a wide matrix', () => random.matrix(10, 40), { nonnegative: true }],
  ['conjugate gradients', () => blurOf([30, 40], 'zero'), { nonnegative: true }],
])('ADMM agrees with the primal-dual method through %s', (_, make, extra) => {
  const operator = make();
  const data = random.vector(operator.rows ?? operator.length);
  const options = { penalty: 'l2', lambda: 0.5, ...extra };
  expect(solved(admm, operator, data, options).x).toBeNear(
    solved(primalDual, operator, data, options).x,
    1e-6,
  );
});

describe.each([admm, primalDual])('at a degenerate solution', (method) => {
  it('ends at an exact fit', () => {
    expect(solved(method, [[1, -2, 0.3, 4]], [1.7]).residualNorm).toBeLessThan(1e-8);
    const { x } = solved(method, [[1, -2, 0.3, 4]], [1.7], { penalty: 'l1', lambda: 1e-4 });
    expect(x).toBeNear([0, 0, 0, (1.7 - 1e-4 / 4) / 4], 1e-8);
  });

  it('ends at a vertex', () => {
    const { x } = solved(method, [[0.3, 1.1, 0.7]], [5], { loss: 'poisson', simplex: true });
    expect(x).toBeNear([0, 1, 0], 1e-12);
  });

  it('has an accurate objective although λ is huge', () => {
    const options = { penalty: 'group', groups: 3, l2Radius: 2, lambda: 1e8 };
    expect(solved(method, A, b, options).objective).toBeNear(norm(b) ** 2 / 2, 1e-7);
  });
});

it('follows the textbook recurrences with a fixed step', () => {
  const stepSize = 1 / 300;
  const forward = (y) =>
    minus(y, scaled(transposeTimes(A, minus(times(A, y), b)), stepSize)).map((v) => soft(v, 2 * stepSize));
  let [plain, x, y, t] = [start, start, start, 1];
  for (let k = 0; k < 9; k++) {
    const [next, later] = [forward(y), (1 + Math.sqrt(1 + 4 * t * t)) / 2];
    [plain, x, y, t] = [forward(plain), next, next.map((v, i) => v + ((t - 1) / later) * (v - x[i])), later];
  }
  const options = { ...LASSO, stepSize, backtracking: false, maxIterations: 9, x0: start };
  expect(ista(A, b, options).x).toBeNear(plain, 1e-12);
  expect(fista(A, b, { ...options, restart: 'none' }).x).toBeNear(x, 1e-12);
});

it('gains from either restart', () => {
  const stepsWith = (restart) => solved(fista, A, b, { ...LASSO, restart, backtracking: false }).iterations;
  for (const restart of ['gradient', 'function'])
    expect(stepsWith(restart)).toBeLessThan(stepsWith('none') / 1.5);
});

it('recovers from a step that is too long, or says that it diverged', () => {
  expect(solved(fista, A, b, { ...LASSO, stepSize: 1e9 }).x).toBeNear(fista(A, b, LASSO).x, 1e-6);
  const { status, x } = fista(A, b, { ...LASSO, stepSize: 10, backtracking: false });
  expect(status).toBe('diverged');
  expect(x.every(Number.isFinite)).toBe(true);
});

it('converges with fixed parameters', () => {
  const { x } = fista(A, b, LASSO);
  expect(solved(admm, A, b, { ...LASSO, penaltyParameter: 10 }).x).toBeNear(x, 1e-6);
  expect(solved(primalDual, A, b, { ...LASSO, stepSize: 0.02 }).x).toBeNear(x, 1e-6);
});

it.each([
  [fista, { penalty: 'l1' }, 'INVALID_ARGUMENT', /lambda/],
  [fista, { ...LASSO, loss: 'l1' }, 'UNSUPPORTED', /fista needs the loss/],
  [ista, { ...LASSO, restart: 'none' }, 'INVALID_ARGUMENT', /no option "restart"/],
  [admm, { ...LASSO, groups: 2 }, 'UNSUPPORTED', /groups does not apply to penalty 'l1'/],
  [admm, { loss: 'huber' }, 'INVALID_ARGUMENT', /huberThreshold/],
  [admm, { huberThreshold: 1 }, 'UNSUPPORTED', /huberThreshold/],
  [admm, { penalty: { value: norm1 }, lambda: 1 }, 'INVALID_ARGUMENT', /penalty.prox/],
  [primalDual, { ...LASSO, basis: dct([5]) }, 'SHAPE_MISMATCH', /basis has 5 cols/],
])('refuses bad options %#', (method, options, code, pattern) => {
  withoutLeaks(() => expect(() => method(A, b, options)).toFailWith(code, pattern));
});

it('refuses negative counts', () => {
  expect(() => admm([[1], [1]], [1, -1], { loss: 'poisson' })).toFailWith('INVALID_ARGUMENT', /b\[1\]/);
});
