// One problem as a run of its own, with what a server needs: progress, and a deadline that includes the wait.
import type { Progress, Result } from '../iteration/result.js';
import { checkFunction, checkNumber } from '../runtime/checks.js';
import { unsupported } from '../runtime/errors.js';

/** How long after the deadline the answer of a solve that has begun may still come. */
const GRACE_MS = 1000;
/** Timers take no longer wait. */
const LONGEST_WAIT_MS = 2 ** 31 - 1;

/** What a transport is told about a chunk, and tells of it. */
export interface Watch {
  /** As `Date.now()` counts. */
  readonly deadline?: number;
  readonly onProgress?: (progress: Progress) => void;
  /** Set by a transport that can tell whether a worker has the chunk. */
  hasBegun?: () => boolean;
}

export interface Watching {
  onIteration?: (progress: Progress) => unknown;
  deadline?: number | Date;
}

/** `run` solves under the watch. `stop` ends it with a reason. */
export async function watched(
  { onIteration, deadline: given }: Watching,
  isRemote: boolean,
  stop: (reason: unknown) => void,
  run: (watch: Watch) => Promise<Result>,
): Promise<Result> {
  if (onIteration !== undefined) checkFunction(onIteration, 'onIteration');
  if (onIteration && isRemote) throw unsupported('onIteration works in a pool, but not through the queue');
  const deadline =
    given === undefined || given === Infinity
      ? undefined
      : checkNumber(
          given instanceof Date ? given.getTime() : given,
          'deadline',
          'a Date, or a time such as Date.now() + 500',
          Number.isFinite,
        );
  const report = (progress: Progress): void => {
    try {
      onIteration?.(progress);
    } catch (error) {
      stop(error);
    }
  };
  const watch: Watch = { deadline, onProgress: onIteration && report, hasBegun: () => isRemote };
  const late = (): Error => new DOMException('the deadline passed before a worker answered', 'TimeoutError');
  const left = (deadline ?? Infinity) - Date.now();
  if (left <= 0) throw late();
  let timer: NodeJS.Timeout | undefined;
  const expire = (): void => {
    if (watch.hasBegun?.()) timer = setTimeout(() => stop(late()), GRACE_MS);
    else stop(late());
  };
  if (left <= LONGEST_WAIT_MS) timer = setTimeout(expire, left);
  try {
    return await run(watch);
  } finally {
    clearTimeout(timer);
  }
}
