// What becomes of a chunk whose worker dies.
import type { WellposedError } from '../runtime/errors.js';
import { type Reply, toFailure } from './chunk.js';

/**
 * Each problem gets three tries: in its chunk, and twice by itself. So one that kills workers kills three, and fails
 * alone.
 */
export class Attempts {
  private readonly underWay = new Set<Promise<unknown>>();
  private lastTries: Promise<unknown> | undefined;

  /**
   * `lanes` problems of a chunk are tried again at once. With `shareFate`, a worker that dies takes other chunks
   * along, so that a last try must run with none beside it.
   */
  constructor(
    private readonly lanes: number,
    private readonly shareFate: boolean,
  ) {}

  async solve<Item>(items: Item[], send: (items: Item[]) => Promise<Reply[]>): Promise<Reply[]> {
    const whole = await this.together(() => send(items)).catch(unlessFatal);
    if (whole) return whole;
    const replies: Reply[] = [];
    let next = 0;
    const lane = async (): Promise<void> => {
      while (next < items.length) {
        const i = next++;
        const attempt = (): Promise<Reply[]> => send([items[i]]);
        [replies[i]] =
          (await this.together(attempt).catch(unlessFatal)) ??
          (await this.alone(attempt).catch((error) => unlessFatal(error) ?? [toFailure(error)]));
      }
    };
    await Promise.all(Array.from({ length: Math.min(this.lanes, items.length) }, lane));
    return replies;
  }

  private async together<T>(attempt: () => Promise<T>): Promise<T> {
    while (this.lastTries) await this.lastTries;
    const result = attempt();
    this.underWay.add(result);
    return result.finally(() => this.underWay.delete(result));
  }

  private alone<T>(attempt: () => Promise<T>): Promise<T> {
    if (!this.shareFate) return attempt();
    const result = Promise.allSettled([this.lastTries, ...this.underWay]).then(attempt);
    const turn = Promise.allSettled([result]).then(() => {
      if (this.lastTries === turn) this.lastTries = undefined;
    });
    this.lastTries = turn;
    return result;
  }
}

function unlessFatal(error: unknown): undefined {
  if ((error as WellposedError)?.code !== 'WORKER_FAILED') throw error;
}
