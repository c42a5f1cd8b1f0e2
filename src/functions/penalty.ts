import type { Vector } from '../linalg/vector.js';
import type { LinearMap } from '../operators/linear-map.js';
import type { ProxRecipe } from './prox-recipe.js';

/** R(x) = outer(K x) + inner(x), where both parts have cheap prox maps. */
export interface Analysis {
  readonly K: LinearMap;
  readonly outer: Penalty;
  readonly inner: Penalty | undefined;
}

/** What a function with a Lipschitz gradient offers. */
export interface Smoothness {
  /** The Lipschitz constant. */
  readonly curvature: number;
  gradient(x: Vector, out: Vector): Vector;
  /** The second derivative by each entry, if the function is a sum over entries. `out` may be x. */
  curvatures?(x: Vector, out: Vector): Vector;
}

/**
 * A convex function R of resident vectors, which lives in the scope that made it. It is infinite where a
 * constraint fails, also when multiplied by λ = 0. A data term is such a function of the residual A x − b.
 */
export abstract class Penalty {
  /** Whether R is zero wherever it is finite, so that λ has no effect. */
  readonly isConstraint: boolean = false;
  /** Whether R is a sum of functions of single entries. */
  readonly isSeparable: boolean = false;
  readonly smoothness: Smoothness | undefined = undefined;
  /** Splitting methods use this in place of a prox map that is costly or missing. */
  readonly analysis: Analysis | undefined = undefined;

  /** R(x), for an x that meets the constraints. */
  abstract value(x: Vector): number;

  /** out = argmin ½‖u − x‖² + step R(u). A step of zero projects on the constraints. `out` may be x. */
  abstract prox(x: Vector, step: number, out: Vector): Vector;

  /** Whether `proxByEntry` is there. */
  get hasProxByEntry(): boolean {
    return false;
  }

  /** `prox` with a positive step for every entry. It may overwrite x and `steps`, and `out` is neither. */
  proxByEntry(_x: Vector, _steps: Vector, _out: Vector): Vector {
    throw new RangeError('the penalty takes one step for all entries');
  }

  /** Allocates what `prox` needs. Only a penalty with an `analysis` puts that off until it is asked. */
  prepareProx(): void {}

  /** Like `prox`, but an iterative map does only a little work. Returns whether its gap is within the tolerance. */
  approachProx(x: Vector, step: number, out: Vector, _tolerance: number): boolean {
    this.prox(x, step, out);
    return true;
  }

  /** Whether x meets the constraints, to rounding. */
  contains(_x: Vector): boolean {
    return true;
  }

  /** The least λ for which (λR)*(v) is finite, counting penalised entries only. Zero if any λ will do. */
  dualNorm(_v: Vector): number {
    return 0;
  }

  /** (λR)*(v) = sup ⟨v, x⟩ − λ R(x), given that dualNorm(v) ≤ λ. Undefined if it cannot give a duality gap. */
  conjugate(_v: Vector, _lambda: number): number | undefined {
    return undefined;
  }

  /** The prox map as data, in the current scope, if a kernel can run it by itself. */
  recipe(): ProxRecipe | undefined {
    return undefined;
  }

  /** For a function that depends on the data b itself. It reads b until the next call. */
  setData(_b: Vector): void {}
}
