// Every duality gap rests on these. What a prox map takes off is a subgradient, where Fenchel's inequality is sharp.
import { expect, test } from 'vitest';
import { BUILD } from '../../src/functions/penalties/read-penalty.js';
import { Vector } from '../../src/linalg/vector.js';
import { penalties } from '../../src/methods.js';
import { scope } from '../../src/runtime/heap.js';
import { seeded } from '../support/random.js';
import { dot, minus, range, scaled } from '../support/reference.js';

const SIZE = 12;
const weightsOf = (count) => range(count).map((i) => 0.3 + (i % 5) / 2);
const weights = weightsOf(SIZE);

test.each([
  ['l1', { weights }],
  ['l1', { weights, nonnegative: true }],
  ['l1', { weights: weightsOf(SIZE / 2), complex: true }],
  ['l2', { weights }],
  ['l2', { weights, nonnegative: true }],
  ['elasticNet', { weights, l1Ratio: 0.3 }],
  ['elasticNet', { weights, nonnegative: true }],
  ['group', { groups: 3, weights: weightsOf(SIZE / 3) }],
  ['entropy', { prior: weights }],
  ['huber', { threshold: 0.4 }],
  ['poisson', { counts: range(SIZE).map((i) => i % 3) }],
  ['box', { lower: -0.2, upper: weights }],
  ['simplex', {}],
  ['l1Ball', { radius: 2 }],
  ['l2Ball', { radius: 0.7 }],
])('the conjugate and the dual norm of %s are sharp (%#)', (name, options) => {
  const penalty = penalties[name](options);
  for (const [seed, lambda] of [0.05, 0.4, 1].entries()) {
    const x = scaled(seeded(seed).vector(SIZE), 3);
    const p = [...penalty.prox(x, lambda)];
    const v = minus(x, p);
    scope(() => {
      const built = penalty[BUILD]({}, { size: SIZE });
      expect(built.conjugate(Vector.of(v), lambda)).toBeNear(dot(v, p) - lambda * penalty.value(p), 1e-11, 1);
      const dualNorm = built.dualNorm(Vector.of(v));
      if (name === 'l1' || name === 'group') expect(dualNorm).toBeNear(lambda, 1e-12);
      else expect(dualNorm).toBeLessThanOrEqual((1 + 1e-12) * lambda);
    });
  }
});
