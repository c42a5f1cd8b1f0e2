import type { Penalty } from '../../functions/penalty.js';
import { Control } from '../../iteration/control.js';
import { iterate, type Outcome } from '../../iteration/driver.js';
import type { PenalisedSolver } from '../../iteration/penalised.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { scope } from '../../runtime/heap.js';
import { Admm } from './admm.js';
import { PrimalDual } from './primal-dual.js';
import { type ProximalIteration, ProximalProblem } from './problem.js';
import { ProjectedNewton } from './projected-newton.js';
import { ProximalGradient } from './proximal-gradient.js';
import { blockSparsityOf, WorkingSet } from './working-set.js';

export type ProximalMethod = 'fista' | 'ista' | 'admm' | 'primal-dual' | 'working-set' | 'projected-newton';

/** How far above its typical size λ counts as infinite. */
const UNBOUNDED = 1e10;
const LIMIT_ITERATIONS = 500;

function iterationFor(problem: ProximalProblem, method: ProximalMethod): ProximalIteration {
  const sparsity = method === 'working-set' && blockSparsityOf(problem.penalty);
  if (sparsity) return new WorkingSet(problem, sparsity);
  if (method === 'projected-newton') return new ProjectedNewton(problem);
  if (method === 'admm') return new Admm(problem);
  if (method === 'primal-dual') return new PrimalDual(problem);
  return new ProximalGradient(problem, { accelerated: method !== 'ista' });
}

/** Any penalty with any operator, by a proximal method. The method documents the stopping test. */
export class ProximalSolver implements PenalisedSolver {
  private readonly problem: ProximalProblem;
  private readonly iteration: ProximalIteration;
  private knownLimit: { lambda: number; residualNorm: number } | undefined;

  /**
   * `loss` is the data term as a function of A x − b, by default ½‖·‖². If the unknowns were rescaled, the size
   * of λ is judged from the `original` problem.
   */
  constructor(
    A: LinearMap,
    penalty: Penalty,
    private readonly method: ProximalMethod = 'fista',
    loss?: Penalty,
    private readonly original: { A: LinearMap; penalty: Penalty } = { A, penalty },
  ) {
    this.problem = new ProximalProblem(A, penalty, loss);
    this.iteration = iterationFor(this.problem, method);
  }

  reset(b: Vector, x0?: Vector): void {
    this.problem.setData(b);
    this.iteration.reset(x0);
    this.knownLimit = undefined;
  }

  solve(lambda: number, control: Control, slack = 1): Outcome {
    this.problem.lambda = lambda;
    const { verifiedTolerance, steeringTolerance } = this.problem;
    this.iteration.begin(slack * (control.tolerance ?? (slack > 1 ? steeringTolerance : verifiedTolerance)));
    return { ...iterate(this.iteration, control), duals: this.iteration.duals?.() };
  }

  guessLambda(residualNorm: number): number {
    return this.typicalLambda() * Math.min(1, residualNorm / this.problem.b.norm() || 1);
  }

  limit(): { lambda: number; residualNorm: number } {
    this.knownLimit ??= scope(() => {
      const { problem } = this;
      const unbounded = UNBOUNDED * this.typicalLambda();
      const iteration = iterationFor(problem, this.method);
      problem.lambda = unbounded;
      iteration.reset(undefined);
      iteration.begin(problem.defaultTolerance);
      const control = new Control({ maxIterations: LIMIT_ITERATIONS }, 'the limit');
      const { residualNorm, iterations } = iterate(iteration, control);
      // A threshold that was found by iteration gets a margin.
      return { lambda: (iterations > 0 ? 2 : 1) * iteration.threshold() || unbounded, residualNorm };
    });
    return this.knownLimit;
  }

  /** A λ at which the data term and the penalty have a like say, worked out for least squares and then converted. */
  private typicalLambda(): number {
    const { b, loss } = this.problem;
    const { A, penalty } = this.original;
    const forSquares = scope(() => {
      const descent = A.adjointInto(b, Vector.empty(A.cols));
      const { analysis } = penalty;
      if (analysis?.outer.dualNorm(Vector.empty(analysis.K.rows).fill(1)))
        return descent.norm() / (Math.sqrt(A.rows) * analysis.K.normBound());
      const threshold = penalty.dualNorm(descent);
      if (threshold > 0) return threshold;
      // What the best multiple of the gradient gains, against what the penalty charges for it.
      const length = (descent.norm() / A.applyInto(descent, Vector.empty(A.rows)).norm()) ** 2 || 0;
      const x = descent.clone().scale(length);
      (analysis ? analysis.inner : penalty)?.prox(x, 0, x);
      return Math.abs(descent.dot(x) / penalty.value(x));
    });
    const typical = (forSquares * 2 * loss.value(b)) / b.dot(b);
    return typical > 0 && typical < Infinity ? typical : 1;
  }
}
