// A table, row by row. Only its first rows are ever held, so it may be of any size.
import { describe, type WellposedError } from '../../runtime/errors.js';
import type { Contents } from '../contents.js';
import { badFile } from '../limits.js';
import { encodingOf, linesOf } from '../text.js';
import type { Decoding } from '../types.js';
import { ambiguity, findDecimal, findDelimiter, sampleOf } from './dialect.js';
import { findLayout, type Layout } from './layout.js';
import { isAmbiguous, isMissing, isNumber, type Mark, parseNumber } from './numbers.js';
import { badCell, isBlank, isComment, type Row, rowsOf } from './records.js';

/** Twice the rows of a spreadsheet, which may all be saved blank. */
const MAX_IDLE_LINES: number = 2 ** 21;
/** Labels of rows that a spreadsheet adds below the data. */
const TOTAL = /^(?:(?:grand |sub)?totals?|sum|mean|average):?$/i;

function* without(
  rows: Iterable<Row>,
  isSkipped: (row: Row) => boolean,
  skip?: (row: Row) => void,
): Generator<Row> {
  for (const row of rows) {
    if (isSkipped(row)) skip?.(row);
    else yield row;
  }
}

/** The first lines become blank rather than vanish, so that the others keep their numbers. */
function* blanked(lines: Iterable<string>, count: number): Generator<string> {
  let [index, idle] = [0, 0];
  for (const line of lines) {
    idle = index < count || isComment(line) || !/\d/.test(line) ? idle + 1 : 0;
    if (idle > MAX_IDLE_LINES)
      throw badFile(`found no number in ${MAX_IDLE_LINES} lines on end, which is the limit`);
    yield index++ < count ? '' : line;
  }
}

function checkWidth({ line, cells }: Row, { width, margin, firstLine }: Layout): void {
  const stray =
    cells.length > width || margin > 0
      ? cells.findIndex((cell, j) => cell !== '' && (j >= width || j < margin))
      : -1;
  if (cells.length >= width && stray < 0) return;
  const expected = `expected ${width - margin}, as in the other rows${line > firstLine ? ` from line ${firstLine}` : ''}`;
  const found = `${cells.length} ${cells.length === 1 ? 'cell' : 'cells'}`;
  const advice = line === firstLine ? ' (set skip if it is a title)' : '';
  throw badCell(line, stray < 0 ? cells.length : stray, `the row has ${found}; ${expected}${advice}`);
}

function complaint(cell: string, decimal: Mark, isFirstRow: boolean): string {
  if (cell === '') return 'the cell is empty; expected a number';
  if (isMissing(cell) || !Number.isNaN(parseNumber(cell, decimal)))
    return `found ${describe(cell)}; expected a finite number`;
  if (isNumber(cell))
    return `found ${describe(cell)}; expected a number with '${decimal}' as its decimal mark`;
  const advice = isFirstRow ? ' (set header if this row holds names, or set skip if it is a title)' : '';
  return `found ${describe(cell)}; expected a number${advice}`;
}

/** Lines that are passed over, for a note. */
class LineList {
  private readonly first: number[] = [];
  private count = 0;

  add(line: number): void {
    if (this.count++ < 8) this.first.push(line);
  }

  tell(note: Decoding['note'], verb: string, reason: string): void {
    const { first, count } = this;
    const more = count > first.length ? ` and ${count - first.length} more` : '';
    if (count > 0) note(`${verb} ${count === 1 ? 'line' : 'lines'} ${first.join(', ')}${more} (${reason})`);
  }
}

export class TableReader {
  readonly layout: Layout;
  /** Undefined if no number shows it. */
  readonly decimal?: Mark;
  private readonly encoding: string;
  private readonly delimiter: string;
  /** A blank line after every row, as two conversions of the line ends leave it. */
  private readonly isDoubleSpaced: boolean;
  /** 1,234 counts as thousands only in a column where another number shows that the mark is not the decimal one. */
  private readonly doubts = new Map<number, WellposedError>();
  private readonly settled: Uint8Array;
  private characters = 0;

  constructor(
    private readonly contents: Contents,
    private readonly options: Decoding,
  ) {
    this.encoding = encodingOf(contents, options);
    this.delimiter = options.delimiter ?? findDelimiter(this.lines(), options);
    const comments: Row[] = [];
    const keep = (row: Row): unknown => row.isComment && comments.length < 1000 && comments.push(row);
    const isAside = (row: Row): boolean =>
      row.isComment || isBlank(row) || (row.line === 1 && /^sep=/i.test(row.cells[0]));
    const sample = sampleOf(without(this.allRows(), isAside, keep), (row) => row.cells.length);
    this.layout = findLayout(sample, comments, this.delimiter, options);
    const { firstLine, columns, width } = this.layout;
    const lines = sample.map(({ line }) => line).filter((line) => line >= firstLine);
    this.isDoubleSpaced = lines.length > 2 && lines.every((line, k) => line === firstLine + 2 * k);
    const body = without(this.allRows(), (row) => row.isComment || row.line < firstLine);
    this.decimal = options.decimal ?? findDecimal(body, columns, this.delimiter, options);
    this.settled = new Uint8Array(width).fill(Number(options.decimal !== undefined));
  }

  /** About what share of the file the rows so far have taken. */
  get progress(): number {
    return Math.min(1, (this.characters * (this.encoding.startsWith('utf-16') ? 2 : 1)) / this.contents.size);
  }

  private *lines(): Generator<string> {
    this.characters = 0;
    for (const line of blanked(linesOf(this.contents, this.encoding), this.options.skip ?? 0)) {
      this.characters += line.length + 1;
      yield line;
    }
  }

  private allRows(): Iterable<Row> {
    return rowsOf(this.lines(), this.delimiter);
  }

  /** Whether a blank row may stand for values that are missing, rather than for space. */
  private mayBeHole({ line, cells }: Row): boolean {
    const { width, header, firstLine } = this.layout;
    const isBelowTop = line > (header?.line ?? (width > 1 ? (this.options.skip ?? 0) : firstLine));
    return cells.length >= width && isBelowTop && !(width === 1 && this.isDoubleSpaced);
  }

  /** The rows of data. Blank rows among them are kept if the place of a row matters. */
  *rows(): Generator<Row> {
    const { header, firstLine, width } = this.layout;
    const { note, missing, keepsGaps = missing } = this.options;
    const [titles, dropped, holes] = [new LineList(), new LineList(), new LineList()];
    const empty: string[] = Array(width).fill('');
    let gap: number[] = [];
    for (const row of this.allRows()) {
      if (!row.isComment && isBlank(row)) {
        if (this.mayBeHole(row)) gap.push(row.line);
      } else if (row.isComment || row.line < firstLine) {
        if (row.line !== header?.line) titles.add(row.line);
        if (!row.isComment) gap = [];
      } else {
        const isKept = keepsGaps && (row.line > firstLine || (header !== undefined && width > 1));
        for (const line of gap) {
          (isKept ? holes : dropped).add(line);
          if (isKept) yield { line, cells: empty, quoted: 0, isComment: false };
        }
        if (gap.length > 0) gap = [];
        yield row;
      }
    }
    if (width > 1 && keepsGaps) for (const line of gap) dropped.add(line);
    for (const [column, error] of this.doubts) if (!this.settled[column]) throw error;
    titles.tell(note, 'skipped', 'title or comment');
    dropped.tell(note, 'skipped', 'no values');
    if (missing) holes.tell(note, 'kept', 'no values, so all are missing');
  }

  /** Puts the numbers of a row in `values`, or throws what is wrong with it. */
  parse(row: Row, values: Float64Array): void {
    const { layout, options, settled, doubts, decimal = '.' } = this;
    const { columns, textColumns, firstLine } = layout;
    checkWidth(row, layout);
    const label = textColumns.length > 0 ? row.cells[textColumns[0]] : '';
    if (TOTAL.test(label))
      options.note(`line ${row.line} is read as data, though its label is ${describe(label)}`);
    const grouping = decimal === '.' ? ',' : '.';
    for (let j = 0; j < columns.length; j++) {
      const column = columns[j];
      const cell = row.cells[column];
      values[j] = parseNumber(cell, decimal);
      if (!Number.isFinite(values[j]) && !(options.missing && isMissing(cell)))
        throw badCell(row.line, column, complaint(cell, decimal, row.line === firstLine));
      if (settled[column]) continue;
      if (cell.includes(decimal) || cell.indexOf(grouping) !== cell.lastIndexOf(grouping))
        settled[column] = 1;
      else if (!doubts.has(column) && isAmbiguous(cell))
        doubts.set(column, ambiguity(row.line, column, cell));
    }
  }

  /** Says how the file was understood. */
  noteLayout(): void {
    const { note, decimal } = this.options;
    const { header, textColumns } = this.layout;
    if (header) note(`line ${header.line} is the header`);
    for (const column of this.options.isText ? [] : textColumns)
      note(`column ${column + 1} holds labels, not data`);
    if (this.decimal === ',' && !decimal) note('commas are read as decimal marks');
  }
}
