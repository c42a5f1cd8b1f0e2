import { asBlock, Matrix } from '../linalg/matrix.js';
import { checkFinite, readVector } from '../linalg/vector.js';
import { unwrapMatrix } from '../operators/matrices/foreign.js';
import type { ForeignMatrix } from '../operators/types.js';
import { checkArray, checkInteger, checkSize, isNumberArray, type NumberArray } from '../runtime/checks.js';
import { invalid, wrongLength } from '../runtime/errors.js';

/** A list of vectors, `count` of them one after another in `data`, or the rows of another library's matrix. */
export type RightHandSides =
  readonly NumberArray[] | { readonly data: NumberArray; readonly count: number } | ForeignMatrix;

/** A user's right-hand sides, which enter the heap a block at a time. */
export class BlockReader {
  readonly count: number;
  private readonly source: Exclude<RightHandSides, ForeignMatrix>;

  constructor(
    given: RightHandSides,
    private readonly length: number,
  ) {
    const source = unwrapMatrix<Exclude<RightHandSides, ForeignMatrix>>(given, 'b');
    this.source = source;
    if (Array.isArray(source)) {
      this.count = source.length;
      for (let i = 0; i < source.length; i++) {
        const found = checkArray(source[i], `b[${i}]`).length;
        if (found !== length) throw wrongLength(`b[${i}]`, found, length, 'the rows of A');
      }
    } else if (typeof source === 'object' && source !== null && 'data' in source) {
      this.count = checkInteger(source.count, 'count', 0);
      const found = checkArray(source.data, 'data').length;
      if (found !== this.count * length)
        throw wrongLength('data', found, this.count * length, 'count times the rows of A');
    } else throw invalid('the right-hand sides', 'an array of vectors or { data, count }', source);
  }

  /** Fills `block` with the vectors from `first` on. */
  read(first: number, block: Matrix): Matrix {
    const { source, length } = this;
    const entries = block.data.part(0, block.rows * length);
    if ('data' in source) {
      const [from, to] = [first * length, (first + block.rows) * length];
      entries.write(
        ArrayBuffer.isView(source.data) ? source.data.subarray(from, to) : source.data.slice(from, to),
      );
    } else {
      const view = entries.view();
      for (let i = 0; i < block.rows; i++) view.set(source[first + i], i * length);
    }
    checkFinite(entries, (index) => `b[${first + Math.floor(index / length)}][${index % length}]`);
    return block;
  }
}

/** One vector or several, all at once, as the rows of a block in the current scope. */
export function readBlock(source: NumberArray | RightHandSides, length: number): Matrix {
  if (isNumberArray(source) && typeof source[0] !== 'object')
    return asBlock(readVector(source, 'b', length, 'the rows of A'));
  const reader = new BlockReader(source as RightHandSides, length);
  return reader.read(0, Matrix.empty(checkSize(reader.count, 'the number of right-hand sides'), length));
}
