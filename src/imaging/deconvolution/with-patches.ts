import type { Iteration } from '../../iteration/driver.js';
import { Vector } from '../../linalg/vector.js';
import * as kernels from '../../runtime/kernels.js';
import { PlugAndPlay, type Schedule } from '../../solvers/plug-and-play/iteration.js';
import { PatchDenoiser, whitePatchNoise } from '../../solvers/plug-and-play/patches.js';
import { Split } from '../../solvers/variation/split.js';
import type { Deconvolution } from './problem.js';

const INNER_STEPS = 6;
const RELAXATION = 1.6;

/** Plug-and-play on a tile, from x. A few steps of ADMM on the split H x, which go on from the last, fit the data. */
export function withPatches(problem: Deconvolution, x: Vector, schedule: Schedule): Iteration {
  const { channels, D, model, curvature } = problem;
  const denoiser = new PatchDenoiser(D.shape, channels, 'quick');
  const image = problem.convolve(x, Vector.empty(x.length));
  const split = new Split(x.length);
  split.sum.copy(image);
  split.start(undefined);
  return new PlugAndPlay(
    x,
    {
      fit(anchor, weight, out): void {
        split.reweigh(Math.sqrt(weight * curvature));
        for (let step = 0; step < INNER_STEPS; step++) {
          kernels.fitSplitStep(
            ...problem.fit(),
            split.weight,
            RELAXATION,
            image,
            split.sum,
            split.difference,
          );
          problem.solveSystem(split, 0, weight, out.scale(weight, anchor), image);
        }
      },
      denoise(noisy, deviation, out): void {
        denoiser.apply(noisy, whitePatchNoise(deviation, channels), out);
        if (model.nonnegative) out.clamp(0, Infinity);
      },
      measure(at) {
        const { objective, residualNorm } = problem.measure(at, 0);
        return { objective, residualNorm };
      },
    },
    schedule,
  );
}
