import type { Shape } from '../../linalg/fft.js';
import type { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import { checkNumber } from '../../runtime/checks.js';
import { scope } from '../../runtime/heap.js';
import type { Indices } from '../../runtime/span.js';
import type { Diagonalisation, LinearMap, Lines } from '../linear-map.js';
import type { Operator, OperatorLike } from '../types.js';
import { CompositeMap, combineParts, type Parts } from './composite.js';
import { productOfSpectra } from './spectra.js';

class ScaledMap extends CompositeMap {
  override readonly orthonormalRows: boolean;
  override readonly orthonormalColumns: boolean;
  override readonly complexInput: boolean;
  override readonly complexOutput: boolean;
  override readonly inputShape: Shape | undefined;
  override readonly outputShape: Shape | undefined;
  override readonly multipleOfIdentity: number | undefined;
  readonly inner: LinearMap;
  private readonly spectrum = this.cached(() => productOfSpectra(this.parts, this.factor));

  constructor(
    parts: Parts,
    readonly factor: number,
  ) {
    const [inner] = parts.maps;
    super(inner.rows, inner.cols, parts);
    this.inner = inner;
    this.orthonormalRows = inner.orthonormalRows && Math.abs(factor) === 1;
    this.orthonormalColumns = inner.orthonormalColumns && Math.abs(factor) === 1;
    this.complexInput = inner.complexInput;
    this.complexOutput = inner.complexOutput;
    this.inputShape = inner.inputShape;
    this.outputShape = inner.outputShape;
    this.multipleOfIdentity = inner.multipleOfIdentity && factor * inner.multipleOfIdentity;
  }

  applyInto(x: Vector, out: Vector): Vector {
    return this.inner.applyInto(x, out).scale(this.factor);
  }

  adjointInto(y: Vector, out: Vector): Vector {
    return this.inner.adjointInto(y, out).scale(this.factor);
  }

  override applyBlock(X: Matrix, out: Matrix): Matrix {
    return this.scaleBlock(this.inner.applyBlock(X, out));
  }

  override adjointBlock(Y: Matrix, out: Matrix): Matrix {
    return this.scaleBlock(this.inner.adjointBlock(Y, out));
  }

  override diagonalisation(): Diagonalisation | undefined {
    return this.spectrum();
  }

  protected override extract(lines: Lines, indices: Indices | undefined, out: Matrix): Matrix {
    return this.scaleBlock(this.inner.copyLines(lines, indices, out));
  }

  protected override computeSquares(lines: Lines, out: Vector): Vector {
    return out.scale(this.factor, this.inner.lineSquares(lines)).scale(this.factor);
  }

  protected override computeNormBound(): number {
    return Math.abs(this.factor) * this.inner.normBound();
  }

  private scaleBlock(block: Matrix): Matrix {
    return scope(() => block.scale(Vector.empty(block.rows).fill(this.factor)));
  }
}

/** A times a real number. */
export function scale(A: OperatorLike, factor: number): Operator {
  checkNumber(factor, 'factor');
  return combineParts('scale', [A], (parts) => new ScaledMap(parts, factor), factor);
}
