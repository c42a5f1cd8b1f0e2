// Which of the rows above the numbers holds the names.
import { countsFrom } from './numeric-header.js';
import { isText, type Row, widthOf } from './records.js';

const UNIT =
  '(?:[pnuµμmcdhkMG]?(?:m|s|g|[lL]|V|A|W|J|N|Pa|Hz|K|T|F|S|M|Ω|[Oo]hms?|eV|mol|bar|rad|Wh|Ah)|sec|min|h|hr|days?|°[CF]?|deg ?[CF]?|C|%|dB|pp[mb]|rpm|psi|a\\.?u\\.?|AU|counts?|cps|1)(?:\\^?-?\\d|[²³])?';
const SPELT =
  '(?:[Mm]illi|[Mm]icro|[Nn]ano|[Cc]enti|[Kk]ilo|[Hh]ecto)?(?:[Ss]econd|[Mm]inute|[Hh]our|[Mm]etre|[Mm]eter|[Gg]ram|[Vv]olt|[Aa]mp(?:ere)?|[Ww]att|[Hh]ertz|[Pp]ascal|[Bb]ar|[Kk]elvin|[Cc]elsius|[Dd]egree|[Pp]ercent)s?';
const PART = `(?:${UNIT}|${SPELT})`;
const UNITS = new RegExp(`^(?:[[(].*[\\])]|\\P{L}*|${PART}(?:[/·*. ]${PART}){0,4})$`, 'u');

function isUnits({ cells }: Row): boolean {
  return cells.every((cell) => UNITS.test(cell));
}

/** Of the rows that are as wide as the table. */
export function chooseHeader(candidates: Row[], width: number, delimiter: string): Row | undefined {
  // A sentence can have as many words as the table has columns, but hardly as many delimiters.
  const titlesMayFit = delimiter === ' ' || width < 3;
  return (titlesMayFit ? candidates.findLast((row) => !isUnits(row)) : undefined) ?? candidates[0];
}

/** R leaves out the cell above the names of the rows, which by default are their numbers. */
export function isOneShort(row: Row, width: number, body: readonly Row[], hasTextLabels: boolean): boolean {
  if (widthOf(row) !== width - 1 || width < 2) return false;
  if (row.quoted >= width - 1 && body.every(({ quoted }) => quoted > 0)) return true;
  if (width < 3) return false;
  const labels = body.map(({ cells }) => cells[0]);
  return (
    hasTextLabels ||
    (row.cells.length < width && row.cells.every(isText) && body.length > 1 && countsFrom(1, labels))
  );
}

/** R quotes the numbers of its rows and no value, also where it writes no header. */
export function hasQuotedRowNumbers(body: readonly Row[]): boolean {
  const isNumbered = ({ cells, quoted }: Row, index: number): boolean =>
    quoted === 1 &&
    cells.length > 1 &&
    cells[0] === String(index + 1) &&
    cells.every((cell) => !isText(cell) && !/^$|[, ]/.test(cell));
  return body.length > 1 && body.every(isNumbered);
}

/** R and this library quote names that look like numbers, and do not quote numbers. */
export function isQuotedAlone(row: Row, below: readonly Row[], width: number, labels: number): boolean {
  return (
    row.quoted >= width - labels &&
    row.quoted > labels &&
    !row.cells.some((cell) => cell.includes(',') || cell === '') &&
    below.length > 0 &&
    below.every(({ quoted }) => quoted <= labels)
  );
}

/** Whether a lone word is spelt like the labels below it, so that it is a row without values and not a title. */
export function isLikeLabels(word: string, labels: readonly string[]): boolean {
  const pattern = (text: string): string => text.replace(/\p{L}+/gu, 'a').replace(/\d+/g, '0');
  return labels.some(
    (label) => pattern(label) === pattern(word) && Math.abs(label.length - word.length) <= 1,
  );
}
