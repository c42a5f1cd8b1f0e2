import type { Shape } from '../../linalg/fft.js';
import type { Matrix } from '../../linalg/matrix.js';
import type { Vector } from '../../linalg/vector.js';
import { temporary } from '../../runtime/heap.js';
import type { Indices } from '../../runtime/span.js';
import { across, type Diagonalisation, type LinearMap, type Lines } from '../linear-map.js';
import type { Operator, OperatorLike } from '../types.js';
import { borrowed, CompositeMap, combineParts, type Parts } from './composite.js';
import { transposedSpectrum } from './spectra.js';

class TransposedMap extends CompositeMap {
  override readonly orthonormalRows: boolean;
  override readonly orthonormalColumns: boolean;
  override readonly complexInput: boolean;
  override readonly complexOutput: boolean;
  override readonly inputShape: Shape | undefined;
  override readonly outputShape: Shape | undefined;
  override readonly multipleOfIdentity: number | undefined;
  readonly inner: LinearMap;
  private readonly spectrum = this.cached(() => transposedSpectrum(this.inner));

  constructor(parts: Parts) {
    const [inner] = parts.maps;
    super(inner.cols, inner.rows, parts);
    this.inner = inner;
    [this.orthonormalRows, this.orthonormalColumns] = [inner.orthonormalColumns, inner.orthonormalRows];
    [this.complexInput, this.complexOutput] = [inner.complexOutput, inner.complexInput];
    [this.inputShape, this.outputShape] = [inner.outputShape, inner.inputShape];
    this.multipleOfIdentity = inner.multipleOfIdentity;
  }

  applyInto(x: Vector, out: Vector): Vector {
    return this.inner.adjointInto(x, out);
  }

  adjointInto(y: Vector, out: Vector): Vector {
    return this.inner.applyInto(y, out);
  }

  override applyBlock(X: Matrix, out: Matrix): Matrix {
    return this.inner.adjointBlock(X, out);
  }

  override adjointBlock(Y: Matrix, out: Matrix): Matrix {
    return this.inner.applyBlock(Y, out);
  }

  override diagonalisation(): Diagonalisation | undefined {
    return this.spectrum();
  }

  override squaredEntries(): LinearMap | undefined {
    const squared = this.inner.squaredEntries();
    return squared && temporary(new TransposedMap(borrowed(squared)));
  }

  protected override extract(lines: Lines, indices: Indices | undefined, out: Matrix): Matrix {
    return this.inner.copyLines(across(lines), indices, out);
  }

  protected override computeSquares(lines: Lines, out: Vector): Vector {
    return out.copy(this.inner.lineSquares(across(lines)));
  }

  protected override computeNormBound(): number {
    return this.inner.normBound();
  }
}

/** The adjoint of A as an operator: the transpose, conjugated if A is complex. It copies nothing. */
export function transpose(A: OperatorLike): Operator {
  return combineParts('transpose', [A], (parts) => new TransposedMap(parts));
}
