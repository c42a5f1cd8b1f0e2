// Iterative refinement: Algorithms 1 and 3, and for large p Algorithms 6 and 7, which solve in a lower norm.
import type { Vector } from '../../linalg/vector.js';
import type { Fit, LpSteps } from './fit.js';
import { residualGain } from './irls.js';
import { MultiplicativeWeights, type WidthOptions } from './multiplicative-weights.js';
import type { Change } from './weighted-solver.js';

export interface RefinementOptions extends WidthOptions {
  /** An exact line search (the default), the step of the paper's listing, or the shorter one of its proof. */
  stepRule?: 'line-search' | 'listed' | 'proven';
  /** Whether to try every guess ζ of the gain and keep the best, instead of the first that holds. Default false. */
  everyGuess?: boolean;
}

export class Refinement {
  readonly inner: MultiplicativeWeights;
  /** The exponent of the inner problems. */
  private readonly q: number;
  private readonly slope: Vector;
  private readonly curvature: Vector;
  private readonly multiplier: Vector;
  private readonly best: Change;
  private zeta = 0;

  constructor(
    private readonly fit: Fit,
    reducesExponent: boolean,
    private readonly options: RefinementOptions,
  ) {
    const { p, count } = fit.problem.model;
    this.q = reducesExponent ? Math.min(p, Math.max(3, Math.log(count))) : p;
    this.inner = new MultiplicativeWeights(fit, this.q, options);
    [this.slope, this.curvature, this.multiplier] = [0, 1, 2].map(() => fit.vector());
    this.best = fit.change();
  }

  *steps(): LpSteps {
    const { fit, q, inner, slope, curvature, best } = this;
    const { stepRule = 'line-search', everyGuess = false } = this.options;
    const { model } = fit.problem;
    const { p, count } = model;
    const kappa = 900 * Math.exp(2 / q);
    const proven = q < p ? count ** (-1 / (p - 1)) : 20 / kappa;
    let excess = model.excess(fit.lower);
    for (const floor = 1e-30 * excess; excess > floor; ) {
      model.linearise(slope, curvature, 2 / (p * p));
      let [length, decrease] = [0, -Infinity];
      for (this.zeta = excess; this.zeta > excess / (32 * p); this.zeta /= 2) {
        const { zeta } = this;
        const size = q < p ? 4 ** (-1 / q) * (zeta / count) ** (1 / q - 1 / p) : 1;
        const verdict = yield* inner.run({ zeta, size, curvature, minimise: this.minimise });
        if (verdict === 'solved') {
          const v = inner.mean.residual;
          const trial =
            stepRule === 'line-search' ? model.search(v) : (stepRule === 'proven' ? proven : 1) / p;
          const gain = model.decrease(v, trial);
          if (gain > decrease) {
            [length, decrease] = [trial, gain];
            best.mix(0, 1, inner.mean);
          }
        }
        yield;
        if (verdict === 'solved' && !everyGuess) break;
      }
      const gain =
        stepRule === 'line-search'
          ? decrease
          : residualGain(model, slope, curvature, best.residual, p * length);
      const isEnough = gain >= excess / (32 * p * kappa);
      if (isEnough || (stepRule === 'line-search' && length > 0)) {
        fit.move(length * model.unit, best);
        excess = Math.min(model.restate(excess), model.excess(model.bound(this.multiplier.fill(0))));
      }
      if (!isEnough) excess /= 2;
    }
    return 'stalled';
  }

  /** The set of the inner problems is that of the changes with ⟨slope, v⟩ = ζ / 2. */
  private readonly minimise = (weights: Vector, out: Change): void => {
    const { fit, slope } = this;
    fit.problem.solver.reweight(weights, 1e-12);
    fit.offerRemainder(slope, weights, fit.solve(slope, out).residual, this.multiplier);
    out.mix(this.zeta / 2 / slope.dot(out.residual), 0, out);
  };
}
