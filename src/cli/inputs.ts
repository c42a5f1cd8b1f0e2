// Reading the files that a command line names.
import { createReadStream, statSync } from 'node:fs';
import type { Command } from 'commander';
import { readStream } from '../io/disk.js';
import { about, checkReadOptions, type OpenArray, type OpenFile, openArray, openFile } from '../io/open.js';
import type { Decoding, Slice, Stored, TableOptions } from '../io/types.js';
import { asVector } from '../io/views.js';
import { parseFileWord } from './file-word.js';
import { explain, usageError } from './messages.js';
import type { Session } from './session.js';
import { toNumber } from './values.js';

const NAMED_DELIMITERS: Record<string, string> = { tab: '\t', '\\t': '\t', space: ' ' };

export function addTableFlags(command: Command): Command {
  return command
    .optionsGroup('Tables (found out from the file by default):')
    .option(
      '--delimiter <character>',
      'between cells; also "tab" or "space"',
      (text) => NAMED_DELIMITERS[text] ?? text,
    )
    .option('--decimal <mark>', '"." or ","')
    .option('--encoding <name>', 'such as windows-1251')
    .option('--skip <lines>', 'lines to pass over at the top of the first table', toNumber)
    .option('--header', 'the first row of the first table holds names')
    .option('--no-header', 'it holds data')
    .option('--labels', 'the first column of the first table holds names')
    .option('--no-labels', 'it holds data')
    .option('--ignore <columns>', 'columns of the first table to leave out, with commas', (text) =>
      text.split(','),
    );
}

export interface Input extends OpenFile {
  readonly variable?: string;
  readonly slice?: Slice;
}

type Hints = Omit<Decoding, 'note' | 'slice' | 'variable' | 'format'>;

/** Also through a link, or under another spelling of the path. */
function isSameFile(first: string, second: string): boolean {
  const [a, b] = [first, second].map((path) => statSync(path, { bigint: true, throwIfNoEntry: false }));
  return a?.isFile() === true && a.ino === b?.ino && a.dev === b.dev;
}

export class Inputs {
  /** What was skipped or assumed. */
  readonly notes: string[] = [];
  private readonly everyTable: TableOptions;
  private readonly firstTable: TableOptions;
  private tables = 0;
  private commaIsLikely = false;

  constructor(
    { delimiter, decimal, encoding, skip, header, labels, ignore }: TableOptions,
    private readonly session: Session,
    /** The files that the command will write, which it therefore must not read. */
    private readonly outputs: readonly (string | undefined)[] = [],
  ) {
    this.everyTable = checkReadOptions({ delimiter, decimal, encoding }, 'a table');
    this.firstTable = checkReadOptions({ skip, header, labels, ignore }, 'a table');
  }

  readonly note = (text: string): void => {
    const note = explain(text, ['header', 'encoding']);
    if (this.notes.includes(note)) return;
    this.notes.push(note);
    this.session.warn(`note: ${note}\n`);
  };

  /** `word` is as `parseFileWord` takes it, or - for standard input. */
  async open(word: string): Promise<Input> {
    if (word === '-')
      return openFile(await readStream(createReadStream('', { fd: 0 }), word), undefined, 'standard input');
    const { path, variable, slice } = parseFileWord(word);
    const file = await openFile(path);
    const victim = this.outputs.find((output) => output !== undefined && isSameFile(path, output));
    if (victim) throw usageError(`${victim} is an input; choose another name for the output`);
    return { ...file, variable, slice };
  }

  /** What the flags say of the next table. */
  tableOptions({ format }: Input): Hints {
    if (format !== 'table' && format !== 'xlsx') return {};
    const { commaIsLikely } = this;
    return {
      ...(format === 'table' && this.everyTable),
      ...(this.tables++ === 0 && this.firstTable),
      commaIsLikely,
    };
  }

  /** The flag among those for the first table that a table has taken. */
  get takenFlag(): string | undefined {
    return this.tables > 0
      ? Object.entries(this.firstTable).find(([, value]) => value !== undefined)?.[0]
      : undefined;
  }

  /** The whole array, whatever slice the word names, to be read a part at a time. */
  async array(source: string | Input, hints: Hints = {}): Promise<OpenArray> {
    const file = typeof source === 'string' ? await this.open(source) : source;
    return openArray(file, {
      ...this.tableOptions(file),
      variable: file.variable,
      onNote: this.note,
      ...hints,
    });
  }

  async read(source: string | Input, hints: Hints = {}): Promise<Stored> {
    const file = typeof source === 'string' ? await this.open(source) : source;
    const array = await (await this.array(file, hints)).read(file.slice);
    this.commaIsLikely ||= 'decimal' in array && array.decimal === ',';
    return array;
  }

  async vector(word: string): Promise<Float64Array> {
    const array = await this.read(word, { vector: true });
    return about(word, () => asVector(array));
  }

  /** Refuses flags that no file had a use for. */
  finish(): void {
    const unused = Object.entries({ ...this.everyTable, ...this.firstTable }).find(
      ([, value]) => value !== undefined,
    );
    if (unused && this.tables === 0)
      throw usageError(`--${unused[0]} is for text tables, and no input is one`);
  }
}
