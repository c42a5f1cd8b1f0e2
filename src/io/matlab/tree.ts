// Finding an array among variables, fields and cells, by a name as MATLAB spells it: scan.views(2).data or kernels{3}.
import { describe, unsupported } from '../../runtime/errors.js';
import { badFile, chooseVariable, MAX_VARIABLES } from '../limits.js';
import type { OnDemand } from '../slices.js';
import type { Stored } from '../types.js';

/** Text, objects and empty arrays have neither method. */
export interface Value {
  read?(): Stored | OnDemand;
  /** Each with what it adds to the name. */
  members?(): Iterable<Member>;
}

export type Member = readonly [name: string, open: () => Value];

const MAX_DEPTH = 32;

/** Members of a struct array, in the order in which they are stored. */
export function fieldName(field: string, index: number, count: number): string {
  return count === 1 ? `.${field}` : `(${index + 1}).${field}`;
}

function isWithin(name: string, outer: string): boolean {
  return outer === '' || (name.startsWith(outer) && /^($|[.({])/.test(name.slice(outer.length)));
}

/** Whatever has no members, at or below the name `wanted`. Other branches are not opened. */
function leavesOf(variables: Iterable<Member>, wanted: string): Map<string, Value> {
  const leaves = new Map<string, Value>();
  let visits = 0;
  const visit = (members: Iterable<Member>, outer: string, depth: number): void => {
    if (depth > MAX_DEPTH) throw badFile(`structs and cells are nested beyond the limit of ${MAX_DEPTH}`);
    for (const [suffix, open] of members) {
      const name = outer + suffix;
      if (!isWithin(name, wanted) && !isWithin(wanted, name)) continue;
      if (visits++ >= MAX_VARIABLES) return;
      const value = open();
      if (value.members) visit(value.members(), name, depth + 1);
      else if (isWithin(name, wanted)) leaves.set(name, value);
    }
  };
  visit(variables, '', 0);
  return leaves;
}

function arraysAmong(leaves: Map<string, Value>): string[] {
  return [...leaves.keys()].filter((name) => leaves.get(name)?.read);
}

export function namesIn(variables: readonly Member[]): string[] {
  return arraysAmong(leavesOf(variables, ''));
}

/** Without a name, a file's only plain array goes before those in structs and cells. */
export function findArray(variables: readonly Member[], variable: string | undefined): Stored | OnDemand {
  const plain = variable === undefined ? variables.filter(([, open]) => open().read) : [];
  const wanted = plain.length === 1 ? plain[0][0] : (variable ?? '').replace(/^\//, '').replaceAll('/', '.');
  const leaves = leavesOf(variables, wanted);
  if (leaves.size === 0) chooseVariable(namesIn(variables), wanted);
  const arrays = arraysAmong(leaves);
  const name = arrays.length > 0 ? chooseVariable(arrays, undefined) : [...leaves.keys()][0];
  const array = leaves.get(name)?.read?.();
  if (array) return array;
  throw unsupported(`${describe(name)} is text, an object or empty; expected an array of numbers`);
}
