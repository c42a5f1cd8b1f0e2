// What all solving commands share: their flags, and the path from the files to the outputs.
import type { Command } from 'commander';
import { rangeOf } from '../imaging/channels.js';
import { overall } from '../imaging/task.js';
import { checkWritable, writeAtomically } from '../io/disk.js';
import { formatOfPath } from '../io/formats.js';
import type { DenseArray, WriteOptions } from '../io/types.js';
import { encodeFor, outputFormat } from '../io/write.js';
import type { Result } from '../iteration/result.js';
import { configure } from '../runtime/configure.js';
import type { SolveSettings } from '../solve/options.js';
import { solveAny } from '../solve/solve.js';
import { EXIT } from './exit.js';
import { addSolveFlags, type Flags, solveOptionsOf } from './flags.js';
import { addTableFlags, Inputs } from './inputs.js';
import { addExamples, aligned, rounded, usageError, worded } from './messages.js';
import { isJoint, namedMethod } from './named-methods.js';
import type { Session } from './session.js';
import { stretched } from './signal.js';
import { MEANINGS, summaryOf, toJson } from './summary.js';
import { solveJointly, solveParts, type Task } from './task.js';
import { toNumber } from './values.js';

export interface OutputFlags extends Pick<WriteOptions, 'depth'> {
  out?: string;
  report?: string;
  json?: boolean;
  stretch?: boolean;
  threads?: number;
}

export interface SolvingCommand<Own> {
  readonly examples: readonly string[];
  /** The options of `solve` that the command sets itself. */
  readonly sets?: readonly string[];
  /** Whether the answer is fit to print, so that no output file is needed. */
  readonly prints?: boolean;
  prepare(files: string[], flags: Own & Flags, inputs: Inputs): Promise<Task>;
}

function addOutputFlags(command: Command): Command {
  return command
    .optionsGroup('Output:')
    .option('-o, --out <file>', 'write the solution, in the format of the extension')
    .option('--json', 'print the result as JSON')
    .option('--report <file>', 'write an HTML page with plots of the fit and the convergence')
    .option(
      '--depth <bits>',
      'of a picture: 8 or 16, or for TIFF also 32 or 64 (default: as the input)',
      toNumber,
    )
    .option('--stretch', 'scale the written values to run from 0 to 1');
}

export function checkOutputs({ out, report, json, depth, stretch }: OutputFlags, prints: boolean): void {
  if (!(out || report || json || prints))
    throw usageError('say where the answer should go, with --out FILE, --report FILE or --json');
  if (out === undefined && (depth !== undefined || stretch))
    throw usageError('--depth and --stretch need --out');
  if (out !== undefined) outputFormat(out);
  if (report !== undefined && formatOfPath(report))
    throw usageError(`--report writes an HTML page; found the name ${report}`);
  for (const path of [out, report].filter((name) => name !== undefined)) {
    checkWritable(path);
  }
}

/** Writes a blank answer to nowhere, to learn before the solve whether the format can hold it. */
async function checkFormat(path: string, task: Task, { depth }: OutputFlags): Promise<void> {
  const blank = { x: new Float64Array(task.A.cols) } as Result;
  await encodeFor(path, task.output(task.data.map(() => blank)), { depth });
}

export async function writeSolution(
  path: string,
  array: DenseArray,
  { depth, stretch }: OutputFlags,
  inputs: Inputs,
): Promise<void> {
  const format = outputFormat(path);
  const hasIntegers =
    format === 'png' || format === 'jpeg' || (format === 'tiff' && (depth ?? array.depth ?? 32) < 32);
  const [least, most] = rangeOf(array.data);
  if (hasIntegers && !stretch && (least < -0.5 || most > 1.5 || (most < 0.1 && array.depth !== 16)))
    inputs.note(
      `the values run from ${rounded(least)} to ${rounded(most)}, and ${path} holds 0 to 1; consider --stretch or a .tif`,
    );
  await writeAtomically(path, await encodeFor(path, stretch ? stretched(array) : array, { depth }));
}

async function run<Own>(spec: SolvingCommand<Own>, command: Command, session: Session): Promise<void> {
  const flags = command.opts<OutputFlags & Flags>();
  const { out, report, json, threads } = flags;
  checkOutputs(flags, spec.prints ?? false);
  if (threads !== undefined) configure({ threads });
  const inputs = new Inputs(flags as Flags, session, [out, report]);
  const task = await spec.prepare(command.args, flags as Own & Flags, inputs);
  const given = await solveOptionsOf(flags, spec.sets ?? [], task.shape, inputs);
  const named = await namedMethod(given.method, flags.set !== undefined);
  const optionsOf = (part: Task): SolveSettings => ({
    ...(named ? { ...given, method: undefined } : { ...part.defaults?.(given), ...given }),
    ...(report !== undefined && { history: true }),
  });
  inputs.finish();
  if (out !== undefined) await checkFormat(out, task, flags);

  const start = performance.now();
  const joint = isJoint(given);
  if (joint && task.parts?.some(({ A }) => A.rows !== A.cols))
    throw usageError('columns with holes are filled one by one, so the penalty cannot be joint');
  const solve = named ?? solveAny;
  const results = joint
    ? solveJointly(task, solve, optionsOf(task), session)
    : solveParts(task, solve, optionsOf, session);
  const seconds = (performance.now() - start) / 1000;
  const output = task.output(results);
  const result = overall(given.history ? results : results.map(({ history: _, ...rest }) => rest), joint);
  const summary = summaryOf(result, seconds);

  if (out !== undefined) await writeSolution(out, output, flags, inputs);
  if (report !== undefined) {
    const { reportPage } = await import('./report/page.js');
    const title = ['wellposed', ...(command.parent?.args ?? [])].join(' ');
    const [part] = task.parts ?? [];
    const shown = part ? { task: part, output: part.output(results.slice(0, 1)) } : { task, output };
    await writeAtomically(report, [
      reportPage({ title, ...shown, results, result, summary, notes: inputs.notes }),
    ]);
  }
  if (json) session.print(`${toJson({ ...result, names: output.rowNames })}\n`);
  else if (out !== undefined || !spec.prints) session.print(aligned(summary));
  else {
    const { data, complex, rowNames, columnNames } = output;
    const pairs = { data, shape: [data.length / 2, 2], columnNames: ['real', 'imaginary'] };
    const list = { data, shape: [data.length / results.length, results.length], rowNames, columnNames };
    for (const piece of await encodeFor('x.csv', complex ? pairs : list)) session.print(piece);
    session.warn(aligned(summary));
  }
  conclude(result, session);
}

/** Prints the warnings, and sets the exit code. */
export function conclude(result: Result, session: Session): void {
  for (const warning of result.warnings) session.warn(`warning: ${worded(warning)}\n`);
  if (result.converged) return;
  session.warn(`warning: ${MEANINGS[result.status]}. The best iterate was kept.\n`);
  session.setExitCode(EXIT.notConverged);
}

/** Adds the flags and the examples of a solving command. */
export function addSolvingFlags(
  command: Command,
  { sets = [], examples }: Pick<SolvingCommand<unknown>, 'sets' | 'examples'>,
): Command {
  addSolveFlags(addOutputFlags(command), sets)
    .optionsGroup('Iteration:')
    .option('--threads <number>', 'how many threads share the work', toNumber);
  return addExamples(addTableFlags(command), ...examples);
}

/** Completes a command that has its arguments and its own flags. */
export function defineSolving<Own>(command: Command, session: Session, spec: SolvingCommand<Own>): void {
  addSolvingFlags(command, spec).action(() => run(spec, command, session));
}
