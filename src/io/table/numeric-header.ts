// Whether a first row of numbers, such as wavelengths or pandas' 0, 1, 2, names the columns.
import { isMissing, parseNumber } from './numbers.js';

/** `likely` rows are refused where a wrong guess would go unseen; `possible` ones are data, with a note. */
export type Verdict = 'certain' | 'likely' | 'possible' | undefined;

/** What stands above a column of names. */
const CORNER = /^(?:(?:sample|spectrum|row)s?(?:[ _.]?(?:id|name|no\.?))?|id|names?|labels?|index)$/i;
/** A row of this length hardly rises or falls throughout by chance. */
const LONG_ROW = 8;

function toNumber(cell: string): number {
  const value = parseNumber(cell, '.');
  return /^[^.]*,/.test(cell) || Number.isNaN(value) ? parseNumber(cell, ',') : value;
}

/** 1 if the values rise throughout, -1 if they fall, and otherwise 0. */
export function directionOf(values: ArrayLike<number>): number {
  const sign = Math.sign(values[1] - values[0]) || 0;
  for (let j = 2; j < values.length; j++) if (Math.sign(values[j] - values[j - 1]) !== sign) return 0;
  return sign;
}

export function countsFrom(first: number, cells: readonly string[]): boolean {
  return cells.every((cell, j) => cell === String(first + j));
}

/** Whether the cells count up in equal whole steps, as years and wavelengths do. */
function countsUp(cells: readonly string[]): boolean {
  const step = Number(cells[1]) - Number(cells[0]);
  return (
    step > 0 && cells.every((cell, j) => /^\d+$/.test(cell) && Number(cell) === Number(cells[0]) + j * step)
  );
}

/** `label` is the row's first cell, if the rows have names. */
export function judgeFirstRow(top: readonly string[], body: readonly string[][], label?: string): Verdict {
  const cells = body.flat().filter((cell) => !isMissing(cell));
  if (cells.length === 0) return undefined;
  const hasFraction = (cell: string): boolean => /[.,e]/i.test(cell);
  const values = top.map(toNumber);
  const direction = directionOf(values);
  if (label !== undefined && direction !== 0 && (label === '' || CORNER.test(label))) return 'certain';
  if (countsFrom(0, top)) {
    // pandas gives every real number a fraction, and writes 1.0 where others write 1.
    const isPandas =
      cells.every(hasFraction) && (top.length > 2 || cells.some((cell) => /[.,]0$/.test(cell)));
    if (isPandas && label === undefined) return 'certain';
    if (top.length <= 2 && cells.every(hasFraction)) return 'possible';
  }
  if (direction === 0) return undefined;
  const isRare =
    10 * body.filter((row) => directionOf(row.map(toNumber)) === direction).length <= body.length;
  const sizes = Float64Array.from(cells, (cell) => Math.abs(toNumber(cell)) || 0).sort();
  const exceeds = (size: number): boolean => size > 0 && values.every((value) => Math.abs(value) > size);
  const isEven =
    top.length > 2 &&
    values.every(
      (value, j) => j < 2 || Math.abs((value - values[j - 1]) / (values[1] - values[0]) - 1) < 0.02,
    );
  // An even row is so unusual that a few large values below it do not excuse it.
  const usual = sizes[isEven && isRare ? sizes.length >> 1 : sizes.length - 1];
  if (exceeds((isRare && top.length > 2 ? 5 : 20) * usual) || (isRare && top.length >= LONG_ROW))
    return 'likely';
  if (top.length < 3 || !countsUp(top)) return isEven && isRare ? 'possible' : undefined;
  if (cells.some(hasFraction)) return label === undefined ? 'possible' : 'likely';
  return countsFrom(0, top) ? 'possible' : undefined;
}
