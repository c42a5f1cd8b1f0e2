// The way of `reconstruct` from the files to the outputs. Unlike the other commands, it never holds all its data.
import { shareOf } from '../../imaging/task.js';
import { wholeOf } from '../../imaging/tomography/reconstruct.js';
import { probeRows, type Row } from '../../imaging/tomography/scan.js';
import { reconstructSlice } from '../../imaging/tomography/slice.js';
import { cleanSinogram, SCAN_OPTIONS, type Survey, surveyOf } from '../../imaging/tomography/survey.js';
import type { ScanOptions } from '../../imaging/tomography/types.js';
import { writeAtomically } from '../../io/disk.js';
import { runsOf } from '../../io/slices.js';
import type { Slice } from '../../io/types.js';
import type { Result } from '../../iteration/result.js';
import { RadonMap } from '../../operators/projections/radon.js';
import { configure } from '../../runtime/configure.js';
import { scope } from '../../runtime/heap.js';
import { type Flags, solveOptionsOf } from '../flags.js';
import { Inputs } from '../inputs.js';
import { aligned, usageError, worded } from '../messages.js';
import { namedMethod } from '../named-methods.js';
import type { Report } from '../report/page.js';
import type { Session } from '../session.js';
import { checkOutputs, conclude, type OutputFlags } from '../solving-command.js';
import { summaryOf, toJson } from '../summary.js';
import { CLEAR_LINE, progressLine } from '../task.js';
import { ScanSource, type SourceFlags } from './source.js';
import { type Blank, gathered, writeSlices } from './volume.js';

export type ScanFlags = Flags &
  OutputFlags &
  SourceFlags &
  Omit<ScanOptions, 'angles'> & { angles?: string; slices?: Slice };

/** The options of `solve` that the command reads itself. */
export const OWN_OPTIONS: readonly string[] = ['shape', 'intercept', 'rowWeights'];

async function surveyFrom(source: ScanSource, flags: ScanFlags, inputs: Inputs): Promise<Survey> {
  const given = SCAN_OPTIONS.flatMap((name) => (flags[name] === undefined ? [] : [[name, flags[name]]]));
  const options: ScanOptions = { ...source.geometry, ...Object.fromEntries(given) };
  if (flags.arc !== undefined) options.angles = undefined;
  if (flags.angles !== undefined) options.angles = await inputs.vector(flags.angles);
  const [views, rays] = source.shape;
  const count = options.angles?.length ?? views;
  if (count !== views) {
    const advice =
      count === rays && source.shape.length === 2
        ? `; try ${flags.transpose ? 'without' : 'with'} --transpose`
        : '';
    throw usageError(`found ${count} angles; expected ${views}, one for each view${advice}`);
  }
  const probes: Row[] = [];
  for (const start of probeRows(source.rowCount))
    for await (const row of source.rows({ start, count: 1, step: 1 })) probes.push(row);
  return surveyOf(probes, options);
}

/** What a report shows of one slice. */
function shownOf(row: Row, result: Result, survey: Survey): Pick<Report, 'task' | 'results' | 'output'> {
  const A = new RadonMap(survey.geometry);
  const before = {
    data: scope(() => cleanSinogram(row, survey).values.toArray()),
    shape: [...A.outputShape],
  };
  const output = { data: result.x, shape: [...A.inputShape] };
  const task = {
    A,
    data: [before.data],
    dataShape: before.shape,
    shape: output.shape,
    before,
    output: () => output,
  };
  return { task, results: [result], output };
}

export async function run(word: string, flags: ScanFlags, title: string, session: Session): Promise<void> {
  const { out, report, json, threads } = flags;
  checkOutputs(flags, false);
  if (threads !== undefined) configure({ threads });
  const inputs = new Inputs(flags as Flags, session, [out, report]);
  const source = await ScanSource.open(word, flags, inputs);
  const [rows] = runsOf([source.rowCount], flags.slices);
  const start = performance.now();
  const survey = await surveyFrom(source, flags, inputs);
  const { shape } = survey.geometry;
  const given = await solveOptionsOf(flags, OWN_OPTIONS, shape, inputs);
  const isDirect = given.method === 'fbp' && flags.set === undefined;
  const named = isDirect ? undefined : await namedMethod(given.method, flags.set !== undefined);
  inputs.finish();
  // A volume may take hours, so these do not wait for its end.
  for (const warning of survey.warnings) session.warn(`warning: ${worded(warning)}\n`);

  const options = { ...given, ...(named && { method: undefined }), signal: session.catchInterrupts() };
  const parts: Omit<Result, 'x'>[] = [];
  let shown: ReturnType<typeof shownOf> | undefined;
  let picture: Float64Array | undefined;
  async function* slices(): AsyncGenerator<Float64Array> {
    for await (const row of source.rows(rows)) {
      const own = shareOf(options, parts.length, rows.count, start);
      const isShown = report !== undefined && parts.length === rows.count >> 1;
      const label = rows.count > 1 ? `slice ${parts.length + 1} of ${rows.count}: ` : '';
      if (isShown) own.history = true;
      if (session.isTerminal) {
        session.warn(CLEAR_LINE + label);
        own.onIteration = progressLine(session, label);
      }
      const result = reconstructSlice(row, survey, own, named);
      if (session.isTerminal) session.warn(CLEAR_LINE);
      if (isShown) shown = shownOf(row, result, survey);
      const { x, history, ...part } = result;
      parts.push(given.history ? { ...part, history } : part);
      if (rows.count === 1) picture = x;
      yield x;
    }
  }

  const blank: Blank =
    rows.count > 1
      ? { shape: [rows.count, ...shape], pageAxes: 1 }
      : { shape: [...shape], depth: source.depth };
  if (out !== undefined) await writeSlices(out, blank, slices(), flags, inputs);
  else if (json) picture = (await gathered(blank, slices())).data;
  else for await (const _ of slices());

  const result = wholeOf(parts, survey);
  const summary = summaryOf(result, (performance.now() - start) / 1000);
  const origin =
    flags.centre !== undefined
      ? 'given'
      : result.warnings.some(({ code }) => code === 'centre-assumed')
        ? 'assumed'
        : 'found';
  summary.push(['centre', `${Number(result.centre.toFixed(2))} (${origin})`]);
  if (rows.count > 1) summary.push(['slices', `${rows.count} of ${shape.join(' × ')}`]);
  if (report !== undefined && shown) {
    const { reportPage } = await import('../report/page.js');
    await writeAtomically(report, [reportPage({ ...shown, title, result, summary, notes: inputs.notes })]);
  }
  session.print(json ? `${toJson({ ...result, x: picture })}\n` : aligned(summary));
  conclude({ ...result, warnings: result.warnings.slice(survey.warnings.length) }, session);
}
