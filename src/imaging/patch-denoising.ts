// The default of `denoise`: one model of the noise, and the patch denoiser on tile after tile.
import { Control } from '../iteration/control.js';
import { Vector } from '../linalg/vector.js';
import { Remap } from '../operators/filters/remap.js';
import { deviationOf, gainAt, isWhite, type NoiseModel } from '../parameter/noise-model.js';
import { checkPositive, sizeOf } from '../runtime/checks.js';
import { refusal } from '../runtime/errors.js';
import { checkPatchShape, PatchDenoiser, type PatchNoise } from '../solvers/plug-and-play/patches.js';
import { mixingOf } from './colour.js';
import { hasNoiseLevel, noiseOf } from './noise.js';
import type { Raster } from './raster.js';
import { RULE } from './strength.js';
import { runTiles, type Tiled } from './tiled-run.js';
import { tilesOf } from './tiling.js';
import type { Settings } from './types.js';

const OPTIONS = ['penalty', 'lambda', 'noise', 'noiseStd', 'relativeNoise', 'seed', 'onProgress'];
const LIMITS = ['timeLimit', 'signal', 'onIteration', 'history'];
/** Slices, and pixels. */
const GUARDS = [2, 12, 12];

/** Correlated noise is shared by overlapping patches, and looks alike in those that match, so less of it averages out. */
const BRIGHTNESS_EXCESS = 1.7;
const COLOUR_EXCESS = 3;
/** Compression spreads some of the broadest noise over all frequencies. */
const COLOUR_SPREAD = 0.15;

/** Whether the options ask for nothing of a penalised problem. */
export function suitsPatches(options: Settings): boolean {
  return (
    Object.entries(options).every(
      ([name, value]) => value === undefined || OPTIONS.includes(name) || LIMITS.includes(name),
    ) &&
    (options.penalty === 'patches' || (options.penalty ?? options.lambda) === undefined)
  );
}

function patchNoiseOf(noise: NoiseModel): PatchNoise {
  const spectra = noise.spectra.map((spectrum, c) =>
    isWhite(spectrum)
      ? spectrum
      : spectrum.map((variance) =>
          c === 0 ? BRIGHTNESS_EXCESS * variance : COLOUR_EXCESS * variance + COLOUR_SPREAD * spectrum[0],
        ),
  );
  return { spectra, gain: (value) => gainAt(noise, value) };
}

/** A number for λ is the variance of the noise. */
export function denoiseByPatches(raster: Raster, options: Settings): Tiled {
  const whole = new Control(options, 'denoise', OPTIONS);
  const { shape, channels } = raster;
  checkPatchShape(shape);
  const { lambda } = options;
  if (lambda !== undefined && hasNoiseLevel(options))
    throw refusal('give either a number for lambda or a noise level; found both');
  const mixing = mixingOf(channels, channels === 3);
  const level = lambda === undefined ? options : { noiseStd: Math.sqrt(checkPositive(lambda, 'lambda')) };
  const { noise, warnings } = noiseOf(raster, mixing, level);
  if (!noise) throw refusal('too little of the picture is known to measure its noise; give a noise level');
  const patchNoise = patchNoiseOf(noise);
  const tiled = runTiles(
    {
      raster,
      mixing,
      tiles: tilesOf(shape, GUARDS.slice(-shape.length)),
      solve({ planes: noisy, states }, { own, shape: lengths }, control) {
        // A tile is one step, and may overrun its share of the time.
        const stop = whole.interruption();
        const planes = stop
          ? noisy
          : new PatchDenoiser(lengths, channels, 'full').apply(noisy, patchNoise, Vector.empty(noisy.length));
        const size = states.length;
        const residual = planes.clone().add(-1, noisy);
        const crop = new Remap(own.shape, lengths, (i, axis) => i + own.start[axis]);
        const [stored, owned] = [Vector.empty(size), Vector.empty(sizeOf(own.shape))];
        const isKnown = states.clone().clamp(0, 1);
        const squares = Array.from({ length: channels }, (_, k) => {
          stored.fill(0);
          for (let c = 0; c < channels; c++)
            stored.add(mixing.unmix[k * channels + c], residual.part(c * size, size));
          return crop.apply(stored.multiply(stored, isKnown), owned).dot(owned);
        });
        const total = squares.reduce((sum, part) => sum + part);
        const measures = { objective: total / 2, residualNorm: Math.sqrt(total) };
        control.iterations = stop ? 0 : 1;
        if (!stop) control.report(planes, measures);
        return {
          ...measures,
          status: stop ?? 'converged',
          iterations: control.iterations,
          method: 'patches',
          planes,
          squares,
          residual: () => residual.part(0, size),
        };
      },
    },
    options,
    whole,
  );
  const { summary } = tiled;
  summary.noiseStd = deviationOf(noise);
  const said = {
    lambda: lambda ?? summary.noiseStd ** 2,
    ...(lambda === undefined && { rule: RULE }),
    warnings,
  };
  for (const part of [summary, ...(summary.parts ?? [])]) Object.assign(part, said);
  return tiled;
}
