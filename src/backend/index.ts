export * as penalties from '../functions/penalties/penalties.js';
export type { Diagonal, Order, Side, Transpose, Uplo } from './blas-arguments.js';
export { type ArrayOrBuffer, type Precision, type ResidentBuffer, resident } from './buffer.js';
export { cholesky, lu, type MatrixLike, qr, svd, type TriangularFactors } from './factorisations.js';
export { asum, axpby, axpy, copy, dot, iamax, nrm2, rot, rotg, scal, swap } from './level1.js';
export { gemv, ger, symv, syr, syr2, trmv, trsv } from './level2.js';
export { gemm, symm, syr2k, syrk, trmm, trsm } from './level3.js';
export { adjoint, apply, prox } from './maps.js';
export { convolve, dct, fft, idct, ifft, irfft, rfft } from './transforms.js';
