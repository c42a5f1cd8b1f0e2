// λ for the problems on pictures and signals that go to `solve`, whose own rules take the noise to be white.

import { Control } from '../iteration/control.js';
import { deviationOf, isWhite } from '../parameter/noise-model.js';
import type { BlurKernel } from '../problems/blur-kernels.js';
import type { SolveSettings } from '../solve/options.js';
import { isPlugAndPlay } from '../solve/plug-and-play.js';
import { mixingOf } from './colour.js';
import { planFor } from './deconvolution/restore.js';
import { CORRELATED_NOISE } from './diagnosis.js';
import { hasNoiseLevel, measureNoise } from './noise.js';
import type { Raster } from './raster.js';
import { RULE } from './strength.js';
import type { Advice } from './task.js';

/** Options that belong to another rule, or to a problem whose λ is on another scale. */
const FOREIGN = [
  'lambda',
  'tau',
  'folds',
  'sourceExponent',
  'lambdaRange',
  'rowWeights',
  'weights',
  'basis',
  'nonzeros',
  'maxNoise',
];
const WHITE_RULES: readonly unknown[] = ['gcv', 'robust-gcv', 'sure', 'cv'];
/** The discrepancy principle fails badly below the true level, and gently above it. */
const MARGIN = 1.1;

/** `channel` is a raster of one channel. */
export function adviseOn(channel: Raster, blur: BlurKernel, options: SolveSettings): Advice {
  const { penalty, lambda, loss = 'squares', noise, noiseStd, relativeNoise, signal, timeLimit } = options;
  if (loss !== 'squares' || penalty === 'none' || isPlugAndPlay(options)) return { options };
  const isFree = FOREIGN.every((name) => options[name as keyof SolveSettings] === undefined);
  if (isFree && penalty === 'tv') {
    const control = new Control({ signal, timeLimit }, 'the choice of lambda');
    const {
      noise: model,
      strength,
      warnings,
    } = planFor(channel, { blur }, { noise, noiseStd, relativeNoise }, control);
    // On a signal with white noise, the exact rules of `solve` do better.
    if (
      !model ||
      !strength ||
      (channel.shape.length === 1 && blur.kernel.length === 1 && isWhite(model.spectra[0]))
    )
      return { options };
    const settled = {
      lambda: strength.lambda,
      noise: undefined,
      noiseStd: undefined,
      relativeNoise: undefined,
    };
    return {
      options: { ...options, ...settled, timeLimit: control.timeLeft },
      said: { rule: RULE, curve: strength.curve },
      warnings,
    };
  }
  const isLeftToUs = isFree && !hasNoiseLevel(options);
  if (!isLeftToUs && !WHITE_RULES.includes(lambda)) return { options };
  const measured = measureNoise(channel, mixingOf(1, false));
  if (!measured || isWhite(measured.spectra[0])) return { options };
  return isLeftToUs
    ? { options: { ...options, noiseStd: MARGIN * deviationOf(measured) } }
    : { options, warnings: [CORRELATED_NOISE] };
}
