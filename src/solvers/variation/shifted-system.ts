// The linear system in a step of ADMM: (AᵀA + ρ DᵀD + σ I) x = right-hand side.
import { Cholesky } from '../../linalg/cholesky.js';
import { Differences, differenceSpectrum } from '../../linalg/differences.js';
import { type BasisKind, Eigenbasis } from '../../linalg/eigenbasis.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import { gramOf } from '../../operators/gram.js';
import type { LinearMap } from '../../operators/linear-map.js';
import { scope } from '../../runtime/heap.js';
import type { VariationProblem } from './problem.js';

/** Up to this many unknowns, a factorisation pays for itself. */
export const MAX_FACTORED = 768;

export interface ShiftedSystem {
  readonly name: string;
  /** The differences in the system. They are periodic for a reflective penalty on a periodic operator. */
  readonly D: Differences;
  prepare(rho: number, sigma: number): void;
  /** In place. */
  solve(x: Vector): void;
}

function spectralSystem(
  { model, flatImage }: VariationProblem,
  kind: BasisKind,
  squares?: Vector,
): ShiftedSystem {
  const basis = new Eigenbasis(kind, model.D.shape);
  const spectrum = differenceSpectrum(basis);
  const ones = Vector.empty(basis.gainCount).fill(1);
  const gains = Vector.empty(basis.gainCount);
  const losesMean = flatImage.maxAbs() === 0;
  return {
    name: `admm-${kind}`,
    D: new Differences(basis.shape, kind === 'fourier' ? 'periodic' : 'reflect'),
    prepare(rho, sigma): void {
      gains.divide(ones, gains.scale(rho, spectrum, sigma).add(1, squares ?? ones));
      if (losesMean && sigma === 0) gains.set(0, 0);
    },
    solve: (x) => void basis.filter(gains, x, x),
  };
}

function factoredSystem({ A, model: { D }, flatImage }: VariationProblem): ShiftedSystem {
  const n = A.cols;
  const [gram, laplacian, system] = [gramOf(A), Matrix.empty(n, n), Matrix.empty(n, n)];
  scope(() => {
    const [unit, field] = [n, D.fieldLength].map(Vector.zeros);
    for (let j = 0; j < n; j++) {
      unit.set(j, 1);
      D.adjoint(D.apply(unit, field), laplacian.row(j));
      unit.set(j, 0);
    }
  });
  // If neither term sees the mean, a third one pins it at zero.
  const meanWeight = flatImage.maxAbs() === 0 ? 1 / n : 0;
  let factor: Cholesky | undefined;
  return {
    name: 'admm-cholesky',
    D,
    prepare(rho, sigma): void {
      factor = undefined;
      for (
        let jitter = 0;
        !factor && jitter < Infinity;
        jitter = Math.max(100 * jitter, 1e-15 * (rho + gram.data.maxAbs()))
      ) {
        system.data.scale(rho, laplacian.data, sigma === 0 ? rho * meanWeight : 0).add(1, gram.data);
        factor = Cholesky.factor(system.addDiagonal(sigma + jitter));
      }
    },
    solve: (x) => void factor?.solve(x),
  };
}

function spectralBasis(A: LinearMap, D: Differences): { kind: BasisKind; squares?: Vector } | undefined {
  if (A.orthonormalColumns) return { kind: D.boundary === 'periodic' ? 'fourier' : 'cosine' };
  const diagonal = A.diagonalisation();
  if (!diagonal || String(diagonal.shape) !== String(D.shape)) return undefined;
  return diagonal.kind === 'fourier' || D.boundary === 'reflect' ? diagonal : undefined;
}

export function hasShiftedSystem(A: LinearMap, D: Differences): boolean {
  return A.cols <= MAX_FACTORED || spectralBasis(A, D) !== undefined;
}

/** A direct solver for the system, if the operator allows one. */
export function shiftedSystem(problem: VariationProblem): ShiftedSystem | undefined {
  const basis = spectralBasis(problem.A, problem.model.D);
  if (basis) return spectralSystem(problem, basis.kind, basis.squares);
  return problem.A.cols <= MAX_FACTORED ? factoredSystem(problem) : undefined;
}
