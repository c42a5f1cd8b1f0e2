// Binary numbers of every width, named as NumPy names them.
import { badFile, take } from '../limits.js';

type Getter = (view: DataView, at: number, littleEndian: boolean) => number;

function fromHalf(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  const finite = exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25);
  return (bits >> 15 ? -1 : 1) * (exponent < 31 ? finite : fraction ? Number.NaN : Infinity);
}

/** The 80-bit long double of x86, padded to 16 bytes. Other machines store IEEE quadruples under the same name. */
function fromExtended(view: DataView, at: number, littleEndian: boolean): number {
  const significand = view.getBigUint64(at + (littleEndian ? 0 : 8), littleEndian);
  const top = view.getUint16(at + (littleEndian ? 8 : 6), littleEndian);
  const isQuadrupleSized =
    Math.abs((view.getUint16(at + (littleEndian ? 14 : 0), littleEndian) & 0x7fff) - 16383) < 1024;
  if (
    significand >> 63n === 0n
      ? significand !== 0n || top & 0x7fff || isQuadrupleSized
      : Math.abs((top & 0x7fff) - 16383) > 1100
  )
    throw badFile(
      'a long double is not in the x86 format, or does not fit a double; save the array as float64',
    );
  return (top >> 15 ? -1 : 1) * (Number(significand) * 2 ** -63) * 2 ** ((top & 0x7fff) - 16383);
}

function fromThreeBytes(view: DataView, at: number, littleEndian: boolean): number {
  return (
    view.getUint8(at + (littleEndian ? 2 : 0)) * 2 ** 16 +
    view.getUint16(at + (littleEndian ? 0 : 1), littleEndian)
  );
}

const GETTERS = {
  b1: (view, at) => Number(view.getUint8(at) !== 0),
  i1: (view, at) => view.getInt8(at),
  u1: (view, at) => view.getUint8(at),
  i2: (view, at, little) => view.getInt16(at, little),
  u2: (view, at, little) => view.getUint16(at, little),
  i3: (view, at, little) => (fromThreeBytes(view, at, little) << 8) >> 8,
  u3: fromThreeBytes,
  i4: (view, at, little) => view.getInt32(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
  f2: (view, at, little) => fromHalf(view.getUint16(at, little)),
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
  f16: fromExtended,
} satisfies Record<string, Getter>;

export type ElementType = keyof typeof GETTERS;

export function isElementType(name: string): name is ElementType {
  return Object.hasOwn(GETTERS, name);
}

export function widthOf(type: ElementType): number {
  return Number(type.slice(1));
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The bytes of a typed array. WebAssembly hosts are little-endian. */
export function bytesOf(array: ArrayBufferView): Buffer {
  return Buffer.from(array.buffer, array.byteOffset, array.byteLength);
}

export function readElements(
  bytes: Buffer,
  type: ElementType,
  count: number,
  littleEndian: boolean,
): Float64Array {
  const width = widthOf(type);
  const source = take(bytes, 0, count * width, `${count} numbers`);
  const out = new Float64Array(count);
  if (type === 'f8' && littleEndian) {
    bytesOf(out).set(source);
    return out;
  }
  const [view, get] = [viewOf(source), GETTERS[type] as Getter];
  for (let i = 0; i < count; i++) out[i] = get(view, i * width, littleEndian);
  return out;
}

export function noteRounding(type: ElementType, values: Float64Array, note: (text: string) => void): void {
  if (type === 'f16') note('long doubles are rounded to doubles');
  if ((type === 'i8' || type === 'u8') && !values.every(Number.isSafeInteger))
    note('integers beyond 2^53 are rounded to doubles');
}
