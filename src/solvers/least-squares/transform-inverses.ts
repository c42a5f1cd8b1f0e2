// Direct solves for operators whose structure makes a factorisation needless.

import { differenceSpectrum } from '../../linalg/differences.js';
import { Eigenbasis } from '../../linalg/eigenbasis.js';
import { multiplyComplex, RealFft } from '../../linalg/fft.js';
import { Matrix } from '../../linalg/matrix.js';
import { rankTolerance } from '../../linalg/qr.js';
import { Vector } from '../../linalg/vector.js';
import { withEigenvalues } from '../../operators/algebra/spectra.js';
import { GradientMap } from '../../operators/filters/gradient.js';
import type { Diagonalisation, LinearMap } from '../../operators/linear-map.js';
import { sizeOf } from '../../runtime/checks.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { indicator } from './column-lengths.js';
import type { Pencil } from './damped-system.js';
import type { Factors, Refinement } from './factors.js';

export function isOrthonormal({ A, L }: Pencil): boolean {
  return !L && (A.orthonormalRows || A.orthonormalColumns);
}

/** x = Aᵀb / (1 + λ) */
export function orthonormalInverse({ A }: Pencil, lambda: number): Factors {
  const root = Math.sqrt(1 + lambda);
  return {
    rank: lambda > 0 ? A.cols : Math.min(A.rows, A.cols),
    lengths: root,
    curvature: 1 + lambda,
    solve(B, X): Refinement {
      A.adjointBlock(B, X).data.scale(1 / (1 + lambda));
      return {
        defects(_, gradients): Matrix {
          gradients.data.scale(1 / root);
          return gradients;
        },
        correct: (defects) => X.data.add(-1 / root, defects.data),
      };
    },
  };
}

function gradientBasis(L: GradientMap): Pick<Diagonalisation, 'kind' | 'shape'> {
  return { kind: L.boundary === 'periodic' ? 'fourier' : 'cosine', shape: L.inputShape };
}

/** A multiple of the identity is diagonal in whichever basis suits L. */
function identityInBasisOf(
  { multipleOfIdentity }: LinearMap,
  L: LinearMap | undefined,
): Diagonalisation | undefined {
  const basis = L instanceof GradientMap ? gradientBasis(L) : L?.diagonalisation();
  if (multipleOfIdentity === undefined || !basis) return undefined;
  if (basis.kind === 'cosine')
    return withEigenvalues(basis, Vector.empty(sizeOf(basis.shape)).fill(multipleOfIdentity));
  const eigenvalues = Vector.empty(2 * new RealFft(basis.shape).frequencies);
  kernels.complexFill(eigenvalues.length / 2, multipleOfIdentity, 0, eigenvalues);
  return withEigenvalues(basis, eigenvalues);
}

/** A's eigenvalues, and those of LᵀL if there is an L, where one fast transform diagonalises both. */
export function sharedDiagonalisation({
  A,
  L,
}: Pencil): (Diagonalisation & { penalties?: Vector }) | undefined {
  const own = A.diagonalisation() ?? identityInBasisOf(A, L);
  if (!own || !L) return own;
  if (L instanceof GradientMap) {
    const isShared = gradientBasis(L).kind === own.kind && String(L.inputShape) === String(own.shape);
    return isShared
      ? { ...own, penalties: differenceSpectrum(new Eigenbasis(own.kind, own.shape)) }
      : undefined;
  }
  const other = L.diagonalisation();
  const isShared = other?.kind === own.kind && String(other.shape) === String(own.shape);
  return isShared ? { ...own, penalties: other.squares } : undefined;
}

/** Divides frequency by frequency, and leaves out those that neither A nor L sees. */
export function fourierInverse(pencil: Pencil, lambda: number): Factors | undefined {
  const diagonal = sharedDiagonalisation(pencil);
  if (!diagonal) return undefined;
  const { kind, shape, eigenvalues, squares, penalties } = diagonal;
  const sums = Vector.empty(squares.length);
  if (penalties) sums.combine(1, squares, lambda, penalties);
  else sums.scale(1, squares, lambda);
  const floor = squares.max() * rankTolerance(pencil.A.rows, pencil.A.cols) ** 2;

  const basis = new Eigenbasis(kind, shape);
  const filter =
    kind === 'cosine'
      ? cosineFilter(basis, eigenvalues, sums, floor)
      : fourierFilter(shape, eigenvalues, sums, floor);
  /** Multiplies by the Hessian to the power of −½. */
  const whitened = (G: Matrix): Matrix => {
    const [gains, out] = [indicator(sums.clone(), floor), Matrix.empty(G.rows, G.cols)];
    gains.divide(gains, sums).sqrt();
    for (let i = 0; i < G.rows; i++) basis.filter(gains, G.row(i), out.row(i));
    return out;
  };
  const least = sums.min();
  return {
    rank:
      least > floor
        ? pencil.A.cols
        : scope(() => countFrequencies(basis, kind, indicator(sums.clone(), floor), pencil.A.cols)),
    lengths: Math.sqrt(sums.max()),
    curvature: least > floor ? least : 0,
    solve(B, X): Refinement {
      for (let i = 0; i < B.rows; i++) filter(B.row(i), X.row(i));
      return {
        defects: (_, gradients) => whitened(gradients),
        correct: (defects) => X.data.add(-1, whitened(defects).data),
      };
    },
  };
}

type Filter = (b: Vector, x: Vector) => void;

function cosineFilter(basis: Eigenbasis, eigenvalues: Vector, sums: Vector, floor: number): Filter {
  const gains = Vector.empty(sums.length).divide(eigenvalues, sums, floor);
  return (b, x) => basis.filter(gains, b, x);
}

function fourierFilter(
  shape: Diagonalisation['shape'],
  eigenvalues: Vector,
  sums: Vector,
  floor: number,
): Filter {
  const transform = new RealFft(shape);
  const [gains, spectrum] = [Vector.empty(eigenvalues.length), Vector.empty(eigenvalues.length)];
  const inverses = spectrum.part(0, sums.length).fill(1);
  multiplyComplex('real', inverses.divide(inverses, sums, floor), eigenvalues, gains);
  return (b, x) => transform.filter('conjugate', gains, b, x, spectrum);
}

/** A real Fourier transform stores most frequencies once for two, so they are counted by the trace of their projection. */
function countFrequencies(
  basis: Eigenbasis,
  kind: Diagonalisation['kind'],
  kept: Vector,
  size: number,
): number {
  if (kind === 'cosine') return kept.sum();
  const [impulse, response] = [Vector.zeros(size), Vector.empty(size)];
  impulse.set(0, size);
  basis.filter(kept, impulse, response);
  return Math.round(response.get(0));
}
