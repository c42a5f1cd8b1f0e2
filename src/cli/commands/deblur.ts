import { type Command, Option } from 'commander';
import { type DeblurOptions, deblurTask } from '../../imaging/deblur.js';
import { addColumnFlags, type ColumnFlags, readRestorable, restoringTask } from '../columns.js';
import type { Inputs } from '../inputs.js';
import type { Session } from '../session.js';
import { readSignal } from '../signal.js';
import { defineSolving } from '../solving-command.js';
import type { Task } from '../task.js';
import { toNumber } from '../values.js';

type Own = Omit<DeblurOptions, 'psf'> & ColumnFlags & { psf?: string };

async function prepare([file]: string[], flags: Own, inputs: Inputs): Promise<Task> {
  const array = await readRestorable(file, flags, inputs);
  const psf = flags.psf === undefined ? undefined : (await readSignal(flags.psf, inputs)).array;
  return restoringTask(array, flags, inputs, {
    taskOf: (signal) => deblurTask(signal, { ...flags, psf }, inputs.note),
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
    .option('--psf <file>', 'a point-spread function, centred in its array')
    .addOption(
      new Option('--boundary <name>', 'beyond the edges: reflect, periodic or zero').default('reflect'),
    );
  defineSolving(addColumnFlags(command), session, {
    examples: [
      'in.png --gaussian 2 --noise-std 0.01 --out out.png',
      'stars.tif --psf psf.tif --nonnegative --out sharp.tif',
    ],
    sets: ['shape', 'boundary', 'intercept'],
    prepare,
  });
}
