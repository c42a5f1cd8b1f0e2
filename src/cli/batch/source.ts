// Right-hand sides from a file of any size, one a row, a few at a time.
import { statSync } from 'node:fs';
import { extensionOf } from '../../io/formats.js';
import { badFile } from '../../io/limits.js';
import { about, heldArray, type OpenArray } from '../../io/open.js';
import { toDense } from '../../io/stored.js';
import { TableReader } from '../../io/table/reader.js';
import { encodingOf, linesOf } from '../../io/text.js';
import type { Decoding, TableOptions } from '../../io/types.js';
import { sizeOf } from '../../runtime/checks.js';
import { describe, WellposedError } from '../../runtime/errors.js';
import { parseFileWord } from '../file-word.js';
import type { Input, Inputs } from '../inputs.js';
import { usageError } from '../messages.js';

const BLOCK_ENTRIES = 2 ** 17;

/** A right-hand side, or why its line could not be read. */
export interface Row {
  readonly b: Float64Array | string;
  readonly name?: string;
  /** The share of the file that has been read with it. */
  readonly progress: number;
}

interface Rows {
  readonly hasNames: boolean;
  /** From the row with this index on. */
  rows(first: number): AsyncIterable<Row> | Iterable<Row>;
}

export interface Source extends Rows {
  /** What must be the same for a run to be resumed. */
  readonly identity: unknown;
}

function wrongWidth(found: string, length: number, advice = ''): Error {
  return badFile(
    `${found}; expected rows of ${length} numbers, the rows of A, since each row is one right-hand side${advice}`,
  );
}

async function arrayRows(array: OpenArray, name: string, length: number): Promise<Rows> {
  const { shape } = array;
  const isOne = shape.length === 1 && (length > 1 || shape[0] === 1);
  const count = isOne ? 1 : shape[0];
  const top = toDense(await array.read(isOne ? [] : [[0, 1]]));
  if (top.data.length !== length) throw wrongWidth(`${name} is ${shape.join(' × ')}`, length);
  const height = Math.ceil(BLOCK_ENTRIES / sizeOf(top.shape));
  return {
    hasNames: !isOne && top.rowNames !== undefined,
    async *rows(first): AsyncIterable<Row> {
      for (let start = first; start < count; start += height) {
        const { data, rowNames } = isOne ? top : toDense(await array.read([[start, start + height]]));
        for (let i = 0; i < data.length / length; i++)
          yield {
            b: data.subarray(i * length, (i + 1) * length),
            name: rowNames?.[i],
            progress: (start + i + 1) / count,
          };
      }
    },
  };
}

function parseJson(line: string): Row['b'] {
  try {
    const values = JSON.parse(line);
    if (Array.isArray(values) && values.every((value) => typeof value === 'number'))
      return Float64Array.from(values);
  } catch {
    // The same words serve text that is no JSON.
  }
  return `expected a JSON array of numbers; found ${describe(line)}`;
}

function jsonRows({ contents }: Input): Rows {
  return {
    hasNames: false,
    *rows(first): Iterable<Row> {
      let [index, read] = [0, 0];
      for (const line of linesOf(contents, encodingOf(contents, { note: () => undefined }))) {
        read += line.length + 1;
        if (/^\s*($|#|%|!|\/\/)/.test(line)) continue;
        if (index++ >= first) yield { b: parseJson(line), progress: Math.min(1, read / contents.size) };
      }
    },
  };
}

function tableRows({ contents }: Input, length: number, options: Decoding): Rows {
  const reader = new TableReader(contents, options);
  const { columns, textColumns } = reader.layout;
  if (columns.length !== length) {
    const advice = columns.length === length + 1 ? '; set labels if the first column names the rows' : '';
    throw wrongWidth(`the rows have ${columns.length} numbers`, length, advice);
  }
  reader.noteLayout();
  return {
    hasNames: textColumns.length > 0,
    *rows(first): Iterable<Row> {
      let index = 0;
      for (const row of reader.rows()) {
        let b: Row['b'] = new Float64Array(length);
        try {
          reader.parse(row, b);
        } catch (error) {
          if (!(error instanceof WellposedError)) throw error;
          b = error.message;
        }
        if (index++ >= first) yield { b, name: row.cells[textColumns[0]], progress: reader.progress };
      }
    },
  };
}

/** Advice about a table's layout, in terms of the flags that are B's alone. */
function withOwnFlags(message: string): string {
  return message
    .replace('set header to true or false', 'give --data-header or --no-data-header')
    .replace(/\bset (header|labels|skip)\b/g, 'give --data-$1');
}

/** `length` is the rows of A. `own` has the options that were given for this file alone. */
export async function openSource(
  word: string,
  length: number,
  inputs: Inputs,
  own: TableOptions,
): Promise<Source> {
  const file = await inputs.open(word);
  const isJson = ['jsonl', 'ndjson'].includes(extensionOf(file.name));
  const isTable = !isJson && (file.format === 'table' || file.format === 'xlsx');
  const given = Object.fromEntries(Object.entries(own).filter(([, value]) => value !== undefined));
  const [stray] = isTable ? [] : Object.keys(given);
  if (stray) throw usageError(`--data-${stray} is for tables, and ${file.name} is none`);
  if (isJson && file.slice) throw usageError(`${file.name} cannot be sliced`);
  const options = { ...(isTable && inputs.tableOptions(file)), ...given };
  const note = (text: string): void => inputs.note(withOwnFlags(text));
  const hints = { ...options, rowsAreProblems: true, keepsGaps: true, vector: length === 1 };

  async function open(): Promise<Rows> {
    if (isJson) return jsonRows(file);
    if (file.format === 'table' && !file.slice && file.variable === undefined)
      return about(file.name, () =>
        tableRows(file, length, { ...hints, note: (text) => note(`${file.name}: ${text}`) }),
      );
    const array = await inputs.array(file, { ...hints, onNote: note });
    return arrayRows(file.slice ? heldArray(await array.read(file.slice)) : array, file.name, length);
  }
  const rows = await open().catch((error) => {
    if (!(error instanceof WellposedError)) throw error;
    throw new WellposedError(error.code, withOwnFlags(error.message), { cause: error.cause });
  });
  // Input from a pipe has no date, and is never taken for that of an earlier run.
  const stats = word === '-' ? undefined : statSync(parseFileWord(word).path);
  const { delimiter, decimal, encoding, skip, header, labels, ignore } = options;
  const choices = [encoding, skip, header, labels, ignore, file.variable, file.slice];
  const extra = choices.some((choice) => choice !== undefined) ? [JSON.stringify(choices)] : [];
  const date = stats?.isFile() ? stats.mtimeMs : Math.random();
  return { ...rows, identity: [stats?.size, date, delimiter, decimal, ...extra] };
}
