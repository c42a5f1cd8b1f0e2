// Cutting lines into cells, as RFC 4180 describes.
import type { WellposedError } from '../../runtime/errors.js';
import { badFile } from '../limits.js';
import { isMissing, isNumber } from './numbers.js';

export interface Row {
  /** From 1. */
  readonly line: number;
  /** Unquoted and trimmed. */
  readonly cells: string[];
  /** About how many cells were in quotes. */
  readonly quoted: number;
  readonly isComment: boolean;
}

/** The most lines that a quoted cell may span. */
const MAX_SPAN = 100;
const MAX_CELL_LENGTH: number = 2 ** 16;
const MAX_CELLS: number = 2 ** 24;
/** A spreadsheet's #N/A or #DIV/0! starts no comment. */
const COMMENT = /^\s*(?:#(?!N\/A|[A-Z/0]+[!?])|%|!|\/\/)[#%]*/;

/** Like $5, <0.1 or 5%: a number that we cannot read, rather than a name. */
const SPOILT = /^(?:[$€£¥<>~≈]\s*[\d.,+-]+|[\d.,+-]+\s*[%$€£]|[０-９．，－]+)$/;

export function isText(cell: string): boolean {
  return !isNumber(cell) && !isMissing(cell) && !SPOILT.test(cell);
}

/** Without the empty cells on the right. */
export function widthOf(row: Row): number {
  return row.cells.findLastIndex((cell) => cell !== '') + 1;
}

/** Spreadsheets save a blank row as delimiters alone, while "" alone is an empty cell. */
export function isBlank(row: Row): boolean {
  return widthOf(row) === 0 && !(row.quoted === 1 && row.cells.length === 1);
}

export function badCell(line: number, column: number, problem: string): WellposedError {
  return badFile(`line ${line}, column ${column + 1}: ${problem}`);
}

export function isComment(line: string): boolean {
  return COMMENT.test(line);
}

/** The cells of a line, or undefined if a quote is left open. A space as delimiter stands for any white space. */
export function splitCells(line: string, delimiter: string): string[] | undefined {
  const bySpace = delimiter === ' ';
  const text = bySpace ? line.trim() : line;
  if (!text.includes('"')) {
    const cells = text.split(bySpace ? /[ \t]+/ : delimiter, MAX_CELLS + 1);
    if (!bySpace) for (let j = 0; j < cells.length; j++) cells[j] = cells[j].trim();
    return cells;
  }
  const endsCell = (at: number): boolean => text[at] === delimiter || (bySpace && text[at] === '\t');
  const cells: string[] = [];
  for (let at = 0; at <= text.length && cells.length <= MAX_CELLS; at++) {
    while (text[at] === ' ' || (text[at] === '\t' && delimiter !== '\t')) at++;
    let quoted = '';
    if (text[at] === '"') {
      let close = text.indexOf('"', at + 1);
      while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
      if (close < 0) return undefined;
      quoted = text.slice(at + 1, close).replaceAll('""', '"');
      at = close + 1;
    }
    const start = at;
    while (at < text.length && !endsCell(at)) at++;
    const rest = text.slice(start, at).trim();
    // Quotes with something after them stay, so that "1"2 is not taken for 12.
    cells.push(quoted && rest ? `"${quoted}"${rest}` : quoted.trim() + rest);
  }
  return cells;
}

export function* rowsOf(lines: Iterator<string>, delimiter: string): Generator<Row> {
  let count = 0;
  for (let next = lines.next(); !next.done; next = lines.next()) {
    const line = ++count;
    let text = next.value;
    if (isComment(text)) {
      yield {
        line,
        cells: splitCells(text.replace(COMMENT, ''), delimiter) ?? [],
        quoted: 0,
        isComment: true,
      };
      continue;
    }
    let cells = splitCells(text, delimiter);
    while (cells === undefined) {
      const more = lines.next();
      if (more.done || ++count - line > MAX_SPAN)
        throw badFile(`line ${line}: a quote is opened and never closed`);
      text += `\n${more.value}`;
      if (more.value.includes('"')) cells = splitCells(text, delimiter);
    }
    const long =
      text.length > MAX_CELL_LENGTH ? cells.findIndex((cell) => cell.length > MAX_CELL_LENGTH) : -1;
    if (long >= 0)
      throw badCell(line, long, `the cell is longer than the limit of ${MAX_CELL_LENGTH} characters`);
    if (cells.length > MAX_CELLS) throw badFile(`line ${line}: more cells than the limit of ${MAX_CELLS}`);
    const quoted = text.includes('"') ? (text.split('"').length - 1) >> 1 : 0;
    yield { line, cells, quoted, isComment: false };
  }
}
