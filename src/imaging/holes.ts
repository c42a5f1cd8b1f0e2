import { restriction } from '../operators/projections/restriction.js';
import { refusal } from '../runtime/errors.js';
import type { Signal } from './channels.js';
import type { Task } from './task.js';

/** The task of filling holes. The output keeps the known values. `advice` says how holes are marked. */
export function withHoles(signal: Signal, isHole: (index: number) => boolean, advice: string): Task {
  const { channels, shape } = signal;
  const size = channels[0].length;
  const holes = new Uint8Array(size).map((_, k) => Number(isHole(k)));
  const known = new Int32Array(size).map((_, k) => k).filter((k) => !holes[k]);
  if (known.length === size || known.length === 0)
    throw refusal(`${known.length === 0 ? 'everything' : 'nothing'} is missing; ${advice}`);
  const filled = (fill: (channel: number, k: number) => number): ReturnType<Signal['output']> =>
    signal.output(
      channels.map((channel, c) => ({ x: channel.map((value, k) => (holes[k] ? fill(c, k) : value)) })),
    );
  return {
    A: restriction(known, size),
    data: channels.map((channel) => Float64Array.from(known, (k) => channel[k])),
    shape,
    output: (results) => filled((c, k) => results[c].x[k]),
    before: filled(() => Number.NaN),
  };
}
