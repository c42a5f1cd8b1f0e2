// Unpacking one strip or tile of a TIFF file into no more than its proper size.
import { badFile, expand } from '../limits.js';

export interface BlockLayout {
  readonly compression: number;
  readonly predictor: number;
  readonly littleEndian: boolean;
  readonly rowBytes: number;
  readonly rows: number;
  readonly sampleBytes: number;
  readonly samplesPerPixel: number;
}

const [CLEAR, END, FIRST_FREE, CODES] = [256, 257, 258, 4096];

/** Every code stands for a run of the output so far, so the table holds only where that is. */
function unpackLzw(input: Uint8Array, size: number): Uint8Array {
  const out = new Uint8Array(size);
  const starts = new Uint32Array(CODES + 1);
  let [used, next, held, bits] = [0, FIRST_FREE, 0, 0];
  for (let at = 0; used < size; ) {
    const width = Math.min(12, 32 - Math.clz32(next));
    for (; bits < width && at < input.length; bits += 8) held = (held << 8) | input[at++];
    if (bits < width) break;
    bits -= width;
    const code = (held >> bits) & ((1 << width) - 1);
    if (code === END) break;
    if (code === CLEAR) {
      next = FIRST_FREE;
      continue;
    }
    if (code >= next) throw badFile('the LZW data are damaged');
    if (next <= CODES) starts[next++] = used;
    if (code < CLEAR) out[used++] = code;
    else for (let from = starts[code]; from <= starts[code + 1] && used < size; ) out[used++] = out[from++];
  }
  return out.subarray(0, used);
}

function unpackBits(input: Uint8Array, size: number): Uint8Array {
  const out = new Uint8Array(size);
  let used = 0;
  for (let at = 0; at + 1 < input.length && used < size; ) {
    const code = input[at++];
    if (code < 128) for (let i = 0; i <= code && at < input.length; i++) out[used++] = input[at++];
    else if (code > 128) {
      out.fill(input[at++], used, used + 257 - code);
      used += 257 - code;
    }
  }
  return out.subarray(0, used);
}

const inflate = (input: Uint8Array, size: number): Uint8Array => expand(input, 'zlib', size);

/** By the value of the Compression tag. */
export const UNPACKERS: Readonly<Record<number, (input: Uint8Array, size: number) => Uint8Array>> = {
  1: (input) => input,
  5: unpackLzw,
  8: inflate,
  32773: unpackBits,
  32946: inflate,
};

/** Predictor 2: each sample is stored as its difference from the one a pixel to the left. */
function sumSamples(row: Uint8Array, { sampleBytes, samplesPerPixel, littleEndian }: BlockLayout): void {
  const pixel = sampleBytes * samplesPerPixel;
  for (let at = pixel; at < row.length; at += sampleBytes) {
    for (let byte = 0, carry = 0; byte < sampleBytes; byte++) {
      const i = at + (littleEndian ? byte : sampleBytes - 1 - byte);
      carry = row[i] + row[i - pixel] + (carry >> 8);
      row[i] = carry;
    }
  }
}

/** Predictor 3: a row holds all first bytes, then all second bytes and so on, as differences. */
function sumBytePlanes(row: Uint8Array, { sampleBytes, samplesPerPixel, littleEndian }: BlockLayout): void {
  for (let i = samplesPerPixel; i < row.length; i++) row[i] += row[i - samplesPerPixel];
  const planes = Uint8Array.from(row);
  const count = row.length / sampleBytes;
  for (let i = 0; i < row.length; i++) {
    const byte = i % sampleBytes;
    row[i] = planes[(littleEndian ? sampleBytes - 1 - byte : byte) * count + (i - byte) / sampleBytes];
  }
}

export function unpackBlock(input: Uint8Array, layout: BlockLayout): Buffer {
  const { compression, predictor, rowBytes, rows } = layout;
  // A copy, since the predictor is undone in place.
  const block = Buffer.from(UNPACKERS[compression](input, rowBytes * rows));
  if (predictor === 1) return block;
  const undo = predictor === 2 ? sumSamples : sumBytePlanes;
  for (let at = 0; at + rowBytes <= block.length; at += rowBytes)
    undo(block.subarray(at, at + rowBytes), layout);
  return block;
}
