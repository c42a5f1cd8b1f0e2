import { aboveBackground } from '../../functions/form.js';
import { Matrix } from '../../linalg/matrix.js';
import { median } from '../../linalg/select.js';
import { Vector } from '../../linalg/vector.js';
import { emptyIndices } from '../../runtime/span.js';
import type { ConvexProblem } from '../convex-problem.js';
import type { LinearConstraints } from '../linear-constraints.js';
import { NO_PROOF, type Proof } from './proof.js';

/** The relative error that rounding may leave in A x − b, where it all counts, and where only its sign does. */
const ROUNDING = 32 * Number.EPSILON;
const LIKELY_ROUNDING = 4 * Number.EPSILON;
/** An x so large that rounding blurs the fit by more than this share is excused no more. */
const MOST_BLUR = 1e-3;
/** A linear constraint holds if it is broken by no more than this share of its terms. */
const FEASIBLE = 1e-11;
const CERTAIN = -Math.log(Number.EPSILON);
const VISIBLE = 1e-3;
const MOST_INSPECTED = 2 ** 18;

/** A point x with what follows from it alone, in the current scope. */
export class Candidate {
  readonly residual: Vector;
  /** The residual with outliers cut down. It is `residual` itself if there are none. */
  readonly tamed: Vector;
  /** K x, for a penalty with an operator. */
  readonly image: Vector | undefined;
  readonly objective: number;
  /** The objective for the tamed residual. */
  readonly scale: number;
  /** The norm of the error that rounding may have left in the residual. */
  readonly blur: number;
  /** The same in K x, or in x. */
  readonly imageBlur: number;
  /** What rounding leaves uncertain in the objective. */
  readonly noise: number;
  /** E x − f, for linear constraints. */
  readonly excess: Vector | undefined;
  /** How far beyond rounding a Poisson mean is below zero, or a linear constraint is broken. */
  readonly deficit: number;
  private readonly noiseWithin: (margin: number) => number;

  constructor(
    readonly problem: ConvexProblem,
    readonly x: Vector,
    readonly lambda: number,
  ) {
    const { A, b, K, loss, penalty, outlierLevel: level } = problem;
    const fit = A.applyInto(x, Vector.empty(A.rows));
    const tame = (values: Vector): Vector =>
      level < Infinity ? values.clone().clamp(-level, level) : values;
    this.residual = fit.clone().add(-1, b);
    this.tamed = tame(this.residual);
    this.image = K?.applyInto(x, Vector.empty(K.rows));
    const charge = lambda === 0 ? 0 : lambda * penalty.value(x);
    this.objective = loss.value(this.residual) + charge;
    this.scale = Math.abs(level < Infinity ? loss.value(this.tamed) + charge : this.objective);

    const parts = Vector.empty(A.cols);
    const dataSize = tame(b).norm();
    const size = dataSize + this.extent(parts.multiply(x, problem.columnNorms(A)));
    this.blur = Math.min(ROUNDING * size, MOST_BLUR * Math.max(dataSize, fit.norm()));
    this.imageBlur = ROUNDING * (K ? parts.multiply(x, problem.columnNorms(K)) : x).norm();
    const means = aboveBackground(problem.lossForm, fit);
    this.deficit = problem.lossForm.isCounts && means.min() < 0 ? this.deficitOf(means) : 0;
    this.excess = problem.linear?.E.residual(x, problem.linear.f, Vector.empty(problem.linear.f.length));
    if (this.excess) this.deficit = Math.max(this.deficit, this.violation(this.excess, dataSize));
    const [inLoss, inPenalty] = [this.lossNoise(fit), this.penaltyNoise(charge)];
    // Under a huge λ the rounding of K x outweighs the data, and must excuse no more than the penalty's own value.
    const most = this.image ? Math.abs(charge) + ROUNDING * this.scale : Infinity;
    this.noiseWithin = (margin) => margin * inLoss + Math.min(margin * inPenalty, most);
    this.noise = this.noiseWithin(1);
  }

  get residualNorm(): number {
    return this.residual.norm();
  }

  /** What `gap` has beyond rounding, as a share of the objective. */
  share(gap: number, objective: number = this.scale): number {
    return gap <= this.noise ? 0 : (gap - this.noise) / objective || Infinity;
  }

  /** No built-in objective is negative, so the objective is itself a gap. That proves an exact fit. */
  fromZero(margin = 1): Proof {
    return this.objective <= this.noiseWithin(margin) && this.problem.form
      ? { gap: Math.max(0, this.objective), error: 0 }
      : NO_PROOF;
  }

  /** An unknown counts as no smaller than it must be to show in the data, so that zeros are not asked to be exact. */
  private violation(excess: Vector, dataSize: number): number {
    const { A, linear } = this.problem;
    const { E, f, equalities } = linear as LinearConstraints;
    const lengths = this.problem.columnNorms(A);
    // A column that the data hardly see must not excuse any breach.
    const shortest = VISIBLE * median(lengths, 0);
    const sizes = Vector.empty(A.cols).fill(VISIBLE * dataSize);
    sizes
      .divide(sizes, lengths.clone().clamp(shortest, Infinity))
      .multiply(sizes, sizes)
      .add(1, this.x.clone().multiply(this.x, this.x));
    const allowed = (E.weightedSquares('rows', () => sizes, Vector.empty(f.length)) as Vector).add(
      1,
      f.clone().multiply(f, f),
    );
    const broken = excess.clone();
    broken.part(equalities).clamp(0, Infinity);
    return Math.max(0, broken.multiply(broken, broken).sqrt().add(-FEASIBLE, allowed.sqrt()).max());
  }

  /** Each mean is held to the rounding of its own row, if there are few enough to look at. */
  private deficitOf(means: Vector): number {
    const { A } = this.problem;
    const rows = means.clone().clamp(-Infinity, 0).support(emptyIndices(A.rows));
    if (rows.length * A.cols > MOST_INSPECTED)
      return Math.max(0, -means.min() - this.blur / Math.sqrt(A.rows));
    const sizes = A.copyRows(rows, Matrix.empty(rows.length, A.cols))
      .scale(undefined, this.x)
      .rowSquares(Vector.empty(rows.length));
    return Math.max(0, -Vector.empty(rows.length).gather(means, rows).add(ROUNDING, sizes.sqrt()).min());
  }

  /** About ‖|A| |x|‖, from the lengths of the columns' parts in A x. */
  private extent(parts: Vector): number {
    return Math.min(parts.norm1(), Math.max(parts.norm(), 2 * this.roughNorm() * this.x.norm()));
  }

  /** About ‖A‖, from below: dense columns that point the same way add up, and scattered ones do not. */
  private roughNorm(): number {
    const { A } = this.problem;
    return A.applyInto(Vector.empty(A.cols).fill(1), Vector.empty(A.rows)).norm() / Math.sqrt(A.cols);
  }

  private lossNoise(work: Vector): number {
    const { loss, lossForm, b } = this.problem;
    const { blur, tamed } = this;
    // Labels are fitted exactly only at infinity, so a margin at which a probability rounds to one stands in.
    if (lossForm.isLabels) work.scale(2 * CERTAIN - 1, b, -CERTAIN);
    else work.fill(blur / Math.sqrt(work.length));
    const atExactFit = loss.value(lossForm.background ? work.add(-1, lossForm.background) : work);
    const excess = aboveBackground(lossForm, tamed);
    const slope = lossForm.isCounts
      ? work
          .divide(excess, work.combine(1, excess, 1, b), blur)
          .clamp(-1, 1)
          .norm() * (lossForm.weights?.max() ?? 1)
      : (loss.smoothness?.gradient(tamed, work).norm() ?? 0);
    return atExactFit + (LIKELY_ROUNDING / ROUNDING) * blur * slope;
  }

  private penaltyNoise(charge: number): number {
    const { form } = this.problem;
    const { lambda, image, imageBlur } = this;
    const mass = form?.entropy ? lambda * this.x.norm1() : 0;
    if (mass > 0) return ROUNDING * (charge + Math.sqrt(Math.abs(charge) * mass) + ROUNDING * mass);
    if (!form?.norm || !image) return ROUNDING * Math.abs(charge);
    const { l1, l2, weights } = form.norm;
    const weight = lambda * (weights?.max() ?? 1);
    const slope = weight * l1 * Math.sqrt(image.length) + Math.sqrt(2 * weight * l2 * charge);
    return (LIKELY_ROUNDING / ROUNDING) * imageBlur * slope + weight * l2 * imageBlur ** 2;
  }
}
