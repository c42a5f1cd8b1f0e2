// What users see of the dual-state iteration and its parts.
import type { PenaltyOptions } from '../../functions/types.js';
import type { NoiseOptions } from '../../iteration/noise.js';
import type { Result, SolverOptions } from '../../iteration/result.js';
import type { NonlinearDefinition, NonlinearOperator, OperatorLike } from '../../operators/types.js';
import type { NumberArray } from '../../runtime/checks.js';

export type NonlinearModel = NonlinearOperator | NonlinearDefinition;

/** A linear or a nonlinear operator. */
export type ForwardModel = OperatorLike | NonlinearModel;

/** With quadrature weights, norms and adjoints are those of the functions, and step counts do not depend on the grid. */
export interface QuadratureOptions {
  /** Of the unknowns: one positive number for all, or one each. Default 1. */
  gridWeights?: number | NumberArray;
  /** Of the data. The noise level and `residualNorm` are then in the weighted norm. */
  rowWeights?: number | NumberArray;
}

/** What your own parts see. The arrays are copies, made when they are read and reused from step to step. */
export interface IterationState {
  /** Steps taken so far. */
  readonly iteration: number;
  /** Of the equations in use: all of them, or the batch that was drawn. */
  readonly residualNorm: number;
  readonly objective: number;
  readonly x: Float64Array;
  /** The ξ from which the mirror map gives x. */
  readonly dual: Float64Array;
  readonly residual: Float64Array;
  /** Of the data term, with the quadrature weights divided out. */
  readonly gradient: Float64Array;
}

export interface StepState extends IterationState {
  readonly direction: Float64Array;
  /** In the dual norm. */
  readonly directionNorm: number;
}

export interface StopOptions extends NoiseOptions, SolverOptions {
  /** The discrepancy principle stops at a residual of `tau` times the noise level. */
  tau?: number;
  /** An a priori stop: take this many steps. */
  stopAfter?: number;
  /** An a priori stop: take this constant over the noise level many steps. */
  aPriori?: number;
  /** Stop once `objective` is below this. */
  objectiveTarget?: number;
  /** Your own test, in place of the discrepancy principle. It sees all the equations. */
  stop?: (state: IterationState) => boolean;
}

/** Your own strictly convex function h. Each function writes its result into `out`. */
export interface MirrorDefinition {
  /** argmin h(z) − ⟨dual, z⟩ */
  toPrimal(dual: Float64Array, out: Float64Array): unknown;
  /** ∇h(x). Only `x0` needs it. */
  toDual?(x: Float64Array, out: Float64Array): unknown;
  /** h(x). Only backtracking needs it. */
  value?(x: Float64Array): number;
  /** The α for which h − ½ α ‖x‖² is convex. Step rules in closed form need it. */
  modulus?: number;
}

/** The mirror function is ½‖x‖² + penaltyWeight R(x) on the constraints, or the entropy, or your own. */
export interface MirrorOptions extends Omit<PenaltyOptions, 'prior'> {
  /** The β of ½‖x‖² + β R(x), in the units of x. By default a multiple of the size that the data suggest for x. */
  penaltyWeight?: number;
  /** With the entropy: the integral of x. */
  mass?: number;
  mirror?: MirrorDefinition;
}

export type StepName =
  'constant' | 'minimal-error' | 'noise-aware' | 'line-search' | 'backtracking' | 'exact';

export interface StepOptions<Name extends StepName = StepName> {
  /** How the size of each step is chosen. */
  stepRule?: Name;
  /** A fixed size, or your own rule, in place of `stepRule`. */
  stepSize?: number | ((state: StepState) => number);
  /** Multiplies a rule's step. The error is proved to fall below 2. Default 1. */
  relaxation?: number;
  /** No step is longer. By default there is no cap. */
  maxStepSize?: number;
  /** The η in [0, 1) of the tangential cone condition. Default 0. */
  nonlinearity?: number;
  /** A bound L on ‖F′(x)‖. By default the norm at the start. */
  operatorNorm?: number;
}

export interface SamplingOptions {
  /** How equations or blocks are drawn. Your own function returns the index of one, or `batchSize` indices. */
  sampler?: 'uniform' | 'cyclic' | 'row-norms' | ((iteration: number) => number | NumberArray);
  /** Equations in each step. Default 1. */
  batchSize?: number;
  /** Cuts the equations into this many consecutive blocks, and draws one block for each step. */
  blocks?: number;
  /** Default 0. */
  seed?: number;
}

/** Your own convex, differentiable data term, as a function of z = F(x). */
export interface LossDefinition {
  value(z: Float64Array): number;
  gradient(z: Float64Array, out: Float64Array): unknown;
}

export interface DataTermOptions {
  /** 'kullback-leibler' is KL(F(x), b), and 'poisson' is KL(b, F(x)). */
  loss?: 'squares' | 'kullback-leibler' | 'poisson' | LossDefinition;
}

export interface DualResult extends Result {
  /** The β that was used, if there is a penalty. */
  penaltyWeight?: number;
  /** On request, the data-sized λ with ξ = ξ₀ + A*λ. */
  multipliers?: Float64Array;
}
