// A table with named columns holds separate signals. Some are restored, and the others pass through.

import type { Command } from 'commander';
import { columnsOf, joinColumns, type Signal, splitChannels } from '../imaging/channels.js';
import type { Method, Pipeline } from '../imaging/task.js';
import { toDense } from '../io/stored.js';
import { findColumn } from '../io/table/layout.js';
import { directionOf } from '../io/table/numeric-header.js';
import type { Table } from '../io/types.js';
import { describe } from '../runtime/errors.js';
import type { Inputs } from './inputs.js';
import { usageError } from './messages.js';
import type { Task } from './task.js';

export interface ColumnFlags {
  columns?: string[];
  picture?: boolean;
}

export interface Restoring {
  /** Whether empty cells are holes, to be filled. */
  readonly fillsHoles?: boolean;
  /** Whether a mask says where they are, in every column alike. */
  readonly isMasked?: boolean;
  pipelineOf(signal: Signal): Pipeline;
}

/** What the place of a sample is usually called, perhaps with a unit after it. */
const AXIS =
  /^(?:[tx]|time(?:stamp)?|date|year|month|day|hour|minute|second|index|id|sample|step|frame|channel|wave(?:length|number)|lambda|nm|freq(?:uency)?|energy|mass|m\/z|ppm|depth|distance|position|angle|2?theta|raman shift)s?(?:$|[^a-z\d])/i;
/** Times are often rounded when they are written. */
const JITTER = 0.02;

export function addColumnFlags(command: Command): Command {
  return command
    .option(
      '--columns <names>',
      'the columns of a table to restore, each by itself, with commas; the others are copied',
      (text) => text.split(','),
    )
    .option('--picture', 'take a table with named columns for one picture');
}

function isEven(values: Float64Array): boolean {
  const step = (values[values.length - 1] - values[0]) / (values.length - 1);
  return values.every(
    (value, i) => i === 0 || Math.abs(value - values[i - 1] - step) <= JITTER * Math.abs(step),
  );
}

/** The columns that say where the samples lie: time, wavelength and the like. */
function axesAmong(columns: readonly Float64Array[], names: readonly string[] = []): number[] {
  const isSorted = (values: Float64Array): boolean =>
    [1, -1].some((sign) => values.every((value, i) => i === 0 || sign * (value - values[i - 1]) >= 0));
  const axes = [...columns.keys()].filter((j) =>
    AXIS.test(names[j] ?? '') ? isSorted(columns[j]) : directionOf(columns[j]) !== 0 && isEven(columns[j]),
  );
  return axes.length < columns.length ? axes : axes.slice(0, Math.min(1, columns.length - 1));
}

/** A column is restored just as the same signal in a file of its own. */
function columnTask(pipeline: Pipeline): Task {
  const task = pipeline.task();
  const { signal } = pipeline;
  if (task.A.cols !== signal.array.data.length) return task;
  return {
    ...task,
    ownMethod(given): Method | undefined {
      const own = pipeline.own(given);
      return (
        own &&
        ((_A, _b, options) => {
          const { data, summary } = own(options);
          return { x: data, ...summary };
        })
      );
    },
  };
}

function columnsTask(table: Table, wanted: string[] | undefined, job: Restoring, inputs: Inputs): Task {
  const { shape, columnNames: names } = table;
  const columns = columnsOf(table.data, shape[1]);
  const all = [...columns.keys()];
  const axes = axesAmong(columns, names);
  const hasHoles = (j: number): boolean => !columns[j].every(Number.isFinite);
  const needsHoles = job.fillsHoles && !job.isMasked;
  const asked =
    wanted?.map((name) => findColumn(name, names, shape[1])) ?? all.filter((j) => !axes.includes(j));
  const chosen = all.filter((j) => asked.includes(j) && (!needsHoles || hasHoles(j)));
  const listed = (some: number[]): string =>
    some
      .slice(0, 20)
      .map((j) => (names ? describe(names[j]) : `column ${j + 1}`))
      .join(', ') + (some.length > 20 ? ', ...' : '');
  if (chosen.length === 0)
    throw usageError(`nothing is missing in ${listed(asked)}; a hole is an empty cell or NaN`);
  const faulty = chosen.find((j) => (job.fillsHoles ? !columns[j].some(Number.isFinite) : hasHoles(j)));
  if (faulty !== undefined) {
    const row = columns[faulty].findIndex((value) => !Number.isFinite(value)) + 1;
    const problem = job.fillsHoles
      ? 'has no values'
      : `lacks a value in row ${row} of the data, which inpaint can fill`;
    throw usageError(`${listed([faulty])} ${problem}; pick the others with --columns`);
  }
  const copied = all.filter((j) => !chosen.includes(j));
  if (columns.length > 1)
    inputs.note(
      `restored as separate signals: ${listed(chosen)}${copied.length > 0 ? `; copied: ${listed(copied)}` : ''}${wanted ? '' : ' (see --columns and --picture)'}`,
    );
  const uneven = axes.filter((j) => !chosen.includes(j) && !isEven(columns[j]));
  if (uneven.length > 0) inputs.note(`the rows are taken as evenly spaced, though ${listed(uneven)} is not`);

  const parts = chosen.map((j) =>
    columnTask(job.pipelineOf(splitChannels({ data: columns[j], shape: [shape[0]] }))),
  );
  const restored = (results: Parameters<Task['output']>[0]): Float64Array[] =>
    parts.map((part, k) => part.output([results[k]]).data);
  return {
    ...parts[0],
    parts,
    data: parts.map(({ data }) => data[0]),
    output(results): Table {
      const values = restored(results);
      return { ...table, data: joinColumns(all.map((j) => values[chosen.indexOf(j)] ?? columns[j])) };
    },
  };
}

/** Reads what is to be restored, with every row in its place and with its text. */
export async function readRestorable(
  word: string,
  { columns, picture }: ColumnFlags,
  inputs: Inputs,
  fillsHoles = false,
): Promise<Table> {
  if (columns && picture) throw usageError('give --columns or --picture; found both');
  // Columns that are only copied may have holes.
  const missing = fillsHoles || columns !== undefined;
  const array = toDense(
    await inputs.read(word, { missing, vector: !columns && !picture, keepsGaps: true, keepsText: true }),
  );
  if (columns && (array.shape.length !== 2 || array.complex))
    throw usageError(`--columns needs a table; ${word} is ${array.shape.join(' × ')}`);
  return array;
}

/** The task for a picture, a signal, a volume or the columns of a table. */
export function restoringTask(
  array: Table,
  { columns, picture }: ColumnFlags,
  inputs: Inputs,
  job: Restoring,
): Task | Pipeline {
  const isColumns =
    columns || (array.columnNames && !picture && array.shape.length === 2 && array.shape[0] > 1);
  return isColumns
    ? columnsTask(array, columns, job, inputs)
    : job.pipelineOf(splitChannels(array, 'the input', true));
}
