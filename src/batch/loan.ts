// A large operator on its way to the threads of this process. What is in shared memory stays where it is. The rest is
// copied there once, a slice at a time, so that the event loop keeps running.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { isForeignMatrix, unwrapMatrix } from '../operators/matrices/foreign.js';
import type { DenseData } from '../operators/types.js';
import { checkArray, checkSize, isNumberArray, type NumberArray } from '../runtime/checks.js';
import { copyInto } from '../runtime/copy.js';
import { wrongLength } from '../runtime/errors.js';
import { scope } from '../runtime/heap.js';
import { descriptionOf, type Entries, MODULE, rawDescription, type Take } from './description.js';
import type { OperatorDescription } from './types.js';

/** Up to this size an operator is hashed, so that equal ones share what a worker has factored. */
const SMALL_BYTES = 2 ** 24;
const SLICE_NUMBERS = 2 ** 17;
const TURN_MS = 4;

function sharedLike<T extends Entries>(model: T, length: number): T {
  const Type = model.constructor as new (buffer: SharedArrayBuffer) => T;
  return new Type(new SharedArrayBuffer(length * model.BYTES_PER_ELEMENT));
}

export class Loan {
  readonly description: OperatorDescription;
  /** Of its arrays. */
  bytes = 0;
  private readonly copies: (() => void)[] = [];
  private takenBytes = 0;

  constructor(A: unknown, name: string) {
    const described = this.plainMatrix(A, name) ?? rawDescription(A, name, this.take);
    // The arguments of a module are always packed, since a worker calls it once for equal ones.
    if (described.type !== MODULE) this.measure(described);
    this.description = this.isLarge ? (this.shared(described) as OperatorDescription) : described;
  }

  get isLarge(): boolean {
    return this.bytes > SMALL_BYTES;
  }

  /** Until this resolves, the description's arrays are incomplete. */
  async fill(): Promise<void> {
    let turnEnd = 0;
    for (const copy of this.copies.splice(0)) {
      if (performance.now() > turnEnd) {
        await nextTurn();
        turnEnd = performance.now() + TURN_MS;
      }
      copy();
    }
  }

  private readonly take: Take = (span, owner) => {
    const model = span.part(0, 0).view();
    this.takenBytes += span.length * model.BYTES_PER_ELEMENT;
    if (!owner || this.takenBytes <= SMALL_BYTES) return span.toArray();
    return this.later(model, span.length, (target, at) =>
      scope(() => {
        owner.assertLive('an operator that was being sent');
        copyInto(target, span.part(at, target.length).view());
      }),
    );
  };

  /** A shared array of the model's type, which `fill` has `write` fill slice by slice. */
  private later<T extends Entries>(
    model: T,
    length: number,
    write: (slice: T, at: number) => void,
    sliceLength = SLICE_NUMBERS,
  ): T {
    const target = sharedLike(model, length);
    for (let at = 0; at < length; at += sliceLength)
      this.copies.push(() => write(target.subarray(at, at + sliceLength) as T, at));
    return target;
  }

  /** A large matrix in plain arrays goes straight to the threads, which check its entries. */
  private plainMatrix(A: unknown, name: string): OperatorDescription | undefined {
    const isLarge = (rows: number, cols: number): boolean =>
      8 * rows * cols > SMALL_BYTES && checkSize(rows * cols, `the size of ${name} (${rows} x ${cols})`) > 0;
    if (Array.isArray(A) || isForeignMatrix(A)) {
      const lines = unwrapMatrix(A, name) as NumberArray[];
      const [rows, cols] = [lines.length, lines[0]?.length];
      if (!isLarge(rows, cols)) return undefined;
      const write = (slice: Float64Array, at: number): void => {
        for (let [i, to] = [at / cols, 0]; to < slice.length; i++, to += cols) {
          const row = checkArray(lines[i], `${name}[${i}]`);
          if (row.length !== cols)
            throw wrongLength(`${name}[${i}]`, row.length, cols, `the length of ${name}[0]`);
          slice.set(row, to);
        }
      };
      const entries = this.later(
        new Float64Array(0),
        rows * cols,
        write,
        cols * Math.ceil(SLICE_NUMBERS / cols),
      );
      return descriptionOf('dense', [entries, rows, cols]);
    }
    const { data, rows, cols } = (A ?? {}) as DenseData;
    if (!isNumberArray(data) || !ArrayBuffer.isView(data) || data.byteLength <= SMALL_BYTES) return undefined;
    const isPlain = ['jacobian', 'adjoint', 'indptr'].every((field) => !(field in (A as object)));
    return isPlain && isLarge(rows, cols) ? descriptionOf('dense', [data, rows, cols]) : undefined;
  }

  private measure(value: unknown): void {
    if (ArrayBuffer.isView(value)) this.bytes += value.byteLength;
    else if (hasParts(value)) for (const part of Object.values(value)) this.measure(part);
  }

  private shared(value: unknown): unknown {
    if (ArrayBuffer.isView(value)) {
      const array = value as Entries;
      if (array.buffer instanceof SharedArrayBuffer) return array;
      return this.later(array, array.length, (slice, at) =>
        copyInto(slice, array.subarray(at, at + slice.length)),
      );
    }
    if (!hasParts(value)) return value;
    if (Array.isArray(value)) return value.map((part) => this.shared(part));
    return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, this.shared(part)]));
  }
}

function hasParts(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}
