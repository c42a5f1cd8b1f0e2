// Reading pictures, signals and volumes.
import { rangeOf, type Signal, splitChannels } from '../imaging/channels.js';
import { toReal } from '../io/stored.js';
import type { DenseArray } from '../io/types.js';
import type { Inputs } from './inputs.js';

/** With `missing`, empty cells of a table are read as NaN. */
export async function readSignal(
  word: string,
  inputs: Inputs,
  missing = false,
): Promise<Signal & { array: DenseArray }> {
  return splitChannels(toReal(await inputs.read(word, { missing }), 'a picture or signal'), word);
}

export function stretched(array: DenseArray, [least, most] = rangeOf(array.data)): DenseArray {
  return { ...array, data: array.data.map((value) => (value - least) / (most - least || 1)) };
}
