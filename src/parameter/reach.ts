import type { Control } from '../iteration/control.js';
import type { Outcome } from '../iteration/driver.js';
import type { RuleProblem } from './path.js';

/** Each stage ends at four times the steps of the one before, or more. */
const STAGES = [32, 224, 768];
/** How many more such stages a solver's own limit on steps has room for. */
const STAGES_LEFT = 2;

/** A residual is 'unreachable' by a proof, and 'unlikely' if it could be reached only after hopelessly many steps. */
export type Reach = 'reachable' | 'unlikely' | 'unreachable';

/**
 * Whether a fit without a penalty can bring the residual norm down to the target. On a large ill-posed problem that
 * fit never ends, and its residual falls with the logarithm of the steps, so the answer comes from its rate.
 */
export function reachOf(problem: RuleProblem, target: number, control: Control): Reach {
  const unpenalised = problem.unpenalised();
  const judge = ({ status, residualNorm, gap = 0 }: Outcome): Reach => {
    if (residualNorm <= target || status !== 'converged') return 'reachable';
    return residualNorm ** 2 - 2 * gap > target ** 2 ? 'unreachable' : 'unlikely';
  };
  let [last, gain] = [Infinity, 0];
  for (const maxIterations of STAGES) {
    const outcome = unpenalised.solve(0, control.inner({ maxIterations }));
    if (outcome.residualNorm <= target || outcome.status !== 'max-iterations') return judge(outcome);
    [last, gain] = [outcome.residualNorm, last - outcome.residualNorm];
  }
  if (last - STAGES_LEFT * gain <= target) return 'reachable';
  return problem.isLarge() ? 'unlikely' : judge(unpenalised.solve(0, control.inner()));
}

/** The outcome of a search that could not bring the residual down to the noise level. */
export function outOfReach(outcome: Outcome, reach: Reach): Outcome {
  if (reach === 'unreachable') return { ...outcome, status: 'infeasible' };
  const message =
    'no λ that can be solved for fits the data as closely as the noise level asks; the level is probably too low';
  return { ...outcome, status: 'stalled', warnings: [{ code: 'noise-too-low', message }] };
}
