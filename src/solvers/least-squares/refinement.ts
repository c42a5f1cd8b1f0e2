// Solves by a factorisation, refines the answers and measures how far each is from the minimum.
import { type Lambdas, lambdaAt, lambdaVector } from '../../iteration/penalised.js';
import type { Measures } from '../../iteration/result.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { productSizes } from './column-lengths.js';
import { allowedGap, DEFAULT_TOLERANCE } from './damped-system.js';
import type { DensePencil } from './dense-pencil.js';
import type { Factors } from './factors.js';

const MOST_REFINEMENTS = 10;
/** Refinement goes on while it cuts the gap to this share. */
const PROGRESS = 0.5;
/** A solve with a larger error is refined once, and one with a much larger error in doubled precision. */
const [ROUGH, SENSITIVE] = [1e-13, 1e-9];
/** Up to this many entries, doubled precision costs next to nothing. */
const FEW_ENTRIES = 2 ** 10;
/** The most products of entries that a block gets in doubled precision. */
const MOST_DOUBLED = 2 ** 22;

export interface Verdict {
  measures: Measures & { gap: number };
  holds: boolean;
}

interface Evaluation {
  residuals: Matrix;
  /** L x, or x. */
  penalised: Matrix;
  gradients: Matrix;
}

function evaluate({ pencil: { A, L } }: DensePencil, lambda: Lambdas, B: Matrix, X: Matrix): Evaluation {
  const gradients = Matrix.empty(X.rows, X.cols);
  const residuals = X.rows > 1 ? A.residualBlock(X, B) : Matrix.empty(1, B.cols);
  if (X.rows > 1) A.adjointBlock(residuals, gradients);
  else A.roundTrip(X.row(0), 1, B.row(0), residuals.data, gradients.data);
  if (lambda === 0) return { residuals, penalised: X, gradients };
  const penalised = L?.applyBlock(X, Matrix.empty(X.rows, L.rows)) ?? X;
  const pulls = L?.adjointBlock(penalised, Matrix.empty(X.rows, X.cols)) ?? X;
  if (typeof lambda === 'number') gradients.data.add(lambda, pulls.data);
  else gradients.data.add(1, pulls.clone().scale(lambdaVector(lambda, X.rows)).data);
  return { residuals, penalised, gradients };
}

function evaluateDoubled(dense: DensePencil, lambda: Lambdas, B: Matrix, X: Matrix): Evaluation {
  const [A, L] = [dense.entries(), dense.penaltyEntries()];
  const [residuals, gradients] = [Matrix.empty(B.rows, B.cols), Matrix.zeros(X.rows, X.cols)];
  const penalised = L ? Matrix.empty(X.rows, L.rows) : X;
  const low = Vector.empty(X.cols);
  for (let i = 0; i < X.rows; i++) {
    const [x, high] = [X.row(i), gradients.row(i)];
    const addTerm = (M: Matrix, weight: number, b: Vector | undefined, image: Vector): void => {
      kernels.doubledResidual(M.rows, M.cols, M.data, M.stride, x, b, image);
      kernels.doubledAdjoint(M.rows, M.cols, M.data, M.stride, weight, image, high, low);
    };
    low.fill(0);
    if (L) addTerm(L, lambdaAt(lambda, i), undefined, penalised.row(i));
    else high.scale(lambdaAt(lambda, i), x);
    addTerm(A, 1, B.row(i), residuals.row(i));
    high.add(1, low);
  }
  return { residuals, penalised, gradients };
}

function norms(M: Matrix): ArrayLike<number> {
  return M.rows === 1 ? [M.row(0).norm()] : M.rowSquares(Vector.empty(M.rows)).sqrt().toArray();
}

/** Whether to work in doubled precision, and how many corrections to make whatever the gap. */
function effortFor(
  { error = 0, refinements = 0 }: Factors,
  entries: number,
  count: number,
): [boolean, number] {
  const isCheap = error > 0 && count === 1 && entries <= FEW_ENTRIES;
  const isDoubled = isCheap || (error > SENSITIVE && (count === 1 || count * entries <= MOST_DOUBLED));
  return [isDoubled, Math.max(refinements, Number(isDoubled || (count === 1 && error > ROUGH)))];
}

/** Writes the solution for each row of B into that row of X, whose rows must be contiguous. */
export function solveRefined(
  dense: DensePencil,
  factors: Factors,
  { B, X, lambda, tolerance }: { B: Matrix; X: Matrix; lambda: Lambdas; tolerance: number | undefined },
): Verdict[] {
  const { lengths, curvature = 0 } = factors;
  const refinement = factors.solve(B, X);
  const [isDoubled, least] = effortFor(factors, B.cols * X.cols, B.rows);
  const evaluated = (): Evaluation => (isDoubled ? evaluateDoubled : evaluate)(dense, lambda, B, X);
  for (let pass = 0; pass < least; pass++)
    scope(() => {
      const { residuals, gradients } = evaluated();
      refinement.correct(refinement.defects(residuals, gradients));
    });

  const data = norms(B);
  let before = Infinity;
  /** Undefined if it made a correction instead. */
  const judge = (mayCorrect: boolean): Verdict[] | undefined => {
    const { residuals, penalised, gradients } = evaluated();
    const [residual, penalty, gradient] = [residuals, penalised, gradients].map(norms);
    const sizes =
      typeof lengths === 'number'
        ? Float64Array.from(norms(X), (size) => lengths * size)
        : productSizes(X, lengths, Vector.empty(X.rows)).toArray();
    const verdicts = Array.from(sizes, (_, i): Verdict => {
      const own = lambdaAt(lambda, i);
      const objective = (residual[i] ** 2 + (Math.sqrt(own) * penalty[i]) ** 2) / 2;
      const convexity = Math.max(curvature, dense.pencil.L ? 0 : own);
      const gap =
        convexity > 0 ? Math.min(objective, (gradient[i] / Math.sqrt(convexity)) ** 2 / 2) : objective;
      return { measures: { objective, residualNorm: residual[i], gap }, holds: false };
    });
    const meet = (goal: number | undefined): boolean => {
      for (const [i, verdict] of verdicts.entries()) {
        const { gap, objective } = verdict.measures;
        verdict.holds = gap <= allowedGap(objective, data[i] + sizes[i], goal) && objective < Infinity;
      }
      return verdicts.every(({ holds }) => holds);
    };
    const goal = Math.min(tolerance ?? Infinity, DEFAULT_TOLERANCE);
    // For a block or a transform, a sharper gap than is needed would cost a good part of the solve.
    if ((B.rows > 1 || curvature > 0) && meet(goal)) return verdicts;
    const defects = refinement.defects(residuals, gradients);
    const defect = norms(defects);
    for (const [i, { measures }] of verdicts.entries())
      measures.gap = Math.min(measures.gap, defect[i] ** 2 / 2);
    if (meet(goal)) return verdicts;
    const left = verdicts.reduce((sum, { measures, holds }) => (holds ? sum : sum + measures.gap), 0);
    if (!mayCorrect || !(left < PROGRESS * before)) {
      meet(tolerance);
      return verdicts;
    }
    before = left;
    refinement.correct(defects);
    return undefined;
  };
  for (let pass = least; ; pass++) {
    const verdicts = scope(() => judge(pass < MOST_REFINEMENTS));
    if (verdicts) return verdicts;
  }
}
