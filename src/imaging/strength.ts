// The rule 'noise-model' for total variation.
//
// The evidence for λ is greatest where λ TV(x) equals the noise that the fit takes up: its variance times the fit's
// degrees of freedom. Both come from a linear model, and TV(x) from rough solves on a sample of the picture.
// The residual plays no part, so fitting the noise earns nothing.
import type { Control } from '../iteration/control.js';
import { iterate } from '../iteration/driver.js';
import type { CurvePoint } from '../iteration/result.js';
import type { Shape } from '../linalg/fft.js';
import { mean } from '../parameter/noise-model.js';
import type { BlurKernel } from '../problems/blur-kernels.js';
import { sizeOf } from '../runtime/checks.js';
import { scope } from '../runtime/heap.js';
import { DeconvolutionAdmm } from './deconvolution/admm.js';
import { Deconvolution, type Model } from './deconvolution/problem.js';
import type { LinearModel } from './linear-model.js';
import { type Raster, readBox } from './raster.js';
import { spreadBoxes } from './tiling.js';

export const RULE = 'noise-model';

// These three were fitted to the best λ of 380 crops under nine blurs and four kinds of noise.
const BALANCE = 0.83;
const FREEDOM_POWER = 0.77;
const STIFFNESS = 0.5;

/** Where the mean of the differences is below this share of their root mean square, the picture is mostly flat. */
const EVENNESS = 0.2;
const EVENNESS_POWER = 7;
/** That is judged at this many times λ, where no noise is left to hide it. It is also the most that λ gains by it. */
const SMOOTHER = 6;

/** Correlated noise in colour is broader than a block, and so partly unseen. Deblurring amplifies it. */
const BLOTCH_MARGIN = 1.35;

const ROUNDS = 2;
/** An error in the blur lines up with the scene, and so does more harm than noise of the same power. */
const ERROR_WEIGHT = 4;
const RAISE = 1.5;
const MOST_RAISES = 20;
const PILOT_TOLERANCE = 3e-2;
const PILOT_STEPS = 40;
/** λ over the deviation of the noise. A picture of nothing but noise would ask for ever more. */
const STRONGEST = 30;
/** By the number of axes: the side of a sample, and the samples along each. */
const SAMPLE_SIDES = [4096, 128, 48];
const SAMPLES = [8, 3, 2];

export interface Strength {
  readonly lambda: number;
  /** Of the first channel's noise, where it matters. */
  readonly variance: number;
  /** How many times the noise's variance the blur leaves unexplained. */
  readonly surplus: number;
  /** Whether the picture is little but flat areas and their edges. */
  readonly isFlat: boolean;
  /** Each score is the λ that a solve asked for, over its own. */
  readonly curve: CurvePoint[];
}

function samplesOf(shape: Shape, { kernelShape }: BlurKernel): ReturnType<typeof spreadBoxes> {
  const axes = shape.length - 1;
  return spreadBoxes(
    shape,
    kernelShape.map((length) => Math.max(SAMPLE_SIDES[axes], 2 * length)),
    SAMPLES[axes],
  );
}

/** `curvature` is that of the loss at the noise's own level: 1 for squares. */
export function chooseStrength(
  raster: Raster,
  model: Model,
  linear: LinearModel,
  curvature: number,
  control: Control,
): Strength {
  return scope(() => {
    const boxes = samplesOf(raster.shape, model.blur);
    const periodic = model.periodic && sizeOf(boxes[0].shape) === sizeOf(raster.shape);
    let variance = linear.variance(0);
    let lambda = Math.sqrt(variance * linear.passed);
    let slope = 0;
    const curve: CurvePoint[] = [];
    const samples = boxes.map((box) => readBox(raster, box, model.mixing, model.white));
    if (samples.every(({ holes }) => holes === 0)) linear.observe(samples);
    const pilots = samples.map((sample) => {
      const problem = new Deconvolution({ ...model, periodic }, sample);
      return { problem, admm: new DeconvolutionAdmm(problem, curvature * lambda, PILOT_TOLERANCE) };
    });
    const solveAt = (at: number): { slope: number; evenness: number } => {
      const measures = pilots.map(({ problem, admm }) => {
        admm.moveTo(curvature * at);
        const { x } = iterate(admm, control.inner({ maxIterations: PILOT_STEPS }));
        return [problem.slope(x), scope(() => problem.squaredSlope(x))];
      });
      const [first, second] = [0, 1].map((k) => mean(measures.map((pair) => pair[k])));
      return { slope: first, evenness: first / Math.sqrt(second) };
    };
    const muAt = (at: number): number => Math.min((STIFFNESS * at) / slope, 1e6);
    const balanced = (mu: number, noise: number): number => {
      const freedom = model.weights.reduce((sum, weight) => sum + linear.freedom(mu / weight), 0);
      return Math.min((BALANCE * noise * freedom ** FREEDOM_POWER) / slope, STRONGEST * Math.sqrt(noise));
    };
    for (let round = 0; round < ROUNDS; round++) {
      ({ slope } = solveAt(lambda));
      variance = linear.variance(0, muAt(lambda));
      const wanted = balanced(muAt(lambda), variance);
      curve.push({ lambda: curvature * lambda, score: wanted / lambda });
      lambda = wanted;
    }
    // A bound at zero quietens a dark field by itself, and what shines in it is often thin.
    const evenness = model.nonnegative ? 1 : solveAt(SMOOTHER * lambda).evenness;
    const flatness = Math.min(SMOOTHER, Math.max(1, EVENNESS / evenness || 1) ** EVENNESS_POWER);
    const forFlatness = flatness * lambda;

    // A blur that is wrong by more than the noise is smoothed over, as far as its own width.
    const surplus = linear.unexplained(muAt(lambda)) / variance;
    for (let step = 0; surplus > 1 && step < MOST_RAISES; step++) {
      const mu = muAt(RAISE * lambda);
      if (balanced(mu, Math.max(0, linear.unexplained(mu))) * ERROR_WEIGHT < RAISE * lambda) break;
      lambda *= RAISE;
      variance *= RAISE;
    }
    lambda =
      Math.max(lambda, forFlatness) *
      (linear.hasBlotches && model.blur.kernel.length > 1 ? BLOTCH_MARGIN : 1);
    curve.push({ lambda: curvature * lambda, score: 1 });
    return {
      lambda: curvature * lambda,
      variance,
      surplus,
      isFlat: flatness > SMOOTHER / 2,
      curve: curve.sort((a, b) => b.lambda - a.lambda),
    };
  });
}
