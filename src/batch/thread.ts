// What each of Piscina's threads runs.

import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { workerData } from 'piscina';
import type { Progress } from '../iteration/result.js';
import type { ForwardModel } from '../methods/iterative-regularisation/types.js';
import { toLinearMap } from '../operators/convert.js';
import { isNonlinear } from '../operators/nonlinear.js';
import type { Operator } from '../operators/types.js';
import { configure } from '../runtime/configure.js';
import { describe, unsupported } from '../runtime/errors.js';
import type { SolveSettings } from '../solve/options.js';
import { solveAny } from '../solve/solve.js';
import { ONE_EACH, solveManyAny } from '../solve/solve-many.js';
import { type Chunk, packReplies, type Reply, toFailure, unpackChunk } from './chunk.js';
import { build, checkDescription, MODULE } from './description.js';
import type { LentParcel, Parcel, SentOptions } from './parcel.js';
import { nested } from './parcel.js';
import { OpenPipeline, PIPELINE } from './pipelines.js';
import { Recent } from './recent.js';
import { FLAGS, type Task, type ThreadSettings } from './threads.js';
import { unpack } from './wire.js';

const PROGRESS_MS = 100;
/** Large operators that the task in hand does not need are kept up to this many bytes. */
const IDLE_BYTES = 2 ** 29;

const { modules, threads } = workerData as ThreadSettings;
const built = new Recent<unknown>(32);
/** The most recently used comes last. */
const large = new Map<string, { operator: Operator; size: number }>();
configure({ threads });

/** Where there is a list of allowed modules, a job's text only picks from it. */
function locate(name: string): string {
  if (modules && !Object.hasOwn(modules, name))
    throw unsupported(`this worker has not allowed the module ${describe(name)}`);
  const place = modules ? modules[name] : name;
  return place.startsWith('file:') ? place : pathToFileURL(resolve(place)).href;
}

/** A thread seldom returns to its event loop, where finalisers run, so these are disposed of by hand. */
function dropIdle(needed: readonly Parcel[]): void {
  let bytes = 0;
  for (const [hash, { operator, size }] of [...large].reverse()) {
    if (needed.some((parcel) => parcel.hash === hash)) continue;
    bytes += size;
    if (bytes > IDLE_BYTES && large.delete(hash)) operator.dispose();
  }
}

function borrow({ hash, description, size }: LentParcel, needed: readonly Parcel[]): Operator {
  if (!large.has(hash)) dropIdle(needed);
  const entry = large.get(hash) ?? { operator: build(description), size };
  large.delete(hash);
  large.set(hash, entry);
  return entry.operator;
}

function reporter({ port, flags }: Task): SolveSettings['onIteration'] {
  let due = 0;
  const report = (progress: Progress): void => {
    if (performance.now() < due || Atomics.exchange(flags, FLAGS.unread, 1) !== 0) return;
    port?.postMessage({ ...progress });
    due = performance.now() + PROGRESS_MS;
  };
  return port && report;
}

async function open(bytes: Uint8Array): Promise<unknown> {
  const description = checkDescription(unpack(bytes));
  if (description.type === PIPELINE) return OpenPipeline.of(description);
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

export default async function run(task: Task): Promise<Uint8Array> {
  const { parcels, flags } = task;
  if (Atomics.load(flags, FLAGS.stop) !== 0) return packReplies([]);
  Atomics.store(flags, FLAGS.begun, 1);
  const chunk = unpackChunk(task.chunk);
  const signal = {
    get aborted(): boolean {
      return Atomics.load(flags, FLAGS.stop) !== 0;
    },
  };
  const opened = async (hash: string): Promise<unknown> => {
    const parcel = parcels.find((found) => found.hash === hash) as Parcel;
    return 'bytes' in parcel ? built.get(hash, () => open(parcel.bytes)) : borrow(parcel, parcels);
  };
  const read = async (sent?: SentOptions): Promise<SolveSettings> => {
    const options: Record<string, unknown> = { ...sent?.values, signal };
    for (const [name, hash] of Object.entries(sent?.hashes ?? {})) options[name] = await opened(hash);
    return nested(options);
  };

  let A: ForwardModel;
  let common: SolveSettings;
  try {
    A = (await opened(chunk.A)) as ForwardModel;
    common = await read(chunk.options);
    if (task.port) common.onIteration = reporter(task);
    if (chunk.deadline !== undefined) {
      const left = Math.max(0, chunk.deadline - Date.now());
      // A limit that is no number stays, and is refused by the solve.
      if (common.timeLimit === undefined || common.timeLimit > left) common.timeLimit = left;
    }
  } catch (error) {
    return packReplies(chunk.items.map(() => toFailure(error)));
  }
  const solveAlone = async ({ b, options }: Chunk['items'][number]): Promise<Reply> => {
    try {
      if (A instanceof OpenPipeline) return A.run(b, common);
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
