import { type Command, InvalidArgumentError } from 'commander';
import { withHoles } from '../../imaging/holes.js';
import { hasStrength } from '../../imaging/task.js';
import { deadTraces, revived } from '../../io/arrays/segy.js';
import { kronecker } from '../../operators/algebra/kronecker.js';
import { identity } from '../../operators/matrices/diagonal.js';
import { dct } from '../../operators/transforms/dct.js';
import type { SolveSettings } from '../../solve/options.js';
import type { Inputs } from '../inputs.js';
import { usageError } from '../messages.js';
import type { Session } from '../session.js';
import { readSignal } from '../signal.js';
import { defineSolving } from '../solving-command.js';
import type { Task } from '../task.js';

type Range = [first: number, last: number];

/** Without a noise level, the recorded traces are fitted to this share of their norm. */
const MISFIT = 0.005;

function toRanges(text: string): Range[] {
  return text.split(',').map((part) => {
    const [, first, last = first] = /^([1-9]\d*)(?:-(\d+))?$/.exec(part) ?? [];
    if (!(Number(first) <= Number(last)))
      throw new InvalidArgumentError('Expected numbers from 1, such as 3,7-9.');
    return [Number(first), Number(last)];
  });
}

/** Wang and Wang's model: all time samples share a few wavenumbers, here those of a DCT across the traces. */
function sparsityOf({ penalty = 'group' }: SolveSettings, [traces, samples]: number[]): SolveSettings {
  if (penalty === 'group')
    return { penalty, groups: samples, basis: kronecker(dct(traces), identity(samples)) };
  return penalty === 'l1' ? { basis: dct([traces, samples]) } : {};
}

async function prepare(
  [file]: string[],
  { missing = [] }: { missing?: Range[] },
  inputs: Inputs,
): Promise<Task> {
  const section = await readSignal(file, inputs, true);
  const { array, shape } = section;
  if (shape.length !== 2 || section.channels.length > 1)
    throw usageError(`${file}: expected one trace in each row; found an array of ${array.shape.join(' × ')}`);
  const [traces, samples] = shape;
  const beyond = missing.find(([, last]) => last > traces);
  if (beyond) throw usageError(`--missing names trace ${beyond[1]}; ${file} has ${traces}`);
  const dead = array.segy ? deadTraces(array.segy) : [];
  const isMissing = Array.from({ length: traces }, (_, i) => {
    const trace = section.channels[0].subarray(i * samples, (i + 1) * samples);
    const isListed = missing.some(([first, last]) => first <= i + 1 && i + 1 <= last);
    return isListed || dead[i] || trace.every((value) => value === 0) || !trace.every(Number.isFinite);
  });
  const task = withHoles(
    section,
    (k) => isMissing[Math.floor(k / samples)],
    'a missing trace is zero, NaN, dead by its header, or in --missing',
  );
  inputs.note(`${isMissing.filter(Boolean).length} of ${traces} traces are missing`);
  return {
    ...task,
    dataShape: [task.A.rows / samples, samples],
    defaults: (given) => ({
      shape,
      ...sparsityOf(given, shape),
      ...(!hasStrength(given) && { relativeNoise: MISFIT }),
    }),
    output: (results) => ({ ...task.output(results), segy: array.segy && revived(array.segy) }),
  };
}

export function define(command: Command, session: Session): void {
  command
    .description('Fill in missing seismic traces. Recorded traces and SEG-Y headers are kept.')
    .argument('<input>', 'a section with one trace in each row; zero, NaN and dead traces are missing')
    .option('--missing <traces>', 'more traces to replace, from 1, such as 3,7-9', toRanges);
  defineSolving(command, session, {
    examples: [
      'gather.sgy --out filled.sgy',
      'gather.npy --missing 12,40-42 --out filled.npy --report filled.html',
    ],
    sets: ['shape', 'intercept'],
    prepare,
  });
}
