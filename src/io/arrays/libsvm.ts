// The text of LIBSVM and SVMlight: on each line a label, and then index:value pairs. The features are A, the labels b.
import { describe } from '../../runtime/errors.js';
import type { Contents } from '../contents.js';
import { badFile, chooseVariable } from '../limits.js';
import { NumberList } from '../number-list.js';
import { SparseBuilder } from '../stored.js';
import { parseNumber } from '../table/numbers.js';
import { badCell } from '../table/records.js';
import { encodingOf, linesOf } from '../text.js';
import type { Decoding, Stored } from '../types.js';

export function variables(): string[] {
  return ['A', 'b'];
}

function finite(text: string): number | undefined {
  const value = text.includes(',') ? Number.NaN : parseNumber(text, '.');
  return Number.isFinite(value) ? value : undefined;
}

export function open(contents: Contents, { variable, vector, note }: Decoding): Stored {
  const wanted = chooseVariable(variables(), variable ?? (vector ? 'b' : 'A'));
  const [labels, entries] = [new NumberList(), new NumberList()];
  let [line, rows, least, most] = [0, 0, 1, 0];
  for (const text of linesOf(contents, encodingOf(contents, { note: () => undefined }))) {
    line++;
    const [first, ...pairs] = text.split('#', 1)[0].trim().split(/\s+/);
    if (first === '') continue;
    const label = finite(first);
    if (label === undefined)
      throw badCell(line, 0, `found ${describe(first)}; expected one number as the label`);
    labels.push(label);
    let previous = -1;
    for (const [k, pair] of pairs.entries()) {
      if (k === 0 && pair.startsWith('qid:')) continue;
      const [, digits, rest = ''] = /^(\d{1,15}):(.+)$/.exec(pair) ?? [];
      const [index, value] = [Number(digits), finite(rest)];
      if (value === undefined || !(index > previous))
        throw badCell(
          line,
          k + 1,
          `found ${describe(pair)}; expected index:value, with rising indices and a finite value`,
        );
      [previous, least, most] = [index, Math.min(least, index), Math.max(most, index)];
      if (wanted === 'A') for (const number of [rows, index, value]) entries.push(number);
    }
    rows++;
  }
  if (rows === 0) throw badFile('found no line with a label');
  if (wanted === 'b') return { data: labels.toArray(), shape: [rows] };
  note(`the features are counted from ${least}, and the last is ${most}`);
  const triplets = entries.toArray();
  const matrix = new SparseBuilder([rows, most - least + 1], triplets.length / 3, false);
  for (let k = 0; k < triplets.length; k += 3)
    matrix.add(triplets[k], triplets[k + 1] - least, triplets, k + 2);
  return matrix.finish();
}
