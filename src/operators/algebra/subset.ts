import type { Shape } from '../../linalg/fft.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import { checkIndices, checkSize, type NumberArray } from '../../runtime/checks.js';
import { scope } from '../../runtime/heap.js';
import { type Indices, indicesOf } from '../../runtime/span.js';
import type { LinearMap, Lines } from '../linear-map.js';
import { DenseMap } from '../matrices/dense.js';
import { Float32DenseMap, MOST_WIDENED } from '../matrices/float32-dense.js';
import { Float32SparseMap, SparseMap } from '../matrices/sparse.js';
import { areDistinct } from '../projections/restriction.js';
import type { Operator, OperatorLike } from '../types.js';
import { borrowed, CompositeMap, combineParts, type Parts } from './composite.js';

/** Whether the indices take whole complex entries. */
function arePairs(indices: NumberArray): boolean {
  return (
    indices.length % 2 === 0 &&
    indices.every((index, k) => (k % 2 === 0 ? index % 2 === 0 : index === indices[k - 1] + 1))
  );
}

/** Some rows or columns of an operator, at the cost of a product with all of it. Indices count numbers. */
export class SubsetMap extends CompositeMap {
  override readonly orthonormalRows: boolean;
  override readonly orthonormalColumns: boolean;
  override readonly complexInput: boolean;
  override readonly complexOutput: boolean;
  override readonly inputShape: Shape | undefined;
  override readonly outputShape: Shape | undefined;
  readonly inner: LinearMap;
  readonly indices: Indices;
  private readonly whole = this.cached(() => Vector.empty(this.inner.count(this.lines)));

  constructor(
    parts: Parts,
    readonly lines: Lines,
    indices: NumberArray,
  ) {
    const [inner] = parts.maps;
    const ofRows = lines === 'rows';
    super(ofRows ? indices.length : inner.rows, ofRows ? inner.cols : indices.length, parts);
    this.inner = inner;
    const isOrthonormal = inner.isOrthonormal(lines) && areDistinct(indices);
    this.orthonormalRows = isOrthonormal && this.rows <= this.cols;
    this.orthonormalColumns = isOrthonormal && this.cols <= this.rows;
    this.complexInput = inner.complexInput && (ofRows || arePairs(indices));
    this.complexOutput = inner.complexOutput && (!ofRows || arePairs(indices));
    this.inputShape = ofRows ? inner.inputShape : undefined;
    this.outputShape = ofRows ? undefined : inner.outputShape;
    this.indices = this.keep(() => indicesOf(indices));
  }

  applyInto(x: Vector, out: Vector): Vector {
    return this.multiply('columns', x, out);
  }

  adjointInto(y: Vector, out: Vector): Vector {
    return this.multiply('rows', y, out);
  }

  protected override extract(lines: Lines, indices: Indices | undefined, out: Matrix): Matrix {
    if (lines !== this.lines) return super.extract(lines, indices, out);
    return scope(() => {
      const own = this.indices.view();
      return this.inner.copyLines(
        lines,
        indices ? indicesOf(indices.view().map((k) => own[k])) : this.indices,
        out,
      );
    });
  }

  protected override computeSquares(lines: Lines, out: Vector): Vector {
    const counts = (): Vector =>
      this.whole().fill(0).scatterAdd(Vector.empty(this.indices.length).fill(1), this.indices);
    if (lines !== this.lines && this.inner.weightedSquares(lines, counts, out)) return out;
    // Asking for all of the inner operator's norms can take a product for each, so a small subset takes its own.
    const isLarge = lines === this.lines && 4 * out.length >= this.inner.count(lines);
    return isLarge
      ? out.gather(this.inner.lineSquares(lines), this.indices)
      : super.computeSquares(lines, out);
  }

  private multiply(lines: Lines, weights: Vector, out: Vector): Vector {
    const { inner, indices } = this;
    if (lines === this.lines)
      return inner.combineLines(lines, this.whole().fill(0).scatterAdd(weights, indices), out);
    return out.gather(inner.combineLines(lines, weights, this.whole()), indices);
  }
}

function copyOfSubset(A: LinearMap, lines: Lines, indices: NumberArray): LinearMap | undefined {
  const [rows, cols] = lines === 'rows' ? [indices.length, A.cols] : [A.rows, indices.length];
  if (A instanceof DenseMap) {
    return new DenseMap(rows, cols, () => {
      const out = Matrix.empty(rows, cols);
      scope(() => {
        const chosen = indicesOf(indices);
        if (lines === 'rows') A.copyRows(chosen, out);
        else out.copyColumns(A.copyColumns(chosen, Matrix.empty(cols, rows)));
      });
      return out;
    });
  }
  if (!(A instanceof SparseMap)) return undefined;
  return scope(() => {
    const chosen = indicesOf(indices);
    if (lines === 'rows') return new SparseMap(rows, cols, () => A.matrix.selectRows(chosen), A.inputShape);
    const columns = A.byColumns().selectRows(chosen);
    return new SparseMap(rows, cols, () => columns.transposed());
  });
}

/** Some rows or columns of A, which the caller owns: a copy if A is dense or sparse. Indices count numbers. */
export function subsetOf(A: LinearMap, lines: Lines, indices: NumberArray): LinearMap {
  if (lines === 'rows' && A instanceof Float32SparseMap)
    return scope(() => {
      const chosen = indicesOf(indices);
      return new Float32SparseMap(indices.length, A.cols, () => A.matrix.selectRows(chosen), A.inputShape);
    });
  if (lines === 'rows' && A instanceof Float32DenseMap && indices.length * A.cols <= MOST_WIDENED)
    return scope(() => {
      const chosen = indicesOf(indices);
      return new DenseMap(indices.length, A.cols, () =>
        A.copyRows(chosen, Matrix.empty(indices.length, A.cols)),
      );
    });
  return copyOfSubset(A, lines, indices) ?? new SubsetMap(borrowed(A), lines, indices);
}

/** Checks a user's choice among the rows or columns of A, and gives a complex entry its two places. */
export function readSelection(A: LinearMap, lines: Lines, value: unknown): NumberArray {
  const isComplex = lines === 'rows' ? A.complexOutput : A.complexInput;
  const indices = checkIndices(value, 'indices', A.count(lines) / (isComplex ? 2 : 1));
  checkSize(indices.length, 'the length of indices');
  return isComplex
    ? Int32Array.from({ length: 2 * indices.length }, (_, k) => 2 * indices[k >> 1] + (k & 1))
    : indices;
}

function select(name: string, A: OperatorLike, lines: Lines, selection: NumberArray): Operator {
  return combineParts(
    name,
    [A],
    (parts) => {
      const indices = readSelection(parts.maps[0], lines, selection);
      const copy = copyOfSubset(parts.maps[0], lines, indices);
      if (copy) parts.owned[0]?.dispose();
      return copy ?? new SubsetMap(parts, lines, indices);
    },
    selection,
  );
}

/** The rows of A at `indices`, which may repeat. If A x is complex, an index picks a whole complex entry. */
export function selectRows(A: OperatorLike, indices: NumberArray): Operator {
  return select('selectRows', A, 'rows', indices);
}

/** The columns of A at `indices`, which may repeat. If x is complex, an index picks a whole complex entry. */
export function selectColumns(A: OperatorLike, indices: NumberArray): Operator {
  return select('selectColumns', A, 'columns', indices);
}
