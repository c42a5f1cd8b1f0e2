import type { Vector } from '../../linalg/vector.js';
import { checkIndices, checkSize, type NumberArray } from '../../runtime/checks.js';
import { scope } from '../../runtime/heap.js';
import { type Indices, indicesOf } from '../../runtime/span.js';
import { LinearMap, type Lines } from '../linear-map.js';
import { recorded } from '../recipe.js';
import type { Operator } from '../types.js';

export function areDistinct(indices: NumberArray): boolean {
  const sorted = Int32Array.from(indices).sort();
  return sorted.every((index, i) => i === 0 || index !== sorted[i - 1]);
}

export class RestrictionMap extends LinearMap {
  override readonly orthonormalRows: boolean;
  override readonly orthonormalColumns: boolean;
  readonly indices: Indices;

  constructor(indices: NumberArray, size: number) {
    super(indices.length, size);
    this.orthonormalRows = areDistinct(indices);
    this.orthonormalColumns = this.orthonormalRows && indices.length === size;
    this.indices = this.keep(() => indicesOf(indices));
  }

  applyInto(x: Vector, out: Vector): Vector {
    return out.gather(x, this.indices);
  }

  adjointInto(y: Vector, out: Vector): Vector {
    return out.fill(0).scatterAdd(y, this.indices);
  }

  protected override computeSquares(lines: Lines, out: Vector): Vector {
    return lines === 'rows' ? out.fill(1) : this.adjointInto(this.rowSquares(), out);
  }

  protected override computeNormBound(): number {
    return scope(() => Math.sqrt(this.columnSquares().max()));
  }
}

/** Picks the entries at `indices` from a vector of length `size`. An index may repeat. */
export function restriction(indices: NumberArray, size: number): Operator {
  checkIndices(indices, 'indices', checkSize(size, 'size'));
  checkSize(indices.length, 'the length of indices');
  return recorded('restriction', [indices, size], new RestrictionMap(indices, size));
}
