// What each of Piscina's threads runs.
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { workerData } from 'piscina';
import type { ForwardModel } from '../methods/iterative-regularisation/types.js';
import { toLinearMap } from '../operators/convert.js';
import { isNonlinear } from '../operators/nonlinear.js';
import { configure } from '../runtime/configure.js';
import { describe, unsupported } from '../runtime/errors.js';
import type { SolveSettings } from '../solve/options.js';
import { solveAny } from '../solve/solve.js';
import { ONE_EACH, solveManyAny } from '../solve/solve-many.js';
import { type Chunk, packReplies, type Reply, toFailure, unpackChunk } from './chunk.js';
import { build, checkDescription, MODULE } from './description.js';
import type { Parcel, SentOptions } from './parcel.js';
import { Recent } from './recent.js';
import type { Task, ThreadSettings } from './threads.js';
import { unpack } from './wire.js';

const { modules, threads } = workerData as ThreadSettings;
const built = new Recent<unknown>(32);
configure({ threads });

/** Where there is a list of allowed modules, a job's text only picks from it. */
function locate(name: string): string {
  if (modules && !Object.hasOwn(modules, name))
    throw unsupported(`this worker has not allowed the module ${describe(name)}`);
  const place = modules ? modules[name] : name;
  return place.startsWith('file:') ? place : pathToFileURL(resolve(place)).href;
}

async function open({ bytes }: Parcel): Promise<unknown> {
  const description = checkDescription(unpack(bytes));
  if (description.type !== MODULE) return build(description);
  const [name, exportName, ...given] = description.arguments as [string, string, ...unknown[]];
  const exported = (await import(locate(String(name))))[exportName];
  if (exported === undefined)
    throw unsupported(`the module ${describe(name)} has no export ${describe(exportName)}`);
  const value = await (typeof exported === 'function' ? exported(...given) : exported);
  if (value?.prox || isNonlinear(value)) return value;
  return toLinearMap(value, `the export ${describe(exportName)} of ${describe(name)}`);
}

/** The items' own options as `solveMany` takes them, if they differ in no more than λ or the noise level. */
function listsOf(items: Chunk['items'], options: SentOptions): Record<string, unknown[]> | undefined {
  const isList = (name: string): boolean => typeof options.values[name] === 'object';
  if (options.values.timeLimit !== undefined || ONE_EACH.some(isList)) return undefined;
  const lists: Record<string, unknown[]> = {};
  for (const { options: own } of items) {
    if (own && Object.keys(own.hashes).length > 0) return undefined;
    for (const [name, value] of Object.entries(own?.values ?? {})) {
      if (typeof value !== 'number' || !(ONE_EACH as readonly string[]).includes(name)) return undefined;
      lists[name] ??= [];
      lists[name].push(value);
    }
  }
  return Object.values(lists).every((list) => list.length === items.length) ? lists : undefined;
}

export default async function run({ chunk: bytes, parcels, stop }: Task): Promise<Uint8Array> {
  const chunk = unpackChunk(bytes);
  const signal = {
    get aborted(): boolean {
      return Atomics.load(stop, 0) !== 0;
    },
  };
  const opened = (hash: string): Promise<unknown> =>
    built.get(hash, () => open(parcels.find((parcel) => parcel.hash === hash) as Parcel));
  const read = async (sent?: SentOptions): Promise<SolveSettings> => {
    const options: Record<string, unknown> = { ...sent?.values, signal };
    for (const [name, hash] of Object.entries(sent?.hashes ?? {})) options[name] = await opened(hash);
    return options;
  };

  let A: ForwardModel;
  let common: SolveSettings;
  try {
    A = (await opened(chunk.A)) as ForwardModel;
    common = await read(chunk.options);
  } catch (error) {
    return packReplies(chunk.items.map(() => toFailure(error)));
  }
  const solveAlone = async ({ b, options }: Chunk['items'][number]): Promise<Reply> => {
    try {
      return solveAny(A, b, { ...common, ...(await read(options)) });
    } catch (error) {
      return toFailure(error);
    }
  };
  /** Items that cannot be solved together are halved, so that a bad or odd one slows few others. */
  const solveSome = async (items: Chunk['items']): Promise<Reply[]> => {
    if (signal.aborted) return [];
    if (items.length === 1) return [await solveAlone(items[0])];
    const lists = listsOf(items, chunk.options);
    try {
      const vectors = items.map(({ b }) => b);
      if (lists) return [...solveManyAny(A, vectors, { ...common, ...lists })];
    } catch {
      // The item at fault reports the error, once it is alone.
    }
    const half = items.length >> 1;
    return [...(await solveSome(items.slice(0, half))), ...(await solveSome(items.slice(half)))];
  };
  return packReplies(await solveSome(chunk.items));
}
