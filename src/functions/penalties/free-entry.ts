import type { Vector } from '../../linalg/vector.js';
import { LinearMap } from '../../operators/linear-map.js';
import { temporary } from '../../runtime/heap.js';
import { type Analysis, Penalty } from '../penalty.js';

function leading(x: Vector): Vector {
  return x.part(0, x.length - 1);
}

/** K, with a column of zeros after its last. */
export class PaddedMap extends LinearMap {
  constructor(private readonly K: LinearMap) {
    super(K.rows, K.cols + 1);
  }

  applyInto(x: Vector, out: Vector): Vector {
    return this.K.applyInto(leading(x), out);
  }

  adjointInto(y: Vector, out: Vector): Vector {
    this.K.adjointInto(y, leading(out));
    out.set(this.K.cols, 0);
    return out;
  }

  protected override computeNormBound(): number {
    return this.K.normBound();
  }
}

/** A penalty on all entries but the last, which is free. */
export class WithFreeEntry extends Penalty {
  override readonly isConstraint: boolean;
  override readonly analysis: Analysis | undefined = undefined;

  constructor(readonly penalty: Penalty) {
    super();
    const { analysis, isConstraint } = penalty;
    this.isConstraint = isConstraint;
    this.analysis = analysis && {
      K: temporary(new PaddedMap(analysis.K)),
      outer: analysis.outer,
      inner: analysis.inner && new WithFreeEntry(analysis.inner),
    };
  }

  value(x: Vector): number {
    return this.penalty.value(leading(x));
  }

  prox(x: Vector, step: number, out: Vector): Vector {
    const rest = leading(out.copy(x));
    this.penalty.prox(rest, step, rest);
    return out;
  }

  override approachProx(x: Vector, step: number, out: Vector, tolerance: number): boolean {
    const rest = leading(out.copy(x));
    return this.penalty.approachProx(rest, step, rest, tolerance);
  }

  override get hasProxByEntry(): boolean {
    return this.penalty.hasProxByEntry;
  }

  override proxByEntry(x: Vector, steps: Vector, out: Vector): Vector {
    this.penalty.proxByEntry(leading(x), leading(steps), leading(out.copy(x)));
    return out;
  }

  override contains(x: Vector): boolean {
    return this.penalty.contains(leading(x));
  }

  override prepareProx(): void {
    this.penalty.prepareProx();
  }

  override dualNorm(v: Vector): number {
    return this.penalty.dualNorm(leading(v));
  }

  override setData(b: Vector): void {
    this.penalty.setData(b);
  }
}
