// The step sizes, bounds and budgets of Dvurechensky, Gorbunov and Gasnikov's directional derivative methods.

export interface DirectionalConstants {
  readonly isAccelerated: boolean;
  readonly size: number;
  readonly isL1: boolean;
  readonly smoothness: number;
  readonly gradientNoise: number;
  /** √Δζ and Δη, which may grow during the run. */
  readonly oracle: { readonly noise: number; readonly error: number };
}

export class DirectionalTheory {
  /** The ρ that bounds the mean squared dual norm of a unit direction. */
  readonly rho: number;
  /** a L, where a is 384 n²ρ or 384 nρ. */
  private readonly cost: number;

  constructor(private readonly constants: DirectionalConstants) {
    const { isAccelerated, isL1, size, smoothness } = constants;
    this.rho = isL1 ? (16 * Math.log(size) - 8) / size : 1;
    this.cost = 384 * size ** (isAccelerated ? 2 : 1) * this.rho * smoothness;
  }

  /** The α n of the mirror step, counted from 0. */
  stepSize(step: number): number {
    const { isAccelerated, size, smoothness } = this.constants;
    return (isAccelerated ? (step + 2) / (96 * size) : 1 / 48) / (this.rho * smoothness);
  }

  /** The steps that bring the first term of the bound down to `share`. */
  stepsFor(distanceBound: number, share: number): number {
    const steps = (this.cost * distanceBound) / share;
    return Math.max(1, Math.ceil(this.constants.isAccelerated ? Math.sqrt(steps) : steps));
  }

  /** The batch that brings the second term down to `share`. */
  batchFor(steps: number, share: number): number {
    return Math.max(1, Math.ceil(this.variance(steps) / share));
  }

  /** (13) and (14) */
  bound(steps: number, batchSize: number, distanceBound: number): number {
    const decay = this.constants.isAccelerated ? steps ** 2 : steps;
    return (
      (this.cost * distanceBound) / decay + this.variance(steps) / batchSize + this.bias(steps, distanceBound)
    );
  }

  /** Their last four terms, which come from errors of the oracle. */
  bias(steps: number, distanceBound: number): number {
    const { isAccelerated, size, smoothness, oracle } = this.constants;
    const { noise, error } = oracle;
    const both = noise / 2 + 2 * error;
    const drift = Math.sqrt(2 * size * distanceBound) * both;
    if (!isAccelerated) {
      const floor = (size * (noise ** 2 + 16 * error ** 2)) / 12 + (steps * both ** 2) / (3 * this.rho);
      return floor / smoothness + (8 * drift) / steps;
    }
    const floor =
      (61 * steps * (noise ** 2 + 16 * error ** 2)) / 24 + (steps * both) ** 2 / (12 * size * this.rho);
    return floor / smoothness + (12 * drift) / steps ** 2;
  }

  private variance(steps: number): number {
    const { isAccelerated, size, smoothness, gradientNoise } = this.constants;
    return ((isAccelerated ? (4 * steps) / size : 2) * gradientNoise ** 2) / smoothness;
  }
}
