// Cutting an array into overlapping boxes.
import type { Shape } from '../linalg/fft.js';

export interface Box {
  readonly start: readonly number[];
  readonly shape: Shape;
}

export interface Tile extends Box {
  /** The part that this tile answers for, from its own corner. These parts fill the array once. */
  readonly own: Box;
  /** Along each axis, its share in a blend with the tiles before it. */
  readonly fades: readonly (readonly number[])[];
}

/** The longest side of a tile, by the number of axes. Such a tile takes some hundred megabytes. */
const SIDES = [2 ** 18, 640, 112];
/** The width over which one tile fades into the next. */
const FADES = [64, 16, 6];

/** Every way to take one item from each list, the last changing fastest. */
export function combinations<T>(lists: readonly (readonly T[])[]): T[][] {
  return lists.reduce<T[][]>(
    (heads, list) => heads.flatMap((head) => list.map((item) => [...head, item])),
    [[]],
  );
}

/** A tile's answer is not used within `guards` of an edge that it shares. Blend them in this order. */
export function tilesOf(shape: Shape, guards: readonly number[]): Tile[] {
  const fade = FADES[shape.length - 1];
  const spans = shape.map((length, axis) => {
    const guard = guards[axis];
    const overlap = 2 * guard + fade;
    const side = Math.max(SIDES[shape.length - 1], 3 * overlap);
    const count = Math.max(1, Math.ceil((length - overlap) / (side - overlap)));
    const startOf = (k: number): number => Math.round((k * (length - overlap)) / count);
    return Array.from({ length: count }, (_, k) => {
      const [isFirst, isLast] = [k === 0, k === count - 1];
      const size = isLast ? length - startOf(k) : startOf(k + 1) + overlap - startOf(k);
      const from = isFirst ? 0 : overlap / 2;
      const fades = Array.from({ length: size }, (__, i) => {
        if (!isLast && i >= size - guard) return 0;
        return isFirst ? 1 : Math.min(1, Math.max(0, (i - guard + 0.5) / fade));
      });
      return {
        start: isFirst ? 0 : startOf(k),
        size,
        from,
        owned: size - from - (isLast ? 0 : overlap / 2),
        fades,
      };
    });
  });
  return combinations(spans).map((parts) => ({
    start: parts.map(({ start }) => start),
    shape: parts.map(({ size }) => size),
    own: { start: parts.map(({ from }) => from), shape: parts.map(({ owned }) => owned) },
    fades: parts.map(({ fades }) => fades),
  }));
}

/** Boxes of about `sides` that are spread evenly, `most` along an axis. An axis that they would cover is taken whole. */
export function spreadBoxes(shape: Shape, sides: readonly number[], most: number): Box[] {
  const spans = shape.map((length, axis) => {
    const size = sides[axis];
    if (length <= most * size) return [{ start: 0, size: length }];
    return Array.from({ length: most }, (_, k) => ({
      start: Math.round(((k + 0.5) * length) / most - size / 2),
      size,
    }));
  });
  return combinations(spans).map((parts) => ({
    start: parts.map(({ start }) => start),
    shape: parts.map(({ size }) => size),
  }));
}
