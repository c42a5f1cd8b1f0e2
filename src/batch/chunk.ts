// Problems on their way to a worker, a chunk at a time, and their answers on the way back.
import type { Result } from '../iteration/result.js';
import { type ErrorCode, WellposedError } from '../runtime/errors.js';
import { type Columns, fromColumns, toColumns } from './columns.js';
import type { SentOptions } from './parcel.js';
import { pack, unpack } from './wire.js';

export interface Chunk {
  readonly A: string;
  readonly options: SentOptions;
  readonly items: readonly { readonly b: Float64Array; readonly options?: SentOptions }[];
  /** As `Date.now()` counts. */
  readonly deadline?: number;
}

export interface Failure {
  readonly name: string;
  readonly code?: ErrorCode;
  readonly message: string;
}

export type Reply = Result | { readonly failure: Failure };

export function packChunk(chunk: Chunk): Uint8Array {
  return pack({ ...chunk, items: toColumns(chunk.items) });
}

export function unpackChunk(bytes: Uint8Array): Chunk {
  const chunk = unpack<Omit<Chunk, 'items'> & { items: Columns }>(bytes);
  return { ...chunk, items: fromColumns(chunk.items, 'subarray') };
}

export function packReplies(replies: readonly Reply[]): Uint8Array {
  return pack(toColumns(replies));
}

export function unpackReplies(bytes: Uint8Array): Reply[] {
  const replies = fromColumns<Reply>(unpack(bytes), 'slice');
  // Workers of earlier releases send no warnings.
  for (const reply of replies) if ('converged' in reply) reply.warnings ??= [];
  return replies;
}

export function toFailure(error: unknown): { failure: Failure } {
  const { name = 'Error', code, message = String(error) } = (error ?? {}) as Partial<Failure>;
  return { failure: { name, code, message } };
}

export function toError({ name, code, message }: Failure): Error {
  return name === 'WellposedError' && code
    ? new WellposedError(code, message)
    : Object.assign(new Error(message), { name });
}
