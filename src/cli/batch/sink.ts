// The formats that answers are written in, one record after another.
import { extname } from 'node:path';
import type { Answer } from '../../batch/types.js';
import { bytesOf } from '../../io/arrays/elements.js';
import { npyOf } from '../../io/arrays/npy.js';
import { formatNumber } from '../../io/table/numbers.js';
import { textCell } from '../../io/table/write.js';
import { usageError } from '../messages.js';
import { toJson } from '../summary.js';

export type NamedAnswer = Answer & { readonly name?: string };

export interface Sink {
  /** What comes before `count` records. Its length does not depend on the count. */
  head(count: number): Uint8Array;
  record(answer: NamedAnswer): Uint8Array;
}

const MEASURES = ['iterations', 'residualNorm', 'objective', 'lambda', 'gap', 'intercept'] as const;

const jsonLines = (): Sink => ({
  head: () => Buffer.alloc(0),
  record: ({ index, name, result, error }) =>
    Buffer.from(
      `${toJson(result ? { index, name, ...result } : { index, name, status: 'error', error: error.message })}\n`,
    ),
});

const table = (unknowns: number, hasNames: boolean): Sink => ({
  head: () =>
    Buffer.from(
      `${['index', ...(hasNames ? ['name'] : []), 'status', ...MEASURES, ...Array.from({ length: unknowns }, (_, j) => `x${j}`)]}\n`,
    ),
  record({ index, name = '', result }): Uint8Array {
    const start = hasNames ? `${index},${textCell(name)}` : index;
    if (!result) return Buffer.from(`${start},error${','.repeat(MEASURES.length + unknowns)}\n`);
    return Buffer.from(
      `${[start, result.status, ...MEASURES.map((name) => result[name]), ...Array.from(result.x, formatNumber)]}\n`,
    );
  },
});

/** A failed problem has a row of NaN. */
const array = (unknowns: number): Sink => ({
  head(count): Uint8Array {
    const [widest] = npyOf('<f8', [Number.MAX_SAFE_INTEGER, unknowns], new Uint8Array());
    const digits = String(Number.MAX_SAFE_INTEGER);
    return Buffer.from(
      widest.toString('latin1').replace(digits, String(count).padStart(digits.length)),
      'latin1',
    );
  },
  record: ({ result }) => bytesOf(result?.x ?? new Float64Array(unknowns).fill(Number.NaN)),
});

const SINKS: Record<string, (unknowns: number, hasNames: boolean) => Sink> = {
  '.jsonl': jsonLines,
  '.ndjson': jsonLines,
  '.csv': table,
  '.npy': array,
};

export function sinkFor(path: string, unknowns: number, hasNames: boolean): Sink {
  const make = SINKS[extname(path).toLowerCase()];
  if (!make) throw usageError(`--out must be a .jsonl, .csv or .npy file; found ${path}`);
  return make(unknowns, hasNames);
}
