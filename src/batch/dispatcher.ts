// What the pool and the queue share: reading problems, cutting chunks, back-pressure, order and retries.

import { setMaxListeners } from 'node:events';
import type { ImageLike } from '../imaging/types.js';
import type { Result } from '../iteration/result.js';
import {
  checkArray,
  checkFlag,
  checkInteger,
  checkOptions,
  isNumberArray,
  type NumberArray,
} from '../runtime/checks.js';
import { invalid, WellposedError } from '../runtime/errors.js';
import { Attempts } from './attempts.js';
import { type Chunk, packChunk, type Reply, toError, toFailure, unpackReplies } from './chunk.js';
import { Packer, type Parcel, type SentOptions, unfilled } from './parcel.js';
import { arrived, describePipeline, type PipelineName } from './pipelines.js';
import { type Watch, type Watching, watched } from './single.js';
import type { Answer, BatchOptions, BatchSolver, Limits, Problem, Problems, RunOptions } from './types.js';

/** Takes a packed chunk to a worker. The error WORKER_FAILED means that trying again may help. */
export interface Transport {
  /** How many chunks a run may have under way or waiting to be taken. */
  readonly capacity: number;
  /** Whether its workers are other processes. They share no memory with this one, and die with all their chunks. */
  readonly isRemote: boolean;
  run(chunk: Uint8Array, parcels: readonly Parcel[], signal: AbortSignal, watch?: Watch): Promise<Uint8Array>;
  close(): Promise<void>;
}

const MOST_ITEMS = 512;
const MOST_NUMBERS = 2 ** 17;
const SLAB_NUMBERS = 2 ** 13;
/** A chunk is at most this share of the input so far, so that the last ones keep no worker waiting long. */
const CHUNK_SHARE = 1 / 32;
/** How long a chunk waits for a slow source to fill it. */
const LINGER_MS = 5;

interface Item<Id> {
  readonly place: { index: number; id?: Id };
  readonly sent: Chunk['items'][number];
  readonly parcels: readonly Parcel[];
}

interface Slot<Id> {
  answers?: Answer<Id>[];
}

class Run<Id> {
  readonly stop = new AbortController();
  private readonly packer: Packer;
  private readonly attempts: Attempts;
  private readonly parcels: Parcel[] = [];
  private readonly options: SentOptions;
  private readonly ordered: boolean;
  private readonly slots: Slot<Id>[] = [];
  private open: { A: Parcel; items: Item<Id>[]; timer: NodeJS.Timeout } | undefined;
  /** Set once the source has no more, with what it threw if it did. */
  private end: { error?: unknown } | undefined;
  /** Room for copies of right-hand sides, since a buffer for each costs more than a small solve. */
  private slab = new Float64Array(0);
  private slabUsed = 0;
  private waiting: (() => void)[] = [];

  constructor(
    private readonly transport: Transport,
    private readonly settings: RunOptions,
    private readonly watch?: Watch,
  ) {
    this.packer = new Packer(!transport.isRemote);
    this.attempts = new Attempts(transport.capacity, transport.isRemote);
    const { A, options = {}, ordered, chunkSize } = settings;
    this.ordered = checkFlag(ordered, 'ordered', true);
    if (chunkSize !== undefined) checkInteger(chunkSize, 'chunkSize');
    if (A !== undefined) this.packer.parcel(A, 'A');
    this.options = this.packer.options(options, this.parcels);
    setMaxListeners(0, this.stop.signal);
    this.stop.signal.addEventListener('abort', () => this.notify());
  }

  async *answers(problems: Problems<Id>): AsyncGenerator<Answer<Id>, void, undefined> {
    const { slots, stop } = this;
    stop.signal.throwIfAborted();
    void this.read(problems);
    while (!this.end || slots.length > 0) {
      const ready = slots.findIndex((slot) => slot.answers);
      if (ready < 0 || (ready > 0 && this.ordered)) await this.change();
      else {
        for (const answer of slots[ready].answers ?? []) {
          stop.signal.throwIfAborted();
          yield answer;
        }
        slots.splice(ready, 1);
        this.notify();
      }
      stop.signal.throwIfAborted();
    }
    if ('error' in this.end) throw this.end.error;
  }

  private async read(problems: Problems<Id>): Promise<void> {
    const { signal } = this.stop;
    const end: { error?: unknown } = {};
    let index = 0;
    try {
      for await (const problem of problems) {
        if (signal.aborted) break;
        this.add(problem, index++);
        while (this.slots.length >= this.transport.capacity && !signal.aborted) await this.change();
        if (signal.aborted) break;
      }
    } catch (error) {
      end.error = error;
    }
    this.send();
    this.end = end;
    this.notify();
  }

  private add(given: unknown, index: number): void {
    const problem = (isNumberArray(given) ? { b: given } : given) as Problem<Id>;
    const place = problem?.id === undefined ? { index } : { index, id: problem.id };
    try {
      if (typeof problem !== 'object' || problem === null)
        throw invalid('a problem', 'a vector or { b, A, options, id }', problem);
      checkOptions(problem, 'a problem', ['b', 'A', 'options', 'id']);
      const [A, parcels] = [this.packer.parcel(problem.A ?? this.settings.A, 'A'), []];
      const b = this.copyOf(checkArray(problem.b, 'b'));
      const options =
        problem.options === undefined
          ? undefined
          : this.packer.options(problem.options, parcels, this.settings.options);
      if (this.open?.A.hash !== A.hash) this.send();
      this.open ??= { A, items: [], timer: setTimeout(() => this.send(), LINGER_MS) };
      const usual = Math.min(MOST_ITEMS, MOST_NUMBERS / b.length, CHUNK_SHARE * index);
      if (
        this.open.items.push({ place, sent: options ? { b, options } : { b }, parcels }) >=
        (this.settings.chunkSize ?? usual)
      )
        this.send();
    } catch (error) {
      this.send();
      this.slots.push({ answers: [{ ...place, error: error as Error }] });
      this.notify();
    }
  }

  private copyOf(b: NumberArray): Float64Array {
    if (this.slabUsed + b.length > this.slab.length)
      [this.slab, this.slabUsed] = [new Float64Array(Math.max(SLAB_NUMBERS, b.length)), 0];
    const copy = this.slab.subarray(this.slabUsed, this.slabUsed + b.length);
    this.slabUsed += b.length;
    copy.set(b);
    return copy;
  }

  private send(): void {
    if (!this.open) return;
    const { A, items, timer } = this.open;
    const slot: Slot<Id> = {};
    clearTimeout(timer);
    this.open = undefined;
    this.slots.push(slot);
    this.attempts
      .solve(items, (some) => this.solve(A, some))
      .then(
        (replies) => {
          slot.answers = replies.map((reply, i) =>
            'failure' in reply
              ? { ...items[i].place, error: toError(reply.failure) }
              : { ...items[i].place, result: reply },
          );
          this.notify();
        },
        (error) => this.stop.abort(error),
      );
  }

  private async solve(A: Parcel, items: Item<Id>[]): Promise<Reply[]> {
    const { transport, stop, watch } = this;
    const chunk: Chunk = {
      A: A.hash,
      options: this.options,
      items: items.map(({ sent }) => sent),
      deadline: watch?.deadline,
    };
    const parcels = [...new Set([A, ...this.parcels, ...items.flatMap((item) => item.parcels)])];
    try {
      await Promise.all(unfilled(parcels));
    } catch (error) {
      // The operator at fault may be that of one problem.
      if (items.length === 1) return [toFailure(error)];
      return (await Promise.all(items.map((item) => this.solve(A, [item])))).flat();
    }
    return unpackReplies(await transport.run(packChunk(chunk), parcels, stop.signal, watch));
  }

  private change(): Promise<void> {
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  private notify(): void {
    for (const wake of this.waiting.splice(0)) wake();
  }
}

/** The public face of a transport. */
export function dispatcher(transport: Transport): BatchSolver {
  const runs = new Set<AbortController>();
  let closing: Promise<void> | undefined;
  const closedError = (): Error => new WellposedError('DISPOSED', 'the pool or queue was closed');

  async function* solveAll<Id>(
    problems: Problems<Id>,
    settings: RunOptions = {},
    watch?: Watch,
  ): AsyncGenerator<Answer<Id>, void, undefined> {
    const { signal } = checkOptions(settings, 'solveAll', ['A', 'options', 'ordered', 'signal', 'chunkSize']);
    if (signal !== undefined && !(signal instanceof AbortSignal))
      throw invalid('signal', 'an AbortSignal', signal);
    if (
      typeof problems !== 'object' ||
      problems === null ||
      !(Symbol.iterator in problems || Symbol.asyncIterator in problems)
    )
      throw invalid('problems', 'an iterable or a stream', problems);
    signal?.throwIfAborted();
    if (closing) throw closedError();
    const run = new Run<Id>(transport, settings, watch);
    const abort = (): void => run.stop.abort(signal?.reason);
    signal?.addEventListener('abort', abort);
    runs.add(run.stop);
    try {
      yield* run.answers(problems);
    } finally {
      runs.delete(run.stop);
      signal?.removeEventListener('abort', abort);
      run.stop.abort();
    }
  }

  const restore =
    (name: PipelineName) =>
    async (image: ImageLike, given: Limits = {}): Promise<never> => {
      const { signal, deadline, timeLimit, ...options } = given;
      const A = describePipeline(name, image, options);
      return arrived(await solver.solve(A, image.data, { signal, deadline, timeLimit })) as never;
    };

  const solver: BatchSolver = {
    deblur: restore('deblur'),
    denoise: restore('denoise'),
    inpaint: restore('inpaint'),
    reconstruct: restore('reconstruct'),
    solveAll: (problems, settings) => solveAll(problems, settings),
    async solve(
      A: Problem['A'],
      b: NumberArray,
      given: BatchOptions & Watching & { signal?: AbortSignal } = {},
    ): Promise<Result> {
      const { signal, onIteration, deadline, ...options } = given;
      if (signal !== undefined && !(signal instanceof AbortSignal))
        throw invalid('signal', 'an AbortSignal', signal);
      signal?.throwIfAborted();
      const ending = new AbortController();
      const abort = (): void => ending.abort(signal?.reason);
      const first = async (watch: Watch): Promise<Result> => {
        for await (const { result, error } of solveAll(
          [{ A, b }],
          { options, signal: ending.signal },
          watch,
        )) {
          if (result) return result;
          throw error;
        }
        throw new RangeError('a problem has no answer');
      };
      signal?.addEventListener('abort', abort);
      try {
        return await watched(
          { onIteration, deadline },
          transport.isRemote,
          (reason) => ending.abort(reason),
          first,
        );
      } finally {
        signal?.removeEventListener('abort', abort);
      }
    },
    close(): Promise<void> {
      for (const stop of runs) stop.abort(closedError());
      closing ??= transport.close();
      return closing;
    },
  };
  return solver;
}
