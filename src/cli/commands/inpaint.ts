import type { Command } from 'commander';
import { inpainting } from '../../imaging/inpaint.js';
import type { Pipeline } from '../../imaging/task.js';
import {
  addColumnFlags,
  type ColumnFlags,
  type Restoring,
  readRestorable,
  restoringTask,
} from '../columns.js';
import type { Inputs } from '../inputs.js';
import type { Session } from '../session.js';
import { readSignal } from '../signal.js';
import { defineSolving } from '../solving-command.js';
import type { Task } from '../task.js';

async function prepare(
  [file]: string[],
  flags: ColumnFlags & { mask?: string },
  inputs: Inputs,
): Promise<Task | Pipeline> {
  const array = await readRestorable(file, flags, inputs, true);
  const mask = flags.mask === undefined ? undefined : await readSignal(flags.mask, inputs);
  const pipelineOf: Restoring['pipelineOf'] = (signal) => inpainting(signal, mask);
  return restoringTask(array, flags, inputs, { pipelineOf, fillsHoles: true, isMasked: mask !== undefined });
}

export function define(command: Command, session: Session): void {
  command
    .description(
      'Fill the holes in a picture or signal, and leave the rest as it is. The default penalty is tv.',
    )
    .argument('<input>', 'the picture or signal; NaN and empty cells are holes')
    .option('--mask <file>', 'a picture of the same size that is white where the input is to be filled');
  defineSolving(addColumnFlags(command), session, {
    examples: ['scratched.png --mask scratches.png --out mended.png', 'readings.csv --out complete.csv'],
    sets: ['shape', 'intercept'],
    isPerFile: true,
    prepare,
  });
}
