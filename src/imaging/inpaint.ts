import { refusal } from '../runtime/errors.js';
import { isOneScene, rangeOf, type Signal, splitChannels } from './channels.js';
import { canDeconvolve, deconvolve, isBeyondSolve, noBlur } from './deconvolution/restore.js';
import { withHoles } from './holes.js';
import { hasNoiseLevel } from './noise.js';
import { checkSettings, hasStrength, type Pipeline, runPipeline, type Task } from './task.js';
import type { ImageLike, ImagingResult, RestoreOptions } from './types.js';

export interface InpaintOptions extends RestoreOptions {
  /** As large as the image, and white where that is to be filled. NaN in the image marks a hole too. */
  mask?: ImageLike;
}

/** The default λ, as a share of the range of the known values. Less changes little, and takes longer. */
const STRENGTH = 0.01;

function readMask(mask: Signal, shape: number[]): (index: number) => boolean {
  if (String(mask.shape) !== String(shape))
    throw refusal(`the mask is ${mask.shape.join(' × ')}; expected ${shape.join(' × ')}, like the input`);
  const { channels } = mask;
  const half = Math.max(...channels.map((channel) => rangeOf(channel)[1])) / 2;
  return (index) => channels.some((channel) => channel[index] > half);
}

const ADVICE = 'set mask to a picture that is white over the holes, or mark them with NaN';

function taskOf(signal: Signal, isHole: (index: number) => boolean): Task {
  const task = withHoles(signal, isHole, ADVICE);
  const range = Math.max(...task.data.map(rangeOf).map(([least, most]) => most - least));
  return {
    ...task,
    defaults: (given) => ({
      penalty: 'tv',
      shape: signal.shape,
      ...(!hasStrength(given) && { lambda: STRENGTH * (range || 1) }),
    }),
  };
}

/** The picture with NaN in its holes. */
function punched({ raster }: Signal, isHole: (index: number) => boolean): Signal['raster'] {
  const { stride, channels } = raster;
  const data = raster.data.slice();
  const size = data.length / stride;
  let holes = 0;
  for (let k = 0; k < size; k++) {
    if (!isHole(k)) continue;
    data.fill(Number.NaN, k * stride, k * stride + channels);
    holes++;
  }
  if (holes === 0 || holes === size)
    throw refusal(`${holes === 0 ? 'nothing' : 'everything'} is missing; ${ADVICE}`);
  return { ...raster, data };
}

export function inpainting(signal: Signal, mask?: Signal): Pipeline {
  const { data, stride, channels, shape } = signal.raster;
  const isMasked = mask === undefined ? (): boolean => false : readMask(mask, signal.shape);
  const isHole = (k: number): boolean => {
    for (let c = 0; c < channels; c++) if (!Number.isFinite(data[k * stride + c])) return true;
    return isMasked(k);
  };
  return {
    signal,
    own(given): ReturnType<Pipeline['own']> {
      const isPatches = given.penalty === 'patches';
      if (
        !isOneScene(signal) ||
        !canDeconvolve(given) ||
        hasNoiseLevel(given) ||
        !(isPatches || isBeyondSolve(signal.raster))
      )
        return undefined;
      return (settings) => {
        const raster = punched(signal, isHole);
        const [least, most] = rangeOf(raster.data);
        const strength = STRENGTH * (most - least || 1);
        const { lambda = isPatches ? strength ** 2 : strength } = settings;
        return deconvolve(raster, { blur: noBlur(shape.length), keepsKnown: true }, { ...settings, lambda });
      };
    },
    task: () => taskOf(signal, isHole),
  };
}

/** Fills the holes in a picture, signal or volume, and leaves the rest as it is. */
export function inpaint(image: ImageLike, options: InpaintOptions = {}): ImagingResult {
  const { mask, ...rest } = checkSettings(options, 'inpaint');
  const holes = mask === undefined ? undefined : splitChannels(mask, 'mask');
  return runPipeline(inpainting(splitChannels(image, 'image', true), holes), rest);
}
