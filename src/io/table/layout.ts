// Telling titles, the header and the label column from the numbers.
import { describe, WellposedError } from '../../runtime/errors.js';
import { badFile } from '../limits.js';
import type { Decoding } from '../types.js';
import { chooseHeader, hasQuotedRowNumbers, isLikeLabels, isOneShort, isQuotedAlone } from './header.js';
import { isNumber } from './numbers.js';
import { countsFrom, judgeFirstRow } from './numeric-header.js';
import { badCell, isText, type Row, widthOf } from './records.js';

export interface Layout {
  /** The line of the first row of numbers. */
  readonly firstLine: number;
  /** Empty columns on the left. */
  readonly margin: number;
  /** Cells in a row, with the margin and without empty ones on the right. */
  readonly width: number;
  readonly header?: Row;
  /** The first of these names the rows. */
  readonly textColumns: number[];
  /** The columns that hold the numbers. */
  readonly columns: number[];
}

const isMostlyNumbers = ({ cells }: Row): boolean =>
  cells.filter(isNumber).length >= Math.max(1, cells.filter(isText).length);

function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best))[0];
}

/** A column by its name, or else by its number from 1. */
export function findColumn(
  wanted: string | number,
  names: readonly string[] | undefined,
  count: number,
): number {
  const named = typeof wanted === 'string' ? (names?.indexOf(wanted) ?? -1) : -1;
  if (named >= 0 && names?.lastIndexOf(String(wanted)) !== named)
    throw new WellposedError(
      'INVALID_ARGUMENT',
      `several columns are named ${describe(wanted)}; give a number`,
    );
  if (named >= 0) return named;
  if (/^[1-9]\d*$/.test(String(wanted)) && Number(wanted) <= count) return Number(wanted) - 1;
  const choices = names ? `one of ${names.slice(0, 40).map(describe).join(', ')} or ` : '';
  throw new WellposedError(
    'INVALID_ARGUMENT',
    `there is no column ${describe(wanted)}; expected ${choices}a number from 1 to ${count}`,
  );
}

/** The columns that the rows of numbers fill. */
function extentOf(sample: readonly Row[], options: Decoding): { width: number; margin: number; body: Row[] } {
  const numeric = sample.some(isMostlyNumbers)
    ? sample.filter(isMostlyNumbers)
    : sample.filter((row) => row.cells.some(isNumber));
  if (numeric.length === 0) {
    const last = sample.at(-1);
    throw badFile(
      `found no row of numbers${last ? `; line ${last.line} has ${describe(last.cells.join(' '))}` : ''}`,
    );
  }
  // Titles with a number in them must not outvote the table.
  const pure = numeric.filter((row) => !row.cells.some(isText));
  const voters = 2 * pure.length >= numeric.length ? pure : numeric;
  let width = commonest(voters.map(widthOf));
  const length = commonest(voters.map((row) => row.cells.length));
  // The last column may be mostly holes, but a delimiter at the end of every row makes no column.
  if (options.missing)
    for (const row of voters) if (row.cells.length === length) width = Math.max(width, widthOf(row));
  let margin = 0;
  while (margin < width - 1 && sample.every((row) => !row.cells[margin] || widthOf(row) === 1)) margin++;
  // A lone cell is a title, unless it is a value or a label with holes after it.
  if (sample.some((row) => widthOf(row) === 1 && isNumber(row.cells[0]))) margin = 0;
  const isFull = (row: Row): boolean =>
    widthOf(row) === width || (options.missing === true && row.cells.length >= width);
  return { width, margin, body: numeric.filter(isFull) };
}

/** Whether `first`, which holds numbers, is a header all the same. */
function isNumericHeader(
  first: Row,
  below: readonly Row[],
  { margin, width }: Pick<Layout, 'margin' | 'width'>,
  hasLabels: boolean,
  options: Decoding,
): boolean {
  if (isQuotedAlone(first, below, width - margin, Number(hasLabels))) return true;
  const columns = Array.from({ length: width }, (_, j) => j).filter(
    (j) => j >= margin + Number(hasLabels) && isNumber(first.cells[j] ?? ''),
  );
  if (columns.length === 0) return false;
  const valuesOf = ({ cells }: Row): string[] => columns.map((j) => cells[j] ?? '');
  const top = valuesOf(first);
  const verdict = judgeFirstRow(top, below.map(valuesOf), hasLabels ? first.cells[margin] : undefined);
  const doubt = `the row ${top.slice(0, 3).join(', ')}${top.length > 3 ? ', ...' : ''} may be a header`;
  if (verdict === 'likely' && (hasLabels || options.rowsAreProblems))
    throw badCell(first.line, columns[0], `${doubt} or data; set header to true or false`);
  if (verdict && verdict !== 'certain')
    options.note(`line ${first.line} is read as data, but ${doubt}; if so, set header`);
  return verdict === 'certain';
}

/** A table of categories alone, below its header. */
function layoutOfWords([header, first]: readonly Row[], { ignore = [] }: Decoding): Layout {
  const width = widthOf(header);
  const ignored = ignore.map((wanted) => findColumn(wanted, header.cells, width));
  const textColumns = Array.from({ length: width }, (_, j) => j).filter((j) => !ignored.includes(j));
  return { firstLine: first.line, margin: 0, width, header, textColumns, columns: [] };
}

export function findLayout(
  sample: readonly Row[],
  comments: readonly Row[],
  delimiter: string,
  options: Decoding,
): Layout {
  if (options.isText && sample.length > 1 && !sample.some((row) => row.cells.some(isNumber)))
    return layoutOfWords(sample, options);
  const { margin, body, ...extent } = extentOf(sample, options);
  let { width } = extent;
  const labels = body.map(({ cells }) => cells[margin]).filter((cell) => cell !== '');
  const hasTextLabels =
    options.labels ?? (width - margin > 1 && labels.filter(isText).length > 0.9 * labels.length);
  const below = (row: Row): Row[] => body.filter(({ line }) => line > row.line);

  /** pandas leaves the cell above its index empty, and numbers what has no names. */
  const isOverIndex = (row: Row): boolean => {
    const [corner, ...names] = row.cells.slice(margin, widthOf(row));
    if (corner !== '' || names.length === 0 || options.header === false) return false;
    const index = below(row).map(({ cells }) => cells[margin]);
    const isIndexed = index.length > 0 && countsFrom(0, index);
    return isIndexed || (countsFrom(0, names) && (names.length > 1 || hasTextLabels));
  };
  const isAbove = (row: Row): boolean => {
    if (isOverIndex(row)) return true;
    // Dashes alone underline a header, or say that its columns have no units.
    if (row !== sample[0] && width - margin > 1 && row.cells.every((cell) => /^-*$/.test(cell))) return true;
    if (widthOf(row) !== width)
      return isText(row.cells.find(Boolean) ?? '') && !(hasTextLabels && isMostlyNumbers(row));
    const values = row.cells.slice(margin + Number(hasTextLabels), width);
    // A lone cell like 1.2.3 is a mistyped number rather than a name.
    return (
      options.header !== false &&
      !values.some(isNumber) &&
      values.some((cell) => isText(cell) && !/^[\d.,+-]+$/.test(cell))
    );
  };
  const fits = (row: Row): boolean => options.header !== false && widthOf(row) === width;
  const fitsShort = (row: Row): boolean =>
    options.header !== false &&
    options.labels !== false &&
    margin === 0 &&
    isOneShort(row, width, below(row), hasTextLabels);
  let start = sample.findIndex((row) => !isAbove(row));
  if (
    start >= 0 &&
    sample[start].quoted > 0 &&
    sample[start].cells.length < width &&
    fitsShort(sample[start])
  )
    start++;

  // A label with nothing after it is a row of holes if it is below the header or spelt like the others.
  const isHollow = (row: Row, index: number): boolean =>
    hasTextLabels &&
    widthOf(row) === margin + 1 &&
    row.cells.length >= width &&
    (sample.slice(0, index).some(fits) || isLikeLabels(row.cells[margin], labels));
  while (start > 0 && isHollow(sample[start - 1], start - 1)) start--;

  const isNamed = sample
    .slice(0, start)
    .some(
      (row) =>
        fits(row) ||
        fitsShort(row) ||
        (widthOf(row) > width && row.cells.length === sample[start]?.cells.length),
    );
  const comment = comments.findLast((row) => row.line < (sample[start]?.line ?? 0));
  // NumPy writes the header as a comment.
  const remark =
    options.header !== false && comment && widthOf(comment) === width && comment.cells.every(isText)
      ? comment
      : undefined;
  if (start >= 0 && start < sample.length && !isNamed) {
    const first = sample[start];
    const guesses = options.header === undefined && !remark && fits(first);
    if (
      options.header ||
      (guesses && isNumericHeader(first, below(first), { margin, width }, hasTextLabels, options))
    )
      start++;
  }
  const first = sample[start];
  if (!first) throw badFile('found no row of numbers below the header');
  const above = sample.slice(0, start);
  const last = above.at(-1);
  // A last column that has a name and no values is still a column.
  if (last && widthOf(last) > width && last.cells.length === first.cells.length) width = widthOf(last);
  const short = above.findLast(fitsShort);
  const header =
    chooseHeader(above.filter(fits), width, delimiter) ??
    (short && { ...short, cells: ['', ...short.cells] }) ??
    remark;
  if (options.header && !header) throw badCell(last?.line ?? 1, 0, `expected a header of ${width} names`);
  const hasLabels =
    options.labels ?? (hasTextLabels || (header ? header.cells[margin] === '' : hasQuotedRowNumbers(body)));

  const names = header?.cells.slice(0, width);
  const ignored = new Set<number>();
  for (const wanted of options.ignore ?? []) {
    const column = findColumn(wanted, names, width);
    ignored.add(column);
    if (names && names[column] !== wanted)
      options.note(`column ${column + 1} of the file, ${describe(names[column])}, is left out`);
  }
  const rows = body.filter(({ line }) => line >= first.line);
  const isAskedFor = (j: number): boolean => {
    const cells = sample.slice(start).map((row) => row.cells[j] ?? '');
    return options.isText?.(names?.[j], cells.filter(isText).length > cells.filter(isNumber).length) ?? false;
  };
  const isWords = (j: number): boolean =>
    options.labels !== false &&
    rows.length > 1 &&
    rows.every(
      ({ cells }) => /^\p{L}|^\d{4}-\d\d-\d\d|^\d\d?:\d\d/u.test(cells[j] ?? '') && isText(cells[j]),
    );
  const kept = Array.from({ length: width }, (_, j) => j).filter(
    (j) => j >= margin + Number(hasLabels) && !ignored.has(j),
  );
  const words = new Set(kept.filter((j) => (options.isText && isAskedFor(j)) || isWords(j)));
  const isLabelled = hasLabels && !(options.isText && ignored.has(margin));
  const textColumns = [...(isLabelled ? [margin] : []), ...words];
  const columns = kept.filter((j) => !words.has(j));
  if (columns.length === 0 && !options.isText) throw badFile('found no column of numbers');
  return { firstLine: first.line, margin, width, header, textColumns, columns };
}
