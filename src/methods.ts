export * as objectives from './functions/objectives/objectives.js';
export type { Objective, ObjectiveDefinition, ObjectiveLike } from './functions/objectives/oracle.js';
export * as penalties from './functions/penalties/penalties.js';
export type { PenaltyDefinition, PenaltyFunction } from './functions/types.js';
export {
  type AdaptiveMirrorOptions,
  type AdaptiveMirrorResult,
  adaptiveMirrorDescent,
} from './methods/convex-minimisation/adaptive-mirror-descent.js';
export {
  type DirectionalOptions,
  type DirectionalResult,
  directionalDescent,
} from './methods/convex-minimisation/directional-descent.js';
export {
  type QuadraticPenaltyOptions,
  type QuadraticPenaltyPlan,
  type QuadraticPenaltyResult,
  quadraticPenalty,
  quadraticPenaltyPlan,
} from './methods/convex-minimisation/quadratic-penalty.js';
export {
  type AcceleratedApproximationOptions,
  type ApproximationResult,
  acceleratedStochasticApproximation,
  type RobustApproximationOptions,
  robustStochasticApproximation,
} from './methods/convex-minimisation/stochastic-approximation.js';
export {
  type StochasticConstants,
  stochasticApproximationBound,
  stochasticApproximationSteps,
} from './methods/convex-minimisation/stochastic-bounds.js';
export type { Equalities } from './methods/equalities.js';
export type { Disc, Point } from './methods/far-field/circle.js';
export {
  convexScatteringSupport,
  farFieldCoefficients,
  farFieldWeights,
  type LocateOptions,
  locateSource,
  type ScatteringSupport,
  sourceRadius,
  translateFarField,
  type WaveOptions,
} from './methods/far-field/sources.js';
export { type SplitOptions, type SplitResult, splitFarField } from './methods/far-field/split-far-field.js';
export {
  type NtpOptions,
  ntp,
  type StompOptions,
  stomp,
  subspacePursuit,
} from './methods/greedy/baselines.js';
export { type DtamOptions, dtam, type PgrotpOptions, pgrotp } from './methods/greedy/dtam.js';
export { type OmpOptions, omp } from './methods/greedy/omp.js';
export type { ThresholdingOptions } from './methods/greedy/pursuit.js';
export {
  type GradientFlowOptions,
  type GradientFlowResult,
  gradientFlow,
} from './methods/hessian-descent/gradient-flow.js';
export {
  type HessianMirrorOptions,
  type HessianMirrorResult,
  hessianMirrorDescent,
} from './methods/hessian-descent/hessian-mirror-descent.js';
export {
  type BanachConjugateGradientOptions,
  banachConjugateGradient,
} from './methods/iterative-regularisation/banach-conjugate-gradient.js';
export {
  type BanachLandweberOptions,
  banachLandweber,
} from './methods/iterative-regularisation/banach-landweber.js';
export {
  type DualIterationOptions,
  dualIteration,
} from './methods/iterative-regularisation/dual-iteration.js';
export {
  type EntropicLandweberOptions,
  entropicLandweber,
} from './methods/iterative-regularisation/entropic-landweber.js';
export {
  type ExpectationMaximizationOptions,
  expectationMaximization,
} from './methods/iterative-regularisation/expectation-maximization.js';
export {
  type HomotopyOptions,
  homotopyPerturbation,
} from './methods/iterative-regularisation/homotopy-perturbation.js';
export { type LandweberOptions, landweber } from './methods/iterative-regularisation/landweber.js';
export { type SmartOptions, smart } from './methods/iterative-regularisation/smart.js';
export {
  type KaczmarzOptions,
  kaczmarz,
  type StochasticMirrorOptions,
  stochasticMirrorDescent,
} from './methods/iterative-regularisation/stochastic-mirror-descent.js';
export type {
  DualResult,
  ForwardModel,
  IterationState,
  LossDefinition,
  MirrorDefinition,
  StepState,
} from './methods/iterative-regularisation/types.js';
export {
  type JointSparseOptions,
  type JointSparseResult,
  jointSparseL2p,
} from './methods/joint-sparse/joint-sparse.js';
export type { LpMethod, LpOptions, LpResult } from './methods/lp-regression/choose.js';
export {
  type GraphLabels,
  graphInterpolation,
  type LpMinimumNormOptions,
  type LpRegressionOptions,
  lpMinimumNorm,
  lpRegression,
} from './methods/lp-regression/solvers.js';
export {
  type MirrorProxBlock,
  type MirrorProxOptions,
  type MirrorProxResult,
  mirrorProx,
} from './methods/mirror-prox/mirror-prox.js';
export {
  type MirrorProxL1Options,
  type MirrorProxL1Result,
  mirrorProxL1,
} from './methods/mirror-prox/mirror-prox-l1.js';
export { type ContinuationOptions, fixedPointContinuation } from './methods/multiscale-l1/continuation.js';
export { type DebiasOptions, debias } from './methods/multiscale-l1/debias.js';
export { type GpsrOptions, gpsr } from './methods/multiscale-l1/gpsr.js';
export {
  type HierarchyOptions,
  type HierarchyResult,
  hierarchicalL1,
} from './methods/multiscale-l1/hierarchy.js';
export {
  type LavrentievResult,
  type NewtonLavrentievOptions,
  newtonLavrentiev,
} from './methods/newton-lavrentiev/newton-lavrentiev.js';
export type { ShiftedSolver } from './methods/newton-lavrentiev/shifted-jacobian.js';
export { acceleratedBregman, type BregmanOptions } from './methods/simplex/accelerated-bregman.js';
export { efficientFrontier, type FrontierOptions, type Portfolio } from './methods/simplex/frontier.js';
export {
  type GeometricOptions,
  type GeometricResult,
  geometricProximalGradient,
  stochasticMatrix,
} from './methods/simplex/geometric-proximal-gradient.js';
export { type L0SimplexOptions, type L0SimplexResult, l0Simplex } from './methods/simplex/l0-simplex.js';
export { type ChooseLambdaOptions, chooseLambda, type LambdaSolver } from './parameter/choose-lambda.js';
export { estimateNoise } from './parameter/noise-estimate.js';
export { type CgOptions, cg } from './solvers/least-squares/cg.js';
export { cgls } from './solvers/least-squares/cgls.js';
export {
  conditionNumber,
  type DenseResult,
  type PivotedQrResult,
  type QrResult,
  qr,
  type SingularValues,
  type SvdResult,
  svd,
} from './solvers/least-squares/decompositions.js';
export { type HybridOptions, hybridLsqr } from './solvers/least-squares/hybrid-lsqr.js';
export type { KrylovOptions } from './solvers/least-squares/krylov.js';
export { lsmr } from './solvers/least-squares/lsmr.js';
export { lsqr } from './solvers/least-squares/lsqr.js';
export {
  type AdmmOptions,
  admm,
  type FistaOptions,
  fista,
  type IstaOptions,
  ista,
  type PrimalDualOptions,
  primalDual,
} from './solvers/proximal/solvers.js';
