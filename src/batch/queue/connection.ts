// Connections to one server, to the master that sentinels name, or to a cluster, which outlast fail-overs.
import { setTimeout as pause } from 'node:timers/promises';
import type { Cluster, Redis, RedisOptions } from 'ioredis';
import type { Address } from './address.js';

export type Connection = Redis | Cluster;
export type Driver = { Redis: typeof Redis; Cluster: typeof Cluster };

/** What a first look at the deployment found. */
export interface Survey {
  /** Whether the keys of one script must share a slot, as in a cluster or behind a cluster's proxy. */
  readonly hasSlots: boolean;
  readonly isCluster: boolean;
  /** In bytes. Infinite if there is none, or the user may not ask. */
  readonly memoryLimit: number;
  readonly evicts: boolean;
}

/** The server is not the master, or not yet. Inside a script, Redis 6 puts these words in mid-message. */
const NOT_SERVING = /\b(READONLY|LOADING|MASTERDOWN)\b/;
const RECONNECT_AND_RESEND = 2;
/** A server that owes an answer and sends nothing for so many seconds is taken for gone. */
const SILENT_SECONDS = 10;
/** Without a limit, one sentinel that is mute would hide the others. */
const SENTINEL_MS = 3000;

const retryStrategy = (times: number): number => Math.min(100 * times, 2000);

// The ready check is an INFO, which a user may be denied. A server that still loads is handled by `reconnectOnError`.
const COMMON = { lazyConnect: true, enableReadyCheck: false, maxRetriesPerRequest: null, keepAlive: 10_000 };

function serverOptions({ nodes, master, options }: Address, node = nodes[0]): RedisOptions {
  return {
    ...options,
    ...COMMON,
    ...(master ? { sentinels: nodes, name: master, sentinelCommandTimeout: SENTINEL_MS } : node),
  };
}

/** Runs `use` on a new connection, which is closed if that fails or the connection reports an error first. */
export async function tried<T>(redis: Connection, use: () => Promise<T>): Promise<T> {
  const stop = dropSilentSockets(redis);
  const refusal = new Promise<never>((_, reject) => redis.on('error', reject));
  try {
    return await Promise.race([refusal, redis.connect().then(use)]);
  } catch (error) {
    redis.disconnect();
    throw error;
  } finally {
    stop();
  }
}

/** `keys` are two that the user may touch, in different slots. */
async function look(redis: Redis, keys: string[]): Promise<Survey> {
  while (
    await redis.exists(keys[0]).then(
      () => false,
      ({ message }) => message.startsWith('LOADING'),
    )
  )
    await pause(100);
  const hasSlots = await redis.eval("return redis.call('del', KEYS[1])", 2, ...keys).then(
    () => false,
    (error) => /^(CROSSSLOT|MOVED)/.test(error.message) || Promise.reject(error),
  );
  const isCluster = hasSlots && Array.isArray(await redis.cluster('SLOTS').catch(() => undefined));
  const memory = await redis.info('memory').catch(() => '');
  const memoryLimit = Number(/^maxmemory:(\d+)/m.exec(memory)?.[1]) || Infinity;
  return {
    hasSlots,
    isCluster,
    memoryLimit,
    evicts: memoryLimit < Infinity && !memory.includes('noeviction'),
  };
}

/** Asks the first node that answers, and tries nothing twice. */
export async function survey({ Redis }: Driver, address: Address, keys: string[]): Promise<Survey> {
  let failure: unknown;
  for (const node of address.master ? [undefined] : address.nodes) {
    const once = { retryStrategy: () => null, sentinelRetryStrategy: () => null };
    const redis = new Redis({ ...serverOptions(address, node), ...once });
    try {
      return await tried(redis, () => look(redis, keys).finally(() => redis.disconnect()));
    } catch (error) {
      failure = error;
    }
  }
  throw failure;
}

/** Its commands wait for the server, and follow a fail-over. So do those of its duplicates. */
export function lasting(
  { Redis, Cluster }: Driver,
  address: Address,
  isCluster: boolean,
  report: (error: Error) => void,
): Connection {
  if (isCluster)
    return new Cluster(address.nodes, {
      lazyConnect: true,
      clusterRetryStrategy: retryStrategy,
      slotsRefreshInterval: 5000,
      // A certificate names the host and not its address.
      dnsLookup: (host, found) => found(null, host),
      redisOptions: { ...address.options, ...COMMON },
    });
  return new Redis({
    ...serverOptions(address),
    retryStrategy,
    sentinelRetryStrategy: retryStrategy,
    failoverDetector: true,
    reconnectOnError(error): false | 2 {
      if (!NOT_SERVING.test(error.message)) return false;
      report(error);
      return RECONNECT_AND_RESEND;
    },
  });
}

/**
 * A host that vanishes closes no socket, and TCP takes a quarter of an hour to notice. Seconds are counted as ticks,
 * so that a blocked event loop is no silence. Returns what ends the watch.
 */
export function dropSilentSockets(connection: Connection): () => void {
  const heard = new WeakMap<object, { bytes: number; seconds: number }>();
  const timer = setInterval(() => {
    for (const { stream, commandQueue } of 'nodes' in connection ? connection.nodes() : [connection]) {
      if (!stream) continue;
      const last = heard.get(stream);
      const isSilent = last?.bytes === stream.bytesRead && commandQueue.length > 0 && !stream.writableLength;
      const seconds = isSilent ? last.seconds + 1 : 0;
      heard.set(stream, { bytes: stream.bytesRead, seconds });
      if (seconds === SILENT_SECONDS) stream.destroy(new Error(`no answer for ${seconds} seconds`));
    }
  }, 1000).unref();
  return () => clearInterval(timer);
}
