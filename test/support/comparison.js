// Upper bounds on the minima of drawn problems, and the verdict on `solve` against them.
import { readFileSync } from 'node:fs';
import { solveDraw } from './draws.js';
import { boundsOf, entry, judge, madeFeasible, penaltyTerms, upperBound } from './objective.js';
import { python } from './python.js';
import { plus, scaled } from './reference.js';

const [CONIC, QUASI_NEWTON] = ['conic.py', 'quasi-newton.py'].map((name) =>
  readFileSync(new URL(name, import.meta.url), 'utf8'),
);

function conicForm({ A, b, options, inside }) {
  const { loss = 'squares', lambda = 0, huberThreshold = 0, prior, rowWeights } = options;
  const { intercept = false, simplex = 0, l1Radius = 0, l2Radius = 0 } = options;
  const terms = penaltyTerms(options, inside.length);
  return {
    ...{ A, b, loss, inside, intercept, simplex, l1Radius, l2Radius },
    ...boundsOf(options, inside.length),
    ...terms,
    linear: scaled(terms.linear, lambda),
    quadratic: scaled(terms.quadratic, lambda),
    w: b.map((_, i) => entry(rowWeights, i, 1)),
    threshold: huberThreshold,
    strength: lambda,
    prior: prior ? inside.map((_, j) => entry(prior, j)) : null,
  };
}

/** The least objective of some points. Those with negative Poisson means move towards the inside until they have none. */
function best(problem, points) {
  const bounds = points.map(({ x, intercept = 0 }) => {
    const feasible = madeFeasible(problem.options, x);
    for (const share of [0, 1e-13, 1e-11, 1e-9, 1e-7, 1e-5, 1e-3]) {
      const mixed = plus(scaled(feasible, 1 - share), problem.inside, share);
      const bound = upperBound(problem, { x: mixed, intercept: (1 - share) * intercept });
      if (bound.value < Infinity) return bound;
    }
    return { value: Infinity, rounding: 0 };
  });
  return bounds.reduce((least, bound) => (bound.value < least.value ? bound : least));
}

export function conicBounds(problems) {
  const found = python(`${CONIC}\nresult = [candidates(p) for p in given]`, problems.map(conicForm));
  return problems.map((problem, k) => best(problem, found[k]));
}

/** For problems that are too large for CVXOPT: the best of long runs and, where it applies, of SciPy's. */
export function longRunBound(library, problem, maxIterations = 4000) {
  const tight = { tolerance: 1e-9, maxIterations };
  const first = solveDraw(library, problem, tight);
  const second = solveDraw(library, problem, { ...tight, method: 'primal-dual', x0: first.x });
  const points = [first, second, { x: problem.inside }];
  if (problem.options.penalty !== 'tv' && !problem.options.basis) {
    const start = (second.objective < first.objective ? second : first).x;
    points.push(python(`${QUASI_NEWTON}\nresult = improved(given)`, { ...conicForm(problem), start }));
  }
  return best(problem, points);
}

/** Solves with default options. The `outcome` is 'right', 'wrong' (but converged), 'unconverged' or 'thrown'. */
export function compare(library, problem, bound, promise) {
  const title = `${problem.seed}: ${problem.description}`;
  let result;
  try {
    result = solveDraw(library, problem);
  } catch (error) {
    return { outcome: 'thrown', line: `${title} | ${error.message}` };
  }
  const { fault, agrees, excess, gap } = judge(problem, result, bound, promise);
  const { converged, status, method, iterations } = result;
  const figures = `excess ${excess.toExponential(1)}, gap ${gap.toExponential(1)}`;
  return {
    outcome: converged ? (fault ? 'wrong' : 'right') : 'unconverged',
    agrees,
    line: `${title} | ${status}, ${method}, ${iterations} steps, ${figures}${converged && fault ? `: ${fault}` : ''}`,
  };
}
