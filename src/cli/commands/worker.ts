import { once } from 'node:events';
import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { readAddress } from '../../batch/queue/address.js';
import { startWorker } from '../../batch/queue/worker.js';
import { addWorkerFlags, complainTo, redisFromEnvironment, type WorkerFlags } from '../batch/flags.js';
import { addExamples, usageError } from '../messages.js';
import type { Session } from '../session.js';
import { toNumber } from '../values.js';

interface Own extends WorkerFlags {
  allow?: string[];
  lockTime?: number;
}

function toModule(word: string): [name: string, path: string] {
  const [, name = word, path = word] = /^([^=]+)=(.+)$/.exec(word) ?? [];
  if (!existsSync(path)) throw usageError(`--allow names ${path}, which does not exist`);
  return [name, path];
}

async function run(flags: Own, session: Session): Promise<void> {
  const { redis = redisFromEnvironment(), allow = [], lockTime, ...rest } = flags;
  if (redis === undefined)
    throw usageError('say where the jobs come from, with --redis URL or WELLPOSED_REDIS_URL');
  const worker = await startWorker({
    ...rest,
    redis,
    modules: Object.fromEntries(allow.map(toModule)),
    lockTime: lockTime === undefined ? undefined : Math.round(1000 * lockTime),
    onError: complainTo(session),
  });
  const interrupt = session.catchInterrupts() as AbortSignal;
  session.warn(`waiting for jobs at ${readAddress(redis).label}\n`);
  await once(interrupt, 'abort');
  session.warn('finishing the jobs in hand\n');
  await worker.close();
}

export function define(command: Command, session: Session): void {
  addWorkerFlags(command)
    .option(
      '--allow <name=file>',
      'let jobs load this module under this name; may be repeated',
      (word, before: string[] = []) => [...before, word],
    )
    .option(
      '--lock-time <seconds>',
      "after this long, a dead worker's jobs go to others (default 30)",
      toNumber,
    )
    .action((flags: Own) => run(flags, session));
  addExamples(
    command,
    '--redis redis://localhost:6379',
    '--redis redis://localhost:6379 --workers 4 --allow blur=./blur.js',
  );
}
