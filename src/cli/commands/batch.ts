import type { Command } from 'commander';
import { hashOf, Packer } from '../../batch/parcel.js';
import { createPool } from '../../batch/pool.js';
import { connectQueue } from '../../batch/queue/connect.js';
import type { BatchOptions, BatchSolver, Problem } from '../../batch/types.js';
import { pack } from '../../batch/wire.js';
import { checkWritable } from '../../io/disk.js';
import { about, checkReadOptions } from '../../io/open.js';
import { asMatrix } from '../../io/views.js';
import type { OperatorLike } from '../../operators/types.js';
import { isJointProblem } from '../../solve/joint.js';
import { solveAny } from '../../solve/solve.js';
import { addWorkerFlags, complainTo, redisFromEnvironment, type WorkerFlags } from '../batch/flags.js';
import { Journal } from '../batch/journal.js';
import { ProgressBar } from '../batch/progress.js';
import { sinkFor } from '../batch/sink.js';
import { openSource, type Row, type Source } from '../batch/source.js';
import { EXIT } from '../exit.js';
import { addSolveFlags, type Flags, solveOptionsOf } from '../flags.js';
import { addTableFlags, Inputs } from '../inputs.js';
import { addExamples, aligned, explain, rounded, usageError, worded } from '../messages.js';
import type { Session } from '../session.js';
import { toNumber } from '../values.js';

interface Own extends WorkerFlags {
  out?: string;
  restart?: boolean;
  inFlight?: number;
  shape?: number[];
  dataHeader?: boolean;
  dataLabels?: boolean;
  dataSkip?: number;
  dataIgnore?: string[];
}

const MOST_WARNINGS = 10;

function startSolver(flags: Own, session: Session): BatchSolver | Promise<BatchSolver> {
  const { workers, threads, queue, inFlight } = flags;
  const redis = flags.redis ?? ((workers ?? threads) === undefined ? redisFromEnvironment() : undefined);
  if (redis !== flags.redis) session.warn('using the queue at WELLPOSED_REDIS_URL\n');
  if (redis === undefined && queue !== undefined) throw usageError('--queue needs --redis');
  if (redis === undefined && inFlight !== undefined) throw usageError('--in-flight needs --redis');
  if (redis === undefined) return createPool({ workers, threads });
  if ((workers ?? threads) !== undefined)
    throw usageError('with --redis, give --workers and --threads to "wellposed worker"');
  return connectQueue({ redis, queue, inFlight, onError: complainTo(session) });
}

async function* problemsOf(
  rows: AsyncIterable<Row> | Iterable<Row>,
): AsyncIterable<Problem<{ progress: number; name?: string; fault?: string }>> {
  for await (const { b, name, progress } of rows)
    yield typeof b === 'string' ? { b: [], id: { progress, name, fault: b } } : { b, id: { progress, name } };
}

async function solveInto(
  journal: Journal,
  solver: BatchSolver,
  source: Source,
  job: { A: OperatorLike; options: BatchOptions; signal: AbortSignal },
  session: Session,
): Promise<void> {
  const { state } = journal;
  const bar = new ProgressBar(session);
  let failures = 0;
  const told = new Set<string>();
  try {
    for await (const { id, result, error } of solver.solveAll(problemsOf(source.rows(state.records)), job)) {
      const index = state.records;
      if (result) await journal.add({ index, name: id?.name, result });
      else {
        const message = id?.fault ?? error.message;
        await journal.add({ index, name: id?.name, error: new Error(message) });
        bar.clear();
        if (failures++ < MOST_WARNINGS)
          session.warn(`warning: right-hand side ${index}: ${explain(message, [])}\n`);
      }
      // Most warnings are about A, and so come with every result. Each kind is worded once, and counted.
      for (const warning of result?.warnings.filter(({ code }) => !told.has(code)) ?? []) {
        told.add(warning.code);
        bar.clear();
        session.warn(`warning: right-hand side ${index}: ${worded(warning)}\n`);
      }
      bar.update(state.records, id?.progress ?? 0);
    }
  } finally {
    bar.clear();
  }
}

async function run([matrixFile, dataFile]: string[], flags: Own & Flags, session: Session): Promise<void> {
  const { out, restart = false } = flags;
  if (out === undefined) throw usageError('say where the answers should go, with --out FILE');
  checkWritable(out);
  const inputs = new Inputs(flags as Flags, session, [out]);
  const matrix = await inputs.read(matrixFile);
  const A = await about(matrixFile, () => asMatrix(matrix));
  const { takenFlag } = inputs;
  if (takenFlag)
    inputs.note(`--${takenFlag} is applied to ${matrixFile}; --data-${takenFlag} is for ${dataFile}`);
  const { dataHeader: header, dataLabels: labels, dataSkip: skip, dataIgnore: ignore } = flags;
  const source = await openSource(
    dataFile,
    A.rows,
    inputs,
    checkReadOptions({ header, labels, skip, ignore }, 'a table'),
  );
  const options = await solveOptionsOf(flags, [], flags.shape ?? [A.cols], inputs);
  if (isJointProblem(options))
    throw usageError(
      'the penalty joint-sparse makes one problem of all right-hand sides; use "wellposed solve"',
    );
  // Options that no right-hand side could mend are refused once, here.
  solveAny(A, new Float64Array(A.rows).fill(1), { ...options, maxIterations: 0 });
  inputs.finish();
  const sink = sinkFor(out, A.cols, source.hasNames);
  if (source.hasNames && /\.npy$/i.test(out))
    inputs.note(`${out} cannot hold the names of the rows; .csv and .jsonl can`);
  const packer = new Packer();
  const identity = hashOf(pack([packer.parcel(A, 'A').hash, packer.options(options, []), source.identity]));

  const solver = await startSolver(flags, session);
  const signal = session.catchInterrupts() as AbortSignal;
  const start = performance.now();
  try {
    const journal = new Journal(out, sink, identity, restart);
    const { state } = journal;
    if (state.records > 0) session.warn(`resuming after ${state.records} right-hand sides\n`);
    try {
      await journal.save();
      await solveInto(journal, solver, source, { A, options, signal }, session);
    } catch (error) {
      await journal.suspend();
      if (!signal.aborted) throw error;
      session.warn(
        `interrupted after ${state.records} right-hand sides; the same command goes on from there\n`,
      );
      return session.setExitCode(signal.reason === 'SIGTERM' ? EXIT.SIGTERM : EXIT.SIGINT);
    }
    await journal.finish();
    const { records, failed, unconverged, warned } = state;
    session.print(
      aligned([
        ['converged', String(records - failed - unconverged)],
        ['not converged', String(unconverged)],
        ['failed', String(failed)],
        ...Object.entries(warned).map(([code, count]) => [`warned ${code}`, String(count)] as const),
        ['time', `${rounded((performance.now() - start) / 1000)} s`],
      ]),
    );
    if (failed + unconverged > 0) session.setExitCode(EXIT.notConverged);
  } finally {
    await solver.close();
  }
}

export function define(command: Command, session: Session): void {
  command
    .argument('<A>', 'the matrix: a file or FILE:VARIABLE')
    .argument('<B>', 'one right-hand side a row: a table, .npy, HDF5 or .jsonl of any size, or another array')
    .optionsGroup('Output:')
    .option('-o, --out <file>', 'one answer a row, in order: .jsonl, .csv, or .npy for the solutions alone')
    .option('--restart', 'discard an unfinished run instead of resuming it');
  addWorkerFlags(command).option(
    '--in-flight <number>',
    "chunks under way in Redis; twice the workers' threads (default 64)",
    toNumber,
  );
  addTableFlags(addSolveFlags(command, []))
    .option('--data-header', 'the first row of B holds names, such as wavelengths')
    .option('--no-data-header', 'it holds data')
    .option('--data-labels', 'the first column of B holds names')
    .option('--no-data-labels', 'it holds data')
    .option('--data-skip <lines>', 'lines to pass over at the top of B', toNumber)
    .option('--data-ignore <columns>', 'columns of B to leave out, with commas', (text) => text.split(','))
    .action(() => run(command.args, command.opts(), session));
  addExamples(
    command,
    'A.npy spectra.npy --nonnegative --out abundances.npy',
    'A.csv b.csv --penalty l1 --lambda 0.1 --out x.jsonl --redis redis://localhost:6379',
  );
}
