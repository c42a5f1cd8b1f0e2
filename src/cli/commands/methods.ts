import type { Command } from 'commander';
import { CONSTRAINT_OPTIONS } from '../../functions/constraints/read-constraints.js';
import { LOSS_NAMES, METHODS, optionsOf, PENALTY_NAMES, RULES } from '../../solve/catalogue.js';
import { addExamples, aligned, hyphenated } from '../messages.js';
import { NAMED_METHODS } from '../named-methods.js';
import type { Session } from '../session.js';

function listing(penalties: Record<string, string[]>, constraints: string[]): string {
  const rows = (lists: Readonly<Record<string, readonly string[]>>): string =>
    aligned(
      Object.entries(lists).map(([name, list]) => [name, list.join(', ')]),
      '  ',
    );
  return [
    `Penalties (--penalty), with their own flags:\n${rows(penalties)}  joint-sparse makes all columns of b share a support.\n`,
    `Constraints:\n  ${constraints.join(', ')}\n`,
    `Data terms (--loss):\n  ${LOSS_NAMES.join(', ')}\n`,
    `Rules that choose λ (--lambda):\n  ${RULES.join(', ')}\n`,
    `Methods (--method), by problem; without the flag the library picks one:\n${rows(METHODS)}`,
    `Methods with a problem of their own (--method, with --set NAME=VALUE for their options):\n${NAMED_METHODS.map((name) => `  ${name}\n`).join('')}`,
  ].join('\n');
}

export function define(command: Command, session: Session): void {
  addExamples(command.option('--json', 'print JSON'), '').action(({ json }: { json?: boolean }) => {
    const flagsFor = (options: readonly string[]): string[] => options.map((name) => `--${hyphenated(name)}`);
    const constraints = flagsFor(CONSTRAINT_OPTIONS);
    const penalties = Object.fromEntries(
      PENALTY_NAMES.map((name) => [
        name,
        flagsFor(optionsOf(name)).filter((flag) => !constraints.includes(flag)),
      ]),
    );
    const all = {
      penalties,
      constraints,
      losses: LOSS_NAMES,
      rules: RULES,
      methods: METHODS,
      functions: NAMED_METHODS,
    };
    session.print(json ? `${JSON.stringify(all)}\n` : listing(penalties, constraints));
  });
}
