// The eigenvalues of sums and products of operators that one fast transform diagonalises.
import type { BasisKind } from '../../linalg/eigenbasis.js';
import { complexSquares, multiplyComplex, type Shape } from '../../linalg/fft.js';
import { Vector } from '../../linalg/vector.js';
import * as kernels from '../../runtime/kernels.js';
import type { Diagonalisation, LinearMap } from '../linear-map.js';

export function withEigenvalues(
  { kind, shape }: { kind: BasisKind; shape: Shape },
  eigenvalues: Vector,
): Diagonalisation {
  const squares =
    kind === 'fourier'
      ? complexSquares(eigenvalues, Vector.empty(eigenvalues.length / 2))
      : Vector.empty(eigenvalues.length).multiply(eigenvalues, eigenvalues);
  return { kind, shape, eigenvalues, squares };
}

/** The spectra of the maps that are not multiples of the identity, if they share a basis, and the others' factors. */
function commonBasis(
  maps: readonly LinearMap[],
): { spectra: Diagonalisation[]; scalars: number[] } | undefined {
  const spectra: Diagonalisation[] = [];
  for (const map of maps.filter((part) => part.multipleOfIdentity === undefined)) {
    const spectrum = map.diagonalisation();
    const first = spectra[0] ?? spectrum;
    if (!spectrum || spectrum.kind !== first.kind || String(spectrum.shape) !== String(first.shape))
      return undefined;
    spectra.push(spectrum);
  }
  return spectra.length > 0
    ? { spectra, scalars: maps.flatMap((map) => map.multipleOfIdentity ?? []) }
    : undefined;
}

export function productOfSpectra(maps: readonly LinearMap[], factor = 1): Diagonalisation | undefined {
  const common = commonBasis(maps);
  if (!common) return undefined;
  const [first, ...others] = common.spectra;
  const product = first.eigenvalues.clone().scale(common.scalars.reduce((a, b) => a * b, factor));
  for (const { kind, eigenvalues } of others) {
    if (kind === 'fourier') multiplyComplex('complex', eigenvalues, product, product);
    else product.multiply(product, eigenvalues);
  }
  return withEigenvalues(first, product);
}

export function sumOfSpectra(maps: readonly LinearMap[]): Diagonalisation | undefined {
  const common = commonBasis(maps);
  if (!common) return undefined;
  const [first] = common.spectra;
  const shift = common.scalars.reduce((a, b) => a + b, 0);
  const total = Vector.empty(first.eigenvalues.length);
  if (first.kind === 'fourier') kernels.complexFill(total.length / 2, shift, 0, total);
  else total.fill(shift);
  for (const { eigenvalues } of common.spectra) total.add(1, eigenvalues);
  return withEigenvalues(first, total);
}

export function transposedSpectrum(map: LinearMap): Diagonalisation | undefined {
  const spectrum = map.diagonalisation();
  if (!spectrum) return undefined;
  const eigenvalues = spectrum.eigenvalues.clone();
  if (spectrum.kind === 'fourier') {
    kernels.complexFill(eigenvalues.length / 2, 1, 0, eigenvalues);
    multiplyComplex('conjugate', spectrum.eigenvalues, eigenvalues, eigenvalues);
  }
  return withEigenvalues(spectrum, eigenvalues);
}
