// The measures of a Tikhonov problem from a fast transform or a dense decomposition.

import { solveTriangular } from '../../linalg/cholesky.js';
import { complexSquares, cosineTransform, RealFft } from '../../linalg/fft.js';
import { Qr, rankTolerance } from '../../linalg/qr.js';
import { SpectralMeasure, spectrumRatio } from '../../linalg/spectral-measure.js';
import { singularCoefficients } from '../../linalg/svd.js';
import { Vector } from '../../linalg/vector.js';
import * as kernels from '../../runtime/kernels.js';
import type { Pencil } from './damped-system.js';
import { factorGram } from './dense-inverses.js';
import type { DensePencil } from './dense-pencil.js';
import { sharedDiagonalisation } from './transform-inverses.js';

export interface ExactSpectra {
  data: SpectralMeasure;
  count: SpectralMeasure;
}

function fromCoefficients(nodes: Vector, coefficients: Vector, rest: number): ExactSpectra {
  return {
    data: new SpectralMeasure(nodes, coefficients.multiply(coefficients, coefficients)).with(0, rest ** 2),
    count: new SpectralMeasure(nodes, Vector.empty(nodes.length).fill(1)),
  };
}

export function orthonormalSpectra({ A }: Pencil, b: Vector): ExactSpectra {
  const x = A.adjointInto(b, Vector.empty(A.cols));
  const rest = A.residual(x, b, Vector.empty(A.rows)).norm();
  const { data, count } = fromCoefficients(Vector.of([1]), Vector.of([x.norm()]), rest);
  count.weights.fill(Math.min(A.rows, A.cols));
  return { data, count };
}

export function transformSpectra(pencil: Pencil, b: Vector): ExactSpectra | undefined {
  const diagonal = sharedDiagonalisation(pencil);
  if (!diagonal) return undefined;
  const { kind, shape, squares, penalties } = diagonal;
  const energy = Vector.empty(squares.length);
  if (kind === 'cosine') cosineTransform(shape, false, b, energy).multiply(energy, energy);
  else
    complexSquares(new RealFft(shape).forward(b, Vector.empty(2 * energy.length)), energy).scale(
      1 / b.length,
    );
  const nodes = penalties ? spectrumRatio(squares, penalties) : squares;
  const unit = squares.max() / (penalties?.max() || 1);
  const line = kind === 'cosine' ? 0 : shape[shape.length - 1];
  return {
    data: SpectralMeasure.binned(nodes, energy, unit, line),
    count: SpectralMeasure.binned(nodes, undefined, unit, line),
  };
}

/** For a well-conditioned matrix far from square, the Cholesky factor that the solve needs anyway stands in for QR. */
function spectraFromGram(dense: DensePencil, b: Vector): ExactSpectra | undefined {
  const A = dense.entries();
  if (Math.max(A.rows, A.cols) < 2 * Math.min(A.rows, A.cols)) return undefined;
  const factored = factorGram(dense.gram().clone(), rankTolerance(A.rows, A.cols));
  if (!factored || factored.refinements > 0) return undefined;
  const { lower } = factored.factor;
  kernels.matrixClearUpper(lower.rows, lower.cols, lower.data, lower.stride);
  const inner = dense.isWide ? b : solveTriangular(lower, A.adjoint(b, Vector.empty(A.cols)));
  const { values, coefficients } = singularCoefficients(dense.isWide ? lower : lower.transposed(), inner);
  const fit = dense.isWide ? b : A.apply(solveTriangular(lower, inner, true), Vector.empty(A.rows));
  return fromCoefficients(values.multiply(values, values), coefficients, fit.distance(b));
}

/** With `isRepeated`, the singular vectors are formed and kept for the next b. */
export function denseSpectra(dense: DensePencil, b: Vector, isRepeated: boolean): ExactSpectra {
  if (dense.pencil.L) return generalisedSpectra(dense, b);
  if (!isRepeated) {
    const quick = spectraFromGram(dense, b);
    if (quick) return quick;
    const { values, coefficients, rest } = singularCoefficients(dense.entries(), b);
    return fromCoefficients(values.multiply(values, values), coefficients, rest);
  }
  const { values, left } = dense.svd();
  const coefficients = left.apply(b, Vector.empty(values.length));
  const rest = left.adjoint(coefficients, Vector.empty(b.length)).distance(b);
  return fromCoefficients(values.clone().multiply(values, values), coefficients, rest);
}

/** With [A; √μ L] = Q R and c the singular values of Q's upper block, the pencil's eigenvalues are μ c² / (1 − c²). */
function generalisedSpectra(dense: DensePencil, b: Vector): ExactSpectra {
  const { pencil } = dense;
  dense.penaltyEntries();
  const balance = (dense.norm() / (pencil.normL || 1)) ** 2 || 1;
  const qr = Qr.ofColumns(dense.stackedColumns(balance), true);
  const rank = Math.max(1, qr.rank());
  const upper = qr.basis(rank).window(0, rank, 0, b.length);
  const { values, coefficients, rest } = singularCoefficients(upper.transposed(), b);
  const sines = values.multiply(values, values).clone().scale(-1, values, 1).clamp(0, 1);
  // What rounding leaves of a zero is the null space of L.
  sines.multiply(sines, Vector.empty(sines.length).divide(sines, sines, rankTolerance(32, rank)));
  return fromCoefficients(spectrumRatio(values.scale(balance), sines), coefficients, rest);
}
