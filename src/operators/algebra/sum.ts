import type { Shape } from '../../linalg/fft.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import { scope } from '../../runtime/heap.js';
import type { Indices } from '../../runtime/span.js';
import type { Diagonalisation, Lines } from '../linear-map.js';
import type { Operator, OperatorLike } from '../types.js';
import { CompositeMap, checkSameCount, combineParts, type Parts } from './composite.js';
import { sumOfSpectra } from './spectra.js';

class SumMap extends CompositeMap {
  override readonly complexInput = this.parts.some((term) => term.complexInput);
  override readonly complexOutput = this.parts.some((term) => term.complexOutput);
  override readonly inputShape: Shape | undefined = this.parts.find((term) => term.inputShape)?.inputShape;
  override readonly outputShape: Shape | undefined = this.parts.find((term) => term.outputShape)?.outputShape;
  private readonly spectrum = this.cached(() => sumOfSpectra(this.parts));
  private readonly work = this.cached(() => Vector.empty(Math.max(this.rows, this.cols)));

  constructor(parts: Parts) {
    super(parts.maps[0].rows, parts.maps[0].cols, parts);
  }

  applyInto(x: Vector, out: Vector): Vector {
    return this.accumulate('columns', x, out);
  }

  adjointInto(y: Vector, out: Vector): Vector {
    return this.accumulate('rows', y, out);
  }

  override diagonalisation(): Diagonalisation | undefined {
    return this.spectrum();
  }

  protected override extract(lines: Lines, indices: Indices | undefined, out: Matrix): Matrix {
    this.parts[0].copyLines(lines, indices, out);
    scope(() => {
      const block = Matrix.empty(out.rows, out.cols);
      for (const term of this.parts.slice(1)) {
        term.copyLines(lines, indices, block);
        for (let k = 0; k < out.rows; k++) out.row(k).add(1, block.row(k));
      }
    });
    return out;
  }

  private accumulate(lines: Lines, weights: Vector, out: Vector): Vector {
    const term = this.work().part(0, out.length);
    this.parts[0].combineLines(lines, weights, out);
    for (let i = 1; i < this.parts.length; i++) out.add(1, this.parts[i].combineLines(lines, weights, term));
    return out;
  }
}

/** A + B + …, for operators of one size. */
export function sum(...terms: OperatorLike[]): Operator {
  return combineParts('sum', terms, (parts) => {
    checkSameCount('sum', parts, 'rows');
    checkSameCount('sum', parts, 'columns');
    return new SumMap(parts);
  });
}
