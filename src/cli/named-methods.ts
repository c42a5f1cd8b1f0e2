// The functions of wellposed/methods that `--method` reaches beyond the methods of `solve`.
import type { Method } from '../imaging/task.js';
import type * as Methods from '../methods.js';
import { checkChoice } from '../runtime/checks.js';
import { METHODS } from '../solve/catalogue.js';
import { ITERATIVE_METHODS } from '../solve/iterative.js';
import { solveAny } from '../solve/solve.js';
import { hyphenated } from './messages.js';

/** Those that are called with A, b and options, but for the iterative ones, which `solve` passes every option to. */
// biome-ignore format: one list of names
const FUNCTIONS = [
  'admm', 'cg', 'cgls', 'dtam', 'fista', 'fixedPointContinuation', 'geometricProximalGradient', 'gpsr', 'hierarchicalL1',
  'hybridLsqr', 'ista', 'jointSparseL2p', 'l0Simplex', 'lpMinimumNorm', 'lpRegression', 'lsmr', 'lsqr', 'mirrorProxL1',
  'ntp', 'omp', 'pgrotp', 'primalDual', 'stomp', 'subspacePursuit',
] as const satisfies (keyof typeof Methods)[];

/** By their names on the command line. */
export const NAMED_METHODS: readonly string[] = [...FUNCTIONS.map(hyphenated), ...ITERATIVE_METHODS].sort();

const FRONT_DOOR = Object.values(METHODS).flat();

/** Whether the problem couples its right-hand sides, and so must get them all at once. */
export function isJoint({ method = '', penalty }: { method?: string; penalty?: unknown }): boolean {
  return hyphenated(method) === 'joint-sparse-l2p' || penalty === 'joint-sparse';
}

/** The function to call in place of `solve`, if any. Options of its own select it even where `solve` has the name. */
export async function namedMethod(
  name: string | undefined,
  hasOwnOptions: boolean,
): Promise<Method | undefined> {
  const method = name && hyphenated(name);
  if (method && ITERATIVE_METHODS.includes(method))
    return (A, b, options) => solveAny(A, b, { ...options, method });
  if (!hasOwnOptions && (name === undefined || FRONT_DOOR.includes(name))) return undefined;
  if (hasOwnOptions) checkChoice(method, 'method, with --set,', NAMED_METHODS);
  else checkChoice(method, 'method', [...new Set([...FRONT_DOOR, ...NAMED_METHODS])]);
  const exported = FUNCTIONS.find((each) => hyphenated(each) === method);
  return exported && ((await import('../methods.js'))[exported] as Method);
}
