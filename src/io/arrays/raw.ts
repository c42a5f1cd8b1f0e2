// An array whose numbers lie in a file one after another, in row-major order.
import { sizeOf } from '../../runtime/checks.js';
import type { Contents } from '../contents.js';
import { claimedSize, cutShort, MAX_ENTRIES } from '../limits.js';
import { type OnDemand, partOf, type Run } from '../slices.js';
import type { DenseArray } from '../types.js';

const BLOCK_BYTES: number = 2 ** 22;

export interface RawLayout {
  readonly start: number;
  readonly shape: number[];
  readonly complex?: boolean;
  /** Bytes in one real number. */
  readonly width: number;
  readonly decode: (bytes: Buffer, count: number) => Float64Array;
}

/** Fetches a block of rows at a time. */
export function rawArray(contents: Contents, { start, shape, complex, width, decode }: RawLayout): OnDemand {
  const parts = complex ? 2 : 1;
  const perRow = sizeOf(shape.slice(1)) * parts;
  const rowBytes = perRow * width;
  if (start + claimedSize(shape, Infinity) * parts * width > contents.size) {
    claimedSize(shape);
    throw cutShort(contents.size - start, shape[0] * rowBytes, `${shape.join(' × ')} numbers`);
  }
  const read = ([rows, ...across]: readonly Run[]): DenseArray => {
    const counts = [rows, ...across].map(({ count }) => count);
    const data = new Float64Array(claimedSize(counts, MAX_ENTRIES / parts) * parts);
    const height = Math.ceil(BLOCK_BYTES / (rowBytes * rows.step));
    for (let top = 0; top < rows.count; top += height) {
      const count = Math.min(height, rows.count - top);
      const span = (count - 1) * rows.step + 1;
      const bytes = contents.read(
        start + (rows.start + top * rows.step) * rowBytes,
        span * rowBytes,
        'a block',
      );
      const block = { data: decode(bytes, span * perRow), shape: shape.with(0, span), complex };
      data.set(
        partOf(block, [{ ...rows, start: 0, count }, ...across]).data,
        top * (data.length / rows.count),
      );
    }
    return { data, shape: counts, ...(complex && { complex }) };
  };
  return { shape, read };
}
