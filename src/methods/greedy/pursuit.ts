import type { Iteration } from '../../iteration/driver.js';
import type { Measures, Status, Warning } from '../../iteration/result.js';
import type { Vector } from '../../linalg/vector.js';
import { checkNonnegative } from '../../runtime/checks.js';
import type { Indices } from '../../runtime/span.js';
import type { GreedyProblem, SparsityOptions } from './problem.js';
import type { SupportFit } from './support-fit.js';

export interface ThresholdingOptions extends SparsityOptions {
  /** If given, a step that changes x by at most this share of it also counts as converged. The paper uses 1e-3. */
  changeTolerance?: number;
}

export interface PursuitRule {
  /** The most non-zeros. */
  readonly nonzeros: number;
  readonly maxIterations: number;
  readonly changeTolerance?: number;
  readonly remedy?: string;
  /** How many steps without a change prove a fixed point. Default 1. */
  readonly patience?: number;
  /** Whether a step that does not lower the residual is taken back, and ends the run. */
  readonly isMonotone?: boolean;
  /** The next support, from the coefficients of the unit columns and their correlations with the residual. */
  select(coefficients: Vector, correlations: Vector): Indices;
}

/** Selects a support and fits it by least squares, until the residual is small or nothing changes. */
export class Pursuit implements Iteration {
  readonly method: string;
  readonly remedy: string;
  readonly maxIterations: number;
  readonly x: Vector;
  private readonly coefficients: Vector;
  private readonly correlations: Vector;
  private readonly before: Vector;
  private readonly changeTolerance: number;
  private change = Infinity;
  private idleSteps = 0;

  constructor(
    private readonly problem: GreedyProblem,
    private readonly refit: SupportFit,
    private readonly rule: PursuitRule,
  ) {
    const { x } = problem;
    this.method = problem.method;
    this.maxIterations = rule.maxIterations;
    this.remedy =
      rule.remedy ?? 'for noisy data give the noise level, and for similar columns try basisPursuit';
    this.x = x;
    [this.coefficients, this.correlations, this.before] = [x.clone(), x.clone(), x.clone()];
    const { changeTolerance, nonzeros } = rule;
    this.changeTolerance =
      changeTolerance === undefined ? -1 : checkNonnegative(changeTolerance, 'changeTolerance');
    const start = problem.coefficients(this.coefficients);
    if (problem.largest(start, x.length).length > nonzeros) refit.fit(problem.largest(start, nonzeros));
  }

  stop(): Status | undefined {
    const status = this.problem.fits() ?? (this.change <= this.changeTolerance ? 'converged' : undefined);
    return status ?? (this.idleSteps >= (this.rule.patience ?? 1) ? 'stalled' : undefined);
  }

  step(): void {
    const { problem, rule, x, before, coefficients, correlations } = this;
    const last = problem.residual.norm();
    before.copy(x);
    this.refit.fit(
      rule.select(problem.coefficients(coefficients), problem.correlate(problem.residual, correlations)),
    );
    if (rule.isMonotone && !(problem.residual.norm() < last)) {
      x.copy(before);
      problem.measure();
    }
    // In the units of the columns, so that none of them hides the others.
    const moved = before.add(-1, x).divide(before, problem.inverseNorms).norm();
    this.change = moved === 0 ? 0 : moved / problem.coefficients(coefficients).norm();
    this.idleSteps = moved === 0 ? this.idleSteps + 1 : 0;
  }

  warning(): Warning | undefined {
    const { problem, x } = this;
    const { rows, cols } = problem.A;
    if (cols <= rows || problem.largest(x, cols).length < rows) return undefined;
    const message =
      'x has a non-zero for every row, which fits any data; give fewer nonzeros or the noise level';
    return { code: 'not-sparse', message };
  }

  merit(): number {
    return this.problem.residual.norm();
  }

  measure(): Measures {
    return this.problem.measure();
  }
}
