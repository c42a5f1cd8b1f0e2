// The interface of the package fft.js, on our transforms.
import { complexFft, RealFft } from '../../linalg/fft.js';
import { Vector } from '../../linalg/vector.js';
import { checkSize } from '../../runtime/checks.js';
import { copyInto } from '../../runtime/copy.js';
import { invalid, wrongLength } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import { Resource } from '../../runtime/resource.js';

type Numbers = number[] | Float64Array | Float32Array;

const ONLY_AXIS = [0];

// `set` is slow on the arrays that `new Array` makes. Each loop below sees one kind of source and target, and so stays quick.
function readNumbers(heap: Float64Array, values: number[]): void {
  let i = 0;
  for (const end = heap.length - 3; i < end; i += 4) {
    heap[i] = values[i];
    heap[i + 1] = values[i + 1];
    heap[i + 2] = values[i + 2];
    heap[i + 3] = values[i + 3];
  }
  for (; i < heap.length; i++) heap[i] = values[i];
}

function writeNumbers(values: number[], heap: Float64Array): void {
  let i = 0;
  for (const end = heap.length - 3; i < end; i += 4) {
    values[i] = heap[i];
    values[i + 1] = heap[i + 1];
    values[i + 2] = heap[i + 2];
    values[i + 3] = heap[i + 3];
  }
  for (; i < heap.length; i++) values[i] = heap[i];
}

/** Transforms of one length, which need not be a power of two. Complex arrays are interleaved. */
export default class FFT extends Resource {
  readonly size: number;
  private readonly real: RealFft;
  private factors: number[] | undefined;
  private readonly room = this.cached(() => [Vector.empty(2 * this.size), Vector.empty(2 * this.size)]);

  constructor(size: number) {
    super();
    this.size = checkSize(size, 'size');
    this.real = new RealFft([size]);
  }

  /** The original's factors, exp(−2πik / size). Nothing here uses them. */
  get table(): number[] {
    const angle = (i: number): number => (2 * Math.PI * (i >>> 1)) / this.size;
    this.factors ??= Array.from({ length: 2 * this.size }, (_, i) =>
      i % 2 ? -Math.sin(angle(i)) : Math.cos(angle(i)),
    );
    return this.factors;
  }

  createComplexArray(): number[] {
    // Filling with a fraction first makes V8 store doubles from the start.
    return new Array<number>(2 * this.size).fill(0.5).fill(0);
  }

  /** The real parts. */
  fromComplexArray<T extends Numbers = number[]>(complex: ArrayLike<number>, storage?: T | null): T {
    const result = storage ?? (new Array<number>(complex.length >>> 1) as T);
    for (let i = 0; 2 * i < complex.length; i++) result[i] = complex[2 * i];
    return result;
  }

  /** Real numbers as complex ones. */
  toComplexArray<T extends Numbers = number[]>(input: ArrayLike<number>, storage?: T | null): T {
    const result = storage ?? (this.createComplexArray() as T);
    for (let i = 0; 2 * i < result.length; i++) {
      result[2 * i] = input[i];
      result[2 * i + 1] = 0;
    }
    return result;
  }

  /** Fills in the frequencies that `realTransform` leaves out. */
  completeSpectrum(spectrum: Numbers): void {
    for (let low = 1, high = this.size - 1; low < high; low++, high--) {
      spectrum[2 * high] = spectrum[2 * low];
      spectrum[2 * high + 1] = -spectrum[2 * low + 1];
    }
  }

  transform(out: Numbers, data: ArrayLike<number>): void {
    this.run(out, data, 2 * this.size, (x, y) => complexFft(this.real.shape, false, x, y, ONLY_AXIS));
  }

  inverseTransform(out: Numbers, data: ArrayLike<number>): void {
    this.run(out, data, 2 * this.size, (x, y) =>
      complexFft(this.real.shape, true, x, y, ONLY_AXIS).scale(1 / this.size),
    );
  }

  /** Writes frequencies 0 to size / 2 of real data. */
  realTransform(out: Numbers, data: ArrayLike<number>): void {
    const { size, frequencies } = this.real;
    this.run(out, data, size, (x, y) => this.real.forward(x.part(0, size), y.part(0, 2 * frequencies)));
  }

  private run(
    out: Numbers,
    data: ArrayLike<number>,
    length: number,
    compute: (x: Vector, y: Vector) => Vector,
  ): void {
    if (typeof data?.length !== 'number') throw invalid('data', 'an array of numbers', data);
    if (typeof out?.length !== 'number') throw invalid('out', 'an array of numbers', out);
    if (data.length < length) throw wrongLength('data', data.length, length, 'for the size of the transform');
    scope(() => {
      const [x, y] = this.room();
      if (Array.isArray(data)) readNumbers(x.part(0, length).view(), data);
      else x.write(data.length === length ? data : Array.prototype.slice.call(data, 0, length));
      const result = compute(x, y).view();
      if (Array.isArray(out)) writeNumbers(out, result);
      else if (out.length >= result.length) copyInto(out, result);
      else throw wrongLength('out', out.length, result.length, 'for the size of the transform');
    });
  }
}
