// Boisvert, Pozo and Remington, "The Matrix Market Exchange Formats: Initial Design".
import { describe } from '../../runtime/errors.js';
import type { Contents } from '../contents.js';
import { badFile, claimedSize, MAX_ENTRIES } from '../limits.js';
import { isSparse, matrixShape, partsOf, SparseBuilder } from '../stored.js';
import { formatNumber, parseNumber } from '../table/numbers.js';
import { badCell } from '../table/records.js';
import { encodingOf, inPieces, linesOf } from '../text.js';
import type { Decoding, Stored } from '../types.js';

const BANNER =
  /^%%MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|(?:unsigned-)?integer|complex|pattern)\s+(general|symmetric|skew-symmetric|hermitian)\s*$/i;

/** What the real and the imaginary part are multiplied by across the diagonal. */
const MIRRORS: Record<string, readonly number[] | undefined> = {
  symmetric: [1, 1],
  'skew-symmetric': [-1, -1],
  hermitian: [1, -1],
};

/** The lines after the banner that are neither blank nor comments. */
class Entries {
  line = 1;

  constructor(private readonly lines: Iterator<string>) {}

  private nextWords(): string[] | undefined {
    for (let next = this.lines.next(); !next.done; next = this.lines.next()) {
      this.line++;
      const text = next.value.trim();
      if (text !== '' && text[0] !== '%') return text.split(/\s+/, 6);
    }
    return undefined;
  }

  read(count: number): number[] {
    const words = this.nextWords();
    if (!words) throw badFile(`the file is cut short after line ${this.line}`);
    if (words.length !== count)
      throw badFile(`line ${this.line}: found ${words.length} numbers; expected ${count}`);
    return words.map((word, column) => {
      const value = word.includes(',') ? Number.NaN : parseNumber(word, '.');
      if (!Number.isFinite(value))
        throw badCell(this.line, column, `found ${describe(word)}; expected a finite number`);
      return value;
    });
  }

  finish(): void {
    if (this.nextWords()) throw badFile(`line ${this.line}: found more entries than the header gives`);
  }
}

function checkRoom(count: number, { size }: Contents): void {
  if (!Number.isInteger(count) || count < 0 || 2 * count > size)
    throw badFile(`the header claims ${count} entries, which a file of ${size} bytes cannot hold`);
}

export function open(contents: Contents, options: Decoding): Stored {
  const lines = linesOf(contents, encodingOf(contents, { note: () => undefined }));
  const first: string = lines.next().value ?? '';
  const banner = BANNER.exec(first.toLowerCase());
  if (!banner)
    throw badFile(
      `line 1: found ${describe(first)}; expected a banner like "%%MatrixMarket matrix coordinate real general"`,
    );
  const [, storage, field, symmetry] = banner;
  const complex = field === 'complex';
  const parts = complex ? 2 : 1;
  const entries = new Entries(lines);
  const [rows, cols, count] = entries.read(storage === 'array' ? 2 : 3);
  const mirror = MIRRORS[symmetry];
  if (mirror && rows !== cols) throw badFile(`a ${symmetry} matrix must be square; found ${rows} × ${cols}`);
  const across = (value: number[]): number[] => value.map((part, p) => part * (mirror?.[p] ?? 1));

  if (storage === 'coordinate') {
    checkRoom(count, contents);
    const matrix = new SparseBuilder([rows, cols], mirror ? 2 * count : count, complex);
    const sides = new Set<boolean>();
    for (let k = 0; k < count; k++) {
      const [i, j, ...given] = entries.read(field === 'pattern' ? 2 : 2 + parts);
      const value = field === 'pattern' ? [1] : given;
      matrix.add(i - 1, j - 1, value, 0);
      if (!mirror || i === j) continue;
      matrix.add(j - 1, i - 1, across(value), 0);
      sides.add(i < j);
    }
    entries.finish();
    if (sides.size > 1)
      options.note(`a ${symmetry} file should hold one triangle; both are given, and are added`);
    return matrix.finish();
  }

  const size = claimedSize([rows, cols], MAX_ENTRIES / parts);
  checkRoom(mirror ? (size - rows) / 2 : size, contents);
  const data = new Float64Array(size * parts);
  for (let j = 0; j < cols; j++) {
    for (let i = mirror ? j + Number(symmetry === 'skew-symmetric') : 0; i < rows; i++) {
      const value = entries.read(parts);
      if (mirror) data.set(across(value), (j * cols + i) * parts);
      data.set(value, (i * cols + j) * parts);
    }
  }
  entries.finish();
  return { data, shape: [rows, cols], ...(complex && { complex }) };
}

export function encode(array: Stored): Iterable<string> {
  const [rows, cols] = matrixShape(array, 'a Matrix Market file');
  const entry = (values: Float64Array, k: number): string =>
    array.complex
      ? `${formatNumber(values[2 * k])} ${formatNumber(values[2 * k + 1])}`
      : formatNumber(values[k]);
  const count = (isSparse(array) ? array.value : array.data).length / partsOf(array);
  const [storage, size] = isSparse(array) ? ['coordinate', [rows, cols, count]] : ['array', [rows, cols]];
  const header = `%%MatrixMarket matrix ${storage} ${array.complex ? 'complex' : 'real'} general\n${size.join(' ')}\n`;
  const lineOf = (k: number): string =>
    isSparse(array)
      ? `${array.row[k] + 1} ${array.col[k] + 1} ${entry(array.value, k)}\n`
      : `${entry(array.data, (k % rows) * cols + Math.floor(k / rows))}\n`;
  return inPieces(count + 1, (k) => (k === 0 ? header : lineOf(k - 1)));
}
