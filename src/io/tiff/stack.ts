// How the pages of a TIFF file are arranged, as ImageJ, OME and tifffile describe it in the first of them.
import { sizeOf } from '../../runtime/checks.js';
import type { Decoding } from '../types.js';

export interface Arrangement {
  /** The axes before the height, slowest first, without those of length one. */
  readonly axes: number[];
  /** The page of each picture, if they are not stored in order. */
  readonly order?: number[];
}

const MAX_JSON_LENGTH: number = 2 ** 22;

function numberIn(text: string, name: string, fallback: number): number {
  return Number(new RegExp(`\\s${name}\\s*=\\s*["']?(\\d+)`).exec(text)?.[1] ?? fallback);
}

function ofImageJ(text: string): Arrangement {
  const axes = ['frames', 'slices', 'channels'].map((name) => numberIn(text, name, 1));
  const count = numberIn(text, 'images', sizeOf(axes));
  return { axes: count === sizeOf(axes) ? axes : [count] };
}

function ofOme(xml: string, samples: number, pages: number): Arrangement | undefined {
  const [pixels, ...others] = xml.match(/<(\w+:)?Pixels\s[^<>]*>/g) ?? [];
  const letters = /DimensionOrder\s*=\s*["']XY([ZCT]{3})/.exec(pixels ?? '')?.[1];
  if (!pixels || !letters) return undefined;
  const names = [...letters].reverse();
  const axes = names.map((name) =>
    Math.ceil(numberIn(pixels, `Size${name}`, 1) / (name === 'C' ? samples : 1)),
  );
  if (others.length > 0 || sizeOf(axes) !== pages) return { axes };
  const order = Array.from({ length: pages }, (_, page) => page);
  let left = 2 * pages;
  for (const run of xml.match(/<(\w+:)?TiffData\s[^<>]*>/g) ?? []) {
    const first = names.reduce(
      (index, name, axis) => index * axes[axis] + numberIn(run, `First${name}`, 0),
      0,
    );
    const [page, count] = [numberIn(run, 'IFD', 0), numberIn(run, 'PlaneCount', 1)];
    for (let k = 0; k < count && first + k < pages && left-- > 0; k++) order[first + k] = page + k;
  }
  return new Set(order.filter((page) => page < pages)).size === pages ? { axes, order } : undefined;
}

/** The shape may come after any of the writer's own metadata. */
function shapeIn(json: string): number[] {
  try {
    const { shape } = JSON.parse(json.slice(0, json.lastIndexOf('}', MAX_JSON_LENGTH) + 1));
    return shape.length <= 32 && shape.every((n: number) => Number.isInteger(n) && n > 0) ? shape : [];
  } catch {
    return [];
  }
}

function ofTifffile(text: string, pageShape: readonly number[]): Arrangement | undefined {
  const shape = shapeIn(text);
  const count = shape.findIndex((_, axis) => sizeOf(shape.slice(axis)) === sizeOf(pageShape));
  return count > 0 ? { axes: shape.slice(0, count) } : undefined;
}

/** With `mayRunOn`, the only page may be followed by the pixels of others, which is how ImageJ saves large stacks. */
export function arrangementOf(
  description: string,
  pageShape: readonly number[],
  pages: number,
  mayRunOn: boolean,
  note: Decoding['note'],
): Arrangement {
  const isOme = /<(\w+:)?OME[\s>]/.test(description.slice(0, 2000));
  const stated = description.startsWith('ImageJ=')
    ? ofImageJ(description)
    : isOme
      ? ofOme(description, pageShape[2] ?? 1, pages)
      : ofTifffile(description, pageShape);
  const count = sizeOf(stated?.axes ?? [pages]);
  const runsOn = mayRunOn && count > 1 && /^ImageJ=|"truncated": ?true/.test(description);
  const holds = count === pages || runsOn;
  if (!holds)
    note(
      `the description gives a series of ${count}, and the file has ${pages} pages; they are read in the file's order`,
    );
  const { axes, order } = (holds && stated) || { axes: [pages] };
  return { axes: axes.filter((length) => length > 1), order };
}
