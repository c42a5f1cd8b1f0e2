import type { Spectra } from '../iteration/penalised.js';
import type { Grid, Influence, Path, Sample } from './path.js';

/** Errors of prediction are smooth in log λ, so a parabola finds their minimum from few points. */
export function spectralGrid({ scale }: Spectra, isPredictive: boolean): Grid {
  return { top: 1e3 * scale, floor: 1e-26 * scale, ratio: 10 ** (isPredictive ? 1 / 3 : 1 / 6) };
}

/** The path of a quadratic penalty, read off its spectra without solving. */
export class SpectralPath implements Path {
  readonly degree = 2;
  readonly isSpectral = true;

  constructor(
    private readonly spectra: Spectra,
    readonly rows: number,
    readonly grid: Grid,
  ) {}

  sample(lambda: number): Sample | undefined {
    const sums = this.spectra.data(lambda)?.sums(lambda);
    if (!sums) return undefined;
    const residualNorm = Math.sqrt(sums.ff);
    return { lambda, residualNorm, misfit: residualNorm, penalty: sums.hf / (2 * lambda) };
  }

  isPremature(lambda: number, residualNorm: number): boolean {
    return this.grid.isPremature?.(lambda, residualNorm / Math.sqrt(this.rows)) ?? false;
  }

  traces(lambda: number): Influence | undefined {
    return this.influence(lambda);
  }

  influence(lambda: number): Influence | undefined {
    const sums = this.spectra.traces(lambda);
    if (!sums) return undefined;
    const variance = sums.hf / lambda;
    return {
      freedom: sums.h,
      squares: sums.hh,
      variance,
      amplification: (this.spectra.scale * variance) / sums.hh,
    };
  }

  distance(lambda: number, other: number): number {
    return this.spectra.data(Math.min(lambda, other))?.distance(lambda, other) ?? Infinity;
  }
}
