// What the rules see of a problem: its solutions along falling λ.
import type { LossName } from '../functions/types.js';
import type { PenalisedSolver } from '../iteration/penalised.js';
import type { CurvePoint } from '../iteration/result.js';
import type { Shape } from '../linalg/fft.js';
import type { Vector } from '../linalg/vector.js';
import type { LinearMap } from '../operators/linear-map.js';

/** Solves that only steer a rule are rough, by this factor on the tolerance. */
export const ROUGH_SLACK = 30;

/** These expect outliers, and grow as the residual does. */
export const ROBUST_LOSSES: readonly LossName[] = ['huber', 'l1', 'quantile'];

/** A problem whose rows are as the user gave them. */
export interface Statement extends Pick<RuleProblem, 'A' | 'b' | 'rebuild'> {
  readonly weights?: Float64Array;
  /** The deviance of these rows as a function of their residual, in the current scope, if the loss scores by its own. */
  deviance?(b: Vector, weights: Vector): (residual: Vector) => number;
  /** Which of the user's measurements these are, if not all, and how many those were. */
  readonly origin?: { readonly indices: ArrayLike<number>; readonly count: number };
}

export interface RuleProblem {
  readonly A: LinearMap;
  readonly b: Vector;
  /** How many rows are independent: fewer than A has if the data were centred. */
  readonly measurements: number;
  readonly loss: LossName;
  readonly nonnegative?: boolean;
  /** For counts: twice the data term, as a function of A x − b. */
  deviance?(residual: Vector): number;
  /** The shape of b, if the problem is to remove noise from b by total variation. */
  readonly denoisedShape?: Shape;
  /** It has been reset to b. */
  readonly solver: PenalisedSolver;
  /** Another solver with the same penalty, in the current scope: for A, or for these of its measurements. */
  rebuild(rows?: { A: LinearMap; indices: ArrayLike<number> }): PenalisedSolver;
  /** What cross-validation cuts its folds from, if the rows of A were centred, weighted or dropped. */
  stated?(): Statement;
  /** About the λ from which down the shortest column has a say, if the columns are uneven. */
  shortestLambda?(rmsResidual: number): number;
  /** Whether this is a lasso, whose degrees of freedom are its non-zeros. */
  readonly isLasso: boolean;
  /** A least-squares solver under the same constraints, in the current scope and reset to b, for λ = 0. */
  unpenalised(): PenalisedSolver;
  /** Whether only first-order methods can solve that. */
  isLarge(): boolean;
}

/** How the solution responds to noise of unit variance in b. */
export interface Traces {
  /** The trace of the derivative of A x by b: the degrees of freedom. */
  freedom: number;
  /** The expected square of the change in A x. */
  squares: number;
  /** ‖A‖² times the square of the change in x over that in A x: one at best, and one where it is not measured. */
  amplification: number;
  /** The expected square of the change in x over ‖x‖², where it is measured by probes. */
  unrest?: number;
}

export interface Influence extends Traces {
  /** The expected square of the change in x. */
  variance: number;
}

export interface Sample {
  readonly lambda: number;
  readonly residualNorm: number;
  /** The size of the residual in the noise's own metric: its norm, or for counts the root of the deviance. */
  readonly misfit: number;
  /** R(x) */
  readonly penalty: number;
}

/** Geometrically falling values of λ. */
export interface Grid {
  readonly top: number;
  readonly floor: number;
  readonly ratio: number;
  /** Whether some column is too short to have had a say at this λ, so that a flat or rising score means nothing yet. */
  isPremature?(lambda: number, rmsResidual: number): boolean;
}

export interface Path {
  /** The number of independent measurements. */
  readonly rows: number;
  readonly grid: Grid;
  /** The degree of R, taken to be one unless it is known to be quadratic. */
  readonly degree: number;
  /** Whether it is read off spectra, so that samples are precise and cost little. */
  readonly isSpectral: boolean;
  /** The solution at λ, or undefined if it is out of reach. */
  sample(lambda: number): Sample | undefined;
  /** Whether the score may only be resting at the sample taken last, until a much shorter column has its say. */
  isPremature(lambda: number, residualNorm: number): boolean;
  /** These two describe the sample taken last. */
  traces(lambda: number): Traces | undefined;
  influence(lambda: number): Influence | undefined;
  /** Between two samples that are at most `MEMORY` apart in λ. */
  distance(lambda: number, other: number): number;
}

export const MEMORY = 100;

export interface Choice {
  lambda: number;
  curve: CurvePoint[];
  /** False if the curve ended before it showed what the rule looks for. */
  isFound: boolean;
}

export function* lambdasOf({ top, floor, ratio }: Grid): Generator<number> {
  for (let lambda = top; lambda >= floor && lambda > 0; lambda /= ratio) yield lambda;
}

/** Whether a path of dear solves for a quadratic penalty, whose curves have one bend, is far past this λ. */
export function isFarPast(path: Path, best: number, lambda: number): boolean {
  return !path.isSpectral && path.degree === 2 && lambda < best / MEMORY;
}

/** Shows `visit` one sample after another until it returns true. False if the path broke off before its end. */
export function descend(path: Path, visit: (sample: Sample) => boolean | undefined): boolean {
  for (const lambda of lambdasOf(path.grid)) {
    const sample = path.sample(lambda);
    const isDone = sample && visit(sample);
    if (isDone !== false) return isDone === true;
  }
  return true;
}

/** The first of the lowest scores. */
export function indexOfLeast(curve: readonly CurvePoint[]): number {
  return curve.reduce((best, { score }, i) => (score < (1 - 1e-12) * curve[best].score ? i : best), 0);
}

/** The λ at the vertex of the parabola through a point of a geometric grid and its neighbours, or the point's own. */
export function vertex(curve: readonly CurvePoint[], index: number): number {
  const [before, at, after] = [curve[index - 1], curve[index], curve[index + 1]];
  if (!before || !after) return at.lambda;
  const offset = (before.score - after.score) / (2 * (before.score - 2 * at.score + after.score));
  return Math.abs(offset) <= 0.5 ? at.lambda * (after.lambda / at.lambda) ** offset : at.lambda;
}
