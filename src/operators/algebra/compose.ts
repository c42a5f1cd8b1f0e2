import type { Shape } from '../../linalg/fft.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import { WellposedError } from '../../runtime/errors.js';
import { scope } from '../../runtime/heap.js';
import { type Indices, indicesOf } from '../../runtime/span.js';
import { across, type Diagonalisation, type LinearMap, type Lines } from '../linear-map.js';
import { DiagonalMap } from '../matrices/diagonal.js';
import { RestrictionMap } from '../projections/restriction.js';
import type { Operator, OperatorLike } from '../types.js';
import { CompositeMap, combineParts, type Parts } from './composite.js';
import { productOfSpectra } from './spectra.js';

/** Lines pass through the factors in blocks of about this many entries. */
const BLOCK_ENTRIES = 2 ** 18;

function isEntrywise(map: LinearMap): boolean {
  return map.multipleOfIdentity !== undefined || (map instanceof DiagonalMap && !map.complexInput);
}

export class ProductMap extends CompositeMap {
  override readonly orthonormalRows: boolean;
  override readonly orthonormalColumns: boolean;
  override readonly inputShape: Shape | undefined;
  override readonly outputShape: Shape | undefined;
  override readonly complexInput: boolean;
  override readonly complexOutput: boolean;
  private readonly spectrum = this.cached(() => productOfSpectra(this.parts));
  /** Entry i lies between factors i and i + 1. */
  private readonly between = this.cached(() =>
    this.parts.slice(1).map((factor) => Vector.empty(factor.rows)),
  );

  constructor(parts: Parts) {
    const { maps } = parts;
    const last = maps[maps.length - 1];
    super(maps[0].rows, last.cols, parts);
    this.orthonormalRows = maps.every((factor) => factor.orthonormalRows);
    this.orthonormalColumns = maps.every((factor) => factor.orthonormalColumns);
    this.inputShape = maps.findLast((factor) => factor.inputShape || !isEntrywise(factor))?.inputShape;
    this.outputShape = maps.find((factor) => factor.outputShape || !isEntrywise(factor))?.outputShape;
    this.complexInput = last.complexInput;
    this.complexOutput = maps[0].complexOutput;
  }

  applyInto(x: Vector, out: Vector): Vector {
    const between = this.between();
    return this.parts.reduceRight(
      (input, factor, i) => factor.applyInto(input, i === 0 ? out : between[i - 1]),
      x,
    );
  }

  adjointInto(y: Vector, out: Vector): Vector {
    const between = this.between();
    return this.parts.reduce((input, factor, i) => factor.adjointInto(input, between[i] ?? out), y);
  }

  override diagonalisation(): Diagonalisation | undefined {
    return this.spectrum();
  }

  protected override extract(lines: Lines, indices: Indices | undefined, out: Matrix): Matrix {
    const [first, ...others] = this.startingFrom(lines);
    const chosen = indices?.toArray() ?? Int32Array.from({ length: out.rows }, (_, k) => k);
    const longest = Math.max(...this.parts.map((factor) => factor.count(across(lines))));
    const height = Math.max(1, Math.floor(BLOCK_ENTRIES / longest));
    for (let top = 0; top < out.rows; top += height) {
      scope(() => {
        const some = indicesOf(chosen.subarray(top, top + height));
        const room = (factor: LinearMap): Matrix => Matrix.empty(some.length, factor.count(across(lines)));
        const block = others.reduce(
          (X, factor) =>
            lines === 'rows' ? factor.adjointBlock(X, room(factor)) : factor.applyBlock(X, room(factor)),
          first.copyLines(lines, some, room(first)),
        );
        out.window(top, some.length).copy(block);
      });
    }
    return out;
  }

  protected override computeSquares(lines: Lines, out: Vector): Vector {
    // The factors at the far end change no length if they are orthonormal.
    const factors = this.startingFrom(lines);
    const kept = factors.findLastIndex((factor) => !factor.isOrthonormal(lines)) + 1;
    if (kept === 1) return out.copy(factors[0].lineSquares(lines));
    if (kept === 2 && isEntrywise(factors[0]))
      return out.multiply(factors[0].lineSquares(lines), factors[1].lineSquares(lines));
    const isMask =
      kept === 2 &&
      (isEntrywise(factors[1]) || (lines === 'columns' && factors[1] instanceof RestrictionMap));
    if (isMask && factors[0].weightedSquares(lines, () => factors[1].lineSquares(lines), out)) return out;
    return super.computeSquares(lines, out);
  }

  protected override computeNormBound(): number {
    const first = this.parts.findIndex((factor) => !factor.orthonormalColumns);
    const last = this.parts.findLastIndex((factor) => !factor.orthonormalRows);
    return first >= 0 && first === last ? this.parts[first].normBound() : super.computeNormBound();
  }

  /** The factors, from the one whose rows or columns are those of the product. */
  private startingFrom(lines: Lines): readonly LinearMap[] {
    return lines === 'rows' ? this.parts : this.parts.toReversed();
  }
}

/** The product A B …, which applies its last factor first. */
export function compose(...factors: OperatorLike[]): Operator {
  return combineParts('compose', factors, (parts) => {
    for (let i = 1; i < parts.maps.length; i++) {
      const [{ cols }, { rows }] = [parts.maps[i - 1], parts.maps[i]];
      if (cols === rows) continue;
      const isMixed = parts.maps[i - 1].complexInput !== parts.maps[i].complexOutput;
      const hint = isMixed
        ? '. A complex entry counts as two numbers; complexify(A) makes a real operator take complex data'
        : '';
      const message = `operator ${i + 1} of compose has ${rows} rows; expected ${cols} (the cols of operator ${i})${hint}`;
      throw new WellposedError('SHAPE_MISMATCH', message);
    }
    return new ProductMap(parts);
  });
}
