import type { Command } from 'commander';
import { printable } from '../messages.js';
import type { Session } from '../session.js';
import { toNumber } from '../values.js';

export interface WorkerFlags {
  workers?: number;
  threads?: number;
  redis?: string;
  queue?: string;
}

/** The same complaint is repeated this seldom while Redis is away. */
const REPEAT_MS = 10_000;

export function addWorkerFlags(command: Command): Command {
  return command
    .optionsGroup('Workers:')
    .option('--workers <number>', 'solves at once on this machine (default: its cores)', toNumber)
    .option('--threads <number>', 'threads for each solve (default 1)', toNumber)
    .option(
      '--redis <url>',
      'the server of the queue, such as redis://localhost:6379 (default: WELLPOSED_REDIS_URL)',
    )
    .option('--queue <name>', 'keeps apart several queues on one server (default solves)');
}

/** Unlike a flag, it does not show its password in the list of processes. */
export function redisFromEnvironment(): string | undefined {
  return process.env.WELLPOSED_REDIS_URL || undefined;
}

/** An `onError` that prints warnings. */
export function complainTo(session: Session): (error: Error) => void {
  const told = new Map<string, number>();
  return ({ message }) => {
    const now = performance.now();
    for (const [old, time] of told) if (now - time >= REPEAT_MS) told.delete(old);
    if (told.has(message)) return;
    told.set(message, now);
    session.warn(`warning: ${printable(message)}\n`);
  };
}
