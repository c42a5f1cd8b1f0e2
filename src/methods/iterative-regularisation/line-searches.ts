// Step rules that try several steps.
import { clonePoint } from '../../functions/mirror-maps/mirror-map.js';
import { PowerMirror } from '../../functions/mirror-maps/norm-mirrors.js';
import { findMinimum, positiveRoot } from '../../linalg/roots.js';
import { Vector } from '../../linalg/vector.js';
import { scope } from '../../runtime/heap.js';
import type { Fit } from './fit.js';
import type { StepRule } from './loop.js';
import type { DualState } from './state.js';

const TOLERANCE = 1e-8;
const MAX_HALVINGS = 200;
const SUFFICIENT = 0.25;
/** Beyond this multiple of its guess, a search concludes that the set holds no solution. */
const REACH = 1e30;

/**
 * The step that minimises Hein and Kazimierski's bound on the next Bregman distance: the root of
 * ⟨x − x(t), d⟩ = share ‖r‖ᵖ. It never evaluates F.
 */
export function boundSearch(state: DualState): (share: number, guess: number) => number {
  const trial = clonePoint(state.point);
  return (share, guess) => {
    const { map, point, direction, fit, problem } = state;
    const descent = share * fit.residualNorm ** (problem.term.degree ?? 2);
    const excess = (size: number): number => {
      // Subtracting before pairing limits cancellation.
      const { x } = state.propose(size, trial);
      return map.space.dot(x.combine(1, point.x, -1, x), direction) - descent;
    };
    const limit = REACH * guess;
    const size = positiveRoot(excess, guess, { factor: 4, tolerance: TOLERANCE, atZero: -descent, limit });
    return size < limit ? size : Infinity;
  };
}

/** The Bregman distance of the data term between two points, less what rounding may add. */
function curvature(from: Fit, to: Fit, work: Vector): number {
  const { Y, term } = from.problem;
  work.combine(1, to.residual, -1, from.residual);
  if (term.degree === 2 && Y.exponent === 2) return Y.dot(work, work) / 2;
  const rounding = 8 * Number.EPSILON * (Math.abs(to.objective) + Math.abs(from.objective));
  return to.objective - from.objective - Y.dot(from.slope, work) - rounding;
}

/**
 * Halves the step until the data term curves no more than D(x⁺, x) / t, which makes it fall. Each search starts
 * from `growth` times the last step.
 */
export function backtracking(
  state: DualState,
  first: () => number,
  growth: number,
  limit = Infinity,
): StepRule {
  const attempt = state.trials();
  const work = Vector.empty(state.problem.Y.size);
  let last: number | undefined;
  return () => {
    let size = Math.min(limit, last === undefined ? first() : growth * last);
    for (let count = 0; count < MAX_HALVINGS; count++, size /= 2) {
      const { point, fit } = attempt(size);
      // A change of F(x) that is rounding alone says nothing about the step.
      const floor = fit.problem.term.name === 'norm' ? (8 * Number.EPSILON * fit.Y.norm(fit.b)) ** 2 : 0;
      if (
        fit.isFinite &&
        size * (curvature(state.whole, fit, work) - floor) <= state.map.distance(point, state.point)
      ) {
        last = size;
        return size;
      }
    }
    return 0;
  };
}

/** Shortens the steps of a rule until they lower the data term, by Armijo's test. */
export function descending(state: DualState, rule: StepRule): StepRule {
  const attempt = state.trials();
  const move = Vector.empty(state.map.space.size);
  let last = Infinity;
  return () => {
    const { whole, point, map } = state;
    last = Math.min(rule(), 4 * last);
    for (let count = 0; count < MAX_HALVINGS && last < Infinity; count++, last /= 2) {
      const trial = attempt(last);
      const slope = map.space.dot(whole.gradient(), move.combine(1, trial.point.x, -1, point.x));
      if (trial.fit.objective <= whole.objective * (1 + 8 * Number.EPSILON) + SUFFICIENT * slope) break;
    }
    return last;
  };
}

export interface ExactOptions {
  limit?: () => number;
  /** Whether to use values alone, as for any mirror map but the signed power. */
  derivativeFree?: boolean;
}

/** From ξ = 0 a power map is homogeneous in the step, and the best one in L² has a closed form. */
function firstGuess({ map, problem, point, direction, whole }: DualState): number {
  const { linear, Y } = problem;
  const scale = direction.maxAbs();
  const dualSize = point.dual.isFinite() ? point.dual.maxAbs() : 1;
  if (dualSize > 0) return dualSize / scale;
  if (!linear || !(map instanceof PowerMirror)) return whole.objective / map.dualNorm(direction) ** 2;
  return scope(() => {
    const unit = map.toPrimal(direction.clone().scale(1 / scale), Vector.empty(direction.length));
    const image = linear.applyInto(unit, Vector.empty(Y.size));
    return Math.abs(Y.dot(image, whole.residual) / Y.dot(image, image)) ** (map.degree - 1) / scale;
  });
}

/** The step that minimises the data term along the dual line. It need not be convex there, so only a fall is accepted. */
export function exactSearch(state: DualState, options: ExactOptions = {}): StepRule {
  const { map } = state;
  const attempt = state.trials();
  const velocity = Vector.empty(map.space.size);
  const isPower = map instanceof PowerMirror && map.degree === map.space.exponent && map.degree <= 2;
  const value = (size: number): number => {
    const { fit } = attempt(size);
    return fit.isFinite ? fit.merit : Infinity;
  };
  const slope = (size: number): number => {
    const { point, fit } = attempt(size, true);
    if (!fit.isFinite) return Infinity;
    // dx/dξ is a multiple of |ξ|^(q − 2) = x / ξ.
    if (map.space.exponent === 2) velocity.copy(state.direction);
    else velocity.divide(point.x, point.dual).multiply(velocity, state.direction);
    return -map.space.dot(fit.gradient(), velocity);
  };
  const byValues = (guess: number, limit: number): number => {
    const now = state.whole.merit;
    let [high, atHigh] = [guess, value(guess)];
    for (let count = 0; atHigh > now && count < MAX_HALVINGS; count++)
      [high, atHigh] = [high / 2, value(high / 2)];
    for (let count = 0; high < limit && count < MAX_HALVINGS; count++) {
      const atNext = value(Math.min(limit, 2 * high));
      // Where a constraint holds x still, the values are level: cross that before the fall, but not after it.
      if (!(atNext < atHigh || (atNext === atHigh && atHigh === now))) break;
      [high, atHigh] = [Math.min(limit, 2 * high), atNext];
    }
    const best = findMinimum(value, 0, Math.min(limit, 2 * high), TOLERANCE);
    if (!(Math.min(best.value, atHigh) < now)) return 0;
    return best.value < atHigh ? best.at : high;
  };
  let last = 0;
  return () => {
    const limit = options.limit?.() ?? Infinity;
    const guess = Math.min(limit, last || firstGuess(state));
    last =
      isPower && !options.derivativeFree ? positiveRoot(slope, guess, { tolerance: TOLERANCE, limit }) : 0;
    if (!(last > 0 && value(last) < state.whole.merit)) last = byValues(guess, limit);
    return last;
  };
}
