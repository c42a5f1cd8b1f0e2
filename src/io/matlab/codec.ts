// MAT-files of every version.
import { loadLibrary, withFile } from '../arrays/hdf5-file.js';
import { type Contents, headOf } from '../contents.js';
import { badFile } from '../limits.js';
import type { OnDemand } from '../slices.js';
import type { Decoding, Stored } from '../types.js';
import * as level4 from './level4.js';
import * as level5 from './level5.js';
import { findArray, type Member, namesIn } from './tree.js';
import * as version73 from './version73.js';

export { encode } from './write.js';

async function withVariables<T>(
  contents: Contents,
  note: Decoding['note'],
  body: (variables: Member[]) => T,
): Promise<T> {
  const head = headOf(contents, 128);
  if (head.toString('latin1', 0, 10) === 'MATLAB 7.3') {
    const library = await loadLibrary();
    return withFile(library, contents, (file) => body(version73.variablesOf(library, contents, file, note)));
  }
  // Later levels begin with text.
  if (head.subarray(0, 4).includes(0)) return body(level4.variablesOf(contents.whole()));
  if (/^(IM|MI)$/.test(head.toString('latin1', 126))) return body(level5.variablesOf(contents.whole(), note));
  throw badFile("this is not a MAT-file; in MATLAB or Octave, use save(file, '-v7')");
}

export function variables(contents: Contents): Promise<string[]> {
  return withVariables(contents, () => undefined, namesIn);
}

export function open(contents: Contents, { variable, note }: Decoding): Promise<Stored | OnDemand> {
  return withVariables(contents, note, (members) => findArray(members, variable));
}
