// Algorithms 4 and 5: width-reduced multiplicative weights, which solve a p-norm problem to a constant factor.
import { signedPower } from '../../functions/elementary.js';
import { LpSpace } from '../../functions/mirror-maps/lp-space.js';
import type { Vector } from '../../linalg/vector.js';
import * as kernels from '../../runtime/kernels.js';
import type { Fit, LpSteps } from './fit.js';
import type { Change } from './weighted-solver.js';

export interface WidthOptions {
  /** With `false`, the slower variant that takes shorter steps and never reduces the width. Default true. */
  widthReduction?: boolean;
  /** The ρ: the size of entry whose weight a width reduction raises. By default the paper's. */
  widthThreshold?: number;
  /** The τ: the sum of p-th powers above which a solve is followed by a width reduction. By default the paper's. */
  energyThreshold?: number;
}

/** 'refuted' proves that the optimum exceeds the assumed one; 'stuck' only suggests it. */
export type Verdict = 'solved' | 'refuted' | 'stuck';

/** Minimises Σ curvatureᵢ vᵢ² + ‖size v‖ₚᵖ over an affine set, on the assumption that the least value is at most ζ. */
export interface WidthProblem {
  readonly zeta: number;
  readonly size: number;
  readonly curvature: Vector | undefined;
  /** Writes the point of the set with the least Σ weightsᵢ vᵢ². */
  minimise(weights: Vector, out: Change): void;
}

export class MultiplicativeWeights {
  /** The answer of the last run. */
  readonly mean: Change;
  widthReductions = 0;
  private readonly space: LpSpace;
  private readonly change: Change;
  private readonly w: Vector;
  private readonly weights: Vector;
  private readonly sizes: Vector;
  private readonly stepSize: number;
  private readonly width: number;
  /** The w at which w^(p − 2) reaches β. */
  private readonly weightLimit: number;
  /** The p-th root of τ. */
  private readonly normLimit: number;

  constructor(fit: Fit, p: number, options: WidthOptions) {
    const m = fit.problem.model.count;
    const e = 3 * p - 2;
    this.space = new LpSpace(m, p);
    [this.mean, this.change] = [fit.change(), fit.change()];
    [this.w, this.sizes] = [fit.vector().part(0, m), fit.vector().part(0, m)];
    this.weights = fit.vector();
    this.width = options.widthThreshold ?? m ** ((p * p - 4 * p + 2) / (p * e));
    this.weightLimit = 3 ** ((p - 1) / (p - 2)) * m ** (1 / e);
    if (options.widthReduction === false) {
      this.stepSize = m ** (-(p * p - 4 * p + 2) / (2 * p * (p - 1)));
      this.normLimit = Infinity;
    } else {
      this.stepSize = (3 ** (-(p - 1) / p) * m ** (-(p * p - 5 * p + 2) / (p * e))) / p;
      const tau = options.energyThreshold;
      this.normLimit = tau === undefined ? 3 * m ** (((p - 1) * (p - 2)) / (p * e)) : tau ** (1 / p);
    }
  }

  /** Yields after each solve but the last. */
  *run({ zeta, size, curvature, minimise }: WidthProblem): Generator<void, Verdict> {
    const { space, mean, change, w, weights, sizes, stepSize } = this;
    const { size: m, exponent: p } = space;
    const [head, v] = [weights.part(0, m), change.residual.part(0, m)];
    const needed = Math.ceil(m ** (1 / p) / stepSize);
    w.fill(1);
    mean.clear();
    for (let taken = 0; ; yield) {
      weights.fill(0);
      signedPower(head.scale(1 / 3, w), p - 2, head).scale(size * size);
      if (curvature) weights.add((m / zeta) ** ((p - 2) / p), curvature);
      minimise(weights, change);
      const energy = new LpSpace(weights.length, 2, weights).dot(change.residual, change.residual);
      const allowed = (curvature ? m ** ((p - 2) / p) : 0) + (space.norm(w) / 3) ** (p - 2);
      if (!(energy <= (1 + 1e-9) * zeta ** (2 / p) * allowed)) return 'refuted';
      sizes.multiply(v, signedPower(v, 0, sizes)).scale(size / zeta ** (1 / p));
      if (space.norm(sizes) <= this.normLimit) {
        w.add(stepSize, sizes);
        mean.mix(taken / (taken + 1), 1 / (taken + 1), change);
        if (++taken === needed) return 'solved';
      } else if (
        kernels.lpReduceWidth(m, sizes, this.width, this.weightLimit, Math.min(1e3, 2 ** (1 / (p - 2))), w) >
        0
      )
        this.widthReductions++;
      else return 'stuck';
    }
  }
}

/** One run on the problem itself, which assumes that the least norm is at most `bound`. */
export function singleRun(fit: Fit, method: MultiplicativeWeights, bound: number): LpSteps {
  const { u, solver } = fit.problem;
  const [slope, multiplier] = [fit.vector(), fit.vector()];
  const minimise = (weights: Vector, out: Change): void => {
    solver.reweight(weights, 1e-12);
    fit.solve(slope.multiply(weights, u).scale(1 / bound), out);
    fit.offerRemainder(slope, weights, out.residual, multiplier);
    out.residual.combine(1 / bound, u, -1, out.residual);
  };
  return (function* (): LpSteps {
    const verdict = yield* method.run({ zeta: 1, size: 1, curvature: undefined, minimise });
    if (verdict === 'solved') fit.move(bound, method.mean);
    yield;
    return verdict === 'refuted' ? 'infeasible' : 'stalled';
  })();
}
