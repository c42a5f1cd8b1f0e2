import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { type ErrorCode, WellposedError } from '../runtime/errors.js';
import { COMMANDS } from './commands/index.js';
import { EXIT, EXIT_HELP } from './exit.js';
import { explain } from './messages.js';
import { withoutSecrets } from './secrets.js';
import type { Session } from './session.js';
import { toValue } from './values.js';

const NOT_THE_INPUT: readonly ErrorCode[] = ['WORKER_FAILED', 'RUNTIME_UNAVAILABLE', 'DISPOSED'];

/** A flag whose value is optional must not take a file's name for it, so there it goes to the end of the flags. */
function withFilesSpared(words: readonly string[], command: Command | undefined): string[] {
  const flags = command?.options.filter(({ optional, flags }) => optional && !/file|value/.test(flags)) ?? [];
  const end = words.includes('--') ? words.indexOf('--') : words.length;
  const isValue = (word = ''): boolean =>
    typeof toValue(word) !== 'string' || (/^\w*$/.test(word) && !existsSync(word));
  const isBare = (word: string, k: number): boolean =>
    flags.some(({ long }) => long === word) && !isValue(words[k + 1]);
  const before = words.slice(0, end);
  return [...before.filter((word, k) => !isBare(word, k)), ...before.filter(isBare), ...words.slice(end)];
}

/** Runs one command line, and sets the exit code. */
export async function runProgram(words: readonly string[], terminal: Session): Promise<void> {
  const session: Session = { ...terminal, warn: (text) => terminal.warn(withoutSecrets(text, words)) };
  const width = (): number => session.columns;
  const program = new Command('wellposed')
    .description('Regularised inverse problems and sparse recovery.')
    .version(createRequire(import.meta.url)('#manifest').version)
    .configureOutput({
      writeOut: session.print,
      writeErr: session.warn,
      getOutHelpWidth: width,
      getErrHelpWidth: width,
    })
    .exitOverride()
    .addHelpText('after', '\nExample:\n  wellposed deblur in.png --gaussian 2 --noise-std 0.01 --out out.png')
    .addHelpText('afterAll', `\n${EXIT_HELP}`);
  const asked = words[0] === 'help' ? words[1] : words[0];
  for (const { name, summary, load } of COMMANDS) {
    const command = program.command(name).description(summary);
    if (name === asked) (await load()).define(command, session);
  }
  try {
    await program.parseAsync(
      withFilesSpared(
        words,
        program.commands.find((command) => command.name() === asked),
      ),
      { from: 'user' },
    );
  } catch (error) {
    if (error instanceof CommanderError)
      return session.setExitCode(error.exitCode === 0 ? EXIT.success : EXIT.badInput);
    if (!(error instanceof WellposedError)) throw error;
    const flags = program.commands.flatMap((command) =>
      command.options.map((option) => option.attributeName()),
    );
    session.warn(`error: ${explain(error.message, flags)}\n`);
    session.setExitCode(NOT_THE_INPUT.includes(error.code) ? EXIT.failure : EXIT.badInput);
  }
}
