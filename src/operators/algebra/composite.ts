import { WellposedError } from '../../runtime/errors.js';
import { toLinearMap } from '../convert.js';
import { LinearMap, type Lines } from '../linear-map.js';
import { recorded } from '../recipe.js';

/** The parts of a combined operator: all of them, and those that were converted from plain data for it. */
export interface Parts {
  readonly maps: readonly LinearMap[];
  readonly owned: readonly LinearMap[];
}

/** The parts of an operator that the library builds from operators which outlive it. */
export function borrowed(...maps: LinearMap[]): Parts {
  return { maps, owned: [] };
}

/** Throws unless all the parts of `name` have as many rows, or columns, as the first. */
export function checkSameCount(name: string, { maps }: Parts, lines: Lines): void {
  const expected = maps[0].count(lines);
  const index = maps.findIndex((map) => map.count(lines) !== expected);
  if (index < 0) return;
  const message = `operator ${index + 1} of ${name} has ${maps[index].count(lines)} ${lines}; expected ${expected}, like operator 1`;
  throw new WellposedError('SHAPE_MISMATCH', message);
}

/**
 * Converts the arguments of `name`, lets `combine` check and join them, and frees the conversions if that fails.
 * `rest` is what `name` takes after its operators.
 */
export function combineParts<T extends LinearMap>(
  name: string,
  values: readonly unknown[],
  combine: (parts: Parts) => T,
  ...rest: unknown[]
): T {
  if (values.length === 0)
    throw new WellposedError('INVALID_ARGUMENT', `${name} needs at least one operator; found none`);
  const maps: LinearMap[] = [];
  const owned: LinearMap[] = [];
  try {
    for (const [index, value] of values.entries()) {
      const map = toLinearMap(value, `operator ${index + 1} of ${name}`);
      maps.push(map);
      if (map !== value) owned.push(map);
    }
    const combined = combine({ maps, owned });
    return combined instanceof CompositeMap ? recorded(name, [...maps, ...rest], combined) : combined;
  } catch (error) {
    for (const map of owned) map.dispose();
    throw error;
  }
}

/** An operator made of others. Disposing of it leaves the ones that the user made. */
export abstract class CompositeMap extends LinearMap {
  readonly parts: readonly LinearMap[];
  private readonly owned: readonly LinearMap[];

  constructor(rows: number, cols: number, { maps, owned }: Parts) {
    super(rows, cols);
    this.parts = maps;
    this.owned = owned;
  }

  override assertLive(name: string): void {
    super.assertLive(name);
    for (const part of this.parts) part.assertLive(`a part of ${name}`);
  }

  override dispose(): void {
    super.dispose();
    for (const part of this.owned) part.dispose();
  }
}
