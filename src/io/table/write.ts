import { matrixShape, toReal } from '../stored.js';
import { inPieces } from '../text.js';
import type { Encoding, Stored, Table, TextColumn } from '../types.js';
import { formatNumber, isNumber } from './numbers.js';
import { isComment } from './records.js';

/** A name as a cell. An apostrophe keeps a spreadsheet from running it as a formula. */
export function textCell(name: string): string {
  const text = /^\s*[=+@-]|^[\t\r]/.test(name) && !isNumber(name) ? `'${name}` : name;
  return /[\s",;|]/.test(text) || isComment(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function encode(array: Stored, { extension }: Encoding): Iterable<string> {
  const [rows, cols] = matrixShape(array, 'a table');
  const { data, columnNames, rowNames, ...table }: Table = toReal(array, 'a table');
  const texts: TextColumn[] = table.texts ?? (rowNames ? [{ name: 'name', before: 0, cells: rowNames }] : []);
  const delimiter = extension === 'csv' ? ',' : '\t';
  const placed = Array.from({ length: texts.length > 0 ? cols + 1 : 0 }, (_, j) =>
    texts.filter(({ before }) => before === j),
  );
  /** The cell of column j, with the columns of text around it. */
  const among = (j: number, cell: string, textOf: (column: TextColumn) => string): string => {
    const cellsAt = (place: number): string[] => placed[place].map((column) => textCell(textOf(column)));
    return [...cellsAt(j), cell, ...(j === cols - 1 ? cellsAt(cols) : [])].join(delimiter);
  };
  // Quotes tell a header of numbers from data, and a fraction tells data from pandas' header.
  const names = columnNames?.map((name) => (isNumber(name) ? `"${name}"` : textCell(name)));
  const header = names?.map((name, j) => (texts.length > 0 ? among(j, name, (column) => column.name) : name));
  const isLikePandas =
    !header &&
    rows > 1 &&
    cols > 2 &&
    data
      .subarray(0, 2 * cols)
      .every((value, k) => (k < cols ? Object.is(value, k) : !/^-?\d+$/.test(String(value))));
  return inPieces(rows * cols, (k) => {
    const number = k === 0 && isLikePandas ? '0.0' : formatNumber(data[k]);
    const cell =
      texts.length > 0 ? among(k % cols, number, ({ cells }) => cells[Math.floor(k / cols)]) : number;
    return (
      (k === 0 && header ? `${header.join(delimiter)}\n` : '') +
      cell +
      ((k + 1) % cols === 0 ? '\n' : delimiter)
    );
  });
}
