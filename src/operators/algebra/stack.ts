import type { Shape } from '../../linalg/fft.js';
import { Matrix } from '../../linalg/matrix.js';
import { Vector } from '../../linalg/vector.js';
import { checkSize } from '../../runtime/checks.js';
import { scope } from '../../runtime/heap.js';
import { type Indices, indicesOf } from '../../runtime/span.js';
import { across, type LinearMap, type Lines } from '../linear-map.js';
import type { Operator, OperatorLike } from '../types.js';
import { CompositeMap, checkSameCount, combineParts, type Parts } from './composite.js';

/** Where each block's rows or columns begin, and last how many there are in all. */
function offsetsOf(blocks: readonly LinearMap[], lines: Lines, shared: Lines | undefined): number[] {
  if (lines === shared) return [...blocks.map(() => 0), blocks[0].count(lines)];
  const offsets = [0];
  for (const [i, block] of blocks.entries()) offsets.push(offsets[i] + block.count(lines));
  checkSize(offsets[blocks.length], `the number of ${lines} in the stack`);
  return offsets;
}

/** Blocks that share their columns (a vertical stack), their rows (a horizontal one) or neither (block-diagonal). */
export class StackMap extends CompositeMap {
  override readonly orthonormalRows: boolean;
  override readonly orthonormalColumns: boolean;
  override readonly complexInput: boolean;
  override readonly complexOutput: boolean;
  override readonly inputShape: Shape | undefined;
  override readonly outputShape: Shape | undefined;
  private readonly offsets: Record<Lines, number[]>;
  private readonly work = this.cached(() => Vector.empty(this.shared ? this.count(this.shared) : 0));

  constructor(
    parts: Parts,
    readonly shared: Lines | undefined,
  ) {
    const { maps } = parts;
    const [rows, columns] = [offsetsOf(maps, 'rows', shared), offsetsOf(maps, 'columns', shared)];
    super(rows[maps.length], columns[maps.length], parts);
    this.offsets = { rows, columns };
    const areApart = shared === undefined || maps.length === 1;
    this.orthonormalRows = areApart && maps.every((block) => block.orthonormalRows);
    this.orthonormalColumns = areApart && maps.every((block) => block.orthonormalColumns);
    this.complexInput = maps[shared === 'columns' ? 'some' : 'every']((block) => block.complexInput);
    this.complexOutput = maps[shared === 'rows' ? 'some' : 'every']((block) => block.complexOutput);
    this.inputShape = shared === 'columns' ? maps.find((block) => block.inputShape)?.inputShape : undefined;
    this.outputShape = shared === 'rows' ? maps.find((block) => block.outputShape)?.outputShape : undefined;
  }

  applyInto(x: Vector, out: Vector): Vector {
    return this.multiply('columns', x, out);
  }

  adjointInto(y: Vector, out: Vector): Vector {
    return this.multiply('rows', y, out);
  }

  protected override extract(lines: Lines, indices: Indices | undefined, out: Matrix): Matrix {
    const window = (i: number): Matrix =>
      out.window(0, out.rows, this.offsets[across(lines)][i], this.parts[i].count(across(lines)));
    if (lines === this.shared) {
      for (const [i, block] of this.parts.entries()) block.copyLines(lines, indices, window(i));
      return out;
    }
    const chosen = indices?.toArray() ?? Int32Array.from({ length: out.rows }, (_, k) => k);
    if (!this.shared) for (let k = 0; k < out.rows; k++) out.row(k).fill(0);
    for (const [i, block] of this.parts.entries()) {
      const [start, end] = this.offsets[lines].slice(i, i + 2);
      const places = [...chosen.keys()].filter((k) => chosen[k] >= start && chosen[k] < end);
      if (places.length === 0) continue;
      scope(() => {
        const target = window(i);
        const found = block.copyLines(
          lines,
          indicesOf(places.map((k) => chosen[k] - start)),
          Matrix.empty(places.length, target.cols),
        );
        for (const [row, k] of places.entries()) target.row(k).copy(found.row(row));
      });
    }
    return out;
  }

  protected override computeSquares(lines: Lines, out: Vector): Vector {
    out.fill(0);
    for (const [i, block] of this.parts.entries()) this.slice(out, lines, i).add(1, block.lineSquares(lines));
    return out;
  }

  protected override computeNormBound(): number {
    const { parts, shared } = this;
    if (!shared) return parts.reduce((most, block) => Math.max(most, block.normBound()), 0);
    // A block whose Gram matrix is the identity adds exactly one to the squared norm.
    const others = parts.filter((block) => !block.isOrthonormal(shared));
    if (others.length > 1) return super.computeNormBound();
    return Math.hypot(Math.sqrt(parts.length - others.length), others[0]?.normBound() ?? 0);
  }

  private slice(vector: Vector, lines: Lines, block: number): Vector {
    return vector.part(this.offsets[lines][block], this.parts[block].count(lines));
  }

  private multiply(lines: Lines, weights: Vector, out: Vector): Vector {
    for (let i = 0; i < this.parts.length; i++) {
      const input = this.slice(weights, lines, i);
      if (i > 0 && across(lines) === this.shared)
        out.add(1, this.parts[i].combineLines(lines, input, this.work()));
      else this.parts[i].combineLines(lines, input, this.slice(out, across(lines), i));
    }
    return out;
  }
}

function stack(name: string, blocks: readonly OperatorLike[], shared?: Lines): Operator {
  return combineParts(name, blocks, (parts) => {
    if (shared) checkSameCount(name, parts, shared);
    return new StackMap(parts, shared);
  });
}

/** The blocks one above the other: x gives A x, B x, … in a row. */
export function vstack(...blocks: OperatorLike[]): Operator {
  return stack('vstack', blocks, 'columns');
}

/** The blocks side by side: (u, v, …) gives A u + B v + …. */
export function hstack(...blocks: OperatorLike[]): Operator {
  return stack('hstack', blocks, 'rows');
}

/** The blocks along the diagonal: (u, v, …) gives A u, B v, … in a row. */
export function blockDiagonal(...blocks: OperatorLike[]): Operator {
  return stack('blockDiagonal', blocks);
}
