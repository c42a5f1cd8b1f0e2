// Penalties and data terms against scikit-learn, scikit-image and SciPy, and exp and log against long doubles.
import { expect, test } from 'vitest';
import { exp, log } from '../../src/functions/elementary.js';
import { identity, kronecker, solve } from '../../src/index.js';
import { Vector } from '../../src/linalg/vector.js';
import { penalties } from '../../src/methods.js';
import { scope } from '../../src/runtime/heap.js';
import { python } from '../support/python.js';
import { seeded } from '../support/random.js';
import { range, sum } from '../support/reference.js';

const random = seeded(6);
const [A, b] = python(
  'from sklearn.datasets import load_diabetes\nresult = load_diabetes(return_X_y=True, scaled=False)',
);
const rowWeights = range(b.length).map(() => 0.2 + random.uniform());

function fitted(model, given) {
  const script = `
import numpy as np
from sklearn.linear_model import *
model = ${model}.fit(np.array(given['A']), np.array(given['b']), given.get('rowWeights'))
result = np.append(model.coef_, model.intercept_)`;
  return python(script, given);
}

const strength = 300 / sum(rowWeights);

test.each([
  ['lasso', { penalty: 'l1' }, `Lasso(${strength}, tol=1e-15, max_iter=10**7)`],
  ['ridge', { penalty: 'l2' }, 'Ridge(300)'],
  [
    'elastic net',
    { penalty: 'elastic-net', l1Ratio: 0.7 },
    `ElasticNet(${strength}, l1_ratio=0.7, tol=1e-15, max_iter=10**7)`,
  ],
  [
    'median regression',
    { penalty: 'l1', loss: 'l1' },
    `QuantileRegressor(alpha=${strength / 2}, solver='highs')`,
  ],
])("a weighted %s with an intercept is scikit-learn's on the raw diabetes table", (_, options, model) => {
  const { x, intercept, status } = solve(A, b, { ...options, lambda: 300, rowWeights, intercept: true });
  const expected = fitted(model, { A, b, rowWeights });
  expect(status).toBe('converged');
  expect(x).toBeNear(expected.slice(0, -1), 1e-6);
  expect(intercept).toBeNear(expected.at(-1), 1e-6);
});

test("row-wise groups are scikit-learn's MultiTaskLasso", () => {
  const [X, Y] = [random.matrix(30, 50), random.matrix(30, 4)];
  const expected = python(
    `from sklearn.linear_model import MultiTaskLasso
result = MultiTaskLasso(5 / 30, fit_intercept=False, tol=1e-15, max_iter=10**6).fit(*given).coef_.T.ravel()`,
    [X, Y],
  );
  expect(solve(kronecker(X, identity(4)), Y.flat(), { penalty: 'group', groups: 4, lambda: 5 }).x).toBeNear(
    expected,
    1e-6,
  );
});

test.each([[[300]], [[20, 15]], [[5, 6, 10]]])(
  "the total variation prox on %j is scikit-image's",
  (shape) => {
    const x = random.vector(300);
    const expected = python(
      `import numpy as np
from skimage.restoration import denoise_tv_chambolle
result = denoise_tv_chambolle(np.reshape(*given), 0.2, eps=0, max_num_iter=20000).ravel()`,
      [x, shape],
    );
    expect(penalties.tv({ shape, tolerance: 1e-12 }).prox(x, 0.2)).toBeNear(expected, 1e-5);
  },
);

test.each([
  ['exp', exp, () => (random.uniform() - 0.5) * (random.uniform() < 0.5 ? 1400 : 2)],
  ['log', log, () => Math.exp((random.uniform() - 0.5) * (random.uniform() < 0.5 ? 1400 : 2))],
])('%s is within 1.5 ulp', (name, f, draw) => {
  const x = range(200_000).map(draw);
  const y = scope(() => f(Vector.of(x), Vector.empty(x.length)).toArray());
  const worst = python(
    `import numpy as np
x, y = np.array(given, float)
result = float(np.max(np.abs((np.${name}(x.astype(np.longdouble)) - y) / np.spacing(y))))`,
    [x, y],
  );
  expect(worst).toBeLessThan(1.5);
});
