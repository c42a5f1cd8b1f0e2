import { complexSquares, multiplyComplex, type Shape } from '../../linalg/fft.js';
import { readVector, Vector } from '../../linalg/vector.js';
import {
  checkArray,
  checkFlag,
  checkOptions,
  checkShape,
  checkSize,
  type NumberArray,
  sizeOf,
} from '../../runtime/checks.js';
import { invalid } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { LinearMap, type Lines } from '../linear-map.js';
import { recorded } from '../recipe.js';
import type { Operator } from '../types.js';

export class IdentityMap extends LinearMap {
  override readonly orthonormalRows = true;
  override readonly orthonormalColumns = true;
  override readonly multipleOfIdentity = 1;
  override readonly outputShape: Shape | undefined;

  constructor(
    size: number,
    override readonly inputShape: Shape | undefined = undefined,
  ) {
    super(size, size);
    this.outputShape = inputShape;
  }

  applyInto(x: Vector, out: Vector): Vector {
    return out.copy(x);
  }

  adjointInto(y: Vector, out: Vector): Vector {
    return out.copy(y);
  }
}

export class DiagonalMap extends LinearMap {
  override readonly complexOutput: boolean;
  readonly values: Vector;

  /** The operator owns whatever `build` allocates. It may also return a vector that outlives the operator. */
  constructor(
    size: number,
    build: () => Vector,
    override readonly complexInput: boolean = false,
  ) {
    super(size, size);
    this.complexOutput = complexInput;
    this.values = this.keep(build);
  }

  applyInto(x: Vector, out: Vector): Vector {
    return this.complexInput ? multiplyComplex('complex', this.values, x, out) : out.multiply(this.values, x);
  }

  adjointInto(y: Vector, out: Vector): Vector {
    return this.complexInput
      ? multiplyComplex('conjugate', this.values, y, out)
      : out.multiply(this.values, y);
  }

  protected override computeSquares(_: Lines, out: Vector): Vector {
    if (!this.complexInput) return out.multiply(this.values, this.values);
    scope(() => {
      const squares = complexSquares(this.values, Vector.empty(out.length / 2));
      kernels.complexJoin(squares.length, squares, squares, out);
    });
    return out;
  }

  protected override computeNormBound(): number {
    return scope(() => (this.complexInput ? Math.sqrt(this.columnSquares().max()) : this.values.maxAbs()));
  }
}

/** The identity on arrays of this length or shape. */
export function identity(shape: number | readonly number[]): Operator {
  const lengths = checkShape(shape, 'shape');
  return recorded(
    'identity',
    [shape],
    new IdentityMap(sizeOf(lengths), typeof shape === 'number' ? undefined : lengths),
  );
}

/** Multiplies entry by entry. With `complex`, the values, x and the result are interleaved. */
export function diagonal(values: NumberArray, options: { complex?: boolean } = {}): Operator {
  const complex = checkFlag(checkOptions(options, 'diagonal', ['complex']).complex, 'complex');
  const size = checkSize(checkArray(values, 'values').length, 'the length of values');
  if (complex && size % 2 !== 0) throw invalid('the length of values', 'even, since they are complex', size);
  return recorded(
    'diagonal',
    [values, options],
    new DiagonalMap(size, () => readVector(values, 'values'), complex),
  );
}
