import { expect, test } from 'vitest';
import { integration, neumannLine } from '../../support/iterative.js';
import { seeded } from '../../support/random.js';
import { scaled } from '../../support/reference.js';
import * as library from './library.js';

const { homotopyPerturbation, landweber } = library;

test('the start at zero, which is singular, is reported', () => {
  const { A, b, options } = neumannLine(library, 0.01, 0);
  const result = homotopyPerturbation(A, b, { ...options, x0: undefined });
  expect(result).toMatchObject({
    status: 'diverged',
    iterations: 0,
    residualNorm: Infinity,
    x: new Float64Array(257),
  });
});

test('a step of order N is N steps of Landweber', () => {
  const random = seeded(1);
  const [A, b] = [random.matrix(8, 12).map((row) => scaled(row, 0.1)), random.vector(8)];
  const plain = (stopAfter) => landweber(A, b, { stepSize: 1, stopAfter }).x;
  expect(homotopyPerturbation(A, b, { stepSize: 1, correction: 1, stopAfter: 1 }).x).toBeNear(
    plain(2),
    1e-12,
  );
  for (const order of [1, 2, 5])
    expect(homotopyPerturbation(A, b, { order, stepSize: 1, stopAfter: 3 }).x).toBeNear(
      plain(3 * order),
      1e-12,
    );
  expect(
    homotopyPerturbation(
      A.map((row) => scaled(row, 1e6)),
      b,
      { order: 4 },
    ).status,
  ).toBe('converged');
  expect(() => homotopyPerturbation(A, b, { order: 2, penalty: 'l1' })).toFailWith('UNSUPPORTED', /^penalty/);
});

test.each([1.3, 3])('it also runs in L^%d', (exponent) => {
  const { A, b, options } = integration(library, 'parabola', 0.05, 1, 200);
  expect(homotopyPerturbation(A, b, { ...options, exponent, maxIterations: 1e5 }).status).toBe('discrepancy');
});
