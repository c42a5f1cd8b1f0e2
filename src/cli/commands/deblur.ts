import { type Command, Option } from 'commander';
import { convolution } from '../../operators/filters/convolution.js';
import type { Boundary } from '../../operators/filters/remap.js';
import { type BlurKernel, diskKernel, gaussianKernel, motionKernel } from '../../problems/blur-kernels.js';
import type { Inputs } from '../inputs.js';
import { rounded, usageError } from '../messages.js';
import type { Session } from '../session.js';
import { readSignal } from '../signal.js';
import { defineSolving } from '../solving-command.js';
import type { Task } from '../task.js';
import { toNumber } from '../values.js';

interface Own {
  gaussian?: number;
  disk?: number;
  motion?: number;
  angle?: number;
  psf?: string;
  boundary: Boundary;
}

async function readPsf(word: string, axes: number, inputs: Inputs): Promise<BlurKernel> {
  const { array, shape, channels } = await readSignal(word, inputs);
  if (channels.some((channel) => channel.some((value, k) => value !== channels[0][k])))
    throw usageError(`${word}: the point-spread function is in colour; expected grey`);
  const kernelShape = shape.length === axes ? shape : array.shape.slice(0, axes);
  if (kernelShape.length !== axes || shape.length > axes)
    throw usageError(
      `${word}: the point-spread function is ${array.shape.join(' × ')}; expected ${axes} axes, like the input`,
    );
  const total = channels[0].reduce((sum, value) => sum + value);
  if (!(total > 0))
    throw usageError(`${word}: the point-spread function sums to ${total}; expected a positive sum`);
  if (Math.abs(total - 1) > 1e-6) inputs.note(`${word} sums to ${rounded(total)}, and is scaled to sum to 1`);
  return { kernel: channels[0].map((value) => value / total), kernelShape };
}

async function blurOf(
  { gaussian, disk, motion, angle, psf }: Own,
  shape: number[],
  inputs: Inputs,
): Promise<BlurKernel> {
  const given = Object.entries({ gaussian, disk, motion, psf }).filter(([, value]) => value !== undefined);
  if (given.length !== 1)
    throw usageError('describe the blur with exactly one of --gaussian, --disk, --motion and --psf');
  if (angle !== undefined && motion === undefined) throw usageError('--angle needs --motion');
  if (psf !== undefined) return readPsf(psf, shape.length, inputs);
  const [[name, size]] = given as [string, number][];
  const longest = Math.max(...shape);
  if (!(size > 0 && size <= longest))
    throw usageError(`--${name} must be positive and at most the input's length, ${longest}; found ${size}`);
  if (gaussian !== undefined) return gaussianKernel(size, { axes: shape.length });
  if (shape.length !== 2) throw usageError(`--${name} is for pictures; the input is ${shape.join(' × ')}`);
  return disk === undefined ? motionKernel(size, { angle }) : diskKernel(size);
}

async function prepare([file]: string[], flags: Own, inputs: Inputs): Promise<Task> {
  const { array, shape, channels, output } = await readSignal(file, inputs);
  const { boundary } = flags;
  return {
    A: convolution({ ...(await blurOf(flags, shape, inputs)), shape, boundary }),
    data: channels,
    dataShape: shape,
    shape,
    defaults: ({ penalty = 'tv' }) => ({
      penalty,
      ...(penalty === 'tv' && boundary === 'periodic' && { boundary }),
    }),
    output,
    before: array,
  };
}

export function define(command: Command, session: Session): void {
  command
    .description('Restore a blurred picture or signal. The default penalty is tv.')
    .argument('<input>', 'the picture or signal')
    .option('--gaussian <sigma>', 'a Gaussian blur with this standard deviation, in pixels', toNumber)
    .option('--disk <radius>', 'a defocus blur', toNumber)
    .option('--motion <length>', 'a straight motion blur', toNumber)
    .option('--angle <degrees>', 'of the motion, anticlockwise from the horizontal', toNumber)
    .option('--psf <file>', 'a point-spread function, centred in its array')
    .addOption(
      new Option('--boundary <name>', 'beyond the edges: reflect, periodic or zero').default('reflect'),
    );
  defineSolving(command, session, {
    examples: [
      'in.png --gaussian 2 --noise-std 0.01 --out out.png',
      'stars.tif --psf psf.tif --nonnegative --out sharp.tif',
    ],
    sets: ['shape', 'boundary', 'intercept'],
    prepare,
  });
}
