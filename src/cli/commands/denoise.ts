import type { Command } from 'commander';
import { denoiseTask } from '../../imaging/denoise.js';
import type { Session } from '../session.js';
import { readSignal } from '../signal.js';
import { defineSolving } from '../solving-command.js';

export function define(command: Command, session: Session): void {
  command
    .description('Remove noise from a picture or signal. The default penalty is tv.')
    .argument('<input>', 'the picture or signal');
  defineSolving(command, session, {
    examples: [
      'noisy.png --noise-std 0.05 --out clean.png',
      'trace.csv --penalty l1 --basis db4 --out smooth.csv',
    ],
    sets: ['shape', 'intercept'],
    prepare: async ([file], _, inputs) => denoiseTask(await readSignal(file, inputs)),
  });
}
