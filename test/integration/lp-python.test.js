import { expect, test } from 'vitest';
import { lpRegression } from '../../src/index.js';
import { lpMinimumNorm } from '../../src/methods.js';
import { chebyshevFit, uniformProblem } from '../support/lp-problems.js';
import { python } from '../support/python.js';
import { seeded } from '../support/random.js';
import { identityRows, range } from '../support/reference.js';

const LINEAR_PROGRAMMES = `
import numpy as np
from scipy.optimize import linprog
def least(problem, p):
    A, b = np.array(problem['A']), np.array(problem['b'])
    m, n = A.shape
    T = np.eye(m) if p == 1 else np.ones((m, 1))
    fixed = {}
    if 'equalities' in problem:
        C = np.array(problem['equalities']['A'])
        fixed = dict(A_eq=np.c_[C, np.zeros((len(C), T.shape[1]))], b_eq=problem['equalities']['b'])
    cost = np.r_[np.zeros(n), np.ones(T.shape[1])]
    return linprog(cost, np.block([[A, -T], [-A, -T]]), np.r_[b, -b], bounds=(None, None), **fixed).fun
result = [[least(problem, p) for p in (1, np.inf)] for problem in given]`;

test('p = 1 and p = ∞ agree with linear programmes, also where those are degenerate', () => {
  const random = seeded(4);
  const whole = (count) => range(count).map(() => random.below(3) - 1);
  const wide = uniformProblem(12, 50);
  const problems = [
    { A: identityRows(50), b: range(50).fill(0), equalities: wide },
    chebyshevFit(),
    uniformProblem(120, 100),
    { ...uniformProblem(80, 10), equalities: uniformProblem(3, 10, 2) },
    ...range(40).map((k) => ({ A: range(9 + k).map(() => whole(2 + (k % 7))), b: whole(9 + k) })),
  ];
  const optima = python(LINEAR_PROGRAMMES, problems);
  for (const [column, p] of [1, Infinity].entries()) {
    for (const [k, { A, b, equalities }] of problems.entries()) {
      const { objective, gap, status } = lpRegression(A, b, { p, equalities });
      expect(status).toBe('converged');
      expect(objective).toBeNear(optima[k][column], 2e-8, 1e-6);
      expect(objective - gap).toBeLessThanOrEqual(optima[k][column] + 1e-11);
    }
    expect(lpMinimumNorm(wide.A, wide.b, { p }).objective).toBeNear(optima[0][column], 2e-8);
  }
});
