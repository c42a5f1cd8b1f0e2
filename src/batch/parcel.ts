// Operators and options in the form in which they are sent: each operator once, under the hash of its bytes.
import { createHash, randomUUID } from 'node:crypto';
import { SOLVER_OPTIONS } from '../iteration/control.js';
import { checkOptions, isNumberArray } from '../runtime/checks.js';
import { unsupported } from '../runtime/errors.js';
import { isIterative } from '../solve/iterative.js';
import { isSparseProblem } from '../solve/sparse.js';
import { SOLVE_OPTIONS } from '../solve/state.js';
import { isDescription, rawDescription } from './description.js';
import { Loan } from './loan.js';
import type { OperatorDescription } from './types.js';
import { pack } from './wire.js';

const staysHere = (name: string): boolean => name === 'signal' || name === 'onIteration';
const BATCH_OPTIONS = [...SOLVE_OPTIONS, ...SOLVER_OPTIONS].filter((name) => !staysHere(name));

/** A method with a problem of its own has options of its own, which it checks in the worker. */
function knownOptions(options: object): readonly string[] {
  const hasOwn = isIterative(undefined, options) || isSparseProblem(options);
  return hasOwn ? Object.keys(options).filter((name) => !staysHere(name)) : BATCH_OPTIONS;
}

/** A packed description in memory that threads share, under the SHA-256 of its bytes. */
export interface PackedParcel {
  readonly hash: string;
  readonly bytes: Uint8Array;
}

/** A large operator for this process alone. Its arrays are in shared memory, and a random name stands for its hash. */
export interface LentParcel {
  readonly hash: string;
  readonly description: OperatorDescription;
  readonly size: number;
}

export type Parcel = PackedParcel | LentParcel;

/** Node hashes less than 2 GiB at a time. */
const HASH_BYTES = 2 ** 30;

/** Options in which the hash of a parcel stands for each operator. */
export interface SentOptions {
  readonly values: Record<string, unknown>;
  readonly hashes: Record<string, string>;
}

export function hashOf(bytes: Uint8Array): string {
  const hash = createHash('sha256');
  for (let at = 0; at < bytes.length; at += HASH_BYTES) hash.update(bytes.subarray(at, at + HASH_BYTES));
  return hash.digest('hex');
}

/** The library's operators never change, so their parcels last as long as they do. */
const lasting = { packed: new WeakMap<object, Parcel>(), lent: new WeakMap<object, Parcel>() };
const fillings = new WeakMap<Parcel, Promise<void>>();

/** What must resolve before the parcels may be sent. */
export function unfilled(parcels: readonly Parcel[]): Promise<void>[] {
  return parcels.flatMap((parcel) => fillings.get(parcel) ?? []);
}

function packed(description: OperatorDescription): PackedParcel {
  const bytes = pack(description, SharedArrayBuffer);
  return { hash: hashOf(bytes), bytes };
}

function lent(loan: Loan): Parcel {
  if (!loan.isLarge) return packed(loan.description);
  const parcel = { hash: randomUUID(), description: loan.description, size: loan.bytes };
  const filling = loan.fill();
  fillings.set(parcel, filling);
  // The problems that need it report a failure.
  filling.catch(() => {});
  return parcel;
}

/** Linear constraints travel as two options, such as `equalities.A` and `equalities.b`. */
function flattened([name, value]: [string, unknown]): [string, unknown][] {
  const isSystem =
    name.endsWith('equalities') && typeof value === 'object' && value !== null && !isDescription(value);
  return isSystem ? Object.entries(value).map(([part, own]) => [`${name}.${part}`, own]) : [[name, value]];
}

/** Undoes that, in place. */
export function nested(options: Record<string, unknown>): Record<string, unknown> {
  for (const [key, value] of Object.entries(options)) {
    const [name, part] = key.split('.');
    if (part === undefined) continue;
    delete options[key];
    options[name] = { ...(options[name] as object), [part]: value };
  }
  return options;
}

/** Turns a run's operators into parcels. A plain matrix is read when the run first meets it. */
export class Packer {
  private readonly seen = new WeakMap<object, Parcel>();

  /** Only a packer for this process's threads `lends`. */
  constructor(private readonly lends: boolean = false) {}

  parcel(A: unknown, name: string): Parcel {
    const lasts = typeof A === 'object' && A !== null && 'dispose' in A;
    const cache = lasts ? lasting[this.lends ? 'lent' : 'packed'] : this.seen;
    let parcel = cache.get(A as object);
    if (!parcel) {
      parcel = this.lends ? lent(new Loan(A, name)) : packed(rawDescription(A, name));
      cache.set(A as object, parcel);
    }
    return parcel;
  }

  /**
   * Copies the options, in a fixed order for the sake of hashes, and adds the parcels that they need to `parcels`.
   * `common` are those that they add to.
   */
  options(options: object, parcels: Parcel[], common?: object): SentOptions {
    checkOptions(options, 'a batch', knownOptions({ ...common, ...options }));
    const sent: SentOptions = { values: {}, hashes: {} };
    for (const [name, value] of Object.entries(options)
      .flatMap(flattened)
      .sort(([p], [q]) => (p < q ? -1 : 1))) {
      if (
        typeof value === 'function' ||
        (name === 'penalty' && typeof value === 'object' && !isDescription(value))
      )
        throw unsupported(
          `${name} has code of its own, which cannot be sent; give it by name, or as fromModule(path)`,
        );
      if (typeof value !== 'object' || value === null) sent.values[name] = value;
      else if (isNumberArray(value) && typeof value[0] !== 'object')
        sent.values[name] = structuredClone(value);
      else {
        const parcel = this.parcel(value, name);
        parcels.push(parcel);
        sent.hashes[name] = parcel.hash;
      }
    }
    return sent;
  }
}
