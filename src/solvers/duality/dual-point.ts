import { aboveBackground, type Form, type Norm, splitBound } from '../../functions/form.js';
import type { Groups } from '../../functions/penalties/groups.js';
import type { Duals } from '../../iteration/driver.js';
import { Vector } from '../../linalg/vector.js';
import * as kernels from '../../runtime/kernels.js';
import type { Candidate } from './candidate.js';
import { better, NO_PROOF, type Proof } from './proof.js';

/** The share of ‖aⱼ‖ ‖y‖ by which aⱼᵀy may be off through rounding. */
const ROUNDING = 16 * Number.EPSILON;
/** In the order of native/solvers/duality.c. */
const SETS = [undefined, 'simplex', 'l1-ball', 'l2-ball'];
const NO_NORM: Norm = { l1: 0, l2: 0 };

/** A point and a dual vector as the sizes of their groups, and the part of the gap that is due to their angles. */
interface Pairing {
  readonly sizes: Vector;
  readonly pulls: Vector;
  readonly misalignment: number;
}

function paired(u: Vector, v: Vector, groups: Groups | undefined): Pairing {
  if (!groups) return { sizes: u, pulls: v, misalignment: 0 };
  const [sizes, pulls] = [u, v].map((each) => groups.norms(each, Vector.empty(groups.count)));
  return { sizes, pulls, misalignment: Math.max(0, sizes.dot(pulls) - u.dot(v)) };
}

/** The gap of λ times a form without its operator. Each pull may be off by its slack. */
function formGap(form: Form, lambda: number, pairing: Pairing, factor: number, slack?: Vector): number {
  const { norm: { l1, l2, weights } = NO_NORM, entropy, lower, upper, budget } = form;
  const { sizes, pulls, misalignment } = pairing;
  // biome-ignore format: the points, the norm, the bounds, entropy, and the budget
  return factor * misalignment + kernels.entriesGap(
    sizes.length, sizes, pulls, factor, slack,
    weights, lambda * l1, lambda * l2,
    ...splitBound(lower, -Infinity), ...splitBound(upper, Infinity),
    entropy ? lambda : 0, entropy?.prior, entropy?.level ?? 1,
    SETS.indexOf(budget?.kind), budget?.size ?? 0,
  );
}

/** By how much the pulls exceed what a norm without a quadratic part can hold. */
function formReach(form: Form, lambda: number, { sizes, pulls }: Pairing, isStrict = false): number {
  const { norm: { l1, l2, weights } = NO_NORM, lower, upper } = form;
  if (l2 > 0) return 0;
  const bounds = [...splitBound(lower, -Infinity), ...splitBound(upper, Infinity)] as const;
  return kernels.entriesReach(sizes.length, sizes, pulls, weights, lambda * l1, ...bounds, isStrict);
}

/** A subgradient of λ times a norm at u. Sizes up to `floor` count as zero under its l1 part. */
function normSlopes({ l1, l2, weights, groups }: Norm, lambda: number, u: Vector, floor: number): Vector {
  const sizes = groups?.norms(u, Vector.empty(groups.count)) ?? u;
  const slopes = Vector.empty(sizes.length);
  kernels.lossSlopes(sizes.length, sizes, undefined, l1, l1, 0, floor, slopes);
  slopes.combine(lambda, slopes, lambda * l2, sizes);
  if (weights) slopes.multiply(slopes, weights);
  return groups?.scale(slopes.divide(slopes, sizes), u, Vector.empty(u.length)) ?? slopes;
}

function dataSlopes({ problem, residual, blur }: Candidate): Vector {
  const { below, above, softness, weights, groups, isCounts, isLabels } = problem.lossForm;
  if (groups) return normSlopes({ l1: 1, l2: 0, weights, groups }, 1, residual, blur);
  const y = Vector.empty(residual.length);
  if (isLabels && problem.loss.smoothness) return problem.loss.smoothness.gradient(residual, y);
  if (isCounts) {
    const excess = aboveBackground(problem.lossForm, residual);
    y.divide(excess, y.combine(1, excess, 1, problem.b));
    return weights ? y.multiply(y, weights) : y;
  }
  kernels.lossSlopes(y.length, residual, weights, below, above, softness, softness > 0 ? 0 : blur, y);
  return y;
}

/** The data term's part of the gap, at this residual and `factor` y. */
export function dataGap({ problem }: Candidate, residual: Vector, y: Vector, factor: number): number {
  const { below, above, softness, weights, groups, isCounts, isLabels } = problem.lossForm;
  if (isLabels) return kernels.logisticGap(y.length, residual, y, factor, problem.b, weights);
  if (groups) return formGap({ norm: { l1: 1, l2: 0, weights } }, 1, paired(residual, y, groups), factor);
  return isCounts
    ? kernels.countsGap(y.length, aboveBackground(problem.lossForm, residual), y, factor, weights, problem.b)
    : kernels.lossGap(y.length, residual, y, factor, weights, below, above, softness);
}

/** The largest multiple of y, up to one, that the data term can hold. */
export function dataFactor({ problem }: Candidate, y: Vector): number {
  const { below, above, weights, groups } = problem.lossForm;
  const sizes = groups?.norms(y, Vector.empty(groups.count)) ?? y;
  return factorFor(kernels.lossReach(sizes.length, sizes, weights, below, above));
}

function factorFor(reach: number): number {
  return reach > 1 - ROUNDING ? (1 - ROUNDING) / reach : 1;
}

/**
 * Dual variables y for the data term and p for the penalty's operator, in the current scope. What they leave,
 * v = −Aᵀy − Kᵀp, falls to the terms on x itself. The gap is the sum of the three Fenchel-Young gaps.
 */
export class DualPoint {
  readonly y: Vector;
  readonly p: Vector | undefined;
  /** The multipliers of linear constraints. */
  readonly z: Vector | undefined;
  readonly v: Vector;

  /** Variables that are not given are taken from the slopes at x. */
  constructor(
    readonly candidate: Candidate,
    given: Duals = {},
  ) {
    const { problem, image, imageBlur, lambda } = candidate;
    const norm = problem.form?.norm;
    this.y = given.data?.clone() ?? dataSlopes(candidate);
    this.p = image && (given.penalty?.length === image.length ? given.penalty.clone() : undefined);
    this.p ??= image && normSlopes(norm ?? NO_NORM, lambda, image, imageBlur);
    if (this.p && norm?.weights?.min() === 0) {
      const kept = norm.weights.clone().divide(norm.weights, norm.weights);
      if (norm.groups) norm.groups.scale(kept, this.p, this.p);
      else this.p.multiply(this.p, kept);
    }
    if (problem.lossForm.below === 0) this.y.clamp(0, Infinity);
    this.z = problem.linear && (given.linear?.clone() ?? Vector.zeros(problem.linear.f.length));
    if (lambda === 0) this.p?.fill(0);
    this.v = Vector.empty(problem.A.cols);
    this.balance();
  }

  /** The terms on x itself. */
  get own(): Form {
    const form = this.candidate.problem.form as Form;
    return form.K ? { ...form, norm: undefined } : form;
  }

  /** Brings v up to date. */
  balance(): void {
    const { A, K, linear, lossForm, b } = this.candidate.problem;
    const { y, p, z, v } = this;
    if (lossForm.isLabels) kernels.logisticAdmit(y.length, b, lossForm.weights, y);
    A.adjointInto(y, v).scale(-1);
    if (K && p) v.add(-1, K.adjointInto(p, Vector.empty(v.length)));
    if (!linear || !z) return;
    z.part(linear.equalities).clamp(0, Infinity);
    v.add(-1, linear.E.adjointInto(z, Vector.empty(v.length)));
  }

  /** How far rounding may have moved each entry of v. */
  slack(): Vector {
    const { problem } = this.candidate;
    const slack = Vector.empty(this.v.length).scale(ROUNDING * this.y.norm(), problem.columnNorms(problem.A));
    const { z } = this;
    const pulls =
      z &&
      problem.linear?.E.weightedSquares(
        'columns',
        () => z.clone().multiply(z, z),
        Vector.empty(slack.length),
      );
    if (pulls) slack.add(4 * ROUNDING, pulls.sqrt());
    return problem.K && this.p ? slack.add(ROUNDING * this.p.norm(), problem.columnNorms(problem.K)) : slack;
  }

  /** The least gap for a few multiples of the dual point. It takes a built-in penalty. */
  proof(): Proof {
    const { candidate, y, p, z, v, own } = this;
    const { problem, x, image, lambda, residual, tamed, excess } = candidate;
    const { penalised } = problem;
    const slack = this.slack();
    if (penalised < v.length && !(Math.abs(v.get(penalised)) <= slack.get(penalised))) return NO_PROOF;

    const groups = own.norm?.groups ?? own.budget?.groups;
    const pulls = v.part(0, penalised);
    const ofOwn = paired(
      x.part(0, penalised),
      groups && own.lower === 0 ? pulls.clone().clamp(0, Infinity) : pulls,
      groups,
    );
    const held = groups && own.lower === 0 ? -pulls.clone().clamp(-Infinity, 0).dot(x.part(0, penalised)) : 0;
    const ownSlack = groups?.norms(slack.part(0, penalised), Vector.empty(groups.count)) ?? slack;
    const outer: Form = { norm: problem.form?.norm };
    const ofOuter = image && p && paired(image, p, outer.norm?.groups);

    const most = Math.min(
      dataFactor(candidate, y),
      ofOuter ? factorFor(formReach(outer, lambda, ofOuter)) : 1,
    );
    const factors = [false, true].map((isStrict) => factorFor(formReach(own, lambda, ofOwn, isStrict)));
    let best = NO_PROOF;
    for (const factor of new Set([1, ...factors].map((each) => Math.min(most, each)))) {
      const rest =
        formGap(own, lambda, ofOwn, factor, ownSlack) +
        factor * (held + (excess && z ? Math.max(0, -z.dot(excess)) : 0)) +
        (ofOuter ? formGap(outer, lambda, ofOuter, factor) : 0);
      if (!(rest < Infinity)) continue;
      const gap = Math.max(0, rest + dataGap(candidate, residual, y, factor));
      const tamedGap = tamed === residual ? gap : rest + dataGap(candidate, tamed, y, factor);
      const error = Math.max(candidate.share(gap, candidate.objective), candidate.share(tamedGap));
      best = better(best, { gap, error });
    }
    return best;
  }
}
