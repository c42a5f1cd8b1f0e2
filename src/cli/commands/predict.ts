import type { Command } from 'commander';
import { checkWritable, writeAtomically } from '../../io/disk.js';
import { about } from '../../io/open.js';
import type { Table, TableOptions, TextColumn } from '../../io/types.js';
import { encodeFor, outputFormat } from '../../io/write.js';
import { addTableFlags, Inputs } from '../inputs.js';
import { addExamples } from '../messages.js';
import { type Model, parseModel } from '../regression/model.js';
import { predictions } from '../regression/prediction.js';
import type { Session } from '../session.js';
import { toJson } from '../summary.js';

interface Flags extends TableOptions {
  out?: string;
  json?: boolean;
}

/** The first column names the rows if the model has no use for it and no two cells are alike. */
function labelsOf({ texts = [] }: Table, { columns, target }: Model): TextColumn | undefined {
  const [first] = texts;
  const isSpare =
    first?.before === 0 && first.name !== target && columns.every(({ name }) => name !== first.name);
  return isSpare && new Set(first.cells).size === first.cells.length
    ? { ...first, name: first.name || 'name' }
    : undefined;
}

async function run([modelFile, tableFile]: string[], flags: Flags, session: Session): Promise<void> {
  const { out, json } = flags;
  if (out !== undefined) {
    outputFormat(out);
    checkWritable(out);
  }
  const inputs = new Inputs(flags, session, [out]);
  const { contents, name } = await inputs.open(modelFile);
  const model = await about(name, () => parseModel(new TextDecoder().decode(contents.whole())));
  const numeric = new Set(model.columns.flatMap((column) => ('coefficient' in column ? [column.name] : [])));
  // What the model does not need as a number is read as text, and so may hold anything.
  const isText = (column: string | undefined): boolean => column !== undefined && !numeric.has(column);
  const table = await inputs.read(tableFile, { keepsText: true, ...(!numeric.has(undefined) && { isText }) });
  inputs.finish();
  const data = await about(tableFile, () => predictions(model, table));

  const labels = 'data' in table ? labelsOf(table, model) : undefined;
  const isLogistic = model.link === 'logit';
  const words = model.classes ?? ['0', '1'];
  const classes = isLogistic
    ? Array.from(data, (probability) => words[Number(probability > 0.5)])
    : undefined;
  const output: Table = {
    data,
    shape: [data.length],
    columnNames: [isLogistic ? 'probability' : 'prediction'],
    texts: [...(labels ? [labels] : []), ...(classes ? [{ name: 'class', before: 1, cells: classes }] : [])],
  };
  if (out !== undefined) await writeAtomically(out, await encodeFor(out, output));
  if (json) session.print(`${toJson({ predictions: data, classes, names: labels?.cells })}\n`);
  else if (out === undefined) for (const piece of await encodeFor('x.csv', output)) session.print(piece);
}

export function define(command: Command, session: Session): void {
  command
    .argument('<model>', 'a file that "solve --model" wrote')
    .argument('<table>', "the new rows, with the model's columns in any order; - for standard input")
    .option('-o, --out <file>', 'write the predictions, in the format of the extension')
    .option('--json', 'print them as JSON');
  addExamples(addTableFlags(command), 'model.json new-patients.csv --out risks.csv').action(() =>
    run(command.args, command.opts(), session),
  );
}
