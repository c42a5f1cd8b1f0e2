import type { Shape } from '../../linalg/fft.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import { checkSize, sizeOf } from '../../runtime/checks.js';
import { unsupported } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import { type Indices, indicesOf } from '../../runtime/span.js';
import { across, type LinearMap, type Lines } from '../linear-map.js';
import type { Operator, OperatorLike } from '../types.js';
import { CompositeMap, combineParts, type Parts } from './composite.js';

/** out = the Kronecker product of the vectors. */
function outerProduct(vectors: readonly Vector[], out: Vector): Vector {
  out.fill(1);
  let done = 1;
  for (const vector of vectors.toReversed()) {
    // The first row holds the product so far, and becomes the factor of every row.
    scope(() => {
      const inner = out.part(0, done).clone();
      done *= vector.length;
      new Matrix(out.part(0, done).fill(1), vector.length, inner.length).scale(vector, inner);
    });
  }
  return out;
}

function lengthsOf(factors: readonly LinearMap[], lines: Lines): number[] {
  return factors.map((factor) => factor.count(lines));
}

export class KroneckerMap extends CompositeMap {
  override readonly orthonormalRows = this.parts.every((factor) => factor.orthonormalRows);
  override readonly orthonormalColumns = this.parts.every((factor) => factor.orthonormalColumns);
  override readonly complexInput = this.parts.some((factor) => factor.complexInput);
  override readonly complexOutput = this.parts.some((factor) => factor.complexOutput);
  override readonly inputShape: Shape = this.parts.flatMap(
    (factor) => factor.inputShape ?? factor.cols / (factor.complexInput ? 2 : 1),
  );
  override readonly outputShape: Shape = this.parts.flatMap(
    (factor) => factor.outputShape ?? factor.rows / (factor.complexOutput ? 2 : 1),
  );
  private readonly work = this.cached(() => {
    const [rows, cols] = [lengthsOf(this.parts, 'rows'), lengthsOf(this.parts, 'columns')];
    const mixed = (done: number[], left: number[]): number[] =>
      done.map((_, i) => sizeOf(left.slice(0, i)) * sizeOf(done.slice(i)));
    const longest = Math.max(...mixed(rows, cols), ...mixed(cols, rows));
    return [Vector.empty(longest), Vector.empty(longest)];
  });

  constructor(parts: Parts) {
    const total = (lines: Lines): number =>
      checkSize(sizeOf(lengthsOf(parts.maps, lines)), `the number of ${lines} in the Kronecker product`);
    super(total('rows'), total('columns'), parts);
  }

  applyInto(x: Vector, out: Vector): Vector {
    return this.multiply('columns', x, out);
  }

  adjointInto(y: Vector, out: Vector): Vector {
    return this.multiply('rows', y, out);
  }

  protected override extract(lines: Lines, indices: Indices | undefined, out: Matrix): Matrix {
    const chosen = indices?.toArray() ?? Int32Array.from({ length: out.rows }, (_, k) => k);
    const lengths = lengthsOf(this.parts, lines);
    scope(() => {
      const blocks = this.parts.map((factor, i) => {
        const step = sizeOf(lengths.slice(i + 1));
        const own = indicesOf(chosen.map((index) => Math.floor(index / step) % lengths[i]));
        return factor.copyLines(lines, own, Matrix.empty(out.rows, factor.count(across(lines))));
      });
      for (let k = 0; k < out.rows; k++)
        outerProduct(
          blocks.map((block) => block.row(k)),
          out.row(k),
        );
    });
    return out;
  }

  protected override computeSquares(lines: Lines, out: Vector): Vector {
    return outerProduct(
      this.parts.map((factor) => factor.lineSquares(lines)),
      out,
    );
  }

  protected override computeNormBound(): number {
    return this.parts.reduce((bound, factor) => bound * factor.normBound(), 1);
  }

  /** Each factor acts on the last axis, which a transposition then makes the first. */
  private multiply(lines: Lines, weights: Vector, out: Vector): Vector {
    const [mapped, turned] = this.work();
    return this.parts.reduceRight((array, factor, i) => {
      const block = new Matrix(array, array.length / factor.count(lines), factor.count(lines));
      const image = new Matrix(mapped, block.rows, factor.count(across(lines)));
      if (lines === 'columns') factor.applyBlock(block, image);
      else factor.adjointBlock(block, image);
      return new Matrix(
        i === 0 ? out : turned.part(0, image.rows * image.cols),
        image.cols,
        image.rows,
      ).copyColumns(image).data;
    }, weights);
  }
}

/** A ⊗ B ⊗ …: each factor acts along its own axis of a row-major array. For two, X becomes A X Bᵀ. */
export function kronecker(...factors: OperatorLike[]): Operator {
  return combineParts('kronecker', factors, (parts) => {
    const index = parts.maps.slice(0, -1).findIndex((factor) => factor.complexInput || factor.complexOutput);
    if (index >= 0)
      throw unsupported(
        `only the last operator of kronecker may be complex; found that operator ${index + 1} is`,
      );
    return new KroneckerMap(parts);
  });
}
