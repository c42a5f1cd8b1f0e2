import type { Shape } from '../../linalg/fft.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import { checkSize } from '../../runtime/checks.js';
import { unsupported } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { type Indices, indicesOf } from '../../runtime/span.js';
import { across, LinearMap, type Lines } from '../linear-map.js';
import { recorded } from '../recipe.js';
import type { Operator, OperatorLike } from '../types.js';
import { CompositeMap, checkSameCount, combineParts, type Parts } from './composite.js';

/** R + i S on complex data, for real operators R and, if there are two parts, S. */
export class ComplexMap extends CompositeMap {
  override readonly complexInput = true;
  override readonly complexOutput = true;
  override readonly orthonormalRows = this.parts.length === 1 && this.parts[0].orthonormalRows;
  override readonly orthonormalColumns = this.parts.length === 1 && this.parts[0].orthonormalColumns;
  override readonly inputShape: Shape | undefined = this.parts[0].inputShape;
  override readonly outputShape: Shape | undefined = this.parts[0].outputShape;
  /** Real parts, imaginary parts and a product, on either side. */
  private readonly work = this.cached(() => {
    const three = (length: number): Vector[] => [0, 1, 2].map(() => Vector.empty(length / 2));
    return { rows: three(this.rows), columns: three(this.cols) };
  });

  constructor(parts: Parts) {
    super(2 * parts.maps[0].rows, 2 * parts.maps[0].cols, parts);
  }

  applyInto(x: Vector, out: Vector): Vector {
    return this.multiply('columns', x, out);
  }

  adjointInto(y: Vector, out: Vector): Vector {
    return this.multiply('rows', y, out);
  }

  protected override extract(lines: Lines, indices: Indices | undefined, out: Matrix): Matrix {
    const chosen = indices?.toArray() ?? Int32Array.from({ length: out.rows }, (_, k) => k);
    const sign = lines === 'columns' ? 1 : -1;
    scope(() => {
      const entries = indicesOf(chosen.map((index) => index >> 1));
      const [R, S] = [0, 1].map((part) => {
        const block = Matrix.zeros(out.rows, out.cols / 2);
        return this.parts[part]?.copyLines(lines, entries, block) ?? block;
      });
      // The line of an imaginary part is i times that of the real part.
      for (const [k, index] of chosen.entries()) {
        if (index % 2 === 0) kernels.complexJoin(R.cols, R.row(k), S.row(k).scale(sign), out.row(k));
        else kernels.complexJoin(R.cols, S.row(k).scale(-sign), R.row(k), out.row(k));
      }
    });
    return out;
  }

  protected override computeSquares(lines: Lines, out: Vector): Vector {
    scope(() => {
      const squares = Vector.zeros(out.length / 2);
      for (const part of this.parts) squares.add(1, part.lineSquares(lines));
      kernels.complexJoin(squares.length, squares, squares, out);
    });
    return out;
  }

  protected override computeNormBound(): number {
    return this.parts.length === 1 ? this.parts[0].normBound() : super.computeNormBound();
  }

  private multiply(lines: Lines, weights: Vector, out: Vector): Vector {
    const [R, S] = this.parts;
    const [u, v] = this.work()[lines];
    const [real, imaginary, product] = this.work()[across(lines)];
    kernels.complexSplit(u.length, weights, u, v);
    R.combineLines(lines, u, real);
    R.combineLines(lines, v, imaginary);
    if (S) {
      const sign = lines === 'columns' ? 1 : -1;
      real.add(-sign, S.combineLines(lines, v, product));
      imaginary.add(sign, S.combineLines(lines, u, product));
    }
    kernels.complexJoin(real.length, real, imaginary, out);
    return out;
  }
}

class RealPartMap extends LinearMap {
  override readonly complexInput = true;
  override readonly orthonormalRows = true;

  constructor(size: number) {
    super(size, 2 * size);
  }

  applyInto(x: Vector, out: Vector): Vector {
    kernels.complexSplit(this.rows, x, out, undefined);
    return out;
  }

  adjointInto(y: Vector, out: Vector): Vector {
    kernels.complexJoin(this.rows, y, undefined, out);
    return out;
  }

  protected override computeColumnSquares(out: Vector): Vector {
    kernels.complexFill(this.rows, 1, 0, out);
    return out;
  }
}

/** The real operator A on interleaved complex data. With `imaginary`, the complex operator A + i · imaginary. */
export function complexify(A: OperatorLike, imaginary?: OperatorLike): Operator {
  return combineParts('complexify', imaginary === undefined ? [A] : [A, imaginary], (parts) => {
    const index = parts.maps.findIndex((map) => map.complexInput || map.complexOutput);
    if (index >= 0)
      throw unsupported(`operator ${index + 1} of complexify must be real; found a complex one`);
    checkSameCount('complexify', parts, 'rows');
    checkSameCount('complexify', parts, 'columns');
    return new ComplexMap(parts);
  });
}

/** The real parts of `size` complex entries. Its transpose makes real data complex. */
export function realPart(size: number): Operator {
  return recorded('realPart', [size], new RealPartMap(checkSize(size, 'size')));
}
