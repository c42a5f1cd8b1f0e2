// The operators that one client keeps in Redis, each under its hash.
import type { PackedParcel } from '../parcel.js';
import { asBuffer } from '../wire.js';
import { type Link, OPERATOR_SECONDS } from './link.js';

/** Older ones are left to expire. */
const MOST_REMEMBERED = 10_000;

export class StoredOperators {
  private readonly uploads = new Map<string, Promise<void>>();
  private readonly stored = new Set<string>();

  constructor(private readonly link: Link) {}

  /** Renews the stored operator, and sends it only if it is not there. */
  store({ hash, bytes }: PackedParcel): Promise<void> {
    const { link, stored, uploads } = this;
    const key = link.key('operator', hash);
    const send = async (): Promise<void> => {
      if ((await link.redis.expire(key, OPERATOR_SECONDS)) === 0)
        await link.redis.set(key, asBuffer(bytes), 'EX', OPERATOR_SECONDS);
      if (stored.add(hash).size > MOST_REMEMBERED) stored.delete(stored.values().next().value as string);
    };
    const upload = uploads.get(hash) ?? send().finally(() => uploads.delete(hash));
    uploads.set(hash, upload);
    return upload;
  }

  /** Another client that uses one of them sends it again. */
  async dropAllBut(needed: Iterable<PackedParcel>): Promise<void> {
    const { link, stored } = this;
    const kept = new Set([...needed].map(({ hash }) => hash));
    const idle = [...stored].filter((hash) => !kept.has(hash));
    for (const hash of idle) stored.delete(hash);
    if (idle.length > 0) await link.redis.del(idle.map((hash) => link.key('operator', hash)));
  }
}
