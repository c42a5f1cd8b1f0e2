import { expect, test } from 'vitest';
import { leastSquares, solve } from '../../src/index.js';
import { svd } from '../../src/methods.js';
import { python } from '../support/python.js';
import { seeded } from '../support/random.js';
import { product } from '../support/reference.js';

test('singular values and shortest solutions match LAPACK', () => {
  const random = seeded(4);
  const cases = [
    [150, 90, 90],
    [90, 150, 60],
    [130, 130, 127],
  ].map(([m, n, rank]) => ({
    A: product(random.matrix(m, rank), random.matrix(rank, n)),
    b: random.vector(m),
  }));
  const expected = python(
    `import numpy
result = [numpy.linalg.lstsq(numpy.array(case['A']), case['b'], rcond=None) for case in given]`,
    cases,
  );
  for (const [i, { A, b }] of cases.entries()) {
    const [x, , rank, values] = expected[i];
    expect(leastSquares(A, b).x).toBeNear(x, 1e-9);
    expect(svd(A).values).toBeNear(values, 1e-14);
    expect(svd(A).rank).toBe(rank);
  }
});

test("on the diabetes table, the rules predict as well as scikit-learn's cross-validation", () => {
  const { A, b, ridge, lasso } = python(`
import numpy
from sklearn import datasets, linear_model
A, b = datasets.load_diabetes(return_X_y=True)
def error(model):
    return numpy.linalg.norm(model.fit(A[:300], b[:300]).predict(A[300:]) - b[300:])
result = dict(A=A, b=b, ridge=error(linear_model.RidgeCV(numpy.logspace(-4, 2, 60))), lasso=error(linear_model.LassoCV()))`);
  for (const [penalty, theirs] of [
    ['l2', ridge],
    ['l1', lasso],
  ])
    for (const lambda of [undefined, 'cv']) {
      const { x, intercept } = solve(A.slice(0, 300), b.slice(0, 300), { penalty, lambda, intercept: true });
      const errors = A.slice(300).map(
        (row, i) => row.reduce((sum, a, j) => sum + a * x[j], intercept) - b[300 + i],
      );
      expect(Math.hypot(...errors)).toBeLessThan(1.02 * theirs);
    }
});
