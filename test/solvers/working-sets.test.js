// Coordinate descent beyond the plain lasso, against the optimality conditions recomputed from x.
import { describe, expect, test } from 'vitest';
import { solve, sparse } from '../../src/index.js';
import { seeded } from '../support/random.js';
import {
  maxAbs,
  minus,
  norm,
  plus,
  range,
  sum,
  times,
  transposeTimes,
  tripletsOf,
} from '../support/reference.js';

const SLOPES = {
  squares: (z, b) => z - b,
  huber: (z, b) => Math.max(-0.5, Math.min(0.5, z - b)),
  logistic: (z, b) => 1 / (1 + Math.exp(-z)) - b,
};

function draw(seed, loss) {
  const random = seeded(seed);
  const A = random
    .matrix(150, 400)
    .map((row) => row.map((entry, j) => (j === 7 ? 50 + entry : entry > 0.5 ? entry : 0)));
  const clean = plus(
    times(
      A,
      random.sparseVector(400, 12).map((v, j) => (j === 7 ? 0 : v)),
    ),
    random.vector(150),
    0.5,
  );
  const options = {
    penalty: 'elastic-net',
    loss,
    ...(loss === 'huber' && { huberThreshold: 0.5 }),
    l1Ratio: loss === 'squares' ? 0.6 : [1, 0.6][seed % 2],
    intercept: seed % 3 > 0,
    nonnegative: seed % 5 === 0,
    weights: range(400).map((j) => (seed % 4 === 3 && j < 2 ? 0 : 1 + (j % 2))),
    rowWeights: range(150).map((i) => (seed % 4 < 2 ? 1 : i % 3)),
  };
  return { A, b: loss === 'logistic' ? clean.map((v) => +(v > sum(clean) / 150)) : clean, options };
}

function breach(A, b, { loss, l1Ratio, weights, rowWeights, nonnegative }, { x, intercept, lambda }) {
  const slopes = times(A, x).map((z, i) => rowWeights[i] * SLOPES[loss](z + (intercept ?? 0), b[i]));
  const breaches = transposeTimes(A, slopes).map((g, j) => {
    const [l1, pull] = [lambda * weights[j] * l1Ratio, -g - lambda * weights[j] * (1 - l1Ratio) * x[j]];
    return x[j] === 0 ? Math.max(0, (nonnegative ? pull : Math.abs(pull)) - l1) : pull - l1 * Math.sign(x[j]);
  });
  return maxAbs([...breaches, intercept === undefined ? 0 : sum(slopes)]) / lambda;
}

describe.each([
  ['squares', 'coordinate-descent'],
  ['huber', 'proximal-newton'],
  ['logistic', 'proximal-newton'],
])('the elastic net with the loss %s', (loss, method) => {
  test.each(['dense', 'sparse'])('is optimal on %s matrices', (form) => {
    for (const seed of range(12)) {
      const { A, b, options } = draw(seed, loss);
      const result = solve(form === 'dense' ? A : sparse(tripletsOf(A)), b, {
        ...options,
        lambda: [4, 1, 0.3][seed % 3],
      });
      expect([result.status, result.method], `seed ${seed}`).toEqual(['converged', method]);
      expect(breach(A, b, options, result), `seed ${seed}`).toBeLessThan(1e-4);
      expect(result.gap).toBeLessThanOrEqual(1e-6 * result.objective);
    }
  });

  test('ends a search for λ where a fresh solve does', () => {
    const { A, b, options } = draw(1, loss);
    const chosen = solve(A, b, { ...options, lambda: 'cv' });
    expect(chosen.status).toBe('converged');
    expect(chosen.x).toBeNear(solve(A, b, { ...options, lambda: chosen.lambda }).x, 1e-4);
    expect(chosen.residualNorm).toBeNear(
      norm(
        minus(
          times(A, chosen.x).map((z) => z + chosen.intercept),
          b,
        ),
      ),
      1e-9,
    );
  });
});
