// The connection to Redis, and what lies there. BullMQ's jobs are JSON and pass through its event stream, so they
// carry only names; the numbers lie in keys of their own, which all expire.
import { setTimeout as pause } from 'node:timers/promises';
import type * as Bull from 'bullmq';
import type { Redis } from 'ioredis';
import { checkFunction } from '../../runtime/checks.js';
import { invalid, WellposedError } from '../../runtime/errors.js';
import type { ClientOptions } from '../types.js';
import { readAddress } from './address.js';
import {
  type Connection,
  type Driver,
  dropSilentSockets,
  lasting,
  type Survey,
  survey,
  tried,
} from './connection.js';

export const JOB_FORMAT = 'wellposed-job';
export const JOB_VERSION = 1;
const PREFIX = 'wellposed';
/** The chunks and answers of a client that has gone silent are dropped after this long. */
export const CLIENT_SECONDS = 120;
export const OPERATOR_SECONDS = 3600;

export interface JobData {
  readonly format: string;
  readonly version: number;
  readonly client: string;
  readonly number: number;
  readonly operators: readonly string[];
}

/** What a worker posts to a client: the chunk's number, and its packed replies or else why there are none. */
export function toLetter(number: number, body: Uint8Array | string): Buffer {
  const head = Buffer.alloc(8);
  head.writeUIntLE(number, 0, 6);
  head[6] = Number(typeof body === 'string');
  return Buffer.concat([head, typeof body === 'string' ? Buffer.from(body) : body]);
}

export function fromLetter(letter: Buffer): [number: number, body: Uint8Array | string] {
  return [letter.readUIntLE(0, 6), letter[6] ? letter.toString('utf8', 8) : letter.subarray(8)];
}

export function isOutOfMemory(error: unknown): boolean {
  return /\bOOM\b/.test((error as Error).message);
}

async function loadPeers(): Promise<[typeof Bull, Driver]> {
  try {
    const [bull, ioredis] = await Promise.all([import('bullmq'), import('ioredis')]);
    // Older releases of ioredis export the class only as the default, which an ES module sees wrapped.
    const exported = ioredis.default as unknown as { default?: Driver['Redis'] } & Driver['Redis'];
    return [bull, { Redis: exported.default ?? exported, Cluster: ioredis.Cluster }];
  } catch (cause) {
    const message = 'the queue needs two more packages: npm install bullmq ioredis';
    throw new WellposedError('RUNTIME_UNAVAILABLE', message, { cause });
  }
}

export class Link {
  private readonly prefix: string;
  private readonly endings: (() => void)[] = [];

  private constructor(
    readonly bull: typeof Bull,
    readonly redis: Connection,
    readonly name: string,
    readonly server: Survey,
    /** Tells the user of trouble that is waited out. */
    readonly report: (error: unknown) => void,
  ) {
    // The braces put all keys of a queue in one slot.
    this.prefix = server.hasSlots ? `${PREFIX}:{${name}}` : PREFIX;
    this.adopt(redis);
  }

  /** Fails at once if the server cannot be reached or written to. From then on, commands wait for it. */
  static async open({ redis: url, queue = 'solves', onError }: ClientOptions): Promise<Link> {
    const address = readAddress(url);
    if (typeof queue !== 'string' || !/^[\w.-]+$/.test(queue))
      throw invalid('queue', 'a name of letters, digits, dots and hyphens', queue);
    if (onError !== undefined) checkFunction(onError, 'onError');
    // Only the message is passed on: an error of ioredis holds its command, and that may hold the password.
    const worded = (lead: string, error: unknown): Error => {
      const { message, code } = error as NodeJS.ErrnoException;
      return new WellposedError('RUNTIME_UNAVAILABLE', `${lead} at ${address.label}: ${message || code}`);
    };
    const report = (error: unknown): void => onError?.(worded('Redis', error));
    const [bull, driver] = await loadPeers();
    try {
      // Keys that differ only in their last letter are in different slots.
      const keys = ['a', 'b'].map((end) => `${PREFIX}:${queue}:probe:${end}`);
      const server = await survey(driver, address, keys);
      if (address.nodes.length > 1 && !address.master && !server.isCluster)
        throw new Error('these hosts are no cluster; name one server, or sentinels with redis+sentinel://');
      const redis = lasting(driver, address, server.isCluster, report);
      await tried(redis, () => redis.ping());
      if (server.evicts) report(new Error('it may evict jobs; set its maxmemory-policy to noeviction'));
      return new Link(bull, redis, queue, server, report);
    } catch (error) {
      throw worded('cannot use Redis', error);
    }
  }

  /** For BullMQ's Queue and Worker. Their check of the version is an INFO, which a user may be denied. */
  get options(): { connection: Connection; prefix: string; skipVersionCheck: boolean } {
    return { connection: this.redis, prefix: this.prefix, skipVersionCheck: true };
  }

  /** 'chunks' is a client's hash of unanswered chunks by number, and 'inbox' its list of letters. */
  key(kind: 'operator' | 'chunks' | 'inbox' | 'probe', id: string): string {
    return `${this.prefix}:${this.name}:${kind}:${id}`;
  }

  /** A write that changes nothing, and so finds out whether writes are refused. */
  async probe(): Promise<void> {
    await this.redis.set(this.key('probe', 'a'), '', 'XX');
  }

  /** Another connection, for blocking reads. */
  duplicate(): Connection {
    return this.adopt((this.redis as Redis).duplicate());
  }

  /** Resolves once a write has been held up for so long, or the link is closed. */
  async absence(milliseconds: number): Promise<void> {
    const wait = (): Promise<boolean> => pause(milliseconds, false, { ref: false });
    const isAnswered = (): Promise<boolean> => Promise.allSettled([this.probe()]).then(() => true);
    while (this.endings.length > 0 && (await Promise.race([isAnswered(), wait()]))) await wait();
  }

  close(): void {
    for (const end of this.endings.splice(0)) end();
  }

  private adopt(connection: Connection): Connection {
    this.endings.push(dropSilentSockets(connection), () => connection.disconnect());
    connection.on('error', this.report);
    return connection;
  }
}
