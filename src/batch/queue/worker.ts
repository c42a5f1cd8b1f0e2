import { resolve } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import type { Job, Worker } from 'bullmq';
import { checkInteger, checkOptions } from '../../runtime/checks.js';
import { invalid, WellposedError } from '../../runtime/errors.js';
import { hashOf, type PackedParcel } from '../parcel.js';
import { Recent } from '../recent.js';
import { Threads } from '../threads.js';
import type { QueueWorker, WorkerOptions } from '../types.js';
import { CLIENT_SECONDS, JOB_FORMAT, JOB_VERSION, type JobData, Link, toLetter } from './link.js';

/** How often a worker asks whether a long job is still wanted. */
const WATCH_MS = 500;
const RETRY_MS = 250;
/** A client renews its chunks every second. */
const LEAST_SILENCE_MS = 5000;
/** How long a worker that is closing waits for Redis. */
const CLEAN_UP_MS = 5000;

/** Puts the answer in the place of its chunk. A full Redis allows a script that deletes first. */
const POST = `
if redis.call('hdel', KEYS[1], ARGV[1]) == 0 then return end
redis.call('rpush', KEYS[2], ARGV[2])
redis.call('expire', KEYS[2], ${CLIENT_SECONDS})`;

function readModules(modules: WorkerOptions['modules'] = {}): Record<string, string> {
  if (typeof modules !== 'object' || modules === null || Array.isArray(modules))
    throw invalid('modules', 'an object of names and paths', modules);
  const located = Object.entries(modules).map(([name, place]) => {
    if (typeof place !== 'string' && !(place instanceof URL))
      throw invalid(`modules.${name}`, 'a path or a file URL', place);
    return [name, String(place).startsWith('file:') ? String(place) : resolve(String(place))];
  });
  return Object.fromEntries(located);
}

/** A job that ends without an answer is offered again by its client, if that is still there. */
function processor(link: Link, threads: Threads, silence: number): (job: Job<JobData>) => Promise<void> {
  const { redis } = link;
  const parcels = new Recent<PackedParcel>(32);
  const fetchParcel = async (hash: string): Promise<PackedParcel> => {
    const key = link.key('operator', hash);
    const stored = await redis.getBuffer(key);
    if (!stored || hashOf(stored) !== hash) {
      if (stored) await redis.del(key);
      throw new Error('an operator is missing, or does not match its hash');
    }
    const bytes = new Uint8Array(new SharedArrayBuffer(stored.length));
    bytes.set(stored);
    return { hash, bytes };
  };

  const answer = async ({ client, number, operators }: JobData): Promise<void> => {
    const [chunks, field] = [link.key('chunks', client), String(number)];
    // The time that the chunks have left tells when their client last renewed them.
    const isWanted = async (): Promise<boolean> => {
      const [isThere, left] = await Promise.all([redis.hexists(chunks, field), redis.pttl(chunks)]);
      return isThere === 1 && (left < 0 || 1000 * CLIENT_SECONDS - left < silence);
    };
    const [chunk, mayBegin] = await Promise.all([redis.hgetBuffer(chunks, field), isWanted()]);
    if (!chunk || !mayBegin) return;
    const needed = await Promise.all(operators.map((hash) => parcels.get(hash, () => fetchParcel(hash))));
    const stop = new AbortController();
    const watch = setInterval(
      () => isWanted().then((goesOn) => goesOn || stop.abort(), link.report),
      WATCH_MS,
    ).unref();
    const body = await threads.run(chunk, needed, stop.signal).catch((error: Error) => error.message);
    clearInterval(watch);
    if (!stop.signal.aborted)
      await redis.eval(POST, 2, chunks, link.key('inbox', client), field, toLetter(number, body));
  };

  return async ({ data }) => {
    if (data.format !== JOB_FORMAT || data.version !== JOB_VERSION)
      throw new link.bull.UnrecoverableError(
        `the job is ${data.format} ${data.version}; this worker reads ${JOB_FORMAT} ${JOB_VERSION}`,
      );
    await answer(data).catch(link.report);
  };
}

/** BullMQ asks again at once when Redis refuses it a job, which would spin for as long as Redis does. */
function patient(Base: typeof Worker<JobData>): typeof Worker<JobData> {
  return class extends Base {
    protected override async moveToActive(
      ...given: [string, string?]
    ): ReturnType<Worker<JobData>['moveToActive']> {
      try {
        return await super.moveToActive(...given);
      } catch (error) {
        await pause(RETRY_MS);
        throw error;
      }
    }
  };
}

/** Solves the queue's jobs on a pool of threads. The event loop stays free, so a long solve keeps its lock. */
export async function startWorker(options: WorkerOptions): Promise<QueueWorker> {
  checkOptions(options, 'startWorker', [
    'redis',
    'queue',
    'workers',
    'threads',
    'modules',
    'lockTime',
    'onError',
  ]);
  const lockDuration = checkInteger(options.lockTime ?? 30_000, 'lockTime', 100, 2 ** 30);
  const threads = new Threads(options, readModules(options.modules));
  const link = await Link.open(options);
  const solve = processor(link, threads, Math.max(lockDuration, LEAST_SILENCE_MS));
  const worker = new (patient(link.bull.Worker<JobData>))(link.name, solve, {
    ...link.options,
    autorun: false,
    // One job more than threads, so that the next has arrived when a thread is free.
    concurrency: threads.workers + 1,
    lockDuration,
    // Every lost worker is told to the client, which alone counts them.
    maxStalledCount: 0,
    stalledInterval: Math.ceil(lockDuration / 2),
    drainDelay: 1,
    runRetryDelay: 1000,
  });
  worker.on('error', link.report);
  const close = async (): Promise<void> => {
    // Without the server no job can be finished, and waiting for it would never end.
    await Promise.race([worker.close(link.redis.status !== 'ready'), link.absence(CLEAN_UP_MS)]);
    await threads.close();
    link.close();
  };
  try {
    await worker.waitUntilReady();
  } catch (error) {
    await worker.close(true);
    link.close();
    throw new WellposedError(
      'RUNTIME_UNAVAILABLE',
      `the worker could not start: ${(error as Error).message}`,
    );
  }
  worker.run().catch(link.report);
  let closing: Promise<void> | undefined;
  return { close: () => (closing ??= close()) };
}
