// Chooses and builds the weighted solver: by factorisation, or by conjugate gradients alone.
import { Cholesky } from '../../linalg/cholesky.js';
import { Matrix } from '../../linalg/matrix.js';
import { rankTolerance } from '../../linalg/qr.js';
import { Random } from '../../linalg/random.js';
import { thinSvd } from '../../linalg/svd.js';
import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { DenseMap } from '../../operators/matrices/dense.js';
import { temporary } from '../../runtime/heap.js';
import { estimatedSquares, indicator, unevenness } from '../../solvers/least-squares/column-lengths.js';
import { AffineSet, inverseNorms, type LinearConstraints } from '../equalities.js';
import { MaintainedInverse } from './maintained-inverse.js';
import { fixedFactor, Jacobi, ReusedFactor } from './preconditioners.js';
import { NormalEquations } from './weighted-solver.js';

export type LinearSolver = 'cholesky' | 'cg' | 'inverse-maintenance';

/** The least squares problems of an operator under constraints. */
export interface LinearSystem {
  readonly solver: NormalEquations;
  /** Makes x meet the constraints. False if nothing does. */
  restore(x: Vector): boolean;
  /** A linear function of x, as one of the solver's coefficients. */
  pullBack(slope: Vector): Vector;
  /** The size of a slope, in the solver's scaling of x. */
  slopeSize(slope: Vector): number;
  /** The same for the part of it that acts on feasible changes. */
  feasibleSize(slope: Vector): number;
  /** About ‖ |A| |x| ‖₂, which sets the rounding error of A x. */
  magnitude(x: Vector): number;
}

/** Below this eigenvalue of the Gram matrix of unit columns, weights would leave too few digits. */
const LEAST_EIGENVALUE = 1e-7;
const UNEVEN_SQUARES = 1e4;
const MOST_INTERIOR_WORK = 8e9;

/**
 * Factorisations serve dense matrices, and any operator that is small enough to become one. The weights of the
 * interior-point method spread without limit, which conjugate gradients cannot follow, so it factors far larger ones.
 */
export function chooseLinearSolver(
  A: LinearMap,
  method: string,
  isDense: boolean = A instanceof DenseMap,
): LinearSolver {
  const entries = A.rows * A.cols;
  const mostWork = method === 'interior-point' && entries <= 2 ** 24 ? MOST_INTERIOR_WORK : 5e7;
  return isDense || entries * Math.min(A.rows, A.cols) <= mostWork ? 'cholesky' : 'cg';
}

/** The factor of BᵀB, if B is far enough from losing rank. */
function safeFactor(B: Matrix): Cholesky | undefined {
  const factor =
    B.rows >= B.cols ? Cholesky.factor(Matrix.empty(B.cols, B.cols).gram(B, 'columns')) : undefined;
  if (!factor) return undefined;
  const probe = new Random().fillNormal(Vector.empty(B.cols));
  for (let step = 0; step < 3; step++) factor.solve(probe.scale(1 / probe.norm()));
  if (probe.norm() * LEAST_EIGENVALUE < 1) return factor;
  factor.lower.data.free();
  return undefined;
}

/** An orthonormal basis of B's numerical range, and the rows that turn its coefficients into those of B. */
function rangeOf(B: Matrix): { basis: Matrix; back: Matrix } {
  const { values, left, right } = thinSvd(B);
  const floor = rankTolerance(B.rows, B.cols) * Math.max(1, values.get(0));
  let rank = 0;
  while (rank < values.length && values.get(rank) > floor) rank++;
  if (rank === 0) return { basis: Matrix.zeros(B.rows, 1), back: Matrix.zeros(1, B.cols) };
  const inverses = Vector.empty(rank).fill(1);
  const back = right.window(0, rank).scale(inverses.divide(inverses, values.part(0, rank)));
  return { basis: left.window(0, rank).transposed(), back };
}

/** Scales the columns, eliminates the constraints, and keeps a well-conditioned basis of what is left. */
function factored(
  A: LinearMap,
  constraints: LinearConstraints | undefined,
  maintained: boolean,
): LinearSystem {
  const entries = A.copyRows(undefined, Matrix.empty(A.rows, A.cols));
  const scales = inverseNorms(entries.columnSquares(Vector.empty(A.cols)));
  const set = constraints && new AffineSet(constraints, scales);
  const [fixed, free] = [set?.rank ?? 0, A.cols - (set?.rank ?? 0)];
  entries.scale(undefined, scales);
  set?.qr.applyQTransposed(entries);
  const reduced = free > 0 ? entries.window(0, A.rows, fixed) : Matrix.zeros(A.rows, 1);
  const factor = safeFactor(reduced);
  const { basis, back } = factor ? { basis: reduced, back: undefined } : rangeOf(reduced);
  const plain = fixedFactor(factor);
  const work = Vector.empty(A.cols);
  const rotated = (slope: Vector): Vector => {
    work.multiply(slope, scales);
    return (set?.qr.applyQTransposed(work) ?? work).part(fixed);
  };
  const lift = (z: Vector, out: Vector): void => {
    const coefficients = out.fill(0).part(fixed);
    if (free > 0) back?.adjoint(z, coefficients) ?? coefficients.copy(z);
    out.multiply(set?.qr.applyQ(out) ?? out, scales);
  };
  const B = temporary(new DenseMap(basis.rows, basis.cols, () => basis));
  return {
    solver: new NormalEquations(
      B,
      plain,
      maintained ? new MaintainedInverse(basis) : new ReusedFactor(basis, plain),
      lift,
    ),
    restore(x): boolean {
      if (!set) return true;
      const isFeasible = set.restore(x.divide(x, scales));
      x.multiply(x, scales);
      return isFeasible;
    },
    pullBack(slope): Vector {
      const out = Vector.zeros(basis.cols);
      return free === 0 ? out : (back?.apply(rotated(slope), out) ?? out.copy(rotated(slope)));
    },
    slopeSize: (slope) => work.multiply(slope, scales).norm(),
    feasibleSize: (slope) => rotated(slope).norm(),
    magnitude: (x) => work.divide(x, scales).norm(),
  };
}

/** Estimates are noisy, so they stand in for one common length only where the columns clearly differ. */
function unevenSquares(A: LinearMap): Vector {
  const squares = estimatedSquares(A);
  const common = A.normBound() ** 2;
  if (unevenness(squares) <= UNEVEN_SQUARES) return squares.fill(common);
  const isEmpty = indicator(squares.clone());
  return squares.add(1, isEmpty.scale(-common, isEmpty, common));
}

/** `confine` projects a change of x on the feasible ones. */
export function iterative(
  A: LinearMap,
  confine: (change: Vector) => Vector,
  restore: (x: Vector) => boolean,
): LinearSystem {
  const squares = A.squaredEntries();
  const columnSquares = squares ? A.columnSquares() : unevenSquares(A);
  const [plain, weighted] = [0, 1].map(() => new Jacobi(A, squares, columnSquares, confine));
  const norms = columnSquares.clone().sqrt();
  const work = Vector.empty(A.cols);
  return {
    solver: new NormalEquations(A, plain, weighted, (z, out) => out.copy(z)),
    restore,
    pullBack: (slope) => slope,
    slopeSize: (slope) => slope.norm(),
    feasibleSize: (slope) => confine(work.copy(slope)).norm(),
    magnitude: (x) => work.multiply(x, norms).norm(),
  };
}

export function linearSystem(
  A: LinearMap,
  constraints: LinearConstraints | undefined,
  kind: LinearSolver,
): LinearSystem {
  if (kind !== 'cg') return factored(A, constraints, kind === 'inverse-maintenance');
  const set = constraints && new AffineSet(constraints);
  return iterative(
    A,
    (change) => set?.confine(change) ?? change,
    (x) => set?.restore(x) ?? true,
  );
}
