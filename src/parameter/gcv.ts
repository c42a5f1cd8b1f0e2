import type { CurvePoint } from '../iteration/result.js';
import { gcvScore, robustFactor } from '../linalg/spectral-measure.js';
import { type Choice, descend, indexOfLeast, type Path, vertex } from './path.js';

export type GcvForm = 'gcv' | 'robust-gcv';

/** A solution has stopped changing when a step moves its residual and its degrees of freedom by less than this. */
const SETTLED = 1e-7;
/** Until the residual has moved by this share, λ is too large to matter. */
const UNMOVED = 1e-5;
/** A score that moves by less says nothing, as with l2 on orthonormal rows. The closest fit is then taken. */
const LEVEL = 1e-8;
/** Chance lowers the logarithm of the score by less than this over the root of the number of rows. */
const CHANCE = 8;
/** The degrees of freedom by which the search goes past a minimum, at least. */
const PATIENCE = 7;
/** What a degree of freedom must take off the score's logarithm, times the rows, to be more than noise. */
const SIGNAL = 4;
/** A rise of the score, on that scale, that ends the search sooner. */
const RISE = 2;
const FAR = 300;
/** Up to this amplification, fitting a little noise does little harm. */
const HARMLESS = 30;
/** Nor does it while noise is no more than this share of ‖x‖², if there are rows enough to measure that. */
const QUIET = 0.005;
const MANY_ROWS = 1024;
/**
 * Under a constraint, x can break up into spikes while its degrees of freedom stand still. So the robust form also
 * charges for the share of ‖x‖² that is noise, by this power over the rows: enough to decide among chance differences.
 */
const UNREST = 300;
const FEW_ROWS = 32;
/** In denoising, GCV is trusted up to this share of the rows as degrees of freedom. */
const MOST_FREEDOM = 0.5;
const PLAUSIBLE = 1.3;

type Point = Required<Pick<CurvePoint, 'lambda' | 'residualNorm' | 'degreesOfFreedom' | 'score'>>;

/** A curve in the making, and its least score so far. */
class Scores {
  readonly points: Point[] = [];
  best = 0;
  private hasMoved = false;

  constructor(private readonly path: Path) {}

  add(point: Point): void {
    const index = this.points.push(point) - 1;
    const [first] = this.points;
    this.hasMoved ||=
      Math.abs(point.residualNorm / first.residualNorm - 1) > UNMOVED &&
      Math.abs(point.score / first.score - 1) > LEVEL;
    if (!this.hasMoved || point.score < (1 - 1e-12) * this.points[this.best].score) this.best = index;
  }

  /** Whether it has gone so far past its least score that no lower one is to be expected. */
  get isPastMinimum(): boolean {
    if (!this.hasMoved) return false;
    const { points, path } = this;
    const [best, last, before] = [points[this.best], points[points.length - 1], points.at(-2)];
    const freedom = Math.max(0, best.degreesOfFreedom);
    const hasRisen = Math.log(last.score / best.score) > RISE / Math.sqrt(path.rows);
    const patience = PATIENCE + (hasRisen ? 0 : Math.min(freedom / 4, 3 * Math.sqrt(freedom)));
    if (last.degreesOfFreedom > freedom + patience && last.lambda < best.lambda / 2) return true;
    // A constraint can hold the degrees of freedom down for ever.
    const isFar = path.degree !== 2 && freedom > 1.5 && last.lambda < best.lambda / FAR;
    const isSettled =
      before !== undefined &&
      last.degreesOfFreedom >= 1.5 &&
      Math.abs(last.degreesOfFreedom - before.degreesOfFreedom) <= SETTLED &&
      Math.abs(last.residualNorm / before.residualNorm - 1) <= SETTLED;
    return (isFar || isSettled) && !path.isPremature(last.lambda, last.residualNorm);
  }
}

/**
 * Generalised cross-validation: the λ that minimises m‖Ax − b‖² / (m − degrees of freedom)². The robust form
 * multiplies that by 0.1 + 0.9 tr(H²) / m, which keeps it from following the noise. Coming from large λ, the search
 * ends well past a minimum, so it misses the false ones that lie near λ = 0.
 *
 * Left to choose, it takes the plain form if that predicts better by more than chance or amplifies noise little,
 * since the robust one then oversmooths.
 */
export function byGcv(path: Path, form: GcvForm | undefined): Choice & { rule: GcvForm } {
  const { rows } = path;
  const [plain, robust, strict] = [new Scores(path), new Scores(path), new Scores(path)];
  const isHarmless: boolean[] = [];
  const isWhole = descend(path, ({ lambda, residualNorm, misfit }) => {
    const traces = path.traces(lambda);
    if (!traces) return undefined;
    // Nearer to interpolation, the score is a ratio of two errors.
    if (isHarmless.length > 0 && rows - traces.freedom < (path.isSpectral ? 1e-6 : 0.1) * rows) return true;
    const score = gcvScore(misfit, traces.freedom, rows);
    const point = { lambda, score, residualNorm, degreesOfFreedom: traces.freedom };
    plain.add(point);
    const noiseInX = Math.min(1, ((traces.unrest ?? 0) * misfit ** 2) / (rows - traces.freedom) || 0);
    const caution =
      robustFactor(traces.squares, rows) * (1 + noiseInX) ** (UNREST / Math.max(FEW_ROWS, rows));
    robust.add({ ...point, score: score * caution });
    strict.add({ ...point, score: score * Math.exp((SIGNAL * traces.freedom) / rows) });
    isHarmless.push(
      traces.amplification <= HARMLESS ||
        (traces.unrest !== undefined && rows >= MANY_ROWS && noiseInX <= QUIET),
    );
    if (form) return (form === 'gcv' ? plain : robust).isPastMinimum;
    // Where the plain score only creeps down on noise, the robust form is going to be taken.
    const isDecided = !isHarmless[plain.best] && robust.isPastMinimum && strict.isPastMinimum;
    return isDecided || plain.isPastMinimum;
  });
  if (isHarmless.length === 0)
    return { lambda: path.grid.top, curve: [], isFound: false, rule: form ?? 'gcv' };

  const gain = Math.log(plain.points[robust.best].score / plain.points[plain.best].score);
  const isTrusted = gain > CHANCE / Math.sqrt(rows) || isHarmless[plain.best];
  const rule = form ?? (isTrusted ? 'gcv' : 'robust-gcv');
  const { points, best } = rule === 'gcv' ? plain : robust;
  return { lambda: vertex(points, best), curve: points, isFound: isWhole || best < points.length - 1, rule };
}

/** The point's mean squared error of prediction by Stein's unbiased estimate, for noise of this standard deviation. */
function withRisk(point: Omit<Point, 'score'>, deviation: number, rows: number): Point {
  return { ...point, score: (point.residualNorm ** 2 + 2 * deviation ** 2 * point.degreesOfFreedom) / rows };
}

/** The λ that minimises (‖Ax − b‖² + 2σ² degrees of freedom) / m: Stein, "Estimation of the mean of a multivariate normal distribution". */
export function bySure(path: Path, deviation: number): Choice {
  const risks = new Scores(path);
  const isWhole = descend(path, ({ lambda, residualNorm }) => {
    const degreesOfFreedom = path.traces(lambda)?.freedom;
    if (degreesOfFreedom === undefined) return undefined;
    risks.add(withRisk({ lambda, residualNorm, degreesOfFreedom }, deviation, path.rows));
    return risks.isPastMinimum;
  });
  const { points, best } = risks;
  if (points.length === 0) return { lambda: path.grid.top, curve: [], isFound: false };
  return { lambda: vertex(points, best), curve: points, isFound: isWhole || best < points.length - 1 };
}

/** Where edges pass for noise, Stein's estimate goes astray. This is the largest λ that GCV's trusted part allows. */
function largestPlausible(points: readonly Point[], rows: number): number {
  const firstDoubted = points.findIndex((point) => point.degreesOfFreedom > MOST_FREEDOM * rows);
  const level = PLAUSIBLE * Math.min(...points.slice(0, firstDoubted + 1).map(({ score }) => score));
  const index = points.findIndex(({ score }) => score <= level);
  if (index === 0) return points[0].lambda;
  const [above, below] = [points[index - 1], points[index]];
  const share = Math.log(level / below.score) / Math.log(above.score / below.score) || 0;
  return below.lambda * (above.lambda / below.lambda) ** share;
}

/**
 * The default for denoising. With few residual degrees of freedom GCV reads the noise from the smallest differences in
 * b, and texture, rounding and clipping then draw it towards λ = 0. There Stein's estimate decides, on the same curve.
 */
export function byGcvOrSure(
  path: Path,
  estimateDeviation: () => number,
): Choice & { rule: GcvForm | 'sure' } {
  const choice = byGcv(path, 'gcv');
  const points = choice.curve as Point[];
  if (points.length === 0 || points[indexOfLeast(points)].degreesOfFreedom <= MOST_FREEDOM * path.rows)
    return choice;
  const deviation = estimateDeviation();
  const curve = points.map((point) => withRisk(point, deviation, path.rows));
  const lambda = Math.min(vertex(curve, indexOfLeast(curve)), largestPlausible(points, path.rows));
  return lambda > choice.lambda ? { lambda, curve, isFound: true, rule: 'sure' } : choice;
}
