import type { Command } from 'commander';
import { rangeOf } from '../../imaging/channels.js';
import { FORMAT_NAMES } from '../../io/formats.js';
import { variablesOf } from '../../io/open.js';
import { isSparse, shapeOf } from '../../io/stored.js';
import type { TableOptions } from '../../io/types.js';
import { runtimeInfo } from '../../runtime/configure.js';
import { addTableFlags, type Input, Inputs } from '../inputs.js';
import { addExamples, aligned, hyphenated, rounded } from '../messages.js';
import type { Session } from '../session.js';

type Facts = Record<string, string | number | boolean | (string | number)[] | undefined>;

const MOST_NAMES = 20;

async function factsOf(file: Input, inputs: Inputs): Promise<Facts> {
  const array = await inputs.read(file, { missing: true });
  const values = isSparse(array) ? array.value : array.data;
  return {
    file: file.name,
    variable: file.variable,
    format: file.format,
    shape: shapeOf(array),
    complex: array.complex,
    ...(isSparse(array)
      ? { storedEntries: array.row.length }
      : { depth: array.depth, columnNames: array.columnNames, rowNames: array.rowNames }),
    range: values.some(Number.isFinite) ? rangeOf(values) : undefined,
    missing: values.reduce((count, value) => count + Number(!Number.isFinite(value)), 0) || undefined,
  };
}

async function describeFiles(words: readonly string[], inputs: Inputs): Promise<Facts[]> {
  const all: Facts[] = [];
  for (const word of words) {
    const file = await inputs.open(word);
    const names = file.variable === undefined ? await variablesOf(file) : [];
    for (const variable of names.length > 0 ? names : [file.variable]) {
      const unread = (error: Error): Facts => {
        if (names.length < 2) throw error;
        return { file: file.name, variable, unreadable: error.message };
      };
      all.push(await factsOf({ ...file, variable }, inputs).catch(unread));
    }
  }
  return all;
}

function shown(name: string, value: Facts[string]): string {
  if (!Array.isArray(value)) return String(value);
  if (name === 'shape') return value.join(' × ');
  if (name === 'range') return value.map((end) => rounded(Number(end))).join(' to ');
  return `${value.slice(0, MOST_NAMES).join(', ')}${value.length > MOST_NAMES ? ', ...' : ''}`;
}

function listed(facts: Facts): string {
  const known = Object.entries(facts).filter(([, value]) => value !== undefined);
  return aligned(known.map(([name, value]) => [hyphenated(name).replace('-', ' '), shown(name, value)]));
}

export function define(command: Command, session: Session): void {
  command
    .argument('[files...]', 'without any, the version, threads and formats are shown')
    .option('--json', 'print JSON');
  addExamples(addTableFlags(command), 'measurements.csv problem.mat', '').action(
    async (files: string[], flags: TableOptions & { json?: boolean }) => {
      const inputs = new Inputs(flags, session);
      const describeMachine = (): Facts => {
        const { threads, simd } = runtimeInfo();
        return {
          version: command.parent?.version(),
          node: process.versions.node,
          threads,
          simd,
          formats: FORMAT_NAMES,
        };
      };
      const facts = files.length > 0 ? await describeFiles(files, inputs) : describeMachine();
      inputs.finish();
      session.print(flags.json ? `${JSON.stringify(facts)}\n` : [facts].flat().map(listed).join('\n'));
    },
  );
}
