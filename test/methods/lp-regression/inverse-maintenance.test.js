import { expect, test, vi } from 'vitest';
import { lpRegression } from '../../../src/index.js';
import { Vector } from '../../../src/linalg/vector.js';
import { MaintainedInverse } from '../../../src/methods/lp-regression/maintained-inverse.js';
import { scope } from '../../../src/runtime/heap.js';
import * as kernels from '../../../src/runtime/kernels.js';
import { seeded } from '../../support/random.js';
import { identityRows, product, range, scaled, transpose } from '../../support/reference.js';
import { rowsOf } from '../../support/runtime.js';

test('a maintained inverse changes no answer, is exact for its weights, and lags little', () => {
  const random = seeded(1);
  const [A, b] = [random.matrix(300, 60), random.vector(300)];
  const options = { p: 8, method: 'multiplicative-weights' };
  const { reweight } = MaintainedInverse.prototype;
  let [lag, updates] = [1, 0];
  const spy = vi.spyOn(MaintainedInverse.prototype, 'reweight').mockImplementation(function (weights) {
    reweight.call(this, weights);
    const held = this.held.toArray();
    const ratios = weights.toArray().map((weight, i) => weight / held[i]);
    expect(Math.min(...ratios)).toBeGreaterThanOrEqual(1);
    lag = Math.max(lag, ...ratios);
    if (this.updates > updates) {
      const B = rowsOf(this.B);
      const H = product(
        transpose(B),
        B.map((row, i) => scaled(row, held[i])),
      );
      expect(product(rowsOf(this.inverse), H).flat()).toBeNear(identityRows(60).flat(), 1e-9);
    }
    updates = this.updates;
  });
  const maintained = lpRegression(A, b, { ...options, innerSolver: 'inverse-maintenance' });
  spy.mockRestore();
  expect(maintained.x).toBeNear(lpRegression(A, b, options).x, 1e-9);
  expect(updates).toBeGreaterThan(0);
  expect([lag > 1.5, lag <= 5 * Math.log(300)]).toEqual([true, true]);
});

test('a width reduction raises the wide entries that are still light', () => {
  for (const n of range(10)) {
    const [v, w] = [seeded(n).vector(n), seeded(n + 50).vector(n)];
    const isChosen = (i) => v[i] >= -0.2 && w[i] <= 0.5;
    scope(() => {
      const out = Vector.of(w);
      expect(kernels.lpReduceWidth(n, Vector.of(v), -0.2, 0.5, 3, out)).toBe(
        range(n).filter(isChosen).length,
      );
      expect([...out.toArray()]).toEqual(w.map((entry, i) => (isChosen(i) ? 3 * entry : entry)));
    });
  }
});
