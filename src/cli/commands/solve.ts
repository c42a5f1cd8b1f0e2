import type { Command } from 'commander';
import { columnsOf, joinColumns } from '../../imaging/channels.js';
import { about, variablesOf } from '../../io/open.js';
import { matrixShape, shapeOf, toDense, toReal } from '../../io/stored.js';
import { findColumn } from '../../io/table/layout.js';
import type { DenseArray, Stored } from '../../io/types.js';
import { asMatrix } from '../../io/views.js';
import { sizeOf } from '../../runtime/checks.js';
import { describe, WellposedError } from '../../runtime/errors.js';
import type { Inputs } from '../inputs.js';
import { usageError } from '../messages.js';
import type { Session } from '../session.js';
import { defineSolving } from '../solving-command.js';
import type { Task } from '../task.js';

interface Own {
  target?: string;
  shape?: number[];
}

function splitTarget(
  array: Stored,
  target: string,
  note: (text: string) => void,
): [A: DenseArray, b: DenseArray] {
  const [rows, cols] = matrixShape(array, 'a table');
  const { data, columnNames, rowNames } = toReal(array, 'a table');
  const column = findColumn(target, columnNames, cols);
  if (cols === 1) throw usageError('the target is the only column; expected at least one more');
  if (columnNames?.[column] !== target && (columnNames || rowNames))
    note(
      `the target is column ${column + 1} of the numbers${columnNames ? `, ${describe(columnNames[column])}` : ''}`,
    );
  const b = new Float64Array(rows).map((_, i) => data[i * cols + column]);
  // The rows close up in place, since a table can be large.
  for (let i = 0; i < rows; i++) {
    data.copyWithin(i * (cols - 1), i * cols, i * cols + column);
    data.copyWithin(i * (cols - 1) + column, i * cols + column + 1, (i + 1) * cols);
  }
  const A = {
    data: data.subarray(0, rows * (cols - 1)),
    shape: [rows, cols - 1],
    columnNames: columnNames?.toSpliced(column, 1),
  };
  return [A, { data: b, shape: [rows], rowNames }];
}

async function readProblem(
  [first, second]: string[],
  target: string | undefined,
  inputs: Inputs,
): Promise<[Stored, Stored]> {
  if (second !== undefined && target !== undefined)
    throw usageError('give a file for b or --target; found both');
  if (second !== undefined) return [await inputs.read(first), await inputs.read(second, { vector: true })];
  const file = await inputs.open(first);
  if (target !== undefined) {
    const table = await inputs.read(file);
    return about(file.name, () => splitTarget(table, target, inputs.note));
  }
  const names = (await variablesOf(file)).map((name) => name.replace(/^\//, ''));
  if (!names.includes('A') || !names.includes('b'))
    throw usageError(
      'b is missing: give a second file, or --target COLUMN, or one file with the variables A and b',
    );
  return [await inputs.read({ ...file, variable: 'A' }), await inputs.read({ ...file, variable: 'b' })];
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
  const problem = await readProblem(files, flags.target, inputs);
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
  return {
    A,
    data: columnsOf(b.data, count),
    shape,

    output: (results) => ({
      data: joinColumns(results.map(({ x }) => x)),
      shape: count > 1 ? [...shape, count] : [...shape],
      complex,
      rowNames,
      columnNames,
    }),
  };
}

export function define(command: Command, session: Session): void {
  command
    .argument('<A>', 'the matrix: a file, FILE:VARIABLE, or - for standard input')
    .argument('[b]', 'the data: a row or a column; several columns are solved one by one')
    .option('--target <column>', 'take b from this column of A, by name or by number from 1');
  defineSolving(command, session, {
    examples: [
      'A.csv b.csv --penalty l1 --lambda 1',
      'patients.csv --target outcome --penalty l1 --report fit.html',
      'problem.mat:K problem.mat:y --noise-std 0.01 --nonnegative --out x.npy',
    ],
    prints: true,
    prepare,
  });
}
