export type { LossName, PenaltyDefinition, PenaltyName } from './functions/types.js';
export type { NoiseOptions } from './iteration/noise.js';
export type {
  CurvePoint,
  HistoryEntry,
  Progress,
  Result,
  SolverOptions,
  Status,
  Warning,
} from './iteration/result.js';
export type { RightHandSides } from './iteration/right-hand-sides.js';
export type { LpResult } from './methods/lp-regression/choose.js';
export { type LpRegressionOptions, lpRegression } from './methods/lp-regression/solvers.js';
export { complexify, realPart } from './operators/algebra/complex.js';
export { compose } from './operators/algebra/compose.js';
export { kronecker } from './operators/algebra/kronecker.js';
export { scale } from './operators/algebra/scale.js';
export { blockDiagonal, hstack, vstack } from './operators/algebra/stack.js';
export { selectColumns, selectRows } from './operators/algebra/subset.js';
export { sum } from './operators/algebra/sum.js';
export { transpose } from './operators/algebra/transpose.js';
export { operator } from './operators/callback.js';
export { type ConvolutionOptions, convolution } from './operators/filters/convolution.js';
export { cumulativeSum } from './operators/filters/cumulative-sum.js';
export { gradient, laplacian } from './operators/filters/gradient.js';
export type { Boundary } from './operators/filters/remap.js';
export { circulant, toeplitz } from './operators/filters/toeplitz.js';
export {
  type AdjointCheck,
  type CheckOptions,
  checkAdjoint,
  checkDerivative,
  columnNorms,
  type DerivativeCheck,
  normBound,
  toDense,
} from './operators/inspect.js';
export { diagonal, identity } from './operators/matrices/diagonal.js';
export { type Graph, incidence } from './operators/matrices/incidence.js';
export { type IntegralOptions, integralOperator } from './operators/matrices/integral.js';
export { dense, type MatrixOptions, sparse } from './operators/matrices/matrices.js';
export { type Quadrature, type QuadratureRule, quadrature } from './operators/matrices/quadrature.js';
export type { CompressedData, Triplets } from './operators/matrices/sparse-input.js';
export { nonlinearOperator } from './operators/nonlinear.js';
export { type RadonOptions, radon } from './operators/projections/radon.js';
export { restriction } from './operators/projections/restriction.js';
export { dct } from './operators/transforms/dct.js';
export { dst } from './operators/transforms/dst.js';
export { type FourierOptions, fft, partialFourier, rfft } from './operators/transforms/fourier.js';
export { type NufftOperator, type NufftOptions, nufft } from './operators/transforms/nufft.js';
export { type WaveletName, type WaveletOptions, wavelet } from './operators/transforms/wavelet.js';
export type {
  DenseData,
  NonlinearDefinition,
  NonlinearOperator,
  Operator,
  OperatorDefinition,
  OperatorLike,
} from './operators/types.js';
export type { NumberArray } from './runtime/checks.js';
export { type Configuration, configure, type RuntimeInfo, runtimeInfo } from './runtime/configure.js';
export { type ErrorCode, WellposedError } from './runtime/errors.js';
export type { IterativeOptions, IterativeResult } from './solve/iterative.js';
export {
  type LeastSquaresOptions,
  leastSquares,
  type TikhonovOptions,
  tikhonov,
} from './solve/least-squares.js';
export type { JointOptions, MethodName, RuleName, SolveOptions, SparseOptions } from './solve/options.js';
export {
  type LassoPath,
  type LassoPathOptions,
  lassoPath,
  type SolvePathOptions,
  solvePath,
} from './solve/path.js';
export type { Denoiser, PlugAndPlayOptions } from './solve/plug-and-play.js';
export type { Results } from './solve/results.js';
export {
  type LassoOptions,
  lasso,
  type NnlsOptions,
  nnls,
  type TotalVariationOptions,
  totalVariation,
} from './solve/shortcuts.js';
export { solve } from './solve/solve.js';
export { type SolveManyOptions, solveMany } from './solve/solve-many.js';
export {
  type UncertaintyOptions,
  type UncertaintyResult,
  uncertainty,
} from './solve/uncertainty/uncertainty.js';
export { type BasisPursuitOptions, basisPursuit } from './solvers/basis-pursuit/basis-pursuit.js';
