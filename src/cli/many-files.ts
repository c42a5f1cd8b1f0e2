// One command line for many pictures, whose answers go to a folder under their own names.
import { mkdirSync } from 'node:fs';
import { basename, extname, join, resolve } from 'node:path';
import type { Command } from 'commander';
import { outputFormat } from '../io/write.js';
import { WellposedError } from '../runtime/errors.js';
import { EXIT } from './exit.js';
import { explain, usageError } from './messages.js';
import type { Session } from './session.js';

interface FolderFlags {
  out?: string;
  report?: string;
  outDir?: string;
  outFormat?: string;
}

/** What one run works on. `label` tells it from the others of a folder. */
export interface Job<Flags> {
  readonly files: string[];
  readonly flags: Flags;
  readonly label?: string;
}

export function addFolderFlag(command: Command): void {
  command
    .usage('[options] <input>')
    .argument('[more...]', 'further inputs, with --out-dir')
    .optionsGroup('Output:')
    .option('--out-dir <folder>', "write each answer there, under its input's name")
    .option('--out-format <extension>', "with --out-dir, such as png (default: the input's)");
}

function outputsOf(files: string[], folder: string, extension?: string): string[] {
  const outputs = files.map((file) => {
    const path = file.replace(/(?<=..):[^:/\\]+$/, '');
    const name =
      extension === undefined
        ? basename(path)
        : `${basename(path, extname(path))}.${extension.replace(/^\./, '')}`;
    return join(folder, name);
  });
  const inputs = new Set(files.map((file) => resolve(file)));
  const sources = new Map<string, string>();
  for (const [k, out] of outputs.entries()) {
    outputFormat(out);
    if (inputs.has(resolve(out)))
      throw usageError(`${out} is an input; choose another folder for the outputs`);
    if (sources.has(out))
      throw usageError(`${sources.get(out)} and ${files[k]} would both be written to ${out}`);
    sources.set(out, files[k]);
  }
  return outputs;
}

/** A file that fails does not stop the others. Ctrl-C finishes with the one in hand. */
export async function eachFile<Flags extends FolderFlags>(
  job: Job<Flags>,
  command: Command,
  session: Session,
  run: (job: Job<Flags>) => Promise<void>,
): Promise<void> {
  const { files, flags } = job;
  const { out, report, outDir, outFormat } = flags;
  if (outDir === undefined) {
    if (files.length > 1)
      throw usageError(`found ${files.length} inputs; give --out-dir FOLDER for their answers`);
    if (outFormat !== undefined) throw usageError('--out-format needs --out-dir');
    return run(job);
  }
  if (out !== undefined || report !== undefined)
    throw usageError('--out and --report name one file, and do not go with --out-dir');
  const outputs = outputsOf(files, outDir, outFormat);
  try {
    mkdirSync(outDir, { recursive: true });
  } catch (cause) {
    throw new WellposedError('FILE_ACCESS', `cannot make the folder ${outDir}: ${(cause as Error).message}`, {
      cause,
    });
  }
  const names = command.options.map((option) => option.attributeName());
  const signal = session.catchInterrupts();
  let failures = 0;
  for (const [k, file] of files.entries()) {
    if (signal.aborted) break;
    try {
      await run({
        files: [file],
        flags: { ...flags, out: outputs[k] },
        label: `${k + 1} of ${files.length}: `,
      });
    } catch (error) {
      if (!(error instanceof WellposedError)) throw error;
      failures++;
      const message = error.message.includes(file) ? error.message : `${file}: ${error.message}`;
      session.warn(`error: ${explain(message, names)}\n`);
    }
  }
  if (failures === 0) return;
  session.warn(`error: ${failures} of ${files.length} files failed\n`);
  session.setExitCode(EXIT.badInput);
}
