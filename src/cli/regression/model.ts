// A fit as a file of JSON, which later releases will still read.
import { badFile } from '../../io/limits.js';
import type { Result } from '../../iteration/result.js';
import { describe } from '../../runtime/errors.js';
import type { SolveSettings } from '../../solve/options.js';
import { usageError } from '../messages.js';
import type { Design } from './design.js';

const FORMAT = 'wellposed-model';
const VERSION = 1;

/** Columns without names are matched by their place. */
export type ModelColumn =
  | { name?: string; coefficient: number }
  | { name: string; categories: { name: string; coefficient: number }[] };

export interface Model {
  format: typeof FORMAT;
  version: typeof VERSION;
  /** What makes a prediction of the sum: 'logit' gives the probability of the second class. */
  link: 'identity' | 'logit';
  target?: string;
  classes?: readonly string[];
  intercept: number;
  columns: ModelColumn[];
  /** For the reader. Predictions do not depend on it. */
  fit?: object;
}

export type Described = Pick<Design, 'features' | 'target' | 'classes'>;

function repeatedIn(names: readonly (string | undefined)[]): string | undefined {
  const seen = new Set<string>();
  return names.find((name) => name !== undefined && seen.size === seen.add(name).size);
}

export function checkSavable({ features }: Described): void {
  const twin = repeatedIn(features.map(({ name }) => name));
  if (twin !== undefined)
    throw usageError(`--model matches columns by name, and several are named ${describe(twin)}`);
}

export function modelOf(
  { features, target, classes }: Described,
  result: Result,
  options: SolveSettings,
): Model {
  const { x, intercept = 0, lambda, status } = result;
  const { loss = 'squares', quantile, penalty, standardise } = options;
  let next = 0;
  const columns = features.map(({ name, categories, hasReference }): ModelColumn => {
    if (!categories) return { name, coefficient: x[next++] };
    return {
      name: name as string,
      categories: categories.map((own, k) => ({
        name: own,
        coefficient: k === 0 && hasReference ? 0 : x[next++],
      })),
    };
  });
  const link = loss === 'logistic' ? 'logit' : 'identity';
  return {
    format: FORMAT,
    version: VERSION,
    link,
    target,
    classes,
    intercept,
    columns,
    fit: { loss, quantile, penalty, lambda, standardise, status },
  };
}

function isColumn(column: ModelColumn | null, needsName: boolean): boolean {
  if (typeof column !== 'object' || column === null) return false;
  if (needsName ? typeof column.name !== 'string' : column.name !== undefined) return false;
  if (!('categories' in column)) return Number.isFinite(column.coefficient);
  const { categories } = column;
  return (
    needsName &&
    Array.isArray(categories) &&
    categories.every((own) => typeof own?.name === 'string' && Number.isFinite(own.coefficient)) &&
    repeatedIn(categories.map(({ name }) => name)) === undefined
  );
}

export function parseModel(text: string): Model {
  let model: Model | undefined;
  try {
    model = JSON.parse(text);
  } catch {}
  if (model?.format !== FORMAT)
    throw badFile('this is not a model; expected a file that "solve --model" wrote');
  const { version, link, intercept, columns, classes } = model;
  if (version !== VERSION)
    throw badFile(`the model has version ${describe(version)}; this release reads version ${VERSION}`);
  const areWords =
    Array.isArray(classes) && classes.length === 2 && classes.every((name) => typeof name === 'string');
  const soundness = {
    link: link === 'identity' || link === 'logit',
    intercept: Number.isFinite(intercept),
    classes: classes === undefined || areWords,
    columns:
      Array.isArray(columns) &&
      columns.length > 0 &&
      columns.every((column) => isColumn(column, columns[0]?.name !== undefined)) &&
      repeatedIn(columns.map(({ name }) => name)) === undefined,
  };
  const [fault] = Object.entries(soundness).find(([, isSound]) => !isSound) ?? [];
  if (fault) throw badFile(`the model is damaged in its entry "${fault}"`);
  return model;
}
