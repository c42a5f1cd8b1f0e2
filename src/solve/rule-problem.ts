// A plan as the rules for λ see it.
import { CONSTRAINT_OPTIONS } from '../functions/constraints/read-constraints.js';
import { readLoss } from '../functions/losses/read-loss.js';
import type { Vector } from '../linalg/vector.js';
import type { RuleProblem } from '../parameter/path.js';
import { type Plan, planProblem } from './plan.js';

/** With any of these, the non-zeros of x are not its degrees of freedom. */
const NOT_PLAIN_LASSO = ['basis', 'complex', 'lower', 'upper', 'simplex', 'l1Radius', 'l2Radius'] as const;

export function ruleProblem(plan: Plan, b: Vector): RuleProblem {
  const { A, solver, nonnegative, options, shape } = plan;
  const { loss = 'squares', rowWeights } = options;
  const isPlain = !A.complexInput && NOT_PLAIN_LASSO.every((name) => options[name] === undefined);
  const counts = loss === 'poisson' ? readLoss(options, A) : undefined;
  counts?.setData(b);
  return {
    A,
    b,
    solver,
    measurements: Math.max(1, A.rows - (plan.folding?.lostRows ?? 0)),
    loss,
    deviance: counts && ((residual) => 2 * counts.value(residual)),
    denoisedShape: plan.penalty === 'tv' && A.multipleOfIdentity !== undefined ? shape : undefined,
    isLasso: plan.penalty === 'l1' && loss === 'squares' && isPlain,
    rebuild(rows): Plan['solver'] {
      const weights = rows && rowWeights ? Array.from(rows.indices, (row) => rowWeights[row]) : rowWeights;
      return planProblem(rows?.A ?? A, { ...options, shape, rowWeights: weights }).solver;
    },
    unpenalised(): Plan['solver'] {
      const constraints = Object.fromEntries(CONSTRAINT_OPTIONS.map((name) => [name, options[name]]));
      const { solver, folding } = planProblem(A, {
        ...constraints,
        intercept: options.intercept,
        nonnegative: nonnegative || plan.penalty === 'entropy',
        complex: options.basis || options.regulariser ? undefined : options.complex,
      });
      solver.reset(folding?.data(b) ?? b);
      return solver;
    },
  };
}
