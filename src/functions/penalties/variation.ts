import { type DifferenceBoundary, Differences } from '../../linalg/differences.js';
import type { Shape } from '../../linalg/fft.js';
import { Vector } from '../../linalg/vector.js';
import { kronecker } from '../../operators/algebra/kronecker.js';
import { toLinearMap } from '../../operators/convert.js';
import { GradientMap } from '../../operators/filters/gradient.js';
import { identity } from '../../operators/matrices/diagonal.js';
import { temporary } from '../../runtime/heap.js';
import * as kernels from '../../runtime/kernels.js';
import { indicesOf } from '../../runtime/span.js';
import { Box } from '../constraints/sets.js';
import { Penalty } from '../penalty.js';
import type { ProxRecipe } from '../prox-recipe.js';
import { Composed, type DualState, type ProxAccuracy } from './composed.js';
import { l1Norm } from './elastic-net.js';
import { equalGroups, Grouped, labelledGroups } from './groups.js';

/** Total variation on one axis. Its prox map is exact, in linear time for the 'reflect' boundary. */
export class LineVariation extends Penalty {
  /** The differences along the one long axis. */
  readonly D: Differences;
  private readonly work: Vector;

  constructor(readonly grid: Differences) {
    super();
    this.D = new Differences([grid.size], grid.boundary);
    this.work = Vector.empty(8 * grid.size);
  }

  value(x: Vector): number {
    return this.D.apply(x, this.work.part(0, this.D.fieldLength)).norm1();
  }

  override recipe(): ProxRecipe {
    return { kind: this.D.boundary === 'periodic' ? 'ring' : 'line' };
  }

  prox(x: Vector, step: number, out: Vector): Vector {
    if (step === 0) return out.copy(x);
    kernels.variationLineProx(x.length, x, step, this.D.boundary === 'periodic', this.work, out);
    return out;
  }
}

/** Total variation on one to three axes, optionally on a set. The dual step of its prox map is one fused pass. */
export class Variation extends Composed {
  readonly D: Differences;

  constructor(
    shape: Shape,
    boundary: DifferenceBoundary,
    readonly isotropic: boolean,
    inner?: Penalty,
    accuracy?: ProxAccuracy,
  ) {
    const K = temporary(new GradientMap(shape, boundary));
    const outer = isotropic ? new Grouped(equalGroups(K.cols, shape.length, 'columns'), l1Norm()) : l1Norm();
    super({ K, outer, inner }, accuracy);
    this.D = K.differences;
  }

  /** A step that could carry all of x's spread along any path leaves a constant. */
  protected override solveDirectly(x: Vector, step: number, out: Vector): boolean {
    const { inner } = this.analysis;
    if (super.solveDirectly(x, step, out)) return true;
    if (inner && !(inner instanceof Box && inner.range)) return false;
    if (step < x.length * (x.max() - x.min())) return false;
    this.finish(out.fill(x.sum() / x.length), step);
    return true;
  }

  protected override ascend(
    { dual, ahead, image, primal }: DualState,
    rate: number,
    momentum: number,
  ): number {
    return kernels.variationDualStep(
      ...this.D.grid,
      this.isotropic,
      rate,
      momentum,
      primal,
      image,
      ahead,
      dual,
    );
  }

  protected override descend(x: Vector, step: number, p: Vector, out: Vector): Vector {
    return this.D.adjoint(p, out, -step, x);
  }
}

/** Total variation of interleaved complex numbers, which no turn of their common phase changes. */
export function complexVariation(
  shape: Shape,
  boundary: DifferenceBoundary,
  isotropic: boolean,
  inner?: Penalty,
  accuracy?: ProxAccuracy,
): Penalty {
  const D = temporary(new GradientMap(shape, boundary));
  const parts = temporary(toLinearMap(identity(2), 'the parts'));
  const K = temporary(toLinearMap(kronecker(D, parts), 'the differences'));
  const groups = isotropic
    ? labelledGroups(D.cols, indicesOf(Int32Array.from({ length: K.rows }, (_, i) => (i >> 1) % D.cols)))
    : equalGroups(D.rows, 2);
  return new Composed({ K, outer: new Grouped(groups, l1Norm()), inner }, accuracy);
}
