// Direct solves for operators whose structure makes a factorisation needless.

import { differenceSpectrum } from '../../linalg/differences.js';
import { Eigenbasis } from '../../linalg/eigenbasis.js';
import { multiplyComplex, RealFft } from '../../linalg/fft.js';
import type { Matrix } from '../../linalg/matrix.js';
import { rankTolerance } from '../../linalg/qr.js';
import { Vector } from '../../linalg/vector.js';
import { withEigenvalues } from '../../operators/algebra/spectra.js';
import { GradientMap } from '../../operators/filters/gradient.js';
import type { Diagonalisation, LinearMap } from '../../operators/linear-map.js';
import { sizeOf } from '../../runtime/checks.js';
import * as kernels from '../../runtime/kernels.js';
import type { Pencil } from './damped-system.js';

/** Writes into each row of X the solution for that row of B, at one λ. Call it inside a scope of its own. */
export type Inverse = (B: Matrix, X: Matrix) => void;

export function isOrthonormal({ A, L }: Pencil): boolean {
  return !L && (A.orthonormalRows || A.orthonormalColumns);
}

/** x = Aᵀb / (1 + λ) */
export function orthonormalInverse(pencil: Pencil, lambda: number): Inverse {
  pencil.normA = 1;
  return (B, X) => pencil.A.adjointBlock(B, X).data.scale(1 / (1 + lambda));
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
export function fourierInverse(pencil: Pencil, lambda: number): Inverse | undefined {
  const diagonal = sharedDiagonalisation(pencil);
  if (!diagonal) return undefined;
  const { kind, shape, eigenvalues, squares, penalties } = diagonal;
  const largest = squares.max();
  pencil.normA = Math.sqrt(largest);
  if (penalties) pencil.normL = Math.sqrt(penalties.max());
  const sums = Vector.empty(squares.length);
  if (penalties) sums.combine(1, squares, lambda, penalties);
  else sums.scale(1, squares, lambda);
  const floor = largest * rankTolerance(pencil.A.rows, pencil.A.cols) ** 2;

  if (kind === 'cosine') {
    const basis = new Eigenbasis(kind, shape);
    const gains = sums.divide(eigenvalues, sums, floor);
    return (B, X) => {
      for (let i = 0; i < B.rows; i++) basis.filter(gains, B.row(i), X.row(i));
    };
  }
  const transform = new RealFft(shape);
  const [gains, spectrum] = [Vector.empty(eigenvalues.length), Vector.empty(eigenvalues.length)];
  multiplyComplex(
    'real',
    sums.divide(spectrum.part(0, sums.length).fill(1), sums, floor),
    eigenvalues,
    gains,
  );
  return (B, X) => {
    for (let i = 0; i < B.rows; i++) transform.filter('conjugate', gains, B.row(i), X.row(i), spectrum);
  };
}
