import { resolve } from 'node:path';
import type { Command } from 'commander';
import { columnsOf, joinColumns } from '../../imaging/channels.js';
import { checkWritable, writeAtomically } from '../../io/disk.js';
import { formatOfPath } from '../../io/formats.js';
import { about, variablesOf } from '../../io/open.js';
import { shapeOf, toDense } from '../../io/stored.js';
import type { Stored } from '../../io/types.js';
import { asMatrix } from '../../io/views.js';
import { sizeOf } from '../../runtime/checks.js';
import { WellposedError } from '../../runtime/errors.js';
import { type UncertaintyOptions, uncertainty } from '../../solve/uncertainty/uncertainty.js';
import type { Input, Inputs } from '../inputs.js';
import { usageError } from '../messages.js';
import { type Design, type DesignFlags, designOf } from '../regression/design.js';
import { checkSavable, type Described, modelOf } from '../regression/model.js';
import { intervalTable, qualityOf } from '../regression/review.js';
import type { Session } from '../session.js';
import { defineSolving, type OutputFlags } from '../solving-command.js';
import type { Task } from '../task.js';
import { toNumber } from '../values.js';

interface Own extends DesignFlags, OutputFlags {
  loss?: string;
  shape?: number[];
  model?: string;
  uncertainty?: boolean;
  level?: number;
  samples?: number;
}

/** A and b, and what a model needs to know of a table's columns. */
type Read = [A: Stored, b: Stored, design?: Design];

async function readTable(file: Input, flags: Own, inputs: Inputs): Promise<Stored> {
  const { indicators, categories = [], target } = flags;
  const isText = (name: string | undefined, isMostlyWords: boolean): boolean =>
    categories.includes(name as string) || isMostlyWords;
  try {
    return await inputs.read(file, {
      keepsText: true,
      ...((indicators || categories.length > 0 || (target !== undefined && flags.labels !== false)) && {
        isText,
      }),
    });
  } catch (error) {
    if (!(error instanceof WellposedError && /found "\p{L}.*"; expected a number$/u.test(error.message)))
      throw error;
    const advice = indicators || target !== undefined ? '--categories COLUMN' : '--indicators';
    throw new WellposedError(error.code, `${error.message} (if the column holds categories, give ${advice})`);
  }
}

async function readProblem([first, second]: string[], flags: Own, inputs: Inputs): Promise<Read> {
  const { target, indicators, categories } = flags;
  if (second !== undefined && target !== undefined)
    throw usageError('give a file for b or --target; found both');
  const file = await inputs.open(first);
  if ((second ?? target) !== undefined) {
    const table = await readTable(file, flags, inputs);
    const needsDesign = target !== undefined || indicators || categories || 'texts' in table;
    const design = needsDesign
      ? await about(file.name, () => designOf(table, flags, inputs.note))
      : undefined;
    return [design?.A ?? table, design?.b ?? (await inputs.read(second, { vector: true })), design];
  }
  const names = (await variablesOf(file)).map((name) => name.replace(/^\//, ''));
  if (!names.includes('A') || !names.includes('b'))
    throw usageError(
      'b is missing: give a second file, or --target COLUMN, or one file with the variables A and b',
    );
  return [await inputs.read({ ...file, variable: 'A' }), await inputs.read({ ...file, variable: 'b' })];
}

function checkOwnFlags({ model, out, report, uncertainty, level, samples }: Own): void {
  if (!uncertainty && (level ?? samples) !== undefined)
    throw usageError('--level and --samples need --uncertainty');
  if (model === undefined) return;
  if ([out, report].some((other) => other !== undefined && resolve(other) === resolve(model)))
    throw usageError(`${model} is named for two outputs`);
  if (![undefined, 'json'].includes(formatOfPath(model)))
    throw usageError(`--model writes JSON; found the name ${model}`);
  checkWritable(model);
}

/** What a task for one real b adds: error bars, measures of the fit, and the model file. */
function fitParts(task: Task, flags: Own, described: Described, names: string[] | undefined): Partial<Task> {
  const { model, level, samples } = flags;
  if (model !== undefined) checkSavable(described);
  return {
    ...(flags.uncertainty && {
      method: (A, b, options) => uncertainty(A, b, { ...options, level, samples } as UncertaintyOptions),
      table: ([result]) => intervalTable(result, names),
    }),
    async review(given, options): Promise<object> {
      const result = { ...given, intercept: given.intercept ?? given.intercepts?.[0] };
      if (model !== undefined)
        await writeAtomically(model, [
          `${JSON.stringify(modelOf(described, result, options), undefined, 2)}\n`,
        ]);
      return qualityOf(task, result, options);
    },
  };
}

function asComplex(array: Stored): Stored {
  if (array.complex) return array;
  const paired = (values: Float64Array): Float64Array =>
    joinColumns([values, new Float64Array(values.length)]);
  return {
    ...array,
    complex: true,
    ...('value' in array ? { value: paired(array.value) } : { data: paired(array.data) }),
  };
}

async function prepare(files: string[], flags: Own, inputs: Inputs): Promise<Task> {
  checkOwnFlags(flags);
  const [left, given, design] = await readProblem(files, flags, inputs);
  const problem = [left, given];
  const complex = problem.some((array) => array.complex);
  const [matrix, right] = complex ? problem.map(asComplex) : problem;
  const A = await about(files[0], () => asMatrix(matrix));
  const b = toDense(right);
  const [rows, cols = 1] = shapeOf(matrix);
  const count = sizeOf(b.shape) / rows;
  if (count !== 1 && (complex || b.shape.length !== 2 || b.shape[0] !== rows)) {
    const message = `b (${files.at(-1)}) is ${b.shape.join(' × ')}; expected ${rows} entries, since A is ${rows} × ${cols}`;
    throw new WellposedError('SHAPE_MISMATCH', message);
  }
  const stranger = b.rowNames ? (A.rowNames?.findIndex((name, i) => name !== b.rowNames?.[i]) ?? -1) : -1;
  if (stranger >= 0)
    inputs.note(`A and b label row ${stranger + 1} differently; rows are paired by position`);
  const shape = flags.shape ?? [cols];
  if (sizeOf(shape) !== cols)
    throw usageError(`--shape has ${sizeOf(shape)} entries; expected ${cols}, the columns of A`);
  const rowNames = shape.length === 1 ? A.columnNames : undefined;
  const columnNames = shape.length > 1 ? undefined : count > 1 ? b.columnNames : rowNames && ['x'];
  const task: Task = {
    A,
    data: columnsOf(b.data, count),
    shape,
    isRegression:
      !complex &&
      shape.length === 1 &&
      (flags.target !== undefined || rowNames !== undefined || flags.loss === 'logistic'),
    output: (results) => ({
      data: joinColumns(results.map(({ x }) => x)),
      shape: count > 1 ? [...shape, count] : [...shape],
      complex,
      rowNames,
      columnNames,
    }),
  };
  if (count === 1 && !complex) {
    const features = Array.from({ length: cols }, (_, j) => ({ name: A.columnNames?.[j] }));
    return { ...task, ...fitParts(task, flags, design ?? { features }, A.columnNames) };
  }
  if (flags.uncertainty || flags.model !== undefined)
    throw usageError('--uncertainty and --model need one column of real numbers for b');
  return task;
}

export function define(command: Command, session: Session): void {
  command
    .argument('<A>', 'the matrix: a file, FILE:VARIABLE, or - for standard input')
    .argument('[b]', 'the data: a row or a column; several columns are solved one by one')
    .option('--target <column>', 'take b from this column of A, by name or by number from 1')
    .optionsGroup('Regression:')
    .option(
      '--indicators',
      'give every category in a column of text, or of true and false, a column of 0 and 1',
    )
    .option(
      '--categories <columns>',
      'do so for these columns, with commas, even if they hold numbers',
      (text) => text.split(','),
    )
    .option('--model <file>', 'save the fit as JSON, for "wellposed predict"')
    .option('--uncertainty', 'add a standard error and an interval for every entry of x')
    .option('--level <number>', 'the probability of an interval (default 0.95)', toNumber)
    .option('--samples <number>', 'how many solves a bootstrap or probing takes (default 200)', toNumber);
  defineSolving(command, session, {
    examples: [
      'A.csv b.csv --penalty l1 --lambda 1',
      'patients.csv --target outcome --penalty l1 --report fit.html',
      'houses.csv --target price --intercept --indicators --uncertainty --model fit.json',
      'problem.mat:K problem.mat:y --noise-std 0.01 --nonnegative --out x.npy',
    ],
    prints: true,
    outputs: ({ model }: Own) => [model],
    prepare,
  });
}
