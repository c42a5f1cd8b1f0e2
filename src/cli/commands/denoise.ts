import type { Command } from 'commander';
import { NOISE_OPTIONS } from '../../iteration/noise.js';
import { identity } from '../../operators/matrices/diagonal.js';
import type { SolveSettings } from '../../solve/options.js';
import type { Inputs } from '../inputs.js';
import type { Session } from '../session.js';
import { readSignal } from '../signal.js';
import { defineSolving } from '../solving-command.js';
import type { Task } from '../task.js';

/** A residual as large as the noise smooths a picture too much, so a noise level goes to Stein's estimate instead. */
function suitsSure(given: SolveSettings): boolean {
  const { lambda, tau, loss = 'squares', penalty } = given;
  const hasNoise = NOISE_OPTIONS.some((name) => given[name] !== undefined);
  return hasNoise && lambda === undefined && tau === undefined && loss === 'squares' && penalty !== 'none';
}

async function prepare([file]: string[], _: unknown, inputs: Inputs): Promise<Task> {
  const { array, shape, channels, output } = await readSignal(file, inputs);
  return {
    A: identity(shape),
    data: channels,
    dataShape: shape,
    shape,
    defaults: (given) => ({
      penalty: 'tv',
      ...(suitsSure(given) && { lambda: 'sure' }),
    }),
    output,
    before: array,
  };
}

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
    prepare,
  });
}
