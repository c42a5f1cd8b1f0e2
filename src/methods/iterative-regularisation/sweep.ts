// Single-row steps, a pass at a time in one kernel call.

import { Box } from '../../functions/constraints/sets.js';
import { signedPower } from '../../functions/elementary.js';
import { EntropyMirror } from '../../functions/mirror-maps/entropy-mirrors.js';
import type { MirrorMap } from '../../functions/mirror-maps/mirror-map.js';
import { EuclideanMirror } from '../../functions/mirror-maps/norm-mirrors.js';
import { Bounded } from '../../functions/penalties/combinations.js';
import { ElasticNet } from '../../functions/penalties/elastic-net.js';
import type { Differences } from '../../linalg/differences.js';
import { Vector } from '../../linalg/vector.js';
import * as kernels from '../../runtime/kernels.js';
import { emptyIndices, type Indices, scratch } from '../../runtime/span.js';
import type { Beginning } from './begin.js';
import type { Draws } from './draws.js';
import type { Sweep } from './loop.js';
import { type StepChoice, smoothnessOf, unexplainedShare } from './steps.js';
import type { StoredRows } from './stored-rows.js';

/** As in native/methods/sweep.c. */
const [IDENTITY, FLOOR, CLAMP, SOFT, SHRINK, EXPONENTIAL, DENSITY] = [0, 1, 2, 3, 4, 5, 6];

type Entrywise = [kind: number, threshold: number, factor: number, low: number, high: number, mass: number];

/** The cheapest kind that thresholds, scales and clamps like this. */
function shrinking(threshold: number, factor: number, low: number, high: number): Entrywise {
  const isFree = low === -Infinity && high === Infinity;
  const clamping = isFree ? IDENTITY : high === Infinity ? FLOOR : CLAMP;
  const kind = factor !== 1 ? SHRINK : threshold === 0 ? clamping : isFree ? SOFT : SHRINK;
  return [kind, threshold, factor, low, high, 0];
}

/** The mirror map as the kernel knows it, if it does. */
function entrywise(map: MirrorMap, rows: StoredRows): Entrywise | undefined {
  if (map instanceof EntropyMirror) {
    if (map.mass === undefined) return [EXPONENTIAL, 0, 1, 0, 0, 0];
    return rows.isDense ? [DENSITY, 0, 1, 0, 0, map.mass / map.space.cell] : undefined;
  }
  if (!(map instanceof EuclideanMirror)) return undefined;
  const { penalty, strength } = map;
  if (penalty instanceof Box) return penalty.range && shrinking(0, 1, ...penalty.range);
  const [net, range] =
    penalty instanceof Bounded ? [penalty.penalty, penalty.box.range] : [penalty, [-Infinity, Infinity]];
  if (!(net instanceof ElasticNet) || net.weights || !range) return undefined;
  const low = net.nonnegative ? Math.max(0, range[0]) : range[0];
  return shrinking(strength * net.l1, 1 / (1 + strength * net.l2), low, range[1]);
}

export interface RowSteps {
  readonly rows: StoredRows;
  readonly draws: Draws;
  readonly choice: StepChoice;
  /** τ times the bound on each equation's noise. */
  readonly gates: Vector | undefined;
}

/** Runs `steps` on each draw, and scales its sum of squared residuals to the norm of Y. */
function sweepOf(
  { state }: Beginning,
  draws: Draws,
  steps: (chosen: Indices, multipliers?: Vector) => number,
): Sweep {
  const { Y } = state.problem;
  const [drawn, meanWeight] = [emptyIndices(Y.size), Y.volume() / Y.size];
  return (count, multipliers) => {
    const chosen = drawn.part(0, count);
    draws(state.iterations, chosen);
    return meanWeight * steps(chosen, multipliers);
  };
}

/** For one equation every rule in closed form is a fixed multiple of its residual. */
function ratesOf(beginning: Beginning, { rows, choice }: RowSteps): Vector {
  const { state, stopping } = beginning;
  const { Y } = state.problem;
  const { step, operatorNorm, relaxation, maxStepSize } = choice;
  const rates = Vector.empty(Y.size).fill(typeof step === 'number' ? step : 1);
  if (typeof step !== 'number') {
    const share = step === 'noise-aware' ? 1 : 1 - stopping.nonlinearity;
    const isBounded = step === 'constant' && operatorNorm !== undefined;
    const squares = isBounded
      ? rates.clone().fill(operatorNorm ** 2)
      : Y.weigh(rows.squares, Vector.empty(Y.size));
    rates.fill((relaxation * share) / smoothnessOf(state, choice)).divide(rates, squares);
  }
  return rates.clamp(0, maxStepSize);
}

/** Undefined if the kernel does not know the mirror map or the step rule. */
export function rowSweep(beginning: Beginning, steps: RowSteps): Sweep | undefined {
  const { map, point, problem, projects } = beginning.state;
  const { rows, draws, choice, gates } = steps;
  const { X, Y, b, term } = problem;
  const known = entrywise(map, rows);
  const isFixed = typeof choice.step !== 'function' && choice.step !== 'line-search';
  if (!known || !isFixed || projects || term.degree !== 2 || Y.exponent !== 2) return undefined;
  const [kind, ...fields] = known;
  const settings = Vector.of(fields);
  const rates = ratesOf(beginning, steps);
  Y.weigh(rates, rates);
  // The kernel's multipliers go with the plain transpose.
  const weighed = Y.isPlain ? undefined : Vector.zeros(Y.size);
  return sweepOf(beginning, draws, (chosen, multipliers) => {
    const damping = choice.step === 'noise-aware' ? unexplainedShare(beginning) : 1;
    const schedule = [damping, choice.decay, beginning.state.iterations] as const;
    const mirror = [kind, settings, X.cell, X.shares, rows.inverseWeights] as const;
    const sums = multipliers && (weighed ?? multipliers);
    const squares = kernels.rowSweep(
      ...rows.layout,
      chosen.length,
      chosen,
      b,
      rates,
      gates,
      choice.step === 'noise-aware' ? 1 / beginning.stopping.tau : 0,
      ...schedule,
      ...mirror,
      rows.squares,
      point.dual,
      point.x,
      sums,
    );
    if (multipliers && weighed) Y.unweigh(weighed, multipliers);
    map.toPrimal(point.dual, point.x);
    return squares;
  });
}

export interface Splitting {
  readonly D: Differences;
  readonly penaltyWeight: number;
  /** Whether the step has the denominator that the paper prints, and not the one that its proofs cover. */
  readonly printed: boolean;
}

/** Steps on x and z together, for the mirror function ½‖x‖² + ½‖z‖² + β ‖z‖₁ and the extra equations D x = z. */
export function splitSweep(
  beginning: Beginning,
  steps: RowSteps,
  { D, penaltyWeight, printed }: Splitting,
): Sweep {
  const { point, problem } = beginning.state;
  const { rows, draws, choice, gates } = steps;
  const differences = D.apply(point.x, Vector.empty(D.fieldLength));
  const dual = signedPower(differences, 0, differences.clone()).scale(penaltyWeight).add(1, differences);
  return sweepOf(beginning, draws, (chosen) => {
    const damping = choice.step === 'noise-aware' ? unexplainedShare(beginning) : 1;
    const equations = [chosen.length, chosen, problem.b, rows.squares, gates] as const;
    const rule = [damping * choice.relaxation, choice.maxStepSize, printed, penaltyWeight] as const;
    const squares = kernels.splitSweep(
      ...rows.layout,
      ...D.grid,
      ...equations,
      ...rule,
      point.x,
      dual,
      scratch(D.fieldLength + D.size),
    );
    point.dual.copy(point.x);
    return squares;
  });
}
