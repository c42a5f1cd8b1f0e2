import { Box } from '../../functions/constraints/sets.js';
import { EntropyMirror, FermiDiracMirror } from '../../functions/mirror-maps/entropy-mirrors.js';
import { LpSpace } from '../../functions/mirror-maps/lp-space.js';
import { clonePoint, copyPoint } from '../../functions/mirror-maps/mirror-map.js';
import { defineSolver, type Solver } from '../../iteration/solver.js';
import { checkNoNegatives, Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import type { OperatorLike } from '../../operators/types.js';
import { checkChoice, checkNumber, checkPositive, given, type NumberArray } from '../../runtime/checks.js';
import { unsupported } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import { FixedGain, nextWeight } from '../acceleration/gain.js';
import { ThreeSequence } from '../acceleration/three-sequence.js';
import { controlFor } from './begin.js';
import { Fit } from './fit.js';
import { dualLoop } from './loop.js';
import { type InverseProblem, readProblem, requireLinear } from './problem.js';
import { MIRROR_OPTIONS, readGeometry } from './read-mirror.js';
import { DualState } from './state.js';
import { Stopping } from './stopping.js';
import type { DataTermOptions, DualResult, MirrorOptions, QuadratureOptions, StopOptions } from './types.js';
import { columnSums, fixZeros, indicator, largestColumnSum } from './zero-data.js';

export interface SmartOptions extends QuadratureOptions, MirrorOptions, DataTermOptions, StopOptions {
  /** 'averaged' is the paper's F-SMART 1 and 'extrapolated' its F-SMART 2. Default 'plain'. */
  variant?: 'plain' | 'averaged' | 'extrapolated';
  /** The step over 1 / smoothness: the paper's t. The objective is proved to fall up to 1, the default. */
  relaxation?: number;
  /** The c for which c h − f is convex. It is computed for the entropies with the default loss, and for squares. */
  smoothness?: number;
}

const SMART_OPTIONS: readonly string[] = [...MIRROR_OPTIONS, 'loss', 'variant', 'relaxation', 'smoothness'];

/** How far, relative to a bound, an extrapolated point stays inside it. One that rounds to the bound would never leave. */
const MARGIN = 1e-12;
/** Column sums that differ by more than this factor get a step each. */
const UNEVEN = 10;

function smoothnessOf({ map, whole, problem }: DualState): number {
  if (problem.term.name === 'norm' && map.modulus > 0) return whole.operatorNorm() ** 2 / map.modulus || 1;
  const isEntropy = map instanceof EntropyMirror || map instanceof FermiDiracMirror;
  if (problem.term.name !== 'kullback-leibler' || !isEntropy)
    throw unsupported('smart needs the option smoothness for this pair of mirror function and loss');
  return largestColumnSum(whole);
}

/** One step for all columns suits only the longest. As weights of the unknowns, their sums give each its own. */
function unevenSums(problem: InverseProblem): Vector | undefined {
  const sums = columnSums(new Fit(problem).evaluate(Vector.zeros(problem.X.size)));
  const largest = sums.max();
  const isSeen = indicator(sums, 1e-13 * largest, sums.clone());
  sums.multiply(sums, isSeen).add(1, isSeen.scale(-largest, isSeen, largest));
  return largest > UNEVEN * sums.min() ? sums : undefined;
}

/** The constant whose image has the sum of b. With `sums`, every column has the same part in that image instead. */
function flatStart({ X, Y, b }: InverseProblem, A: LinearMap, sums: Vector | undefined): Vector | undefined {
  const x = Vector.empty(X.size).fill(1);
  if (sums) x.divide(x, sums);
  const level = Y.integral(b) / scope(() => Y.integral(A.applyInto(x, Vector.empty(Y.size))));
  return level > 0 && level < Infinity ? x.scale(level) : undefined;
}

/** Images are linear in the three sequences, so a step needs only that of z. */
function averaged(state: DualState, A: LinearMap, size: number): () => void {
  const { map, point, whole, problem } = state;
  const [middle, imageOfZ] = [new Fit(problem), whole.image.clone()];
  const between = (out: Vector): Vector =>
    out.combine(1 - (steps.weight ?? 1), whole.image, steps.weight ?? 1, imageOfZ);
  const scheme = new ThreeSequence(map, clonePoint(point), (_, out) =>
    out.copy(middle.accept(between(middle.image)).gradient()),
  );
  const steps: FixedGain = new FixedGain(scheme, 1 / size);
  return () => {
    steps.step();
    A.applyInto(scheme.z.x, imageOfZ);
    whole.accept(between(whole.image));
    copyPoint({ x: scheme.x, dual: scheme.z.dual }, point);
  };
}

function extrapolated(state: DualState, size: number, barrier: Vector | undefined): () => void {
  const { map, point, whole, problem } = state;
  if (!(map instanceof FermiDiracMirror || (map instanceof EntropyMirror && map.mass === undefined)))
    throw unsupported("the variant 'extrapolated' needs the entropy on the orthant or on a box");
  const tiny = Number.MIN_VALUE / Number.EPSILON;
  const [set, interior] =
    map instanceof EntropyMirror
      ? [new Box(0, Infinity), new Box(tiny, Infinity)]
      : [
          new Box(map.lower, map.upper),
          new Box(map.lower.clone().scale(1 + MARGIN, undefined, tiny), map.upper.clone().scale(1 - MARGIN)),
        ];
  const [ahead, before, fit] = [clonePoint(point), point.x.clone(), new Fit(problem)];
  let weight = 1;
  return () => {
    before.copy(point.x);
    whole.evaluate(map.step(ahead, size, fit.evaluate(ahead.x, true).gradient(), point).x);
    set.prox(before.combine(1 - 1 / weight, before, 1 / weight, point.x), 0, before);
    weight = nextWeight(weight);
    ahead.x.combine(1 - weight, point.x, weight, before);
    map.toDual(interior.prox(ahead.x, 0, ahead.dual), ahead.dual);
    if (barrier) ahead.dual.add(1, barrier);
  };
}

/**
 * Minimises KL(A x, b) for A ≥ 0 and b ≥ 0 on the orthant, a box or the simplex, by x ← x exp(−Aᵀ log(A x / b) / c), or
 * any loss by the like steps of any mirror map: Petra, Schnörr, Becker and Lenzen, "B-SMART: Bregman-based first-order
 * algorithms for non-negative compressed sensing problems".
 *
 * It stops at ‖A x − b‖ ≤ tau δ, by default with tau = 1.1, or at `objectiveTarget`, or once the residual or the change
 * of x is within `tolerance`, by default 1e-8. A step costs A and its adjoint, and 'extrapolated' one more A.
 */
export const smart: Solver<[A: OperatorLike, b: NumberArray, options?: SmartOptions], DualResult> =
  defineSolver((operator, b, asked = {}) => {
    const control = controlFor('smart', asked, SMART_OPTIONS);
    const penalty = asked.penalty ?? (asked.mirror === undefined ? 'entropy' : undefined);
    const isEuclidean = penalty !== undefined && penalty !== 'entropy';
    const options = {
      ...asked,
      penalty,
      loss: asked.loss ?? (isEuclidean ? 'squares' : 'kullback-leibler'),
    } as const;
    const variant = checkChoice(options.variant ?? 'plain', 'variant', ['plain', 'averaged', 'extrapolated']);
    const stated = readProblem(operator, b, options);
    const A = requireLinear(stated, 'smart');
    const isFree = given(options, ['gridWeights', 'smoothness', 'simplex', 'mass']).length === 0;
    const sums =
      isFree && penalty === 'entropy' && options.loss === 'kullback-leibler' ? unevenSums(stated) : undefined;
    const problem = sums ? { ...stated, X: new LpSpace(A.cols, 2, sums) } : stated;
    const isOnOrthant = penalty === 'entropy' && options.upper === undefined;
    const x0 = control.start(A.cols) ?? (isOnOrthant ? flatStart(problem, A, sums) : undefined);
    const state = new DualState(problem, readGeometry(problem, options, x0));
    if (state.map instanceof FermiDiracMirror) checkNoNegatives(state.map.lower, 'lower');
    state.projects = true;
    const relaxation = checkNumber(
      options.relaxation ?? 1,
      'relaxation',
      'between 0 and 2',
      (t) => t > 0 && t < 2,
    );
    const size = relaxation / checkPositive(options.smoothness ?? smoothnessOf(state), 'smoothness');
    const { barrier, verdict } = fixZeros(state);
    const stopping = new Stopping(state, options, control, { settles: true });
    const schemes = {
      plain: () => undefined,
      averaged: () => averaged(state, A, size),
      extrapolated: () => extrapolated(state, size, barrier),
    };
    return dualLoop('smart', control, state, {
      stopping,
      step: () => size,
      advance: schemes[variant](),
      verdict,
    });
  });
