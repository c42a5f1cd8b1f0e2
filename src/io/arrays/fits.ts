// Images and cubes of the FITS standard, version 4.0. As in Astropy, the first row is the one stored first.
import { sizeOf } from '../../runtime/checks.js';
import { describe, unsupported } from '../../runtime/errors.js';
import type { Contents } from '../contents.js';
import { badFile, chooseVariable, MAX_AXES, MAX_VARIABLES } from '../limits.js';
import type { OnDemand } from '../slices.js';
import { toReal } from '../stored.js';
import type { Decoding, Stored } from '../types.js';
import { bytesOf, type ElementType, noteRounding, readElements, widthOf } from './elements.js';
import { rawArray } from './raw.js';

const [BLOCK, CARD] = [2880, 80];
/** Of all headers together. */
const MAX_HEADER_BYTES: number = 2 ** 26;
/** By the value of BITPIX. */
const TYPES: Record<number, ElementType | undefined> = {
  8: 'u1',
  16: 'i2',
  32: 'i4',
  64: 'i8',
  '-32': 'f4',
  '-64': 'f8',
};

/** A header with its data. */
interface Unit {
  /** Its EXTNAME, or its number from 0 if that is absent or taken. */
  readonly name: string;
  readonly cards: Map<string, string>;
  readonly type: ElementType;
  readonly shape: number[];
  readonly start: number;
}

function numberIn(cards: Unit['cards'], key: string, fallback = Number.NaN): number {
  const text = cards.get(key);
  const value = text ? Number(text.replace(/d/i, 'e')) : fallback;
  if (!Number.isFinite(value))
    throw badFile(`the header gives ${key} as ${describe(text)}; expected a number`);
  return value;
}

function unitsOf(contents: Contents): Unit[] {
  const units: Unit[] = [];
  const names = new Set<string>();
  const begins = (at: number, word: string): boolean =>
    at + CARD <= contents.size && contents.read(at, 8, 'a header').toString('latin1') === word;
  if (!begins(0, 'SIMPLE  ')) throw badFile('this is not a FITS file: it lacks the signature');
  for (let at = 0, total = 0; (at === 0 || begins(at, 'XTENSION')) && units.length < MAX_VARIABLES; ) {
    const cards = new Map<string, string>();
    for (let isDone = false; !isDone; at += BLOCK, total += BLOCK) {
      if (total > MAX_HEADER_BYTES) throw badFile('the headers are longer than the limit of 64 MiB');
      const block = contents.read(at, BLOCK, 'a header');
      for (let k = 0; k < BLOCK && !isDone; k += CARD) {
        const card = block.toString('latin1', k, k + CARD);
        const [, key, quoted, plain] = /^(.{8})= *(?:'((?:[^']|'')*)'|([^/]*))/.exec(card) ?? [];
        if (key && !cards.has(key.trim())) cards.set(key.trim(), (quoted ?? plain).trim());
        isDone = card.startsWith('END     ');
      }
    }
    const type = TYPES[numberIn(cards, 'BITPIX')];
    const axes = numberIn(cards, 'NAXIS');
    if (!type) throw badFile(`the header gives BITPIX as ${cards.get('BITPIX')}, which FITS does not have`);
    if (axes > MAX_AXES) throw badFile(`the array has ${axes} axes; the limit is ${MAX_AXES}`);
    const shape = Array.from({ length: axes }, (_, k) => numberIn(cards, `NAXIS${axes - k}`));
    const entries = axes === 0 ? 0 : sizeOf(cards.get('GROUPS') === 'T' ? shape.slice(0, -1) : shape);
    const bytes = widthOf(type) * numberIn(cards, 'GCOUNT', 1) * (numberIn(cards, 'PCOUNT', 0) + entries);
    if (!(Number.isSafeInteger(bytes) && bytes >= 0))
      throw badFile(`the header claims ${bytes} bytes of data`);
    const given = cards.get('EXTNAME') ?? '';
    const name = /^\d*$/.test(given) || names.has(given) ? String(units.length) : given;
    names.add(name);
    units.push({ name, cards, type, shape, start: at });
    at += Math.ceil(bytes / BLOCK) * BLOCK;
  }
  return units;
}

function isImage({ cards, shape }: Unit): boolean {
  const isPlain = (cards.get('XTENSION') ?? 'IMAGE') === 'IMAGE' && shape.length > 0 && !shape.includes(0);
  return isPlain || cards.get('ZIMAGE') === 'T';
}

export function variables(contents: Contents): string[] {
  return unitsOf(contents)
    .filter(isImage)
    .map(({ name }) => name);
}

export function open(contents: Contents, { variable, note }: Decoding): OnDemand {
  const units = unitsOf(contents);
  const named = units.find(
    ({ name }, k) => name.toUpperCase() === variable?.toUpperCase() || String(k) === variable,
  );
  const images = units.filter(isImage);
  if (named ? !isImage(named) : images.length === 0)
    throw unsupported('found a FITS table or a header without data; expected an image');
  const names = images.map(({ name }) => name);
  const { cards, type, shape, start } = named ?? images[names.indexOf(chooseVariable(names, variable))];
  if (cards.has('ZIMAGE')) throw unsupported('the image is compressed in tiles; unpack it with funpack');
  const [scale, zero] = [numberIn(cards, 'BSCALE', 1), numberIn(cards, 'BZERO', 0)];
  const blank = type[0] !== 'f' && cards.has('BLANK') ? numberIn(cards, 'BLANK') : undefined;
  const decode = (bytes: Buffer, count: number): Float64Array => {
    // Adding 2^63 in doubles would round every small value away.
    const isUnsigned = type === 'i8' && zero === 2 ** 63 && scale === 1;
    const stored = isUnsigned ? Buffer.from(bytes.map((byte, k) => (k % 8 ? byte : byte ^ 0x80))) : bytes;
    const values = readElements(stored, isUnsigned ? 'u8' : type, count, false);
    noteRounding(type, values, note);
    if (isUnsigned || (scale === 1 && zero === 0 && blank === undefined)) return values;
    return values.map((value) => (value === blank ? Number.NaN : zero + scale * value));
  };
  return rawArray(contents, { start, shape, width: widthOf(type), decode });
}

export function encode(array: Stored): Buffer[] {
  const { data, shape } = toReal(array, 'a FITS file');
  const lengths = shape.toReversed().map((length, k) => [`NAXIS${k + 1}`, length] as const);
  const cards = [
    ['SIMPLE', 'T'] as const,
    ['BITPIX', -64] as const,
    ['NAXIS', shape.length] as const,
    ...lengths,
  ]
    .map(([key, value]) => `${key.padEnd(8)}= ${String(value).padStart(20)}`.padEnd(CARD))
    .join('');
  const padding = (length: number): number => (BLOCK - (length % BLOCK)) % BLOCK;
  const header = `${cards}END${' '.repeat(padding(cards.length + 3))}`;
  return [Buffer.from(header), Buffer.from(bytesOf(data)).swap64(), Buffer.alloc(padding(data.byteLength))];
}
