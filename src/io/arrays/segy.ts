// SEG-Y revisions 0 to 2, with traces of one length. Each trace is one row of the array.
import { invalid, unsupported, WellposedError } from '../../runtime/errors.js';
import { badFile, claimedSize, take } from '../limits.js';
import { matrixShape, toReal } from '../stored.js';
import type { Decoding, DenseArray, SegyHeaders, Stored } from '../types.js';
import { type ElementType, noteRounding, readElements, viewOf, widthOf } from './elements.js';

const [TEXT_BYTES, HEADER_BYTES, TRACE_HEADER_BYTES] = [3200, 3600, 240];
/** Offsets in the file. The standard counts bytes from 1. */
const [INTERVAL, SAMPLES, FORMAT, REVISION, FIXED_LENGTH, EXTENDED_TEXTS, EXTRA_HEADERS] = [
  3216, 3220, 3224, 3500, 3502, 3504, 3506,
];
/** Those that revision 2 adds. */
const [LONG_SAMPLES, FIRST_TRACE, TRAILERS] = [3268, 3520, 3528];
/** Offsets in a trace's header. */
const [TRACE_NUMBER, TRACE_KIND, TRACE_SAMPLES, TRACE_INTERVAL] = [0, 28, 114, 116];
const [LIVE, DEAD, DUMMY] = [1, 2, 3];
const [IBM, IEEE, IEEE_DOUBLE] = [1, 5, 6];
const SAMPLE_TYPES: Record<number, ElementType | undefined> = {
  1: 'u4',
  2: 'i4',
  3: 'i2',
  5: 'f4',
  6: 'f8',
  7: 'i3',
  8: 'i1',
  9: 'i8',
  10: 'u4',
  11: 'u2',
  12: 'u8',
  15: 'u3',
  16: 'u1',
};

/** A sign, an exponent of 16 in excess of 64, and a fraction of 24 bits. */
function fromIbm(bits: number): number {
  return (bits >>> 31 ? -1 : 1) * (bits & 0xffffff) * 2 ** (4 * (((bits >>> 24) & 0x7f) - 70));
}

function toIbm(value: number): number {
  const size = Math.abs(value);
  let exponent = Math.max(0, Math.floor(Math.log2(size) / 4) + 64);
  const fraction = (): number => Math.round(size * 2 ** (4 * (70 - exponent)));
  while (fraction() > 0xffffff) exponent++;
  return (Number(value < 0) << 31) | (exponent << 24) | fraction();
}

/** Every format code is below 256, which gives away the byte order even where the file does not declare it. */
function isLittleEndian(file: Uint8Array): boolean {
  return file[FORMAT] !== 0;
}

function isRevision2(file: Uint8Array): boolean {
  return file[REVISION] === 2 || (isLittleEndian(file) && file[REVISION] === 0 && file[REVISION + 1] === 2);
}

/** With the additional headers, whose count has four bytes in revision 2.0 and two in 2.1. */
function traceHeaderBytes(file: Uint8Array): number {
  if (!isRevision2(file)) return TRACE_HEADER_BYTES;
  const half = (at: number): number => viewOf(file).getUint16(at, isLittleEndian(file));
  const extra = half(EXTRA_HEADERS) || (file[REVISION + 1] === 0 ? half(EXTRA_HEADERS + 2) : 0);
  return TRACE_HEADER_BYTES * (1 + extra);
}

/** Capital letters, digits and spaces; the letters lie in three runs. */
function toEbcdic(text: string): Buffer {
  const codeOf = (code: number): number =>
    code < 48 ? 0x40 : code < 65 ? code + 0xc0 : code + (code < 74 ? 0x80 : code < 83 ? 0x87 : 0x8f);
  return Buffer.from(Buffer.from(text, 'latin1').map(codeOf));
}

/** Where the textual headers end. If their number is left open, the last one says so. */
function firstTraceOf(bytes: Buffer, little: boolean): number {
  const header = viewOf(bytes);
  const offset = isRevision2(bytes) ? Number(header.getBigUint64(FIRST_TRACE, little)) : 0;
  if (offset >= HEADER_BYTES) return offset;
  const declared = header.getInt16(EXTENDED_TEXTS, little);
  // Revision 0 leaves these bytes unassigned, but some writers use them all the same.
  const isRevised = header.getUint16(REVISION) !== 0;
  if (declared !== -1)
    return HEADER_BYTES + TEXT_BYTES * (declared > 0 && (isRevised || declared < 100) ? declared : 0);
  for (let at = HEADER_BYTES; at < bytes.length; at += TEXT_BYTES) {
    const text = bytes.subarray(at, at + TEXT_BYTES);
    // Setting this bit makes EBCDIC's letters capitals.
    const isLast =
      /endtext/i.test(text.toString('latin1')) ||
      Buffer.from(text.map((byte) => byte | 0x40)).includes(toEbcdic('ENDTEXT'));
    if (isLast) return at + TEXT_BYTES;
  }
  if (isRevised) throw badFile('the textual headers have no end');
  return HEADER_BYTES;
}

export function decode(bytes: Buffer, { note }: Decoding): DenseArray {
  const header = viewOf(take(bytes, 0, HEADER_BYTES, 'the headers'));
  const little = isLittleEndian(bytes);
  const format = header.getUint16(FORMAT, little);
  const type = SAMPLE_TYPES[format];
  if (!type)
    throw badFile(
      `found the sample format ${format}; expected one of ${Object.keys(SAMPLE_TYPES).join(', ')}`,
    );
  const [start, headerBytes] = [firstTraceOf(bytes, little), traceHeaderBytes(bytes)];
  const revised = (at: number): number => (isRevision2(bytes) ? header.getInt32(at, little) : 0);
  if (revised(TRAILERS) < 0) throw unsupported('an open number of trailing records is not read');
  const end = bytes.length - revised(TRAILERS) * TEXT_BYTES;
  if (end < bytes.length) note('the records after the last trace are left out');
  if (start === end) throw badFile('the file has headers and no traces');
  const lengthAt = (at: number): number =>
    viewOf(take(bytes, at, TRACE_HEADER_BYTES, "a trace's header")).getUint16(TRACE_SAMPLES, little);
  const stated = lengthAt(start);
  const samples = revised(LONG_SAMPLES) || header.getUint16(SAMPLES, little) || stated;
  const traceBytes = headerBytes + samples * widthOf(type);
  const count = Math.ceil((end - start) / traceBytes);
  claimedSize([count, samples]);
  take(bytes, start, (count - 1) * traceBytes + headerBytes + samples, 'the traces');
  const data = new Float64Array(claimedSize([count, samples]));
  const traces = new Uint8Array(count * headerBytes);
  for (let i = 0; i < count; i++) {
    const at = start + i * traceBytes;
    if (![stated, 0].includes(lengthAt(at)) && stated !== 0)
      throw badFile(`trace ${i + 1} has ${lengthAt(at)} samples; expected ${stated}, as in the first`);
    const trace = take(bytes, at, traceBytes, `trace ${i + 1}`);
    traces.set(trace.subarray(0, headerBytes), i * headerBytes);
    const values = readElements(trace.subarray(headerBytes), type, samples, little);
    data.set(format === IBM ? values.map(fromIbm) : values, i * samples);
  }
  noteRounding(type, data, note);
  if (stated !== 0 && stated !== samples && samples <= 0xffff)
    note(`the traces claim ${stated} samples; the binary header's ${samples} is used`);
  return { data, shape: [count, samples], segy: { file: new Uint8Array(bytes.subarray(0, start)), traces } };
}

/** Whether the header of each trace marks it as dead or as a dummy. */
export function deadTraces({ file, traces }: SegyHeaders): boolean[] {
  const kindOf = (i: number): number =>
    viewOf(traces).getInt16(i * traceHeaderBytes(file) + TRACE_KIND, isLittleEndian(file));
  return Array.from({ length: traces.length / traceHeaderBytes(file) }, (_, i) =>
    [DEAD, DUMMY].includes(kindOf(i)),
  );
}

/** A copy of the headers in which no trace is dead. */
export function revived(headers: SegyHeaders): SegyHeaders {
  const traces = headers.traces.slice();
  deadTraces(headers).forEach((isDead, i) => {
    if (isDead)
      viewOf(traces).setInt16(
        i * traceHeaderBytes(headers.file) + TRACE_KIND,
        LIVE,
        isLittleEndian(headers.file),
      );
  });
  return { file: headers.file, traces };
}

/** The least that revision 1 asks for, with samples 4 ms apart. */
function newHeaders(count: number): SegyHeaders {
  const file = Buffer.alloc(HEADER_BYTES);
  const lines = Array.from({ length: 40 }, (_, i) =>
    `C${String(i + 1).padStart(2)} ${i ? '' : 'WRITTEN BY WELLPOSED'}`.padEnd(80),
  );
  toEbcdic(lines.join('')).copy(file);
  for (const [at, value] of [
    [INTERVAL, 4000],
    [FORMAT, IEEE],
    [REVISION, 0x100],
    [FIXED_LENGTH, 1],
  ])
    file.writeUInt16BE(value, at);
  const traces = Buffer.alloc(count * TRACE_HEADER_BYTES);
  for (let i = 0, at = 0; i < count; i++, at += TRACE_HEADER_BYTES) {
    traces.writeInt32BE(i + 1, at + TRACE_NUMBER);
    traces.writeInt16BE(LIVE, at + TRACE_KIND);
    traces.writeUInt16BE(4000, at + TRACE_INTERVAL);
  }
  return { file, traces };
}

/** Floating-point samples keep their format. Integer samples become IEEE floats. */
export function encode(array: Stored): Buffer {
  const [count, samples] = matrixShape(array, 'a SEG-Y file');
  const { data, segy: { file, traces } = newHeaders(count) } = toReal(array, 'a SEG-Y file');
  if (file.length < HEADER_BYTES) throw invalid('segy.file.length', `at least ${HEADER_BYTES}`, file.length);
  if (samples > 0xffff && !isRevision2(file))
    throw invalid('the length of a SEG-Y trace', 'at most 65535', samples);
  const headerBytes = traceHeaderBytes(file);
  if (traces.length !== count * headerBytes)
    throw invalid('segy.traces.length', `${headerBytes} for each of ${count} traces`, traces.length);
  const little = isLittleEndian(file);
  const given = viewOf(file).getUint16(FORMAT, little);
  const format = given === IBM || given === IEEE_DOUBLE ? given : IEEE;
  const width = format === IEEE_DOUBLE ? 8 : 4;
  const largest = format === IBM ? 7.2e75 : format === IEEE ? 3.4e38 : Number.MAX_VALUE;
  const bad = data.find((value) => !(Math.abs(value) <= largest));
  if (bad !== undefined)
    throw new WellposedError('NOT_FINITE', `found a sample of ${bad}; expected at most ${largest} in size`);

  const out = Buffer.alloc(file.length + count * (headerBytes + samples * width));
  const view = viewOf(out);
  out.set(file);
  const long = isRevision2(file) ? view.getInt32(LONG_SAMPLES, little) : 0;
  const isResized = (long || view.getUint16(SAMPLES, little)) !== samples;
  const short = samples > 0xffff ? 0 : samples;
  if (isResized) view.setUint16(SAMPLES, short, little);
  if (long !== 0 || short === 0) view.setInt32(LONG_SAMPLES, samples, little);
  if (isRevision2(file)) view.setInt32(TRAILERS, 0, little);
  view.setUint16(FORMAT, format, little);
  for (let i = 0, at = file.length; i < count; i++) {
    out.set(traces.subarray(i * headerBytes, (i + 1) * headerBytes), at);
    if (isResized) view.setUint16(at + TRACE_SAMPLES, short, little);
    at += headerBytes;
    for (const value of data.subarray(i * samples, (i + 1) * samples)) {
      if (format === IBM) view.setInt32(at, toIbm(value), little);
      else if (format === IEEE) view.setFloat32(at, value, little);
      else view.setFloat64(at, value, little);
      at += width;
    }
  }
  return out;
}
