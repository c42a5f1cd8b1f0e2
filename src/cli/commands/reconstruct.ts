import { type Command, Option } from 'commander';
import { reconstructTask } from '../../imaging/tomography/reconstruct.js';
import { reverseAxes, toReal } from '../../io/stored.js';
import type { Inputs } from '../inputs.js';
import { usageError } from '../messages.js';
import type { Session } from '../session.js';
import { defineSolving } from '../solving-command.js';
import type { Task } from '../task.js';
import { toNumber, toShape } from '../values.js';

interface Own {
  angles?: string;
  arc?: number;
  size?: number[];
  spacing?: number;
  transpose?: boolean;
}

async function prepare([file]: string[], flags: Own, inputs: Inputs): Promise<Task> {
  const stored = toReal(await inputs.read(file), 'a sinogram');
  if (stored.shape.length !== 2)
    throw usageError(`${file}: expected a grey sinogram with two axes; found ${stored.shape.join(' × ')}`);
  const sinogram = flags.transpose ? reverseAxes(stored) : stored;
  const [views, detectors] = sinogram.shape;
  const angles = flags.angles === undefined ? undefined : await inputs.vector(flags.angles);
  if (angles && angles.length !== views) {
    const advice =
      angles.length === detectors ? `; try ${flags.transpose ? 'without' : 'with'} --transpose` : '';
    throw usageError(`found ${angles.length} angles; expected ${views}, one for each view${advice}`);
  }
  return reconstructTask(sinogram, { ...flags, angles });
}

export function define(command: Command, session: Session): void {
  command
    .description('Recover a picture from its parallel-beam projections. The default penalty is tv.')
    .argument('<sinogram>', 'line integrals in pixels, with one view in each row')
    .option('--transpose', 'the views are in columns, as scikit-image and MATLAB store them')
    .option('--arc <degrees>', 'the views are spread evenly from 0 up to this angle (default 180)', toNumber)
    .addOption(new Option('--angles <file>', 'the angle of each view, in degrees').conflicts('arc'))
    .option(
      '--size <shape>',
      "of the picture, such as 256 or 200x300 (default: the detector's width)",
      toShape,
    )
    .option('--spacing <pixels>', 'between rays (default 1)', toNumber);
  defineSolving(command, session, {
    examples: [
      'sinogram.npy --relative-noise 0.01 --nonnegative --out slice.tif',
      'radon.mat --transpose --angles theta.csv --out slice.png --stretch',
    ],
    sets: ['shape', 'intercept'],
    prepare,
  });
}
