import { checkNoNegatives, Vector } from '../../linalg/vector.js';
import { invalid } from '../../runtime/errors.js';
import * as kernels from '../../runtime/kernels.js';
import { Penalty, type Smoothness } from '../penalty.js';

/** Σ wᵢ h(xᵢ), where h(t) is ½t² up to |t| = threshold and grows linearly beyond. */
export class Huber extends Penalty {
  override readonly isSeparable: boolean = true;
  override readonly smoothness: Smoothness;

  constructor(
    readonly threshold: number,
    readonly weights?: Vector,
  ) {
    super();
    this.smoothness = {
      curvature: weights?.max() ?? 1,
      gradient(x, out): Vector {
        out.clamp(-threshold, threshold, x);
        return weights ? out.multiply(out, weights) : out;
      },
      curvatures(x, out): Vector {
        kernels.huberCurvatures(x.length, x, weights, threshold, out);
        return out;
      },
    };
  }

  value(x: Vector): number {
    return kernels.huberValue(x.length, x, this.weights, this.threshold);
  }

  prox(x: Vector, step: number, out: Vector): Vector {
    kernels.huberProx(x.length, x, this.weights, this.threshold, step, out);
    return out;
  }

  override dualNorm(v: Vector): number {
    return kernels.elasticDualNorm(v.length, v, this.weights, false) / this.threshold;
  }

  override conjugate(v: Vector, lambda: number): number | undefined {
    if (lambda === 0 || this.weights?.min() === 0) return undefined;
    return kernels.elasticExcess(v.length, v, this.weights, 0, false) / (2 * lambda);
  }
}

/** Σ wᵢ h(xᵢ), where h has the slope −below for negative t and `above` for positive t. */
export class Pinball extends Penalty {
  override readonly isSeparable: boolean = true;

  constructor(
    readonly below: number,
    readonly above: number,
    readonly weights?: Vector,
  ) {
    super();
  }

  value(x: Vector): number {
    const { below, above, weights } = this;
    const sizes = kernels.elasticValue(x.length, x, weights, (above + below) / 2, 0);
    return Math.max(0, sizes + ((above - below) / 2) * (weights?.dot(x) ?? x.sum()));
  }

  prox(x: Vector, step: number, out: Vector): Vector {
    const { below, above, weights } = this;
    const tilt = (step * (below - above)) / 2;
    if (weights) out.combine(1, x, tilt, weights);
    else out.scale(1, x, tilt);
    kernels.elasticProx(x.length, out, weights, (step * (above + below)) / 2, 0, false, out);
    return out;
  }
}

/** Σ wᵢ (zᵢ − bᵢ + bᵢ log(bᵢ / zᵢ)): the negative log-likelihood of means z ≥ 0 for counts b, less its minimum. */
export class Poisson extends Penalty {
  override readonly isSeparable: boolean = true;
  /** z = x + shift b */
  private readonly shift: number;
  private readonly raised: Vector | undefined;

  /** As a function of the residual z − b, it takes its counts from `setData`. */
  constructor(
    private counts: Vector,
    of: 'mean' | 'residual',
    readonly weights?: Vector,
    /** Added to every mean. */
    readonly background?: Vector,
  ) {
    super();
    this.raised = background && Vector.empty(background.length);
    this.shift = of === 'mean' ? 0 : 1;
  }

  value(x: Vector): number {
    return kernels.poissonValue(x.length, this.withBackground(x), this.counts, this.shift, this.weights);
  }

  prox(x: Vector, step: number, out: Vector): Vector {
    kernels.poissonProx(x.length, this.withBackground(x), this.counts, this.shift, this.weights, step, out);
    return this.background ? out.add(-1, this.background) : out;
  }

  private withBackground(x: Vector): Vector {
    return this.raised && this.background ? this.raised.combine(1, x, 1, this.background) : x;
  }

  override contains(x: Vector): boolean {
    return this.shift > 0 || x.min() >= 0;
  }

  override dualNorm(v: Vector): number {
    return kernels.elasticDualNorm(v.length, v, this.weights, true);
  }

  override conjugate(v: Vector, lambda: number): number | undefined {
    if (lambda === 0 || this.weights) return undefined;
    return (
      kernels.poissonConjugate(v.length, v, this.counts, this.shift, lambda) - (this.background?.dot(v) ?? 0)
    );
  }

  override setData(b: Vector): void {
    if (this.shift > 0) this.counts = checkNoNegatives(b, 'b');
  }
}

export function checkLabels(b: Vector): Vector {
  const index = kernels.firstNonLabel(b.length, b);
  if (index < b.length) throw invalid(`b[${index}]`, "0 or 1 for the loss 'logistic'", b.get(index));
  return b;
}

/** Σ wᵢ (log(1 + exp zᵢ) − bᵢ zᵢ) as a function of the residual z − b. It takes its labels b from `setData`. */
export class Logistic extends Penalty {
  override readonly isSeparable: boolean = true;
  override readonly smoothness: Required<Smoothness>;

  constructor(
    private labels: Vector,
    readonly weights?: Vector,
  ) {
    super();
    this.smoothness = {
      curvature: (weights?.max() ?? 1) / 4,
      gradient: (x, out): Vector => {
        kernels.logisticGradient(x.length, x, this.labels, weights, out);
        return out;
      },
      curvatures: (x, out): Vector => {
        kernels.logisticCurvatures(x.length, x, this.labels, weights, out);
        return out;
      },
    };
  }

  value(x: Vector): number {
    return kernels.logisticValue(x.length, x, this.labels, this.weights);
  }

  prox(x: Vector, step: number, out: Vector): Vector {
    kernels.logisticProx(x.length, x, this.labels, this.weights, step, out);
    return out;
  }

  override dualNorm(v: Vector): number {
    return kernels.elasticDualNorm(v.length, v, this.weights, false);
  }

  override conjugate(v: Vector, lambda: number): number | undefined {
    if (lambda !== 1) return undefined;
    return kernels.logisticConjugate(v.length, v, this.labels, this.weights);
  }

  override setData(b: Vector): void {
    this.labels = checkLabels(b);
  }
}
