import type { Command } from 'commander';
import { inpaintTask } from '../../imaging/inpaint.js';
import type { Inputs } from '../inputs.js';
import type { Session } from '../session.js';
import { readSignal } from '../signal.js';
import { defineSolving } from '../solving-command.js';
import type { Task } from '../task.js';

async function prepare([file]: string[], { mask }: { mask?: string }, inputs: Inputs): Promise<Task> {
  const signal = await readSignal(file, inputs, true);
  return inpaintTask(signal, mask === undefined ? undefined : await readSignal(mask, inputs));
}

export function define(command: Command, session: Session): void {
  command
    .description(
      'Fill the holes in a picture or signal, and leave the rest as it is. The default penalty is tv.',
    )
    .argument('<input>', 'the picture or signal; NaN and empty cells are holes')
    .option('--mask <file>', 'a picture of the same size that is white where the input is to be filled');
  defineSolving(command, session, {
    examples: ['scratched.png --mask scratches.png --out mended.png', 'readings.csv --out complete.csv'],
    sets: ['shape', 'intercept'],
    prepare,
  });
}
