// A plan as the rules for λ see it.
import { CONSTRAINT_OPTIONS } from '../functions/constraints/read-constraints.js';
import { readLoss } from '../functions/losses/read-loss.js';
import { noPenalty } from '../functions/penalties/elastic-net.js';
import type { Penalty } from '../functions/penalty.js';
import type { LossName } from '../functions/types.js';
import { Vector } from '../linalg/vector.js';
import { isStored } from '../operators/matrices/stored.js';
import type { RuleProblem, Statement } from '../parameter/path.js';
import type { NumberArray } from '../runtime/checks.js';
import { emptyIndices } from '../runtime/span.js';
import { ConvexProblem } from '../solvers/convex-problem.js';
import { isLarge } from '../solvers/costs.js';
import { keptRows } from './normalise/rows.js';
import { substituted } from './normalise/substitution.js';
import type { ProblemOptions } from './options.js';
import { type Plan, planProblem } from './plan.js';

/** With any of these, the non-zeros of x are not its degrees of freedom. */
const NOT_PLAIN_LASSO = [
  'basis',
  'complex',
  'lower',
  'upper',
  'simplex',
  'l1Radius',
  'l2Radius',
  'equalities',
  'inequalities',
] as const;

/** Cross-validation scores these by twice their own value. */
const SELF_SCORED: readonly LossName[] = ['logistic', 'quantile'];

/** Columns count as uneven if their lengths differ by more than this factor, and as empty beyond the second. */
const [UNEVEN, EMPTY] = [100, 1e15];

/** The plan's solver for data as the user gives them. */
function statedSolver({ rows, solver, units }: Plan): Plan['solver'] {
  let given: Vector;
  const data = (b: Vector): Vector => {
    given = b;
    return rows.data(b);
  };
  if (!rows.isChanged && !units) return solver;
  return substituted(solver, {
    data,
    intercept: (x) => rows.intercept(x, given),
    enter: (x0) => x0 && (units?.enter(x0) ?? x0),
    leave: units?.leave,
  });
}

function statement({ problem, options, foldOptions = options }: Plan, given: Vector): Statement {
  const { A, rowWeights, shape } = problem;
  const rows = keptRows(A, rowWeights);
  const weights = rows.weights?.toArray();
  const indices = rows.isChanged ? rowWeights?.support(emptyIndices(rowWeights.length)).toArray() : undefined;
  return {
    A: rows.A,
    b: rows.data(given),
    weights,
    origin: indices && rowWeights && { indices, count: rowWeights.length },
    deviance: SELF_SCORED.includes(problem.lossName)
      ? (b, own) => {
          const loss = readLoss(
            { ...options, rowWeights: own.toArray() },
            { rows: b.length, complexOutput: false },
          ) as Penalty;
          loss.setData(b);
          return (residual) => 2 * loss.value(residual);
        }
      : undefined,
    rebuild(chosen): Plan['solver'] {
      const own = chosen && weights ? Array.from(chosen.indices, (row) => weights[row]) : weights;
      return statedSolver(planProblem(chosen?.A ?? rows.A, { ...foldOptions, shape, rowWeights: own }));
    },
  };
}

/** Where the shortest column's pull on noise, or its curvature, matches the penalty's. */
function shortestLambda({ rows: { A }, problem, options, penalty }: Plan): RuleProblem['shortestLambda'] {
  if (!isStored(A)) return undefined;
  const lengths = A.columnSquares().clone().sqrt();
  const isEntrywise = options.weights?.length === A.cols && !options.basis && !options.regulariser;
  const weights = isEntrywise ? Vector.of(options.weights as NumberArray) : undefined;
  if (weights) lengths.divide(lengths, penalty === 'l2' ? weights.sqrt() : weights);
  const longest = lengths.max();
  const shortest = 1 / lengths.divide(lengths.clone().fill(1), lengths, longest / EMPTY).max();
  if (!(longest > UNEVEN * shortest)) return undefined;
  const slopeAt = {
    squares: (rms: number) => rms,
    huber: (rms: number) => Math.min(rms, options.huberThreshold ?? rms),
  }[problem.lossName as string];
  return (rms) => {
    const slope = slopeAt?.(rms) ?? 1;
    return penalty === 'l2' ? (shortest ** 2 * slope) / rms : shortest * slope;
  };
}

/** `b` is what the plan's rows make of the `given` data. */
export function ruleProblem(plan: Plan, given: Vector, b: Vector): RuleProblem {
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
    nonnegative,
    loss,
    deviance: counts && ((residual) => 2 * counts.value(residual)),
    denoisedShape: plan.penalty === 'tv' && A.multipleOfIdentity !== undefined ? shape : undefined,
    isLasso: plan.penalty === 'l1' && loss === 'squares' && isPlain,
    isLarge: () => isLarge(new ConvexProblem(A, noPenalty())),
    stated: () => statement(plan, given),
    shortestLambda: shortestLambda(plan),
    rebuild: () => planProblem(A, options).solver,
    unpenalised(): Plan['solver'] {
      const constraints = Object.fromEntries(CONSTRAINT_OPTIONS.map((name) => [name, options[name]]));
      const own = planProblem(A, {
        ...constraints,
        intercept,
        equalities: options.equalities,
        inequalities: options.inequalities,
        nonnegative: nonnegative || plan.penalty === 'entropy',
        complex: options.basis || options.regulariser ? undefined : options.complex,
      });
      own.solver.reset(own.rows.data(b));
      return own.solver;
    },
  };
}
