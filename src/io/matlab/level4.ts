// Level 4 MAT-files, which oscilloscopes and simulators still write: matrices one after another, with no signature.
import { type ElementType, readElements, viewOf, widthOf } from '../arrays/elements.js';
import { badFile, claimedSize, MAX_ENTRIES, MAX_VARIABLES, take } from '../limits.js';
import { interleaved, reverseAxes, SparseBuilder } from '../stored.js';
import type { SparseArray, Stored } from '../types.js';
import type { Member } from './tree.js';

const TYPES: readonly ElementType[] = ['f8', 'f4', 'i4', 'i2', 'u2', 'u1'];
const [TEXT, SPARSE] = [1, 2];
const HEADER_BYTES = 20;

/** The columns hold rows, columns and values; the last row gives the size. */
function fromTriplets(table: Float64Array, rows: number, cols: number): SparseArray {
  if (cols !== 3 && cols !== 4)
    throw badFile(`a sparse matrix has ${cols} columns of entries; expected 3 or 4`);
  const matrix = new SparseBuilder([table[rows - 1], table[2 * rows - 1]], rows - 1, cols === 4);
  for (let k = 0; k < rows - 1; k++)
    matrix.add(table[k] - 1, table[rows + k] - 1, [table[2 * rows + k], table[3 * rows + k]], 0);
  return matrix.finish();
}

export function variablesOf(bytes: Buffer): Member[] {
  const variables: Member[] = [];
  for (let at = 0; at < bytes.length && variables.length < MAX_VARIABLES; ) {
    const header = viewOf(take(bytes, at, HEADER_BYTES, "a variable's header"));
    // The decimal digits of the first number give the byte order, a zero, the type and the kind of matrix.
    const little = header.getUint32(0, true) < 1000;
    const [code, rows, cols, imaginary, nameBytes] = [0, 4, 8, 12, 16].map((k) =>
      header.getUint32(k, little),
    );
    const [type, kind] = [TYPES[Math.floor(code / 10) % 10], code % 10];
    if (Math.floor(code / 100) !== (little ? 0 : 10) || !type || kind > SPARSE || imaginary > 1)
      throw badFile('this is not a MAT-file with IEEE numbers, or it is damaged');
    const [name] = take(bytes, at + HEADER_BYTES, nameBytes, 'a name')
      .toString('latin1', 0, 256)
      .split('\0');
    const partBytes = rows * cols * widthOf(type);
    const body = take(bytes, at + HEADER_BYTES + nameBytes, partBytes * (1 + imaginary), 'a variable');
    at += HEADER_BYTES + nameBytes + body.length;
    const read = (): Stored => {
      const count = claimedSize([rows, cols], MAX_ENTRIES / (1 + imaginary));
      const real = readElements(body, type, count, little);
      if (kind === SPARSE) return fromTriplets(real, rows, cols);
      if (!imaginary) return reverseAxes({ data: real, shape: [cols, rows] });
      const data = interleaved(real, readElements(body.subarray(partBytes), type, count, little));
      return reverseAxes({ data, shape: [cols, rows], complex: true });
    };
    variables.push([name, () => (kind === TEXT || partBytes === 0 ? {} : { read })]);
  }
  return variables;
}
