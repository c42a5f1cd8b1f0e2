// Settles λ, given or by a rule, and solves for it.
import type { Control } from '../iteration/control.js';
import type { Outcome } from '../iteration/driver.js';
import { noiseNorm } from '../iteration/noise.js';
import type { Result } from '../iteration/result.js';
import type { Vector } from '../linalg/vector.js';
import { DEFAULT_TAU, RULE_OPTIONS, RULES, refuse, solveByRule } from '../parameter/rules.js';
import { checkChoice, checkNonnegative, checkPositive } from '../runtime/checks.js';
import { unsupported } from '../runtime/errors.js';
import type { LambdaOptions } from './options.js';
import { inUserUnits, type Plan, startOf } from './plan.js';
import { ruleProblem } from './rule-problem.js';

/** An outcome, and what its result says about λ. */
export interface Answer {
  outcome: Outcome;
  extra: Pick<Result, 'lambda' | 'rule' | 'curve' | 'intercept'>;
}

/** An option that only a rule for λ reads. `tau` also serves an early stop. */
function optionOfRule(options: LambdaOptions): string | undefined {
  return RULE_OPTIONS.find((name) => options[name] !== undefined && name !== 'tau');
}

/** The λ that the options fix, or undefined if a rule has to choose. */
export function fixedLambda({ penalty }: Plan, options: LambdaOptions): number | undefined {
  const { lambda, noise, noiseStd, relativeNoise, tau } = options;
  const hasNoise = (noise ?? noiseStd ?? relativeNoise) !== undefined;
  if (tau !== undefined && !hasNoise) refuse('tau needs a noise level: noise, noiseStd or relativeNoise');
  if (typeof lambda === 'string') return undefined;
  if (lambda === undefined && (penalty !== 'none' || hasNoise)) return undefined;
  const stray = optionOfRule(options);
  if (stray) throw unsupported(`${stray} does not apply unless a rule chooses lambda`);
  if (lambda === undefined) return 0;
  checkNonnegative(lambda, 'lambda');
  if (hasNoise)
    refuse('give either a number for lambda or a noise level from which to choose it; found both');
  if (penalty === 'none' && lambda > 0)
    throw unsupported(`lambda must be left out for the penalty 'none'; found ${lambda}`);
  return lambda;
}

export function describeLambda({ penalty }: Plan, lambda: number): Answer['extra'] {
  return penalty === 'none' ? {} : { lambda };
}

function stoppedEarly({ solver }: Plan, b: Vector, options: LambdaOptions, control: Control): Answer {
  const stray = optionOfRule(options);
  if (stray) throw unsupported(`the option ${stray} does not apply to the penalty 'none'`);
  const noise =
    noiseNorm(options, b) ??
    refuse("the rule 'discrepancy' needs a noise level: noise, noiseStd or relativeNoise");
  control.residualTarget = checkPositive(options.tau ?? DEFAULT_TAU, 'tau') * noise;
  const outcome = solver.solve(0, control);
  const status = outcome.status === 'converged' ? 'infeasible' : outcome.status;
  return { outcome: { ...outcome, status }, extra: { rule: 'discrepancy' } };
}

function settle(plan: Plan, stated: Vector, options: LambdaOptions, control: Control): Answer {
  const { rows, solver } = plan;
  const b = rows.data(stated);
  const given = fixedLambda(plan, options);
  solver.reset(b, startOf(plan, control));
  if (given !== undefined)
    return { outcome: solver.solve(given, control), extra: describeLambda(plan, given) };

  const rule =
    options.lambda === undefined
      ? undefined
      : checkChoice(options.lambda, 'lambda, if it is not a number,', RULES);
  if (plan.penalty !== 'none') return solveByRule(ruleProblem(plan, stated, b), rule, options, control);
  if (rule !== undefined && rule !== 'discrepancy')
    throw unsupported(`the rule '${rule}' needs a penalty; found 'none'`);
  return stoppedEarly(plan, b, options, control);
}

/** Solves the plan's problem for the user's data b. */
export function answer(plan: Plan, b: Vector, options: LambdaOptions, control: Control): Answer {
  const { rows, units } = plan;
  const run = (): Answer => settle(plan, b, options, control);
  const { outcome, extra } = units ? control.showing(units.leave, run) : run();
  const intercept = rows.intercept(outcome.x, b) ?? outcome.intercept;
  return {
    outcome: inUserUnits(plan, outcome),
    extra: intercept === undefined ? extra : { ...extra, intercept },
  };
}
