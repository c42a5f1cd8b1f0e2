// From a table to A and b: the target column, and indicator columns for text.
import { matrixShape, toReal } from '../../io/stored.js';
import { findColumn } from '../../io/table/layout.js';
import type { DenseArray, Stored, Table, TextColumn } from '../../io/types.js';
import { describe } from '../../runtime/errors.js';
import { usageError } from '../messages.js';

/** A column of the table as it enters A. */
export interface Feature {
  readonly name?: string;
  /** Of a column of text, in order. */
  readonly categories?: readonly string[];
  /** Whether the first category has no column, since the others are measured from it. */
  readonly hasReference?: boolean;
}

export interface Design {
  readonly A: DenseArray;
  readonly features: readonly Feature[];
  readonly b?: DenseArray;
  readonly target?: string;
  /** The words for 0 and 1, if the target is text. */
  readonly classes?: readonly string[];
}

export interface DesignFlags {
  target?: string;
  indicators?: boolean;
  categories?: string[];
  intercept?: boolean;
  labels?: boolean;
}

const MOST_LISTED = 12;

export function listed(names: readonly string[]): string {
  return names.slice(0, MOST_LISTED).map(describe).join(', ') + (names.length > MOST_LISTED ? ', ...' : '');
}

/** R, Python and spreadsheets each spell true and false in their own case. */
export function categoryOf(cell: string): string {
  return /^(?:true|false)$/i.test(cell) ? cell.toLowerCase() : cell;
}

function categoriesOf({ cells }: TextColumn): string[] {
  return [...new Set(cells.map(categoryOf))].sort();
}

function classesOf(column: TextColumn): string[] {
  const classes = categoriesOf(column);
  if (classes.length === 2) return classes;
  throw usageError(
    `the target ${describe(column.name)} holds text, and so needs two classes; found ${classes.length}: ${listed(classes)}`,
  );
}

/** The columns of text that become indicators. A word of its own in every row is a label. */
function chosenTexts(
  texts: readonly TextColumn[],
  flags: DesignFlags,
  note: (text: string) => void,
): TextColumn[] {
  const unknown = flags.categories?.find((name) => !texts.some((column) => column.name === name));
  if (unknown !== undefined)
    throw usageError(
      `--categories names ${describe(unknown)}, which is not among the columns that are fitted`,
    );
  const isAsked = ({ name }: TextColumn): boolean => flags.categories?.includes(name) ?? false;
  const repeating = texts.filter(
    (column) =>
      isAsked(column) ||
      (!(flags.labels && column.before === 0 && column === texts[0]) &&
        new Set(column.cells).size < column.cells.length),
  );
  const labels = texts.filter((column) => !repeating.includes(column));
  if (labels.length > 0) note(`labels are not data: ${listed(labels.map(({ name }) => name || 'column 1'))}`);
  const dropped = repeating.filter((column) => !flags.indicators && !isAsked(column));
  if (dropped.length > 0)
    note(
      `text is left out of the fit: ${listed(dropped.map(({ name }) => name))}; --indicators gives each category a column`,
    );
  const chosen = repeating.filter((column) => !dropped.includes(column));
  if (chosen.some(({ name }) => name === ''))
    throw usageError('a column of categories needs a name in the header');
  return chosen;
}

/** It may overwrite the table's numbers. */
export function designOf(array: Stored, flags: DesignFlags, note: (text: string) => void): Design {
  const [rows, cols] = matrixShape(array, 'a table');
  const { data, columnNames, rowNames, texts = [] }: Table = toReal(array, 'a table');
  const { target } = flags;
  const labels = columnNames?.includes(target as string)
    ? undefined
    : texts.find(({ name }) => name === target);
  const place = target === undefined || labels ? -1 : findColumn(target, columnNames, cols);
  if (place >= 0 && columnNames?.[place] !== target && (columnNames || rowNames))
    note(
      `the target is column ${place + 1} of the numbers${columnNames ? `, ${describe(columnNames[place])}` : ''}`,
    );
  const classes = labels && classesOf(labels);
  if (classes) note(`the target is 1 for ${describe(classes[1])} and 0 for ${describe(classes[0])}`);
  const b = new Float64Array(rows).map((_, i) =>
    labels ? Number(categoryOf(labels.cells[i]) === classes?.[1]) : data[i * cols + place],
  );

  const chosen = chosenTexts(
    texts.filter((column) => column !== labels),
    flags,
    note,
  );
  const sources = Array.from({ length: cols + 1 }, (_, j) => [
    ...chosen.filter(({ before }) => before === j),
    ...(j < cols && j !== place ? [j] : []),
  ]).flat();
  // Without an intercept, the first column of text stands in for one.
  const features = sources.map(
    (source): Feature =>
      typeof source === 'number'
        ? { name: columnNames?.[source] }
        : {
            name: source.name,
            categories: categoriesOf(source),
            hasReference: flags.intercept || source !== chosen[0],
          },
  );
  const namesOf = ({ name = '', categories, hasReference }: Feature): string[] =>
    categories?.slice(hasReference ? 1 : 0).map((category) => `${name}=${category}`) ?? [name];
  const names = features.flatMap(namesOf);
  const width = names.length;
  if (width === 0) throw usageError('the target is the only column; expected at least one more');

  // Without text the rows close up in place, since a table can be large.
  const entries = chosen.length > 0 ? new Float64Array(rows * width) : data.subarray(0, rows * width);
  const offsets = features.map(
    ({ categories, hasReference }) => new Map(categories?.map((name, k) => [name, hasReference ? k - 1 : k])),
  );
  const widths = features.map((feature) => namesOf(feature).length);
  for (let i = 0, at = 0; i < rows; i++) {
    for (let k = 0; k < sources.length; at += widths[k++]) {
      const source = sources[k];
      if (typeof source === 'number') entries[at] = data[i * cols + source];
      else {
        const offset = offsets[k].get(categoryOf(source.cells[i])) as number;
        if (offset >= 0) entries[at + offset] = 1;
      }
    }
  }
  if (chosen.length > 0) note(`indicator columns stand for ${listed(chosen.map(({ name }) => name))}`);
  const hasNames = columnNames !== undefined;
  return {
    A: {
      data: entries,
      shape: [rows, width],
      ...(hasNames && { columnNames: names }),
      ...(target === undefined && { rowNames }),
    },
    features,
    ...(target !== undefined && {
      b: { data: b, shape: [rows], rowNames },
      target: labels?.name ?? columnNames?.[place],
      classes,
    }),
  };
}
