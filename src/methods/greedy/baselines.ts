// Three more rules for "select a support, refit". They stop as `dtam` does.
import { defineSolver, type Solver } from '../../iteration/solver.js';
import { fillAt, selectLargest } from '../../linalg/select.js';
import { Vector } from '../../linalg/vector.js';
import type { OperatorLike } from '../../operators/types.js';
import { checkNonnegative, checkPositive, type NumberArray } from '../../runtime/checks.js';
import { emptyIndices, type Indices } from '../../runtime/span.js';
import { type GreedyOptions, GreedyProblem } from './problem.js';
import { Pursuit, type ThresholdingOptions } from './pursuit.js';
import { SupportFit } from './support-fit.js';

/** Correlations this many times those of random columns show that the columns are alike. */
const COHERENT = 2;

export interface StompOptions extends GreedyOptions {
  /** A stage adds the columns whose correlation exceeds this many times ‖Ax − b‖ / √m. Default 2.5. */
  threshold?: number;
  /** The most non-zero entries. Default: min(m, n), up to 2048. */
  nonzeros?: number;
}

export interface NtpOptions extends ThresholdingOptions {
  /** The paper's λ, for unit columns. Default 1. */
  stepSize?: number;
  /** α: the weight of the term that drives the selection towards zeros and ones. Default 5. */
  concavity?: number;
}

/**
 * Dai and Milenkovic, "Subspace pursuit for compressive sensing signal reconstruction": fits the support and the k
 * best other columns, keeps the k largest and refits, while the residual falls. Default: 150 steps.
 */
export const subspacePursuit: Solver<[A: OperatorLike, b: NumberArray, options: ThresholdingOptions]> =
  defineSolver((A: OperatorLike, b: NumberArray, options: ThresholdingOptions) => {
    const problem = new GreedyProblem('subspace-pursuit', A, b, options, ['nonzeros', 'changeTolerance']);
    const k = problem.checkNonzeros(options.nonzeros);
    const refit = new SupportFit(problem, Math.min(2 * k, problem.A.cols));
    const iteration = new Pursuit(problem, refit, {
      nonzeros: k,
      maxIterations: 150,
      changeTolerance: options.changeTolerance,
      isMonotone: true,
      select(u, correlations): Indices {
        refit.fit(problem.largest(fillAt(u, problem.largest(correlations, k), 1), 2 * k));
        return problem.largest(problem.coefficients(u), k);
      },
    });
    return { iteration, control: problem.control };
  });

/**
 * Donoho, Tsaig, Drori and Starck, "Sparse solution of underdetermined systems of linear equations by stagewise
 * orthogonal matching pursuit". It needs no sparsity level, and stalls when no column passes. Default: 50 stages.
 */
export const stomp: Solver<[A: OperatorLike, b: NumberArray, options?: StompOptions]> = defineSolver(
  (A: OperatorLike, b: NumberArray, options: StompOptions = {}) => {
    const problem = new GreedyProblem('stomp', A, b, options, ['nonzeros', 'threshold']);
    const most = problem.checkNonzeros(options.nonzeros ?? Math.min(problem.capacity, 2048));
    const threshold = checkPositive(options.threshold ?? 2.5, 'threshold') / Math.sqrt(problem.A.rows);
    let isCoherent = false;
    const iteration = new Pursuit(problem, new SupportFit(problem, most), {
      nonzeros: most,
      maxIterations: 50,
      remedy:
        'for noisy data give the noise level. With few rows or many non-zeros, lower threshold or use omp',
      select(u, correlations): Indices {
        const room = most - problem.largest(u, most).length;
        const formal = threshold * problem.residual.norm();
        // The paper's level supposes random columns. Those that share a direction would all pass it together.
        const seen = threshold * Math.sqrt(problem.A.rows / problem.A.cols) * correlations.norm();
        isCoherent ||= options.threshold === undefined && seen > COHERENT * formal;
        const chosen = problem.largest(correlations, room, isCoherent ? seen : formal);
        const isHidden = isCoherent && chosen.length === 0;
        fillAt(u, isHidden ? problem.largest(correlations, Math.min(room, 1), formal) : chosen, 1);
        return problem.largest(u, most);
      },
    });
    return { iteration, control: problem.control };
  },
);

/**
 * Zhao and Luo's natural thresholding pursuit, with the regulariser α Σ uᵢ² wᵢ(1 − wᵢ) and one linearisation in
 * each step. Default: 150 steps.
 */
export const ntp: Solver<[A: OperatorLike, b: NumberArray, options: NtpOptions]> = defineSolver(
  (A: OperatorLike, b: NumberArray, options: NtpOptions) => {
    const problem = new GreedyProblem('ntp', A, b, options, [
      'nonzeros',
      'changeTolerance',
      'stepSize',
      'concavity',
    ]);
    const k = problem.checkNonzeros(options.nonzeros);
    const stepSize = checkPositive(options.stepSize ?? 1, 'stepSize');
    const concavity = checkNonnegative(options.concavity ?? 5, 'concavity');
    const [kept, misfit, room] = [
      Vector.empty(problem.A.cols),
      Vector.empty(problem.A.rows),
      emptyIndices(k),
    ];
    const iteration = new Pursuit(problem, new SupportFit(problem, k), {
      nonzeros: k,
      maxIterations: 150,
      changeTolerance: options.changeTolerance,
      select(u, work): Indices {
        fillAt(kept.fill(0), problem.largest(u.add(stepSize, work), k), 1).multiply(kept, u);
        problem.A.residual(work.multiply(kept, problem.inverseNorms), problem.b, misfit);
        // The negative gradient in w.
        problem
          .correlate(misfit, work)
          .combine(-2, work, 2 * concavity, kept)
          .add(-concavity, u);
        return selectLargest(work.multiply(work, u), -Infinity, room);
      },
    });
    return { iteration, control: problem.control };
  },
);
