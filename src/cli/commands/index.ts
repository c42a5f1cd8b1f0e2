// The commands. Only the one that is asked for is loaded.
import type { Command } from 'commander';
import type { Session } from '../session.js';

export interface CommandEntry {
  readonly name: string;
  readonly summary: string;
  /** Whether it computes without yielding, and so needs another thread to hear Ctrl-C. */
  readonly blocks?: boolean;
  /** `define` adds the arguments, flags, examples and action. */
  readonly load: () => Promise<{ define(command: Command, session: Session): void }>;
}

export const COMMANDS: readonly CommandEntry[] = [
  {
    name: 'solve',
    summary: 'recover x from a matrix A and data b ≈ A x',
    blocks: true,
    load: () => import('./solve.js'),
  },
  { name: 'predict', summary: 'apply a saved fit to new rows', load: () => import('./predict.js') },
  {
    name: 'deblur',
    summary: 'restore a blurred picture or signal',
    blocks: true,
    load: () => import('./deblur.js'),
  },
  {
    name: 'denoise',
    summary: 'remove noise from a picture or signal',
    blocks: true,
    load: () => import('./denoise.js'),
  },
  {
    name: 'inpaint',
    summary: 'fill the holes in a picture or signal',
    blocks: true,
    load: () => import('./inpaint.js'),
  },
  {
    name: 'interpolate',
    summary: 'fill in missing seismic traces',
    blocks: true,
    load: () => import('./interpolate.js'),
  },
  {
    name: 'reconstruct',
    summary: 'recover a picture or volume from a scan',
    blocks: true,
    load: () => import('./reconstruct.js'),
  },
  {
    name: 'batch',
    summary: 'solve for every right-hand side in a file, of any size',
    load: () => import('./batch.js'),
  },
  {
    name: 'worker',
    summary: 'solve the batches that arrive through Redis',
    load: () => import('./worker.js'),
  },
  { name: 'methods', summary: 'list the penalties, rules and methods', load: () => import('./methods.js') },
  {
    name: 'info',
    summary: 'show how files are read, or what this machine offers',
    load: () => import('./info.js'),
  },
];
