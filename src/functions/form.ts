// The built-in penalties, constraints and losses as plain data, for the code that treats them all alike.
import type { Vector } from '../linalg/vector.js';
import { GradientMap } from '../operators/filters/gradient.js';
import type { LinearMap } from '../operators/linear-map.js';
import { IdentityMap } from '../operators/matrices/diagonal.js';
import { temporary } from '../runtime/heap.js';
import { BoundedSimplex, Box, L1Ball, L2Ball, Simplex } from './constraints/sets.js';
import { Huber, Logistic, Pinball, Poisson } from './losses/data-terms.js';
import { Bounded, InBasis } from './penalties/combinations.js';
import { ElasticNet } from './penalties/elastic-net.js';
import { Entropy, EntropyOnSimplex } from './penalties/entropy.js';
import { PaddedMap, WithFreeEntry } from './penalties/free-entry.js';
import { Grouped, type Groups } from './penalties/groups.js';
import { LineVariation } from './penalties/variation.js';
import type { Penalty } from './penalty.js';

/** Σ wᵢ (l1 tᵢ + ½ l2 tᵢ²), where the t are the sizes of entries or the 2-norms of groups. */
export interface Norm {
  readonly l1: number;
  readonly l2: number;
  readonly weights?: Vector;
  readonly groups?: Groups;
}

/** One constraint on all entries together. With groups, an l1 ball bounds the sum of their norms. */
export interface Budget {
  readonly kind: 'simplex' | 'l1-ball' | 'l2-ball';
  readonly size: number;
  /** Whether the bounds contradict it. */
  readonly isEmpty?: boolean;
  readonly groups?: Groups;
}

/** R(x) = norm(K x) or entropy(x), within bounds and a budget. */
export interface Form {
  readonly norm?: Norm;
  /** By default the identity. It takes all unknowns, a free one included. */
  readonly K?: LinearMap;
  readonly entropy?: Entropy;
  readonly lower?: number | Vector;
  readonly upper?: number | Vector;
  readonly budget?: Budget;
  /** Whether one last unknown, such as an intercept, is free of all this. */
  readonly hasFreeEntry?: boolean;
}

/** Σ wᵢ h(rᵢ), where the slope of h is r / softness within [−below, above]. Counts have the Poisson loss instead. */
export interface LossForm {
  readonly below: number;
  readonly above: number;
  readonly softness: number;
  readonly weights?: Vector;
  readonly isCounts?: boolean;
  /** What is added to their means. */
  readonly background?: Vector;
  /** Labels have the logistic loss instead. */
  readonly isLabels?: boolean;
  /** For the l1 loss on complex data. */
  readonly groups?: Groups;
}

function groupedForm({ groups, outer }: Grouped): Form {
  const { norm, budget } = formOf(outer) as Form;
  return budget ? { budget: { ...budget, groups } } : { norm: norm && { ...norm, groups } };
}

function composedForm(
  K: LinearMap,
  outerPenalty: Penalty,
  innerPenalty: Penalty | undefined,
): Form | undefined {
  const [outer, inner] = [formOf(outerPenalty), innerPenalty ? formOf(innerPenalty) : {}];
  if (!outer || !inner) return undefined;
  const isEntrywise = !outer.norm?.groups && !inner.budget?.groups;
  return { ...(K instanceof IdentityMap && isEntrywise ? {} : { K }), ...outer, ...inner };
}

function freeEntryForm({ penalty, analysis }: WithFreeEntry): Form | undefined {
  const form = formOf(penalty);
  if (!form?.K) return form && { ...form, hasFreeEntry: true };
  const K = analysis && form.K === penalty.analysis?.K ? analysis.K : temporary(new PaddedMap(form.K));
  return { ...form, K, hasFreeEntry: true };
}

/** In the current scope. Undefined for a user's own penalty. */
export function formOf(penalty: Penalty): Form | undefined {
  if (penalty instanceof WithFreeEntry) return freeEntryForm(penalty);
  if (penalty.analysis)
    return composedForm(penalty.analysis.K, penalty.analysis.outer, penalty.analysis.inner);
  if (penalty instanceof ElasticNet) {
    const { l1, l2, weights, nonnegative, isConstraint } = penalty;
    return { ...(!isConstraint && { norm: { l1, l2, weights } }), ...(nonnegative && { lower: 0 }) };
  }
  if (penalty instanceof Grouped) return groupedForm(penalty);
  if (penalty instanceof InBasis) return composedForm(penalty.W, penalty.outer, undefined);
  if (penalty instanceof LineVariation)
    return {
      norm: { l1: 1, l2: 0 },
      K: temporary(new GradientMap(penalty.grid.shape, penalty.grid.boundary)),
    };
  if (penalty instanceof Entropy) return { entropy: penalty, lower: 0 };
  if (penalty instanceof EntropyOnSimplex) return { ...formOf(penalty.simplex), entropy: penalty.entropy };
  if (penalty instanceof Bounded) {
    const inner = formOf(penalty.penalty);
    return inner && { ...inner, ...formOf(penalty.box) };
  }
  if (penalty instanceof Box) return penalty.recipe().box;
  if (penalty instanceof Simplex) return { lower: 0, budget: { kind: 'simplex', size: penalty.total } };
  if (penalty instanceof BoundedSimplex)
    return {
      lower: penalty.lower,
      upper: penalty.upper,
      budget: { kind: 'simplex', size: penalty.total, isEmpty: penalty.isEmpty },
    };
  if (penalty instanceof L1Ball) return { budget: { kind: 'l1-ball', size: penalty.radius } };
  return penalty instanceof L2Ball ? { budget: { kind: 'l2-ball', size: penalty.radius } } : undefined;
}

/** Without a loss, that of ½‖·‖². */
export function lossFormOf(loss: Penalty | undefined): LossForm {
  if (loss instanceof Poisson)
    return {
      below: Infinity,
      above: 1,
      softness: 0,
      weights: loss.weights,
      isCounts: true,
      background: loss.background,
    };
  if (loss instanceof Logistic)
    return { below: 1, above: 1, softness: 0, weights: loss.weights, isLabels: true };
  if (loss instanceof Pinball)
    return { below: loss.below, above: loss.above, softness: 0, weights: loss.weights };
  if (loss instanceof Huber)
    return { below: loss.threshold, above: loss.threshold, softness: 1, weights: loss.weights };
  const { l1 = 0, weights, groups } = (loss && formOf(loss)?.norm) ?? {};
  return l1 > 0
    ? { below: 1, above: 1, softness: 0, weights, groups }
    : { below: Infinity, above: Infinity, softness: 1, weights };
}

/** A bound as kernels take it: an array, or else a number. */
export function splitBound(bound: number | Vector | undefined, open: number): [Vector | undefined, number] {
  return typeof bound === 'object' ? [bound, open] : [undefined, bound ?? open];
}

/** A fit or a residual with the background of the counts, in the current scope. */
export function aboveBackground({ background }: LossForm, values: Vector): Vector {
  return background ? values.clone().add(1, background) : values;
}
