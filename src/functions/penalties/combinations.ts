// Penalties made of others, whose prox maps stay in closed form.

import { Vector } from '../../linalg/vector.js';
import type { LinearMap } from '../../operators/linear-map.js';
import type { Box } from '../constraints/sets.js';
import { Penalty } from '../penalty.js';
import type { ProxRecipe } from '../prox-recipe.js';

/** R(W x) for an operator with W Wᵀ = I, such as an orthonormal basis. */
export class InBasis extends Penalty {
  private readonly coefficients: Vector;
  private readonly shrunk: Vector;
  private readonly change: Vector;

  constructor(
    readonly W: LinearMap,
    readonly outer: Penalty,
  ) {
    super();
    this.coefficients = Vector.empty(W.rows);
    this.shrunk = Vector.empty(this.isSquare ? 0 : W.rows);
    this.change = Vector.empty(this.isSquare ? 0 : W.cols);
  }

  get isSquare(): boolean {
    return this.W.rows === this.W.cols;
  }

  value(x: Vector): number {
    return this.outer.value(this.analyse(x));
  }

  prox(x: Vector, step: number, out: Vector): Vector {
    const { W, outer, shrunk } = this;
    if (step === 0) return out.copy(x);
    const coefficients = this.analyse(x);
    if (this.isSquare) return W.adjointInto(outer.prox(coefficients, step, coefficients), out);
    outer.prox(coefficients, step, shrunk).add(-1, coefficients);
    return out.combine(1, x, 1, W.adjointInto(shrunk, this.change));
  }

  override dualNorm(v: Vector): number {
    return this.outer.dualNorm(this.analyse(v));
  }

  override conjugate(v: Vector, lambda: number): number | undefined {
    return this.isSquare ? this.outer.conjugate(this.analyse(v), lambda) : undefined;
  }

  private analyse(x: Vector): Vector {
    return this.W.applyInto(x, this.coefficients);
  }
}

/**
 * A penalty within bounds, where the prox map is that of the two parts in turn. Clamping comes last for separable
 * penalties and for total variation on a line. Clamping at zero comes first for penalties that ignore signs.
 */
export class Bounded extends Penalty {
  override readonly isConstraint: boolean;

  constructor(
    readonly penalty: Penalty,
    readonly box: Box,
    private readonly clamps: 'first' | 'last',
  ) {
    super();
    this.isConstraint = penalty.isConstraint;
  }

  value(x: Vector): number {
    return this.penalty.value(x);
  }

  prox(x: Vector, step: number, out: Vector): Vector {
    const [first, last] = this.clamps === 'first' ? [this.box, this.penalty] : [this.penalty, this.box];
    return last.prox(first.prox(x, step, out), step, out);
  }

  override recipe(): ProxRecipe | undefined {
    const inner = this.penalty.recipe();
    if (!inner || inner.box) return undefined;
    return { ...inner, box: { ...this.box.recipe().box, isFirst: this.clamps === 'first' } };
  }

  override get hasProxByEntry(): boolean {
    return this.penalty.hasProxByEntry;
  }

  override proxByEntry(x: Vector, steps: Vector, out: Vector): Vector {
    return this.box.prox(this.penalty.proxByEntry(x, steps, out), 0, out);
  }

  override contains(x: Vector): boolean {
    return this.box.contains(x) && this.penalty.contains(x);
  }

  override setData(b: Vector): void {
    this.penalty.setData(b);
  }
}

/** A penalty that ignores signs, on x ≥ 0. Only the positive part of a dual vector counts. */
export class OnOrthant extends Bounded {
  private readonly positive: Vector;

  constructor(penalty: Penalty, orthant: Box, size: number) {
    super(penalty, orthant, 'first');
    this.positive = Vector.empty(size);
  }

  override dualNorm(v: Vector): number {
    return this.penalty.dualNorm(this.positive.clamp(0, Infinity, v));
  }

  override conjugate(v: Vector, lambda: number): number | undefined {
    return this.penalty.conjugate(this.positive.clamp(0, Infinity, v), lambda);
  }
}
