// How a command line names an array: FILE, FILE:VARIABLE or FILE:/path, each perhaps with [a slice] after it.
import { existsSync } from 'node:fs';
import { parseSlice } from '../io/slices.js';
import type { Slice } from '../io/types.js';

export interface FileWord {
  readonly path: string;
  readonly variable?: string;
  readonly slice?: Slice;
}

/** A file that exists wins over any other reading of the word. */
export function parseFileWord(word: string): FileWord {
  if (existsSync(word)) return { path: word };
  const [, before, inside] = /^(.+)\[([^[]*)\]$/.exec(word) ?? [];
  const slice = before ? parseSlice(inside) : undefined;
  const rest = slice ? before : word;
  if (existsSync(rest)) return { path: rest, slice };
  // A colon in second place follows the letter of a drive.
  const colons = [...rest.matchAll(/(?<=..):(?=.)/g)].map(({ index }) => index);
  const at = colons.findLast((index) => existsSync(rest.slice(0, index))) ?? colons.at(-1);
  return at ? { path: rest.slice(0, at), variable: rest.slice(at + 1), slice } : { path: rest, slice };
}
