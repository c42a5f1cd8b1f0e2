// Finding the delimiter and the decimal mark.
import { describe, type WellposedError } from '../../runtime/errors.js';
import type { Decoding } from '../types.js';
import { isAmbiguous, isMissing, isNumber, type Mark, markShownBy } from './numbers.js';
import { badCell, isComment, type Row, splitCells } from './records.js';

/** In the order that settles a tie: 1,5;2,5 has two cells. */
const DELIMITERS = ['\t', ';', '|', ',', ' '];
/** For a table of one column. */
const NO_DELIMITER = '\n';

/** The first items, up to a count and a total size, but at least a few. */
export function sampleOf<T>(items: Iterable<T>, sizeOf: (item: T) => number): T[] {
  const sample: T[] = [];
  let size = 0;
  for (const item of items) {
    sample.push(item);
    size += sizeOf(item);
    if (sample.length >= 1000 || (size > 50_000 && sample.length >= 8)) break;
  }
  return sample;
}

function* contentOf(lines: Iterable<string>): Generator<{ line: number; text: string }> {
  let line = 0;
  for (const text of lines) {
    line++;
    if (text.trim() !== '' && !isComment(text)) yield { line, text: text.slice(0, 10_000) };
  }
}

/** How well a delimiter cuts a line into numbers. */
function fit(text: string, delimiter: string): number {
  const cells = splitCells(text, delimiter) ?? [];
  const filled = cells.filter((cell) => cell !== '');
  return cells.length < 2 || filled.length === 0 ? 0 : filled.filter(isNumber).length / filled.length;
}

/** Lines like 12,5 hold either two integers or one number with a decimal comma. */
function isOneColumn(sample: { line: number; text: string }[], options: Decoding): boolean {
  const start = sample.findIndex(({ text }) => /^\s*[+-]?\d+(,|\s*$)/.test(text));
  const isHole = (text: string): boolean => text === '""' || isMissing(text);
  const body = sample
    .slice(Math.max(start, 0))
    .map(({ line, text }) => ({ line, text: text.trim() }))
    .filter(({ text }) => !isHole(text));
  if (!body.every(({ text }) => /^[+-]?\d+(,\d+)?([eEdD][+-]?\d+)?$/.test(text))) return false;
  if (options.decimal !== undefined) return options.decimal === ',';
  const names = start > 0 ? splitCells(sample[start - 1].text, ',')?.length : undefined;
  if (names === 2) return false;
  const isOddPair = body.some(({ text }) => /^-0,|,0\d/.test(text));
  const hasLoneInteger = body.some(({ text }) => !text.includes(','));
  if (
    options.vector &&
    (isOddPair || (body.length > 1 && (names === 1 || hasLoneInteger || options.commaIsLikely)))
  )
    return true;
  // R quotes the name above a single column.
  const isNamedAlone = names === 1 && sample[start - 1].text.startsWith('"');
  const pair = body.find(({ text }) => text.includes(','));
  if (!pair || !(isOddPair || isNamedAlone || (options.vector && body.length > 1))) return false;
  const advice = "set decimal to ',' for one column or to '.' for two";
  throw badCell(pair.line, 0, `${describe(pair.text)} could be one number or two; ${advice}`);
}

export function findDelimiter(lines: Iterable<string>, options: Decoding): string {
  const sample = sampleOf(contentOf(lines), ({ text }) => text.length);
  const declared = /^"?sep=(.)"?$/i.exec(sample[0]?.text ?? '');
  if (declared) return declared[1];
  const scores = DELIMITERS.map((delimiter) =>
    sample.reduce((sum, { text }) => sum + fit(text, delimiter), 0),
  );
  const best = Math.max(...scores);
  // Categories alone have no number to show the delimiter.
  if (best === 0 && options.isText)
    return [',', ';', '\t'].find((mark) => sample.every(({ text }) => text.includes(mark))) ?? NO_DELIMITER;
  const whole = sample.filter(({ text }) => isNumber(splitCells(text, NO_DELIMITER)?.[0] ?? '')).length;
  const delimiter = DELIMITERS[scores.indexOf(best)];
  if (delimiter === ',' && isOneColumn(sample, options)) return NO_DELIMITER;
  // A title such as "Run 3" must not cut a single column.
  const isLone =
    best === 0 ||
    (best < 1 && whole > best) ||
    (delimiter === ',' && options.decimal === ',' && whole >= best);
  return isLone ? NO_DELIMITER : delimiter;
}

/** The mark that the first telling number shows, or undefined if no number tells. */
export function findDecimal(
  rows: Iterable<Row>,
  columns: readonly number[],
  delimiter: string,
  options: Decoding,
): Mark | undefined {
  let doubt: { line: number; column: number; cell: string } | undefined;
  for (const { line, cells } of rows) {
    for (const column of columns) {
      const cell = cells[column] ?? '';
      const mark = markShownBy(cell);
      if (mark) return mark;
      // Semicolons come from places where a point groups thousands.
      if (!doubt && isAmbiguous(cell) && (delimiter === ';' || cell.includes(',')))
        doubt = { line, column, cell };
    }
  }
  if (!doubt) return undefined;
  if (options.commaIsLikely) return ',';
  throw ambiguity(doubt.line, doubt.column, doubt.cell);
}

export function ambiguity(line: number, column: number, cell: string): WellposedError {
  const readings = `${cell.replace(',', '.')} or ${cell.replace(/[.,]/, '')}`;
  return badCell(line, column, `${describe(cell)} could mean ${readings}; set decimal to '.' or ','`);
}
