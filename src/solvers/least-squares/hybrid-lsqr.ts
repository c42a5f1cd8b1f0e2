import { Control } from '../../iteration/control.js';
import type { Iteration } from '../../iteration/driver.js';
import type { Measures, Result, SolverOptions, Status } from '../../iteration/result.js';
import { defineSolver, type Solver } from '../../iteration/solver.js';
import { Random } from '../../linalg/random.js';
import { gcvScore, lambdaForResidual, meanSums, robustFactor } from '../../linalg/spectral-measure.js';
import { Vector } from '../../linalg/vector.js';
import { readData, readOperator } from '../../operators/convert.js';
import type { LinearMap } from '../../operators/linear-map.js';
import type { OperatorLike } from '../../operators/types.js';
import { checkChoice, checkPositive, type NumberArray } from '../../runtime/checks.js';
import { WellposedError } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import { DampedSystem, type Norms, Optimality, Pencil } from './damped-system.js';
import { DISCREPANCY_STOP_OPTIONS, type DiscrepancyStop, residualTarget } from './krylov.js';
import { Projection } from './projection.js';
import { randomProbes } from './spectra.js';

const RULES = ['discrepancy', 'robust-gcv', 'gcv'] as const;
const MOST_STEPS = 500;
const MOST_BASIS_ENTRIES = 2 ** 26;
/** λ is sought this far to either side of ‖A‖², and by GCV on a grid of this ratio. */
const [LEAST, MOST] = [1e-24, 1e8];
const GRID_RATIO = 10 ** (1 / 16);

export interface HybridOptions extends SolverOptions, DiscrepancyStop {
  /** A positive number, or the rule. Default: 'discrepancy' with a noise level, otherwise 'robust-gcv'. */
  lambda?: number | (typeof RULES)[number];
  /** For the random probes of GCV. Default 0. */
  seed?: number;
}

/** Chooses λ for the subspace as it is now. `isMet` is false if the rule ran into the lower end of its range. */
type Chooser = (data: Projection) => { lambda: number; isMet: boolean };

function byDiscrepancy(target: number): Chooser {
  return (data) => {
    const scale = data.scale || 1;
    const lambda = lambdaForResidual(data, target, LEAST * scale, MOST * scale);
    return { lambda, isMet: Math.sqrt(data.sums(lambda).ff) <= (1 + 1e-6) * target };
  };
}

/** The GCV function of the whole problem, whose traces are projected in step with the data. */
function byGcv(A: LinearMap, isRobust: boolean, random: Random, steps: number): Chooser {
  const probes = randomProbes(A, random, steps);
  return (data) => {
    for (const probe of probes) probe.extend();
    const scale = data.scale || 1;
    let best = { lambda: scale, score: Infinity, h: Infinity };
    for (let lambda = 100 * scale; lambda > LEAST * scale; lambda /= GRID_RATIO) {
      const { h, hh } = meanSums(probes, lambda);
      if (h > 0.95 * A.rows) break;
      const plain = gcvScore(Math.sqrt(data.sums(lambda).ff), h, A.rows);
      const score = isRobust ? plain * robustFactor(hh, A.rows) : plain;
      if (score < (1 - 1e-9) * best.score) best = { lambda, score, h };
      if (h > 1.25 * best.h + 8) break;
    }
    return { lambda: best.lambda, isMet: true };
  };
}

class HybridLsqr implements Iteration {
  readonly method = 'hybrid-lsqr';
  lambda = 0;
  private readonly projection: Projection;
  private readonly pencil: Pencil;
  private isMet = false;
  private isSteady = false;

  constructor(
    A: LinearMap,
    private readonly b: Vector,
    readonly x: Vector,
    readonly maxIterations: number,
    private readonly tolerance: number,
    private readonly choose: Chooser,
  ) {
    this.pencil = new Pencil(A);
    this.projection = new Projection(A, b, maxIterations, maxIterations);
  }

  stop(): Status | undefined {
    const { projection, tolerance } = this;
    if (this.lambda === 0) return undefined;
    const { hf, ff, gap } = projection.sums(this.lambda);
    const objective = (hf + ff) / 2;
    if (projection.isComplete && !this.isMet) return 'infeasible';
    if (this.isMet && this.isSteady && (projection.isComplete || gap <= tolerance ** 2 * objective)) {
      const norms = this.evaluate();
      const test = new Optimality(this.pencil, this.lambda, 0);
      const measures = test.measures(norms);
      if ((measures.gap ?? 0) <= tolerance ** 2 * measures.objective || test.holds(norms)) return 'converged';
      if (projection.isComplete) return 'stalled';
    }
    return projection.steps >= this.maxIterations && !projection.isComplete ? 'max-iterations' : undefined;
  }

  step(): void {
    const { projection } = this;
    projection.extend();
    const { lambda, isMet } = this.choose(projection);
    this.isSteady = Math.abs(lambda / this.lambda - 1) <= 1e-3;
    [this.lambda, this.isMet] = [lambda, isMet];
    projection.solution(lambda, this.x);
  }

  measure(): Measures {
    return new Optimality(this.pencil, this.lambda).measures(this.evaluate());
  }

  private evaluate(): Norms {
    return scope(() => {
      const system = new DampedSystem(new Optimality(this.pencil, this.lambda), this.b);
      this.pencil.normA = Math.max(this.pencil.normA, Math.sqrt(this.projection.scale));
      return system.evaluate(this.x, Vector.empty(system.rows), Vector.empty(system.cols));
    });
  }
}

/**
 * Minimises ½‖Ax − b‖² + ½λ‖x‖² on a growing Krylov subspace, choosing λ anew on the projected problem at every
 * step, so that running on does no harm: Chung and Gazzola, "Computational methods for large-scale inverse problems:
 * a survey on hybrid projection methods".
 *
 * It has converged when the last step moved λ by at most 0.1%, and `gap` ≤ tolerance² · objective, up to rounding.
 * Defaults: tolerance 1e-7 for a given λ and 1e-3 for a rule; 500 steps, or as many as 512 MiB of basis vectors hold.
 * A step reads A once, and GCV once more for each probe. The subspace is that of b: x0 is only the iterate before
 * the first step.
 */
export const hybridLsqr: Solver<
  [A: OperatorLike, b: NumberArray, options?: HybridOptions],
  Result & { lambda: number }
> = defineSolver((operator: OperatorLike, data: NumberArray, options: HybridOptions = {}) => {
  const control = new Control(options, 'hybridLsqr', ['lambda', 'seed', ...DISCREPANCY_STOP_OPTIONS]);
  const A = readOperator(operator);
  const b = readData(data, A);
  const target = residualTarget(options, b);
  const given = options.lambda ?? (target === undefined ? 'robust-gcv' : 'discrepancy');
  const rule =
    typeof given === 'string' ? checkChoice(given, 'lambda, if it is not a number,', RULES) : undefined;
  if ((rule === 'discrepancy') !== (target !== undefined)) {
    const found = `found lambda ${given} and ${target === undefined ? 'none' : 'one'}`;
    throw new WellposedError(
      'INVALID_ARGUMENT',
      `a noise level goes with lambda 'discrepancy', and only with it; ${found}`,
    );
  }
  const random = new Random(options.seed);
  const room = Math.max(2, Math.min(MOST_STEPS, Math.floor(MOST_BASIS_ENTRIES / A.cols)));
  const steps = Math.min(control.maxIterations ?? room, Math.min(A.rows, A.cols) + 2);
  const fixed = rule ? 0 : checkPositive(given, 'lambda');
  let choose: Chooser = () => ({ lambda: fixed, isMet: true });
  if (target !== undefined) choose = byDiscrepancy(target);
  else if (rule) choose = byGcv(A, rule === 'robust-gcv', random, steps);
  const x = control.start(A.cols) ?? Vector.zeros(A.cols);
  const iteration = new HybridLsqr(A, b, x, steps, control.tolerance ?? (rule ? 1e-3 : 1e-7), choose);
  return { iteration, control, extra: () => (rule ? { lambda: iteration.lambda, rule } : { lambda: fixed }) };
});
