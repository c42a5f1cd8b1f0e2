import type { Command } from 'commander';
import { type DeblurOptions, deblurring } from '../../imaging/deblur.js';
import type { Pipeline } from '../../imaging/task.js';
import { addColumnFlags, type ColumnFlags, readRestorable, restoringTask } from '../columns.js';
import type { Inputs } from '../inputs.js';
import type { Session } from '../session.js';
import { readSignal } from '../signal.js';
import { defineSolving } from '../solving-command.js';
import type { Task } from '../task.js';
import { toNumber } from '../values.js';

type Own = Omit<DeblurOptions, 'psf'> & ColumnFlags & { psf?: string };

async function prepare([file]: string[], flags: Own, inputs: Inputs): Promise<Task | Pipeline> {
  const array = await readRestorable(file, flags, inputs);
  const psf = flags.psf === undefined ? undefined : (await readSignal(flags.psf, inputs)).array;
  return restoringTask(array, flags, inputs, {
    pipelineOf: (signal) => deblurring(signal, { ...flags, psf }, inputs.note),
  });
}

export function define(command: Command, session: Session): void {
  command
    .description('Restore a blurred picture or signal. The default penalty is tv.')
    .argument('<input>', 'the picture or signal')
    .option('--gaussian <sigma>', 'a Gaussian blur with this standard deviation, in pixels', toNumber)
    .option('--disk <radius>', 'a defocus blur', toNumber)
    .option('--motion <length>', 'a straight motion blur', toNumber)
    .option('--angle <degrees>', 'of the motion, anticlockwise from the horizontal', toNumber)
    .option('--psf <file>', 'a point-spread function')
    .option('--psf-centre <name>', "middle or peak (default: middle, or peak if it has the input's shape)")
    .option('--boundary <name>', 'beyond the edges: unknown (the default), reflect, periodic or zero');
  defineSolving(addColumnFlags(command), session, {
    examples: [
      'in.png --gaussian 2 --noise-std 0.01 --out out.png',
      'shots/*.jpg --disk 3 --penalty patches --out-dir sharp',
      'stars.tif --psf psf.tif --nonnegative --out sharp.tif',
    ],
    sets: ['shape', 'boundary', 'intercept'],
    isPerFile: true,
    prepare,
  });
}
