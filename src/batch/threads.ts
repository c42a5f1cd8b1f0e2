// Chunks on this machine's threads, through Piscina.
import { existsSync } from 'node:fs';
import { MessageChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { Piscina } from 'piscina';
import type { Progress } from '../iteration/result.js';
import { checkInteger } from '../runtime/checks.js';
import { WellposedError } from '../runtime/errors.js';
import { availableCores } from '../runtime/host.js';
import type { Transport } from './dispatcher.js';
import type { Parcel } from './parcel.js';
import type { Watch } from './single.js';
import type { PoolOptions } from './types.js';

/** A solve reads its signal between steps. One that has not stopped after this long is ended with its thread. */
const GRACE_MS = 1000;
/** Chunks in hand for each worker, so that one slow chunk does not idle the others when order is kept. */
const CHUNKS_PER_WORKER = 4;

export interface ThreadSettings {
  readonly threads: number;
  /** The only modules that may be loaded, by name. Without it, any may. */
  readonly modules?: Readonly<Record<string, string>>;
}

export interface Task {
  readonly chunk: Uint8Array;
  /** In shared memory, so that passing them copies nothing. */
  readonly parcels: readonly Parcel[];
  /** Indexed by `FLAGS`. */
  readonly flags: Int32Array;
  /** For progress. */
  readonly port?: MessagePort;
}

/** `unread` is set while a report of progress is on its way, so that they cannot pile up. */
export const FLAGS = { stop: 0, begun: 1, unread: 2 } as const;

function threadFile(): string {
  try {
    // The build adjusts this path. A bundler may copy the file elsewhere, without those that it imports.
    const url = new URL('./thread.js', import.meta.url);
    if (url.href.endsWith('/batch/thread.js') && existsSync(url)) return url.href;
  } catch {
    // Some bundles have no URL.
  }
  const message = "the pool's threads need the installed package; in a bundle, mark wellposed as external";
  throw new WellposedError('RUNTIME_UNAVAILABLE', message);
}

export class Threads implements Transport {
  readonly isRemote = false;
  readonly workers: number;
  readonly capacity: number;
  private readonly settings: ThreadSettings;
  private readonly filename = threadFile();
  private pool: Piscina<Task, Uint8Array> | undefined;

  constructor({ workers = availableCores(), threads = 1 }: PoolOptions, modules?: ThreadSettings['modules']) {
    this.workers = checkInteger(workers, 'workers', 1, 1024);
    this.capacity = CHUNKS_PER_WORKER * workers;
    this.settings = { threads: checkInteger(threads, 'threads', 1, 32), modules };
  }

  async run(
    chunk: Uint8Array,
    parcels: readonly Parcel[],
    signal: AbortSignal,
    watch?: Watch,
  ): Promise<Uint8Array> {
    signal.throwIfAborted();
    const flags = new Int32Array(new SharedArrayBuffer(12));
    if (watch) watch.hasBegun = (): boolean => Atomics.load(flags, FLAGS.begun) !== 0;
    const { port1: reports, port2: port } = watch?.onProgress
      ? new MessageChannel()
      : ({} as Partial<MessageChannel>);
    const hear = (progress: Progress): void => {
      if (!signal.aborted) watch?.onProgress?.(progress);
      Atomics.store(flags, FLAGS.unread, 0);
    };
    reports?.on('message', hear);
    // Piscina's own signal ends the thread, and with it the operators that it has built.
    const terminate = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    const onAbort = (): void => {
      Atomics.store(flags, FLAGS.stop, 1);
      timer = setTimeout(() => terminate.abort(), GRACE_MS);
    };
    signal.addEventListener('abort', onAbort);
    try {
      const reply = await this.started().run(
        { chunk, parcels, flags, port },
        { signal: terminate.signal, transferList: port && [port] },
      );
      // The answer has a port of its own, and may overtake a report.
      const last = reports && receiveMessageOnPort(reports);
      if (last) hear(last.message);
      signal.throwIfAborted();
      return reply;
    } catch (cause) {
      signal.throwIfAborted();
      throw new WellposedError('WORKER_FAILED', `a worker died: ${(cause as Error)?.message}`, { cause });
    } finally {
      clearTimeout(timer);
      reports?.close();
      signal.removeEventListener('abort', onAbort);
    }
  }

  async close(): Promise<void> {
    await this.pool?.destroy();
  }

  private started(): Piscina<Task, Uint8Array> {
    if (this.pool) return this.pool;
    // With as many threads kept as allowed, none is dropped while idle, and one that dies is replaced.
    this.pool = new Piscina({
      filename: this.filename,
      minThreads: this.workers,
      maxThreads: this.workers,
      workerData: this.settings,
      // The host's flags, such as --input-type or --eval, are not meant for these threads.
      execArgv: [],
      recordTiming: false,
      // Otherwise a waiting chunk may go to the back, and answers in order wait for it.
      stricterFIFO: true,
    });
    // A thread that dies between tasks loses nothing, and an 'error' without a listener would end the process.
    return this.pool.on('error', () => {});
  }
}
