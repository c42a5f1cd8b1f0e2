// A scan in files, read a few rows of the detector at a time.
import {
  COMPANIONS,
  type Companion,
  checkScanShape,
  type Row,
  rowAxisOf,
  rowOf,
  type Scan,
} from '../../imaging/tomography/scan.js';
import type { ScanOptions } from '../../imaging/tomography/types.js';
import { about, type OpenArray } from '../../io/open.js';
import { partOf, type Run, runsOf } from '../../io/slices.js';
import { reverseAxes, toReal } from '../../io/stored.js';
import type { DenseArray, Depth, Slice } from '../../io/types.js';
import type { Input, Inputs } from '../inputs.js';
import { usageError } from '../messages.js';
import { layoutOf } from './layouts.js';

/** Files that are stored view by view are read through once for each block of rows. */
const BLOCK_ROWS = 8;
const BLOCK_VALUES = 2 ** 24;
const KEYS = { projections: 0, flat: 1, dark: 2 } as const;

export type SourceFlags = Partial<Record<Companion, string>> & { transpose?: boolean };

type Arrays = { projections: OpenArray } & Partial<Record<Companion, OpenArray>>;

function held(array: DenseArray): OpenArray {
  return {
    shape: array.shape,
    read: async (slice) => (slice ? partOf(array, runsOf(array.shape, slice)) : array),
  };
}

/** Only stacks are left in their files. */
async function opened(file: Input, inputs: Inputs, transpose = false, missing = false): Promise<OpenArray> {
  const stored = await inputs.array(file, { missing });
  if (stored.shape.length > 2 && !file.slice) return stored;
  const whole = await stored.read(file.slice);
  const array = await about(file.name, () => toReal(whole, 'a scan'));
  return held(transpose && array.shape.length === 2 ? reverseAxes(array) : array);
}

/** The frames that have this key. They share their last read with the others. */
function framesOf(all: OpenArray, keys: Float64Array, key: number): OpenArray | undefined {
  const chosen = [...keys.keys()].filter((k) => keys[k] === key);
  if (chosen.length === 0) return undefined;
  const read = async (slice?: Slice): Promise<DenseArray> => {
    const { data, shape } = toReal(await all.read(slice), 'a scan');
    const size = data.length / keys.length;
    const frames = new Float64Array(chosen.length * size);
    for (const [at, k] of chosen.entries()) frames.set(data.subarray(k * size, (k + 1) * size), at * size);
    return { data: frames, shape: shape.with(0, chosen.length) };
  };
  return { shape: all.shape.with(0, chosen.length), read };
}

function splitByKey(frames: OpenArray, keys: Float64Array): Arrays {
  if (keys.length !== frames.shape[0])
    throw usageError(`image_key has ${keys.length} entries; expected ${frames.shape[0]}, one for each frame`);
  let last: { name: string; array: ReturnType<OpenArray['read']> } | undefined;
  const read: OpenArray['read'] = (slice) => {
    if (last?.name !== `${slice}`) last = { name: `${slice}`, array: frames.read(slice) };
    return last.array;
  };
  const [projections, flat, dark] = Object.values(KEYS).map((key) =>
    framesOf({ shape: frames.shape, read }, keys, key),
  );
  if (!projections) throw usageError('image_key marks no frame as a projection');
  return { projections, flat, dark };
}

export class ScanSource {
  /** Of the projections, once they have been read. */
  depth: Depth | undefined;

  private constructor(
    private readonly arrays: Arrays,
    /** What the file says of it. */
    readonly geometry: ScanOptions,
  ) {}

  /** Files that flags name go before the parts of the scan's own. */
  static async open(word: string, flags: SourceFlags, inputs: Inputs): Promise<ScanSource> {
    const file = await inputs.open(word);
    const layout = await about(file.name, () => layoutOf(file, inputs));
    const { transpose } = flags;
    const mayMiss = (flags.mask ?? flags.rowWeights) !== undefined;
    const main = await opened(
      { ...file, variable: layout?.projections ?? file.variable },
      inputs,
      transpose,
      mayMiss,
    );
    await about(file.name, () => checkScanShape(main.shape));
    if (transpose && main.shape.length > 2)
      throw usageError(`--transpose is for one sinogram; found a stack of ${main.shape.join(' × ')}`);
    const arrays: Arrays = layout?.keys ? splitByKey(main, layout.keys) : { projections: main };
    for (const name of COMPANIONS) {
      const variable = name === 'flat' || name === 'dark' ? layout?.[name] : undefined;
      if (flags[name] !== undefined)
        arrays[name] = await opened(await inputs.open(flags[name]), inputs, transpose);
      else if (variable) arrays[name] = await opened({ ...file, variable }, inputs, transpose);
    }
    return new ScanSource(arrays, layout?.geometry ?? {});
  }

  get shape(): readonly number[] {
    return this.arrays.projections.shape;
  }

  get rowCount(): number {
    return this.shape.length === 3 ? this.shape[1] : 1;
  }

  async *rows({ start, count, step }: Run): AsyncGenerator<Row> {
    const fitting = Math.floor(BLOCK_VALUES / (this.shape[0] * this.shape[this.shape.length - 1]));
    const block = Math.max(1, Math.min(BLOCK_ROWS, fitting));
    for (let done = 0; done < count; done += block) {
      const [first, some] = [start + done * step, Math.min(block, count - done)];
      const scan = await this.read([first, first + (some - 1) * step + 1, step]);
      for (let k = 0; k < some; k++) yield rowOf(scan, k, first + k * step);
    }
  }

  private async read(rows: readonly [number, number, number]): Promise<Scan> {
    const part = async (array: OpenArray, axis: number | undefined): Promise<DenseArray> =>
      toReal(await array.read(axis === undefined ? undefined : [...Array(axis).fill(null), rows]), 'a scan');
    const scan: Scan = {
      projections: await part(this.arrays.projections, this.shape.length === 3 ? 1 : undefined),
    };
    for (const name of COMPANIONS) {
      const array = this.arrays[name];
      if (array) scan[name] = await part(array, rowAxisOf(name, array.shape, this.shape));
    }
    if (!scan.flat) this.depth = scan.projections.depth;
    return scan;
  }
}
