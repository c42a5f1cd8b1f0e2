import { Vector } from '../../linalg/vector.js';
import * as kernels from '../../runtime/kernels.js';
import { type Indices, indicesOf } from '../../runtime/span.js';
import { Penalty } from '../penalty.js';
import type { ProxRecipe } from '../prox-recipe.js';

/** A partition of the entries of a vector. */
export interface Groups {
  readonly count: number;
  /** The size of every group, if the groups are equal runs of neighbours. */
  readonly width?: number;
  /** The group of every entry, in the current scope. */
  labels(): Indices;
  /** The 2-norm of every group. */
  norms(x: Vector, out: Vector): Vector;
  /** Multiplies every group by its factor. `out` may be x. */
  scale(factors: Vector, x: Vector, out: Vector): Vector;
}

/** The rows of a row-major matrix with `count` rows, or the columns of one with `count` columns. */
export function equalGroups(count: number, size: number, of: 'rows' | 'columns' = 'rows'): Groups {
  const isSpread = of === 'columns';
  return {
    count,
    width: isSpread ? undefined : size,
    labels: () =>
      indicesOf(
        Int32Array.from({ length: count * size }, (_, i) => (isSpread ? i % count : Math.floor(i / size))),
      ),
    norms(x, out): Vector {
      kernels.groupNorms(count, size, isSpread, x, out);
      return out;
    },
    scale(factors, x, out): Vector {
      kernels.groupScale(count, size, isSpread, factors, x, out);
      return out;
    },
  };
}

/** Entry i belongs to group labels[i]. */
export function labelledGroups(count: number, labels: Indices): Groups {
  const work = Vector.empty(labels.length);
  return {
    count,
    labels: () => labels,
    norms: (x, out) => out.fill(0).scatterAdd(work.multiply(x, x), labels).sqrt(),
    scale: (factors, x, out) => out.multiply(x, work.gather(factors, labels)).scale(1, out, 0),
  };
}

/** A penalty that ignores signs, applied to the norms of groups. Complex entries are groups of two. */
export class Grouped extends Penalty {
  override readonly isConstraint: boolean;
  private readonly norms: Vector;
  private readonly shrunk: Vector;

  constructor(
    readonly groups: Groups,
    readonly outer: Penalty,
  ) {
    super();
    this.isConstraint = outer.isConstraint;
    this.norms = Vector.empty(groups.count);
    this.shrunk = Vector.empty(groups.count);
  }

  value(x: Vector): number {
    return this.outer.value(this.normsOf(x));
  }

  prox(x: Vector, step: number, out: Vector): Vector {
    const shrunk = this.outer.prox(this.normsOf(x), step, this.shrunk);
    return this.groups.scale(shrunk.divide(shrunk, this.norms), x, out);
  }

  override recipe(): ProxRecipe | undefined {
    const { groups } = this;
    const outer = this.outer.recipe();
    if (!outer || outer.box || outer.groups) return undefined;
    return { ...outer, groups: { count: groups.count, labels: groups.labels() } };
  }

  override contains(x: Vector): boolean {
    return this.outer.contains(this.normsOf(x));
  }

  override dualNorm(v: Vector): number {
    return this.outer.dualNorm(this.normsOf(v));
  }

  override conjugate(v: Vector, lambda: number): number | undefined {
    return this.outer.conjugate(this.normsOf(v), lambda);
  }

  private normsOf(x: Vector): Vector {
    return this.groups.norms(x, this.norms);
  }
}
