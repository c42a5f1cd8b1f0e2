// Wording for the terminal.
import type { Command } from 'commander';
import type { Warning } from '../iteration/result.js';
import { WellposedError } from '../runtime/errors.js';

export function usageError(message: string): WellposedError {
  return new WellposedError('INVALID_ARGUMENT', message);
}

/** noiseStd becomes noise-std. */
export function hyphenated(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** Text from a file must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, '\ufffd');
}

/** A warning with its code, by which the manual lists it. */
export function worded({ code, message }: Warning): string {
  return printable(`${message} (${code})`);
}

export function rounded(value: number): string {
  const size = Math.abs(value);
  return size !== 0 && (size < 1e-3 || size >= 1e6)
    ? value.toExponential(3)
    : String(Number(value.toPrecision(5)));
}

/** Pairs of a name and a value, in two columns. */
export function aligned(rows: readonly (readonly [string, string])[], indent = ''): string {
  const width = Math.max(...rows.map(([name]) => name.length)) + 2;
  return rows
    .map(([name, value]) => `${indent}${printable(name.padEnd(width) + value).trimEnd()}\n`)
    .join('');
}

export function addExamples(command: Command, ...lines: string[]): Command {
  const examples = lines.map((line) => `  wellposed ${command.name()} ${line}`.trimEnd());
  return command.addHelpText('after', `\nExamples:\n${examples.join('\n')}`);
}

/** Insertions, deletions, substitutions and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const swap =
        j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? rows[i - 2][j - 2] + 1 : Infinity;
      row[j] = Math.min(
        rows[i - 1][j] + 1,
        row[j - 1] + 1,
        rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]),
        swap,
      );
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

/** The library refuses a word by quoting it and its choices, so the nearest can be found without a second list. */
function suggestionFor(message: string): string | undefined {
  const found = /(?:found|no column|no array named) "([^"]*)"/.exec(message)?.[1];
  const list = /(?:one of|variable from) (.*?)(?:;| or a |$)/.exec(message)?.[1];
  if (found === undefined || list === undefined) return undefined;
  const choices = list.split(', ').map((choice) => choice.replace(/^['"]|['"]$/g, ''));
  const distances = choices.map((choice) => editDistance(found.toLowerCase(), choice.toLowerCase()));
  const least = Math.min(...distances);
  return least <= Math.max(1, found.length / 3)
    ? choices.filter((_, k) => distances[k] === least).join(' or ')
    : undefined;
}

/** A message of the library's in the terms of the command line. `options` are the names that have flags. */
export function explain(message: string, options: readonly string[]): string {
  // A function's list of its options is what --set takes.
  if (message.includes('; expected any of ')) return printable(message);
  const asFlag = (name: string): string => (options.includes(name) ? `--${hyphenated(name)}` : name);
  const text = message
    .replace(/set header to true or false/, 'give --header or --no-header')
    .replace('choose a variable', 'choose a variable, as FILE:NAME,')
    .replace(/(?<=^|\bset |\bthe option )\w+(?=[ ,]|$)|(?<=^| )[a-z]\w*[A-Z]\w*(?=[ ,;]|$)/g, asFlag)
    .replace('level: noise,', 'level: --noise,');
  const suggestion = suggestionFor(message);
  return printable(text) + (suggestion ? `\n(Did you mean ${printable(suggestion)}?)` : '');
}
