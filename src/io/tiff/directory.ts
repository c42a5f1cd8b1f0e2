// The chain of directories in a TIFF or BigTIFF file. The values of a tag are fetched when they are asked for.
import { type ElementType, readElements, widthOf } from '../arrays/elements.js';
import type { Contents } from '../contents.js';
import { badFile } from '../limits.js';

export const TAG = {
  subfileType: 254,
  width: 256,
  height: 257,
  bitsPerSample: 258,
  compression: 259,
  photometric: 262,
  fillOrder: 266,
  description: 270,
  stripOffsets: 273,
  orientation: 274,
  samplesPerPixel: 277,
  rowsPerStrip: 278,
  stripByteCounts: 279,
  xResolution: 282,
  yResolution: 283,
  planarConfiguration: 284,
  resolutionUnit: 296,
  predictor: 317,
  colourMap: 320,
  tileWidth: 322,
  tileHeight: 323,
  tileOffsets: 324,
  tileByteCounts: 325,
  extraSamples: 338,
  sampleFormat: 339,
  jpegTables: 347,
  profile: 34675,
} as const;

type TagName = keyof typeof TAG;

/** Those of TIFF's field types that hold bytes or whole numbers. */
const FIELD_TYPES: Record<number, ElementType | undefined> = {
  1: 'u1',
  2: 'u1',
  3: 'u2',
  4: 'u4',
  6: 'i1',
  7: 'u1',
  8: 'i2',
  9: 'i4',
  16: 'u8',
  17: 'i8',
};
const MAX_PAGES: number = 2 ** 18;
const MAX_VALUES: number = 2 ** 25;

export class Directory {
  constructor(
    readonly contents: Contents,
    readonly littleEndian: boolean,
    /** Of counts and offsets. */
    private readonly word: ElementType,
    private readonly entries: Buffer,
  ) {}

  private field(name: TagName, most: number): { type: ElementType; bytes: Buffer } | undefined {
    const { entries, littleEndian, word } = this;
    const width = widthOf(word);
    const short = (at: number): number =>
      littleEndian ? entries.readUInt16LE(at) : entries.readUInt16BE(at);
    for (let at = 0; at < entries.length; at += 4 + 2 * width) {
      if (short(at) !== TAG[name]) continue;
      const type = FIELD_TYPES[short(at + 2)];
      if (!type) throw badFile(`the tag ${TAG[name]} does not hold whole numbers`);
      const [count, offset] = readElements(entries.subarray(at + 4), word, 2, littleEndian);
      const length = Math.min(count, most) * widthOf(type);
      if (count * widthOf(type) > width)
        return { type, bytes: this.contents.read(offset, length, `the tag ${TAG[name]}`) };
      return { type, bytes: entries.subarray(at + 4 + width, at + 4 + width + length) };
    }
    return undefined;
  }

  /** No more than the first `most`, and none if the tag is absent. */
  numbers(name: TagName, most: number): Float64Array {
    const field = this.field(name, Math.min(most, MAX_VALUES));
    if (!field) return new Float64Array();
    return readElements(field.bytes, field.type, field.bytes.length / widthOf(field.type), this.littleEndian);
  }

  number(name: TagName, fallback: number): number {
    return this.numbers(name, 1).at(0) ?? fallback;
  }

  bytes(name: TagName): Buffer | undefined {
    return this.field(name, MAX_VALUES)?.bytes;
  }
}

export function* directoriesOf(contents: Contents): Generator<Directory> {
  const signature = contents.read(0, 4, 'the header').toString('latin1');
  if (!/^(II[*+]\0|MM\0[*+])$/.test(signature))
    throw badFile('this is not a TIFF file: it lacks the signature');
  const littleEndian = signature[0] === 'I';
  const word = signature.includes('+') ? 'u8' : 'u4';
  const counter = word === 'u8' ? 'u8' : 'u2';
  const numberAt = (at: number, type: ElementType): number =>
    readElements(contents.read(at, widthOf(type), 'a directory'), type, 1, littleEndian)[0];
  const seen = new Set<number>();
  let total = 0;
  for (let at = numberAt(widthOf(word), word); at !== 0; ) {
    const length = numberAt(at, counter) * (4 + 2 * widthOf(word));
    const entries = contents.read(at + widthOf(counter), length, 'a directory');
    total += length;
    if (seen.has(at) || total > contents.size) throw badFile('the directories overlap, or form a loop');
    if (seen.add(at).size > MAX_PAGES)
      throw badFile(`the file has more pages than the limit of ${MAX_PAGES}`);
    yield new Directory(contents, littleEndian, word, entries);
    at = numberAt(at + widthOf(counter) + length, word);
  }
}
