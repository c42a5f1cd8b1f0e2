// Chunks through BullMQ. A job may run twice or get lost with the server; the client holds every chunk until its
// first answer, offers lost ones again and drops second answers, so each is delivered exactly once.
import { randomUUID } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import { WellposedError } from '../../runtime/errors.js';
import type { Transport } from '../dispatcher.js';
import type { PackedParcel, Parcel } from '../parcel.js';
import { asBuffer } from '../wire.js';
import type { Connection } from './connection.js';
import {
  CLIENT_SECONDS,
  fromLetter,
  isOutOfMemory,
  JOB_FORMAT,
  JOB_VERSION,
  type JobData,
  type Link,
} from './link.js';
import { StoredOperators } from './operators.js';

const CHECK_MS = 1000;
const CLEAN_UP_MS = 2000;
const MOST_LOSSES = 10;
/** Redis takes no longer value. */
const MOST_BYTES = 512 * 2 ** 20;
/** More is sent only once Redis has accepted this much, so that one that fills up refuses little. */
const UNCONFIRMED_BYTES = 2 ** 19;
/** Once Redis has been full, an answer makes room for its own chunk and this much of another. */
const GROWTH = 1 / 8;
/** Refusals that no waiting mends. */
const DENIED =
  /^(NOPERM|NOAUTH|WRONGPASS|WRONGTYPE|CROSSSLOT|ERR (?!max number|.*\b(READONLY|LOADING|MISCONF)\b))/;

interface Pending {
  readonly number: number;
  readonly chunk: Uint8Array;
  readonly parcels: readonly PackedParcel[];
  losses: number;
  /** The checks since it was last offered, and how many of them found no job. */
  checks: number;
  misses: number;
  settle(outcome: Uint8Array | Error): void;
}

const lost = (reason: string): Error => new WellposedError('WORKER_FAILED', reason);

export class Client implements Transport {
  readonly isRemote = true;
  private readonly id = randomUUID();
  private readonly queue: Queue<JobData>;
  private readonly reader: Connection;
  private readonly operators: StoredOperators;
  private readonly pending = new Map<number, Pending>();
  /** The chunks that are in Redis or on their way there, oldest first. The others wait for room. */
  private readonly placed = new Set<Pending>();
  private readonly writes = new Set<Promise<unknown>>();
  private readonly closing = new AbortController();
  private count = 0;
  private placedBytes = 0;
  private unconfirmedBytes = 0;
  /** For `placedBytes`. One chunk is always allowed. */
  private budget: number;
  private readonly fullBudget: number;
  private isMakingRoom = false;
  private lastRenewal = 0;

  constructor(
    private readonly link: Link,
    readonly capacity: number,
  ) {
    this.fullBudget = Math.min(MOST_BYTES, link.server.memoryLimit / 4);
    this.budget = this.fullBudget;
    this.operators = new StoredOperators(link);
    this.queue = new link.bull.Queue<JobData>(link.name, {
      ...link.options,
      defaultJobOptions: { removeOnComplete: true, removeOnFail: { age: CLIENT_SECONDS, count: 1000 } },
      streams: { events: { maxLen: 100 } },
    });
    this.queue.on('error', () => {});
    this.reader = link.duplicate();
    void this.repeat(() => this.receive());
    void this.repeat(() => this.rest().then(() => this.check()));
  }

  run(chunk: Uint8Array, given: readonly Parcel[], signal: AbortSignal): Promise<Uint8Array> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const parcels = given as readonly PackedParcel[];
      this.checkFit([chunk, ...parcels.map(({ bytes }) => bytes)].map(({ length }) => length));
      const number = this.count++;
      const abort = (): void => settle(new Error('aborted', { cause: signal.reason }));
      const settle = (outcome: Uint8Array | Error): void => {
        if (!this.pending.delete(number)) return;
        signal.removeEventListener('abort', abort);
        if (outcome instanceof Error) {
          if (this.placed.has(entry)) this.track(this.queue.remove(this.jobId(entry)));
          reject(outcome);
        } else {
          this.budget = Math.min(this.fullBudget, this.budget + GROWTH * chunk.length);
          resolve(outcome);
        }
        this.takeBack(entry);
        queueMicrotask(() => this.admit());
      };
      const entry = { number, chunk, parcels, losses: 0, checks: 0, misses: 0, settle };
      this.pending.set(number, entry);
      signal.addEventListener('abort', abort);
      this.admit();
    });
  }

  async close(): Promise<void> {
    const { link, id } = this;
    this.closing.abort();
    this.reader.disconnect();
    const cleanUp = Promise.all(this.writes).then(() =>
      link.redis.del(link.key('chunks', id), link.key('inbox', id)),
    );
    // If the server is away, the keys expire instead.
    await Promise.race([
      cleanUp.then(() => this.queue.close()).catch(() => {}),
      pause(CLEAN_UP_MS, undefined, { ref: false }),
    ]);
    link.close();
  }

  private jobId({ number }: Pending): string {
    return `${this.id}-${number}`;
  }

  private checkFit(sizes: number[]): void {
    const [largest, total] = [Math.max(...sizes), sizes.reduce((sum, size) => sum + size)];
    const { memoryLimit } = this.link.server;
    const reason =
      largest > MOST_BYTES
        ? `an operator or a chunk has ${largest} bytes; Redis takes 512 MiB`
        : total > memoryLimit && `a job has ${total} bytes; the maxmemory of Redis is ${memoryLimit}`;
    if (reason) throw new WellposedError('UNSUPPORTED', `${reason}. Let a module build the operator`);
  }

  /** Offers the waiting chunks, oldest first, as far as there is room. */
  private admit(): void {
    if (this.isMakingRoom || this.closing.signal.aborted || this.pending.size === this.placed.size) return;
    for (const entry of this.pending.values()) {
      if (this.placed.has(entry)) continue;
      const { length } = entry.chunk;
      if (this.placed.size > 0 && this.placedBytes + length > this.budget) return;
      if (this.unconfirmedBytes >= UNCONFIRMED_BYTES) return;
      this.placed.add(entry);
      this.placedBytes += length;
      this.track(this.offer(entry));
    }
  }

  private async offer(entry: Pending): Promise<void> {
    const { link, id } = this;
    const { number, chunk, parcels } = entry;
    const chunks = link.key('chunks', id);
    [entry.checks, entry.misses] = [-Infinity, 0];
    this.unconfirmedBytes += chunk.length;
    try {
      await Promise.all([
        link.redis.hset(chunks, number, asBuffer(chunk)),
        link.redis.expire(chunks, CLIENT_SECONDS),
        ...parcels.map((parcel) => this.operators.store(parcel)),
      ]);
      const operators = parcels.map(({ hash }) => hash);
      const data = { format: JOB_FORMAT, version: JOB_VERSION, client: id, number, operators };
      // BullMQ ignores a job whose id it already has.
      if (this.placed.has(entry)) await this.queue.add('solve', data, { jobId: this.jobId(entry) });
    } catch (error) {
      const { name, message } = error as Error;
      if (isOutOfMemory(error)) {
        this.takeBack(entry);
        void this.makeRoom();
      } else if (name === 'ReplyError' && DENIED.test(message))
        entry.settle(new WellposedError('RUNTIME_UNAVAILABLE', `Redis refused a job: ${message}`));
      else {
        link.report(error);
        // The check will miss the job, which is no loss to be counted.
        entry.losses--;
      }
    }
    entry.checks = 0;
    this.unconfirmedBytes -= chunk.length;
    this.admit();
  }

  /** Without its chunk, a job that has begun is stopped by its worker. */
  private takeBack(entry: Pending): void {
    if (!this.placed.delete(entry)) return;
    this.placedBytes -= entry.chunk.length;
    this.track(this.link.redis.hdel(this.link.key('chunks', this.id), String(entry.number)));
  }

  /** A full Redis hands no job to a worker, so waiting is not enough: the newer half of the chunks is taken back. */
  private async makeRoom(): Promise<void> {
    if (this.isMakingRoom) return;
    this.isMakingRoom = true;
    this.link.report(new Error('it is full; waiting for room'));
    await Promise.all(this.writes);
    const newer = [...this.placed].slice(this.placed.size >> 1);
    await Promise.all(
      newer.map(async (entry) => {
        // A job that a worker holds cannot be removed, and will make room by itself.
        if (await this.queue.remove(this.jobId(entry)).catch(() => 1)) this.takeBack(entry);
      }),
    );
    this.budget = this.placedBytes;
    await this.operators.dropAllBut(this.parcelsInUse()).catch(this.link.report);
    if (this.placed.size === 0) await this.rest().catch(() => {});
    this.isMakingRoom = false;
    this.admit();
  }

  private parcelsInUse(): Set<PackedParcel> {
    return new Set([...this.placed].flatMap((entry) => entry.parcels));
  }

  private track(write: Promise<unknown>): void {
    const done: Promise<unknown> = write.catch(() => {}).then(() => this.writes.delete(done));
    this.writes.add(done);
  }

  private async receive(): Promise<void> {
    const reply = await this.reader.blpopBuffer(this.link.key('inbox', this.id), 2);
    if (!reply) return;
    const [number, body] = fromLetter(reply[1]);
    this.pending.get(number)?.settle(typeof body === 'string' ? lost(body) : body);
  }

  private async check(): Promise<void> {
    const { link, queue, placed } = this;
    if (placed.size === 0) return;
    await link.redis.expire(link.key('chunks', this.id), CLIENT_SECONDS);
    // Workers drop the jobs of a client that has been silent, which is no fault of Redis.
    if (performance.now() - this.lastRenewal > 3 * CHECK_MS)
      for (const entry of placed) entry.losses = Math.min(0, entry.losses);
    this.lastRenewal = performance.now();
    try {
      await Promise.all([
        link.probe(),
        ...[...this.parcelsInUse()].map((parcel) => this.operators.store(parcel)),
      ]);
    } catch (error) {
      if (!isOutOfMemory(error)) throw error;
      await this.makeRoom();
    }
    const look = async (entry: Pending): Promise<void> => {
      if (entry.checks++ < 1) return;
      const state = await queue.getJobState(this.jobId(entry));
      if (state === 'failed')
        entry.settle(lost(`a job failed: ${(await queue.getJob(this.jobId(entry)))?.failedReason}`));
      // At the first miss, the answer may be on its way.
      else if (state === 'unknown' && ++entry.misses > 1 && placed.has(entry)) {
        if (++entry.losses < MOST_LOSSES) this.takeBack(entry);
        else entry.settle(lost('Redis keeps losing this job; set its maxmemory-policy to noeviction'));
      }
    };
    await Promise.all([...placed].map(look)).finally(() => this.admit());
  }

  private rest(): Promise<void> {
    return pause(CHECK_MS, undefined, { signal: this.closing.signal });
  }

  private async repeat(step: () => Promise<void>): Promise<void> {
    const { signal } = this.closing;
    while (!signal.aborted) {
      try {
        await step();
      } catch (error) {
        if (!signal.aborted) this.link.report(error);
        await this.rest().catch(() => {});
      }
    }
  }
}
