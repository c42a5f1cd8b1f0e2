import type { Vector } from '../../linalg/vector.js';
import * as kernels from '../../runtime/kernels.js';
import { Penalty, type Smoothness } from '../penalty.js';
import type { ProxRecipe } from '../prox-recipe.js';

export interface EntryOptions {
  /** One for each entry, none negative. */
  weights?: Vector;
  nonnegative?: boolean;
}

/** Σ wᵢ (l1 |xᵢ| + ½ l2 xᵢ²), optionally with x ≥ 0. */
export class ElasticNet extends Penalty {
  override readonly isSeparable: boolean = true;
  override readonly isConstraint: boolean;
  override readonly smoothness: Smoothness | undefined = undefined;
  readonly weights: Vector | undefined;
  readonly nonnegative: boolean;
  private readonly penalisesAll: boolean;

  constructor(
    readonly l1: number,
    readonly l2: number,
    { weights, nonnegative = false }: EntryOptions = {},
  ) {
    super();
    this.weights = weights;
    this.nonnegative = nonnegative;
    this.isConstraint = l1 === 0 && l2 === 0;
    this.penalisesAll = !this.isConstraint && (weights?.min() ?? 1) > 0;
    if (l1 > 0 || nonnegative) return;
    this.smoothness = {
      curvature: l2 * (weights?.max() ?? 1),
      gradient: (x, out) => out.scale(l2, weights ? out.multiply(weights, x) : x),
    };
  }

  value(x: Vector): number {
    return this.isConstraint ? 0 : kernels.elasticValue(x.length, x, this.weights, this.l1, this.l2);
  }

  prox(x: Vector, step: number, out: Vector): Vector {
    kernels.elasticProx(x.length, x, this.weights, step * this.l1, step * this.l2, this.nonnegative, out);
    return out;
  }

  override recipe(): ProxRecipe {
    const { l1, l2, weights, nonnegative } = this;
    return { kind: 'entries', l1, l2, weights, box: nonnegative ? { lower: 0, upper: Infinity } : undefined };
  }

  override get hasProxByEntry(): boolean {
    return true;
  }

  override proxByEntry(x: Vector, steps: Vector, out: Vector): Vector {
    if (this.weights) steps.multiply(steps, this.weights);
    kernels.elasticProx(x.length, x, steps, this.l1, this.l2, this.nonnegative, out);
    return out;
  }

  override contains(x: Vector): boolean {
    return !this.nonnegative || x.min() >= 0;
  }

  override dualNorm(v: Vector): number {
    if (this.l2 > 0 || this.isConstraint) return 0;
    return kernels.elasticDualNorm(v.length, v, this.weights, this.nonnegative) / this.l1;
  }

  override conjugate(v: Vector, lambda: number): number | undefined {
    if (lambda === 0 || !this.penalisesAll) return undefined;
    if (this.l2 === 0) return 0;
    const { weights, l1, l2, nonnegative } = this;
    return kernels.elasticExcess(v.length, v, weights, lambda * l1, nonnegative) / (2 * lambda * l2);
  }
}

/** Σ wᵢ |xᵢ| */
export function l1Norm(options?: EntryOptions): ElasticNet {
  return new ElasticNet(1, 0, options);
}

/** ½ Σ wᵢ xᵢ² */
export function halfSquaredNorm(options?: EntryOptions): ElasticNet {
  return new ElasticNet(0, 1, options);
}

export function noPenalty(): ElasticNet {
  return new ElasticNet(0, 0);
}
