// The segments that come before the pixels in a JPEG stream.
import { badFile, take } from '../limits.js';

export interface Segment {
  readonly marker: number;
  readonly body: Buffer;
}

export interface Frame {
  readonly height: number;
  readonly width: number;
  /** For each component, the number of its quantisation table. */
  readonly tables: number[];
}

const [START_OF_SCAN, QUANTISATION] = [0xda, 0xdb];
/** Baseline, extended and progressive, all with Huffman codes. */
const LAST_USUAL_FRAME = 0xc2;
const MAX_SEGMENTS = 10_000;

export function segmentsOf(bytes: Buffer): Segment[] {
  const segments: Segment[] = [];
  for (let at = 2; segments.length < MAX_SEGMENTS; ) {
    while (bytes[at] === 0xff && bytes[at + 1] === 0xff) at++;
    const head = take(bytes, at, 4, 'a segment');
    if (head[0] !== 0xff) break;
    if (head[1] === START_OF_SCAN) return segments;
    segments.push({ marker: head[1], body: take(bytes, at + 4, head.readUInt16BE(2) - 2, 'a segment') });
    at += 2 + head.readUInt16BE(2);
  }
  throw badFile('this is not a JPEG file, or its header is damaged');
}

export function segmentOf(marker: number, body: Uint8Array): Buffer {
  const length = body.length + 2;
  return Buffer.concat([Buffer.of(0xff, marker, length >> 8, length & 0xff), body]);
}

export function frameOf(segments: readonly Segment[]): Frame {
  const frames = segments.filter(({ marker }) => marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker));
  if (frames.length !== 1) throw badFile(`found ${frames.length} frame headers; expected one`);
  const [{ marker, body }] = frames;
  if (take(body, 0, 6, 'the frame')[0] !== 8) throw badFile(`the samples have ${body[0]} bits; expected 8`);
  if (marker > LAST_USUAL_FRAME)
    throw badFile('the coding is lossless or arithmetic; expected baseline or progressive');
  const components = take(body, 6, 3 * body[5], 'the frame');
  const tables = Array.from({ length: body[5] }, (_, c) => components[3 * c + 2]);
  return { height: body.readUInt16BE(1), width: body.readUInt16BE(3), tables };
}

/** Where each entry of a table goes: they are stored along the diagonals, back and forth. */
function zigzag(): number[] {
  const diagonal = (k: number): number => (k >> 3) + (k & 7);
  return Array.from({ length: 64 }, (_, k) => k).sort(
    (a, b) => diagonal(a) - diagonal(b) || (diagonal(a) % 2 ? a - b : b - a),
  );
}

/** The steps of each component, row by row. */
export function quantisationOf(segments: readonly Segment[], { tables }: Frame): number[][] {
  const known = new Map<number, number[]>();
  const places = zigzag();
  for (const { body } of segments.filter(({ marker }) => marker === QUANTISATION)) {
    for (let at = 0; at < body.length; ) {
      const width = body[at] >> 4 ? 2 : 1;
      const stored = take(body, at + 1, 64 * width, 'a quantisation table');
      const steps: number[] = Array(64);
      for (const [k, place] of places.entries()) steps[place] = stored.readUIntBE(k * width, width);
      known.set(body[at] & 15, steps);
      at += 1 + stored.length;
    }
  }
  return tables.map((number) => {
    const steps = known.get(number);
    if (!steps) throw badFile(`the quantisation table ${number} is missing`);
    return steps;
  });
}
