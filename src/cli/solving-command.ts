// What all solving commands share: their flags, and the path from the files to the outputs.
import type { Command } from 'commander';
import { rangeOf } from '../imaging/channels.js';
import { type Method, overall, type Pipeline, resultOf } from '../imaging/task.js';
import type { Overall } from '../imaging/types.js';
import { checkWritable, writeAtomically } from '../io/disk.js';
import { formatOfPath } from '../io/formats.js';
import type { DenseArray, WriteOptions } from '../io/types.js';
import { encodeFor, outputFormat } from '../io/write.js';
import type { Result } from '../iteration/result.js';
import { sizeOf } from '../runtime/checks.js';
import { configure } from '../runtime/configure.js';
import type { SolveSettings } from '../solve/options.js';
import { solveAny } from '../solve/solve.js';
import { EXIT } from './exit.js';
import { addSolveFlags, type Flags, solveOptionsOf } from './flags.js';
import { addTableFlags, Inputs } from './inputs.js';
import { addFolderFlag, eachFile, type Job as JobOf } from './many-files.js';
import { addExamples, aligned, rounded, usageError, worded } from './messages.js';
import { isJoint, namedMethod } from './named-methods.js';
import type { Report } from './report/page.js';
import type { Session } from './session.js';
import { stretched } from './signal.js';
import { MEANINGS, summaryOf, toJson } from './summary.js';
import { restoreShowing, solveJointly, solveParts, type Task } from './task.js';
import { toNumber } from './values.js';

const MANY_SAMPLES = 2 ** 18;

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
  /** The files that its own flags ask it to write. */
  outputs?(flags: Own): (string | undefined)[];
  /** Whether it takes one input, or several with a folder for the outputs. */
  readonly isPerFile?: boolean;
  prepare(files: string[], flags: Own & Flags, inputs: Inputs): Promise<Task | Pipeline>;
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
  await encodeFor(path, (task.table ?? task.output)(task.data.map(() => blank)), { depth });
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

type Job = JobOf<OutputFlags & Flags>;

/** The answer, with what the report needs to show it. */
type Solved = Pick<Report, 'task' | 'results' | 'output'> & {
  result: Overall;
  seconds: number;
  table?: DenseArray;
};

async function solveGenerally(
  task: Task,
  given: SolveSettings,
  named: Method | undefined,
  { flags }: Job,
  session: Session,
): Promise<Solved> {
  const optionsOf = (part: Task): SolveSettings => ({
    ...(named ? { ...given, method: undefined } : { ...part.defaults?.(given), ...given }),
    ...(flags.report !== undefined && { history: true }),
  });
  if (flags.out !== undefined) await checkFormat(flags.out, task, flags);
  const start = performance.now();
  const joint = isJoint(given);
  if (joint && task.parts?.some(({ A }) => A.rows !== A.cols))
    throw usageError('columns with holes are filled one by one, so the penalty cannot be joint');
  if (named && task.method) throw usageError(`--uncertainty does not apply to the method ${given.method}`);
  const solve = task.method ?? named ?? solveAny;
  // Advice on λ is for `solve`'s own problems.
  const plain = (part: Task): Task => ({ ...part, advise: undefined, parts: part.parts?.map(plain) });
  const preferringOwn = (part: Task): Task => {
    const method = part.ownMethod?.(given);
    return method ? { ...part, method, defaults: undefined, advise: undefined } : part;
  };
  const results = joint
    ? solveJointly(plain(task), solve, optionsOf(task), session)
    : solveParts(
        named ? plain(task) : { ...task, parts: task.parts?.map(preferringOwn) },
        solve,
        optionsOf,
        session,
      );
  const seconds = (performance.now() - start) / 1000;
  const whole = overall(given.history ? results : results.map(({ history: _, ...rest }) => rest), joint);
  const result = { ...whole, ...(await task.review?.(whole, given)) };
  return { task, results, result, output: task.output(results), table: task.table?.(results), seconds };
}

async function restore(
  { signal }: Pipeline,
  own: NonNullable<ReturnType<Pipeline['own']>>,
  given: SolveSettings,
  { flags: { out, depth, report }, label = '' }: Job,
  session: Session,
): Promise<Solved> {
  const { array, shape } = signal;
  const isLarge = array.data.length > MANY_SAMPLES;
  if (out !== undefined) {
    // A corner of a large picture shows as well whether the format can hold it.
    const corner = isLarge && shape.length > 1 ? array.shape.map((length) => Math.min(length, 8)) : undefined;
    const data = new Float64Array(corner ? sizeOf(corner) * (array.complex ? 2 : 1) : array.data.length);
    await encodeFor(
      out,
      corner ? { data, shape: corner, complex: array.complex, depth: array.depth } : { ...array, data },
      { depth },
    );
  }
  const start = performance.now();
  const tiled = restoreShowing(
    own,
    report === undefined ? given : { ...given, history: true },
    { label, isLarge },
    session,
  );
  const seconds = (performance.now() - start) / 1000;
  const { image: output, ...whole } = resultOf(signal, tiled);
  const result = given.history ? whole : { ...whole, history: undefined };
  return { task: { shape, before: array, sample: tiled.sample }, results: [whole], result, output, seconds };
}

async function run<Own>(
  spec: SolvingCommand<Own>,
  job: Job,
  command: Command,
  session: Session,
): Promise<void> {
  const { files, flags } = job;
  const { out, report, json } = flags;
  checkOutputs(flags, spec.prints ?? false);
  const inputs = new Inputs(flags as Flags, session, [out, report, ...(spec.outputs?.(flags as Own) ?? [])]);
  const prepared = await spec.prepare(files, flags as Own & Flags, inputs);
  const { shape } = 'own' in prepared ? prepared.signal : prepared;
  const given = await solveOptionsOf(flags, spec.sets ?? [], shape, inputs);
  const named = await namedMethod(given.method, flags.set !== undefined);
  inputs.finish();
  const own = 'own' in prepared && !named && prepared.own(given);
  const { task, results, result, output, table, seconds } = await (own
    ? restore(prepared, own, given, job, session)
    : solveGenerally('own' in prepared ? prepared.task() : prepared, given, named, job, session));
  const summary = summaryOf(result, seconds);

  if (out !== undefined) await writeSolution(out, table ?? output, flags, inputs);
  if (report !== undefined) {
    const { reportPage } = await import('./report/page.js');
    const title = ['wellposed', ...(command.parent?.args ?? [])].join(' ');
    const [part] = ('parts' in task && task.parts) || [];
    const shown = part ? { task: part, output: part.output(results.slice(0, 1)) } : { task, output };
    await writeAtomically(report, [
      reportPage({
        title,
        ...shown,
        results,
        result,
        summary,
        notes: inputs.notes,
        options: named ? undefined : given,
      }),
    ]);
  }
  const file = job.label === undefined ? undefined : files[0];
  if (file !== undefined && !json) session.print(aligned([['file', file]]));
  if (json) session.print(`${toJson({ file, ...result, names: output.rowNames })}\n`);
  else if (out !== undefined || !spec.prints) session.print(aligned(summary));
  else {
    const { data, complex, rowNames, columnNames } = output;
    const pairs = { data, shape: [data.length / 2, 2], columnNames: ['real', 'imaginary'] };
    const list = table ?? {
      data,
      shape: [data.length / results.length, results.length],
      rowNames,
      columnNames,
    };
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
  if (spec.isPerFile) addFolderFlag(command);
  addSolvingFlags(command, spec).action(() => {
    const job = { files: command.args, flags: command.opts<OutputFlags & Flags>() };
    if (job.flags.threads !== undefined) configure({ threads: job.flags.threads });
    const runOne = (one: Job): Promise<void> => run(spec, one, command, session);
    return spec.isPerFile ? eachFile(job, command, session, runOne) : runOne(job);
  });
}
