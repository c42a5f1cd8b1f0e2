// A plan as the rules for λ see it.
import { CONSTRAINT_OPTIONS } from '../functions/constraints/read-constraints.js';
import { noPenalty } from '../functions/penalties/elastic-net.js';
import type { Vector } from '../linalg/vector.js';
import type { RuleProblem } from '../parameter/path.js';
import { ConvexProblem } from '../solvers/convex-problem.js';
import { isLarge } from '../solvers/costs.js';
import type { ProblemOptions } from './options.js';
import { type Plan, planProblem } from './plan.js';

/** With any of these, the non-zeros of x are not its degrees of freedom. */
const NOT_PLAIN_LASSO = ['basis', 'complex', 'lower', 'upper', 'simplex', 'l1Radius', 'l2Radius'] as const;

/** `b` is the data of the plan's rows. */
export function ruleProblem(plan: Plan, b: Vector): RuleProblem {
  const { solver, problem, rows } = plan;
  const { A, weights, measurements } = rows;
  const { lossName: loss, shape, nonnegative } = problem;
  const intercept = problem.intercept && loss !== 'squares';
  const options: ProblemOptions = { ...plan.options, shape, intercept, rowWeights: weights?.toArray() };
  const isPlain = !A.complexInput && NOT_PLAIN_LASSO.every((name) => options[name] === undefined);
  const counts = loss === 'poisson' ? problem.lossFor(A, weights) : undefined;
  counts?.setData(b);
  return {
    A,
    b,
    solver,
    measurements,
    loss,
    deviance: counts && ((residual) => 2 * counts.value(residual)),
    denoisedShape: plan.penalty === 'tv' && A.multipleOfIdentity !== undefined ? shape : undefined,
    isLasso: plan.penalty === 'l1' && loss === 'squares' && isPlain,
    isLarge: () => isLarge(new ConvexProblem(A, noPenalty())),
    rebuild(chosen): Plan['solver'] {
      const all = options.rowWeights;
      const rowWeights = chosen && all ? Array.from(chosen.indices, (row) => all[row]) : all;
      return planProblem(chosen?.A ?? A, { ...options, rowWeights }).solver;
    },
    unpenalised(): Plan['solver'] {
      const constraints = Object.fromEntries(CONSTRAINT_OPTIONS.map((name) => [name, options[name]]));
      const own = planProblem(A, {
        ...constraints,
        intercept,
        nonnegative: nonnegative || plan.penalty === 'entropy',
        complex: options.basis || options.regulariser ? undefined : options.complex,
      });
      own.solver.reset(own.rows.data(b));
      return own.solver;
    },
  };
}
