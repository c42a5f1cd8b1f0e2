// CSV, TSV and tables with white space between the numbers.
import type { Contents } from '../contents.js';
import { NumberList } from '../number-list.js';
import type { Decoding, Table } from '../types.js';
import { TableReader } from './reader.js';

export { encode } from './write.js';

export function open(contents: Contents, options: Decoding): Table {
  const reader = new TableReader(contents, options);
  const { columns, textColumns, header } = reader.layout;
  const texts = textColumns.slice(0, options.keepsText ? undefined : 1).map((column) => ({
    name: header?.cells[column] ?? '',
    before: columns.filter((other) => other < column).length,
    cells: [] as string[],
  }));
  const [all, values] = [new NumberList(), new Float64Array(columns.length)];
  let count = 0;
  for (const row of reader.rows()) {
    reader.parse(row, values);
    for (let j = 0; j < values.length; j++) all.push(values[j]);
    for (let k = 0; k < texts.length; k++) texts[k].cells.push(row.cells[textColumns[k]]);
    count++;
  }
  reader.noteLayout();
  return {
    data: all.toArray(),
    shape: [count, columns.length],
    ...(header && { columnNames: columns.map((column) => header.cells[column]) }),
    ...(texts.length > 0 && { rowNames: texts[0].cells }),
    ...(options.keepsText && texts.length > 0 && { texts }),
    ...(reader.decimal && { decimal: reader.decimal }),
  };
}
