import type { Command } from 'commander';
import { denoising } from '../../imaging/denoise.js';
import { addColumnFlags, type ColumnFlags, readRestorable, restoringTask } from '../columns.js';
import type { Session } from '../session.js';
import { defineSolving } from '../solving-command.js';

export function define(command: Command, session: Session): void {
  command
    .description(
      'Remove noise from a picture or signal. The default penalty is patches for pictures, or tv for signals and with --lambda.',
    )
    .argument('<input>', 'the picture or signal');
  defineSolving<ColumnFlags>(addColumnFlags(command), session, {
    examples: [
      'noisy.png --noise-std 0.05 --out clean.png',
      'trace.csv --penalty l1 --basis db4 --out smooth.csv',
    ],
    sets: ['shape', 'intercept'],
    isPerFile: true,
    prepare: async ([file], flags, inputs) =>
      restoringTask(await readRestorable(file, flags, inputs), flags, inputs, { pipelineOf: denoising }),
  });
}
