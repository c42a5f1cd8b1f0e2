// Plug-and-play: a denoiser takes the place of a penalty's prox map. Half-quadratic splitting with a falling noise
// level, after Zhang et al., "Plug-and-play image restoration with deep denoiser prior".
import type { Iteration } from '../../iteration/driver.js';
import type { Measures, Status, Warning } from '../../iteration/result.js';
import type { Vector } from '../../linalg/vector.js';

export const NO_OBJECTIVE: Warning = {
  code: 'no-objective',
  message:
    'a denoiser is not the prox map of a known penalty, so this run has no objective to certify: it ends with its schedule, and `objective` is only the data term',
};

/** How strongly the fit is held to the denoised x. */
const PULL = 0.25;
/** Deviations, as shares of the range of x. */
const COARSEST = 0.15;
const FINEST = 0.005;

export interface PlugAndPlayParts {
  /** out = argmin loss(A x) + weight/2 ‖x − anchor‖². `out` holds the last such answer, or the start. */
  fit(anchor: Vector, weight: number, out: Vector): void;
  denoise(x: Vector, deviation: number, out: Vector): void;
  measure(x: Vector): Measures;
}

export interface Schedule {
  /** The variance of the data's noise, which acts as λ. */
  readonly variance: number;
  /** The first and the last deviation that the denoiser is given. */
  readonly from: number;
  readonly to: number;
  readonly steps: number;
}

export class PlugAndPlay implements Iteration {
  readonly method = 'plug-and-play';
  readonly maxIterations: number;
  private readonly fitted: Vector;
  private steps = 0;

  /** x is the start, and is overwritten. */
  constructor(
    readonly x: Vector,
    private readonly parts: PlugAndPlayParts,
    private readonly schedule: Schedule,
  ) {
    this.maxIterations = schedule.steps;
    this.fitted = x.clone();
  }

  stop(): Status | undefined {
    if (!this.x.isFinite()) return 'diverged';
    return this.steps >= this.schedule.steps ? 'converged' : undefined;
  }

  step(): void {
    const { x, fitted, parts } = this;
    const { variance, from, to, steps } = this.schedule;
    const deviation = from * (to / from) ** (this.steps++ / (steps - 1));
    parts.fit(x, (PULL * variance) / deviation ** 2, fitted);
    parts.denoise(fitted, deviation, x);
  }

  measure(): Measures {
    return this.parts.measure(this.x);
  }
}

/** For a start that is already good. `curvature` is that of the loss. */
export function scheduleFor(variance: number, curvature: number): Schedule {
  const to = 1.3 * Math.sqrt(variance / curvature);
  return { variance, from: 6 * to, to, steps: 8 };
}

/** For a rough start whose entries span `range`. The deviation falls by a fifth at each step. */
export function scheduleFrom(variance: number, curvature: number, range: number): Schedule {
  const to = Math.max(Math.sqrt(variance / curvature), FINEST * range);
  const from = Math.max(2 * to, COARSEST * range);
  return {
    variance: Math.max(variance, 1e-4 * curvature * to ** 2),
    from,
    to,
    steps: Math.max(8, Math.ceil(Math.log(from / to) / Math.log(1.25))),
  };
}
